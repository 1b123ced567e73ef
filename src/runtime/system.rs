//! What Linux tells about memory. Elsewhere the answers are `None`.

/// The most memory that this process has held.
pub fn peak_kilobytes() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

/// The memory that could be had without swapping.
pub fn available_bytes() -> Option<usize> {
    let machine = kilobytes("/proc/meminfo", "MemAvailable:")?.saturating_mul(1024);
    let container = std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok();
    let container = container.and_then(|text| text.trim().parse().ok());
    usize::try_from(machine.min(container.unwrap_or(u64::MAX))).ok()
}

fn kilobytes(file: &str, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(label))?;
    value.split_whitespace().next()?.parse().ok()
}
