//! The caller's variable numbers: which are taken, and which the solver has handed out itself.

use std::ops::Range;

use crate::Var;

const HIGHEST: u32 = Var::MAX.index() as u32;

/// Handing out names costs no memory while they follow each other.
#[derive(Clone, Debug)]
pub(super) struct Names {
    /// No name from this index on has been used, reserved or handed out.
    taken: u32,
    /// The indices that were handed out from the top of the taken ones, in rising order.
    runs: Vec<Range<u32>>,
    /// Once the highest name is taken, gaps are sought downwards. None is left from here up.
    lowest_gap: u32,
}

impl Default for Names {
    fn default() -> Names {
        Names { taken: 0, runs: Vec::new(), lowest_gap: HIGHEST }
    }
}

impl Names {
    pub fn taken(&self) -> usize {
        self.taken as usize
    }

    #[inline]
    pub fn reserve(&mut self, count: u32) {
        self.taken = self.taken.max(count.min(HIGHEST + 1));
    }

    /// A name above all that are taken or, failing that, the highest that is still free.
    pub fn hand_out(&mut self, is_used: impl Fn(Var) -> bool) -> Var {
        if self.taken <= HIGHEST {
            let index = self.taken;
            self.taken += 1;
            match self.runs.last_mut() {
                Some(run) if run.end == index => run.end += 1,
                _ => self.runs.push(index..index + 1),
            }
            return Var::from_index(index);
        }
        loop {
            self.lowest_gap = self.lowest_gap.checked_sub(1).expect("all 2^31 variables are taken");
            let name = Var::from_index(self.lowest_gap);
            if !is_used(name) && !self.is_in_run(self.lowest_gap) {
                return name;
            }
        }
    }

    /// Whether a name that is not in use has been handed out.
    pub fn is_handed_out(&self, name: Var) -> bool {
        let index = name.index() as u32;
        self.is_in_run(index) || (self.lowest_gap..HIGHEST).contains(&index)
    }

    /// The names that have been handed out, and some that are in use. They may repeat.
    pub fn handed_out(&self) -> impl Iterator<Item = Var> {
        self.runs.iter().cloned().flatten().chain(self.lowest_gap..HIGHEST).map(Var::from_index)
    }

    fn is_in_run(&self, index: u32) -> bool {
        let later = self.runs.partition_point(|run| run.end <= index);
        self.runs.get(later).is_some_and(|run| run.contains(&index))
    }
}
