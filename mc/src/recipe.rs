//! How a plain safety model is derived from one with liveness or large memories.
//!
//! A certificate is for such a derived model, and carries its recipe, so that a checker can derive
//! the same model again. Every recipe is sound: the checker need not trust the choice.

use std::fmt;

/// One step of a recipe. It is displayed as a keyword and its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Addition {
    /// A bad signal for a loop on which a justice property fails.
    Loop {
        /// The index of the justice property.
        justice: usize,
    },
    /// A bad signal for more than `bound` rounds, in each of which all signals of a justice
    /// property and of fairness hold.
    Rounds {
        /// The index of the justice property.
        justice: usize,
        /// The rounds that are allowed.
        bound: usize,
    },
    /// As [`Addition::Rounds`], in a copy of the model that takes many steps at a time. The latches
    /// that no input affects must be the same after the stem as one lap later.
    Laps {
        /// The index of the justice property.
        justice: usize,
        /// The rounds that are allowed. A lap has one at most.
        bound: usize,
        /// The steps that the copy takes at first.
        stem: usize,
        /// The steps that it takes each time after that.
        lap: usize,
    },
    /// Latches for the cell that a port reads, `delay` steps before a bad one.
    Slot {
        /// The index of the port.
        port: usize,
        /// The steps from the read to the bad step.
        delay: usize,
    },
    /// Latches for all cells of the memory that a port reads.
    Whole {
        /// The index of the port.
        port: usize,
    },
}

impl Addition {
    /// The step that is displayed as these words.
    pub fn from_words(keyword: &str, numbers: &[usize]) -> Option<Addition> {
        Some(match (keyword, numbers) {
            ("loop", &[justice]) => Addition::Loop { justice },
            ("rounds", &[justice, bound]) => Addition::Rounds { justice, bound },
            ("laps", &[justice, bound, stem, lap]) => Addition::Laps { justice, bound, stem, lap },
            ("slot", &[port, delay]) => Addition::Slot { port, delay },
            ("whole", &[port]) => Addition::Whole { port },
            _ => return None,
        })
    }

    /// The justice property that holds if the derived model is safe.
    pub fn justice(self) -> Option<usize> {
        match self {
            Addition::Loop { justice }
            | Addition::Rounds { justice, .. }
            | Addition::Laps { justice, .. } => Some(justice),
            Addition::Slot { .. } | Addition::Whole { .. } => None,
        }
    }
}

impl fmt::Display for Addition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Addition::Loop { justice } => write!(f, "loop {justice}"),
            Addition::Rounds { justice, bound } => write!(f, "rounds {justice} {bound}"),
            Addition::Laps { justice, bound, stem, lap } => {
                write!(f, "laps {justice} {bound} {stem} {lap}")
            }
            Addition::Slot { port, delay } => write!(f, "slot {port} {delay}"),
            Addition::Whole { port } => write!(f, "whole {port}"),
        }
    }
}
