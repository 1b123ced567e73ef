//! The decision order of focused mode: a variable that is bumped moves to the front (VMTF).
//!
//! After Biere and Fröhlich, "Evaluating CDCL Variable Scoring Schemes".

use super::Trail;
use crate::store::{ByVar, Renumbering};
use crate::{Lit, Var};

/// The list is a ring through variable 0, which is always assigned and has the lowest stamp.
const END: Var = Var::from_index(0);

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    older: Var,
    newer: Var,
    /// Rises towards the front.
    stamp: u32,
    /// The [`Queue::clock`] at the last bump. Unlike the stamp, it outlives a change of domain.
    bumped: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Queue {
    links: ByVar<Link>,
    /// Every variable nearer the front than this one is assigned.
    search: Var,
    search_stamp: u32,
    last_stamp: u32,
    clock: u32,
    /// Scratch space for sorting.
    keys: Vec<u64>,
}

impl Queue {
    /// Adds a variable at the front.
    pub fn add_variable(&mut self) {
        let var = Var::from_index(self.links.len() as u32);
        self.links.push(Link::default());
        if var != END {
            self.push_front(var);
            self.unassigned(var);
        }
    }

    pub fn stamp(&self, var: Var) -> u32 {
        self.links[var].stamp
    }

    /// The clock ticks since the variable was bumped.
    pub fn age(&self, var: Var) -> u32 {
        self.clock.wrapping_sub(self.links[var].bumped)
    }

    #[inline(always)]
    pub fn unassigned(&mut self, var: Var) {
        let stamp = self.links[var].stamp;
        if stamp > self.search_stamp {
            (self.search, self.search_stamp) = (var, stamp);
        }
    }

    /// The unassigned variable nearest the front.
    #[inline]
    pub fn next(&mut self, trail: &Trail) -> Option<Var> {
        let mut var = self.search;
        while var != END && trail.value(var.positive()) != 0 {
            var = self.links[var].older;
        }
        (self.search, self.search_stamp) = (var, self.links[var].stamp);
        (var != END).then_some(var)
    }

    /// Moves these variables to the front, and keeps their order among themselves.
    pub fn bump(&mut self, lits: &[Lit], trail: &Trail) {
        self.clock = self.clock.wrapping_add(1);
        let mut keys = std::mem::take(&mut self.keys);
        let key = |lit: &Lit| u64::from(self.stamp(lit.var())) << 32 | u64::from(lit.bits());
        keys.extend(lits.iter().map(key));
        keys.sort_unstable();
        for key in keys.drain(..) {
            let lit = Lit::from_bits(key as u32);
            let (var, Link { older, newer, .. }) = (lit.var(), self.links[lit.var()]);
            if self.search == var {
                self.search = older;
                self.search_stamp = self.stamp(older);
            }
            self.links[older].newer = newer;
            self.links[newer].older = older;
            self.push_front(var);
            self.touch(var);
            if !trail.is_assigned(lit) {
                self.unassigned(var);
            }
        }
        self.keys = keys;
    }

    /// Notes a bump without moving the variable, for the next [`Queue::hold_only`].
    pub fn touch(&mut self, var: Var) {
        self.links[var].bumped = self.clock;
    }

    /// Makes the queue hold just these variables, in linear time. They are ordered by the
    /// logarithm of their age, which is all that tiny queries need.
    pub fn hold_only(&mut self, vars: &[Var]) {
        let mut starts = [0; 34];
        for &var in vars {
            starts[self.age(var).leading_zeros() as usize + 1] += 1;
        }
        for bucket in 1..starts.len() {
            starts[bucket] += starts[bucket - 1];
        }
        let mut sorted = std::mem::take(&mut self.keys);
        sorted.resize(vars.len(), 0);
        for &var in vars {
            let start = &mut starts[self.age(var).leading_zeros() as usize];
            sorted[*start] = var.index() as u64;
            *start += 1;
        }
        self.relink(sorted.drain(..).map(|index| Var::from_index(index as u32)));
        self.keys = sorted;
    }

    /// The variables in the queue, from the back to the front.
    pub fn oldest_first(&self) -> Vec<Var> {
        let newer = |&var: &Var| Some(self.links[var].newer).filter(|&next| next != END);
        std::iter::successors(newer(&END), newer).collect()
    }

    /// Makes the queue hold these variables, the last at the front.
    pub fn relink(&mut self, vars: impl IntoIterator<Item = Var>) {
        (self.links[END], self.last_stamp) = (Link::default(), 0);
        vars.into_iter().for_each(|var| self.push_front(var));
        self.rewind();
    }

    /// Starts the next search at the front.
    pub fn rewind(&mut self) {
        self.search = self.links[END].older;
        self.search_stamp = self.stamp(self.search);
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        let order = self.oldest_first();
        self.links.renumber(renumbering);
        self.relink(order.into_iter().filter_map(|var| renumbering.var(var)));
    }

    #[inline]
    fn push_front(&mut self, var: Var) {
        if self.last_stamp == u32::MAX {
            self.restamp();
        }
        self.last_stamp += 1;
        let front = std::mem::replace(&mut self.links[END].older, var);
        self.links[front].newer = var;
        let link = &mut self.links[var];
        (link.older, link.newer, link.stamp) = (front, END, self.last_stamp);
    }

    #[cold]
    fn restamp(&mut self) {
        self.relink(self.oldest_first());
    }
}
