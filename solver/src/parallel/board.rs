//! The board on which each thread posts one parcel a round, and reads those of all the others.
//!
//! It is all that the threads share.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::parcel::Parcel;

pub(crate) struct Board {
    state: Mutex<State>,
    /// Signalled when a round is complete, or the board is broken.
    news: Condvar,
}

struct State {
    /// The rounds that some thread has yet to read, with a place for each thread's parcel.
    rounds: VecDeque<Vec<Option<Arc<Parcel>>>>,
    /// The number of the first of them.
    first: u64,
    /// How many rounds each thread has read.
    read: Vec<u64>,
    /// A thread has panicked, so no round may ever be complete again.
    is_broken: bool,
}

/// A parcel that was still on the board at the end.
pub(super) struct Unread {
    pub parcel: Arc<Parcel>,
    /// The other threads that have not read it, in rising order.
    pub missed_by: Vec<usize>,
}

impl Board {
    pub fn new(threads: usize) -> Board {
        let state =
            State { rounds: VecDeque::new(), first: 0, read: vec![0; threads], is_broken: false };
        Board { state: Mutex::new(state), news: Condvar::new() }
    }

    /// Runs a thread's work. If that panics, nobody is left waiting for the thread.
    pub fn attend<R>(&self, work: impl FnOnce() -> R) -> R {
        struct Alarm<'a>(&'a Board);
        impl Drop for Alarm<'_> {
            fn drop(&mut self) {
                self.0.state().is_broken = true;
                self.0.news.notify_all();
            }
        }
        let alarm = Alarm(self);
        let result = work();
        std::mem::forget(alarm);
        result
    }

    /// Posts the last parcel for a thread that could not be started.
    pub fn excuse(&self, thread: usize) {
        let mut parcel = Parcel::default();
        parcel.is_last = true;
        self.post(thread, 0, parcel);
    }

    pub(super) fn post(&self, thread: usize, round: u64, parcel: Parcel) {
        let parcel = Some(Arc::new(parcel));
        let mut state = self.state();
        let (index, threads) = ((round - state.first) as usize, state.read.len());
        if index == state.rounds.len() {
            state.rounds.push_back(vec![None; threads]);
        }
        state.rounds[index][thread] = parcel;
        let is_complete = state.rounds[index].iter().all(Option::is_some);
        drop(state);
        if is_complete {
            self.news.notify_all();
        }
    }

    /// Waits for the next round that this thread has not read, and returns the parcels of the others
    /// in their order. The thread must have posted its own. There are none if the board is broken.
    pub(super) fn read(&self, thread: usize) -> Option<Vec<Arc<Parcel>>> {
        let index = |state: &State| (state.read[thread] - state.first) as usize;
        let must_wait = |state: &mut State| {
            !state.is_broken && state.rounds[index(state)].iter().any(Option::is_none)
        };
        let waited = self.news.wait_while(self.state(), must_wait);
        let mut state = waited.unwrap_or_else(PoisonError::into_inner);
        if state.is_broken {
            return None;
        }
        let mut parcels: Vec<_> = state.rounds[index(&state)].iter().flatten().cloned().collect();
        parcels.remove(thread);
        state.read[thread] += 1;
        if state.read.iter().all(|&read| read > state.first) {
            state.rounds.pop_front();
            state.first += 1;
        }
        Some(parcels)
    }

    /// What is left once all threads have ended, by round and then by thread.
    pub(super) fn unread(&self) -> Vec<Unread> {
        let state = self.state();
        let mut unread = Vec::new();
        for (round, parcels) in (state.first..).zip(&state.rounds) {
            for (sender, parcel) in parcels.iter().enumerate() {
                let has_missed = |&thread: &usize| thread != sender && state.read[thread] <= round;
                let missed_by = (0..parcels.len()).filter(has_missed).collect();
                unread.extend(parcel.clone().map(|parcel| Unread { parcel, missed_by }));
            }
        }
        unread
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
