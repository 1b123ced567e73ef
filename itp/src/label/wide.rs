//! The same systems for very many cuts, with each label a [`Row`] over all of them.
//!
//! Labelling one cut at a time costs the proof's size times the cuts, even where most steps leave
//! most labels alone, as in a long chain or a star of groups. Here a step costs only as much as it
//! changes. The functions are those of `textbook` and `decisions`, but the gates differ.

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Stop};

use super::plan::{Literal, Plan, Summary};
use super::row::{Row, RowStore, balanced};
use super::sharing::{Side, Span};
use crate::{Chain, Resolution, System};

/// The function that takes a label `x` to `(x & keep) | force`. Each step of a chain is one, and so
/// is each entry of a decision list.
#[derive(Clone, Copy)]
struct Step {
    keep: Row,
    force: Row,
}

impl Step {
    const NEUTRAL: Step = Step { keep: Row::TRUE, force: Row::FALSE };

    fn and(keep: Row) -> Step {
        Step { keep, ..Step::NEUTRAL }
    }

    fn or(force: Row) -> Step {
        Step { force, ..Step::NEUTRAL }
    }

    fn applied_to(self, label: Row, rows: &mut RowStore<'_, '_>) -> Result<Row, Stop> {
        let kept = rows.and(label, self.keep)?;
        rows.or(kept, self.force)
    }

    fn is_and(&self) -> bool {
        self.force == Row::FALSE
    }

    fn is_or(&self) -> bool {
        self.keep == Row::TRUE
    }
}

struct Wide<'a, 'b, 't> {
    plan: &'a Plan<'a>,
    rows: RowStore<'b, 't>,
    /// By clause: its label, and where using it breaks a fact of the decision list.
    labels: Vec<[Row; 2]>,
    decisions: Vec<Step>,
}

/// The circuit, with the interpolant of each cut.
pub(super) fn interpolants(
    plan: &Plan<'_>,
    proof: &Resolution,
    budget: &mut Budget<'_>,
) -> Result<(Aig, Vec<Edge>), Stop> {
    let rows = RowStore::new(plan.new_graph(), plan.cuts.count(), budget);
    let mut wide = Wide { plan, rows, labels: Vec::new(), decisions: Vec::new() };
    // The rows count the work.
    proof.walk(&mut Budget::unlimited(), |clause, chain, _| {
        wide.rows.budget.check_memory(proof.bytes() + wide.bytes())?;
        wide.add(clause, chain)
    })?;
    let last = wide.use_clause(wide.labels.len() - 1, Row::TRUE)?;
    let decisions = wide.decisions.drain(..).rev().collect();
    let outputs = wide.apply(last, decisions)?;
    let outputs = (0..plan.cuts.count()).map(|cut| wide.rows.get(outputs, cut)).collect();
    Ok((wide.rows.aig, outputs))
}

