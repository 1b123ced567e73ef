//! Makes a lemma as strong as it can cheaply be: fewer literals, and a higher level.
//!
//! Literals are dropped one by one while the lemma stays inductive relative to the frame before
//! (Bradley, 2011). A state that prevents a drop is a *counterexample to generalisation*, or CTG.
//! It is often unreachable itself, and worth blocking (Hassan, Bradley and Somenzi, 2013).

use std::cmp::Reverse;

use drupe_solver::{Budget, Lit, Stop};

use super::Frames;

/// Some cubes lose their literals in a random order, so that the activities do not get stuck.
const SHUFFLED_PERCENT: u32 = 20;

/// How often each latch has been in a recent lemma. Active latches are tried first and kept longest.
pub(super) struct Activity {
    scores: Vec<f32>,
    bump: f32,
}

impl Activity {
    const DECAY: f32 = 0.99;

    pub fn new(variables: usize) -> Activity {
        Activity { scores: vec![0.0; variables], bump: 1.0 }
    }

    /// Orders as the score does, since that is never negative.
    pub fn rank(&self, lit: Lit) -> u32 {
        self.scores[lit.var().index()].to_bits()
    }

    pub fn sort_most_active_first(&self, lits: &mut [Lit]) {
        lits.sort_unstable_by_key(|&lit| (Reverse(self.rank(lit)), lit));
    }

    fn bump(&mut self, cube: &[Lit]) {
        cube.iter().for_each(|lit| self.scores[lit.var().index()] += self.bump);
        self.bump /= Self::DECAY;
        if self.bump > 1e20 {
            self.scores.iter_mut().for_each(|score| *score /= self.bump);
            self.bump = 1.0;
        }
    }
}

/// How hard to work on CTGs.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// The most to block in a row, for one literal.
    pub in_a_row: u32,
    /// The queries to spend on blocking one, and its predecessors.
    pub queries: u32,
}

impl Effort {
    pub const NONE: Effort = Effort { in_a_row: 0, queries: 0 };

    /// Weak lemmas show in obligations that come back again and again. So the effort follows the
    /// attempts on those that this lemma serves (Su, Yang and Ci, "Extended CTG Generalization and
    /// Dynamic Adjustment of Generalization Strategies in IC3", 2025).
    pub fn after(attempts: f32) -> Effort {
        match attempts as u32 {
            0..10 => Effort::NONE,
            attempts @ 10..40 => Effort { in_a_row: 1 + attempts / 10, queries: 1 },
            attempts => Effort { in_a_row: 5, queries: 5 + 2 * (attempts - 40).isqrt() },
        }
    }
}

impl Frames {
    /// Adds the cube's negation as it is, if it holds at the start and is inductive relative to the
    /// frame before `level`.
    pub fn admit(&mut self, cube: &[Lit], level: usize, budget: &mut Budget) -> Result<(), Stop> {
        if !self.system.meets_reset(cube)
            && self.level_that_excludes(cube, level).is_none()
            && let Some(core) = self.inductive_core(cube, level, budget)?
        {
            self.learn(core, level, Effort::NONE, budget)?;
        }
        Ok(())
    }

