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
use super::plan::{Plan, Summary};
use super::sharing::Side;
use super::textbook::{Labeller, Textbook};

/// McMillan's system, with the lemmas that lie on one side taken out into decision lists.
pub(super) struct DecisionList<'a> {
    textbook: Textbook<'a>,
    decisions: Decisions,
}

impl<'a> DecisionList<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> DecisionList<'a> {
        DecisionList { textbook: Textbook::new(plan), decisions: Decisions::new(plan.cuts.count()) }
    }
}

impl<'a> Labeller<'a> for DecisionList<'a> {
    fn textbook(&mut self) -> &mut Textbook<'a> {
        &mut self.textbook
    }

    /// A clause of A without local variables is a fact itself.
    #[inline]
    fn label(&mut self, clause: usize, cut: u32) -> Edge {
        let Summary { span, first_local, .. } = self.textbook.plan.summaries[clause];
        let label = self.textbook.label(clause, cut);
        if (span.high..first_local).contains(&cut) {
            self.decisions.add_fact(cut, label);
            return Edge::TRUE;
        }
        label
    }

    /// Of the cuts that split a lemma, those before its span leave it to B, and those after to A.
    fn record(&mut self, lemma: usize, cut: u32, label: Edge) {
        let span = self.textbook.plan.summaries[lemma].span;
        if cut < span.low {
            self.decisions.add_fact(cut, label);
        } else if cut >= span.high {
            let part = self.textbook.shared_part(lemma, cut, Side::B);
            self.decisions.add_case(cut, self.textbook.aig.and(label, !part));
        } else {
            self.textbook.record(lemma, cut, label);
        }
    }

    fn output(&mut self, empty: usize, cut: u32) -> Edge {
        let last = self.label(empty, cut);
        self.decisions.output(&mut self.textbook.aig, cut, last)
    }

    fn bytes(&self) -> usize {
        self.textbook.bytes() + self.decisions.bytes()
    }
}

/// If `passes` is false, the interpolant is `verdict`.
#[derive(Clone, Copy)]
struct Decision {
    passes: Edge,
    verdict: bool,
}

/// A list for each cut.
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
        // The table holds its old and its doubled size at once as it grows, and the lists have slack.
        3 * self.passed.allocation_size() + 2 * self.passed.len() * size_of::<Decision>()
    }
}
