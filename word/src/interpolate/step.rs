//! One group of a sequence, with the lemmas that are known to hold before it.

use drupe_solver::Budget;

use super::TICKS_PER_TERM;
use super::partition::Spans;
use crate::lift::conjoin;
use crate::solve::{Definitions, Oracle};
use crate::{Error, Evaluator, Term, Terms};

pub(super) struct Step {
    /// Of the variables that no earlier group reads. So only what a question needs is blasted.
    definitions: Definitions,
    /// What the group says besides.
    constraints: Vec<Term>,
    /// They follow from the earlier groups.
    pub lemmas: Vec<Term>,
    oracle: Oracle,
    size: usize,
}

impl Step {
    pub fn sequence(
        terms: &mut Terms,
        groups: &[Term],
        spans: &Spans,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Step>, Error> {
        let steps = groups.iter().enumerate().map(|(at, &group)| {
            Step::new(terms, group, |variable| !spans.is_read_before(variable, at), budget)
        });
        steps.collect()
    }

    fn new(
        terms: &mut Terms,
        group: Term,
        is_new: impl Fn(Term) -> bool,
        budget: &mut Budget<'_>,
    ) -> Result<Step, Error> {
        let size = terms.size(&[group]);
        budget.spend(TICKS_PER_TERM * size as u64)?;
        let (definitions, constraints) = Definitions::extract(terms, &[group], is_new);
        let mut oracle = Oracle::quick();
        oracle.assert(terms, &constraints, budget)?;
        Ok(Step { definitions, constraints, lemmas: Vec::new(), oracle, size })
    }

    /// Some atoms of the cube that cannot hold after this step, or `None` if all can.
    pub fn block(
        &mut self,
        terms: &mut Terms,
        cube: &[Term],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<Term>>, Error> {
        let assumed = [self.lemmas.clone(), self.before(terms, cube)].concat();
        let failed = self.oracle.refute(terms, &assumed, budget)?;
        let atom = |place: usize| Some(cube[place.checked_sub(self.lemmas.len())?]);
        Ok(failed.map(|places| places.into_iter().filter_map(atom).collect()))
    }

    /// After a cube could not be blocked: the model, and the formulas that lead to the cube.
    pub fn counterexample(&mut self, terms: &mut Terms, cube: &[Term]) -> (Evaluator, Vec<Term>) {
        (self.oracle.model(terms), [self.before(terms, cube), self.constraints.clone()].concat())
    }

    /// After a cube could not be blocked: the values of all variables.
    pub fn model(&self, terms: &Terms) -> Evaluator {
        let mut model = self.oracle.model(terms);
        self.definitions.complete(terms, &mut model);
        model
    }

    /// The operations of the group.
    pub fn size(&self) -> usize {
        self.size
    }

    /// As few of the lemmas as make `claim` hold after this step, as all of them do. The later
    /// ones are the first to be tried without.
    fn needed_for(
        &mut self,
        terms: &mut Terms,
        claim: Term,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Term>, Error> {
        let denial = !self.definitions.apply(terms, claim);
        let mut refute = |lemmas: &[Term]| -> Result<Option<Vec<Term>>, Error> {
            let failed = self.oracle.refute(terms, &[&[denial], lemmas].concat(), budget)?;
            let lemma = |place: usize| Some(lemmas[place.checked_sub(1)?]);
            Ok(failed.map(|places| places.into_iter().filter_map(lemma).collect()))
        };
        let mut kept = self.lemmas.clone();
        let mut core = refute(&kept)?.expect("every lemma follows from those before it");
        // Unlike `minimal`, this keeps the earlier lemmas that a core lacks, as they may stand in.
        for place in (0..kept.len()).rev() {
            let lemma = kept.remove(place);
            if core.contains(&lemma) {
                match refute(&kept)? {
                    Some(other) => core = other,
                    None => kept.insert(place, lemma),
                }
            }
        }
        Ok(kept)
    }

    /// What must hold before this step, for the cube to hold after it.
    fn before(&mut self, terms: &mut Terms, cube: &[Term]) -> Vec<Term> {
        cube.iter().map(|&atom| self.definitions.apply(terms, atom)).collect()
    }
}

/// For each step, the AND of the lemmas before it that the contradiction needs.
pub(super) fn needed_lemmas(
    terms: &mut Terms,
    steps: &mut [Step],
    budget: &mut Budget<'_>,
) -> Result<Vec<Term>, Error> {
    let (mut interpolants, mut claim) = (Vec::new(), Term::FALSE);
    for step in steps.iter_mut().rev() {
        step.lemmas.sort_by_cached_key(|&lemma| terms.size(&[lemma]));
        let needed = step.needed_for(terms, claim, budget)?;
        claim = conjoin(terms, &needed);
        interpolants.push(claim);
    }
    interpolants.reverse();
    Ok(interpolants)
}

/// A part of a refuted list from which nothing can be dropped. `refute` returns the formulas that
/// it needed, in their order. The last formula is the first to be tried without.
pub(super) fn minimal(
    mut core: Vec<Term>,
    mut refute: impl FnMut(&[Term]) -> Result<Option<Vec<Term>>, Error>,
) -> Result<Vec<Term>, Error> {
    // A formula that a core needs is in every smaller core, so the needed ones stay last.
    let mut needed = 0;
    while let Some(place) = core.len().checked_sub(needed + 1) {
        match refute(&[&core[..place], &core[place + 1..]].concat())? {
            Some(smaller) => core = smaller,
            None => needed += 1,
        }
    }
    Ok(core)
}
