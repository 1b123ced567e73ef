//! Random call sequences under random options, checked against a naive solver and the RUP checker.
//!
//! `DRUPE_SEEDS=0..1000000 cargo test -p drupe-solver call_sequences` runs it for longer.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::catch_unwind;

use drupe_solver::{Budget, Lit, Options, Outcome, Query, Solver, Statistics, Var};

use crate::checker::Checker;
use crate::generate::{self, Call, Limit, MAX_VARIABLE};
use crate::naive::is_satisfiable;
use crate::{lit, lits, numbers};

struct Run {
    solver: Solver<Option<Checker>>,
    clauses: Vec<Vec<i32>>,
}

/// Each third of the seeds has its own kind of tracer: none, RUP only, and RAT too.
fn run(seed: u64, calls: &[Call]) -> Statistics {
    let checker =
        [None, Some(Checker::default()), Some(Checker::allowing_rat())][seed as usize % 3].take();
    let mut run =
        Run { solver: Solver::with_tracer(Options::default(), checker), clauses: Vec::new() };
    run.solver.reserve_vars(MAX_VARIABLE as u32);
    calls.iter().for_each(|call| run.call(call));
    run.solver.statistics()
}

impl Run {
    fn call(&mut self, call: &Call) {
        let Run { solver, clauses } = self;
        match *call {
            Call::Set(name, value) => solver.set_option(name, value).unwrap(),
            Call::Add(ref clause) => {
                solver.add_clause(clause).unwrap();
                clauses.push(clause.clone());
            }
            Call::Solve { ref assumptions, ref constraint, limit, ref within } => {
                self.solve(assumptions, constraint.as_deref(), limit, within.as_deref());
            }
            Call::SolveLast => {
                match solver.solve_with(&Query::new().last(), &mut Budget::unlimited()) {
                    Outcome::Sat(model) => {
                        let is_true = |&number: &i32| model.is_true(lit(number));
                        assert!(clauses.iter().all(|clause| clause.iter().any(is_true)));
                    }
                    Outcome::Unsat(_) => assert!(!is_satisfiable(clauses, &[])),
                    Outcome::Unknown(stop) => panic!("stopped: {stop}"),
                }
            }
            Call::Simplify => solver.simplify(1, &mut Budget::unlimited()).unwrap(),
            Call::Freeze(number) => solver.freeze(lit(number).var()),
            Call::Melt(number) => solver.melt(lit(number).var()),
            Call::SetPhase(number) => solver.set_phase(lit(number)),
            Call::ClearPhase(number) => solver.clear_phase(lit(number).var()),
            Call::SuggestPhase(number) => solver.suggest_phase(lit(number)),
            Call::Prefer(number) => solver.prefer(lit(number).var()),
            Call::Fixed(number) => {
                if let Some(value) = solver.fixed(lit(number)) {
                    assert!(!is_satisfiable(clauses, &[if value { -number } else { number }]));
                }
                let found = solver.propagate([number], number % 2 == 0).unwrap();
                assert!(!(found.conflict && is_satisfiable(clauses, &[number])));
                if let Some(last) = found.lits.last() {
                    assert!(!is_satisfiable(clauses, &[number, -last.to_dimacs()]));
                }
            }
            Call::Export => {
                let mut simplified = Vec::new();
                solver.for_each_clause(|clause| simplified.push(numbers(clause)));
                let mut frozen: Vec<i32> = (1..=MAX_VARIABLE).collect();
                frozen.retain(|&number| solver.is_frozen(lit(number).var()));
                assert_eq!(is_satisfiable(&simplified, &frozen), is_satisfiable(clauses, &frozen));
            }
            Call::Clone => *solver = solver.clone(),
        }
    }

