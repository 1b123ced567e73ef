//! The streaming reader. It lends out one clause at a time from a single buffer, so loading a
//! formula allocates nothing per clause and keeps no copy.

use drupe_itp::Quantifier;
use drupe_solver::{Lit, Var};

use super::header::{Dialect, Header, MOST_GROUPS};
use super::{foreign, prefix};
use crate::error::quote;
use crate::scan::{short_number, unsigned};
use crate::{Error, Kind, Source};

/// One statement of a clause file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item<'a> {
    /// A clause, exactly as written.
    Clause {
        /// Its group, or 0 in a file without groups.
        group: u32,
        /// Its literals.
        lits: &'a [Lit],
    },
    /// A query of an incremental file, with its assumptions.
    Query(&'a [Lit]),
}

/// What stands before an item's literals.
enum Mark {
    Group(u32),
    Query,
}

/// Reads any of the three dialects. Without a header, the content decides which.
pub struct Reader<'a> {
    source: Source<'a>,
    /// The header and its line.
    declared: Option<(Header, u64)>,
    found: Header,
    lits: Vec<Lit>,
    /// The line on which the latest item starts.
    line: u64,
    lenient: bool,
    warnings: Vec<Error>,
    finished: bool,
    failure: Option<Error>,
    /// There is no header, and so far each clause could be a weight and its literals.
    may_have_weights: bool,
}

impl<'a> Reader<'a> {
    /// Reads up to the first clause.
    pub fn new(mut source: Source<'a>) -> Result<Self, Error> {
        Kind::Clauses.expect(&mut source)?;
        let first = source.skip_comments()?;
        let line = source.line();
        let declared = match first {
            Some(b'p' | b'P') => Some((Header::read(&mut source)?, line)),
            _ => None,
        };
        if declared.is_none()
            && let Some(cause) = foreign::name(source.name())
        {
            return Err(source.error(cause).unsupported());
        }
        let dialect = match declared {
            Some((header, _)) => header.dialect,
            None if first == Some(b'{') => Dialect::Grouped,
            None => Dialect::Plain,
        };
        Ok(Self {
            source,
            declared,
            found: Header { dialect, ..Header::plain(0, 0) },
            lits: Vec::new(),
            line,
            lenient: false,
            warnings: Vec::new(),
            finished: false,
            failure: None,
            may_have_weights: declared.is_none() && dialect == Dialect::Plain,
        })
    }

    /// Whether a file that looks truncated draws a warning in place of an error.
    #[must_use]
    pub fn lenient(self, lenient: bool) -> Self {
        Self { lenient, ..self }
    }

    /// The file's header, if it has one.
    pub fn declared(&self) -> Option<Header> {
        self.declared.map(|(header, _)| header)
    }

    /// A header that covers both the declared counts and all that has been read.
    pub fn header(&self) -> Header {
        let declared = self.declared().unwrap_or(self.found);
        Header {
            variables: self.found.variables.max(declared.variables),
            groups: self.found.groups.max(declared.groups),
            ..self.found
        }
    }

