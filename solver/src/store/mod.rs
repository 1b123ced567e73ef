//! The engine's containers. Their safe functions check every index; see [`unchecked`] for the rest.

mod arena;
mod lists;
mod table;
mod unchecked;

pub(crate) use arena::{Arena, ClauseRef, Kind, MAX_USED, Slot, Visited};
pub(crate) use lists::Lists;
pub(crate) use table::{ByLit, ByVar, Renumbering};
