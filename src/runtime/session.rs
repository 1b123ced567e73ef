//! One run of one command: its files, limits and messages, and the one way in which it ends.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use drupe::formats::Source;
use drupe::{Budget, Stop};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::Value;

use super::report::Report;
use super::watchdog::{self, Alarm};
use super::{Common, Convention, Failure, Output, Status};

pub struct Session {
    pub flags: Common,
    convention: Convention,
    alarm: Alarm,
    terminator: Box<dyn Fn() -> bool + Send + Sync>,
    start: Instant,
    line: ProgressBar,
    state: Mutex<State>,
    /// Set by whoever gives the last word: the command or the watchdog.
    ending: AtomicBool,
}

struct State {
    report: Report,
    inputs: Vec<PathBuf>,
    reads_stdin: bool,
    outputs: Vec<Output>,
    /// What the progress line says after the phase.
    detail: String,
    /// The output if the answer is "unknown".
    unknown: String,
    /// What has been achieved even so.
    consolation: Option<String>,
}

impl Session {
    pub fn start(flags: &Common, convention: Convention) -> Arc<Self> {
        let alarm = Alarm::new(flags.time_limit, flags.memory_bytes());
        let line = if flags.quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        line.set_style(ProgressStyle::with_template("{wide_msg}").unwrap_or(line.style()));
        let state = State {
            report: Report::new(),
            inputs: Vec::new(),
            reads_stdin: false,
            outputs: Vec::new(),
            detail: String::new(),
            unknown: convention.unknown(),
            consolation: None,
        };
        let polled = alarm.clone();
        let session = Arc::new(Self {
            flags: flags.clone(),
            convention,
            alarm,
            terminator: Box::new(move || polled.reason().is_some()),
            start: Instant::now(),
            line,
            state: Mutex::new(state),
            ending: AtomicBool::new(false),
        });
        let watched = session.clone();
        // Where no thread can be had, the budget's terminator still stops the command.
        let _ =
            std::thread::Builder::new().spawn(move || watchdog::watch(&watched, &watched.alarm));
        session
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A budget that ends with the time limit, the memory limit or a signal.
    pub fn budget(&self) -> Budget<'_> {
        let bytes = self.flags.memory_bytes().unwrap_or(usize::MAX);
        Budget::unlimited().with_terminator(&*self.terminator).with_memory(bytes)
    }

    /// Keeps outputs from replacing these files. Call it before [`Session::output`].
    pub fn protect(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) {
        for input in inputs {
            let input =
                if is_stdin(input.as_ref()) { Path::new("/dev/stdin") } else { input.as_ref() };
            self.state().inputs.extend(input.canonicalize());
        }
    }

