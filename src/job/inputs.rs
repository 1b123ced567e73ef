//! The files of a problem, and the way from them to clauses.

use std::iter::Peekable;

use super::{Context, Error};
use crate::formats::dimacs::{Dialect, Header, Item, Reader};
use crate::formats::{self, Source};
use crate::itp::{Formula, Quantifier};
use crate::{Colour, Lit, Var};

type Files<'a> = Box<dyn Iterator<Item = Result<Source<'a>, formats::Error>> + 'a>;

/// One file, or several files of clauses that are the groups 1, 2 and so on.
///
/// A lone [`Source`] converts into it.
pub struct Inputs<'a> {
    pub(super) first: Source<'a>,
    others: Peekable<Files<'a>>,
}

impl<'a> From<Source<'a>> for Inputs<'a> {
    fn from(source: Source<'a>) -> Inputs<'a> {
        Inputs::new(source, [])
    }
}

/// Whether a lone file must have groups.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Groups {
    Needed,
    Optional,
}

pub(super) type AddClause<'f> = &'f mut dyn FnMut(Colour, &[Lit]) -> Result<(), Error>;

impl<'a> Inputs<'a> {
    /// Each of the `others` is only opened when its turn comes, so there may be thousands.
    pub fn new(
        first: Source<'a>,
        others: impl IntoIterator<Item = Result<Source<'a>, formats::Error>, IntoIter: 'a>,
    ) -> Inputs<'a> {
        let others: Files<'a> = Box::new(others.into_iter());
        Inputs { first, others: others.peekable() }
    }

    /// All clauses, and a header that covers them and all that the files declare.
    ///
    /// # Errors
    /// A file is malformed or holds a query, or the budget's memory does not suffice.
    pub fn into_formula(self, context: &Context<'_>) -> Result<(Formula, Header), Error> {
        self.collect(Groups::Optional, context)
    }

    pub(super) fn is_one_file(&mut self) -> bool {
        self.others.peek().is_none()
    }

    pub(super) fn into_sources(self) -> impl Iterator<Item = Result<Source<'a>, formats::Error>> {
        std::iter::once(Ok(self.first)).chain(self.others)
    }

    pub(super) fn collect(
        self,
        groups: Groups,
        context: &Context<'_>,
    ) -> Result<(Formula, Header), Error> {
        let mut formula = Formula::new();
        let header = self.read(groups, context, &mut |colour, lits| {
            formula.push(colour, lits);
            Ok(context.budget.check_memory(formula.bytes())?)
        })?;
        formula.reserve_groups(header.groups);
        Ok((formula, header))
    }

    /// Passes on each clause with its group, and returns a header for them all.
    pub(super) fn read(
        mut self,
        groups: Groups,
        context: &Context<'_>,
        add: AddClause<'_>,
    ) -> Result<Header, Error> {
        if self.is_one_file() {
            let mut reader = open(self.first, context)?;
            if groups == Groups::Needed && reader.header().dialect != Dialect::Grouped {
                // The file may not hold clauses at all, which is the better thing to say.
                reader.next_item()?;
                let cause =
                    "interpolants need groups: give a `p gcnf` file, or two or more CNF files";
                return Err(reader.error(cause).into());
            }
            return read_file(reader, context, add);
        }
        let mut all = Header::grouped(0, 0, 0);
        for source in self.into_sources() {
            let reader = open(source?, context)?;
            if reader.header().dialect == Dialect::Grouped {
                return Err(reader.error("a file with groups must be the only one").into());
            }
            all.groups += 1;
            let header = read_file(reader, context, &mut |_, lits| add(Colour(all.groups), lits))?;
            all.variables = all.variables.max(header.variables);
            all.clauses += header.clauses;
        }
        Ok(all)
    }
}

/// The clauses of one file, which may be QDIMACS.
pub(super) struct Quantified {
    pub prefix: Vec<(Quantifier, Var)>,
    pub formula: Formula,
    pub header: Header,
}

impl Quantified {
    pub fn read(source: Source<'_>, context: &Context<'_>) -> Result<Quantified, Error> {
        let (mut reader, mut formula) = (open(source, context)?, Formula::new());
        let prefix = reader.prefix()?;
        let header = read_file(reader, context, &mut |colour, lits| {
            formula.push(colour, lits);
            Ok(context.budget.check_memory(formula.bytes())?)
        })?;
        Ok(Quantified { prefix, formula, header })
    }
}

fn open<'a>(source: Source<'a>, context: &Context<'_>) -> Result<Reader<'a>, Error> {
    Ok(Reader::new(source)?.lenient(context.settings.lenient))
}

fn read_file(
    mut reader: Reader<'_>,
    context: &Context<'_>,
    add: AddClause<'_>,
) -> Result<Header, Error> {
    match next_query(&mut reader, context, add)? {
        Some(_) => Err(reader.error("only `drupe solve` answers queries in a file").into()),
        None => Ok(reader.header()),
    }
}

/// Passes on the clauses up to the next query, and returns its assumptions. At the end of the file
/// it tells what was doubtful.
pub(super) fn next_query(
    reader: &mut Reader<'_>,
    context: &Context<'_>,
    add: AddClause<'_>,
) -> Result<Option<Vec<Lit>>, Error> {
    while let Some(item) = reader.next_item()? {
        match item {
            Item::Clause { group, lits } => add(Colour(group), lits)?,
            Item::Query(lits) => return Ok(Some(lits.to_vec())),
        }
    }
    reader.warnings().iter().for_each(|warning| context.observer.warning(warning));
    Ok(None)
}
