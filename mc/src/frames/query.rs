//! The questions that are put to a frame, and the lifting of a state to a cube.

use std::cmp::Reverse;

use drupe_solver::{Budget, Lit, Query, Stop};

use super::Frames;

/// States that all reach some target in one legal step, under the same inputs.
#[derive(Default)]
pub(crate) struct Predecessor {
    /// Sorted.
    pub cube: Vec<Lit>,
    pub inputs: Vec<Lit>,
    /// The values that hidden latches must have as well.
    pub guesses: Vec<Lit>,
}

impl Frames {
    /// Bad states of the last frame, if it has any.
    pub fn bad_states(&mut self, budget: &mut Budget) -> Result<Option<Predecessor>, Stop> {
        let (top, bad) = (self.top(), [self.system.bad()]);
        self.cone.set(&self.system, bad);
        let query = Query::new().assume(&bad);
        match self.levels[top].oracle.solve(&self.system, &mut self.cone, query, budget)? {
            Ok(_) => self.lift(top, &bad, budget).map(Some),
            Err(_) => Ok(None),
        }
    }

    /// Asks whether the cube can be entered from frame `level - 1`. If not, its negation is a lemma
    /// for `level`, and the result is the part of the cube that the proof needed.
    ///
    /// The cube must hold no reset state, and then neither does the result. The order of the
    /// literals is kept.
    pub(super) fn inductive_core(
        &mut self,
        cube: &[Lit],
        level: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        self.focus(cube);
        self.core_in_focus(cube, level, budget)
    }

    /// Sets the cone for queries about this cube, or about any part of it.
    pub(super) fn focus(&mut self, cube: &[Lit]) {
        let (system, lits) = (&self.system, cube.iter().copied());
        let signals = lits.clone().filter(|lit| system.is_gate(lit.var()));
        self.cone.set(system, lits.map(|lit| system.next(lit)).chain(signals));
    }

    /// [`Frames::inductive_core`] for a part of the cube in focus. The solver keeps its domain.
    pub(super) fn core_in_focus(
        &mut self,
        cube: &[Lit],
        level: usize,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        let system = &self.system;
        let mut targets = cube.to_vec();
        self.activity.sort_most_active_first(&mut targets);
        targets.iter_mut().for_each(|lit| *lit = system.next(*lit));
        let outside: Vec<Lit> = cube.iter().map(|&lit| !lit).collect();
        let query = Query::new().assume(&targets).constrain(&outside);
        let oracle = &mut self.levels[level - 1].oracle;
        let Err(failed) = oracle.solve(system, &mut self.cone, query, budget)? else {
            return Ok(None);
        };
        let needed = |lit: Lit| failed.contains(system.next(lit));
        let apart = cube.iter().copied().filter(|&lit| system.defies_reset(lit));
        let rank = |&lit: &Lit| (needed(lit), self.activity.rank(lit));
        let keeps_reset_out = apart.max_by_key(rank);
        let core = cube.iter().copied().filter(|&lit| needed(lit) || Some(lit) == keeps_reset_out);
        Ok(Some(core.collect()))
    }

    /// Lifts the state that [`Frames::inductive_core`] has just found to enter the cube.
    pub(super) fn predecessor(
        &mut self,
        cube: &[Lit],
        level: usize,
        budget: &mut Budget,
    ) -> Result<Predecessor, Stop> {
        let targets: Vec<Lit> = cube.iter().map(|&lit| self.system.next(lit)).collect();
        self.lift(level - 1, &targets, budget)
    }

    /// Takes the last solution of a level's oracle, and keeps only the latches that are needed to
    /// make the targets and the constraints true (Chockler and others, 2011).
    fn lift(
        &mut self,
        level: usize,
        targets: &[Lit],
        budget: &mut Budget,
    ) -> Result<Predecessor, Stop> {
        let system = &self.system;
        let (mut cube, mut inputs) = (Vec::new(), Vec::new());
        let solution = self.levels[level].oracle.solution();
        for &var in self.cone.vars().iter().filter(|var| var.index() < system.state_count()) {
            // A variable that the solver has never seen can have any value.
            let lit = solution(var).unwrap_or(var.negative());
            if system.is_latch(var) {
                cube.push(lit);
            } else if system.is_input(var) {
                inputs.push(lit);
            }
        }
        let missed: Vec<Lit> = targets.iter().chain(system.constraints()).map(|&l| !l).collect();
        self.activity.sort_most_active_first(&mut cube);
        // A signal that is assumed after its fan-ins would never be needed.
        let height = |lit: Lit| if system.is_gate(lit.var()) { lit.var().index() } else { 0 };
        cube.sort_by_key(|&lit| (!self.is_visible(lit), Reverse(height(lit))));
        // A second pass, in the other order, often drops more.
        for _ in 0..2 {
            let assumptions = [&inputs[..], &cube].concat();
            let query = Query::new().assume(&assumptions).constrain(&missed);
            let before = cube.len();
            match self.lifter.solve(system, &mut self.cone, query, budget)? {
                Err(failed) => cube.retain(|&lit| failed.contains(lit)),
                Ok(_) => unreachable!("a state and its inputs decide every gate"),
            }
            if cube.len() == before {
                break;
            }
            cube.reverse();
        }
        cube.sort_unstable();
        inputs.retain(|lit| !lit.is_negative());
        let guesses = cube.extract_if(.., |lit| !self.is_visible(*lit)).collect();
        Ok(Predecessor { cube, inputs, guesses })
    }
}
