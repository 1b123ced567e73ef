//! A named stream of bytes that knows its line: what every reader reads from.
//!
//! It holds one small block of the file at a time. Compression, byte order marks and line endings
//! are dealt with here, so that all formats treat them alike.

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::compression::decompress;
use crate::{Compression, Error};

const BLOCK: usize = 1 << 16;
/// No reader sees more at once, and no line of a line-based format is longer. A BTOR2 constant, a
/// witness row or the first step of a proof comes nearest.
pub(crate) const WIDEST: usize = 1 << 26;
/// The name, place and magic number of each container that people send formulas in.
const ARCHIVES: [(&str, usize, &[u8]); 7] = [
    ("a zip archive", 0, b"PK\x03\x04"),
    ("a 7z archive", 0, b"7z\xbc\xaf\x27\x1c"),
    ("a RAR archive", 0, b"Rar!\x1a\x07"),
    ("an LZ4 archive", 0, b"\x04\x22\x4d\x18"),
    ("an lzip archive", 0, b"LZIP\x01"),
    ("an archive of `compress`", 0, b"\x1f\x9d"),
    ("a tar archive", 256, b"\0ustar"),
];
pub(crate) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// An input file or stream: plain, or compressed with gzip, xz, LZMA, bzip2 or Zstandard.
pub struct Source<'a> {
    name: String,
    input: Box<dyn Read + 'a>,
    compression: Option<Compression>,
    block: Vec<u8>,
    /// `block[start..end]` is read from `input` but not yet consumed.
    start: usize,
    end: usize,
    exhausted: bool,
    /// A decoder that has failed once must not be taken to have reached its end.
    failure: Option<Error>,
    line: u64,
    is_text: bool,
    /// Lines end in a lone carriage return, which is turned into a line feed on arrival.
    returns_end_lines: bool,
}

impl<'a> Source<'a> {
    /// Reads from `input`. Messages call it `name`.
    pub fn new(name: impl Into<String>, input: impl Read + 'a) -> Result<Self, Error> {
        let name = name.into();
        let (input, compression) = decompress(input).map_err(|cause| {
            let error = Error::new(&name, None, format_args!("cannot read it: {cause}"));
            if cause.kind() == io::ErrorKind::Unsupported { error.unsupported() } else { error }
        })?;
        Ok(Self {
            name,
            input,
            compression,
            block: vec![0; BLOCK],
            start: 0,
            end: 0,
            exhausted: false,
            failure: None,
            line: 1,
            is_text: false,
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

    /// Judges a `sign` that the file was cut short: a warning if `lenient`, and else an error.
    pub(crate) fn maybe_truncated(
        &self,
        line: u64,
        sign: &str,
        lenient: bool,
    ) -> Result<Error, Error> {
        if lenient {
            return Ok(self.error_at(line, sign));
        }
        let cause = format!("{sign}: the file may be truncated (--lenient accepts it)");
        Err(self.error_at(line, cause))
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

    /// Drops the first `bytes` of the window, and counts their lines.
    pub(crate) fn skip(&mut self, bytes: usize) {
        let line_ends = self.window()[..bytes].iter().filter(|&&byte| byte == b'\n').count();
        self.consume(bytes, line_ends as u64);
    }

    /// Makes room in a window that one comment fills, by dropping all but its mark and a space.
    pub(crate) fn shorten_comment(&mut self) {
        self.block[self.start + 1] = b' ';
        self.end = self.start + 2;
    }

    /// Whether the window has no room for more.
    pub(crate) fn is_full(&self) -> bool {
        self.window().len() == self.block.len()
    }

    /// Doubles the room of the window. False if it is at its limit.
    pub(crate) fn widen(&mut self) -> bool {
        let before = self.block.len();
        self.block.resize(WIDEST.min(2 * before), 0);
        self.block.len() > before
    }

    /// Adds to the window what one read gives.
    #[cold]
    fn read_more(&mut self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        self.block.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        let count = loop {
            match self.input.read(&mut self.block[self.end..]) {
                Ok(count) => break count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(self.failure.insert(self.read_error(&error)).clone()),
            }
        };
        self.end += count;
        self.exhausted = count == 0;
        self.translate_returns();
        Ok(())
    }

    fn read_error(&self, error: &io::Error) -> Error {
        let Some(kind) = self.compression.filter(|_| error.raw_os_error().is_none()) else {
            return self.error(format_args!("cannot read it: {error}"));
        };
        // The decoders' own words are of no use to anyone who did not write them.
        match error.kind() {
            io::ErrorKind::FileTooLarge => {
                self.error(format_args!("the {kind} data {error}")).unsupported()
            }
            io::ErrorKind::OutOfMemory => self
                .error(format_args!(
                    "the {kind} data needs too large a dictionary: unpack it first"
                ))
                .unsupported(),
            _ => self.error(format_args!(
                "the {kind} data is cut off or broken, or other bytes follow it"
            )),
        }
    }

    fn translate_returns(&mut self) {
        if self.returns_end_lines {
            let window = &mut self.block[self.start..self.end];
            window.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
    }

    /// Widens the window until `enough` accepts it, it is full, or the input ends.
    pub(crate) fn look_ahead(&mut self, enough: impl Fn(&[u8]) -> bool) -> Result<&[u8], Error> {
        while !self.exhausted && !self.is_full() && !enough(self.window()) {
            self.read_more()?;
        }
        Ok(self.window())
    }

    /// Looks at the first line, and names an archive if it sees one.
    pub(crate) fn refuse_archive(&mut self) -> Result<(), Error> {
        let head = self.look_ahead(|head| head.contains(&b'\n'))?;
        let holds =
            |place, magic| head.get(place..).is_some_and(|rest: &[u8]| rest.starts_with(magic));
        match ARCHIVES.iter().find(|(_, place, magic)| holds(*place, magic)) {
            Some((name, ..)) => {
                Err(self.file_error(format_args!("it is {name}: unpack it first")).unsupported())
            }
            None => Ok(()),
        }
    }

    /// Prepares to read text. Call it before anything is consumed; a second call changes nothing.
    pub(crate) fn begin_text(&mut self) -> Result<(), Error> {
        if self.is_text {
            return Ok(());
        }
        self.refuse_archive()?;
        let head = self.window();
        if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, _, 0, ..] | [0, _, 0, _, ..] = head {
            let cause = "the file is UTF-16 or binary; save it as ASCII or UTF-8";
            return Err(self.error(cause).unsupported());
        }
        let marked = head.starts_with(UTF8_MARK);
        self.returns_end_lines = head.contains(&b'\r') && !head.contains(&b'\n');
        self.is_text = true;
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
        if self.compression.is_some() { self.skip_rest() } else { Ok(()) }
    }

    /// Consumes everything up to the end of the input.
    pub(crate) fn skip_rest(&mut self) -> Result<(), Error> {
        while self.peek()?.is_some() {
            self.start = self.end;
        }
        Ok(())
    }
}
