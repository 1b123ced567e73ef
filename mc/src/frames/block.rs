//! Blocks cubes of states: shows that they cannot be reached within some number of steps.
//!
//! An *obligation* is a cube to block at a level. Either no state of the frame before enters it,
//! which gives a lemma, or one does, which gives an obligation one level down. A chain of them
//! that arrives at a reset state is a trace (Eén, Mishchenko and Brayton, 2011).

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter::successors;
use std::sync::Arc;

use drupe_solver::{Budget, Lit, Stop};

use super::Frames;
use super::generalize::Effort;
use super::query::Predecessor;
use crate::Witness;

/// An obligation that keeps coming back is dropped. A fresh one often generalises better.
const MOST_ATTEMPTS: f32 = 20.0;
/// What an attempt still counts one level higher.
const ATTEMPT_DECAY: f32 = 0.6;
/// The dynamic effort on a lemma depends on so many successors of its obligation.
const SERVED_SUCCESSORS: usize = 3;

struct Obligation {
    cube: Box<[Lit]>,
    /// Under these inputs, every state of the cube steps into the successor's.
    inputs: Box<[Lit]>,
    guesses: Box<[Lit]>,
    successor: Option<Arc<Obligation>>,
    /// The attempts that the successor had taken when this was found.
    pressure: f32,
    /// The number of successors.
    depth: usize,
}

/// An obligation in the queue.
struct Entry {
    obligation: Arc<Obligation>,
    /// The attempts to block it, where those at lower levels count less.
    attempts: f32,
}

impl Obligation {
    fn chain(&self) -> impl Iterator<Item = &Obligation> {
        successors(Some(self), |obligation| obligation.successor.as_deref())
    }

    fn bytes(&self) -> usize {
        size_of::<Obligation>()
            + size_of_val(&*self.cube)
            + size_of_val(&*self.inputs)
            + size_of_val(&*self.guesses)
    }
}

/// A chain can be long, so it is not dropped by recursion.
impl Drop for Obligation {
    fn drop(&mut self) {
        let mut next = self.successor.take();
        while let Some(mut obligation) = next.and_then(Arc::into_inner) {
            next = obligation.successor.take();
        }
    }
}

/// The lowest level comes first, then the longest chain, the largest set of states, the newest.
type Priority = (usize, Reverse<usize>, usize, Reverse<u64>);

pub(crate) struct Obligations {
    queue: BTreeMap<Priority, Entry>,
    /// Whether a blocked obligation is taken up again at the next level. That finds traces longer
    /// than the frames, but only makes sense for cubes that lead to a bad state.
    persistent: bool,
    serial: u64,
    bytes: usize,
}

impl Obligations {
    pub fn new(persistent: bool) -> Obligations {
        Obligations { queue: BTreeMap::new(), persistent, serial: 0, bytes: 0 }
    }

    /// Asks for states to be blocked at a level. Under their inputs they are bad, if they ever are.
    pub fn add(&mut self, states: Predecessor, level: usize) {
        self.add_before(states, None, 0.0, level);
    }

    /// Whether there is one to work on within the present frames.
    pub fn is_due(&self, frames: &Frames) -> bool {
        self.queue.first_key_value().is_some_and(|(&(level, ..), _)| level <= frames.top())
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Works on the first obligation. Returns the trace if it holds a reset state.
    pub fn step(
        &mut self,
        frames: &mut Frames,
        budget: &mut Budget,
    ) -> Result<Option<Witness>, Stop> {
        // It stays in the queue meanwhile, in case the budget ends.
        let Some((&(level, ..), entry)) = self.queue.first_key_value() else { return Ok(None) };
        let (first, attempts) = (entry.obligation.clone(), entry.attempts);
        if frames.system.meets_reset(&first.cube) {
            return self.arrive(&first, frames, budget);
        }
        budget.spend(frames.lemma_count as u64 / 16)?;
        if let Some(reached) = frames.level_that_excludes(&first.cube, level) {
            self.settle_first(reached);
            return Ok(None);
        }
        if self.persistent && attempts > MOST_ATTEMPTS && !frames.tuning.dynamic_ctg {
            self.remove_first();
            return Ok(None);
        }
        if let Some(core) = frames.inductive_core(&first.cube, level, budget)? {
            let effort = if frames.tuning.dynamic_ctg {
                let served = first.chain().take(SERVED_SUCCESSORS);
                Effort::after(served.map(|obligation| obligation.pressure).fold(0.0, f32::max))
            } else {
                Effort { in_a_row: frames.tuning.ctg, queries: frames.tuning.ctg_queries }
            };
            let reached = frames.learn(core, level, effort, budget)?;
            self.count_attempt();
            self.settle_first(reached);
        } else {
            let predecessor = frames.predecessor(&first.cube, level, budget)?;
            self.count_attempt();
            self.add_before(predecessor, Some(first), attempts, level - 1);
        }
        Ok(None)
    }

    /// The trace that starts in this obligation. If it is spurious, all obligations are dropped.
    fn arrive(
        &mut self,
        first: &Obligation,
        frames: &mut Frames,
        budget: &mut Budget,
    ) -> Result<Option<Witness>, Stop> {
        let steps = first.chain().map(|obligation| &*obligation.inputs);
        let trace = frames.system.witness(&[&*first.cube, &first.guesses].concat(), steps);
        let guesses = first.chain().map(|obligation| &*obligation.guesses);
        if !frames.tuning.abstraction || frames.confirm(&trace, guesses, budget)? {
            return Ok(Some(trace));
        }
        *self = Obligations::new(self.persistent);
        Ok(None)
    }

    fn add_before(
        &mut self,
        states: Predecessor,
        successor: Option<Arc<Obligation>>,
        pressure: f32,
        level: usize,
    ) {
        let obligation = Obligation {
            cube: states.cube.into(),
            inputs: states.inputs.into(),
            guesses: states.guesses.into(),
            pressure,
            depth: successor.as_ref().map_or(0, |successor| successor.depth + 1),
            successor,
        };
        self.insert(Entry { obligation: Arc::new(obligation), attempts: 0.0 }, level);
    }

    fn insert(&mut self, entry: Entry, level: usize) {
        let obligation = &entry.obligation;
        self.serial += 1;
        self.bytes += obligation.bytes();
        let priority =
            (level, Reverse(obligation.depth), obligation.cube.len(), Reverse(self.serial));
        self.queue.insert(priority, entry);
    }

    fn remove_first(&mut self) -> Option<(usize, Entry)> {
        let ((level, ..), entry) = self.queue.pop_first()?;
        self.bytes -= entry.obligation.bytes();
        Some((level, entry))
    }

    fn count_attempt(&mut self) {
        self.queue.values_mut().next().expect("the obligation in work is queued").attempts += 1.0;
    }

    /// The first obligation has been blocked up to level `reached`.
    fn settle_first(&mut self, reached: usize) {
        if let Some((level, mut entry)) = self.remove_first().filter(|_| self.persistent) {
            (level..=reached).for_each(|_| entry.attempts *= ATTEMPT_DECAY);
            self.insert(entry, reached + 1);
        }
    }
}
