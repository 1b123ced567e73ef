//! The solver, under calls in any order and with any numbers.

use anyhow::{Result, bail, ensure};
use drupe::solver::{Options, Outcome, Preset, Query};
use drupe::{Solver, Var};
use fastrand::Rng;

use super::limit::Limit;
use crate::brute::clauses::{
    Clause, assignments, is_satisfiable, random_clause, random_lit, satisfies_all, variables_of,
};
use crate::brute::{one_in, pick};
use crate::campaign::{Counts, without_panic};
use crate::numbers::{lit, lits, numbers};

const VARIABLES: [i32; 5] = [1, 2, 3, 6, i32::MAX];
const NO_LITERALS: [i32; 2] = [0, i32::MIN];

#[derive(Clone, Debug)]
pub enum Call {
    /// Its numbers need not be literals.
    Add(Vec<i32>),
    NewVar,
    Reserve(u32),
    Set(&'static str, u32),
    Preset(Preset),
    /// One of the calls that change no answer.
    Hint(&'static str, i32),
    Fixed(i32),
    Simplify(u32, Limit),
    Solve(Question),
    MinimalCore(Vec<i32>, Limit),
    /// Lists the models over these variables, which may repeat, and stops after this many.
    Models(Vec<i32>, usize),
    /// A solve whose callback panics, if anything is learned.
    Panic,
    Clone,
}

#[derive(Clone, Debug)]
pub struct Question {
    assumptions: Vec<i32>,
    constraint: Option<Clause>,
    domain: Option<Vec<i32>>,
    limit: Limit,
}

pub fn calls(random: &mut Rng) -> Vec<Call> {
    (0..random.usize(5..60)).map(|_| call(random)).collect()
}

fn call(random: &mut Rng) -> Call {
    let some = |random: &mut Rng| -> Vec<i32> {
        (0..random.usize(..4)).map(|_| random_lit(&VARIABLES, random)).collect()
    };
    let any = random_lit(&VARIABLES, random);
    match random.u32(..32) {
        0 => Call::Add([some(random), vec![pick(&NO_LITERALS, random)], some(random)].concat()),
        1 => Call::NewVar,
        2 => Call::Reserve(pick(&[0, 4, 100, u32::MAX], random)),
        3 | 4 => {
            let info = &Options::TABLE[random.usize(..Options::TABLE.len())];
            Call::Set(info.name, pick(&[0, info.min, info.max, u32::MAX], random))
        }
        5 => Call::Preset(pick(Preset::ALL, random)),
        6..9 => {
            let hints = ["freeze", "melt", "set_phase", "clear_phase", "suggest_phase", "prefer"];
            Call::Hint(pick(&hints, random), any)
        }
        9 => Call::Fixed(any),
        10 => Call::Simplify(random.u32(..3), Limit::random(random)),
        11 if one_in(4, random) => Call::Panic,
        11 => Call::Clone,
        12..18 => Call::Solve(Question {
            assumptions: some(random),
            constraint: one_in(4, random).then(|| some(random)),
            domain: one_in(6, random).then(|| some(random)),
            limit: Limit::random(random),
        }),
        18 => Call::MinimalCore([some(random), some(random)].concat(), Limit::random(random)),
        19 => Call::Models(some(random), random.usize(..12)),
        _ => Call::Add(random_clause(&VARIABLES, random)),
    }
}

struct Run {
    solver: Solver,
    clauses: Vec<Clause>,
    /// What `new_var` has returned.
    declared: Vec<Var>,
    /// After a panic the solver may refuse everything, but must not answer wrongly.
    has_panicked: bool,
}

pub fn run(calls: &[Call], counts: &mut Counts) -> Result<()> {
    let solver = Solver::new();
    let mut run = Run { solver, clauses: Vec::new(), declared: Vec::new(), has_panicked: false };
    calls.iter().try_for_each(|call| run.call(call, counts))
}

impl Run {
    fn call(&mut self, call: &Call, counts: &mut Counts) -> Result<()> {
        let solver = &mut self.solver;
        match *call {
            Call::Add(ref clause) => {
                let is_valid = !clause.iter().any(|number| NO_LITERALS.contains(number));
                match solver.add_clause(clause.iter().copied()) {
                    Ok(_) if is_valid => self.clauses.push(clause.clone()),
                    Err(_) if !is_valid || self.has_panicked => counts.note("refused"),
                    outcome => bail!("adding {clause:?} gives {outcome:?}"),
                }
            }
            Call::NewVar if self.has_panicked => _ = solver.new_var(),
            Call::NewVar => {
                let var = solver.new_var();
                let is_used = variables_of(&self.clauses).contains(&var.to_dimacs());
                ensure!(!is_used && !self.declared.contains(&var), "variable {var} is not new");
                self.declared.push(var);
            }
            Call::Reserve(count) => solver.reserve_vars(count),
            Call::Set(name, value) => {
                let is_taken = solver.set_option(name, value).is_ok();
                ensure!(is_taken == (solver.options().get(name) == Some(value)), "{name} is lost");
            }
            Call::Preset(preset) => solver.set_options(Options::preset(preset)),
            Call::Hint("freeze", number) => solver.freeze(lit(number).var()),
            Call::Hint("melt", number) => solver.melt(lit(number).var()),
            Call::Hint("set_phase", number) => solver.set_phase(lit(number)),
            Call::Hint("clear_phase", number) => solver.clear_phase(lit(number).var()),
            Call::Hint("suggest_phase", number) => solver.suggest_phase(lit(number)),
            Call::Hint(_, number) => solver.prefer(lit(number).var()),
            Call::Fixed(number) => {
                if let Some(value) = solver.fixed(lit(number)) {
                    let denial = if value { -number } else { number };
                    ensure!(!self.allows(&[denial], None), "{number} is not fixed to {value}");
                }
            }
            Call::Simplify(rounds, limit) => _ = solver.simplify(rounds, &mut limit.budget()),
            Call::Solve(ref question) => counts.note(self.solve(question)?),
            Call::MinimalCore(..) | Call::Models(..) if self.has_panicked => {}
            Call::MinimalCore(ref assumptions, limit) => self.minimal_core(assumptions, limit)?,
            Call::Models(ref over, most) => self.models(over, most)?,
            Call::Panic => {
                // This unwinds without the panic hook, and so prints nothing.
                let fail = |_: &[_]| std::panic::resume_unwind(Box::new("a callback fails"));
                let query = Query::new().on_learn(usize::MAX, &fail);
                let solve = || Ok(solver.solve_with(&query, &mut Limit::None.budget()).status());
                if without_panic(solve).is_err() {
                    self.has_panicked = true;
                    counts.note("panics");
                }
            }
            Call::Clone => *solver = solver.clone(),
        }
        Ok(())
    }

    /// The clauses, with those of one query.
    fn with(&self, assumptions: &[i32], constraint: Option<&Clause>) -> Vec<Clause> {
        let units = assumptions.iter().map(|&lit| vec![lit]);
        self.clauses.iter().chain(constraint).cloned().chain(units).collect()
    }

    fn allows(&self, assumptions: &[i32], constraint: Option<&Clause>) -> bool {
        is_satisfiable(&self.with(assumptions, constraint))
    }

    fn minimal_core(&mut self, assumptions: &[i32], limit: Limit) -> Result<()> {
        match self.solver.minimal_core(&lits(assumptions), &mut limit.budget()) {
            Ok(None) => ensure!(self.allows(assumptions, None), "there is a core"),
            Ok(Some(core)) => {
                let core = numbers(&core);
                let is_needed = |at| self.allows(&[&core[..at], &core[at + 1..]].concat(), None);
                let is_minimal = !self.allows(&core, None) && (0..core.len()).all(is_needed);
                ensure!(is_minimal, "{core:?} is no minimal core");
            }
            Err(stop) => ensure!(limit != Limit::None, "the solver stopped: {stop}"),
        }
        Ok(())
    }

    fn models(&mut self, over: &[i32], most: usize) -> Result<()> {
        let mut unlisted = assignments(&variables_of([&over.to_vec()]));
        unlisted.retain(|row| self.allows(row, None));
        let mut models = self.solver.models_over(over.iter().map(|&number| lit(number).var()));
        for _ in 0..most {
            let Some(model) = models.next() else {
                ensure!(unlisted.is_empty(), "the models {unlisted:?} are not listed");
                break;
            };
            let (model, before) = (numbers(model?.lits()), unlisted.len());
            unlisted.retain(|row| *row != model);
            ensure!(unlisted.len() < before, "{model:?} is no model, or is listed twice");
        }
        Ok(())
    }

    /// Returns the name of the verdict.
    fn solve(&mut self, question: &Question) -> Result<&'static str> {
        let Question { assumptions, constraint, domain, limit } = question;
        let (assumed, clause) = (lits(assumptions), constraint.as_deref().map(lits));
        let within: Vec<Var> = domain.iter().flatten().map(|&number| lit(number).var()).collect();
        let query = Query::new().assume(&assumed);
        let query = clause.as_ref().map_or(query, |clause| query.constrain(clause));
        let query = if domain.is_some() { query.within(&within) } else { query };
        let all = self.with(assumptions, constraint.as_ref());
        match self.solver.solve_with(&query, &mut limit.budget()) {
            Outcome::Sat(_) if domain.is_some() => Ok("partial"),
            Outcome::Sat(model) => {
                let true_lits = numbers(&model.lits().collect::<Vec<_>>());
                ensure!(satisfies_all(&true_lits, &all), "the model {model} is none");
                for var in &self.declared {
                    ensure!(model.value(var.positive()).is_some(), "variable {var} has no value");
                }
                Ok("sat")
            }
            Outcome::Unsat(failed) => {
                let constraint = constraint.as_ref().filter(|_| failed.constraint());
                let failed = numbers(failed.lits());
                let is_assumed = failed.iter().all(|lit| assumptions.contains(lit));
                ensure!(is_assumed && !self.allows(&failed, constraint), "{failed:?} do not fail");
                Ok("unsat")
            }
            Outcome::Unknown(stop) => {
                ensure!(*limit != Limit::None || self.has_panicked, "the solver stopped: {stop}");
                Ok("stopped")
            }
        }
    }
}
