//! Why there is no interpolant, core or verdict.

use drupe_solver::Stop;

use crate::System;

/// A call that was refused or stopped, or a proof that does not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The solver refused a clause or an option.
    #[error(transparent)]
    Solver(#[from] drupe_solver::Error),
    /// The budget ended.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The last query was not answered "unsatisfiable", or the clauses have changed since.
    #[error("there is no refutation: the last query was not unsatisfiable")]
    NoRefutation,
    /// A step of a proof is wrong.
    #[error("step {step} fails: {cause}")]
    BadStep {
        /// The step, counted from 1 with the deletions. For a traced proof, the clause's id.
        step: u64,
        /// What is wrong with it.
        cause: StepFault,
    },
    /// A proof stops short of the empty clause.
    #[error("the proof ends after step {steps} without the empty clause; it may be cut off")]
    NoEmptyClause {
        /// The number of steps in the proof.
        steps: u64,
    },
    /// The solver that feeds a [`Mirror`](crate::Mirror) has broken one of its rules.
    #[error("the solver's events are wrong: {0}")]
    Breach(String),
    /// A core was taken for that of a formula whose clauses it does not have.
    #[error("the refutation is of another formula")]
    OtherFormula,
    /// The core holds RAT steps, which are no resolution steps.
    #[error(
        "the proof needs RAT steps, which cannot be replayed as resolution; \
         let the minimizer run at least once to find a RUP proof"
    )]
    Rat,
    /// A solver that was handed a core found it satisfiable.
    #[error("the core is satisfiable, so the proof or the solver is wrong")]
    SatisfiableCore,
    /// No system has this name.
    #[error("there is no interpolation system `{0}`")]
    UnknownSystem(String),
    /// The system does not give the tree property.
    #[error("the system `{}` gives no tree interpolants: {reason}", system.name())]
    Unsupported {
        /// The refused system.
        system: System,
        /// Why it cannot.
        reason: &'static str,
    },
    /// The cut or the tree does not fit the groups, or there are too many groups.
    #[error("{0}")]
    Shape(String),
    /// A circuit's outputs or variables do not fit its graph.
    #[error("{0}")]
    Circuit(&'static str),
    /// The inputs and outputs of a [`Request`](crate::Request) contradict each other.
    #[error("{0}")]
    Request(String),
}

/// What is wrong with one step of a proof.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StepFault {
    /// The clause is neither RUP nor, where that is allowed, RAT on its first literal.
    #[error("the clause does not follow by unit propagation, nor as a RAT step")]
    NotImplied,
    /// A hint names no live clause.
    #[error("hint {0} names no live clause")]
    UnknownHint(u64),
    /// A hint has two or more literals that are not false.
    #[error("hint {0} is neither unit nor conflicting")]
    HintNotUnit(u64),
    /// The hints end before a conflict, and they do not cover every RAT candidate either.
    #[error("its hints lead to no conflict")]
    NoConflict,
    /// The new clause's id belongs to a live clause.
    #[error("the id {0} is already in use")]
    IdInUse(u64),
    /// Steps with and without hints occur in one proof.
    #[error("it mixes DRAT and LRAT steps")]
    Mixed,
}
