//! Congruence closure: two gates with the same function and inputs have the same output.
//!
//! Merging outputs makes more inputs equal, so two copies of a circuit collapse from the inputs up.
//! After Biere, Fazekas, Fleury and Froleyks, "Clausal Congruence Closure". This pass only proves
//! the equivalences, as binary clauses; substitution then uses them.

use std::hash::BuildHasher;
use std::ops::{ControlFlow, Range};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::gates::{Function, GateFinder};
use super::occurrences::Occurrences;
use crate::job::DetachedJob;
use crate::search::{Detached, TRUE};
use crate::store::{ByVar, Kind, Lists, Slot};
use crate::{Lit, Var};

/// A gate whose inputs are in [`Closure::inputs`].
#[derive(Clone, Copy)]
struct Stored {
    function: Function,
    output: Lit,
    start: u32,
    len: u32,
}

impl Stored {
    fn range(self) -> Range<usize> {
        self.start as usize..(self.start + self.len) as usize
    }
}

/// What a gate comes to once its inputs are replaced by their representatives.
enum Normal {
    Equals(Lit),
    /// This function of [`Closure::key`], negated if the flag is set.
    Gate(Function, bool),
}

struct Closure {
    /// The gates as the clauses have them.
    gates: Vec<Stored>,
    inputs: Vec<Lit>,
    /// Each normal form met so far, with the gate that it came from.
    table: HashTable<(Stored, u32)>,
    /// A union-find forest: a literal of a lower variable that is equivalent to the variable.
    parents: ByVar<Lit>,
    /// Under each representative's positive literal, the gates that read it.
    readers: Lists<u32>,
    /// Gates to look at again, since an input has been merged.
    stale: Vec<u32>,
    key: Vec<Lit>,
}

/// Returns whether it found anything. The clauses are left unattached.
pub(super) fn run(job: &mut DetachedJob) -> bool {
    let before = job.cdcl.stats().congruent;
    let mut closure = Closure::extract(job);
    for index in 0..closure.gates.len() as u32 {
        for position in closure.gates[index as usize].range() {
            let input = closure.find(closure.inputs[position]);
            closure.readers.push(input.var().positive(), index);
        }
        closure.stale.push(index);
        while let Some(index) = closure.stale.pop().filter(|_| job.goes_on()) {
            closure.look_up(&mut job.cdcl, index);
        }
    }
    job.cdcl.stats().congruent > before
}

impl Closure {
    fn extract(job: &mut DetachedJob) -> Closure {
        let mut occurrences = Occurrences::connect(&mut job.cdcl);
        let (mut finder, mut gates, mut inputs) = (GateFinder::default(), Vec::new(), Vec::new());
        let mut parents = ByVar::new(job.cdcl.trail().variables(), TRUE);
        let mut reads = crate::store::ByLit::new(parents.len(), 0);
        for var in job.cdcl.vars() {
            parents[var] = var.positive();
            if job.goes_on() {
                finder.load(&mut job.cdcl, &mut occurrences, var);
                let _ = finder.find(&mut job.cdcl, var, &mut |gate| {
                    let (start, len) = (inputs.len() as u32, gate.inputs.len() as u32);
                    gates.push(Stored { function: gate.function, output: gate.output, start, len });
                    inputs.extend_from_slice(gate.inputs);
                    gate.inputs.iter().for_each(|lit| reads[lit.var().positive()] += 1);
                    ControlFlow::Continue(())
                });
            }
        }
        drop(occurrences);
        let (table, readers) =
            (HashTable::with_capacity(gates.len()), Lists::with_room(&reads, |n| n));
        Closure { gates, inputs, table, parents, readers, stale: Vec::new(), key: Vec::new() }
    }

    /// The representative of a literal's class. That of a true literal is [`TRUE`].
    #[inline]
    fn find(&mut self, mut lit: Lit) -> Lit {
        loop {
            let parent = self.parents[lit.var()];
            if parent.var() == lit.var() {
                return lit;
            }
            let grandparent = self.parents[parent.var()] ^ parent.is_negative();
            self.parents[lit.var()] = grandparent;
            lit = grandparent ^ lit.is_negative();
        }
    }

