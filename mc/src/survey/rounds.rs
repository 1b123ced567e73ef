//! Who works next: all open properties together, and then each alone, in rounds that grow.
//!
//! Together they are quick if all hold for the same reason, or some fail early. But one hard
//! property would then keep all others from their verdicts, so most of a round goes to single ones.

use crate::inquiry::Inquiry;

/// Most attempts start over in each round, so the rounds grow fast, and little is done twice.
const GROWTH: u64 = 4;
/// The attempt on all properties gets the ticks of one, and of one more for every so many.
const PROPERTIES_PER_JOINT_SHARE: u64 = 4;
/// With up to this many properties left, every attempt keeps its engines for the next round.
const MOST_KEPT: usize = 6;

/// The question whether any of some properties can fail.
pub(super) struct Attempt {
    pub properties: Vec<usize>,
    /// It is made when the attempt first runs.
    pub inquiry: Option<Inquiry>,
    /// What is left of its turn.
    pub ticks: u64,
}

/// The properties that need more work.
pub(super) struct Agenda {
    pub open: Vec<usize>,
    /// They fail, and a shorter trace is wanted.
    pub to_shorten: Vec<usize>,
}

impl Agenda {
    pub fn len(&self) -> usize {
        self.open.len() + self.to_shorten.len()
    }

    fn covers(&self, properties: &[usize]) -> bool {
        let has_all = |list: &[usize]| properties.iter().all(|p| list.binary_search(p).is_ok());
        has_all(&self.open) || has_all(&self.to_shorten)
    }
}

#[derive(Default)]
pub(super) struct Rounds {
    /// The ticks for one property in the first round.
    first_ticks: u64,
    /// The rounds that have begun.
    begun: u32,
    /// What the open properties together may still spend in this round.
    joint_ticks: u64,
    /// Those that are still to have their own turn in this round, the next one last.
    waiting: Vec<usize>,
    /// The attempt whose turn was cut short.
    current: Option<Attempt>,
    /// Those that wait for the next round.
    kept: Vec<Attempt>,
    /// Whether every attempt of this round has run out of memory.
    is_starved: bool,
}

impl Rounds {
    pub fn new(first_ticks: u64) -> Rounds {
        Rounds { first_ticks, ..Rounds::default() }
    }

    /// In the first round, a single property gets only one engine. Those are not kept.
    pub fn is_first(&self) -> bool {
        self.begun <= 1
    }

    /// The attempts that hold engines while another runs.
    pub fn kept(&self) -> usize {
        self.kept.len()
    }

    /// The next attempt for an agenda that is not empty, unless a whole round has lacked memory.
    pub fn next(&mut self, agenda: &Agenda) -> Option<Attempt> {
        self.kept.retain(|attempt| agenda.covers(&attempt.properties));
        if let Some(attempt) = self.current.take().filter(|it| agenda.covers(&it.properties)) {
            return Some(attempt);
        }
        loop {
            if agenda.open.len() > 1 && self.joint_ticks > 0 {
                let ticks = std::mem::take(&mut self.joint_ticks);
                return Some(self.attempt(agenda.open.clone(), ticks));
            }
            match self.waiting.pop() {
                Some(property) if agenda.covers(&[property]) => {
                    return Some(self.attempt(vec![property], self.single_ticks()));
                }
                Some(_) => {}
                None if std::mem::take(&mut self.is_starved) => return None,
                None => self.begin(agenda),
            }
        }
    }

    fn begin(&mut self, agenda: &Agenda) {
        self.begun += 1;
        let shares = 1 + agenda.open.len() as u64 / PROPERTIES_PER_JOINT_SHARE;
        self.joint_ticks = self.single_ticks().saturating_mul(shares);
        self.waiting = agenda.open.iter().chain(&agenda.to_shorten).rev().copied().collect();
        self.is_starved = true;
    }

    fn single_ticks(&self) -> u64 {
        self.first_ticks.saturating_mul(GROWTH.saturating_pow(self.begun - 1))
    }

    fn attempt(&mut self, properties: Vec<usize>, ticks: u64) -> Attempt {
        let place = self.kept.iter().position(|attempt| attempt.properties == properties);
        let inquiry = place.and_then(|place| self.kept.swap_remove(place).inquiry);
        Attempt { properties, inquiry, ticks }
    }

    /// Takes back an attempt that has no answer yet.
    pub fn pause(&mut self, attempt: Attempt, agenda: &Agenda) {
        self.is_starved = false;
        if attempt.ticks > 0 {
            self.current = Some(attempt);
        } else if attempt.properties.len() > 1 || agenda.len() <= MOST_KEPT && !self.is_first() {
            self.kept.push(attempt);
        }
    }

    /// Ends an attempt that has its answer. After a joint one, the properties that are left go on
    /// together, with all the ticks of its turn: where one fails early, often many do.
    pub fn finish(&mut self, attempt: Attempt, spent: u64) {
        self.is_starved = false;
        if attempt.properties.len() > 1 {
            self.joint_ticks = attempt.ticks.saturating_add(spent);
        }
    }

    /// Makes room after an attempt has run out of memory.
    pub fn starve(&mut self) {
        self.is_starved &= self.kept.is_empty();
        self.kept.clear();
    }
}
