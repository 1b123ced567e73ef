//! Sequences of interpolants, as AIGER circuits.

use fastrand::Rng;

use super::case::{Case, File, Truth, without_each};
use crate::brute::circuit::Circuit;
use crate::brute::clauses::{
    Clause, assignments, damage_clause, random_clause, random_variables, satisfies_all,
    unsatisfiable, variables_of,
};
use crate::brute::sequence::{is_sequence, shared_variables};
use crate::brute::{drop_one, pick_mut};
use crate::numbers::{clause_line, highest};

/// An OR of ANDs of literals.
type Sum = Vec<Vec<i32>>;

#[derive(Clone)]
pub struct Sequence {
    variables: Vec<i32>,
    groups: Vec<Vec<Clause>>,
    outputs: Vec<Sum>,
    /// A section that interpolants do not have, so that the file claims more than is checked.
    has_property: bool,
    is_binary: bool,
}

impl Sequence {
    /// The strongest interpolants: each lists the shared values that the groups up to it allow.
    pub fn new(random: &mut Rng) -> Sequence {
        let variables = random_variables(random.usize(2..=5), random);
        let (mut clauses, count) = (unsatisfiable(&variables, random), random.usize(2..=4));
        // Sorting by the variables keeps some of them local.
        clauses.sort_by_key(|clause| variables_of([clause]));
        let mut groups: Vec<Vec<Clause>> = Vec::new();
        for _ in 1..count {
            groups.push(clauses.split_off(random.usize(..=clauses.len())));
        }
        groups.push(clauses);
        let strongest = |cut| {
            let (shared, before) = (shared_variables(&groups, cut), groups[..cut].concat());
            let mut models = assignments(&variables);
            models.retain(|model| satisfies_all(model, &before));
            models.iter_mut().for_each(|model| model.retain(|lit| shared.contains(&lit.abs())));
            models.sort();
            models.dedup();
            models
        };
        let outputs = (1..count).map(strongest).collect();
        Sequence { variables, groups, outputs, has_property: false, is_binary: random.bool() }
    }

    /// In a file with no outputs, the properties would count as those.
    fn claims_more(&self) -> bool {
        self.has_property && !self.outputs.is_empty()
    }

    fn gcnf(&self) -> String {
        let mut lines = Vec::new();
        for (number, group) in (1..).zip(&self.groups) {
            lines.extend(group.iter().map(|lits| format!("{{{number}}} {}", clause_line(lits))));
        }
        let (variables, groups) = (highest(&self.variables), self.groups.len());
        format!("p gcnf {variables} {} {groups}\n{}", lines.len(), lines.concat())
    }

    fn aiger(&self) -> Vec<u8> {
        let read = variables_of(self.outputs.iter().flatten());
        let mut circuit = Circuit { inputs: read.len(), ..Circuit::default() };
        for sum in &self.outputs {
            let input = |lit: i32| circuit.input(read.partition_point(|&var| var < lit.abs()));
            let literal = |&lit: &i32| input(lit) + u32::from(lit < 0);
            let cubes: Vec<_> = sum.iter().map(|cube| cube.iter().map(literal).collect()).collect();
            let output = circuit.sum(cubes);
            circuit.outputs.push(output);
        }
        circuit.bad.extend(self.claims_more().then_some(1));
        let mut bytes = circuit.aiger(self.is_binary);
        for (index, var) in read.iter().enumerate() {
            bytes.extend(format!("i{index} {var}\n").bytes());
        }
        bytes
    }
}

impl Case for Sequence {
    fn damage(&mut self, random: &mut Rng) {
        let variables = &self.variables;
        let lists = if random.u32(..4) == 0 { &mut self.groups } else { &mut self.outputs };
        match (random.u32(..16), pick_mut(lists, random)) {
            (0, _) => self.has_property = true,
            (1, _) => drop_one(&mut self.outputs, random),
            (2, _) => self.outputs.push(Vec::new()),
            (3, _) => random.shuffle(&mut self.outputs),
            (4..7, Some(list)) => list.push(random_clause(variables, random)),
            (7..10, Some(list)) => drop_one(list, random),
            (_, list) => {
                if let Some(lits) = list.and_then(|list| pick_mut(list, random)) {
                    damage_clause(lits, variables, random);
                }
            }
        }
    }

    fn truth(&self) -> Truth {
        let evaluate = |row: &[i32]| {
            let is_true = |cube: &Vec<i32>| cube.iter().all(|lit| row.contains(lit));
            self.outputs.iter().map(|sum| sum.iter().any(is_true)).collect()
        };
        if self.claims_more() || !is_sequence(&self.groups, &self.variables, evaluate) {
            return Truth::Fails;
        }
        // A circuit may read a variable on which its value does not depend.
        let reads_only_shared = (1..).zip(&self.outputs).all(|(cut, sum)| {
            let shared = shared_variables(&self.groups, cut);
            variables_of(sum).iter().all(|var| shared.contains(var))
        });
        if reads_only_shared { Truth::Holds } else { Truth::Open }
    }

    fn files(&self) -> [File; 2] {
        [File::text(self.gcnf(), 'c'), File::exact(self.aiger())]
    }

    fn smaller(&self) -> Vec<Sequence> {
        let mut smaller = Vec::new();
        smaller.extend(self.is_binary.then(|| Sequence { is_binary: false, ..self.clone() }));
        for index in 0..self.groups.len() {
            smaller.extend(without_each(self, |sequence| &mut sequence.groups[index]));
        }
        for index in 0..self.outputs.len() {
            smaller.extend(without_each(self, |sequence| &mut sequence.outputs[index]));
        }
        smaller
    }
}
