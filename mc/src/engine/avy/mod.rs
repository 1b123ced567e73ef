//! Avy (Vizel and Gurfinkel, "Interpolating Property Directed Reachability", 2014).
//!
//! Like BMC, it refutes a whole path to a bad state at once. Like PDR, it keeps frames of clauses.
//! A sequence interpolant of the refutation tells what each frame must exclude. For each bound:
//!
//! 1. find a short suffix of the path that the frames already refute;
//! 2. for k-Avy (Vediramana Krishnan, Vizel, Ganesh and Gurfinkel, 2019), find the weakest frame
//!    that can stand in for all frames before it;
//! 3. interpolate, and strengthen the frames cut by cut;
//! 4. open a frame, and push the lemmas.

mod goal;
mod path;

use std::sync::Arc;

use drupe_aig::Edge;
use drupe_itp::{Colour, Interpolants, Outcome, Query, System};
use drupe_solver::{Budget, Lit, Stop};

use super::{Answer, Search, Status};
use crate::error::Halt;
use crate::frames::{Frames, Obligations, Predecessor, Pushing};
use crate::{Model, Options};
use goal::Goal;
use path::Path;

pub(super) struct Avy {
    frames: Frames,
    path: Path,
    obligations: Obligations,
    interpolation: drupe_itp::Options,
    k_avy: bool,
    task: Task,
    /// The memory of the path, when it was last used.
    path_bytes: usize,
}

enum Task {
    /// See whether the last frame has a bad state.
    Check,
    /// Refute the suffix from step `first`, or else a longer one.
    Refute {
        first: usize,
    },
    /// That suffix is refuted with the lemmas from level `lowest` on. Try the whole path with fewer.
    Weaken {
        first: usize,
        lowest: usize,
    },
    Interpolate {
        first: usize,
        lowest: usize,
    },
    Strengthen(Box<Sequence>),
    Push(Pushing),
}

/// Interpolants on their way into the frames.
struct Sequence {
    interpolants: Interpolants,
    /// The cuts up to this level all strengthen its frame.
    lowest: usize,
    /// The cut in work, from 1.
    cut: usize,
    goal: Option<Goal>,
}

impl Avy {
    pub fn new(model: &Arc<Model>, options: &Options, budget: &mut Budget) -> Result<Self, Stop> {
        let mut interpolation = options.for_sequences();
        interpolation.system.get_or_insert(System::GurfinkelVizel);
        // The path and its interpolants are over all latches, and over nothing else.
        let mut plain = options.clone();
        plain.tuning.internal_signals(false).abstraction(false);
        Ok(Avy {
            frames: Frames::new(model, &plain, budget)?,
            path: Path::new(options),
            obligations: Obligations::new(false),
            interpolation,
            k_avy: options.tuning.k_avy,
            task: Task::Check,
            path_bytes: 0,
        })
    }

    /// Asks whether the last step of a suffix can be bad. If not, `then` gets the refutation.
    fn refute<R>(
        &mut self,
        (first, lowest): (usize, usize),
        budget: &mut Budget,
        then: impl FnOnce(drupe_itp::Refutation, &mut Budget) -> Result<R, Halt>,
    ) -> Result<Option<R>, Halt> {
        let bad = self.path.update(&self.frames, budget)?;
        self.path_bytes = self.path.bytes();
        let selectors = self.path.selectors(first, lowest);
        let bad = [(Colour(self.frames.top() as u32 + 1), bad)];
        match self.path.solve(&Query::new().select(&selectors).assume(&bad), budget) {
            Outcome::Sat(_) => Ok(None),
            Outcome::Unsat(refutation) => then(refutation, budget).map(Some),
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }

    fn is_refuted(&mut self, suffix: (usize, usize), budget: &mut Budget) -> Result<bool, Halt> {
        Ok(self.refute(suffix, budget, |_, _| Ok(()))?.is_some())
    }

    fn interpolate(
        &mut self,
        first: usize,
        lowest: usize,
        budget: &mut Budget,
    ) -> Result<Task, Halt> {
        let options = self.interpolation.clone();
        let found = self.refute((first, lowest), budget, |mut refutation, budget| {
            Ok(refutation.interpolants_with(&options, budget)?)
        })?;
        let interpolants = found.expect("this query has been refuted before");
        let sequence = Sequence { interpolants, lowest: lowest + 1, cut: 1, goal: None };
        Ok(Task::Strengthen(Box::new(sequence)))
    }
}

impl Sequence {
    /// Takes one step towards the goal of the present cut. Returns whether all cuts are done.
    fn advance(
        &mut self,
        frames: &mut Frames,
        path: &Path,
        obligations: &mut Obligations,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let level = self.cut.max(self.lowest);
        if let Some(goal) = &mut self.goal {
            if let Some(cube) = goal.next_cube(frames, budget)? {
                obligations.add(Predecessor { cube, ..Predecessor::default() }, level);
                return Ok(false);
            }
            (self.cut, self.goal) = (self.cut + 1, None);
            if level < frames.top() {
                frames.push_level(level, budget)?;
            }
        } else if self.interpolants.outputs()[self.cut - 1] == Edge::TRUE {
            self.cut += 1;
        } else {
            // These clauses hold after exactly `cut` steps, so each must earn its place.
            for clause in self.interpolants.cnf_part(self.cut - 1) {
                let cube: Vec<Lit> = clause.iter().map(|&lit| !path.original(lit)).collect();
                frames.admit(&cube, level, budget)?;
            }
            self.goal = Some(Goal::new(frames, path, &self.interpolants, self.cut, level)?);
        }
        Ok(self.cut > frames.top())
    }
}

impl Search for Avy {
    fn step(&mut self, _: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        let (frames, obligations) = (&mut self.frames, &mut self.obligations);
        let top = frames.top();
        if obligations.is_due(frames) {
            return Ok(obligations.step(frames, budget)?.map(Answer::Unsafe));
        }
        self.task = match self.task {
            Task::Check => match frames.bad_states(budget)? {
                Some(_) => Task::Refute { first: top.saturating_sub(1) },
                None => Task::Push(Pushing::start(frames)?),
            },
            Task::Refute { first } => match self.is_refuted((first, first), budget)? {
                true => Task::Weaken { first, lowest: first },
                false if first == 0 => {
                    return Ok(self.path.witness(self.frames.system()).map(Answer::Unsafe));
                }
                // Each query costs a pass over the whole path, so long suffixes grow faster.
                false => Task::Refute { first: first.saturating_sub(1 + (top - first) / 4) },
            },
            Task::Weaken { first, lowest } => {
                if self.k_avy && lowest + 1 < top && self.is_refuted((0, lowest + 1), budget)? {
                    Task::Weaken { first: 0, lowest: lowest + 1 }
                } else {
                    Task::Interpolate { first, lowest }
                }
            }
            Task::Interpolate { first, lowest } => self.interpolate(first, lowest, budget)?,
            Task::Strengthen(ref mut sequence) => {
                if !sequence.advance(frames, &self.path, obligations, budget)? {
                    return Ok(None);
                }
                Task::Check
            }
            Task::Push(ref pushing) if pushing.is_done(frames) => Task::Check,
            Task::Push(ref mut pushing) => {
                return Ok(pushing.step(frames, budget)?.map(Answer::Safe));
            }
        };
        Ok(None)
    }

    fn status(&self) -> Status {
        let sequence = match &self.task {
            Task::Strengthen(sequence) => sequence.interpolants.aig().bytes(),
            _ => 0,
        };
        Status::of_frames(&self.frames, self.path_bytes + sequence)
    }
}
