//! A vector without bounds checks, for the tables that propagation reads.
//!
//! **Invariant: every index is in bounds.** The three containers built on this type keep it so:
//!
//! - `ByVar` and `ByLit` are indexed by the engine's own variables. The caller's numbers never get
//!   here: `Variables` translates them, and `Cdcl::new_var` and `Cdcl::renumber` resize every table.
//! - `Arena` is indexed by references that it handed out since it last moved clauses.
//! - `Lists` is indexed by positions inside a list, and each list lies inside the pool.
//!
//! Debug builds and the `checked` feature test every access.

#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut, Range};

const CHECKED: bool = cfg!(any(debug_assertions, feature = "checked"));

#[derive(Clone, Debug)]
pub(super) struct UncheckedVec<T>(Vec<T>);

impl<T> Default for UncheckedVec<T> {
    fn default() -> Self {
        UncheckedVec(Vec::new())
    }
}

impl<T> From<Vec<T>> for UncheckedVec<T> {
    fn from(items: Vec<T>) -> Self {
        UncheckedVec(items)
    }
}

impl<T> UncheckedVec<T> {
    #[inline(always)]
    pub fn at(&self, index: usize) -> &T {
        // SAFETY: the module's invariant.
        if CHECKED { &self.0[index] } else { unsafe { self.0.get_unchecked(index) } }
    }

    #[inline(always)]
    pub fn at_mut(&mut self, index: usize) -> &mut T {
        // SAFETY: the module's invariant.
        if CHECKED { &mut self.0[index] } else { unsafe { self.0.get_unchecked_mut(index) } }
    }

    #[inline(always)]
    pub fn slice(&self, range: Range<usize>) -> &[T] {
        // SAFETY: the module's invariant.
        if CHECKED { &self.0[range] } else { unsafe { self.0.get_unchecked(range) } }
    }

    #[inline(always)]
    pub fn slice_mut(&mut self, range: Range<usize>) -> &mut [T] {
        // SAFETY: the module's invariant.
        if CHECKED { &mut self.0[range] } else { unsafe { self.0.get_unchecked_mut(range) } }
    }

    /// Asks the processor to start loading an item. Any index will do.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        let _address = self.0.as_ptr().wrapping_add(index);
        #[cfg(all(target_arch = "x86_64", not(miri)))]
        // SAFETY: a prefetch never faults, and every x86-64 processor has SSE.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
        }
    }
}

impl<T> Deref for UncheckedVec<T> {
    type Target = Vec<T>;

    #[inline(always)]
    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for UncheckedVec<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
