//! What a check tells its caller, on the way and at the end.

use drupe_solver::Stop;

use crate::{Certificate, Engine, Strengthening, Witness};

/// The answer, with its evidence for the original model.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// No trace reaches a bad state.
    Safe(Box<Certificate>),
    /// This trace does.
    Unsafe(Witness),
    /// The check ended early. [`Progress::safe_steps`] tells how far it came.
    Unknown(Stop),
}

/// The result of [`check`](crate::check).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// The last state of the engine that answered, or else of the one that ran last.
    pub progress: Progress,
    /// For a model that is safe, or safe up to the depth asked for: a step at which no run meets the
    /// constraints, so that the properties hold vacuously from there on. The search for it is
    /// short, and may miss one.
    pub dead_end: Option<usize>,
    /// For a safe model: the lemmas that its certificate is built from.
    pub strengthening: Option<Strengthening>,
}

impl Report {
    pub(crate) fn new(verdict: Verdict, progress: Progress) -> Report {
        Report { verdict, progress, dead_end: None, strengthening: None }
    }

    /// A reason to doubt that the verdict says what the model's author wanted to know.
    pub fn warning(&self) -> Option<String> {
        self.dead_end.map(Report::vacuity_warning)
    }

    /// The warning for a [`Report::dead_end`]. For drupe's other crates.
    #[doc(hidden)]
    pub fn vacuity_warning(dead_end: usize) -> String {
        match dead_end {
            0 => "no run meets the constraints, so the result is vacuous".to_owned(),
            step => format!(
                "no run meets the constraints at step {step}, so the result is vacuous from there on"
            ),
        }
    }
}

/// The state of a running check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What the check is doing.
    pub phase: Phase,
    /// The engine that `bound` and `lemmas` belong to.
    pub engine: Engine,
    /// The step that it works on: its last frame, or the end of its unrolling.
    pub bound: usize,
    /// The clauses in its frames, if it has any.
    pub lemmas: usize,
    /// Some engine has proved that none of the steps `0..safe_steps` can be bad.
    pub safe_steps: usize,
}

/// The parts of a check, in order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Shrinking the model.
    #[default]
    Preprocessing,
    /// Running the engines.
    Searching,
    /// Building and checking the evidence.
    Certifying,
}

impl Phase {
    /// The phase in one word.
    pub fn name(self) -> &'static str {
        match self {
            Phase::Preprocessing => "preprocessing",
            Phase::Searching => "searching",
            Phase::Certifying => "certifying",
        }
    }
}
