//! The choice of engine, and its settings.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// An algorithm that looks for a counterexample, a proof, or both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Sequence interpolants, turned into frames of clauses.
    Avy,
    /// McMillan's interpolation loop.
    Imc,
    /// Property-directed reachability, also called IC3.
    Pdr,
    /// Bounded model checking. It finds a shortest counterexample, and proves nothing safe.
    Bmc,
    /// k-induction. Some safe models are k-inductive for no k.
    Kind,
    /// Random simulation. It proves nothing safe.
    Sim,
    /// Several engines, which race on threads or take turns on one.
    #[default]
    Portfolio,
    /// Backward reachability on decision diagrams. It gives up on large models.
    Bdd,
}

impl Engine {
    /// Every engine.
    pub const ALL: &'static [Engine] = &[
        Engine::Avy,
        Engine::Imc,
        Engine::Pdr,
        Engine::Bmc,
        Engine::Kind,
        Engine::Sim,
        Engine::Bdd,
        Engine::Portfolio,
    ];

    /// The engine's name on the command line.
    pub fn name(self) -> &'static str {
        self.describe().0
    }

    /// What the engine does, in one line.
    pub fn help(self) -> &'static str {
        self.describe().1
    }

    fn describe(self) -> (&'static str, &'static str) {
        match self {
            Engine::Avy => ("avy", "sequence interpolants, turned into frames of clauses"),
            Engine::Imc => ("imc", "McMillan's interpolation loop"),
            Engine::Pdr => ("pdr", "property-directed reachability (IC3)"),
            Engine::Bmc => ("bmc", "bounded model checking; finds counterexamples only"),
            Engine::Kind => ("kind", "k-induction"),
            Engine::Sim => ("sim", "random simulation; finds counterexamples only"),
            Engine::Bdd => ("bdd", "backward reachability on decision diagrams, for small models"),
            Engine::Portfolio => ("portfolio", "several engines at once"),
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Engine, Error> {
        let found = Engine::ALL.iter().find(|engine| engine.name() == name);
        found.copied().ok_or_else(|| Error::UnknownEngine(name.to_owned()))
    }
}

/// How to check a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub engine: Engine,
    /// The most threads that the portfolio may use. Up to 1, and in WebAssembly, none is started
    /// and runs repeat.
    pub threads: usize,
    /// The last step at which a counterexample may end. Once none can, and nothing is proved, the
    /// check ends with [`Stop::Depth`](drupe_solver::Stop::Depth).
    pub depth: Option<usize>,
    /// Whether to go on after a counterexample, until there is no shorter one.
    pub shortest: bool,
    /// The options of the solvers that hold unrollings. Their seed also seeds the engines.
    pub solver: drupe_solver::Options,
    /// How avy and imc get interpolants from a proof. They choose the shape themselves.
    pub interpolation: drupe_itp::Options,
    /// The model checker's own settings.
    pub tuning: Tuning,
}

impl Default for Options {
    fn default() -> Self {
        let mut interpolation = drupe_itp::Options::default();
        (interpolation.minimize, interpolation.effort) = (0, 0);
        interpolation.tuning.recycle_pivots(false);
        Options {
            engine: Engine::default(),
            threads: 1,
            depth: None,
            shortest: false,
            solver: drupe_solver::Options::default(),
            interpolation,
            tuning: Tuning::default(),
        }
    }
}

impl Options {
    pub(crate) fn for_sequences(&self) -> drupe_itp::Options {
        let mut options = self.interpolation.clone();
        options.shape = drupe_itp::Shape::Sequence;
        options
    }

    pub(crate) fn random(&self) -> fastrand::Rng {
        self.solver.random()
    }
}

drupe_solver::option_table! {
    /// The model checker's settings by name. None changes a verdict, only how it is found.
    pub struct Tuning {
        certify: bool = true, 0..=1, "check each certificate with fresh solvers before answering";
        verify: bool = false, 0..=1, "check each certificate, and the proof of each UNSAT answer in that check";
        first_round: u32 = 1_000_000, 1..=u32::MAX, "ticks for each of many properties in their first round";
        share_lemmas: bool = true, 0..=1, "give the lemmas of proved properties to the engines of the others";
        reduce_model: bool = true, 0..=1, "preprocess beyond the cone of influence";
        reduce_logic: bool = true, 0..=1, "in preprocessing, also merge and rewrite gates";
        reduce_ticks: u32 = 10_000_000, 1..=1_000_000_000, "unit of the ticks for the first pass of preprocessing";
        k_avy: bool = false, 0..=1, "let avy look for k-inductive extensions of its frames";
        ctg: u32 = 3, 0..=100, "states in a row to block when they keep a lemma from shrinking";
        ctg_queries: u32 = 1, 1..=100, "attempts to block one such state and its predecessors";
        dynamic_ctg: bool = false, 0..=1, "choose those two for each lemma, by how hard blocking has been";
        internal_signals: bool = false, 0..=1, "let pdr's lemmas mention gates that read no input";
        abstraction: bool = false, 0..=1, "let pdr and bdd ignore each latch until a spurious trace needs it";
    }
}
