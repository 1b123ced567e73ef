//! The one gateway from the engine to the tracer: it names clauses and queues their events.
//!
//! Search and the passes never call the tracer. They queue steps here, in the engine's own
//! literals, and the engine hands them over whenever it looks at its budget.

use super::share::Offers;
use crate::store::Slot;
use crate::{ClauseId, Lit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Derived {
        redundant: bool,
    },
    /// Part of the definition of a new variable.
    Defined,
    Deleted,
    /// Deleted, but it may be restored.
    Weakened,
    Strengthened,
    /// Not a proof step: a learned clause for the query's callback.
    Exported,
    /// Nor are these, for a tracer that follows the search.
    Decided,
    /// The implied literal comes first, and the rest of its reason follows.
    Implied,
    Conflict,
    Backtracked,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Proof {
    listens: bool,
    last_id: u64,
    ids: Vec<ClauseId>,
    free_slots: Vec<Slot>,
    /// The queue: each step, its clause and its number of literals.
    steps: Vec<(Step, ClauseId, u32)>,
    lits: Vec<Lit>,
    /// Learned clauses up to this size are exported.
    export_size: usize,
    pub offers: Offers,
}

impl Proof {
    pub fn new(listens: bool) -> Proof {
        Proof { listens, ..Proof::default() }
    }

    #[inline]
    pub fn listens(&self) -> bool {
        self.listens
    }

    pub fn bytes(&self) -> usize {
        8 * self.ids.len() + 16 * self.steps.len() + 4 * (self.lits.len() + self.free_slots.len())
    }

    #[inline]
    pub fn new_id(&mut self) -> ClauseId {
        self.last_id += 1;
        ClauseId(self.last_id)
    }

    /// Remembers an id until its clause is deleted.
    #[inline]
    pub fn keep(&mut self, id: ClauseId) -> Slot {
        if !self.listens {
            return Slot::default();
        }
        if let Some(slot) = self.free_slots.pop() {
            self.ids[slot.bits() as usize] = id;
            return slot;
        }
        self.ids.push(id);
        Slot::from_bits(self.ids.len() as u32 - 1)
    }

    /// The inverse of [`Proof::keep`].
    #[inline]
    pub fn release(&mut self, slot: Slot) -> ClauseId {
        if !self.listens {
            return ClauseId::default();
        }
        self.free_slots.push(slot);
        self.ids[slot.bits() as usize]
    }

    #[inline]
    pub fn derive(&mut self, lits: &[Lit], redundant: bool) -> Slot {
        let id = self.derive_for_good(lits, redundant);
        self.keep(id)
    }

    /// Adds a clause of a definition that the tracer has agreed to.
    pub fn define(&mut self, lits: &[Lit]) -> Slot {
        let id = self.new_id();
        self.queue(Step::Defined, id, lits);
        self.keep(id)
    }

    /// The id in a slot. There must be a listener.
    pub fn id(&self, slot: Slot) -> ClauseId {
        self.ids[slot.bits() as usize]
    }

    /// Gives a slot's clause a new id, for a caller that tells the tracer itself.
    pub fn renew(&mut self, slot: Slot) -> ClauseId {
        let id = self.new_id();
        self.ids[slot.bits() as usize] = id;
        id
    }

    /// Derives a clause that will never be deleted.
    #[inline]
    pub fn derive_for_good(&mut self, lits: &[Lit], redundant: bool) -> ClauseId {
        if !self.listens {
            return ClauseId::default();
        }
        let id = self.new_id();
        self.queue(Step::Derived { redundant }, id, lits);
        id
    }

    #[inline]
    pub fn delete(&mut self, slot: Slot, lits: &[Lit]) {
        if self.listens {
            let id = self.release(slot);
            self.queue(Step::Deleted, id, lits);
        }
    }

    /// Deletes a clause but keeps its slot, since it may come back.
    pub fn weaken(&mut self, slot: Slot, lits: &[Lit]) {
        if self.listens {
            self.queue(Step::Weakened, self.ids[slot.bits() as usize], lits);
        }
    }

    pub fn strengthen(&mut self, slot: Slot) {
        if self.listens {
            self.queue(Step::Strengthened, self.ids[slot.bits() as usize], &[]);
        }
    }

    pub fn export_up_to(&mut self, size: usize) {
        self.export_size = size;
    }

    #[inline]
    pub fn export(&mut self, learned: &[Lit]) {
        if learned.len() <= self.export_size {
            self.queue(Step::Exported, ClauseId::default(), learned);
        }
    }

    /// Offers the clause that has just been derived to the other threads, if there are any.
    #[inline]
    pub fn offer(&mut self, lits: &[Lit], glue: u32) {
        self.offers.add(self.last_id(), lits, glue);
    }

    #[inline]
    pub fn last_id(&self) -> ClauseId {
        ClauseId(self.last_id)
    }

    pub(super) fn rename(&mut self, rename: impl Fn(ClauseId) -> ClauseId, last: ClauseId) {
        self.ids.iter_mut().for_each(|id| *id = rename(*id));
        self.last_id = last.0;
    }

    pub fn narrate(&mut self, step: Step, lits: &[Lit]) {
        self.queue(step, ClauseId::default(), lits);
    }

    /// Empties the queue, in order. The receiver may overwrite the literals.
    pub fn drain(&mut self, mut receive: impl FnMut(Step, ClauseId, &mut [Lit])) {
        let mut start = 0;
        for (step, id, len) in self.steps.drain(..) {
            let end = start + len as usize;
            receive(step, id, &mut self.lits[start..end]);
            start = end;
        }
        self.lits.clear();
    }

    fn queue(&mut self, step: Step, id: ClauseId, lits: &[Lit]) {
        self.steps.push((step, id, lits.len() as u32));
        self.lits.extend_from_slice(lits);
    }
}
