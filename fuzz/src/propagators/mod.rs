//! Holds part of each formula back in a random propagator, and compares drupe with another solver.

mod engine;
mod groups;
mod keeper;
mod mischief;

use anyhow::{Context, Result, bail, ensure};
use drupe::itp::{Formula, Origin};
use drupe::solver::{Error, Outcome};
use drupe::{Budget, Colour, Stop};

use crate::campaign::{Counts, Fuzzer, Report};
use crate::interpolants::{self, Pending, Problem};
use crate::numbers::{lit, lits, numbers};
use crate::subject::peer::{NewSubject, Peer, Question};
use crate::subject::{Answer, Subject};
use crate::trace::{self, Call, Kind, setting};
use engine::Engine;
use groups::Groups;
use keeper::Keeper;
use mischief::Expected;

struct Run<'a> {
    calls: &'a [Call],
    new_peer: NewSubject<'a>,
    counts: &'a mut Counts,
    ours: Engine,
    keeper: Keeper,
    theirs: Peer<'a>,
    /// All that drupe has been given, by us and by the propagator, in order.
    formula: Formula,
    /// What it must not forget of that.
    lasting: Vec<Vec<i32>>,
    external_clauses: u64,
}

impl Fuzzer {
    /// Gives drupe only part of each formula, and the rest through a propagator of random habits. A
    /// solver from `new` gets [the same part held back](Subject::hold), and must agree.
    ///
    /// It checks what the propagator is told, models, failed assumptions, each step of the proof and
    /// coloured interpolants. Now and then the propagator breaks its contract, which must give the
    /// right error and leave the solver usable.
    pub fn propagators<S: Subject>(&self, new: impl Fn() -> S) -> Result<Report> {
        trace::fuzz(self, Kind::Propagators, |calls, counts| {
            let ours = Engine::new(calls);
            let groups = Groups::new(matches!(ours, Engine::Interpolating(_)));
            let keeper = Keeper::new(setting(calls, "habits").unwrap_or(0).into(), groups);
            let new_peer: NewSubject = &|| Box::new(new());
            let theirs = Peer::new(new_peer(), calls);
            let (formula, lasting, external_clauses) = Default::default();
            Run {
                calls,
                new_peer,
                counts,
                ours,
                keeper,
                theirs,
                formula,
                lasting,
                external_clauses,
            }
            .check()
        })
    }
}

fn question_of(pending: &Pending) -> Question {
    let constraint = pending.constraint.as_ref().map(|(_, clause)| numbers(clause));
    Question { assumptions: numbers(&pending.all_assumptions()), constraint }
}

