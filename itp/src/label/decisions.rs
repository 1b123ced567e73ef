//! The decision list at the output of each cut.
//!
//! A lemma with no variable local to A is of use to B, and its label is a *fact* that A vouches
//! for. A lemma with no variable local to B is of use to A, and its label is a *case* that B rules
//! out. The interpolant goes through these in the order of the proof. It is false at the first fact
//! that fails, and true at the first case that holds. Later labels may so take all earlier facts
//! as true and all earlier cases as false, and the lemma counts as given on its side.
//!
//! This keeps the sequence property. A lemma that is a fact at one cut is a fact at the cut before,
//! and fails there first. One that is a case at a cut is a case at the next, and holds there too.

use drupe_aig::{Aig, Edge};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::gates::Run;

/// If `passes` is false, the interpolant is `verdict`.
#[derive(Clone, Copy)]
struct Decision {
    passes: Edge,
    verdict: bool,
}

pub(super) struct Decisions {
    lists: Vec<Vec<Decision>>,
    passed: HashSet<(u32, Edge), FxBuildHasher>,
}

impl Decisions {
    pub(super) fn new(cuts: u32) -> Decisions {
        Decisions { lists: vec![Vec::new(); cuts as usize], passed: HashSet::default() }
    }

    pub(super) fn add_fact(&mut self, cut: u32, fact: Edge) {
        self.add(cut, Decision { passes: fact, verdict: false });
    }

    pub(super) fn add_case(&mut self, cut: u32, case: Edge) {
        self.add(cut, Decision { passes: !case, verdict: true });
    }

    fn add(&mut self, cut: u32, decision: Decision) {
        if decision.passes != Edge::TRUE && self.passed.insert((cut, decision.passes)) {
            self.lists[cut as usize].push(decision);
        }
    }

    /// The interpolant of a cut, which is `last` where no decision is taken.
    pub(super) fn output(&self, aig: &mut Aig, cut: u32, last: Edge) -> Edge {
        let mut run = Run::default();
        run.reset(last);
        for &Decision { passes, verdict } in self.lists[cut as usize].iter().rev() {
            if verdict { run.or(aig, !passes) } else { run.and(aig, passes) }
        }
        run.value(aig)
    }

    pub(super) fn bytes(&self) -> usize {
        self.passed.allocation_size() + self.passed.len() * size_of::<Decision>()
    }
}
