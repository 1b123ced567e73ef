//! Respells a command line of CaDiCaL as one that [`Args`](super::Args) parses.
//!
//! What is not CaDiCaL's stays as it is, so drupe's own flags work too, and clap words each error.

use std::ffi::OsString;
use std::path::Path;

use drupe::solver::{OptionInfo, Options, Preset};

use crate::runtime::proofs::holds_formula;

/// The proof formats that only CaDiCaL writes.
const OTHER_PROOFS: [&str; 4] = ["frat", "idrup", "lidrup", "veripb"];

/// CaDiCaL's names for options that drupe has too. Most others differ only by drupe's `_`.
const SYNONYMS: [(&str, &str); 6] = [
    ("decompose", "substitute"),
    ("elim", "eliminate"),
    ("inprocessing", "inprocess"),
    ("otfs", "strengthen"),
    ("stabilize", "stable"),
    ("transred", "transitive"),
];

/// How the names of the options of CaDiCaL 2 and 3 start. None of these changes an answer.
const TUNING_STEMS: &str = "arena backbone block bump check chrono color colour compact condition \
    congruence cover decompose deduplicate eagersubsume elevate elim ema ext factor fastelim flush \
    forcephase ilb incdecay inprob instantiate lucky minimize preprocess probe profile radixsort \
    randec realtime recomputetier reduce reluctant rephase report restart restore reverse score \
    shrink shuffle stabilize strict subsume sweep terminateint ternary tier transred vivify walk warmup";

pub fn translate(words: Vec<OsString>) -> Vec<OsString> {
    let mut words = words.into_iter().peekable();
    let mut ours: Vec<OsString> = words.next().into_iter().collect();
    // A later word can take these back, which clap's switches do not allow.
    let mut switches = Switches::default();
    while let Some(word) = words.next() {
        let next = words.peek().and_then(|next| next.to_str());
        match word.to_str().unwrap_or_default() {
            "--" => ours.extend([word].into_iter().chain(&mut words)),
            "-q" => switches.quiet = true,
            "-n" => switches.no_model = true,
            // To CaDiCaL this is no limit.
            "-t" if next == Some("0") => drop(words.next()),
            "-c" | "-d" => {
                let limit = next.and_then(number).map(|limit| limit.to_string().into());
                let typed = words.next();
                ours.extend([word].into_iter().chain(limit.or(typed)));
            }
            // Before it named the result's file, `-w` asked for the model.
            "-w" if !names_result(words.peek()) => switches.no_model = false,
            flag @ ("-o" | "-e") => {
                ours.push(format!("--refused={flag}").into());
                words.next();
            }
            flag @ "-r" => {
                ours.push(format!("--ignored={flag}").into());
                words.next();
            }
            flag if is_rounds(flag) => ours.push(format!("--ignored={flag}").into()),
            flag => match switches.respell(flag) {
                Respelt::As(flag) => ours.push(flag.into()),
                Respelt::Absorbed => {}
                Respelt::Unchanged => ours.push(word),
            },
        }
    }
    let first = ours.len().min(1);
    ours.splice(first..first, switches.flags().map(OsString::from));
    ours
}

#[derive(Default)]
struct Switches {
    quiet: bool,
    verbose: bool,
    no_model: bool,
}

enum Respelt {
    As(String),
    Absorbed,
    Unchanged,
}

impl Switches {
    fn respell(&mut self, flag: &str) -> Respelt {
        let Some((name, value)) = option(flag) else { return Respelt::Unchanged };
        let switch = match name {
            "quiet" => &mut self.quiet,
            "verbose" | "stats" => &mut self.verbose,
            "witness" => {
                self.no_model = value == 0;
                return Respelt::Absorbed;
            }
            _ => return respell_option(flag, name, value).map_or(Respelt::Unchanged, Respelt::As),
        };
        *switch = value != 0;
        Respelt::Absorbed
    }

    fn flags(&self) -> impl Iterator<Item = &'static str> {
        let flags = [(self.quiet, "-q"), (self.verbose, "-v"), (self.no_model, "-n")];
        flags.into_iter().filter_map(|(is_on, flag)| is_on.then_some(flag))
    }
}

fn respell_option(flag: &str, name: &str, value: i64) -> Option<String> {
    let is_preset = Preset::ALL.iter().any(|preset| flag.strip_prefix("--") == Some(preset.name()));
    Some(match name {
        _ if is_preset => format!("--preset={name}"),
        "binary" | "lrat" => format!("--{name}={}", value != 0),
        // This is drupe's own `--seed N`.
        "seed" if !flag.contains('=') => return None,
        _ if OTHER_PROOFS.contains(&name) && value != 0 => format!("--refused={flag}"),
        _ => match shared_option(name) {
            // CaDiCaL also moves a value into its range.
            Some(&OptionInfo { name, min, max, .. }) => {
                format!("--set={name}={}", value.clamp(min.into(), max.into()))
            }
            None if is_tuning(name) => format!("--ignored={flag}"),
            None => return None,
        },
    })
}

fn shared_option(name: &str) -> Option<&'static OptionInfo> {
    let synonym = SYNONYMS.iter().find(|(theirs, _)| *theirs == name).map(|&(_, ours)| ours);
    Options::TABLE.iter().find(|row| Some(row.name) == synonym || row.name.replace('_', "") == name)
}

fn is_tuning(name: &str) -> bool {
    let is_one_word = name.chars().all(|letter| letter.is_ascii_alphanumeric());
    let mut stems = TUNING_STEMS.split_whitespace().chain(OTHER_PROOFS);
    is_one_word && stems.any(|stem| name.starts_with(stem))
}

/// The name and value of `--name`, `--no-name` or `--name=value`.
fn option(flag: &str) -> Option<(&str, i64)> {
    let flag = flag.strip_prefix("--")?;
    Some(match flag.split_once('=') {
        Some((name, "true")) => (name, 1),
        Some((name, "false")) => (name, 0),
        Some((name, value)) => (name, number(value)?),
        None => flag.strip_prefix("no-").map_or((flag, 1), |name| (name, 0)),
    })
}

/// A whole number, which may have an exponent as in `1e6`.
fn number(word: &str) -> Option<i64> {
    let (digits, exponent) = word.split_once('e').unwrap_or((word, "0"));
    Some(digits.parse::<i64>().ok()?.saturating_mul(10i64.saturating_pow(exponent.parse().ok()?)))
}

/// `-O2`, `-P1` or `-L3`.
fn is_rounds(flag: &str) -> bool {
    let rounds = ["-O", "-P", "-L"].iter().find_map(|letter| flag.strip_prefix(letter));
    rounds.is_some_and(|rounds| rounds.is_empty() || number(rounds).is_some())
}

fn names_result(word: Option<&OsString>) -> bool {
    word.is_some_and(|word| {
        !word.as_encoded_bytes().starts_with(b"-") && !holds_formula(Path::new(word))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_synonym_names_an_option() {
        for (theirs, ours) in SYNONYMS {
            assert_eq!(shared_option(theirs).map(|row| row.name), Some(ours));
        }
    }
}
