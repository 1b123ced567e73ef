//! A model file of either format, with the evidence that goes with it.
//!
//! ```
//! use drupe_formats::design::{Design, Scrutiny};
//! use drupe_formats::Source;
//! use drupe_solver::Budget;
//!
//! let toggle = Design::read(Source::new("toggle", &b"aag 1 0 1 0 0 1\n2 3\n2\n"[..])?)?;
//! let trace = Source::new("trace", &b"1\nb0\n0\n\n\n.\n"[..])?;
//! let finding = toggle.judge(trace, &Scrutiny::default(), &mut Budget::unlimited())?;
//! assert_eq!(finding.to_string(), "the counterexample reaches a bad state at step 1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod judge;
mod map;
mod property;
#[cfg(feature = "yosys")]
mod witness_map;

use std::io::{self, Write};

use drupe_mc::{Certificate, Lasso, Model, Witness};

use crate::aiger::{self, Numbering};
use crate::sink::invalid;
use crate::{Encoding, Error, Kind, Source, btor2};
pub use judge::{Finding, Rejection, Scrutiny};
pub use property::{Property, PropertyId};

/// An AIGER or BTOR2 model, and how its file names things.
#[derive(Clone, Debug)]
pub struct Design {
    /// All that the file holds.
    pub model: Model,
    notation: Notation,
    #[cfg(feature = "yosys")]
    witness_map: Option<witness_map::WitnessMap>,
}

#[derive(Clone, Debug)]
enum Notation {
    Aiger(Numbering),
    Btor2(btor2::Layout),
}

/// The model that a certificate is for. [`aiger::write`] writes it for other checkers, who need
/// [`Certificate::subject`] of it if it has liveness or large memories.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subject {
    /// The model, without the outputs that are no properties.
    pub model: Model,
    /// Whether other checkers need it in place of the design's file.
    pub is_derived: bool,
    numbering: Numbering,
}

impl Design {
    fn new(model: Model, notation: Notation) -> Self {
        Self {
            model,
            notation,
            #[cfg(feature = "yosys")]
            witness_map: None,
        }
    }

    /// Reads a model, in the format that its first words show.
    pub fn read(source: Source) -> Result<Self, Error> {
        Self::read_within(source, usize::MAX)
    }

    /// As [`Design::read`], and refuses a BTOR2 model that would take more than `memory` bytes as
    /// bits.
    pub fn read_within(mut source: Source, memory: usize) -> Result<Self, Error> {
        if !Self::holds_btor2(&mut source)? {
            return Self::read_aiger(source);
        }
        let (model, layout) = btor2::read_within(source, memory)?;
        Ok(Self::new(model, Notation::Btor2(layout)))
    }

    /// Whether a file is for the BTOR2 reader. With [`Design::read_aiger`], this lets WebAssembly
    /// load that reader only when it is needed.
    #[doc(hidden)]
    pub fn holds_btor2(source: &mut Source) -> Result<bool, Error> {
        source.begin_text()?;
        Ok(match Kind::of(source)? {
            Some(kind) => kind == Kind::Btor2,
            // Each reader names the dialects of its format that it cannot read.
            None => !starts_with(source, "aig")?,
        })
    }

    #[doc(hidden)]
    pub fn read_aiger(source: Source) -> Result<Self, Error> {
        let (model, numbering) = aiger::read(source)?;
        Ok(Self::new(model, Notation::Aiger(numbering)))
    }

    /// Whether the file is BTOR2, and not AIGER.
    pub fn is_btor2(&self) -> bool {
        !matches!(self.notation, Notation::Aiger(_))
    }

    /// The model with only this property, or with all.
    pub fn subject(&self, property: Option<usize>) -> Result<Subject, drupe_mc::Error> {
        let all: Vec<usize> = (0..self.model.bad.len()).collect();
        let mut subject = self.subject_of(property.as_ref().map_or(&all, std::slice::from_ref))?;
        if let (Notation::Aiger(numbering), None) = (&self.notation, property) {
            (subject.numbering, subject.is_derived) = (numbering.clone(), false);
        }
        Ok(subject)
    }

    /// The model with only these safety properties. It counts as derived, even if they are all.
    pub fn subject_of(&self, properties: &[usize]) -> Result<Subject, drupe_mc::Error> {
        let (mut model, count) = (self.model.clone(), self.model.bad.len());
        let pick = |&index: &usize| {
            self.model
                .bad
                .get(index)
                .cloned()
                .ok_or(drupe_mc::Error::NoSuchProperty { index, count })
        };
        model.bad = properties.iter().map(pick).collect::<Result<_, _>>()?;
        model.outputs = Vec::new();
        Ok(Subject { numbering: Numbering::of(&model), model, is_derived: true })
    }

    /// Writes a counterexample in the form that goes with the file.
    pub fn write_witness(&self, output: impl Write, witness: &Witness) -> io::Result<()> {
        match &self.notation {
            Notation::Aiger(_) => aiger::write_witness(output, witness),
            Notation::Btor2(layout) => btor2::write_witness(output, witness, (&self.model, layout)),
        }
    }

    /// Writes a counterexample to a justice property, likewise.
    pub fn write_lasso(&self, output: impl Write, lasso: &Lasso) -> io::Result<()> {
        match &self.notation {
            Notation::Aiger(_) => aiger::write_lasso(output, lasso),
            Notation::Btor2(layout) => btor2::write_lasso(output, lasso, (&self.model, layout)),
        }
    }
}

impl Subject {
    /// Writes a certificate for this model. Unless the model is derived, it fits both the design's
    /// file and the one that [`aiger::write`] makes.
    pub fn write_certificate(
        &self,
        output: impl Write,
        certificate: &Certificate,
        encoding: Encoding,
    ) -> io::Result<()> {
        if !certificate.circuit.recipe.is_empty() || self.numbering.is_in_order(&self.model) {
            let model = (&self.model, &self.numbering);
            return aiger::write_certificate(output, certificate, model, encoding);
        }
        // The two files have other literals, but the same order of inputs and latches.
        let certificate = certificate.around(&self.model).map_err(invalid)?;
        aiger::write_by_position(output, &certificate.circuit, encoding)
    }
}

/// Whether the first word starts with these letters, in either case. Nothing is consumed.
fn starts_with(source: &mut Source, letters: &str) -> Result<bool, Error> {
    let head = source.look_ahead(|head| head.trim_ascii_start().len() >= letters.len())?;
    let start = head.trim_ascii_start().get(..letters.len());
    Ok(start.is_some_and(|start| start.eq_ignore_ascii_case(letters.as_bytes())))
}
