//! Promises of the API that random call sequences cannot show.

use std::cell::Cell;

use drupe_solver::{
    Budget, Error, Event, Options, Outcome, Preset, Query, Solver, Status, Stop, TraceError, Tracer,
};

use crate::{add_pigeons, lit, lits, stop_of};

#[test]
fn a_solver_moves_to_another_thread_and_its_clone_runs_the_same() {
    let mut solver = Solver::new();
    add_pigeons(&mut solver, 6);
    let solve = |mut solver: Solver| (solver.solve().status(), solver.statistics());
    let clone = solver.clone();
    let elsewhere = std::thread::spawn(move || solve(clone)).join().unwrap();
    assert_eq!(elsewhere.0, Status::Unsat);
    assert_eq!(elsewhere, solve(solver));
}

#[test]
fn each_limit_names_itself_and_leaves_the_solver_usable() {
    let mut solver = Solver::new();
    add_pigeons(&mut solver, 7);
    let mut stop =
        |query: Query<'_>, mut budget: Budget<'_>| stop_of(solver.solve_with(&query, &mut budget));
    assert_eq!(stop(Query::new().conflicts(10), Budget::unlimited()), Some(Stop::Conflicts));
    assert_eq!(stop(Query::new().decisions(10), Budget::unlimited()), Some(Stop::Decisions));
    assert_eq!(stop(Query::new(), Budget::unlimited().with_ticks(10)), Some(Stop::Ticks));
    assert_eq!(stop(Query::new(), Budget::unlimited().with_memory(10)), Some(Stop::Memory));
    assert_eq!(
        stop(Query::new(), Budget::unlimited().with_terminator(&|| true)),
        Some(Stop::Interrupted)
    );
    assert_eq!(solver.solve().status(), Status::Unsat);
}

#[test]
fn every_preset_finds_the_answer() {
    for &preset in Preset::ALL {
        let mut solver = Solver::with_options(Options::preset(preset));
        add_pigeons(&mut solver, 5);
        assert_eq!(solver.solve().status(), Status::Unsat, "{}", preset.name());
    }
}

#[test]
fn a_number_that_is_no_literal_adds_nothing() {
    let mut solver = Solver::new();
    assert!(matches!(solver.add_clause([-1, 0]), Err(Error::InvalidLiteral(0))));
    assert!(matches!(solver.add_clause([-1, i32::MIN]), Err(Error::InvalidLiteral(i32::MIN))));
    assert_eq!(solver.solve_assuming([1]).unwrap().status(), Status::Sat);
}

#[test]
fn a_huge_variable_number_takes_little_memory() {
    let mut solver = Solver::new();
    solver.add_clause([i32::MAX, 1]).unwrap();
    let Ok(Outcome::Sat(model)) = solver.solve_assuming([-1]) else { panic!("not satisfiable") };
    assert!(model.is_true(lit(i32::MAX)));
    assert!(solver.bytes() < 1 << 20);
}

#[test]
fn a_failing_tracer_stops_the_solver_for_good() {
    struct FullDisk;
    impl Tracer for FullDisk {
        fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
            if matches!(event, Event::Derived { .. }) {
                Err(TraceError::new("full"))
            } else {
                Ok(())
            }
        }
    }
    let mut solver = Solver::with_tracer(Options::default(), FullDisk);
    add_pigeons(&mut solver, 3);
    for _ in 0..2 {
        assert_eq!(stop_of(solver.solve()), Some(Stop::Tracer(TraceError::new("full"))));
    }
}

#[test]
fn a_query_that_fails_at_once_costs_the_same_in_a_formula_of_any_size() {
    let ticks = [100, 20_000].map(|size| {
        let mut solver = Solver::with_options(Options::preset(Preset::Plain));
        for var in 1..size {
            solver.add_clause([-2 * var, 2 * var + 1]).unwrap();
        }
        solver.solve_assuming([2, -3]).unwrap();
        let before = solver.statistics().ticks;
        assert_eq!(solver.solve_assuming([4, -5]).unwrap().status(), Status::Unsat);
        solver.statistics().ticks - before
    });
    assert_eq!(ticks[0], ticks[1]);
}

#[test]
fn a_domain_keeps_decisions_inside_it() {
    let mut solver = Solver::with_options(Options::preset(Preset::Queries));
    for var in 1..1000 {
        solver.add_clause([var, var + 1, var + 2]).unwrap();
    }
    let domain: Vec<_> = lits(&[1, 2, 3]).iter().map(|lit| lit.var()).collect();
    let outcome = solver.solve_with(&Query::new().within(&domain), &mut Budget::unlimited());
    let Outcome::Sat(model) = outcome else { panic!("not satisfiable") };
    assert_eq!(model.lits().count(), 3);
}

