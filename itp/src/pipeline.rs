//! From a core to small interpolants: minimize, replay, label and shrink.

use drupe_aig::{Effort, shrink};
use drupe_solver::Budget;

use crate::{Core, Engine, Error, Interpolants, Options, label, minimize, replay};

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
}

impl Phase {
    /// The stage in one word.
    pub fn name(self) -> &'static str {
        match self {
            Phase::Minimize => "minimize",
            Phase::Replay => "replay",
            Phase::Label => "label",
            Phase::Shrink => "shrink",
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
    core = minimize_rounds(core, options, budget, on_phase)?;
    on_phase(Phase::Replay);
    let proof = replay(core, &options.tuning, budget)?;
    on_phase(Phase::Label);
    let mut interpolants = label(&proof, options, budget)?;
    drop(proof);
    let effort = match options.effort {
        0 => return Ok(interpolants),
        1 => Effort::Quick,
        2 => Effort::Normal,
        _ => Effort::Thorough,
    };
    on_phase(Phase::Shrink);
    let ticks =
        if options.tuning.y1 == 0 { 30_000_000 } else { options.tuning.y1 as u64 * 1_000_000 };
    (interpolants.aig, interpolants.outputs) = budget
        .share(ticks, |budget| shrink(&interpolants.aig, &interpolants.outputs, effort, budget));
    Ok(interpolants.tidy())
}

#[doc(hidden)]
pub fn minimize_rounds(
    mut core: Core,
    options: &Options,
    budget: &mut Budget<'_>,
    on_phase: &mut dyn FnMut(Phase),
) -> Result<Core, Error> {
    for _ in 0..options.minimize {
        on_phase(Phase::Minimize);
        core = minimize(
            &core,
            &mut Engine::new(&options.engine, &options.tuning),
            &options.tuning,
            budget,
        )?;
    }
    Ok(core)
}
