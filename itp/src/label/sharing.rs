//! Where each variable occurs, and so on which side of each cut it lies.

use drupe_solver::{Lit, Var};

use crate::Colour;
use crate::numbering::Numbering;
use crate::rows::Rows;
use crate::shape::Cuts;

/// The lowest and the highest of some positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub(super) low: u32,
    pub(super) high: u32,
}

impl Span {
    pub(super) fn at(position: u32) -> Span {
        Span { low: position, high: position }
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

pub(crate) struct Sharing<'a> {
    cuts: Cuts<'a>,
    numbering: Numbering,
    places: Vec<Place>,
    shared: Vec<Var>,
    /// For each variable of several groups, the position of each occurrence, in rising order.
    occurrences: Rows<u32>,
}

impl<'a> Sharing<'a> {
    pub(crate) fn new<'c>(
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
        self.places[self.numbering.get(var).unwrap_or_default()]
    }

    pub(crate) fn is_shared(&self, var: Var, cut: u32) -> bool {
        self.numbering
            .get(var)
            .is_some_and(|number| self.side(self.places[number], cut) == Side::Both)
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
}
