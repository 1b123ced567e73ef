//! The three numberings of variables, and the maps between them.
//!
//! The caller's *names* may be sparse. Each gets a dense *stable* number for life. Search uses
//! *internal* variables, which are renumbered whenever some are fixed or removed.

mod extension;
mod names;
mod observed;

use extension::Extension;
use names::Names;
use observed::Observed;

use std::ops::Range;

use crate::search::{Cdcl, Detached, TRUE, Trail};
use crate::store::{ByVar, Renumbering, Slot};
use crate::{Lit, Var, VarMap};

/// A literal in the stable numbering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stable(u32);

impl Stable {
    fn new(index: u32, sign_of: Lit) -> Stable {
        Stable(index << 1 | u32::from(sign_of.is_negative()))
    }

    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn positive(self) -> Stable {
        Stable(self.0 & !1)
    }

    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Where a stable variable is now.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    /// It has the value of this internal literal, which is [`TRUE`] or its negation if it is fixed.
    Internal(Lit),
    /// It is defined by this block of the extension stack.
    Removed(u32),
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    place: Place,
    name: Var,
    freezes: u32,
    /// Factoring made it, so the caller must not see it.
    private: bool,
    /// Queries keep asking about it, so removing it again would be a waste.
    pinned: bool,
    /// Whether its positive and its negative literal are failed assumptions.
    failed: [bool; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct Variables {
    by_name: VarMap,
    entries: Vec<Entry>,
    /// The stable number and the name of each internal variable.
    origins: ByVar<(u32, Var)>,
    extension: Extension,
    names: Names,
    observed: Observed,
    private_count: u32,
    /// The indices of the names that only the proof has defined, in rising order.
    proof_names: Vec<Range<u32>>,
    /// Models have been dropped, so no more can be asked of the formula.
    is_closed: bool,
}

impl Variables {
    pub fn new() -> Variables {
        Variables {
            by_name: VarMap::new(),
            entries: Vec::new(),
            origins: ByVar::new(1, (u32::MAX, Var::MAX)),
            extension: Extension::default(),
            names: Names::default(),
            observed: Observed::default(),
            private_count: 0,
            proof_names: Vec::new(),
            is_closed: false,
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        let tables = size_of::<Entry>() * self.len() + 8 * self.origins.len();
        tables + self.by_name.bytes() + self.extension.bytes() + self.observed.bytes()
    }

    pub fn names_taken(&self) -> usize {
        self.names.taken()
    }

    pub fn reserve_names(&mut self, count: u32) {
        self.names.reserve(count);
    }

    pub fn new_name(&mut self) -> Var {
        self.names.hand_out(|name| self.by_name.get(name).is_some())
    }

    /// Takes the next free names for variables that the proof has defined.
    pub fn give_names_to_proof(&mut self, count: u32) {
        let start = self.names.taken() as u32;
        self.proof_names.push(start..start + count);
        self.names.reserve(start + count);
    }

    /// Has the tracer know an internal variable by another name. Models keep the caller's.
    pub fn rename(&mut self, var: Var, name: Var) {
        debug_assert!(self.is_closed);
        self.origins[var].1 = name;
    }

    pub fn close(&mut self) {
        self.is_closed = true;
    }

    #[inline]
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    fn is_proof_name(&self, name: Var) -> bool {
        let index = name.index() as u32;
        let later = self.proof_names.partition_point(|run| run.end <= index);
        self.proof_names.get(later).is_some_and(|run| run.contains(&index))
    }

    /// Whether a name that has no stable number came from [`Variables::new_name`].
    pub fn is_handed_out(&self, name: Var) -> bool {
        self.names.is_handed_out(name)
    }

    /// A free name for each of factoring's variables. The names stay free.
    pub fn names_for_private(&self) -> Vec<Var> {
        let mut names = self.names.clone();
        let is_used = |name| self.by_name.get(name).is_some();
        (0..self.private_count).map(|_| names.hand_out(is_used)).collect()
    }

    /// The caller's variables, in rising order.
    pub fn sorted_names(&self) -> Vec<Var> {
        let public = self.entries.iter().filter(|entry| !entry.private).map(|entry| entry.name);
        let unused = self.names.handed_out().filter(|&name| self.by_name.get(name).is_none());
        let mut names: Vec<Var> = public.chain(unused).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    #[inline]
    pub fn stable(&self, name: Lit) -> Option<Stable> {
        self.by_name.get(name.var()).map(|index| Stable::new(index, name))
    }

    #[inline]
    pub fn stable_or_new(&mut self, name: Lit, cdcl: &mut Cdcl) -> Stable {
        self.stable(name).unwrap_or_else(|| {
            self.reserve_names(name.var().index() as u32 + 1);
            self.by_name.insert(name.var(), self.len() as u32);
            self.create(name.var(), self.is_proof_name(name.var()), cdcl.new_var());
            Stable::new(self.len() as u32 - 1, name)
        })
    }

    /// A variable for factoring. It takes a name away from the caller only if a tracer needs one.
    pub fn new_private(&mut self, cdcl: &mut Detached) -> Var {
        let mut name = Var::from_index(self.private_count);
        self.private_count += 1;
        if cdcl.proof().listens() {
            name = self.new_name();
            self.by_name.insert(name, self.len() as u32);
        }
        self.create(name, true, cdcl.new_var())
    }

    #[inline]
    pub fn place(&self, lit: Stable) -> Place {
        match self.entries[lit.index()].place {
            Place::Internal(internal) => Place::Internal(internal ^ lit.is_negative()),
            removed => removed,
        }
    }

    /// The internal literal of this name, if its variable is known and not removed.
    #[inline]
    pub fn find(&self, name: Lit) -> Option<Lit> {
        match self.place(self.stable(name)?) {
            Place::Internal(lit) => Some(lit),
            Place::Removed(_) => None,
        }
    }

    #[inline]
    pub fn name(&self, lit: Lit) -> Lit {
        lit.on(self.origins[lit.var()].1)
    }

    pub fn stable_name(&self, lit: Stable) -> Lit {
        self.entries[lit.index()].name.lit(!lit.is_negative())
    }

    #[inline]
    pub fn is_private(&self, lit: Stable) -> bool {
        self.entries[lit.index()].private
    }

    pub fn stable_of(&self, lit: Lit) -> Stable {
        Stable::new(self.origins[lit.var()].0, lit)
    }

    pub fn all_stable(&self) -> impl Iterator<Item = Stable> + use<> {
        (0..self.len() as u32).map(|index| Stable(index << 1))
    }

    pub fn freeze(&mut self, name: Var) {
        self.update(name.positive(), |entry| entry.freezes = entry.freezes.saturating_add(1));
    }

    pub fn melt(&mut self, name: Var) {
        self.update(name.positive(), |entry| entry.freezes = entry.freezes.saturating_sub(1));
    }

    pub fn is_frozen(&self, name: Var) -> bool {
        self.entry(name.positive()).is_some_and(|entry| entry.freezes > 0)
    }

    pub fn pin(&mut self, name: Lit) {
        self.update(name, |entry| entry.pinned = true);
    }

    pub fn has_failed(&self, name: Lit) -> bool {
        self.entry(name).is_some_and(|entry| entry.failed[usize::from(name.is_negative())])
    }

    pub fn set_failed(&mut self, name: Lit, failed: bool) {
        self.update(name, |entry| entry.failed[usize::from(name.is_negative())] = failed);
    }

    /// Whether this internal variable may be eliminated or substituted.
    pub fn is_removable(&self, var: Var, cdcl: &Cdcl) -> bool {
        !cdcl.trail().is_assigned(var.positive()) && cdcl.phases().of(var).forced.is_none() && {
            let stable = self.origins[var].0 as usize;
            let entry = &self.entries[stable];
            let is_held = entry.freezes > 0 || entry.pinned || self.observed.has(stable);
            !is_held && matches!(entry.place, Place::Internal(_))
        }
    }

    pub fn is_removed(&self, var: Var) -> bool {
        var != TRUE.var() && matches!(self.place(self.stable_of(var.positive())), Place::Removed(_))
    }

    /// Marks an internal variable as removed. [`Variables::save`] then takes its clauses.
    pub fn remove(&mut self, var: Var) {
        let stable = self.stable_of(var.positive());
        self.entries[stable.index()].place = Place::Removed(self.extension.open(stable));
    }

    /// Puts a clause of the variable last removed on the extension stack.
    pub fn save(&mut self, slot: Slot, lits: &[Lit]) {
        self.extension
            .push(slot, lits.iter().map(|&lit| Stable::new(self.origins[lit.var()].0, lit)));
    }

    /// Gives a removed variable a new internal one.
    pub fn reactivate(&mut self, lit: Stable, cdcl: &mut Cdcl) {
        let entry = &mut self.entries[lit.index()];
        entry.place = Place::Internal(cdcl.new_var().positive());
        self.origins.push((lit.index() as u32, entry.name));
    }

    /// Takes the clauses of a removed variable off the extension stack.
    pub fn take_saved(&mut self, block: u32) -> Vec<(Slot, Vec<Stable>)> {
        let saved =
            self.extension.clauses(block).map(|(slot, lits)| (slot, lits.collect())).collect();
        self.extension.mark_restored(block);
        saved
    }

    pub fn collect_extension(&mut self) {
        self.extension
            .collect(|pivot, block| self.entries[pivot.index()].place = Place::Removed(block));
    }

    /// Follows a renumbering that drops fixed and removed variables. The trail is still the old one.
    pub fn renumber(&mut self, renumbering: &Renumbering, trail: &Trail) {
        for var in self.origins.vars().skip(1) {
            if let Place::Internal(lit) = &mut self.entries[self.origins[var].0 as usize].place {
                *lit = renumbering.lit(*lit).unwrap_or(TRUE ^ trail.is_false(*lit));
            }
        }
        self.origins.renumber(renumbering);
    }

    /// The value of every stable variable in the model that extends the trail.
    pub fn extended_model(&self, trail: &Trail) -> Vec<bool> {
        let on_trail =
            |entry: &Entry| matches!(entry.place, Place::Internal(lit) if trail.is_true(lit));
        let mut values: Vec<bool> = self.entries.iter().map(on_trail).collect();
        self.extension.extend(&mut values);
        values
    }

    fn create(&mut self, name: Var, private: bool, var: Var) -> Var {
        self.origins.push((self.len() as u32, name));
        let place = Place::Internal(var.positive());
        self.entries.push(Entry {
            place,
            name,
            freezes: 0,
            private,
            pinned: false,
            failed: [false; 2],
        });
        var
    }

    fn entry(&self, name: Lit) -> Option<&Entry> {
        self.stable(name).map(|lit| &self.entries[lit.index()])
    }

    fn update(&mut self, name: Lit, change: impl FnOnce(&mut Entry)) {
        if let Some(lit) = self.stable(name) {
            change(&mut self.entries[lit.index()]);
        }
    }
}
