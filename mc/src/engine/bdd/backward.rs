//! Backward reachability on binary decision diagrams (Coudert, Berthet and Madre, 1989).
//!
//! The *doomed* states are those from which a bad step can be reached. Each round adds their
//! predecessors: it replaces each latch by its next-state function, and quantifies the inputs. The
//! model is safe if that adds nothing, and no reset state is doomed.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use drupe_aig::{Bdd, Edge};
use drupe_solver::{Budget, Stop};

use super::order;
use super::workbench::{Operation, Slot, Workbench};
use crate::Model;
use crate::certificate::Invariant;

/// What a round has done to the doomed states.
pub(super) enum Round {
    Grown,
    Closed(Invariant),
    MetReset,
}

pub(super) struct Backward {
    model: Model,
    bench: Workbench,
    /// By node of the model: the slot of its diagram if it is kept, and a latch's next state.
    slots: Vec<Option<Slot>>,
    nexts: Vec<Edge>,
    /// The cube of the inputs, the reset states, and the steps that meet the constraints.
    inputs: Slot,
    resets: Slot,
    legal: Slot,
    /// The states that can be bad within `depth` steps, and those of them that are new.
    doomed: Slot,
    frontier: Slot,
    doomed_resets: Slot,
    depth: usize,
}

impl Backward {
    pub fn new(model: Model) -> Result<Self, Stop> {
        let variables = order::variables(&model);
        if variables.len() > Bdd::MOST_LEVELS {
            return Err(Stop::Memory);
        }
        let mut slots = vec![None; model.aig.node_count()];
        for (index, edge) in [Edge::FALSE].iter().chain(&variables).enumerate() {
            slots[edge.node()] = Some(Slot::from_node(index));
        }
        let mut nexts = vec![Edge::FALSE; model.aig.node_count()];
        model.latches.iter().for_each(|latch| nexts[latch.state.node()] = latch.next);
        let matters = |edge: &Edge| slots[edge.node()].is_some();
        let resets = model.latches.iter().filter_map(|l| Some(l.state ^ !l.reset.value()?));
        let resets = resets.filter(matters).collect();
        let inputs = model.inputs.iter().map(|input| input.edge).filter(matters).collect();
        let (legal, bad) = (model.constraint_edges().collect(), model.bad_edges().collect());
        let mut engine = Backward {
            model,
            bench: Workbench::new(variables),
            slots,
            nexts,
            inputs: Slot::TRUE,
            resets: Slot::TRUE,
            legal: Slot::TRUE,
            doomed: Slot::FALSE,
            frontier: Slot::FALSE,
            doomed_resets: Slot::FALSE,
            depth: 0,
        };
        let [inputs, resets, legal, bad] =
            [inputs, resets, legal, bad].map(|s| engine.conjunction(s));
        (engine.inputs, engine.resets, engine.legal) = (inputs, resets, legal);
        // Each owner holds its slot once, even if that is a constant.
        [engine.doomed, engine.frontier, engine.doomed_resets] =
            [(); 3].map(|()| engine.conjunction(vec![Edge::FALSE]));
        engine.add_doomed(bad);
        Ok(engine)
    }

    /// Plans the diagrams of these signals of the model, and keeps them for good.
    fn plan_signals(&mut self, roots: &[Edge]) {
        let is_new = |edge: &Edge| self.slots[edge.node()].is_none();
        let mut pending: Vec<Edge> = roots.iter().copied().filter(is_new).collect();
        let mut gates = Vec::new();
        while let Some(edge) = pending.pop() {
            if self.slots[edge.node()].is_none() {
                self.slots[edge.node()] = Some(Slot::FALSE);
                gates.push(edge.plain());
                pending.extend(self.model.aig.fanins(edge).into_iter().flatten());
            }
        }
        gates.sort_unstable();
        for &gate in &gates {
            let [a, b] = self.model.aig.fanins(gate).expect("each variable has its slot");
            self.slots[gate.node()] =
                Some(self.bench.plan(Operation::and(self.slot(a), self.slot(b))));
        }
        let mut kept: Vec<Edge> = roots.iter().map(|root| root.plain()).collect();
        kept.sort_unstable();
        for gate in gates.into_iter().filter(|gate| kept.binary_search(gate).is_err()) {
            self.bench.release(self.slot(gate));
            self.slots[gate.node()] = None;
        }
    }

