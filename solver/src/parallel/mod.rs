//! What threads need to search as a team, with one proof and the same result on every run.
//!
//! Each thread has a solver of its own, and cuts its work into *rounds* of equally many ticks. After
//! each round it posts a [`parcel`] on the [`board`], with its good clauses and its proof steps. Then
//! it reads what all threads posted a few rounds before. So what a thread knows depends on its own
//! ticks alone, and it waits only if it is that far ahead (Nabeshima and Inoue, "Reproducible
//! Efficient Parallel SAT Solving").
//!
//! [`member`] is one thread's side of this. The first thread also runs the [`merger`], which makes one
//! proof of all parcels. [`guide`] and [`variety`] send the threads different ways.

mod board;
mod guide;
mod member;
mod merger;
mod parcel;
mod variety;

pub(crate) use board::Board;
pub(crate) use member::{Member, Rules};
pub(crate) use merger::Merger;
pub(crate) use variety::diversify;
