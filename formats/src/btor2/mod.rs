//! BTOR2 models and their witnesses.
//!
//! A file is read as terms, which are then blasted to bits. Only large arrays are not: they become
//! the model's [`Memories`](drupe_mc::Memories).
//!
//! ```
//! use drupe_formats::{Source, btor2};
//!
//! let counter = "1 sort bitvec 4\n2 sort bitvec 1\n3 zero 1\n4 state 1 count\n5 init 1 4 3\n\
//!                6 inc 1 4\n7 next 1 4 6\n8 redand 2 4\n9 bad 8\n";
//! let (model, _) = btor2::read(Source::new("counter", counter.as_bytes())?)?;
//! assert_eq!(model.latches[3].name.as_deref(), Some("count[3]"));
//! # Ok::<(), drupe_formats::Error>(())
//! ```

mod claims;
mod layout;
mod lower;
mod operator;
mod read;
mod replay;
mod write;

use drupe_mc::Model;

use crate::{Error, Source};
pub(crate) use claims::Claims;
pub use claims::read_witness;
pub use layout::Layout;
pub use write::{write_lasso, write_witness};

/// A bit-vector, lowest bit first, or the words of an array, lowest address first.
type Bits = Vec<drupe_aig::Edge>;

/// An array of up to this many bits gets a latch for each.
const SMALL_ARRAY: u64 = 1 << 12;
/// The same in a model with liveness, which can only be checked on latches.
const SMALL_ARRAY_IF_LIVE: u64 = 1 << 18;

/// Reads a model. Outputs and named nodes become the model's outputs, for waveforms.
pub fn read(source: Source) -> Result<(Model, Layout), Error> {
    read_within(source, usize::MAX)
}

/// As [`read()`], for a model that takes at most `memory` bytes as bits.
pub(crate) fn read_within(mut source: Source, memory: usize) -> Result<(Model, Layout), Error> {
    let system = read::system(&mut source, memory)?;
    let small_array = if system.has_justice() { SMALL_ARRAY_IF_LIVE } else { SMALL_ARRAY };
    lower::lower(&source, system, memory, small_array)
}

/// As [`read()`], but every array counts as large. For tests, which compare the two.
#[doc(hidden)]
pub fn read_abstractly(mut source: Source) -> Result<(Model, Layout), Error> {
    let system = read::system(&mut source, usize::MAX)?;
    lower::lower(&source, system, usize::MAX, 0)
}
