//! Bounded variable elimination (Eén and Biere, "Effective Preprocessing in SAT through Variable and
//! Clause Elimination").
//!
//! A variable's clauses are replaced by all their resolvents on it, if those are not many more. If
//! some of the clauses are a gate that defines the variable, only resolvents of a gate clause with
//! another clause are needed.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::gates::GateFinder;
use super::occurrences::{LONG, Occurrences};
use super::{definitions, subsume};
use crate::job::DetachedJob;
use crate::search::{Detached, Parts};
use crate::store::ClauseRef;
use crate::{Lit, Rows, Var};

/// Costs above this are told apart only roughly.
const EXACT_COSTS: usize = 256;

/// The variables to try, cheapest first.
#[derive(Default)]
struct Candidates {
    by_cost: Vec<VecDeque<Var>>,
    lowest: usize,
}

/// About the number of resolvents.
fn cost(occurrences: &Occurrences, var: Var) -> usize {
    let (positive, negative) =
        (occurrences.count(var.positive()), occurrences.count(var.negative()));
    let cost = positive.saturating_mul(negative).saturating_add(positive + negative);
    if cost <= EXACT_COSTS { cost } else { EXACT_COSTS + cost.ilog2() as usize }
}

impl Candidates {
    fn push(&mut self, var: Var, cost: usize) {
        if self.by_cost.len() <= cost {
            self.by_cost.resize_with(cost + 1, VecDeque::new);
        }
        self.by_cost[cost].push_back(var);
        self.lowest = self.lowest.min(cost);
    }

    fn pop(&mut self, occurrences: &Occurrences) -> Option<Var> {
        loop {
            match self.by_cost.get_mut(self.lowest)?.pop_front() {
                None => self.lowest += 1,
                Some(var) if cost(occurrences, var) <= self.lowest => return Some(var),
                Some(var) => self.push(var, cost(occurrences, var)),
            }
        }
    }
}

/// Eliminates variables that add at most `bound` clauses each. Returns whether it tried them all.
pub(super) fn run(
    job: &mut DetachedJob,
    occurrences: &mut Occurrences,
    bound: usize,
    limit: u64,
) -> bool {
    let mut candidates = Candidates::default();
    occurrences.lightened.clear();
    for var in job.cdcl.vars() {
        if job.cdcl.changes(var).lost_clause {
            candidates.push(var, cost(occurrences, var));
        }
    }
    let mut eliminator = Eliminator::default();
    while let Some(var) = candidates.pop(occurrences) {
        if !job.goes_on_until(limit) {
            return false;
        }
        if job.variables.is_removable(var, &job.cdcl)
            && eliminator.resolve(&mut job.cdcl, occurrences, var, bound)
        {
            eliminator.replace_clauses(job, occurrences, var);
            subsume::use_added(job, occurrences, limit);
        }
        job.cdcl.changes(var).lost_clause = false;
        while let Some(var) = occurrences.lightened.pop() {
            candidates.push(var, cost(occurrences, var));
        }
    }
    true
}

#[derive(Default)]
struct Eliminator {
    finder: GateFinder,
    /// If there is a gate, how many clauses at the start of each side belong to it.
    gate: Option<[usize; 2]>,
    /// Whether the gate is a general definition, whose clauses may have resolvents with each other.
    is_general: bool,
    gate_inputs: Vec<Lit>,
    resolvents: Rows<Lit>,
}

impl Eliminator {
    /// Works out the resolvents, and returns whether they are within the limits.
    fn resolve(
        &mut self,
        cdcl: &mut Detached,
        occurrences: &mut Occurrences,
        var: Var,
        bound: usize,
    ) -> bool {
        let counts = [var.positive(), var.negative()].map(|lit| occurrences.count(lit));
        let clauses = counts[0] + counts[1];
        let is_pure = counts.contains(&0);
        if clauses > cdcl.options().eliminate_occurrences as usize && !is_pure {
            return false;
        }
        self.finder.load(cdcl, occurrences, var);
        let sizes = self.finder.sides.iter().flatten().map(|&clause| cdcl.arena().size(clause));
        let longest = sizes.max().unwrap_or(0);
        if longest > LONG {
            // Reading a long clause for each of its variables is quadratic, and its resolvents are
            // too long anyway. But a gate's own clause is only as long as its output has clauses.
            let is_worth_reading = longest <= cdcl.options().eliminate_size as usize + clauses;
            if occurrences.has_waiting() || !(is_worth_reading || is_pure) {
                return false;
            }
            cdcl.spend(longest as u64);
        }
        self.gate =
            if cdcl.options().eliminate_gates { self.put_gate_first(cdcl, var) } else { None };
        self.is_general = false;
        if self.resolve_sides(cdcl, var, clauses + bound) {
            return true;
        }
        if self.gate.is_none() && cdcl.options().eliminate_definitions && longest <= LONG {
            self.gate = definitions::put_first(cdcl, var, &mut self.finder.sides);
            self.is_general = self.gate.is_some();
        }
        self.is_general && self.resolve_sides(cdcl, var, clauses + bound)
    }

