//! Cuts a script into tokens, and the tokens into statements.

use super::statement::{Kind, Statement, Token};
use crate::{Error, Source};

/// A script that is being read. It never waits for more than the end of the next command, so the
/// other side of a pipe may wait for the answer first.
pub struct Script<'a> {
    source: Source<'a>,
    /// The bytes of the token at hand.
    bytes: Vec<u8>,
}

impl<'a> Script<'a> {
    /// Starts to read.
    ///
    /// # Errors
    /// The input cannot be read, or is no text.
    pub fn new(mut source: Source<'a>) -> Result<Script<'a>, Error> {
        source.begin_text()?;
        Ok(Script { source, bytes: Vec::new() })
    }

    /// The next list in parentheses. Anything else counts as a statement up to the end of its line,
    /// or up to a list.
    ///
    /// # Errors
    /// The input cannot be read, or it ends inside a statement. Nothing more can be read then.
    pub fn next_statement(&mut self) -> Result<Option<Statement>, Error> {
        let mut statement = Statement::new(self.source.name());
        let mut open: Vec<usize> = Vec::new();
        while let Some(first) = self.skip_blanks()? {
            let (line, place) = (self.source.line(), statement.tokens.len());
            self.bytes.clear();
            match (first, open.last()) {
                (b')', Some(&list)) => {
                    self.source.byte()?;
                    statement.tokens[list].after = place;
                    open.pop();
                }
                (b'(', _) => {
                    self.source.byte()?;
                    statement.tokens.push(Token { kind: Kind::List, text: 0..0, line, after: 0 });
                    open.push(place);
                }
                (_, None) => {
                    self.take_while(|byte| !matches!(byte, b'\n' | b'('))?;
                    statement.push_atom(Kind::Word, self.bytes.trim_ascii_end(), line);
                }
                (_, Some(_)) => {
                    let kind = self.atom(first, line)?;
                    statement.push_atom(kind, &self.bytes, line);
                }
            }
            if open.is_empty() {
                return Ok(Some(statement));
            }
        }
        match statement.tokens.first() {
            Some(start) => {
                Err(self.source.error_at(start.line, "this command lacks a closing `)`"))
            }
            None => Ok(None),
        }
    }

    /// The next byte that is neither blank nor in a comment, left in place.
    fn skip_blanks(&mut self) -> Result<Option<u8>, Error> {
        let mut is_in_comment = false;
        while let Some(byte) = self.source.peek()? {
            is_in_comment = byte == b';' || is_in_comment && !matches!(byte, b'\n' | b'\r');
            if !is_in_comment && !byte.is_ascii_whitespace() {
                return Ok(Some(byte));
            }
            self.source.byte()?;
        }
        Ok(None)
    }

    fn atom(&mut self, first: u8, line: u64) -> Result<Kind, Error> {
        match first {
            b'|' => self.take_between(b'|', line).map(|()| Kind::Quoted),
            b'"' => {
                self.take_between(b'"', line)?;
                // Two quotes in a row stand for one.
                while self.source.peek()? == Some(b'"') {
                    self.bytes.push(b'"');
                    self.take_between(b'"', line)?;
                }
                Ok(Kind::String)
            }
            _ => {
                let ends_word = |byte| matches!(byte, b'(' | b')' | b'|' | b'"' | b';');
                self.take_while(|byte| !byte.is_ascii_whitespace() && !ends_word(byte))?;
                Ok(Kind::Word)
            }
        }
    }

    fn take_between(&mut self, mark: u8, line: u64) -> Result<(), Error> {
        self.source.byte()?;
        self.take_while(|byte| byte != mark)?;
        match self.source.byte()? {
            Some(_) => Ok(()),
            None => {
                Err(self.source.error_at(line, format!("a `{}` is never closed", char::from(mark))))
            }
        }
    }

    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> Result<(), Error> {
        while let Some(byte) = self.source.peek()?.filter(|&byte| belongs(byte)) {
            self.bytes.push(byte);
            self.source.byte()?;
        }
        Ok(())
    }
}
