//! What is known of a proof's clauses and variables before any label is built.

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Lit, Rows, Stop};

use super::cnf_part::CnfPart;
use super::sharing::{Place, Sharing, Side, Span};
use crate::shape::Cuts;
use crate::{Core, Error, Options, System};

/// A literal, as labels need it.
#[derive(Clone, Copy)]
pub(super) struct Literal {
    pub(super) place: Place,
    negative: bool,
}

impl Literal {
    /// The edge of a shared literal, in a graph from [`Plan::new_graph`].
    #[inline]
    pub(super) fn edge(self, aig: &Aig) -> Edge {
        aig.inputs()[self.place.shared as usize] ^ self.negative
    }
}

/// What is known of a clause apart from its labels.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    /// The positions that it derives from. Its chain matters only at the cuts that split these.
    pub(super) derived: Span,
    /// The positions that it counts as deriving from, for the lemmas that use it.
    pub(super) span: Span,
    /// The first cut of a sequence at which one of its variables is local to A.
    pub(super) first_local: u32,
}

pub(super) struct Plan<'a> {
    pub(super) system: System,
    pub(super) cuts: Cuts<'a>,
    pub(super) sharing: Sharing<'a>,
    pub(super) cnf_part: Option<CnfPart>,
    pub(super) summaries: Vec<Summary>,
    /// By clause, the literals whose variables occur in several groups.
    pub(super) shared_lits: Rows<Literal>,
    /// The antecedents and literals that labelling one cut at a time would visit.
    pub(super) work: u64,
    two_level_rules: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        core: &Core,
        options: &'a Options,
        budget: &mut Budget<'_>,
    ) -> Result<Plan<'a>, Error> {
        options.check(core.groups())?;
        let cuts = Cuts::new(&options.shape, core.groups())?;
        let default = if cuts.is_tree() { System::McMillan } else { System::DecisionList };
        let system = options.system.unwrap_or(default);
        let sharing = Sharing::new(cuts, core.leaves().map(|leaf| (leaf.colour, leaf.lits)));
        let mut plan = Plan {
            system,
            cuts,
            cnf_part: (system == System::GurfinkelVizel)
                .then(|| CnfPart::new(core, cuts, &sharing)),
            sharing,
            summaries: Vec::with_capacity(core.clause_count()),
            shared_lits: Rows::new(),
            work: 0,
            two_level_rules: options.effort > 0,
        };
        (0..core.clause_count()).try_for_each(|clause| plan.summarize(core, clause, budget))?;
        Ok(plan)
    }

    fn summarize(&mut self, core: &Core, clause: usize, budget: &Budget<'_>) -> Result<(), Stop> {
        let straddled = self.note_literals(core.lits(clause));
        let handed_to = self.cnf_part.as_ref().and_then(|part| part.position(clause));
        let given_at = handed_to.or(core.leaf(clause).map(|leaf| self.cuts.position(leaf.colour)));
        let antecedents = core.antecedents(clause).iter().map(|&other| other as usize);
        let spans = antecedents.clone().map(|other| self.summaries[other].span);
        let derived = given_at.map(Span::at).or_else(|| spans.reduce(Span::join));
        let derived = derived.expect("a replayed lemma has antecedents");
        let span = match self.system {
            // Elsewhere the lemma goes into a decision list, and counts as given.
            System::DecisionList => straddled.clamped_to(derived),
            _ => derived,
        };
        self.summaries.push(Summary { derived, span, first_local: straddled.low });
        let splits = self.splits(clause).len() as u64;
        if splits > 0 {
            let size: usize = antecedents.map(|other| 1 + self.shared_lits[other].len()).sum();
            self.work = self.work.saturating_add(splits * size as u64);
        }
        budget.check_memory(core.bytes() + self.bytes())
    }

    /// Records the shared literals of a clause. Returns the cuts at which it has variables local to
    /// each side.
    fn note_literals(&mut self, lits: &[Lit]) -> Span {
        let (mut low, mut high) = (u32::MAX, 0);
        let literals = lits.iter().map(|lit| {
            let place = self.sharing.place(lit.var());
            (low, high) = (low.min(place.span.high), high.max(place.span.low));
            Literal { place, negative: lit.is_negative() }
        });
        self.shared_lits.push(literals.filter(|literal| literal.place.is_shared()));
        Span { low, high: high.max(low) }
    }

    /// A range that holds the cuts which split a clause's derivation. In a tree it may hold others.
    pub(super) fn splits(&self, clause: usize) -> std::ops::Range<u32> {
        let Span { low, high } = self.summaries[clause].derived;
        low..self.cuts.end_of_splits(low, high)
    }

    #[inline]
    pub(super) fn literal(&self, lit: Lit) -> Literal {
        Literal { place: self.sharing.place(lit.var()), negative: lit.is_negative() }
    }

    /// The side that a variable belongs to. This is all that the labelled systems differ in.
    #[inline]
    pub(super) fn owner(&self, place: Place, cut: u32) -> Side {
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

    /// Whether a variable is shared at a cut, and the system gives it to this side.
    #[inline]
    pub(super) fn lends(&self, place: Place, cut: u32, side: Side) -> bool {
        self.sharing.side(place, cut) == Side::Both && self.owner(place, cut) == side
    }

    /// A graph whose input `i` is shared variable `i`.
    pub(super) fn new_graph(&self) -> Aig {
        let mut aig = Aig::new();
        aig.set_two_level_rules(self.two_level_rules);
        self.sharing.shared().iter().for_each(|_| _ = aig.input());
        aig
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.summaries.as_slice()) + self.shared_lits.bytes() + self.sharing.bytes()
    }
}
