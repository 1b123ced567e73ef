//! Which engines run, how much of a thread each gets, and which of them share one.

use crate::{Engine, Options};

/// The engines of the portfolio and their weights, heaviest first.
const PORTFOLIO: [(Engine, u64); 5] =
    [(Engine::Pdr, 55), (Engine::Bmc, 15), (Engine::Avy, 12), (Engine::Kind, 10), (Engine::Sim, 6)];
/// The settings `ctg` and `ctg_queries` of the variants of PDR that spare threads run.
const PDR_VARIANTS: [(u32, u32); 2] = [(0, 1), (5, 15)];
const VARIANT_WEIGHT: u64 = 10;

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
/// would starve them all, so it keeps the heaviest. With room for none, the frugal ones may try.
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
    let entry = |(engine, weight)| Entry::new(engine, weight, options);
    let variant = |(ctg, ctg_queries)| {
        let mut variant = entry((Engine::Pdr, VARIANT_WEIGHT));
        (variant.options.tuning.ctg, variant.options.tuning.ctg_queries) = (ctg, ctg_queries);
        variant
    };
    match options.engine {
        Engine::Portfolio => {
            let spare = options.threads.saturating_sub(PORTFOLIO.len());
            let variants = PDR_VARIANTS.into_iter().take(spare).map(variant);
            PORTFOLIO.into_iter().map(entry).chain(variants).collect()
        }
        // The induction step alone finds no counterexample.
        Engine::Kind => vec![entry((Engine::Bmc, 1)), entry((Engine::Kind, 1))],
        engine => vec![entry((engine, 1))],
    }
}
