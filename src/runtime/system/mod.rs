//! What the operating system allows this process. Only Linux tells; elsewhere each answer is `None`.

#[cfg(target_os = "linux")]
mod cgroup;
#[cfg(target_os = "linux")]
mod linux;

#[cfg(not(target_os = "linux"))]
pub use elsewhere::*;
#[cfg(target_os = "linux")]
pub use linux::*;

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    pub fn peak_kilobytes() -> Option<u64> {
        None
    }

    pub fn resident_bytes() -> Option<usize> {
        None
    }

    pub fn available_bytes() -> Option<usize> {
        None
    }

    pub fn allocatable_bytes() -> Option<usize> {
        None
    }

    pub fn ignored_signals() -> Option<u64> {
        None
    }
}
