//! The one error of every reader: which file, which line, and why.

use std::fmt;

/// A fault in a file, shown as `file:line: cause`. Warnings have the same form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error(Box<Details>);

/// Boxed, so that the readers' hot `Result`s stay one word wide.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: String,
    line: Option<u64>,
    cause: String,
}

impl Error {
    #[cold]
    pub(crate) fn new(file: &str, line: Option<u64>, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details { file: file.to_owned(), line, cause: cause.to_string() }))
    }

    /// The line of the fault, from 1. Binary data has no lines.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// What is wrong, without the place.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, cause } = &*self.0;
        match line {
            Some(line) => write!(f, "{file}:{line}: {cause}"),
            None => write!(f, "{file}: {cause}"),
        }
    }
}

/// Quotes text from a file for a message: short, and with nothing that a terminal would obey.
pub(crate) fn quote(text: impl AsRef<[u8]>) -> String {
    const LONGEST: usize = 40;
    let text = text.as_ref();
    let shown = &text[..text.len().min(LONGEST)];
    let rest = if text.len() > LONGEST { "..." } else { "" };
    format!("`{}{rest}`", shown.escape_ascii())
}
