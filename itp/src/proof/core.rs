//! The core: what is left of a proof after trimming, as a value of its own.

use drupe_solver::{Budget, Lit, Rows, Stop};

use super::log::{ClauseRef, Flag, Log};
use super::rat::{RatStep, RatSteps};
use crate::Colour;

/// Where a leaf of a proof comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The clause that was added after this many others.
    Input(usize),
    /// A failed assumption, as a unit clause.
    Assumption,
    /// A failed assumption that belongs to every group alike. Its leaf's colour means nothing.
    Selector,
    /// The failed constraint.
    Constraint,
    /// Part of the definition of a variable that is local to the leaf's group. Only a mirror that
    /// [allows definitions](crate::Mirror::allow_definitions) has such leaves.
    Definition,
}

/// A clause that a proof takes as given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leaf<'a> {
    /// Its literals, without repeats and in any order.
    pub lits: &'a [Lit],
    /// Its group.
    pub colour: Colour,
    /// Where it comes from.
    pub origin: Origin,
}

/// What a clause of a core is, in a third of the room of a [`Colour`] with an [`Origin`].
#[derive(Clone, Copy, Debug)]
struct Source {
    colour: Colour,
    /// The number of an input, which is below 2^31, or one of the constants.
    code: u32,
}

impl Source {
    const LEMMA: u32 = u32::MAX;
    const ASSUMPTION: u32 = u32::MAX - 1;
    const SELECTOR: u32 = u32::MAX - 2;
    const CONSTRAINT: u32 = u32::MAX - 3;
    const DEFINITION: u32 = u32::MAX - 4;

    fn leaf(colour: Colour, origin: Origin) -> Source {
        let code = match origin {
            Origin::Input(index) => index as u32,
            Origin::Assumption => Source::ASSUMPTION,
            Origin::Selector => Source::SELECTOR,
            Origin::Constraint => Source::CONSTRAINT,
            Origin::Definition => Source::DEFINITION,
        };
        Source { colour, code }
    }

    fn origin(self) -> Option<Origin> {
        match self.code {
            Source::LEMMA => None,
            Source::ASSUMPTION => Some(Origin::Assumption),
            Source::SELECTOR => Some(Origin::Selector),
            Source::CONSTRAINT => Some(Origin::Constraint),
            Source::DEFINITION => Some(Origin::Definition),
            index => Some(Origin::Input(index as usize)),
        }
    }
}

/// The clauses that a refutation needs, with each lemma's antecedents.
///
/// Clauses are numbered from 0, each after its antecedents, and the last is empty.
#[derive(Clone, Debug, Default)]
pub struct Core {
    clauses: Rows<Lit>,
    antecedents: Rows<u32>,
    sources: Vec<Source>,
    groups: u32,
    /// How many clauses the formula has, used or not.
    pub(super) inputs: usize,
    /// In the order of their lemmas.
    pub(super) rat_steps: Vec<RatStep<u32>>,
    /// All selectors of the query, failed or not.
    pub(super) selectors: Vec<Lit>,
}

impl Core {
    /// The cone of the goals, and their numbers in it.
    pub(super) fn from_log(
        log: &mut Log,
        goals: &[ClauseRef],
        rat_steps: RatSteps,
        groups: u32,
        budget: &Budget<'_>,
    ) -> Result<(Core, Vec<u32>), Stop> {
        let cone = log.cone(goals);
        let inputs = log.colours.len() - log.definitions.len();
        let mut core = Core { groups, inputs, ..Core::default() };
        let held = log.bytes() + cone.bytes();
        let numbers = |clauses| <[_]>::iter(clauses).map(|&clause| cone.place(clause) as u32);
        for &clause in &cone.clauses {
            budget.check_memory(held + core.bytes())?;
            if log.has(clause, Flag::Lemma) {
                let lits = log.lits(clause).iter().map(|&lit| log.variables.export(lit));
                core.push_lemma(lits, numbers(log.antecedents(clause)));
            } else {
                core.push_logged_leaf(log, clause);
            }
        }
        for RatStep { lemma, pivot, shared, sections } in rat_steps.steps {
            let Some(lemma) = cone.find(lemma) else { continue };
            let kept = |(candidate, range)| Some((cone.find(candidate)?, range));
            let sections = sections.into_iter().filter_map(kept).collect();
            let pivot = log.variables.export(pivot);
            core.rat_steps.push(RatStep { lemma, pivot, shared, sections });
        }
        core.rat_steps.sort_unstable_by_key(|step| step.lemma);
        Ok((core, numbers(goals).collect()))
    }

    /// The start of another core for the same formula and query.
    pub(super) fn without_clauses(&self) -> Core {
        let selectors = self.selectors.clone();
        Core { groups: self.groups, inputs: self.inputs, selectors, ..Core::default() }
    }

