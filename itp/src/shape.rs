//! Which cuts to interpolate: a sequence, one cut, or a tree.
//!
//! All three come down to one picture. Groups stand in a row of *positions*, children before their
//! parent, and the A side of cut `i` is a run of positions that ends at `i`.

use bit_set::BitSet;

use crate::{Colour, Error};

/// The most groups that can be interpolated. Each one costs memory, even if it is empty.
pub const MAX_GROUPS: u32 = 1 << 22;

/// The cuts, and the property that ties their interpolants together.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// N groups give N - 1 outputs. Output `i - 1` separates groups 1 to `i` from the rest, and
    /// together with group `i + 1` it implies the next output.
    #[default]
    Sequence,
    /// One output, which separates groups 1 to this one from the rest.
    Cut(u32),
    /// One output for each group but the root, in group order, with that group's subtree as A.
    /// A group and its children's outputs imply its own.
    Tree(Tree),
}

/// A tree over the groups 1 to N.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// Each group's place in post-order.
    positions: Vec<u32>,
    /// For each place, where its subtree starts.
    starts: Vec<u32>,
    /// For each place, that of its parent and that of the next leaf. Where there is none, the root's.
    above: Vec<u32>,
    next_leaves: Vec<u32>,
    /// The edges as they were given, sorted.
    pub(crate) edges: Vec<(u32, u32)>,
}

fn refuse<T>(message: String) -> Result<T, Error> {
    Err(Error::Shape(message))
}

impl Tree {
    /// The tree with these `(child, parent)` edges. N - 1 edges must connect the groups 1 to N.
    ///
    /// # Errors
    /// A group is out of range or has two parents, or there is a cycle.
    pub fn new(edges: &[(u32, u32)]) -> Result<Tree, Error> {
        let groups = edges.len() + 1;
        let mut children = vec![Vec::new(); groups];
        let mut has_parent = BitSet::new();
        for &(child, parent) in edges {
            if let Some(stray) = [child, parent].iter().find(|&&g| g == 0 || g as usize > groups) {
                return refuse(format!(
                    "the tree names group {stray}, but {} edges connect the groups 1 to {groups}",
                    edges.len()
                ));
            }
            if !has_parent.insert(child as usize - 1) {
                return refuse(format!("group {child} has two parents in the tree"));
            }
            children[parent as usize - 1].push(child as usize - 1);
        }
        let root = (0..groups).find(|&group| !has_parent.contains(group));
        let mut tree =
            Tree::in_post_order(root.expect("there are more groups than edges"), children);
        match tree.positions.iter().position(|&position| position == u32::MAX) {
            Some(group) => {
                refuse(format!("group {} is on or below a cycle in the tree", group + 1))
            }
            None => {
                tree.link(edges);
                Ok(tree)
            }
        }
    }

    fn link(&mut self, edges: &[(u32, u32)]) {
        let root = edges.len() as u32;
        self.edges = edges.to_vec();
        self.edges.sort_unstable();
        self.above = vec![root; edges.len() + 1];
        for &(child, parent) in edges {
            let [child, parent] = [child, parent].map(|group| self.positions[group as usize - 1]);
            self.above[child as usize] = parent;
        }
        self.next_leaves = vec![root; edges.len() + 1];
        for next in (1..root).rev() {
            let is_leaf = self.starts[next as usize] == next;
            self.next_leaves[next as usize - 1] =
                if is_leaf { next } else { self.next_leaves[next as usize] };
        }
    }

    fn in_post_order(root: usize, mut children: Vec<Vec<usize>>) -> Tree {
        let mut tree = Tree {
            positions: vec![u32::MAX; children.len()],
            starts: Vec::new(),
            above: Vec::new(),
            next_leaves: Vec::new(),
            edges: Vec::new(),
        };
        for list in &mut children {
            list.sort_unstable();
            list.reverse();
        }
        let mut path = vec![(root, 0)];
        while let Some(&(group, start)) = path.last() {
            let next = tree.starts.len() as u32;
            if let Some(child) = children[group].pop() {
                path.push((child, next));
            } else {
                tree.positions[group] = next;
                tree.starts.push(start);
                path.pop();
            }
        }
        tree
    }
}

