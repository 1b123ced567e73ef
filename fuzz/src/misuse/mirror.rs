//! The mirror, fed by solvers that are not drupe: one that lies, and one that is like MiniSat.

use anyhow::{Result, bail};
use drupe::itp::{Mirror, Tuning};
use drupe::solver::{ClauseId, Conclusion, Event, Status, TraceError, Tracer};
use drupe::{Budget, Colour};
use fastrand::Rng;

use super::cores::check_core;
use crate::brute::clauses::{
    Clause, damage_clause, is_satisfiable, negated, propagate, random_clause, random_lit,
    satisfies, unsatisfiable,
};
use crate::brute::refutation::{Step, numbered, refute};
use crate::brute::{drop_one, pick, pick_mut};
use crate::campaign::Counts;
use crate::numbers::{lit, lits};

const VARIABLES: [i32; 4] = [1, 2, 3, 4];

/// An event, or a call to the mirror itself.
#[derive(Clone, Debug)]
pub enum Call {
    Original(u64, Clause),
    Derived(u64, Clause),
    AssumptionClause(u64, Clause),
    Deleted(u64, Clause),
    Weakened(u64, Clause),
    Restored(u64, Clause),
    Assumption(i32),
    Constraint(Clause),
    Query,
    Unsat,
    Conflict(u64),
    AssumptionsFail(u64),
    ConstraintFails(Vec<u64>),
    Reset,
    Colour(u32),
    Compact,
    Trim,
}

pub fn clauses(random: &mut Rng) -> Vec<Clause> {
    unsatisfiable(&VARIABLES, random)
}

/// The events of a solver that refutes these clauses.
fn honest_events(clauses: &[Clause], drops_satisfied: bool, random: &mut Rng) -> Vec<Call> {
    let (mut calls, mut live) = (Vec::new(), numbered(clauses));
    for (id, clause) in &live {
        calls.extend([Call::Colour(random.u32(1..=2)), Call::Original(*id as u64, clause.clone())]);
    }
    calls.push(Call::Query);
    let mut derived = live.clone();
    for step in refute(clauses, false, random) {
        let root = propagate(&[], &derived);
        let is_dropped = |(id, clause): &mut (i64, Clause)| {
            let is_idle = !root.conflicts && satisfies(&root.true_lits, clause);
            matches!(step, Step::Delete { id: meant, .. } if meant == *id)
                || drops_satisfied && is_idle && clause.len() > 1
        };
        let dropped = live.extract_if(.., is_dropped);
        calls.extend(dropped.map(|(id, clause)| Call::Deleted(id as u64, clause)));
        if let Step::Add { id, lits, .. } = step {
            calls.push(Call::Derived(id as u64, lits.clone()));
            live.push((id, lits.clone()));
            derived.push((id, lits));
        }
    }
    let (empty, _) = derived.last().expect("a refutation ends in the empty clause");
    calls.extend([Call::Unsat, Call::Conflict(*empty as u64), Call::Trim]);
    calls
}

pub fn damaged_events(random: &mut Rng) -> Vec<Call> {
    let mut calls = honest_events(&clauses(random), false, random);
    if random.bool() {
        conclude_under_assumptions(&mut calls, random);
    }
    for _ in 0..random.usize(..4) {
        match (random.u32(..4), pick_mut(&mut calls, random)) {
            (0, Some(Call::Original(_, clause) | Call::Derived(_, clause))) => {
                damage_clause(clause, &VARIABLES, random);
            }
            (1, _) => drop_one(&mut calls, random),
            _ => {
                let (call, end) = (random_call(calls.len() as u64 / 2, random), calls.len());
                // Most of the contract is about the end of a query.
                let place =
                    if random.bool() { random.usize(..=end) } else { end - random.usize(..3) };
                calls.insert(place, call);
            }
        }
    }
    calls.push(Call::Trim);
    calls
}

/// Ends the query at one of its lemmas, with the negation of that assumed.
fn conclude_under_assumptions(calls: &mut Vec<Call>, random: &mut Rng) {
    let is_lemma = |&place: &usize| matches!(calls[place], Call::Derived(..));
    let last = pick(&(0..calls.len()).filter(is_lemma).collect::<Vec<_>>(), random);
    let Some(Call::Derived(id, lemma)) = calls.drain(last..).next() else { return };
    let query = calls.iter().position(|call| matches!(call, Call::Query)).expect("one query");
    let mut given: Vec<Call> = negated(&lemma).into_iter().map(Call::Assumption).collect();
    let mut conclusion = Call::AssumptionsFail(id);
    if random.bool() && !lemma.is_empty() {
        given[0] = Call::Constraint(vec![-lemma[0]]);
        conclusion = Call::ConstraintFails(vec![id]);
    }
    calls.splice(query..query, given);
    calls.extend([Call::AssumptionClause(id, lemma), Call::Unsat, conclusion, Call::Trim]);
}

