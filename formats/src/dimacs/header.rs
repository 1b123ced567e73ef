//! The `p` line, which names the dialect and promises some counts.

use super::foreign;
use crate::error::quote;
use crate::scan::{unsigned, words};
use crate::{Error, Source};

/// The most groups that a file may have. Each costs memory and an output even when it is empty.
pub(super) const MOST_GROUPS: u32 = 1 << 24;

/// The words of the longest header.
const MOST_WORDS: usize = 5;

/// The three kinds of clause file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// `p cnf`: clauses only.
    Plain,
    /// `p gcnf`: each clause starts with its `{group}`.
    Grouped,
    /// `p inccnf`: clauses, mixed with queries under assumptions.
    Incremental,
}

/// What a header declares, or what a file really holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The kind of file.
    pub dialect: Dialect,
    /// The highest variable.
    pub variables: u32,
    /// The number of clauses.
    pub clauses: u64,
    /// The highest group, or 0 without groups.
    pub groups: u32,
}

impl Header {
    /// The header of a plain CNF file.
    pub fn plain(variables: u32, clauses: u64) -> Self {
        Self { dialect: Dialect::Plain, variables, clauses, groups: 0 }
    }

    /// The header of a group CNF file.
    pub fn grouped(variables: u32, clauses: u64, groups: u32) -> Self {
        Self { dialect: Dialect::Grouped, variables, clauses, groups }
    }

    /// Reads the `p` and its words. Clauses may follow on the same line.
    pub(super) fn read(source: &mut Source) -> Result<Self, Error> {
        let line = source.line();
        let mut text = Vec::new();
        let header = loop {
            let is_line_over = matches!(source.skip_blanks()?, None | Some(b'\n'));
            let is_comment = matches!(source.peek()?, Some(b'c' | b'C'));
            match Self::parse(&text) {
                // Counts after `inccnf` would be misread as the start of a clause.
                Some(Self { dialect: Dialect::Incremental, .. })
                    if !is_line_over && !is_comment => {}
                Some(header) => break header,
                None if is_line_over || words(&text).count() == MOST_WORDS => {
                    return Err(malformed(source, text.trim_ascii()));
                }
                None => {}
            }
            text.extend(source.word()?.bytes().iter().chain(b" "));
        };
        let limits = [
            ("variables", header.variables, i32::MAX as u32),
            ("groups", header.groups, MOST_GROUPS),
        ];
        match limits.into_iter().find(|(_, count, limit)| count > limit) {
            Some((what, count, limit)) => Err(source
                .error_at(
                    line,
                    format_args!("the header declares {count} {what}, and the limit is {limit}"),
                )
                .unsupported()),
            None => Ok(header),
        }
    }

    /// The header whose words are all of `text`.
    fn parse(text: &[u8]) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        Some(match words(&text).collect::<Vec<_>>()[..] {
            [b"p", b"cnf", variables, clauses] => {
                Self::plain(unsigned(variables)?, unsigned(clauses)?)
            }
            [b"p", b"gcnf", variables, clauses, groups] => {
                Self::grouped(unsigned(variables)?, unsigned(clauses)?, unsigned(groups)?)
            }
            [b"p", b"inccnf"] => Self { dialect: Dialect::Incremental, ..Self::plain(0, 0) },
            _ => return None,
        })
    }
}

fn malformed(source: &Source, text: &[u8]) -> Error {
    let dialect = words(text).nth(1).unwrap_or_default().to_ascii_lowercase();
    if let Some(cause) = foreign::header(&dialect) {
        return source.error(cause).unsupported();
    }
    let forms = "`p cnf VARIABLES CLAUSES`, `p gcnf VARIABLES CLAUSES GROUPS` or `p inccnf`";
    source.error(format_args!("expected the header {forms}, found {}", quote(text)))
}
