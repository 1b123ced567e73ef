//! The engine's options and presets.

const MANY: u32 = 1_000_000_000;

crate::option_table! {
    /// The engine's options. None changes an answer, only how it is found.
    ///
    /// An *effort* is a pass's ticks per thousand ticks of search. An *interval* is in conflicts,
    /// and grows as the search goes on.
    ///
    /// ```
    /// use drupe_solver::{Options, Preset};
    ///
    /// let mut options = Options::preset(Preset::Unsat);
    /// options.vivify(false).sweep(false).seed(7)?;
    /// assert!(options.decay(0).is_err());
    /// options.set("probe", 0)?;
    /// assert!(options.set("vivify", 2).is_err());
    /// # Ok::<(), drupe_solver::Error>(())
    /// ```
    pub struct Options {
        seed: u32 = 0, 0..=u32::MAX, "seed of all random choices; above 0 it also shuffles decisions";
        threads: u32 = 1, 1..=Options::MAX_THREADS, "threads that search a hard query, and share their clauses";
        round_ticks: u32 = 50_000, 10..=MANY, "ticks between two exchanges of clauses among threads";
        phase: bool = true, 0..=1, "the value that a variable is first tried with";
        stable: u32 = 1, 0..=2, "stable mode: 0 never, 1 in turns with focused mode, 2 always";
        mode_interval: u32 = 1000, 1..=MANY, "conflicts in the first focused phase";
        decay: u32 = 50, 1..=500, "per mille by which scores fade at each conflict";
        target: u32 = 1, 0..=2, "follow the longest trail: 0 never, 1 in stable mode, 2 always";
        random_decisions: bool = false, 0..=1, "now and then decide on random variables for a few conflicts";
        random_interval: u32 = 500, 1..=MANY, "interval of random decisions";
        reorder: bool = false, 0..=1, "now and then decide first on the variables of many short clauses";
        reorder_interval: u32 = 10_000, 1..=MANY, "interval of reordering";
        restart: bool = true, 0..=1, "restart the search";
        restart_interval: u32 = 1, 1..=MANY, "least conflicts between focused restarts";
        restart_margin: u32 = 10, 0..=100, "percent by which recent glue must exceed the average";
        restart_period: u32 = 1024, 1..=MANY, "unit of the Luby sequence of stable restarts";
        reuse_trail: bool = true, 0..=1, "keep the decisions that a restart would make again";
        reuse_assumptions: bool = true, 0..=1, "keep the assumptions shared with the last call";
        chrono: bool = true, 0..=1, "backtrack chronologically in place of a long jump";
        chrono_levels: u32 = 100, 0..=MANY, "the longest jump that is made in full";
        minimize_depth: u32 = 1000, 0..=1000, "depth to which learned clauses are minimised";
        shrink: bool = true, 0..=1, "shrink each level of a learned clause to one literal";
        strengthen: bool = true, 0..=1, "strengthen antecedents during conflict analysis";
        bump_reasons: bool = true, 0..=1, "also bump the reasons of a learned clause's literals";
        eager_subsume: u32 = 4, 0..=20, "recent learned clauses that a new one tries to subsume";
        reduce_interval: u32 = 1000, 1..=MANY, "interval of forgetting learned clauses";
        reduce_fraction: u32 = 75, 10..=100, "percent of the unused learned clauses to forget";
        rephase: bool = true, 0..=1, "overwrite the saved phases now and then";
        rephase_interval: u32 = 1000, 1..=MANY, "interval of rephasing";
        walk: bool = true, 0..=1, "find phases by local search";
        walk_effort: u32 = 50, 0..=10_000, "effort of local search";
        lucky: bool = true, 0..=1, "first try a few simple assignments";
        inprocess: bool = true, 0..=1, "simplify the formula; 0 turns off all the passes below";
        preprocess: bool = true, 0..=1, "also simplify before the first search";
        least_ticks: u32 = 10_000_000, 0..=MANY, "search ticks that an effort is at least a share of";
        probe_interval: u32 = 2500, 1..=MANY, "interval of all passes but elimination and subsumption";
        substitute: bool = true, 0..=1, "substitute equivalent literals";
        congruence: bool = true, 0..=1, "merge equal AND, XOR and if-then-else gates";
        backbone: bool = true, 0..=1, "find failed literals through binary clauses";
        backbone_effort: u32 = 20, 0..=10_000, "effort of the backbone pass";
        probe: bool = true, 0..=1, "find failed literals through all clauses";
        probe_effort: u32 = 8, 0..=10_000, "effort of failed-literal probing";
        ternary: bool = false, 0..=1, "resolve ternary clauses";
        ternary_effort: u32 = 8, 0..=10_000, "effort of ternary resolution";
        vivify: bool = true, 0..=1, "shorten clauses by propagating their negation";
        vivify_effort: u32 = 100, 0..=10_000, "effort of vivifying learned clauses";
        vivify_irredundant: u32 = 30, 0..=10_000, "effort of vivifying irredundant clauses";
        sweep: bool = true, 0..=1, "find units and equivalences with a small second solver";
        sweep_effort: u32 = 100, 0..=10_000, "effort of sweeping";
        transitive: bool = false, 0..=1, "drop binary clauses that others imply";
        transitive_effort: u32 = 20, 0..=10_000, "effort of transitive reduction";
        factor: bool = true, 0..=1, "factor clauses with new variables, if the tracer allows";
        factor_effort: u32 = 50, 0..=10_000, "effort of factoring";
        parity: bool = true, 0..=1, "add up XOR constraints, unless the tracer needs RUP";
        parity_effort: u32 = 20, 0..=10_000, "effort of Gaussian elimination";
        counting: bool = true, 0..=1, "look for a pigeonhole argument, unless the tracer needs RUP";
        counting_effort: u32 = 2, 0..=10_000, "effort of looking for it";
        symmetry: bool = true, 0..=1, "break symmetries in a last query, unless the tracer needs RUP";
        symmetry_effort: u32 = 1000, 0..=10_000, "effort of looking for them, as a share of `least_ticks`";
        declared: bool = false, 0..=1, "every variable is known, reserved or from `new_var`, so a proof may take other numbers";
        subsume: bool = true, 0..=1, "remove subsumed clauses and strengthen others";
        eliminate: bool = true, 0..=1, "eliminate variables by resolution";
        eliminate_interval: u32 = 5000, 1..=MANY, "interval of elimination and subsumption";
        eliminate_effort: u32 = 100, 0..=10_000, "effort of elimination, and of subsumption";
        eliminate_rounds: u32 = 2, 1..=100, "rounds of elimination at a time";
        eliminate_bound: u32 = 16, 0..=1000, "most clauses that eliminating a variable may add";
        eliminate_occurrences: u32 = 1000, 0..=MANY, "most clauses of a variable to eliminate";
        eliminate_size: u32 = 100, 2..=MANY, "longest resolvent";
        eliminate_gates: bool = true, 0..=1, "look for a gate that defines the variable";
        eliminate_definitions: bool = true, 0..=1, "look for a definition of any shape, by truth tables";
    }
}

