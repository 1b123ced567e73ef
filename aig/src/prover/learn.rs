//! Learns a clause from each conflict, and remembers which nodes were involved last.
//!
//! The question's own edges stay in a learned clause, so it follows from the graph alone and
//! serves later questions too.

use super::propagate::Conflict;
use super::{END, Prover, Reason};
use crate::Edge;

impl Prover {
    /// Resolves to the first unique implication point, jumps back and asserts the result.
    pub(super) fn learn(&mut self, (implied, reason): Conflict) {
        let level = self.levels.len() as u32;
        let mut clause = vec![Edge::FALSE];
        let (mut involved, mut causes) = (Vec::new(), vec![!implied]);
        self.causes(implied, reason, &mut causes);
        let (mut open, mut place) = (0, self.trail.len());
        loop {
            for cause in causes.drain(..) {
                let state = &mut self.nodes[cause.node()];
                if state.level > 0 && !std::mem::replace(&mut state.seen, true) {
                    involved.push(cause);
                    if state.level == level { open += 1 } else { clause.push(!cause) }
                }
            }
            place -= 1;
            while !self.nodes[self.trail[place].node()].seen {
                place -= 1;
            }
            let latest = self.trail[place];
            open -= 1;
            if open == 0 {
                clause[0] = !latest;
                break;
            }
            self.causes(latest, self.nodes[latest.node()].reason, &mut causes);
        }
        self.minimize(&mut clause, &mut causes);
        self.ticks += involved.len() as u64;
        involved.iter().for_each(|edge| self.nodes[edge.node()].seen = false);
        self.recency.bump(&mut involved);
        self.assert_lemma(&mut clause);
    }

    /// Appends the true edges that made `reason` imply `edge`.
    fn causes(&self, edge: Edge, reason: Reason, causes: &mut Vec<Edge>) {
        match reason {
            Reason::Decision => {}
            Reason::Gate(edges) => causes.extend(edges),
            Reason::Lemma(lemma) => {
                let others = self.lemmas.edges(lemma).iter().filter(|&&other| other != edge);
                causes.extend(others.map(|&other| !other));
            }
        }
    }

    /// Drops each edge whose causes are all in the clause.
    fn minimize(&self, clause: &mut Vec<Edge>, causes: &mut Vec<Edge>) {
        let asserted = clause[0];
        clause.retain(|&edge| {
            causes.clear();
            self.causes(!edge, self.nodes[edge.node()].reason, causes);
            let known = |cause: &Edge| {
                let state = &self.nodes[cause.node()];
                state.seen || state.level == 0
            };
            edge == asserted || causes.is_empty() || !causes.iter().all(known)
        });
    }

    fn assert_lemma(&mut self, clause: &mut [Edge]) {
        let level_of = |edge: Edge| self.nodes[edge.node()].level as usize;
        match (1..clause.len()).max_by_key(|&i| level_of(clause[i])) {
            Some(latest) => {
                clause.swap(1, latest);
                self.backtrack(level_of(clause[1]));
                let lemma = self.lemmas.add(clause);
                self.assign(clause[0], Reason::Lemma(lemma));
            }
            None => {
                self.backtrack(1);
                self.assign(clause[0], Reason::Decision);
                self.nodes[clause[0].node()].level = 0;
            }
        }
    }
}

/// The learned clauses. Each watches its first two edges.
#[derive(Clone, Debug, Default)]
pub(super) struct Lemmas {
    /// For each lemma its length, then its edges. A lemma is named by the place of its length.
    arena: Vec<Edge>,
    /// By edge code: a lemma, and another of its edges that may show it to be true.
    watches: Vec<Vec<(u32, Edge)>>,
}

/// The arena is thinned out when it has this many entries.
const ARENA_LIMIT: usize = 100_000;
const SHORT_LEMMA: usize = 4;

impl Lemmas {
    pub fn grow(&mut self, nodes: usize) {
        self.watches.resize_with(2 * nodes, Vec::new);
    }

