//! The groups of an interpolation problem, and the variables that they share.

use std::ops::Range;

use drupe_solver::Budget;
use rustc_hash::FxHashMap;

use crate::solve::Definitions;
use crate::{Error, Term, Terms};

/// Formulas that form a tree, of which a sequence is the simplest kind. Children come before their
/// parent, so the root is last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    pub(super) groups: Vec<Term>,
    /// For each group, the first of its subtree.
    starts: Vec<usize>,
}

impl Partition {
    /// Each group is the only child of the next.
    pub fn sequence(groups: &[Term]) -> Partition {
        Partition { groups: groups.to_vec(), starts: vec![0; groups.len()] }
    }

    /// The subtree of group `i` is the groups from `starts[i]` to `i`.
    ///
    /// # Errors
    /// These ranges do not nest, or the last one is not the whole.
    pub fn tree(groups: &[Term], starts: &[usize]) -> Result<Partition, Error> {
        let mut open = Vec::new();
        let nests = starts.iter().enumerate().all(|(group, &start)| {
            let mut first = group;
            while let Some(child) = open.pop_if(|child| *child >= start) {
                first = child;
            }
            open.push(start);
            first == start
        });
        if !nests || open.len() > 1 || groups.len() != starts.len() {
            return Err(Error::Misuse("the subtrees do not form one tree over the groups".into()));
        }
        Ok(Partition { groups: groups.to_vec(), starts: starts.to_vec() })
    }

    pub(super) fn is_sequence(&self) -> bool {
        self.starts.iter().all(|&start| start == 0)
    }

    pub(super) fn subtree(&self, group: usize) -> Range<usize> {
        self.starts[group]..group + 1
    }

    pub(super) fn children(&self, group: usize) -> impl Iterator<Item = usize> {
        let before = move |end: usize| (end > self.starts[group]).then(|| end - 1);
        std::iter::successors(before(group), move |&child| before(self.starts[child]))
    }

    /// Each child with its parent, children of the root first.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        let parents = (0..self.groups.len()).rev();
        parents.flat_map(|parent| self.children(parent).map(move |child| (child, parent)))
    }

    /// The interpolants, by a method that knows only sequences. A tree is cut one group at a time:
    /// side B is the later groups, and the interpolants that stand for earlier subtrees.
    pub(super) fn by_sequences(
        &self,
        terms: &mut Terms,
        method: impl Fn(&mut Terms, &[Term], &mut Budget<'_>) -> Result<Option<Vec<Term>>, Error>,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<Term>>, Error> {
        if self.is_sequence() {
            return method(terms, &self.groups, budget);
        }
        let (mut interpolants, mut open) = (Vec::new(), Vec::new());
        for group in 0..self.groups.len() - 1 {
            let children = open.split_off(open.len() - self.children(group).count());
            let inside = terms.and_all(children.into_iter().chain([self.groups[group]]));
            let outside =
                terms.and_all(self.groups[group + 1..].iter().rev().chain(&open).copied());
            let Some(found) = method(terms, &[inside, outside], budget)? else { return Ok(None) };
            interpolants.push(found[0]);
            open.push(found[0]);
        }
        Ok(Some(interpolants))
    }

    /// The same problem, with each variable that only one group reads substituted away, if it can be.
    pub(super) fn without_locals(&self, terms: &mut Terms) -> Partition {
        let spans = Spans::new(terms, &self.groups);
        let simplify = |&group| {
            let (_, left) =
                Definitions::extract(terms, &[group], |variable| spans.is_local(variable));
            terms.and_all(left)
        };
        Partition {
            groups: self.groups.iter().map(simplify).collect(),
            starts: self.starts.clone(),
        }
    }
}

/// For each variable, the groups that read it, in order.
pub(super) struct Spans(FxHashMap<Term, Vec<usize>>);

impl Spans {
    pub fn new(terms: &Terms, groups: &[Term]) -> Spans {
        let mut spans = FxHashMap::<_, Vec<_>>::default();
        for (group, &formula) in groups.iter().enumerate() {
            for variable in terms.variables(&[formula]) {
                spans.entry(variable).or_default().push(group);
            }
        }
        Spans(spans)
    }

    pub fn is_local(&self, variable: Term) -> bool {
        self.0[&variable].len() == 1
    }

    pub fn is_read_before(&self, variable: Term, group: usize) -> bool {
        self.0[&variable][0] < group
    }

    /// Whether the variable is read both inside and outside these groups.
    pub fn is_shared(&self, variable: Term, groups: Range<usize>) -> bool {
        let readers = self.0.get(&variable).map_or(&[][..], Vec::as_slice);
        let before = |end| readers.partition_point(|&reader| reader < end);
        (1..readers.len()).contains(&(before(groups.end) - before(groups.start)))
    }
}
