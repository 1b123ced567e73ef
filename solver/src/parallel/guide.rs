//! Dividing the search: the threads make their first decisions on the same variables, but with
//! different values (after Zhang, Bonacina and Hsiang's guiding paths).
//!
//! These are ordinary decisions. So a thread's clauses hold for all, and a thread that has refuted its
//! part just goes on in another. If the variables turn out not to matter, nothing is lost.

use std::cmp::Reverse;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::parcel::Parcel;
use crate::Lit;
use crate::search::Cdcl;
use crate::variables::{Place, Stable, Variables};

/// The rounds in which clauses are counted for a choice, at least,
const SHORTEST_LIFE: u64 = 10;
/// and after which it is made again, even if no thread has refuted its part.
const LONGEST_LIFE: u64 = 1000;
/// Each choice divides the counts by this, so that recent clauses weigh most.
const FADING: u64 = 4;

/// The first thread's choice of the variables: those that its good clauses often hold with both signs.
#[derive(Default)]
pub(super) struct Chooser {
    /// How often each variable has been in an offered clause, positively and negatively.
    counts: HashMap<Stable, [u64; 2], FxBuildHasher>,
    /// The round of the last choice.
    chosen_in: u64,
}

impl Chooser {
    pub fn count(&mut self, parcel: &Parcel) {
        for offer in parcel.offers() {
            for lit in offer.lits {
                self.counts.entry(lit.positive()).or_default()[usize::from(lit.is_negative())] += 1;
            }
        }
    }

    /// New variables, if the present ones are used up or stale.
    pub fn choose(
        &mut self,
        present: &[Stable],
        round: u64,
        threads: usize,
        (cdcl, variables): (&Cdcl, &Variables),
    ) -> Option<Vec<Stable>> {
        let is_open = |&var: &Stable| open_lit(var, cdcl, variables).is_some();
        let age = round - self.chosen_in;
        let is_intact = !present.is_empty() && present.iter().all(is_open);
        if age < if is_intact { LONGEST_LIFE } else { SHORTEST_LIFE } {
            return None;
        }
        self.chosen_in = round;
        let scored =
            self.counts.iter().map(|(&var, &[one, other])| (Reverse((one + 1) * (other + 1)), var));
        let mut ranking: Vec<_> = scored.filter(|(_, var)| is_open(var)).collect();
        ranking.sort_unstable();
        self.counts.retain(|_, counts| {
            *counts = counts.map(|count| count / FADING);
            *counts != [0, 0]
        });
        let depth = threads.next_power_of_two().ilog2() as usize;
        Some(ranking.into_iter().take(depth).map(|(_, var)| var).collect())
    }
}

/// A thread's first decisions: the bits of its number give the values.
pub(super) fn path(
    chosen: &[Stable],
    thread: usize,
    cdcl: &Cdcl,
    variables: &Variables,
) -> Vec<Lit> {
    let decision = |(bit, &var)| Some(open_lit(var, cdcl, variables)? ^ (thread >> bit & 1 == 1));
    chosen.iter().enumerate().filter_map(decision).collect()
}

/// The internal literal, if search is free to give it either value.
fn open_lit(lit: Stable, cdcl: &Cdcl, variables: &Variables) -> Option<Lit> {
    let Place::Internal(lit) = variables.place(lit) else { return None };
    let is_open = cdcl.trail().fixed(lit).is_none() && cdcl.phases().of(lit.var()).forced.is_none();
    is_open.then_some(lit)
}
