//! From a core to small interpolants: minimize, replay, label and shrink.

use drupe_aig::Effort;
use drupe_solver::Budget;

use crate::reshape::reshape;
use crate::{Core, Engine, Error, Interpolants, Options, label, minimize, replay};

/// The most ticks that go into a smaller circuit. Thirty million take about a second.
const QUICK_TICKS: u64 = 30_000_000;
const NORMAL_TICKS: u64 = 200_000_000;
const THOROUGH_TICKS: u64 = 600_000_000;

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
    let kept_proof = (options.effort >= 3 && options.system.is_none()).then_some(proof);
    let (effort, ticks) = match options.effort {
        0 => return Ok(raw),
        1 => (Effort::Quick, QUICK_TICKS),
        3.. if kept_proof.is_none() => (Effort::Thorough, THOROUGH_TICKS),
        _ => (Effort::Normal, NORMAL_TICKS),
    };
    on_phase(Phase::Shrink);
    let small = raw.shrunk(effort, ticks, budget);
    let Some(proof) = kept_proof else { return Ok(small) };
    on_phase(Phase::Reshape);
    budget.share(THOROUGH_TICKS, |share| reshape(proof.core(), small, &options.shape, share))
}
