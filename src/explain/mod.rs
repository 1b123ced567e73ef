//! The pipeline, step by step, for a learner.
//!
//! [`Problem::explain`] runs the real solver, trim, minimizer, replay and labelling, and records
//! what each does as a [`Story`]. `drupe explain` and the playground both show that record.
//!
//! ```
//! use drupe::Budget;
//! use drupe::explain::Problem;
//! use drupe::formats::Source;
//!
//! let problem = Problem::read(Source::new("typed", &b"A: p\nA: !p q\nB: !q"[..])?)?;
//! let story = problem.explain(None, &problem.options(), &mut Budget::unlimited())?;
//! assert!(story.to_string().contains("I1 = q"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chains;
mod compare;
mod conditions;
mod cuts;
mod drawing;
mod exercise;
mod given;
mod json;
mod labels;
mod listing;
mod logic;
mod machine;
mod proofs;
mod propagation;
mod rules;
mod search;
mod story;
mod term;
mod text;
mod wording;

use drupe_formats::dimacs::{Item, Reader};
use drupe_formats::named::{self, Names, Reading};
use drupe_formats::proof::{self, Format, Notation};
use drupe_formats::{Encoding, Kind, Source};
use drupe_itp::{Colour, Formula, Options, Shape, StepFault, System};
use drupe_solver::{Budget, Preset};

use cuts::Cut;
#[doc(hidden)]
pub use exercise::{Question, Verdict};
#[doc(hidden)]
pub use given::Rules;
#[doc(hidden)]
pub use machine::{Machine, Run};
pub use story::Story;
use story::Teller;
use wording::Wording;

/// A larger problem gets a summary of each stage.
const MOST_CLAUSES: usize = 100;
const MOST_GROUPS: u32 = 26;

