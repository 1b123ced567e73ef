//! Colours, and plain lists of coloured clauses.

use drupe_solver::{Lit, Rows, Var, VarMap};

/// The group that a clause belongs to. Groups count from 1.
///
/// Group 0 is the background of a group core. For interpolants it joins group 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Colour(pub u32);

impl Colour {
    /// The first of two groups.
    pub const A: Colour = Colour(1);
    /// The second of two groups.
    pub const B: Colour = Colour(2);
}

/// A list of coloured clauses.
#[derive(Clone, Debug, Default)]
pub struct Formula {
    clauses: Rows<Lit>,
    colours: Vec<Colour>,
    groups: u32,
}

impl Formula {
    /// A formula with no clauses.
    pub fn new() -> Formula {
        Formula::default()
    }

    /// Appends a clause.
    pub fn push(&mut self, colour: Colour, lits: &[Lit]) {
        self.clauses.push(lits.iter().copied());
        self.colours.push(colour);
        self.reserve_groups(colour.0);
    }

    /// Declares that there are at least this many groups, even if the last ones are empty.
    pub fn reserve_groups(&mut self, groups: u32) {
        self.groups = self.groups.max(groups);
    }

    /// The highest colour used or declared.
    pub fn groups(&self) -> u32 {
        self.groups
    }

    /// The number of clauses.
    pub fn len(&self) -> usize {
        self.colours.len()
    }

    /// Whether there is no clause.
    pub fn is_empty(&self) -> bool {
        self.colours.is_empty()
    }

    /// The clauses, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Colour, &[Lit])> {
        self.colours.iter().copied().zip(self.clauses.iter())
    }

    pub(crate) fn colour(&self, clause: usize) -> Colour {
        self.colours[clause]
    }

    /// The variables that occur in clauses of several colours, each once.
    pub(crate) fn shared_variables(&self) -> impl Iterator<Item = Var> {
        const SHARED: u32 = u32::MAX - 1;
        let mut colours = VarMap::new();
        let occurrences = self.iter().flat_map(|(colour, lits)| {
            lits.iter().map(move |lit| (lit.var(), colour.0.min(SHARED - 1)))
        });
        occurrences.filter_map(move |(var, colour)| {
            let first = colours.get(var).unwrap_or(colour);
            colours.insert(var, if first == colour { colour } else { SHARED });
            (first != colour && first != SHARED).then_some(var)
        })
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.clauses.bytes() + size_of_val(self.colours.as_slice())
    }
}
