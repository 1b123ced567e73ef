//! Cones: the nodes that some edges depend on, and copies of them in other graphs.

use crate::{Aig, Edge, Node};

impl Aig {
    /// For each node, whether a root depends on it.
    pub fn cone_marks(&self, roots: &[Edge]) -> Vec<bool> {
        self.influence_marks(roots, [])
    }

    /// The cone of influence of a sequential circuit: for each node, whether a root depends on it at
    /// some step. Each link is an input with an edge that it takes its value from, such as a latch
    /// with its next state. An input may have several.
    pub fn influence_marks(
        &self,
        roots: &[Edge],
        links: impl IntoIterator<Item = (Edge, Edge)>,
    ) -> Vec<bool> {
        let mut links: Vec<(Edge, Edge)> = links.into_iter().collect();
        links.sort_unstable();
        let mut marked = vec![false; self.node_count()];
        let mut pending = roots.to_vec();
        let ends = links.iter().flat_map(|&(input, source)| [input, source]);
        roots.iter().copied().chain(ends).for_each(|edge| self.assert_contains(edge));
        while let Some(edge) = pending.pop() {
            if !std::mem::replace(&mut marked[edge.node()], true) {
                if let Some(fanins) = self.fanins(edge) {
                    pending.extend(fanins);
                } else {
                    let later = &links[links.partition_point(|link| link.0 < edge.plain())..];
                    let own = later.iter().take_while(|link| link.0.node() == edge.node());
                    pending.extend(own.map(|link| link.1));
                }
            }
        }
        marked
    }

    /// The inputs and gates that the roots depend on, as plain edges in topological order.
    pub fn cone(&self, roots: &[Edge]) -> Vec<Edge> {
        let marked = self.cone_marks(roots);
        (1..marked.len()).filter(|&node| marked[node]).map(Edge::from_node).collect()
    }

    /// The number of gates that the roots depend on.
    pub fn cone_size(&self, roots: &[Edge]) -> usize {
        let marked = self.cone_marks(roots);
        self.gates().filter(|(gate, _)| marked[gate.node()]).count()
    }

    /// The indices of the inputs that the roots depend on, in rising order.
    pub fn support(&self, roots: &[Edge]) -> Vec<usize> {
        let marked = self.cone_marks(roots);
        (0..self.input_count()).filter(|&index| marked[self.inputs()[index].node()]).collect()
    }

    /// An exact copy without the gates that no root needs, and the roots in it.
    ///
    /// Every input keeps its index, and inputs are numbered before gates, as AIGER wants them.
    pub fn extract(&self, roots: &[Edge]) -> (Aig, Vec<Edge>) {
        let marked = self.cone_marks(roots);
        let mut copy = self.with_same_inputs();
        copy.reserve(marked.iter().filter(|&&needed| needed).count());
        let mut image = self.input_images(&copy);
        for (gate, [left, right]) in self.gates().filter(|(gate, _)| marked[gate.node()]) {
            image[gate.node()] = copy.plain_and(left.through(&image), right.through(&image));
        }
        (copy, roots.iter().map(|root| root.through(&image)).collect())
    }

    /// Copies the cones of `roots` from `source` into this graph, and returns their copies.
    ///
    /// `input` supplies the edge that stands for the source's input of that index. It is asked
    /// once for each input in the cones.
    pub fn import(
        &mut self,
        source: &Aig,
        roots: &[Edge],
        mut input: impl FnMut(&mut Aig, usize) -> Edge,
    ) -> Vec<Edge> {
        roots.iter().for_each(|&root| source.assert_contains(root));
        let mut input = |target: &mut Aig, index| {
            let image = input(target, index);
            target.assert_contains(image);
            image
        };
        let mut copier = Copier::new();
        roots.iter().map(|&root| copier.copy(source, root, self, &mut input)).collect()
    }

    /// For each node, how many roots and gates in the roots' cones point to it.
    pub(crate) fn fanout_counts(&self, roots: &[Edge]) -> Vec<u32> {
        let mut counts = vec![0; self.node_count()];
        roots.iter().for_each(|root| counts[root.node()] += 1);
        for (gate, fanins) in self.gates().rev() {
            if counts[gate.node()] > 0 {
                fanins.iter().for_each(|fanin| counts[fanin.node()] += 1);
            }
        }
        counts
    }

    /// A table over this graph's nodes that sends each input to the one of its index in `target`.
    pub(crate) fn input_images(&self, target: &Aig) -> Vec<Edge> {
        let mut image = vec![Edge::FALSE; self.node_count()];
        for (input, &copy) in self.inputs().iter().zip(target.inputs()) {
            image[input.node()] = copy;
        }
        image
    }
}

/// Copies cones from one graph to another under a substitution, and remembers what it has copied.
///
/// The source may grow between calls. One copier a time step unrolls a sequential circuit.
#[derive(Clone, Debug, Default)]
pub struct Copier {
    images: Vec<Edge>,
    pending: Vec<Edge>,
}

const UNCOPIED: Edge = Edge::from_code(u32::MAX);

impl Copier {
    /// A copier that has copied nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `image` stand for `edge` from now on. The edge may be an input or a gate; a constant
    /// always stands for itself.
    pub fn bind(&mut self, edge: Edge, image: Edge) {
        if self.images.len() <= edge.node() {
            self.images.resize(edge.node() + 1, UNCOPIED);
        }
        self.images[edge.node()] = image ^ edge.is_negated();
    }

    /// The edge that stands for `edge`, if it has been bound or copied.
    pub fn image(&self, edge: Edge) -> Option<Edge> {
        if edge.is_constant() {
            return Some(edge);
        }
        let image = *self.images.get(edge.node())?;
        (image != UNCOPIED).then_some(image ^ edge.is_negated())
    }

    /// Copies what is missing of the cone of `root`. `input` supplies the image of each unbound
    /// input, given the target and the input's index.
    pub fn copy(
        &mut self,
        source: &Aig,
        root: Edge,
        target: &mut Aig,
        mut input: impl FnMut(&mut Aig, usize) -> Edge,
    ) -> Edge {
        let mut edge = root;
        loop {
            let image = match (self.image(edge), source.node(edge)) {
                (Some(image), _) => image,
                (None, Node::Constant) => edge,
                (None, Node::Input(index)) => input(target, index) ^ edge.is_negated(),
                (None, Node::And(left, right)) => match (self.image(left), self.image(right)) {
                    (Some(left), Some(right)) => target.and(left, right) ^ edge.is_negated(),
                    (left_image, _) => {
                        self.pending.push(edge);
                        edge = if left_image.is_none() { left } else { right };
                        continue;
                    }
                },
            };
            self.bind(edge, image);
            match self.pending.pop() {
                Some(parent) => edge = parent,
                None => return image,
            }
        }
    }

    /// The heap memory in use.
    pub fn bytes(&self) -> usize {
        (self.images.capacity() + self.pending.capacity()) * size_of::<Edge>()
    }
}