/// Why there is no story.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is malformed.
    #[error(transparent)]
    File(#[from] drupe_formats::Error),
    /// A stage refused its input, or the budget ended.
    #[error(transparent)]
    Pipeline(#[from] drupe_itp::Error),
    /// A step of the given proof is wrong.
    #[error("{place}: {cause}")]
    Proof {
        /// The file, and the line if it is known.
        place: String,
        /// What is wrong.
        cause: drupe_itp::Error,
    },
    /// The first wrong step of a proof, with the values at which propagation stalls.
    #[doc(hidden)]
    #[error("{place}: {text}")]
    WrongStep { place: String, line: Option<u64>, step: u64, text: String },
    /// An exercise or a machine cannot be worked as it is.
    #[doc(hidden)]
    #[error("{0}")]
    Unfit(String),
    /// There is nothing to interpolate between.
    #[error("an interpolant needs clauses in two groups or more, such as `A: p` and `B: !p`")]
    OneGroup,
}

/// Groups of clauses, with names for their variables.
#[derive(Clone, Debug)]
pub struct Problem {
    formula: Formula,
    /// Only clauses in the named form have these.
    names: Option<Names>,
    /// Where the text had two readings, which was taken.
    notes: Vec<String>,
}

impl Problem {
    /// A problem whose variables are known by their numbers.
    pub fn new(formula: Formula) -> Problem {
        Problem { formula, names: None, notes: Vec::new() }
    }

    /// Reads a GCNF file, or clauses in the [named form](named).
    ///
    /// # Errors
    /// The file is neither.
    pub fn read(mut source: Source) -> Result<Problem, Error> {
        if matches!(Kind::of(&mut source)?, None | Some(Kind::Named)) {
            let Reading { formula, names, notes } = named::read_groups(source, named::group, "A")?;
            return Ok(Problem { formula, names: Some(names), notes });
        }
        let (mut reader, mut formula) = (Reader::new(source)?, Formula::new());
        while let Some(item) = reader.next_item()? {
            match item {
                Item::Clause { group, lits } => formula.push(Colour(group), lits),
                Item::Query(_) => {
                    return Err(reader.error("only `drupe solve` answers queries").into());
                }
            }
        }
        formula.reserve_groups(reader.header().groups);
        Ok(Problem::new(formula))
    }

    /// The clauses.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// What the variables are called, if the clauses are in the named form.
    pub fn names(&self) -> Option<&Names> {
        self.names.as_ref()
    }

    /// The options to teach with: McMillan's system and, for a small problem, textbook CDCL.
    /// Preprocessing would swallow a tiny formula whole.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.system = Some(System::McMillan);
        if self.is_small() {
            options.engine.apply(Preset::Plain);
            for name in ["chrono", "restart", "shrink", "strengthen", "eager_subsume"] {
                options.engine.set(name, 0).expect("the engine has this switch");
            }
        }
        options
    }

    /// Opens a proof of the clauses. If those have names, so has the proof.
    ///
    /// # Errors
    /// The file cannot be read, or names an unknown variable.
    pub fn open_proof<'a>(&self, source: Source<'a>) -> Result<proof::Reader<'a>, Error> {
        let Some(names) = &self.names else { return Ok(proof::Reader::new(source)?) };
        let name = source.name().to_owned();
        let numbered = std::io::Cursor::new(named::number_proof(source, names)?);
        let format = Format { notation: Notation::Drat, encoding: Encoding::Text };
        Ok(proof::Reader::with_format(Source::new(name, numbered)?, format)?)
    }

    /// Runs the pipeline and records it. With a proof, that takes the place of the first solve.
    ///
    /// # Errors
    /// The options do not suit the groups, the proof is wrong, or the budget ended.
    pub fn explain(
        &self,
        proof: Option<proof::Reader>,
        options: &Options,
        budget: &mut Budget,
    ) -> Result<Story, Error> {
        let proof = proof.map(|proof| (proof, Rules::Drat));
        self.tell(proof, options, budget).map_err(|error| match error {
            Error::WrongStep { place, step, .. } => Error::Proof {
                place,
                cause: drupe_itp::Error::BadStep { step, cause: StepFault::NotImplied },
            },
            error => error,
        })
    }

    /// As [`Problem::explain`], with the rules that the proof must keep, and fuller errors.
    #[doc(hidden)]
    pub fn tell(
        &self,
        proof: Option<(proof::Reader, Rules)>,
        options: &Options,
        budget: &mut Budget,
    ) -> Result<Story, Error> {
        if self.formula.groups() < 2 {
            return Err(Error::OneGroup);
        }
        let mut options = options.clone();
        let is_tree = matches!(options.shape, Shape::Tree(_));
        options.system.get_or_insert(if is_tree { System::McMillan } else { System::DecisionList });
        options.check(self.formula.groups())?;
        let cuts =
            if self.is_small() { Cut::all(&self.formula, &options.shape)? } else { Vec::new() };
        let wording = Wording::new(self);
        let mut teller = Teller::new(self, &options, &wording, &cuts);
        let core = match proof {
            Some((proof, rules)) => Some(teller.follow_proof(proof, rules, budget)?),
            None => teller.solve(budget)?,
        };
        let Some(core) = core else { return Ok(teller.story) };
        teller.trim(&core);
        let core = teller.minimize(core, budget)?;
        let proof = teller.replay(&core, budget)?;
        let result = teller.interpolate(&core, &|_| {}, budget)?;
        teller.label(&proof, &result, budget)?;
        if self.is_small() {
            teller.check(&result, budget)?;
        }
        if !teller.story.is_summary {
            teller.compare_systems(&core, budget)?;
        }
        Ok(Story { interpolants: Some(result), ..teller.story })
    }

    /// Judges a learner's own interpolants, one formula a line. Returns what is wrong, if anything.
    ///
    /// # Errors
    /// The formulas are malformed, the shape does not fit the groups, or the budget ended.
    pub fn judge(
        &self,
        formulas: Source,
        shape: &Shape,
        budget: &mut Budget,
    ) -> Result<Option<String>, Error> {
        let wording = Wording::new(self);
        self.first_fault(&named::read_answers(formulas, &wording.names)?, &wording, shape, budget)
    }

    fn is_small(&self) -> bool {
        let is_short = |(_, lits): (Colour, &[_])| lits.len() <= MOST_CLAUSES;
        self.formula.len() <= MOST_CLAUSES
            && self.formula.groups() <= MOST_GROUPS
            && self.formula.iter().all(is_short)
    }
}
