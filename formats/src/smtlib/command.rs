//! The commands of a script, with their terms built.

use super::{Cuts, Expression};

/// What a statement asks of a solver.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// A declaration or a definition, which the parser has taken care of.
    Declare,
    /// `set-logic`.
    SetLogic(String),
    /// `set-option`, with the keyword and the value as they were written.
    SetOption(String, String),
    /// `get-option`.
    GetOption(String),
    /// `set-info`.
    SetInfo,
    /// `get-info`.
    GetInfo(String),
    /// `assert`.
    Assert(Assertion),
    /// `check-sat` or `check-sat-assuming`, with the text of each assumption.
    CheckSat(Vec<(String, Expression)>),
    /// `push`. The parser's own scopes are opened with [`Parser::push`](super::Parser::push).
    Push(u32),
    /// `pop`.
    Pop(u32),
    /// `reset`.
    Reset,
    /// `reset-assertions`.
    ResetAssertions,
    /// `get-model`.
    GetModel,
    /// `get-value`, with the text of each term.
    GetValue(Vec<(String, Expression)>),
    /// `get-assignment`.
    GetAssignment,
    /// `get-assertions`.
    GetAssertions,
    /// `get-unsat-core`.
    GetUnsatCore,
    /// `get-unsat-assumptions`.
    GetUnsatAssumptions,
    /// `get-interpolant`, with the names of side A.
    GetInterpolant(Vec<String>),
    /// `get-interpolants`.
    GetInterpolants(Cuts),
    /// `echo`.
    Echo(String),
    /// `exit`.
    Exit,
    /// A command of the standard, by name, that has no use in QF_BV or that drupe lacks.
    Unsupported(String),
}

/// An asserted formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assertion {
    /// The formula.
    pub formula: Expression,
    /// The formula as it was written.
    pub text: String,
    /// Its `:named` attributes.
    pub names: Vec<String>,
    /// Its `:interpolation-group` attributes.
    pub groups: Vec<String>,
}
