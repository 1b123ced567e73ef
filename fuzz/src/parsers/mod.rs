//! Feeds the readers damaged files. None may panic, hang, or take memory out of all proportion,
//! and none may care in what pieces its bytes arrive.
//!
//! A file that ends in a way not seen before joins the seeds, so damage builds on damage.

mod mutate;
mod readers;

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use fastrand::Rng;
use peak_alloc::PeakAlloc;

use crate::campaign::{Fuzzer, Report, without_panic};
use crate::pieces::Pieces;
use crate::shrink::without_needless;
use readers::Readers;

/// Some formats declare much in few bytes, up to the limits that the manual states.
const MOST_BYTES: usize = 1 << 30;
const MOST_SEEDS: usize = 5000;
/// An input that is longer, or takes more memory, is slow and would crowd out all other seeds.
const MOST_SEED_BYTES: usize = 1 << 12;
const MOST_SEED_MEMORY: usize = 1 << 20;
/// Shrinking a file that must stay long to fail would try every byte of it.
const MOST_TRIES: u32 = 5000;

/// A family of readers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS clauses, plain and compressed
    Cnf,
    /// Clauses in groups
    Gcnf,
    /// Clauses mixed with queries
    Inccnf,
    /// DRAT proofs, text and binary
    Drat,
    /// LRAT proofs, text and binary
    Lrat,
    /// AIGER models, certificates and interpolants
    Aiger,
    /// BTOR2 models
    Btor2,
    /// AIGER and BTOR2 witnesses
    Witness,
    /// Satisfying assignments
    Solution,
    /// Clauses with names, and proofs over them
    Named,
    /// Interpolants as formulas
    Formula,
    /// Trees of groups
    Tree,
    /// SMT-LIB scripts, which are run too
    Smtlib,
}

impl Format {
    /// Every format.
    pub fn all() -> &'static [Format] {
        Format::value_variants()
    }

    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The format of a file that [`Fuzzer::reader`] has saved.
    pub fn of_saved(path: &Path) -> Option<Format> {
        let name = path.file_name()?.to_str()?.strip_suffix(".damaged")?;
        Format::from_str(name.split('-').next()?, true).ok()
    }
}

impl Fuzzer {
    /// Gives drupe's readers damaged files, whole and in pieces, and uses what they accept.
    ///
    /// Memory is watched only if the program's global allocator is `peak_alloc`'s.
    pub fn reader(&self, format: Format) -> Result<Report> {
        let readers = Readers::new()?;
        if let Some(path) = self.replayed() {
            return self.run(&format.name(), |_, _| {
                without_panic(|| read(&readers, format, &std::fs::read(path)?).map(drop))
            });
        }
        let (mut seeds, mut endings) = (readers.seeds(format)?, HashSet::new());
        let clean = seeds.len();
        self.run(&format.name(), |seed, counts| {
            let mut random = Rng::with_seed(seed);
            let among = if random.bool() { clean } else { seeds.len() };
            let bytes = mutate::damaged(&seeds[..among], &mut random);
            counts.add("long_files", (bytes.len() > MOST_SEED_BYTES).into());
            let (ending, peak) = match without_panic(|| read(&readers, format, &bytes)) {
                Ok(outcome) => outcome,
                Err(fault) => {
                    let fault_of =
                        |bytes: &[u8]| self.retry(seed, |_| read(&readers, format, bytes));
                    let mut tries = 0..MOST_TRIES;
                    let small = without_needless(&bytes, |bytes| {
                        tries.next().is_some() && fault_of(bytes).is_some()
                    });
                    let kept = self.keep(&format!("{}-{seed}.damaged", format.name()), &small)?;
                    bail!("{:#}\n{kept}", fault_of(&small).unwrap_or(fault))
                }
            };
            counts.note(if ending.contains(readers::ACCEPTED) { "accepted" } else { "refused" });
            if endings.insert(gist(&ending)) {
                counts.note("different_endings");
                let is_small = bytes.len() <= MOST_SEED_BYTES && peak < MOST_SEED_MEMORY;
                seeds.extend((is_small && seeds.len() < MOST_SEEDS).then_some(bytes));
            }
            Ok(())
        })
    }
}

/// Returns how the readers ended, and the most bytes that they held.
fn read(readers: &Readers, format: Format, bytes: &[u8]) -> Result<(String, usize)> {
    PeakAlloc.reset_peak_usage();
    let before = PeakAlloc.current_usage();
    let ending = readers.read(format, Pieces::whole(bytes));
    let peak = PeakAlloc.peak_usage().saturating_sub(before);
    ensure!(peak <= MOST_BYTES, "{} bytes of input took {} MB", bytes.len(), peak >> 20);
    ensure!(!ending.contains(char::is_control), "a message holds a control character: {ending:?}");

    // A message may quote less of a line that has not all arrived, but the verdict must stand.
    let in_pieces = readers.read(format, Pieces::small(bytes));
    let accepted = |ending: &str| ending.matches(readers::ACCEPTED).count();
    ensure!(
        accepted(&ending) == accepted(&in_pieces),
        "read whole, the file ends in \"{ending}\", but in pieces in \"{in_pieces}\""
    );
    Ok((ending, peak))
}

/// A message without its numbers and quotations.
fn gist(ending: &str) -> String {
    let (before, after) = (ending.split('`').next(), ending.rsplit('`').next());
    before.into_iter().chain(after).flat_map(str::chars).filter(|c| !c.is_ascii_digit()).collect()
}
