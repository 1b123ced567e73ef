//! Which engines run, how much of a thread each gets, and which of them share one.

use crate::{Engine, Options};

/// An engine, the settings that it changes, and its weight.
type Member = (Engine, &'static [(&'static str, u32)], u64);

/// The portfolio, in the order in which its members get room in a small memory.
const PORTFOLIO: [Member; 8] = [
    (Engine::Pdr, &[], 33),
    (Engine::Bmc, &[], 7),
    (Engine::Kind, &[], 14),
    (Engine::Sim, &[], 15),
    (Engine::Pdr, &[("dynamic_ctg", 1)], 12),
    (Engine::Bdd, &[("abstraction", 1)], 9),
    (Engine::Bdd, &[], 3),
    (Engine::Avy, &[], 7),
];
/// What spare threads run.
const RESERVES: [Member; 5] = [
    (Engine::Pdr, &[("internal_signals", 1)], 10),
    (Engine::Pdr, &[("abstraction", 1)], 10),
    (Engine::Pdr, &[("ctg", 0)], 10),
    (Engine::Imc, &[], 10),
    (Engine::Pdr, &[("ctg", 5), ("ctg_queries", 15)], 10),
];

/// One engine with its settings, and its claim on a thread that it has to share.
pub(super) struct Entry {
    options: Options,
    weight: u64,
    shown_as: Engine,
}

impl Entry {
    fn new(engine: Engine, weight: u64, options: &Options) -> Entry {
        let shown_as = if options.engine == Engine::Portfolio { engine } else { options.engine };
        Entry { options: Options { engine, ..options.clone() }, weight, shown_as }
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// The name under which its progress is reported.
    pub fn shown_as(&self) -> Engine {
        self.shown_as
    }
}

/// The engines of each thread. Each goes to the thread that has the least to do.
///
/// The memory has `room` for so many copies of the model in a solver. A portfolio with more engines
/// would starve them all, so it keeps the first. With room for none, the frugal ones may try.
pub(super) fn teams(options: &Options, room: usize) -> Vec<Vec<Entry>> {
    let mut roster = roster(options);
    if options.engine == Engine::Portfolio && room > 0 {
        roster.truncate(room);
    }
    if options.depth.is_some() {
        favour_unrolling(&mut roster, options);
    }
    let may_race = options.engine == Engine::Portfolio && !cfg!(target_family = "wasm");
    let threads = if may_race { options.threads.clamp(1, roster.len()) } else { 1 };
    let mut teams: Vec<Vec<Entry>> = (0..threads).map(|_| Vec::new()).collect();
    for entry in roster {
        let load = |team: &&mut Vec<Entry>| team.iter().map(Entry::weight).sum::<u64>();
        teams.iter_mut().min_by_key(load).expect("there is a thread").push(entry);
    }
    teams
}

/// A bounded check ends when its steps are known to be safe. BMC is the quickest to show that, so it
/// gets over half of the work. Simulation alone would never end.
fn favour_unrolling(roster: &mut Vec<Entry>, options: &Options) {
    if matches!(options.engine, Engine::Portfolio | Engine::Sim) {
        let weight = roster.iter().map(Entry::weight).sum();
        roster.retain(|entry| entry.options.engine != Engine::Bmc);
        roster.insert(0, Entry::new(Engine::Bmc, weight, options));
    }
}

fn roster(options: &Options) -> Vec<Entry> {
    let entry = |(engine, settings, weight): Member| {
        let mut entry = Entry::new(engine, weight, options);
        for &(name, value) in settings {
            entry.options.tuning.set(name, value).expect("the roster's settings exist");
        }
        entry
    };
    match options.engine {
        Engine::Portfolio => {
            let spare = options.threads.saturating_sub(PORTFOLIO.len());
            PORTFOLIO.into_iter().chain(RESERVES.into_iter().take(spare)).map(entry).collect()
        }
        // The induction step alone finds no counterexample.
        Engine::Kind => vec![entry((Engine::Bmc, &[], 1)), entry((Engine::Kind, &[], 1))],
        engine => vec![entry((engine, &[], 1))],
    }
}
