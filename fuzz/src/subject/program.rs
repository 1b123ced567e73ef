//! A solver that is a program.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};

use super::{Answer, Subject};
use crate::numbers::cnf;

/// A program that takes a DIMACS file, and exits with 10 or 20. Its `v` lines are its model.
///
/// Each query is one run, with the assumptions and the constraint as clauses.
#[derive(Clone, Debug)]
pub struct Program {
    path: PathBuf,
    clauses: Vec<Vec<i32>>,
    constraint: Option<Vec<i32>>,
}

impl Program {
    /// The program at this path, with no clauses.
    pub fn new(path: impl Into<PathBuf>) -> Program {
        Program { path: path.into(), clauses: Vec::new(), constraint: None }
    }
}

impl Subject for Program {
    fn add(&mut self, clause: &[i32]) -> Result<()> {
        self.clauses.push(clause.to_vec());
        Ok(())
    }

    fn constrain(&mut self, clause: &[i32]) -> Result<bool> {
        self.constraint = Some(clause.to_vec());
        Ok(true)
    }

    fn solve(&mut self, assumptions: &[i32]) -> Result<Answer> {
        let mut clauses = self.clauses.clone();
        clauses.extend(assumptions.iter().map(|&lit| vec![lit]).chain(self.constraint.take()));
        let mut file = tempfile::Builder::new().suffix(".cnf").tempfile()?;
        file.write_all(cnf(&clauses).as_bytes())?;

        let name = self.path.display();
        let run = Command::new(&self.path).arg(file.path()).stdin(Stdio::null()).output();
        let run = run.with_context(|| format!("cannot run {name}"))?;
        let printed = String::from_utf8_lossy(&run.stdout);
        let lines = printed.lines().filter_map(|line| line.strip_prefix("v "));
        let values = lines.flat_map(str::split_whitespace).map(str::parse);
        let mut model = values.collect::<Result<Vec<i32>, _>>()?;
        let is_printed = model.pop_if(|last| *last == 0).is_some();
        match run.status.code() {
            Some(10) => Ok(Answer::Sat(is_printed.then_some(model))),
            Some(20) => Ok(Answer::Unsat(None)),
            _ => bail!("{name} should exit with 10 or 20, but ended with {}", run.status),
        }
    }
}
