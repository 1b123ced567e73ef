//! Labelled interpolation (D'Silva, Kroening, Purandare and Weissenbacher, "Interpolant Strength",
//! 2010): every system, for all cuts, in one pass over the proof.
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

mod cnf_part;
mod decisions;
mod gates;
mod partial;
mod sharing;

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Lit};

use crate::rows::Rows;
use crate::shape::Cuts;
use crate::{Chain, Error, Interpolants, Leaf, Options, Resolution, Statistics, System, Visitor};
use cnf_part::CnfPart;
use decisions::Decisions;
use gates::Run;
pub use partial::PartialInterpolants;
pub(crate) use sharing::Sharing;
pub use sharing::Side;
use sharing::{Place, Span};

/// The interpolants of a replayed proof, as the system builds them and before any shrinking.
///
/// # Errors
/// The options do not suit the groups, or the budget ended.
pub fn label(
    proof: &Resolution,
    options: &Options,
    budget: &mut Budget<'_>,
) -> Result<Interpolants, Error> {
    with_labels(proof, options, budget, |labeller, _| {
        let (core, variables) = (proof.core(), labeller.sharing.shared().to_vec());
        let cnf = labeller.cnf_part.map_or(Vec::new(), |part| part.clauses(core));
        let (aig, outputs, rest) = labeller.finish(&cnf);
        let statistics = Statistics {
            core_clauses: core.leaves().count(),
            resolution_steps: core.steps(),
            raw_gates: aig.cone_size(&outputs),
            cnf_clauses: cnf.len(),
            cnf_literals: cnf.iter().map(|(_, lits)| lits.len()).sum(),
            raw_gates_without_cnf: rest,
        };
        Ok(Interpolants { aig, outputs, variables, cnf, statistics }.tidy())
    })
}

/// Labels every clause, and hands the labeller on.
fn with_labels<R>(
    proof: &Resolution,
    options: &Options,
    budget: &mut Budget<'_>,
    then: impl FnOnce(Labeller<'_>, &mut Budget<'_>) -> Result<R, Error>,
) -> Result<R, Error> {
    let core = proof.core();
    options.check(core.groups())?;
    let cuts = Cuts::new(&options.shape, core.groups())?;
    let system = options.system.unwrap_or(if cuts.is_tree() {
        System::McMillan
    } else {
        System::DecisionList
    });
    let sharing = Sharing::new(cuts, core.leaves().map(|leaf| (leaf.colour, leaf.lits)));
    let cnf_part = (system == System::GurfinkelVizel).then(|| CnfPart::new(core, cuts, &sharing));
    let mut labeller = Labeller::new(system, cuts, &sharing, cnf_part.as_ref());
    labeller.aig.set_two_level_rules(options.effort > 0);
    proof.visit(&mut labeller, budget)?;
    then(labeller, budget)
}

/// A literal, as labels need it.
#[derive(Clone, Copy)]
struct Literal {
    place: Place,
    negative: bool,
}

/// What is known of a clause apart from its labels.
#[derive(Clone, Copy)]
struct Summary {
    /// The positions that it derives from, or counts as deriving from.
    span: Span,
    /// The first cut of a sequence at which one of its variables is local to A.
    first_local: u32,
}

struct Labeller<'a> {
    system: System,
    cuts: Cuts<'a>,
    sharing: &'a Sharing<'a>,
    cnf_part: Option<&'a CnfPart>,
    /// Input `i` is shared variable `i`.
    aig: Aig,
    summaries: Vec<Summary>,
    /// By clause, the literals whose variables occur in several groups.
    shared_lits: Rows<Literal>,
    /// By clause, its labels from the low end of its span on.
    labels: Rows<Edge>,
    decisions: Decisions,
    /// The steps of the chain in work, and its labels so far.
    steps: Vec<(Literal, usize)>,
    new_labels: Vec<Edge>,
    run: Run,
    leaf_run: Run,
    ticks: u64,
}

