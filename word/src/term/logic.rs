//! The rules that simplify bitwise operators, equalities and choices.
//!
//! Here and in the other files of rules, a rule looks a fixed distance into its operands, and
//! never makes the circuit larger. The operands are known to have fitting sorts.

use rustc_hash::FxHashSet;

use super::{Binary, Node, Sort, Term, Terms};

/// How many layers a rule may peel off its operands. It keeps building a term a constant's work.
pub(super) const REACH: usize = 64;

impl Terms {
    /// Two operands in the order in which they are stored: a constant last, else the older first.
    pub(super) fn ordered(&self, a: Term, b: Term) -> (Term, Term) {
        if (self.is_constant(a), a) <= (self.is_constant(b), b) { (a, b) } else { (b, a) }
    }

    /// `a op b`, if both are constants.
    pub(super) fn fold(&mut self, op: Binary, a: Term, b: Term) -> Option<Term> {
        let value = self.value(a)?.apply(op, self.value(b)?);
        Some(self.number(value))
    }

    /// `a op b` with no rule applied.
    pub(super) fn as_it_stands(&mut self, op: Binary, a: Term, b: Term) -> Term {
        let is_test = matches!(op, Binary::Eq | Binary::Ult | Binary::Slt);
        let sort = if is_test { Sort::BIT } else { self.sort(a) };
        self.fold(op, a, b).unwrap_or_else(|| self.intern(Node::Binary(op, a, b), sort))
    }

    pub(crate) fn and(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = self.ordered(a, b);
        if self.is_zero(b) {
            return b;
        }
        if a == b || self.is_zero(!b) {
            return a;
        }
        if a == !b {
            return self.zero(self.width(a));
        }
        let simpler = if self.is_verbatim { None } else { self.absorb(a, b) };
        simpler.unwrap_or_else(|| self.as_it_stands(Binary::And, a, b))
    }

    /// `a ∧ b`, where `b` is an AND or an OR that has `a` or its negation as an operand.
    fn absorb(&mut self, a: Term, b: Term) -> Option<Term> {
        let (left, right) = self.operands_of(Binary::And, b.plain())?;
        let has = |term| left == term || right == term;
        match b.is_negated() {
            false if has(a) => Some(b),
            false if has(!a) => Some(self.zero(self.width(a))),
            true if has(!a) => Some(a),
            _ => None,
        }
    }

    pub(crate) fn or(&mut self, a: Term, b: Term) -> Term {
        !self.and(!a, !b)
    }

    pub(crate) fn and_all(&mut self, formulas: impl IntoIterator<Item = Term>) -> Term {
        formulas.into_iter().fold(Term::TRUE, |all, formula| self.and(all, formula))
    }

