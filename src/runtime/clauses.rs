//! Clause files on their way in, and satisfying assignments on their way out.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use drupe::formats::Source;
use drupe::formats::dimacs::{self, Dialect, Header, Item, Reader};
use drupe::itp::Formula;
use drupe::{Colour, Lit, Var};
use serde_json::Value;

use super::{Failure, Session, Status};

/// A model lists variables that occur nowhere, but not billions of them.
const MOST_UNUSED: usize = 1 << 22;

pub fn open(path: &Path, session: &Session) -> Result<Reader<'static>, Failure> {
    reader(session.input(path)?, session)
}

pub fn reader<'a>(source: Source<'a>, session: &Session) -> Result<Reader<'a>, Failure> {
    Ok(Reader::new(source)?.lenient(session.flags.lenient))
}

/// Shows what was doubtful in a file that has been read to its end, and returns its true header.
pub fn close(reader: &Reader, session: &Session) -> Header {
    reader.warnings().iter().for_each(|warning| session.warn(warning));
    reader.header()
}

/// Passes on the clauses of one file with their groups, or of several files as groups 1, 2 and so
/// on. Returns a header for them all.
pub fn read_groups(
    first: Reader,
    others: &[PathBuf],
    session: &Session,
    mut add: impl FnMut(Colour, &[Lit]) -> Result<(), Failure>,
) -> Result<Header, Failure> {
    if others.is_empty() {
        return read_file(first, session, |group, lits| add(Colour(group), lits));
    }
    let mut all = Header::grouped(0, 0, 0);
    for reader in std::iter::once(Ok(first)).chain(others.iter().map(|path| open(path, session))) {
        let reader = reader?;
        if reader.header().dialect == Dialect::Grouped {
            return Err(reader.error("a file with groups must be the only one").into());
        }
        all.groups += 1;
        let header = read_file(reader, session, |_, lits| add(Colour(all.groups), lits))?;
        all.variables = all.variables.max(header.variables);
        all.clauses += header.clauses;
    }
    Ok(all)
}

/// Like [`read_groups`], but keeps the clauses.
pub fn read_formula(
    first: Reader,
    others: &[PathBuf],
    session: &Session,
) -> Result<(Formula, Header), Failure> {
    let (mut formula, budget) = (Formula::new(), session.budget());
    let header = read_groups(first, others, session, |colour, lits| {
        formula.push(colour, lits);
        Ok(budget.check_memory(formula.bytes())?)
    })?;
    formula.reserve_groups(header.groups);
    Ok((formula, header))
}

/// Refuses a lone file that has no groups to interpolate between.
pub fn require_groups(first: &mut Reader, others: &[PathBuf]) -> Result<(), Failure> {
    if others.is_empty() && first.header().dialect != Dialect::Grouped {
        // The file may not hold clauses at all, which is the better thing to say.
        first.next_item()?;
        let cause = "interpolants need groups: give a `p gcnf` file, or two or more CNF files";
        return Err(first.error(cause).into());
    }
    Ok(())
}

fn read_file(
    mut reader: Reader,
    session: &Session,
    mut add: impl FnMut(u32, &[Lit]) -> Result<(), Failure>,
) -> Result<Header, Failure> {
    while let Some(item) = reader.next_item()? {
        match item {
            Item::Clause { group, lits } => add(group, lits)?,
            Item::Query(_) => {
                return Err(reader.error("only `drupe solve` answers queries").into());
            }
        }
    }
    Ok(close(&reader, session))
}

/// A value for each of the variables 1 to `variables`: the one in `known`, or else false.
pub fn complete(
    known: impl IntoIterator<Item = Lit>,
    variables: u32,
    session: &Session,
) -> Vec<Lit> {
    let mut known: Vec<Lit> =
        known.into_iter().filter(|lit| lit.var().index() < variables as usize).collect();
    if variables as usize > known.len() + MOST_UNUSED {
        session.note("the model leaves out the variables that occur in no clause");
        known.sort_unstable();
        return known;
    }
    let mut all: Vec<Lit> = (0..variables).map(|index| Var::from_index(index).negative()).collect();
    known.into_iter().for_each(|lit| all[lit.var().index()] = lit);
    all
}

/// Literals as a JSON array of DIMACS numbers.
pub fn numbers(lits: &[Lit]) -> Value {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

/// Writes an `s` line, and `v` lines if there is a model to show.
pub fn write_answer(out: &mut dyn Write, status: Status, model: Option<&[Lit]>) -> io::Result<()> {
    out.write_all(status.line().as_bytes())?;
    model.map_or(Ok(()), |model| dimacs::write_model(out, model.iter().copied()))
}

/// Ends a command whose clauses are satisfiable.
pub fn conclude_sat(model: Option<&[Lit]>, session: &Session) -> ! {
    if let Some(model) = model {
        session.fact("model", || numbers(model));
    }
    session.conclude(Status::Sat, |out| write_answer(out, Status::Sat, model))
}

/// Shows the search on the progress line.
pub fn show_search(statistics: &drupe::solver::Statistics, session: &Session) {
    let drupe::solver::Statistics { conflicts, variables, .. } = statistics;
    session.progress(format_args!("{conflicts} conflicts, {variables} variables left"));
}
