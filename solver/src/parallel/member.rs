//! One thread's part in a team: when its rounds end, what it offers, and what it takes.

use std::cell::RefCell;
use std::sync::Arc;

use super::guide::{self, Chooser};
use super::parcel::{Journal, Offer, Parcel};
use super::{Board, Merger};
use crate::job::Team;
use crate::query::OnRound;
use crate::search::{Cdcl, Proof};
use crate::variables::{Place, Stable, Variables};
use crate::{Event, Lit, Statistics, Stop, TraceError, Tracer};

/// A thread may be this many rounds ahead of the slowest. That evens out what ticks mismeasure.
const LEAD: u64 = 8;
/// Clauses up to this glue are always offered, and others if their thread has much use for their like.
const GOOD_GLUE: u32 = 2;
const LONGEST_OFFER: usize = 60;
/// A thread takes as many clauses as this many others offer, the best first.
const SOURCES: usize = 3;
/// A clause this short is taken whatever else holds.
const SHORT: usize = 3;
/// What conflict analysis costs for each literal that it finds. The solver's own ticks leave that out.
const TICKS_PER_LITERAL: u64 = 5;

/// What all threads of a team agree on.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub board: &'a Board,
    pub threads: usize,
    /// The variables that the solver had when it was copied. Later ones are one thread's own.
    pub shared_variables: usize,
    pub on_round: Option<OnRound<'a>>,
}

/// A thread's link to its team. It is also the thread's tracer, which is why it needs a cell.
pub(crate) struct Member<'a, 't>(RefCell<State<'a, 't>>);

struct State<'a, 't> {
    rules: Rules<'a>,
    thread: usize,
    /// Only the first thread has it.
    merger: Option<&'a mut Merger<'t>>,
    is_traced: bool,
    /// The [`clock`] at which the present round ends.
    round_end: u64,
    /// The rounds that it has posted, and those that it has read.
    posted: u64,
    read: u64,
    outgoing: Parcel,
    /// Parcels whose clauses wait for search to pause.
    inbox: Vec<Arc<Parcel>>,
    /// The deletions of the offers that it has not kept. They must follow what it derived from them.
    declined: Journal,
    /// The variables on which the threads part, and on the first thread what chooses them.
    guides: Vec<Stable>,
    chooser: Option<Chooser>,
    /// The memory of the other threads, as last reported.
    others_bytes: usize,
    /// Another thread has ended.
    is_called_off: bool,
}

/// A thread's work so far.
fn clock(stats: &Statistics) -> u64 {
    stats.ticks + TICKS_PER_LITERAL * (stats.learned_literals + stats.minimized + stats.shrunken)
}

/// The rounds that a thread must have read once it has posted this many.
fn rounds_due(posted: u64) -> u64 {
    posted.saturating_sub(LEAD)
}

impl<'a, 't> Member<'a, 't> {
    pub fn join(
        rules: Rules<'a>,
        thread: usize,
        merger: Option<&'a mut Merger<'t>>,
        cdcl: &mut Cdcl,
    ) -> Self {
        let is_traced = cdcl.proof().listens();
        if is_traced {
            Merger::enrol(cdcl, thread);
        }
        open_offers(cdcl);
        Member(RefCell::new(State {
            rules,
            thread,
            merger,
            is_traced,
            round_end: clock(cdcl.stats()) + u64::from(cdcl.options().round_ticks),
            posted: 0,
            read: 0,
            outgoing: Parcel::default(),
            inbox: Vec::new(),
            declined: Journal::default(),
            guides: Vec::new(),
            chooser: (thread == 0).then(Chooser::default),
            others_bytes: 0,
            is_called_off: false,
        }))
    }

    /// Posts the last parcel. The solver's events must have been handed over.
    pub fn leave(self, cdcl: &mut Cdcl) {
        let mut state = self.0.into_inner();
        cdcl.proof_mut().offers.close();
        cdcl.leave_path();
        for parcel in std::mem::take(&mut state.inbox) {
            parcel.offers().for_each(|offer| state.decline(offer));
        }
        state.drop_declined();
        state.outgoing.is_last = true;
        state.post(cdcl.stats());
    }
}

fn open_offers(cdcl: &mut Cdcl) {
    let glue = cdcl.useful_glue().max(GOOD_GLUE);
    cdcl.proof_mut().offers.take_up_to(glue, LONGEST_OFFER);
}

/// Puts a clause into this thread's own literals, unless it has removed one of the variables.
fn translate(offer: Offer<'_>, variables: &Variables, lits: &mut Vec<Lit>) -> bool {
    lits.clear();
    lits.extend(offer.lits.iter().map_while(|&lit| match variables.place(lit) {
        Place::Internal(lit) => Some(lit),
        Place::Removed(_) => None,
    }));
    lits.len() == offer.lits.len()
}

impl State<'_, '_> {
    fn post(&mut self, stats: &Statistics) {
        self.chooser.iter_mut().for_each(|chooser| chooser.count(&self.outgoing));
        self.rules.board.post(self.thread, self.posted, std::mem::take(&mut self.outgoing));
        self.posted += 1;
        if let Some(callback) = self.rules.on_round {
            callback(self.thread, rounds_due(self.posted), stats);
        }
    }

