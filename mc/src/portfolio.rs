//! Runs one engine or several: in turns on one thread, and in a race between threads.
//!
//! Turns are measured in ticks, so a run on one thread always repeats. The engines share one fact:
//! how many steps are known to be free of counterexamples.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use drupe_solver::{Budget, Stop};

use crate::engine::{self, Answer, Search};
use crate::error::Halt;
use crate::{Engine, Error, Model, Options, Phase, Progress};

/// The ticks of an engine's first turns: a few milliseconds.
const SHORTEST_TURN: u64 = 300_000;
/// How often a race asks the caller's terminator and reports progress.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// One engine with its settings, and its claim on a thread that it has to share.
struct Entry {
    options: Options,
    weight: u64,
}

/// The engines to run, heaviest first.
fn roster(options: &Options) -> Vec<Entry> {
    let entry = |engine, weight| Entry { options: Options { engine, ..options.clone() }, weight };
    let pdr = |ctg, ctg_queries| {
        let mut variant = entry(Engine::Pdr, 10);
        (variant.options.tuning.ctg, variant.options.tuning.ctg_queries) = (ctg, ctg_queries);
        variant
    };
    match options.engine {
        Engine::Portfolio => {
            let always = [
                (Engine::Pdr, 55),
                (Engine::Bmc, 15),
                (Engine::Avy, 12),
                (Engine::Kind, 10),
                (Engine::Sim, 6),
            ];
            let on_spare_threads = [pdr(0, 1), pdr(5, 15)];
            let spare = options.threads.saturating_sub(always.len());
            let always = always.into_iter().map(|(engine, weight)| entry(engine, weight));
            always.chain(on_spare_threads.into_iter().take(spare)).collect()
        }
        // The induction step alone finds no counterexample.
        Engine::Kind => vec![entry(Engine::Bmc, 1), entry(Engine::Kind, 1)],
        engine => vec![entry(engine, 1)],
    }
}

/// Searches a model that has one property.
pub(crate) fn run(
    model: &Model,
    options: &Options,
    budget: &mut Budget,
    observer: &mut dyn FnMut(Progress),
) -> Result<Answer, Halt> {
    let roster = roster(options);
    let contest = Contest {
        model,
        memory: budget.memory(),
        running: roster.len().into(),
        safe_steps: 0.into(),
    };
    if options.engine != Engine::Portfolio {
        let mut rename = |progress| observer(Progress { engine: options.engine, ..progress });
        contest.take_turns(roster.iter().collect(), budget, &mut rename)
    } else if options.threads <= 1 || cfg!(target_family = "wasm") {
        contest.take_turns(roster.iter().collect(), budget, observer)
    } else {
        contest.race(teams(&roster, options.threads), budget, observer)
    }
}

/// Gives each entry to the thread that has the least to do.
fn teams(roster: &[Entry], threads: usize) -> Vec<Vec<&Entry>> {
    let mut teams: Vec<Vec<&Entry>> = vec![Vec::new(); threads.min(roster.len())];
    for entry in roster {
        let load = |team: &&mut Vec<&Entry>| team.iter().map(|entry| entry.weight).sum::<u64>();
        if let Some(team) = teams.iter_mut().min_by_key(load) {
            team.push(entry);
        }
    }
    teams
}

/// What all engines of one check have in common.
struct Contest<'m> {
    model: &'m Model,
    memory: usize,
    /// The engines that have not dropped out. They split the memory evenly.
    running: AtomicUsize,
    safe_steps: AtomicUsize,
}

struct Player<'m> {
    entry: &'m Entry,
    search: Box<dyn Search + 'm>,
    spent: u64,
}

