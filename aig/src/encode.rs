//! Turns circuits into clauses, a cone at a time (Tseitin's encoding).
//!
//! Gates that nothing else uses get no variable of their own: a tree of them becomes one wide AND,
//! and the three gates of a multiplexer or an XOR become four clauses. Every variable is defined
//! in both directions, so its literal may be used in either polarity later.

use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;

use drupe_solver::{Error, Lit, Rows, Solver, Tracer, Var};

use crate::{Aig, Edge};

/// Where an [`Encoder`] gets its variables and puts its clauses.
pub trait ClauseSink {
    /// A variable that occurs nowhere yet.
    fn new_var(&mut self) -> Var;

    /// Takes one clause.
    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), Error>;

    /// Learns that the clauses to come define `output` as a function of `fanins`.
    fn define(&mut self, _output: Var, _fanins: &[Lit]) {}

    /// The group that the clauses join, if the sink has groups. An [`Encoder`] shares no gate between
    /// groups, since each must hold the definitions of the gates that it uses.
    fn group(&self) -> Option<u32> {
        None
    }
}

impl<T: Tracer> ClauseSink for Solver<T> {
    fn new_var(&mut self) -> Var {
        Solver::new_var(self)
    }

    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), Error> {
        self.add_lits(lits).map(drop)
    }

    fn group(&self) -> Option<u32> {
        self.tracer().group()
    }
}

/// A sink that only keeps the clauses.
#[derive(Clone, Debug, Default)]
pub struct ClauseList {
    /// How many variables are taken. New ones come after these.
    pub variables: u32,
    /// The clauses so far.
    pub clauses: Rows<Lit>,
    /// What [`ClauseSink::group`] answers.
    pub group: Option<u32>,
}

impl ClauseSink for ClauseList {
    fn new_var(&mut self) -> Var {
        self.variables = self.variables.saturating_add(1);
        Var::from_index(self.variables - 1)
    }

    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), Error> {
        self.clauses.push(lits.iter().copied());
        Ok(())
    }

    fn group(&self) -> Option<u32> {
        self.group
    }
}

/// A gate inside a wide AND is encoded again if it is asked for later. This bounds that waste.
const MAX_WIDTH: usize = 64;

/// Gives the nodes of one graph their literals in one sink. The graph may grow between calls.
///
/// A gate never gets a variable that is [bound](Encoder::bind) by then. Any other variable that you
/// will number yourself later must be reserved in the sink first. When the sink's
/// [group](ClauseSink::group) changes, inputs keep their literals, and gates are encoded anew.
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
    entries: Vec<Option<Entry>>,
    /// The bound nodes beyond the table, which only a graph's size may grow.
    early: HashMap<usize, Entry, FxBuildHasher>,
    bound: HashSet<Var, FxBuildHasher>,
    group: Option<u32>,
    /// Gates of earlier eras are stale: the group has changed since, or a literal that they read.
    era: u32,
    /// During a call, how often the new cones use each node. All zero between calls.
    uses: Vec<u8>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    lit: Lit,
    /// The last era in which the literal may be used.
    era: u32,
}

