//! Shares a budget between searches that can each be paused.

/// The ticks of a first turn.
const SHORTEST_TURN: u64 = 1_000_000;
/// A later turn adds this fraction to a search's ticks, so that work which starts over gets done.
const TURN_DIVISOR: u64 = 4;

/// The weight and the ticks so far of each search that has not retired.
pub(crate) struct Turns(Vec<Option<(u64, u64)>>);

impl Turns {
    pub fn new(weights: &[u64]) -> Turns {
        Turns(weights.iter().map(|&weight| Some((weight, 0))).collect())
    }

    /// The search that is furthest behind its weight, and the ticks of its turn.
    pub fn next(&self) -> Option<(usize, u64)> {
        let active =
            self.0.iter().enumerate().filter_map(|(index, entry)| Some((index, (*entry)?)));
        let (index, (_, spent)) = active.min_by_key(|(_, (weight, spent))| spent / weight)?;
        Some((index, SHORTEST_TURN.max(spent / TURN_DIVISOR)))
    }

    pub fn charge(&mut self, index: usize, ticks: u64) {
        if let Some((_, spent)) = &mut self.0[index] {
            *spent = spent.saturating_add(ticks);
        }
    }

    pub fn retire(&mut self, index: usize) {
        self.0[index] = None;
    }
}
