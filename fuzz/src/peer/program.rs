//! A solver that is a program. Each query is a DIMACS file, with the assumptions as units.

use std::collections::HashSet;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use tempfile::TempPath;

use super::{Answer, Peer, Question};
use crate::trace::clause_line;

pub struct Program<'p> {
    path: &'p Path,
    file: TempPath,
    variables: i32,
    clauses: Vec<String>,
}

impl<'p> Program<'p> {
    pub fn new(path: &'p Path, variables: i32) -> Result<Self> {
        let file = tempfile::Builder::new().suffix(".cnf").tempfile()?.into_temp_path();
        Ok(Program { path, file, variables, clauses: Vec::new() })
    }
}

impl Peer for Program<'_> {
    fn add(&mut self, clause: &[i32]) {
        self.clauses.push(clause_line(clause));
    }

    fn ask(&mut self, question: &Question) -> Result<Answer> {
        let units = question.assumptions.iter().map(std::slice::from_ref);
        let mut lines = self.clauses.clone();
        lines.extend(units.chain(question.constraint.as_deref()).map(clause_line));
        std::fs::write(
            &self.file,
            format!("p cnf {} {}\n{}", self.variables, lines.len(), lines.concat()),
        )?;
        let run = Command::new(self.path).arg(&self.file).stdin(Stdio::null()).output();
        let run = run.with_context(|| format!("cannot run {}", self.path.display()))?;
        let printed = String::from_utf8_lossy(&run.stdout);
        let values = printed
            .lines()
            .filter_map(|line| line.strip_prefix("v "))
            .flat_map(str::split_whitespace);
        let mut model = values.map(str::parse).collect::<Result<HashSet<i32>, _>>()?;
        let is_printed = model.remove(&0);
        match run.status.code() {
            Some(10) => Ok(Answer::Sat(is_printed.then_some(model))),
            Some(20) => Ok(Answer::Unsat(question.clone())),
            _ => bail!(
                "{} should exit with 10 or 20, but ended with {}",
                self.path.display(),
                run.status
            ),
        }
    }
}
