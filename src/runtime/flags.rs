//! The flags that every command takes.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use drupe::solver::{self, OptionInfo, Preset};
use drupe::{itp, mc};

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Options of every command")]
pub struct Common {
    /// Show no progress and no notes
    #[arg(short, long)]
    pub quiet: bool,
    /// Add a table of statistics on standard error
    #[arg(short, long, overrides_with = "verbose")]
    pub verbose: bool,
    /// Print one JSON object in place of the usual output
    #[arg(long)]
    pub json: bool,
    /// Answer "unknown" after this much wall-clock time
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    /// Answer "unknown" when clauses, proofs and circuits need more than this
    #[arg(long, value_name = "MEGABYTES")]
    pub memory_limit: Option<usize>,
    /// Accept a clause file that looks truncated
    #[arg(long, short_alias = 'f', alias = "force")]
    pub lenient: bool,
    /// Set a group of engine options, before any --set
    #[arg(long, value_name = "NAME", value_parser = one_of(Preset::ALL, Preset::name, Preset::help))]
    pub preset: Vec<Preset>,
    /// Set an option; `drupe options` lists them
    #[arg(long, value_name = "NAME=VALUE", value_parser = setting)]
    set: Vec<(&'static str, u32)>,
    /// Short for --set seed=N
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
}

impl Common {
    /// Under a cap on the address space, a table that doubles must still fit beside its old self.
    pub fn memory_bytes(&self) -> Option<usize> {
        let asked = self.memory_limit.map(|megabytes| megabytes.saturating_mul(1 << 20));
        asked.or_else(|| super::system::address_space_bytes().map(|cap| cap / 4))
    }

    /// A command's own engine defaults, changed by the presets and then by the settings.
    pub fn engine(&self, mut options: solver::Options) -> solver::Options {
        self.preset.iter().for_each(|&preset| options.apply(preset));
        self.apply(|name, value| options.set(name, value));
        options
    }

    /// Offers each setting to one table's setter. Each was checked when it was parsed, so a refusal
    /// only means that it is for another table.
    pub fn apply(&self, mut set: impl FnMut(&str, u32) -> Result<(), solver::Error>) {
        for (name, value) in self.seed.map(|seed| ("seed", seed)).iter().chain(&self.set) {
            let _ = set(name, *value);
        }
    }

    /// The options of trimming, replay and labelling.
    pub fn pipeline(&self, mut tuning: itp::Tuning) -> itp::Tuning {
        self.apply(|name, value| tuning.set(name, value));
        tuning
    }

    /// A command's own interpolation defaults, changed by the settings and by `--minimize`.
    pub fn interpolation(&self, mut options: itp::Options, minimize: Option<u32>) -> itp::Options {
        options.engine = self.engine(options.engine);
        options.tuning = self.pipeline(options.tuning);
        options.minimize = minimize.unwrap_or(options.minimize);
        options
    }
}

/// Everything that `--set` takes, by the part that it tunes.
pub fn option_tables() -> [(&'static str, &'static [OptionInfo]); 3] {
    [
        ("engine", solver::Options::TABLE),
        ("pipeline", itp::Tuning::TABLE),
        ("model checker", mc::Tuning::TABLE),
    ]
}

/// Parses the name of one of `all`, and lists them in the help.
pub fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
    help: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let names = all.iter().map(|&choice| PossibleValue::new(name(choice)).help(help(choice)));
    PossibleValuesParser::new(names).try_map(move |word| {
        all.iter().copied().find(|&choice| name(choice) == word).ok_or("no such name")
    })
}

fn seconds(word: &str) -> Result<Duration, &'static str> {
    let seconds = word.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 60 or 0.5")
}

fn setting(word: &str) -> Result<(&'static str, u32), String> {
    let (name, value) = word.split_once('=').ok_or("expected NAME=VALUE")?;
    let name = name.replace('-', "_");
    let row = option_tables().into_iter().flat_map(|(_, rows)| rows).find(|row| row.name == name);
    let &OptionInfo { name, min, max, .. } =
        row.ok_or_else(|| format!("there is no option `{name}`; `drupe options` lists them"))?;
    let value = value.parse().ok().or_else(|| value.parse::<bool>().ok().map(u32::from));
    match value.filter(|value| (min..=max).contains(value)) {
        Some(value) => Ok((name, value)),
        None => Err(format!("`{name}` takes a whole number from {min} to {max}")),
    }
}