impl Shape {
    /// For each output in turn, the groups on side A of its cut.
    ///
    /// # Errors
    /// The shape does not fit this many groups.
    pub fn a_sides(&self, groups: u32) -> Result<impl Iterator<Item = Vec<Colour>>, Error> {
        let cuts = Cuts::new(self, groups)?;
        Ok(cuts.output_order().map(move |cut| {
            let is_in_a =
                |&colour: &Colour| (cuts.start(cut)..=cut).contains(&cuts.position(colour));
            (1..=groups).map(Colour).filter(is_in_a).collect()
        }))
    }

    pub(crate) fn check(&self, groups: u32) -> Result<(), Error> {
        match self {
            _ if groups > MAX_GROUPS => refuse(format!(
                "{groups} groups are too many to interpolate: the limit is {MAX_GROUPS}"
            )),
            &Shape::Cut(cut) if cut == 0 || cut >= groups => refuse(format!(
                "there is no cut after group {cut}: it must leave some of the {groups} groups on each side"
            )),
            Shape::Tree(tree) if tree.positions.len() != groups.max(1) as usize => refuse(format!(
                "the tree connects {} groups, but the formula has {groups}",
                tree.positions.len()
            )),
            _ => Ok(()),
        }
    }
}

/// A shape laid out over a number of groups.
#[derive(Clone, Copy)]
pub(crate) struct Cuts<'a> {
    shape: &'a Shape,
    count: u32,
}

impl<'a> Cuts<'a> {
    pub(crate) fn new(shape: &'a Shape, groups: u32) -> Result<Cuts<'a>, Error> {
        shape.check(groups)?;
        let count = if matches!(shape, Shape::Cut(_)) { 1 } else { groups.saturating_sub(1) };
        Ok(Cuts { shape, count })
    }

    /// The number of cuts, which is also the last position.
    pub(crate) fn count(self) -> u32 {
        self.count
    }

    pub(crate) fn is_tree(self) -> bool {
        matches!(self.shape, Shape::Tree(_))
    }

    pub(crate) fn position(self, colour: Colour) -> u32 {
        let group = colour.0.saturating_sub(1);
        match self.shape {
            Shape::Sequence => group,
            Shape::Cut(cut) => u32::from(group >= *cut),
            Shape::Tree(tree) => tree.positions[group as usize],
        }
    }

    /// The first position on the A side of a cut.
    #[inline]
    pub(crate) fn start(self, cut: u32) -> u32 {
        if let Shape::Tree(tree) = self.shape { tree.starts[cut as usize] } else { 0 }
    }

    /// The cuts whose interpolants, with the clauses at `position`, imply that position's own.
    pub(crate) fn children(self, position: u32) -> impl Iterator<Item = u32> {
        let before = move |end: u32| (end > self.start(position)).then(|| end - 1);
        std::iter::successors(before(position), move |&child| before(self.start(child)))
    }

    /// The position whose interpolant follows from a cut's.
    pub(crate) fn parent(self, cut: u32) -> u32 {
        if let Shape::Tree(tree) = self.shape { tree.above[cut as usize] } else { cut + 1 }
    }

    /// A later cut, before which a position stays where this cut has it: before, in or after A.
    pub(crate) fn next_move(self, position: u32, cut: u32) -> u32 {
        match self.shape {
            _ if position > cut => position,
            Shape::Tree(_) if position < self.start(cut) => self.end_of_splits(position, cut),
            Shape::Tree(tree) => tree.next_leaves[cut as usize],
            _ => self.count,
        }
    }

    /// One past the last cut that separates two positions.
    pub(crate) fn end_of_splits(self, low: u32, high: u32) -> u32 {
        let mut end = high;
        // In a tree, the subtrees around `high` do so until one also holds `low`.
        while self.start(end) > low {
            end = self.parent(end);
        }
        end
    }

    /// The clauses at each position.
    pub(crate) fn split<T>(self, clauses: impl Iterator<Item = (Colour, T)>) -> Vec<Vec<T>> {
        let mut groups: Vec<Vec<T>> = (0..=self.count).map(|_| Vec::new()).collect();
        clauses.for_each(|(colour, clause)| groups[self.position(colour) as usize].push(clause));
        groups
    }

    /// The cut of each output.
    pub(crate) fn output_order(self) -> impl Iterator<Item = u32> {
        let positions = (1..=self.count + 1).map(move |group| match self.shape {
            Shape::Tree(_) => self.position(Colour(group)),
            _ => group - 1,
        });
        positions.filter(move |&position| position < self.count)
    }
}