    fn look_up(&mut self, cdcl: &mut Detached, index: u32) {
        let gate = self.gates[index as usize];
        cdcl.spend(2 + u64::from(gate.len));
        self.key.clear();
        for position in gate.range() {
            let input = self.find(self.inputs[position]);
            self.key.push(input);
        }
        let (function, negated) = match normalise(gate.function, &mut self.key) {
            Normal::Equals(lit) => return self.merge(cdcl, gate.output, lit, &[index]),
            Normal::Gate(function, negated) => (function, negated),
        };
        let Closure { table, inputs, key, .. } = self;
        let (output, hash) = (gate.output ^ negated, FxBuildHasher.hash_one((function, &key[..])));
        let is_same = |(known, _): &(Stored, u32)| {
            known.function == function && inputs[known.range()] == key[..]
        };
        if let Some(&(known, twin)) = table.find(hash, is_same) {
            return self.merge(cdcl, output, known.output, &[index, twin]);
        }
        let normal = Stored { function, output, start: inputs.len() as u32, len: key.len() as u32 };
        inputs.extend_from_slice(key);
        let rehash = |(known, _): &(Stored, u32)| {
            FxBuildHasher.hash_one((known.function, &inputs[known.range()]))
        };
        table.insert_unique(hash, (normal, index), rehash);
    }

    /// Proves two literals equivalent by the clauses of these gates, and joins their classes.
    fn merge(&mut self, cdcl: &mut Detached, first: Lit, second: Lit, gates: &[u32]) {
        let (first, second) = (self.find(first), self.find(second));
        if first == second {
            return;
        }
        cdcl.stats_mut().congruent += 1;
        let (stays, goes) = (first.min(second), first.max(second));
        let cases = if cdcl.proof().listens() { self.cases(gates) } else { Vec::new() };
        for mut clause in [[!goes, stays], [goes, !stays]].map(Vec::from) {
            clause.dedup();
            clause.retain(|&lit| lit != !TRUE);
            if !clause.contains(&TRUE) {
                derive_by_cases(cdcl, &mut clause, &cases);
            }
        }
        if cdcl.is_refuted() {
            return;
        }
        self.parents[goes.var()] = stays ^ goes.is_negative();
        for position in self.readers.positions(goes.var().positive()) {
            let reader = self.readers.item(position);
            self.readers.push(stays.var().positive(), reader);
            self.stale.push(reader);
        }
    }

    /// Variables whose values leave nothing of these gates but an AND or an equivalence, on which
    /// unit propagation is complete.
    fn cases(&mut self, gates: &[u32]) -> Vec<Var> {
        let mut cases = Vec::new();
        for &index in gates {
            let gate = self.gates[index as usize];
            let mut inputs: Vec<Var> =
                gate.range().map(|at| self.find(self.inputs[at]).var()).collect();
            match gate.function {
                Function::And => {}
                Function::IfThenElse => cases.push(inputs[0]),
                Function::Xor => {
                    inputs.sort_unstable();
                    cases.extend_from_slice(&inputs[..inputs.len() - 1]);
                }
            }
        }
        cases.sort_unstable();
        cases.dedup();
        cases.retain(|&var| var != TRUE.var());
        cases
    }
}

/// Derives a clause that is RUP once the variables in `cases` have values, whatever those are.
fn derive_by_cases(cdcl: &mut Detached, clause: &mut Vec<Lit>, cases: &[Var]) {
    if cdcl.is_refuted() {
        return;
    }
    let mut lemmas = Vec::new();
    add_case_lemmas(cdcl, clause, cases, &mut lemmas);
    match clause[..] {
        [] => cdcl.refute(),
        [unit] => cdcl.derive_unit(unit),
        _ => drop(cdcl.derive(clause, Kind::Irredundant)),
    }
    lemmas.iter().for_each(|(slot, lits)| cdcl.proof_mut().delete(*slot, lits));
}

