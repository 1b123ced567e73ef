//! Shortening a learned clause without raising its glue.
//!
//! *Minimising* drops a literal that the others imply (Sörensson and Biere). *Shrinking* replaces
//! all literals of one level by that level's own UIP (Fleury and Biere, "Efficient All-UIP Learned
//! Clause Minimization"). The result is still RUP, so neither needs a proof step.

use std::collections::BinaryHeap;

use super::analyze::SEEN;
use super::{Reason, Trail};
use crate::store::Arena;
use crate::{Lit, Options, Statistics};

/// The clause's literals imply this one.
const IMPLIED: u8 = 2;
/// They do not.
const POISON: u8 = 4;
/// The literal has been met while shrinking its level.
const SHRINKING: u8 = 8;

const NO_POSITION: u32 = u32::MAX;

/// Scratch space, empty between conflicts.
#[derive(Clone, Debug, Default)]
pub(super) struct Minimizer {
    /// The level and trail position of each literal, in one number for sorting.
    keys: Vec<u64>,
    /// For each level, the first trail position of a literal of the clause.
    earliest: Vec<u32>,
    marked: Vec<Lit>,
    shrinking: Vec<Lit>,
    open: BinaryHeap<u32>,
}

struct Run<'a> {
    scratch: &'a mut Minimizer,
    trail: &'a mut Trail,
    arena: &'a Arena,
    max_depth: u32,
    ticks: u64,
}

fn level_of(key: u64) -> usize {
    (key >> 32) as usize
}

impl Minimizer {
    /// Shortens `learned`, whose literals are marked [`SEEN`], and sorts it by falling level.
    /// Returns its glue.
    pub fn shorten(
        &mut self,
        learned: &mut Vec<Lit>,
        seen: &mut Vec<Lit>,
        trail: &mut Trail,
        arena: &Arena,
        options: &Options,
        stats: &mut Statistics,
    ) -> u32 {
        let mut keys = std::mem::take(&mut self.keys);
        let key = |lit| u64::from(trail.of(lit).level) << 32 | u64::from(trail.of(lit).position);
        keys.extend(learned.drain(1..).map(key));
        keys.sort_unstable();
        if self.earliest.len() < trail.level() as usize {
            self.earliest.resize(trail.level() as usize, NO_POSITION);
        }

        let max_depth = options.minimize_depth;
        let (mut run, mut glue) = (Run { scratch: self, trail, arena, max_depth, ticks: 0 }, 0);
        for block in keys.chunk_by(|&a, &b| level_of(a) == level_of(b)) {
            glue += 1;
            let mut first = run.lit_at(block[0] as u32);
            let uip = (block.len() > 1 && options.shrink).then(|| run.shrink(block)).flatten();
            if let Some(uip) = uip {
                stats.shrunken += block.len() as u64 - 1;
                first = uip;
                if run.trail.of(uip).marks & SEEN == 0 {
                    run.trail.of_mut(uip).marks |= SEEN;
                    seen.push(uip);
                }
            }
            learned.push(first);
            run.scratch.earliest[level_of(block[0])] = run.trail.of(first).position;
            for &key in block[1..].iter().filter(|_| uip.is_none()) {
                let lit = run.lit_at(key as u32);
                if run.has_implied_reason(lit, 0) {
                    stats.minimized += 1
                } else {
                    learned.push(lit)
                }
            }
        }
        stats.ticks += run.ticks;
        stats.search_ticks += run.ticks;

        learned[1..].reverse();
        keys.drain(..).for_each(|key| self.earliest[level_of(key)] = NO_POSITION);
        self.marked.drain(..).for_each(|lit| trail.of_mut(lit).marks &= SEEN);
        self.keys = keys;
        glue
    }
}

impl Run<'_> {
    /// The false literal of the variable at this trail position.
    fn lit_at(&self, position: u32) -> Lit {
        !self.trail.lits()[position as usize]
    }

    /// Whether this literal is false whenever the clause's literals are.
    #[inline(always)]
    fn is_implied(&mut self, lit: Lit, depth: u32) -> bool {
        let assigned = self.trail.of(lit);
        if assigned.level == 0 || assigned.marks & (SEEN | IMPLIED) != 0 {
            return true;
        }
        // Its reasons lead back to its level's decision, unless a literal of the clause is between.
        let hopeless = assigned.position < self.scratch.earliest[assigned.level as usize];
        if hopeless || assigned.marks & POISON != 0 {
            return false;
        }
        let implied = self.has_implied_reason(lit, depth);
        self.trail.of_mut(lit).marks |= if implied { IMPLIED } else { POISON };
        self.scratch.marked.push(lit);
        implied
    }

    fn has_implied_reason(&mut self, lit: Lit, depth: u32) -> bool {
        let reason = self.trail.of(lit).reason;
        self.ticks += u64::from(reason.clause().is_some());
        reason != Reason::NONE
            && depth < self.max_depth
            && reason.all(self.arena, !lit, |other| self.is_implied(other, depth + 1))
    }

    /// Resolves one level's literals, latest first, until one is left. It fails if that brings in
    /// a literal of a lower level that the clause does not imply, or meets an unexplained one.
    fn shrink(&mut self, block: &[u64]) -> Option<Lit> {
        let level = level_of(block[0]) as u32;
        for &key in block.iter().rev() {
            self.open(self.lit_at(key as u32));
        }
        let uip = loop {
            let position = self.scratch.open.pop()?;
            let lit = self.lit_at(position);
            if self.scratch.open.is_empty() {
                break Some(lit);
            }
            let reason = self.trail.of(lit).reason;
            self.ticks += u64::from(reason.clause().is_some());
            let resolves = reason != Reason::NONE
                && reason.all(self.arena, !lit, |other| {
                    let same_level = self.trail.of(other).level == level;
                    if same_level {
                        self.open(other);
                    }
                    same_level || self.is_implied(other, 1)
                });
            if !resolves {
                break None;
            }
        };
        self.scratch.open.clear();
        for lit in self.scratch.shrinking.drain(..) {
            let marks = &mut self.trail.of_mut(lit).marks;
            *marks &= !SHRINKING;
            if uip.is_some() && *marks == 0 {
                *marks = IMPLIED;
                self.scratch.marked.push(lit);
            }
        }
        uip
    }

    #[inline(always)]
    fn open(&mut self, lit: Lit) {
        let assigned = self.trail.of_mut(lit);
        if assigned.marks & SHRINKING == 0 {
            assigned.marks |= SHRINKING;
            self.scratch.shrinking.push(lit);
            self.scratch.open.push(assigned.position);
        }
    }
}
