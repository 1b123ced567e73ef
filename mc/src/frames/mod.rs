//! Frames of clauses, as PDR and Avy keep them.
//!
//! Frame `F_i` holds in every state that is reachable within `i` steps. A *lemma* is a clause,
//! stored as the cube of states that it rules out, at the highest *level* where it is known to
//! hold. So `F_i` is all lemmas of level `i` and above, and these invariants always hold:
//!
//! - `F_0` is the set of reset states;
//! - a legal step from `F_i` ends in `F_(i+1)`;
//! - no frame but the last has a bad state.
//!
//! When a level has no lemmas left, its frame equals the next, and so is an inductive invariant.

mod abstraction;
mod block;
mod generalize;
mod oracle;
mod push;
mod query;
mod signals;
mod system;

use std::sync::Arc;

use drupe_solver::{Budget, Lit, Stop};

use crate::{Model, Options, Tuning};
pub(crate) use block::Obligations;
use generalize::Activity;
use oracle::{Cone, Oracle};
use push::Obstacle;
pub(crate) use push::Pushing;
pub(crate) use query::Predecessor;
pub(crate) use system::System;

/// Literals of latches or of internal signals, sorted.
pub(crate) type Cube = Arc<[Lit]>;

struct Lemma {
    cube: Cube,
    /// One bit for each literal, to refute most subsumptions at a glance.
    signature: u64,
    /// Why it could not be pushed, when that was last tried.
    obstacle: Option<Box<Obstacle>>,
}

struct Level {
    lemmas: Vec<Lemma>,
    /// It holds this level's whole frame.
    oracle: Oracle,
    /// What the oracle has been told, in order. Some of that has since been subsumed.
    journal: Vec<Cube>,
}

pub(crate) struct Frames {
    system: System,
    tuning: Tuning,
    levels: Vec<Level>,
    /// By variable, whether obligations leave it out.
    hidden: Vec<bool>,
    /// An oracle without lemmas or constraints.
    lifter: Oracle,
    /// The cone of the last query.
    cone: Cone,
    activity: Activity,
    random: fastrand::Rng,
    /// By literal. All false between calls.
    marks: Vec<bool>,
    lemma_count: usize,
    /// The memory when it was last measured, plus an estimate for each lemma since.
    bytes: usize,
}

fn signature(cube: &[Lit]) -> u64 {
    cube.iter().fold(0, |bits, lit| bits | 1 << (lit.index() % 64))
}

/// Whether all of one sorted cube's literals are in the other.
fn is_subset(small: &[Lit], large: &[Lit]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len() && small.iter().all(|lit| rest.find(|&l| l >= lit) == Some(lit))
}

impl Frames {
    /// Just `F_0`.
    pub fn new(model: &Arc<Model>, options: &Options, budget: &mut Budget) -> Result<Self, Stop> {
        let system = System::new(model, options.tuning.internal_signals, budget)?;
        let mut frames = Frames {
            tuning: options.tuning.clone(),
            levels: Vec::new(),
            hidden: vec![options.tuning.abstraction; system.state_count()],
            lifter: Oracle::new(&system),
            cone: Cone::new(&system),
            activity: Activity::new(system.state_count()),
            random: options.random(),
            marks: vec![false; 2 * system.state_count()],
            lemma_count: 0,
            bytes: 0,
            system,
        };
        frames.open_level()?;
        for lit in frames.system.non_reset_lits() {
            frames.levels[0].tell(&frames.system, &Arc::from([lit]))?;
            frames.levels[0].store(Arc::from([lit]));
        }
        Ok(frames)
    }

    /// The level of the last frame.
    pub fn top(&self) -> usize {
        self.levels.len() - 1
    }

    /// The lemmas of these levels.
    pub fn lemmas(&self, levels: std::ops::Range<usize>) -> impl Iterator<Item = &Cube> {
        self.levels[levels].iter().flat_map(|level| &level.lemmas).map(|lemma| &lemma.cube)
    }

    /// The lemmas of a frame.
    pub fn frame(&self, level: usize) -> impl Iterator<Item = &Cube> {
        self.lemmas(level..self.levels.len())
    }

    /// Lemmas that together make up a frame. The list only grows, until the level is pushed.
    pub fn journal(&self, level: usize) -> &[Cube] {
        &self.levels[level].journal
    }

    pub fn sort_most_active_first(&self, lits: &mut [Lit]) {
        self.activity.sort_most_active_first(lits);
    }

