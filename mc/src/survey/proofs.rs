//! The invariants of the proved properties, joined into one.
//!
//! Invariants that are inductive in j and in k steps are together inductive in the greater number.
//! That stays true if the later one leans on the earlier.

use bit_set::BitSet;
use drupe_aig::{Aig, Edge, Node};

use crate::Model;
use crate::certificate::Invariant;
use crate::strengthening::conjuncts;

/// The search goes on for this many times the ticks of the last certificate, before the next.
const SEARCH_PER_CERTIFICATE: u64 = 4;

pub(super) struct Proofs {
    /// It has the inputs of the reduced model's circuit.
    aig: Aig,
    parts: Vec<Edge>,
    depth: usize,
    proved: BitSet,
    /// Whether a property has been proved since the last certificate.
    has_news: bool,
    /// The ticks of search until the next certificate.
    wait: u64,
}

impl Proofs {
    pub fn new(reduced: &Model) -> Proofs {
        let mut aig = reduced.aig.with_same_inputs();
        aig.set_two_level_rules(false);
        Proofs { aig, parts: Vec::new(), depth: 1, proved: BitSet::new(), has_news: false, wait: 0 }
    }

    pub fn add(&mut self, properties: &[usize], invariant: &Invariant) {
        let same_input = |aig: &mut Aig, index: usize| aig.inputs()[index];
        self.parts.extend(self.aig.import(&invariant.aig, &[invariant.holds], same_input));
        self.depth = self.depth.max(invariant.depth);
        self.proved.extend(properties.iter().copied());
        self.has_news = true;
    }

    pub fn contains(&self, property: usize) -> bool {
        self.proved.contains(property)
    }

    /// The proved properties, in order, and their invariant.
    pub fn joined(&self) -> (Vec<usize>, Invariant) {
        let mut aig = self.aig.clone();
        let holds = aig.and_all(self.parts.iter().copied());
        (self.proved.iter().collect(), Invariant { aig, holds, depth: self.depth })
    }

    /// The ticks of search until a certificate is due, if there is anything to certify.
    ///
    /// A proof counts only once a certificate for all proofs so far has been checked, so that a run
    /// may be stopped at any time. Checking one after each proof would take quadratic time.
    pub fn due_in(&self) -> Option<u64> {
        self.has_news.then_some(self.wait)
    }

    pub fn note_search(&mut self, ticks: u64) {
        self.wait = self.wait.saturating_sub(ticks);
    }

    pub fn note_certificate(&mut self, ticks: u64) {
        (self.has_news, self.wait) = (false, ticks.saturating_mul(SEARCH_PER_CERTIFICATE));
    }
}

/// The cubes of latches that an invariant rules out, as edges of the reduced model. Its other lemmas
/// are passed over.
pub(super) fn excluded_cubes(invariant: &Invariant, reduced: &Model) -> Vec<Vec<Edge>> {
    let Invariant { aig, holds, .. } = invariant;
    // In a reduced model's circuit, the latches follow the inputs.
    let latch = |lit: Edge| match aig.node(lit) {
        Node::Input(index) => {
            Some(reduced.latches[index.checked_sub(reduced.inputs.len())?].state ^ lit.is_negated())
        }
        _ => None,
    };
    let cube = |lemma: Edge| conjuncts(aig, !lemma).into_iter().map(latch).collect();
    conjuncts(aig, *holds).into_iter().filter_map(cube).collect()
}
