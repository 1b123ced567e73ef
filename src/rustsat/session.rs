//! A solver in RustSAT's terms: its literals, states, statistics and errors.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use ::rustsat::OutOfMemory;
use ::rustsat::solvers::{
    ControlSignal, PropagateResult, SolverResult, SolverState, SolverStats, StateError,
};
use ::rustsat::types::{Cl, Clause, Lit, TernaryVal, Var};
use anyhow::Result;
use drupe_solver::{Budget, Error, Options, Outcome, Query, Solver, Stop};

type Terminator<'a> = Box<dyn FnMut() -> ControlSignal + 'a>;
type Learner<'a> = Box<dyn FnMut(Clause) + 'a>;

#[derive(Default)]
pub(super) struct Callbacks<'a> {
    pub terminator: Option<Terminator<'a>>,
    /// With the size of the longest clause that it wants.
    pub learner: Option<(usize, Learner<'a>)>,
}

#[derive(Default)]
pub(super) struct Session {
    pub solver: Solver,
    pub conflicts: Option<u32>,
    pub memory: Option<usize>,
    pub interrupted: Arc<AtomicBool>,
    stats: SolverStats,
    /// The last call failed or never reached the solver, whose answer is then that of an earlier one.
    is_stale: bool,
    /// `Extend` cannot report a refused clause, so every later solve does.
    refusal: Option<Error>,
}

pub(super) fn ours(lit: Lit) -> Result<drupe_solver::Lit, Error> {
    let number = i32::try_from(lit.vidx32() + 1).map_err(|_| Error::TooLarge)?;
    Ok(drupe_solver::Lit::from_dimacs(number)? ^ lit.is_neg())
}

fn all_ours(lits: &[Lit]) -> Result<Vec<drupe_solver::Lit>, Error> {
    lits.iter().copied().map(ours).collect()
}

fn theirs(lit: drupe_solver::Lit) -> Lit {
    Lit::new(lit.var().index() as u32, lit.is_negative())
}

/// RustSAT's encodings pass on [`OutOfMemory`], and panic at any other error.
fn refused(error: Error) -> anyhow::Error {
    match error {
        Error::TooLarge => anyhow::Error::new(error).context(OutOfMemory::ExternalApi),
        _ => error.into(),
    }
}

impl Session {
    pub fn with_options(options: Options) -> Session {
        Session { solver: Solver::with_options(options), ..Session::default() }
    }

    pub fn add(&mut self, clause: &Cl) -> Result<()> {
        self.add_counted(clause).map_err(refused)
    }

    pub fn extend(&mut self, clauses: impl IntoIterator<Item: AsRef<Cl>>) {
        if let Err(error) = clauses.into_iter().try_for_each(|it| self.add_counted(it.as_ref())) {
            (self.refusal, self.is_stale) = (Some(error), true);
        }
    }

    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        callbacks: &mut Callbacks,
    ) -> Result<SolverResult> {
        self.is_stale = true;
        let assumptions = self.convert_query(assumptions)?;
        let longest = callbacks.learner.as_ref().map(|&(longest, _)| longest);
        let (terminator, learner) =
            (RefCell::new(&mut callbacks.terminator), RefCell::new(&mut callbacks.learner));
        let is_over = || {
            let signal = terminator.borrow_mut().as_mut().map(|terminator| terminator());
            signal == Some(ControlSignal::Terminate) || self.interrupted.swap(false, Relaxed)
        };
        let on_learn = |lits: &[drupe_solver::Lit]| {
            if let Some((_, learner)) = learner.borrow_mut().as_mut() {
                learner(lits.iter().copied().map(theirs).collect());
            }
        };
        let mut query = Query::new().assume(&assumptions);
        query = longest.map_or(query, |longest| query.on_learn(longest, &on_learn));
        query = self.conflicts.map_or(query, |limit| query.conflicts(limit.into()));
        let memory = self.memory.unwrap_or(usize::MAX);
        let mut budget = Budget::unlimited().with_terminator(&is_over).with_memory(memory);

        let start = Instant::now();
        let outcome = match budget.check() {
            Ok(()) => {
                self.is_stale = false;
                self.solver.solve_with(&query, &mut budget)
            }
            Err(stop) => Outcome::Unknown(stop),
        };
        self.stats.cpu_solve_time += start.elapsed();
        let (result, count) = match outcome {
            Outcome::Sat(_) => (SolverResult::Sat, &mut self.stats.n_sat),
            Outcome::Unsat(_) => (SolverResult::Unsat, &mut self.stats.n_unsat),
            Outcome::Unknown(Stop::Interrupted | Stop::Conflicts) => {
                (SolverResult::Interrupted, &mut self.stats.n_terminated)
            }
            Outcome::Unknown(Stop::Memory) => return Err(OutOfMemory::ExternalApi.into()),
            Outcome::Unknown(stop) => return Err(stop.into()),
        };
        *count += 1;
        Ok(result)
    }

    pub fn propagate(&mut self, assumptions: &[Lit], save_phases: bool) -> Result<PropagateResult> {
        let assumptions = self.convert_query(assumptions)?;
        let found = self.solver.propagate(assumptions, save_phases).map_err(refused)?;
        let propagated = found.lits.into_iter().map(theirs).collect();
        Ok(PropagateResult { propagated, conflict: found.conflict })
    }

    pub fn value(&self, lit: Lit) -> Result<TernaryVal> {
        let Some(Outcome::Sat(model)) = self.outcome() else {
            return Err(self.not_in(SolverState::Sat));
        };
        Ok(model.value(ours(lit)?).map_or(TernaryVal::DontCare, TernaryVal::from))
    }

    pub fn core(&self) -> Result<Vec<Lit>> {
        let Some(Outcome::Unsat(failed)) = self.outcome() else {
            return Err(self.not_in(SolverState::Unsat));
        };
        Ok(failed.lits().iter().map(|&lit| theirs(!lit)).collect())
    }

    pub fn stats(&self) -> SolverStats {
        let max_var = (self.solver.variables() as u32).checked_sub(1).map(Var::new);
        SolverStats { max_var, ..self.stats.clone() }
    }

    fn add_counted(&mut self, clause: &Cl) -> Result<(), Error> {
        self.solver.add_lits(&all_ours(clause.as_ref())?)?;
        let SolverStats { n_clauses, avg_clause_len, .. } = &mut self.stats;
        *n_clauses += 1;
        *avg_clause_len += (clause.len() as f32 - *avg_clause_len) / *n_clauses as f32;
        Ok(())
    }

    fn convert_query(&self, assumptions: &[Lit]) -> Result<Vec<drupe_solver::Lit>> {
        self.refusal.clone().map_or_else(|| all_ours(assumptions), Err).map_err(refused)
    }

    fn outcome(&self) -> Option<Outcome<'_>> {
        let outcome = self.solver.outcome()?;
        Some(if self.is_stale { Outcome::Unknown(Stop::Interrupted) } else { outcome })
    }

    fn not_in(&self, required_state: SolverState) -> anyhow::Error {
        let actual_state = match self.outcome() {
            None => SolverState::Input,
            Some(Outcome::Sat(_)) => SolverState::Sat,
            Some(Outcome::Unsat(_)) => SolverState::Unsat,
            Some(Outcome::Unknown(_)) => SolverState::Unknown,
        };
        StateError { required_state, actual_state }.into()
    }
}
