//! One proof from the steps of all threads.
//!
//! A lemma that is RUP stays so when there are more clauses. So any order of the steps will do in
//! which each thread's own order is kept, a shared clause is derived before it is imported, and a
//! clause is deleted only when its last holder drops it (as in Fleury and Biere's Gimsatul). Only the
//! first thread defines variables, and it shares no clause with one, so its RAT steps hold too.

use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;

use super::Board;
use super::parcel::Parcel;
use crate::job::Outlet;
use crate::search::Cdcl;
use crate::store::ClauseRef;
use crate::variables::Variables;
use crate::{ClauseId, Event, Lit, TraceError, Tracer};

/// Each thread takes its ids from a range of its own, which has this many bits.
const ID_BITS: u32 = 48;
/// A leaving thread hands over its deletions this many at a time.
const DELETIONS_PER_FLUSH: usize = 1 << 12;

/// A tracer for events with the threads' ids, which passes them on with ids that count up.
pub(crate) struct Merger<'t> {
    pub(super) tracer: &'t mut dyn Tracer,
    /// The tracer's first error. After it, nothing more is sent.
    pub failure: Option<TraceError>,
    threads: u32,
    last_id: ClauseId,
    /// By the threads' ids. A clause from before the team is missing until a thread drops it.
    clauses: HashMap<ClauseId, Held, FxBuildHasher>,
    /// Every thread derives most units, and the proof needs each once.
    units: HashSet<Lit, FxBuildHasher>,
    empty_clause: Option<ClauseId>,
}

struct Held {
    /// The tracer's name for the clause.
    id: ClauseId,
    holders: u32,
    /// Some thread has set it aside, and may want it back.
    is_weakened: bool,
}

impl<'t> Merger<'t> {
    /// `last_id` is the last that the tracer has seen.
    pub fn new(tracer: &'t mut dyn Tracer, threads: usize, last_id: ClauseId) -> Merger<'t> {
        let (clauses, units, empty_clause, failure) = Default::default();
        Merger { tracer, failure, threads: threads as u32, last_id, clauses, units, empty_clause }
    }

    /// Moves a thread's new ids into its own range.
    pub(super) fn enrol(cdcl: &mut Cdcl, thread: usize) {
        cdcl.rename_clauses(|id| id, ClauseId((thread as u64 + 1) << ID_BITS));
    }

    /// Makes all threads holders of a clause. It is offered just before it is derived.
    pub(super) fn share(&mut self, id: ClauseId, size: usize) {
        if size > 1 {
            self.held(id);
        }
    }

    pub(super) fn merge(&mut self, parcel: &Parcel) {
        parcel.offers().for_each(|offer| self.share(offer.id, offer.lits.len()));
        parcel.journal.events().for_each(|event| self.translate(event));
    }

    /// Merges what the first thread has not read, and drops each offer for all who missed it.
    pub fn clear_board(&mut self, board: &Board) {
        let unread = board.unread();
        let unmerged = unread.iter().filter(|unread| unread.missed_by.first() == Some(&0));
        unmerged.for_each(|unread| self.merge(&unread.parcel));
        for unread in &unread {
            for offer in unread.parcel.offers() {
                unread.missed_by.iter().for_each(|_| self.release(offer.id, offer.names));
            }
        }
    }

    /// Drops all clauses of a solver that is no longer needed.
    pub fn dismiss(&mut self, cdcl: &mut Cdcl, variables: &Variables) {
        cdcl.backtrack(0);
        let mut cdcl = cdcl.detach();
        let mut cursor = cdcl.arena().cursor(ClauseRef::START);
        let mut is_done = false;
        while !is_done {
            is_done = (0..DELETIONS_PER_FLUSH)
                .any(|_| cursor.next(cdcl.arena()).map(|clause| cdcl.delete(clause)).is_none());
            Outlet { tracer: self, failure: &mut None }.flush(cdcl.proof_mut(), variables, None);
        }
    }

    /// Gives the one solver that goes on the ids that the tracer knows.
    pub fn hand_over(&self, cdcl: &mut Cdcl) {
        cdcl.rename_clauses(|id| self.clauses.get(&id).map_or(id, |held| held.id), self.last_id);
    }

    fn translate(&mut self, event: Event<'_>) {
        match event {
            Event::Derived { id, lits, redundant } => {
                if let Some(id) = self.admit(id, lits) {
                    self.send(Event::Derived { id, lits, redundant });
                }
            }
            Event::Defined { id, lits } => {
                if let Some(id) = self.admit(id, lits) {
                    self.send(Event::Defined { id, lits });
                }
            }
            Event::Deleted { id, lits } => self.release(id, lits),
            Event::Weakened { id, .. } => self.held(id).is_weakened = true,
            Event::Strengthened { id } => {
                let id = self.held(id).id;
                self.send(Event::Strengthened { id });
            }
            other => self.send(other),
        }
    }

    /// The tracer's id for a new clause, unless the proof has no need of it.
    fn admit(&mut self, id: ClauseId, lits: &[Lit]) -> Option<ClauseId> {
        let next = ClauseId(self.last_id.0 + 1);
        let named = match *lits {
            [unit] if !self.units.insert(unit) => return None,
            [] => *self.empty_clause.get_or_insert(next),
            _ => next,
        };
        if lits.len() != 1 {
            let unshared = Held { id: named, holders: 1, is_weakened: false };
            self.clauses.entry(id).or_insert(unshared).id = named;
        }
        self.last_id = self.last_id.max(named);
        (named == next).then_some(next)
    }

    /// One holder drops a clause. Units stay for good.
    fn release(&mut self, id: ClauseId, lits: &[Lit]) {
        if lits.len() < 2 {
            return;
        }
        let held = self.held(id);
        held.holders -= 1;
        let Held { id: named, holders: 0, is_weakened } = *held else { return };
        if is_weakened {
            self.send(Event::Weakened { id: named, lits });
        } else {
            self.clauses.remove(&id);
        }
        self.send(Event::Deleted { id: named, lits });
    }

    fn held(&mut self, id: ClauseId) -> &mut Held {
        self.clauses.entry(id).or_insert(Held { id, holders: self.threads, is_weakened: false })
    }

    fn send(&mut self, event: Event<'_>) {
        Outlet { tracer: self.tracer, failure: &mut self.failure }.send(event);
    }
}

impl Tracer for Merger<'_> {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.translate(event);
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn bytes(&self) -> usize {
        self.tracer.bytes() + self.clauses.allocation_size() + self.units.allocation_size()
    }
}
