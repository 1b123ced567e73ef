//! Dense numbers for the caller's variables, so that tables stay small whatever those are.

use drupe_solver::{Lit, Var, VarMap};

/// Numbers variables from 0 in order of appearance.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbering {
    numbers: VarMap,
    names: Vec<Var>,
}

impl Numbering {
    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    /// The number of one of the caller's variables, which gets one if it is new.
    #[inline]
    pub(crate) fn number(&mut self, var: Var) -> usize {
        self.get(var).unwrap_or_else(|| {
            self.numbers.insert(var, self.names.len() as u32);
            self.names.push(var);
            self.names.len() - 1
        })
    }

    #[inline]
    pub(crate) fn get(&self, var: Var) -> Option<usize> {
        self.numbers.get(var).map(|number| number as usize)
    }

    /// The dense form of one of the caller's literals.
    #[inline]
    pub(crate) fn import(&mut self, lit: Lit) -> Lit {
        Var::from_index(self.number(lit.var()) as u32).lit(!lit.is_negative())
    }

    /// The dense form of a literal whose variable has a number.
    pub(crate) fn find(&self, lit: Lit) -> Option<Lit> {
        self.get(lit.var()).map(|number| Var::from_index(number as u32).lit(!lit.is_negative()))
    }

    /// The caller's form of a dense literal.
    #[inline]
    pub(crate) fn export(&self, lit: Lit) -> Lit {
        self.names[lit.var().index()].lit(!lit.is_negative())
    }

    /// The caller's variables, by their numbers.
    pub(crate) fn names(&self) -> &[Var] {
        &self.names
    }

    pub(crate) fn bytes(&self) -> usize {
        self.numbers.bytes() + size_of_val(self.names.as_slice())
    }
}
