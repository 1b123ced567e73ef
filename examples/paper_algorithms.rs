//! The three algorithms of "Revisiting DRUP-based Interpolants with CaDiCaL 2.0", stage by stage.
//!
//! `Interpolator` does all of this in one call. Here each stage is in the open, to be swapped out.

use drupe::itp::{self, Core, Engine, Error, Formula, Mirror, Shape};
use drupe::solver::Status;
use drupe::{Budget, Colour, Interpolants, Lit, Options, Solver};

/// Algorithm 1: a tracer mirrors the solver's proof, and colours the clauses as they come.
fn refute(formula: &Formula, options: &Options) -> Result<Mirror, Error> {
    let mut solver = Solver::with_tracer(options.engine.clone(), Mirror::new());
    for (colour, lits) in formula.iter() {
        solver.tracer_mut().set_colour(colour);
        solver.add_lits(lits)?;
    }
    let is_refuted = solver.solve().status() == Status::Unsat;
    is_refuted.then(|| solver.into_tracer()).ok_or(Error::NoRefutation)
}

/// Algorithm 2: trim the proof, and replay it for an interpolation system.
fn interpolate(mirror: &mut Mirror, options: &Options) -> Result<Interpolants, Error> {
    replay_and_label(mirror.trim(&options.tuning, &mut Budget::unlimited())?, options)
}

/// Algorithm 3: a second solver proves the core again, and its proof is the one replayed.
fn interpolate_with_minimizer(
    mirror: &mut Mirror,
    options: &Options,
) -> Result<Interpolants, Error> {
    let budget = &mut Budget::unlimited();
    let core = mirror.trim(&options.tuning, budget)?;
    let second_solver = &mut Engine::new(&options.engine, &options.tuning);
    replay_and_label(itp::minimize(&core, second_solver, &options.tuning, budget)?, options)
}

fn replay_and_label(core: Core, options: &Options) -> Result<Interpolants, Error> {
    let budget = &mut Budget::unlimited();
    itp::label(&itp::replay(core, &options.tuning, budget)?, options, budget)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let groups: [&[[i32; 2]]; 3] = [&[[1, 2], [1, -2]], &[[-1, 3], [2, 5]], &[[-3, 4], [-3, -4]]];
    let mut formula = Formula::new();
    for (group, clauses) in (1..).zip(groups) {
        for &[first, second] in clauses {
            formula.push(Colour(group), &[Lit::try_from(first)?, Lit::try_from(second)?]);
        }
    }
    let options = Options::default();
    let mut mirror = refute(&formula, &options)?;
    for algorithm in [interpolate, interpolate_with_minimizer] {
        let found = algorithm(&mut mirror, &options)?;
        assert_eq!(
            itp::verify(&formula, &Shape::Sequence, &found, &mut Budget::unlimited())?,
            None
        );
        println!("from {} resolution steps:\n{found}", found.statistics().resolution_steps);
    }
    Ok(())
}

#[test]
fn both_ways_give_verified_interpolants() -> Result<(), Box<dyn std::error::Error>> {
    main()
}
