//! Tells a propagator how the trail has changed since it last heard.
//!
//! Nothing in search records changes. They are read off the trail, which works because news is told
//! before every decision: between two tellings, the level only falls after that one rise.

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use crate::job::Job;
use crate::propagator::Requests;
use crate::{Lit, Propagator, Search};

#[derive(Default)]
pub(super) struct News {
    /// The trail before this position has been told.
    told: usize,
    /// Where each level that the propagator knows starts on the trail.
    starts: Vec<usize>,
    /// Whether the root part of the trail may lack fixed variables that are yet to be told.
    has_lost_root: bool,
    told_fixed: HashSet<Lit, FxBuildHasher>,
    batch: Vec<Lit>,
    no_requests: Requests,
}

impl News {
    /// Has the next telling, which must be at the root, look up each observed variable.
    pub fn lose_root(&mut self) {
        self.has_lost_root = true;
    }

    /// Has the next telling, which must be at the root, include this fixed literal.
    pub fn add_fixed(&mut self, name: Lit) {
        self.batch.push(name);
    }

    pub fn tell(&mut self, job: &mut Job, propagator: &mut dyn Propagator) {
        let trail = job.cdcl.trail();
        self.tell_backtrack(trail.level(), propagator);
        if std::mem::take(&mut self.has_lost_root) {
            let true_name = |(name, lit): (Lit, Lit)| trail.truth(lit).map(|value| name ^ !value);
            self.batch.extend(job.variables.all_observed().filter_map(true_name));
            self.told = trail.lits().len();
        }
        loop {
            let level = self.starts.len() as u32;
            let new = &trail.lits()[self.told..trail.end_of(level)];
            self.told += new.len();
            self.batch.extend(new.iter().filter_map(|&lit| job.variables.observed_name(lit)));
            if level == 0 {
                self.batch.retain(|&name| self.told_fixed.insert(name));
            }
            if !self.batch.is_empty() {
                let search = Search::new(trail, job.variables, &mut self.no_requests);
                propagator.assign(&self.batch, &search);
                self.batch.clear();
            }
            if level == trail.level() {
                return;
            }
            self.starts.push(self.told);
            propagator.new_level();
        }
    }

    pub fn tell_backtrack(&mut self, level: u32, propagator: &mut dyn Propagator) {
        if let Some(&start) = self.starts.get(level as usize) {
            self.told = start;
            self.starts.truncate(level as usize);
            propagator.backtrack(level);
        }
    }
}
