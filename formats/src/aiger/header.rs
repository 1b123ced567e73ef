//! The first line of an AIGER file: its encoding and the size of each section.

use crate::error::quote;
use crate::scan::{unsigned, words};
use crate::{Encoding, Error, Kind, Source};

/// A binary file spends no byte on an input, so only a limit keeps a false header from filling
/// the memory. Everything else is allocated as it is read.
const MOST_INPUTS: u32 = 1 << 22;
/// Literals must fit in 32 bits.
const HIGHEST_VARIABLE: u32 = (1 << 31) - 3;

const NO_COMPACT_FORM: &str =
    "ABC's compact AIGER (`aig2`) is not supported: write it with `write_aiger`, without `-c`";

/// Why a line of a model is not taken.
pub(crate) enum Refusal {
    Fault(String),
    /// The file may be sound, but is beyond drupe.
    Unsupported(String),
}

impl From<String> for Refusal {
    fn from(cause: String) -> Self {
        Refusal::Fault(cause)
    }
}

impl Refusal {
    pub fn at(self, source: &Source, line: u64) -> Error {
        match self {
            Refusal::Fault(cause) => source.error_at(line, cause),
            Refusal::Unsupported(cause) => source.error_at(line, cause).unsupported(),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub encoding: Encoding,
    pub variables: u32,
    pub inputs: u32,
    pub latches: u32,
    pub outputs: u32,
    pub gates: u32,
    pub bad: u32,
    pub constraints: u32,
    pub justice: u32,
    pub fairness: u32,
}

impl Header {
    pub fn read(source: &mut Source) -> Result<Self, Error> {
        Kind::Aiger.expect(source)?;
        let mut text = Vec::new();
        let line = source.filled_line(&mut text)?.unwrap_or(1);
        Self::parse(&text).map_err(|refusal| refusal.at(source, line))
    }

    fn parse(text: &[u8]) -> Result<Self, Refusal> {
        let malformed = || {
            format!("expected the header `aag M I L O A` or `aig M I L O A`, found {}", quote(text))
        };
        let mut words = words(text);
        let encoding = match &words.next().unwrap_or_default().to_ascii_lowercase()[..] {
            b"aag" => Encoding::Text,
            b"aig" => Encoding::Binary,
            b"aig2" => return Err(Refusal::Unsupported(NO_COMPACT_FORM.into())),
            _ => return Err(malformed().into()),
        };
        let counts: Option<Vec<u32>> = words.map(unsigned).collect();
        let counts =
            counts.filter(|counts| (5..=9).contains(&counts.len())).ok_or_else(malformed)?;
        let [variables, inputs, latches, outputs, gates, bad, constraints, justice, fairness] =
            std::array::from_fn(|place| counts.get(place).copied().unwrap_or(0));
        let defined = u64::from(inputs) + u64::from(latches) + u64::from(gates);
        if variables > HIGHEST_VARIABLE {
            Err(Refusal::Unsupported(format!(
                "the header declares {variables} variables, and the limit is {HIGHEST_VARIABLE}"
            )))
        } else if inputs > MOST_INPUTS {
            Err(Refusal::Unsupported(format!(
                "the header declares {inputs} inputs, and the limit is {MOST_INPUTS}"
            )))
        } else if defined > variables.into() {
            Err(format!("the header's I + L + A is {defined}, which exceeds its M of {variables}")
                .into())
        } else {
            Ok(Self {
                encoding,
                variables,
                inputs,
                latches,
                outputs,
                gates,
                bad,
                constraints,
                justice,
                fairness,
            })
        }
    }
}