    pub(super) fn push_logged_leaf(&mut self, log: &Log, clause: ClauseRef) {
        let lits = log.lits(clause).iter().map(|&lit| log.variables.export(lit));
        let number = log.number(clause);
        let origin = match log.definitions.binary_search(&number) {
            Ok(_) => Origin::Definition,
            Err(definitions_before) => Origin::Input(number - definitions_before),
        };
        self.push_leaf(lits, log.colours[number], origin);
    }

    pub(super) fn push_leaf(
        &mut self,
        lits: impl IntoIterator<Item = Lit>,
        colour: Colour,
        origin: Origin,
    ) -> u32 {
        self.sources.push(Source::leaf(colour, origin));
        self.groups = self.groups.max(colour.0);
        self.antecedents.push([]);
        self.clauses.push(lits) as u32
    }

    pub(super) fn push_lemma(
        &mut self,
        lits: impl IntoIterator<Item = Lit>,
        antecedents: impl IntoIterator<Item = u32>,
    ) {
        self.sources.push(Source { colour: Colour(0), code: Source::LEMMA });
        self.antecedents.push(antecedents);
        self.clauses.push(lits);
    }

    /// Takes a core whose inputs were the leaves of `parent`, and makes it one of the parent's formula.
    pub(super) fn inherit(mut self, parent: &Ancestry) -> Core {
        for source in &mut self.sources {
            if let Some(Origin::Input(leaf)) = source.origin() {
                *source = parent.leaves.get(leaf).copied().unwrap_or(*source);
            }
        }
        Core {
            groups: self.groups.max(parent.groups),
            inputs: parent.inputs,
            selectors: parent.selectors.clone(),
            ..self
        }
    }

    pub(super) fn ancestry(&self) -> Ancestry {
        let leaves =
            self.sources.iter().copied().filter(|source| source.origin().is_some()).collect();
        Ancestry {
            leaves,
            groups: self.groups,
            inputs: self.inputs,
            selectors: self.selectors.clone(),
        }
    }

    /// Whether this refutes the formula itself: each leaf is the clause that it claims to be.
    pub(crate) fn is_of<'f>(&self, formula: impl Iterator<Item = &'f [Lit]>) -> bool {
        let sorted = |lits: &[Lit]| {
            let mut lits = lits.to_vec();
            lits.sort_unstable();
            lits.dedup();
            lits
        };
        // Leaves are in the order of the formula.
        let mut clauses = formula.enumerate();
        let mut is_given = |leaf: Leaf<'_>| {
            let given = clauses.find(|&(index, _)| leaf.origin == Origin::Input(index));
            given.is_some_and(|(_, lits)| lits == leaf.lits || sorted(lits) == sorted(leaf.lits))
        };
        // The mirror has checked that definitions say nothing of the formula's variables.
        let mut given = self.leaves().filter(|leaf| leaf.origin != Origin::Definition);
        self.clause_count() > 0 && given.all(&mut is_given)
    }

    /// The number of clauses: leaves and lemmas.
    pub fn clause_count(&self) -> usize {
        self.sources.len()
    }

    /// The literals of a clause.
    ///
    /// # Panics
    /// If there is no clause of this number. The same holds for the next two methods.
    pub fn lits(&self, clause: usize) -> &[Lit] {
        &self.clauses[clause]
    }

    /// The antecedents of a clause. With its literals false, each in turn is unit until one conflicts.
    ///
    /// For a RAT step they are the clauses that its resolvents need, in no such order.
    pub fn antecedents(&self, clause: usize) -> &[u32] {
        &self.antecedents[clause]
    }

    /// The clause as a leaf, unless it is a lemma.
    pub fn leaf(&self, clause: usize) -> Option<Leaf<'_>> {
        let source = self.sources[clause];
        source.origin().map(|origin| Leaf {
            lits: self.lits(clause),
            colour: source.colour,
            origin,
        })
    }

    /// The given clauses that the refutation needs: an unsatisfiable core of the formula.
    pub fn leaves(&self) -> impl Iterator<Item = Leaf<'_>> {
        (0..self.clause_count()).filter_map(|clause| self.leaf(clause))
    }

    /// The number of resolution steps: each lemma takes one less than it has antecedents.
    pub fn steps(&self) -> usize {
        self.antecedents.total() - self.antecedents.iter().filter(|row| !row.is_empty()).count()
    }

    /// The number of groups in the formula, whether or not the core uses them.
    pub fn groups(&self) -> u32 {
        self.groups
    }

    /// Whether some lemma is only RAT. Such a core must be minimized before it can be replayed.
    pub fn has_rat(&self) -> bool {
        !self.rat_steps.is_empty()
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.clauses.bytes() + self.antecedents.bytes() + size_of_val(self.sources.as_slice())
    }
}

/// What a core's descendants must know of the formula.
pub(super) struct Ancestry {
    leaves: Vec<Source>,
    groups: u32,
    inputs: usize,
    selectors: Vec<Lit>,
}
