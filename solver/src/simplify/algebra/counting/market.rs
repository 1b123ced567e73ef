//! Recovers the demands and supplies of a formula, and says which literal draws on which supply.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cliques::Rivalry;
use super::{Bound, Link, cardinality};
use crate::Lit;
use crate::simplify::algebra::parity::Premise;
use crate::simplify::algebra::view::View;

/// A larger formula is likely a circuit, whose gates all look like demands of three literals. There
/// only longer clauses start the search for cliques.
const MAX_CLAUSES_TO_TRY_ALL: usize = 20_000;
/// The search for cliques ends once it has spent this much on finding mere pairs.
const PATIENCE_TICKS: u64 = 50_000;

#[derive(Default)]
pub struct Market {
    pub demands: Vec<Bound>,
    pub supplies: Vec<Bound>,
    supplies_of: FxHashMap<Lit, Vec<usize>>,
    pub ticks: u64,
}

impl Market {
    pub fn recover(formula: &View, limit: u64) -> Market {
        let mut market = Market::default();
        // "At least d of n" is also "at most n − d of the negations".
        for demand in cardinality::find(formula, &mut market.ticks, limit) {
            let lits = demand.lits.iter().map(|&lit| !lit).collect();
            market.add_supply(Bound { lits, count: demand.lits.len() - demand.count });
            market.demands.push(demand);
        }
        let tries_all = formula.long_clause_estimate() <= MAX_CLAUSES_TO_TRY_ALL;
        market.add_contested_clauses(formula, if tries_all { 3 } else { 4 });
        if !market.demands.is_empty() {
            market.find_cliques(formula, limit);
        }
        if market.supplies.iter().any(Bound::is_more_than_a_pair) {
            if !tries_all {
                market.add_ternary_demands(formula);
            }
            market.add_binary_demands(formula);
        }
        market
    }

    /// Adds the long clauses in which each literal has a supply, or excludes one outside the clause.
    /// Those whose literals exclude the most come first, so that the largest cliques are found first.
    fn add_contested_clauses(&mut self, formula: &View, min_size: usize) {
        let (mut clauses, mut is_own) = (Vec::new(), formula.table(false));
        formula.for_each_clause(min_size..=usize::MAX, |lits| {
            self.ticks += 1;
            lits.iter().for_each(|&lit| is_own[lit] = true);
            let has_rival = |lit: Lit| formula.implied_by(lit).any(|implied| !is_own[!implied]);
            if lits.iter().all(|lit| self.supplies_of.contains_key(lit) || has_rival(*lit)) {
                clauses.push(lits.to_vec());
            }
            lits.iter().for_each(|&lit| is_own[lit] = false);
        });
        let fewest_rivals = |lits: &[Lit]| lits.iter().map(|&lit| formula.watch_count(lit)).min();
        clauses.sort_by_cached_key(|lits| Reverse(fewest_rivals(lits)));
        self.demands.extend(clauses.into_iter().map(|lits| Bound { lits, count: 1 }));
    }

    fn add_supply(&mut self, supply: Bound) {
        self.ticks += supply.lits.len() as u64;
        for &lit in &supply.lits {
            self.supplies_of.entry(lit).or_default().push(self.supplies.len());
        }
        self.supplies.push(supply);
    }

    fn supplies_of(&self, lit: Lit) -> impl Iterator<Item = usize> {
        self.supplies_of.get(&lit).into_iter().flatten().copied()
    }

    /// How many of a demand's literals each supply holds. It can draw on those that hold one.
    fn overlaps(&mut self, demand: usize) -> FxHashMap<usize, usize> {
        let mut overlaps = FxHashMap::default();
        for supply in self.demands[demand].lits.iter().flat_map(|&lit| self.supplies_of(lit)) {
            *overlaps.entry(supply).or_default() += 1;
        }
        self.ticks += (self.demands[demand].lits.len() + overlaps.len()) as u64;
        overlaps
    }

