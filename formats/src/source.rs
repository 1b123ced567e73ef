//! A named stream of bytes that knows its line: what every reader reads from.
//!
//! It holds one small block of the file at a time. Compression, byte order marks and line endings
//! are dealt with here, so that all formats treat them alike.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::Error;
use crate::decompress::decompress;

const BLOCK: usize = 1 << 16;
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// An input file or stream: plain, or compressed with gzip, xz, bzip2 or Zstandard.
pub struct Source<'a> {
    name: String,
    input: Box<dyn Read + 'a>,
    compression: Option<&'static str>,
    block: Box<[u8]>,
    /// `block[start..end]` is read from `input` but not yet consumed.
    start: usize,
    end: usize,
    exhausted: bool,
    line: u64,
    /// Lines end in a lone carriage return, which is turned into a line feed on arrival.
    returns_end_lines: bool,
}

impl<'a> Source<'a> {
    /// Reads from `input`. Messages call it `name`.
    pub fn new(name: impl Into<String>, input: impl Read + 'a) -> Result<Self, Error> {
        let name = name.into();
        let (input, compression) = decompress(input)
            .map_err(|error| Error::new(&name, None, format_args!("cannot read it: {error}")))?;
        Ok(Self {
            name,
            input,
            compression,
            block: vec![0; BLOCK].into(),
            start: 0,
            end: 0,
            exhausted: false,
            line: 1,
            returns_end_lines: false,
        })
    }

    /// Reads the file at `path`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let name = path.as_ref().display().to_string();
        match File::open(path) {
            Ok(file) => Self::new(name, file),
            Err(error) => Err(Error::new(&name, None, format_args!("cannot open it: {error}"))),
        }
    }

    /// What messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn line(&self) -> u64 {
        self.line
    }

    /// An error on the current line.
    pub(crate) fn error(&self, cause: impl Display) -> Error {
        self.error_at(self.line, cause)
    }

    pub(crate) fn error_at(&self, line: u64, cause: impl Display) -> Error {
        Error::new(&self.name, Some(line), cause)
    }

    /// An error in binary data, or in the file as a whole.
    pub(crate) fn file_error(&self, cause: impl Display) -> Error {
        Error::new(&self.name, None, cause)
    }

    /// The bytes at hand. More may follow, even if there are none.
    #[inline]
    pub(crate) fn window(&self) -> &[u8] {
        &self.block[self.start..self.end]
    }

    /// Drops the first `bytes` of the window, among which were `line_ends` line feeds.
    #[inline]
    pub(crate) fn consume(&mut self, bytes: usize, line_ends: u64) {
        self.start += bytes;
        self.line += line_ends;
    }

    /// Adds to the window what one read gives.
    #[cold]
    fn read_more(&mut self) -> Result<(), Error> {
        self.block.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        let count = loop {
            match self.input.read(&mut self.block[self.end..]) {
                Ok(count) => break count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.read_error(&error)),
            }
        };
        self.end += count;
        self.exhausted = count == 0;
        self.translate_returns();
        Ok(())
    }

    fn read_error(&self, error: &io::Error) -> Error {
        match self.compression {
            Some(kind) if error.kind() == io::ErrorKind::FileTooLarge => {
                self.error(format_args!("the {kind} data {error}"))
            }
            Some(kind) => self.error(format_args!("the {kind} data is cut off or broken: {error}")),
            None => self.error(format_args!("cannot read it: {error}")),
        }
    }

    fn translate_returns(&mut self) {
        if self.returns_end_lines {
            let window = &mut self.block[self.start..self.end];
            window.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
    }

    /// Widens the window until `enough` accepts it, a block is full, or the input ends.
    pub(crate) fn look_ahead(&mut self, enough: impl Fn(&[u8]) -> bool) -> Result<&[u8], Error> {
        while !self.exhausted && self.window().len() < BLOCK && !enough(self.window()) {
            self.read_more()?;
        }
        Ok(self.window())
    }

    /// Prepares to read text. Call it before anything is consumed; a second call changes nothing.
    pub(crate) fn begin_text(&mut self) -> Result<(), Error> {
        let head = self.look_ahead(|head| head.contains(&b'\n'))?;
        if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, _, 0, ..] | [0, _, 0, _, ..] = head {
            return Err(self.error("the file is UTF-16 or binary; save it as ASCII or UTF-8"));
        }
        let marked = head.starts_with(UTF8_MARK);
        self.returns_end_lines |= head.contains(&b'\r') && !head.contains(&b'\n');
        self.translate_returns();
        if marked {
            self.start += UTF8_MARK.len();
        }
        Ok(())
    }

    /// The next byte, left in place.
    #[inline]
    pub(crate) fn peek(&mut self) -> Result<Option<u8>, Error> {
        if self.start == self.end && !self.exhausted {
            self.read_more()?;
        }
        Ok(self.window().first().copied())
    }

    /// The next byte, consumed.
    #[inline]
    pub(crate) fn byte(&mut self) -> Result<Option<u8>, Error> {
        let byte = self.peek()?;
        if let Some(byte) = byte {
            self.consume(1, u64::from(byte == b'\n'));
        }
        Ok(byte)
    }

    /// Reads what is left, so that damage late in a compressed stream is still noticed.
    pub(crate) fn drain(&mut self) -> Result<(), Error> {
        while self.compression.is_some() && self.peek()?.is_some() {
            self.start = self.end;
        }
        Ok(())
    }
}
