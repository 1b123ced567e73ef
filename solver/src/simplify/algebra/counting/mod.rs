//! Counting arguments: the pigeonhole principle and its relatives.
//!
//! A *demand* needs at least so many of its literals true, as a clause needs one. A *supply* allows
//! at most so many. If some demands need more than the supplies that hold all their literals allow,
//! the formula is refuted. And where a demand and a supply fix a count, they fix a parity too.

mod cardinality;
mod cliques;
mod market;
mod matching;
mod proof;

use super::parity;
use super::scratchpad::Scratchpad;
use super::view::View;
use crate::Lit;
use crate::job::{DetachedJob, Job};
use market::Market;
use matching::Shortage;

/// A proof with more counter cells than this would take gigabytes, so its argument is left to search.
const MAX_CELLS: u64 = 50_000_000;

/// As a demand, at least `count` of the literals are true. As a supply, at most.
pub struct Bound {
    lits: Vec<Lit>,
    count: usize,
}

impl Bound {
    fn is_more_than_a_pair(&self) -> bool {
        self.lits.len() > 2
    }
}

/// A literal of a demand, and the supply that it draws on. No two links draw one literal from one supply.
#[derive(Clone, Copy)]
pub struct Link {
    lit: Lit,
    demand: usize,
    supply: Option<usize>,
}

pub fn run(job: &mut Job, ticks: u64) {
    if !job.cdcl.attach() {
        return;
    }
    let mut market = Market::recover(&View(job.cdcl), ticks);
    let (links, exact) = market.link();
    let bounds = (&market.demands[..], &market.supplies[..]);
    let limit = market.ticks.saturating_add(ticks);
    let shortage = matching::find_shortage(bounds, &links, &mut market.ticks, limit);
    job.cdcl.spend(market.ticks);
    if let Some(shortage) = shortage {
        return refute(&mut job.detach(), &shortage, &market.demands);
    }
    let parities = market.parities(&exact);
    if !parities.is_empty() {
        parity::solve(&mut job.detach(), &parities, ticks);
    }
}

fn refute(job: &mut DetachedJob, shortage: &Shortage, demands: &[Bound]) {
    if let Some(mut pad) = Scratchpad::open(job)
        && !(proof::cells(shortage, demands) <= MAX_CELLS
            && proof::refute(&mut pad, shortage, demands))
    {
        return pad.keep_names();
    }
    job.cdcl.stats_mut().counted += 1;
    job.cdcl.refute();
}
