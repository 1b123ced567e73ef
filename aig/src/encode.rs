//! Turns circuits into clauses, a cone at a time (Tseitin's encoding).
//!
//! Gates that nothing else uses get no variable of their own: a tree of them becomes one wide AND,
//! and the three gates of a multiplexer or an XOR become four clauses. Every variable is defined
//! in both directions, so its literal may be used in either polarity later.

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use drupe_solver::{Error, Lit, Solver, Tracer, Var};

use crate::{Aig, Edge};

/// Where an [`Encoder`] gets its variables and puts its clauses.
pub trait ClauseSink {
    /// A variable that occurs nowhere yet.
    fn new_var(&mut self) -> Var;

    /// Takes one clause.
    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), Error>;

    /// Learns that the clauses to come define `output` as a function of `fanins`.
    fn define(&mut self, _output: Var, _fanins: &[Lit]) {}
}

impl<T: Tracer> ClauseSink for Solver<T> {
    fn new_var(&mut self) -> Var {
        Solver::new_var(self)
    }

    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), Error> {
        self.add_lits(lits).map(drop)
    }
}

/// A gate inside a wide AND is encoded again if it is asked for later. This bounds that waste.
const MAX_WIDTH: usize = 64;

/// Gives the nodes of one graph their literals in one sink. The graph may grow between calls.
///
/// ```
/// use drupe_aig::{Aig, Encoder};
/// use drupe_solver::{Solver, Status};
///
/// let mut aig = Aig::new();
/// let (x, y) = (aig.input(), aig.input());
/// let differ = aig.xor(x, y);
///
/// let (mut solver, mut encoder) = (Solver::new(), Encoder::new());
/// let lits = encoder.encode_all(&aig, &[differ, x, y], &mut solver)?;
/// assert_eq!(solver.solve_assuming(lits)?.status(), Status::Unsat);
/// # Ok::<(), drupe_solver::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    lits: Vec<Option<Lit>>,
    /// During a call, how often the new cones use each node. All zero between calls.
    uses: Vec<u8>,
}

/// One variable's definition, over the operands `start..end` of a shared list.
struct Definition {
    node: Edge,
    shape: Shape,
    start: usize,
    end: usize,
}

#[derive(Clone, Copy)]
enum Shape {
    Input,
    /// The AND of the operands; of none, this is true.
    And,
    /// The negation of "if the first operand then the second, else the third".
    NegatedMultiplexer,
}

impl Encoder {
    /// An encoder that has encoded nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes `lit` stand for `edge`, which is usually an input. An unbound input gets a new variable.
    pub fn bind(&mut self, edge: Edge, lit: Lit) {
        if self.lits.len() <= edge.node() {
            self.lits.resize(edge.node() + 1, None);
        }
        self.lits[edge.node()] = Some(lit ^ edge.is_negated());
    }

    /// The literal of an edge that has one already.
    pub fn lit(&self, edge: Edge) -> Option<Lit> {
        self.lits.get(edge.node()).copied().flatten().map(|lit| lit ^ edge.is_negated())
    }

