//! The one way in which a run ends, whether the command or the watchdog ends it.

use std::io::{self, Write};
use std::sync::atomic::Ordering::SeqCst;
use std::time::{Duration, Instant};

use drupe::Stop;

use super::Session;
use crate::runtime::report::Report;
use crate::runtime::{Convention, Failure, Output, Status};

/// How long the reader of an unused pipe may take to come, and how often that is tested.
const READER_PATIENCE: Duration = Duration::from_secs(2);
const READER_POLL: Duration = Duration::from_millis(5);

impl Session {
    /// Publishes the complete outputs, prints the answer, and ends the process.
    pub fn conclude(
        &self,
        status: Status,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> ! {
        self.claim_ending();
        let outputs = self.state().outputs.clone();
        let published = outputs.iter().try_for_each(Output::publish);
        let fills_stdout = |output: &Output| output.is_stdout() && output.is_complete();
        if outputs.iter().any(fills_stdout) {
            self.cede_stdout();
        }
        self.exit(published.and_then(|()| self.answer(status, text)))
    }

    /// Ends the process without an answer, and without any output file.
    pub fn fail(&self, failure: Failure) -> ! {
        self.claim_ending();
        self.exit(Err(failure))
    }

    /// Ends the process for a command that does not stop, unless it is ending already.
    pub(super) fn abandon(&self, stop: Stop) {
        if !self.ending.swap(true, SeqCst) {
            self.exit(Err(stop.into()))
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
            Ok(status) => self.leave(self.convention.exit_status(status)),
            Err(Failure::Stopped(stop)) => self.exit(self.answer_unknown(&stop)),
            Err(Failure::Error(message)) => self.complain(&message, false),
            Err(Failure::Unsupported(message)) => self.complain(&message, true),
        }
    }

    /// Tidies up, and exits with `code` unless a signal has the last word.
    pub fn leave(&self, code: i32) -> ! {
        let mut outputs = self.state().outputs.clone();
        outputs.iter().for_each(Output::discard);
        let start = Instant::now();
        loop {
            outputs.retain(|output| !output.release_reader());
            if outputs.is_empty() || start.elapsed() > READER_PATIENCE {
                break;
            }
            std::thread::sleep(READER_POLL);
        }
        match self.signal() {
            Some(signal) if !signal.is_request() || self.convention == Convention::Cadical => {
                signal.obey()
            }
            _ => std::process::exit(code),
        }
    }

    fn complain(&self, message: &str, is_unsupported: bool) -> ! {
        self.line.finish_and_clear();
        self.say(message);
        if self.flags.json {
            let object = self.take_report().into_error_json(message, is_unsupported);
            // The message is out already, and may be about this very stream.
            let _ = self.write_stdout(|out| writeln!(out, "{object}"));
        }
        self.leave(1)
    }

    fn answer_unknown(&self, stop: &Stop) -> Result<Status, Failure> {
        let (text, consolation) = {
            let state = self.state();
            (state.unknown.clone(), state.consolation.clone())
        };
        self.explain(stop);
        consolation.into_iter().for_each(|consolation| self.note(consolation));
        self.answer(Status::Unknown, |out| out.write_all(text.as_bytes()))
    }

    /// The table goes first, so that a reader of both streams finds the answer in one piece.
    fn answer(
        &self,
        status: Status,
        text: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<Status, Failure> {
        self.account_for_proof(status);
        let report = self.take_report();
        self.line.finish_and_clear();
        if self.flags.verbose {
            self.say(report.table());
        }
        if self.flags.json {
            let object = report.into_json(status.name());
            self.write_stdout(|out| writeln!(out, "{object}"))?;
        }
        self.print(text).map(|()| status)
    }

    fn account_for_proof(&self, status: Status) {
        let Some(proof) = self.state().proof.clone() else { return };
        let is_written = proof.is_complete() && status != Status::Unknown;
        self.fact("proof_written", || is_written);
        if is_written {
            return;
        }
        let absence = format!("no proof is written, since the answer is `{}`", status.name());
        match proof.target().and_then(|target| target.metadata().ok()) {
            Some(old) if old.len() > 0 => {
                self.warn(format_args!("{absence}; {} is an older file", proof.name().display()));
            }
            _ => self.note(absence),
        }
    }

    fn take_report(&self) -> Report {
        let mut report = std::mem::replace(&mut self.state().report, Report::new());
        report.close();
        report
    }
}
