//! What the layers above may see and change of a [`Cdcl`].
//!
//! They can read the trail, the arena and the watches, but change them only through the methods of
//! `search`, which keep the three in step.

use super::goal::Goal;
use super::marks::{Changes, Touched};
use super::phases::Phases;
use super::{Cdcl, Marks, Proof, Trail, Watch};
use crate::store::{Arena, ClauseRef, Lists};
use crate::{ClauseId, Options, Statistics, Var};

/// Several parts at once, for a loop that reads clauses while it marks, counts or proves.
pub(crate) struct Parts<'c> {
    pub options: &'c Options,
    pub trail: &'c Trail,
    pub arena: &'c Arena,
    pub watches: &'c Lists<Watch>,
    pub marks: &'c mut Marks,
    pub touched: &'c mut Touched,
    pub stats: &'c mut Statistics,
    pub proof: &'c mut Proof,
}

impl Cdcl {
    #[inline]
    pub fn parts(&mut self) -> Parts<'_> {
        let Cdcl { options, trail, arena, watches, marks, touched, stats, proof, .. } = self;
        Parts { options, trail, arena, watches, marks, touched, stats, proof }
    }

    #[inline]
    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    #[inline]
    pub fn stats(&self) -> &Statistics {
        &self.stats
    }

    #[inline]
    pub fn stats_mut(&mut self) -> &mut Statistics {
        &mut self.stats
    }

    /// The counters, with those that are worked out on demand.
    pub fn statistics(&self) -> Statistics {
        Statistics { variables: self.open_variables() as u64, ..self.stats.clone() }
    }

    #[inline]
    pub fn ticks(&self) -> u64 {
        self.stats.ticks
    }

    #[inline]
    pub fn spend(&mut self, ticks: u64) {
        self.stats.ticks += ticks;
    }

    #[inline]
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    #[inline]
    pub fn proof_mut(&mut self) -> &mut Proof {
        &mut self.proof
    }

    /// The empty clause, once there is one.
    pub fn refutation(&self) -> Option<ClauseId> {
        self.refutation
    }

    #[inline]
    pub fn trail(&self) -> &Trail {
        &self.trail
    }

    #[inline]
    pub fn arena(&self) -> &Arena {
        &self.arena
    }

    #[inline]
    pub fn watches(&self) -> &Lists<Watch> {
        &self.watches
    }

    #[inline]
    pub fn goal(&self) -> &Goal {
        &self.goal
    }

    #[inline]
    pub fn phases(&self) -> &Phases {
        &self.phases
    }

    pub fn phases_mut(&mut self) -> &mut Phases {
        &mut self.phases
    }

    #[inline]
    pub fn changes(&mut self, var: Var) -> &mut Changes {
        self.touched.of(var)
    }

    pub fn is_stable(&self) -> bool {
        self.mode.is_stable()
    }

    /// The highest glues of tiers 1 and 2 in focused mode.
    pub fn focused_tiers(&self) -> [u32; 2] {
        self.tiers.limits(false)
    }

    pub fn set_vivified(&mut self, clause: ClauseRef, tried: bool) {
        self.arena.set_vivified(clause, tried);
    }

    /// Names the one clause that forces nothing while probing.
    pub fn ignore(&mut self, clause: Option<ClauseRef>) {
        self.ignored = clause;
    }
}
