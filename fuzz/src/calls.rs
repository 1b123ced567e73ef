//! Drives drupe and another solver through the same calls, and checks every answer of both.

use std::cell::RefCell;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use drupe::solver::{Options, Outcome, Query, Tracer};
use drupe::{Budget, Solver, Stop};

use crate::campaign::{Counts, Fuzzer, Report};
use crate::numbers::{lit, lits, numbers};
use crate::rup::Checker;
use crate::subject::peer::{Peer, Question};
use crate::subject::reporter::Reporter;
use crate::subject::{Answer, Subject, plain_solver};
use crate::trace::{self, Call, Kind, highest_variable, setting};

/// Drupe, with the fuzzer's proof checker and the user's tracer if the case has them.
type Traced = Solver<(Option<Checker>, Option<Reporter>)>;

/// How drupe is asked a question.
#[derive(Clone, Copy, Default)]
struct Terms {
    ticks: Option<u64>,
    is_last: bool,
}

impl Fuzzer {
    /// Drives drupe and a solver from `new` through the same incremental calls. The verdicts must
    /// agree, each model must satisfy the query, each solver must refute the other's failed
    /// assumptions, and each step of drupe's proof must follow.
    pub fn solver<S: Subject>(&self, new: impl Fn() -> S) -> Result<Report> {
        trace::fuzz(self, Kind::Calls, |calls, counts| check(calls, Box::new(new()), None, counts))
    }

    /// Sends a tracer from `new` the events of drupe, under random options that make every pass
    /// fire. The tracer reports a fault by an error or a panic.
    pub fn tracer<T: Tracer + 'static>(&self, new: impl Fn() -> T) -> Result<Report> {
        trace::fuzz(self, Kind::Calls, |calls, counts| {
            let reporter = Reporter(Rc::new(RefCell::new(new())));
            check(calls, Box::new(plain_solver()), Some(reporter), counts)
        })
    }
}

fn check(
    calls: &[Call],
    subject: Box<dyn Subject + '_>,
    reporter: Option<Reporter>,
    counts: &mut Counts,
) -> Result<()> {
    // The fuzzer's own option `tracer`: 0 is none, 1 demands RUP, and 2 allows factoring's RAT.
    let checker =
        setting(calls, "tracer").filter(|&kind| kind > 0).map(|kind| Checker::new(kind == 2));
    let mut solver = Solver::with_tracer(Options::default(), (checker, reporter));
    solver.reserve_vars(highest_variable(calls) as u32);
    let mut peer = Peer::new(subject, calls);
    let (mut clauses, mut question, mut ticks) = (Vec::new(), Question::default(), None);
    for (place, call) in calls.iter().enumerate() {
        match call {
            Call::Set(name, value) if solver.options().get(name).is_some() => {
                solver.set_option(name, *value)?
            }
            Call::Set(..) | Call::Colour(_) => {}
            Call::Add(clause) | Call::Hold(clause) => {
                solver.add_clause(clause.iter().copied())?;
                peer.subject.add(clause)?;
                clauses.push(&clause[..]);
            }
            Call::Assume(lits) | Call::Select(lits) => question.assumptions.extend(lits),
            Call::Constrain(clause) => question.constraint = Some(clause.clone()),
            Call::Limit(limit) => ticks = Some(u64::from(*limit)),
            Call::Simplify => solver.simplify(1, &mut Budget::unlimited())?,
            Call::Freeze(number) => solver.freeze(lit(*number).var()),
            Call::Melt(number) => solver.melt(lit(*number).var()),
            Call::Phase(number) => solver.set_phase(lit(*number)),
            Call::Clone => solver = solver.clone(),
            Call::Solve => {
                let question = std::mem::take(&mut question);
                // The fuzzer's own option `last`: the trace's final call promises to be that.
                let is_last = place + 1 == calls.len() && setting(calls, "last") == Some(1);
                let terms = Terms { ticks: ticks.take(), is_last };
                counts.note(compare(&mut solver, &mut peer, &clauses, &question, terms)?);
            }
        }
    }
    counts.add("checked_steps", solver.tracer().0.as_ref().map_or(0, |checker| checker.steps));
    solver.statistics().iter().for_each(|(name, count)| counts.add(name, count));
    Ok(())
}

/// Asks both solvers, and returns the name of the verdict.
fn compare(
    solver: &mut Traced,
    peer: &mut Peer,
    clauses: &[&[i32]],
    question: &Question,
    terms: Terms,
) -> Result<&'static str> {
    let Some((ours, needs_constraint)) = ask(solver, question, terms)? else {
        return Ok("stopped");
    };
    let theirs = peer.ask(question)?;
    question.check(&ours, clauses).context("drupe")?;
    question.check(&theirs, clauses).context("the other solver")?;
    let (our_failed, their_failed) = match (ours, theirs) {
        (Answer::Sat(_), Answer::Sat(_)) => return Ok("sat"),
        (Answer::Unsat(ours), Answer::Unsat(theirs)) => (ours, theirs),
        (ours, theirs) => bail!("drupe says {ours}, and the other solver {theirs}"),
    };
    let smaller = |failed: Option<Vec<i32>>, constraint| {
        Some(Question { assumptions: failed?, constraint }).filter(|part| part != question)
    };
    if let Some(part) =
        smaller(our_failed, question.constraint.clone().filter(|_| needs_constraint))
    {
        let suffices = matches!(peer.ask(&part)?, Answer::Unsat(_));
        ensure!(suffices, "drupe's failed {part:?} can be satisfied");
    }
    if let Some(part) = smaller(their_failed, question.constraint.clone()) {
        // A copy is asked, so that a trace makes drupe take the same steps against any solver.
        let mut copy = solver.clone();
        copy.tracer_mut().1 = None;
        let suffices =
            matches!(ask(&mut copy, &part, Terms::default())?, Some((Answer::Unsat(_), _)));
        ensure!(suffices, "the other solver's failed {part:?} can be satisfied");
    }
    Ok("unsat")
}

/// Drupe's answer, and whether it blames the constraint. No answer means that the ticks ran out.
fn ask(
    solver: &mut Traced,
    question: &Question,
    Terms { ticks, is_last }: Terms,
) -> Result<Option<(Answer, bool)>> {
    let (assumptions, constraint) =
        (lits(&question.assumptions), question.constraint.as_deref().map(lits));
    let query = if is_last { Query::new().last() } else { Query::new() }.assume(&assumptions);
    let query = constraint.as_ref().map_or(query, |clause| query.constrain(clause));
    let mut budget = Budget::unlimited().with_ticks(ticks.unwrap_or(u64::MAX));
    Ok(match solver.solve_with(&query, &mut budget) {
        Outcome::Sat(model) => {
            Some((Answer::Sat(Some(model.lits().map(|lit| lit.to_dimacs()).collect())), false))
        }
        Outcome::Unsat(failed) => {
            Some((Answer::Unsat(Some(numbers(failed.lits()))), failed.constraint()))
        }
        Outcome::Unknown(Stop::Ticks) if ticks.is_some() => None,
        Outcome::Unknown(stop) => bail!("drupe stopped: {stop}"),
    })
}
