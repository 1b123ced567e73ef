//! Turns lemmas over a model's latches into terms over the design's wires, in a shape to print.

use drupe_aig::{Aig, Edge, Node};
use drupe_mc::{Model, Strengthening};

use crate::wires::{self, Wire, is_start_flag};

/// A term with more leaves gets a name. That also bounds the depth of the printers' recursion.
const LARGEST: usize = 100;
/// So does one with more than this, if it is used twice and is not just a cube.
const LARGEST_REPEATED: usize = 4;

/// What an input of the terms' circuit stands for.
#[derive(Clone, Copy)]
pub(super) enum Leaf {
    /// True in the first step only.
    FirstStep,
    Bit {
        wire: usize,
        index: u32,
    },
}

/// A node of the circuit, as it is printed.
pub(super) enum Form {
    False,
    Leaf(Leaf),
    /// The definition of this number.
    Named(usize),
    And(Vec<Edge>),
    Differ([Edge; 2]),
}

pub(super) struct Terms {
    pub wires: Vec<Wire>,
    pub lemmas: Vec<Edge>,
    pub properties: Vec<Edge>,
    /// The gates that have a name, each after those that it uses.
    pub definitions: Vec<Edge>,
    aig: Aig,
    leaves: Vec<Leaf>,
    /// By node, its place among the definitions.
    names: Vec<Option<usize>>,
}

impl Terms {
    pub fn new(model: &Model, strengthening: &Strengthening, with_properties: bool) -> Terms {
        let mut source = model.aig.clone();
        let same = |aig: &mut Aig, index: usize| aig.inputs()[index];
        let mut roots = source.import(&strengthening.aig, &strengthening.lemmas, same);
        roots.extend(model.bad.iter().filter(|_| with_properties).map(|bad| !bad.edge));

        let (wires, mut aig, mut leaves) = (wires::of(model), Aig::new(), vec![Leaf::FirstStep]);
        let first_step = aig.input();
        // A register with a free first value is its latch only from the second step on.
        let (mut images, mut is_late) =
            (vec![None; source.node_count()], vec![false; source.node_count()]);
        for latch in model.latches.iter().filter(|latch| is_start_flag(latch)) {
            (images[latch.state.node()], is_late[latch.state.node()]) = (Some(Edge::TRUE), true);
        }
        // Of a bit's names, one in the top module is the easiest to use.
        let mut order: Vec<usize> = (0..wires.len()).collect();
        order.sort_by_key(|&wire| (wires[wire].is_nameless, wires[wire].path.len()));
        for wire in order {
            for (&index, bit) in &wires[wire].bits {
                if matches!(source.node(bit.edge), Node::Input(_))
                    && images[bit.edge.node()].is_none()
                {
                    images[bit.edge.node()] = Some(aig.input() ^ bit.edge.is_negated());
                    leaves.push(Leaf::Bit { wire, index });
                    if let Some(first) = bit.first {
                        (is_late[bit.edge.node()], is_late[first.node()]) = (true, true);
                        images[first.node()] = Some(Edge::FALSE);
                    }
                }
            }
        }
        for (gate, [left, right]) in source.gates() {
            is_late[gate.node()] = is_late[left.node()] || is_late[right.node()];
        }
        let image = |_: &mut Aig, index: usize| {
            images[source.inputs()[index].node()].expect("every input and latch is in a wire")
        };
        let copies = aig.import(&source, &roots, image);
        let guard = |(root, copy): (&Edge, Edge)| match is_late[root.node()] {
            true => aig.or(first_step, copy),
            false => copy,
        };
        let mut lemmas: Vec<Edge> = roots.iter().zip(copies).map(guard).collect();
        let properties = lemmas.split_off(strengthening.lemmas.len());
        lemmas.retain(|&lemma| lemma != Edge::TRUE);

        let (definitions, names) = (Vec::new(), vec![None; aig.node_count()]);
        let mut terms = Terms { wires, lemmas, properties, definitions, aig, leaves, names };
        terms.name_gates();
        terms
    }

