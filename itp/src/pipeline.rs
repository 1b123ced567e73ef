//! From a core to small interpolants: minimize, replay, label and shrink.

use drupe_aig::{Effort, shrink};
use drupe_solver::Budget;

use crate::reshape::reshape;
use crate::{Core, Engine, Error, Interpolants, Options, Resolution, System};
use crate::{label, minimize, replay};

/// The most ticks that go into a smaller circuit. Thirty million take about a second.
const QUICK_TICKS: u64 = 30_000_000;
const NORMAL_TICKS: u64 = 200_000_000;
const RESHAPING_TICKS: u64 = 600_000_000;

/// A stage of [`interpolate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Solving the core again.
    Minimize,
    /// Turning the core into resolution chains.
    Replay,
    /// Building the circuit from the chains.
    Label,
    /// Making the circuit smaller.
    Shrink,
    /// Looking for smaller circuits with other functions.
    Reshape,
}

impl Phase {
    /// The stage in one word.
    pub fn name(self) -> &'static str {
        match self {
            Phase::Minimize => "minimize",
            Phase::Replay => "replay",
            Phase::Label => "label",
            Phase::Shrink => "shrink",
            Phase::Reshape => "reshape",
        }
    }
}

/// The interpolants of a refutation. `on_phase` hears of each stage as it starts.
///
/// # Errors
/// The options do not suit the groups, the core has RAT steps and is not minimized, or the budget ended.
pub fn interpolate(
    mut core: Core,
    options: &Options,
    budget: &mut Budget<'_>,
    on_phase: &mut dyn FnMut(Phase),
) -> Result<Interpolants, Error> {
    options.check(core.groups())?;
    for _ in 0..options.minimize {
        on_phase(Phase::Minimize);
        let prover = &mut Engine::new(&options.engine, &options.tuning);
        core = minimize(&core, prover, &options.tuning, budget)?;
    }
    on_phase(Phase::Replay);
    let proof = replay(core, &options.tuning, budget)?;
    on_phase(Phase::Label);
    let raw = label(&proof, options, budget)?;
    let (effort, ticks) = match options.effort {
        0 => return Ok(raw),
        1 => (Effort::Quick, QUICK_TICKS),
        _ => (Effort::Normal, NORMAL_TICKS),
    };
    let kept_proof = (options.effort >= 3 && options.system.is_none()).then_some(proof);
    on_phase(Phase::Shrink);
    let Some(proof) = kept_proof else {
        let effort = if options.effort >= 3 { Effort::Thorough } else { effort };
        return Ok(raw.shrunk(effort, ticks, budget));
    };
    let small =
        raw.shrunk(if options.tuning.y1 == 1 { Effort::Quick } else { effort }, ticks, budget);
    on_phase(Phase::Reshape);
    let rivals = budget.share(NORMAL_TICKS, |share| rivals(&proof, options, share));
    budget.share(RESHAPING_TICKS, |share| reshape(proof.core(), small, &rivals, options, share))
}

/// The interpolants of the other systems that suit the shape, as far as the budget goes.
fn rivals(proof: &Resolution, options: &Options, budget: &mut Budget<'_>) -> Vec<Interpolants> {
    let systems =
        [System::McMillan, System::DualMcMillan].into_iter().filter(|_| options.tuning.y4 & 4 == 0);
    let rivals = systems.filter_map(|system| {
        let options = Options { system: Some(system), ..options.clone() };
        let raw = budget.share(QUICK_TICKS, |share| label(proof, &options, share)).ok()?;
        Some(raw.shrunk(Effort::Quick, QUICK_TICKS, budget))
    });
    rivals.collect()
}

impl Interpolants {
    /// The same functions in as few gates as this many ticks find.
    pub(crate) fn shrunk(mut self, effort: Effort, ticks: u64, budget: &mut Budget<'_>) -> Self {
        (self.aig, self.outputs) =
            budget.share(ticks, |share| shrink(&self.aig, &self.outputs, effort, share));
        self.tidy()
    }
}