impl Run<'_> {
    fn check(mut self) -> Result<()> {
        let held = self
            .calls
            .iter()
            .flat_map(|it| if let Call::Hold(lits) = it { &lits[..] } else { &[] });
        self.theirs.subject.observe(&held.map(|lit| lit.abs()).collect::<Vec<_>>());
        let (mut colour, mut pending) = (Colour::A, Pending::default());
        for call in self.calls {
            match call {
                Call::Colour(group) => colour = Colour((*group).max(1)),
                Call::Add(clause) => {
                    self.add(colour, clause)?;
                    self.theirs.subject.add(clause)?;
                }
                Call::Hold(clause) => self.hold(colour, clause)?,
                Call::Solve => self.solve(&std::mem::take(&mut pending), colour)?,
                _ => {
                    pending.note(call, colour);
                    self.ours.steer(call)?;
                }
            }
        }
        self.ours.statistics().iter().for_each(|(name, count)| self.counts.add(name, count));
        Ok(())
    }

    fn add(&mut self, colour: Colour, clause: &[i32]) -> Result<()> {
        self.keeper.groups.add(colour.0, clause);
        self.formula.push(colour, &lits(clause));
        self.lasting.push(clause.to_vec());
        Ok(self.ours.add(colour, &lits(clause))?)
    }

    fn hold(&mut self, colour: Colour, clause: &[i32]) -> Result<()> {
        for &lit in clause {
            if self.keeper.groups.interpolates && !self.keeper.groups.has_clause_with(colour.0, lit)
            {
                self.add(colour, &[lit, -lit])?;
            }
        }
        self.keeper.theory.clauses.push(clause.to_vec());
        self.keeper.homes.push(colour.0);
        self.theirs.subject.hold(clause)
    }

    /// Observes some of the held clauses' variables, and leaves the others to the propagator.
    fn choose_observed(&mut self) -> Result<()> {
        let Run { keeper, ours, .. } = self;
        let (kept, early) = (keeper.random.u32(80..140), keeper.random.u32(..200));
        for var in keeper.observed.clone() {
            if !keeper.chance(kept) {
                keeper.observed.remove(&var);
                ours.set_observed(lit(var).var(), false)?;
            }
        }
        for var in keeper.theory.clauses.concat().into_iter().map(i32::abs) {
            if keeper.chance(early) && keeper.observed.insert(var) {
                ours.set_observed(lit(var).var(), true)?;
            }
        }
        Ok(())
    }

    fn solve(&mut self, pending: &Pending, last: Colour) -> Result<()> {
        let constrained =
            pending.constraint.iter().flat_map(|(by, it)| it.iter().map(|&it| (*by, it)));
        let asked = pending.assumptions.iter().copied().chain(constrained);
        self.keeper.groups.asked = asked.map(|(by, lit)| (lit.var().to_dimacs(), by.0)).collect();
        // A group counts from the first query that names it, whatever the answer.
        pending.assumptions.iter().for_each(|(by, _)| self.formula.reserve_groups(by.0));
        pending.constraint.iter().for_each(|(by, _)| self.formula.reserve_groups(by.0));
        self.choose_observed()?;
        while self.keeper.chance(25) {
            let fuse = 1 << self.keeper.random.u32(..6);
            self.propagate(pending, Some(fuse), None)?;
        }
        if pending.ticks.is_some() {
            self.propagate(pending, None, pending.ticks)?;
        }
        self.propagate(pending, None, None)?;
        let question = question_of(pending);
        let (ours, theirs) = (self.answer(&question, true)?, self.theirs.ask(&question)?);
        let held = self.keeper.theory.clauses.iter().map(Vec::as_slice);
        question.check(&theirs, &held.collect::<Vec<_>>()).context("the other solver")?;
        match (&ours, &theirs) {
            (Answer::Sat(_), Answer::Sat(_)) => self.counts.note("sat"),
            (Answer::Unsat(_), Answer::Unsat(_)) => {
                self.counts.note("unsat");
                self.interpolate(pending, last)?;
            }
            _ => bail!("drupe says {ours}, and the other solver {theirs}"),
        }
        self.solve_alone(pending)
    }

    /// One solve with the propagator, which must end as the propagator expects.
    fn propagate(
        &mut self,
        pending: &Pending,
        fuse: Option<u32>,
        ticks: Option<u64>,
    ) -> Result<()> {
        self.keeper.restart(fuse);
        let mut budget = Budget::unlimited().with_ticks(ticks.unwrap_or(u64::MAX));
        let result = self.ours.solve(pending, Some(&mut self.keeper), &mut budget);
        for given in self.keeper.given.drain(..) {
            self.external_clauses += 1;
            self.formula.push(Colour(given.group), &lits(&given.lits));
            self.lasting.extend((!given.forgettable).then_some(given.lits));
        }
        let name = match (result.map(|()| self.ours.outcome()), self.keeper.expected) {
            (Ok(Some(Outcome::Sat(_) | Outcome::Unsat(_))), Expected::Answer) => "answers",
            (Ok(Some(Outcome::Unknown(Stop::Ticks))), Expected::Answer) if ticks.is_some() => {
                "stopped"
            }
            (Ok(Some(Outcome::Unknown(Stop::Interrupted))), Expected::Stop) => "stopped",
            (Err(Error::Propagator(it)), Expected::Breach(words)) if it.contains(words) => {
                "breaches"
            }
            (ending, expected) => bail!("expected {expected:?}, but the solve ended in {ending:?}"),
        };
        self.counts.note(name);
        let taken = self.ours.statistics().external_clauses;
        ensure!(
            taken == self.external_clauses,
            "{taken} of {} clauses were taken",
            self.external_clauses
        );
        Ok(())
    }

    /// A solve without the propagator, on the trail that it has left. If it has implied a literal
    /// among the assumptions, this one assumes the opposite as well.
    fn solve_alone(&mut self, pending: &Pending) -> Result<()> {
        let (mut pending, levels) = (pending.clone(), 1..=pending.all_assumptions().len());
        self.keeper.implied.retain(|(level, _)| levels.contains(level));
        if let Some(&(_, number)) = self.keeper.random.choice(&self.keeper.implied) {
            pending.assumptions.push((Colour::A, lit(-number)));
        } else if self.keeper.chance(80) {
            return Ok(());
        }
        self.ours.solve(&pending, None, &mut Budget::unlimited())?;
        self.answer(&question_of(&pending), false).context("without the propagator").map(drop)
    }

    /// Drupe's last answer, with its evidence checked.
    fn answer(&mut self, question: &Question, with_held: bool) -> Result<Answer> {
        let answer = match self.ours.outcome() {
            Some(Outcome::Sat(model)) => {
                Answer::Sat(Some(numbers(&model.lits().collect::<Vec<_>>())))
            }
            Some(Outcome::Unsat(failed)) => {
                let constraint = question.constraint.clone().filter(|_| failed.constraint());
                let part = Question { assumptions: numbers(failed.lits()), constraint };
                let suffices = matches!(self.theirs.ask(&part)?, Answer::Unsat(_));
                ensure!(suffices, "drupe's failed {part:?} can be satisfied");
                Answer::Unsat(Some(part.assumptions))
            }
            other => bail!("drupe ended in {other:?}"),
        };
        let held = self.keeper.theory.clauses.iter().filter(|_| with_held);
        let clauses: Vec<&[i32]> = self.lasting.iter().chain(held).map(Vec::as_slice).collect();
        question.check(&answer, &clauses).context("drupe")?;
        Ok(answer)
    }

    /// The interpolants must be those of the clauses that drupe has been given, in their groups.
    fn interpolate(&mut self, pending: &Pending, last: Colour) -> Result<()> {
        let Engine::Interpolating(solver) = &mut self.ours else { return Ok(()) };
        self.formula.reserve_groups(last.0.max(2));
        let problem = Problem::new(&self.formula, pending, self.calls)?;
        self.formula.reserve_groups(problem.groups);
        solver.reserve_groups(problem.groups);
        let options = problem.options(&interpolants::options(self.calls));
        let mut refutation = solver.refutation().context("the refutation is gone")?;
        let core = refutation.core(&options, &mut Budget::unlimited())?;
        if core.leaves().all(|leaf| matches!(leaf.origin, Origin::Input(_))) {
            interpolants::check_as_lrat(&self.formula, &core, &options).context("as LRAT")?;
            self.counts.note("lrat_proofs");
        }
        self.counts.note("interpolants");
        problem.check(&interpolants::interpolate(core, &options)?, self.new_peer)
    }
}
