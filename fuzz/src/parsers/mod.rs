//! Feeds the readers damaged files. None may panic, hang, or take memory out of all proportion.
//!
//! A file that ends in a way not seen before joins the seeds, so damage builds on damage.

mod mutate;
mod readers;

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use fastrand::Rng;
use peak_alloc::PeakAlloc;

use crate::campaign::{Campaign, without_needless, without_panic};
use readers::Readers;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// Some formats declare much in few bytes, up to the limits that the manual states.
const MOST_BYTES: usize = 1 << 30;
const MOST_SEEDS: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Cnf,
    Gcnf,
    Inccnf,
    Drat,
    Lrat,
    Aiger,
    Btor2,
    Witness,
}

impl Format {
    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The format of a file that [`fuzz`] has saved.
    pub fn of_saved(path: &Path) -> Option<Format> {
        let name = path.file_name()?.to_str()?.strip_suffix(".damaged")?;
        Format::from_str(name.split('-').next()?, true).ok()
    }
}

/// Returns how the readers ended, and the most bytes that they held.
fn read(readers: &Readers, format: Format, bytes: &[u8]) -> Result<(String, usize)> {
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    let ending = without_panic(|| readers.read(format, bytes))?;
    let peak = ALLOCATOR.peak_usage().saturating_sub(before);
    ensure!(peak <= MOST_BYTES, "{} bytes of input took {} MB", bytes.len(), peak >> 20);
    ensure!(!ending.contains(char::is_control), "a message holds a control character: {ending:?}");
    Ok((ending, peak))
}

pub fn replay(format: Format, path: &Path) -> Result<()> {
    let bytes = std::fs::read(path).with_context(|| path.display().to_string())?;
    println!("{}", read(&Readers::new()?, format, &bytes)?.0);
    Ok(())
}

pub fn fuzz(format: Format, campaign: &Campaign) -> Result<()> {
    let readers = Readers::new()?;
    let (mut seeds, mut endings, mut highest) = (readers.seeds(format)?, HashSet::new(), 0);
    let clean = seeds.len();
    campaign.run(&format.name(), |seed| {
        let mut random = Rng::with_seed(seed);
        let among = if random.bool() { clean } else { seeds.len() };
        let bytes = mutate::damaged(&seeds[..among], &mut random);
        match read(&readers, format, &bytes) {
            Ok((ending, peak)) => {
                highest = highest.max(peak);
                // Large inputs are slow, and would crowd out all others.
                if endings.insert(gist(&ending)) && seeds.len() < MOST_SEEDS && peak < 1 << 20 {
                    seeds.push(bytes);
                }
                Ok(())
            }
            Err(fault) => {
                let small = without_needless(&bytes, |bytes| {
                    campaign.announce(seed);
                    read(&readers, format, bytes).is_err()
                });
                let path = campaign.save(&format!("{}-{seed}.damaged", format.name()), &small)?;
                bail!("{fault:#}\nsaved {} bytes; read them with --replay {path}", small.len())
            }
        }
    })?;
    println!("  {} different endings, and at most {} MB", endings.len(), highest.div_ceil(1 << 20));
    Ok(())
}

/// A message without its numbers and quotations.
fn gist(ending: &str) -> String {
    let (before, after) = (ending.split('`').next(), ending.rsplit('`').next());
    before.into_iter().chain(after).flat_map(str::chars).filter(|c| !c.is_ascii_digit()).collect()
}
