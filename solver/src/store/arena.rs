//! All long clauses, back to back in one array of 32-bit words.
//!
//! A clause is three header words (its proof slot, its flags and its size) and then its literals,
//! so propagation finds what it needs in one cache line. A clause that shrinks leaves padding.

use std::ops::{Index, IndexMut};

use super::unchecked::UncheckedVec;
use crate::Lit;
use crate::search::Slot;

const SLOT: usize = 0;
const FLAGS: usize = 1;
const SIZE: usize = 2;
const HEADER: usize = 3;
/// No slot has this value, so it cannot start a clause.
const PADDING: Lit = Lit::from_bits(u32::MAX);

/// A bit field of the flags word.
#[derive(Clone, Copy)]
struct Field {
    shift: u32,
    max: u32,
}

const GARBAGE: Field = Field { shift: 0, max: 1 };
const REDUNDANT: Field = Field { shift: 1, max: 1 };
const VIVIFIED: Field = Field { shift: 2, max: 1 };
const REASON: Field = Field { shift: 3, max: 1 };
const USED: Field = Field { shift: 4, max: MAX_USED };
const GLUE: Field = Field { shift: 9, max: MAX_GLUE };
const SEARCHED: Field = Field { shift: 18, max: (1 << 14) - 1 };

pub(crate) const MAX_USED: u32 = 31;
pub(crate) const MAX_GLUE: u32 = 511;

/// A clause's place in the arena. It is below 2^31, and changes when clauses are collected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ClauseRef(u32);

impl ClauseRef {
    pub const START: ClauseRef = ClauseRef(0);

    #[inline(always)]
    pub fn from_bits(bits: u32) -> ClauseRef {
        ClauseRef(bits)
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Part of the formula.
    Irredundant,
    /// Implied by the formula, so it may be forgotten.
    Redundant { glue: u32 },
}

/// A walk over the live clauses that does not borrow the arena, so clauses may change on the way.
pub(crate) struct Cursor {
    next: usize,
    end: usize,
}

impl Cursor {
    #[inline]
    pub fn next(&mut self, arena: &Arena) -> Option<ClauseRef> {
        while self.next < self.end {
            if *arena.words.at(self.next) == PADDING {
                self.next += 1;
                continue;
            }
            let clause = ClauseRef(self.next as u32);
            self.next += HEADER + arena.size(clause);
            if !arena.is_garbage(clause) {
                return Some(clause);
            }
        }
        None
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    words: UncheckedVec<Lit>,
}

impl Arena {
    pub fn bytes(&self) -> usize {
        4 * self.words.len()
    }

    /// Where the next clause will go.
    pub fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    #[inline]
    pub fn push(&mut self, lits: &[Lit], kind: Kind, slot: Slot) -> ClauseRef {
        let clause = self.end();
        let fits = self.words.len() + HEADER + lits.len() < 1 << 31;
        assert!(fits, "the engine stops with `Stop::Memory` long before");
        let flags = match kind {
            Kind::Irredundant => 0,
            Kind::Redundant { glue } => 1 << REDUNDANT.shift | glue.min(MAX_GLUE) << GLUE.shift,
        };
        let header = [slot.bits(), flags | 2 << SEARCHED.shift, lits.len() as u32];
        self.words.extend(header.map(Lit::from_bits));
        self.words.extend_from_slice(lits);
        clause
    }

    /// Leaves garbage in the clause's place, and returns the words that it takes.
    pub fn move_to_end(&mut self, clause: ClauseRef) -> u32 {
        let (start, words) = (clause.0 as usize, HEADER + self.size(clause));
        self.words.extend_from_within(start..start + words);
        self.set_garbage(clause);
        words as u32
    }

    /// Walks the live clauses from `start` up to the present end.
    pub fn cursor(&self, start: ClauseRef) -> Cursor {
        Cursor { next: start.0 as usize, end: self.words.len() }
    }

    pub fn clauses_from(&self, start: ClauseRef) -> impl Iterator<Item = ClauseRef> {
        let mut cursor = self.cursor(start);
        std::iter::from_fn(move || cursor.next(self))
    }

    pub fn clauses(&self) -> impl Iterator<Item = ClauseRef> {
        self.clauses_from(ClauseRef::START)
    }

    pub fn irredundant(&self) -> impl Iterator<Item = ClauseRef> {
        self.clauses().filter(|&clause| !self.is_redundant(clause))
    }

    /// Closes the gaps from `start` on. `moved` sees each live clause in its new place.
    pub fn collect(&mut self, start: ClauseRef, mut moved: impl FnMut(&mut Arena, ClauseRef)) {
        let (mut cursor, mut end) = (self.cursor(start), start.0 as usize);
        while let Some(old) = cursor.next(self) {
            let (new, from, len) = (ClauseRef(end as u32), old.0 as usize, HEADER + self.size(old));
            if from != end {
                self.words.copy_within(from..from + len, end);
            }
            end += len;
            moved(self, new);
        }
        self.words.truncate(end);
    }