    #[inline]
    pub fn watches(&mut self, edge: Edge) -> &mut Vec<(u32, Edge)> {
        &mut self.watches[edge.code() as usize]
    }

    fn edges(&self, lemma: u32) -> &[Edge] {
        &self.arena[lemma as usize + 1..][..self.arena[lemma as usize].code() as usize]
    }

    #[inline]
    pub fn edges_mut(&mut self, lemma: u32) -> &mut [Edge] {
        let len = self.arena[lemma as usize].code() as usize;
        &mut self.arena[lemma as usize + 1..][..len]
    }

    fn add(&mut self, edges: &[Edge]) -> u32 {
        let lemma = self.arena.len() as u32;
        self.arena.push(Edge::from_code(edges.len() as u32));
        self.arena.extend(edges);
        self.watches(edges[0]).push((lemma, edges[1]));
        self.watches(edges[1]).push((lemma, edges[0]));
        lemma
    }

    /// Between questions, keeps only the recent short lemmas once there are too many.
    pub fn reduce(&mut self) {
        if self.arena.len() < ARENA_LIMIT {
            return;
        }
        let arena = std::mem::take(&mut self.arena);
        let (mut rest, mut kept) = (&arena[..], Vec::new());
        while let [len, tail @ ..] = rest {
            let edges;
            (edges, rest) = tail.split_at(len.code() as usize);
            edges[..2].iter().for_each(|&edge| self.watches(edge).clear());
            if edges.len() <= SHORT_LEMMA && rest.len() < ARENA_LIMIT / 2 {
                kept.push(edges);
            }
        }
        for edges in kept {
            self.add(edges);
        }
    }

    pub fn bytes(&self) -> usize {
        2 * size_of_val(&self.arena[..]) + size_of_val(&self.watches[..])
    }
}

/// The nodes of this question's conflicts, the latest last.
#[derive(Clone, Debug, Default)]
pub(super) struct Recency {
    /// A node that moves to the end leaves the constant behind, which is always assigned.
    queue: Vec<Edge>,
    places: Vec<u32>,
    /// Every node from this place on is assigned.
    assigned_from: usize,
    bumps: u32,
}

impl Recency {
    pub fn grow(&mut self, nodes: usize) {
        self.places.resize(nodes, END);
    }

    /// Moves the nodes to the end, in the order that they had.
    fn bump(&mut self, edges: &mut [Edge]) {
        edges.sort_unstable_by_key(|edge| self.places[edge.node()].wrapping_add(1));
        for edge in edges {
            let place = std::mem::replace(&mut self.places[edge.node()], self.queue.len() as u32);
            if place != END {
                self.queue[place as usize] = Edge::FALSE;
            }
            self.queue.push(edge.plain());
        }
        self.assigned_from = self.queue.len();
        self.bumps += 1;
    }

    #[inline]
    pub fn unassigned(&mut self, edge: Edge) {
        if !self.queue.is_empty() {
            let after = self.places[edge.node()].wrapping_add(1);
            self.assigned_from = self.assigned_from.max(after as usize);
        }
    }

    pub fn latest(&mut self, is_unassigned: impl Fn(Edge) -> bool) -> Option<Edge> {
        let found = self.queue[..self.assigned_from].iter().rposition(|&edge| is_unassigned(edge));
        self.assigned_from = found.map_or(0, |place| place + 1);
        found.map(|place| self.queue[place])
    }

    pub fn bumps_since_restart(&self) -> u32 {
        self.bumps
    }

    /// Closes the gaps in the queue.
    pub fn restart(&mut self) {
        self.queue.retain(|edge| !edge.is_constant());
        for (place, edge) in self.queue.iter().enumerate() {
            self.places[edge.node()] = place as u32;
        }
        (self.assigned_from, self.bumps) = (self.queue.len(), 0);
    }

    pub fn clear(&mut self) {
        self.queue.drain(..).for_each(|edge| self.places[edge.node()] = END);
        (self.assigned_from, self.bumps) = (0, 0);
    }
}
