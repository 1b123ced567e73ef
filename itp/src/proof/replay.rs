//! Replay: the forward pass that turns a core into exact resolution chains.
//!
//! Each lemma is denied and propagated to a conflict, either along trim's antecedents or afresh in
//! colour order. The resolvent of that conflict may be a subset of the lemma, and then takes its
//! place, which shortens later chains too. Lemmas that no longer matter are dropped at the end.

use drupe_solver::{Budget, Lit, VarMap};

use super::forward::Forward;
use super::log::{ClauseRef, Flag, Log};
use super::rat::RatSteps;
use super::recycle::widened_lemmas;
use super::trail::{Derivation, Verdict};
use super::{Candidate, ColourOrder, Core, Leaf, Order, Origin, Resolution};
use crate::numbering::Numbering;
use crate::{Colour, Error, StepFault, Tuning};

/// Replays a core as a resolution proof. The query's selectors count as true, and vanish from it.
///
/// # Errors
/// The core has RAT steps, or the budget ended.
pub fn replay(core: Core, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<Resolution, Error> {
    replay_in(core, tuning.colour_order.then_some(&ColourOrder), tuning, budget)
}

/// [`replay`] that propagates each lemma afresh in an order of your own.
///
/// # Errors
/// As for `replay`.
pub fn replay_with(
    core: Core,
    order: &impl Order,
    tuning: &Tuning,
    budget: &mut Budget<'_>,
) -> Result<Resolution, Error> {
    replay_in(core, Some(order), tuning, budget)
}

/// Without an order, each chain follows trim's antecedents.
fn replay_in(
    core: Core,
    order: Option<&impl Order>,
    tuning: &Tuning,
    budget: &mut Budget<'_>,
) -> Result<Resolution, Error> {
    if core.has_rat() {
        return Err(Error::Rat);
    }
    // Recycling needs the final chains. Trim's own are those, unless an order or pieces are to change
    // them. The conclusion of a query is no exact chain.
    let is_given = |leaf: Leaf<'_>| matches!(leaf.origin, Origin::Input(_) | Origin::Definition);
    let has_query = !core.selectors.is_empty() || !core.leaves().all(is_given);
    let keeps_chains = order.is_none() && !tuning.reorder_chains && !has_query;
    let (proof, variables) = if tuning.recycle_pivots {
        let (chains, variables) = match keeps_chains {
            true => numbered(core),
            false => replay_once(core, &[], order, tuning, budget)?,
        };
        let widened = widened_lemmas(&chains, &variables, order.is_none(), budget)?;
        replay_once(chains, &widened, order, tuning, budget)?
    } else {
        replay_once(core, &[], order, tuning, budget)?
    };
    Ok(Resolution::new(proof, variables))
}

fn numbered(core: Core) -> (Core, Numbering) {
    let mut variables = Numbering::default();
    let lits = (0..core.clause_count()).flat_map(|clause| core.lits(clause));
    lits.for_each(|lit| _ = variables.number(lit.var()));
    (core, variables)
}

/// Where `widened` has literals for a lemma, the chain may end in any of those.
fn replay_once(
    core: Core,
    widened: &[Option<Vec<Lit>>],
    order: Option<&impl Order>,
    tuning: &Tuning,
    budget: &mut Budget<'_>,
) -> Result<(Core, Numbering), Error> {
    let (mut log, empty) = Replayer::new(order, tuning).run(&core, widened, budget)?;
    let ancestry = core.ancestry();
    drop(core);
    let (proof, _) = Core::from_log(&mut log, &[empty], RatSteps::default(), 0, budget)?;
    Ok((proof.inherit(&ancestry), log.variables))
}

struct Replayer<'a, O> {
    order: Option<&'a O>,
    tuning: &'a Tuning,
    log: Log,
    forward: Forward,
    /// By lemma, the highest colour that it derives from.
    ranks: Vec<u32>,
    /// For each clause of the core so far, the clause that stands for it.
    images: Vec<ClauseRef>,
    derivation: Derivation,
    empty: Option<ClauseRef>,
}

