//! The API in the hands of a careless caller.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use drupe_solver::{
    Budget, Error, Event, Lit, Options, Outcome, Preset, Query, Solver, Status, Stop, TraceError,
    Tracer, Var,
};

use crate::{add_pigeons, lit, lits, numbers, stop_of};

#[test]
fn a_new_variable_in_no_clause_has_a_value() {
    let mut solver = Solver::new();
    let [x, y] = [(); 2].map(|()| solver.new_lit());
    solver.reserve_vars(5);
    let z = solver.new_lit();
    solver.add_clause([y]).unwrap();
    let Outcome::Sat(model) = solver.solve() else { panic!("not satisfiable") };
    assert_eq!([x, !x, z].map(|lit| model.value(lit)), [Some(false), Some(true), Some(false)]);
    assert_eq!((model.value(lit(4)), model.value(lit(7))), (None, None));
    assert_eq!(model.to_assignment().to_string(), "-1 2 -6");
}

#[test]
fn no_variable_is_handed_out_twice_at_the_end_of_the_range() {
    let mut solver = Solver::new();
    solver.add_clause([i32::MAX - 4]).unwrap();
    solver.reserve_vars(i32::MAX as u32 - 2);
    let new: BTreeSet<Var> = (0..6).map(|_| solver.new_var()).collect();
    assert_eq!(new.len(), 6);
    assert!(!new.contains(&lit(i32::MAX - 4).var()));
    solver.reserve_vars(u32::MAX);
    assert_eq!(solver.variables(), i32::MAX as usize);
    let Outcome::Sat(model) = solver.solve() else { panic!("not satisfiable") };
    assert_eq!(model.lits().count(), 7);
}

#[test]
fn factoring_names_its_variables_apart_even_if_the_highest_is_taken() {
    let mut solver = Solver::new();
    solver.options_mut().factor(true).eliminate(false).sweep(false);
    solver.add_clause([-i32::MAX]).unwrap();
    solver.add_clauses((1..=6).flat_map(|a| (7..=12).map(move |b| [a, b]))).unwrap();
    solver.simplify(1, &mut Budget::unlimited()).unwrap();
    assert!(solver.statistics().factored > 0);
    let mut with_highest = Vec::new();
    solver.for_each_clause(|clause| {
        with_highest
            .extend(clause.iter().any(|lit| lit.var() == Var::MAX).then(|| numbers(clause)));
    });
    assert_eq!(with_highest, [[-i32::MAX]]);
}

#[test]
fn a_number_that_is_no_literal_is_refused_everywhere() {
    let mut solver = Solver::new();
    for bad in [0, i32::MIN] {
        let refusal = Some(Error::InvalidLiteral(bad));
        assert_eq!(solver.solve_assuming([1, bad]).err(), refusal);
        assert_eq!(solver.propagate([1, bad], false).err(), refusal);
        assert_eq!(solver.add_clauses([[2], [bad], [3]]).err(), refusal);
    }
    assert_eq!([2, 3].map(|number| solver.fixed(lit(number))), [Some(true), None]);
    assert_eq!(Lit::from_index(u32::MAX), !Var::from_index(u32::MAX));
}

#[test]
fn every_option_works_at_both_ends_of_its_range_and_is_refused_beyond() {
    for row in Options::TABLE {
        let mut options = Options::default();
        for beyond in [row.min.checked_sub(1), row.max.checked_add(1)].into_iter().flatten() {
            assert!(matches!(options.set(row.name, beyond), Err(Error::OutOfRange { .. })));
        }
        assert_eq!(options, Options::default());
        options.probe_interval(20).unwrap().eliminate_interval(20).unwrap();
        options.mode_interval(10).unwrap().rephase_interval(10).unwrap().least_ticks(9999).unwrap();
        for value in [row.min, row.max] {
            options.set(row.name, value).unwrap();
            let mut solver = Solver::with_options(options.clone());
            add_pigeons(&mut solver, 5);
            assert_eq!(solver.solve().status(), Status::Unsat, "{} = {value}", row.name);
        }
    }
    assert!(matches!(Options::default().decay(501), Err(Error::OutOfRange { name: "decay", .. })));
    assert!(matches!(Options::default().set("", 0), Err(Error::UnknownOption(_))));
}

#[test]
fn hints_about_unknown_fixed_and_eliminated_variables_change_no_answer() {
    let mut solver = Solver::new();
    solver.add_clauses([&[1][..], &[2, 3], &[-3, 4]]).unwrap();
    for var in lits(&[1, 3, 77, i32::MAX]).into_iter().map(Lit::var) {
        solver.simplify(1, &mut Budget::unlimited()).unwrap();
        solver.melt(var);
        solver.clear_phase(var);
        solver.prefer(var);
        solver.suggest_phase(!var);
        solver.set_phase(!var);
        solver.freeze(var);
        assert!(solver.is_frozen(var), "melting too early must not count");
        solver.melt(var);
        assert!(!solver.is_frozen(var));
        let Ok(Outcome::Sat(model)) = solver.solve_assuming([-2]) else { panic!("unsatisfiable") };
        assert!(lits(&[1, 3, 4]).into_iter().all(|lit| model.is_true(lit)));
    }
}

