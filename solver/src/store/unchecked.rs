//! Indexing without bounds checks, for propagation and the stores beside it.
//!
//! No safe function of `store` trusts an index that it is given, so a wrong one is a panic. Whoever
//! calls one of the few `unsafe` functions says there why it may. Debug builds and the feature
//! `checked` test those accesses too.

#![allow(unsafe_code)]

use std::slice::SliceIndex;

const CHECKED: bool = cfg!(any(debug_assertions, feature = "checked"));

/// # Safety
/// The index is in bounds.
#[inline(always)]
pub(super) unsafe fn get<T, I: SliceIndex<[T]>>(items: &[T], index: I) -> &I::Output {
    // SAFETY: the caller's promise.
    if CHECKED { &items[index] } else { unsafe { items.get_unchecked(index) } }
}

/// # Safety
/// The index is in bounds.
#[inline(always)]
pub(super) unsafe fn get_mut<T, I: SliceIndex<[T]>>(items: &mut [T], index: I) -> &mut I::Output {
    // SAFETY: the caller's promise.
    if CHECKED { &mut items[index] } else { unsafe { items.get_unchecked_mut(index) } }
}

/// Asks the processor to start loading an item. Any index will do.
#[inline(always)]
pub(super) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: a prefetch never faults, and every x86-64 processor has SSE.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}
