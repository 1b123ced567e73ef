//! Inprocessing: the passes that simplify the formula between searches, and their order.
//!
//! Every pass starts and ends at the root. It attaches or detaches the clauses as it needs, and it
//! adds each new clause to the proof before it deletes any that the new one depends on.

mod algebra;
mod backbone;
mod compact;
mod congruence;
mod definitions;
mod eliminate;
mod factor;
mod gates;
mod occurrences;
mod probe;
mod substitute;
mod subsume;
mod sweep;
mod symmetry;
mod ternary;
mod transitive;
mod vivify;

use factor::Justification;
use occurrences::Occurrences;

use crate::backoff::Backoff;
use crate::job::{DetachedJob, Job};
use crate::search::Cdcl;
use crate::{Options, Var};

/// Before search has run, efforts are a share of this many ticks for each clause.
const PREPROCESSING_TICKS: u64 = 2000;

/// A few milliseconds, which the arguments of `algebra` get on top of their shares. The formulas
/// that need them are often tiny.
const ALGEBRA_TICKS: u64 = 500_000;

/// Before search, factoring a dense formula may take this many times its share: all else gains by it.
const FIRST_FACTORING_BOOST: u64 = 4;
/// Factoring deserves its next turn if it has saved one clause in this many.
const FACTORED_ONE_IN: u64 = 50;

/// What the passes remember from one run to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Passes {
    /// Whether the proof may have steps that define new variables.
    may_define: bool,
    /// The clauses that eliminating a variable may add. It rises whenever nothing is left to try.
    bound: u32,
    congruence: Backoff,
    adding_parities: Backoff,
    sweeping: Backoff,
    factoring: Backoff,
    vivifying_irredundant: Backoff,
    sweeper: sweep::Sweeper,
    next_backbone: u32,
    next_probe: u32,
    next_subsume: u32,
    next_ternary: u32,
    next_transitive: u32,
}

fn share(ticks: u64, per_mille: u32) -> u64 {
    ticks.saturating_mul(per_mille.into()) / 1000
}

impl Passes {
    pub fn new(may_define: bool) -> Passes {
        Passes { may_define, ..Passes::default() }
    }

    /// The passes that pay on a formula that search has not seen yet.
    pub fn preprocess(&mut self, job: &mut Job) {
        let options = job.cdcl.options().clone();
        let ticks = PREPROCESSING_TICKS * job.cdcl.clause_estimate();
        let ticks = ticks.max(options.least_ticks.into());
        self.bound = 0;
        job.cdcl.attach();
        // The other passes blur the constraints that these two look for.
        pass(job, options.counting && self.may_argue(job), |job| {
            algebra::count(job, ALGEBRA_TICKS + share(ticks, options.counting_effort));
        });
        self.substitute(job);
        self.add_parities(job, ticks);
        pass(job, options.symmetry && self.may_drop_models(job), |job| {
            symmetry::run(job, share(options.least_ticks.into(), options.symmetry_effort));
        });
        self.factor(job, factor::is_dense, 0, FIRST_FACTORING_BOOST * ticks);
        self.merge_gates(job);
        self.eliminate(job, ticks);
    }

    /// All passes but elimination and subsumption, on their shares of these search ticks.
    pub fn probe(&mut self, job: &mut Job, ticks: u64) {
        let options = job.cdcl.options().clone();
        let share = |effort| share(ticks, effort);
        self.substitute(job);
        if self.adding_parities.takes_turn() {
            let paid = self.add_parities(job, ticks);
            self.adding_parities.report(paid);
        }
        self.merge_gates(job);
        pass(job, options.ternary, |job| {
            ternary::run(&mut job.detach(), &mut self.next_ternary, share(options.ternary_effort));
        });
        pass(job, options.backbone, |job| {
            backbone::run(job, &mut self.next_backbone, share(options.backbone_effort));
        });
        pass(job, options.probe, |job| {
            probe::run(job, &mut self.next_probe, share(options.probe_effort));
        });
        pass(job, options.vivify, |job| {
            vivify::learned(job, share(options.vivify_effort));
            if self.vivifying_irredundant.takes_turn() {
                let paid = vivify::irredundant(job, share(options.vivify_irredundant));
                self.vivifying_irredundant.report(paid);
            }
        });
        pass(job, options.sweep, |job| {
            if self.sweeping.takes_turn() {
                let before = job.cdcl.stats().swept;
                let tried = self.sweeper.run(&mut job.detach(), share(options.sweep_effort));
                self.sweeping.report(paid(job.cdcl.stats().swept - before, tried));
            }
        });
        self.substitute(job);
        pass(job, options.transitive, |job| {
            transitive::run(job, &mut self.next_transitive, share(options.transitive_effort));
        });
        if self.factoring.takes_turn() {
            // What saves no more than elimination may add would soon be undone.
            let paid = self.factor(job, factor::is_promising, options.eliminate_bound, ticks);
            self.factoring.report(paid);
        }
    }

