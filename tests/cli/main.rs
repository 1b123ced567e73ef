//! Tests of the command line. Each runs the real binary in a folder of its own.

mod cadical;
mod check;
mod circuits;
mod define;
mod errors;
mod explain;
mod itp;
mod limits;
mod liveness;
mod manual;
mod mc;
mod memories;
mod other_tools;
mod outputs;
mod parallel;
mod properties;
mod smt;
mod solve;
#[cfg(unix)]
mod stand_ins;
mod support;
