//! Propagators: one that holds back random clauses, and each rule of the contract.

use std::collections::HashMap;

use drupe_solver::{Budget, Error, Lit, Options, Outcome, Propagator, Query, Search, Solver};
use drupe_solver::{Status, Stop, Tracer};
use fastrand::Rng;

use crate::checker::Checker;
use crate::naive::is_satisfiable;
use crate::{lit, lits, numbers};

/// Implies what its clauses force, at some of the times that it is asked.
struct Holder {
    clauses: Vec<Vec<Lit>>,
    reasons: HashMap<Lit, usize>,
    /// What has been told on each level.
    levels: Vec<Vec<Lit>>,
    random: Rng,
}

impl Propagator for Holder {
    fn assign(&mut self, lits: &[Lit], _: &Search<'_>) {
        self.levels.last_mut().unwrap().extend(lits);
    }

    fn new_level(&mut self) {
        self.levels.push(Vec::new());
    }

    fn backtrack(&mut self, level: u32) {
        self.levels.truncate(level as usize + 1);
    }

    fn propagate(&mut self, search: &mut Search<'_>) {
        for (index, clause) in self.clauses.iter().enumerate() {
            let mut open = clause.iter().filter(|&&lit| search.value(lit) != Some(false));
            let forced = match (open.next(), open.next()) {
                (None, _) => clause[0],
                (Some(&lit), None) if search.value(lit).is_none() => lit,
                _ => continue,
            };
            match self.random.u32(..10) {
                0 => drop(search.add_clause(clause)),
                1 => {}
                _ => {
                    self.reasons.insert(forced, index);
                    search.imply(forced);
                }
            }
        }
    }

    fn explain(&mut self, lit: Lit, search: &mut Search<'_>) {
        search.add_clause(&self.clauses[self.reasons[&lit]]).forgettable(self.random.bool());
    }

    fn check_model(&mut self, model: &[Lit], search: &mut Search<'_>) -> bool {
        let mut told = self.levels.concat();
        told.sort_unstable();
        assert_eq!(told, model);
        let broken = self.clauses.iter().find(|it| !it.iter().any(|lit| model.contains(lit)));
        broken.map(|clause| search.add_clause(clause)).is_none()
    }
}

fn solve<T: Tracer>(
    solver: &mut Solver<T>,
    propagator: &mut dyn Propagator,
) -> Result<Status, Error> {
    let outcome = solver.solve_with_propagator(&Query::new(), propagator, &mut Budget::unlimited());
    outcome.map(|outcome| outcome.status())
}

#[test]
fn held_clauses_count_as_given_ones() {
    const VARIABLES: i32 = 24;
    let (mut unexplained, mut restored, mut verdicts) = (0, 0, [0; 2]);
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let mut options = Options::default();
        options.chrono_levels(seed as u32 % 3).unwrap().reduce_interval(2).unwrap();
        options.probe_interval(5).unwrap().eliminate_interval(5).unwrap();
        let mut solver = Solver::with_tracer(options, Checker::default());
        let (held, reasons, levels) = Default::default();
        let mut holder = Holder { clauses: held, reasons, levels, random: random.fork() };
        let mut any = |count| -> Vec<i32> {
            (0..count).map(|_| random.i32(1..=VARIABLES) * [1, -1][random.usize(..2)]).collect()
        };
        let mut all = Vec::new();
        for _ in 0..5 {
            for index in 0..20 {
                let clause = any(3);
                if index % (2 + seed % 9) == 0 {
                    clause.iter().for_each(|&number| solver.observe(lit(number).var()).unwrap());
                    holder.clauses.push(lits(&clause));
                } else {
                    solver.add_clause(&clause).unwrap();
                }
                all.push(clause);
            }
            holder.levels = vec![Vec::new()];
            let assumptions = lits(&any(4));
            let query = Query::new().assume(&assumptions);
            match solver.solve_with_propagator(&query, &mut holder, &mut Budget::unlimited()) {
                Ok(Outcome::Sat(model)) => {
                    assert!(all.iter().all(|it| lits(it).into_iter().any(|it| model.is_true(it))));
                    verdicts[0] += 1;
                }
                Ok(Outcome::Unsat(failed)) => {
                    assert!(!is_satisfiable(&all, &numbers(failed.lits())), "seed {seed}");
                    verdicts[1] += 1;
                }
                other => panic!("seed {seed}: {other:?}"),
            }
            assert_eq!(holder.levels.len(), 1);
        }
        unexplained += solver.statistics().external_propagations;
        restored += solver.statistics().restored;
    }
    assert!(unexplained > 500 && restored > 0 && verdicts.iter().all(|&count| count > 100));
}

