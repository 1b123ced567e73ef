//! Drupe behind the solver traits of [RustSAT](https://docs.rs/rustsat), with the feature `rustsat`.
//!
//! ```
//! use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
//! use rustsat::types::Lit;
//!
//! let (p, q) = (Lit::positive(0), Lit::positive(1));
//! let mut solver = drupe::rustsat::Drupe::default();
//! solver.add_binary(!p, q)?;
//! assert_eq!(solver.solve_assumps(&[p, !q])?, SolverResult::Unsat);
//! assert_eq!(solver.core()?, [!p, q]);
//! # Ok::<(), anyhow::Error>(())
//! ```

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

use ::rustsat::solvers::{
    ControlSignal, FreezeVar, Interrupt, InterruptSolver, Learn, LimitConflicts, PhaseLit, Solve,
    SolveIncremental, SolveStats, SolverResult, SolverState, SolverStats, StateError, Terminate,
};
use ::rustsat::types::{Cl, Clause, Lit, TernaryVal, Var};
use anyhow::Result;
use drupe_solver::{Budget, Options, Outcome, Query, Solver};

type Terminator<'a> = Box<dyn FnMut() -> ControlSignal + 'a>;
type Learner<'a> = Box<dyn FnMut(Clause) + 'a>;

/// A RustSAT solver. Its callbacks need not be `Send`, so neither is it; [`Solver`] itself is.
#[derive(Default)]
pub struct Drupe<'a> {
    solver: Solver,
    stats: SolverStats,
    conflicts: Option<u32>,
    interrupted: Arc<AtomicBool>,
    terminator: Option<Terminator<'a>>,
    learner: Option<(usize, Learner<'a>)>,
    /// `Extend` cannot report a refused clause, so the next solve does.
    refusal: Option<drupe_solver::Error>,
}

/// Stops a [`Drupe`] from another thread.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

fn ours(lit: Lit) -> Result<drupe_solver::Lit, drupe_solver::Error> {
    let number = i32::try_from(lit.vidx32() + 1).map_err(|_| drupe_solver::Error::TooLarge)?;
    Ok(drupe_solver::Lit::from_dimacs(number)? ^ lit.is_neg())
}

fn theirs(lit: drupe_solver::Lit) -> Lit {
    Lit::new(lit.var().index() as u32, lit.is_negative())
}

impl Drupe<'_> {
    /// A solver with these options.
    pub fn with_options(options: Options) -> Self {
        Drupe { solver: Solver::with_options(options), ..Drupe::default() }
    }

    fn add(&mut self, clause: &Cl) -> Result<(), drupe_solver::Error> {
        self.solver.add_lits(&clause.iter().copied().map(ours).collect::<Result<Vec<_>, _>>()?)?;
        let SolverStats { n_clauses, avg_clause_len, .. } = &mut self.stats;
        *n_clauses += 1;
        *avg_clause_len += (clause.len() as f32 - *avg_clause_len) / *n_clauses as f32;
        Ok(())
    }

    fn not_in(&self, required_state: SolverState) -> anyhow::Error {
        let actual_state = match self.solver.outcome() {
            None => SolverState::Input,
            Some(Outcome::Sat(_)) => SolverState::Sat,
            Some(Outcome::Unsat(_)) => SolverState::Unsat,
            Some(Outcome::Unknown(_)) => SolverState::Unknown,
        };
        StateError { required_state, actual_state }.into()
    }
}

impl<C: AsRef<Cl>> Extend<C> for Drupe<'_> {
    fn extend<I: IntoIterator<Item = C>>(&mut self, clauses: I) {
        if let Err(error) = clauses.into_iter().try_for_each(|clause| self.add(clause.as_ref())) {
            self.refusal = Some(error);
        }
    }
}

impl Solve for Drupe<'_> {
    fn signature(&self) -> &'static str {
        concat!("drupe-", env!("CARGO_PKG_VERSION"))
    }

    fn reserve(&mut self, max_var: Var) -> Result<()> {
        self.solver.reserve_vars(max_var.idx32() + 1);
        Ok(())
    }

    fn solve(&mut self) -> Result<SolverResult> {
        self.solve_assumps(&[])
    }

    fn lit_val(&self, lit: Lit) -> Result<TernaryVal> {
        let Some(Outcome::Sat(model)) = self.solver.outcome() else {
            return Err(self.not_in(SolverState::Sat));
        };
        Ok(model.value(ours(lit)?).map_or(TernaryVal::DontCare, TernaryVal::from))
    }

    fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> Result<()> {
        Ok(self.add(clause.as_ref())?)
    }
}