/// The highest colour that a clause derives from.
fn rank(log: &Log, ranks: &[u32], clause: ClauseRef) -> u32 {
    let number = log.number(clause);
    if log.has(clause, Flag::Lemma) { ranks[number] } else { log.colours[number].0 }
}

impl<'a, O: Order> Replayer<'a, O> {
    fn new(order: Option<&'a O>, tuning: &'a Tuning) -> Self {
        Replayer {
            order,
            tuning,
            log: Log::default(),
            forward: Forward::default(),
            ranks: Vec::new(),
            images: Vec::new(),
            derivation: Derivation::default(),
            empty: None,
        }
    }

    /// The log of the new proof, and its empty clause.
    fn run(
        mut self,
        core: &Core,
        widened: &[Option<Vec<Lit>>],
        budget: &mut Budget<'_>,
    ) -> Result<(Log, ClauseRef), Error> {
        let (mut lits, mut unselected, mut selectors) = (Vec::new(), Vec::new(), VarMap::new());
        for selector in core.selectors.iter().rev() {
            selectors.insert(selector.var(), u32::from(selector.is_negative()));
        }
        let value = |lit: &Lit| {
            selectors.get(lit.var()).map(|negative| (negative == 1) == lit.is_negative())
        };
        for clause in 0..core.clause_count() {
            let antecedents = core.antecedents(clause);
            budget.spend(1 + antecedents.len() as u64 + self.forward.take_ticks())?;
            budget.check_memory(core.bytes() + self.log.bytes() + self.forward.bytes())?;
            let given = widened.get(clause).and_then(Option::as_deref).unwrap_or(core.lits(clause));
            unselected.clear();
            unselected.extend(given.iter().filter(|lit| value(lit).is_none()));
            let selected =
                unselected.len() < given.len() && given.iter().any(|lit| value(lit) == Some(true));
            let satisfied = self.log.import(&unselected, &mut lits) || selected;
            // Watches are made only if a clause is attached.
            self.forward.trail.cover(&self.log);
            let first_new = self.log.end();
            let image = match core.leaf(clause) {
                Some(leaf) => self.log.add_leaf(&lits, leaf.colour)?,
                None if satisfied => ClauseRef::NONE,
                None => self.replay_lemma(&lits, antecedents)?,
            };
            self.images.push(if satisfied { ClauseRef::NONE } else { image });
            if !satisfied && image >= first_new {
                self.activate(image)?;
            }
            if let Some(empty) = self.empty {
                return Ok((self.log, empty));
            }
        }
        Err(Error::NoEmptyClause { steps: core.clause_count() as u64 })
    }

    /// A clause that subsumes the lemma.
    fn replay_lemma(&mut self, lits: &[Lit], antecedents: &[u32]) -> Result<ClauseRef, Error> {
        let root = self.forward.trail.len();
        let clause = if let Some(unit) = self.forward.trail.deny(lits.iter().copied()) {
            self.forward.trail.reason(unit)
        } else {
            let conflict =
                if self.order.is_some() { self.propagate() } else { self.follow(antecedents) };
            let step = self.images.len() as u64;
            let conflict = conflict.ok_or(Error::BadStep { step, cause: StepFault::NotImplied })?;
            if self.tuning.reorder_chains {
                self.resolve_in_pieces(conflict)?
            } else {
                self.resolve(conflict, u32::MAX)?
            }
        };
        self.forward.backtrack(root);
        Ok(clause)
    }

    /// Propagates along trim's antecedents, to a conflict.
    fn follow(&mut self, antecedents: &[u32]) -> Option<ClauseRef> {
        let trail = &mut self.forward.trail;
        let clauses = antecedents.iter().map(|&clause| self.images[clause as usize]);
        clauses.filter(|&clause| clause != ClauseRef::NONE).find(|&clause| {
            match trail.judge(self.log.lits(clause)) {
                Verdict::Conflict => true,
                Verdict::Unit(lit) => trail.imply(lit, clause),
                Verdict::Open => false,
            }
        })
    }

    /// Propagates all clauses so far in order, to a conflict.
    fn propagate(&mut self) -> Option<ClauseRef> {
        loop {
            let (lit, clause) = self.next_implication()?;
            if self.forward.trail.imply(lit, clause) {
                return Some(clause);
            }
        }
    }

