//! What a command has found out so far, and how that is shown: exit status, table and JSON.

use std::time::Instant;

use drupe::job::Answer;
use drupe::solver::Statistics;
use serde_json::{Map, Value};

use super::system;

/// The answer of a command.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Sat,
    Unsat,
    Safe,
    Unsafe,
    /// Every goal of a cover run is reached.
    Covered,
    /// One of them cannot be.
    Unreachable,
    Verified,
    Failed,
    /// Files or a list were written, and nothing is claimed of the input.
    Done,
    Unknown,
}

impl Status {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        self.spellings().0
    }

    /// Its `s` line, with the line ending.
    pub fn line(self) -> String {
        format!("s {}\n", self.spellings().1)
    }

    fn spellings(self) -> (&'static str, &'static str) {
        match self {
            Self::Sat => ("sat", "SATISFIABLE"),
            Self::Unsat => ("unsat", "UNSATISFIABLE"),
            Self::Safe => ("safe", "SAFE"),
            Self::Unsafe => ("unsafe", "UNSAFE"),
            Self::Covered => ("covered", "COVERED"),
            Self::Unreachable => ("unreachable", "UNREACHABLE"),
            Self::Verified => ("verified", "VERIFIED"),
            Self::Failed => ("failed", "NOT VERIFIED"),
            Self::Done => ("done", "DONE"),
            Self::Unknown => ("unknown", "UNKNOWN"),
        }
    }
}

impl From<&Answer> for Status {
    fn from(answer: &Answer) -> Self {
        match answer {
            Answer::Sat(_) => Self::Sat,
            Answer::Unsat(_) => Self::Unsat,
            Answer::Unknown(_) => Self::Unknown,
        }
    }
}

/// Each kind of tool has its customary exit statuses.
#[derive(Clone, Copy, PartialEq)]
pub enum Convention {
    Solver,
    /// A solver that a signal kills.
    Cadical,
    /// It succeeds by extracting something from a refutation.
    Extractor,
    Checker,
    /// It prints its answers, and fails only on an error.
    Script,
    ModelChecker,
    /// A model checker that succeeds by reaching its goals.
    Cover,
    Avy,
    Ric3,
    /// The engines whose exit status SymbiYosys only tests for errors.
    AlwaysZero,
}

impl Convention {
    pub fn exit_status(self, status: Status) -> i32 {
        match (self, status) {
            (Self::Avy, Status::Safe) | (Self::Extractor, Status::Unsat) => 0,
            (Self::Script, _) => 0,
            (Self::Avy, Status::Unsafe) => 1,
            (Self::Avy, _) => 2,
            (Self::AlwaysZero, _) => 0,
            (Self::Extractor | Self::Checker | Self::Cover | Self::Ric3, Status::Unknown) => 30,
            (_, Status::Unknown | Status::Verified | Status::Covered) => 0,
            (_, Status::Done) => 0,
            (_, Status::Failed) => 1,
            (_, Status::Sat | Status::Unsafe) => 10,
            (_, Status::Unsat | Status::Safe | Status::Unreachable) => 20,
        }
    }

    /// The output of a command that was stopped, until the command knows better.
    pub fn unknown(self) -> String {
        match self {
            Self::ModelChecker => "2\nb0\n.\n".to_owned(),
            // In a bounded run, SymbiYosys would take any verdict of "unknown" for a pass.
            Self::Avy | Self::Ric3 | Self::AlwaysZero => String::new(),
            _ => Status::Unknown.line(),
        }
    }
}

pub struct Report {
    pub facts: Map<String, Value>,
    pub statistics: Vec<(&'static str, u64)>,
    /// The latest counters of the command's solver.
    pub solver: Option<Statistics>,
    pub phase: &'static str,
    phase_start: Instant,
    /// The phases that have ended, in the order in which they first began.
    seconds: Vec<(&'static str, f64)>,
}

impl Report {
    pub fn new() -> Self {
        let (facts, statistics, seconds) = Default::default();
        Self {
            facts,
            statistics,
            solver: None,
            phase: "read",
            phase_start: Instant::now(),
            seconds,
        }
    }

    /// Ends the present phase. A phase that comes again adds to its time.
    pub fn begin(&mut self, phase: &'static str) {
        let ended = std::mem::replace(&mut self.phase, phase);
        let start = std::mem::replace(&mut self.phase_start, Instant::now());
        let seconds = (self.phase_start - start).as_secs_f64();
        match self.seconds.iter_mut().find(|(name, _)| *name == ended) {
            Some((_, total)) => *total += seconds,
            None => self.seconds.push((ended, seconds)),
        }
    }

    pub fn append(&mut self, name: &str, item: Value) {
        match self.facts.get_mut(name) {
            Some(Value::Array(items)) => items.push(item),
            _ => drop(self.facts.insert(name.to_owned(), Value::Array(vec![item]))),
        }
    }

    /// Ends the last phase, and adds the totals.
    pub fn close(&mut self) {
        self.begin("");
        self.statistics.splice(..0, self.solver.iter().flat_map(Statistics::iter));
        self.seconds.push(("total", self.seconds.iter().map(|(_, seconds)| seconds).sum()));
        self.statistics.extend(system::peak_kilobytes().map(|peak| ("peak_kilobytes", peak)));
    }

    /// The counters that are not 0, and the time of each phase.
    pub fn table(&self) -> String {
        let counters = self.statistics.iter().filter(|&&(_, count)| count > 0);
        let counters = counters.map(|(name, count)| format!("c {name:<26}{count:>14}"));
        let times =
            self.seconds.iter().map(|(name, seconds)| format!("c {name:<26}{seconds:>14.3} s"));
        counters.chain(times).collect::<Vec<_>>().join("\n")
    }

    pub fn into_error_json(mut self, reason: &str, is_unsupported: bool) -> Value {
        self.facts.insert("reason".into(), reason.into());
        self.facts.insert("unsupported".into(), is_unsupported.into());
        self.into_json("error")
    }

    pub fn into_json(self, status: &str) -> Value {
        let mut object = self.facts;
        let seconds =
            self.seconds.iter().map(|&(name, seconds)| (name, (seconds * 1e6).round() / 1e6));
        object.insert("status".into(), status.into());
        object.insert("seconds".into(), seconds.collect());
        object.insert("statistics".into(), self.statistics.iter().copied().collect());
        object.into()
    }
}
