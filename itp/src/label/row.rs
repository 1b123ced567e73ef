//! An edge for each cut, as a binary tree over the cuts in which equal neighbours are one leaf.
//!
//! Rows never change, so a new one shares all subtrees that it leaves alone. An operation that
//! matters at few cuts, or at cuts that agree, then takes logarithmic time.

use std::ops::Not;

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Row {
    /// One edge for all cuts below this point of the tree.
    Same(Edge),
    Split {
        node: u32,
        negated: bool,
    },
}

impl Row {
    pub(super) const FALSE: Row = Row::Same(Edge::FALSE);
    pub(super) const TRUE: Row = Row::Same(Edge::TRUE);
}

impl Not for Row {
    type Output = Row;

    fn not(self) -> Row {
        match self {
            Row::Same(edge) => Row::Same(!edge),
            Row::Split { node, negated } => Row::Split { node, negated: !negated },
        }
    }
}

#[derive(Clone, Copy)]
struct Node {
    halves: [Row; 2],
    /// At how many cuts the edge is false, and at how many true.
    constants: [u32; 2],
}

/// Holds the nodes of all rows, and the gates of their edges.
pub(super) struct RowStore<'b, 't> {
    pub(super) aig: Aig,
    nodes: Vec<Node>,
    cuts: u32,
    /// The cuts, rounded up to a power of two. The spare ones repeat the last.
    width: u32,
    pub(super) budget: &'b mut Budget<'t>,
}

impl<'b, 't> RowStore<'b, 't> {
    pub(super) fn new(aig: Aig, cuts: u32, budget: &'b mut Budget<'t>) -> Self {
        RowStore { aig, nodes: Vec::new(), cuts, width: cuts.next_power_of_two(), budget }
    }

    /// `piece` gives the edge of a cut, and the next cut at which that may differ.
    pub(super) fn piecewise(
        &mut self,
        mut piece: impl FnMut(u32) -> (Edge, u32),
    ) -> Result<Row, Stop> {
        self.build(0, self.width, &mut (Edge::FALSE, 0), &mut piece)
    }

    fn build(
        &mut self,
        first: u32,
        width: u32,
        current: &mut (Edge, u32),
        piece: &mut impl FnMut(u32) -> (Edge, u32),
    ) -> Result<Row, Stop> {
        if current.1 <= first && first < self.cuts {
            *current = piece(first);
        }
        if current.1 >= self.cuts.min(first + width) {
            return Ok(Row::Same(current.0));
        }
        let low = self.build(first, width / 2, current, piece)?;
        let high = self.build(first + width / 2, width / 2, current, piece)?;
        self.join([low, high], width)
    }

    pub(super) fn get(&self, mut row: Row, cut: u32) -> Edge {
        let mut half = self.width / 2;
        loop {
            match row {
                Row::Same(edge) => return edge,
                Row::Split { .. } => row = self.halves(row)[usize::from(cut & half != 0)],
            }
            half /= 2;
        }
    }

    pub(super) fn and(&mut self, a: Row, b: Row) -> Result<Row, Stop> {
        self.and_within(a, b, self.width)
    }

    pub(super) fn or(&mut self, a: Row, b: Row) -> Result<Row, Stop> {
        Ok(!self.and(!a, !b)?)
    }

    fn and_within(&mut self, a: Row, b: Row, width: u32) -> Result<Row, Stop> {
        match (a, b) {
            (Row::FALSE, _) | (_, Row::FALSE) => Ok(Row::FALSE),
            (Row::TRUE, other) | (other, Row::TRUE) => Ok(other),
            _ if a == b => Ok(a),
            (Row::Same(a), Row::Same(b)) => Ok(Row::Same(self.aig.and(a, b))),
            _ => {
                let (a, b) = (self.halves(a), self.halves(b));
                let low = self.and_within(a[0], b[0], width / 2)?;
                let high = self.and_within(a[1], b[1], width / 2)?;
                self.join([low, high], width)
            }
        }
    }

