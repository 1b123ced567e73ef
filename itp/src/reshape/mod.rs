//! Smaller interpolants with other functions, found one cut at a time.
//!
//! With its neighbours fixed, a cut is a small problem of its own. Its A is its group with the
//! interpolants below it. Its B is the next group with the negated interpolant above. Any circuit
//! that separates these two can take the old one's place, and the sequence or tree still holds.
//!
//! `prune` is cheap, and `sweeps` applies it by default. The highest effort also tries `cubes`.

mod cubes;
mod pieces;
mod prune;
mod side;
mod sweeps;

use drupe_aig::Effort;
use drupe_solver::{Budget, Lit};

use crate::shape::Cuts;
use crate::{Colour, Core, Error, Formula, Interpolants};
use pieces::Pieces;
pub(crate) use pieces::frontier;
use side::Side;

/// Each round goes up or down all cuts. What one cut gains gives its neighbours room.
const ROUNDS: usize = 4;
/// The ticks of one attempt at one cut, for each of its gates and of the clauses around it.
const TICKS_PER_ITEM: u64 = 2000;

/// Prunes interpolants of the [`frontier`], where removing all their gates would be worth these ticks.
pub(crate) fn pruned(
    interpolants: Interpolants,
    frontier: &Formula,
    cuts: Cuts<'_>,
    worth: u64,
    budget: &mut Budget<'_>,
) -> Result<Interpolants, Error> {
    budget.share(worth.saturating_mul(2), |share| {
        in_pieces(interpolants, frontier.iter(), cuts, share, |it, share| {
            sweeps::sweep(it, worth, share)
        })
    })
}

/// Replaces what it can of the core's interpolants, by all means.
pub(crate) fn reshaped(
    interpolants: Interpolants,
    core: &Core,
    cuts: Cuts<'_>,
    budget: &mut Budget<'_>,
) -> Result<Interpolants, Error> {
    let leaves = core.leaves().map(|leaf| (leaf.colour, leaf.lits));
    in_pieces(interpolants, leaves, cuts, budget, improve_all)
}

/// When the budget ends, the result is the best so far.
fn in_pieces<'a>(
    whole: Interpolants,
    clauses: impl Iterator<Item = (Colour, &'a [Lit])>,
    cuts: Cuts<'a>,
    budget: &mut Budget<'_>,
    work: impl FnOnce(&mut Pieces<'a>, &mut Budget<'_>) -> Result<(), Error>,
) -> Result<Interpolants, Error> {
    let split = |share: &mut Budget<'_>| Pieces::new(&whole, cuts, clauses, share);
    let Ok(mut pieces) = budget.share(budget.remaining() / 8, split) else { return Ok(whole) };
    match work(&mut pieces, budget) {
        Ok(()) | Err(Error::Stopped(_)) => Ok(pieces.joined_or(whole)),
        Err(error) => Err(error),
    }
}

fn improve_all(pieces: &mut Pieces<'_>, budget: &mut Budget<'_>) -> Result<(), Error> {
    let (count, cuts) = (pieces.circuits.len(), pieces.cuts);
    // A cut is worth another try once it or a neighbour has changed.
    let mut is_due = vec![true; count + 1];
    for round in 0..ROUNDS {
        for step in 0..count {
            let cut = if round % 2 == 0 { step } else { count - 1 - step };
            if !std::mem::take(&mut is_due[cut]) || pieces.circuits[cut].gates() == 0 {
                continue;
            }
            let sides = [pieces.side(cut, true, budget)?, pieces.side(cut, false, budget)?];
            let ticks = budget.remaining() / (count - step).min(8) as u64;
            if budget.share(ticks, |share| improve(&mut pieces.circuits[cut], &sides, share))? {
                let parent = cuts.parent(cut as u32);
                let near = cuts.children(cut as u32).chain(cuts.children(parent));
                near.chain([parent]).for_each(|other| is_due[other as usize] = true);
            }
            budget.check()?;
        }
    }
    Ok(())
}

/// Returns whether the interpolant between A and B has become much smaller.
fn improve(
    best: &mut Interpolants,
    sides: &[Side; 2],
    budget: &mut Budget<'_>,
) -> Result<bool, Error> {
    let before = best.gates();
    let items = (before + sides[0].len() + sides[1].len()) as u64;
    let mut attempt = |method: &Method<'_>| {
        let ticks = (TICKS_PER_ITEM * items).min(budget.remaining() / 2);
        match budget.share(ticks, |share| method(best, share)) {
            Ok(Some(other)) => {
                let other = other.shrunk(Effort::Normal, ticks, budget);
                if other.gates() < best.gates() {
                    *best = other;
                }
                Ok(())
            }
            Ok(None) | Err(Error::Stopped(_)) => Ok(()),
            Err(error) => Err(error),
        }
    };
    attempt(&|best, budget| cubes::enumerate(best, sides, budget))?;
    attempt(&|best, budget| prune::prune(best, false, sides[1].clone(), budget))?;
    attempt(&|best, budget| prune::prune(best, true, sides[0].clone(), budget))?;
    Ok(10 * best.gates() < 9 * before)
}

/// Proposes another interpolant in place of the given one.
type Method<'a> =
    dyn Fn(&Interpolants, &mut Budget<'_>) -> Result<Option<Interpolants>, Error> + 'a;