    /// A literal that equals `root`. Adds the clauses that its cone still lacks.
    pub fn encode(
        &mut self,
        aig: &Aig,
        root: Edge,
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Result<Lit, Error> {
        match self.lit(root) {
            Some(lit) => Ok(lit),
            None => Ok(self.encode_all(aig, &[root], sink)?[0]),
        }
    }

    /// A literal for each root. One call sees more sharing than several, and adds fewer clauses.
    pub fn encode_all(
        &mut self,
        aig: &Aig,
        roots: &[Edge],
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Result<Vec<Lit>, Error> {
        let (definitions, operands) = self.plan(aig, roots);
        let mut lits = Vec::new();
        for Definition { node, shape, start, end } in definitions {
            lits.clear();
            lits.extend(operands[start..end].iter().filter_map(|&operand| self.lit(operand)));
            let output = sink.new_var();
            sink.define(output, &lits);
            add_definition(output.positive(), shape, &mut lits, sink)?;
            self.bind(node, output.positive());
        }
        Ok(roots.iter().filter_map(|&root| self.lit(root)).collect())
    }

    /// Adds clauses that force `root` to be true. An AND of ORs needs no new variable.
    pub fn assert(
        &mut self,
        aig: &Aig,
        root: Edge,
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Result<(), Error> {
        let mut disjuncts = Vec::new();
        let mut clause_ends = Vec::new();
        for conjunct in self.conjuncts(aig, root, usize::MAX) {
            disjuncts
                .extend(self.conjuncts(aig, !conjunct, MAX_WIDTH).into_iter().map(|edge| !edge));
            clause_ends.push(disjuncts.len());
        }
        let lits = self.encode_all(aig, &disjuncts, sink)?;
        let mut start = 0;
        for end in clause_ends {
            sink.add_clause(&lits[start..end])?;
            start = end;
        }
        Ok(())
    }

    /// The heap memory in use.
    pub fn bytes(&self) -> usize {
        self.lits.capacity() * size_of::<Option<Lit>>() + self.uses.capacity()
    }

    /// Splits `root` into distinct edges whose AND it is, opening at most `limit` unencoded gates.
    fn conjuncts(&self, aig: &Aig, root: Edge, mut limit: usize) -> Vec<Edge> {
        let mut seen = HashSet::with_hasher(FxBuildHasher);
        let (mut found, mut pending) = (Vec::new(), vec![root]);
        while let Some(edge) = pending.pop() {
            if edge == Edge::TRUE || !seen.insert(edge) {
                continue;
            }
            match aig.fanins(edge) {
                Some(fanins) if !edge.is_negated() && self.lit(edge).is_none() && limit > 0 => {
                    limit -= 1;
                    pending.extend(fanins);
                }
                _ => found.push(edge),
            }
        }
        found
    }

    /// The definitions that the roots lack, in topological order, and their operands.
    fn plan(&mut self, aig: &Aig, roots: &[Edge]) -> (Vec<Definition>, Vec<Edge>) {
        let mut nodes = self.count_uses(aig, roots);
        nodes.sort_unstable();
        let (mut definitions, mut operands) = (Vec::new(), Vec::new());
        // Users come first, and clear the count of each gate that they absorb.
        for &node in nodes.iter().rev() {
            if std::mem::take(&mut self.uses[node.node()]) > 0 {
                let start = operands.len();
                let shape = self.absorb(aig, node, &mut operands);
                let node = if node.is_constant() { Edge::TRUE } else { node };
                definitions.push(Definition { node, shape, start, end: operands.len() });
            }
        }
        definitions.reverse();
        (definitions, operands)
    }

    /// Fills `uses` for the unencoded part of the roots' cones, and lists that part.
    fn count_uses(&mut self, aig: &Aig, roots: &[Edge]) -> Vec<Edge> {
        self.uses.resize(self.uses.len().max(aig.node_count()), 0);
        let (mut nodes, mut pending) = (Vec::new(), roots.to_vec());
        while let Some(edge) = pending.pop() {
            if self.lit(edge).is_some() {
                continue;
            }
            let uses = &mut self.uses[edge.node()];
            *uses = uses.saturating_add(1);
            if *uses == 1 {
                nodes.push(edge.plain());
                pending.extend(aig.fanins(edge).into_iter().flatten());
            }
        }
        nodes
    }

    /// Picks the shape of `node`, appends its operands, and absorbs the gates in between.
    fn absorb(&mut self, aig: &Aig, node: Edge, operands: &mut Vec<Edge>) -> Shape {
        let Some(fanins) = aig.fanins(node) else {
            return if node.is_constant() { Shape::And } else { Shape::Input };
        };
        if let Some(multiplexer) = self.private_multiplexer(aig, node) {
            fanins.iter().for_each(|inner| self.uses[inner.node()] = 0);
            operands.extend(multiplexer);
            return Shape::NegatedMultiplexer;
        }
        let start = operands.len();
        operands.extend(fanins);
        let mut next = start;
        while next < operands.len() && operands.len() - start < MAX_WIDTH {
            let operand = operands[next];
            let private = !operand.is_negated() && self.uses[operand.node()] == 1;
            match aig.fanins(operand) {
                Some([left, right])
                    if private && self.private_multiplexer(aig, operand).is_none() =>
                {
                    self.uses[operand.node()] = 0;
                    operands[next] = left;
                    operands.push(right);
                }
                _ => next += 1,
            }
        }
        Shape::And
    }

    /// The operands of a negated multiplexer whose two inner gates have no other user.
    fn private_multiplexer(&self, aig: &Aig, node: Edge) -> Option<[Edge; 3]> {
        let private = |inner: &Edge| inner.is_negated() && self.uses[inner.node()] == 1;
        let [first, second] = aig.fanins(node).filter(|fanins| fanins.iter().all(private))?;
        let (first, second) = (aig.fanins(first)?, aig.fanins(second)?);
        let mut pairs = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        let (i, j) = pairs.find(|&(i, j)| first[i] == !second[j])?;
        Some([first[i], first[1 - i], second[1 - j]])
    }
}

fn add_definition(
    output: Lit,
    shape: Shape,
    operands: &mut Vec<Lit>,
    sink: &mut (impl ClauseSink + ?Sized),
) -> Result<(), Error> {
    match shape {
        Shape::Input => Ok(()),
        Shape::And => {
            operands.sort_unstable();
            operands.dedup();
            for operand in operands.iter_mut() {
                sink.add_clause(&[!output, *operand])?;
                *operand = !*operand;
            }
            operands.push(output);
            sink.add_clause(operands)
        }
        Shape::NegatedMultiplexer => {
            for (chosen, value) in [(operands[0], operands[1]), (!operands[0], operands[2])] {
                sink.add_clause(&[!chosen, !value, !output])?;
                sink.add_clause(&[!chosen, value, output])?;
            }
            Ok(())
        }
    }
}
