//! Prunes cut after cut, for as long as that pays.
//!
//! A sweep towards the root strengthens each interpolant as far as those below allow, which leaves the
//! next one more room. A sweep back weakens each in the same way. Every gate has a price in ticks, so
//! that a share of the gates is worth that share of the whole job. Attempts are paid from a credit,
//! which the gates that they remove fill up again.

use drupe_aig::Effort;
use drupe_solver::Budget;

use super::pieces::Pieces;
use super::prune::prune;
use crate::{Error, Interpolants};

const MOST_SWEEPS: usize = 6;
/// The credit with which the first sweep in each direction starts, in percent of the worth.
const ADVANCE: u64 = 40;
/// The whole counts as so many gates larger than it is, since nobody gains from halving a tiny circuit.
const FREE_GATES: u64 = 100;
/// An attempt that is cut short gains nothing, so it may spend so many times what it could earn.
const OVERDRAFT: u64 = 3;
/// An attempt takes about the square of the gates in ticks, divided by this.
const SQUARES_PER_TICK: u64 = 10;
/// A circuit with at most this percentage of its gates left is worth shrinking again.
const SHRINK_AGAIN: u64 = 80;

fn size(circuit: &Interpolants) -> u64 {
    circuit.aig.gate_count() as u64
}

/// `worth` is the ticks that removing all gates would be worth.
pub(super) fn sweep(
    pieces: &mut Pieces<'_>,
    worth: u64,
    budget: &mut Budget<'_>,
) -> Result<(), Error> {
    let (count, mut credit) = (pieces.circuits.len(), 0);
    for sweep in 0..MOST_SWEEPS {
        let strengthens = sweep % 2 == 0;
        if sweep < 2 {
            credit = credit.max(worth / 100 * ADVANCE);
        }
        let price = worth / (FREE_GATES + pieces.circuits.iter().map(size).sum::<u64>());
        let (start, mut earned, mut ran_dry) = (budget.spent(), 0, false);
        for step in 0..count {
            let cut = if strengthens { step } else { count - 1 - step };
            let Some(ticks) = allowance(&pieces.circuits[cut], price, credit) else { continue };
            let before = budget.spent();
            let gain = price * attempt(pieces, cut, strengthens, ticks, budget)?;
            credit = (credit + gain).saturating_sub(budget.spent() - before);
            earned += gain;
            ran_dry |= credit == 0;
        }
        // What is too hard in one direction is often easy in the other. Later sweeps gain ever less.
        let spent = budget.spent() - start;
        let goes_on = if sweep == 0 { ran_dry || earned > spent } else { earned > 2 * spent };
        if !goes_on {
            break;
        }
    }
    Ok(())
}

/// The ticks for one attempt, unless it has too little to gain or is unlikely to end.
fn allowance(circuit: &Interpolants, price: u64, credit: u64) -> Option<u64> {
    let (gates, inputs) = (size(circuit), circuit.variables.len() as u64);
    // It takes a gate for each input just to read them all. Near that, pruning finds little.
    let spare = gates.checked_sub(inputs).filter(|&spare| spare > inputs + 2)?;
    let ticks = (OVERDRAFT * price * spare).min(credit);
    (gates * gates / SQUARES_PER_TICK <= ticks.min(price * gates)).then_some(ticks)
}

/// Returns how many gates the cut has lost.
fn attempt(
    pieces: &mut Pieces<'_>,
    cut: usize,
    strengthens: bool,
    ticks: u64,
    budget: &mut Budget<'_>,
) -> Result<u64, Error> {
    let old = &pieces.circuits[cut];
    let found = budget.share(ticks, |share| {
        prune(old, strengthens, pieces.side(cut, strengthens, share)?, share)
    });
    let mut new = match found {
        Ok(Some(new)) => new,
        Ok(None) | Err(Error::Stopped(_)) => return Ok(budget.check().map(|()| 0)?),
        Err(error) => return Err(error),
    };
    if 100 * size(&new) <= SHRINK_AGAIN * size(old) {
        new = new.shrunk(Effort::Quick, ticks / 2, budget);
    }
    let lost = size(old).saturating_sub(size(&new));
    if lost > 0 {
        pieces.circuits[cut] = new;
    }
    Ok(lost)
}
