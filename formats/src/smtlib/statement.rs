//! One S-expression, as a flat list of tokens.

use std::fmt::{self, Display, Write};
use std::ops::Range;

use super::write::string;
use crate::Error;
use crate::error::quote;

/// The text of one command, not yet understood.
#[derive(Clone, Debug)]
pub struct Statement {
    file: String,
    text: String,
    /// A list stands before its items. No token closes it.
    pub(super) tokens: Vec<Token>,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: Range<usize>,
    pub line: u64,
    /// The first token that is not part of this one.
    pub after: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    List,
    /// A simple symbol, a keyword or a number.
    Word,
    /// A symbol between bars.
    Quoted,
    String,
}

impl Statement {
    pub(super) fn new(file: &str) -> Statement {
        Statement { file: file.to_owned(), text: String::new(), tokens: Vec::new() }
    }

    /// An error on the line where this starts.
    pub fn error(&self, cause: impl Display) -> Error {
        self.root().error(cause)
    }

    /// The first word in its parentheses.
    pub fn command_name(&self) -> Option<&str> {
        self.root().as_list()?.first()?.word()
    }

    pub(super) fn push_atom(&mut self, kind: Kind, bytes: &[u8], line: u64) {
        let start = self.text.len();
        self.text += &String::from_utf8_lossy(bytes);
        let after = self.tokens.len() + 1;
        self.tokens.push(Token { kind, text: start..self.text.len(), line, after });
    }

    pub(super) fn root(&self) -> Item<'_> {
        Item { statement: self, place: 0 }
    }
}

/// An atom or a list within a statement. It prints as it was written, but for blanks.
#[derive(Clone, Copy)]
pub(super) struct Item<'s> {
    statement: &'s Statement,
    place: usize,
}

impl<'s> Item<'s> {
    fn token(self) -> &'s Token {
        &self.statement.tokens[self.place]
    }

    fn text(self) -> &'s str {
        &self.statement.text[self.token().text.clone()]
    }

    /// The text, if this is an atom without bars or quotes.
    pub fn word(self) -> Option<&'s str> {
        (self.token().kind == Kind::Word).then(|| self.text())
    }

    pub fn as_list(self) -> Option<Vec<Item<'s>>> {
        let item = move |place| (place < self.token().after).then_some(Item { place, ..self });
        let items = std::iter::successors(item(self.place + 1), |last| item(last.token().after));
        (self.token().kind == Kind::List).then(|| items.collect())
    }

    pub fn list(self, what: &str) -> Result<Vec<Item<'s>>, Error> {
        self.as_list().ok_or_else(|| self.expected(what))
    }

    /// A list that starts with a symbol and has one more item.
    pub fn pair(self, what: &str) -> Result<(&'s str, Item<'s>), Error> {
        match self.list(what)?[..] {
            [name, item] => Ok((name.symbol()?, item)),
            _ => Err(self.expected(what)),
        }
    }

    pub fn symbol(self) -> Result<&'s str, Error> {
        let starts_otherwise = |first: char| first.is_ascii_digit() || matches!(first, '#' | ':');
        match self.token().kind {
            Kind::Quoted => Ok(self.text()),
            Kind::Word if !self.text().starts_with(starts_otherwise) => Ok(self.text()),
            _ => Err(self.expected("a symbol")),
        }
    }

    pub fn keyword(self) -> Result<&'s str, Error> {
        let keyword = self.word().filter(|word| word.starts_with(':'));
        keyword.ok_or_else(|| self.expected("a keyword with a `:`"))
    }

    pub fn numeral(self) -> Result<u32, Error> {
        let digits = self.word().filter(|word| !word.starts_with('+'));
        let number = digits.and_then(|digits| digits.parse().ok());
        number.ok_or_else(|| self.expected("a whole number below 2^32"))
    }

    pub fn string(self) -> Result<&'s str, Error> {
        (self.token().kind == Kind::String)
            .then(|| self.text())
            .ok_or_else(|| self.expected("a string"))
    }

    pub fn error(self, cause: impl Display) -> Error {
        Error::new(&self.statement.file, Some(self.token().line), cause)
    }

    pub fn expected(self, what: &str) -> Error {
        self.error(format_args!("expected {what}, found {}", self.quoted()))
    }

    /// The refusal of something that is sound SMT-LIB, but not QF_BV.
    pub fn unsupported(self, what: impl Display) -> Error {
        self.error(format_args!("{what} is unsupported: drupe has the logic QF_BV only"))
            .unsupported()
    }

    pub fn quoted(self) -> String {
        quote(self.to_string())
    }
}

impl Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut ends, mut gap) = (Vec::new(), "");
        for place in self.place..self.token().after {
            let item = Item { place, ..*self };
            f.write_str(std::mem::replace(&mut gap, " "))?;
            match item.token().kind {
                Kind::List => {
                    f.write_char('(')?;
                    ends.push(item.token().after);
                    gap = "";
                }
                Kind::Word => f.write_str(item.text())?,
                Kind::Quoted => write!(f, "|{}|", item.text())?,
                Kind::String => f.write_str(&string(item.text()))?,
            }
            while ends.pop_if(|end| *end == place + 1).is_some() {
                f.write_char(')')?;
                gap = " ";
            }
        }
        Ok(())
    }
}