impl<'a> Labeller<'a> {
    fn new(
        system: System,
        cuts: Cuts<'a>,
        sharing: &'a Sharing<'a>,
        cnf_part: Option<&'a CnfPart>,
    ) -> Self {
        let mut aig = Aig::new();
        sharing.shared().iter().for_each(|_| _ = aig.input());
        Labeller {
            system,
            cuts,
            sharing,
            cnf_part,
            aig,
            summaries: Vec::new(),
            shared_lits: Rows::default(),
            labels: Rows::default(),
            decisions: Decisions::new(cuts.count()),
            steps: Vec::new(),
            new_labels: Vec::new(),
            run: Run::default(),
            leaf_run: Run::default(),
            ticks: 0,
        }
    }

    fn literal(&self, lit: Lit) -> Literal {
        Literal { place: self.sharing.place(lit.var()), negative: lit.is_negative() }
    }

    fn edge(&self, literal: Literal) -> Edge {
        self.aig.inputs()[literal.place.shared as usize] ^ literal.negative
    }

    /// The side that a variable belongs to.
    #[inline]
    fn owner(&self, place: Place, cut: u32) -> Side {
        match (self.sharing.side(place, cut), self.system) {
            (Side::Both, System::Pudlak) => Side::Both,
            (Side::Both, System::DualMcMillan) => Side::A,
            (Side::Both, System::ProofSensitive) => {
                let (in_a, in_b) = self.sharing.count(place, cut);
                if in_a > in_b { Side::A } else { Side::B }
            }
            (Side::Both, _) => Side::B,
            (side, _) => side,
        }
    }

    /// The OR of a clause's shared literals whose owner passes the test.
    fn shared_part(&mut self, clause: usize, cut: u32, test: impl Fn(Side) -> bool) -> Edge {
        if self.shared_lits[clause].is_empty() {
            return Edge::FALSE;
        }
        self.leaf_run.reset(Edge::FALSE);
        for &literal in &self.shared_lits[clause] {
            if self.sharing.side(literal.place, cut) == Side::Both
                && test(self.owner(literal.place, cut))
            {
                let edge = self.edge(literal);
                self.leaf_run.or(&mut self.aig, edge);
            }
        }
        self.leaf_run.value(&mut self.aig)
    }

    #[inline]
    fn label(&mut self, clause: usize, cut: u32) -> Edge {
        let Summary { span, first_local } = self.summaries[clause];
        match self.sharing.side_of_span(span, cut) {
            Side::Both => self.labels[clause][(cut - span.low) as usize],
            Side::A if self.system == System::DecisionList && cut < first_local => {
                let fact = self.shared_part(clause, cut, |_| true);
                self.decisions.add_fact(cut, fact);
                Edge::TRUE
            }
            Side::A => self.shared_part(clause, cut, |owner| owner == Side::B),
            Side::B => !self.shared_part(clause, cut, |owner| owner == Side::A),
        }
    }

    /// The label of the chain in work.
    fn fold(&mut self, start: usize, cut: u32) -> Edge {
        let label = self.label(start, cut);
        self.run.reset(label);
        for step in 0..self.steps.len() {
            let (pivot, reason) = self.steps[step];
            let label = self.label(reason, cut);
            match self.owner(pivot.place, cut) {
                Side::A => self.run.or(&mut self.aig, label),
                Side::B => self.run.and(&mut self.aig, label),
                Side::Both => self.choose(self.edge(pivot), label),
            }
        }
        self.ticks += self.steps.len() as u64 / 4;
        self.run.value(&mut self.aig)
    }

    /// Keeps the label so far if the pivot is true, and else takes that of its reason.
    fn choose(&mut self, pivot: Edge, label: Edge) {
        match label {
            Edge::FALSE => self.run.and(&mut self.aig, pivot),
            Edge::TRUE => self.run.or(&mut self.aig, !pivot),
            _ => {
                let so_far = self.run.value(&mut self.aig);
                self.run.reset(self.aig.ite(pivot, so_far, label));
            }
        }
    }

