//! Skipping a step more and more often while it does not pay.

/// A failure adds one skipped turn between tries, and a success halves them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Backoff {
    gap: u32,
    to_skip: u32,
}

impl Backoff {
    /// Whether to try this time.
    #[inline]
    pub fn takes_turn(&mut self) -> bool {
        let due = self.to_skip == 0;
        self.to_skip = self.to_skip.saturating_sub(1);
        due
    }

    #[inline]
    pub fn report(&mut self, paid: bool) {
        self.gap = if paid { self.gap / 2 } else { self.gap.saturating_add(1) };
        self.to_skip = self.gap;
    }
}
