//! Finds the states that a frame has, and that an interpolant says it need not have.
//!
//! Interpolant `I_j` holds after exactly `j` steps, but a frame covers *up to* that many. So the
//! goal for a frame is to imply `F_(j-1) ∨ I_j`. Each cube outside that is handed to PDR's
//! generalisation: the interpolant says what to block, and PDR writes the clause.

use drupe_aig::{Aig, Edge, Encoder};
use drupe_itp::Interpolants;
use drupe_solver::{Budget, Lit, Outcome, Preset, Query, Solver, Stop, Var};

use super::path::Path;
use crate::error::full;
use crate::frames::Frames;

pub(super) struct Goal {
    /// The level of the frame to strengthen.
    level: usize,
    /// It holds that frame, over the system's variables.
    solver: Solver,
    /// How much of the level's journal it has.
    told: usize,
    /// True in the states outside the goal.
    missed: Lit,
    latches: Vec<Var>,
}

impl Goal {
    /// The goal of cut `cut`, from 1, for frame `level`, which is no lower.
    pub fn new(
        frames: &Frames,
        path: &Path,
        interpolants: &Interpolants,
        cut: usize,
        level: usize,
    ) -> Result<Goal, Stop> {
        let mut aig = Aig::new();
        let leaves: Vec<Edge> = (0..frames.system().leaf_count()).map(|_| aig.input()).collect();
        let edge = |lit: Lit| leaves[lit.var().index()] ^ lit.is_negative();
        let shared = |input: usize| edge(path.original(interpolants.variables()[input].positive()));
        let output = &interpolants.outputs()[cut - 1..cut];
        let interpolant = aig.import(interpolants.aig(), output, |_, input| shared(input))[0];
        // Within the frame, only these lemmas of `F_(cut-1)` can fail.
        let cubes = frames.lemmas(cut - 1..level);
        let lemmas: Vec<Edge> =
            cubes.map(|c| !aig.and_all(c.iter().map(|&lit| edge(lit)))).collect();
        let earlier = aig.and_all(lemmas);
        let goal = aig.or(earlier, interpolant);

        let mut solver = Solver::with_options(drupe_solver::Options::preset(Preset::Queries));
        let mut encoder = Encoder::new();
        solver.reserve_vars(leaves.len() as u32);
        let support = aig.support(&[goal]).into_iter();
        let latches: Vec<Var> = support.map(|index| Var::from_index(index as u32)).collect();
        latches.iter().for_each(|var| encoder.bind(edge(var.positive()), var.positive()));
        let missed = encoder.encode(&aig, !goal, &mut solver).map_err(full)?;
        Ok(Goal { level, solver, told: 0, missed, latches })
    }

    /// A sorted cube whose states in the frame are all outside the goal, until there is none.
    pub fn next_cube(
        &mut self,
        frames: &Frames,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        for cube in &frames.journal(self.level)[self.told..] {
            self.solver.add_clause(cube.iter().map(|&lit| !lit)).map_err(full)?;
            self.told += 1;
        }
        let mut state: Vec<Lit> =
            match self.solver.solve_with(&Query::new().assume(&[self.missed]), budget) {
                Outcome::Sat(values) => {
                    self.latches.iter().map(|var| var.lit(values.is_true(var.positive()))).collect()
                }
                Outcome::Unsat(_) => return Ok(None),
                Outcome::Unknown(stop) => return Err(stop),
            };
        frames.sort_most_active_first(&mut state);
        let assumptions = [&[!self.missed], &state[..]].concat();
        match self.solver.solve_with(&Query::new().assume(&assumptions), budget) {
            Outcome::Unsat(failed) => state.retain(|&lit| failed.contains(lit)),
            Outcome::Sat(_) => unreachable!("the latches decide the goal"),
            Outcome::Unknown(stop) => return Err(stop),
        }
        state.sort_unstable();
        Ok(Some(state))
    }
}
