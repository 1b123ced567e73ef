//! Tests of terms, from outside the crate.

mod arrays;
mod integers;
mod operators;
mod random;
mod solving;