    /// What was doubtful but accepted. The list is complete once the last item has been read.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// An error at the latest item, for a caller that cannot use it.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.source.error_at(self.line, cause)
    }

    /// The quantifiers of a QDIMACS file, outermost first. They must be asked for before the first
    /// clause, or else the file is refused. Any other file has none.
    pub fn prefix(&mut self) -> Result<Vec<(Quantifier, Var)>, Error> {
        let is_plain = self.declared().is_some_and(|header| header.dialect == Dialect::Plain);
        if !is_plain || self.finished || self.found.clauses > 0 {
            return Ok(Vec::new());
        }
        let prefix = prefix::read(&mut self.source)
            .inspect_err(|error| (self.finished, self.failure) = (true, Some(error.clone())))?;
        let numbers = prefix.iter().map(|(_, var)| var.index() as u32 + 1);
        self.found.variables = numbers.fold(self.found.variables, u32::max);
        Ok(prefix)
    }

    /// The next clause or query, or `None` at the end. After an error, every call gives that error again.
    #[inline]
    pub fn next_item(&mut self) -> Result<Option<Item<'_>>, Error> {
        if self.finished {
            return self.failure.clone().map_or(Ok(None), Err);
        }
        match self.read_item() {
            Ok(Some(Mark::Group(group))) => Ok(Some(Item::Clause { group, lits: &self.lits })),
            Ok(Some(Mark::Query)) => Ok(Some(Item::Query(&self.lits))),
            end => {
                (self.finished, self.failure) = (true, end.err());
                self.failure.clone().map_or(Ok(None), Err)
            }
        }
    }

    /// Reads an item's literals, and returns what stands before them.
    #[inline]
    fn read_item(&mut self) -> Result<Option<Mark>, Error> {
        let first = self.source.skip_comments()?;
        if matches!(first, None | Some(b'%')) {
            return self.finish().map(|()| None);
        }
        self.line = self.source.line();
        let query = !matches!(first, Some(b'-' | b'0'..=b'9' | b'{')) && self.query_mark()?;
        let group = match self.found.dialect {
            Dialect::Grouped => self.group()?,
            _ if first == Some(b'{') => return Err(self.error("groups need the header `p gcnf`")),
            _ => 0,
        };
        self.lits.clear();
        if !self.source.literals(&mut self.lits)? {
            self.maybe_truncated(self.line, "the last clause or query lacks its 0")?;
        }
        for lit in &self.lits {
            self.found.variables = self.found.variables.max(lit.var().index() as u32 + 1);
        }
        if query {
            return Ok(Some(Mark::Query));
        }
        self.found.clauses += 1;
        if self.may_have_weights {
            self.may_have_weights =
                matches!(self.lits[..], [first, _, ..] if first.to_dimacs() > 0);
        }
        Ok(Some(Mark::Group(group)))
    }

    /// Consumes the `a` of a query, the only word besides a number that may start an item.
    fn query_mark(&mut self) -> Result<bool, Error> {
        let word = self.source.word()?;
        let open = self.declared.is_none() && self.found.dialect == Dialect::Plain;
        match word.bytes() {
            b"a" | b"A" if open || self.found.dialect == Dialect::Incremental => {
                self.found.dialect = Dialect::Incremental;
                Ok(true)
            }
            // Before the first clause, an `a` is more likely a quantifier.
            b"a" | b"A" if self.found.clauses > 0 => {
                Err(self.error("a query (`a ... 0`) needs the header `p inccnf`"))
            }
            b"p" | b"P" => Err(self.error("a header must come once, before all clauses")),
            word => Err(match foreign::statement(&word.to_ascii_lowercase()) {
                Some(cause) => {
                    self.error(format_args!("found {}: {cause}", quote(word))).unsupported()
                }
                None => self.error(format_args!("expected a clause, found {}", quote(word))),
            }),
        }
    }

    /// Consumes `{group}`.
    #[inline]
    fn group(&mut self) -> Result<u32, Error> {
        let window = self.source.window();
        let plain = window.strip_prefix(b"{").and_then(<[u8]>::first_chunk).and_then(short_number);
        let group = match plain {
            Some((group, length, b'}')) => {
                let space = window.get(length + 2) == Some(&b' ');
                self.source.consume(length + 2 + usize::from(space), 0);
                group
            }
            _ => self.unusual_group()?,
        };
        if group > self.found.groups {
            self.raise_groups(group)?;
        }
        Ok(group)
    }

    fn unusual_group(&mut self) -> Result<u32, Error> {
        let head = self.source.look_ahead(|head| head.contains(&b'}') || head.len() > 64)?;
        let line = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let close = line.iter().position(|&byte| byte == b'}');
        let inside = close.and_then(|close| line[..close].strip_prefix(b"{"));
        match close.zip(inside.and_then(|digits| unsigned(digits.trim_ascii()))) {
            Some((close, group)) => {
                self.source.consume(close + 1, 0);
                Ok(group)
            }
            None => {
                let found = quote(line.trim_ascii());
                Err(self.error(format_args!("expected a group such as `{{1}}`, found {found}")))
            }
        }
    }

    fn raise_groups(&mut self, group: u32) -> Result<(), Error> {
        self.found.groups = group;
        match self.declared() {
            Some(Header { groups, .. }) if group > groups => Err(self
                .error(format_args!("group {group} is above the header's last group, {groups}"))),
            None if group > MOST_GROUPS => Err(self
                .error(format_args!("group {group} is above the limit, {MOST_GROUPS}"))
                .unsupported()),
            _ => Ok(()),
        }
    }

    /// Compares what was read with what the header promised.
    #[cold]
    fn finish(&mut self) -> Result<(), Error> {
        self.source.drain()?;
        let Header { dialect, variables, clauses, .. } = self.found;
        if dialect == Dialect::Incremental {
            return Ok(());
        }
        let Some((declared, line)) = self.declared else {
            if clauses == 0 {
                return self.maybe_truncated(1, "there is no header and no clause");
            }
            let doubt = foreign::doubt(self.source.name()).filter(|_| self.may_have_weights);
            self.warnings.extend(doubt.map(|doubt| self.source.file_error(doubt)));
            return Ok(());
        };
        let counts =
            format!("the header declares {} clauses, and the file has {clauses}", declared.clauses);
        if clauses < declared.clauses {
            self.maybe_truncated(self.line, &counts)?;
        } else if clauses > declared.clauses {
            self.warnings.push(self.source.error_at(line, counts));
        }
        if variables > declared.variables {
            let promised = declared.variables;
            let cause = format!("the header declares {promised} variables, and {variables} occurs");
            self.warnings.push(self.source.error_at(line, cause));
        }
        Ok(())
    }

    #[cold]
    fn maybe_truncated(&mut self, line: u64, sign: &str) -> Result<(), Error> {
        self.warnings.push(self.source.maybe_truncated(line, sign, self.lenient)?);
        Ok(())
    }
}
