//! Drives drupe and another solver through the same calls, and checks every answer of both.

use anyhow::{Context, Result, bail, ensure};
use drupe::solver::{Options, Outcome, Query};
use drupe::{Budget, Solver, Stop};

use crate::campaign::Counts;
use crate::peer::{Answer, Opponent, Question, highest_variable};
use crate::rup::Checker;
use crate::trace::{Call, lit, lits, numbers};

pub fn check(calls: &[Call], opponent: &Opponent, counts: &mut Counts) -> Result<()> {
    // The fuzzer's own option `tracer`: 0 is none, 1 demands RUP, and 2 allows factoring's RAT.
    let tracer =
        setting(calls, "tracer").filter(|&kind| kind > 0).map(|kind| Checker::new(kind == 2));
    let mut solver = Solver::with_tracer(Options::default(), tracer);
    solver.reserve_vars(highest_variable(calls) as u32);
    let mut peer = opponent.start(calls)?;
    let (mut clauses, mut question, mut ticks) = (Vec::new(), Question::default(), u64::MAX);
    for call in calls {
        match call {
            Call::Set(name, value) if solver.options().get(name).is_some() => {
                solver.set_option(name, *value)?
            }
            Call::Set(..) | Call::Colour(_) => {}
            Call::Add(clause) => {
                solver.add_clause(clause.iter().copied())?;
                peer.add(clause);
                clauses.push(&clause[..]);
            }
            Call::Assume(lits) | Call::Select(lits) => question.assumptions.extend(lits),
            Call::Constrain(clause) => question.constraint = Some(clause.clone()),
            Call::Limit(limit) => ticks = u64::from(*limit),
            Call::Simplify => solver.simplify(1, &mut Budget::unlimited())?,
            Call::Freeze(number) => solver.freeze(lit(*number).var()),
            Call::Melt(number) => solver.melt(lit(*number).var()),
            Call::Phase(number) => solver.set_phase(lit(*number)),
            Call::Clone => solver = solver.clone(),
            Call::Solve => {
                let (question, ticks) =
                    (std::mem::take(&mut question), std::mem::replace(&mut ticks, u64::MAX));
                let Some(ours) = ask(&mut solver, &question, ticks)? else { continue };
                let theirs = peer.ask(&question)?;
                ours.check(&clauses, &question).context("drupe")?;
                theirs.check(&clauses, &question).context("the other solver")?;
                match (ours, theirs) {
                    (Answer::Sat(_), Answer::Sat(_)) => *counts.entry("sat").or_default() += 1,
                    (Answer::Unsat(failed), Answer::Unsat(_)) => {
                        *counts.entry("unsat").or_default() += 1;
                        let suffices =
                            failed == question || matches!(peer.ask(&failed)?, Answer::Unsat(_));
                        ensure!(suffices, "drupe's failed {failed:?} can be satisfied");
                    }
                    (ours, theirs) => bail!("drupe says {ours}, and the other solver {theirs}"),
                }
            }
        }
    }
    let checked = ("checked_steps", solver.tracer().as_ref().map_or(0, |checker| checker.steps));
    for (name, count) in solver.statistics().iter().chain([checked]) {
        *counts.entry(name).or_default() += count;
    }
    Ok(())
}

/// The last value that the trace gives an option.
pub fn setting(calls: &[Call], wanted: &str) -> Option<u32> {
    calls.iter().rev().find_map(|call| match call {
        Call::Set(name, value) if name == wanted => Some(*value),
        _ => None,
    })
}

/// No answer means that the ticks ran out.
fn ask(
    solver: &mut Solver<Option<Checker>>,
    question: &Question,
    ticks: u64,
) -> Result<Option<Answer>> {
    let (assumptions, constraint) =
        (lits(&question.assumptions), question.constraint.as_deref().map(lits));
    let query = Query::new().assume(&assumptions);
    let query = constraint.as_ref().map_or(query, |clause| query.constrain(clause));
    Ok(match solver.solve_with(&query, &mut Budget::unlimited().with_ticks(ticks)) {
        Outcome::Sat(model) => {
            Some(Answer::Sat(Some(model.lits().map(|lit| lit.to_dimacs()).collect())))
        }
        Outcome::Unsat(failed) => Some(Answer::Unsat(Question {
            assumptions: numbers(failed.lits()),
            constraint: question.constraint.clone().filter(|_| failed.constraint()),
        })),
        Outcome::Unknown(Stop::Ticks) if ticks < u64::MAX => None,
        Outcome::Unknown(stop) => bail!("drupe stopped: {stop}"),
    })
}
