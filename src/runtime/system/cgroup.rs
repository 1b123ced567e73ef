//! The memory that control groups leave to a process. Past it, the kernel kills without warning.

use std::fs;
use std::path::Path;

use procfs::ProcessCGroup;
use procfs::process::MountInfo;

/// How one version of control groups spells things.
struct Version {
    limit_file: &'static str,
    /// The line of `memory.stat` for memory that, unlike cached files, cannot be taken back.
    held_key: &'static str,
}

const FIRST: Version = Version { limit_file: "memory.limit_in_bytes", held_key: "total_rss " };
const SECOND: Version = Version { limit_file: "memory.max", held_key: "anon " };

/// The least room that any of the process's groups, or any group above one, has left.
pub fn room(groups: &[ProcessCGroup], mounts: &[MountInfo]) -> Option<u64> {
    let pairs = groups.iter().flat_map(|group| mounts.iter().map(move |mount| (group, mount)));
    pairs.filter_map(|(group, mount)| room_under(group, mount)).min()
}

fn room_under(group: &ProcessCGroup, mount: &MountInfo) -> Option<u64> {
    let version = match &*mount.fs_type {
        "cgroup" if group.controllers.iter().any(|name| name == "memory") => FIRST,
        "cgroup2" if group.hierarchy == 0 => SECOND,
        _ => return None,
    };
    // A container sees only its own part of the tree.
    let path = Path::new(&group.pathname).strip_prefix(&mount.root).ok()?;
    path.ancestors().filter_map(|path| version.room_in(&mount.mount_point.join(path))).min()
}

impl Version {
    fn room_in(&self, folder: &Path) -> Option<u64> {
        let limit = fs::read_to_string(folder.join(self.limit_file)).ok()?;
        let limit: u64 = limit.trim().parse().ok()?;
        let counters = fs::read_to_string(folder.join("memory.stat")).unwrap_or_default();
        let held = counters.lines().find_map(|line| line.strip_prefix(self.held_key)?.parse().ok());
        Some(limit.saturating_sub(held.unwrap_or(0)))
    }
}

#[cfg(test)]
mod tests {
    use procfs::{FromBufRead, ProcessCGroups};

    use super::*;

    /// The room for a line of `/proc/self/cgroup`, in a mounted tree with these files.
    fn room_with(group: &str, (root, kind): (&str, &str), files: &[(&str, &str)]) -> Option<u64> {
        let tree = tempfile::tempdir().unwrap();
        fs::create_dir_all(tree.path().join("job/step")).unwrap();
        files.iter().for_each(|(name, text)| fs::write(tree.path().join(name), text).unwrap());
        let mount = format!("40 36 0:37 {root} {} rw - {kind} cgroup rw", tree.path().display());
        let groups = ProcessCGroups::from_buf_read(group.as_bytes()).unwrap();
        room(&groups.0, &[MountInfo::from_line(&mount).unwrap()])
    }

    #[test]
    fn a_limit_on_a_group_above_counts() {
        let files = [
            ("job/step/memory.max", "max\n"),
            ("job/memory.max", "1000\n"),
            ("job/memory.stat", "anon_thp 7\nanon 100\nfile 800\n"),
        ];
        assert_eq!(room_with("0::/job/step", ("/", "cgroup2"), &files), Some(900));
        assert_eq!(room_with("0::/other", ("/", "cgroup2"), &files), None);
    }

    #[test]
    fn the_first_version_is_read_inside_a_container() {
        let files = [("memory.limit_in_bytes", "5000\n"), ("job/memory.limit_in_bytes", "700\n")];
        assert_eq!(room_with("4:memory:/box/job", ("/box", "cgroup"), &files), Some(700));
        assert_eq!(room_with("4:memory:/box", ("/box", "cgroup"), &files), Some(5000));
        assert_eq!(room_with("3:cpu:/box/job", ("/box", "cgroup"), &files), None);
    }
}
