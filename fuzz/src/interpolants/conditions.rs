//! The definition of an interpolant, checked by the other solver. It shares no code with `--verify`.

use std::collections::BTreeSet;

use anyhow::{Result, ensure};
use drupe::aig::Edge;
use drupe::itp::{Formula, Shape, System, Tree};
use drupe::{Interpolants, Options};

use super::Pending;
use crate::numbers::{highest, numbers};
use crate::subject::Answer;
use crate::subject::peer::NewSubject;
use crate::trace::{Call, highest_variable, setting};

/// Every shape is a tree of nodes with clauses. Each node but the root has the next output.
pub struct Problem {
    pub shape: Shape,
    pub groups: u32,
    clauses: Vec<Vec<Vec<i32>>>,
    parents: Vec<Option<usize>>,
    /// These are true in every node, and no interpolant may read them.
    selectors: Vec<i32>,
    variables: i32,
}

impl Problem {
    /// The fuzzer's own options `cut` and `tree` are seeds for such a shape.
    pub fn new(formula: &Formula, pending: &Pending, calls: &[Call]) -> Result<Problem> {
        let mut formula = formula.clone();
        pending.assumptions.iter().for_each(|&(colour, lit)| formula.push(colour, &[lit]));
        pending.constraint.iter().for_each(|(colour, clause)| formula.push(*colour, clause));
        let groups = formula.groups();
        let mut parents: Vec<Option<usize>> =
            (1..groups as usize).map(Some).chain([None]).collect();
        let mut shape = Shape::Sequence;
        if let Some(seed) = setting(calls, "cut") {
            (shape, parents) = (Shape::Cut(1 + seed % (groups - 1)), vec![Some(1), None]);
        } else if let Some(seed) = setting(calls, "tree") {
            let mut random = fastrand::Rng::with_seed(seed.into());
            let mut order: Vec<u32> = (1..=groups).collect();
            random.shuffle(&mut order);
            let edges: Vec<_> = (1..order.len())
                .map(|place| (order[place], order[random.usize(..place)]))
                .collect();
            parents.fill(None);
            edges.iter().for_each(|&(child, parent)| {
                parents[child as usize - 1] = Some(parent as usize - 1)
            });
            shape = Shape::Tree(Tree::new(&edges)?);
        }
        let mut clauses = vec![Vec::new(); parents.len()];
        for (colour, lits) in formula.iter() {
            let node =
                if let Shape::Cut(cut) = shape { (colour.0 > cut).into() } else { colour.0 - 1 };
            clauses[node as usize].push(numbers(lits));
        }
        // A propagator makes variables of its own.
        let variables = highest_variable(calls).max(highest(clauses.iter().flatten().flatten()));
        let selectors = numbers(&pending.selectors);
        Ok(Problem { shape, groups, clauses, parents, selectors, variables })
    }

    /// These options with the problem's shape, and with a system that suits it.
    pub fn options(&self, wanted: &Options) -> Options {
        let mut options = wanted.clone();
        options.shape = self.shape.clone();
        if matches!(options.shape, Shape::Tree(_)) && options.check(self.groups).is_err() {
            options.system = Some(System::Pudlak);
        }
        options
    }

    pub fn check(&self, found: &Interpolants, judge: NewSubject) -> Result<()> {
        let cuts: Vec<usize> =
            (0..self.parents.len()).filter(|&node| self.parents[node].is_some()).collect();
        ensure!(found.outputs().len() == cuts.len(), "there are {} outputs", found.outputs().len());
        let mut outputs = vec![Edge::FALSE; self.parents.len()];
        cuts.iter().zip(found.outputs()).for_each(|(&node, &output)| outputs[node] = output);
        for &node in &cuts {
            let shared = self.shared_variables(node);
            for input in found.aig().support(&[outputs[node]]) {
                let var = found.variables()[input].positive().to_dimacs();
                ensure!(shared.contains(&var), "the output of group {} reads {var}", node + 1);
            }
        }

        // Node `n` of the circuit is variable `first + n`, and a switch for each group follows.
        let (aig, first) = (found.aig(), self.variables + 1);
        let lit =
            |edge: Edge| (first + edge.node() as i32) * if edge.is_negated() { -1 } else { 1 };
        let switch = |node: usize| first + (aig.node_count() + node) as i32;
        let mut peer = judge();
        peer.add(&[lit(Edge::TRUE)])?;
        for (&input, var) in aig.inputs().iter().zip(found.variables()) {
            peer.add(&[lit(input), -var.to_dimacs()])?;
            peer.add(&[lit(!input), var.to_dimacs()])?;
        }
        for (gate, [left, right]) in aig.gates() {
            peer.add(&[lit(!gate), lit(left)])?;
            peer.add(&[lit(!gate), lit(right)])?;
            peer.add(&[lit(gate), lit(!left), lit(!right)])?;
        }
        for (node, clauses) in self.clauses.iter().enumerate() {
            for clause in clauses {
                peer.add(&[&clause[..], &[-switch(node)]].concat())?;
            }
            let children = cuts.iter().filter(|&&child| self.parents[child] == Some(node));
            let mut assumptions: Vec<i32> = children.map(|&child| lit(outputs[child])).collect();
            assumptions.extend([switch(node), lit(!outputs[node])].iter().chain(&self.selectors));
            let holds = matches!(peer.solve(&assumptions)?, Answer::Unsat(_));
            ensure!(holds, "the condition of group {} fails", node + 1);
            peer.add(&[-switch(node)])?;
        }
        Ok(())
    }

    /// The variables that occur both in the subtree of `top` and outside it.
    fn shared_variables(&self, top: usize) -> BTreeSet<i32> {
        let mut sides = [BTreeSet::new(), BTreeSet::new()];
        for (node, clauses) in self.clauses.iter().enumerate() {
            let is_inside =
                std::iter::successors(Some(node), |&node| self.parents[node]).any(|it| it == top);
            sides[usize::from(is_inside)].extend(clauses.iter().flatten().map(|lit| lit.abs()));
        }
        self.selectors.iter().for_each(|lit| _ = sides[0].remove(&lit.abs()));
        &sides[0] & &sides[1]
    }
}
