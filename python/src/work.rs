//! How every long call runs: under its settings and limits, without the interpreter lock, and with
//! an eye on Ctrl-C.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::time::{Duration, Instant};

use drupe::itp::{Shape, Tree};
use drupe::job::{Context, Observer, Settings};
use drupe::{Budget, Stop};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};

use crate::failure::{Result, misuse};

/// Looking for signals takes the interpreter lock, for which a busy thread makes us wait 5 ms.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(100);

/// The keyword arguments that any job takes.
#[derive(Clone, Default)]
pub struct Request {
    pub settings: Settings,
    time: Option<Duration>,
    megabytes: Option<usize>,
}

impl Request {
    pub fn new(keywords: &Bound<'_, PyDict>) -> Result<Request> {
        Request::default().with(keywords)
    }

    /// A copy, changed by the keywords that are not `None`.
    pub fn with(&self, keywords: &Bound<'_, PyDict>) -> Result<Request> {
        let mut request = self.clone();
        // A value's `__str__` could change the dictionary itself.
        for (name, value) in keywords.copy()?.iter().filter(|(_, value)| !value.is_none()) {
            request.set(&name.extract::<String>()?, &value)?;
        }
        Ok(request)
    }

    fn set(&mut self, name: &str, value: &Bound<'_, PyAny>) -> Result<()> {
        let refuse = |takes| misuse(format_args!("`{name}` takes {takes}, not {value:?}"));
        let settings = &mut self.settings;
        match name {
            "seconds" => {
                let seconds = value.extract::<f64>().ok().filter(|&seconds| seconds >= 0.0);
                let seconds = seconds.ok_or_else(|| refuse("a number from 0"))?;
                self.time = Duration::try_from_secs_f64(seconds).ok();
            }
            "megabytes" => {
                self.megabytes =
                    Some(value.extract().map_err(|_| refuse("a whole number from 0"))?);
            }
            "cut" | "tree" if settings.shape.is_some() => {
                return Err(misuse("give one `cut` or one `tree`"));
            }
            "cut" => {
                settings.shape = Some(Shape::Cut(value.extract().map_err(|_| refuse("a group"))?));
            }
            "tree" => {
                let parents = value.extract::<std::collections::BTreeMap<u32, u32>>();
                let edges = Vec::from_iter(parents.map_err(|_| refuse("a dict of groups"))?);
                settings.shape = Some(Shape::Tree(Tree::new(&edges)?));
            }
            "verify" => settings.verify = value.is_truthy()?,
            "lenient" => settings.lenient = value.is_truthy()?,
            "minimal" => settings.minimal = value.is_truthy()?,
            _ if value.is_instance_of::<PyBool>() => settings.set(name, value.is_truthy()?)?,
            _ => settings.set(name, value.str()?.to_cow()?)?,
        }
        Ok(())
    }

    /// Runs a job while other Python threads go on.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        job: impl Send + for<'a> FnOnce(&mut Context<'a>, &'a Watch) -> Result<T>,
    ) -> Result<T> {
        py.detach(|| self.watched(job)).deliver(py)
    }

    /// Runs a job on this thread as it is, with or without the interpreter lock.
    pub fn watched<T>(
        &self,
        job: impl for<'a> FnOnce(&mut Context<'a>, &'a Watch) -> Result<T>,
    ) -> Report<T> {
        let deadline = self.time.and_then(|time| Instant::now().checked_add(time));
        let watch = Watch { deadline, ..Watch::default() };
        let is_over = || watch.is_over();
        let bytes = self.megabytes.map_or(usize::MAX, |limit| limit.saturating_mul(1 << 20));
        let budget = Budget::unlimited().with_memory(bytes).with_terminator(&is_over);
        let mut context = Context::new(self.settings.clone(), budget);
        context.observer = &watch;
        let result = job(&mut context, &watch);
        let result = match watch.raised.take() {
            Some(exception) => Err(exception.into()),
            None if watch.has_cut_input.get() => Err(Stop::Interrupted.into()),
            None => result,
        };
        Report { result, warnings: watch.warnings.take() }
    }
}

/// The end of a job, before Python has heard of it.
pub struct Report<T> {
    result: Result<T>,
    warnings: Vec<String>,
}

impl<T> Report<T> {
    pub fn deliver(self, py: Python<'_>) -> Result<T> {
        /// The caller of the package's function that has called this module.
        const STACK_LEVEL: u32 = 2;
        for text in self.warnings {
            py.import("warnings")?.call_method1("warn", (text, py.None(), STACK_LEVEL))?;
        }
        self.result
    }
}

/// Tells a job when to stop, and keeps what it has to say.
#[derive(Default)]
pub struct Watch {
    deadline: Option<Instant>,
    next_look: Cell<Option<Instant>>,
    /// What a signal's handler has raised.
    raised: RefCell<Option<PyErr>>,
    /// A job takes an input that ends early for a malformed one, so its result means nothing.
    pub has_cut_input: Cell<bool>,
    warnings: RefCell<Vec<String>>,
}

impl Watch {
    pub fn is_over(&self) -> bool {
        let now = Instant::now();
        match self.next_look.get() {
            None => self.next_look.set(Some(now + SIGNAL_INTERVAL)),
            Some(due) if now >= due => {
                self.look_for_signals();
                self.next_look.set(Some(now + SIGNAL_INTERVAL));
            }
            Some(_) => {}
        }
        self.has_raised() || self.deadline.is_some_and(|deadline| now >= deadline)
    }

    pub fn has_raised(&self) -> bool {
        self.raised.borrow().is_some()
    }

    /// Runs Python's handlers of the signals that have come. That of Ctrl-C raises an exception.
    pub fn look_for_signals(&self) {
        if let Some(Err(exception)) = Python::try_attach(|py| py.check_signals()) {
            self.raised.replace(Some(exception));
        }
    }
}

impl Observer for Watch {
    fn warning(&self, text: &dyn Display) {
        self.warnings.borrow_mut().push(text.to_string());
    }
}
