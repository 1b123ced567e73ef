//! What a thread has to tell after one round.

use crate::search::Step;
use crate::variables::Stable;
use crate::{ClauseId, Event, Lit, Rows};

#[derive(Default)]
pub(super) struct Parcel {
    /// The id and the glue of each clause on offer.
    heads: Vec<(ClauseId, u32)>,
    lits: Rows<Stable>,
    names: Rows<Lit>,
    /// The round's proof steps. Those of the first thread go straight to the merger instead.
    pub journal: Journal,
    /// The variables on which the threads are to part from now on, if the first has chosen new ones.
    pub guides: Option<Vec<Stable>>,
    /// The memory of the thread's solver.
    pub bytes: usize,
    /// The thread has ended, and so must all that read this.
    pub is_last: bool,
}

/// A clause that one thread offers to all others. In the proof, each of them holds it until it says
/// that it has deleted it.
#[derive(Clone, Copy)]
pub(super) struct Offer<'p> {
    pub id: ClauseId,
    pub glue: u32,
    pub lits: &'p [Stable],
    /// The literals as the tracer knows them, if there is one.
    pub names: &'p [Lit],
}

impl Parcel {
    pub fn offer(
        &mut self,
        id: ClauseId,
        glue: u32,
        lits: impl Iterator<Item = Stable>,
        names: impl Iterator<Item = Lit>,
    ) {
        self.heads.push((id, glue));
        self.lits.push(lits);
        self.names.push(names);
    }

    pub fn offers(&self) -> impl Iterator<Item = Offer<'_>> {
        let rows = self.heads.iter().zip(self.lits.iter().zip(self.names.iter()));
        rows.map(|(&(id, glue), (lits, names))| Offer { id, glue, lits, names })
    }
}

/// Events, kept to be sent later.
#[derive(Default)]
pub(super) struct Journal {
    steps: Vec<(Step, ClauseId)>,
    lits: Rows<Lit>,
}

impl Journal {
    pub fn record(&mut self, event: Event<'_>) {
        let (step, id, lits) = match event {
            Event::Derived { id, lits, redundant } => (Step::Derived { redundant }, id, lits),
            Event::Deleted { id, lits } => (Step::Deleted, id, lits),
            Event::Weakened { id, lits } => (Step::Weakened, id, lits),
            Event::Strengthened { id } => (Step::Strengthened, id, &[][..]),
            _ => unreachable!("a helping thread only derives and deletes, and yet sent {event:?}"),
        };
        self.steps.push((step, id));
        self.lits.push(lits.iter().copied());
    }

    pub fn events(&self) -> impl Iterator<Item = Event<'_>> {
        self.steps.iter().zip(self.lits.iter()).map(|(&(step, id), lits)| match step {
            Step::Derived { redundant } => Event::Derived { id, lits, redundant },
            Step::Deleted => Event::Deleted { id, lits },
            Step::Weakened => Event::Weakened { id, lits },
            _ => Event::Strengthened { id },
        })
    }
}