    /// Starts the record of a clause. Returns the cuts at which it has variables local to each side.
    fn note_literals(&mut self, lits: &[Lit]) -> Span {
        let sharing = self.sharing;
        let literals = lits
            .iter()
            .map(|lit| Literal { place: sharing.place(lit.var()), negative: lit.is_negative() });
        self.shared_lits.push(
            literals.clone().filter(|literal| literal.place.span.low < literal.place.span.high),
        );
        let spans = literals.map(|literal| literal.place.span);
        let (low, high) =
            spans.fold((u32::MAX, 0), |(low, high), span| (low.min(span.high), high.max(span.low)));
        Span { low, high: high.max(low) }
    }

    fn add_given(&mut self, lits: &[Lit], position: u32) {
        let moved = self.cnf_part.and_then(|part| part.position(self.summaries.len()));
        let first_local = self.note_literals(lits).low;
        self.summaries.push(Summary { span: Span::at(moved.unwrap_or(position)), first_local });
        self.labels.push([]);
    }

    /// The circuit, with its outputs in order.
    fn finish(mut self, cnf: &[(usize, Vec<Lit>)]) -> (Aig, Vec<Edge>, usize) {
        for (cut, lits) in cnf {
            let edges: Vec<Edge> = lits.iter().map(|&lit| self.edge(self.literal(lit))).collect();
            self.decisions.add_fact(*cut as u32, self.aig.or_all(edges));
        }
        let empty = self.summaries.len() - 1;
        let order = self.cuts.output_order();
        let mut rest = Vec::new();
        let output = |cut| {
            let last = self.label(empty, cut);
            rest.push(last);
            self.decisions.output(&mut self.aig, cut, last)
        };
        let outputs = order.into_iter().map(output).collect();
        let rest = self.aig.cone_size(&rest);
        (self.aig, outputs, rest)
    }
}

impl Visitor for Labeller<'_> {
    fn leaf(&mut self, leaf: Leaf<'_>) {
        self.add_given(leaf.lits, self.cuts.position(leaf.colour));
    }

    fn chain(&mut self, chain: Chain<'_>) {
        let clause = self.summaries.len();
        if let Some(position) = self.cnf_part.and_then(|part| part.position(clause)) {
            return self.add_given(chain.resolvent, position);
        }
        let mut derived = self.summaries[chain.start].span;
        self.steps.clear();
        for &(pivot, reason) in chain.steps {
            self.steps.push((self.literal(pivot), reason));
            derived = derived.join(self.summaries[reason].span);
        }
        let straddled = self.note_literals(chain.resolvent);
        let mut span = derived;
        if self.system == System::DecisionList {
            let within = |position: u32| position.clamp(derived.low, derived.high);
            span = Span { low: within(straddled.low), high: within(straddled.high) };
        }
        self.new_labels.clear();
        for cut in derived.low..self.cuts.end_of_splits(derived.low, derived.high) {
            // In a tree, some cuts of this range leave the lemma whole.
            let is_split = self.sharing.side_of_span(derived, cut) == Side::Both;
            let label = if is_split { self.fold(chain.start, cut) } else { Edge::FALSE };
            if cut < span.low {
                let part = self.shared_part(clause, cut, |owner| owner != Side::B);
                self.decisions.add_fact(cut, self.aig.or(label, part));
            } else if span.high <= cut && cut < derived.high {
                let part = self.shared_part(clause, cut, |owner| owner != Side::A);
                self.decisions.add_case(cut, self.aig.and(label, !part));
            } else {
                self.new_labels.push(label);
            }
        }
        self.labels.push(self.new_labels.iter().copied());
        self.summaries.push(Summary { span, first_local: straddled.low });
    }

    fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }

    fn bytes(&self) -> usize {
        let summaries = size_of_val(self.summaries.as_slice());
        self.aig.bytes()
            + summaries
            + self.shared_lits.bytes()
            + self.labels.bytes()
            + self.decisions.bytes()
    }
}
