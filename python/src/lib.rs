//! The module `drupe._native`: it converts between Python's values and [`drupe::job`].
//!
//! Users call the package around it, in `../drupe`, where `_native.pyi` has this module's types.

mod circuit;
mod clauses;
mod design;
mod failure;
mod files;
mod jobs;
mod propagator;
mod session;
mod words;
mod work;

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: drupe::cli::Watched = drupe::cli::Watched;

/// Runs the command line, which ends the process.
#[pyfunction]
fn main(words: Vec<OsString>, script: Option<PathBuf>) {
    drupe::cli::main(words, || {
        script.ok_or_else(|| io::Error::other("its script is not installed"))
    })
}

#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::{
        circuit::Circuit,
        clauses::dimacs,
        design::{Findings, check_model},
        files::{compress, extension},
        jobs::{Judgement, check, core, define, explain, interpolate, solve},
        main,
        session::Session,
        words::{Node, Script, Words},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