    /// Returns whether there are no more resolvents than `most`, and none is too long.
    fn resolve_sides(&mut self, cdcl: &mut Detached, var: Var, most: usize) -> bool {
        self.resolvents.clear();
        let Eliminator {
            finder: GateFinder { sides: [positive, negative], .. },
            gate,
            is_general,
            resolvents,
            ..
        } = self;
        let Parts { arena, marks, options, stats, .. } = cdcl.parts();
        positive.iter().enumerate().all(|(index, &first)| {
            let partners = match *gate {
                Some([in_gate, _]) if index < in_gate && *is_general => negative,
                Some([in_gate, opposite]) if index < in_gate => &negative[opposite..],
                Some([_, opposite]) => &negative[..opposite],
                None => negative,
            };
            let first = &arena[first];
            let pivot = first.iter().position(|lit| lit.var() == var).expect("it occurs there");
            marks.mark(first);
            marks.remove(var.positive());
            let fits = partners.iter().all(|&second| {
                stats.ticks += 1;
                let second = &arena[second];
                if second.iter().any(|&lit| marks.has(!lit)) {
                    return true;
                }
                let others = second.iter().filter(|&&lit| lit.var() != var && !marks.has(lit));
                let lits = first[..pivot].iter().chain(&first[pivot + 1..]).chain(others);
                let row = resolvents.push(lits.copied());
                resolvents.len() <= most && resolvents[row].len() <= options.eliminate_size as usize
            });
            marks.unmark(first);
            fits
        })
    }

    fn put_gate_first(&mut self, cdcl: &mut Detached, var: Var) -> Option<[usize; 2]> {
        let mut found = None;
        let _ = self.finder.find(cdcl, var, &mut |gate| {
            gate.inputs.clone_into(&mut self.gate_inputs);
            found = Some((gate.function, gate.output));
            ControlFlow::Break(())
        });
        let (function, output) = found?;
        let gate = super::gates::Gate { function, output, inputs: &self.gate_inputs };
        Some(self.finder.sides.each_mut().map(|side| {
            let mut in_gate = 0;
            for index in 0..side.len() {
                if gate.has_clause(&cdcl.arena()[side[index]]) {
                    side.swap(in_gate, index);
                    in_gate += 1;
                }
            }
            in_gate
        }))
    }

    fn replace_clauses(&mut self, job: &mut DetachedJob, occurrences: &mut Occurrences, var: Var) {
        let cdcl = &mut job.cdcl;
        self.resolvents.iter().for_each(|lits| occurrences.derive(cdcl, lits));
        cdcl.stats_mut().eliminated += 1;
        cdcl.stats_mut().gates += u64::from(self.gate.is_some());
        cdcl.stats_mut().definitions += u64::from(self.is_general);
        job.variables.remove(var);
        for (sign, side) in self.finder.sides.iter().enumerate() {
            // The gate and the resolvents imply the other clauses, so those need never come back.
            let (saved, implied) = side.split_at(self.gate.map_or(side.len(), |gate| gate[sign]));
            implied.iter().for_each(|&clause| occurrences.delete(cdcl, clause));
            for &clause in saved {
                let Parts { arena, proof, .. } = cdcl.parts();
                let (slot, lits) = (arena.slot(clause), &arena[clause]);
                job.variables.save(slot, lits);
                proof.weaken(slot, lits);
                occurrences.discard(cdcl, clause);
            }
        }
    }
}

/// Deletes the learned clauses that hold an eliminated variable.
pub(super) fn forget_learned(job: &mut DetachedJob) {
    let mut cursor = job.cdcl.arena().cursor(ClauseRef::START);
    while let Some(clause) = cursor.next(job.cdcl.arena()) {
        let arena = job.cdcl.arena();
        let is_removed = |lit: &Lit| job.variables.is_removed(lit.var());
        if arena.is_redundant(clause) && arena[clause].iter().any(is_removed) {
            job.cdcl.delete(clause);
        }
    }
}