    /// Subsumption and elimination in turns, each on its share of these search ticks.
    pub fn eliminate(&mut self, job: &mut Job, ticks: u64) {
        let options = job.cdcl.options().clone();
        pass(job, options.subsume || options.eliminate, |job| {
            let ticks = share(ticks, options.eliminate_effort);
            let is_complete = self.eliminate_in_rounds(&mut job.detach(), &options, ticks);
            if is_complete && self.bound < options.eliminate_bound {
                self.bound = (2 * self.bound).clamp(1, options.eliminate_bound);
                job.cdcl.vars().for_each(|var| job.cdcl.changes(var).lost_clause = true);
            }
            compact::run(job);
        });
    }

    /// Clears the fixed variables away.
    pub fn tidy(&mut self, job: &mut Job) {
        job.cdcl.attach();
        compact::run(job);
        job.check_invariants();
    }

    /// Returns whether the last round tried every variable.
    fn eliminate_in_rounds(
        &mut self,
        job: &mut DetachedJob,
        options: &Options,
        ticks: u64,
    ) -> bool {
        let mut occurrences = Occurrences::connect(&mut job.cdcl);
        let mut is_complete = true;
        for _ in 0..options.eliminate_rounds {
            if options.subsume {
                subsume::run(job, &mut occurrences, &mut self.next_subsume, job.limit(ticks));
                occurrences.propagate(&mut job.cdcl);
            }
            if options.eliminate {
                let (bound, limit) = (self.bound as usize, job.limit(ticks));
                is_complete = eliminate::run(job, &mut occurrences, bound, limit);
                occurrences.propagate(&mut job.cdcl);
            }
        }
        occurrences.check_invariants(&job.cdcl);
        drop(occurrences);
        eliminate::forget_learned(job);
        is_complete
    }

    fn substitute(&mut self, job: &mut Job) {
        pass(job, job.cdcl.options().substitute, |job| {
            if substitute::run(job) {
                compact::run(job);
            }
        });
    }

    /// Whether the arguments of `algebra` can be proved. Their variables need free names.
    fn may_argue(&self, job: &Job) -> bool {
        let has_names = job.variables.names_taken() < Var::MAX.index() / 2;
        self.may_define && (has_names || !job.cdcl.proof().listens())
    }

    /// Whether the caller will ask for no model but one, and no learned clause is in the way.
    fn may_drop_models(&self, job: &Job) -> bool {
        let query = job.query();
        query.is_last
            && query.lits().next().is_none()
            && query.on_learn.is_none()
            && self.may_argue(job)
            && job.cdcl.stats().conflicts + job.cdcl.stats().probings == 0
    }

    /// Factors a formula that `suits` the pass. Returns whether that saved many clauses.
    fn factor(&mut self, job: &mut Job, suits: fn(&Cdcl) -> bool, bound: u32, ticks: u64) -> bool {
        let (options, clauses) = (job.cdcl.options().clone(), job.cdcl.clause_estimate());
        let justification = match self.may_define {
            true => Some(Justification::Rat),
            false => job.may_define(&[]).then_some(Justification::Definition),
        };
        let Some(justification) = justification else { return false };
        let mut saved = 0;
        pass(job, options.factor && job.may_take_names() && suits(job.cdcl), |job| {
            let ticks = share(ticks, options.factor_effort);
            saved = factor::run(&mut job.detach(), justification, bound as usize, ticks);
        });
        FACTORED_ONE_IN * saved as u64 > clauses
    }

    /// Returns whether it found anything.
    fn add_parities(&mut self, job: &mut Job, ticks: u64) -> bool {
        let (options, before) = (job.cdcl.options().clone(), job.cdcl.stats().parities);
        pass(job, options.parity && self.may_argue(job), |job| {
            // After a refutation, no clause of the caller's can clash with the proof's variables.
            let only_refute = !job.may_take_names();
            let ticks = ALGEBRA_TICKS + share(ticks, options.parity_effort);
            algebra::add_parities(&mut job.detach(), only_refute, ticks);
        });
        let has_found = job.cdcl.stats().parities > before;
        if has_found {
            self.substitute(job);
        }
        has_found
    }

    fn merge_gates(&mut self, job: &mut Job) {
        pass(job, job.cdcl.options().congruence, |job| {
            if self.congruence.takes_turn() {
                let before = job.cdcl.stats().congruent;
                if congruence::run(&mut job.detach()) {
                    self.substitute(job);
                }
                let merged = job.cdcl.stats().congruent - before;
                self.congruence.report(paid(merged, job.cdcl.open_variables() as u64));
            }
        });
    }
}

/// Runs a pass if its switch is on and the job goes on. Debug builds then check its work.
fn pass(job: &mut Job, is_on: bool, run: impl FnOnce(&mut Job)) {
    if is_on && job.goes_on() {
        run(job);
        job.check_invariants();
    }
}

/// Whether a pass has found enough to deserve its next turn: over one in a thousand tries.
fn paid(found: u64, tried: u64) -> bool {
    1000 * found > tried
}