    /// Picks the gates that are printed once, as definitions.
    fn name_gates(&mut self) {
        let mut uses = vec![0_u32; self.aig.node_count()];
        self.lemmas.iter().chain(&self.properties).for_each(|root| uses[root.node()] += 1);
        for (gate, fanins) in self.aig.gates().rev() {
            if uses[gate.node()] > 0 {
                self.differing(gate).unwrap_or(fanins).iter().for_each(|it| uses[it.node()] += 1);
            }
        }
        // By node, its leaves as it is printed, and whether it is an AND of only leaves.
        let mut shapes = vec![(1, true); self.aig.node_count()];
        for (gate, fanins) in self.aig.gates().filter(|(gate, _)| uses[gate.node()] > 0) {
            let differing = self.differing(gate);
            let operands = differing.unwrap_or(fanins);
            let size: usize = operands.iter().map(|operand| shapes[operand.node()].0).sum();
            let is_flat = |operand: &Edge| match shapes[operand.node()] {
                (1, _) => true,
                (_, is_cube) => is_cube && !operand.is_negated(),
            };
            let is_cube = differing.is_none() && operands.iter().all(is_flat);
            if size > LARGEST || size > LARGEST_REPEATED && uses[gate.node()] > 1 && !is_cube {
                self.names[gate.node()] = Some(self.definitions.len());
                self.definitions.push(gate);
            } else {
                shapes[gate.node()] = (size, is_cube);
            }
        }
    }

    /// The two edges of which a gate is the exclusive or.
    fn differing(&self, gate: Edge) -> Option<[Edge; 2]> {
        let cube = |edge: Edge| self.aig.fanins(edge).filter(|_| edge.is_negated());
        let [left, right] = self.aig.fanins(gate)?;
        let ([a, b], other) = (cube(left)?, cube(right)?);
        (other == [!a, !b] || other == [!b, !a]).then_some([a, b])
    }

    /// The form of an edge's node.
    pub fn form(&self, edge: Edge) -> Form {
        self.names[edge.node()].map_or_else(|| self.body(edge), Form::Named)
    }

    /// The same, but for a definition it is what the name stands for.
    pub fn body(&self, edge: Edge) -> Form {
        if let Some(pair) = self.differing(edge) {
            return Form::Differ(pair);
        }
        let Some(fanins) = self.aig.fanins(edge) else {
            return match self.aig.node(edge) {
                Node::Input(index) => Form::Leaf(self.leaves[index]),
                _ => Form::False,
            };
        };
        let mut operands = Vec::new();
        for fanin in fanins {
            match Some(fanin).filter(|it| !it.is_negated()).map(|it| self.form(it)) {
                Some(Form::And(inner)) => operands.extend(inner),
                _ => operands.push(fanin),
            }
        }
        operands.sort_unstable();
        operands.dedup();
        Form::And(operands)
    }

    /// The leaves that the lemmas and the properties read.
    pub fn used_leaves(&self) -> impl Iterator<Item = Leaf> + '_ {
        let roots = [&self.lemmas[..], &self.properties].concat();
        self.aig.support(&roots).into_iter().map(|index| self.leaves[index])
    }

    /// By node, whether it reads a signal that the design has no name for.
    pub fn nameless_nodes(&self) -> Vec<bool> {
        let mut marks = vec![false; self.aig.node_count()];
        for (input, leaf) in self.aig.inputs().iter().zip(&self.leaves) {
            marks[input.node()] =
                matches!(leaf, Leaf::Bit { wire, .. } if self.wires[*wire].is_nameless);
        }
        for (gate, [left, right]) in self.aig.gates() {
            marks[gate.node()] = marks[left.node()] || marks[right.node()];
        }
        marks
    }

    /// For each wire, its name as `spell` gives it. Wires of the same name get a number.
    pub fn wire_names(&self, spell: impl Fn(&[String]) -> String) -> Vec<String> {
        let mut taken = std::collections::BTreeSet::new();
        let name = |(index, wire): (usize, &Wire)| {
            let mut path = wire.path.clone();
            while !taken.insert(spell(&path)) {
                path.last_mut().expect("a path ends in a name").push_str(&format!("_{index}"));
            }
            spell(&path)
        };
        self.wires.iter().enumerate().map(name).collect()
    }
}
