//! Labelled interpolation (D'Silva, Kroening, Purandare and Weissenbacher, "Interpolant Strength",
//! 2010), for all cuts in one pass over the proof.
//!
//! At each cut, each variable belongs to A, to B or to both. The systems differ in where they put
//! the shared ones. Each clause then gets a *label*, and the empty clause's is the interpolant:
//!
//! | Clause | Label |
//! |---|---|
//! | of A | the OR of its literals that belong to B |
//! | of B | the AND of its negated literals that belong to A |
//! | resolved on a variable of A | the OR of both labels |
//! | resolved on a variable of B | the AND of both labels |
//! | resolved on a variable of both | the label of the parent whose pivot literal is false |
//!
//! A lemma that one side derives alone counts as a clause of that side. So labels are stored only
//! for the cuts within the span of groups that a lemma derives from.

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Rows, Stop};

use super::gates::Run;
use super::plan::{Literal, Plan};
use super::sharing::Side;
use crate::Resolution;

pub(super) struct Textbook<'a> {
    pub(super) plan: &'a Plan<'a>,
    pub(super) aig: Aig,
    /// By clause, its labels from the low end of its span on.
    labels: Rows<Edge>,
    /// The labels so far of the lemma in work.
    new_labels: Vec<Edge>,
    chain_run: Run,
    leaf_run: Run,
}

impl<'a> Textbook<'a> {
    pub(super) fn new(plan: &'a Plan<'a>) -> Textbook<'a> {
        Textbook {
            plan,
            aig: plan.new_graph(),
            labels: Rows::new(),
            new_labels: Vec::new(),
            chain_run: Run::default(),
            leaf_run: Run::default(),
        }
    }

    /// The OR of a clause's shared literals that belong to one side.
    pub(super) fn shared_part(&mut self, clause: usize, cut: u32, side: Side) -> Edge {
        let literals = &self.plan.shared_lits[clause];
        if literals.is_empty() {
            return Edge::FALSE;
        }
        self.leaf_run.reset(Edge::FALSE);
        for literal in literals.iter().filter(|literal| self.plan.lends(literal.place, cut, side)) {
            let edge = literal.edge(&self.aig);
            self.leaf_run.or(&mut self.aig, edge);
        }
        self.leaf_run.value(&mut self.aig)
    }

    /// Takes the chain's label one step further, with the label of the pivot's reason.
    #[inline]
    fn resolve(&mut self, pivot: Literal, label: Edge, cut: u32) {
        let Textbook { plan, aig, chain_run: run, .. } = self;
        match (plan.owner(pivot.place, cut), label) {
            (Side::A, _) => run.or(aig, label),
            (Side::B, _) => run.and(aig, label),
            (Side::Both, Edge::FALSE) => run.and(aig, pivot.edge(aig)),
            (Side::Both, Edge::TRUE) => run.or(aig, !pivot.edge(aig)),
            (Side::Both, _) => {
                let so_far = run.value(aig);
                run.reset(aig.ite(pivot.edge(aig), so_far, label));
            }
        }
    }
}

/// The textbook's rules, or a system that builds on them.
pub(super) trait Labeller<'a> {
    fn textbook(&mut self) -> &mut Textbook<'a>;

    /// The label that an earlier clause brings into a chain.
    fn label(&mut self, clause: usize, cut: u32) -> Edge;

    /// Receives the label of a lemma's chain, for one cut after another.
    fn record(&mut self, lemma: usize, cut: u32, label: Edge);

    /// The interpolant, once the empty clause is labelled.
    fn output(&mut self, empty: usize, cut: u32) -> Edge {
        self.label(empty, cut)
    }

    fn bytes(&self) -> usize;
}

impl<'a> Labeller<'a> for Textbook<'a> {
    fn textbook(&mut self) -> &mut Textbook<'a> {
        self
    }

    #[inline]
    fn label(&mut self, clause: usize, cut: u32) -> Edge {
        let span = self.plan.summaries[clause].span;
        match self.plan.sharing.side_of_span(span, cut) {
            Side::A => self.shared_part(clause, cut, Side::B),
            Side::B => !self.shared_part(clause, cut, Side::A),
            Side::Both => self.labels[clause][(cut - span.low) as usize],
        }
    }

    fn record(&mut self, _: usize, _: u32, label: Edge) {
        self.new_labels.push(label);
    }

    fn bytes(&self) -> usize {
        self.plan.bytes() + self.aig.bytes() + self.labels.bytes()
    }
}

/// Labels every clause of the proof.
pub(super) fn label_all<'a>(
    labeller: &mut impl Labeller<'a>,
    proof: &Resolution,
    budget: &mut Budget<'_>,
) -> Result<(), Stop> {
    /// A step of a chain costs about a quarter of a tick.
    const STEPS_PER_TICK: u64 = 4;
    let (plan, mut steps) = (labeller.textbook().plan, Vec::new());
    proof.walk(budget, |clause, chain, budget| {
        if let Some(chain) = chain.filter(|_| !plan.splits(clause).is_empty()) {
            steps.clear();
            steps.extend(chain.steps.iter().map(|&(pivot, reason)| (plan.literal(pivot), reason)));
            for cut in plan.splits(clause) {
                let side = plan.sharing.side_of_span(plan.summaries[clause].derived, cut);
                let label = match side {
                    Side::Both => fold(labeller, chain.start, &steps, cut),
                    // This label is never read.
                    Side::A | Side::B => Edge::FALSE,
                };
                labeller.record(clause, cut, label);
                budget.spend(1 + steps.len() as u64 / STEPS_PER_TICK)?;
                budget.check_memory(proof.bytes() + labeller.bytes())?;
            }
        }
        let Textbook { labels, new_labels, .. } = labeller.textbook();
        labels.push(new_labels.drain(..));
        Ok(())
    })
}

/// The label of a chain.
fn fold<'a>(
    labeller: &mut impl Labeller<'a>,
    start: usize,
    steps: &[(Literal, usize)],
    cut: u32,
) -> Edge {
    let label = labeller.label(start, cut);
    labeller.textbook().chain_run.reset(label);
    for &(pivot, reason) in steps {
        let label = labeller.label(reason, cut);
        labeller.textbook().resolve(pivot, label, cut);
    }
    let Textbook { aig, chain_run, .. } = labeller.textbook();
    chain_run.value(aig)
}
