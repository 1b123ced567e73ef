//! The fuzzer writes literals as DIMACS numbers. These convert them.

use drupe::Lit;

pub fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

pub fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).expect("the fuzzer's clauses hold only literals")
}

pub fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().copied().map(lit).collect()
}

pub fn clause_line(lits: &[i32]) -> String {
    lits.iter().map(|lit| format!("{lit} ")).collect::<String>() + "0\n"
}

pub fn highest<'a>(lits: impl IntoIterator<Item = &'a i32>) -> i32 {
    lits.into_iter().map(|lit| lit.abs()).max().unwrap_or(0)
}

/// The text of a DIMACS file.
pub fn cnf(clauses: &[Vec<i32>]) -> String {
    let lines: String = clauses.iter().map(|clause| clause_line(clause)).collect();
    format!("p cnf {} {}\n{lines}", highest(clauses.iter().flatten()), clauses.len())
}
