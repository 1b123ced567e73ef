//! Files on their way in, which Ctrl-C can cut short, and bytes on their way out.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use drupe::formats::{self, Compression, Compressor, Source};
use drupe::job::Inputs;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::failure::{Result, lock, misuse};
use crate::work::{Request, Watch};

/// What is compressed between two looks at the budget.
const CHUNK_BYTES: usize = 1 << 16;

#[derive(FromPyObject)]
pub enum Input {
    /// A name for messages, and the contents.
    Contents(String, PyBackedBytes),
    Path(PathBuf),
}

impl Input {
    pub fn open<'a>(&'a self, watch: &'a Watch) -> std::result::Result<Source<'a>, formats::Error> {
        match self {
            Input::Contents(name, bytes) => Source::new(name, Watched(&bytes[..], watch)),
            Input::Path(path) => match File::open(path) {
                Ok(file) => Source::new(path.display().to_string(), Watched(file, watch)),
                // It fails again, with the message that every other front end gives.
                Err(_) => Source::open(path),
            },
        }
    }
}

pub fn open_all<'a>(inputs: &'a [Input], watch: &'a Watch) -> Result<Inputs<'a>> {
    let (first, others) = inputs.split_first().ok_or_else(|| misuse("no input is given"))?;
    Ok(Inputs::new(first.open(watch)?, others.iter().map(|input| input.open(watch))))
}

/// Readers take no budget, so their input must end when the job is to.
struct Watched<'a, R>(R, &'a Watch);

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Watched(input, watch) = self;
        while !watch.is_over() {
            match input.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {
                    watch.look_for_signals()
                }
                result => return result,
            }
        }
        watch.has_cut_input.set(true);
        Err(io::Error::other("interrupted"))
    }
}

/// An output that can be read while a session still owns it.
#[derive(Clone, Default)]
pub struct SharedBytes(pub Arc<Mutex<Vec<u8>>>);

impl Write for SharedBytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn written(
    py: Python<'_>,
    write: impl Send + FnOnce(&mut Vec<u8>) -> io::Result<()>,
) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    py.detach(|| write(&mut bytes))?;
    Ok(bytes)
}

/// The extension that tells a file's format, in lower case: the one before `.gz` and its like.
#[pyfunction]
pub fn extension(path: PathBuf) -> String {
    let packed_stem = Compression::of_name(&path).and(path.file_stem());
    let name = packed_stem.map_or(&*path, Path::new);
    name.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The contents, compressed if the file's name says so.
#[pyfunction]
pub fn compress(py: Python<'_>, path: PathBuf, contents: &[u8]) -> Result<Vec<u8>> {
    Request::default().run(py, |context, _| {
        let mut output = Compressor::new(Vec::new(), Compression::of_name(&path))?;
        for chunk in contents.chunks(CHUNK_BYTES) {
            context.budget.check()?;
            output.write_all(chunk)?;
        }
        Ok(output.finish()?)
    })
}
