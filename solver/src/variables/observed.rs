//! The variables that a propagator may hear and speak of. None of them is ever removed.

use super::{Place, Stable, Variables};
use crate::Lit;

#[derive(Clone, Debug, Default)]
pub(super) struct Observed {
    /// By stable number. It ends after the last variable that has been observed.
    flags: Vec<bool>,
    /// Unless it is sorted, it may repeat variables and hold some that are no longer observed.
    list: Vec<Stable>,
    is_sorted: bool,
}

impl Observed {
    #[inline]
    pub fn has(&self, index: usize) -> bool {
        self.flags.get(index) == Some(&true)
    }

    pub fn bytes(&self) -> usize {
        self.flags.len() + size_of_val(self.list.as_slice())
    }
}

impl Variables {
    /// Starts or ends the observing of a name, if it has a stable number.
    pub fn set_observed(&mut self, name: Lit, is_observed: bool) {
        let Some(stable) = self.stable(name) else { return };
        let observed = &mut self.observed;
        if observed.has(stable.index()) != is_observed {
            observed.flags.resize(observed.flags.len().max(stable.index() + 1), false);
            observed.flags[stable.index()] = is_observed;
            observed.list.extend(is_observed.then_some(stable.positive()));
            observed.is_sorted = false;
        }
    }

    /// The internal literal of a name, if it is observed.
    #[inline]
    pub fn find_observed(&self, name: Lit) -> Option<Lit> {
        match self.place(self.stable(name).filter(|lit| self.observed.has(lit.index()))?) {
            Place::Internal(lit) => Some(lit),
            Place::Removed(_) => None,
        }
    }

    /// The name of an internal literal, if it is observed.
    #[inline]
    pub fn observed_name(&self, lit: Lit) -> Option<Lit> {
        let (stable, name) = self.origins[lit.var()];
        self.observed.has(stable as usize).then(|| lit.on(name))
    }

    /// Each observed variable's positive name and its internal literal, by rising name.
    pub fn all_observed(&mut self) -> impl Iterator<Item = (Lit, Lit)> {
        let Observed { flags, list, is_sorted } = &mut self.observed;
        if !std::mem::replace(is_sorted, true) {
            list.retain(|stable| flags[stable.index()]);
            let name = |stable: &Stable| self.entries[stable.index()].name.index() as u64;
            let mut keys: Vec<u64> =
                list.iter().map(|it| name(it) << 32 | u64::from(it.0)).collect();
            keys.sort_unstable();
            keys.dedup();
            *list = keys.into_iter().map(|key| Stable(key as u32)).collect();
        }
        self.observed.list.iter().filter_map(|&stable| match self.place(stable) {
            Place::Internal(lit) => Some((self.stable_name(stable), lit)),
            Place::Removed(_) => None,
        })
    }

    /// Whether the proof has defined a variable of this name, which the caller must not use.
    pub fn belongs_to_proof(&self, name: Lit) -> bool {
        self.stable(name).map_or(self.is_proof_name(name.var()), |stable| self.is_private(stable))
    }
}
