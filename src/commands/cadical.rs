//! `drupe FILE [PROOF]`: `solve` under CaDiCaL's common flags, so that a script can swap the two.

use std::path::PathBuf;

use clap::ArgAction;
use clap::builder::BoolishValueParser;
use drupe::solver::Preset;

use super::solve::{self, Search};
use crate::runtime::Common;
use crate::runtime::proofs::ProofFormat;

#[derive(clap::Parser)]
#[command(name = "drupe", bin_name = "drupe", args_override_self = true)]
pub struct Args {
    #[arg(default_value = "-", value_parser = file_not_command)]
    file: PathBuf,
    proof: Option<PathBuf>,
    #[arg(long)]
    no_binary: bool,
    #[arg(long, action = ArgAction::Set, value_parser = BoolishValueParser::new())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    binary: Option<bool>,
    #[arg(long, action = ArgAction::Set, value_parser = BoolishValueParser::new())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    lrat: Option<bool>,
    #[arg(long)]
    plain: bool,
    #[arg(long, conflicts_with = "unsat")]
    sat: bool,
    #[arg(long)]
    unsat: bool,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    common: Common,
}

impl Args {
    pub fn into_solve(self) -> solve::Args {
        let Self { file, proof, search, mut common, .. } = self;
        let presets =
            [(self.sat, Preset::Sat), (self.unsat, Preset::Unsat), (self.plain, Preset::Plain)];
        common
            .preset
            .extend(presets.into_iter().filter_map(|(asked, preset)| asked.then_some(preset)));
        let binary = !self.no_binary && self.binary != Some(false);
        let proof_format = match (self.lrat == Some(true), binary) {
            (false, true) => ProofFormat::Drat,
            (false, false) => ProofFormat::DratText,
            (true, true) => ProofFormat::Lrat,
            (true, false) => ProofFormat::LratText,
        };
        solve::Args { file, proof, proof_format, search, common }
    }
}

/// A bare word that names no file is more likely a mistyped command.
fn file_not_command(word: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(word);
    if word.chars().all(char::is_alphabetic) && !path.exists() {
        return Err("it is neither a file nor a command");
    }
    Ok(path)
}
