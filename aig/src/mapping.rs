//! A compact CNF of a circuit, from covering it with cuts of up to six leaves.
//!
//! Only the root of a chosen cut gets a variable. Its clauses define it as a function of the cut's
//! leaves and constrain nothing else, so a query may leave out every variable outside its cone.

mod select;

use drupe_solver::{Budget, Lit, Rows, Stop, Var};

use crate::{Aig, Edge, truth};
use select::{Selection, select};

/// Clauses for the cones of some roots, grouped by the variable that they define.
///
/// Variable 0 is the constant false, and variable `1 + i` is input `i`. Gates follow in
/// topological order.
#[derive(Clone, Debug)]
pub struct Mapping {
    vars: Vec<Option<Var>>,
    edges: Vec<Edge>,
    /// By variable.
    fanins: Rows<Var>,
    /// The clauses of variable `v` are those from `first_clause[v]` to `first_clause[v + 1]`.
    first_clause: Vec<usize>,
    clauses: Rows<Lit>,
}

impl Mapping {
    /// Maps the cones of the roots. Each root and each input gets a literal.
    pub fn new(aig: &Aig, roots: &[Edge], budget: &mut Budget) -> Result<Mapping, Stop> {
        let selection = select(aig, roots, budget)?;
        let mut mapping = Mapping {
            vars: vec![None; aig.node_count()],
            edges: Vec::new(),
            fanins: Rows::new(),
            first_clause: vec![0],
            clauses: Rows::new(),
        };
        mapping.define(Edge::FALSE, &[], |clauses, output, _| _ = clauses.push([!output]));
        for &input in aig.inputs() {
            mapping.define(input, &[], |_, _, _| {});
        }
        let mut conjunctions = merge_conjunctions(aig, &selection);
        for (gate, _) in aig.gates().filter(|(gate, _)| selection.uses[gate.node()] > 0) {
            budget.spend(20)?;
            match std::mem::take(&mut conjunctions[gate.node()]) {
                Form::Absorbed => {}
                Form::Conjunction { negated, operands } => {
                    mapping.define_conjunction(gate, negated, operands);
                }
                Form::Table => mapping.define_table(gate, &selection.best[gate.node()]),
            }
        }
        Ok(mapping)
    }

    /// The number of variables.
    pub fn var_count(&self) -> usize {
        self.edges.len()
    }

    /// The number of clauses.
    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    /// The literal of an edge. Constants, inputs and roots have one; other gates may not.
    pub fn lit(&self, edge: Edge) -> Option<Lit> {
        self.vars.get(edge.node()).copied().flatten().map(|var| var.lit(!edge.is_negated()))
    }

    /// The edge that a variable below [`Mapping::var_count`] stands for.
    pub fn edge(&self, var: Var) -> Edge {
        self.edges[var.index()]
    }

    /// The variables that `var` is a function of. All are lower than `var`.
    pub fn fanins(&self, var: Var) -> &[Var] {
        &self.fanins[var.index()]
    }

    /// The clauses that define `var` from its fan-ins. An input has none.
    pub fn clauses(&self, var: Var) -> impl Iterator<Item = &[Lit]> {
        let range = self.first_clause[var.index()]..self.first_clause[var.index() + 1];
        range.map(|clause| &self.clauses[clause])
    }

    /// The heap memory in use.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.vars[..])
            + size_of_val(&self.edges[..])
            + size_of_val(&self.first_clause[..])
            + self.fanins.bytes()
            + self.clauses.bytes()
    }

    /// Gives `node` the next variable. `add_clauses` gets its literal and those of the operands.
    fn define(
        &mut self,
        node: Edge,
        operands: &[Edge],
        add_clauses: impl FnOnce(&mut Rows<Lit>, Lit, &[Lit]),
    ) {
        let lits: Vec<Lit> = operands.iter().filter_map(|&operand| self.lit(operand)).collect();
        debug_assert_eq!(lits.len(), operands.len(), "operands are defined before their users");
        let var = Var::from_index(self.edges.len() as u32);
        self.vars[node.node()] = Some(var);
        self.edges.push(node);
        self.fanins.push(lits.iter().map(|lit| lit.var()));
        add_clauses(&mut self.clauses, var.positive(), &lits);
        self.first_clause.push(self.clauses.len());
    }

    fn define_conjunction(&mut self, gate: Edge, negated: bool, mut operands: Vec<Edge>) {
        operands.sort_unstable();
        operands.dedup();
        if operands.windows(2).any(|pair| pair[0] == !pair[1]) {
            return self
                .define(gate, &[], |clauses, output, _| _ = clauses.push([!output ^ negated]));
        }
        self.define(gate, &operands, |clauses, output, lits| {
            lits.iter().for_each(|&lit| _ = clauses.push([!output ^ negated, lit]));
            clauses.push(lits.iter().map(|&lit| !lit).chain([output ^ negated]));
        });
    }

    fn define_table(&mut self, gate: Edge, cut: &select::Cut) {
        let leaves: Vec<Edge> = cut.leaves().iter().map(|&n| Edge::from_node(n as usize)).collect();
        self.define(gate, &leaves, |clauses, output, lits| {
            for (table, implied) in [(cut.table, output), (!cut.table, !output)] {
                for cube in truth::cover(table) {
                    let denied = truth::literals(cube).map(|(var, negated)| !lits[var] ^ negated);
                    clauses.push(denied.chain([implied]));
                }
            }
        });
    }
}

/// How a chosen gate is written.
#[derive(Clone, Default)]
enum Form {
    /// From the truth table of its cut.
    #[default]
    Table,
    /// As an AND of any width, or its negation.
    Conjunction { negated: bool, operands: Vec<Edge> },
    /// Not at all: it is part of its only user's conjunction.
    Absorbed,
}

/// Joins the cuts that are parts of one AND too wide for a cut.
fn merge_conjunctions(aig: &Aig, selection: &Selection) -> Vec<Form> {
    let mut forms = vec![Form::Table; aig.node_count()];
    for (gate, _) in aig.gates().filter(|(gate, _)| selection.uses[gate.node()] > 0) {
        let cut = &selection.best[gate.node()];
        let negated = cut.table.count_ones() > 32;
        let [cube] = truth::cover(if negated { !cut.table } else { cut.table })[..] else {
            continue;
        };
        let mut operands = Vec::new();
        for (var, leaf_negated) in truth::literals(cube) {
            let leaf = cut.leaves()[var] as usize;
            match &mut forms[leaf] {
                Form::Conjunction { negated, operands: inner }
                    if *negated == leaf_negated && selection.uses[leaf] == 1 =>
                {
                    // Moving the shorter list keeps a long chain linear.
                    if inner.len() > operands.len() {
                        std::mem::swap(inner, &mut operands);
                    }
                    operands.append(inner);
                    forms[leaf] = Form::Absorbed;
                }
                _ => operands.push(Edge::from_node(leaf) ^ leaf_negated),
            }
        }
        forms[gate.node()] = Form::Conjunction { negated, operands };
    }
    forms
}
