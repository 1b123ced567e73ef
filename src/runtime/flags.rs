//! The flags that every command takes.

use std::num::NonZero;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use drupe::job::{self, Limits, Settings};
use drupe::solver::{Options, Preset};

use super::system;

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
    pub set: Vec<(String, String)>,
    /// Short for --set seed=N
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
}

impl Common {
    pub(super) fn asked_bytes(&self) -> Option<usize> {
        self.memory_limit.map(|megabytes| megabytes.saturating_mul(1 << 20))
    }

    /// The limits of the flags, and of `ulimit`.
    pub(super) fn limits(&self) -> Limits {
        let cap = system::allocatable_bytes().map(|bytes| bytes >> 20);
        let megabytes = self.memory_limit.into_iter().chain(cap).min();
        let limits = Limits::default().with_megabytes(megabytes.unwrap_or(usize::MAX));
        self.time_limit.into_iter().fold(limits, Limits::with_time)
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.presets.clone_from(&self.preset);
        (settings.seed, settings.lenient) = (self.seed, self.lenient);
        for (name, value) in &self.set {
            settings.set(name, value).expect("each setting was tried when it was parsed");
        }
        settings
    }

    /// The memory that a model checker may count on, unless the user has said. Its engines count less
    /// than they take, and one that outgrows its share should only drop out.
    pub fn bytes_for_engines(&self) -> Option<usize> {
        // Under a cap, a table that doubles must also fit beside its old self.
        let shares = [
            system::allocatable_bytes().map(|cap| cap / 4),
            system::available_bytes().map(|free| free / 2),
        ];
        shares.into_iter().flatten().min().filter(|_| self.memory_limit.is_none())
    }
}

/// The flag of the commands whose work is a solver's.
#[derive(clap::Args)]
pub struct Threads {
    /// Search on this many threads; the same N gives the same output [default: 1]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(Options::MAX_THREADS)))]
    threads: Option<u32>,
}

impl Threads {
    /// The settings of the common flags and of this one.
    pub fn settings(&self, common: &Common) -> Settings {
        let mut settings = common.settings();
        let asked = self.threads.and_then(|threads| NonZero::new(threads as usize));
        settings.threads = asked.or(settings.threads);
        settings
    }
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

fn setting(word: &str) -> Result<(String, String), String> {
    let (name, value) = word.split_once('=').ok_or("expected NAME=VALUE")?;
    match Settings::default().set(name, value) {
        Ok(()) => Ok((name.to_owned(), value.to_owned())),
        Err(job::Error::BadValue { name, takes, .. }) => {
            Err(format!("`{name}` takes a whole number from {takes}"))
        }
        Err(error) => Err(format!("{error}; `drupe options` lists them")),
    }
}
