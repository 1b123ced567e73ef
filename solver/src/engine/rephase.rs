//! Rephasing: now and then, overwrite the saved phases, to move stable mode somewhere new.

use fastrand::Rng;

use super::walk;
use crate::job::Job;
use crate::search::Cdcl;

#[derive(Clone, Copy)]
enum Source {
    /// The longest trail without a conflict.
    Best,
    /// Local search from the present phases.
    Walk,
    Inverted,
    Original,
}

const CYCLE: [Source; 6] =
    [Source::Best, Source::Walk, Source::Inverted, Source::Best, Source::Walk, Source::Original];

/// Local search calls `lap` for the search ticks that it may take its share of.
pub(super) fn rephase(job: &mut Job, lap: impl FnOnce(&Cdcl) -> u64, random: &mut Rng) {
    let source = CYCLE[(job.cdcl.stats().rephases % CYCLE.len() as u64) as usize];
    job.cdcl.stats_mut().rephases += 1;
    if matches!(source, Source::Walk) && job.cdcl.options().walk {
        let ticks = lap(job.cdcl).saturating_mul(job.cdcl.options().walk_effort.into()) / 1000;
        walk::improve_phases(job, ticks, random);
    }
    let cdcl = &mut *job.cdcl;
    for var in cdcl.vars() {
        let saved = cdcl.trail().of(var.positive()).saved_phase;
        cdcl.overwrite_phase(var.lit(match source {
            Source::Best => cdcl.phases().of(var).best.unwrap_or(saved),
            Source::Walk => saved,
            Source::Inverted => !cdcl.options().phase,
            Source::Original => cdcl.options().phase,
        }));
    }
    cdcl.phases_mut().reset_target();
    if matches!(source, Source::Best) {
        cdcl.phases_mut().reset_best();
    }
}
