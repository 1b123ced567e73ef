//! Unit propagation and DPLL, written to be obviously right.

use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A partial assignment to DIMACS variables.
#[derive(Clone, Default)]
pub struct Assignment(Vec<Option<bool>>);

impl Assignment {
    pub fn value(&self, lit: i32) -> Option<bool> {
        self.0.get(lit.unsigned_abs() as usize).copied().flatten().map(|value| value == (lit > 0))
    }

    /// Makes the literal true, and returns whether it can be.
    pub fn assign(&mut self, lit: i32) -> bool {
        let (index, possible) = (lit.unsigned_abs() as usize, self.value(lit) != Some(false));
        self.0.resize(self.0.len().max(index + 1), None);
        self.0[index] = Some(lit > 0);
        possible
    }

    /// Fails with a false clause.
    pub fn propagate<'a>(
        &mut self,
        clauses: impl Iterator<Item = &'a Vec<i32>> + Clone,
    ) -> Result<(), &'a Vec<i32>> {
        loop {
            let mut changed = false;
            for clause in clauses.clone() {
                let mut open = clause.iter().filter(|&&lit| self.value(lit) != Some(false));
                let Some(&first) = open.next() else { return Err(clause) };
                if self.value(first).is_none() && open.all(|&lit| lit == first) {
                    changed = self.assign(first);
                }
            }
            if !changed {
                return Ok(());
            }
        }
    }
}

/// DPLL. It branches on the variable that was in most false clauses, and starts afresh with twice
/// the patience when it runs out, so that no early choice traps it.
pub fn is_satisfiable(clauses: &[Vec<i32>], assumptions: &[i32]) -> bool {
    let (mut start, mut blame) = (Assignment::default(), BTreeMap::new());
    assumptions.iter().all(|&lit| start.assign(lit))
        && (4..)
            .find_map(|round| extends(clauses, start.clone(), &mut blame, &mut (1 << round)))
            .unwrap()
}

fn extends(
    clauses: &[Vec<i32>],
    mut assignment: Assignment,
    blame: &mut BTreeMap<i32, u32>,
    patience: &mut u64,
) -> Option<bool> {
    if let Err(clause) = assignment.propagate(clauses.iter()) {
        clause.iter().for_each(|lit| *blame.entry(lit.abs()).or_default() += 1);
        *patience = patience.checked_sub(1)?;
        return Some(false);
    }
    let open = |clause: &&Vec<i32>| clause.iter().all(|&lit| assignment.value(lit) != Some(true));
    let lits =
        clauses.iter().filter(open).flatten().filter(|&&lit| assignment.value(lit).is_none());
    let Some(&choice) = lits.min_by_key(|lit| Reverse(blame.get(&lit.abs()))) else {
        return Some(true);
    };
    for lit in [choice, -choice] {
        let mut branch = assignment.clone();
        branch.assign(lit);
        if extends(clauses, branch, blame, patience)? {
            return Some(true);
        }
    }
    Some(false)
}
