//! The lemmas of a proof, over the design's own names: for a person, a simulator or an SMT solver.

mod infix;
mod smtlib;
mod terms;

use std::io::{self, Write};

use drupe_mc::{Model, Strengthening};

use crate::sink::{Sink, invalid};
use terms::Terms;

/// How an invariant is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// A lemma a line, with Verilog's operators.
    Text,
    /// Assertions, to include in the design's top module.
    SystemVerilog,
    /// A constant for each wire, and the definitions `lemmas`, `properties` and `invariant`.
    SmtLib,
}

impl Language {
    /// The language that a file's extension, in lower case, asks for.
    pub fn of_extension(extension: &str) -> Language {
        match extension {
            "sv" | "svh" | "v" | "vh" => Language::SystemVerilog,
            "smt2" => Language::SmtLib,
            _ => Language::Text,
        }
    }
}

/// Writes the lemmas that make the properties of `model` inductive.
///
/// The names are those of its inputs, latches and outputs. `$initstate` is true in the first step.
///
/// # Errors
/// The lemmas are not for this model, or writing failed.
pub fn write(
    output: impl Write,
    model: &Model,
    strengthening: &Strengthening,
    language: Language,
) -> io::Result<()> {
    model.validate().map_err(invalid)?;
    let Strengthening { aig, lemmas, depth, .. } = strengthening;
    if aig.input_count() != model.aig.input_count() || !lemmas.iter().all(|&it| aig.contains(it)) {
        return Err(invalid("the lemmas are not for this model"));
    }
    let terms = Terms::new(model, strengthening, language == Language::SmtLib);
    let mut sink = Sink::new(output);
    let mark = if language == Language::SmtLib { ";" } else { "//" };
    let steps = if *depth == 1 { "one step".to_owned() } else { format!("{depth} steps") };
    let heading = match lemmas.len() {
        0 => format!("{mark} The properties are inductive in {steps}, and need no lemma.\n"),
        _ => format!(
            "{mark} Each lemma holds at every step, under the design's assumptions.\n\
             {mark} Together with the proved properties, they are inductive in {steps}.\n"
        ),
    };
    sink.bytes(heading.as_bytes());
    match language {
        Language::Text => infix::write_text(&mut sink, &terms)?,
        Language::SystemVerilog => infix::write_assertions(&mut sink, &terms)?,
        Language::SmtLib => smtlib::write(&mut sink, &terms)?,
    }
    sink.finish().map(drop)
}
