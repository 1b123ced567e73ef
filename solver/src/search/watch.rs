//! The three small ways to point at a clause: a watch, a reason and a conflict.
//!
//! A binary clause is not in the arena. It lives only in the watch lists of its two literals.

use crate::Lit;
use crate::store::{Arena, ClauseRef, Slot};

const BINARY: u32 = 1 << 31;

/// An entry in a literal's watch list: a clause to visit when that literal becomes false.
///
/// The blocker is the low half. In one word, a watch is copied by one instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Watch(u64);

impl Watch {
    #[inline(always)]
    pub fn binary(other: Lit, slot: Slot) -> Watch {
        Watch::tagged(other, BINARY | slot.bits())
    }

    #[inline(always)]
    pub fn long(blocker: Lit, clause: ClauseRef) -> Watch {
        Watch::tagged(blocker, clause.bits())
    }

    /// Another literal of the clause. While it is true, the clause need not be read.
    #[inline(always)]
    pub fn blocker(self) -> Lit {
        Lit::from_bits(self.0 as u32)
    }

    #[inline(always)]
    pub fn is_binary(self) -> bool {
        self.tag() & BINARY != 0
    }

    /// The proof slot of a binary clause.
    pub fn slot(self) -> Slot {
        debug_assert!(self.is_binary());
        Slot::from_bits(self.tag() & !BINARY)
    }

    #[inline(always)]
    pub fn clause(self) -> ClauseRef {
        debug_assert!(!self.is_binary());
        ClauseRef::from_bits(self.tag())
    }

    #[inline(always)]
    fn tagged(blocker: Lit, tag: u32) -> Watch {
        Watch(u64::from(tag) << 32 | u64::from(blocker.bits()))
    }

    #[inline(always)]
    fn tag(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

/// The clause that forced a literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reason(u32);

impl Reason {
    /// The reason of a decision, of a literal at the root, and of one that a propagator has yet to
    /// explain.
    pub const NONE: Reason = Reason(u32::MAX);

    /// A binary clause, whose other literal is false.
    #[inline(always)]
    pub fn binary(other: Lit) -> Reason {
        Reason(BINARY | other.bits())
    }

    #[inline(always)]
    pub fn long(clause: ClauseRef) -> Reason {
        Reason(clause.bits())
    }

    #[inline(always)]
    pub fn clause(self) -> Option<ClauseRef> {
        (self.0 & BINARY == 0).then_some(ClauseRef::from_bits(self.0))
    }

    /// The false literal of a binary reason.
    #[inline(always)]
    pub fn other(self) -> Lit {
        debug_assert!(self != Reason::NONE && self.clause().is_none());
        Lit::from_bits(self.0 & !BINARY)
    }

    /// Whether `test` holds for all the false literals that forced `implied`.
    #[inline(always)]
    pub fn all(self, arena: &Arena, implied: Lit, mut test: impl FnMut(Lit) -> bool) -> bool {
        match self.clause() {
            Some(clause) => arena[clause].iter().all(|&lit| lit == implied || test(lit)),
            None => test(self.other()),
        }
    }

    /// Visits the false literals that forced `implied`.
    #[inline(always)]
    pub fn for_each(self, arena: &Arena, implied: Lit, mut visit: impl FnMut(Lit)) {
        self.all(arena, implied, |lit| {
            visit(lit);
            true
        });
    }
}

/// A clause whose literals are all false.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Conflict {
    Binary([Lit; 2]),
    Long(ClauseRef),
}

impl Conflict {
    pub fn lits<'a>(&'a self, arena: &'a Arena) -> &'a [Lit] {
        match self {
            Conflict::Binary(lits) => lits,
            Conflict::Long(clause) => &arena[*clause],
        }
    }
}
