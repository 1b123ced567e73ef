//! The choices of the pipeline.

use drupe_solver::Preset;

use crate::{Error, Shape, System};

drupe_solver::option_table! {
    /// The switches of trim, the minimizer, replay and pruning. Each gives valid interpolants.
    ///
    /// ```
    /// let mut options = drupe_itp::Options::default();
    /// options.tuning.core_first(false);
    /// options.tuning.set("recycle_pivots", 0)?;
    /// # Ok::<(), drupe_solver::Error>(())
    /// ```
    pub struct Tuning {
        core_first: bool = true, 0..=1, "trim propagates the clauses of the core before all others";
        compact_kilobytes: u32 = 4096, 0..=u32::MAX, "least size of a proof log that is compacted";
        minimizer_inprocess: bool = true, 0..=1, "the minimizer simplifies the core as it solves";
        minimizer_freeze: bool = true, 0..=1, "the minimizer eliminates no shared variable";
        minimizer_density: u32 = 16, 0..=u32::MAX, "a lone round of the minimizer is skipped above so many steps a core clause; 0 never";
        nearby: bool = true, 0..=1, "before the minimizer, try the clauses around a query's assumptions";
        colour_order: bool = false, 0..=1, "replay propagates again, lowest colours first";
        reorder_chains: bool = false, 0..=1, "replay splits each chain into pieces of rising colour";
        recycle_pivots: bool = true, 0..=1, "replay skips pivots that every user of a lemma resolves on again";
        prune: bool = true, 0..=1, "drop the gates that the neighbouring cuts do not need, unless a system is named";
    }
}

/// Which interpolants to compute, and how.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The interpolation system. `None` leaves the choice to drupe.
    pub system: Option<System>,
    /// The cuts.
    pub shape: Shape,
    /// How hard to shrink the circuit, from 0 to 3. Above 0 its function may change, unless a system
    /// is named.
    pub effort: u32,
    /// Rounds of the minimizer. With 0 the first proof is replayed. With 1 it is too, if the switch
    /// `minimizer_density` says that solving again would not pay.
    pub minimize: u32,
    /// The switches of each stage.
    pub tuning: Tuning,
    /// The options of the minimizer's solver.
    pub engine: drupe_solver::Options,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            system: None,
            shape: Shape::Sequence,
            effort: 1,
            minimize: 1,
            tuning: Tuning::default(),
            engine: engine_options(),
        }
    }
}

impl Options {
    /// Tests, before any solving, that these options suit a formula of this many groups.
    ///
    /// # Errors
    /// The shape does not fit the groups, or the system cannot give its property.
    pub fn check(&self, groups: u32) -> Result<(), Error> {
        self.shape.check(groups)?;
        match (self.system, &self.shape) {
            (Some(system), Shape::Tree(_)) => system.check_tree_property(),
            _ => Ok(()),
        }
    }
}

/// The solver's options that suit interpolation best.
pub fn engine_options() -> drupe_solver::Options {
    drupe_solver::Options::preset(Preset::Unsat)
}
