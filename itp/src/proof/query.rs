//! What the mirror knows of one query, and the last step of that query's refutation.

use drupe_solver::{ClauseId, Conclusion, Lit};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::{Core, Origin};
use crate::{Colour, Error};

type LitSet = HashSet<Lit, FxBuildHasher>;

#[derive(Clone, Debug, Default)]
pub(super) struct QueryRecord {
    /// Each assumption with its colour. A selector has none.
    pub(super) assumptions: Vec<(Lit, Option<Colour>)>,
    pub(super) constraint: Option<(Vec<Lit>, Colour)>,
    pub(super) is_concluded: bool,
    /// What the conclusion blames, if the query is unsatisfiable.
    blame: Option<Blame>,
    /// The clauses that the conclusion names.
    pub(super) goals: Vec<ClauseId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Blame {
    Clauses,
    Assumptions,
    Constraint,
}

impl QueryRecord {
    pub(super) fn record(&mut self, conclusion: Conclusion<'_>) {
        self.is_concluded = true;
        (self.blame, self.goals) = match conclusion {
            Conclusion::Conflict(id) => (Some(Blame::Clauses), vec![id]),
            Conclusion::Assumptions(id) => (Some(Blame::Assumptions), vec![id]),
            Conclusion::Constraint(ids) => (Some(Blame::Constraint), ids.to_vec()),
            _ => (None, Vec::new()),
        };
    }

    pub(super) fn is_refuted(&self) -> bool {
        self.blame.is_some()
    }

    /// Ends the goals' core with the empty clause: the failed assumptions and the constraint become
    /// leaves, and are resolved with the goals. Checks that they do conflict.
    pub(super) fn conclude(&self, core: &mut Core, mut goals: Vec<u32>) -> Result<(), Error> {
        let selectors = self.assumptions.iter().filter(|(_, colour)| colour.is_none());
        core.selectors = selectors.map(|&(lit, _)| lit).collect();
        if matches!(goals[..], [goal] if core.lits(goal as usize).is_empty()) {
            return Ok(());
        }
        let constraint = match (self.blame, &self.constraint) {
            (Some(Blame::Assumptions), _) => None,
            (Some(Blame::Constraint), Some(constraint)) => Some(constraint),
            (Some(Blame::Constraint), None) => {
                return Err(breach("the conclusion blames a constraint, but none was reported"));
            }
            _ => {
                return Err(breach("the conclusion names a conflict that is not the empty clause"));
            }
        };
        let goal_lits = goals.iter().flat_map(|&goal| core.lits(goal as usize));
        let mut failed: LitSet = goal_lits.map(|&lit| !lit).collect();
        let is_tautology =
            |goal: usize| core.leaf(goal).is_none() && core.antecedents(goal).is_empty();
        goals.retain(|&goal| !is_tautology(goal as usize));
        let mut antecedents = Vec::new();
        for &(lit, colour) in self.assumptions.iter().filter(|(lit, _)| failed.remove(lit)) {
            let origin = if colour.is_some() { Origin::Assumption } else { Origin::Selector };
            antecedents.push(core.push_leaf([lit], colour.unwrap_or(Colour::A), origin));
        }
        antecedents.append(&mut goals);
        if let Some((lits, colour)) = constraint {
            let mut lits = lits.clone();
            lits.sort_unstable();
            lits.dedup();
            antecedents.push(core.push_leaf(lits, *colour, Origin::Constraint));
        }
        if !propagate_to_conflict(core, &antecedents) {
            return Err(breach(
                "the clauses of the conclusion do not contradict the reported assumptions and \
                 constraint",
            ));
        }
        core.push_lemma([], antecedents);
        Ok(())
    }
}

fn propagate_to_conflict(core: &Core, clauses: &[u32]) -> bool {
    let mut falsified = LitSet::default();
    clauses.iter().any(|&clause| {
        let mut open = core.lits(clause as usize).iter().filter(|&lit| !falsified.contains(lit));
        let (first, second) = (open.next(), open.next());
        if let (Some(&unit), None) = (first, second) {
            falsified.insert(!unit);
        }
        first.is_none()
    })
}

pub(super) fn breach(message: impl Into<String>) -> Error {
    Error::Breach(message.into())
}
