//! A proof from elsewhere, in place of the solver's search.

use drupe_formats::proof::{Reader, Step};
use drupe_itp::{Core, OutsideProof, StepFault};
use drupe_solver::{Budget, Lit};

use super::Error;
use super::propagation::Propagator;
use super::story::Teller;
use super::wording::count;

/// A longer proof gets a summary, and its later steps are only checked by trim.
const MOST_LEMMAS: usize = 2500;
/// So does one with a longer lemma.
const MOST_LITERALS: usize = 150;

/// What a proof may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    /// Every lemma follows by unit propagation.
    Drup,
    /// Every lemma that is needed does, or is a RAT step.
    Drat,
}

/// A lemma that does not follow by unit propagation.
struct Gap {
    is_rat: bool,
    text: String,
}

/// The line of each step so far.
struct Places {
    file: String,
    lines: Vec<Option<u64>>,
}

impl Places {
    fn of(&self, step: u64) -> (String, Option<u64>) {
        let line = self.lines.get(step as usize - 1).copied().flatten();
        (line.map_or(self.file.clone(), |line| format!("{}:{line}", self.file)), line)
    }

    fn wrong(&self, step: u64, text: String) -> Error {
        let (place, line) = self.of(step);
        Error::WrongStep { place, line, step, text }
    }

    fn error(&self, cause: drupe_itp::Error) -> Error {
        match cause {
            drupe_itp::Error::Stopped(_) => cause.into(),
            drupe_itp::Error::BadStep { step, .. } => {
                Error::Proof { place: self.of(step).0, cause }
            }
            cause => Error::Proof { place: self.file.clone(), cause },
        }
    }
}

impl Teller<'_> {
    /// Returns the given proof, checked and trimmed.
    pub(super) fn follow_proof(
        &mut self,
        mut reader: Reader,
        rules: Rules,
        budget: &mut Budget,
    ) -> Result<Core, Error> {
        let mut places = Places { file: reader.name().to_owned(), lines: Vec::new() };
        let (mut proof, mut propagator) =
            (OutsideProof::new(&self.problem.formula)?, Propagator::default());
        self.problem.formula.iter().for_each(|(_, lits)| propagator.add(lits));
        let (mut lemmas, mut first_wrong) = (0, None);
        while !proof.is_complete() {
            let Some(step) = reader.next_step()? else { break };
            let mut gap = None;
            match step {
                Step::Add(lits) | Step::AddHinted { lits, .. } => {
                    lemmas += 1;
                    gap = self.claim(lemmas, lits, &mut propagator);
                }
                Step::Delete(lits) if lemmas < MOST_LEMMAS => propagator.delete(lits),
                _ => {}
            }
            let applied = step.apply_to(&mut proof);
            places.lines.push(reader.line());
            if let Some(gap) = gap.filter(|gap| rules == Rules::Drup || !gap.is_rat) {
                let wrong = places.wrong(places.lines.len() as u64, gap.text);
                if rules == Rules::Drup {
                    return Err(wrong);
                }
                first_wrong.get_or_insert(wrong);
            }
            applied.map_err(|cause| places.error(cause))?;
            let spent = budget.spend(std::mem::take(&mut propagator.ticks));
            spent
                .and_then(|()| budget.check_memory(proof.bytes()))
                .map_err(drupe_itp::Error::from)?;
        }
        if self.story.is_summary {
            let lemmas = count(lemmas, "lemma");
            self.say(
                None,
                format!("The given proof claims {lemmas}. It is too large to show step by step."),
            );
        }
        match (proof.finish(&self.options.tuning, budget), first_wrong) {
            (Err(drupe_itp::Error::BadStep { cause: StepFault::NotImplied, .. }), Some(first)) => {
                Err(first)
            }
            (Err(cause), _) => Err(places.error(cause)),
            (Ok(core), _) if rules == Rules::Drup && core.has_rat() => Err(Error::Unfit(format!(
                "{}: the proof needs RAT steps, so it is no DRUP proof",
                places.file
            ))),
            (Ok(core), _) => Ok(core),
        }
    }

    /// Tells of a lemma, and checks it.
    fn claim(&mut self, number: usize, lits: &[Lit], propagator: &mut Propagator) -> Option<Gap> {
        if number > MOST_LEMMAS || lits.len() > MOST_LITERALS {
            self.summarise();
        }
        if number > MOST_LEMMAS {
            return None;
        }
        let gap = propagator
            .stall(lits)
            .map(|values| self.describe_gap(number, lits, &values, propagator.is_rat(lits)));
        propagator.add(lits);
        if !self.story.is_summary {
            let node = self.add_node(format!("L{number}"), lits, None);
            let remark = match &gap {
                None => "It does not say why.",
                Some(gap) if gap.is_rat => {
                    "That does not follow by unit propagation. It is a RAT step, which only DRAT allows."
                }
                Some(_) => "That does not follow by unit propagation.",
            };
            self.say(Some(node), format!("The given proof claims {}. {remark}", self.cite(node)));
        }
        gap
    }

    fn describe_gap(&self, number: usize, lits: &[Lit], values: &[Lit], is_rat: bool) -> Gap {
        let denied: Vec<Lit> = lits.iter().map(|&lit| !lit).collect();
        let assumed =
            if denied.is_empty() { "nothing".to_owned() } else { self.wording.values(&denied) };
        let end = match values {
            [] => "before it sets any variable".to_owned(),
            _ => format!("at {}", self.wording.values(values)),
        };
        let rat = if is_rat { " It is a RAT step, which DRUP does not allow." } else { "" };
        let text = format!(
            "L{number} ({}) is the first bad step. With {assumed} assumed, unit propagation stalls {end}, \
             with no conflict.{rat}",
            self.wording.clause(lits)
        );
        Gap { is_rat, text }
    }
}
