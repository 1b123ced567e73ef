//! The way from someone's proof file to a checked core, with faults named by their line.

use drupe_itp::{Core, Formula, OutsideProof, Tuning};
use drupe_solver::{Budget, Stop};

use super::{Encoding, Reader};
use crate::Error;

/// Why a proof gave no core.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The proof is wrong or unreadable.
    #[error(transparent)]
    Evidence(#[from] Error),
    /// The budget ended first. The proof may be right or wrong.
    #[error("the check did not finish: {0}")]
    Stopped(#[from] Stop),
}

/// A proof that has been read to the end of its file, and waits for [`Unchecked::check`].
///
/// ```
/// use drupe_formats::Source;
/// use drupe_formats::proof::{Reader, Unchecked};
/// use drupe_itp::{Colour, Formula, Tuning};
/// use drupe_solver::{Budget, Lit};
///
/// let (x, y) = (Lit::from_dimacs(1)?, Lit::from_dimacs(2)?);
/// let mut formula = Formula::new();
/// for clause in [[x, y], [x, !y], [!x, y], [!x, !y]] {
///     formula.push(Colour::A, &clause);
/// }
/// let reader = Reader::new(Source::new("proof", &b"1 0\n0\n"[..])?)?;
/// let mut budget = Budget::unlimited();
/// let core = Unchecked::read(reader, &formula, &mut budget)?.check(&Tuning::default(), &mut budget)?;
/// assert_eq!(core.leaves().count(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Unchecked {
    proof: OutsideProof,
    places: Places,
    warnings: Vec<Error>,
}

impl Unchecked {
    /// Reads all of a proof of `formula`. `reader` must not have given a step yet.
    ///
    /// # Errors
    /// The file has a fault, a step with hints is wrong, or the budget ended.
    pub fn read(
        mut reader: Reader,
        formula: &Formula,
        budget: &mut Budget,
    ) -> Result<Self, Rejection> {
        let mut places = Places::new(&reader);
        let mut proof = OutsideProof::new(formula).map_err(|error| places.blame(error))?;
        while !proof.is_complete() {
            let step = reader.next_step().map_err(|error| places.with_doubt(error))?;
            let Some(step) = step else { break };
            let applied = step.apply_to(&mut proof);
            places.record(reader.line());
            applied.map_err(|error| places.blame(error))?;
            budget.check_memory(proof.bytes() + size_of_val(&places.jumps[..]))?;
        }
        let mut warnings = Vec::new();
        if let absent @ 1.. = proof.absent_deletions() {
            let cause = format!("{absent} deleted clauses were not there");
            warnings.push(Error::new(&places.name, None, cause));
        }
        if let Some(fault) = reader.finish()? {
            let cause = format!("ignored after the empty clause: {}", fault.cause());
            warnings.push(Error::new(&places.name, fault.line(), cause));
        }
        Ok(Self { proof, places, warnings })
    }

    /// What was doubtful but accepted.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// Checks that the proof refutes the formula, and returns the part of it that is needed.
    ///
    /// # Errors
    /// A step is wrong, the steps refute nothing, or the budget ended.
    pub fn check(self, tuning: &Tuning, budget: &mut Budget) -> Result<Core, Rejection> {
        self.proof.finish(tuning, budget).map_err(|error| self.places.blame(error))
    }
}

/// Where the steps stand in their file.
struct Places {
    name: String,
    /// The name that `--proof-format` has for a second reading of the file.
    other_format: Option<&'static str>,
    steps: u64,
    /// Each step that is not on the line after the step before, and its line. Solvers write few.
    jumps: Vec<(u64, u64)>,
}

impl Places {
    fn new(reader: &Reader) -> Self {
        let other_format = reader.other_format().map(|format| match format.encoding {
            Encoding::Binary => "drat",
            Encoding::Text => "drat-text",
        });
        Self { name: reader.name().to_owned(), other_format, steps: 0, jumps: Vec::new() }
    }

    /// Counts the next step.
    fn record(&mut self, line: Option<u64>) {
        self.steps += 1;
        let expected = self.jumps.last().map(|&(step, line)| line + (self.steps - step));
        self.jumps.extend(line.filter(|_| line != expected).map(|line| (self.steps, line)));
    }

    fn line_of(&self, step: u64) -> Option<u64> {
        let earlier = &self.jumps[..self.jumps.partition_point(|&(first, _)| first <= step)];
        earlier.last().map(|&(first, line)| line + (step - first))
    }

    fn blame(&self, error: drupe_itp::Error) -> Rejection {
        let line = match error {
            drupe_itp::Error::Stopped(stop) => return stop.into(),
            drupe_itp::Error::Solver(limit) => {
                return Error::new(&self.name, None, limit).unsupported().into();
            }
            // Glucose's result file is one line of literals, which reads as one lemma.
            drupe_itp::Error::NoEmptyClause { steps: 1 } if !self.jumps.is_empty() => {
                let cause = format!("{error}. If it is a solution, start it with a line `SAT`");
                return Error::new(&self.name, None, cause).into();
            }
            drupe_itp::Error::BadStep { step, .. } => self.line_of(step),
            _ => None,
        };
        self.with_doubt(Error::new(&self.name, line, error)).into()
    }

    fn with_doubt(&self, error: Error) -> Error {
        let Some(format) = self.other_format else { return error };
        let doubt = format!("it was read as LRAT; if it is DRAT, give --proof-format {format}");
        Error::new(&self.name, error.line(), format_args!("{} ({doubt})", error.cause()))
    }
}
