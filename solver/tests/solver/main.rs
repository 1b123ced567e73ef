//! The solver, tested through its public API.

mod checker;
mod contract;
mod generate;
mod model_based;
mod naive;
mod truth_tables;

use drupe_solver::Lit;

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().copied().map(lit).collect()
}

fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}
