//! The answers that `/proc` holds.

use procfs::process::{LimitValue, Process};
use procfs::{Current, Meminfo};

use super::cgroup;

/// The most memory that this process has held.
pub fn peak_kilobytes() -> Option<u64> {
    Process::myself().ok()?.status().ok()?.vmhwm
}

/// The memory that this process holds now.
pub fn resident_bytes() -> Option<usize> {
    (Process::myself().ok()?.statm().ok()?.resident * procfs::page_size()).try_into().ok()
}

/// The memory that could be had without swapping, within this process's control groups.
pub fn available_bytes() -> Option<usize> {
    let machine = Meminfo::current().ok().and_then(|memory| memory.mem_available);
    machine.into_iter().chain(room_in_cgroups()).min()?.try_into().ok()
}

fn room_in_cgroups() -> Option<u64> {
    let process = Process::myself().ok()?;
    cgroup::room(&process.cgroups().ok()?.0, &process.mountinfo().ok()?.0)
}

/// The lower of the caps that `ulimit -v` and `ulimit -d` set. Past it, allocations fail.
pub fn allocatable_bytes() -> Option<usize> {
    let limits = Process::myself().ok()?.limits().ok()?;
    let caps = [limits.max_address_space, limits.max_data_size].map(|cap| match cap.soft_limit {
        LimitValue::Value(bytes) => Some(bytes),
        LimitValue::Unlimited => None,
    });
    caps.into_iter().flatten().min()?.try_into().ok()
}

/// Bit `n - 1` is set if signal `n` is ignored, as `nohup` arranges for SIGHUP.
pub fn ignored_signals() -> Option<u64> {
    Some(Process::myself().ok()?.status().ok()?.sigign)
}