    /// Opens a file, or standard input for `-`.
    pub fn input(&self, path: &Path) -> Result<Source<'static>, Failure> {
        if !is_stdin(path) {
            return Ok(Source::open(path)?);
        }
        if std::mem::replace(&mut self.state().reads_stdin, true) {
            return Err(Failure::new("only one input can be `-`"));
        }
        Ok(Source::new("<stdin>", io::stdin())?)
    }

    /// Plans the output that a flag asks for, if it does.
    pub fn output(&self, path: Option<&PathBuf>) -> Result<Option<Output>, Failure> {
        let Some(path) = path else { return Ok(None) };
        let mut state = self.state();
        let output = Output::plan(path, &state.inputs, &state.outputs)?;
        if output.is_stdout() && self.flags.json {
            return Err(Failure::new(
                "with --json, standard output takes nothing else: name a file",
            ));
        }
        state.outputs.push(output.clone());
        Ok(Some(output))
    }

    /// Starts a phase, for the progress line and the table of times.
    pub fn phase(&self, name: &'static str) {
        let mut state = self.state();
        if state.report.phase != name {
            state.report.begin(name);
            state.detail.clear();
        }
    }

    /// Says how far the phase has come.
    pub fn progress(&self, detail: std::fmt::Arguments) {
        if !self.line.is_hidden() {
            self.state().detail = detail.to_string();
        }
    }

    pub(super) fn redraw(&self) {
        let state = self.state();
        if !self.line.is_hidden() && !self.ending.load(SeqCst) {
            let seconds = self.start.elapsed().as_secs_f64();
            self.line
                .set_message(format!("{seconds:.1} s  {}  {}", state.report.phase, state.detail));
        }
    }

    /// Adds a field to the JSON object. The value is only computed under `--json`.
    pub fn fact<V: Into<Value>>(&self, name: &str, value: impl FnOnce() -> V) {
        if self.flags.json {
            let value = value().into();
            self.state().report.facts.insert(name.to_owned(), value);
        }
    }

    /// Adds counters to the table of `-v` and to the JSON object.
    pub fn statistics(&self, counters: impl IntoIterator<Item = (&'static str, u64)>) {
        self.state().report.statistics.extend(counters);
    }

    /// Sets the output for the case that the command is stopped.
    pub fn if_unknown(&self, output: String) {
        self.state().unknown = output;
    }

    /// Sets a result that is worth telling if the command is stopped.
    pub fn achieved(&self, consolation: String) {
        self.state().consolation = Some(consolation);
    }

    pub fn warn(&self, warning: impl Display) {
        self.say(format_args!("warning: {warning}"));
    }

    /// A remark that `-q` silences.
    pub fn note(&self, note: impl Display) {
        if !self.flags.quiet {
            self.say(format_args!("c {note}"));
        }
    }

    fn say(&self, text: impl Display) {
        // If standard error is closed, there is nobody left to tell.
        let _ = self.line.suspend(|| writeln!(io::stderr(), "{text}"));
    }

    /// Prints part of the usual output, unless that is replaced by JSON.
    pub fn print(
        &self,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if self.flags.json { Ok(()) } else { self.write_stdout(text) }
    }

    fn write_stdout(
        &self,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let written = self.line.suspend(|| {
            let mut stdout = BufWriter::new(io::stdout().lock());
            text(&mut stdout).and_then(|()| stdout.flush())
        });
        written.map_err(|error| Failure::at("standard output", error))
    }

    /// Publishes the complete outputs, prints the answer, and ends the process.
    pub fn conclude(
        &self,
        status: Status,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> ! {
        self.claim_ending();
        let outputs = self.state().outputs.clone();
        let published = outputs.iter().try_for_each(Output::publish);
        self.exit(published.and_then(|()| self.answer(status, text)))
    }

    /// Ends the process without an answer, and without any output file.
    pub fn fail(&self, failure: Failure) -> ! {
        self.claim_ending();
        self.exit(Err(failure))
    }

    /// Ends the process for a command that does not stop, unless it is ending already.
    pub(super) fn abandon(&self) {
        if !self.ending.swap(true, SeqCst) {
            self.exit(Err(Stop::Interrupted.into()))
        }
    }

    fn claim_ending(&self) {
        while self.ending.swap(true, SeqCst) {
            // The watchdog came first, and is about to end the process.
            std::thread::park();
        }
    }

    fn exit(&self, result: Result<Status, Failure>) -> ! {
        self.state().outputs.iter().for_each(Output::discard);
        match result {
            Ok(status) => std::process::exit(self.convention.exit_status(status)),
            Err(Failure::Stopped(stop)) => self.exit(self.answer_unknown(&stop)),
            Err(Failure::Error(message)) => {
                self.line.finish_and_clear();
                self.say(message);
                std::process::exit(1)
            }
        }
    }

    fn answer_unknown(&self, stop: &Stop) -> Result<Status, Failure> {
        let rung = self.alarm.reason().filter(|_| *stop == Stop::Interrupted);
        let reason = rung.map_or_else(|| stop.to_string(), str::to_owned);
        let (text, consolation) = {
            let state = self.state();
            (state.unknown.clone(), state.consolation.clone())
        };
        self.note(&reason);
        consolation.into_iter().for_each(|consolation| self.note(consolation));
        self.fact("reason", || reason);
        self.answer(Status::Unknown, |out| out.write_all(text.as_bytes()))
    }

    /// The table goes first, so that a reader of both streams finds the answer in one piece.
    fn answer(
        &self,
        status: Status,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Status, Failure> {
        let mut report = std::mem::replace(&mut self.state().report, Report::new());
        self.line.finish_and_clear();
        report.close();
        if self.flags.verbose {
            self.say(report.table());
        }
        if self.flags.json {
            self.write_stdout(|out| writeln!(out, "{}", report.take_json(status)))?;
        }
        self.print(text).map(|()| status)
    }
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}
