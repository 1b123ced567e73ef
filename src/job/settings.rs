//! Every setting, by name or by field, and the options that they give to each part of drupe.

use std::fmt::Display;
use std::num::NonZero;

use super::Error;
use crate::itp::{self, CoreOptions, Shape, System};
use crate::mc;
use crate::solver::{self, OptionInfo, Preset};

const HIGHEST_EFFORT: u32 = 3;
/// The row of the engine's table that is kept in a field, since it means more than the engine.
const THREADS: &str = "threads";

/// What a user has asked for. Each job starts from the defaults that suit it, and changes only that.
///
/// ```
/// use drupe::job::Settings;
///
/// let mut settings = Settings::default();
/// settings.set("system", "pudlak")?;
/// settings.set("vivify", false)?;
/// settings.effort = Some(2);
/// assert!(settings.set("stable", 9).is_err());
/// # Ok::<(), drupe::job::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Groups of engine options. They apply in order, before any single option.
    pub presets: Vec<Preset>,
    /// The seed of all random choices, unless it is also set by name.
    pub seed: Option<u32>,
    /// The interpolation system.
    pub system: Option<System>,
    /// Where the groups are cut. The default is a sequence.
    pub shape: Option<Shape>,
    /// How hard to shrink interpolants, from 0 to 3.
    pub effort: Option<u32>,
    /// Rounds of the proof minimizer.
    pub minimize: Option<u32>,
    /// Whether a core must be one from which nothing can be dropped.
    pub minimal: bool,
    /// The model checker's algorithm.
    pub engine: Option<mc::Engine>,
    /// The most threads that a job may use. The default is one. The model checker races its engines
    /// on them, and any other job gives them to its solver. It is also set by name.
    pub threads: Option<NonZero<usize>>,
    /// Whether interpolants are proved right by fresh solvers, and each UNSAT answer that a
    /// certificate rests on is checked by its proof.
    pub verify: bool,
    /// Whether a clause file that looks truncated is accepted.
    pub lenient: bool,
    /// The rows of [`Settings::TABLES`] that are set, each once and within its range.
    rows: Vec<(&'static str, u32)>,
}

/// A setting that is a field of [`Settings`], and that [`Settings::set`] takes by name too.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// Its name.
    pub name: &'static str,
    /// What it does, in one line.
    pub help: &'static str,
    /// Takes the choice's name, for messages, and the value.
    apply: fn(&mut Settings, &'static str, &str) -> Result<(), Error>,
}

