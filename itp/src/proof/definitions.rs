//! New variables that are local to one colour, and so cost interpolation nothing.
//!
//! If all inputs of a definition occur in one group, its clauses can join that group. The group then
//! says no more about the old variables than before, and shares none that it did not share. So the
//! interpolants of the larger formula are interpolants of the given one, for any cut or tree.

use drupe_solver::{Lit, TraceError};

use crate::Colour;
use crate::numbering::Numbering;

/// Where a variable is known to occur.
#[derive(Clone, Copy, Debug)]
enum Home {
    Nowhere,
    /// The lowest and the highest group with a clause of it. Those between may have none.
    Given([Colour; 2]),
    Defined(Colour),
}

/// Literals are the log's dense ones, unless they are called names.
#[derive(Clone, Debug, Default)]
pub(super) struct Definitions {
    homes: Vec<Home>,
    /// The clauses of the latest definition, until any other clause comes.
    open: Vec<Vec<Lit>>,
}

impl Definitions {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.homes.as_slice())
    }

    /// Takes note of a given clause.
    pub(super) fn given(&mut self, lits: &[Lit], colour: Colour) -> Result<(), TraceError> {
        for &lit in lits {
            let home = self.home_mut(lit);
            *home = match *home {
                Home::Nowhere => Home::Given([colour; 2]),
                Home::Given([low, high]) => Home::Given([low.min(colour), high.max(colour)]),
                Home::Defined(_) => return Err(constrained()),
            };
        }
        Ok(())
    }

    /// Refuses assumptions and constraints on a defined variable.
    pub(super) fn assumed(&self, names: &[Lit], variables: &Numbering) -> Result<(), TraceError> {
        let numbers = names.iter().filter_map(|name| variables.get(name.var()));
        let mut homes = numbers.map(|number| self.home(number));
        if homes.any(|home| matches!(home, Home::Defined(_))) { Err(constrained()) } else { Ok(()) }
    }

    /// Ends the latest definition. A lemma about its variable could clash with a further clause.
    pub(super) fn close(&mut self) {
        self.open.clear();
    }

    /// Whether these literals are known to occur in one group.
    pub(super) fn are_local(&self, names: &[Lit], variables: &Numbering) -> bool {
        let numbers: Option<Vec<_>> = names.iter().map(|name| variables.get(name.var())).collect();
        names.is_empty() || numbers.is_some_and(|numbers| self.common_colour(&numbers).is_some())
    }

    /// Checks that the clause rules out no values of older variables, and returns its colour.
    /// `known` is the number of variables before it.
    pub(super) fn define(&mut self, lits: &[Lit], known: usize) -> Result<Colour, TraceError> {
        let refusal = |cause| TraceError::new(format_args!("a definition {cause}"));
        let (&pivot, inputs) = lits.split_first().ok_or_else(|| refusal("has an empty clause"))?;
        let mut numbers: Vec<usize> = inputs.iter().map(|lit| lit.var().index()).collect();
        let is_new = pivot.var().index() >= known;
        if is_new {
            self.close();
        } else if self.open.first().is_some_and(|first| first[0].var() == pivot.var()) {
            numbers.push(pivot.var().index());
        } else {
            return Err(refusal("is of a variable that is not new"));
        }
        let clashes = |other: &Vec<Lit>| inputs.iter().any(|&lit| other[1..].contains(&!lit));
        if !self.open.iter().filter(|other| other[0] == !pivot).all(clashes) {
            return Err(refusal("may force its variable both ways"));
        }
        let colour = self.common_colour(&numbers).ok_or_else(|| refusal("is local to no group"))?;
        *self.home_mut(pivot) = Home::Defined(colour);
        self.open.push(lits.to_vec());
        Ok(colour)
    }

    fn common_colour(&self, numbers: &[usize]) -> Option<Colour> {
        let colours = |number: usize| match self.home(number) {
            Home::Nowhere => None,
            Home::Given(colours) => Some(colours),
            Home::Defined(colour) => Some([colour; 2]),
        };
        let has_all = |colour: &Colour| {
            numbers.iter().all(|&number| colours(number).is_some_and(|it| it.contains(colour)))
        };
        colours(*numbers.first()?)?.into_iter().find(has_all)
    }

    fn home(&self, number: usize) -> Home {
        self.homes.get(number).copied().unwrap_or(Home::Nowhere)
    }

    fn home_mut(&mut self, lit: Lit) -> &mut Home {
        let number = lit.var().index();
        if self.homes.len() <= number {
            self.homes.resize(number + 1, Home::Nowhere);
        }
        &mut self.homes[number]
    }
}

fn constrained() -> TraceError {
    TraceError::new("a given clause or an assumption has a variable that the proof has defined")
}
