//! Turns a failed allocation, on which Rust would abort, into the answer "unknown".
//!
//! A budget counts only the large tables, so under `ulimit -v` or `ulimit -d` any allocation can
//! fail. The thread that it happens to falls asleep, and the watchdog gives the last word.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

/// Enough to print a report. It is never touched, so it takes only addresses.
const RESERVE_BYTES: usize = 4 << 20;
/// How long the watchdog may take. It cannot end well if the sleeper holds a lock that it needs.
const PATIENCE: Duration = Duration::from_secs(5);
const RESERVE_LAYOUT: Layout = Layout::new::<[u8; RESERVE_BYTES]>();

static HAS_FAILED: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Memory that this thread gives back when it can get no other.
    static RESERVE: Cell<*mut u8> = const { Cell::new(std::ptr::null_mut()) };
}

/// The system's allocator, but for what a failure does.
pub struct Watched;

/// Whether some thread has run out of memory.
pub fn has_failed() -> bool {
    HAS_FAILED.load(Relaxed)
}

/// Lets the calling thread go on for a while after the others have taken all memory.
pub fn keep_reserve() {
    // SAFETY: the layout is not empty.
    RESERVE.set(unsafe { System.alloc(RESERVE_LAYOUT) });
}

/// Has glibc give large blocks back as they are freed. The solver's passes build and drop tables of
/// the formula's size, and otherwise their holes in the heap add up to a third to the peak.
pub fn return_large_blocks() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const LARGE_BYTES: libc::c_int = 128 << 10;
        // SAFETY: this only sets a parameter of the allocator, to a value in its range.
        unsafe { libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE_BYTES) };
    }
}

#[inline]
fn insist(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    loop {
        let block = allocate();
        if !block.is_null() {
            return block;
        }
        free_reserve_or_sleep();
    }
}

#[cold]
fn free_reserve_or_sleep() {
    HAS_FAILED.store(true, Relaxed);
    let reserve = RESERVE.replace(std::ptr::null_mut());
    if reserve.is_null() {
        std::thread::sleep(PATIENCE);
        let _ = std::io::stderr().write_all(b"drupe: out of memory\n");
        signal_hook::low_level::exit(1);
    }
    // SAFETY: `keep_reserve` allocated it with this layout, and no copy of the pointer is left.
    unsafe { System.dealloc(reserve, RESERVE_LAYOUT) }
}

// SAFETY: each call is passed on to `System` as it is. One that fails changes nothing, so it may be
// made again.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` needs.
        insist(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        insist(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        insist(|| unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}
