//! Symmetry breaking: it keeps a model if there is one, proves each step, and closes the solver.

use std::collections::BTreeSet;

use drupe_solver::{Budget, Options, Outcome, Query, Solver, Statistics, Status};
use fastrand::Rng;

use crate::algebra::Cnf;
use crate::checker::Checker;
use crate::naive::is_satisfiable;
use crate::{lit, lits};

fn solver_of(clauses: &[Vec<i32>], checker: Option<Checker>) -> Solver<Option<Checker>> {
    let mut options = Options::default();
    options.lucky(false).counting(false).parity(false);
    let mut solver = Solver::with_tracer(options, checker);
    solver.add_clauses(clauses).unwrap();
    solver
}

/// Checks the proof or the model. Returns whether there is a model.
fn solve_last(clauses: &[Vec<i32>], checker: Option<Checker>) -> (bool, Statistics) {
    let mut solver = solver_of(clauses, checker);
    let outcome = solver.solve_with(&Query::new().last(), &mut Budget::unlimited());
    if let Outcome::Sat(model) = &outcome {
        assert!(clauses.iter().all(|clause| clause.iter().any(|&it| model.is_true(lit(it)))));
    }
    assert_ne!(outcome.status(), Status::Unknown);
    (outcome.status() == Status::Sat, solver.statistics())
}

/// The elements fall into triples. Counting modulo 3 is beyond the pass `counting`.
fn triples(elements: u32) -> Cnf {
    let mut cnf = Cnf::default();
    let sets: Vec<u32> = (0_u32..1 << elements).filter(|set| set.count_ones() == 3).collect();
    let vars = cnf.vars(sets.len());
    for element in 0..elements {
        let holders = sets.iter().zip(&vars).filter(|&(set, _)| set >> element & 1 == 1);
        let holders: Vec<i32> = holders.map(|(_, &var)| var).collect();
        for (place, one) in holders.iter().enumerate() {
            cnf.clauses.extend(holders[..place].iter().map(|other| vec![-one, -other]));
        }
        cnf.clauses.push(holders);
    }
    cnf
}

/// Random clauses, and their images under a few random signed permutations.
pub fn symmetric_clauses(random: &mut Rng) -> Vec<Vec<i32>> {
    let (rows, width) = (random.i32(2..=4), random.i32(2..=3));
    let sign = if random.u8(..4) == 0 { -1 } else { 1 };
    let cycle = |var: i32| (var - 1 + width) % (rows * width) + 1;
    let swap = |var: i32| if var <= 2 * width { (var - 1 + width) % (2 * width) + 1 } else { var };
    let turn = |var: i32| sign * ((var - 1) / width * width + var % width + 1);
    let mut maps: Vec<&dyn Fn(i32) -> i32> = vec![&cycle, &swap, &turn];
    maps.remove(random.usize(..3));
    let mut pending: Vec<BTreeSet<i32>> = Vec::new();
    for _ in 0..random.usize(2..6) {
        let mut vars: Vec<i32> = (1..=rows * width).collect();
        random.shuffle(&mut vars);
        let size = random.usize(2..=3);
        pending
            .push(vars[..size].iter().map(|&var| if random.bool() { var } else { -var }).collect());
    }
    let mut clauses = BTreeSet::new();
    while let Some(clause) = pending.pop() {
        if clauses.insert(clause.clone()) {
            let image = |map: &&dyn Fn(i32) -> i32| {
                clause.iter().map(|lit| lit.signum() * map(lit.abs())).collect()
            };
            pending.extend(maps.iter().map(image));
        }
    }
    clauses.into_iter().map(Vec::from_iter).collect()
}

#[test]
fn symmetric_formulas_agree_with_a_naive_solver() {
    let mut broken = [0; 2];
    for seed in 0..400 {
        let clauses = symmetric_clauses(&mut Rng::with_seed(seed));
        let (is_sat, statistics) = solve_last(&clauses, Some(Checker::allowing_rat()));
        assert_eq!(is_sat, is_satisfiable(&clauses, &[]), "seed {seed}");
        assert_eq!(solve_last(&clauses, None).0, is_sat, "seed {seed}");
        broken[usize::from(is_sat)] += u32::from(statistics.symmetries > 0);
    }
    assert!(broken[0] > 5 && broken[1] > 50, "{broken:?}");
}

#[test]
fn counting_modulo_three_takes_no_search_in_any_disguise() {
    for (elements, checker) in [(5, Some(Checker::allowing_rat())), (9, None), (11, None)] {
        let (is_sat, statistics) = solve_last(&triples(elements).scrambled(3), checker);
        assert_eq!((is_sat, statistics.conflicts), (elements % 3 == 0, 0));
        assert!(statistics.symmetries > 0);
    }
}

#[test]
fn only_a_last_query_without_assumptions_or_a_need_for_rup_drops_models() {
    let (clauses, assumed) = (triples(6).clauses, lits(&[-1]));
    for (query, checker) in [
        (Query::new(), None),
        (Query::new().last().assume(&assumed), None),
        (Query::new().last(), Some(Checker::default())),
    ] {
        let mut solver = solver_of(&clauses, checker);
        assert_eq!(solver.solve_with(&query, &mut Budget::unlimited()).status(), Status::Sat);
        for var in 1..=20 {
            assert_eq!(solver.solve_assuming([var]).unwrap().status(), Status::Sat);
        }
    }
}

#[test]
fn a_broken_promise_is_an_error_and_never_a_wrong_answer() {
    let mut solver = solver_of(&triples(6).clauses, None);
    for _ in 0..2 {
        let outcome = solver.solve_with(&Query::new().last(), &mut Budget::unlimited());
        assert_eq!(outcome.status(), Status::Sat);
    }
    assert_eq!(solver.clone().solve_assuming([2]).unwrap().status(), Status::Unknown);
    let refusal = solver.add_clause([2]).unwrap_err().to_string();
    assert!(refusal.contains("promised to be the last"), "{refusal}");
}