impl SolveIncremental for Drupe<'_> {
    fn solve_assumps(&mut self, assumptions: &[Lit]) -> Result<SolverResult> {
        self.refusal.clone().map_or(Ok(()), Err)?;
        let assumptions = assumptions.iter().copied().map(ours).collect::<Result<Vec<_>, _>>()?;
        let longest = self.learner.as_ref().map(|&(longest, _)| longest);
        let (terminator, learner) =
            (RefCell::new(&mut self.terminator), RefCell::new(&mut self.learner));
        let is_over = || {
            let asked =
                terminator.borrow_mut().as_mut().is_some_and(|it| it() == ControlSignal::Terminate);
            asked || self.interrupted.swap(false, Relaxed)
        };
        let on_learn = |lits: &[drupe_solver::Lit]| {
            learner
                .borrow_mut()
                .iter_mut()
                .for_each(|(_, it)| it(lits.iter().copied().map(theirs).collect()));
        };
        let mut query = Query::new().assume(&assumptions);
        query = longest.map_or(query, |longest| query.on_learn(longest, &on_learn));
        query = self.conflicts.map_or(query, |limit| query.conflicts(limit.into()));

        let (start, mut budget) = (Instant::now(), Budget::unlimited().with_terminator(&is_over));
        let outcome = match budget.check() {
            Ok(()) => self.solver.solve_with(&query, &mut budget),
            Err(stop) => Outcome::Unknown(stop),
        };
        self.stats.cpu_solve_time += start.elapsed();
        let (result, count) = match outcome {
            Outcome::Sat(_) => (SolverResult::Sat, &mut self.stats.n_sat),
            Outcome::Unsat(_) => (SolverResult::Unsat, &mut self.stats.n_unsat),
            Outcome::Unknown(_) => (SolverResult::Interrupted, &mut self.stats.n_terminated),
        };
        *count += 1;
        Ok(result)
    }

    fn core(&mut self) -> Result<Vec<Lit>> {
        let Some(Outcome::Unsat(failed)) = self.solver.outcome() else {
            return Err(self.not_in(SolverState::Unsat));
        };
        Ok(failed.lits().iter().map(|&lit| theirs(!lit)).collect())
    }
}

impl SolveStats for Drupe<'_> {
    fn stats(&self) -> SolverStats {
        let max_var = (self.solver.variables() as u32).checked_sub(1).map(Var::new);
        SolverStats { max_var, ..self.stats.clone() }
    }
}

impl<'a> Terminate<'a> for Drupe<'a> {
    fn attach_terminator<F: FnMut() -> ControlSignal + 'a>(&mut self, callback: F) {
        self.terminator = Some(Box::new(callback));
    }

    fn detach_terminator(&mut self) {
        self.terminator = None;
    }
}

impl<'a> Learn<'a> for Drupe<'a> {
    fn attach_learner<F: FnMut(Clause) + 'a>(&mut self, callback: F, longest: usize) {
        self.learner = Some((longest, Box::new(callback)));
    }

    fn detach_learner(&mut self) {
        self.learner = None;
    }
}

impl Interrupt for Drupe<'_> {
    type Interrupter = Interrupter;

    fn interrupter(&mut self) -> Interrupter {
        Interrupter(self.interrupted.clone())
    }
}

impl InterruptSolver for Interrupter {
    fn interrupt(&self) {
        self.0.store(true, Relaxed);
    }
}

impl PhaseLit for Drupe<'_> {
    fn phase_lit(&mut self, lit: Lit) -> Result<()> {
        Ok(ours(lit).map(|lit| self.solver.set_phase(lit))?)
    }

    fn unphase_var(&mut self, var: Var) -> Result<()> {
        Ok(ours(var.pos_lit()).map(|lit| self.solver.clear_phase(lit.var()))?)
    }
}

impl FreezeVar for Drupe<'_> {
    fn freeze_var(&mut self, var: Var) -> Result<()> {
        Ok(ours(var.pos_lit()).map(|lit| self.solver.freeze(lit.var()))?)
    }

    fn melt_var(&mut self, var: Var) -> Result<()> {
        Ok(ours(var.pos_lit()).map(|lit| self.solver.melt(lit.var()))?)
    }

    fn is_frozen(&mut self, var: Var) -> Result<bool> {
        Ok(self.solver.is_frozen(ours(var.pos_lit())?.var()))
    }
}

impl LimitConflicts for Drupe<'_> {
    fn limit_conflicts(&mut self, limit: Option<u32>) -> Result<()> {
        self.conflicts = limit;
        Ok(())
    }
}
