//! Chooses the words for each term. Negations are pushed inwards where that needs no `not`.

use drupe_word::{Binary, Node, Sort, Term, Terms, Value};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::phrases::Phrases;
use super::{Expression, symbol};

/// An argument: a term, or a literal that the store need not have.
enum Argument {
    Term(Expression),
    Literal(String),
}

type Wording = (String, Vec<Argument>);

/// The phrases of a term, and its own number among them.
pub fn phrase(terms: &Terms, root: Expression) -> (Phrases, usize) {
    let root = Expression { is_bool: root.is_bool && terms.sort(root.term) == Sort::BIT, ..root };
    let key = |expression: Expression| (expression.term, expression.is_bool);
    let mut writer = Writer { terms, chosen: HashMap::default() };
    writer.choose_polarities(root);

    let (mut phrases, mut numbers) =
        (Phrases::default(), HashMap::<_, usize, FxBuildHasher>::default());
    let mut path = vec![root];
    while let Some(&expression) = path.last() {
        let (head, arguments) = writer.wording(expression);
        let missing = arguments.iter().find_map(|argument| match *argument {
            Argument::Term(inner) if !numbers.contains_key(&key(inner)) => Some(inner),
            _ => None,
        });
        if let Some(inner) = missing {
            path.push(inner);
            continue;
        }
        let arguments = arguments.into_iter().map(|argument| match argument {
            Argument::Term(inner) => numbers[&key(inner)],
            Argument::Literal(text) => phrases.add(text, &[]),
        });
        let arguments: Vec<usize> = arguments.collect();
        numbers.insert(key(expression), phrases.add(head, &arguments));
        path.pop();
    }
    (phrases, numbers[&key(root)])
}

struct Writer<'t> {
    terms: &'t Terms,
    /// For each plain AND or choice of one bit, the polarity that is spelt out. The other is its `not`.
    chosen: HashMap<Term, Term, FxBuildHasher>,
}

