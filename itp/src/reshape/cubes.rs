//! Interpolants without a proof (Chockler, Ivrii and Matsliah, 2012).
//!
//! Take a point of one side that is not covered yet, and drop as many of its literals as the other
//! side allows. The cubes found so cover the one side and miss the other. Covering A gives the
//! interpolant, and covering B its negation. Either can be exponential, so the two race.

use drupe_aig::{Aig, Edge, factor};
use drupe_solver::{Budget, Lit, Outcome, Query, Solver, Stop};

use super::Side;
use crate::{Error, Interpolants, engine_options};

/// Factoring makes one gate of about this many literals, at best.
const LITERALS_PER_GATE: usize = 8;

/// Inputs of the old circuit, each with its value.
type Cube = Vec<(usize, bool)>;

/// The smaller of the two covers, over the variables of `old`. Those suffice, as `old` shows.
pub(super) fn enumerate(
    old: &Interpolants,
    sides: &[Side; 2],
    budget: &mut Budget<'_>,
) -> Result<Option<Interpolants>, Error> {
    let (a, b) = (Oracle::new(&sides[0], old, budget)?, Oracle::new(&sides[1], old, budget)?);
    let mut covers = vec![Cover::new(a.clone(), b.clone(), true), Cover::new(b, a, false)];
    let mut best: Option<Interpolants> = None;
    let mut limit = LITERALS_PER_GATE * old.gates();
    while let Some(next) = (0..covers.len()).min_by_key(|&index| covers[index].literals) {
        if covers[next].literals > limit {
            break;
        }
        match covers[next].grow(budget) {
            Ok(true) => {}
            Ok(false) => {
                let cover = covers.swap_remove(next);
                limit = limit.min(2 * cover.literals);
                let found = cover.into_circuit(old, budget).ok();
                best = best.into_iter().chain(found).min_by_key(Interpolants::gates);
            }
            Err(Error::Stopped(_)) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(best)
}

/// A solver for one side, with its literal for each input.
#[derive(Clone)]
struct Oracle {
    solver: Solver,
    inputs: Vec<Lit>,
}

impl Oracle {
    fn new(side: &Side, old: &Interpolants, budget: &mut Budget<'_>) -> Result<Oracle, Error> {
        let mut side = side.clone();
        let inputs = side.inputs(old);
        let mut solver = side.solver(engine_options())?;
        inputs.iter().for_each(|lit| solver.freeze(lit.var()));
        solver.simplify(1, budget)?;
        Ok(Oracle { solver, inputs })
    }

    fn lits(&self, cube: &Cube) -> Vec<Lit> {
        cube.iter().map(|&(input, value)| self.inputs[input] ^ !value).collect()
    }

    /// A part of the cube that misses this side, if the cube does.
    fn missing_part(&mut self, cube: &Cube, budget: &mut Budget<'_>) -> Result<Option<Cube>, Stop> {
        let lits = self.lits(cube);
        match self.solver.solve_with(&Query::new().assume(&lits), budget) {
            Outcome::Unsat(failed) => {
                let needed = cube.iter().zip(lits).filter(|&(_, lit)| failed.contains(lit));
                Ok(Some(needed.map(|(&literal, _)| literal).collect()))
            }
            Outcome::Sat(_) => Ok(None),
            Outcome::Unknown(stop) => Err(stop),
        }
    }
}

struct Cover {
    inside: Oracle,
    outside: Oracle,
    /// The interpolant's value on the cubes.
    value: bool,
    cubes: Vec<Cube>,
    /// Each cube is blocked on the inside while its switch is assumed.
    switches: Vec<Lit>,
    literals: usize,
    /// How many cubes hold each input. Cubes that share literals factor well.
    uses: Vec<usize>,
}

impl Cover {
    fn new(inside: Oracle, outside: Oracle, value: bool) -> Cover {
        let uses = vec![0; inside.inputs.len()];
        Cover { inside, outside, value, cubes: Vec::new(), switches: Vec::new(), literals: 0, uses }
    }

    /// Adds a cube. Returns false if none is needed any more.
    fn grow(&mut self, budget: &mut Budget<'_>) -> Result<bool, Error> {
        let Oracle { solver, inputs } = &mut self.inside;
        let mut cube: Cube = match solver.solve_with(&Query::new().assume(&self.switches), budget) {
            Outcome::Sat(model) => {
                inputs.iter().map(|&lit| model.is_true(lit)).enumerate().collect()
            }
            Outcome::Unsat(_) => return Ok(false),
            Outcome::Unknown(stop) => return Err(stop.into()),
        };
        cube.sort_by_cached_key(|&(input, _)| std::cmp::Reverse(self.uses[input]));
        cube = self.outside.missing_part(&cube, budget)?.ok_or(Error::SatisfiableCore)?;
        for literal in cube.clone().into_iter().rev() {
            if let Some(place) = cube.iter().position(|&other| other == literal) {
                let shorter = [&cube[..place], &cube[place + 1..]].concat();
                cube = self.outside.missing_part(&shorter, budget)?.unwrap_or(cube);
            }
        }
        budget.spend((self.switches.len() + self.uses.len()) as u64)?;
        let switch = self.inside.solver.new_var().positive();
        let blocked = self.inside.lits(&cube).into_iter().chain([switch]).map(|lit| !lit);
        self.inside.solver.add_clause(blocked)?;
        self.inside.solver.freeze(switch.var());
        self.switches.push(switch);
        cube.iter().for_each(|&(input, _)| self.uses[input] += 1);
        self.literals += 1 + cube.len();
        self.cubes.push(cube);
        Ok(true)
    }

    /// Drops the cubes that the others make needless, longest first.
    fn prune(&mut self, budget: &mut Budget<'_>) {
        let mut entries: Vec<(Cube, Lit)> =
            self.cubes.drain(..).zip(self.switches.drain(..)).collect();
        entries.sort_by_cached_key(|(cube, _)| cube.len());
        for place in (0..entries.len()).rev() {
            let others = entries.iter().enumerate().filter(|&(other, _)| other != place);
            let mut lits: Vec<Lit> = others.map(|(_, &(_, switch))| switch).collect();
            lits.extend(self.inside.lits(&entries[place].0));
            match self.inside.solver.solve_with(&Query::new().assume(&lits), budget) {
                Outcome::Unsat(_) => drop(entries.remove(place)),
                Outcome::Sat(_) => {}
                Outcome::Unknown(_) => break,
            }
        }
        self.cubes = entries.into_iter().map(|(cube, _)| cube).collect();
    }

    fn into_circuit(
        mut self,
        old: &Interpolants,
        budget: &mut Budget<'_>,
    ) -> Result<Interpolants, Error> {
        budget.share(budget.remaining() / 2, |half| self.prune(half));
        let mut aig: Aig = old.aig.with_same_inputs();
        let edges = |cube: &Cube| -> Vec<Edge> {
            cube.iter().map(|&(input, value)| aig.inputs()[input] ^ !value).collect()
        };
        let cubes = self.cubes.iter().map(edges).collect();
        let root = factor(&mut aig, cubes, budget)? ^ !self.value;
        Interpolants::new(aig, vec![root], old.variables.clone())
    }
}
