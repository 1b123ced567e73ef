//! Rewriting: builds each gate anew from the nodes around it, if that takes fewer gates.
//!
//! A *window* is a few leaves that determine the gate, chosen so that paths reconverge inside it.
//! The gates that only this one needs are given up. The other nodes that the leaves determine are
//! divisors, from which the gate's truth table is decomposed. With few divisors that is
//! refactoring, and with many resubstitution (Mishchenko and Brayton, 2006).

use drupe_solver::Budget;

use super::Circuit;
use super::decompose::{Decomposer, Step, Table};
use super::network::Network;
use crate::{Edge, truth};

const MAX_INNER: usize = 40;
const MAX_DIVISORS: usize = 64;

/// Uses windows of `leaves` leaves, whose tables must fit `W` words. With `sideways`, a replacement
/// of equal size is taken too, which opens chances for later ones.
pub(super) fn rewrite<const W: usize>(
    circuit: &Circuit,
    leaves: usize,
    sideways: bool,
    budget: &mut Budget,
) -> Circuit {
    let source = &circuit.aig;
    let users = source.fanout_counts(&circuit.roots);
    let mut network = Network::like(source);
    let mut images = source.input_images(&network.aig);
    for input in source.inputs().iter().filter(|input| users[input.node()] > 0) {
        network.hold(input.through(&images), users[input.node()]);
    }
    let mut window = Window::<W>::new(leaves, sideways);
    let mut stopped = false;
    for (gate, fanins) in source.gates() {
        let [left, right] = fanins.map(|fanin| fanin.through(&images));
        let mut copy = network.and(left, right);
        let is_new = network.hold(copy, users[gate.node()]) > 0;
        network.release(left, 1);
        network.release(right, 1);
        if is_new && !stopped {
            copy = window.improve(&mut network, copy.plain()) ^ copy.is_negated();
            stopped = budget.spend(20 + (window.divisors.len() * (2 + W)) as u64).is_err();
        }
        images[gate.node()] = copy;
    }
    circuit.rebuilt(&network.aig, &images)
}

struct Window<const W: usize> {
    max_leaves: usize,
    sideways: bool,
    leaves: Vec<Edge>,
    /// The gates between the leaves and the root, the root included.
    inner: Vec<Edge>,
    /// For each node of the network: the last root in whose window it was, and its table's place.
    places: Vec<(u32, u32)>,
    stamp: u32,
    tables: Vec<Table<W>>,
    divisors: Vec<(Edge, Table<W>)>,
    decomposer: Decomposer<W>,
}

impl<const W: usize> Window<W> {
    fn new(max_leaves: usize, sideways: bool) -> Self {
        debug_assert!(1 << max_leaves <= 64 * W);
        let variable = |var: usize| {
            let high = |word: usize| ((word >> (var - 6) & 1) as u64).wrapping_neg();
            Table(std::array::from_fn(
                |word| if var < 6 { truth::VARIABLES[var] } else { high(word) },
            ))
        };
        Window {
            max_leaves,
            sideways,
            leaves: Vec::new(),
            inner: Vec::new(),
            places: Vec::new(),
            stamp: 0,
            tables: (0..max_leaves).map(variable).collect(),
            divisors: Vec::new(),
            decomposer: Decomposer::default(),
        }
    }

    /// Moves the users of `root` to a cheaper edge, if there is one. Returns the edge they use.
    fn improve(&mut self, network: &mut Network, root: Edge) -> Edge {
        let users = network.holds(root);
        self.grow(network, root);
        // Holding the leaves keeps the release inside the window.
        self.leaves.iter().for_each(|&leaf| _ = network.hold(leaf, 1));
        let freed = network.release(root, users);
        let side_divisors = self.tabulate(network);
        let mut best = root;
        if side_divisors > 0 || self.inner.len() >= self.leaves.len() || self.sideways {
            let table = self.table(root);
            let gates = if self.sideways { freed } else { freed - 1 };
            if let Some(steps) = self.decomposer.decompose([!table, table], &self.divisors, gates) {
                best = build(network, steps);
            }
        }
        if network.hold(best, users) > freed {
            // The two-level rules have brought back gates that were given up.
            network.release(best, users);
            network.hold(root, users);
            best = root;
        }
        self.leaves.iter().for_each(|&leaf| _ = network.release(leaf, 1));
        best
    }

    fn contains(&self, edge: Edge) -> bool {
        self.places[edge.node()].0 == self.stamp
    }

    /// Starts from the root, and keeps opening the leaf that adds the fewest new leaves.
    fn grow(&mut self, network: &Network, root: Edge) {
        self.places.resize(network.aig.node_count(), (0, 0));
        self.stamp += 1;
        self.inner.clear();
        self.leaves.clear();
        self.leaves.push(root);
        self.places[root.node()].0 = self.stamp;
        while self.inner.len() < MAX_INNER {
            let options = self.leaves.iter().enumerate().filter_map(|(place, &leaf)| {
                let fanins = network.aig.fanins(leaf)?;
                let added = fanins.iter().filter(|&&fanin| !self.contains(fanin)).count();
                let tie = u32::MAX - leaf.code();
                Some((added, tie, place, fanins))
            });
            let Some((added, _, place, fanins)) = options.min() else { break };
            if self.leaves.len() + added > self.max_leaves + 1 {
                break;
            }
            self.inner.push(self.leaves.remove(place));
            for fanin in fanins {
                if std::mem::replace(&mut self.places[fanin.node()].0, self.stamp) != self.stamp {
                    self.leaves.push(fanin.plain());
                }
            }
        }
    }

    /// Computes the tables and lists the divisors. Returns how many lie outside the root's cone.
    fn tabulate(&mut self, network: &Network) -> usize {
        self.tables.truncate(self.max_leaves);
        self.divisors.clear();
        for (place, &leaf) in self.leaves.iter().enumerate() {
            self.places[leaf.node()].1 = place as u32;
            self.divisors.push((leaf, self.tables[place]));
        }
        self.inner.sort_unstable();
        for place in 0..self.inner.len() {
            self.add_gate(network, self.inner[place]);
        }
        let (inside, mut next) = (self.divisors.len(), 0);
        while next < self.divisors.len() && self.divisors.len() < MAX_DIVISORS {
            for reader in network.readers(self.divisors[next].0).take(16) {
                if !self.contains(reader) && network.holds(reader) > 0 {
                    self.add_gate(network, reader);
                }
            }
            next += 1;
        }
        self.divisors.len() - inside
    }

    /// Adds a gate if both its fan-ins are in the window.
    #[inline]
    fn add_gate(&mut self, network: &Network, gate: Edge) {
        let Some([left, right]) = network.aig.fanins(gate) else { return };
        if self.contains(left) && self.contains(right) {
            let table = self.table(left) & self.table(right);
            self.places[gate.node()] = (self.stamp, self.tables.len() as u32);
            self.tables.push(table);
            if network.holds(gate) > 0 {
                self.divisors.push((gate, table));
            }
        }
    }

    fn table(&self, edge: Edge) -> Table<W> {
        self.tables[self.places[edge.node()].1 as usize].negated_like(edge)
    }
}

fn build(network: &mut Network, steps: &[Step]) -> Edge {
    let otherwise = Edge::constant(steps.last().is_some_and(|step| !step.value));
    steps.iter().rev().fold(otherwise, |rest, &Step { operands: [a, b], value }| {
        let term = network.and(a, b);
        network.and(!term, rest ^ value) ^ value
    })
}
