//! A program of operations on decision diagrams, which can pause between any two of them.
//!
//! Each operation fills a *slot*. A slot is cleared once its last reader has run, so between
//! operations it is known what is garbage, and the variables can be reordered.

use std::cell::RefCell;
use std::collections::VecDeque;

use drupe_aig::{Bdd, Edge};
use drupe_solver::{Budget, Stop};

/// Garbage is collected at so many nodes, and the variables are sifted at so many live ones.
const FIRST_COLLECTION: usize = 20_000;
const FIRST_SIFTING: usize = 4_000;
/// The steps that an operation may take at first. After that, a better order is worth looking for.
const FIRST_PATIENCE: u64 = 100_000;
/// An operation cannot be interrupted, and one that takes a second is seldom the last such.
const LAST_PATIENCE: u64 = 256 * FIRST_PATIENCE;
const STEPS_PER_CACHE_ENTRY: u64 = 8;
/// What a node can take, with its tables at the moment when they grow.
const BYTES_PER_NODE: usize = 64;
/// Edges have 32 bits.
const MOST_NODES: usize = 1 << 30;

/// A slot or its negation. Slot 0 holds false.
pub(super) type Slot = Edge;

#[derive(Clone, Copy)]
pub(super) enum Operation {
    Ite([Slot; 3]),
    /// A function, and the cube of the variables to quantify.
    Exists([Slot; 2]),
}

impl Operation {
    pub fn and(a: Slot, b: Slot) -> Operation {
        Operation::Ite([a, b, Slot::FALSE])
    }

    fn operands(&self) -> &[Slot] {
        match self {
            Operation::Ite(slots) => slots,
            Operation::Exists(slots) => slots,
        }
    }
}

pub(super) struct Workbench {
    bdd: Bdd,
    /// By slot: its diagram, and the operations and owners that still need that.
    functions: Vec<Edge>,
    readers: Vec<u32>,
    free: Vec<Slot>,
    program: VecDeque<(Slot, Operation)>,
    collect_at: usize,
    sift_at: usize,
    patience: u64,
}

impl Workbench {
    /// Slot `1 + i` holds variable `i`, for good.
    pub fn new(variables: Vec<Edge>) -> Workbench {
        let levels = 0..variables.len() as u32;
        let mut bdd = Bdd::new(variables);
        let mut functions = vec![Edge::FALSE];
        functions.extend(levels.map(|level| bdd.decision(level, [Edge::FALSE, Edge::TRUE])));
        Workbench {
            bdd,
            readers: vec![1; functions.len()],
            functions,
            free: Vec::new(),
            program: VecDeque::new(),
            collect_at: FIRST_COLLECTION,
            sift_at: FIRST_SIFTING,
            patience: FIRST_PATIENCE,
        }
    }

    /// The slot that will hold the result. The caller owns it, until it is released.
    pub fn plan(&mut self, operation: Operation) -> Slot {
        operation.operands().iter().for_each(|slot| self.readers[slot.node()] += 1);
        let slot = self.free.pop().unwrap_or_else(|| {
            self.functions.push(Edge::FALSE);
            self.readers.push(0);
            Slot::from_node(self.functions.len() - 1)
        });
        // The operation holds its own slot too, so that this is not handed out again too early.
        self.readers[slot.node()] = 2;
        self.program.push_back((slot, operation));
        slot
    }

    pub fn release(&mut self, slot: Slot) {
        self.readers[slot.node()] -= 1;
        if self.readers[slot.node()] == 0 {
            self.functions[slot.node()] = Edge::FALSE;
            self.free.push(slot.plain());
        }
    }

    /// The diagram in a slot whose operation has run.
    pub fn function(&self, slot: Slot) -> Edge {
        slot.through(&self.functions)
    }

    /// The decisions of a slot's diagram, from the leaves up: node, variable and branches.
    pub fn decisions(&self, slot: Slot) -> Vec<(Edge, Edge, [Edge; 2])> {
        let decision = |node: Edge| {
            let level = self.bdd.top(node);
            (node, self.bdd.variables()[level as usize], self.bdd.cofactors(node, level))
        };
        self.bdd.cone(self.function(slot)).into_iter().map(decision).collect()
    }

    /// Runs all that is planned.
    pub fn run(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        while let Some(&(slot, operation)) = self.program.front() {
            if self.bdd.node_count() > self.collect_at {
                self.tidy(budget)?;
            }
            let most = self.bdd.node_count() + self.patience as usize;
            budget.check_memory(BYTES_PER_NODE.saturating_mul(most))?;
            if most > MOST_NODES || self.patience > LAST_PATIENCE {
                return Err(Stop::Memory);
            }
            let functions = &self.functions;
            let [f, g, h] = [0, 1, 2].map(|index| {
                operation.operands().get(index).map_or(Edge::FALSE, |slot| slot.through(functions))
            });
            // It runs to its end even if the ticks do not last, or short turns would finish nothing.
            let mut own = Budget::unlimited();
            let result = self.bdd.within(self.patience, &mut own, |bdd| match operation {
                Operation::Ite(_) => bdd.ite(f, g, h),
                Operation::Exists(_) => bdd.exists(f, g),
            });
            match result {
                Ok(function) => {
                    self.program.pop_front();
                    self.functions[slot.node()] = function;
                    operation.operands().iter().chain([&slot]).for_each(|&used| self.release(used));
                }
                Err(_) => {
                    (self.patience, self.collect_at, self.sift_at) = (2 * self.patience, 0, 0);
                    self.bdd.reserve_cache((self.patience / STEPS_PER_CACHE_ENTRY) as usize);
                }
            }
            budget.spend(own.spent())?;
        }
        Ok(())
    }

    fn tidy(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend((self.bdd.node_count() + self.functions.len() / 8) as u64)?;
        self.bdd.collect(&mut self.functions);
        let mut ticks = 0;
        if self.bdd.node_count() > self.sift_at {
            ticks = self.sift(budget);
            self.sift_at = FIRST_SIFTING.max(2 * self.bdd.node_count());
        }
        self.collect_at = FIRST_COLLECTION.max(4 * self.bdd.node_count());
        budget.spend(ticks)
    }

    /// Half a pass is of little use, so only an interruption ends it. Returns its ticks.
    fn sift(&mut self, budget: &mut Budget) -> u64 {
        let budget = RefCell::new(budget);
        let is_interrupted = || budget.borrow_mut().check() == Err(Stop::Interrupted);
        let mut own = Budget::unlimited().with_terminator(&is_interrupted);
        self.bdd.sift(&mut self.functions, &mut own);
        own.spent()
    }

    pub fn bytes(&self) -> usize {
        let per_slot = 2 * size_of::<Edge>() + size_of::<u32>();
        let program = self.program.capacity() * size_of::<(Slot, Operation)>();
        self.bdd.bytes() + per_slot * self.functions.len() + program
    }
}
