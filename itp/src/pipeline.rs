//! From a core to small interpolants: minimize, replay, label and shrink.

use drupe_aig::Effort;
use drupe_solver::Budget;

use crate::reshape::{frontier, pruned, reshaped};
use crate::shape::Cuts;
use crate::{Core, Engine, Error, Interpolants, Options, label, minimize, replay};

/// The most ticks that go into a smaller circuit. Thirty million take about a second.
const QUICK_TICKS: u64 = 60_000_000;
const NORMAL_TICKS: u64 = 200_000_000;
const THOROUGH_TICKS: u64 = 600_000_000;

/// About what finding and labelling a proof takes: so many ticks for each step of its core, and for
/// some steps more. Pruning weighs its own work against that.
const TICKS_PER_STEP: u64 = 250;
const LEAST_STEPS: u64 = 20_000;
/// Above effort 1, gates are worth so many times more.
const HIGHER_WORTH: u64 = 8;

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
    let cuts = Cuts::new(&options.shape, core.groups())?;
    options.check(core.groups())?;
    let worth = TICKS_PER_STEP * (LEAST_STEPS + core.steps() as u64);
    for _ in 0..minimizer_rounds(&core, options) {
        on_phase(Phase::Minimize);
        let prover = &mut Engine::new(&options.engine, &options.tuning).defining_for(&core);
        core = minimize(&core, prover, &options.tuning, budget)?;
    }
    on_phase(Phase::Replay);
    let proof = replay(core, &options.tuning, budget)?;
    on_phase(Phase::Label);
    let raw = label(&proof, options, budget)?;
    if options.effort == 0 {
        return Ok(raw);
    }
    on_phase(Phase::Shrink);
    let may_change = options.system.is_none();
    let frontier = (may_change && options.tuning.prune).then(|| frontier(proof.core(), cuts));
    let kept_proof = (may_change && options.effort >= 3).then_some(proof);
    let mut small = match kept_proof {
        Some(_) => raw.shrunk(Effort::Normal, NORMAL_TICKS, budget),
        None => raw.shrunk_as_asked(options, budget),
    };
    if frontier.is_some() || kept_proof.is_some() {
        on_phase(Phase::Reshape);
    }
    if let Some(frontier) = frontier {
        let worth = if options.effort == 1 { worth } else { HIGHER_WORTH * worth };
        small = pruned(small, &frontier, cuts, worth, budget)?;
    }
    let Some(proof) = kept_proof else { return Ok(small) };
    budget.share(THOROUGH_TICKS, |share| reshaped(small, proof.core(), cuts, share))
}

/// The minimizer helps where the first search has wandered through a large formula. A long proof from
/// few clauses shows that those are hard in themselves, and a second proof would be no shorter.
fn minimizer_rounds(core: &Core, options: &Options) -> u32 {
    let density = u64::from(options.tuning.minimizer_density);
    let is_dense = || density > 0 && core.steps() as u64 > density * core.leaves().count() as u64;
    if options.minimize == 1 && !core.has_rat() && is_dense() { 0 } else { options.minimize }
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
