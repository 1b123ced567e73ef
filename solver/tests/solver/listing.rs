//! Listed models and minimal cores, against truth tables and under a checked proof.

use drupe_solver::{Budget, Lit, Options, Outcome, Solver, Status, Stop, Var};
use fastrand::Rng;

use crate::checker::Checker;
use crate::naive::is_satisfiable;
use crate::{lit, lits, numbers};

const VARIABLES: i32 = 9;

fn random_lits(random: &mut Rng, count: u32) -> Vec<i32> {
    (0..count).map(|_| random.i32(1..=VARIABLES) * if random.bool() { 1 } else { -1 }).collect()
}

fn random_formula(random: &mut Rng) -> (Solver<Checker>, Vec<Vec<i32>>) {
    let clauses: Vec<_> = (0..random.u32(..35)).map(|_| random_lits(random, 3)).collect();
    let mut solver = Solver::with_tracer(Options::default(), Checker::default());
    solver.add_clauses(&clauses).unwrap();
    (solver, clauses)
}

#[test]
fn each_projected_model_is_listed_once_even_in_tiny_slices_of_budget() {
    for seed in 0..150 {
        let random = &mut Rng::with_seed(seed);
        let (mut solver, clauses) = random_formula(random);
        let shown: Vec<i32> = (1..=VARIABLES).filter(|_| random.bool()).collect();
        let assumed = random_lits(random, seed as u32 % 3);
        let row = |bits: u32| {
            let signed = |(at, &var): (usize, &i32)| if bits >> at & 1 == 1 { var } else { -var };
            shown.iter().enumerate().map(signed).collect::<Vec<i32>>()
        };
        let mut expected: Vec<_> = (0..1 << shown.len()).map(row).collect();
        expected.retain(|row| is_satisfiable(&clauses, &[&row[..], &assumed].concat()));
        expected.sort();

        // The second round shows that the first has left the formula as it was.
        for ticks in [u64::MAX, 30] {
            let vars = shown.iter().chain(&shown).map(|&number| lit(number).var());
            let (mut models, mut found) =
                (solver.models_over(vars).assuming(&lits(&assumed)), vec![]);
            loop {
                match models.next_with(&mut Budget::unlimited().with_ticks(ticks)) {
                    Ok(Some(model)) => found.push(numbers(model.lits())),
                    Ok(None) => break,
                    Err(stop) => assert_eq!((stop, ticks), (Stop::Ticks, 30)),
                }
            }
            found.sort();
            assert_eq!(found, expected, "seed {seed}");
        }
    }
}

#[test]
fn a_minimal_core_fails_and_no_part_of_it_does() {
    let mut cores = 0;
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let (mut solver, clauses) = random_formula(random);
        let assumed = random_lits(random, 6);
        let core = solver.minimal_core(&lits(&assumed), &mut Budget::unlimited()).unwrap();
        assert_eq!(core.is_none(), is_satisfiable(&clauses, &assumed));
        let Some(core) = core else { continue };
        assert!(matches!(solver.outcome(), Some(Outcome::Unsat(failed)) if failed.lits() == core));
        let core = numbers(&core);
        assert!(!is_satisfiable(&clauses, &core) && core.iter().all(|lit| assumed.contains(lit)));
        for spared in 0..core.len() {
            assert!(is_satisfiable(&clauses, &[&core[..spared], &core[spared + 1..]].concat()));
        }
        cores += usize::from(core.len() > 2);
    }
    assert!(cores > 10);
}

#[test]
fn a_spent_budget_stops_jobs_of_many_easy_solves() {
    let mut solver = Solver::new();
    let vars: Vec<Var> = (0..200).map(|_| solver.new_var()).collect();
    solver.add_clause(&vars).unwrap();
    let assumptions: Vec<Lit> = vars.iter().map(|&var| !var).collect();
    let mut budget = Budget::unlimited().with_ticks(5000);
    assert_eq!(solver.minimal_core(&assumptions, &mut budget), Err(Stop::Ticks));
    let (mut models, mut budget) = (solver.models(), Budget::unlimited().with_ticks(50_000));
    let stop = (0..1000).find_map(|_| models.next_with(&mut budget).err());
    assert_eq!(stop, Some(Stop::Ticks));
    assert_eq!(solver.solve().status(), Status::Sat);
}
