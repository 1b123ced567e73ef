//! The two choices of the pipeline that decide which resolution proof a DRUP proof becomes.
//!
//! Any answers give a valid proof, so these traits are safe to experiment with.

use super::log::{ClauseRef, Flag, Log};
use crate::Colour;

/// A clause that trim or replay may use as a reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// The number of its literals.
    pub len: usize,
    /// Whether it is derived, not given.
    pub is_lemma: bool,
    /// Whether the refutation is known to need it. In replay that holds for every clause.
    pub in_core: bool,
    /// A given clause's colour. In replay a lemma has the highest colour that it derives from.
    pub colour: Option<Colour>,
}

impl Candidate {
    /// A clause as trim sees it.
    #[inline]
    pub(super) fn of(log: &Log, clause: ClauseRef) -> Candidate {
        let is_lemma = log.has(clause, Flag::Lemma);
        Candidate {
            len: log.lits(clause).len(),
            is_lemma,
            in_core: log.has(clause, Flag::Used),
            colour: if is_lemma { None } else { log.colours.get(log.number(clause)).copied() },
        }
    }
}

/// Trim's preference among reasons: it takes an implication from another clause only when the
/// preferred ones have none left. With the switch `core_first` off, it makes no such difference.
///
/// A closure over a [`Candidate`] is one.
pub trait Preference {
    /// Asked when trim starts to watch a clause, and again when that joins the core. A clause that
    /// is preferred once stays so.
    fn prefers(&self, clause: Candidate) -> bool;
}

impl<F: Fn(Candidate) -> bool> Preference for F {
    fn prefers(&self, clause: Candidate) -> bool {
        self(clause)
    }
}

/// The default [`Preference`]: the clauses that are in the core already, so that it stays small.
#[derive(Clone, Copy, Debug, Default)]
pub struct CoreFirst;

impl Preference for CoreFirst {
    #[inline]
    fn prefers(&self, clause: Candidate) -> bool {
        clause.in_core
    }
}

/// The order in which replay propagates: of all implications, it takes one of the lowest rank.
///
/// A closure over a [`Candidate`] is one.
pub trait Order {
    /// The rank of a clause's implications.
    fn rank(&self, clause: Candidate) -> u32;
}

impl<F: Fn(Candidate) -> u32> Order for F {
    fn rank(&self, clause: Candidate) -> u32 {
        self(clause)
    }
}

/// The [`Order`] of the switch `colour_order`: lowest colours first.
#[derive(Clone, Copy, Debug, Default)]
pub struct ColourOrder;

impl Order for ColourOrder {
    #[inline]
    fn rank(&self, clause: Candidate) -> u32 {
        clause.colour.map_or(0, |colour| colour.0)
    }
}