impl Wide<'_, '_, '_> {
    fn add(&mut self, clause: usize, chain: Option<Chain<'_>>) -> Result<(), Stop> {
        let Summary { derived, span, first_local } = self.plan.summaries[clause];
        let (mark, old_decisions) = (self.rows.mark(), self.decisions.len());
        let folded = match chain {
            Some(chain) if !self.plan.splits(clause).is_empty() => self.fold(chain, derived)?,
            _ => Row::FALSE,
        };
        let (in_a, in_b) = (self.on_side(span, Side::A)?, self.on_side(span, Side::B)?);
        let (for_a, for_b) =
            (self.shared_part(clause, Side::A)?, self.shared_part(clause, Side::B)?);
        let mut vouched = Row::FALSE;
        if self.plan.system == System::DecisionList {
            vouched = self.within(span.high, first_local)?;
            let is_fact = self.within(derived.low, span.low)?;
            let fact = self.rows.or(!is_fact, folded)?;
            let is_case = self.within(span.high, derived.high)?;
            let case = self.rows.and_all(vec![is_case, folded, !for_b])?;
            self.decisions.extend([Step::and(fact), Step::or(case)]);
        }
        let parts = vec![
            self.rows.and_all(vec![!in_a, !in_b, folded])?,
            self.rows.and(in_a, for_b)?,
            self.rows.and(in_b, !for_a)?,
            vouched,
        ];
        let mut kept = [self.rows.or_all(parts)?, self.rows.and(vouched, !for_b)?];
        let new_decisions = self.decisions[old_decisions..].iter_mut();
        let decisions = new_decisions.flat_map(|step| [&mut step.keep, &mut step.force]);
        self.rows.keep_only(mark, kept.iter_mut().chain(decisions));
        self.labels.push(kept);
        Ok(())
    }

    /// The label of a chain at the cuts that split its derivation, and false at the others.
    fn fold(&mut self, chain: Chain<'_>, derived: Span) -> Result<Row, Stop> {
        let is_split = self.on_side(derived, Side::Both)?;
        let start = self.use_clause(chain.start, is_split)?;
        let mut steps = Vec::with_capacity(chain.steps.len());
        for &(pivot, reason) in chain.steps {
            let (mark, old_decisions) = (self.rows.mark(), self.decisions.len());
            let label = self.use_clause(reason, is_split)?;
            let mut step = self.resolve(self.plan.literal(pivot), label, is_split)?;
            let facts = self.decisions[old_decisions..].iter_mut().map(|fact| &mut fact.keep);
            self.rows.keep_only(mark, facts.chain([&mut step.keep, &mut step.force]));
            steps.push(step);
        }
        self.apply(start, steps)
    }

    /// The label that a clause brings into a chain at these cuts.
    fn use_clause(&mut self, clause: usize, cuts: Row) -> Result<Row, Stop> {
        let [label, broken_fact] = self.labels[clause];
        if broken_fact != Row::FALSE {
            let broken = self.rows.and(cuts, broken_fact)?;
            self.decisions.push(Step::and(!broken));
        }
        self.rows.and(cuts, label)
    }

    /// The step that resolves on a pivot at these cuts. Its reason's label is false at the others.
    fn resolve(&mut self, pivot: Literal, label: Row, cuts: Row) -> Result<Step, Stop> {
        let plan = self.plan;
        let edge = if pivot.place.is_shared() { pivot.edge(&self.rows.aig) } else { Edge::FALSE };
        let mut by_owner = |[in_a, in_b, in_both]: [Edge; 3]| {
            self.by_cut(pivot, |cut| match plan.owner(pivot.place, cut) {
                Side::A => in_a,
                Side::B => in_b,
                Side::Both => in_both,
            })
        };
        let needs_label = by_owner([Edge::FALSE, Edge::TRUE, Edge::FALSE])?;
        let needs_pivot = by_owner([Edge::TRUE, Edge::TRUE, edge])?;
        let takes_label = by_owner([Edge::TRUE, Edge::FALSE, !edge])?;
        let label_holds = self.rows.or(!needs_label, label)?;
        let keep = self.rows.and(label_holds, needs_pivot)?;
        let (keep, force) = (self.rows.or(!cuts, keep)?, self.rows.and(takes_label, label)?);
        // What is forced need not be kept, and a plain OR joins its neighbours in a run.
        let is_or = self.rows.or(keep, force)? == Row::TRUE;
        Ok(if is_or { Step::or(force) } else { Step { keep, force } })
    }

    /// Takes a label through the steps. Runs of ANDs or of ORs may be taken in any order.
    fn apply(&mut self, label: Row, mut steps: Vec<Step>) -> Result<Row, Stop> {
        steps.retain(|step| !(step.is_and() && step.is_or()));
        let mut runs = Vec::new();
        for run in steps.chunk_by(|a, b| a.is_and() && b.is_and() || a.is_or() && b.is_or()) {
            let keep = self.rows.and_all(run.iter().map(|step| step.keep).collect())?;
            let force = self.rows.or_all(run.iter().map(|step| step.force).collect())?;
            runs.push(Step { keep, force });
        }
        let rows = &mut self.rows;
        let all = balanced(&runs, Step::NEUTRAL, &mut |first, second| {
            let force = second.applied_to(first.force, rows)?;
            Ok(Step { keep: rows.and(first.keep, second.keep)?, force })
        })?;
        all.applied_to(label, rows)
    }

    /// The OR of a clause's shared literals that belong to one side.
    fn shared_part(&mut self, clause: usize, side: Side) -> Result<Row, Stop> {
        let (plan, mut parts) = (self.plan, Vec::new());
        for &literal in &plan.shared_lits[clause] {
            let edge = literal.edge(&self.rows.aig);
            let part = |cut| if plan.lends(literal.place, cut, side) { edge } else { Edge::FALSE };
            parts.push(self.by_cut(literal, part)?);
        }
        self.rows.or_all(parts)
    }

    /// A row whose edge depends only on where a variable's occurrences lie.
    fn by_cut(&mut self, literal: Literal, edge: impl Fn(u32) -> Edge) -> Result<Row, Stop> {
        let (sharing, counts) = (&self.plan.sharing, self.plan.system == System::ProofSensitive);
        self.rows.piecewise(|cut| (edge(cut), sharing.next_change(literal.place, cut, counts)))
    }

    /// True at the cuts that have the span on this side.
    fn on_side(&mut self, span: Span, side: Side) -> Result<Row, Stop> {
        let sharing = &self.plan.sharing;
        self.rows.piecewise(|cut| {
            let edge = Edge::constant(sharing.side_of_span(span, cut) == side);
            (edge, sharing.next_change_of_span(span, cut))
        })
    }

    /// True at the cuts from `first` to just before `end`.
    fn within(&mut self, first: u32, end: u32) -> Result<Row, Stop> {
        self.rows.piecewise(|cut| match cut {
            _ if cut < first => (Edge::FALSE, first),
            _ if cut < end => (Edge::TRUE, end),
            _ => (Edge::FALSE, u32::MAX),
        })
    }

    fn bytes(&self) -> usize {
        let own = size_of_val(self.labels.as_slice()) + size_of_val(self.decisions.as_slice());
        self.plan.bytes() + self.rows.bytes() + own
    }
}