    fn solve(
        &mut self,
        assumed: &[i32],
        constraint: Option<&[i32]>,
        limit: Limit,
        within: Option<&[i32]>,
    ) {
        let (assumptions, constraint_lits) = (lits(assumed), constraint.map(lits));
        let domain: Option<Vec<Var>> =
            within.map(|within| within.iter().map(|&n| lit(n).var()).collect());
        let learned = RefCell::new(Vec::new());
        let on_learn = |clause: &[Lit]| learned.borrow_mut().push(numbers(clause));
        let (mut query, mut budget) =
            (Query::new().assume(&assumptions).on_learn(2, &on_learn), Budget::unlimited());
        query = constraint_lits.as_ref().map_or(query, |clause| query.constrain(clause));
        query = domain.as_ref().map_or(query, |domain| query.within(domain));
        match limit {
            Limit::None => {}
            Limit::Conflicts(count) => query = query.conflicts(count),
            Limit::Decisions(count) => query = query.decisions(count),
            Limit::Ticks(count) => budget = budget.with_ticks(count),
            Limit::Interrupt => budget = budget.with_ticks(200).with_terminator(&|| true),
        }
        let mut formula = self.clauses.clone();
        let outcome = self.solver.solve_with(&query, &mut budget);
        match &outcome {
            Outcome::Sat(model) => {
                let is_true = |&number: &i32| model.is_true(lit(number));
                let is_outside =
                    |&number: &i32| within.is_some() && model.value(lit(number)).is_none();
                assert!(assumed.iter().all(is_true));
                assert!(constraint.is_none_or(|clause| clause.iter().any(is_true)));
                // A domain only promises a model of the clauses inside it.
                for clause in formula.iter().filter(|clause| !clause.iter().any(is_true)) {
                    let has_left = |number: &i32| {
                        within.is_some_and(|w| !w.contains(number) && !w.contains(&-number))
                    };
                    assert!(
                        clause.iter().any(|n| is_outside(n) || has_left(n)),
                        "{clause:?} is false"
                    );
                }
            }
            Outcome::Unsat(failed) => {
                assert!(failed.lits().iter().all(|lit| assumptions.contains(lit)));
                assert!(
                    assumptions
                        .iter()
                        .all(|&lit| failed.contains(lit) == failed.lits().contains(&lit))
                );
                formula.extend(constraint.filter(|_| failed.constraint()).map(<[i32]>::to_vec));
                assert!(!is_satisfiable(&formula, &numbers(failed.lits())));
            }
            Outcome::Unknown(stop) => assert_ne!(limit, Limit::None, "stopped: {stop}"),
        }
        let status = outcome.status();
        assert!(self.solver.tracer().as_ref().is_none_or(|checker| checker.status == Some(status)));
        if let Some(clause) = learned.borrow().last() {
            assert!(clause.len() <= 2);
            assert!(!is_satisfiable(
                &self.clauses,
                &clause.iter().map(|lit| -lit).collect::<Vec<_>>()
            ));
        }
    }
}

/// Drops ever smaller runs of items, for as long as the rest still fails.
fn shrink<T: Clone>(mut items: Vec<T>, fails: impl Fn(&[T]) -> bool) -> Vec<T> {
    let mut width = items.len() / 2;
    while width > 0 {
        let (before, mut start) = (items.len(), 0);
        while start < items.len() {
            let rest = [&items[..start], &items[items.len().min(start + width)..]].concat();
            if fails(&rest) { items = rest } else { start += width }
        }
        width = if width > 1 || items.len() == before { width / 2 } else { 1 };
    }
    items
}

fn seeds_asked_for() -> Option<std::ops::Range<u64>> {
    let range = std::env::var("DRUPE_SEEDS").ok()?;
    let (first, end) = range.split_once("..").expect("DRUPE_SEEDS is a range, such as 0..1000");
    Some(first.parse().unwrap()..end.parse().unwrap())
}

#[test]
fn call_sequences_agree_with_a_naive_solver_and_fire_every_pass() {
    let mut totals = BTreeMap::new();
    for seed in seeds_asked_for().unwrap_or(0..1500) {
        let calls = generate::calls(seed);
        let Ok(statistics) = catch_unwind(|| run(seed, &calls)) else {
            let report = std::panic::take_hook();
            std::panic::set_hook(Box::new(|_| {}));
            let small = shrink(calls, |calls| catch_unwind(|| run(seed, calls)).is_err());
            std::panic::set_hook(report);
            eprintln!("seed {seed} fails, and so does {small:?}");
            run(seed, &small);
            unreachable!("the shrunken trace fails");
        };
        statistics.iter().for_each(|(name, count)| *totals.entry(name).or_insert(0) += count);
    }
    println!("{totals:#?}");
    // The tests of propagators make those counters rise.
    totals.retain(|name, &mut count| (count == 0) != name.starts_with("external_"));
    assert!(totals.is_empty(), "these never happened: {totals:?}");
}

#[test]
fn shrinking_keeps_just_what_the_failure_needs() {
    let fails = |items: &[u32]| items.contains(&17) && items.contains(&60);
    assert_eq!(shrink((0..100).collect(), fails), [17, 60]);
}
