//! Output files that appear whole or not at all.
//!
//! Each is written as a draft beside its place, and renamed when the command has its answer.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Failure;

/// A place to write to. Nothing appears there unless [`Output::complete`] is reached.
#[derive(Clone)]
pub struct Output {
    /// As the user wrote it.
    name: PathBuf,
    place: Place,
    complete: Arc<AtomicBool>,
}

#[derive(Clone)]
enum Place {
    Stdout,
    /// A device or pipe, which renaming would destroy.
    Stream,
    File {
        target: PathBuf,
        draft: PathBuf,
    },
}

impl Output {
    /// Finds out now, not after a long run, whether `name` can be written.
    pub(super) fn plan(
        name: &Path,
        inputs: &[PathBuf],
        others: &[Output],
    ) -> Result<Self, Failure> {
        let place = locate(name).map_err(|error| cannot_write(name, &error))?;
        let output = Self { name: name.to_owned(), place, complete: Arc::default() };
        if let Place::File { target, .. } = &output.place {
            if inputs.contains(target) {
                return Err(Failure::at(
                    name.display(),
                    "it is an input, and will not be replaced",
                ));
            }
            if others.iter().any(|other| other.target() == Some(target)) {
                return Err(Failure::at(name.display(), "it is named for two outputs"));
            }
            output.open()?;
            output.discard();
        }
        Ok(output)
    }

    pub fn is_stdout(&self) -> bool {
        matches!(self.place, Place::Stdout)
    }

    /// The regular file that will be made or replaced.
    pub fn target(&self) -> Option<&Path> {
        match &self.place {
            Place::File { target, .. } => Some(target),
            Place::Stdout | Place::Stream => None,
        }
    }

    /// The name's extension, in lower case.
    pub fn extension(&self) -> String {
        self.name.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Writes the whole content.
    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut file = self.open()?;
        self.complete(content(&mut file).and_then(|()| file.flush()))
    }

    /// Starts the content. There is no buffer, since every format's writer has one.
    pub fn open(&self) -> Result<Box<dyn Write>, Failure> {
        let file = match &self.place {
            Place::Stdout => return Ok(Box::new(io::stdout())),
            Place::Stream => File::options().write(true).open(&self.name),
            Place::File { draft, .. } => File::create_new(draft),
        };
        Ok(Box::new(file.map_err(|error| cannot_write(&self.name, &error))?))
    }

    /// Takes the result of the last write to what [`Output::open`] gave.
    pub fn complete(&self, written: io::Result<()>) -> Result<(), Failure> {
        written.map_err(|error| cannot_write(&self.name, &error))?;
        self.complete.store(true, Relaxed);
        Ok(())
    }

    /// Moves the draft into place, if it is complete.
    pub(super) fn publish(&self) -> Result<(), Failure> {
        let Place::File { target, draft } = &self.place else { return Ok(()) };
        if !self.complete.load(Relaxed) {
            return Ok(());
        }
        if let Ok(old) = fs::metadata(target) {
            // Some file systems have no permissions, and the content matters more.
            let _ = fs::set_permissions(draft, old.permissions());
        }
        fs::rename(draft, target).map_err(|error| cannot_write(&self.name, &error))
    }

    /// Removes the draft, if there is one.
    pub(super) fn discard(&self) {
        if let Place::File { draft, .. } = &self.place {
            let _ = fs::remove_file(draft);
        }
    }
}

fn locate(name: &Path) -> io::Result<Place> {
    if name == Path::new("-") || name == Path::new("/dev/stdout") {
        return Ok(Place::Stdout);
    }
    let target = match (fs::metadata(name), name.parent().zip(name.file_name())) {
        (Ok(found), _) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        (Ok(found), _) if !found.is_file() => return Ok(Place::Stream),
        // This follows links, so that a link stays one and cannot hide an input.
        (Ok(_), _) => name.canonicalize()?,
        (Err(_), Some((folder, file))) => Path::new(".").join(folder).canonicalize()?.join(file),
        (Err(error), None) => return Err(error),
    };
    // In containers, process ids repeat.
    let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
    let draft = target.with_file_name(format!(".drupe-{}-{now}.part", std::process::id()));
    Ok(Place::File { target, draft })
}

fn cannot_write(name: &Path, error: &io::Error) -> Failure {
    Failure::at(name.display(), format_args!("cannot write it: {error}"))
}
