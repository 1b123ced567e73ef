//! Gives each literal that propagation fixes at the root a unit clause, as trim expects.
//!
//! Drupe's solver reports these units itself. Others keep them on their trail alone, and some, like
//! MiniSat, then delete the clause that implied one, since it is satisfied.

use bit_set::BitSet;
use drupe_solver::{Lit, Stop};

use super::forward::Forward;
use super::log::{ClauseRef, Flag, Log};
use super::trail::{Trail, Verdict};

/// Propagates at the root while a log grows.
#[derive(Default)]
pub(super) struct RootUnits {
    forward: Forward,
    /// The literals that have a unit clause.
    stated: BitSet,
    /// An empty clause, logged as soon as the root literals conflict.
    pub(super) conflict: Option<ClauseRef>,
}

impl RootUnits {
    /// Takes in a new clause.
    pub(super) fn attach(&mut self, log: &mut Log, clause: ClauseRef) {
        if let Some(unit) = live_unit(log, clause) {
            self.stated.insert(unit.index());
        }
        if self.conflict.is_none() && !log.lits(clause).is_empty() {
            self.forward.attach(log, clause);
        }
    }

    /// Logs the units that the live clauses imply, or the empty clause.
    pub(super) fn propagate(&mut self, log: &mut Log) -> Result<(), Stop> {
        while self.conflict.is_none()
            && let Some((lit, reason)) = self.forward.next(log, |_, _| 0)
        {
            if self.forward.trail.imply(lit, reason) {
                self.conflict = Some(log.add_lemma(&[])?);
            } else if self.stated.insert(lit.index()) {
                log.add_lemma(&[lit])?;
            }
        }
        Ok(())
    }

    /// Whether the literal has a unit clause.
    pub(super) fn is_stated(&self, lit: Lit) -> bool {
        self.stated.contains(lit.index())
    }

    pub(super) fn bytes(&self) -> usize {
        self.forward.bytes()
    }
}

/// An assumption clause of one literal is no such unit, since the solver does not keep it.
fn live_unit(log: &Log, clause: ClauseRef) -> Option<Lit> {
    match *log.lits(clause) {
        [unit] if !log.has(clause, Flag::Deleted) => Some(unit),
        _ => None,
    }
}

/// Whether some clause, live or not, implies a literal at the root that has no unit clause.
pub(super) fn may_lack_units(log: &Log) -> bool {
    let mut trail = Trail::default();
    trail.cover(log);
    for clause in log.clauses() {
        if let Some(unit) = live_unit(log, clause) {
            trail.imply(unit, clause);
        }
    }
    log.clauses().any(|clause| match trail.judge(log.lits(clause)) {
        Verdict::Unit(lit) => !trail.is_true(lit),
        Verdict::Conflict | Verdict::Open => false,
    })
}

/// The same history with the missing units, and each old clause's new place, oldest first.
pub(super) fn with_units(old: &Log) -> Result<(Log, Vec<(ClauseRef, ClauseRef)>), Stop> {
    let (mut log, mut units) = (old.without_clauses(), RootUnits::default());
    let mut places: Vec<(ClauseRef, ClauseRef)> = Vec::new();
    let mut deleted_later: Vec<ClauseRef> = old.changes.iter().map(|&(clause, _)| clause).collect();
    deleted_later.sort_unstable();
    let mut changes = old.changes.iter().peekable();
    for clause in old.clauses() {
        // A unit that the solver did report must not be derived a second time just before it.
        if old.lits(clause).len() != 1 {
            units.propagate(&mut log)?;
        }
        let copy = log.copy(old, clause, |antecedent| new_place(&places, antecedent))?;
        places.push((clause, copy));
        // Each change flips the flag, so their number tells how the clause was born.
        let first = deleted_later.partition_point(|&other| other < clause);
        let flips = deleted_later[first..].partition_point(|&other| other == clause);
        log.set(copy, Flag::Deleted, old.has(clause, Flag::Deleted) != (flips % 2 == 1));
        log.set(copy, Flag::Used, old.has(clause, Flag::Used));
        units.attach(&mut log, copy);
        while let Some(&(changed, _)) = changes.next_if(|&&(_, time)| time <= old.after(clause)) {
            units.propagate(&mut log)?;
            let changed = new_place(&places, changed);
            log.change(changed, log.has(changed, Flag::Deleted));
            units.forward.reconsider(&log, changed);
        }
    }
    units.propagate(&mut log)?;
    Ok((log, places))
}

/// Looks a clause up in the places that [`with_units`] returns.
pub(super) fn new_place(places: &[(ClauseRef, ClauseRef)], clause: ClauseRef) -> ClauseRef {
    places[places.partition_point(|&(old, _)| old < clause)].1
}