#[test]
fn a_domain_is_ignored_once_the_formula_has_been_simplified() {
    let mut solver = Solver::new();
    let clauses: Vec<[i32; 3]> = (1..100).map(|var| [var, -var - 1, var + 2]).collect();
    clauses.iter().for_each(|&clause| _ = solver.add_clause(clause).unwrap());
    (50..=101).for_each(|number| solver.freeze(lit(number).var()));
    solver.simplify(1, &mut Budget::unlimited()).unwrap();
    assert!(solver.statistics().eliminated > 0);
    solver.set_option("inprocess", 0).unwrap();
    let domain = [lit(1).var()];
    let outcome = solver.solve_with(&Query::new().within(&domain), &mut Budget::unlimited());
    let Outcome::Sat(model) = outcome else { panic!("not satisfiable") };
    assert_eq!(model.lits().count(), 101);
    assert!(clauses.iter().all(|clause| clause.iter().any(|&number| model.is_true(lit(number)))));
}

#[test]
fn a_panic_in_a_callback_leaves_a_solver_that_refuses_to_answer() {
    let mut solver = Solver::with_options(Options::preset(Preset::Plain));
    [[1, 2], [1, -2], [-1, 2], [-1, -2]].iter().for_each(|&it| _ = solver.add_clause(it).unwrap());
    let query = Query::new().on_learn(9, &|_| panic!("the caller's own fault"));
    let solve = std::panic::AssertUnwindSafe(|| {
        solver.solve_with(&query, &mut Budget::unlimited()).status()
    });
    assert!(std::panic::catch_unwind(solve).is_err());
    assert!(matches!(solver.solve(), Outcome::Unknown(Stop::Tracer(_))));
    assert!(solver.add_clause([3]).is_err());
}

#[test]
fn the_proof_grows_in_step_with_a_long_clause_that_loses_its_literals() {
    struct Length(usize);
    impl drupe_solver::Tracer for Length {
        fn event(
            &mut self,
            event: drupe_solver::Event<'_>,
        ) -> Result<(), drupe_solver::TraceError> {
            if let drupe_solver::Event::Derived { lits, .. } = event {
                self.0 += lits.len();
            }
            Ok(())
        }
    }
    const LENGTH: i32 = 20_000;
    let mut solver = Solver::with_tracer(Options::default(), Length(0));
    solver.add_clause(1..=LENGTH).unwrap();
    for (var, sign) in (1..=LENGTH).flat_map(|var| [(var, 1), (var, -1)]) {
        solver.add_clause([-var, sign * (LENGTH + var)]).unwrap();
    }
    assert_eq!(solver.solve().status(), Status::Unsat);
    assert!(solver.tracer().0 < 100 * LENGTH as usize, "{} literals", solver.tracer().0);
}

#[test]
fn a_forced_phase_decides_a_free_variable() {
    let mut solver = Solver::new();
    solver.add_clause([1, 2, 3]).unwrap();
    for wanted in [[-1, -2, 3], [1, -2, -3]] {
        wanted.into_iter().for_each(|number| solver.set_phase(lit(number)));
        let Outcome::Sat(model) = solver.solve() else { panic!("not satisfiable") };
        assert_eq!(model.lits().collect::<Vec<_>>(), lits(&wanted));
    }
}

#[test]
fn progress_is_reported_during_a_solve() {
    let (mut solver, conflicts) = (Solver::new(), Cell::new(0));
    add_pigeons(&mut solver, 7);
    let note = |statistics: &drupe_solver::Statistics| conflicts.set(statistics.conflicts);
    solver.solve_with(&Query::new().on_progress(&note), &mut Budget::unlimited());
    assert!((1..=solver.statistics().conflicts).contains(&conflicts.get()));
}

#[test]
fn a_long_chain_of_equivalences_needs_no_deep_stack() {
    let (mut solver, length) = (Solver::new(), 200_000);
    for var in 1..length {
        solver.add_clause([-var, var + 1]).unwrap();
    }
    solver.add_clause([-length, 1]).unwrap();
    solver.simplify(1, &mut Budget::unlimited()).unwrap();
    assert_eq!(solver.statistics().substituted, length as u64 - 1);
    let Ok(Outcome::Sat(model)) = solver.solve_assuming([-7]) else { panic!("not satisfiable") };
    assert!(model.lits().all(|lit| lit.is_negative()));
}
