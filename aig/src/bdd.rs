//! Binary decision diagrams with negated edges (Bryant, 1986; Brace, Rudell and Bryant, 1990).
//!
//! Equal functions get equal edges. Each variable has a *level*, and is tested before those of
//! higher levels. Recursion goes one level on at each call, so its depth is at most [`Bdd::MOST_LEVELS`].

mod cover;
mod image;
mod sift;

use drupe_solver::{Budget, Stop};

use crate::Edge;
use crate::graph::{key, trivial_and};

/// An operation has used up the steps that it was allowed.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

impl From<Stop> for TooLarge {
    fn from(_: Stop) -> Self {
        TooLarge
    }
}

/// The low edge is never negated.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Decision {
    level: u32,
    branches: [Edge; 2],
}

impl Decision {
    /// The cofactors of `f`, which points to this node.
    #[inline]
    fn cofactors(self, f: Edge, level: u32) -> [Edge; 2] {
        if self.level == level {
            self.branches.map(|branch| branch ^ f.is_negated())
        } else {
            [f, f]
        }
    }
}

/// Functions over one order of variables, which share their nodes.
pub struct Bdd {
    variables: Vec<Edge>,
    nodes: Vec<Decision>,
    /// Open addressing over `nodes`, with 0 for a free slot.
    unique: Vec<u32>,
    /// Recent conjunctions, each with its result.
    cache: Vec<[Edge; 3]>,
    /// The same for operations with three operands. It is empty until one is used.
    triples: Vec<([Edge; 3], Edge)>,
    /// The caches never have fewer entries.
    least_cache: usize,
    steps: u64,
    step_limit: u64,
}

const STEP_TICKS: u64 = 4;
const FIRST_SLOTS: usize = 1 << 10;
const MAX_CACHE: usize = 1 << 16;

impl Bdd {
    /// The most variables that a diagram may have.
    pub const MOST_LEVELS: usize = 2048;

    /// An empty diagram over these variables, the first of which is tested first.
    pub fn new(variables: Vec<Edge>) -> Self {
        debug_assert!(variables.len() <= Self::MOST_LEVELS);
        let (nodes, unique, cache) = (Vec::new(), Vec::new(), Vec::new());
        let mut bdd = Bdd {
            variables,
            nodes,
            unique,
            cache,
            triples: Vec::new(),
            least_cache: 0,
            steps: 0,
            step_limit: 0,
        };
        bdd.clear(0);
        bdd
    }

    /// The caller's name for the variable of each level.
    pub fn variables(&self) -> &[Edge] {
        &self.variables
    }

    /// Runs operations on the budget's remaining ticks, but for no more than `steps` steps.
    pub fn within<T>(
        &mut self,
        steps: u64,
        budget: &mut Budget,
        job: impl FnOnce(&mut Bdd) -> Result<T, TooLarge>,
    ) -> Result<T, TooLarge> {
        (self.steps, self.step_limit) = (0, steps.min(budget.remaining() / STEP_TICKS));
        let result = job(self);
        budget.spend(1 + self.steps * STEP_TICKS)?;
        result
    }

    /// From the next collection on, the caches have at least so many entries.
    pub fn reserve_cache(&mut self, entries: usize) {
        self.least_cache = entries.next_power_of_two();
    }

