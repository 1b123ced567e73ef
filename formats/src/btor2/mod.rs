//! Bit-vector BTOR2 models, bit-blasted as they are read, and their witnesses.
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

mod arithmetic;
mod constant;
mod layout;
mod operator;
mod read;
mod replay;
mod witness;

pub use layout::Layout;
pub use read::read;
pub(crate) use read::read_within;
pub(crate) use witness::Claims;
pub use witness::{read_witness, write_witness};

/// A bit-vector, lowest bit first. It is never empty.
type Bits = Vec<drupe_aig::Edge>;
