//! The other solver: CaDiCaL, an IPASIR library or a program.

pub mod cadical;
mod ipasir;
mod program;

use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::trace::Call;

/// What holds for one solve.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Question {
    pub assumptions: Vec<i32>,
    pub constraint: Option<Vec<i32>>,
}

pub enum Answer {
    /// With the true literals, if the solver tells them.
    Sat(Option<HashSet<i32>>),
    /// With the part of the question that fails.
    Unsat(Question),
}

pub trait Peer {
    fn add(&mut self, clause: &[i32]);
    fn ask(&mut self, question: &Question) -> Result<Answer>;
}

pub enum Opponent {
    Cadical,
    Library(ipasir::Library),
    Program(PathBuf),
}

impl Opponent {
    pub fn new(path: Option<PathBuf>) -> Result<Opponent> {
        let Some(path) = path else { return Ok(Opponent::Cadical) };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if !name.split('.').skip(1).any(|part| ["so", "dylib", "dll"].contains(&part)) {
            return Ok(Opponent::Program(path));
        }
        let library = ipasir::Library::open(&path).with_context(|| path.display().to_string())?;
        Ok(Opponent::Library(library))
    }

    /// A fresh solver for these calls.
    pub fn start(&self, calls: &[Call]) -> Result<Box<dyn Peer + '_>> {
        self.start_with(calls, highest_variable(calls))
    }

    /// A fresh solver with the options of these calls, for clauses over this many variables.
    pub fn start_with(&self, calls: &[Call], variables: i32) -> Result<Box<dyn Peer + '_>> {
        Ok(match self {
            Opponent::Cadical => Box::new(cadical::Cadical::new(calls)),
            Opponent::Library(library) => Box::new(library.start(variables)),
            Opponent::Program(path) => Box::new(program::Program::new(path, variables)?),
        })
    }
}

pub fn highest_variable(calls: &[Call]) -> i32 {
    let lits = calls.iter().flat_map(|call| match call {
        Call::Add(lits) | Call::Assume(lits) | Call::Select(lits) | Call::Constrain(lits) => {
            &lits[..]
        }
        Call::Freeze(lit) | Call::Melt(lit) | Call::Phase(lit) => std::slice::from_ref(lit),
        _ => &[],
    });
    lits.map(|lit| lit.abs()).max().unwrap_or(0)
}

impl Answer {
    /// Checks all that needs no solver.
    pub fn check(&self, clauses: &[&[i32]], question: &Question) -> Result<()> {
        match self {
            Answer::Sat(None) => {}
            Answer::Sat(Some(model)) => {
                ensure!(
                    model.iter().all(|lit| !model.contains(&-lit)),
                    "the model clashes with itself"
                );
                let units = question.assumptions.iter().map(std::slice::from_ref);
                for clause in
                    clauses.iter().copied().chain(units).chain(question.constraint.as_deref())
                {
                    ensure!(
                        clause.iter().any(|lit| model.contains(lit)),
                        "the model breaks {clause:?}"
                    );
                }
            }
            Answer::Unsat(failed) => {
                let stray =
                    failed.assumptions.iter().find(|lit| !question.assumptions.contains(lit));
                ensure!(stray.is_none(), "{stray:?} fails, but was not assumed");
            }
        }
        Ok(())
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self, Answer::Sat(_)) { "satisfiable" } else { "unsatisfiable" })
    }
}
