//! Interpolants as terms. Three methods find them, and the smallest result is polished.
//!
//! A `proof` always gives some, but tells of bits. A search for `lemmas` keeps the words whole,
//! but may need too many cubes. Guessed `relations` are the most general, but often too weak. None
//! is best on all problems, so they take turns.

mod generalize;
mod implicant;
mod lemmas;
mod partition;
mod polish;
mod project;
mod proof;
mod relations;
mod step;
mod verify;

use drupe_itp::Options;
use drupe_solver::Budget;

use self::lemmas::from_lemmas;
pub use self::partition::Partition;
use self::polish::polish;
use self::proof::from_proof;
use self::relations::from_relations;
use crate::error::attempt;
use crate::lift::condense;
use crate::{Error, Node, Sort, Term, Terms};

/// The ticks of each search for a smaller form at effort 1. They take about a fifth of a second.
const TICKS: u64 = 10_000_000;
/// A long sequence gets more, so that each of its cuts has enough for a few easy questions.
const TICKS_PER_GROUP: u64 = 100_000;
/// Each level of effort, and each turn after a fruitless one, has this many times the ticks.
const GROWTH: u64 = 8;
/// Until there is a result, the proof gets this many times the ticks, as it is sure to end.
const PROOF_SHARE: u64 = 10;
/// Evaluating and rebuilding a term costs about as much as this many steps of a SAT solver.
const TICKS_PER_TERM: u64 = 10;

/// An interpolant for each group but the root, or `None` if the groups can all hold.
///
/// A group and its children's interpolants imply its own, and the root contradicts its children's.
/// Each reads only variables that occur both inside and outside its subtree. With effort 0, or with
/// a named system, they are the functions that the proof gives. The options' shape is not used.
///
/// ```
/// use drupe_itp::Options;
/// use drupe_solver::Budget;
/// use drupe_word::{Op, Partition, Sort, Terms, interpolate};
///
/// let mut terms = Terms::new();
/// let [x, y, z] = ["x", "y", "z"].map(|name| terms.variable(name, Sort::BitVec(32)).unwrap());
/// let (below, above) = (terms.apply(Op::Ult, &[x, y])?, terms.apply(Op::Ule, &[y, z])?);
/// let sides = [terms.apply(Op::And, &[below, above])?, terms.apply(Op::Ule, &[z, x])?];
/// let partition = Partition::sequence(&sides);
/// let found = interpolate(&mut terms, &partition, &Options::default(), &mut Budget::unlimited())?;
/// assert_eq!(found, Some(vec![terms.apply(Op::Ult, &[x, z])?]));
/// # Ok::<(), drupe_word::Error>(())
/// ```
///
/// # Errors
/// A group is no formula, the system cannot give trees, a circuit is too large, or the budget ended.
pub fn interpolate(
    terms: &mut Terms,
    partition: &Partition,
    options: &Options,
    budget: &mut Budget<'_>,
) -> Result<Option<Vec<Term>>, Error> {
    partition.groups.iter().try_for_each(|&group| terms.check_bit(group))?;
    if partition.groups.len() < 2 {
        return Err(Error::Misuse("an interpolant needs two groups".into()));
    }
    let partition = partition.without_locals(terms);
    if options.effort == 0 {
        return from_proof(terms, &partition, options, budget);
    }
    let ticks = TICKS.max(TICKS_PER_GROUP * partition.groups.len() as u64)
        * GROWTH.pow(options.effort.min(3) - 1);
    let found = match options.system {
        None => by_turns(terms, &partition, options, ticks, budget)?,
        Some(_) => from_proof(terms, &partition, options, budget)?,
    };
    let Some(found) = found else { return Ok(None) };
    let mut interpolants = budget.share(ticks, |share| condense(terms, &found, share))?;
    if options.system.is_none() {
        budget.share(ticks, |share| polish(terms, &partition, &mut interpolants, share))?;
    }
    Ok(Some(interpolants))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Relations,
    Lemmas,
    Proof,
}

/// Gives the methods ever more ticks, until one has a result.
fn by_turns(
    terms: &mut Terms,
    partition: &Partition,
    options: &Options,
    mut ticks: u64,
    budget: &mut Budget<'_>,
) -> Result<Option<Vec<Term>>, Error> {
    let (mut found, mut relations_are_too_weak) = (Vec::<Vec<Term>>::new(), false);
    loop {
        for method in [Method::Relations, Method::Lemmas, Method::Proof] {
            // One operation for each cut leaves nothing to gain.
            let is_done = found.iter().any(|found| size(terms, found) <= found.len());
            if is_done || method == Method::Relations && relations_are_too_weak {
                continue;
            }
            let factor = if method == Method::Proof && found.is_empty() { PROOF_SHARE } else { 1 };
            let result = attempt(budget, ticks.saturating_mul(factor), |share| match method {
                Method::Relations => partition.by_sequences(terms, from_relations, share),
                Method::Lemmas => partition.by_sequences(terms, from_lemmas, share),
                Method::Proof => from_proof(terms, partition, options, share),
            })?;
            match result {
                Some(None) if method == Method::Relations => relations_are_too_weak = true,
                Some(None) => return Ok(None),
                interpolants => found.extend(interpolants.flatten()),
            }
        }
        if !found.is_empty() {
            return Ok(found.into_iter().min_by_key(|found| size(terms, found)));
        }
        budget.check()?;
        ticks = ticks.saturating_mul(GROWTH);
    }
}

/// About how many operations the formulas have as text, where a bit must be compared with `#b1`.
fn size(terms: &Terms, formulas: &[Term]) -> usize {
    let operations = |term: Term| {
        let is_bit = terms.sort(term) == Sort::BIT && !terms.is_boolean(term);
        match terms.node(term) {
            Node::Constant => 0,
            Node::Variable => usize::from(is_bit),
            Node::Extract(..) => 1 + usize::from(is_bit),
            _ => 1,
        }
    };
    terms.cone(formulas).into_iter().map(operations).sum()
}