#[test]
fn a_domain_may_be_empty_or_hold_unknown_and_repeated_variables() {
    let mut solver = Solver::with_options(Options::preset(Preset::Queries));
    solver.add_clauses([[1, 2], [1, -2], [3, 4]]).unwrap();
    let assumptions = [lit(-1)];
    for (names, status) in [(&[][..], Status::Sat), (&[2, 2, i32::MAX, 99], Status::Unsat)] {
        let domain: Vec<Var> = lits(names).into_iter().map(Lit::var).collect();
        let query = Query::new().assume(&assumptions).within(&domain);
        assert_eq!(solver.solve_with(&query, &mut Budget::unlimited()).status(), status);
    }
    assert_eq!(numbers(&solver.propagate([-3], false).unwrap().lits), [-3, 4]);
    assert_eq!(solver.models().count(), 6);
}

#[test]
fn assumptions_are_no_decisions_however_many_there_are() {
    let (mut solver, assumptions) = (Solver::new(), (1..=60_000).map(lit).collect::<Vec<_>>());
    solver.add_clause([-1, -60_000]).unwrap();
    let query = Query::new().assume(&assumptions).decisions(0);
    assert_eq!(solver.solve_with(&query, &mut Budget::unlimited()).status(), Status::Unsat);
}

#[test]
fn endless_rounds_with_nothing_to_do_end_with_the_budget() {
    let mut solver = Solver::with_options(Options::preset(Preset::Plain));
    let mut budget = Budget::unlimited().with_ticks(1000);
    assert_eq!(solver.simplify(u32::MAX, &mut budget), Err(Stop::Ticks));
    solver.add_clauses([[1], [-1]]).unwrap();
    assert_eq!(solver.simplify(u32::MAX, &mut Budget::unlimited()), Ok(()));
}

#[test]
fn no_time_stops_a_solve_and_the_longest_does_not() {
    let mut solver = Solver::new();
    add_pigeons(&mut solver, 7);
    let mut solve = |time| stop_of(solver.solve_with(&Query::new(), &mut Budget::from(time)));
    assert_eq!(solve(Duration::ZERO), Some(Stop::Interrupted));
    assert_eq!(solve(Duration::MAX), None);
}

/// Panics or fails at one event.
struct Fragile<'a> {
    events_left: &'a Cell<i64>,
    panics: bool,
}

impl Tracer for Fragile<'_> {
    fn event(&mut self, _: Event<'_>) -> Result<(), TraceError> {
        match self.events_left.replace(self.events_left.get() - 1) {
            0 if self.panics => std::panic::resume_unwind(Box::new("the caller's own fault")),
            0 => Err(TraceError::new("full")),
            left => {
                assert!(left > 0, "a tracer that has failed gets no more events");
                Ok(())
            }
        }
    }
}

#[test]
fn after_a_failure_at_any_event_every_call_is_refused_and_variables_stay_taken() {
    for (event, panics) in (0..400).flat_map(|event| [(event, true), (event, false)]) {
        let events_left = Cell::new(i64::MAX);
        let tracer = Fragile { events_left: &events_left, panics };
        let mut solver = Solver::with_tracer(Options::default(), tracer);
        add_pigeons(&mut solver, 4);
        events_left.set(event);
        let _ = catch_unwind(AssertUnwindSafe(|| {
            let _ = solver.simplify(1, &mut Budget::unlimited());
            let _ = solver.add_clause(1..=20);
            solver.solve().status()
        }));
        if events_left.get() >= 0 {
            assert!(event > 100, "too few events to learn from");
            continue;
        }
        solver.freeze(lit(1).var());
        solver.prefer(lit(2).var());
        assert!(matches!(solver.add_clause([3]), Err(Error::Tracer(_))));
        assert!(matches!(solver.propagate([3], true), Err(Error::Tracer(_))));
        assert!(matches!(solver.simplify(0, &mut Budget::unlimited()), Err(Stop::Tracer(_))));
        assert!(matches!(solver.minimal_core(&[], &mut Budget::unlimited()), Err(Stop::Tracer(_))));
        assert!(matches!(solver.models().collect::<Vec<_>>()[..], [Err(Stop::Tracer(_))]));
        assert_eq!(solver.new_var().to_dimacs(), 21);
        let mut clauses = 0;
        solver.for_each_clause(|_| clauses += 1);
        assert!(clauses > 0, "an empty formula would be satisfiable");
    }
}

#[test]
fn a_panic_in_the_terminator_or_the_progress_report_leaves_no_answer() {
    let fault = || -> bool { std::panic::resume_unwind(Box::new("the caller's own fault")) };
    let report = |_: &_| _ = fault();
    for (query, mut budget) in [
        (Query::new(), Budget::unlimited().with_terminator(&fault)),
        (Query::new().on_progress(&report), Budget::unlimited()),
    ] {
        let mut solver = Solver::new();
        add_pigeons(&mut solver, 7);
        let solve = AssertUnwindSafe(|| solver.solve_with(&query, &mut budget).status());
        assert!(catch_unwind(solve).is_err() && solver.outcome().is_none());
        assert!(matches!(stop_of(solver.solve()), Some(Stop::Tracer(_))));
    }
}
