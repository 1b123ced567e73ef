//! All long clauses, back to back in one array of 32-bit words.
//!
//! A clause is three header words (its proof slot, its flags and its size) and then its literals,
//! so propagation finds what it needs in one cache line. A clause that shrinks leaves padding.

use std::ops::{Index, IndexMut};

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::unchecked;
use crate::Lit;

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

impl Field {
    #[inline(always)]
    fn read(self, flags: Lit) -> u32 {
        flags.bits() >> self.shift & self.max
    }

    #[inline(always)]
    fn write(self, flags: &mut Lit, value: u32) {
        debug_assert!(value <= self.max);
        *flags = Lit::from_bits(flags.bits() & !(self.max << self.shift) | value << self.shift);
    }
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

/// Where the proof keeps a live clause's id. It takes half the room of the id, and is below 2^31.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Slot(u32);

impl Slot {
    #[inline(always)]
    pub fn from_bits(bits: u32) -> Slot {
        Slot(bits)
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
        loop {
            let (clause, flags) = self.step(arena)?;
            if GARBAGE.read(flags) == 0 {
                return Some(clause);
            }
        }
    }

    /// The next clause, live or not, with its flags.
    #[inline(always)]
    fn step(&mut self, arena: &Arena) -> Option<(ClauseRef, Lit)> {
        while self.next < self.end {
            // Less than a header can only be padding.
            let header = arena.words.get(self.next..self.next + HEADER)?;
            if header[SLOT] != PADDING {
                let clause = ClauseRef(self.next as u32);
                self.next += HEADER + header[SIZE].bits() as usize;
                return Some((clause, header[FLAGS]));
            }
            self.next += 1;
        }
        None
    }
}

/// A clause as propagation visits it. Making one is the promise that it is a clause.
pub(crate) struct Visited<'a> {
    words: &'a mut [Lit],
    start: usize,
}

#[allow(unsafe_code)]
impl Visited<'_> {
    /// [`Visited::searched`] gives this for any place from here on. See [`Arena::searched_far`].
    pub const FAR: usize = SEARCHED.max as usize;

    #[inline(always)]
    fn header(&mut self, word: usize) -> &mut Lit {
        // SAFETY: a clause starts with its header.
        unsafe { unchecked::get_mut(self.words, self.start + word) }
    }

    #[inline(always)]
    pub fn is_garbage(&mut self) -> bool {
        GARBAGE.read(*self.header(FLAGS)) == 1
    }

    #[inline(always)]
    pub fn size(&mut self) -> usize {
        self.header(SIZE).bits() as usize
    }

    /// # Safety
    /// The index is below the clause's size.
    #[inline(always)]
    pub unsafe fn lit(&mut self, index: usize) -> &mut Lit {
        debug_assert!(index < self.size());
        // SAFETY: the literals follow the header.
        unsafe { unchecked::get_mut(self.words, self.start + HEADER + index) }
    }

    /// Where the last search for a literal to watch ended. It is at least 2, and below the size of
    /// a long clause.
    #[inline(always)]
    pub fn searched(&mut self) -> usize {
        SEARCHED.read(*self.header(FLAGS)) as usize
    }

    #[inline(always)]
    pub fn set_searched(&mut self, index: usize) {
        SEARCHED.write(self.header(FLAGS), index.min(Self::FAR) as u32);
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Arena {
    words: Vec<Lit>,
    searched_far: HashMap<ClauseRef, usize, FxBuildHasher>,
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

    pub fn clauses_and_garbage(&self) -> impl Iterator<Item = ClauseRef> {
        let mut cursor = self.cursor(ClauseRef::START);
        std::iter::from_fn(move || cursor.step(self)).map(|(clause, _)| clause)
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
        self.searched_far.retain(|&clause, _| clause < start);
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
        self.searched_far.remove(&clause);
        self.set(clause, GLUE, self.glue(clause).min(lits.len() as u32 - 1));
    }

    #[inline(always)]
    pub fn size(&self, clause: ClauseRef) -> usize {
        self.word(clause, SIZE) as usize
    }

    #[inline(always)]
    pub fn lit(&self, clause: ClauseRef, index: usize) -> Lit {
        debug_assert!(index < self.size(clause));
        self.words[clause.0 as usize + HEADER + index]
    }

    /// # Safety
    /// The arena has handed the reference out, and has not moved the clause since.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub unsafe fn visit_unchecked(&mut self, clause: ClauseRef) -> Visited<'_> {
        Visited { words: &mut self.words, start: clause.0 as usize }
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

    /// The literals of a huge clause, and the [`Visited::searched`] that its header has no room for.
    pub fn searched_far(&mut self, clause: ClauseRef) -> (&[Lit], &mut usize) {
        let lits = &self.words[clause.0 as usize + HEADER..][..self.size(clause)];
        (lits, self.searched_far.entry(clause).or_insert(Visited::FAR))
    }

    #[inline(always)]
    fn word(&self, clause: ClauseRef, word: usize) -> u32 {
        self.words[clause.0 as usize + word].bits()
    }

    #[inline(always)]
    fn set_word(&mut self, clause: ClauseRef, word: usize, bits: u32) {
        self.words[clause.0 as usize + word] = Lit::from_bits(bits);
    }

    #[inline(always)]
    fn get(&self, clause: ClauseRef, field: Field) -> u32 {
        field.read(self.words[clause.0 as usize + FLAGS])
    }

    #[inline(always)]
    fn set(&mut self, clause: ClauseRef, field: Field, value: u32) {
        field.write(&mut self.words[clause.0 as usize + FLAGS], value);
    }
}

impl Index<ClauseRef> for Arena {
    type Output = [Lit];

    #[inline(always)]
    fn index(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize + HEADER;
        &self.words[start..start + self.size(clause)]
    }
}

impl IndexMut<ClauseRef> for Arena {
    #[inline(always)]
    fn index_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let start = clause.0 as usize + HEADER;
        let end = start + self.size(clause);
        &mut self.words[start..end]
    }
}