/// The era of inputs and of bound nodes.
const ALWAYS: u32 = u32::MAX;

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
    ///
    /// If the edge had another literal, later calls encode all gates anew.
    pub fn bind(&mut self, edge: Edge, lit: Lit) {
        if self.lit(edge).is_some_and(|old| old != lit) {
            self.era += 1;
        }
        self.bound.insert(lit.var());
        let entry = Entry { lit: lit ^ edge.is_negated(), era: ALWAYS };
        match self.entries.get_mut(edge.node()) {
            Some(place) => *place = Some(entry),
            None => _ = self.early.insert(edge.node(), entry),
        }
    }

    /// The latest literal of an edge that has one already.
    pub fn lit(&self, edge: Edge) -> Option<Lit> {
        let entry = match self.entries.get(edge.node()) {
            Some(entry) => entry.as_ref(),
            None => self.early.get(&edge.node()),
        };
        entry.map(|entry| entry.lit ^ edge.is_negated())
    }

    /// Whether an edge of the graph has a literal that new clauses may use.
    fn is_encoded(&self, edge: Edge) -> bool {
        self.entries[edge.node()].is_some_and(|entry| entry.era >= self.era)
    }

    /// Starts a call: checks its roots, and follows the graph's growth and the sink's group.
    fn prepare(&mut self, aig: &Aig, roots: &[Edge], group: Option<u32>) -> Result<(), Error> {
        if !roots.iter().all(|&root| aig.contains(root)) {
            return Err(Error::Misuse("an edge to encode is not part of the circuit"));
        }
        if self.entries.len() < aig.node_count() {
            self.entries.resize(aig.node_count(), None);
            self.uses.resize(aig.node_count(), 0);
            for (node, entry) in std::mem::take(&mut self.early) {
                match self.entries.get_mut(node) {
                    Some(place) => *place = Some(entry),
                    None => _ = self.early.insert(node, entry),
                }
            }
        }
        if std::mem::replace(&mut self.group, group) != group {
            self.era += 1;
        }
        Ok(())
    }

    /// A sink that has not seen the bound variables yet takes them for new.
    fn new_var(&self, sink: &mut (impl ClauseSink + ?Sized)) -> Result<Var, Error> {
        let mut offers = std::iter::repeat_with(|| sink.new_var()).take(self.bound.len() + 1);
        offers.find(|var| !self.bound.contains(var)).ok_or(Error::TooLarge)
    }

    /// A literal that equals `root`. Adds the clauses that its cone still lacks.
    ///
    /// # Errors
    /// The root is not part of the graph, or the sink refused a clause.
    pub fn encode(
        &mut self,
        aig: &Aig,
        root: Edge,
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Result<Lit, Error> {
        Ok(self.encode_all(aig, &[root], sink)?[0])
    }

    /// A literal for each root. One call sees more sharing than several, and adds fewer clauses.
    ///
    /// # Errors
    /// A root is not part of the graph, or the sink refused a clause.
    pub fn encode_all(
        &mut self,
        aig: &Aig,
        roots: &[Edge],
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Result<Vec<Lit>, Error> {
        self.prepare(aig, roots, sink.group())?;
        let (definitions, operands) = self.plan(aig, roots);
        let mut lits = Vec::new();
        for Definition { node, shape, start, end } in definitions {
            lits.clear();
            lits.extend(operands[start..end].iter().filter_map(|&operand| self.lit(operand)));
            let output = self.new_var(sink)?;
            sink.define(output, &lits);
            add_definition(output.positive(), shape, &mut lits, sink)?;
            let era = if matches!(shape, Shape::Input) { ALWAYS } else { self.era };
            self.entries[node.node()] = Some(Entry { lit: output.lit(!node.is_negated()), era });
        }
        Ok(roots.iter().filter_map(|&root| self.lit(root)).collect())
    }

    /// Adds clauses that force `root` to be true. An AND of ORs needs no new variable.
    ///
    /// # Errors
    /// The root is not part of the graph, or the sink refused a clause.
    pub fn assert(
        &mut self,
        aig: &Aig,
        root: Edge,
        sink: &mut (impl ClauseSink + ?Sized),
    ) -> Result<(), Error> {
        self.prepare(aig, &[root], sink.group())?;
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
        let tables = self.entries.capacity() * size_of::<Option<Entry>>() + self.uses.capacity();
        tables + self.early.allocation_size() + self.bound.allocation_size()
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
                Some(fanins) if !edge.is_negated() && !self.is_encoded(edge) && limit > 0 => {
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
        let (mut nodes, mut pending) = (Vec::new(), roots.to_vec());
        while let Some(edge) = pending.pop() {
            if self.is_encoded(edge) {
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
