//! Drupe as RustSAT's own code uses a solver: through the traits alone.

use std::cell::Cell;

use drupe::rustsat::Drupe;
use rustsat::encodings::am1::{Encode, Pairwise};
use rustsat::encodings::card::{BoundUpper, Totalizer};
use rustsat::instances::{BasicVarManager, Cnf};
use rustsat::solvers::SolverResult::{Interrupted, Sat, Unsat};
use rustsat::solvers::*;
use rustsat::types::{Lit, TernaryVal, Var};

fn pigeons<'a>(holes: u32) -> Drupe<'a> {
    let (mut solver, mut cnf) = (Drupe::default(), Cnf::new());
    let mut variables = BasicVarManager::from_next_free(Var::new(holes * (holes + 1)));
    let sits = |pigeon, hole| Lit::positive(pigeon * holes + hole);
    (0..=holes)
        .for_each(|pigeon| cnf.add_clause((0..holes).map(|hole| sits(pigeon, hole)).collect()));
    for hole in 0..holes {
        let mut at_most_one: Pairwise = (0..=holes).map(|pigeon| sits(pigeon, hole)).collect();
        at_most_one.encode(&mut cnf, &mut variables).unwrap();
    }
    solver.add_cnf(cnf).unwrap();
    solver
}

#[test]
fn a_totalizer_finds_the_smallest_vertex_cover_of_a_ring() {
    let vertices: Vec<Lit> = (0..7).map(Lit::positive).collect();
    let mut solver = Drupe::default();
    (0..7).for_each(|index| solver.add_binary(vertices[index], vertices[(index + 1) % 7]).unwrap());
    let mut total: Totalizer = vertices.iter().copied().collect();
    total.encode_ub(0..=7, &mut solver, &mut BasicVarManager::from_next_free(Var::new(7))).unwrap();

    let too_few = total.enforce_ub(3).unwrap();
    assert_eq!(solver.solve_assumps(&too_few).unwrap(), Unsat);
    assert_eq!(solver.core().unwrap(), too_few.iter().map(|&lit| !lit).collect::<Vec<_>>());
    assert!(solver.full_solution().unwrap_err().is::<StateError>());

    assert_eq!(solver.solve_assumps(&total.enforce_ub(4).unwrap()).unwrap(), Sat);
    let solution = solver.full_solution().unwrap();
    assert_eq!(
        vertices.iter().filter(|&&lit| solution.lit_value(lit) == TernaryVal::True).count(),
        4
    );
    assert!(solver.core().unwrap_err().is::<StateError>());
    assert_eq!((solver.n_sat_solves(), solver.n_unsat_solves()), (1, 1));
}

#[test]
fn counts_clauses_and_variables() {
    assert_eq!(Drupe::default().max_var(), None);
    let solver = pigeons(3);
    assert_eq!((solver.n_clauses(), solver.n_vars()), (22, 12));
    assert!((solver.avg_clause_len() - 48.0 / 22.0).abs() < 1e-5);
}

#[test]
fn every_way_to_stop_leaves_a_solver_that_goes_on() {
    let learned = Cell::new(0);
    let mut solver = pigeons(7);
    solver.attach_terminator(|| ControlSignal::Terminate);
    assert_eq!(solver.solve().unwrap(), Interrupted);
    solver.detach_terminator();
    let interrupter = solver.interrupter();
    std::thread::spawn(move || interrupter.interrupt()).join().unwrap();
    assert_eq!(solver.solve().unwrap(), Interrupted);
    solver.limit_conflicts(Some(5)).unwrap();
    assert_eq!(solver.solve().unwrap(), Interrupted);
    solver.limit_conflicts(None).unwrap();
    solver.attach_learner(|clause| learned.set(learned.get().max(clause.len())), 8);
    assert_eq!((solver.solve().unwrap(), solver.n_terminated()), (Unsat, 3));
    assert!((1..=8).contains(&learned.get()));
}

#[test]
fn takes_phases_and_freezes() {
    let (mut solver, p, q) = (Drupe::default(), Lit::positive(0), Lit::positive(1));
    solver.add_binary(p, q).unwrap();
    solver.phase_lit(!p).unwrap();
    solver.phase_lit(q).unwrap();
    solver.freeze_var(q.var()).unwrap();
    assert_eq!(solver.solve().unwrap(), Sat);
    assert_eq!(solver.lit_val(p).unwrap(), TernaryVal::False);
    assert!(solver.is_frozen(q.var()).unwrap());
    solver.melt_var(q.var()).unwrap();
    assert!(!solver.is_frozen(q.var()).unwrap());
}
