//! Engines that share a thread take turns. These are measured in ticks, so a run always repeats.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use drupe_solver::{Budget, Stop};

use super::roster::Entry;
use crate::engine::{self, Answer, Search};
use crate::error::Halt;
use crate::{Model, Phase, Progress};

/// The ticks of an engine's first turns: a few milliseconds.
const SHORTEST_TURN: u64 = 300_000;
/// A later turn adds this fraction to an engine's ticks. Turns grow, so that a step which starts
/// over after a pause gets done in the end.
const TURN_DIVISOR: u64 = 8;

/// What all engines of one check have in common.
pub(super) struct Contest {
    model: Arc<Model>,
    /// The bytes for all engines together.
    memory: usize,
    /// The engines that have not dropped out. They split the memory evenly.
    running: AtomicUsize,
    safe_steps: AtomicUsize,
}

/// The engines of one thread.
pub(super) struct Team {
    /// Those that are not set up yet, the first one last.
    waiting: Vec<Entry>,
    players: Vec<Player>,
}

struct Player {
    entry: Entry,
    search: Box<dyn Search>,
    spent: u64,
}

impl Team {
    pub fn new(mut entries: Vec<Entry>) -> Team {
        entries.reverse();
        Team { waiting: entries, players: Vec::new() }
    }
}

impl Contest {
    pub fn new(model: Arc<Model>, engines: usize, safe_steps: usize) -> Contest {
        let (running, safe_steps) = (engines.into(), safe_steps.into());
        Contest { model, memory: usize::MAX, running, safe_steps }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn set_memory(&mut self, bytes: usize) {
        self.memory = bytes;
    }

    pub fn safe_steps(&self) -> usize {
        self.safe_steps.load(Relaxed)
    }

    /// Gives the next turn to whichever engine is furthest behind its weight.
    pub fn take_turns(
        &self,
        team: &mut Team,
        budget: &mut Budget,
        observer: &mut dyn FnMut(Progress),
    ) -> Result<Answer, Halt> {
        self.set_up(team, budget)?;
        let players = &mut team.players;
        let served = |player: &Player| player.spent / player.entry.weight();
        while let Some(next) = (0..players.len()).min_by_key(|&index| served(&players[index])) {
            let ticks = match &players[..] {
                [_alone] => u64::MAX,
                _ => SHORTEST_TURN.max(players[next].spent / TURN_DIVISOR),
            };
            match self.turn(ticks, budget, |turn| self.play(&mut players[next], turn, observer)) {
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

    fn set_up(&self, team: &mut Team, budget: &mut Budget) -> Result<(), Stop> {
        while let Some(entry) = team.waiting.pop() {
            let start = |turn: &mut Budget| engine::start(&self.model, entry.options(), turn);
            match self.turn(u64::MAX, budget, start) {
                Ok(search) => team.players.push(Player { entry, search, spent: 0 }),
                Err(Stop::Memory) => _ = self.running.fetch_sub(1, Relaxed),
                Err(stop) => {
                    team.waiting.push(entry);
                    return Err(stop);
                }
            }
        }
        Ok(())
    }

    /// Runs `job` on so many ticks of the budget, and on one engine's share of the memory.
    fn turn<R>(&self, ticks: u64, budget: &mut Budget, job: impl FnOnce(&mut Budget) -> R) -> R {
        budget.share(ticks, |turn| {
            *turn = std::mem::take(turn).with_memory(self.memory / self.running.load(Relaxed));
            job(turn)
        })
    }

    /// Steps one engine until it answers or its turn ends.
    fn play(
        &self,
        player: &mut Player,
        turn: &mut Budget,
        observer: &mut dyn FnMut(Progress),
    ) -> Result<Answer, Halt> {
        let result = loop {
            let result = player.search.step(self.safe_steps(), turn);
            let status = player.search.status();
            let known = self.safe_steps.fetch_max(status.safe_steps, Relaxed);
            observer(Progress {
                phase: Phase::Searching,
                engine: player.entry.shown_as(),
                bound: status.bound,
                lemmas: status.lemmas,
                safe_steps: known.max(status.safe_steps),
            });
            let within_limits = turn.check_memory(status.bytes).and(turn.spend(1));
            let depth = player.entry.options().depth;
            match (result, within_limits) {
                (Ok(Some(answer)), _) => break Ok(answer),
                (Ok(None) | Err(Halt::Stopped(_)), _)
                    if depth.is_some_and(|depth| self.safe_steps() > depth) =>
                {
                    break Err(Stop::Depth.into());
                }
                (Err(halt), _) => break Err(halt),
                (_, Err(stop)) => break Err(stop.into()),
                (Ok(None), Ok(())) => {}
            }
        };
        player.spent += turn.spent();
        result
    }
}
