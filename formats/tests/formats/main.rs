//! Tests of every reader and writer, through the crate's public interface.

mod aiger;
mod btor2;
mod damage;
mod design;
mod dimacs;
mod invariant;
mod kind;
#[cfg(feature = "yosys")]
mod maps;
mod memories;
mod named;
mod operators;
mod proof;
mod solution;
mod source;
mod tree;
mod vcd;

use std::io::{self, Read};

use drupe_formats::{Error, Source};
use drupe_solver::Lit;
use quickcheck::{Gen, QuickCheck, Testable};

/// The bytes as a file called `f`.
fn file(bytes: &(impl AsRef<[u8]> + ?Sized)) -> Source<'_> {
    Source::new("f", bytes.as_ref()).unwrap()
}

/// The same file, arriving one byte at a time, so that every token crosses the end of a read.
fn trickle(bytes: &[u8]) -> Source<'_> {
    struct Trickle<'a>(&'a [u8]);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            (&mut self.0).take(1).read(buffer)
        }
    }
    Source::new("f", Trickle(bytes)).unwrap()
}

fn lits(numbers: &[i32]) -> Vec<Lit> {
    numbers.iter().filter_map(|&number| Lit::from_dimacs(number).ok()).collect()
}

fn holds(property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(30, 1)).tests(300).quickcheck(property);
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Error>, place: &str, cause: &str) {
    let Err(error) = result else { panic!("accepted, though `{cause}` was expected") };
    let message = error.to_string();
    assert!(message.starts_with(&format!("{place}: ")) && message.contains(cause), "{message}");
}

/// A text as other editors and systems would save it.
fn resaved(text: &str) -> [String; 7] {
    [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        format!("\u{feff}{text}"),
        text.replace(' ', " \t"),
        text.replace('\n', " \n\n"),
        text.to_uppercase(),
        text.trim_end().to_owned(),
    ]
}
