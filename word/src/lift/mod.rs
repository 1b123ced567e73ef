//! Lifting: from circuits over bits back to terms over words.

mod gates;
mod guess;
mod slices;

pub(crate) use gates::lift;
pub(crate) use guess::{condense, equations};
pub(crate) use slices::conjoin;
