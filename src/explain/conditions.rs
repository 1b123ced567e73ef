//! The definition of an interpolant, checked condition by condition.
//!
//! Each interpolant follows from its own groups and the interpolants just below it, and those at
//! the top contradict the remaining groups. For two groups that is `A ⇒ I` and `I & B ⇒ false`,
//! and for a sequence a chain of implications. Each also uses only what its cut shares.

use drupe_aig::Edge;
use drupe_itp::{Colour, Error, Formula, Interpolants};
use drupe_solver::{Budget, Lit, Var};

use super::cuts::Cut;
use super::logic::Logic;
use super::wording::{Wording, list};

/// One condition, and how it fares.
#[derive(Clone, Debug)]
pub(super) struct Check {
    /// Such as `A ⇒ I1`.
    pub claim: String,
    pub holds: bool,
    /// Why it holds, or the counterexample.
    pub text: String,
    /// What to change, if it fails.
    pub hint: String,
}

impl Check {
    pub fn passed(claim: String, text: String) -> Check {
        Check { claim, holds: true, text, hint: String::new() }
    }

    pub fn failed(claim: String, text: String, hint: String) -> Check {
        Check { claim, holds: false, text, hint }
    }
}

pub(super) struct Conditions<'a> {
    pub formula: &'a Formula,
    pub wording: &'a Wording,
    pub cuts: &'a [Cut],
    /// It has one output for each cut.
    pub circuit: &'a Interpolants,
}

impl Conditions<'_> {
    /// `mentions` has the variables that each interpolant is written with.
    pub fn check(&self, mentions: &[Vec<Var>], budget: &mut Budget) -> Result<Vec<Check>, Error> {
        let mut checks = Vec::new();
        for cut in (0..self.cuts.len()).map(Some).chain([None]) {
            checks.push(self.implication(cut, budget)?);
        }
        for (cut, mentions) in mentions.iter().enumerate() {
            checks.push(self.vocabulary(cut, mentions, budget)?);
        }
        Ok(checks)
    }

    /// The tightest cut that has these groups on side A, and more than `size` groups there.
    fn cut_above(&self, colour: Colour, size: usize) -> Option<usize> {
        let cuts = (0..self.cuts.len()).map(|cut| (self.cuts[cut].a_side.len(), cut));
        cuts.filter(|&(own, cut)| own > size && self.cuts[cut].has_in_a(colour))
            .min()
            .map(|it| it.1)
    }

    /// That a cut's interpolant follows or, for no cut, that the contradiction does.
    fn implication(&self, cut: Option<usize>, budget: &mut Budget) -> Result<Check, Error> {
        let mut logic = Logic::new();
        let outputs = logic.import(self.circuit, &[]);
        let is_own = |colour: Colour| self.cut_above(colour, 0) == cut;
        let own = self.formula.iter().filter(|&(colour, _)| is_own(colour));
        let (mut premise, mut names) = (logic.clauses(&mut own.map(|(_, lits)| lits)), Vec::new());
        for (below, Cut { a_side, .. }) in self.cuts.iter().enumerate() {
            if self.cut_above(a_side[0], a_side.len()) == cut {
                premise = logic.aig.and(premise, outputs[below]);
                names.push(format!("I{}", below + 1));
            }
        }
        let (premises, groups) = (list(names.clone(), ""), 1..=self.formula.groups());
        names
            .extend(groups.filter(|&group| is_own(Colour(group))).map(|it| self.wording.group(it)));
        let left = names.join(" & ");
        let goal = cut.map_or("false".to_owned(), |cut| format!("I{}", cut + 1));
        let claim = format!("{left} ⇒ {goal}");
        let conclusion = cut.map_or(Edge::FALSE, |cut| outputs[cut]);
        Ok(match (logic.refute(premise, conclusion, budget)?, cut) {
            (None, Some(_)) => {
                Check::passed(claim, format!("No values make {left} true and {goal} false."))
            }
            (None, None) => Check::passed(claim, format!("No values make {left} true.")),
            (Some(values), Some(cut)) => {
                let shared = self.shared_values(&values, &self.cuts[cut..=cut]);
                let other = if premises.is_empty() {
                    premises
                } else {
                    format!(", or strengthen {premises}")
                };
                Check::failed(
                    claim,
                    format!(
                        "Under {}, {left} is true but {goal} is false.",
                        self.wording.values(&values)
                    ),
                    format!("Weaken {goal}, so that it is true under {shared}{other}."),
                )
            }
            (Some(values), None) => Check::failed(
                claim,
                format!("Under {}, {left} is true.", self.wording.values(&values)),
                format!(
                    "Strengthen {premises}, to rule out {}.",
                    self.shared_values(&values, self.cuts)
                ),
            ),
        })
    }

    fn shared_values(&self, values: &[Lit], cuts: &[Cut]) -> String {
        let is_shared =
            |lit: &Lit| cuts.iter().any(|cut| cut.shared.binary_search(&lit.var()).is_ok());
        self.wording.values(&values.iter().copied().filter(is_shared).collect::<Vec<_>>())
    }

    fn vocabulary(
        &self,
        cut: usize,
        mentions: &[Var],
        budget: &mut Budget,
    ) -> Result<Check, Error> {
        let (name, Cut { shared, local_to_a, local_to_b, .. }) =
            (format!("I{}", cut + 1), &self.cuts[cut]);
        let claim = format!("{name} uses only shared variables");
        let allowed = self.wording.variables(shared);
        let forbidden: Vec<Var> =
            mentions.iter().copied().filter(|var| shared.binary_search(var).is_err()).collect();
        let Some(&first) = forbidden.first() else {
            let used = self.wording.variables(mentions);
            return Ok(Check::passed(
                claim,
                format!("It uses {used}, and its cut shares {allowed}."),
            ));
        };
        let owner = match (local_to_a.contains(&first), local_to_b.contains(&first)) {
            (true, _) => "is local to side A",
            (_, true) => "is local to side B",
            _ => "is in no clause",
        };
        let (first, mut logic) = (self.wording.names.name(first), Logic::new());
        let versions = [&[][..], &forbidden].map(|zeroed| logic.import(self.circuit, zeroed)[cut]);
        let (text, hint) = match logic.difference(versions, budget)? {
            None => (
                format!(
                    "{name} is equivalent to a formula over shared variables, but uses a forbidden one: {first} {owner}."
                ),
                format!("Its value does not depend on {first}, so write it without."),
            ),
            Some(_) => (
                format!("{name} uses {first}, which is not shared: it {owner}."),
                format!("Say what follows for {allowed}, whatever value {first} has."),
            ),
        };
        Ok(Check::failed(claim, text, hint))
    }
}
