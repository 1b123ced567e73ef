//! RustSAT's solver traits, for a solver with callbacks and for one that is `Send`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ::rustsat::solvers::{
    ControlSignal, FreezeVar, Interrupt, InterruptSolver, Learn, LimitConflicts, PhaseLit,
    Propagate, PropagateResult, Solve, SolveIncremental, SolveStats, SolverResult, SolverStats,
    Terminate,
};
use ::rustsat::types::{Cl, Clause, Lit, TernaryVal, Var};
use anyhow::Result;
use drupe_solver::Options;

use super::session::{Callbacks, Session, ours};

/// A RustSAT solver. Its callbacks need not be `Send`, so neither is it; [`SendDrupe`] is.
#[derive(Default)]
pub struct Drupe<'a> {
    session: Session,
    callbacks: Callbacks<'a>,
}

/// A RustSAT solver that can move to another thread. It has all the traits of [`Drupe`] but
/// [`Terminate`] and [`Learn`]; an [`Interrupter`] stops it.
#[derive(Default)]
pub struct SendDrupe {
    session: Session,
}

/// Stops a solver from another thread. If it is not solving, its next solve stops at once.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl InterruptSolver for Interrupter {
    fn interrupt(&self) {
        self.0.store(true, Relaxed);
    }
}

impl Drupe<'_> {
    /// A solver with these options.
    pub fn with_options(options: Options) -> Self {
        Drupe { session: Session::with_options(options), callbacks: Callbacks::default() }
    }
}

impl SendDrupe {
    /// A solver with these options.
    pub fn with_options(options: Options) -> Self {
        SendDrupe { session: Session::with_options(options) }
    }
}

impl SolveIncremental for Drupe<'_> {
    fn solve_assumps(&mut self, assumptions: &[Lit]) -> Result<SolverResult> {
        self.session.solve(assumptions, &mut self.callbacks)
    }

    fn core(&mut self) -> Result<Vec<Lit>> {
        self.session.core()
    }
}

impl SolveIncremental for SendDrupe {
    fn solve_assumps(&mut self, assumptions: &[Lit]) -> Result<SolverResult> {
        self.session.solve(assumptions, &mut Callbacks::default())
    }

    fn core(&mut self) -> Result<Vec<Lit>> {
        self.session.core()
    }
}

impl<'a> Terminate<'a> for Drupe<'a> {
    fn attach_terminator<F: FnMut() -> ControlSignal + 'a>(&mut self, callback: F) {
        self.callbacks.terminator = Some(Box::new(callback));
    }

    fn detach_terminator(&mut self) {
        self.callbacks.terminator = None;
    }
}

impl<'a> Learn<'a> for Drupe<'a> {
    fn attach_learner<F: FnMut(Clause) + 'a>(&mut self, callback: F, longest: usize) {
        self.callbacks.learner = Some((longest, Box::new(callback)));
    }

    fn detach_learner(&mut self) {
        self.callbacks.learner = None;
    }
}

macro_rules! common_traits {
    ($($adapter:ty),*) => {$(
        impl $adapter {
            /// Makes a solve that needs more bytes than this fail with [`::rustsat::OutOfMemory`].
            pub fn limit_memory(&mut self, bytes: Option<usize>) {
                self.session.memory = bytes;
            }
        }

        impl<C: AsRef<Cl>> Extend<C> for $adapter {
            fn extend<I: IntoIterator<Item = C>>(&mut self, clauses: I) {
                self.session.extend(clauses);
            }
        }

        impl Solve for $adapter {
            fn signature(&self) -> &'static str {
                concat!("drupe-", env!("CARGO_PKG_VERSION"))
            }

            fn reserve(&mut self, max_var: Var) -> Result<()> {
                self.session.solver.reserve_vars(max_var.idx32() + 1);
                Ok(())
            }

            fn solve(&mut self) -> Result<SolverResult> {
                self.solve_assumps(&[])
            }

            fn lit_val(&self, lit: Lit) -> Result<TernaryVal> {
                self.session.value(lit)
            }

            fn add_clause_ref<C: AsRef<Cl> + ?Sized>(&mut self, clause: &C) -> Result<()> {
                self.session.add(clause.as_ref())
            }
        }

        impl SolveStats for $adapter {
            fn stats(&self) -> SolverStats {
                self.session.stats()
            }
        }

        /// As [`Solver::propagate`](drupe_solver::Solver::propagate).
        impl Propagate for $adapter {
            fn propagate(&mut self, lits: &[Lit], save_phases: bool) -> Result<PropagateResult> {
                self.session.propagate(lits, save_phases)
            }
        }

        impl Interrupt for $adapter {
            type Interrupter = Interrupter;

            fn interrupter(&mut self) -> Interrupter {
                Interrupter(self.session.interrupted.clone())
            }
        }

        impl PhaseLit for $adapter {
            fn phase_lit(&mut self, lit: Lit) -> Result<()> {
                Ok(ours(lit).map(|lit| self.session.solver.set_phase(lit))?)
            }

            fn unphase_var(&mut self, var: Var) -> Result<()> {
                Ok(ours(var.pos_lit()).map(|lit| self.session.solver.clear_phase(lit.var()))?)
            }
        }

        impl FreezeVar for $adapter {
            fn freeze_var(&mut self, var: Var) -> Result<()> {
                Ok(ours(var.pos_lit()).map(|lit| self.session.solver.freeze(lit.var()))?)
            }

            fn melt_var(&mut self, var: Var) -> Result<()> {
                Ok(ours(var.pos_lit()).map(|lit| self.session.solver.melt(lit.var()))?)
            }

            fn is_frozen(&mut self, var: Var) -> Result<bool> {
                Ok(self.session.solver.is_frozen(ours(var.pos_lit())?.var()))
            }
        }

        impl LimitConflicts for $adapter {
            fn limit_conflicts(&mut self, limit: Option<u32>) -> Result<()> {
                self.session.conflicts = limit;
                Ok(())
            }
        }
    )*};
}

common_traits!(Drupe<'_>, SendDrupe);
