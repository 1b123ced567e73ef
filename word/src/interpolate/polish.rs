//! Looks for a smaller term at each cut in turn, with the interpolants around it held fixed.
//!
//! A group and its children's interpolants are side A. The parent, the siblings' interpolants and
//! the negation of the parent's are side B. Any interpolant of these two fits into the whole.

use drupe_solver::Budget;

use super::lemmas::from_lemmas;
use super::partition::{Partition, Spans};
use super::relations::from_relations;
use super::{TICKS_PER_TERM, size};
use crate::error::attempt;
use crate::{Error, Term, Terms};

/// Spreads the ticks of the budget over the cuts, and keeps what it has when they end.
pub(super) fn polish(
    terms: &mut Terms,
    partition: &Partition,
    interpolants: &mut [Term],
    budget: &mut Budget<'_>,
) -> Result<(), Error> {
    for (done, (cut, parent)) in partition.edges().enumerate() {
        if budget.remaining() == 0 {
            break;
        }
        if size(terms, &[interpolants[cut]]) <= 1 {
            continue;
        }
        let premises = |group: usize| {
            let children = partition.children(group).filter(|&child| child != cut);
            children.map(|child| interpolants[child]).chain([partition.groups[group]])
        };
        let denial = interpolants.get(parent).map(|&claim| !claim);
        let sides = [terms.and_all(premises(cut)), terms.and_all(premises(parent).chain(denial))];
        let ticks = budget.remaining() / (interpolants.len() - done) as u64;
        let mut forms = vec![interpolants[cut]];
        attempt(budget, ticks, |share| other_forms(terms, sides, &mut forms, share))?;
        interpolants[cut] =
            *forms.iter().min_by_key(|&&form| size(terms, &[form])).expect("it has one");
    }
    Ok(())
}

/// Adds interpolants of two sides. The negation of one from B to A is one from A to B.
fn other_forms(
    terms: &mut Terms,
    sides: [Term; 2],
    forms: &mut Vec<Term>,
    budget: &mut Budget<'_>,
) -> Result<(), Error> {
    budget.spend(TICKS_PER_TERM * terms.size(&sides) as u64)?;
    let sides = Partition::sequence(&sides).without_locals(terms).groups;
    let spans = Spans::new(terms, &sides);
    let ticks = budget.remaining() / 3;
    let guessed = attempt(budget, ticks, |share| from_relations(terms, &sides, share))?;
    forms.extend(guessed.flatten().map(|found| found[0]));
    for (from, to, is_turned) in [(sides[0], sides[1], false), (sides[1], sides[0], true)] {
        if !terms.variables(&[from]).into_iter().any(|variable| spans.is_local(variable)) {
            forms.push(from ^ is_turned);
        }
        let ticks = budget.remaining() / if is_turned { 1 } else { 2 };
        let found = attempt(budget, ticks, |share| from_lemmas(terms, &[from, to], share))?;
        forms.extend(
            found.map(|found| found.expect("an interpolant separates the sides")[0] ^ is_turned),
        );
    }
    Ok(())
}