    /// The AND of many rows, with one gate for each where the cuts that they matter at are nested.
    ///
    /// The widest come first, so that each meets cuts which still agree. Where that fails, a new
    /// batch starts, and the batches are joined as a balanced tree.
    pub(super) fn and_all(&mut self, mut rows: Vec<Row>) -> Result<Row, Stop> {
        rows.sort_by_cached_key(|&row| self.constants(row, self.width)[1]);
        // One range of cuts has two ends, and a path of nodes to each.
        let cheap = 2 * self.width.ilog2() as usize;
        let (mut batches, mut batch) = (Vec::new(), Row::TRUE);
        for row in rows {
            let before = self.nodes.len();
            batch = self.and(batch, row)?;
            if self.nodes.len() - before > cheap {
                batches.push(std::mem::replace(&mut batch, Row::TRUE));
            }
        }
        balanced(&batches, Row::TRUE, &mut |a, b| self.and(a, b))
            .and_then(|earlier| self.and(earlier, batch))
    }

    pub(super) fn or_all(&mut self, rows: Vec<Row>) -> Result<Row, Stop> {
        Ok(!self.and_all(rows.into_iter().map(Row::not).collect())?)
    }

    fn halves(&self, row: Row) -> [Row; 2] {
        match row {
            Row::Same(_) => [row; 2],
            Row::Split { node, negated } => {
                self.nodes[node as usize].halves.map(|half| if negated { !half } else { half })
            }
        }
    }

    fn constants(&self, row: Row, width: u32) -> [u32; 2] {
        match row {
            Row::Same(edge) => [Edge::FALSE, Edge::TRUE].map(|one| width * u32::from(edge == one)),
            Row::Split { node, negated } => {
                let [falses, trues] = self.nodes[node as usize].constants;
                if negated { [trues, falses] } else { [falses, trues] }
            }
        }
    }

    fn join(&mut self, halves: [Row; 2], width: u32) -> Result<Row, Stop> {
        self.budget.spend(1)?;
        if halves[0] == halves[1] {
            return Ok(halves[0]);
        }
        self.budget.check_memory(self.bytes())?;
        let node = u32::try_from(self.nodes.len()).map_err(|_| Stop::Memory)?;
        let [low, high] = halves.map(|half| self.constants(half, width / 2));
        self.nodes.push(Node { halves, constants: [low[0] + high[0], low[1] + high[1]] });
        Ok(Row::Split { node, negated: false })
    }

    /// A point in time for [`RowStore::keep_only`].
    pub(super) fn mark(&self) -> usize {
        self.nodes.len()
    }

    /// Frees the nodes made since the mark, but for those of these rows, which move.
    pub(super) fn keep_only<'r>(&mut self, mark: usize, rows: impl Iterator<Item = &'r mut Row>) {
        let young = self.nodes.split_off(mark);
        rows.for_each(|row| *row = self.rescue(*row, mark, &young));
    }

    fn rescue(&mut self, row: Row, mark: usize, young: &[Node]) -> Row {
        match row {
            Row::Split { node, negated } if node as usize >= mark => {
                let Node { halves, constants } = young[node as usize - mark];
                let halves = halves.map(|half| self.rescue(half, mark, young));
                self.nodes.push(Node { halves, constants });
                Row::Split { node: self.nodes.len() as u32 - 1, negated }
            }
            _ => row,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.aig.bytes() + self.nodes.capacity() * size_of::<Node>()
    }
}

/// Combines items in their order as a balanced tree, so that each takes part in few operations.
pub(super) fn balanced<T: Copy>(
    items: &[T],
    neutral: T,
    combine: &mut impl FnMut(T, T) -> Result<T, Stop>,
) -> Result<T, Stop> {
    match *items {
        [] => Ok(neutral),
        [item] => Ok(item),
        _ => {
            let (first, second) = items.split_at(items.len() / 2);
            let first = balanced(first, neutral, combine)?;
            let second = balanced(second, neutral, combine)?;
            combine(first, second)
        }
    }
}