    pub fn system(&self) -> &System {
        &self.system
    }

    pub fn lemma_count(&self) -> usize {
        self.lemma_count
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    fn open_level(&mut self) -> Result<(), Stop> {
        let oracle = Oracle::constrained(&self.system)?;
        self.levels.push(Level { lemmas: Vec::new(), oracle, journal: Vec::new() });
        self.measure();
        Ok(())
    }

    fn measure(&mut self) {
        let levels = self.levels.iter().map(Level::bytes);
        self.bytes = levels.sum::<usize>() + self.lifter.bytes() + self.system.mapping().bytes();
    }

    /// Adds a lemma that holds up to `level`, and drops those that it subsumes.
    fn add(&mut self, cube: Cube, level: usize, budget: &mut Budget) -> Result<(), Stop> {
        let (bits, mut compared) = (signature(&cube), 0);
        for frame in self.levels[1..=level].iter_mut().rev() {
            let (before, mut known_here) = (frame.lemmas.len(), false);
            frame.lemmas.retain(|old| {
                let subsumed = bits & !old.signature == 0 && is_subset(&cube, &old.cube);
                known_here |= subsumed && old.cube.len() == cube.len();
                !subsumed
            });
            self.lemma_count -= before - frame.lemmas.len();
            compared += before + 4 * cube.len();
            if known_here {
                break;
            }
            frame.tell(&self.system, &cube)?;
            self.bytes += 64 + size_of_val(&cube[..]);
        }
        self.levels[level].store(cube);
        self.lemma_count += 1;
        // The lemma is in place, whatever becomes of the budget.
        budget.spend(compared as u64 / 4)
    }

    /// The highest level, from `lowest` on, of a lemma that rules out the whole cube.
    fn level_that_excludes(&mut self, cube: &[Lit], lowest: usize) -> Option<usize> {
        let mut levels = (lowest..self.levels.len()).rev();
        self.with_subsumption(cube, |levels_now, subsumes| {
            levels.find(|&level| levels_now[level].lemmas.iter().any(subsumes))
        })
    }

    /// Gives `job` the levels, and a quick test of whether a lemma rules out the whole cube.
    fn with_subsumption<R>(
        &mut self,
        cube: &[Lit],
        job: impl FnOnce(&[Level], &dyn Fn(&Lemma) -> bool) -> R,
    ) -> R {
        cube.iter().for_each(|lit| self.marks[lit.index()] = true);
        let bits = signature(cube);
        let result = job(&self.levels, &|lemma| {
            lemma.signature & !bits == 0 && lemma.cube.iter().all(|lit| self.marks[lit.index()])
        });
        cube.iter().for_each(|lit| self.marks[lit.index()] = false);
        result
    }

    /// Gives a level a new oracle, if the old one is burdened with subsumed lemmas.
    fn renew_oracle(&mut self, level: usize) -> Result<(), Stop> {
        let live: usize = self.levels[level..].iter().map(|level| level.lemmas.len()).sum();
        if self.levels[level].journal.len() < 2 * live + 200 {
            return Ok(());
        }
        let cubes: Vec<Cube> = self.frame(level).cloned().collect();
        let frame = &mut self.levels[level];
        (frame.oracle, frame.journal) = (Oracle::constrained(&self.system)?, Vec::new());
        // Obstacles point into the old journal.
        frame.lemmas.iter_mut().for_each(|lemma| lemma.obstacle = None);
        cubes.iter().try_for_each(|cube| frame.tell(&self.system, cube))
    }
}

impl Level {
    fn tell(&mut self, system: &System, cube: &Cube) -> Result<(), Stop> {
        self.journal.push(cube.clone());
        self.oracle.exclude(system, cube)
    }

    fn store(&mut self, cube: Cube) {
        self.lemmas.push(Lemma { signature: signature(&cube), cube, obstacle: None });
    }

    fn bytes(&self) -> usize {
        let obstacles = self.lemmas.iter().filter_map(|lemma| lemma.obstacle.as_ref());
        let cubes = self.lemmas.iter().map(|lemma| size_of::<Lemma>() + size_of_val(&*lemma.cube));
        let lemmas: usize = cubes.chain(obstacles.map(|obstacle| obstacle.bytes())).sum();
        lemmas + self.oracle.bytes() + size_of_val(&self.journal[..])
    }
}