impl Contest<'_> {
    /// Gives the next turn to whichever engine is furthest behind its weight.
    fn take_turns(
        &self,
        team: Vec<&Entry>,
        budget: &mut Budget,
        observer: &mut dyn FnMut(Progress),
    ) -> Result<Answer, Halt> {
        let mut players = Vec::new();
        for entry in team {
            let search = engine::start(self.model, &entry.options, budget)?;
            players.push(Player { entry, search, spent: 0 });
        }
        let served = |player: &Player| player.spent / player.entry.weight;
        while let Some(next) = (0..players.len()).min_by_key(|&index| served(&players[index])) {
            // Turns grow, so that a step which starts over after a pause gets done in the end.
            let ticks = match &players[..] {
                [_alone] => u64::MAX,
                _ => SHORTEST_TURN.max(players[next].spent / 8),
            };
            match budget.share(ticks, |turn| self.play(&mut players[next], turn, observer)) {
                Err(Halt::Stopped(Stop::Ticks)) => budget.check()?,
                Err(Halt::Stopped(Stop::Memory)) => {
                    players.remove(next);
                    self.running.fetch_sub(1, Relaxed);
                }
                result => return result,
            }
        }
        Err(Stop::Memory.into())
    }

    /// Steps one engine until it answers or its turn ends.
    fn play(
        &self,
        player: &mut Player,
        turn: &mut Budget,
        observer: &mut dyn FnMut(Progress),
    ) -> Result<Answer, Halt> {
        *turn = std::mem::take(turn).with_memory(self.memory / self.running.load(Relaxed));
        let result = loop {
            let result = player.search.step(self.safe_steps.load(Relaxed), turn);
            let status = player.search.status();
            let known = self.safe_steps.fetch_max(status.safe_steps, Relaxed);
            observer(Progress {
                phase: Phase::Searching,
                engine: player.entry.options.engine,
                bound: status.bound,
                lemmas: status.lemmas,
                safe_steps: known.max(status.safe_steps),
            });
            let within_limits = turn.check_memory(status.bytes).and(turn.spend(1));
            match (result, within_limits) {
                (Ok(Some(answer)), _) => break Ok(answer),
                (Err(halt), _) => break Err(halt),
                (_, Err(stop)) => break Err(stop.into()),
                (Ok(None), Ok(())) => {}
            }
        };
        player.spent += turn.spent();
        result
    }

    /// Runs each team on a thread of its own, while this one watches the budget and reports.
    fn race(
        &self,
        teams: Vec<Vec<&Entry>>,
        budget: &mut Budget,
        observer: &mut dyn FnMut(Progress),
    ) -> Result<Answer, Halt> {
        let ticks = budget.remaining() / teams.len() as u64;
        let (over, shown) = (&AtomicBool::new(false), &Mutex::new(None));
        let show = || shown.lock().unwrap_or_else(PoisonError::into_inner);
        let (sender, finishers) = mpsc::channel();
        thread::scope(|scope| {
            let _ends_the_race = Finish(over);
            for (index, team) in teams.into_iter().enumerate() {
                let sender = sender.clone();
                let job = move || {
                    let is_over = || over.load(Relaxed);
                    let mut budget =
                        Budget::unlimited().with_ticks(ticks).with_terminator(&is_over);
                    let mut last = None;
                    let result = self.take_turns(team, &mut budget, &mut |progress| {
                        last = Some(progress);
                        if index == 0 {
                            *show() = last;
                        }
                    });
                    // Nobody listens once the race is over.
                    drop(sender.send((result, last, budget.spent())));
                };
                let started = thread::Builder::new().spawn_scoped(scope, job);
                started.map_err(|cause| Halt::Failed(Error::Thread(cause.to_string())))?;
            }
            drop(sender);
            let mut report = |progress: Option<Progress>| {
                let safe_steps = self.safe_steps.load(Relaxed);
                progress.into_iter().for_each(|last| observer(Progress { safe_steps, ..last }));
            };
            let mut reason = Stop::Memory;
            loop {
                match finishers.recv_timeout(POLL_INTERVAL) {
                    Ok((result, last, spent)) => {
                        report(last);
                        // The next poll finds out whether that was the last of the budget.
                        drop(budget.spend(spent));
                        match result {
                            Err(Halt::Stopped(stop)) => reason = stop,
                            result => return result,
                        }
                    }
                    Err(mpsc::RecvTimeoutError::Timeout) => {
                        let latest = *show();
                        report(latest);
                        budget.check()?;
                    }
                    Err(mpsc::RecvTimeoutError::Disconnected) => return Err(reason.into()),
                }
            }
        })
    }
}

/// Stops the other threads however the race ends, even by a panic in the caller's callback.
struct Finish<'a>(&'a AtomicBool);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