    /// Gives memory back if most of it is unused.
    pub fn release_spare(&mut self) {
        if self.words.capacity() > 4 * self.words.len() {
            let keep = 2 * self.words.len();
            self.words.shrink_to(keep);
        }
    }

    /// Overwrites a clause with at most as many literals.
    pub fn replace(&mut self, clause: ClauseRef, lits: &[Lit], slot: Slot) {
        let (kept, rest) = self[clause].split_at_mut(lits.len());
        kept.copy_from_slice(lits);
        rest.fill(PADDING);
        self.set_word(clause, SIZE, lits.len() as u32);
        self.set_word(clause, SLOT, slot.bits());
        self.set(clause, SEARCHED, 2);
        self.set(clause, GLUE, self.glue(clause).min(lits.len() as u32 - 1));
    }

    #[inline(always)]
    pub fn size(&self, clause: ClauseRef) -> usize {
        self.word(clause, SIZE) as usize
    }

    #[inline(always)]
    pub fn lit(&self, clause: ClauseRef, index: usize) -> Lit {
        debug_assert!(index < self.size(clause));
        *self.words.at(clause.0 as usize + HEADER + index)
    }

    #[inline(always)]
    pub fn set_lit(&mut self, clause: ClauseRef, index: usize, lit: Lit) {
        debug_assert!(index < self.size(clause));
        *self.words.at_mut(clause.0 as usize + HEADER + index) = lit;
    }

    pub fn slot(&self, clause: ClauseRef) -> Slot {
        Slot::from_bits(self.word(clause, SLOT))
    }

    #[inline(always)]
    pub fn is_garbage(&self, clause: ClauseRef) -> bool {
        self.get(clause, GARBAGE) == 1
    }

    pub fn set_garbage(&mut self, clause: ClauseRef) {
        self.set(clause, GARBAGE, 1);
    }

    #[inline(always)]
    pub fn is_redundant(&self, clause: ClauseRef) -> bool {
        self.get(clause, REDUNDANT) == 1
    }

    pub fn set_irredundant(&mut self, clause: ClauseRef) {
        self.set(clause, REDUNDANT, 0);
    }

    /// Whether vivification has tried the clause in its present cycle.
    pub fn is_vivified(&self, clause: ClauseRef) -> bool {
        self.get(clause, VIVIFIED) == 1
    }

    pub fn set_vivified(&mut self, clause: ClauseRef, tried: bool) {
        self.set(clause, VIVIFIED, tried.into());
    }

    /// Marks reasons, only while learned clauses are being reduced.
    pub fn is_reason(&self, clause: ClauseRef) -> bool {
        self.get(clause, REASON) == 1
    }

    pub fn set_reason(&mut self, clause: ClauseRef, is_reason: bool) {
        self.set(clause, REASON, is_reason.into());
    }

    /// [`MAX_USED`] less the reductions since the clause was last used.
    pub fn used(&self, clause: ClauseRef) -> u32 {
        self.get(clause, USED)
    }

    pub fn set_used(&mut self, clause: ClauseRef, used: u32) {
        self.set(clause, USED, used);
    }

    /// The fewest decision levels that the clause has spanned, less one.
    pub fn glue(&self, clause: ClauseRef) -> u32 {
        self.get(clause, GLUE)
    }

    pub fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        self.set(clause, GLUE, glue);
    }

    /// Where the last search for a literal to watch ended. It is from 2 to the clause's size.
    #[inline(always)]
    pub fn searched(&self, clause: ClauseRef) -> usize {
        self.get(clause, SEARCHED) as usize
    }

    #[inline(always)]
    pub fn set_searched(&mut self, clause: ClauseRef, index: usize) {
        self.set(clause, SEARCHED, (index as u32).min(SEARCHED.max));
    }

    #[inline(always)]
    fn word(&self, clause: ClauseRef, word: usize) -> u32 {
        self.words.at(clause.0 as usize + word).bits()
    }

    #[inline(always)]
    fn set_word(&mut self, clause: ClauseRef, word: usize, bits: u32) {
        *self.words.at_mut(clause.0 as usize + word) = Lit::from_bits(bits);
    }

    #[inline(always)]
    fn get(&self, clause: ClauseRef, field: Field) -> u32 {
        self.word(clause, FLAGS) >> field.shift & field.max
    }

    #[inline(always)]
    fn set(&mut self, clause: ClauseRef, field: Field, value: u32) {
        debug_assert!(value <= field.max);
        let others = self.word(clause, FLAGS) & !(field.max << field.shift);
        self.set_word(clause, FLAGS, others | value << field.shift);
    }
}

impl Index<ClauseRef> for Arena {
    type Output = [Lit];

    #[inline(always)]
    fn index(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize + HEADER;
        self.words.slice(start..start + self.size(clause))
    }
}

impl IndexMut<ClauseRef> for Arena {
    #[inline(always)]
    fn index_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let start = clause.0 as usize + HEADER;
        let end = start + self.size(clause);
        self.words.slice_mut(start..end)
    }
}
