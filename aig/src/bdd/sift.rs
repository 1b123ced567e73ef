//! Finds a better variable order by sifting (Rudell, 1993).
//!
//! Each variable in turn moves through all levels by swaps with its neighbour, and stays where the
//! diagram was smallest. A swap rewrites only the nodes of its two levels, each in place.

use drupe_solver::Budget;

use super::hash;
use super::{Bdd, Decision};
use crate::Edge;

impl Bdd {
    /// Reorders a diagram that holds just what the roots need, and renames them.
    pub fn sift(&mut self, roots: &mut [Edge], budget: &mut Budget) {
        self.sift_wide(roots, 1, budget);
    }

    /// [`Bdd::sift`] that moves only the variables with at least so many nodes.
    pub(crate) fn sift_wide(&mut self, roots: &mut [Edge], width: usize, budget: &mut Budget) {
        let mut sifter = Sifter::new(self, roots);
        let mut widest_first = sifter.order.clone();
        widest_first.retain(|&var| sifter.members[var].len() >= width);
        widest_first.sort_by_cached_key(|&var| std::cmp::Reverse(sifter.members[var].len()));
        for var in widest_first {
            sifter.sift(var);
            if budget.spend(std::mem::take(&mut sifter.ticks)).is_err() {
                break;
            }
        }
        self.clear(sifter.size);
        self.variables = sifter.order.iter().map(|&var| self.variables[var]).collect();
        let mut images = vec![Edge::FALSE; sifter.nodes.len()];
        for (level, &var) in sifter.order.iter().enumerate().rev() {
            for &index in &sifter.members[var] {
                let branches = sifter.nodes[index as usize].branches.map(|b| b.through(&images));
                images[index as usize] = self.decision(level as u32, branches);
            }
        }
        roots.iter_mut().for_each(|root| *root = root.through(&images));
    }
}

/// A variable is named by the level that it had at the start, and keeps that name in its nodes.
struct Sifter {
    nodes: Vec<Decision>,
    users: Vec<u32>,
    free: Vec<u32>,
    members: Vec<Vec<u32>>,
    /// The variables that occur come first, and only they move.
    order: Vec<usize>,
    occurring: usize,
    size: usize,
    /// During a swap: the upper variable's nodes by their branches, and those that must change.
    slots: Vec<u32>,
    changing: Vec<u32>,
    ticks: u64,
}

impl Sifter {
    fn new(bdd: &Bdd, roots: &[Edge]) -> Self {
        let mut users = vec![0; bdd.nodes.len()];
        let mut members = vec![Vec::new(); bdd.variables.len()];
        roots.iter().for_each(|root| users[root.node()] += 1);
        for (index, (level, branches)) in (1..).zip(bdd.decisions()) {
            members[level as usize].push(index);
            branches.iter().for_each(|branch| users[branch.node()] += 1);
        }
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.sort_by_cached_key(|&var| usize::from(members[var].is_empty()));
        Sifter {
            nodes: bdd.nodes.clone(),
            users,
            free: Vec::new(),
            occurring: members.iter().filter(|nodes| !nodes.is_empty()).count(),
            members,
            order,
            size: bdd.nodes.len(),
            slots: Vec::new(),
            changing: Vec::new(),
            ticks: 0,
        }
    }

    fn sift(&mut self, var: usize) {
        let Some(start) = self.order.iter().position(|&other| other == var) else { return };
        let (mut level, mut best) = (start, (self.size, start));
        let last = self.occurring - 1;
        for end in if 2 * start < last { [0, last] } else { [last, 0] } {
            let leaving = |level: usize| level.abs_diff(end) < start.abs_diff(end);
            while level != end && !(leaving(level) && self.size > best.0 + best.0 / 10) {
                level = self.step(level, end);
                if self.size < best.0 {
                    best = (self.size, level);
                }
            }
        }
        while level != best.1 {
            level = self.step(level, best.1);
        }
    }

    /// Moves the variable of `level` one level towards `goal`, and returns its new level.
    fn step(&mut self, level: usize, goal: usize) -> usize {
        let next = if goal < level { level - 1 } else { level + 1 };
        self.swap(level.min(next));
        next
    }

    fn swap(&mut self, level: usize) {
        let (upper, lower) = (self.order[level], self.order[level + 1]);
        self.order.swap(level, level + 1);
        let mut changing = std::mem::take(&mut self.changing);
        self.ticks += 1 + self.members[upper].len() as u64 / 4;
        self.members[upper].retain(|&index| {
            let tests_lower = |branch: &Edge| self.nodes[branch.node()].level as usize == lower;
            let changes = self.nodes[index as usize].branches.iter().any(tests_lower);
            changing.extend(changes.then_some(index));
            !changes
        });
        if !changing.is_empty() {
            self.ticks += 2 * changing.len() as u64;
            self.slots.clear();
            self.slots.resize(
                (2 * self.members[upper].len() + 4 * changing.len()).next_power_of_two(),
                0,
            );
            for &index in &self.members[upper] {
                let slot = self.slot(self.nodes[index as usize].branches);
                self.slots[slot] = index;
            }
            changing.iter().for_each(|&index| self.rewrite(index as usize, upper, lower));
            self.drop_unused(lower);
            self.members[lower].append(&mut changing);
        }
        self.changing = changing;
    }

    /// Makes a node test `lower` first, and `upper` in its branches.
    fn rewrite(&mut self, index: usize, upper: usize, lower: usize) {
        let old = self.nodes[index].branches;
        let [low, high] =
            old.map(|branch| self.nodes[branch.node()].cofactors(branch, lower as u32));
        let branches = [0, 1].map(|value| self.use_decision(upper, [low[value], high[value]]));
        old.iter().for_each(|branch| self.users[branch.node()] -= 1);
        self.nodes[index] = Decision { level: lower as u32, branches };
    }

    /// Finds or makes a node of the upper variable, and counts one more user of it.
    fn use_decision(&mut self, var: usize, [low, high]: [Edge; 2]) -> Edge {
        let mut edge = low;
        if low != high {
            let branches = [low.plain(), high ^ low.is_negated()];
            let slot = self.slot(branches);
            if self.slots[slot] == 0 {
                self.slots[slot] = self.allocate(Decision { level: var as u32, branches });
            }
            edge = Edge::from_node(self.slots[slot] as usize) ^ low.is_negated();
        }
        self.users[edge.node()] += 1;
        edge
    }

    fn allocate(&mut self, node: Decision) -> u32 {
        let index = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(node);
            self.users.push(0);
            self.nodes.len() as u32 - 1
        });
        self.nodes[index as usize] = node;
        node.branches.iter().for_each(|branch| self.users[branch.node()] += 1);
        self.members[node.level as usize].push(index);
        self.size += 1;
        index
    }

    /// Their branches are still in use, by the nodes that took their place.
    fn drop_unused(&mut self, var: usize) {
        self.members[var].retain(|&index| {
            let unused = self.users[index as usize] == 0;
            if unused {
                self.nodes[index as usize].branches.iter().for_each(|b| self.users[b.node()] -= 1);
                self.free.push(index);
                self.size -= 1;
            }
            !unused
        });
    }

    #[inline]
    fn slot(&self, branches: [Edge; 2]) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = hash(branches) as usize & mask;
        while self.slots[slot] != 0 && self.nodes[self.slots[slot] as usize].branches != branches {
            slot = (slot + 1) & mask;
        }
        slot
    }
}