    /// Distinct formulas, of which none is an AND, that say together what the roots do.
    pub(crate) fn conjuncts(&self, roots: &[Term]) -> Vec<Term> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::from_iter([Term::TRUE]));
        let mut open: Vec<Term> = roots.iter().rev().copied().collect();
        while let Some(formula) = open.pop() {
            if seen.insert(formula) {
                match self.operands_of(Binary::And, formula) {
                    Some((a, b)) => open.extend([b, a]),
                    None => found.push(formula),
                }
            }
        }
        found
    }

    /// The two sides, if the formula is an equation of words or of bits.
    pub(crate) fn sides(&self, formula: Term) -> Option<(Term, Term)> {
        match self.operands_of(Binary::Xor, formula.plain()) {
            Some((a, b)) => Some((a, b ^ !formula.is_negated())),
            None => self.operands_of(Binary::Eq, formula),
        }
    }

    pub(crate) fn xor(&mut self, a: Term, b: Term) -> Term {
        // Negations move to the result, so that all four forms share a node.
        let is_negated = a.is_negated() != b.is_negated();
        let (a, b) = self.ordered(a.plain(), b.plain());
        let plain = match self.operands_of(Binary::Xor, b).filter(|_| !self.is_verbatim) {
            _ if a == b => self.zero(self.width(a)),
            _ if self.is_zero(b) => a,
            Some((left, right)) if left == a => right,
            Some((left, right)) if right == a => left,
            _ => self.as_it_stands(Binary::Xor, a, b),
        };
        plain ^ is_negated
    }

    pub(crate) fn eq(&mut self, a: Term, b: Term) -> Term {
        let (mut a, mut b) = self.ordered(a, b);
        if self.is_verbatim {
            return self.as_it_stands(Binary::Eq, a, b);
        }
        for _ in 0..REACH {
            let Some((left, right)) = self.peel_equation(a, b) else { break };
            (a, b) = self.ordered(left, right);
        }
        if a.plain() == b.plain() || self.is_constant(a) {
            return Term::from(a == b);
        }
        if self.sort(a) == Sort::BIT {
            return !self.xor(a, b);
        }
        match self.node(a) {
            Node::Ite(condition, then, otherwise)
                if [then, otherwise, b].iter().all(|&term| self.is_constant(term)) =>
            {
                self.ite(condition, Term::from(then == b), Term::from(otherwise == b))
            }
            _ => self.as_it_stands(Binary::Eq, a, b),
        }
    }

    /// An equation of smaller terms that says the same as `a = b`, whose sides are ordered.
    fn peel_equation(&mut self, a: Term, b: Term) -> Option<(Term, Term)> {
        use Binary::{Add, Concat, Sub, Xor};
        let never = (Term::FALSE, Term::TRUE);
        match (self.node(a), self.node(b)) {
            (Node::Not(a), _) => Some((a, !b)),
            (Node::Binary(Sub | Xor, x, y), _) if self.is_zero(b) => Some((x, y)),
            (Node::Binary(Add, x, y), Node::Constant) => Some((x, self.fold(Sub, b, y)?)),
            (Node::Binary(Xor, x, y), Node::Constant) => Some((x, self.fold(Xor, b, y)?)),
            (Node::Binary(Concat, high, low), Node::Constant) if self.is_constant(high) => {
                let (top, bottom) = self.split(b, self.width(low));
                Some(if top == high { (low, bottom) } else { never })
            }
            (Node::Binary(Concat, high, low), Node::Constant) if self.is_constant(low) => {
                let (top, bottom) = self.split(b, self.width(low));
                Some(if bottom == low { (high, top) } else { never })
            }
            (Node::Binary(op @ (Add | Xor | Concat), x, y), Node::Binary(other, u, v))
                if op == other && (x == u || y == v) =>
            {
                Some(if x == u { (y, v) } else { (x, u) })
            }
            (_, Node::Binary(Add, x, y)) if x == a => Some((y, self.zero(self.width(a)))),
            _ => None,
        }
    }

    pub(crate) fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        if self.is_verbatim && !self.is_constant(condition) {
            return self.intern(Node::Ite(condition, then, otherwise), self.sort(then));
        }
        let (then, otherwise) =
            if condition.is_negated() { (otherwise, then) } else { (then, otherwise) };
        let condition = condition.plain();
        let then = self.branches_on(condition, then).map_or(then, |(then, _)| then);
        let otherwise = self.branches_on(condition, otherwise).map_or(otherwise, |(_, last)| last);
        if condition == Term::FALSE || then == otherwise {
            return otherwise;
        }
        match self.sort(then) {
            Sort::BIT if then == !otherwise => self.xor(condition, otherwise),
            Sort::BIT if then == Term::TRUE || then == condition => self.or(condition, otherwise),
            Sort::BIT if then == Term::FALSE || then == !condition => {
                self.and(!condition, otherwise)
            }
            Sort::BIT if otherwise == Term::TRUE || otherwise == !condition => {
                self.or(!condition, then)
            }
            Sort::BIT if otherwise == Term::FALSE || otherwise == condition => {
                self.and(condition, then)
            }
            sort => self.intern(Node::Ite(condition, then, otherwise), sort),
        }
    }

    /// The two branches, if the term is a choice by this condition.
    fn branches_on(&self, condition: Term, term: Term) -> Option<(Term, Term)> {
        match self.node(term.plain()) {
            Node::Ite(found, a, b) if found == condition => {
                Some((a ^ term.is_negated(), b ^ term.is_negated()))
            }
            _ => None,
        }
    }
}
