//! A SAT solver's satisfying assignment, and the check that it is one.
//!
//! The SAT Competition's form is `s SATISFIABLE` and `v` lines. MiniSat's is `SAT` and the bare
//! literals. In both, a `0` ends the literals.
//!
//! ```
//! use drupe_formats::{Source, solution};
//! use drupe_solver::Lit;
//!
//! let solution = solution::read(Source::new("answer", &b"s SATISFIABLE\nv 1 -2 0\n"[..])?, false)?;
//! let (x, y) = (Lit::from_dimacs(1)?, Lit::from_dimacs(2)?);
//! assert!(solution.satisfies(&[x, y]));
//! assert!(!solution.satisfies(&[!x, y]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use drupe_itp::Formula;
use drupe_solver::{Lit, Var, VarMap};

use crate::error::quote;
use crate::{Error, Source};

/// Values for some variables, none of which has two.
pub struct Solution {
    name: String,
    /// The index of each variable's true literal.
    true_lits: VarMap,
    highest: Option<Var>,
    warnings: Vec<Error>,
}

impl Solution {
    /// Whether `lit` is true, if its variable has a value.
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.true_lits.get(lit.var()).map(|index| Lit::from_index(index) == lit)
    }

    /// The highest variable that has a value.
    pub fn highest_variable(&self) -> Option<Var> {
        self.highest
    }

    /// What was doubtful but accepted.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// Whether `clause` is true, whichever values the variables without one are given.
    pub fn satisfies(&self, clause: &[Lit]) -> bool {
        clause.iter().any(|&lit| self.value(lit) == Some(true)) || is_tautology(clause)
    }

    /// Checks that every clause of `formula` is satisfied.
    ///
    /// # Errors
    /// It names the first clause that is not, counted from 1.
    pub fn check(&self, formula: &Formula) -> Result<(), Error> {
        let mut clauses = (1u64..).zip(formula.iter());
        let Some((number, (_, clause))) = clauses.find(|(_, (_, clause))| !self.satisfies(clause))
        else {
            return Ok(());
        };
        // The quotation is cut short long before this many literals.
        let shown: String = clause.iter().take(32).map(|lit| format!("{lit} ")).collect();
        let fault = match clause.iter().find(|&&lit| self.value(lit).is_none()) {
            Some(open) => format!("has no true literal, and variable {} has no value", open.var()),
            None => "is false".to_owned(),
        };
        let cause = format!("clause {number} {fault}: {}", quote(shown + "0"));
        Err(Error::new(&self.name, None, cause))
    }

    fn assign(&mut self, lit: Lit, source: &Source) -> Result<(), Error> {
        if self.value(lit) == Some(false) {
            return Err(source.error(format_args!("variable {} is both true and false", lit.var())));
        }
        self.true_lits.insert(lit.var(), lit.index() as u32);
        self.highest = self.highest.max(Some(lit.var()));
        Ok(())
    }
}

fn is_tautology(clause: &[Lit]) -> bool {
    let mut sorted = clause.to_vec();
    sorted.sort_unstable();
    sorted.windows(2).any(|pair| pair[0] == !pair[1])
}

/// Reads a file with one solution, to its end. If `lenient`, the final `0` may be missing.
///
/// # Errors
/// Besides faults of syntax: any answer but "satisfiable", an answer without literals, a variable
/// with both values, and a second answer.
pub fn read(mut source: Source, lenient: bool) -> Result<Solution, Error> {
    source.begin_text()?;
    let name = source.name().to_owned();
    let mut solution = Solution { name, true_lits: VarMap::new(), highest: None, warnings: vec![] };
    let (mut has_status, mut is_closed) = (false, false);
    while let Some(first) = source.skip_comments()? {
        match first {
            b'v' | b'V' => source.skip(1),
            b'-' | b'0'..=b'9' if !is_closed => match source.literal()? {
                Some(lit) => solution.assign(lit, &source)?,
                None => is_closed = true,
            },
            b'-' | b'0'..=b'9' => {
                return Err(source.error("literals follow the solution's final 0"));
            }
            _ => {
                read_status(&mut source, has_status)?;
                has_status = true;
            }
        }
    }
    if !is_closed {
        if solution.highest.is_none() {
            return Err(
                source.file_error("it gives no variable a value: the solver printed no model")
            );
        }
        let sign = "the solution lacks its final 0";
        solution.warnings.push(source.maybe_truncated(source.line(), sign, lenient)?);
    }
    Ok(solution)
}

/// Consumes `s SATISFIABLE` or `SAT`, and refuses anything else.
fn read_status(source: &mut Source, is_second: bool) -> Result<(), Error> {
    let mut word = source.word()?;
    if word.bytes().eq_ignore_ascii_case(b"s") {
        source.skip_space()?;
        word = source.word()?;
    }
    let cause = match &word.bytes().to_ascii_lowercase()[..] {
        b"sat" | b"satisfiable" if !is_second => return Ok(()),
        b"sat" | b"satisfiable" | b"unsat" | b"unsatisfiable" if is_second => {
            "a second answer follows, and a solution is one"
        }
        b"unsat" | b"unsatisfiable" => BARE_CLAIM,
        b"unknown" | b"indet" | b"indeterminate" => "the solver found no answer",
        _ => {
            let cause = format!("expected a status or a literal, found {}", quote(word.bytes()));
            return Err(source.error(cause));
        }
    };
    Err(source.error(cause))
}

/// Why an answer of "unsatisfiable" is no evidence.
pub(crate) const BARE_CLAIM: &str =
    "it only claims that there is no solution: checking that takes a DRAT or LRAT proof";
