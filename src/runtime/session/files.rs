//! A run's inputs and outputs, and the rule that no output is an input.

use std::io;
use std::path::{Path, PathBuf};

use drupe::formats::{self, Source};
use drupe::job::Inputs;
use same_file::Handle;

use super::Session;
use crate::runtime::{Failure, Output};

impl Session {
    /// Keeps outputs from replacing these files. [`Session::input`] does so too, but later.
    pub fn protect(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) {
        self.state().inputs.extend(inputs.into_iter().map(|path| path.as_ref().to_owned()));
    }

    /// Opens a file, or standard input for `-`.
    pub fn input(&self, path: &Path) -> Result<Source<'static>, Failure> {
        self.admit(path)?;
        Ok(open(path)?)
    }

    /// Opens the files of one problem, of which there is at least one.
    pub fn inputs<'a>(&self, paths: &'a [PathBuf]) -> Result<Inputs<'a>, Failure> {
        paths.iter().try_for_each(|path| self.admit(path))?;
        Ok(Inputs::new(open(&paths[0])?, paths[1..].iter().map(|path| open(path))))
    }

    /// Opens each of many files when its turn comes.
    pub fn each_input<'a>(
        &self,
        paths: &'a [PathBuf],
    ) -> Result<impl Iterator<Item = Result<Source<'a>, formats::Error>> + use<'a>, Failure> {
        paths.iter().try_for_each(|path| self.admit(path))?;
        Ok(paths.iter().map(|path| open(path)))
    }

    fn admit(&self, input: &Path) -> Result<(), Failure> {
        self.protect([input]);
        let mut state = self.state();
        if is_stdin(input) && std::mem::replace(&mut state.reads_stdin, true) {
            return Err(Failure::new("only one input can be `-`"));
        }
        state.outputs.iter().try_for_each(|output| refuse_overlap(input, output))
    }

    /// Plans the output that a flag asks for, if it does.
    pub fn output(&self, path: Option<&PathBuf>) -> Result<Option<Output>, Failure> {
        let Some(path) = path else { return Ok(None) };
        let mut state = self.state();
        let output = Output::plan(path)?;
        state.inputs.iter().try_for_each(|input| refuse_overlap(input, &output))?;
        let target = output.target();
        if target.is_some() && state.outputs.iter().any(|other| other.target() == target) {
            return Err(Failure::at(path.display(), "it is named for two outputs"));
        }
        if output.is_stdout() && self.flags.json {
            let cause = "with --json, standard output takes nothing else: name a file";
            return Err(Failure::new(cause));
        }
        state.outputs.push(output.clone());
        Ok(Some(output))
    }

    /// Finds out whether a file could be written, and leaves it alone. The run does not track it.
    pub fn probe(&self, path: &Path) -> Result<Output, Failure> {
        Output::plan(path)
    }

    /// Writes a file and puts it in its place at once. A run cannot keep thousands of them open.
    pub fn write_now(
        &self,
        path: &PathBuf,
        content: impl FnOnce(&mut dyn io::Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if let Some(output) = self.output(Some(path))? {
            output.write(content)?;
            output.publish()?;
        }
        Ok(())
    }

    /// Plans the output for a proof. If the run ends without one, it says why.
    pub fn proof_output(&self, path: Option<&PathBuf>) -> Result<Option<Output>, Failure> {
        let output = self.output(path)?;
        self.state().proof.clone_from(&output);
        Ok(output)
    }
}

fn open<'a>(path: &Path) -> Result<Source<'a>, formats::Error> {
    if is_stdin(path) { Source::new("<stdin>", io::stdin()) } else { Source::open(path) }
}

fn refuse_overlap(input: &Path, output: &Output) -> Result<(), Failure> {
    let written = identity(output.name(), Handle::stdout);
    if written.is_some() && written == identity(input, Handle::stdin) {
        return Err(Failure::at(
            output.name().display(),
            "it is an input, and will not be replaced",
        ));
    }
    Ok(())
}

/// Which regular file a name stands for, if any. Nothing else is opened, as a pipe would notice.
fn identity(name: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    if is_stdin(name) {
        let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
        return standard().ok().filter(is_file);
    }
    name.is_file().then(|| Handle::from_path(name).ok())?
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}
