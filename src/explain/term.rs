//! Formulas for people to read: wide ANDs and ORs, in order, with the obvious simplified.

use std::fmt;
use std::ops::Not;

use drupe_aig::{Edge, Node};
use drupe_itp::Interpolants;
use drupe_solver::Var;

/// The most literals that a circuit is written out to. This also bounds the recursion.
const MOST_LITERALS: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gate {
    And,
    Or,
}

/// The derived order puts literals first, and `x2` before `x10`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Term {
    Literal {
        length: usize,
        name: String,
        negated: bool,
    },
    /// Without parts, it is a constant.
    Join(Gate, Vec<Term>),
}

impl Not for Gate {
    type Output = Gate;

    fn not(self) -> Gate {
        if self == Gate::And { Gate::Or } else { Gate::And }
    }
}

impl Not for &Term {
    type Output = Term;

    fn not(self) -> Term {
        match self {
            Term::Literal { name, negated, .. } => Term::literal(name.clone(), !negated),
            Term::Join(gate, parts) => Term::Join(!*gate, parts.iter().map(Not::not).collect()),
        }
    }
}

impl Term {
    pub const TRUE: Term = Term::Join(Gate::And, Vec::new());

    pub fn literal(name: String, negated: bool) -> Term {
        Term::Literal { length: name.chars().count(), name, negated }
    }

    /// Each output of a circuit, unless it is too long to read.
    pub fn of(circuit: &Interpolants, name: &dyn Fn(Var) -> String) -> Vec<Option<Term>> {
        let mut literals = vec![1u32; circuit.aig().node_count()];
        for (gate, [left, right]) in circuit.aig().gates() {
            literals[gate.node()] = literals[left.node()].saturating_add(literals[right.node()]);
        }
        let term = |&output: &Edge| {
            (literals[output.node()] <= MOST_LITERALS)
                .then(|| unfold(circuit, output, name).simplified())
        };
        circuit.outputs().iter().map(term).collect()
    }

    /// The number of literals.
    pub fn size(&self) -> usize {
        match self {
            Term::Literal { .. } => 1,
            Term::Join(_, parts) => parts.iter().map(Term::size).sum(),
        }
    }

    /// An equivalent term, with no constant or repeat inside, and no part that a sibling absorbs.
    pub fn simplified(&self) -> Term {
        match self {
            Term::Literal { .. } => self.clone(),
            Term::Join(gate, parts) => join(*gate, parts.iter().map(Term::simplified).collect()),
        }
    }

    /// The term, given that a literal has the value that is neutral for a gate.
    fn given(&self, literal: &Term, gate: Gate) -> Term {
        match self {
            Term::Join(own, parts) => {
                Term::Join(*own, parts.iter().map(|part| part.given(literal, gate)).collect())
            }
            _ if self == literal => Term::Join(gate, Vec::new()),
            _ if !self == *literal => Term::Join(!gate, Vec::new()),
            _ => self.clone(),
        }
    }
}

fn unfold(circuit: &Interpolants, edge: Edge, name: &dyn Fn(Var) -> String) -> Term {
    let negated = edge.is_negated();
    match circuit.aig().node(edge) {
        Node::Constant => Term::Join(if negated { Gate::And } else { Gate::Or }, Vec::new()),
        Node::Input(input) => Term::literal(name(circuit.variables()[input]), negated),
        Node::And(left, right) => Term::Join(
            if negated { Gate::Or } else { Gate::And },
            vec![unfold(circuit, left ^ negated, name), unfold(circuit, right ^ negated, name)],
        ),
    }
}

/// Joins parts that are simplified already. Each round removes a literal, so the loop ends.
fn join(gate: Gate, mut operands: Vec<Term>) -> Term {
    loop {
        let mut parts: Vec<Term> = Vec::new();
        let mut insert = |part: Term| {
            if let Err(place) = parts.binary_search(&part) {
                parts.insert(place, part);
            }
        };
        for operand in operands {
            match operand {
                Term::Join(own, inner) if own == gate => inner.into_iter().for_each(&mut insert),
                Term::Join(_, ref inner) if inner.is_empty() => return operand,
                _ => insert(operand),
            }
        }
        let mut pairs =
            (0..parts.len()).flat_map(|one| (0..parts.len()).map(move |other| (one, other)));
        let reduced = pairs.find_map(|(one, other)| {
            (one != other).then(|| Some((other, reduce(gate, &parts[one], &parts[other])?)))?
        });
        match reduced {
            Some((other, smaller)) => parts[other] = smaller,
            None if parts.len() == 1 => return parts.remove(0),
            None => return Term::Join(gate, parts),
        }
        operands = parts;
    }
}

/// What is left of `other` beside its sibling `one`, if that is less.
fn reduce(gate: Gate, one: &Term, other: &Term) -> Option<Term> {
    match (one, other) {
        (Term::Literal { .. }, _) => {
            Some(other.given(one, gate)).filter(|rest| rest != other).map(|rest| rest.simplified())
        }
        (Term::Join(_, few), Term::Join(_, many)) => {
            let mut missing = few.iter().filter(|part| !many.contains(part));
            match (missing.next(), missing.next()) {
                // Absorption: (p | q) & (p | q | r) is p | q.
                (None, _) => Some(Term::Join(gate, Vec::new())),
                // Resolution: (p | q) & (!p | q | r) is (p | q) & (q | r).
                (Some(pivot), None) if many.contains(&!pivot) => Some(join(
                    !gate,
                    many.iter().filter(|&part| *part != !pivot).cloned().collect(),
                )),
                _ => None,
            }
        }
        _ => None,
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (gate, parts) = match self {
            Term::Literal { name, negated, .. } => {
                return write!(out, "{}{name}", if *negated { "!" } else { "" });
            }
            Term::Join(gate, parts) if parts.is_empty() => {
                return write!(out, "{}", *gate == Gate::And);
            }
            Term::Join(gate, parts) => (gate, parts),
        };
        for (place, part) in parts.iter().enumerate() {
            if place > 0 {
                out.write_str(if *gate == Gate::And { " & " } else { " | " })?;
            }
            match part {
                Term::Join(_, inner) if inner.len() > 1 && parts.len() > 1 => {
                    write!(out, "({part})")?
                }
                _ => write!(out, "{part}")?,
            }
        }
        Ok(())
    }
}
