//! The solver, tested through its public API.

mod algebra;
mod checker;
mod contract;
mod generate;
mod growth;
mod listing;
mod misuse;
mod model_based;
mod naive;
mod propagators;
mod symmetry;
mod threads;
mod truth_tables;

use drupe_solver::{Lit, Outcome, Solver, Stop, Tracer};

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().copied().map(lit).collect()
}

fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

fn add_pigeons<T: Tracer>(solver: &mut Solver<T>, holes: i32) {
    // The tests want a long search, which counting would spare them.
    solver.options_mut().counting(false);
    let place = |pigeon: i32, hole: i32| pigeon * holes + hole + 1;
    for pigeon in 0..=holes {
        solver.add_clause((0..holes).map(|hole| place(pigeon, hole))).unwrap();
        for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole)))
        {
            solver.add_clause([-place(pigeon, hole), -place(other, hole)]).unwrap();
        }
    }
}

fn stop_of(outcome: Outcome<'_>) -> Option<Stop> {
    if let Outcome::Unknown(stop) = outcome { Some(stop) } else { None }
}
