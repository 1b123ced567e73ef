//! What Linux tells about memory. Elsewhere the answers are `None`.

/// The most memory that this process has held.
pub fn peak_kilobytes() -> Option<u64> {
    number_after("/proc/self/status", "VmHWM:")
}

/// The memory that could be had without swapping.
pub fn available_bytes() -> Option<usize> {
    let machine = number_after("/proc/meminfo", "MemAvailable:")?.saturating_mul(1024);
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    let container = container.and_then(|text| text.trim().parse().ok());
    usize::try_from(machine.min(container.unwrap_or(u64::MAX))).ok()
}

/// The cap that `ulimit -v` sets, if there is one.
pub fn address_space_bytes() -> Option<usize> {
    number_after("/proc/self/limits", "Max address space")?.try_into().ok()
}

fn number_after(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(label))?;
    value.split_whitespace().next()?.parse().ok()
}