/// A group of options for one kind of problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    /// Changes nothing.
    Default,
    /// CDCL alone, with no simplification.
    Plain,
    /// For formulas that are likely satisfiable.
    Sat,
    /// For formulas that are likely unsatisfiable.
    Unsat,
    /// Focused search and variable elimination only, as in Glucose.
    Glucose,
    /// For millions of tiny calls.
    Queries,
}

impl Preset {
    /// Every preset.
    pub const ALL: &'static [Preset] = &[
        Preset::Default,
        Preset::Plain,
        Preset::Sat,
        Preset::Unsat,
        Preset::Glucose,
        Preset::Queries,
    ];

    /// The preset's name on the command line.
    pub fn name(self) -> &'static str {
        self.describe().0
    }

    /// What the preset is for, in one line.
    pub fn help(self) -> &'static str {
        self.describe().1
    }

    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Preset::Default => ("default", "the defaults"),
            Preset::Plain => ("plain", "CDCL alone, with no simplification"),
            Preset::Sat => ("sat", "for formulas that are likely satisfiable"),
            Preset::Unsat => ("unsat", "for formulas that are likely unsatisfiable"),
            Preset::Glucose => ("glucose", "focused search and variable elimination only"),
            Preset::Queries => ("queries", "for millions of tiny calls"),
        }
    }
}

impl Options {
    /// The highest value of the option `threads`.
    pub const MAX_THREADS: u32 = 1024;

    /// The defaults, changed by a preset.
    pub fn preset(preset: Preset) -> Options {
        let mut options = Options::default();
        options.apply(preset);
        options
    }

    /// Random numbers from the option `seed`. Only calls of a fixed width give the same numbers on
    /// every platform.
    #[doc(hidden)]
    pub fn random(&self) -> fastrand::Rng {
        fastrand::Rng::with_seed(self.seed.into())
    }

    /// Sets the options of a preset, and leaves the others.
    pub fn apply(&mut self, preset: Preset) {
        match preset {
            Preset::Default => {}
            Preset::Plain => (self.inprocess, self.lucky, self.walk) = (false, false, false),
            Preset::Sat => (self.target, self.restart_interval) = (2, 50),
            Preset::Unsat => (self.stable, self.walk, self.lucky) = (0, false, false),
            Preset::Glucose => {
                self.apply(Preset::Unsat);
                for switch in [
                    &mut self.chrono,
                    &mut self.shrink,
                    &mut self.strengthen,
                    &mut self.bump_reasons,
                    &mut self.rephase,
                    &mut self.substitute,
                    &mut self.congruence,
                    &mut self.backbone,
                    &mut self.probe,
                    &mut self.ternary,
                    &mut self.vivify,
                    &mut self.sweep,
                    &mut self.transitive,
                    &mut self.factor,
                    &mut self.parity,
                    &mut self.counting,
                    &mut self.symmetry,
                    &mut self.eliminate_definitions,
                    &mut self.random_decisions,
                    &mut self.reorder,
                ] {
                    *switch = false;
                }
                self.eliminate_bound = 0;
            }
            Preset::Queries => {
                self.apply(Preset::Plain);
                (self.stable, self.rephase, self.restart_interval) = (0, false, 50);
                (self.chrono, self.shrink, self.bump_reasons) = (false, false, false);
                (self.random_decisions, self.reorder) = (false, false);
            }
        }
    }
}
