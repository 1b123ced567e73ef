//! Cube and conquer across machines (Heule, Kullmann, Wieringa and Biere, "Cube and Conquer: Guiding
//! CDCL SAT Solvers by Lookaheads").
//!
//! [`split`] cuts a formula into problems that any job runner can spread, and a [`Joining`] makes
//! one proof of theirs. Nothing here schedules them.

mod join;
mod lookahead;

use std::io::{self, Write};
use std::num::NonZero;

pub use join::Joining;

use super::{Context, Error, Inputs};
use crate::Lit;
use crate::formats::dimacs::{Dialect, Header, Writer};
use crate::itp::Formula;

/// A formula, and cubes of which every assignment makes exactly one true.
#[derive(Clone, Debug)]
pub struct Split {
    formula: Formula,
    header: Header,
    cubes: Vec<Vec<Lit>>,
}

/// Splits the clauses into `count` cubes, or fewer if propagation alone settles all that are left.
///
/// ```
/// use drupe::formats::Source;
/// use drupe::job::{self, Context};
///
/// let source = Source::new("formula", "1 2 3 0 -1 -2 -3 0".as_bytes())?;
/// let split = job::split(source, 2.try_into().unwrap(), &mut Context::default())?;
/// assert_eq!(split.cubes()[0], [!split.cubes()[1][0]]);
/// # Ok::<(), job::Error>(())
/// ```
///
/// # Errors
/// A file is malformed or holds a query, or the budget ended.
pub fn split<'a>(
    inputs: impl Into<Inputs<'a>>,
    count: NonZero<usize>,
    context: &mut Context<'_>,
) -> Result<Split, Error> {
    let (formula, mut header) = inputs.into().into_formula(context)?;
    context.observer.phase("split");
    let cubes = lookahead::cubes(&formula, count.get(), context)?;
    header.dialect = Dialect::Incremental;
    Ok(Split { formula, header, cubes })
}

impl Split {
    /// The leaves of a decision tree, from left to right.
    pub fn cubes(&self) -> &[Vec<Lit>] {
        &self.cubes
    }

    /// Writes the formula with a unit clause for each literal of a cube.
    ///
    /// The header is `p inccnf`. For such a file drupe's proof has no RAT step, which would not
    /// survive the join.
    pub fn write_problem(&self, cube: &[Lit], out: impl Write) -> io::Result<()> {
        let mut writer = Writer::new(out, self.header);
        cube.iter().try_for_each(|&lit| writer.clause(0, &[lit]))?;
        self.formula.iter().try_for_each(|(_, lits)| writer.clause(0, lits))?;
        writer.finish().map(drop)
    }

    /// Writes the cubes as the queries of a `p inccnf` file, for [`Joining::read`].
    pub fn write_list(&self, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        writeln!(out, "p inccnf")?;
        for cube in &self.cubes {
            let words: String = cube.iter().map(|lit| format!("{lit} ")).collect();
            writeln!(out, "a {words}0")?;
        }
        out.flush()
    }
}
