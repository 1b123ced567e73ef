//! Four kinds of problem that are clauses over the edges of a graph, which must be acyclic.

use std::collections::HashMap;

use fastrand::Rng;

#[derive(Default)]
pub struct Problem {
    pub nodes: usize,
    /// Edge `e` is variable `e + 1`. Other variables follow.
    pub edges: Vec<[usize; 2]>,
    pub clauses: Vec<Vec<i32>>,
    by_ends: HashMap<[usize; 2], i32>,
}

/// A kind's name, and what makes one of its problems.
pub type Family = (&'static str, fn(&mut Rng) -> Problem);

pub const FAMILIES: [Family; 4] = [
    ("Hamiltonian cycles", hamiltonian),
    ("choices of order", choices),
    ("feedback arcs", feedback),
    ("well-founded support", support),
];

impl Problem {
    fn new(nodes: usize) -> Problem {
        Problem { nodes, ..Problem::default() }
    }

    fn edge(&mut self, from: usize, to: usize) -> i32 {
        *self.by_ends.entry([from, to]).or_insert_with(|| {
            self.edges.push([from, to]);
            self.edges.len() as i32
        })
    }

    fn distinct_nodes<const N: usize>(&self, random: &mut Rng) -> [usize; N] {
        let mut nodes: Vec<usize> = (0..self.nodes).collect();
        random.shuffle(&mut nodes);
        std::array::from_fn(|index| nodes[index])
    }

    fn exactly_one(&mut self, lits: Vec<i32>) {
        for (index, &lit) in lits.iter().enumerate() {
            self.clauses.extend(lits[..index].iter().map(|&other| vec![-lit, -other]));
        }
        self.clauses.push(lits);
    }

    /// Whether the true literals satisfy the clauses, and their edges can be sorted topologically.
    pub fn is_solved_by(&self, is_true: impl Fn(i32) -> bool) -> bool {
        let mut left: Vec<_> = (1..).zip(&self.edges).filter(|&(var, _)| is_true(var)).collect();
        loop {
            let (mut has_way_in, before) = (vec![false; self.nodes], left.len());
            left.iter().for_each(|(_, [_, to])| has_way_in[*to] = true);
            left.retain(|(_, [from, _])| has_way_in[*from]);
            if left.len() == before {
                return before == 0
                    && self.clauses.iter().all(|it| it.iter().any(|&lit| is_true(lit)));
            }
        }
    }
}

/// A tour of a random cubic graph. Node 0 is split into a start and an end.
fn hamiltonian(random: &mut Rng) -> Problem {
    const NODES: usize = 500;
    let mut problem = Problem::new(NODES + 1);
    let mut ends: Vec<usize> = (0..3 * NODES).map(|end| end / 3).collect();
    while ends.chunks(2).any(|pair| pair[0] == pair[1]) {
        random.shuffle(&mut ends);
    }
    for pair in ends.chunks(2) {
        for (from, to) in [(pair[0], pair[1]), (pair[1], pair[0])] {
            problem.edge(from, if to == 0 { NODES } else { to });
        }
    }
    for (end, node) in (0..NODES).flat_map(|node| [(0, node), (1, node + 1)]) {
        let touching = (1..).zip(&problem.edges).filter(|(_, edge)| edge[end] == node);
        problem.exactly_one(touching.map(|(var, _)| var).collect());
    }
    problem
}

/// Each clause wants one of two edges, as scheduling and checking a database's history do.
fn choices(random: &mut Rng) -> Problem {
    const NODES: usize = 60;
    const CHOICES: usize = 290;
    let mut problem = Problem::new(NODES);
    for _ in 0..CHOICES {
        let [a, b, c, d] = problem.distinct_nodes(random);
        let choice = vec![problem.edge(a, b), problem.edge(c, d)];
        problem.clauses.push(choice);
    }
    problem
}

/// At most some edges of a random graph may be dropped, which a sequential counter checks.
fn feedback(random: &mut Rng) -> Problem {
    const NODES: usize = 30;
    const EDGES: usize = 115;
    const DROPPED: i32 = 17;
    let mut problem = Problem::new(NODES);
    while problem.edges.len() < EDGES {
        let [from, to] = problem.distinct_nodes(random);
        problem.edge(from, to);
    }
    // Of the edges up to this one, more than `count` are dropped.
    let exceeds = |edge: i32, count: i32| EDGES as i32 + 1 + edge * (DROPPED + 1) + count;
    for edge in 1..=EDGES as i32 {
        problem.clauses.extend([vec![edge, exceeds(edge, 0)], vec![-exceeds(edge, DROPPED)]]);
        for count in 0..DROPPED {
            let before = exceeds(edge - 1, count);
            problem.clauses.push(vec![-before, exceeds(edge, count)]);
            problem.clauses.push(vec![-before, edge, exceeds(edge, count + 1)]);
        }
    }
    problem
}

/// Every node needs an edge from one of a few others, as the atoms of a logic program need support.
/// With no facts to start from, that is impossible.
fn support(random: &mut Rng) -> Problem {
    const NODES: usize = 19;
    let mut problem = Problem::new(NODES);
    for node in 0..NODES {
        let others = problem.distinct_nodes::<4>(random).into_iter().filter(|&it| it != node);
        let clause = others.take(3).map(|other| problem.edge(other, node)).collect();
        problem.clauses.push(clause);
    }
    problem
}
