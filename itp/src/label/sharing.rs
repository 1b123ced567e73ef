//! Where each variable occurs, and so on which side of each cut it lies.

use drupe_solver::{Lit, Rows, Var};

use crate::Colour;
use crate::numbering::Numbering;
use crate::shape::Cuts;

/// The lowest and the highest of some positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) low: u32,
    pub(super) high: u32,
}

impl Span {
    pub(super) fn at(position: u32) -> Span {
        Span { low: position, high: position }
    }

    pub(super) fn clamped_to(self, bounds: Span) -> Span {
        let within = |position: u32| position.clamp(bounds.low, bounds.high);
        Span { low: within(self.low), high: within(self.high) }
    }

    #[inline]
    pub(super) fn join(self, other: Span) -> Span {
        Span { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// A side of a cut. As a variable's label, it says which side may treat the variable as its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The side that implies the interpolant.
    A,
    /// The side that contradicts it.
    B,
    /// Both sides.
    Both,
}

/// A variable with its span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub(super) span: Span,
    /// Its number among the variables of several groups. Other variables have no use for one.
    pub(super) shared: u32,
}

impl Place {
    /// Whether the variable occurs in several groups.
    #[inline]
    pub(super) fn is_shared(self) -> bool {
        self.span.low < self.span.high
    }
}

pub(super) struct Sharing<'a> {
    cuts: Cuts<'a>,
    numbering: Numbering,
    places: Vec<Place>,
    shared: Vec<Var>,
    /// For each variable of several groups, the position of each occurrence, in rising order.
    occurrences: Rows<u32>,
}

impl<'a> Sharing<'a> {
    pub(super) fn new<'c>(
        cuts: Cuts<'a>,
        clauses: impl Iterator<Item = (Colour, &'c [Lit])>,
    ) -> Sharing<'a> {
        let (mut numbering, mut found) = (Numbering::default(), Vec::new());
        for (colour, lits) in clauses {
            let position = cuts.position(colour);
            found.extend(lits.iter().map(|lit| (numbering.number(lit.var()) as u32, position)));
        }
        found.sort_unstable();
        let (mut places, mut shared, mut occurrences) = (Vec::new(), Vec::new(), Rows::default());
        for (run, &var) in found.chunk_by(|a, b| a.0 == b.0).zip(numbering.names()) {
            let span = Span { low: run[0].1, high: run[run.len() - 1].1 };
            places.push(Place { span, shared: shared.len() as u32 });
            if span.low < span.high {
                shared.push(var);
                occurrences.push(run.iter().map(|&(_, position)| position));
            }
        }
        Sharing { cuts, numbering, places, shared, occurrences }
    }

    /// The variables of several groups, by their numbers.
    pub(super) fn shared(&self) -> &[Var] {
        &self.shared
    }

    /// The place of a variable that occurs in the clauses.
    #[inline]
    pub(super) fn place(&self, var: Var) -> Place {
        self.places[self.numbering.get(var).expect("each variable of a proof is in a leaf")]
    }

    /// The side that holds all of a span, or else `Both`.
    #[inline]
    pub(super) fn side_of_span(&self, span: Span, cut: u32) -> Side {
        let start = self.cuts.start(cut);
        if span.low > cut || span.high < start {
            Side::B
        } else if span.low >= start && span.high <= cut {
            Side::A
        } else {
            Side::Both
        }
    }

    /// The sides on which a variable occurs.
    #[inline]
    pub(super) fn side(&self, place: Place, cut: u32) -> Side {
        match self.side_of_span(place.span, cut) {
            // In a tree, a variable may occur before and after a subtree, and not in it.
            Side::Both if self.cuts.is_tree() && self.count(place, cut).0 == 0 => Side::B,
            side => side,
        }
    }

    /// How often a variable of several groups occurs in A, and how often in B.
    pub(super) fn count(&self, place: Place, cut: u32) -> (usize, usize) {
        let positions = &self.occurrences[place.shared as usize];
        let before = positions.partition_point(|&position| position < self.cuts.start(cut));
        let within = positions.partition_point(|&position| position <= cut) - before;
        (within, positions.len() - within)
    }

    /// A later cut, before which [`Sharing::side_of_span`] gives what it gives at this one.
    pub(super) fn next_change_of_span(&self, span: Span, cut: u32) -> u32 {
        self.cuts.next_move(span.low, cut).min(self.cuts.next_move(span.high, cut))
    }

    /// The same for [`Sharing::side`], and with `counts` for [`Sharing::count`] in a sequence.
    pub(super) fn next_change(&self, place: Place, cut: u32, counts: bool) -> u32 {
        let by_span = self.next_change_of_span(place.span, cut);
        if !(place.is_shared() && (counts || self.cuts.is_tree())) {
            return by_span;
        }
        // The occurrences nearest to the cut are the first to enter A.
        let positions = &self.occurrences[place.shared as usize];
        let (before, after) = positions.split_at(positions.partition_point(|&other| other <= cut));
        let nearest = before.last().into_iter().chain(after.first());
        nearest.map(|&position| self.cuts.next_move(position, cut)).fold(by_span, u32::min)
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = size_of_val(self.places.as_slice()) + size_of_val(self.shared.as_slice());
        tables + self.numbering.bytes() + self.occurrences.bytes()
    }
}
