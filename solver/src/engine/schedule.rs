//! When search is interrupted, and for what: simplification, rephasing, reordering or lucky phases.

use fastrand::Rng;

use super::{lucky, reorder, rephase};
use crate::job::Job;
use crate::search::{Answer, Cdcl, growth};
use crate::simplify::Passes;

/// A seed moves a variable fewer places than this in the first decision order.
const SHUFFLE_REACH: u32 = 16;
/// Fixed variables are cleared away once they are more than one in this many,
const TIDY_ONE_IN: usize = 100;
/// and search has spent this many ticks a clause, which keeps that to a few percent of the work.
const TIDY_TICKS_PER_CLAUSE: u64 = 200;

/// A piece of work that recurs at growing intervals.
#[derive(Clone, Copy, Debug, Default)]
struct Timer {
    /// The conflict count at which it is next due.
    due: u64,
    /// The search ticks when it last ran.
    search_ticks: u64,
}

impl Timer {
    fn is_due(&self, cdcl: &Cdcl) -> bool {
        cdcl.stats().conflicts >= self.due
    }

    fn set(&mut self, cdcl: &Cdcl, interval: f64) {
        self.due = cdcl.stats().conflicts.saturating_add((interval as u64).max(1));
    }

    /// The search ticks since the last run, which efforts are a share of.
    fn lap(&mut self, cdcl: &Cdcl) -> u64 {
        let last = std::mem::replace(&mut self.search_ticks, cdcl.stats().search_ticks);
        (self.search_ticks - last).max(cdcl.options().least_ticks.into())
    }
}

#[derive(Clone, Debug)]
pub(super) struct Schedule {
    started: bool,
    /// Whether any pass has run.
    simplified: bool,
    probing: Timer,
    elimination: Timer,
    rephasing: Timer,
    reordering: Timer,
    /// The search ticks when fixed variables were last cleared away.
    tidied: u64,
    /// Clauses added since the last preprocessing, and how many make it worth doing again.
    new_clauses: u64,
    enough_clauses: u64,
    passes: Passes,
    random: Rng,
}

impl Schedule {
    pub fn new(may_factor: bool) -> Schedule {
        Schedule {
            started: false,
            simplified: false,
            probing: Timer::default(),
            elimination: Timer::default(),
            rephasing: Timer::default(),
            reordering: Timer::default(),
            tidied: 0,
            new_clauses: 0,
            enough_clauses: 0,
            passes: Passes::new(may_factor),
            random: Rng::with_seed(0),
        }
    }

    #[inline]
    pub fn count_new_clause(&mut self) {
        self.new_clauses += 1;
    }

    /// Whether no pass has run or will. Only then is a caller's cone still a cone of the clauses.
    pub fn keeps_clauses(&self, cdcl: &Cdcl) -> bool {
        !self.simplified && !cdcl.options().inprocess
    }

    pub fn is_due(&self, cdcl: &Cdcl) -> bool {
        !self.started
            || self.preprocessing(cdcl)
            || self.probing(cdcl)
            || self.eliminating(cdcl)
            || self.rephasing(cdcl)
            || self.reordering(cdcl)
            || self.tidying(cdcl)
    }

    /// The conflict count at which something next falls due.
    pub fn next_break(&self, cdcl: &Cdcl) -> u64 {
        let timers = [self.probing, self.elimination, self.rephasing, self.reordering];
        let waiting = timers.into_iter().filter(|timer| !timer.is_due(cdcl));
        waiting.map(|timer| timer.due).min().unwrap_or(u64::MAX)
    }

    /// Does all that is due. It leaves the trail at the root, unless it finds a model.
    pub fn work(&mut self, job: &mut Job) -> Option<Answer> {
        let query = job.query();
        go_to_root(job.cdcl);
        let is_first = !std::mem::replace(&mut self.started, true);
        if is_first {
            self.start(job.cdcl);
        }
        let is_plain = query.assumptions.is_empty() && query.constraint.is_none();
        let feels_lucky = is_first && is_plain && !query.has_propagator && job.cdcl.options().lucky;
        // Preprocessing costs far more than a lucky try, and may spoil it as well as help it.
        let is_lucky = |cdcl: &mut Cdcl| feels_lucky && cdcl.attach() && lucky::try_phases(cdcl);
        if self.preprocessing(job.cdcl) && is_lucky(job.cdcl) {
            return Some(Answer::Sat);
        }
        query.lits().for_each(|lit| job.variables.freeze(lit.var()));
        if self.preprocessing(job.cdcl) {
            self.simplified = true;
            self.passes.preprocess(job);
            (self.new_clauses, self.enough_clauses) = (0, job.cdcl.clause_estimate());
        }
        if self.probing(job.cdcl) {
            self.probe(job);
        }
        if self.eliminating(job.cdcl) {
            self.eliminate(job);
        }
        if self.tidying(job.cdcl) {
            self.tidied = job.cdcl.stats().search_ticks;
            self.passes.tidy(job);
        }
        query.lits().for_each(|lit| job.variables.melt(lit.var()));
        if !job.cdcl.attach() {
            return None;
        }
        job.check_invariants();
        if self.rephasing(job.cdcl) {
            rephase::rephase(job, |cdcl| self.rephasing.lap(cdcl), &mut self.random);
            self.plan_rephasing(job.cdcl);
        }
        if self.reordering(job.cdcl) {
            reorder::reorder(job.cdcl);
            self.plan_reordering(job.cdcl);
        }
        is_lucky(job.cdcl).then_some(Answer::Sat)
    }

