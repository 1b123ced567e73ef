//! From a core to small interpolants: minimize, replay, label and shrink.

use drupe_aig::Effort;
use drupe_solver::Budget;

use crate::reshape::reshape;
use crate::{Core, Engine, Error, Interpolants, Options, label, minimize, replay};

/// The most ticks that go into a smaller circuit. Thirty million take about a second.
const QUICK_TICKS: u64 = 60_000_000;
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
        let prover = &mut Engine::new(&options.engine, &options.tuning).defining_for(&core);
        core = minimize(&core, prover, &options.tuning, budget)?;
    }
    on_phase(Phase::Replay);
    let proof = replay(core, &options.tuning, budget)?;
    on_phase(Phase::Label);
    let raw = label(&proof, options, budget)?;
    let kept_proof = (options.effort >= 3 && options.system.is_none()).then_some(proof);
    if options.effort == 0 {
        return Ok(raw);
    }
    on_phase(Phase::Shrink);
    let Some(proof) = kept_proof else { return Ok(raw.shrunk_as_asked(options, budget)) };
    let small = raw.shrunk(Effort::Normal, NORMAL_TICKS, budget);
    on_phase(Phase::Reshape);
    budget.share(THOROUGH_TICKS, |share| reshape(proof.core(), small, &options.shape, share))
}

impl Interpolants {
    /// The same functions, with the work that the options' effort stands for.
    pub(crate) fn shrunk_as_asked(self, options: &Options, budget: &mut Budget<'_>) -> Self {
        match options.effort {
            0 => self,
            1 => self.shrunk(Effort::Quick, QUICK_TICKS, budget),
            2 => self.shrunk(Effort::Normal, NORMAL_TICKS, budget),
            _ => self.shrunk(Effort::Thorough, THOROUGH_TICKS, budget),
        }
    }
}
