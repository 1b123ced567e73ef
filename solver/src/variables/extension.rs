//! The extension stack: the clauses that went with each eliminated or substituted variable.
//!
//! They serve twice. Read from newest to oldest, they give the removed variables their values in
//! a model. And if the caller uses a removed variable again, its clauses are restored (Fazekas,
//! Biere and Scholl, "Incremental Inprocessing in SAT Solving").

use super::Stable;
use crate::store::Slot;

/// One removed variable. Its clauses hold no variable that was removed before it.
#[derive(Clone, Copy, Debug)]
struct Block {
    /// The variable's positive literal, until it is restored.
    pivot: Option<Stable>,
    start: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Extension {
    blocks: Vec<Block>,
    /// For each clause: its size, its proof slot and its literals.
    words: Vec<u32>,
    restored_words: usize,
}

impl Extension {
    pub fn bytes(&self) -> usize {
        4 * self.words.len() + size_of::<Block>() * self.blocks.len()
    }

    /// Starts the block of a variable, and returns its number.
    pub fn open(&mut self, pivot: Stable) -> u32 {
        self.blocks.push(Block { pivot: Some(pivot), start: self.words.len() });
        self.blocks.len() as u32 - 1
    }

    /// Adds a clause to the newest block.
    pub fn push(&mut self, slot: Slot, lits: impl ExactSizeIterator<Item = Stable>) {
        self.words.extend([lits.len() as u32, slot.bits()]);
        self.words.extend(lits.map(|lit| lit.0));
    }

    pub fn clauses(
        &self,
        block: u32,
    ) -> impl Iterator<Item = (Slot, impl Iterator<Item = Stable>)> {
        let mut rest = &self.words[self.range(block as usize)];
        std::iter::from_fn(move || {
            let (&[size, slot], tail) = rest.split_first_chunk()?;
            let lits;
            (lits, rest) = tail.split_at(size as usize);
            Some((Slot::from_bits(slot), lits.iter().map(|&word| Stable(word))))
        })
    }

    pub fn mark_restored(&mut self, block: u32) {
        self.blocks[block as usize].pivot = None;
        self.restored_words += 1 + self.range(block as usize).len();
    }

    /// Frees the restored blocks once they are half of all. `renumbered` learns the new numbers.
    pub fn collect(&mut self, mut renumbered: impl FnMut(Stable, u32)) {
        if 2 * self.restored_words <= self.words.len() + self.blocks.len() {
            return;
        }
        let old = std::mem::take(self);
        for (index, block) in old.blocks.iter().enumerate() {
            if let Some(pivot) = block.pivot {
                renumbered(pivot, self.open(pivot));
                self.words.extend_from_slice(&old.words[old.range(index)]);
            }
        }
    }

    /// Completes a model: a removed variable is true just if one of its clauses needs it to be.
    pub fn extend(&self, values: &mut [bool]) {
        for (index, block) in self.blocks.iter().enumerate().rev() {
            let Some(pivot) = block.pivot else { continue };
            values[pivot.index()] = false;
            let is_false = |lit: Stable| values[lit.index()] == lit.is_negative();
            let needed = self.clauses(index as u32).any(|(_, mut lits)| lits.all(is_false));
            values[pivot.index()] = needed;
        }
    }

    fn range(&self, block: usize) -> std::ops::Range<usize> {
        let end = self.blocks.get(block + 1).map_or(self.words.len(), |next| next.start);
        self.blocks[block].start..end
    }
}