    /// The heap memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.unique[..])
            + size_of_val(&self.cache[..])
            + size_of_val(&self.triples[..])
    }

    /// The number of nodes, garbage included.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The first level that the function tests. For a constant it is above all others.
    #[inline]
    pub fn top(&self, f: Edge) -> u32 {
        self.nodes[f.node()].level
    }

    /// The function with the variable of `level`, which is not after its top, set to false and to true.
    #[inline]
    pub fn cofactors(&self, f: Edge, level: u32) -> [Edge; 2] {
        self.nodes[f.node()].cofactors(f, level)
    }

    /// The function with these cofactors, which test only later variables.
    #[inline]
    pub fn decision(&mut self, level: u32, [low, high]: [Edge; 2]) -> Edge {
        if low == high {
            return low;
        }
        let node = Decision { level, branches: [low.plain(), high ^ low.is_negated()] };
        let slot = self.slot(node);
        let mut index = self.unique[slot] as usize;
        if index == 0 {
            index = self.nodes.len();
            self.unique[slot] = index as u32;
            self.nodes.push(node);
            if 2 * self.nodes.len() > self.unique.len() {
                self.grow();
            }
        }
        Edge::from_node(index) ^ low.is_negated()
    }

    /// The conjunction.
    pub fn and(&mut self, f: Edge, g: Edge) -> Result<Edge, TooLarge> {
        if let Some(trivial) = trivial_and(f, g) {
            return Ok(trivial);
        }
        let (f, g) = (f.min(g), f.max(g));
        let hash = hash([f, g]) as usize;
        let [a, b, known] = self.cache[hash & (self.cache.len() - 1)];
        if (a, b) == (f, g) {
            return Ok(known);
        }
        self.steps += 1;
        if self.steps > self.step_limit {
            return Err(TooLarge);
        }
        let level = self.top(f).min(self.top(g));
        let (of_f, of_g) = (self.cofactors(f, level), self.cofactors(g, level));
        let branches = [self.and(of_f[0], of_g[0])?, self.and(of_f[1], of_g[1])?];
        let result = match branches {
            _ if branches == of_f => f,
            _ if branches == of_g => g,
            _ => self.decision(level, branches),
        };
        let slot = hash & (self.cache.len() - 1);
        self.cache[slot] = [f, g, result];
        Ok(result)
    }

    /// The disjunction.
    pub fn or(&mut self, f: Edge, g: Edge) -> Result<Edge, TooLarge> {
        Ok(!self.and(!f, !g)?)
    }

    /// Every decision with its level and branches, each after those that it leads to.
    pub fn decisions(&self) -> impl Iterator<Item = (u32, [Edge; 2])> + '_ {
        self.nodes[1..].iter().map(|node| (node.level, node.branches))
    }

    /// Keeps only what the roots need, and renames them.
    pub fn collect(&mut self, roots: &mut [Edge]) {
        let mut images = vec![Edge::FALSE; self.nodes.len()];
        roots.iter().for_each(|root| images[root.node()] = Edge::TRUE);
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if images[index] == Edge::TRUE {
                node.branches.iter().for_each(|branch| images[branch.node()] = Edge::TRUE);
            }
        }
        images[0] = Edge::FALSE;
        let nodes = self.clear(images.iter().filter(|&&mark| mark == Edge::TRUE).count());
        for (index, node) in nodes.iter().enumerate() {
            if images[index] == Edge::TRUE {
                images[index] =
                    self.decision(node.level, node.branches.map(|b| b.through(&images)));
            }
        }
        roots.iter_mut().for_each(|root| *root = root.through(&images));
    }

    /// Takes out all nodes, and makes room for the expected number.
    fn clear(&mut self, expected: usize) -> Vec<Decision> {
        let slots = (4 * expected).next_power_of_two().max(FIRST_SLOTS);
        self.unique = vec![0; slots];
        self.triples.clear();
        self.cache = vec![[Edge::FALSE; 3]; slots.min(MAX_CACHE).max(self.least_cache)];
        std::mem::replace(
            &mut self.nodes,
            vec![Decision { level: u32::MAX, branches: [Edge::FALSE; 2] }],
        )
    }

    #[inline]
    fn slot(&self, node: Decision) -> usize {
        let mask = self.unique.len() - 1;
        let mut slot =
            (hash(node.branches) as usize).wrapping_add(node.level as usize * 0x9e37) & mask;
        while self.unique[slot] != 0 && self.nodes[self.unique[slot] as usize] != node {
            slot = (slot + 1) & mask;
        }
        slot
    }

    #[cold]
    fn grow(&mut self) {
        self.unique = vec![0; 4 * self.unique.len()];
        for index in 1..self.nodes.len() {
            let slot = self.slot(self.nodes[index]);
            self.unique[slot] = index as u32;
        }
        self.cache.resize(self.unique.len().min(MAX_CACHE).max(self.least_cache), [Edge::FALSE; 3]);
    }
}

/// What the cache forgets changes the work, and so the result. The usual hashers differ between
/// 32-bit and 64-bit machines, whereas a seeded generator gives all the same number.
#[inline]
fn hash(edges: [Edge; 2]) -> u64 {
    fastrand::Rng::with_seed(key(edges)).u64(..)
}
