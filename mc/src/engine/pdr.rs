//! Property-directed reachability, or IC3 (Bradley, 2011).
//!
//! Block the bad states of the last frame until it has none. Then open another frame, and push the
//! lemmas forwards. The work itself is in [`crate::frames`].

use std::sync::Arc;

use drupe_solver::{Budget, Stop};

use super::{Answer, Search, Status};
use crate::error::Halt;
use crate::frames::{Frames, Obligations, Pushing};
use crate::{Model, Options};

pub(super) struct Pdr {
    frames: Frames,
    obligations: Obligations,
    pushing: Option<Pushing>,
}

impl Pdr {
    pub fn new(model: &Arc<Model>, options: &Options, budget: &mut Budget) -> Result<Self, Stop> {
        let frames = Frames::new(model, options, budget)?;
        Ok(Pdr { frames, obligations: Obligations::new(true), pushing: None })
    }
}

impl Search for Pdr {
    fn step(&mut self, _: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        let frames = &mut self.frames;
        if let Some(pushing) = self.pushing.as_mut().filter(|pushing| !pushing.is_done(frames)) {
            return Ok(pushing.step(frames, budget)?.map(Answer::Safe));
        }
        if self.obligations.is_due(frames) {
            return Ok(self.obligations.step(frames, budget)?.map(Answer::Unsafe));
        }
        match frames.bad_states(budget)? {
            Some(bad) => self.obligations.add(bad, frames.top()),
            None => self.pushing = Some(Pushing::start(frames)?),
        }
        Ok(None)
    }

    fn status(&self) -> Status {
        Status::of_frames(&self.frames, self.obligations.bytes())
    }
}