impl Settings {
    /// The options that tune each part of drupe, with the part's name.
    pub const TABLES: &'static [(&'static str, &'static [OptionInfo])] = &[
        ("engine", solver::Options::TABLE),
        ("pipeline", itp::Tuning::TABLE),
        ("model checker", mc::Tuning::TABLE),
    ];

    /// The settings whose default depends on the job.
    pub const CHOICES: &'static [Choice] = &[
        Choice {
            name: "preset",
            help: "a group of engine options",
            apply: |settings, _, word| {
                let preset = Preset::ALL.iter().find(|preset| preset.name() == word);
                settings.presets.push(*preset.ok_or_else(|| Error::UnknownPreset(word.into()))?);
                Ok(())
            },
        },
        Choice {
            name: "system",
            help: "the interpolation system",
            apply: |settings, _, word| {
                settings.system = Some(word.parse()?);
                Ok(())
            },
        },
        Choice {
            name: "effort",
            help: "how hard to shrink interpolants, from 0 to 3",
            apply: |settings, name, word| {
                settings.effort = Some(number(name, word, 0, HIGHEST_EFFORT)?);
                Ok(())
            },
        },
        Choice {
            name: "minimize",
            help: "rounds of solving a core again for a smaller one",
            apply: |settings, name, word| {
                settings.minimize = Some(number(name, word, 0, u32::MAX)?);
                Ok(())
            },
        },
        Choice {
            name: "engine",
            help: "the model checker's algorithm",
            apply: |settings, _, word| {
                settings.engine = Some(word.parse()?);
                Ok(())
            },
        },
    ];

    /// Sets one of [`Settings::CHOICES`] or [`Settings::TABLES`] to a number, a truth value or a
    /// word. A name may have `-` for `_`.
    ///
    /// # Errors
    /// There is no such setting, or it does not take the value. Nothing has changed then.
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<(), Error> {
        self.set_word(&name.replace('-', "_"), &value.to_string())
    }

    fn set_word(&mut self, name: &str, word: &str) -> Result<(), Error> {
        if let Some(choice) = Self::CHOICES.iter().find(|choice| choice.name == name) {
            return (choice.apply)(self, choice.name, word);
        }
        let row = Self::TABLES.iter().flat_map(|(_, rows)| *rows).find(|row| row.name == name);
        let row = row.ok_or_else(|| Error::UnknownSetting(name.to_owned()))?;
        let value = number(row.name, word, row.min, row.max)?;
        if name == THREADS {
            self.threads = NonZero::new(value as usize);
            return Ok(());
        }
        self.rows.retain(|&(other, _)| other != name);
        self.rows.push((row.name, value));
        Ok(())
    }

    /// These options of a solver, as the settings change them.
    pub fn solving(&self, mut options: solver::Options) -> solver::Options {
        if let Some(threads) = self.threads {
            let threads = threads.get().min(solver::Options::MAX_THREADS as usize);
            options.threads(threads as u32).expect("it is within the range");
        }
        self.presets.iter().for_each(|&preset| options.apply(preset));
        if let Some(seed) = self.seed {
            options.seed(seed).expect("any number is a seed");
        }
        self.offer(&mut |name, value| options.set(name, value));
        options
    }

    /// These switches of trim, replay and labelling, as the settings change them.
    pub fn trimming(&self, mut tuning: itp::Tuning) -> itp::Tuning {
        self.offer(&mut |name, value| tuning.set(name, value));
        tuning
    }

    /// These options of interpolation, as the settings change them.
    pub fn interpolating(&self, mut options: itp::Options) -> itp::Options {
        options.engine = self.solving(options.engine);
        if self.minimize.is_some() {
            // Rounds that are asked for are never skipped.
            options.tuning.minimizer_density(0).expect("0 is in range");
        }
        options.tuning = self.trimming(options.tuning);
        options.system = self.system.or(options.system);
        options.shape = self.shape.clone().unwrap_or(options.shape);
        options.effort = self.effort.unwrap_or(options.effort);
        options.minimize = self.minimize.unwrap_or(options.minimize);
        options
    }

    /// These options of the model checker, as the settings change them.
    pub fn model_checking(&self, mut options: mc::Options) -> mc::Options {
        options.engine = self.engine.unwrap_or(options.engine);
        options.threads = self.threads.map_or(options.threads, NonZero::get);
        let for_each_engine = Settings { threads: None, ..self.clone() };
        options.solver = for_each_engine.solving(options.solver);
        options.interpolation = for_each_engine.interpolating(options.interpolation);
        self.offer(&mut |name, value| options.tuning.set(name, value));
        if self.verify {
            options.tuning.verify(true);
        }
        options
    }

    pub(super) fn finding_cores(&self) -> CoreOptions {
        let mut options = CoreOptions::default();
        options.minimal = self.minimal;
        options.minimize = self.minimize.unwrap_or(options.minimize);
        options.engine = self.solving(options.engine);
        options.tuning = self.trimming(options.tuning);
        options
    }

    /// Offers each row to one table's setter. A refusal only means that it is of another table.
    fn offer(&self, set: &mut dyn FnMut(&str, u32) -> Result<(), solver::Error>) {
        for &(name, value) in &self.rows {
            let _ = set(name, value);
        }
    }
}

fn number(name: &'static str, word: &str, min: u32, max: u32) -> Result<u32, Error> {
    let number = word.parse().ok().or_else(|| word.parse::<bool>().ok().map(u32::from));
    number.filter(|number| (min..=max).contains(number)).ok_or_else(|| Error::BadValue {
        name,
        value: word.to_owned(),
        takes: format!("{min} to {max}"),
    })
}