    fn read_round(&mut self) {
        let Some(parcels) = self.rules.board.read(self.thread) else {
            self.is_called_off = true;
            return;
        };
        self.read += 1;
        self.is_called_off = parcels.iter().any(|parcel| parcel.is_last);
        self.others_bytes = parcels.iter().map(|parcel| parcel.bytes).sum();
        if let Some(merger) = self.merger.as_mut().filter(|_| self.is_traced) {
            parcels.iter().for_each(|parcel| merger.merge(parcel));
        }
        if let Some(guides) = &parcels[0].guides {
            self.guides.clone_from(guides);
        }
        self.inbox.extend(parcels);
    }

    fn follow_guides(&mut self, cdcl: &mut Cdcl, variables: &Variables) {
        let State { chooser, guides, posted, rules, .. } = self;
        let choose = |chooser: &mut Chooser| {
            chooser.choose(guides, *posted, rules.threads, (cdcl, variables))
        };
        if let Some(chosen) = chooser.as_mut().and_then(choose) {
            self.guides.clone_from(&chosen);
            self.outgoing.guides = Some(chosen);
        }
        cdcl.set_path(guide::path(&self.guides, self.thread, cdcl, variables));
    }

    fn send(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        let Some(merger) = &mut self.merger else {
            self.outgoing.journal.record(event);
            return Ok(());
        };
        merger.event(event)
    }

    fn decline(&mut self, offer: Offer<'_>) {
        if self.is_traced {
            self.declined.record(Event::Deleted { id: offer.id, lits: offer.names });
        }
    }

    fn drop_declined(&mut self) {
        // The merger keeps its error, and gives it again.
        std::mem::take(&mut self.declined).events().for_each(|event| _ = self.send(event));
    }
}

impl Team for Member<'_, '_> {
    fn collect(&self, proof: &mut Proof, variables: &Variables) {
        let State { rules, merger, is_traced, outgoing, .. } = &mut *self.0.borrow_mut();
        proof.offers.drain(|id, glue, lits| {
            let stable = lits.iter().map(|&lit| variables.stable_of(lit));
            if stable.clone().all(|lit| lit.index() < rules.shared_variables) {
                let names = lits.iter().filter(|_| *is_traced).map(|&lit| variables.name(lit));
                outgoing.offer(id, glue, stable, names);
                if let Some(merger) = merger.as_mut().filter(|_| *is_traced) {
                    merger.share(id, lits.len());
                }
            }
        });
    }

    fn ticks_left_in_round(&self, cdcl: &Cdcl) -> u64 {
        self.0.borrow().round_end.saturating_sub(clock(cdcl.stats())).max(1)
    }

    fn keep_pace(&self, cdcl: &Cdcl, bytes: usize) -> Result<(), Stop> {
        let state = &mut *self.0.borrow_mut();
        state.drop_declined();
        while !state.is_called_off && clock(cdcl.stats()) >= state.round_end {
            state.round_end += u64::from(cdcl.options().round_ticks);
            state.outgoing.bytes = bytes;
            state.post(cdcl.stats());
        }
        while !state.is_called_off && state.read < rounds_due(state.posted) {
            state.read_round();
        }
        match state.merger.as_ref().and_then(|merger| merger.failure.clone()) {
            Some(failure) => Err(failure.into()),
            None if state.is_called_off => Err(Stop::Interrupted),
            None => Ok(()),
        }
    }

    fn import(&self, cdcl: &mut Cdcl, variables: &Variables) {
        let state = &mut *self.0.borrow_mut();
        state.follow_guides(cdcl, variables);
        let inbox = std::mem::take(&mut state.inbox);
        let mut offers: Vec<Offer> = inbox.iter().flat_map(|parcel| parcel.offers()).collect();
        offers.sort_by_key(|offer| (offer.glue, offer.lits.len()));
        let wanted = offers.len() * SOURCES / (state.rules.threads - 1);
        // What comes in must not go out again.
        cdcl.proof_mut().offers.close();
        let mut lits = Vec::new();
        for (rank, &offer) in offers.iter().enumerate() {
            let is_short = offer.lits.len() <= SHORT;
            let is_taken = (is_short || rank < wanted)
                && translate(offer, variables, &mut lits)
                // A clause that the thread's first decisions satisfy is about another part of the search.
                && (is_short || !lits.iter().any(|lit| cdcl.path().contains(lit)))
                && cdcl.import(&mut lits, offer.id, offer.glue);
            if !is_taken {
                state.decline(offer);
            }
        }
        open_offers(cdcl);
    }
}

impl Tracer for &Member<'_, '_> {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.0.borrow_mut().send(event)
    }

    fn may_define(&self, inputs: &[Lit]) -> bool {
        self.0.borrow().merger.as_ref().is_some_and(|merger| merger.tracer.may_define(inputs))
    }

    fn bytes(&self) -> usize {
        let state = self.0.borrow();
        state.others_bytes + state.merger.as_ref().map_or(0, |merger| merger.bytes())
    }
}
