//! The one error of every reader: which file, which line, and why.

use std::fmt;
use std::ops::Range;

/// A fault in a file, shown as `file:line: cause`. Warnings have the same form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error(Box<Details>);

/// Boxed, so that the readers' hot `Result`s stay one word wide.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: String,
    line: Option<u64>,
    columns: Option<Range<u32>>,
    cause: String,
    is_unsupported: bool,
}

impl Error {
    #[cold]
    pub(crate) fn new(file: &str, line: Option<u64>, cause: impl fmt::Display) -> Self {
        let (file, cause) = (file.to_owned(), cause.to_string());
        Self(Box::new(Details { file, line, columns: None, cause, is_unsupported: false }))
    }

    /// Marks this as the refusal of a file that may well be sound.
    pub(crate) fn unsupported(mut self) -> Self {
        self.0.is_unsupported = true;
        self
    }

    /// Whether the file is sound, as far as can be told, but of a dialect or a size that drupe does
    /// not handle.
    pub fn is_unsupported(&self) -> bool {
        self.0.is_unsupported
    }

    /// The line of the fault, from 1. Binary data has no lines.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The characters of the line that are at fault, from 0, where the reader knows them.
    pub fn columns(&self) -> Option<Range<u32>> {
        self.0.columns.clone()
    }

    /// The same error, for these characters of its line.
    #[must_use]
    pub fn with_columns(mut self, columns: Range<u32>) -> Self {
        self.0.columns = Some(columns);
        self
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, cause, .. } = &*self.0;
        match line {
            Some(line) => write!(f, "{file}:{line}: {cause}"),
            None => write!(f, "{file}: {cause}"),
        }
    }
}

/// Quotes text from a file for a message: short, and with nothing that a terminal would obey.
pub(crate) fn quote(text: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 40;
    let mut pieces = text.as_ref().utf8_chunks().flat_map(|chunk| {
        let characters = chunk.valid().chars().map(|character| match character {
            ' '..='~' => character.to_string(),
            '\0'..='\x7f' => (character as u8).escape_ascii().to_string(),
            _ => character.escape_debug().to_string(),
        });
        characters.chain(chunk.invalid().iter().map(|byte| byte.escape_ascii().to_string()))
    });
    let shown: String = pieces.by_ref().take(LONGEST).collect();
    let rest = if pieces.next().is_some() { "..." } else { "" };
    format!("`{shown}{rest}`")
}