impl Writer<'_> {
    /// Users come first. A term that they need in one polarity only is spelt out in that one.
    fn choose_polarities(&mut self, root: Expression) {
        let mut needed = hashbrown::HashSet::<Term, FxBuildHasher>::default();
        needed.insert(root.term);
        for term in self.terms.cone(&[root.term]).into_iter().rev() {
            let node = self.terms.node(term);
            let is_negated = match (needed.contains(&term), needed.contains(&!term)) {
                (true, true) => node.operands().all(Term::is_negated),
                (_, is_negated) => is_negated,
            };
            match node {
                _ if self.terms.sort(term) != Sort::BIT => needed.extend(node.operands()),
                Node::Binary(Binary::And, a, b) => needed.extend([a ^ is_negated, b ^ is_negated]),
                Node::Ite(condition, a, b) => {
                    needed.extend([condition, a ^ is_negated, b ^ is_negated])
                }
                _ => needed.extend(node.operands()),
            }
            self.chosen.insert(term, term ^ is_negated);
        }
    }

    fn wording(&self, Expression { term, is_bool }: Expression) -> Wording {
        let is_logic = self.terms.sort(term) == Sort::BIT
            && match self.terms.node(term.plain()) {
                Node::Variable => self.terms.is_boolean(term),
                Node::Ite(..) => true,
                Node::Binary(op, ..) => {
                    matches!(op, Binary::And | Binary::Xor | Binary::Eq | Binary::Ult | Binary::Slt)
                }
                _ => false,
            };
        match (is_bool, is_logic) {
            (true, true) => self.logic(term),
            (false, false) => self.word(term),
            (true, false) if term.plain() == Term::FALSE => {
                ((term == Term::TRUE).to_string(), vec![])
            }
            (true, false) => call("=", [word(term.plain()), bit_literal(!term.is_negated())]),
            (false, true) => call("ite", [formula(term), bit_literal(true), bit_literal(false)]),
        }
    }

    fn logic(&self, term: Term) -> Wording {
        let is_negated = term.is_negated();
        let either = |plain, negated| if is_negated { negated } else { plain };
        match self.terms.node(term.plain()) {
            Node::Variable if !is_negated => self.word(term),
            Node::Binary(Binary::Xor, a, b) if self.is_word_bit(a) && self.is_word_bit(b) => {
                call(either("distinct", "="), [word(a), word(b)])
            }
            Node::Binary(Binary::Xor, a, b) => call(either("xor", "="), [formula(a), formula(b)]),
            Node::Binary(Binary::Eq, a, b) => call(either("=", "distinct"), [word(a), word(b)]),
            Node::Binary(op @ (Binary::Ult | Binary::Slt), a, b) => {
                let stem = if op == Binary::Ult { "bvu" } else { "bvs" };
                // A constant goes on the right, and else the smaller side on the left.
                let is_turned =
                    self.terms.value(b).is_none() && (is_negated || self.terms.value(a).is_some());
                match is_turned {
                    true => call(format!("{stem}{}", either("gt", "le")), [word(b), word(a)]),
                    false => call(format!("{stem}{}", either("lt", "ge")), [word(a), word(b)]),
                }
            }
            Node::Binary(Binary::And, a, b) if self.chosen[&term.plain()] == term => {
                call(either("and", "or"), [formula(a ^ is_negated), formula(b ^ is_negated)])
            }
            Node::Ite(condition, a, b) if self.chosen[&term.plain()] == term => {
                call("ite", [condition, a ^ is_negated, b ^ is_negated].map(formula))
            }
            _ => call("not", [formula(!term)]),
        }
    }

    /// Whether a term of one bit is written as a bit-vector without any `ite`.
    fn is_word_bit(&self, term: Term) -> bool {
        match self.terms.node(term) {
            Node::Variable => !self.terms.is_boolean(term),
            node => matches!(node, Node::Extract(..)),
        }
    }

    fn word(&self, term: Term) -> Wording {
        let terms = self.terms;
        match terms.node(term) {
            Node::Constant => (literal(terms.value(term).expect("a constant has a value")), vec![]),
            Node::Variable => (symbol(terms.name(term).expect("a variable has a name")), vec![]),
            Node::Not(inner) => match terms.node(inner) {
                Node::Binary(Binary::And, a, b) if a.is_negated() || b.is_negated() => {
                    call("bvor", [word(!a), word(!b)])
                }
                _ => call("bvnot", [word(inner)]),
            },
            Node::Binary(op, a, b) => self.binary(op, a, b),
            Node::Extract(a, high, low) => call(format!("(_ extract {high} {low})"), [word(a)]),
            Node::SignExtend(a, count) => call(format!("(_ sign_extend {count})"), [word(a)]),
            Node::Ite(condition, a, b) => call("ite", [formula(condition), word(a), word(b)]),
            Node::Read(array, address) => call("select", [array, address].map(word)),
            Node::Write(array, address, new) => call("store", [array, address, new].map(word)),
            Node::Fill(_, everywhere) => {
                let sort = Expression::word(term).sort_to_smtlib(terms);
                call(format!("(as const {sort})"), [word(everywhere)])
            }
            node => unreachable!("{node:?} is newer than this writer"),
        }
    }

    fn binary(&self, op: Binary, a: Term, b: Term) -> Wording {
        let starts_with_zero = self.terms.value(a).is_some_and(Value::is_zero);
        let negative = self.terms.value(b).filter(|value| value.is_negative());
        let name = match (op, negative) {
            (Binary::Add, Some(value)) => {
                return call("bvsub", [word(a), Argument::Literal(literal(&value.negated()))]);
            }
            (Binary::Sub, _) if starts_with_zero => return call("bvneg", [word(b)]),
            (Binary::Concat, _) if starts_with_zero => {
                return call(format!("(_ zero_extend {})", self.terms.width(a)), [word(b)]);
            }
            (Binary::Concat, _) => "concat",
            (Binary::And, _) => "bvand",
            (Binary::Xor, _) => "bvxor",
            (Binary::Add, _) => "bvadd",
            (Binary::Sub, _) => "bvsub",
            (Binary::Mul, _) => "bvmul",
            (Binary::Udiv, _) => "bvudiv",
            (Binary::Urem, _) => "bvurem",
            (Binary::Sdiv, _) => "bvsdiv",
            (Binary::Srem, _) => "bvsrem",
            (Binary::Smod, _) => "bvsmod",
            (Binary::Shl, _) => "bvshl",
            (Binary::Lshr, _) => "bvlshr",
            (Binary::Ashr, _) => "bvashr",
            _ => unreachable!("{op:?} gives a truth value, or is newer than this writer"),
        };
        call(name, [word(a), word(b)])
    }
}

fn call<const N: usize>(head: impl Into<String>, arguments: [Argument; N]) -> Wording {
    (head.into(), arguments.into())
}

fn formula(term: Term) -> Argument {
    Argument::Term(Expression::formula(term))
}

fn word(term: Term) -> Argument {
    Argument::Term(Expression::word(term))
}

fn bit_literal(bit: bool) -> Argument {
    Argument::Literal(literal(&Value::from(bit)))
}

fn literal(value: &Value) -> String {
    if value.width().is_multiple_of(4) { format!("#x{value:x}") } else { format!("#b{value}") }
}
