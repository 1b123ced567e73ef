//! A model file of either format, and the AIGER model that is derived from it to be checked.

use std::io::{self, Write};

use drupe::formats::aiger::{self, Numbering};
use drupe::formats::{Kind, Source, btor2};
use drupe::mc::{Model, Witness};

use super::Failure;

pub struct Design {
    /// All that the file holds.
    pub model: Model,
    notation: Notation,
}

enum Notation {
    Aiger(Numbering),
    Btor2(btor2::Layout),
}

/// The model that a certificate is for.
pub struct Subject {
    pub model: Model,
    pub numbering: Numbering,
    /// Whether it differs from the file's model.
    pub is_derived: bool,
}

impl Design {
    pub fn read(mut source: Source) -> Result<Self, Failure> {
        Ok(match Kind::of(&mut source)? {
            Some(Kind::Btor2) | None => {
                let (model, layout) = btor2::read(source)?;
                Self { model, notation: Notation::Btor2(layout) }
            }
            Some(_) => {
                let (model, numbering) = aiger::read(source)?;
                Self { model, notation: Notation::Aiger(numbering) }
            }
        })
    }

    /// The model with only this property, or with all.
    pub fn subject(&self, property: Option<usize>) -> Result<Subject, Failure> {
        let mut model = match property {
            Some(index) => self.model.with_property(index)?,
            None => self.model.clone(),
        };
        model.outputs = Vec::new();
        Ok(match (&self.notation, property) {
            (Notation::Aiger(numbering), None) => {
                Subject { model, numbering: numbering.clone(), is_derived: false }
            }
            _ => Subject { numbering: Numbering::of(&model), model, is_derived: true },
        })
    }

    /// Reads a counterexample in AIGER's form or, for a BTOR2 model, in its own.
    pub fn read_witness(&self, mut source: Source) -> Result<Witness, Failure> {
        Ok(match (&self.notation, Kind::of(&mut source)?) {
            (Notation::Btor2(layout), Some(_)) => btor2::read_witness(source, &self.model, layout)?,
            _ => aiger::read_witness(source, &self.model)?,
        })
    }

    /// Writes a counterexample in the form that goes with the file.
    pub fn write_witness(&self, out: &mut dyn Write, witness: &Witness) -> io::Result<()> {
        match &self.notation {
            Notation::Aiger(_) => aiger::write_witness(out, witness),
            Notation::Btor2(layout) => btor2::write_witness(out, witness, (&self.model, layout)),
        }
    }
}