/// Adds the lemmas that make the clause RUP: it is proved outright for one value of each variable.
fn add_case_lemmas(
    cdcl: &mut Detached,
    clause: &mut Vec<Lit>,
    cases: &[Var],
    lemmas: &mut Vec<(Slot, Vec<Lit>)>,
) {
    let Some((&var, rest)) = cases.split_first() else { return };
    if clause.iter().any(|lit| lit.var() == var) {
        return add_case_lemmas(cdcl, clause, rest, lemmas);
    }
    for lit in [var.positive(), var.negative()] {
        clause.push(lit);
        add_case_lemmas(cdcl, clause, rest, lemmas);
        if !lit.is_negative() && clause.len() > 1 {
            lemmas.push((cdcl.proof_mut().derive(clause, true), clause.clone()));
        } else if !lit.is_negative() {
            cdcl.derive_unit(lit);
        }
        clause.pop();
    }
}

/// Brings a gate to the one form that all its equals have: no constant or repeated inputs, sorted,
/// and with negations moved to the output.
fn normalise(function: Function, inputs: &mut Vec<Lit>) -> Normal {
    match function {
        Function::And => normalise_and(inputs, false),
        Function::Xor => normalise_xor(inputs),
        Function::IfThenElse => normalise_if_then_else(inputs),
    }
}

fn normalise_and(inputs: &mut Vec<Lit>, negated: bool) -> Normal {
    inputs.retain(|&lit| lit != TRUE);
    inputs.sort_unstable();
    inputs.dedup();
    match inputs[..] {
        [] => Normal::Equals(TRUE ^ negated),
        [only] => Normal::Equals(only ^ negated),
        _ if inputs[0] == !TRUE || inputs.windows(2).any(|pair| pair[0] == !pair[1]) => {
            Normal::Equals(!TRUE ^ negated)
        }
        _ => Normal::Gate(Function::And, negated),
    }
}

fn normalise_xor(inputs: &mut Vec<Lit>) -> Normal {
    inputs.sort_unstable();
    let (mut negated, mut kept) = (false, 0);
    for index in 0..inputs.len() {
        let positive = inputs[index].var().positive();
        negated ^= inputs[index].is_negative() ^ (positive == TRUE);
        if kept > 0 && inputs[kept - 1] == positive {
            kept -= 1;
        } else if positive != TRUE {
            inputs[kept] = positive;
            kept += 1;
        }
    }
    inputs.truncate(kept);
    match inputs[..] {
        [] => Normal::Equals(!TRUE ^ negated),
        [only] => Normal::Equals(only ^ negated),
        _ => Normal::Gate(Function::Xor, negated),
    }
}

fn normalise_if_then_else(inputs: &mut Vec<Lit>) -> Normal {
    let swapped = usize::from(inputs[0].is_negative());
    let condition = inputs[0].var().positive();
    let given = |lit: Lit, truth: Lit| {
        if lit.var() == condition.var() { truth ^ lit.is_negative() } else { lit }
    };
    let (then, otherwise) = (given(inputs[1 + swapped], TRUE), given(inputs[2 - swapped], !TRUE));
    inputs.clear();
    if condition == TRUE || then == otherwise {
        Normal::Equals(then)
    } else if then == !otherwise {
        inputs.extend([condition, otherwise]);
        normalise_xor(inputs)
    } else if then.var() == TRUE.var() {
        inputs.extend([!condition, otherwise ^ (then == TRUE)]);
        normalise_and(inputs, then == TRUE)
    } else if otherwise.var() == TRUE.var() {
        inputs.extend([condition, then ^ (otherwise == TRUE)]);
        normalise_and(inputs, otherwise == TRUE)
    } else {
        let negated = then.is_negative();
        inputs.extend([condition, then ^ negated, otherwise ^ negated]);
        Normal::Gate(Function::IfThenElse, negated)
    }
}
