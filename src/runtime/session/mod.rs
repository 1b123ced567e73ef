//! One run of one command: its limits and messages, its [`files`], and its [`ending`].

mod ending;
mod files;
mod watchdog;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

use drupe::job::{Context, Limits, Observer, Settings};
use drupe::solver::Statistics;
use drupe::{Budget, Stop};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::Value;

use super::report::Report;
use super::signals::{Signal, Signals};
use super::{Common, Convention, Failure, Output, lock};

pub struct Session {
    pub flags: Common,
    convention: Convention,
    limits: Limits,
    signals: Signals,
    start: Instant,
    line: ProgressBar,
    state: Mutex<State>,
    /// Set by whoever gives the last word: the command or the watchdog.
    ending: AtomicBool,
    /// Whether a command that is told to stop still has results to write.
    lingers: AtomicBool,
}

struct State {
    report: Report,
    inputs: Vec<PathBuf>,
    reads_stdin: bool,
    outputs: Vec<Output>,
    /// The output that is to hold a proof.
    proof: Option<Output>,
    /// Whether standard output belongs to an output, so that the usual text must go elsewhere.
    has_ceded_stdout: bool,
    /// What the progress line says after the phase.
    detail: String,
    /// The output if the answer is "unknown".
    unknown: String,
    /// What has been achieved even so.
    consolation: Option<String>,
}

impl Session {
    pub fn start(flags: &Common, convention: Convention) -> Arc<Self> {
        let signals = Signals::catch();
        let polled = signals.clone();
        let limits = flags.limits().with_interruption(move || polled.caught().is_some());
        let line = if flags.quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        line.set_style(ProgressStyle::with_template("{wide_msg}").unwrap_or(line.style()));
        let state = State {
            report: Report::new(),
            inputs: Vec::new(),
            reads_stdin: false,
            outputs: Vec::new(),
            proof: None,
            has_ceded_stdout: false,
            detail: String::new(),
            unknown: convention.unknown(),
            consolation: None,
        };
        let session = Arc::new(Self {
            flags: flags.clone(),
            convention,
            limits,
            signals,
            start: Instant::now(),
            line,
            state: Mutex::new(state),
            ending: AtomicBool::new(false),
            lingers: AtomicBool::new(false),
        });
        watchdog::start(session.clone(), flags.asked_bytes());
        session
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// A budget that ends with the time limit, the memory limit or a signal.
    pub fn budget(&self) -> Budget<'_> {
        self.limits.budget()
    }

    /// The context of a job under this run's limits, which tells this run what it does.
    pub fn context(&self, settings: Settings) -> Context<'_> {
        let mut context = Context::new(settings, self.budget());
        context.observer = self;
        context
    }

    /// Whether the time is up, or a signal has come.
    fn is_over(&self) -> bool {
        self.budget().check().is_err()
    }

    fn signal(&self) -> Option<Signal> {
        self.signals.caught()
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

    /// Does without the progress line from now on.
    pub fn hide_progress(&self) {
        self.line.finish_and_clear();
        self.line.set_draw_target(ProgressDrawTarget::hidden());
    }

    fn redraw(&self) {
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

    /// Adds an item to an array of the JSON object. It is kept however the run ends.
    pub fn append(&self, name: &str, item: impl FnOnce() -> Value) {
        if self.flags.json {
            let item = item();
            self.state().report.append(name, item);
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

    /// Gives the command time to write what it has found, when it is told to stop.
    pub fn linger(&self) {
        self.lingers.store(true, SeqCst);
    }

    /// Tells which limit has ended the work.
    pub fn explain(&self, stop: &Stop) {
        let reason = self.limits.reason(stop);
        self.note(&reason);
        self.fact("reason", || reason);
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

    /// Leaves standard output to an output named `-`, so that it can be read back. CaDiCaL mixes the two.
    pub fn cede_stdout(&self) {
        self.state().has_ceded_stdout = self.convention != Convention::Cadical;
    }

    /// Prints part of the usual output, unless that is replaced by JSON.
    pub fn print(
        &self,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        if self.flags.json {
            return Ok(());
        }
        if !self.state().has_ceded_stdout {
            return self.write_stdout(text);
        }
        if !self.flags.quiet {
            let _ = self.line.suspend(|| text(&mut BufWriter::new(io::stderr())));
        }
        Ok(())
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
}

impl Observer for Session {
    fn phase(&self, name: &'static str) {
        Session::phase(self, name);
    }

    fn search(&self, statistics: &Statistics) {
        self.state().report.solver = Some(statistics.clone());
        let Statistics { conflicts, variables, .. } = statistics;
        self.progress(format_args!("{conflicts} conflicts, {variables} variables left"));
    }

    fn warning(&self, text: &dyn Display) {
        self.warn(text);
    }

    fn remark(&self, text: &dyn Display) {
        self.note(text);
    }
}
