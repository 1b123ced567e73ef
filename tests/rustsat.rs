//! Drupe as RustSAT's own code uses a solver: through the traits alone.

use std::cell::Cell;

use drupe::rustsat::{Cardinality, Drupe, SendDrupe};
use drupe::{Colour, Interpolator, Solver};
use rustsat::OutOfMemory;
use rustsat::encodings::am1::{Encode, Pairwise};
use rustsat::encodings::card::{BoundUpper, Totalizer};
use rustsat::instances::{BasicVarManager, Cnf};
use rustsat::solvers::SolverResult::{Interrupted, Sat, Unsat};
use rustsat::solvers::*;
use rustsat::types::{Lit, TernaryVal, Var};

fn pigeons<'a>(holes: u32) -> Drupe<'a> {
    // The tests want a long search, which counting would spare them.
    let mut options = drupe::solver::Options::default();
    options.counting(false);
    let (mut solver, mut cnf) = (Drupe::with_options(options), Cnf::new());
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

#[test]
fn a_solve_that_never_started_leaves_no_answer_of_the_one_before() {
    let (mut solver, p) = (Drupe::default(), Lit::positive(0));
    solver.add_unit(p).unwrap();
    for (first, answer) in [(p, Sat), (!p, Unsat)] {
        assert_eq!(solver.solve_assumps(&[first]).unwrap(), answer);
        solver.interrupter().interrupt();
        assert_eq!(solver.solve_assumps(&[!first]).unwrap(), Interrupted);
        assert!(solver.lit_val(p).unwrap_err().is::<StateError>());
        assert!(solver.core().unwrap_err().is::<StateError>());

        assert_eq!(solver.solve_assumps(&[first]).unwrap(), answer);
        assert!(solver.solve_assumps(&[Var::new(Var::MAX_IDX).pos_lit()]).is_err());
        assert!(solver.lit_val(p).is_err() && solver.core().is_err());
    }
}

#[test]
fn running_out_of_memory_is_an_error() {
    let mut solver = pigeons(7);
    solver.limit_memory(Some(100));
    assert!(solver.solve().unwrap_err().is::<OutOfMemory>());
    assert_eq!(solver.n_terminated(), 0);
    solver.limit_memory(None);
    assert_eq!(solver.solve().unwrap(), Unsat);
    assert!(solver.add_unit(Var::new(Var::MAX_IDX).pos_lit()).unwrap_err().is::<OutOfMemory>());
}

#[test]
fn a_solver_without_callbacks_propagates_on_another_thread() {
    let (mut solver, [p, q, r]) = (SendDrupe::default(), [0, 1, 2].map(Lit::positive));
    solver.add_binary(!p, q).unwrap();
    solver.add_binary(!q, r).unwrap();
    let elsewhere = std::thread::spawn(move || {
        let found = [&[][..], &[p], &[p, !r]].map(|lits| solver.propagate(lits, false).unwrap());
        (found.map(|it| (it.propagated, it.conflict)), solver.solve_assumps(&[!r]).unwrap())
    });
    let expected = [(vec![], false), (vec![p, q, r], false), (vec![p, q, r], true)];
    assert_eq!(elsewhere.join().unwrap(), (expected, Sat));
}

#[test]
fn cardinality_bounds_allow_just_the_assignments_within_them() {
    let inputs: [&[i32]; 4] = [&[], &[1, -2, 3], &[1, 1, -1, 2, 2], &[1, 2, -3, 4, 5, 6, 7]];
    for (lits, least) in inputs.into_iter().flat_map(|lits| (0..9).map(move |least| (lits, least)))
    {
        for most in (0..8).chain([usize::MAX]) {
            let mut solver = Solver::new();
            solver.reserve_vars(7);
            Cardinality::between(least, most, lits).unwrap().add_to(&mut solver).unwrap();
            let is_within = |bits: &u32| {
                let is_true = |&&lit: &&i32| (bits >> (lit.abs() - 1) & 1 == 1) == (lit > 0);
                (least..=most).contains(&lits.iter().filter(is_true).count())
            };
            let bits_of = |model: drupe::solver::Assignment| {
                model
                    .lits()
                    .iter()
                    .map(|lit| u32::from(!lit.is_negative()) << lit.var().index())
                    .sum()
            };
            let models = solver.models_over((0..7).map(drupe::Var::from_index));
            let mut found: Vec<u32> = models.map(|model| bits_of(model.unwrap())).collect();
            found.sort_unstable();
            let expected: Vec<u32> = (0..128).filter(is_within).collect();
            assert_eq!(found, expected, "{least} to {most} of {lits:?}");
        }
    }
}

#[test]
fn a_bound_near_either_end_takes_few_clauses_and_a_vast_one_is_refused() {
    for bound in [1, 2, 1997, 1998] {
        let (mut solver, mut clauses) = (Solver::new(), 0);
        Cardinality::exactly(bound, 1..=2000).unwrap().add_to(&mut solver).unwrap();
        solver.for_each_clause(|_| clauses += 1);
        assert!(clauses < 40 * 2000, "{clauses} clauses for {bound}");
    }
    let vast = Cardinality::at_most(50_000, 1..=100_000).unwrap();
    assert_eq!(vast.add_to(&mut Solver::new()), Err(drupe::solver::Error::TooLarge));
}

#[test]
fn helper_variables_stay_out_of_interpolants() {
    let mut problem = Interpolator::new();
    Cardinality::at_most(2, 1..=8).unwrap().add_to_group(&mut problem, Colour(1)).unwrap();
    Cardinality::at_least(3, 1..=8).unwrap().add_to_group(&mut problem, Colour(2)).unwrap();
    let drupe::itp::Outcome::Unsat(mut refutation) = problem.solve() else { panic!("satisfiable") };
    let interpolants = refutation.interpolants(&drupe::itp::Options::default()).unwrap();
    let numbers: Vec<i32> = interpolants.variables().iter().map(|var| var.to_dimacs()).collect();
    assert_eq!(numbers, [1, 2, 3, 4, 5, 6, 7, 8]);
}
