//! Finds latches that are equal because they are built alike, as in two copies of one module.
//!
//! It is partition refinement, as in minimising an automaton (Hopcroft, 1971). At first all gates
//! are one class, and all latches with a constant reset another. A class is split until its
//! members read the same classes. Only the readers of nodes that have moved are looked at again,
//! and the largest part of a class never moves, so each node moves only log n times. Signal
//! correspondence finds these latches too, but needs a pass for each stage of a pipeline.

use drupe_aig::Edge;
use drupe_solver::{Budget, Stop};

use crate::Model;

const GATES: usize = 0;
const LATCHES: usize = 1;
/// The cost of looking at one node.
const TICKS: u64 = 4;

/// For each node of a restricted model, its lowest twin if it is a latch, and else itself.
pub(super) fn leaders(model: &Model, budget: &mut Budget) -> Result<Vec<Edge>, Stop> {
    let mut partition = Partition::new(model);
    // Pairs of a node and one that reads it, sorted.
    let nodes = 0..model.aig.node_count();
    let sources =
        |reader| partition.sources[reader as usize].map(|s: Edge| (s.node() as u32, reader));
    let mut readers: Vec<(u32, u32)> = nodes.clone().flat_map(|n| sources(n as u32)).collect();
    readers.sort_unstable();
    readers.dedup();

    let mut suspects: Vec<usize> = nodes.clone().collect();
    while !suspects.is_empty() {
        budget.spend(TICKS * suspects.len() as u64)?;
        let moved = partition.refine(&suspects);
        suspects.clear();
        for node in moved.into_iter().map(|node| node as u32) {
            let from_node = &readers[readers.partition_point(|&(source, _)| source < node)..];
            let of_node = from_node.iter().take_while(|&&(source, _)| source == node);
            suspects.extend(of_node.map(|&(_, reader)| reader as usize));
        }
    }

    let mut leaders: Vec<Edge> = nodes.map(Edge::from_node).collect();
    let mut first = vec![None; partition.classes.len()];
    for node in model.latches.iter().map(|latch| latch.state.node()) {
        let Place { class, inverted } = partition.places[node];
        leaders[node] = *first[class].get_or_insert(leaders[node] ^ inverted) ^ inverted;
    }
    Ok(leaders)
}

/// A latch that resets to one is taken for the negation of one that resets to zero.
#[derive(Clone, Copy)]
struct Place {
    class: usize,
    inverted: bool,
}

#[derive(Default)]
struct Class {
    /// It may still list nodes that have left.
    members: Vec<usize>,
    size: usize,
}

/// The classes that a node reads, each with a sign.
type Signature = [(usize, bool); 2];

struct Partition {
    /// By node: a gate's fan-ins, twice a latch's next state, or else constants.
    sources: Vec<[Edge; 2]>,
    places: Vec<Place>,
    classes: Vec<Class>,
}

impl Partition {
    fn new(model: &Model) -> Self {
        let nodes = model.aig.node_count();
        let mut sources = vec![[Edge::FALSE; 2]; nodes];
        let mut places = vec![None; nodes];
        for (gate, fanins) in model.aig.gates() {
            sources[gate.node()] = fanins;
            places[gate.node()] = Some(Place { class: GATES, inverted: false });
        }
        for latch in &model.latches {
            if let Some(inverted) = latch.reset.value() {
                sources[latch.state.node()] = [latch.next ^ inverted; 2];
                places[latch.state.node()] = Some(Place { class: LATCHES, inverted });
            }
        }
        let mut classes = vec![Class::default(), Class::default()];
        let mut alone = || {
            classes.push(Class::default());
            Place { class: classes.len() - 1, inverted: false }
        };
        let places: Vec<Place> =
            places.iter().map(|place| place.unwrap_or_else(&mut alone)).collect();
        for (node, place) in places.iter().enumerate() {
            classes[place.class].members.push(node);
            classes[place.class].size += 1;
        }
        Partition { sources, places, classes }
    }

    fn signature(&self, node: usize) -> Signature {
        let [a, b] = self.sources[node].map(|source| {
            let Place { class, inverted } = self.places[source.node()];
            (class, inverted != source.is_negated())
        });
        [a.min(b), a.max(b)]
    }

    /// Splits the classes of the suspects, and returns the nodes that have moved. The other
    /// members of a class have one signature, and no suspect has that.
    fn refine(&mut self, suspects: &[usize]) -> Vec<usize> {
        let entry = |&node: &usize| (self.places[node].class, self.signature(node), node);
        let mut entries: Vec<(usize, Signature, usize)> = suspects.iter().map(entry).collect();
        entries.sort_unstable();
        entries.dedup();
        let mut moved = Vec::new();
        for of_class in entries.chunk_by(|a, b| a.0 == b.0) {
            let groups = of_class.chunk_by(|a, b| a.1 == b.1);
            let parts = groups.map(|group| group.iter().map(|entry| entry.2).collect()).collect();
            self.split(of_class[0].0, parts, &mut moved);
        }
        moved
    }

    /// Splits a class into these sorted parts and the rest. The largest of them stays.
    fn split(&mut self, class: usize, mut parts: Vec<Vec<usize>>, moved: &mut Vec<usize>) {
        parts.sort_by_key(Vec::len);
        let rest = self.classes[class].size - parts.iter().map(Vec::len).sum::<usize>();
        let staying = parts.pop_if(|largest| largest.len() > rest);
        parts.into_iter().for_each(|part| self.move_out(class, part, moved));
        if let Some(staying) = staying.filter(|_| rest > 0) {
            let mut others = std::mem::take(&mut self.classes[class].members);
            others.retain(|node| {
                self.places[*node].class == class && staying.binary_search(node).is_err()
            });
            self.classes[class].members = staying;
            self.move_out(class, others, moved);
        }
    }

    fn move_out(&mut self, class: usize, members: Vec<usize>, moved: &mut Vec<usize>) {
        members.iter().for_each(|&node| self.places[node].class = self.classes.len());
        moved.extend(&members);
        self.classes[class].size -= members.len();
        self.classes.push(Class { size: members.len(), members });
    }
}
