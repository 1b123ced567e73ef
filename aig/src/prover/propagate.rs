//! Draws the consequences of assignments, through the active gates and the learned clauses.

use super::{END, Prover, Reason};
use crate::{Aig, Edge};

/// An edge that is false although its reason implies it.
pub(super) type Conflict = (Edge, Reason);

impl Prover {
    #[inline]
    pub(super) fn assign(&mut self, edge: Edge, reason: Reason) {
        self.values[edge.code() as usize] = Some(true);
        self.values[(!edge).code() as usize] = Some(false);
        let state = &mut self.nodes[edge.node()];
        (state.level, state.reason) = (self.levels.len() as u32, reason);
        self.trail.push(edge);
    }

    pub(super) fn propagate(&mut self, aig: &Aig) -> Result<(), Conflict> {
        while let Some(&edge) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.ticks += 1;
            if let Some(fanins) = aig.fanins(edge) {
                self.activate(edge.node(), fanins);
                self.visit_gate(edge.plain(), fanins)?;
            }
            let mut reader = self.nodes[edge.node()].first_reader;
            while reader != END {
                let gate = Edge::from_code(reader & !1);
                if let Some(fanins) = aig.fanins(gate) {
                    self.visit_gate(gate, fanins)?;
                }
                reader = self.nodes[gate.node()].next_reader[reader as usize & 1];
            }
            self.visit_lemmas(!edge)?;
        }
        Ok(())
    }

    #[inline]
    fn activate(&mut self, gate: usize, fanins: [Edge; 2]) {
        if std::mem::replace(&mut self.nodes[gate].active, true) {
            return;
        }
        self.reach(gate);
        for (side, fanin) in fanins.into_iter().enumerate() {
            self.reach(fanin.node());
            let first = &mut self.nodes[fanin.node()].first_reader;
            self.nodes[gate].next_reader[side] = std::mem::replace(first, (2 * gate + side) as u32);
        }
    }

    #[inline]
    fn reach(&mut self, node: usize) {
        if !std::mem::replace(&mut self.nodes[node].reached, true) {
            self.reached.push(node as u32);
        }
    }

    #[inline]
    fn visit_gate(&mut self, gate: Edge, [left, right]: [Edge; 2]) -> Result<(), Conflict> {
        let because = |cause| Reason::Gate([cause, Edge::TRUE]);
        match (self.value(gate), self.value(left), self.value(right)) {
            (_, Some(false), _) => self.imply(!gate, because(!left)),
            (_, _, Some(false)) => self.imply(!gate, because(!right)),
            (Some(true), _, _) => {
                self.imply(left, because(gate))?;
                self.imply(right, because(gate))
            }
            (_, Some(true), Some(true)) => self.imply(gate, Reason::Gate([left, right])),
            (Some(false), Some(true), None) => self.imply(!right, Reason::Gate([!gate, left])),
            (Some(false), None, Some(true)) => self.imply(!left, Reason::Gate([!gate, right])),
            _ => Ok(()),
        }
    }

    #[inline]
    fn imply(&mut self, edge: Edge, reason: Reason) -> Result<(), Conflict> {
        match self.value(edge) {
            None => self.assign(edge, reason),
            Some(false) => return Err((edge, reason)),
            Some(true) => {}
        }
        Ok(())
    }

    /// Visits the lemmas that watch an edge which has just become false.
    #[inline]
    fn visit_lemmas(&mut self, falsified: Edge) -> Result<(), Conflict> {
        let mut next = 0;
        while let Some(&(lemma, blocker)) = self.lemmas.watches(falsified).get(next) {
            next += 1;
            if self.value(blocker) == Some(true) {
                continue;
            }
            self.ticks += 1;
            let edges = self.lemmas.edges_mut(lemma);
            if edges[0] == falsified {
                edges.swap(0, 1);
            }
            let other = edges[0];
            let value = |edge: Edge| self.values[edge.code() as usize];
            if value(other) == Some(true) {
                self.lemmas.watches(falsified)[next - 1].1 = other;
            } else if let Some(free) = (2..edges.len()).find(|&i| value(edges[i]) != Some(false)) {
                edges.swap(1, free);
                let watched = edges[1];
                self.lemmas.watches(watched).push((lemma, other));
                next -= 1;
                self.lemmas.watches(falsified).swap_remove(next);
            } else if value(other).is_some() || self.nodes[other.node()].reached {
                // Lemmas are redundant, so none needs to lead the search into another cone.
                self.imply(other, Reason::Lemma(lemma))?;
            }
        }
        Ok(())
    }
}
