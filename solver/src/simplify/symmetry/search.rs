//! Finds a symmetry that maps one literal to another, by individualisation and refinement (McKay
//! and Piperno, "Practical Graph Isomorphism, II"; Darga, Sakallah and Markov, "Faster Symmetry
//! Discovery using Sparsity of Symmetries").
//!
//! The search only guesses, and never backtracks. [`Clauses::are_kept_by`] has the last word.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::colouring::{Colouring, mix, scan_ticks};
use crate::Lit;
use crate::job::DetachedJob;
use crate::search::{Parts, TRUE};
use crate::store::{Arena, ByVar, ClauseRef};

/// A map of literals that respects negation.
#[derive(Clone)]
pub(super) struct Mapping(ByVar<Lit>);

impl Mapping {
    pub fn new(variables: usize, image: impl Fn(Lit) -> Lit) -> Mapping {
        let mut images = ByVar::new(variables, TRUE);
        images.vars().for_each(|var| images[var] = image(var.positive()));
        Mapping(images)
    }

    pub fn of(&self, lit: Lit) -> Lit {
        self.0[lit.var()] ^ lit.is_negative()
    }

    pub fn moves(&self, lit: Lit) -> bool {
        self.of(lit) != lit
    }
}

/// The irredundant clauses, to be looked up by their literals.
pub(super) struct Clauses(HashTable<ClauseRef>);

fn hash(lits: &[Lit]) -> u64 {
    lits.iter().fold(0, |sum, lit| mix(lit.bits().into()).wrapping_add(sum))
}

impl Clauses {
    pub fn new(arena: &Arena) -> Clauses {
        let mut table = HashTable::with_capacity(arena.irredundant().count());
        for clause in arena.irredundant() {
            table.insert_unique(hash(&arena[clause]), clause, |&other| hash(&arena[other]));
        }
        Clauses(table)
    }

    /// Whether the image of each clause is a clause. Then each model maps to a model.
    pub fn are_kept_by(&self, mapping: &Mapping, job: &mut DetachedJob) -> bool {
        job.cdcl.spend(scan_ticks(job));
        let Parts { arena, marks, stats, .. } = job.cdcl.parts();
        let mut image = Vec::new();
        let clauses = arena.irredundant().map(|clause| &arena[clause]);
        clauses.filter(|lits| lits.iter().any(|&lit| mapping.moves(lit))).all(|lits| {
            stats.ticks += 1;
            image.clear();
            image.extend(lits.iter().map(|&lit| mapping.of(lit)));
            marks.mark(&image);
            let is_image = |&other: &ClauseRef| arena[other].iter().all(|&lit| marks.has(lit));
            let found = self.0.find(hash(&image), is_image).is_some();
            marks.unmark(&image);
            found
        })
    }
}

/// A symmetry that maps the one colouring to the other.
pub(super) fn find(
    job: &mut DetachedJob,
    clauses: &Clauses,
    [from, to]: [&Colouring; 2],
    limit: u64,
) -> Option<Mapping> {
    // Most symmetries that encodings have swap two things, and leave alone what is alike to both.
    let swapping = |one: &Colouring, other: &Colouring| {
        Colouring::new(one.variables(), |lit| match one.of(lit) == other.of(lit) {
            true => mix(lit.bits().into()),
            false => mix(one.of(lit) ^ mix(other.of(lit))),
        })
    };
    if !from.is_like(to) {
        return None;
    }
    let swap = [swapping(from, to), swapping(to, from)];
    [swap, [from.clone(), to.clone()]].into_iter().find_map(|pair| {
        let [from, to] = pair.map(|colouring| colouring.refined(job, limit, |_| true));
        complete(job, from?, to?, limit).filter(|mapping| clauses.are_kept_by(mapping, job))
    })
}

/// Pairs literals off until each either has one possible image, or may stay where it is.
fn complete(
    job: &mut DetachedJob,
    mut from: Colouring,
    mut to: Colouring,
    limit: u64,
) -> Option<Mapping> {
    while from.is_like(&to) {
        let moved = || from.lits().filter(|&lit| from.of(lit) != to.of(lit));
        let Some(lit) = moved().find(|&lit| from.class_size(lit) > 1) else {
            let images: FxHashMap<u64, Lit> = moved().map(|lit| (to.of(lit), lit)).collect();
            let image = |lit| images.get(&from.of(lit)).copied().unwrap_or(lit);
            return Some(Mapping::new(from.variables(), image));
        };
        // An image that could map back keeps the cycles short.
        let images = moved().filter(|&image| to.of(image) == from.of(lit));
        let image = images.min_by_key(|&image| from.of(image) != to.of(lit))?;
        (from, to) = (from.singling_out(lit, job, limit)?, to.singling_out(image, job, limit)?);
    }
    None
}
