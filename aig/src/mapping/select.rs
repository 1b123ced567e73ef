//! Chooses for each gate the cut that leads to the fewest clauses.
//!
//! The cost of a cut is its own clauses plus a share of each leaf's cost: the *area flow* of
//! technology mapping. The shares are guessed from the graph's fan-outs at first, and corrected
//! from the chosen cuts in later rounds (Eén, Mishchenko and Sörensson, 2007).

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use drupe_solver::{Budget, Stop};

use crate::{Aig, Edge, truth};

pub(super) type Cut = crate::cut::Cut<6>;

const ROUNDS: usize = 2;
const CUTS_KEPT: usize = 5;
/// What one more variable costs, in clauses.
const VARIABLE_COST: f32 = 1.0;

/// A cut for each gate in the roots' cones, and how many chosen cuts and roots use each node.
pub(super) struct Selection {
    pub best: Vec<Cut>,
    pub uses: Vec<u32>,
}

pub(super) fn select(aig: &Aig, roots: &[Edge], budget: &mut Budget) -> Result<Selection, Stop> {
    let nodes = aig.node_count();
    budget.check_memory(nodes * (size_of::<Cut>() + 48))?;
    let fanouts = aig.fanout_counts(roots);
    let mut selector = Selector {
        expected_uses: fanouts.iter().map(|&count| count as f32).collect(),
        flow: vec![0.0; nodes],
        kept: vec![Vec::new(); nodes],
        clause_counts: HashMap::default(),
    };
    let mut selection = Selection { best: vec![Cut::EMPTY; nodes], uses: Vec::new() };
    for _ in 0..ROUNDS {
        let mut waiting = fanouts.clone();
        for (gate, fanins) in aig.gates().filter(|(gate, _)| fanouts[gate.node()] > 0) {
            budget.spend(100)?;
            selection.best[gate.node()] = selector.enumerate(gate, fanins);
            for fanin in fanins {
                waiting[fanin.node()] -= 1;
                if waiting[fanin.node()] == 0 {
                    selector.kept[fanin.node()] = Vec::new();
                }
            }
        }
        selection.count_uses(aig, roots);
        for (expected, &uses) in selector.expected_uses.iter_mut().zip(&selection.uses) {
            *expected = ((*expected + 2.0 * uses as f32) / 3.0).max(1.0);
        }
    }
    Ok(selection)
}

impl Selection {
    fn count_uses(&mut self, aig: &Aig, roots: &[Edge]) {
        self.uses = vec![0; aig.node_count()];
        roots.iter().for_each(|root| self.uses[root.node()] += 1);
        for (gate, _) in aig.gates().rev() {
            if self.uses[gate.node()] > 0 {
                self.best[gate.node()]
                    .leaves()
                    .iter()
                    .for_each(|&leaf| self.uses[leaf as usize] += 1);
            }
        }
    }
}

struct Selector {
    expected_uses: Vec<f32>,
    /// The share of a node's cost that each of its users bears.
    flow: Vec<f32>,
    /// The best few cuts of each gate that still has a fan-out to come.
    kept: Vec<Vec<Cut>>,
    clause_counts: HashMap<u64, u8, FxBuildHasher>,
}

impl Selector {
    /// Keeps the cheapest cuts of the gate, and returns the best.
    fn enumerate(&mut self, gate: Edge, fanins: [Edge; 2]) -> Cut {
        let trivial = fanins.map(|fanin| Cut::trivial(fanin.node()));
        let cuts_of = |side: usize| self.kept[fanins[side].node()].iter().chain([&trivial[side]]);
        let mut ranked: Vec<(f32, Cut)> = Vec::with_capacity(CUTS_KEPT + 1);
        for of_left in cuts_of(0) {
            for cut in cuts_of(1).filter_map(|of_right| Cut::conjoin(fanins, of_left, of_right)) {
                let clauses = *self.clause_counts.entry(cut.table).or_insert_with(|| {
                    (truth::cover(cut.table).len() + truth::cover(!cut.table).len()) as u8
                });
                let below: f32 = cut.leaves().iter().map(|&leaf| self.flow[leaf as usize]).sum();
                let cost = f32::from(clauses) + VARIABLE_COST + below;
                let place = ranked.partition_point(|&(other, _)| other <= cost);
                if !ranked[..place].iter().any(|(_, better)| better.is_subset_of(&cut)) {
                    ranked.insert(place, (cost, cut));
                    ranked.truncate(CUTS_KEPT);
                }
            }
        }
        // The two trivial cuts always combine, so there is a first one.
        let (cost, best) = ranked[0];
        self.flow[gate.node()] = cost / self.expected_uses[gate.node()];
        self.kept[gate.node()] = ranked.iter().map(|&(_, cut)| cut).collect();
        best
    }
}
