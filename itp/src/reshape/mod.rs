//! Smaller interpolants with other functions, found one cut at a time.
//!
//! With its neighbours fixed, a cut is a small problem of its own. Its A is its group with the
//! interpolants below it. Its B is the next group with the negated interpolant above. Any circuit
//! that separates these two can take the old one's place, and the sequence or tree still holds.

mod cubes;
mod side;
mod weaken;

use drupe_aig::Effort;
use drupe_solver::{Budget, Lit, Var};

use crate::shape::Cuts;
use crate::{Core, Error, Interpolants, Shape};
use side::Side;

/// Each round goes up or down all cuts. What one cut gains gives its neighbours room.
const ROUNDS: usize = 4;
/// The ticks of one attempt at one cut, for each of its gates and of the clauses around it.
const TICKS_PER_ITEM: u64 = 2000;

/// Replaces what it can of the core's interpolants. When the budget ends, the result is the best so far.
pub(crate) fn reshape(
    core: &Core,
    interpolants: Interpolants,
    shape: &Shape,
    budget: &mut Budget<'_>,
) -> Result<Interpolants, Error> {
    let cuts = Cuts::new(shape, core.groups())?;
    let mut pieces = Vec::new();
    for (output, cut) in cuts.output_order().enumerate() {
        if budget.spend(interpolants.aig.node_count() as u64 / 16).is_err() {
            return Ok(interpolants);
        }
        pieces.push((cut, interpolants.only(output)));
    }
    pieces.sort_by_key(|&(cut, _)| cut);
    let pieces = pieces.into_iter().map(|(_, piece)| piece).collect();
    let groups = cuts.split(core.leaves().map(|leaf| (leaf.colour, leaf.lits)));
    let mut reshaper = Reshaper { cuts, groups, pieces };
    match reshaper.run(budget) {
        Ok(()) | Err(Error::Stopped(_)) => {}
        Err(error) => return Err(error),
    }

    let pieces = cuts.output_order().map(|cut| &reshaper.pieces[cut as usize]);
    let mut joined = Interpolants::joined(pieces, &[], Var::positive).tidy();
    joined.statistics = interpolants.statistics;
    // The old cuts may have shared gates.
    Ok(if joined.gates() < interpolants.gates() { joined } else { interpolants })
}

struct Reshaper<'a> {
    cuts: Cuts<'a>,
    /// The clauses at each position.
    groups: Vec<Vec<&'a [Lit]>>,
    /// The interpolant of each cut.
    pieces: Vec<Interpolants>,
}

impl Reshaper<'_> {
    fn run(&mut self, budget: &mut Budget<'_>) -> Result<(), Error> {
        let count = self.pieces.len();
        // A cut is worth another try once it or a neighbour has changed.
        let mut is_due = vec![true; count + 1];
        for round in 0..ROUNDS {
            for step in 0..count {
                let cut = if round % 2 == 0 { step } else { count - 1 - step };
                if !std::mem::take(&mut is_due[cut]) || self.pieces[cut].gates() == 0 {
                    continue;
                }
                let ticks = budget.remaining() / (count - step).min(8) as u64;
                if budget.share(ticks, |share| self.improve(cut, share))? {
                    let parent = self.cuts.parent(cut as u32);
                    let near = self.cuts.children(cut as u32).chain(self.cuts.children(parent));
                    near.chain([parent]).for_each(|other| is_due[other as usize] = true);
                }
                budget.check()?;
            }
        }
        Ok(())
    }

    /// Returns whether the cut's interpolant has become much smaller.
    fn improve(&mut self, cut: usize, budget: &mut Budget<'_>) -> Result<bool, Error> {
        let mut best = self.pieces[cut].clone();
        let before = best.gates();
        let sides = [
            self.side(cut as u32, None)?,
            self.side(self.cuts.parent(cut as u32), Some(cut as u32))?,
        ];
        let items = (before + sides[0].len() + sides[1].len()) as u64;
        let _ = budget.spend(10 * items);
        let mut attempt = |best: &mut Interpolants, method: &Method<'_>| {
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
        attempt(&mut best, &|best, budget| cubes::enumerate(best, &sides, budget))?;
        attempt(&mut best, &|best, budget| weaken::weaken(best, &sides[1], budget))?;
        attempt(&mut best, &|best, budget| {
            let weaker = weaken::weaken(&best.clone().negated(), &sides[0], budget)?;
            Ok(weaker.map(Interpolants::negated))
        })?;
        self.pieces[cut] = best;
        Ok(10 * self.pieces[cut].gates() < 9 * before)
    }

    /// The clauses at a position, with the interpolants below it. Without one of those, the negation
    /// of the position's own interpolant joins them.
    fn side(&self, position: u32, without: Option<u32>) -> Result<Side, Error> {
        let below = self.cuts.children(position).filter(|&child| Some(child) != without);
        let above = self.pieces.get(position as usize).filter(|_| without.is_some());
        let facts = below.map(|child| (&self.pieces[child as usize], true));
        let facts: Vec<_> = facts.chain(above.map(|piece| (piece, false))).collect();
        Side::new(&self.groups[position as usize], &facts)
    }
}

/// Proposes another interpolant in place of the given one.
type Method<'a> =
    dyn Fn(&Interpolants, &mut Budget<'_>) -> Result<Option<Interpolants>, Error> + 'a;

impl Interpolants {
    fn negated(mut self) -> Interpolants {
        self.outputs.iter_mut().for_each(|output| *output = !*output);
        self
    }
}
