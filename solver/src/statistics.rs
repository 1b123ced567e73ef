//! What the solver has done so far.

macro_rules! statistics {
    ($($name:ident: $help:literal,)*) => {
        /// Counters over the solver's whole life.
        #[derive(Clone, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Statistics {
            $(#[doc = $help] pub $name: u64,)*
        }

        impl Statistics {
            /// Every counter, with its name.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name),)*].into_iter()
            }
        }
    };
}

statistics! {
    solves: "Calls that asked for an answer.",
    variables: "Variables that are neither fixed nor removed.",
    conflicts: "Conflicts met in search.",
    decisions: "Decisions made in search, not counting assumptions.",
    propagations: "Literals propagated, in search and simplification.",
    ticks: "All work, in estimated cache misses.",
    search_ticks: "The ticks spent in search.",
    random_decisions: "Decisions on a random variable.",
    reorderings: "Times that the decision order was set by the clauses.",
    restarts: "Restarts.",
    reused_assumptions: "Assumptions that were still assigned from the call before.",
    chronological: "Jumps replaced by chronological backtracking.",
    learned_literals: "Literals in all learned clauses.",
    minimized: "Literals removed from learned clauses by minimising.",
    shrunken: "Literals removed from learned clauses by shrinking.",
    strengthened_on_the_fly: "Antecedents strengthened during conflict analysis.",
    eagerly_subsumed: "Learned clauses subsumed by one learned just after.",
    reductions: "Times that learned clauses were forgotten.",
    reduced: "Learned clauses forgotten.",
    mode_switches: "Switches between focused and stable mode.",
    rephases: "Times that the saved phases were overwritten.",
    flips: "Flips in local search.",
    lucky: "Solves answered by a simple assignment.",
    fixed: "Variables fixed at the root.",
    probings: "Runs of the passes that probe.",
    substituted: "Variables replaced by an equivalent literal.",
    congruent: "Gates merged with an equal gate, an input or a constant.",
    backbone_units: "Failed literals found through binary clauses.",
    failed_literals: "Failed literals found by probing.",
    ternary_resolvents: "Clauses added by ternary resolution.",
    vivified: "Clauses shortened or removed by vivification.",
    swept: "Units and equivalences found by sweeping.",
    transitive: "Binary clauses dropped as implied by others.",
    parities: "Refutations, units and equivalences found by adding up parity constraints.",
    counted: "Refutations found by counting.",
    symmetries: "Units and binary clauses added to break symmetries.",
    factored: "Variables added by factoring.",
    eliminations: "Runs of elimination and subsumption.",
    subsumed: "Clauses removed as subsumed.",
    strengthened: "Clauses shortened by self-subsuming resolution.",
    eliminated: "Variables eliminated.",
    gates: "Eliminated variables that a gate defined.",
    definitions: "Those of them whose gate only a truth table showed.",
    restored: "Eliminated or substituted variables brought back.",
    imported: "Clauses taken from other threads.",
    external_clauses: "Clauses and reasons taken from a propagator.",
    external_propagations: "Literals that a propagator implied without a reason yet.",
    compactions: "Times that the variables were renumbered.",
}
