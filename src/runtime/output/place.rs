//! What the name of an output stands for.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// As in Linux, a longer chain of links is taken for a circle.
const MOST_LINKS: usize = 40;

#[derive(Clone, PartialEq)]
pub enum Place {
    Stdout,
    Stderr,
    /// A device, a pipe or an open descriptor. Renaming would destroy it, or the file behind it.
    Stream,
    /// A regular file that may not exist yet, behind all links.
    File(PathBuf),
}

impl Place {
    pub fn of(name: &Path) -> io::Result<Place> {
        if name == Path::new("-") {
            return Ok(Place::Stdout);
        }
        if name.is_dir() || name.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        // Links are followed one by one, since the last may dangle or be a descriptor.
        let mut path = Path::new(".").join(name);
        for _ in 0..MOST_LINKS {
            let (folder, file) =
                path.parent().zip(path.file_name()).ok_or(io::ErrorKind::NotFound)?;
            let folder = folder.canonicalize()?;
            let found = folder.join(file);
            if lists_descriptors(&folder) {
                return match file.to_str() {
                    Some("1") => Ok(Place::Stdout),
                    Some("2") => Ok(Place::Stderr),
                    _ => fs::metadata(found).map(|_| Place::Stream),
                };
            }
            match fs::read_link(&found) {
                Ok(next) => path = folder.join(next),
                Err(_) if found.exists() && !found.is_file() => return Ok(Place::Stream),
                Err(_) => return Ok(Place::File(found)),
            }
        }
        Err(io::Error::other("its links go in a circle"))
    }
}

fn lists_descriptors(folder: &Path) -> bool {
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// Opens and closes a named pipe, so that its reader sees the end. Returns false if it is one that
/// has no reader yet.
#[cfg(unix)]
pub fn end_pipe(name: &Path) -> bool {
    use rustix::fs::{Mode, OFlags};
    use std::os::unix::fs::FileTypeExt;

    let is_pipe = fs::metadata(name).is_ok_and(|found| found.file_type().is_fifo());
    let open = || rustix::fs::open(name, OFlags::WRONLY | OFlags::NONBLOCK, Mode::empty());
    !is_pipe || open().err() != Some(rustix::io::Errno::NXIO)
}

#[cfg(not(unix))]
pub fn end_pipe(_: &Path) -> bool {
    true
}
