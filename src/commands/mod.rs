//! One module for each command: its flags, and the steps from input to answer.

pub mod cadical;
pub mod check;
pub mod core;
pub mod cube;
pub mod define;
pub mod explain;
pub mod itp;
pub mod manual;
pub mod mc;
pub mod options;
pub mod smt;
pub mod solve;
pub mod stand_in;
