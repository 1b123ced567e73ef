//! A file that is written beside its place, and moved there when it is whole.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use tempfile::{Builder, TempPath};

/// Dropping a draft removes it.
pub struct Draft {
    file: File,
    /// Linux can keep a file without a name, which not even SIGKILL leaves behind. Not every file
    /// system allows that.
    name: Option<TempPath>,
}

impl Draft {
    pub fn beside(target: &Path) -> io::Result<Draft> {
        #[cfg(target_os = "linux")]
        if let Ok(file) = nameless::create(folder_of(target)) {
            return Ok(Draft { file, name: None });
        }
        Draft::named(target)
    }

    fn named(target: &Path) -> io::Result<Draft> {
        // Unlike `tempfile_in`, this gives the permissions of any new file.
        let made = names().make_in(folder_of(target), |path| File::create_new(path))?;
        let (file, name) = made.into_parts();
        Ok(Draft { file, name: Some(name) })
    }

    pub fn writer(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    pub fn publish(self, target: &Path) -> io::Result<()> {
        if let Ok(old) = fs::metadata(target) {
            // Some file systems have no permissions, and the content matters more.
            let _ = self.file.set_permissions(old.permissions());
        }
        let name = match self.name {
            Some(name) => name,
            // A link cannot replace a file, so it takes a rename too.
            #[cfg(target_os = "linux")]
            None => names()
                .make_in(folder_of(target), |path| nameless::link(&self.file, path))?
                .into_temp_path(),
            #[cfg(not(target_os = "linux"))]
            None => unreachable!("only Linux has drafts without a name"),
        };
        Ok(name.persist(target)?)
    }
}

fn names() -> Builder<'static, 'static> {
    let mut names = Builder::new();
    names.prefix(".drupe-").suffix(".part");
    names
}

fn folder_of(target: &Path) -> &Path {
    target.parent().expect("a target is a file's full path")
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::*;

    pub fn create(folder: &Path) -> io::Result<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666))?);
        // Without `/proc` it could never get a name.
        fs::metadata(handle(&file)).map(|_| file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_named_draft_is_published_or_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let (target, files) =
            (folder.path().join("out"), || fs::read_dir(&folder).unwrap().count());
        let (kept, dropped) = (Draft::named(&target).unwrap(), Draft::named(&target).unwrap());
        kept.writer().unwrap().write_all(b"whole").unwrap();
        assert_eq!((files(), target.exists()), (2, false));
        drop(dropped);
        kept.publish(&target).unwrap();
        assert_eq!((files(), fs::read(&target).unwrap()), (1, b"whole".to_vec()));
    }
}
