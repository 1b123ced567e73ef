//! Sequence interpolants that are made of the problem's own comparisons, and never of a proof's bits.
//!
//! This is the blocking loop of IC3 (Bradley, 2011) on words. A model of the last group is projected
//! to a cube over what it shares with the groups before. Either the group before leads to that cube,
//! from a cube of its own, or it blocks it, and the negation of the cube is a lemma at that cut. When
//! the last group is blocked, the lemmas that this rests on are the interpolants.

use drupe_solver::Budget;

use super::generalize::generalize;
use super::partition::Spans;
use super::project::project;
use super::step::{Step, needed_lemmas};
use crate::lift::conjoin;
use crate::{Error, Term, Terms};

/// The interpolants, unless the groups can all hold. There are at least two groups.
pub(super) fn from_lemmas(
    terms: &mut Terms,
    groups: &[Term],
    budget: &mut Budget<'_>,
) -> Result<Option<Vec<Term>>, Error> {
    let spans = Spans::new(terms, groups);
    let mut steps = Step::sequence(terms, groups, &spans, budget)?;

    // One cube for each step from the last backwards. Each leads to the one before it in this list.
    let mut goals: Vec<Vec<Term>> = vec![Vec::new()];
    while let Some(cube) = goals.last() {
        let at = steps.len() - goals.len();
        match steps[at].block(terms, cube, budget)? {
            None if at == 0 => return Ok(None),
            None => {
                let (mut model, formulas) = steps[at].counterexample(terms, cube);
                let is_shared = |variable| spans.is_read_before(variable, at);
                let mut cube = project(terms, &mut model, &formulas, is_shared, budget)?;
                cube.sort_by_cached_key(|&atom| terms.size(&[atom]));
                goals.push(cube);
            }
            Some(_) if goals.len() == 1 => break,
            Some(core) => {
                let cube = generalize(terms, &mut steps[at], core, budget)?;
                steps[at + 1].lemmas.push(!conjoin(terms, &cube));
                goals.pop();
            }
        }
    }
    needed_lemmas(terms, &mut steps[1..], budget).map(Some)
}