    /// Runs all passes once, due or not.
    pub fn simplify_now(&mut self, job: &mut Job) {
        go_to_root(job.cdcl);
        if job.cdcl.options().inprocess {
            self.probe(job);
            self.eliminate(job);
        }
        self.passes.tidy(job);
        job.cdcl.attach();
    }

    pub fn start(&mut self, cdcl: &mut Cdcl) {
        self.random = cdcl.options().random();
        if cdcl.options().seed != 0 {
            // Swapping near neighbours changes the run, but keeps what the order says of the formula.
            cdcl.reorder_decisions(|order| {
                for index in 0..order.len() {
                    order.swap(
                        index,
                        index.saturating_sub(self.random.u32(..SHUFFLE_REACH) as usize),
                    );
                }
            });
        }
        self.plan_probing(cdcl);
        self.plan_elimination(cdcl);
        self.plan_rephasing(cdcl);
        self.plan_reordering(cdcl);
    }

    fn preprocessing(&self, cdcl: &Cdcl) -> bool {
        cdcl.options().inprocess
            && cdcl.options().preprocess
            && self.new_clauses > self.enough_clauses
    }

    fn probing(&self, cdcl: &Cdcl) -> bool {
        cdcl.options().inprocess && self.probing.is_due(cdcl)
    }

    fn eliminating(&self, cdcl: &Cdcl) -> bool {
        cdcl.options().inprocess && self.elimination.is_due(cdcl)
    }

    fn rephasing(&self, cdcl: &Cdcl) -> bool {
        cdcl.options().rephase && cdcl.is_stable() && self.rephasing.is_due(cdcl)
    }

    fn reordering(&self, cdcl: &Cdcl) -> bool {
        cdcl.options().reorder && !cdcl.is_stable() && self.reordering.is_due(cdcl)
    }

    /// Clearing fixed variables away reads the whole formula, so search must have cost far more.
    fn tidying(&self, cdcl: &Cdcl) -> bool {
        let fixed = cdcl.trail().variables() - cdcl.open_variables() - 1;
        let searched = cdcl.stats().search_ticks - self.tidied;
        TIDY_ONE_IN * fixed > cdcl.trail().variables()
            && searched > TIDY_TICKS_PER_CLAUSE * cdcl.clause_estimate()
    }

    fn probe(&mut self, job: &mut Job) {
        self.simplified = true;
        job.cdcl.stats_mut().probings += 1;
        self.passes.probe(job, self.probing.lap(job.cdcl));
        self.plan_probing(job.cdcl);
    }

    fn eliminate(&mut self, job: &mut Job) {
        self.simplified = true;
        job.cdcl.stats_mut().eliminations += 1;
        self.passes.eliminate(job, self.elimination.lap(job.cdcl));
        self.plan_elimination(job.cdcl);
    }

    fn plan_probing(&mut self, cdcl: &Cdcl) {
        let interval = scaled(cdcl.options().probe_interval, cdcl);
        self.probing.set(cdcl, interval * growth(cdcl.stats().probings + 1, 1));
    }

    fn plan_elimination(&mut self, cdcl: &Cdcl) {
        let interval = scaled(cdcl.options().eliminate_interval, cdcl);
        self.elimination.set(cdcl, interval * growth(cdcl.stats().eliminations + 1, 2));
    }

    fn plan_reordering(&mut self, cdcl: &Cdcl) {
        let interval = f64::from(cdcl.options().reorder_interval);
        self.reordering.set(cdcl, interval * growth(cdcl.stats().reorderings + 1, 0));
    }

    fn plan_rephasing(&mut self, cdcl: &Cdcl) {
        let interval = f64::from(cdcl.options().rephase_interval);
        self.rephasing.set(cdcl, interval * growth(cdcl.stats().rephases + 1, 3));
    }
}

fn go_to_root(cdcl: &mut Cdcl) {
    cdcl.lift_domain();
    cdcl.backtrack(0);
}

/// Passes cost more on a large formula, so there they come less often.
fn scaled(interval: u32, cdcl: &Cdcl) -> f64 {
    let magnitude = (cdcl.clause_estimate() as f64).log10().max(5.0) - 5.0;
    f64::from(interval) * (1.0 + 0.2 * magnitude * magnitude)
}
