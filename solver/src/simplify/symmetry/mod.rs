//! Symmetry breaking by units and binary clauses (after Anders, Codel and Heule, "Orbitopal Fixing
//! in SAT").
//!
//! If a symmetry maps the literal `l` to `m`, it turns any model in which `m` is true into one in
//! which `l` is. So the formula stays satisfiable with the *cuts* `m → l`, for all such `m` at once.
//! If those make up a clause, the *leader* `l` is true. What is left of the formula is searched again.
//!
//! This drops models, so it is only for a solver's last query.

mod colouring;
mod proof;
mod search;

use std::cmp::Reverse;

use crate::Lit;
use crate::job::{DetachedJob, Job};
use crate::store::{ByLit, Kind};
use colouring::{Colouring, mix, scan_ticks};
use search::{Clauses, Mapping};

/// The first look at a formula gets one in this many of the ticks. Most have no symmetry to speak of.
const FIRST_LOOK_ONE_IN: u64 = 8;
/// It is not taken unless that allows this many passes over the clauses.
const LEAST_PASSES: u64 = 8;
/// Nor with more variables than this. Such formulas are mostly circuits, which refine slowly.
const MAX_VARIABLES: usize = 10_000;
/// One leader gets one in this many. Where it needs more, no useful number of leaders would fit.
const LEADER_ONE_IN: u64 = 3;
/// A leader is given up after this many literals that no symmetry was found for.
const MAX_FAILURES: usize = 3;
/// Each cut copies the clauses that it touches. No more are made once the proof has this many steps.
const MAX_PROOF_STEPS: usize = 2_000_000;

/// The solver must have no learned clause.
pub(super) fn run(job: &mut Job, ticks: u64) {
    let first_look = ticks / FIRST_LOOK_ONE_IN;
    let size = job.cdcl.clause_estimate() + job.cdcl.trail().variables() as u64;
    if LEAST_PASSES * size > first_look || job.cdcl.open_variables() > MAX_VARIABLES {
        return;
    }
    let (limit, mut look_limit) = (job.limit(ticks), job.limit(first_look));
    let mut breaker = Breaker::default();
    while job.cdcl.attach() {
        let leader_limit = limit.min(job.limit(ticks / LEADER_ONE_IN));
        if breaker.cut(&mut job.detach(), look_limit, leader_limit).is_none() {
            return;
        }
        look_limit = limit;
    }
}

#[derive(Default)]
struct Breaker {
    /// Symmetries that have been found. Most outlive a leader.
    generators: Vec<Mapping>,
    proof_steps: usize,
}

impl Breaker {
    /// Adds the cuts of one leader, unless it finds none in time.
    fn cut(&mut self, job: &mut DetachedJob, look_limit: u64, limit: u64) -> Option<()> {
        job.cdcl.clean();
        let census = Census::take(job);
        let colouring = census.colouring(job, look_limit)?;
        let (leader, targets, is_clause) = census.choose_leader(job, &colouring)?;
        let orbit = self.orbit(job, &colouring, leader, &targets, limit)?;
        let mut images: Vec<Lit> =
            targets.iter().copied().filter(|&lit| orbit.parents[lit].is_some()).collect();
        let is_forced = is_clause && images.len() == targets.len();
        if orbit.parents[!leader].is_some() {
            images = vec![!leader];
        }
        images.first()?;
        for image in images {
            if self.proof_steps > MAX_PROOF_STEPS || !job.goes_on() {
                return None;
            }
            job.variables.close();
            job.cdcl.stats_mut().symmetries += 1;
            let derive = |job: &mut DetachedJob| match image == !leader {
                true => job.cdcl.derive_unit(leader),
                false => drop(job.cdcl.derive(&[leader, !image], Kind::Irredundant)),
            };
            if job.cdcl.proof().listens() {
                let symmetry = orbit.symmetry_to(image, &self.generators);
                self.proof_steps += proof::prove_cut(job, &symmetry, leader, derive);
            } else {
                derive(job);
            }
        }
        if is_forced {
            job.cdcl.derive_unit(leader);
        }
        Some(())
    }