    /// Gives each literal of each demand a supply to draw on, if it has a rival.
    fn find_cliques(&mut self, formula: &View, limit: u64) {
        let (mut rivalry, mut wasted) = (Rivalry::new(formula), 0);
        for demand in 0..self.demands.len() {
            if self.ticks > limit || wasted > PATIENCE_TICKS {
                return;
            }
            let overlaps = self.overlaps(demand);
            for place in 0..self.demands[demand].lits.len() {
                let lits = &self.demands[demand].lits;
                let has_supply =
                    self.supplies_of(lits[place]).any(|it| overlaps.get(&it) == Some(&1));
                if !has_supply && self.ticks <= limit {
                    let lits = rivalry.clique(lits[place], lits, limit - self.ticks);
                    let (supply, cost) = (Bound { lits, count: 1 }, rivalry.take_ticks());
                    self.ticks += cost;
                    wasted += if supply.is_more_than_a_pair() { 0 } else { cost };
                    if supply.lits.len() > 1 {
                        self.add_supply(supply);
                    }
                }
            }
        }
    }

    fn add_ternary_demands(&mut self, formula: &View) {
        formula.for_each_clause(3..=3, |lits| {
            if lits.iter().all(|lit| self.supplies_of.contains_key(lit)) {
                self.demands.push(Bound { lits: lits.to_vec(), count: 1 });
            }
        });
    }

    /// Binary clauses are far too many to try all. Those count whose literals are both in supplies
    /// of more than two.
    fn add_binary_demands(&mut self, formula: &View) {
        let large = self.supplies.iter().filter(|supply| supply.is_more_than_a_pair());
        let mut lits: Vec<Lit> = large.flat_map(|supply| supply.lits.iter().copied()).collect();
        lits.sort_unstable();
        lits.dedup();
        for &lit in &lits {
            self.ticks += 1 + formula.watch_count(!lit) as u64 / 8;
            let partners = formula
                .implied_by(!lit)
                .filter(|other| lit < *other && lits.binary_search(other).is_ok());
            self.demands.extend(partners.map(|other| Bound { lits: vec![lit, other], count: 1 }));
        }
    }

    /// Links each literal to its tightest supply. Also lists the demands whose count a supply fixes.
    pub fn link(&mut self) -> (Vec<Link>, Vec<usize>) {
        // A clause with a literal that draws on nothing can always be met.
        let is_supplied = |lit: &Lit| self.supplies_of.contains_key(lit);
        self.demands.retain(|demand| demand.count > 1 || demand.lits.iter().all(is_supplied));
        let (mut links, mut exact, mut drawn) = (Vec::new(), Vec::new(), FxHashSet::default());
        for demand in 0..self.demands.len() {
            let overlaps = self.overlaps(demand);
            let Bound { lits, count } = &self.demands[demand];
            let fixes_count = |supply: usize| {
                overlaps[&supply] == lits.len() && self.supplies[supply].count == *count
            };
            if self.supplies_of(lits[0]).any(fixes_count) {
                exact.push(demand);
            }
            for &lit in lits {
                let open = self
                    .supplies_of(lit)
                    .filter(|&it| overlaps[&it] == 1 && !drawn.contains(&(it, lit)));
                let spare = |&it: &usize| {
                    (self.supplies[it].lits.len() - self.supplies[it].count, Reverse(it))
                };
                let supply = open.max_by_key(spare);
                drawn.extend(supply.map(|supply| (supply, lit)));
                links.push(Link { lit, demand, supply });
            }
        }
        (links, exact)
    }

    /// The parities of the fixed counts that may cancel: those whose variables are each in an even
    /// number of them. A Latin square's are in three, and would only cost time.
    pub fn parities(&self, exact: &[usize]) -> Vec<Premise> {
        let demands = || exact.iter().map(|&demand| &self.demands[demand]);
        let mut is_odd = FxHashMap::default();
        for lit in demands().flat_map(|demand| &demand.lits) {
            *is_odd.entry(lit.var()).or_insert(false) ^= true;
        }
        let cancelling =
            demands().filter(|demand| demand.lits.iter().all(|lit| !is_odd[&lit.var()]));
        cancelling.map(|demand| Premise::exactly(demand.count, demand.lits.clone())).collect()
    }
}
