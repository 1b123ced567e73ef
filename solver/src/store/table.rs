//! Tables with one entry for each of the engine's variables or literals.

use std::ops::{Index, IndexMut};

use super::unchecked;
use crate::{Lit, Var};

/// A dense renumbering of some variables, in their old order.
pub(crate) struct Renumbering {
    /// The old name of each new variable.
    kept: Vec<Var>,
    new_names: ByVar<Option<Var>>,
}

impl Renumbering {
    pub fn new(variables: usize, mut keep: impl FnMut(Var) -> bool) -> Renumbering {
        let mut new_names = ByVar::new(variables, None);
        let kept: Vec<Var> = new_names.vars().filter(|&var| keep(var)).collect();
        for (new, &old) in kept.iter().enumerate() {
            new_names[old] = Some(Var::from_index(new as u32));
        }
        Renumbering { kept, new_names }
    }

    pub fn len(&self) -> usize {
        self.kept.len()
    }

    pub fn var(&self, old: Var) -> Option<Var> {
        self.new_names[old]
    }

    pub fn lit(&self, old: Lit) -> Option<Lit> {
        self.var(old.var()).map(|var| old.on(var))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ByVar<T>(Vec<T>);

impl<T> Default for ByVar<T> {
    fn default() -> Self {
        ByVar(Vec::new())
    }
}

impl<T: Copy> ByVar<T> {
    pub fn new(variables: usize, value: T) -> ByVar<T> {
        ByVar(vec![value; variables])
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<T> {
        (0..self.len() as u32).map(|index| Lit::from_bits(index << 1).var())
    }

    /// Makes room for one more variable.
    pub fn push(&mut self, value: T) {
        self.0.push(value);
    }

    pub fn entries_mut(&mut self) -> &mut [T] {
        &mut self.0
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        self.0 = renumbering.kept.iter().map(|&old| self[old]).collect();
    }
}

impl<T> Index<Var> for ByVar<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, var: Var) -> &T {
        &self.0[var.index()]
    }
}

impl<T> IndexMut<Var> for ByVar<T> {
    #[inline(always)]
    fn index_mut(&mut self, var: Var) -> &mut T {
        &mut self.0[var.index()]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct ByLit<T>(Vec<T>);

impl<T> Default for ByLit<T> {
    fn default() -> Self {
        ByLit(Vec::new())
    }
}

impl<T: Copy> ByLit<T> {
    pub fn new(variables: usize, value: T) -> ByLit<T> {
        ByLit(vec![value; 2 * variables])
    }

    pub fn variables(&self) -> usize {
        self.0.len() / 2
    }

    pub fn lits(&self) -> impl DoubleEndedIterator<Item = Lit> + use<T> {
        (0..self.0.len() as u32).map(Lit::from_bits)
    }

    /// # Safety
    /// The literal's variable is below [`ByLit::variables`].
    #[allow(unsafe_code)]
    #[inline(always)]
    pub unsafe fn get_unchecked(&self, lit: Lit) -> T {
        // SAFETY: the caller's promise.
        unsafe { *unchecked::get(&self.0, lit.index()) }
    }

    /// # Safety
    /// As for [`ByLit::get_unchecked`].
    #[allow(unsafe_code)]
    #[inline(always)]
    pub unsafe fn set_unchecked(&mut self, lit: Lit, value: T) {
        // SAFETY: the caller's promise.
        unsafe { *unchecked::get_mut(&mut self.0, lit.index()) = value }
    }

    /// Makes room for both literals of one more variable.
    pub fn push(&mut self, value: T) {
        self.0.extend([value, value]);
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        let mut entries = Vec::with_capacity(2 * renumbering.len());
        for old in &renumbering.kept {
            entries.extend([self[old.positive()], self[old.negative()]]);
        }
        self.0 = entries;
    }
}

impl<T> Index<Lit> for ByLit<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lit: Lit) -> &T {
        &self.0[lit.index()]
    }
}

impl<T> IndexMut<Lit> for ByLit<T> {
    #[inline(always)]
    fn index_mut(&mut self, lit: Lit) -> &mut T {
        &mut self.0[lit.index()]
    }
}