type Act = fn(&mut Search<'_>);

/// Does a fixed thing in each callback. It propagates only above the root.
#[derive(Clone, Copy)]
struct Script {
    propagate: Act,
    explain: Act,
    decide: Option<i32>,
    check: fn(&mut Search<'_>) -> bool,
}

const IDLE: Script = Script { propagate: |_| {}, explain: |_| {}, decide: None, check: |_| true };

impl Propagator for Script {
    fn propagate(&mut self, search: &mut Search<'_>) {
        if search.level() > 0 {
            (self.propagate)(search);
        }
    }

    fn explain(&mut self, _: Lit, search: &mut Search<'_>) {
        (self.explain)(search);
    }

    fn decide(&mut self, _: &mut Search<'_>) -> Option<Lit> {
        self.decide.map(lit)
    }

    fn check_model(&mut self, _: &[Lit], search: &mut Search<'_>) -> bool {
        (self.check)(search)
    }
}

fn give(search: &mut Search<'_>, clause: &[i32]) {
    search.add_clause(&lits(clause));
}

fn observing(count: i32) -> Solver<Checker> {
    let mut solver = Solver::with_tracer(Options::default(), Checker::default());
    (1..=count).for_each(|number| solver.observe(lit(number).var()).unwrap());
    solver
}

#[test]
fn each_breach_is_an_error_after_which_the_solver_goes_on() {
    let propagating = |propagate| Script { propagate, ..IDLE };
    let checking = |check| Script { check, ..IDLE };
    // With 1 and 2 true, 3 is a conflict.
    let implies: Act = |search| [2, 3].into_iter().for_each(|number| search.imply(lit(number)));
    let explaining = |explain| Script { propagate: implies, explain, decide: Some(1), ..IDLE };
    for (mut script, words) in [
        (propagating(|it| it.imply(lit(9))), "implied 9, whose variable is not observed"),
        (propagating(|it| give(it, &[1, i32::MAX])), "2147483647, whose variable is not observed"),
        (propagating(|it| it.backtrack(0)), "backtracked outside"),
        (Script { decide: Some(-9), ..IDLE }, "decided on -9, whose variable is not observed"),
        (Script { decide: Some(1), ..IDLE }, "decided on 1, which is assigned"),
        (checking(|_| false), "rejected a model"),
        (checking(|it| (give(it, &[1, -1]), false).1), "rejected a model"),
        (checking(|it| (it.imply(lit(1)), true).1), "outside `propagate`"),
        (checking(|it| (it.backtrack(it.level()), false).1), "which is not below"),
        (explaining(|_| {}), "must explain 3 by one clause"),
        (explaining(|it| (0..2).for_each(|_| give(it, &[3, -1]))), "must explain 3 by one clause"),
        (explaining(|it| give(it, &[-1])), "which lacks it"),
        (explaining(|it| give(it, &[3, 1])), "1 was not false before it"),
        (explaining(|it| give(it, &[3, 4])), "4 was not false before it"),
        (explaining(|it| give(it, &[3, 9])), "9, whose variable is not observed"),
    ] {
        let mut solver = observing(4);
        solver.add_clause([-1, -2, -3]).unwrap();
        let message = solve(&mut solver, &mut script).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
        assert_eq!(solver.solve_assuming([1, 2, 3]).unwrap().status(), Status::Unsat);
        assert_eq!(solve(&mut solver, &mut { IDLE }), Ok(Status::Sat));
    }
}

#[test]
fn a_reason_may_not_rest_on_a_later_literal() {
    let mut solver = observing(3);
    solver.add_clause([-2, 3]).unwrap();
    let propagate: Act = |it| it.imply(lit(2));
    let mut script = Script { propagate, explain: |it| give(it, &[2, -3]), ..IDLE };
    let assumptions = lits(&[1, -3]);
    let query = Query::new().assume(&assumptions);
    let result = solver.solve_with_propagator(&query, &mut script, &mut Budget::unlimited());
    assert!(result.unwrap_err().to_string().contains("-3 was not false before it"));
}

#[test]
fn a_later_solve_does_not_blame_an_implied_literal_on_its_level() {
    let mut solver = observing(2);
    let mut script = Script { propagate: |it| it.imply(lit(2)), ..IDLE };
    let (assumptions, mut budget) = (lits(&[1]), Budget::unlimited());
    solver
        .solve_with_propagator(&Query::new().assume(&assumptions), &mut script, &mut budget)
        .unwrap();
    assert_eq!(solver.statistics().external_clauses, 0);
    assert_eq!(solver.solve_assuming([1, -2]).unwrap().status(), Status::Sat);
}

#[test]
fn a_budget_ends_a_propagator_that_never_does() {
    let backtracks = Script { check: |it| (it.backtrack(0), false).1, ..IDLE };
    let grows = Script { propagate: |it| _ = it.new_var(), ..IDLE };
    let stops = Script { propagate: |it| it.stop(), ..IDLE };
    for (mut script, stop) in
        [(backtracks, Stop::Ticks), (grows, Stop::Ticks), (stops, Stop::Interrupted)]
    {
        let (mut solver, mut budget) = (observing(2), Budget::unlimited().with_ticks(10_000));
        let outcome = solver.solve_with_propagator(&Query::new(), &mut script, &mut budget);
        assert_eq!(crate::stop_of(outcome.unwrap()), Some(stop));
    }
}

#[test]
fn the_terminator_is_asked_after_each_rejected_model() {
    let asked = std::cell::Cell::new(0);
    let terminator = || asked.replace(asked.get() + 1) >= 5;
    let (mut solver, mut budget) = (observing(2), Budget::unlimited().with_terminator(&terminator));
    let mut script = Script { check: |it| (it.backtrack(0), false).1, ..IDLE };
    let outcome = solver.solve_with_propagator(&Query::new(), &mut script, &mut budget);
    assert_eq!(crate::stop_of(outcome.unwrap()), Some(Stop::Interrupted));
    assert!(solver.statistics().decisions <= 2 * 6);
}

#[test]
fn a_variable_that_is_observed_during_search_is_restored() {
    let mut solver = observing(2);
    solver.add_clauses([[-1, 3], [-3, 2]]).unwrap();
    solver.simplify(1, &mut Budget::unlimited()).unwrap();
    let check = |search: &mut Search<'_>| {
        search.observe(lit(3).var());
        give(search, &[3]);
        true
    };
    assert_eq!(solve(&mut solver, &mut Script { check, ..IDLE }), Ok(Status::Sat));
    assert_eq!((solver.statistics().restored, solver.fixed(lit(2))), (1, Some(true)));
}

#[test]
fn a_panic_in_a_callback_fails_the_solver_for_good() {
    let mut solver = observing(2);
    let mut script = Script { propagate: |_| panic!("the propagator's own"), ..IDLE };
    let call = std::panic::AssertUnwindSafe(|| solve(&mut solver, &mut script));
    assert!(std::panic::catch_unwind(call).is_err());
    assert!(matches!(crate::stop_of(solver.solve()), Some(Stop::Tracer(_))));
}
