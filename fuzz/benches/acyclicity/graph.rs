//! The propagator that both solvers get: the true edges must not form a cycle.
//!
//! For each new edge it searches forwards and backwards, and forbids every edge that would close a
//! cycle through it (Gebser, Janhunen and Rintanen, "SAT Modulo Graphs: Acyclicity"). A reason is a
//! shortest path, which is looked for only when the solver asks.

const ABSENT: usize = usize::MAX;

/// Edge `e` is variable `e + 1`.
pub struct Graph {
    edges: Vec<[usize; 2]>,
    /// All edges from each node.
    possible: Vec<Vec<usize>>,
    /// The true edges from each node, and those into it, oldest first.
    present: [Vec<Vec<usize>>; 2],
    trail: Vec<i32>,
    starts: Vec<usize>,
    /// Each edge's place on the trail, if it is assigned.
    places: Vec<usize>,
    /// The trail before this place has been propagated.
    done: usize,
    /// Edges that must be false.
    forbidden: Vec<usize>,
    /// The length of the trail when each edge was last implied to be false.
    implied_at: Vec<usize>,
    /// For each direction: the search that last reached each node, and the nodes of the latest.
    reached_in: [Vec<u64>; 2],
    reached: [Vec<usize>; 2],
    reached_by: Vec<usize>,
    searches: u64,
}

fn edge_of(lit: i32) -> usize {
    lit.unsigned_abs() as usize - 1
}

fn without(edge: usize) -> i32 {
    -(edge as i32 + 1)
}

impl Graph {
    pub fn new(nodes: usize, edges: &[[usize; 2]]) -> Graph {
        let mut possible = vec![Vec::new(); nodes];
        edges.iter().enumerate().for_each(|(edge, &[from, _])| possible[from].push(edge));
        Graph {
            edges: edges.to_vec(),
            possible,
            present: [vec![Vec::new(); nodes], vec![Vec::new(); nodes]],
            trail: Vec::new(),
            starts: Vec::new(),
            places: vec![ABSENT; edges.len()],
            done: 0,
            forbidden: Vec::new(),
            implied_at: vec![0; edges.len()],
            reached_in: [vec![0; nodes], vec![0; nodes]],
            reached: Default::default(),
            reached_by: vec![ABSENT; nodes],
            searches: 0,
        }
    }

    pub fn assign(&mut self, lit: i32) {
        let edge = edge_of(lit);
        if self.places[edge] == ABSENT {
            self.places[edge] = self.trail.len();
            self.trail.push(lit);
            if lit > 0 {
                (0..2).for_each(|way| self.present[way][self.edges[edge][way]].push(edge));
            }
        }
    }

    pub fn new_level(&mut self) {
        self.starts.push(self.trail.len());
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.starts.get(level) else { return };
        for lit in self.trail.drain(start..) {
            self.places[edge_of(lit)] = ABSENT;
            if lit > 0 {
                (0..2).for_each(|way| _ = self.present[way][self.edges[edge_of(lit)][way]].pop());
            }
        }
        self.starts.truncate(level);
        self.done = self.done.min(start);
        self.forbidden.clear();
    }

    /// The next literal that must be true, and whether it is false.
    pub fn next_implied(&mut self) -> Option<(i32, bool)> {
        loop {
            while let Some(edge) = self.forbidden.pop() {
                let value = self.trail.get(self.places[edge]);
                if value != Some(&without(edge)) {
                    self.implied_at[edge] = self.trail.len();
                    return Some((without(edge), value.is_some()));
                }
            }
            let lit = *self.trail.get(self.done)?;
            self.done += 1;
            if lit > 0 {
                self.forbid_cycles_through(edge_of(lit));
            }
        }
    }

    /// The clause that forbids the cycle which this literal's edge would close.
    pub fn reason(&mut self, lit: i32, clause: &mut Vec<i32>) {
        let [from, to] = self.edges[edge_of(lit)];
        self.search(0, to, self.implied_at[edge_of(lit)], from);
        clause.push(lit);
        let mut node = from;
        while node != to {
            clause.push(without(self.reached_by[node]));
            node = self.edges[self.reached_by[node]][0];
        }
    }

    fn forbid_cycles_through(&mut self, edge: usize) {
        let [from, to] = self.edges[edge];
        if self.search(0, to, ABSENT, from) {
            return self.forbidden.push(edge);
        }
        self.search(1, from, ABSENT, ABSENT);
        for &node in &self.reached[0] {
            let leads_back = |&&it: &&usize| self.reached_in[1][self.edges[it][1]] == self.searches;
            self.forbidden.extend(self.possible[node].iter().filter(leads_back));
        }
    }

    /// Searches breadth first, forwards or backwards, over the true edges before a place on the
    /// trail. Returns whether it reaches `goal`.
    fn search(&mut self, way: usize, start: usize, before: usize, goal: usize) -> bool {
        self.searches += 1;
        let (reached, reached_in) = (&mut self.reached[way], &mut self.reached_in[way]);
        reached.clear();
        reached.push(start);
        reached_in[start] = self.searches;
        let mut next = 0;
        while let Some(&node) = reached.get(next).filter(|&&node| node != goal) {
            next += 1;
            for &edge in self.present[way][node].iter().filter(|&&it| self.places[it] < before) {
                let other = self.edges[edge][1 - way];
                if std::mem::replace(&mut reached_in[other], self.searches) != self.searches {
                    self.reached_by[other] = edge;
                    reached.push(other);
                }
            }
        }
        next < reached.len()
    }
}
