//! Inprocessing: the passes that simplify the formula between searches, and their order.
//!
//! Every pass starts and ends at the root. It attaches or detaches the clauses as it needs, and it
//! adds each new clause to the proof before it deletes any that the new one depends on.

mod backbone;
mod compact;
mod congruence;
mod eliminate;
mod factor;
mod gates;
mod occurrences;
mod probe;
mod substitute;
mod subsume;
mod sweep;
mod ternary;
mod transitive;
mod vivify;

use occurrences::Occurrences;

use crate::backoff::Backoff;
use crate::engine::Job;

/// Before search has run, efforts are a share of this many ticks for each clause.
const PREPROCESSING_TICKS: u64 = 2000;

/// What the passes remember from one run to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Passes {
    may_factor: bool,
    /// The clauses that eliminating a variable may add. It rises whenever nothing is left to try.
    bound: u32,
    congruence: Backoff,
    sweeping: Backoff,
    vivifying_irredundant: Backoff,
    sweeper: sweep::Sweeper,
    next_backbone: u32,
    next_probe: u32,
    next_ternary: u32,
    next_transitive: u32,
}

fn share(ticks: u64, per_mille: u32) -> u64 {
    ticks.saturating_mul(per_mille.into()) / 1000
}

impl Passes {
    pub fn new(may_factor: bool) -> Passes {
        Passes { may_factor, ..Passes::default() }
    }

    /// The passes that pay on a formula that search has not seen yet.
    pub fn preprocess(&mut self, job: &mut Job) {
        let ticks = PREPROCESSING_TICKS * job.cdcl.clause_estimate();
        self.bound = 0;
        job.cdcl.attach();
        self.substitute(job);
        self.merge_gates(job);
        self.eliminate(job, ticks.max(job.cdcl.options.least_ticks.into()));
    }

    /// All passes but elimination and subsumption, on their shares of these search ticks.
    pub fn probe(&mut self, job: &mut Job, ticks: u64) {
        let options = job.cdcl.options.clone();
        self.substitute(job);
        self.merge_gates(job);
        if options.ternary && job.goes_on() {
            ternary::run(job, &mut self.next_ternary, share(ticks, options.ternary_effort));
        }
        if options.backbone && job.goes_on() {
            backbone::run(job, &mut self.next_backbone, share(ticks, options.backbone_effort));
        }
        if options.probe && job.goes_on() {
            probe::run(job, &mut self.next_probe, share(ticks, options.probe_effort));
        }
        if options.vivify && job.goes_on() {
            vivify::learned(job, share(ticks, options.vivify_effort));
            if self.vivifying_irredundant.takes_turn() {
                let paid = vivify::irredundant(job, share(ticks, options.vivify_irredundant));
                self.vivifying_irredundant.report(paid);
            }
        }
        if options.sweep && job.goes_on() && self.sweeping.takes_turn() {
            let before = job.cdcl.stats.swept;
            let tried = self.sweeper.run(job, share(ticks, options.sweep_effort));
            self.sweeping.report(1000 * (job.cdcl.stats.swept - before) > tried);
        }
        self.substitute(job);
        if options.transitive && job.goes_on() {
            transitive::run(
                job,
                &mut self.next_transitive,
                share(ticks, options.transitive_effort),
            );
        }
        if options.factor && self.may_factor && job.goes_on() {
            factor::run(job, self.bound as usize, share(ticks, options.factor_effort));
        }
    }

    /// Subsumption and elimination in turns, each on its share of these search ticks.
    pub fn eliminate(&mut self, job: &mut Job, ticks: u64) {
        let options = job.cdcl.options.clone();
        if !(options.subsume || options.eliminate) || !job.goes_on() {
            return;
        }
        let mut occurrences = Occurrences::connect(job.cdcl);
        let limit =
            |job: &Job| job.cdcl.stats.ticks.saturating_add(share(ticks, options.eliminate_effort));
        let mut is_complete = true;
        for _ in 0..options.eliminate_rounds {
            if options.subsume {
                subsume::run(job, &mut occurrences, limit(job));
                occurrences.propagate(job.cdcl);
            }
            if options.eliminate {
                is_complete =
                    eliminate::run(job, &mut occurrences, self.bound as usize, limit(job));
                occurrences.propagate(job.cdcl);
            }
        }
        drop(occurrences);
        eliminate::forget_learned(job);
        if is_complete && self.bound < options.eliminate_bound {
            self.bound = (2 * self.bound).clamp(1, options.eliminate_bound);
            job.cdcl.vars().for_each(|var| job.cdcl.touched.of(var).lost_clause = true);
        }
        compact::run(job);
    }

    /// Clears the fixed variables away.
    pub fn tidy(&mut self, job: &mut Job) {
        job.cdcl.attach();
        compact::run(job);
    }

    fn substitute(&mut self, job: &mut Job) {
        if job.cdcl.options.substitute && job.goes_on() && substitute::run(job) {
            compact::run(job);
        }
    }

    fn merge_gates(&mut self, job: &mut Job) {
        if job.cdcl.options.congruence && job.goes_on() && self.congruence.takes_turn() {
            let before = job.cdcl.stats.congruent;
            if congruence::run(job) {
                self.substitute(job);
            }
            let merged = job.cdcl.stats.congruent - before;
            self.congruence.report(1000 * merged > job.cdcl.open_variables() as u64);
        }
    }
}
