//! A counterexample of any kind, and the forms in which it is written.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::formats::aiger;
use crate::formats::design::{Design, PropertyId};
use crate::mc::{Lasso, Model, Witness};

/// A run of a design that breaks some of its properties.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Trace {
    /// A run of the design's bits that reaches a bad state.
    Bits(Witness),
    /// An endless run that breaks a justice property.
    Lasso(Lasso),
}

impl Trace {
    /// The part that breaks one property at this step. It names no other.
    pub fn only(&self, id: PropertyId, step: usize) -> Trace {
        match self {
            Trace::Bits(Witness { initial, inputs, .. }) => Trace::Bits(Witness {
                properties: id.bad().into_iter().collect(),
                initial: initial.clone(),
                inputs: inputs.iter().take(step.saturating_add(1)).cloned().collect(),
            }),
            Trace::Lasso(_) => self.clone(),
        }
    }

    /// Writes it in the form that goes with the design's file.
    ///
    /// # Errors
    /// It is not a trace of this design, or writing failed.
    pub fn write_witness(&self, out: impl Write, design: &Design) -> io::Result<()> {
        match self {
            Trace::Bits(witness) => design.write_witness(out, witness),
            Trace::Lasso(lasso) => design.write_lasso(out, lasso),
        }
    }

    /// Writes it as AIGER does, whatever the design's format.
    ///
    /// # Errors
    /// Writing failed.
    pub fn write_rows(&self, out: impl Write) -> io::Result<()> {
        match self {
            Trace::Bits(witness) => aiger::write_witness(out, witness),
            Trace::Lasso(lasso) => aiger::write_lasso(out, lasso),
        }
    }

    /// A model and its run that show the design's signals, as a waveform needs them.
    pub fn bits<'a>(&'a self, design: &'a Design) -> (&'a Model, Cow<'a, Witness>) {
        match self {
            Trace::Bits(witness) => (&design.model, Cow::Borrowed(witness)),
            Trace::Lasso(lasso) => (&design.model, Cow::Borrowed(lasso.trace())),
        }
    }

    /// The step that comes again after the last one, if the run is endless.
    pub fn loop_start(&self) -> Option<usize> {
        if let Trace::Lasso(lasso) = self { Some(lasso.loop_start()) } else { None }
    }
}
