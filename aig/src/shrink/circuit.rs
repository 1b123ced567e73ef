//! The form in which the passes hand a circuit on, and its division into independent parts.

use crate::{Aig, Edge, Node};

/// A graph with its roots. Input `i` is node `i + 1`, and every gate is in a root's cone.
#[derive(Clone)]
pub(super) struct Circuit {
    pub aig: Aig,
    pub roots: Vec<Edge>,
}

impl Circuit {
    pub fn new(aig: &Aig, roots: &[Edge]) -> Self {
        let (mut aig, roots) = aig.extract(roots);
        aig.set_two_level_rules(true);
        Circuit { aig, roots }
    }

    pub fn size(&self) -> usize {
        self.aig.gate_count()
    }

    /// Whether a connected circuit reads each input and gate once. It then needs all its gates.
    pub fn is_tree(&self) -> bool {
        self.size() < self.aig.input_count().max(1)
    }

    /// Takes the result of an attempt, if there is one and it has fewer gates.
    pub fn keep_smaller<E>(&mut self, attempt: Result<Circuit, E>) {
        if let Some(smaller) = attempt.ok().filter(|other| other.size() < self.size()) {
            *self = smaller;
        }
    }

    /// The result of a pass that has given each of this circuit's nodes an image in `target`.
    pub fn rebuilt(&self, target: &Aig, images: &[Edge]) -> Circuit {
        let roots: Vec<Edge> = self.roots.iter().map(|root| root.through(images)).collect();
        Circuit::new(target, &roots)
    }
}

/// Some roots of a graph that share no gate and no input with the others, such as one cut's
/// interpolant. A small graph of its own keeps simulation short and the caches warm.
pub(super) struct Part {
    pub circuit: Circuit,
    /// The index in the whole of each input and of each root.
    pub inputs: Vec<usize>,
    pub roots: Vec<usize>,
}

/// Splits the cones of the roots into their connected parts.
pub(super) fn split(aig: &Aig, roots: &[Edge]) -> Vec<Part> {
    let used = aig.cone_marks(roots);
    let lowest = lowest_connected(aig, &used);
    let mut parts: Vec<Part> = Vec::new();
    let mut part_of = vec![0; aig.node_count()];
    let mut images = vec![Edge::FALSE; aig.node_count()];
    for node in (0..aig.node_count()).filter(|&node| used[node] && lowest[node] as usize == node) {
        part_of[node] = parts.len() as u32;
        let circuit = Circuit { aig: Aig::new(), roots: Vec::new() };
        parts.push(Part { circuit, inputs: Vec::new(), roots: Vec::new() });
    }
    let place = |edge: Edge| part_of[lowest[edge.node()] as usize] as usize;
    let gates = aig.gates().map(|(gate, _)| gate);
    for edge in aig.inputs().iter().copied().chain(gates).filter(|edge| used[edge.node()]) {
        let part = &mut parts[place(edge)];
        images[edge.node()] = match aig.node(edge) {
            Node::Constant => edge,
            Node::Input(index) => {
                part.inputs.push(index);
                part.circuit.aig.input()
            }
            Node::And(a, b) => part.circuit.aig.plain_and(a.through(&images), b.through(&images)),
        };
    }
    for (index, &root) in roots.iter().enumerate() {
        parts[place(root)].roots.push(index);
        parts[place(root)].circuit.roots.push(root.through(&images));
    }
    parts
}

/// For each used node, the lowest node that used gates connect it to.
fn lowest_connected(aig: &Aig, used: &[bool]) -> Vec<u32> {
    let mut lower: Vec<u32> = (0..aig.node_count() as u32).collect();
    for (gate, fanins) in aig.gates().filter(|(gate, _)| used[gate.node()]) {
        let [a, b] = fanins.map(|fanin| {
            let mut node = fanin.node();
            while lower[node] as usize != node {
                lower[node] = lower[lower[node] as usize];
                node = lower[node] as usize;
            }
            node
        });
        lower[a.max(b)] = a.min(b) as u32;
        lower[gate.node()] = a.min(b) as u32;
    }
    for node in 0..lower.len() {
        lower[node] = lower[lower[node] as usize];
    }
    lower
}

/// Puts the parts together again, over the inputs of `whole`.
pub(super) fn join(whole: &Aig, parts: &[Part]) -> (Aig, Vec<Edge>) {
    let mut aig = whole.with_same_inputs();
    let mut roots = vec![Edge::FALSE; parts.iter().map(|part| part.roots.len()).sum()];
    for part in parts {
        let mut images = vec![Edge::FALSE];
        images.extend(part.inputs.iter().map(|&index| aig.inputs()[index]));
        for (_, [a, b]) in part.circuit.aig.gates() {
            images.push(aig.plain_and(a.through(&images), b.through(&images)));
        }
        for (&index, root) in part.roots.iter().zip(&part.circuit.roots) {
            roots[index] = root.through(&images);
        }
    }
    (aig, roots)
}