    /// Finds symmetries until they lead from the leader to all targets, or to its negation.
    fn orbit(
        &mut self,
        job: &mut DetachedJob,
        colouring: &Colouring,
        leader: Lit,
        targets: &[Lit],
        limit: u64,
    ) -> Option<Orbit> {
        let clauses = Clauses::new(job.cdcl.arena());
        job.cdcl.spend(4 * scan_ticks(job));
        self.generators.retain(|generator| clauses.are_kept_by(generator, job));
        let mut orbit = Orbit::new(colouring.variables(), leader, &self.generators);
        // Each search starts at the last target, so that few symmetries move the next leader.
        let (mut from, mut failures) = (colouring.singling_out(leader, job, limit)?, 0);
        for &target in targets {
            if orbit.parents[!leader].is_some() || failures == MAX_FAILURES {
                break;
            } else if orbit.parents[target].is_some() {
                continue;
            }
            let to = colouring.singling_out(target, job, limit)?;
            let Some(generator) = search::find(job, &clauses, [&from, &to], limit) else {
                failures += 1;
                continue;
            };
            self.generators.push(generator);
            (orbit, from) = (Orbit::new(colouring.variables(), leader, &self.generators), to);
        }
        Some(orbit)
    }
}

/// How each literal occurs.
struct Census {
    /// Set for both literals of a variable that is in a clause.
    occurs: ByLit<bool>,
    /// The literals that it implies by a binary clause.
    implications: ByLit<u32>,
}

impl Census {
    fn take(job: &DetachedJob) -> Census {
        let (arena, variables) = (job.cdcl.arena(), job.cdcl.trail().variables());
        let mut census =
            Census { occurs: ByLit::new(variables, false), implications: ByLit::new(variables, 0) };
        for lits in arena.irredundant().map(|clause| &arena[clause]) {
            for &lit in lits {
                (census.occurs[lit], census.occurs[!lit]) = (true, true);
                census.implications[!lit] += u32::from(lits.len() == 2);
            }
        }
        census
    }

    fn lits(&self) -> impl DoubleEndedIterator<Item = Lit> {
        self.occurs.lits().filter(|&lit| self.occurs[lit])
    }

    /// There is none if most literals have a colour of their own. Cuts among the few others would
    /// not repay the search.
    fn colouring(&self, job: &mut DetachedJob, limit: u64) -> Option<Colouring> {
        let first_colour = |lit: Lit| match self.occurs[lit] {
            true => mix(self.implications[lit].into()),
            false => mix(!u64::from(lit.bits())),
        };
        let is_symmetric = |colouring: &Colouring| {
            let alone = self.lits().filter(|&lit| colouring.class_size(lit) == 1).count();
            2 * alone < self.lits().count()
        };
        Colouring::new(self.occurs.variables(), first_colour).refined(job, limit, is_symmetric)
    }

    /// A leader, the literals to map it to, and whether they are the rest of one of its clauses.
    fn choose_leader(
        &self,
        job: &DetachedJob,
        colouring: &Colouring,
    ) -> Option<(Lit, Vec<Lit>, bool)> {
        let arena = job.cdcl.arena();
        let is_alike = |one: Lit, other: Lit| colouring.of(one) == colouring.of(other);
        let clauses = arena.irredundant().map(|clause| &arena[clause]);
        let uniform = clauses.filter(|lits| lits.iter().all(|&lit| is_alike(lit, lits[0])));
        let best = uniform.min_by_key(|lits| (Reverse(self.implications[lits[0]]), lits.len()));
        let mut class = best.map(<[Lit]>::to_vec).or_else(|| {
            let rank = |&lit: &Lit| (colouring.class_size(lit), self.implications[lit]);
            let first = self.lits().rev().max_by_key(rank)?;
            Some(self.lits().filter(|&lit| is_alike(lit, first)).collect())
        })?;
        class.sort_unstable();
        Some((class.remove(0), class, best.is_some()))
    }
}

/// The literals that products of the generators map the leader to.
struct Orbit {
    /// For each but the leader: the generator that maps an earlier one to it, and that one.
    parents: ByLit<Option<(u32, Lit)>>,
}

impl Orbit {
    fn new(variables: usize, leader: Lit, generators: &[Mapping]) -> Orbit {
        let mut parents = ByLit::new(variables, None);
        let mut pending = std::collections::VecDeque::from([leader]);
        while let Some(lit) = pending.pop_front() {
            for (number, generator) in (0..).zip(generators) {
                let image = generator.of(lit);
                if image != leader && parents[image].is_none() {
                    parents[image] = Some((number, lit));
                    pending.push_back(image);
                }
            }
        }
        Orbit { parents }
    }

    fn symmetry_to(&self, image: Lit, generators: &[Mapping]) -> Mapping {
        let steps = std::iter::successors(self.parents[image], |&(_, parent)| self.parents[parent]);
        let path: Vec<&Mapping> = steps.map(|(number, _)| &generators[number as usize]).collect();
        let image_of = |lit| path.iter().rfold(lit, |lit, generator| generator.of(lit));
        Mapping::new(self.parents.variables(), image_of)
    }
}
