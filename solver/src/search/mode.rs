//! The two modes of search, and when each restarts.
//!
//! *Focused* mode restarts as soon as its learned clauses get worse than usual, which suits
//! unsatisfiable formulas. *Stable* mode seldom restarts and chases long trails, which suits
//! satisfiable ones. After Oh, "Between SAT and UNSAT".

use super::Cdcl;

/// An exponential moving average, corrected for its start at zero.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Average<const WINDOW: u32> {
    sum: f64,
    weight: f64,
}

impl<const WINDOW: u32> Average<WINDOW> {
    #[inline]
    pub fn add(&mut self, sample: f64) {
        let rate = 1.0 / f64::from(WINDOW);
        self.sum += rate * (sample - self.sum);
        self.weight += rate * (1.0 - self.weight);
    }

    #[inline]
    pub fn value(&self) -> f64 {
        if self.weight > 0.0 { self.sum / self.weight } else { 0.0 }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Mode {
    stable: bool,
    /// Conflicts and search ticks when this mode was entered.
    entered: (u64, u64),
    /// The ticks that the last focused phase took, which the stable phase after it gets too.
    focused_ticks: u64,
    recent_glue: Average<33>,
    usual_glue: Average<100_000>,
    /// Conflicts before which there is no restart.
    next_restart: u64,
    /// Restarts in this stable phase.
    stable_restarts: u64,
    /// The conflict count up to which decisions are random.
    random_until: u64,
    random_spells: u64,
}

impl Mode {
    #[inline(always)]
    pub fn is_stable(&self) -> bool {
        self.stable
    }

    #[inline]
    pub(super) fn learned(&mut self, glue: u32) {
        if !self.stable {
            self.recent_glue.add(glue.into());
            self.usual_glue.add(glue.into());
        }
    }
}

/// The sequence 1 1 2 1 1 2 4 1 ..., counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

/// `count` times a power of its logarithm: how intervals grow. It is 1 for a count of 1.
pub(crate) fn growth(count: u64, log_power: i32) -> f64 {
    count as f64 * (count as f64 + 9.0).log10().powi(log_power)
}

/// The pause between two spells of random decisions is this many times as long as a spell.
const PAUSE_PER_SPELL: f64 = 50.0;

impl Cdcl {
    #[inline]
    pub(super) fn decides_at_random(&self) -> bool {
        self.stats.conflicts < self.mode.random_until && !self.mode.stable
    }

    /// Focused mode can dwell on one part of a formula for good. A few conflicts elsewhere free it.
    fn plan_random_decisions(&mut self) {
        let stretch = (self.mode.random_spells as f64 + 10.0).log10();
        let pause = f64::from(self.options.random_interval) * stretch;
        if self.stats.conflicts >= self.mode.random_until + pause as u64 {
            self.mode.random_spells += 1;
            self.mode.random_until = self.stats.conflicts + (pause / PAUSE_PER_SPELL).ceil() as u64;
        }
    }

    pub(super) fn switching_mode(&self) -> bool {
        let (mode, stats) = (&self.mode, &self.stats);
        match self.options.stable {
            _ if self.domain.is_limited() => false,
            1 if mode.stable => stats.search_ticks - mode.entered.1 > mode.focused_ticks,
            1 => {
                let interval = f64::from(self.options.mode_interval);
                let length = interval * growth(stats.mode_switches / 2 + 1, 4);
                stats.conflicts - mode.entered.0 >= length as u64
            }
            wanted => mode.stable != (wanted == 2),
        }
    }

    pub(super) fn set_mode(&mut self, stable: bool) {
        if stable == self.mode.stable {
            return;
        }
        self.backtrack(self.goal.assumptions.len() as u32);
        self.stats.mode_switches += 1;
        let mode = &mut self.mode;
        mode.stable = stable;
        mode.next_restart = self.stats.conflicts;
        if stable {
            mode.focused_ticks = self.stats.search_ticks - mode.entered.1;
            mode.stable_restarts = 1;
            mode.next_restart += u64::from(self.options.restart_period);
            self.heap.fill(self.trail.variables());
        } else {
            self.queue.rewind();
        }
        mode.entered = (self.stats.conflicts, self.stats.search_ticks);
    }

    pub(super) fn restarting(&self) -> bool {
        let (mode, margin) = (&self.mode, 1.0 + f64::from(self.options.restart_margin) / 100.0);
        self.stats.conflicts >= mode.next_restart
            && self.options.restart
            && self.trail.level() > self.goal.assumptions.len() as u32
            && (mode.stable || mode.recent_glue.value() >= margin * mode.usual_glue.value())
    }

    pub(super) fn restart(&mut self) {
        self.stats.restarts += 1;
        let level = self.restart_level();
        self.backtrack(level);
        let interval = if self.mode.stable {
            self.mode.stable_restarts += 1;
            u64::from(self.options.restart_period) * luby(self.mode.stable_restarts)
        } else {
            u64::from(self.options.restart_interval + (self.stats.restarts + 9).ilog10() - 1)
        };
        self.mode.next_restart = self.stats.conflicts + interval;
        if self.options.random_decisions && !self.mode.stable {
            self.plan_random_decisions();
        }
    }

    /// Keeps the assumptions, and the decisions that outrank the next one: they would come again.
    fn restart_level(&mut self) -> u32 {
        let mut level = self.goal.assumptions.len() as u32;
        if self.options.reuse_trail {
            let Some(next) = self.next_variable() else { return self.trail.level() };
            let stays = |level| {
                let decision = self.trail.decision(level);
                self.rank(decision.var()) > self.rank(next) || self.path.contains(&decision)
            };
            while level < self.trail.level() && stays(level + 1) {
                level += 1;
            }
        }
        level
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_luby_sequence_starts_as_published() {
        let start: Vec<u64> = (1..=15).map(super::luby).collect();
        assert_eq!(start, [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