    fn next_implication(&mut self) -> Option<(Lit, ClauseRef)> {
        let order = self.order?;
        self.forward.next(&mut self.log, |log, clause| {
            let colour = Some(Colour(rank(log, &self.ranks, clause)));
            order.rank(Candidate { in_core: true, colour, ..Candidate::of(log, clause) })
        })
    }

    fn rank(&self, clause: ClauseRef) -> u32 {
        rank(&self.log, &self.ranks, clause)
    }

    /// Resolves `start` with the reasons up to a rank, and logs the result if it is new.
    fn resolve(&mut self, start: ClauseRef, highest: u32) -> Result<ClauseRef, Error> {
        let expand =
            |reason| highest == u32::MAX || rank(&self.log, &self.ranks, reason) <= highest;
        self.forward.trail.analyze(&self.log, start, expand, &mut self.derivation);
        let Derivation { antecedents, resolvent } = &self.derivation;
        if antecedents.len() == 1 {
            return Ok(start);
        }
        let rank = antecedents.iter().map(|&clause| self.rank(clause)).max();
        let lemma = self.log.add_lemma(resolvent)?;
        self.log.justify(lemma, antecedents.iter().copied());
        self.ranks.push(rank.unwrap_or_default());
        Ok(lemma)
    }

    /// Chain reordering: derives the conflict's resolvent through lemmas of rising colour, so
    /// that the steps within the early colours end up in lemmas of their own.
    fn resolve_in_pieces(&mut self, conflict: ClauseRef) -> Result<ClauseRef, Error> {
        for pivot in self.pivots_used_by_later_colours(conflict) {
            let reason = self.forward.trail.reason(pivot);
            let expanded = self.resolve(reason, self.rank(reason))?;
            self.forward.trail.set_reason(pivot, expanded);
        }
        let (mut clause, mut highest) = (conflict, Some(self.rank(conflict)));
        while let Some(rank) = highest {
            clause = self.resolve(clause, rank)?;
            let reasons = self.log.lits(clause).iter().map(|&lit| self.forward.trail.reason(lit));
            highest =
                reasons.filter(|&open| open != ClauseRef::NONE).map(|open| self.rank(open)).min();
        }
        Ok(clause)
    }

    /// The pivots behind a conflict whose reason has a lower rank than some clause that uses them.
    fn pivots_used_by_later_colours(&mut self, conflict: ClauseRef) -> Vec<Lit> {
        self.forward.trail.analyze(&self.log, conflict, |_| true, &mut self.derivation);
        let trail = &self.forward.trail;
        let mut used = Vec::new();
        for &clause in &self.derivation.antecedents {
            let is_earlier = |&lit: &Lit| {
                trail.reason(lit) != ClauseRef::NONE
                    && self.rank(trail.reason(lit)) < self.rank(clause)
            };
            used.extend(self.log.lits(clause).iter().map(|&lit| !lit).filter(is_earlier));
        }
        used.sort_unstable();
        trail.pivots().filter(|pivot| used.binary_search(pivot).is_ok()).collect()
    }

    /// Lets later lemmas use a clause, and gives each root literal that follows a unit of its own.
    fn activate(&mut self, clause: ClauseRef) -> Result<(), Error> {
        match *self.log.lits(clause) {
            [] => self.empty = Some(clause),
            [unit] if self.order.is_none() => self.fix(unit, clause)?,
            _ if self.order.is_none() => {}
            _ => {
                self.forward.attach(&mut self.log, clause);
                while self.empty.is_none()
                    && let Some((lit, reason)) = self.next_implication()
                {
                    self.fix(lit, reason)?;
                }
            }
        }
        Ok(())
    }

    /// Fixes the one literal of a clause that may not be false at the root.
    fn fix(&mut self, lit: Lit, clause: ClauseRef) -> Result<(), Error> {
        let unit_or_empty = self.resolve(clause, u32::MAX)?;
        if self.forward.trail.imply(lit, unit_or_empty) {
            self.empty = Some(unit_or_empty);
        }
        Ok(())
    }
}
