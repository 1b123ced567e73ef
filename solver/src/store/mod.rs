//! The engine's containers. All of the crate's `unsafe` code is in [`unchecked`].

mod arena;
mod lists;
mod table;
mod unchecked;

pub(crate) use arena::{Arena, ClauseRef, Kind, MAX_USED};
pub(crate) use lists::Lists;
pub(crate) use table::{ByLit, ByVar, Renumbering};
