//! A refutation from the clauses around a query's assumptions.
//!
//! A solver that has answered many queries refutes the next one through what it has learned. Those
//! lemmas rest on far-off clauses, and so does the interpolant, where a few clauses next to the
//! assumptions would have done. The minimizer cannot mend that, as it sees only the core. So this
//! gathers the given clauses ring by ring, and hands each neighbourhood to a fresh solver.

use drupe_solver::{Budget, Lit, Preset, Var};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::log::{ClauseRef, Flag, Log, Occurrences};
use super::{Core, Engine, Origin, minimize};
use crate::{Colour, Error, Tuning};

/// A core of this many leaves is not worth an attempt.
const TINY_CORE: usize = 8;
/// The search looks at this many occurrences for each leaf of the core, and never at more than the most.
const VISITS_PER_LEAF: usize = 32;
const MOST_VISITS: usize = 4000;
/// An attempt that takes longer has no short proof to find.
const TICKS_PER_CLAUSE: u64 = 200;

type Set<T> = HashSet<T, FxBuildHasher>;

/// A core with fewer leaves from around the assumptions and the constraint of `core`, or else `core`.
pub(super) fn prefer_nearby(
    core: Core,
    log: &Log,
    occurrences: &mut Occurrences,
    tuning: &Tuning,
    budget: &mut Budget<'_>,
) -> Result<Core, Error> {
    let is_asked = |origin| matches!(origin, Origin::Assumption | Origin::Constraint);
    let asked: Vec<_> = core.leaves().filter(|leaf| is_asked(leaf.origin)).collect();
    let leaves = core.leaves().count();
    if asked.is_empty() || leaves <= TINY_CORE {
        return Ok(core);
    }
    let dense = |&lit: &Lit| log.variables.find(lit);
    let frontier: Vec<Var> =
        asked.iter().flat_map(|leaf| leaf.lits).filter_map(dense).map(Lit::var).collect();
    let mut around = Neighbourhood {
        log,
        occurrences,
        selectors: core.selectors.iter().filter_map(dense).collect(),
        reached: frontier.iter().copied().collect(),
        frontier,
        clauses: Vec::new(),
        visits_left: (VISITS_PER_LEAF * leaves).min(MOST_VISITS),
    };
    let mut prover = Engine::new(&drupe_solver::Options::preset(Preset::Plain), tuning);
    while around.grow().is_some() {
        let mut candidate = core.without_clauses();
        around.push_leaves(&mut candidate);
        for leaf in &asked {
            candidate.push_leaf(leaf.lits.iter().copied(), leaf.colour, leaf.origin);
        }
        let ticks = TICKS_PER_CLAUSE * candidate.clause_count() as u64;
        match budget.share(ticks, |share| minimize(&candidate, &mut prover, tuning, share)) {
            Ok(nearby) if nearby.leaves().count() < leaves => return Ok(nearby),
            Ok(_) | Err(Error::Stopped(_)) => break,
            Err(Error::SatisfiableCore) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(core)
}

/// All literals and variables here are the log's.
struct Neighbourhood<'a> {
    log: &'a Log,
    occurrences: &'a mut Occurrences,
    /// They are true in every group, so they connect no clauses.
    selectors: Set<Lit>,
    reached: Set<Var>,
    /// The variables that the last ring added.
    frontier: Vec<Var>,
    /// Oldest first.
    clauses: Vec<ClauseRef>,
    visits_left: usize,
}

impl Neighbourhood<'_> {
    /// Takes the frontier's clauses, and then all that need no further variable. Returns `None` once
    /// there are no more, or too many.
    fn grow(&mut self) -> Option<()> {
        let ring = self.frontier_clauses().filter(|ring| !ring.is_empty())?;
        self.frontier.clear();
        for &lit in ring.iter().flat_map(|&clause| self.log.lits(clause)) {
            if !self.selectors.contains(&!lit) && self.reached.insert(lit.var()) {
                self.frontier.push(lit.var());
            }
        }
        let mut within = self.frontier_clauses()?;
        let is_met =
            |&lit: &Lit| self.reached.contains(&lit.var()) || self.selectors.contains(&!lit);
        within.retain(|&clause| self.log.lits(clause).iter().all(is_met));
        self.clauses.extend(ring.into_iter().chain(within));
        self.clauses.sort_unstable();
        self.clauses.dedup();
        Some(())
    }

    /// The given clauses of the frontier's variables, unless a selector satisfies them.
    fn frontier_clauses(&mut self) -> Option<Vec<ClauseRef>> {
        let (log, mut found) = (self.log, Vec::new());
        for lit in self.frontier.iter().flat_map(|var| [var.positive(), var.negative()]) {
            for &clause in self.occurrences.of(log, lit, |clause| log.has(clause, Flag::Lemma)) {
                self.visits_left = self.visits_left.checked_sub(1 + log.lits(clause).len() / 8)?;
                if !log.lits(clause).iter().any(|lit| self.selectors.contains(lit)) {
                    found.push(clause);
                }
            }
        }
        Some(found)
    }

    /// Adds the clauses to a core, and the selectors that they need.
    fn push_leaves(&self, core: &mut Core) {
        self.clauses.iter().for_each(|&clause| core.push_logged_leaf(self.log, clause));
        let negations =
            self.clauses.iter().flat_map(|&clause| self.log.lits(clause)).map(|&it| !it);
        let mut needed: Vec<Lit> = negations.filter(|lit| self.selectors.contains(lit)).collect();
        needed.sort_unstable();
        needed.dedup();
        for selector in needed {
            core.push_leaf([self.log.variables.export(selector)], Colour::A, Origin::Selector);
        }
    }
}
