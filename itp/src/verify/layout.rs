//! Any shape as a tree of parts, straight from its definition. A sequence is a path, and one cut is
//! a path of two parts.

use crate::{Colour, Shape};

/// A group, or under a single cut all groups of one side.
pub(super) struct Part {
    /// Counted from 0, in the order of the groups.
    number: usize,
    /// The output that must follow from it. The root has none.
    pub(super) output: Option<usize>,
    /// The outputs of its children.
    pub(super) premises: Vec<usize>,
    /// The place of the first part of its subtree, which reaches from there to its own place.
    pub(super) first_below: usize,
}

pub(super) struct Layout {
    /// Children come before their parents.
    pub(super) parts: Vec<Part>,
    /// The place of each part in that order, by its number.
    places: Vec<usize>,
    cut: Option<u32>,
}

impl Layout {
    /// The shape must fit the groups.
    pub(super) fn new(shape: &Shape, groups: u32) -> Layout {
        let (edges, cut) = match shape {
            Shape::Sequence => ((1..groups).map(|group| (group, group + 1)).collect(), None),
            Shape::Cut(cut) => (vec![(1, 2)], Some(*cut)),
            Shape::Tree(tree) => (tree.edges.clone(), None),
        };
        let count = edges.len() + 1;
        // There is one output for each edge, in the order of the children.
        let (mut outputs, mut premises) = (vec![None; count], vec![Vec::new(); count]);
        for (output, &(child, parent)) in edges.iter().enumerate() {
            outputs[child as usize - 1] = Some(output);
            premises[parent as usize - 1].push(output);
        }
        let child = |&output: &usize| edges[output].0 as usize - 1;
        let mut pending: Vec<usize> =
            outputs.iter().position(Option::is_none).into_iter().collect();
        let mut top_down = Vec::with_capacity(count);
        while let Some(number) = pending.pop() {
            top_down.push(number);
            pending.extend(premises[number].iter().map(child));
        }
        let (mut parts, mut places) = (Vec::<Part>::with_capacity(count), vec![0; count]);
        for (place, number) in top_down.into_iter().rev().enumerate() {
            let premises = std::mem::take(&mut premises[number]);
            let below = premises.iter().map(|output| parts[places[child(output)]].first_below);
            let first_below = below.min().unwrap_or(place);
            parts.push(Part { number, output: outputs[number], premises, first_below });
            places[number] = place;
        }
        Layout { parts, places, cut }
    }

    /// The place of the part that holds a group. Group 0 joins group 1.
    pub(super) fn place(&self, Colour(group): Colour) -> usize {
        match self.cut {
            Some(cut) => self.places[usize::from(group > cut)],
            None => self.places[group.max(1) as usize - 1],
        }
    }

    /// A part, as messages name it.
    pub(super) fn describe(&self, part: &Part) -> String {
        match (self.cut, part.number) {
            (Some(cut), 0) => format!("the groups up to {cut}"),
            (Some(cut), _) => format!("the groups after {cut}"),
            (None, number) => format!("group {}", number + 1),
        }
    }
}
