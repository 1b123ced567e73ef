//! A core as an LRAT proof: trim's antecedents are its hints.
//!
//! The hints are propagated once more on the way out. Those that imply nothing new are dropped, and
//! so are those after the conflict, which makes the proof fit for the strictest checker.

use drupe_solver::Lit;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::log::ClauseRef;
use super::rat::RatStep;
use super::trail::{Trail, Verdict};
use super::{Core, Origin};
use crate::numbering::Numbering;

/// One step of an LRAT proof without RAT steps. The formula's clauses have the ids 1, 2 and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LratStep<'a> {
    /// Adds a clause.
    Add {
        /// The clause's id, above all earlier ones.
        id: u64,
        /// Its literals.
        lits: &'a [Lit],
        /// With the literals false, each of these clauses is unit, and the last one conflicts.
        hints: &'a [u64],
    },
    /// Deletes the clauses with these ids.
    Delete(&'a [u64]),
}

/// One line of any LRAT proof. The formula's clauses have the ids 1, 2 and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LratLine<'a> {
    /// Adds a clause.
    Add {
        /// The clause's id, above all earlier ones.
        id: u64,
        /// Its literals. In a RAT step the first is the pivot.
        lits: &'a [Lit],
        /// The clauses that propagate. A negative id opens the hints for one RAT candidate.
        hints: &'a [i64],
    },
    /// Deletes the clauses with these ids.
    Delete(&'a [u64]),
}

