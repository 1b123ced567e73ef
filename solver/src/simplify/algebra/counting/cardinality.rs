//! Finds the constraints "at least d of these n literals" that the formula spells out as all the
//! clauses over n − d + 1 of them.

use super::Bound;
use crate::Lit;
use crate::simplify::algebra::view::View;

/// With longer clauses the encoding is too large for anyone to use it.
const MAX_CLAUSE_SIZE: usize = 6;

/// The demands for two or more literals. Gives up when `ticks` passes `limit`.
pub fn find(formula: &View, ticks: &mut u64, limit: u64) -> Vec<Bound> {
    let clauses = sorted_candidates(formula);
    *ticks += clauses.len() as u64;
    let (mut is_covered, mut found) = (vec![false; clauses.len()], Vec::new());
    for (index, first) in clauses.iter().enumerate() {
        if is_covered[index] || *ticks > limit {
            continue;
        }
        // In this order, each further literal of a constraint ends a clause just after its first.
        let (size, mut lits) = (first.len(), first.clone());
        let is_sibling =
            |other: &&Vec<Lit>| other.len() == size && other[..size - 1] == first[..size - 1];
        for sibling in clauses[index + 1..].iter().take_while(is_sibling) {
            if *ticks > limit {
                break;
            }
            lits.push(sibling[size - 1]);
            let places = subsets_with_last(&lits, size).map(|clause| {
                *ticks += u64::from(clauses.len().ilog2());
                clauses.binary_search_by(|other| order(other, &clause)).ok()
            });
            match places.collect::<Option<Vec<usize>>>() {
                Some(places) => places.into_iter().for_each(|place| is_covered[place] = true),
                None => lits.truncate(lits.len() - 1),
            }
        }
        if lits.len() > size {
            found.push(Bound { count: lits.len() - size + 1, lits });
        }
    }
    found
}

fn order(a: &[Lit], b: &[Lit]) -> std::cmp::Ordering {
    (a.len(), a).cmp(&(b.len(), b))
}

/// Each literal of such a constraint is in at least as many of its clauses as they are long.
fn sorted_candidates(formula: &View) -> Vec<Vec<Lit>> {
    let mut counts = formula.table(0_u8);
    formula.for_each_clause(3..=MAX_CLAUSE_SIZE, |lits| {
        lits.iter().for_each(|&lit| counts[lit] = counts[lit].saturating_add(1));
    });
    let mut clauses = Vec::new();
    formula.for_each_clause(3..=MAX_CLAUSE_SIZE, |lits| {
        if lits.iter().all(|&lit| usize::from(counts[lit]) >= lits.len()) {
            clauses.push(lits.to_vec());
        }
    });
    clauses.iter_mut().for_each(|clause| clause.sort_unstable());
    clauses.sort_unstable_by(|a, b| order(a, b));
    clauses.dedup();
    clauses
}

/// The subsets of this size that hold the last literal, each in the order of `lits`.
fn subsets_with_last(lits: &[Lit], size: usize) -> impl Iterator<Item = Vec<Lit>> {
    let last = lits.len() - 1;
    let next = move |places: &Vec<usize>| {
        // Moves the first place that has room, and takes those before it back to the start.
        let moved = (0..size - 1).find(|&at| places[at] + 1 < places[at + 1])?;
        Some(
            (0..moved)
                .chain([places[moved] + 1])
                .chain(places[moved + 1..].iter().copied())
                .collect(),
        )
    };
    let first = (0..size - 1).chain([last]).collect();
    std::iter::successors(Some(first), next)
        .map(|places| places.iter().map(|&at| lits[at]).collect())
}
