//! McMillan's model checker ("Interpolation and SAT-based Model Checking", 2003), round by round.
//!
//! ```text
//! init: !a & !b
//! step: (a' <-> b) & (b' <-> !a & !b)
//! bad:  a & b
//! ```
//!
//! A prime marks the value after a step. Each round is written out as a [`Problem`] in the named
//! form, so that a learner can open it and follow its interpolant too.

use drupe_aig::Edge;
use drupe_formats::Source;
use drupe_formats::named::{self, Reading};
use drupe_itp::{Colour, System};
use drupe_solver::{Budget, Lit, Var};

use super::conditions::Check;
use super::exercise::miscount;
use super::logic::Logic;
use super::term::{Gate, Term};
use super::wording::{Wording, count};
use super::{Error, Problem, Verdict};

const INIT: Colour = Colour(1);
const STEP: Colour = Colour(2);
const BAD: Colour = Colour(3);
const PARTS: [(&str, Colour); 3] = [("init", INIT), ("step", STEP), ("bad", BAD)];
/// More than this makes no lesson. `drupe mc` has no such limits.
const MOST_ROUNDS: usize = 40;
const MOST_CLAUSES: usize = 200;

/// Initial states, a step and bad states, as formulas.
#[derive(Clone, Debug)]
pub struct Machine(Reading);

/// What the model checker did.
#[derive(Clone, Debug)]
pub struct Run {
    pub(super) notes: Vec<String>,
    /// The name and the formula of each part, as it was understood.
    pub(super) parts: Vec<(&'static str, String)>,
    pub(super) rounds: Vec<Round>,
    /// Whether no bad state can be reached, if that was found out.
    pub is_safe: Option<bool>,
}

#[derive(Clone, Debug)]
pub(super) struct Round {
    /// The states that count as reached when it starts.
    pub reached: String,
    /// Its problem, in the named form.
    pub clauses: String,
    pub text: String,
}

fn heading(word: &str) -> Option<Colour> {
    PARTS.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|it| it.1)
}

fn problem(text: &str) -> Result<Problem, Error> {
    Problem::read(Source::new("round", text.as_bytes())?)
}

/// Values that make two formulas true.
fn common_values(one: &Term, other: &Term, budget: &mut Budget) -> Result<Option<String>, Error> {
    let (problem, mut logic) = (problem(&format!("A: {one}\nB: {other}"))?, Logic::new());
    let all = logic.clauses(&mut problem.formula.iter().map(|(_, lits)| lits));
    Ok(logic.refute(all, Edge::FALSE, budget)?.map(|values| Wording::new(&problem).values(&values)))
}

impl Machine {
    /// Reads lines that start with `init:`, `step:` or `bad:`.
    pub fn read(source: Source) -> Result<Machine, Error> {
        let reading = named::read_groups(source, heading, "init")?;
        let unfit = |cause: String| Err(Error::Unfit(cause));
        if reading.formula.groups() < BAD.0 {
            return unfit("a machine needs a line such as `bad: a & b`".to_owned());
        }
        if reading.formula.len() > MOST_CLAUSES {
            return unfit(format!(
                "a machine may have {MOST_CLAUSES} clauses; `drupe mc` checks larger ones"
            ));
        }
        for (part, lits) in reading.formula.iter() {
            let too_late = if part == STEP { "''" } else { "'" };
            let mut names = lits.iter().map(|lit| reading.names.name(lit.var()));
            if let Some(name) =
                names.find(|name| name.ends_with(too_late) || name.contains(['′', '’']))
            {
                return unfit(format!(
                    "`{name}`: only `step:` may use a prime, and only one `'` after a name"
                ));
            }
        }
        Ok(Machine(reading))
    }

    fn name(&self, var: Var, time: usize) -> String {
        self.0.names.name(var) + &"'".repeat(time)
    }

    /// One part of the machine, so many steps later.
    fn part(&self, part: Colour, time: usize) -> Term {
        let literal = |lit: &Lit| Term::literal(self.name(lit.var(), time), lit.is_negative());
        let clauses = self.0.formula.iter().filter(|&(colour, _)| colour == part);
        let clauses =
            clauses.map(|(_, lits)| Term::Join(Gate::Or, lits.iter().map(literal).collect()));
        Term::Join(Gate::And, clauses.collect()).simplified()
    }

    /// A says "one step from a reached state", and B "from there, bad within `bound - 1` steps".
    fn round(&self, reached: &Term, bound: usize) -> String {
        let mut bad = self.part(BAD, bound);
        for time in (1..bound).rev() {
            let later = Term::Join(Gate::And, vec![self.part(STEP, time), bad]);
            bad = Term::Join(Gate::Or, vec![self.part(BAD, time), later]);
        }
        format!(
            "# A reached state,\nA: {reached}\n# one step,\nA: {}\n# and a bad state in reach.\nB: {bad}\n",
            self.part(STEP, 0)
        )
    }

