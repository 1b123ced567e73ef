//! What a command prints.

use std::fmt;

use crate::Status;
use crate::formats::{self, smtlib};

/// The answer to one command. It prints as SMT-LIB has it, with the end of the line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// `success`, which is only given under `:print-success`.
    Success,
    /// The answer to a `check-sat`.
    Status(Status),
    /// An S-expression, such as a model or an interpolant.
    Text(String),
    /// `unsupported`.
    Unsupported,
    /// `(error "...")`, with the line.
    Error(formats::Error),
}

impl Response {
    /// The items in parentheses, on one line.
    pub(super) fn list(items: impl IntoIterator<Item = String>) -> Response {
        Response::Text(format!("({})", Vec::from_iter(items).join(" ")))
    }

    /// The items in parentheses, each on a line of its own unless there is only one.
    pub(super) fn column(items: Vec<String>) -> Response {
        if items.len() < 2 {
            return Response::list(items);
        }
        Response::Text(format!("(\n  {}\n)", items.join("\n  ")))
    }
}

impl fmt::Display for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Response::Success => writeln!(f, "success"),
            Response::Status(Status::Sat) => writeln!(f, "sat"),
            Response::Status(Status::Unsat) => writeln!(f, "unsat"),
            Response::Status(Status::Unknown) => writeln!(f, "unknown"),
            Response::Text(text) => writeln!(f, "{text}"),
            Response::Unsupported => writeln!(f, "unsupported"),
            Response::Error(error) => {
                let place = error.line().map(|line| format!("line {line}: ")).unwrap_or_default();
                writeln!(f, "(error {})", smtlib::string(&(place + error.cause())))
            }
        }
    }
}
