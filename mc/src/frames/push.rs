//! Pushes lemmas to higher levels, and notices when a frame has become inductive.

use bit_set::BitSet;
use drupe_solver::{Budget, Lit, Stop};

use super::{Cube, Frames};
use crate::certificate::Invariant;

/// A state of a lemma's frame that steps out of the lemma. While the frame still has that state,
/// there is no point in asking again.
pub(super) struct Obstacle {
    /// A set of literals.
    state: BitSet,
    /// It meets this many entries of its level's journal.
    checked: usize,
}

impl Obstacle {
    fn new(state: impl Iterator<Item = Lit>, variables: usize, checked: usize) -> Obstacle {
        let mut lits = BitSet::with_capacity(2 * variables);
        lits.extend(state.map(Lit::index));
        Obstacle { state: lits, checked }
    }

    fn survives(&mut self, journal: &[Cube]) -> bool {
        let has = |lit: Lit| self.state.contains(lit.index());
        let new = journal[self.checked..].iter();
        self.checked += new.take_while(|cube| cube.iter().any(|&lit| has(!lit))).count();
        self.checked == journal.len()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Obstacle>() + self.state.capacity() / 8
    }
}

/// A sweep over all levels, after a new last frame has been opened.
pub(crate) struct Pushing {
    level: usize,
}

impl Pushing {
    /// Opens a frame. The one that was last must have no bad state.
    pub fn start(frames: &mut Frames) -> Result<Pushing, Stop> {
        frames.open_level()?;
        Ok(Pushing { level: 1 })
    }

    pub fn is_done(&self, frames: &Frames) -> bool {
        self.level >= frames.top()
    }

    /// Pushes one level, and returns the invariant if that leaves it empty.
    pub fn step(
        &mut self,
        frames: &mut Frames,
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Stop> {
        let level = self.level;
        frames.push_level(level, budget)?;
        self.level += 1;
        let converged = frames.levels[level].lemmas.is_empty();
        Ok(converged.then(|| frames.system.invariant(frames.frame(level).map(|cube| &**cube))))
    }
}

impl Frames {
    /// Moves each lemma of a level to the next, if it holds there.
    pub fn push_level(&mut self, level: usize, budget: &mut Budget) -> Result<(), Stop> {
        self.renew_oracle(level)?;
        let mut cubes: Vec<Cube> = self.lemmas(level..level + 1).cloned().collect();
        // Short lemmas may subsume long ones, which then need no query.
        cubes.sort_by_cached_key(|cube| cube.len());
        for cube in cubes {
            let frame = &mut self.levels[level];
            budget.spend(frame.lemmas.len() as u64 / 16)?;
            let is_it = |lemma: &super::Lemma| Cube::ptr_eq(&lemma.cube, &cube);
            let Some(index) = frame.lemmas.iter().position(is_it) else { continue };
            let obstacle = frame.lemmas[index].obstacle.as_mut();
            if obstacle.is_some_and(|obstacle| obstacle.survives(&frame.journal)) {
                continue;
            }
            match self.inductive_core(&cube, level + 1, budget)? {
                Some(core) if core.len() == cube.len() => self.add(cube, level + 1, budget)?,
                Some(core) => self.add(core.into(), level + 1, budget)?,
                None => self.note_obstacle(level, index),
            }
        }
        Ok(())
    }

    fn note_obstacle(&mut self, level: usize, index: usize) {
        let frame = &mut self.levels[level];
        let in_cone = self.cone.vars().iter().filter(|&&var| self.system.is_latch(var));
        let latches = in_cone.chain(frame.oracle.latches()).copied();
        let state = latches.filter_map(frame.oracle.solution());
        let obstacle = Obstacle::new(state, self.system.state_count(), frame.journal.len());
        frame.lemmas[index].obstacle = Some(Box::new(obstacle));
    }
}
