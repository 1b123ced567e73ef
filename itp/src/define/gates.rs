//! Definitions that a few clauses spell out, as those of Tseitin's encoding do.
//!
//! A clause is *ready* once all its variables but one are known. It then says when that one's literal
//! must be true. If the ready clauses of the two literals leave no case open, they are a gate, and
//! the variable is known too. Each clause becomes ready once, so all this takes linear time.

use std::collections::VecDeque;

use drupe_solver::{Lit, Var};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::Clauses;

/// A truth table of this many variables is one word.
const TABLE_INPUTS: usize = 6;
/// A gate's clauses become ready together, so only the latest few are searched.
const RECENT_CLAUSES: usize = 64;

/// `output` is true just when one of the clauses, which all hold it, has no other true literal.
pub(super) struct Gate {
    pub output: Lit,
    pub clauses: Vec<u32>,
}

pub(super) struct Gates<'a> {
    clauses: &'a Clauses,
    binaries: HashSet<[Lit; 2], FxBuildHasher>,
    is_known: Vec<bool>,
    /// The known variables, in the order in which they became so.
    known: Vec<Var>,
    /// By clause.
    unknown_counts: Vec<u32>,
    /// The ready clauses that were not looked at yet, and by variable those that were.
    fresh: VecDeque<u32>,
    ready: Vec<Vec<(u32, Lit)>>,
}

impl<'a> Gates<'a> {
    pub fn new(clauses: &'a Clauses) -> Gates<'a> {
        let units = (0..).zip(clauses.iter()).filter(|(_, lits)| lits.len() == 1);
        Gates {
            clauses,
            binaries: clauses.iter().filter_map(|lits| lits.try_into().ok()).collect(),
            is_known: vec![false; clauses.variable_count()],
            known: Vec::new(),
            unknown_counts: clauses.iter().map(|lits| lits.len() as u32).collect(),
            fresh: units.map(|(clause, _)| clause).collect(),
            ready: vec![Vec::new(); clauses.variable_count()],
        }
    }

    pub fn is_known(&self, var: Var) -> bool {
        self.is_known[var.index()]
    }

    pub fn known(&self) -> &[Var] {
        &self.known
    }

    /// Takes an unknown variable as known.
    pub fn learn(&mut self, var: Var) {
        self.is_known[var.index()] = true;
        self.known.push(var);
        self.ready[var.index()] = Vec::new();
        for &clause in
            [var.positive(), var.negative()].map(|lit| self.clauses.with(lit)).into_iter().flatten()
        {
            self.unknown_counts[clause as usize] -= 1;
            if self.unknown_counts[clause as usize] == 1 {
                self.fresh.push_back(clause);
            }
        }
    }

    /// Finds a gate over known variables whose output is no input, and learns that output.
    pub fn next(&mut self, is_input: impl Fn(Var) -> bool) -> Option<Gate> {
        while let Some(clause) = self.fresh.pop_front() {
            let lits = self.clauses.lits(clause);
            let unknown = lits.iter().find(|lit| !self.is_known(lit.var()));
            let Some(&output) = unknown.filter(|lit| !is_input(lit.var())) else { continue };
            self.ready[output.var().index()].push((clause, output));
            let gate = match self.is_conjunction(output, lits) {
                true => Some(Gate { output, clauses: vec![clause] }),
                false => self.by_truth_table(output),
            };
            if gate.is_some() {
                self.learn(output.var());
                return gate;
            }
        }
        None
    }

    /// Whether `output` is false whenever another literal of its clause is true. Then it is the AND of
    /// their negations, however many they are.
    fn is_conjunction(&self, output: Lit, lits: &[Lit]) -> bool {
        let excludes =
            |lit: Lit| self.binaries.contains(&[(!lit).min(!output), (!lit).max(!output)]);
        lits.iter().all(|&lit| lit == output || excludes(lit))
    }

    /// Any gate of a few inputs, such as an XOR or a multiplexer.
    fn by_truth_table(&self, output: Lit) -> Option<Gate> {
        let mut inputs = Vec::new();
        // Each clause with its literal of the output, and the cases in which it forces that.
        let mut forcing: Vec<(u32, Lit, u64)> = Vec::new();
        for &(clause, own) in self.ready[output.var().index()].iter().rev().take(RECENT_CLAUSES) {
            let others = self.clauses.lits(clause).iter().copied().filter(|&lit| lit != own);
            forcing.extend(all_false(others, &mut inputs).map(|cases| (clause, own, cases)));
        }
        let is_complete =
            |all: &[(u32, Lit, u64)]| all.iter().fold(0, |cases, it| cases | it.2) == u64::MAX;
        if !is_complete(&forcing) {
            return None;
        }
        for place in (0..forcing.len()).rev() {
            let spare = forcing.remove(place);
            if !is_complete(&forcing) {
                forcing.insert(place, spare);
            }
        }
        let side = |output| {
            let own = forcing.iter().filter(|&&(_, own, _)| own == output);
            Gate { output, clauses: own.map(|&(clause, ..)| clause).collect() }
        };
        let size =
            |gate: &Gate| gate.clauses.iter().map(|&it| self.clauses.lits(it).len()).sum::<usize>();
        [side(output), side(!output)].into_iter().min_by_key(size)
    }
}

/// Variables from which gates alone define all others.
pub(super) fn inputs(clauses: &Clauses) -> Vec<Var> {
    let mut gates = Gates::new(clauses);
    // An AND gate shows which variable is its output. For other gates only the numbers give a hint.
    let is_and_output = |var: Var| {
        [var.positive(), var.negative()].into_iter().any(|output| {
            let mut long = clauses.with(output).iter().map(|&clause| clauses.lits(clause));
            long.any(|lits| lits.len() > 2 && gates.is_conjunction(output, lits))
        })
    };
    let mut order: Vec<Var> = clauses.variables().collect();
    order.sort_by_cached_key(|&var| is_and_output(var));
    order.retain(|&var| {
        while gates.next(|_| false).is_some() {}
        let is_input = !gates.is_known(var);
        if is_input {
            gates.learn(var);
        }
        is_input
    });
    order
}

/// The truth table of "all these are false" over `inputs`, which grow if there is room.
fn all_false(lits: impl Iterator<Item = Lit>, inputs: &mut Vec<Var>) -> Option<u64> {
    let (before, mut cases) = (inputs.len(), u64::MAX);
    for lit in lits {
        let place = inputs.iter().position(|&var| var == lit.var()).unwrap_or(inputs.len());
        if place == TABLE_INPUTS {
            inputs.truncate(before);
            return None;
        }
        if place == inputs.len() {
            inputs.push(lit.var());
        }
        // Runs of 2^place ones and zeros in turn.
        let where_false = u64::MAX / ((1 << (1 << place)) + 1);
        cases &= if lit.is_negative() { !where_false } else { where_false };
    }
    Some(cases)
}
