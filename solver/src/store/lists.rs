//! One growable list for each literal, all in one pool: watch lists and occurrence lists.
//!
//! A list that outgrows its place moves to the end of the pool. That changes no other list's
//! positions, so propagation can append to other lists while it walks one by position.

use std::ops::{Index, IndexMut, Range};

use super::ByLit;
use super::unchecked;
use crate::Lit;

#[derive(Clone, Copy, Debug, Default)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    spans: ByLit<Span>,
    pool: Vec<T>,
    /// The pool's length when it was last laid out.
    laid_out: usize,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { spans: ByLit::default(), pool: Vec::new(), laid_out: 0 }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Empty lists, each with room for `room(sizes[lit])` items.
    pub fn with_room(sizes: &ByLit<u32>, room: impl Fn(u32) -> u32) -> Lists<T> {
        let mut spans = ByLit::new(sizes.variables(), Span::default());
        let mut end = 0_usize;
        for lit in sizes.lits() {
            let capacity = room(sizes[lit]);
            spans[lit] = Span { start: end as u32, len: 0, capacity };
            end += capacity as usize;
        }
        let mut lists = Lists { spans, laid_out: end, ..Lists::default() };
        lists.grow_pool(end);
        lists
    }

    pub fn add_variable(&mut self) {
        self.spans.push(Span::default());
    }

    pub fn variables(&self) -> usize {
        self.spans.variables()
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> + use<T> {
        self.spans.lits()
    }

    /// The items that all lists together have room for.
    pub fn capacity(&self) -> usize {
        self.pool.len()
    }

    pub fn bytes(&self) -> usize {
        self.pool.len() * size_of::<T>() + 2 * self.spans.variables() * size_of::<Span>()
    }

    /// Where a literal's list is in the pool, for [`Lists::item`]. The positions stay inside the
    /// pool until [`Lists::defragment`].
    #[inline(always)]
    pub fn positions(&self, lit: Lit) -> Range<usize> {
        let span = self.spans[lit];
        span.start as usize..span.start as usize + span.len as usize
    }

    #[inline(always)]
    pub fn item(&self, position: usize) -> T {
        self.pool[position]
    }

    /// # Safety
    /// The position is one of a list's [`Lists::positions`].
    #[allow(unsafe_code)]
    #[inline(always)]
    pub unsafe fn item_unchecked(&mut self, position: usize) -> &mut T {
        // SAFETY: each list lies inside the pool.
        unsafe { unchecked::get_mut(&mut self.pool, position) }
    }

    #[inline(always)]
    pub fn prefetch(&self, lit: Lit) {
        unchecked::prefetch(&self.pool, self.spans[lit].start as usize);
    }

    #[allow(unsafe_code)]
    #[inline(always)]
    pub fn push(&mut self, lit: Lit, item: T) {
        let mut span = &mut self.spans[lit];
        if span.len == span.capacity {
            self.relocate(lit);
            span = &mut self.spans[lit];
        }
        let position = span.start as usize + span.len as usize;
        span.len += 1;
        // SAFETY: the list has room, and only this file lays lists out, each inside the pool.
        unsafe { *self.item_unchecked(position) = item }
    }

    /// Whether one more item would move the list.
    #[inline]
    pub fn is_full(&self, lit: Lit) -> bool {
        self.spans[lit].len == self.spans[lit].capacity
    }

    #[inline(always)]
    pub fn truncate(&mut self, lit: Lit, len: usize) {
        let span = &mut self.spans[lit];
        span.len = span.len.min(len as u32);
    }

    #[inline]
    pub fn retain(&mut self, lit: Lit, mut keep: impl FnMut(T) -> bool) {
        let list = &mut self[lit];
        let mut kept = 0;
        for index in 0..list.len() {
            let item = list[index];
            list[kept] = item;
            kept += usize::from(keep(item));
        }
        self.truncate(lit, kept);
    }

    /// Removes the first item that matches, and keeps the order of the others.
    pub fn remove(&mut self, lit: Lit, matches: impl Fn(T) -> bool) {
        let list = &mut self[lit];
        let found = list.iter().position(|&item| matches(item));
        let index = found.expect("the list has the item to remove");
        list.copy_within(index + 1.., index);
        self.spans[lit].len -= 1;
    }

    /// Lays the lists out afresh if moves have left much of the pool unused.
    pub fn defragment(&mut self) {
        if self.pool.len() <= 2 * self.laid_out {
            return;
        }
        let room = |len: u32| len + len / 2 + 1;
        let total = self.spans.lits().map(|lit| room(self.spans[lit].len) as usize).sum();
        let mut pool = Vec::with_capacity(total);
        for lit in self.spans.lits() {
            let (start, len) = (pool.len(), self.spans[lit].len);
            let capacity = room(len);
            pool.extend_from_slice(&self[lit]);
            pool.resize(start + capacity as usize, T::default());
            self.spans[lit] = Span { start: start as u32, len, capacity };
        }
        self.laid_out = pool.len();
        self.pool = pool;
    }

    #[cold]
    #[inline(never)]
    fn relocate(&mut self, lit: Lit) {
        let (old, start) = (self.positions(lit), self.pool.len());
        let capacity = (2 * old.len()).max(4);
        self.grow_pool(capacity);
        self.spans[lit] =
            Span { start: start as u32, len: old.len() as u32, capacity: capacity as u32 };
        self.pool.copy_within(old, start);
    }

    fn grow_pool(&mut self, items: usize) {
        let len = self.pool.len() + items;
        assert!(u32::try_from(len).is_ok(), "the engine stops with `Stop::Memory` long before");
        self.pool.resize(len, T::default());
    }
}

impl<T: Copy + Default> Index<Lit> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, lit: Lit) -> &[T] {
        &self.pool[self.positions(lit)]
    }
}

impl<T: Copy + Default> IndexMut<Lit> for Lists<T> {
    #[inline(always)]
    fn index_mut(&mut self, lit: Lit) -> &mut [T] {
        let positions = self.positions(lit);
        &mut self.pool[positions]
    }
}
