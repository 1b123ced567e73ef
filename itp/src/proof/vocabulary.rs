//! Which groups speak of which variables, to place a propagator's clauses.
//!
//! An interpolant may hold only variables that both sides of its cut share. A clause that brought a
//! variable into a new group would let it hold one that the caller took to be local. So a clause may
//! join only a group that has all of its variables already, apart from those that no group has.
//! That keeps every cut of every sequence and tree as it was.

use drupe_solver::{Lit, TraceError, Var};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::log::{ClauseRef, Flag, Log};
use super::query::QueryRecord;
use crate::{Colour, MAX_GROUPS};

/// The lowest and the highest group of a variable that no group has.
const NOWHERE: [u32; 2] = [u32::MAX, 0];

/// It reads the log only on demand, so a solver without a propagator hardly pays for it.
#[derive(Clone, Debug, Default)]
pub(super) struct Vocabulary {
    /// The lowest and the highest group of each of the log's variables,
    spans: Vec<[u32; 2]>,
    /// and each variable with each of its groups in between.
    between: HashSet<(u32, u32), FxBuildHasher>,
    /// The clauses of the log before this one have been read.
    read: ClauseRef,
    /// The variables of the present query with their groups, sorted, once they are needed.
    asked: Option<Vec<(Var, u32)>>,
}

/// Group 0 counts as group 1.
fn group_of(colour: Colour) -> u32 {
    colour.0.max(1)
}

impl Vocabulary {
    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.spans.as_slice()) + self.between.allocation_size()
    }

    /// Takes note of the new given clauses. That must precede their being freed.
    pub(super) fn catch_up(&mut self, log: &Log) {
        self.spans.resize(log.variables.len(), NOWHERE);
        for clause in log.since(self.read).filter(|&clause| !log.has(clause, Flag::Lemma)) {
            let group = group_of(log.colours[log.number(clause)]);
            for number in log.lits(clause).iter().map(|lit| lit.var().index()) {
                let [low, high] = self.spans[number];
                let span = [low.min(group), high.max(group)];
                if [low, high] != NOWHERE && group != low && group != high {
                    let inner = [low, group, high].into_iter().filter(|it| !span.contains(it));
                    self.between.extend(inner.map(|inner| (number as u32, inner)));
                }
                self.spans[number] = span;
            }
        }
        self.read = log.end();
    }

    /// Follows a rewriting of the log, in which all that was not read yet starts here or later.
    pub(super) fn resume_at(&mut self, clause: ClauseRef) {
        self.read = clause;
    }

    pub(super) fn forget_query(&mut self) {
        self.asked = None;
    }

    /// The colour of a propagator's clause: the wanted group, or else the first that it may join.
    pub(super) fn place(
        &mut self,
        log: &Log,
        query: &QueryRecord,
        names: &[Lit],
        wanted: Option<u32>,
    ) -> Result<Colour, TraceError> {
        self.catch_up(log);
        self.asked.get_or_insert_with(|| variables_of(query));
        let known =
            names.iter().map(|name| name.var()).filter(|&var| self.span(log, var) != NOWHERE);
        let stranger = |group: u32| known.clone().find(|&var| !self.has(log, var, group));
        let Some(group) = wanted else {
            let spans = known.clone().map(|var| self.span(log, var));
            let [low, high] = spans.fold([1, MAX_GROUPS], |[a, b], [c, d]| [a.max(c), b.min(d)]);
            let first = (low..=high).find(|&group| stranger(group).is_none());
            return first.map(Colour).ok_or_else(|| {
                TraceError::new("no group has all its variables, so it would share a local one")
            });
        };
        if group > MAX_GROUPS {
            let cause = format_args!("group {group} is above the limit, {MAX_GROUPS}");
            return Err(TraceError::new(cause));
        }
        match stranger(group_of(Colour(group))) {
            None => Ok(Colour(group)),
            Some(var) => Err(TraceError::new(format_args!(
                "variable {var} is local to other groups than {group}, and it would become shared"
            ))),
        }
    }

    /// The query's groups of a variable, in rising order.
    fn asked_of(&self, var: Var) -> impl Iterator<Item = u32> {
        let asked = self.asked.as_deref().unwrap_or_default();
        let from_var = &asked[asked.partition_point(|&(other, _)| other < var)..];
        from_var.iter().take_while(move |&&(other, _)| other == var).map(|&(_, group)| group)
    }

    fn span(&self, log: &Log, var: Var) -> [u32; 2] {
        let given = log.variables.get(var).map_or(NOWHERE, |number| self.spans[number]);
        self.asked_of(var).fold(given, |[low, high], group| [low.min(group), high.max(group)])
    }

    fn has(&self, log: &Log, var: Var, group: u32) -> bool {
        let is_given = |number: usize| {
            self.spans[number].contains(&group) || self.between.contains(&(number as u32, group))
        };
        log.variables.get(var).is_some_and(is_given) || self.asked_of(var).any(|it| it == group)
    }
}

fn variables_of(query: &QueryRecord) -> Vec<(Var, u32)> {
    let assumed = query.assumptions.iter().filter_map(|&(lit, colour)| Some((lit, colour?)));
    let constrained =
        query.constraint.iter().flat_map(|(lits, colour)| lits.iter().map(|&lit| (lit, *colour)));
    let mut pairs: Vec<_> =
        assumed.chain(constrained).map(|(lit, colour)| (lit.var(), group_of(colour))).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}
