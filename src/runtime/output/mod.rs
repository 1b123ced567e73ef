//! Outputs. A file appears whole or not at all, and any output is compressed as its name says.

mod draft;
mod place;

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use drupe::formats::{Compression, Compressor};

use super::{Failure, lock};
use draft::Draft;
use place::Place;

/// A place to write to. No file appears there unless [`Output::complete`] is reached.
#[derive(Clone)]
pub struct Output(Arc<Shared>);

struct Shared {
    /// As the user wrote it.
    name: PathBuf,
    place: Place,
    draft: Mutex<Option<Draft>>,
    /// A write may block for ever, so the end of the process never takes this lock.
    writer: Mutex<Option<Compressor<Box<dyn Write + Send>>>>,
    was_opened: AtomicBool,
    is_complete: AtomicBool,
}

impl Output {
    /// Finds out now, not after a long run, whether `name` can be written.
    pub(super) fn plan(name: &Path) -> Result<Self, Failure> {
        let failure = |error| cannot_write(name, &error);
        let place = Place::of(name).map_err(failure)?;
        let draft = match &place {
            Place::File(target) => Some(Draft::beside(target).map_err(failure)?),
            _ => None,
        };
        Ok(Self(Arc::new(Shared {
            name: name.to_owned(),
            place,
            draft: Mutex::new(draft),
            writer: Mutex::new(None),
            was_opened: AtomicBool::new(false),
            is_complete: AtomicBool::new(false),
        })))
    }

    pub fn name(&self) -> &Path {
        &self.0.name
    }

    pub fn is_stdout(&self) -> bool {
        self.0.place == Place::Stdout
    }

    pub fn is_complete(&self) -> bool {
        self.0.is_complete.load(Relaxed)
    }

    /// The regular file that will be made or replaced.
    pub fn target(&self) -> Option<&Path> {
        match &self.0.place {
            Place::File(target) => Some(target),
            _ => None,
        }
    }

    /// The extension that tells the format, in lower case: the one before `.gz` and its like.
    pub fn extension(&self) -> String {
        let packed_stem = Compression::of_name(self.name()).and(self.name().file_stem());
        let name = packed_stem.map_or(self.name(), Path::new);
        name.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// Writes the whole content.
    pub fn write(
        &self,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        self.complete(content(&mut self.writer()))
    }

    /// Takes the content. The place is opened by the first write, since a pipe waits for its reader.
    /// There is no buffer, since every format's writer has one.
    pub fn writer(&self) -> impl Write + Send + use<> {
        Writer(self.clone())
    }

    /// Ends the content, given the result of the last write.
    pub fn complete(&self, written: io::Result<()>) -> Result<(), Failure> {
        let finish = |()| {
            let writer = lock(&self.0.writer).take().map_or_else(|| self.open(), Ok)?;
            writer.finish()?.flush()
        };
        written.and_then(finish).map_err(|error| cannot_write(self.name(), &error))?;
        self.0.is_complete.store(true, Relaxed);
        Ok(())
    }

    fn open(&self) -> io::Result<Compressor<Box<dyn Write + Send>>> {
        let out: Box<dyn Write + Send> = match &self.0.place {
            Place::Stdout => Box::new(io::stdout()),
            Place::Stderr => Box::new(io::stderr()),
            Place::Stream => Box::new(File::options().append(true).open(self.name())?),
            Place::File(_) => {
                Box::new(lock(&self.0.draft).as_ref().ok_or(io::ErrorKind::NotFound)?.writer()?)
            }
        };
        self.0.was_opened.store(true, Relaxed);
        Compressor::new(out, Compression::of_name(self.name()))
    }

    /// Moves the draft into place, if it is complete.
    pub(super) fn publish(&self) -> Result<(), Failure> {
        let draft = lock(&self.0.draft).take_if(|_| self.is_complete());
        let Some((draft, target)) = draft.zip(self.target()) else { return Ok(()) };
        draft.publish(target).map_err(|error| cannot_write(self.name(), &error))
    }

    /// Removes the draft, if there is one.
    pub(super) fn discard(&self) {
        lock(&self.0.draft).take();
    }

    /// Lets the reader of an unused pipe see its end. Returns false while none has come.
    pub(super) fn release_reader(&self) -> bool {
        let is_unused = self.0.place == Place::Stream && !self.0.was_opened.load(Relaxed);
        !is_unused || place::end_pipe(self.name())
    }
}

struct Writer(Output);

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut *lock(&self.0.0.writer) {
            Some(writer) => writer.write(bytes),
            unopened => unopened.insert(self.0.open()?).write(bytes),
        }
    }

    /// [`Output::complete`] flushes. Doing so earlier would only harm the compression.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn cannot_write(name: &Path, error: &io::Error) -> Failure {
    Failure::at(name.display(), format_args!("cannot write it: {error}"))
}