impl Core {
    /// Hands out the core as an LRAT proof, and deletes each clause after its last use.
    ///
    /// The last line adds the empty clause or, under assumptions, the clause that negates the failed
    /// ones. A failed constraint or a [definition](Origin::Definition) counts as a further clause of
    /// the formula.
    ///
    /// # Errors
    /// The first error of `emit`.
    pub fn lrat_lines<E>(&self, emit: impl FnMut(LratLine<'_>) -> Result<(), E>) -> Result<(), E> {
        let is_assumed = |origin| matches!(origin, Origin::Assumption | Origin::Selector);
        Writer::new(self, is_assumed).run(emit)
    }

    /// [`Core::lrat_lines`] for a core that [has no RAT steps](Core::has_rat). Of any other, the
    /// result is no valid proof.
    ///
    /// It always ends in the empty clause. Failed assumptions and a failed constraint count as
    /// further clauses of the formula, in the order of the leaves.
    ///
    /// # Errors
    /// The first error of `emit`.
    pub fn lrat<E>(&self, mut emit: impl FnMut(LratStep<'_>) -> Result<(), E>) -> Result<(), E> {
        let mut unsigned = Vec::new();
        Writer::new(self, |_| false).run(|line| match line {
            LratLine::Add { id, lits, hints } => {
                unsigned.clear();
                unsigned.extend(hints.iter().filter_map(|&hint| u64::try_from(hint).ok()));
                emit(LratStep::Add { id, lits, hints: &unsigned })
            }
            LratLine::Delete(ids) => emit(LratStep::Delete(ids)),
        })
    }
}

/// The id of an assumption, which is no clause of the proof.
const NO_ID: u64 = 0;

struct Writer<'c> {
    core: &'c Core,
    ids: Vec<u64>,
    next_id: u64,
    /// The negated assumptions. Each lemma that rests on any gets them all.
    failed: Vec<Lit>,
    rests_on_assumptions: Vec<bool>,
    /// By clause, the last lemma that has it as an antecedent.
    last_use: Vec<usize>,
    /// The clauses that hold the negation of each pivot. Some may be deleted.
    candidates: HashMap<Lit, Vec<usize>, FxBuildHasher>,
    variables: Numbering,
    trail: Trail,
    dense: Vec<Lit>,
    lits: Vec<Lit>,
    hints: Vec<i64>,
}

impl<'c> Writer<'c> {
    fn new(core: &'c Core, is_assumed: impl Fn(Origin) -> bool) -> Writer<'c> {
        let count = core.clause_count();
        let mut writer = Writer {
            core,
            ids: vec![NO_ID; count],
            next_id: core.inputs as u64 + 1,
            failed: Vec::new(),
            rests_on_assumptions: vec![false; count],
            last_use: vec![usize::MAX; count],
            candidates: core.rat_steps.iter().map(|step| (!step.pivot, Vec::new())).collect(),
            variables: Numbering::default(),
            trail: Trail::default(),
            dense: Vec::new(),
            lits: Vec::new(),
            hints: Vec::new(),
        };
        for clause in 0..count {
            match core.leaf(clause).map(|leaf| leaf.origin) {
                Some(Origin::Input(index)) => writer.ids[clause] = index as u64 + 1,
                Some(origin) if is_assumed(origin) => {
                    writer.failed.extend(core.lits(clause).iter().map(|&lit| !lit));
                    writer.rests_on_assumptions[clause] = true;
                }
                Some(_) => writer.ids[clause] = writer.new_id(),
                None => {}
            }
            for used in core.antecedents(clause).iter().map(|&used| used as usize) {
                writer.last_use[used] = clause;
                writer.rests_on_assumptions[clause] |= writer.rests_on_assumptions[used];
            }
            core.lits(clause).iter().for_each(|lit| _ = writer.variables.number(lit.var()));
        }
        writer.trail.cover_variables(writer.variables.len());
        writer
    }

    fn new_id(&mut self) -> u64 {
        self.next_id += 1;
        self.next_id - 1
    }

    fn run<E>(mut self, mut emit: impl FnMut(LratLine<'_>) -> Result<(), E>) -> Result<(), E> {
        let core = self.core;
        let is_leaf = |&clause: &usize| core.leaf(clause).is_some();
        (0..core.clause_count()).filter(is_leaf).for_each(|leaf| self.list_candidate(leaf));
        // Nothing is known of the other clauses, so none of them may be a RAT candidate.
        let mut spent = if core.has_rat() { self.unused_inputs() } else { Vec::new() };
        let mut rat_steps = core.rat_steps.iter().peekable();
        for lemma in (0..core.clause_count()).filter(|clause| !is_leaf(clause)) {
            if !spent.is_empty() {
                emit(LratLine::Delete(&spent))?;
            }
            self.derive(lemma, rat_steps.next_if(|step| step.lemma as usize == lemma));
            self.ids[lemma] = self.new_id();
            emit(LratLine::Add { id: self.ids[lemma], lits: &self.lits, hints: &self.hints })?;
            self.list_candidate(lemma);
            spent.clear();
            for used in core.antecedents(lemma).iter().map(|&used| used as usize) {
                if self.last_use[used] == lemma && self.ids[used] != NO_ID {
                    spent.push(std::mem::replace(&mut self.ids[used], NO_ID));
                }
            }
        }
        match self.ids[..] {
            // The formula has the empty clause, but a proof must still add it.
            [id] if is_leaf(&0) => {
                emit(LratLine::Add { id: self.new_id(), lits: &[], hints: &[id as i64] })
            }
            _ => Ok(()),
        }
    }

    fn unused_inputs(&self) -> Vec<u64> {
        let used: bit_set::BitSet = self.ids.iter().map(|&id| id as usize).collect();
        (1..=self.core.inputs).filter(|&id| !used.contains(id)).map(|id| id as u64).collect()
    }

    fn list_candidate(&mut self, clause: usize) {
        for lit in self.core.lits(clause).iter().filter(|_| self.core.has_rat()) {
            self.candidates.get_mut(lit).into_iter().for_each(|list| list.push(clause));
        }
    }

    /// Makes the literals and hints of a lemma's line.
    fn derive(&mut self, lemma: usize, rat_step: Option<&RatStep<u32>>) {
        let antecedents = self.core.antecedents(lemma);
        self.hints.clear();
        self.core.lits(lemma).clone_into(&mut self.lits);
        if self.rests_on_assumptions[lemma] {
            self.lits.extend(&self.failed);
            self.lits.sort_unstable();
            self.lits.dedup();
        }
        self.trail.backtrack(0);
        let denied = self.lits.iter().map(|&lit| self.variables.import(lit));
        if self.trail.deny(denied).is_some() {
            // A tautology needs no hints.
            return;
        }
        match rat_step {
            None => _ = self.follow(antecedents),
            Some(step) if self.follow(&antecedents[..step.shared]) => {}
            Some(step) => self.derive_resolvents(step, antecedents),
        }
    }

    /// Adds the hints of each live candidate of a RAT step, whose shared hints are propagated.
    fn derive_resolvents(&mut self, step: &RatStep<u32>, antecedents: &[u32]) {
        let place = self.lits.iter().position(|&lit| lit == step.pivot);
        self.lits.swap(0, place.expect("a RAT lemma holds its pivot"));
        let list = self.candidates.entry(!step.pivot).or_default();
        list.retain(|&clause| self.ids[clause] != NO_ID);
        let level = self.trail.len();
        // Leaves were listed first and in order, so the ids rise.
        for candidate in list.clone() {
            self.hints.push(-(self.ids[candidate] as i64));
            let rest = self.core.lits(candidate).iter().filter(|&&lit| lit != !step.pivot);
            let section = step.sections.binary_search_by_key(&candidate, |part| part.0 as usize);
            if self.trail.deny(rest.map(|&lit| self.variables.import(lit))).is_none()
                && let Ok(section) = section
            {
                self.follow(&antecedents[step.sections[section].1.clone()]);
            }
            self.trail.backtrack(level);
        }
    }

    /// Propagates clauses, and takes those that matter as hints. Returns whether one conflicts.
    fn follow(&mut self, clauses: &[u32]) -> bool {
        for clause in clauses.iter().map(|&clause| clause as usize) {
            self.dense.clear();
            self.dense.extend(self.core.lits(clause).iter().map(|&lit| self.variables.import(lit)));
            let conflicts = match self.trail.judge(&self.dense) {
                Verdict::Conflict => true,
                Verdict::Unit(lit) if !self.trail.is_true(lit) => {
                    self.trail.imply(lit, ClauseRef::NONE)
                }
                Verdict::Unit(_) | Verdict::Open => continue,
            };
            self.hints.push(self.ids[clause] as i64);
            if conflicts {
                return true;
            }
        }
        false
    }
}