    /// Adds interpolants to the reached states, until those are closed under steps.
    pub fn check(&self, system: Option<System>, budget: &mut Budget) -> Result<Run, Error> {
        let parts = PARTS.map(|(name, part)| (name, self.part(part, 0).to_string())).into();
        let mut run = Run { notes: self.0.notes.clone(), parts, rounds: Vec::new(), is_safe: None };
        let init = self.part(INIT, 0);
        if let Some(values) = common_values(&init, &self.part(BAD, 0), budget)? {
            let clauses = format!("A: {init}\nB: {}\n", self.part(BAD, 0));
            let text = format!("An initial state is bad: {values}.");
            run.rounds.push(Round { reached: init.to_string(), clauses, text });
            return Ok(Run { is_safe: Some(false), ..run });
        }
        let (mut reached, mut bound) = (init.clone(), 1);
        while run.is_safe.is_none() && run.rounds.len() < MOST_ROUNDS {
            let (clauses, before) = (self.round(&reached, bound), reached.to_string());
            let steps = count(bound, "step");
            let text = match interpolate(&clauses, system, budget)? {
                Outcome::Path(values) if reached == init => {
                    run.is_safe = Some(false);
                    format!("A bad state is within {steps} of an initial one: {values}.")
                }
                Outcome::Path(_) => {
                    (reached, bound) = (init.clone(), bound + 1);
                    format!(
                        "A bad state is within {steps} of these. But an interpolant may hold states that no run \
                         reaches, so the checker starts again, and looks one step further."
                    )
                }
                Outcome::Image(image) => {
                    let start = format!(
                        "No bad state is within {steps} of these. The interpolant {image} holds all their successors"
                    );
                    if common_values(&image, &!&reached, budget)?.is_none() {
                        run.is_safe = Some(true);
                        format!(
                            "{start}, and adds no state. So {reached} is an invariant, and the machine is safe."
                        )
                    } else {
                        reached = Term::Join(Gate::Or, vec![reached, image]).simplified();
                        format!("{start}, and some new states. They now count as reached.")
                    }
                }
            };
            run.rounds.push(Round { reached: before, clauses, text });
        }
        Ok(run)
    }

    /// Judges a learner's invariant.
    pub fn assess(&self, answer: Source, budget: &mut Budget) -> Result<Verdict, Error> {
        let answers = named::read_answers(answer, &self.0.names)?;
        if let Some(check) = miscount(&answers, 1) {
            return Ok(Verdict { checks: vec![check] });
        }
        let is_primed = answers.mentions[0].iter().any(|&var| self.name(var, 0).ends_with('\''));
        let at = |time| Term::of(&answers.circuit, &|var| self.name(var, time)).remove(0);
        let (Some(now), Some(next), false) = (at(0), at(1), is_primed) else {
            return Err(Error::Unfit(
                "an invariant is a formula of at most 100 literals, without primes".to_owned(),
            ));
        };
        let stepped = Term::Join(Gate::And, vec![now.clone(), self.part(STEP, 0)]);
        let conditions = [
            (
                "init ⇒ I",
                self.part(INIT, 0),
                !&now,
                "initial state is outside it",
                "Weaken it, to take this state in.",
            ),
            (
                "I & step ⇒ I'",
                stepped,
                !&next,
                "step leaves it",
                "Leave out the state before this step, or take in the one after.",
            ),
            (
                "I & bad ⇒ false",
                now,
                self.part(BAD, 0),
                "bad state is inside it",
                "Strengthen it, to leave this state out.",
            ),
        ];
        let mut checks = Vec::new();
        for (claim, one, other, fault, hint) in conditions {
            checks.push(match common_values(&one, &other, budget)? {
                None => Check::passed(claim.to_owned(), format!("No {fault}.")),
                Some(values) => Check::failed(
                    claim.to_owned(),
                    format!("This {fault}: {values}."),
                    hint.to_owned(),
                ),
            });
        }
        Ok(Verdict { checks })
    }
}

enum Outcome {
    /// The values along a path to a bad state.
    Path(String),
    /// The interpolant, without its primes.
    Image(Term),
}

fn interpolate(
    clauses: &str,
    system: Option<System>,
    budget: &mut Budget,
) -> Result<Outcome, Error> {
    let problem = problem(clauses)?;
    let (mut options, wording) = (problem.options(), Wording::new(&problem));
    options.system = system.or(options.system);
    let story = problem.tell(None, &options, budget)?;
    let Some(result) = story.interpolants() else {
        return Ok(Outcome::Path(wording.values(story.model().unwrap_or_default())));
    };
    let image = Term::of(result, &|var| wording.names.name(var).trim_end_matches('\'').to_owned())
        .remove(0);
    let too_large = || {
        Error::Unfit(
            "an interpolant is too long to show; `drupe mc` checks large models".to_owned(),
        )
    };
    image.map(Outcome::Image).ok_or_else(too_large)
}