    /// Generalises a cube that cannot be entered from the frame before `level`, and adds its
    /// negation. Returns the level that the lemma has reached.
    pub(super) fn learn(
        &mut self,
        cube: Vec<Lit>,
        mut level: usize,
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<usize, Stop> {
        let mut cube = self.shrink(cube, level, effort, budget)?;
        self.activity.bump(&cube);
        // A lemma that holds at some level holds at all below, so a long climb may take strides.
        let mut climbed = 0;
        while level < self.top() {
            let stride = (climbed / 2).clamp(1, self.top() - level);
            match self.inductive_core(&cube, level + stride, budget)? {
                Some(core) => (cube, level, climbed) = (core, level + stride, climbed + stride),
                None if stride == 1 => break,
                None => climbed = 0,
            }
        }
        cube.sort_unstable();
        self.add(cube.into(), level, budget)?;
        Ok(level)
    }

    /// Tries to drop each literal once.
    fn shrink(
        &mut self,
        mut cube: Vec<Lit>,
        level: usize,
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<Vec<Lit>, Stop> {
        self.order_for_dropping(&mut cube, level);
        // The literals before this one have been tried, and have to stay.
        let mut tried = 0;
        self.focus(&cube);
        while tried < cube.len() {
            match self.drop_literal(&cube, tried, level, effort, budget)? {
                Some(smaller) => {
                    tried = cube[..tried].iter().filter(|lit| smaller.contains(lit)).count();
                    cube = smaller;
                    self.focus(&cube);
                }
                None => tried += 1,
            }
        }
        Ok(cube)
    }

    /// Idle latches go first. Last go those of a lemma one level down that the cube could shrink
    /// to, since meeting the same lemmas again is how frames converge (Xia and others, 2023).
    fn order_for_dropping(&mut self, cube: &mut [Lit], level: usize) {
        if self.random.u32(..100) < SHUFFLED_PERCENT {
            // `Rng::shuffle` draws words of the machine's width, so runs would differ in WebAssembly.
            (1..cube.len()).for_each(|i| cube.swap(i, self.random.u64(..=i as u64) as usize));
        } else {
            self.activity.sort_most_active_first(cube);
            cube.reverse();
        }
        if level > 1 {
            let parent = self.with_subsumption(cube, |levels, subsumes| {
                let mut lemmas = levels[level - 1].lemmas.iter();
                lemmas.find(|lemma| subsumes(lemma)).map(|lemma| lemma.cube.clone())
            });
            if let Some(parent) = parent {
                cube.sort_by_key(|lit| parent.binary_search(lit).is_ok());
            }
        }
    }

    /// Looks for an inductive part of the cube without the literal at `index`, and in its order.
    /// The cube is in focus before and after.
    fn drop_literal(
        &mut self,
        cube: &[Lit],
        index: usize,
        level: usize,
        effort: Effort,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        let mut candidate = [&cube[..index], &cube[index + 1..]].concat();
        let mut in_a_row = 0;
        while !self.system.meets_reset(&candidate) {
            if let Some(core) = self.core_in_focus(&candidate, level, budget)? {
                return Ok(Some(core));
            }
            // Unless it is blocked, an inductive part has to take in the state that enters it.
            let solution = self.levels[level - 1].oracle.solution();
            let agrees = |lit: &Lit| solution(lit.var()) == Some(*lit);
            if !cube[..index].iter().all(agrees) {
                break;
            }
            let joined: Vec<Lit> = candidate.iter().copied().filter(agrees).collect();
            drop(solution);
            if in_a_row < effort.in_a_row && level > 1 {
                let ctg = self.predecessor(&candidate, level, budget)?.cube;
                let is_blocked = self.block_briefly(ctg, level - 1, effort.queries, budget)?;
                self.focus(cube);
                if is_blocked {
                    in_a_row += 1;
                    continue;
                }
            }
            (candidate, in_a_row) = (joined, 0);
        }
        Ok(None)
    }

    /// Tries to block a cube at a level, and its predecessors below, within a few queries.
    fn block_briefly(
        &mut self,
        cube: Vec<Lit>,
        level: usize,
        queries: u32,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let (mut chain, mut queries_left) = (vec![cube], queries - 1);
        while let Some(cube) = chain.last() {
            let level = level + 1 - chain.len();
            if self.system.meets_reset(cube) {
                return Ok(false);
            }
            if let Some(core) = self.inductive_core(cube, level, budget)? {
                self.learn(core, level, Effort::NONE, budget)?;
                chain.pop();
            } else if queries_left > 0 && level > 1 {
                queries_left -= 1;
                let predecessor = self.predecessor(cube, level, budget)?;
                chain.push(predecessor.cube);
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