fn random_call(ids: u64, random: &mut Rng) -> Call {
    let id = pick(&[random.u64(..=ids), random.u64(..=ids), ids + 50, u64::MAX], random);
    let mut clause = random_clause(&VARIABLES, random);
    clause.truncate(random.usize(..5));
    match random.u32(..17) {
        0 => Call::Original(id, clause),
        1 => Call::Derived(id, clause),
        2 => Call::AssumptionClause(id, clause),
        3 => Call::Deleted(id, clause),
        4 => Call::Weakened(id, clause),
        5 => Call::Restored(id, clause),
        6 => Call::Assumption(random_lit(&VARIABLES, random)),
        7 => Call::Constraint(clause),
        8 => Call::Query,
        9 | 10 => Call::Conflict(id),
        11 => Call::AssumptionsFail(id),
        12 => Call::ConstraintFails(vec![id; random.usize(..3)]),
        13 => Call::Reset,
        14 => Call::Colour(random.u32(..4)),
        15 => Call::Compact,
        _ => Call::Trim,
    }
}

fn send(mirror: &mut Mirror, call: &Call) -> Result<(), TraceError> {
    let mut conclude = |conclusion| mirror.event(Event::Conclusion(conclusion));
    match *call {
        Call::Conflict(id) => conclude(Conclusion::Conflict(ClauseId(id))),
        Call::AssumptionsFail(id) => conclude(Conclusion::Assumptions(ClauseId(id))),
        Call::ConstraintFails(ref ids) => {
            let ids: Vec<ClauseId> = ids.iter().copied().map(ClauseId).collect();
            mirror.event(Event::Conclusion(Conclusion::Constraint(&ids)))
        }
        Call::Original(id, ref clause)
        | Call::Derived(id, ref clause)
        | Call::AssumptionClause(id, ref clause)
        | Call::Deleted(id, ref clause)
        | Call::Weakened(id, ref clause)
        | Call::Restored(id, ref clause) => {
            let (id, lits) = (ClauseId(id), &lits(clause)[..]);
            mirror.event(match call {
                Call::Original(..) => Event::Original { id, lits },
                Call::Derived(..) => Event::Derived { id, lits, redundant: true },
                Call::AssumptionClause(..) => Event::AssumptionClause { id, lits },
                Call::Deleted(..) => Event::Deleted { id, lits },
                Call::Weakened(..) => Event::Weakened { id, lits },
                _ => Event::Restored { id, lits },
            })
        }
        Call::Assumption(number) => mirror.event(Event::Assumption(lit(number))),
        Call::Constraint(ref clause) => mirror.event(Event::Constraint(&lits(clause))),
        Call::Query => mirror.event(Event::Query),
        Call::Unsat => mirror.event(Event::Status(Status::Unsat)),
        Call::Reset => mirror.event(Event::Reset),
        Call::Colour(colour) => {
            mirror.set_colour(Colour(colour));
            Ok(())
        }
        Call::Compact => {
            mirror.compact(&Tuning::default(), &mut Budget::unlimited()).map_err(TraceError::new)
        }
        Call::Trim => Ok(()),
    }
}

/// Makes every call, even after an error. Returns the first error.
fn feed(calls: &[Call], counts: &mut Counts) -> Result<Option<anyhow::Error>> {
    let (mut mirror, mut given, mut first_error) = (Mirror::new(), Vec::new(), None);
    for call in calls {
        let mut error = send(&mut mirror, call).err().map(Into::into);
        match call {
            Call::Original(_, clause) | Call::Constraint(clause) => given.push(clause.clone()),
            Call::Assumption(number) => given.push(vec![*number]),
            Call::Trim => match mirror.trim(&Tuning::default(), &mut Budget::unlimited()) {
                Ok(core) => check_core(core, &given).map(|()| counts.note("cores"))?,
                Err(refusal) => error = Some(refusal.into()),
            },
            _ => {}
        }
        counts.add("refused", error.is_some().into());
        first_error = first_error.or(error);
    }
    Ok(first_error)
}

/// Any call may be refused, but a core must be one.
pub fn run(calls: &[Call], counts: &mut Counts) -> Result<()> {
    feed(calls, counts).map(drop)
}

/// Nothing may be refused.
pub fn run_as_minisat(clauses: &[Clause], counts: &mut Counts) -> Result<()> {
    if is_satisfiable(clauses) {
        return Ok(());
    }
    let calls = honest_events(clauses, true, &mut Rng::with_seed(0));
    feed(&calls, counts)?.map_or(Ok(()), |refusal| bail!("{refusal}\nthe events were {calls:?}"))
}
