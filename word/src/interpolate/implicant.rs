//! Why formulas hold in a model: a *cube*, or list of simple facts, that implies them.
//!
//! The model picks one branch of each choice, and one reason for each OR. What remains are *atoms*:
//! comparisons of plain arithmetic, and single bits.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Binary, Evaluator, Node, Sort, Term, Terms};

/// Atoms that hold in the model, and that imply the formulas. Also returns the terms visited.
pub(super) fn implicant(
    terms: &mut Terms,
    model: &mut Evaluator,
    formulas: &[Term],
) -> (Vec<Term>, usize) {
    let (seen, resolved) = (FxHashSet::from_iter([Term::TRUE]), FxHashMap::default());
    let mut walk = Walk { terms, model, open: Vec::new(), seen, resolved };
    formulas.iter().rev().for_each(|&formula| walk.require(formula));
    let mut atoms = Vec::new();
    while let Some(formula) = walk.open.pop() {
        atoms.extend(walk.explain(formula));
    }
    (atoms, walk.seen.len() + walk.resolved.len())
}

struct Walk<'a> {
    terms: &'a mut Terms,
    model: &'a mut Evaluator,
    /// Formulas that hold, and still need a reason.
    open: Vec<Term>,
    seen: FxHashSet<Term>,
    /// For each plain word, an equal one without choices.
    resolved: FxHashMap<Term, Term>,
}

impl Walk<'_> {
    /// Asks for the reason of a formula's value, and returns that value.
    fn settle(&mut self, formula: Term) -> bool {
        let holds = self.model.holds(self.terms, formula);
        self.require(formula ^ !holds);
        holds
    }

    fn require(&mut self, formula: Term) {
        if self.seen.insert(formula) {
            self.open.push(formula);
        }
    }

    /// Reduces a formula to simpler ones, or returns it if it is an atom.
    fn explain(&mut self, formula: Term) -> Option<Term> {
        let is_false = formula.is_negated();
        match self.terms.node(formula.plain()) {
            Node::Binary(Binary::And, a, b) if is_false => {
                let takes_b = self.seen.contains(&!b) || self.model.holds(self.terms, a);
                self.require(if takes_b { !b } else { !a });
            }
            Node::Binary(Binary::And | Binary::Xor, a, b) => {
                self.settle(b);
                self.settle(a);
            }
            Node::Ite(condition, a, b) => {
                let branch = if self.settle(condition) { a } else { b };
                self.require(branch ^ is_false);
            }
            _ => {
                let simpler = self.take_apart(formula.plain());
                let simpler = simpler.unwrap_or_else(|| self.resolve_operands(formula.plain()));
                if simpler == formula.plain() {
                    return Some(formula);
                }
                self.require(simpler ^ is_false);
            }
        }
        None
    }

    /// The same test as logic over tests of smaller words, so that only some need a reason.
    fn take_apart(&mut self, test: Term) -> Option<Term> {
        let terms = &mut *self.terms;
        match terms.node(test) {
            Node::Extract(word, place, _) => match terms.node(word) {
                Node::Ite(..) | Node::Binary(Binary::And | Binary::Xor, ..) => {
                    Some(self.bit_from_operands(word, place))
                }
                Node::SignExtend(inner, _) => {
                    Some(terms.bit(inner, place.min(terms.width(inner) - 1)))
                }
                _ => None,
            },
            Node::Binary(Binary::Eq, a, b) if terms.is_constant(b) => match terms.node(a) {
                Node::Binary(Binary::Concat, high, low) => {
                    let (top, bottom) = terms.split(b, terms.width(low));
                    let (top, bottom) = (terms.eq(high, top), terms.eq(low, bottom));
                    Some(terms.and(top, bottom))
                }
                Node::Ite(condition, then, otherwise) => {
                    let branch = if self.settle(condition) { then } else { otherwise };
                    Some(self.terms.eq(branch, b))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn bit_from_operands(&mut self, word: Term, place: u32) -> Term {
        match self.terms.node(word) {
            Node::Ite(condition, a, b) => {
                let branch = if self.settle(condition) { a } else { b };
                self.terms.bit(branch, place)
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (self.terms.bit(a, place), self.terms.bit(b, place));
                self.terms.binary(op, a, b)
            }
            _ => unreachable!("the word is a choice or a bitwise operation"),
        }
    }

    /// The term with each choice below it made, and each single bit fixed, as the model has them.
    fn resolve_operands(&mut self, root: Term) -> Term {
        let mut path: Vec<Term> = self.terms.node(root).operands().map(Term::plain).collect();
        while let Some(&word) = path.last() {
            if self.resolved.contains_key(&word) {
                path.pop();
                continue;
            }
            match self.resolve(word) {
                Ok(result) => drop(self.resolved.insert(word, result)),
                Err(operand) => path.push(operand.plain()),
            }
        }
        self.rebuild(root)
    }

    /// The resolved word, or an operand that has to be resolved first.
    fn resolve(&mut self, word: Term) -> Result<Term, Term> {
        match self.terms.node(word) {
            _ if self.terms.sort(word) == Sort::BIT => Ok(self.settle(word).into()),
            Node::Ite(condition, a, b) => {
                let branch = if self.settle(condition) { a } else { b };
                Ok(*self.resolved.get(&branch.plain()).ok_or(branch)? ^ branch.is_negated())
            }
            node => match node.operands().find(|a| !self.resolved.contains_key(&a.plain())) {
                Some(operand) => Err(operand),
                None => Ok(self.rebuild(word)),
            },
        }
    }

    fn rebuild(&mut self, term: Term) -> Term {
        self.terms.rebuild(term, |operand| self.resolved[&operand.plain()] ^ operand.is_negated())
    }
}