    fn slot(&self, signal: Edge) -> Slot {
        self.slots[signal.node()].expect("the signal is planned") ^ signal.is_negated()
    }

    fn conjunction(&mut self, signals: Vec<Edge>) -> Slot {
        self.plan_signals(&signals);
        let mut all = self.bench.plan(Operation::and(Slot::TRUE, Slot::TRUE));
        for signal in signals {
            let more = self.bench.plan(Operation::and(all, self.slot(signal)));
            self.bench.release(std::mem::replace(&mut all, more));
        }
        all
    }

    /// Plans to doom the states in which one of these steps is legal, and releases `steps`.
    fn add_doomed(&mut self, steps: Slot) {
        let bench = &mut self.bench;
        let legal = bench.plan(Operation::and(steps, self.legal));
        let states = bench.plan(Operation::Exists([legal, self.inputs]));
        let old = [steps, legal, states, self.doomed, self.frontier, self.doomed_resets];
        self.frontier = bench.plan(Operation::and(states, !self.doomed));
        self.doomed = !bench.plan(Operation::and(!states, !self.doomed));
        self.doomed_resets = bench.plan(Operation::and(states, self.resets));
        old.into_iter().for_each(|slot| bench.release(slot));
    }

    /// Plans the steps that end in the frontier, or in any doomed state if that is a smaller diagram.
    fn plan_steps(&mut self, budget: &mut Budget) -> Result<Slot, Stop> {
        let sets = [self.doomed, self.frontier].map(|set| (set, self.bench.decisions(set)));
        budget.spend(sets.iter().map(|(_, decisions)| 4 * decisions.len() as u64).sum())?;
        let [all, new] = sets;
        let (set, decisions) = if new.1.len() < all.1.len() { new } else { all };
        let nexts: Vec<Edge> = decisions.iter().map(|(_, l, _)| self.nexts[l.node()]).collect();
        self.plan_signals(&nexts);
        let mut images: HashMap<usize, Slot, FxBuildHasher> = HashMap::default();
        images.insert(0, Slot::FALSE);
        for (&(node, _, branches), next) in decisions.iter().zip(nexts) {
            let [low, high] = branches.map(|branch| images[&branch.node()] ^ branch.is_negated());
            images
                .insert(node.node(), self.bench.plan(Operation::Ite([self.slot(next), high, low])));
        }
        let root = self.bench.function(set);
        let root = images[&root.node()] ^ root.is_negated();
        let steps = self.bench.plan(Operation::and(root, Slot::TRUE));
        decisions.iter().for_each(|(node, ..)| self.bench.release(images[&node.node()]));
        Ok(steps)
    }

    /// No state is doomed: one multiplexer for each decision.
    fn invariant(&self) -> Invariant {
        let mut aig = self.model.aig.with_same_inputs();
        let root = self.bench.function(self.doomed);
        let mut images = vec![Edge::FALSE; root.node() + 1];
        let mut inputs = vec![Edge::FALSE; self.model.aig.node_count()];
        self.model.aig.inputs().iter().zip(aig.inputs()).for_each(|(a, &b)| inputs[a.node()] = b);
        for (node, latch, branches) in self.bench.decisions(self.doomed) {
            let [low, high] = branches.map(|branch| branch.through(&images));
            images[node.node()] = aig.ite(latch.through(&inputs), high, low);
        }
        Invariant { aig, holds: !root.through(&images), depth: 1 }
    }

    /// Finishes a round, and plans the next.
    pub fn step(&mut self, budget: &mut Budget) -> Result<Round, Stop> {
        self.bench.run(budget)?;
        if self.bench.function(self.doomed_resets) != Edge::FALSE {
            return Ok(Round::MetReset);
        } else if self.bench.function(self.frontier) == Edge::FALSE {
            return Ok(Round::Closed(self.invariant()));
        }
        let steps = self.plan_steps(budget)?;
        self.add_doomed(steps);
        self.depth += 1;
        Ok(Round::Grown)
    }

    /// No step before this one can be bad.
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn bytes(&self) -> usize {
        self.bench.bytes() + self.model.aig.bytes()
    }
}
