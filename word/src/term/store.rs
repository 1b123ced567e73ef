//! The store of terms: an append-only list of nodes, in which no node is built twice.

use rustc_hash::{FxHashMap, FxHashSet};

use super::node::check_width;
use super::{Binary, Node, Sort, Term, Value};
use crate::Error;

/// Holds terms. The [crate's documentation](crate) has an example.
///
/// A method that returns no `Result` panics on a term from a larger store, as a slice does on an
/// index beyond its end. [`Terms::contains`] tests a term of unknown origin.
#[derive(Clone, Debug)]
pub struct Terms {
    entries: Vec<Entry>,
    by_node: FxHashMap<Node, Term>,
    by_value: FxHashMap<Value, Term>,
    /// The memory of names and numbers.
    leaf_bytes: usize,
    pub(super) is_verbatim: bool,
}

#[derive(Clone, Debug)]
struct Entry {
    node: Node,
    sort: Sort,
    leaf: Option<Box<Leaf>>,
}

#[derive(Clone, Debug)]
enum Leaf {
    /// An even number and its complement, so that `!term` needs no node of its own.
    Constant([Value; 2]),
    Variable {
        name: String,
        is_boolean: bool,
    },
}

impl Default for Terms {
    fn default() -> Terms {
        Terms::new()
    }
}

impl Terms {
    /// A store with only [`Term::FALSE`] and [`Term::TRUE`].
    pub fn new() -> Terms {
        let (by_node, by_value) = Default::default();
        let mut terms =
            Terms { entries: Vec::new(), by_node, by_value, leaf_bytes: 0, is_verbatim: false };
        terms.number(Value::from(false));
        terms
    }

    /// Turns off, or on again, the rules that change a term's gates. Terms that are built verbatim
    /// are blasted to the same circuit in every release, which a stored certificate relies on.
    pub fn set_verbatim(&mut self, on: bool) {
        self.is_verbatim = on;
    }

    /// A new unknown. The name is only for printing, so two variables may share it.
    ///
    /// # Errors
    /// A width is 0 or above [`MAX_WIDTH`](crate::MAX_WIDTH).
    pub fn variable(&mut self, name: &str, sort: Sort) -> Result<Term, Error> {
        sort.check()?;
        Ok(self.push_variable(name, sort, false))
    }

    /// A new unknown of one bit, which SMT-LIB knows as a `Bool`.
    pub fn boolean(&mut self, name: &str) -> Term {
        self.push_variable(name, Sort::BIT, true)
    }

    /// The term for a number.
    ///
    /// # Errors
    /// The width is 0 or above [`MAX_WIDTH`](crate::MAX_WIDTH).
    pub fn constant(&mut self, value: Value) -> Result<Term, Error> {
        check_width(value.width().into())?;
        Ok(self.number(value))
    }

    /// Whether the term can be one of this store.
    pub fn contains(&self, term: Term) -> bool {
        let entry = self.entries.get(term.index());
        entry.is_some_and(|entry| !(term.is_negated() && entry.sort.is_array()))
    }

    /// The number of nodes: the length of a table indexed by [`Term::index`].
    pub fn node_count(&self) -> usize {
        self.entries.len()
    }

    /// The top of a term.
    pub fn node(&self, term: Term) -> Node {
        match self.entries[term.index()].node {
            node if term.is_negated() && node != Node::Constant => Node::Not(!term),
            node => node,
        }
    }

    /// The type of a term.
    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.index()].sort
    }

    /// The bits of a word, or of one cell of an array.
    pub fn width(&self, term: Term) -> u32 {
        self.sort(term).width()
    }

    /// The number, if the term is a constant.
    pub fn value(&self, term: Term) -> Option<&Value> {
        match self.leaf(term)? {
            Leaf::Constant(values) => Some(&values[usize::from(term.is_negated())]),
            Leaf::Variable { .. } => None,
        }
    }

    /// The name, if the term is a variable.
    pub fn name(&self, term: Term) -> Option<&str> {
        match self.leaf(term)? {
            Leaf::Variable { name, .. } if !term.is_negated() => Some(name),
            _ => None,
        }
    }

    /// Whether the term's node was made by [`Terms::boolean`].
    pub fn is_boolean(&self, term: Term) -> bool {
        matches!(self.leaf(term), Some(Leaf::Variable { is_boolean: true, .. }))
    }

    /// The nodes that the roots depend on, as plain terms with operands before their users.
    pub fn cone(&self, roots: &[Term]) -> Vec<Term> {
        self.cone_above(roots, |_| false)
    }

    /// [`Terms::cone`] without the plain terms that are `known`, and what only they lead to.
    pub fn cone_above(&self, roots: &[Term], mut known: impl FnMut(Term) -> bool) -> Vec<Term> {
        let (mut cone, mut seen, mut open) = (Vec::new(), FxHashSet::default(), roots.to_vec());
        while let Some(term) = open.pop().map(Term::plain) {
            if !known(term) && seen.insert(term) {
                cone.push(term);
                open.extend(self.node(term).operands());
            }
        }
        cone.sort_unstable();
        cone
    }

    /// The variables that the roots depend on, oldest first.
    pub fn variables(&self, roots: &[Term]) -> Vec<Term> {
        let mut cone = self.cone(roots);
        cone.retain(|&term| self.node(term) == Node::Variable);
        cone
    }

    /// The number of distinct operations in the roots. Negations are free.
    pub fn size(&self, roots: &[Term]) -> usize {
        self.cone(roots).into_iter().filter(|&term| self.leaf(term).is_none()).count()
    }

    /// The heap memory in use.
    pub fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>()
            + self.by_node.capacity() * size_of::<(Node, Term)>()
            + self.by_value.capacity() * size_of::<(Value, Term)>()
            + self.leaf_bytes
    }

    pub(crate) fn check(&self, term: Term) -> Result<(), Error> {
        let stray = || Error::Misuse(format!("{term:?} is no term of this store"));
        self.contains(term).then_some(()).ok_or_else(stray)
    }

    pub(crate) fn check_bit(&self, term: Term) -> Result<(), Error> {
        self.check(term)?;
        match self.sort(term) {
            Sort::BIT => Ok(()),
            sort => Err(Error::Sort(format!("a formula has 1 bit, not {sort}"))),
        }
    }

    /// Whether the term is a variable, or one with its bits flipped.
    pub(crate) fn is_variable(&self, term: Term) -> bool {
        self.node(term.plain()) == Node::Variable
    }

    /// The operands, if the term is `op` of two.
    pub(crate) fn operands_of(&self, op: Binary, term: Term) -> Option<(Term, Term)> {
        match self.node(term) {
            Node::Binary(found, a, b) if found == op => Some((a, b)),
            _ => None,
        }
    }

    pub(crate) fn number(&mut self, value: Value) -> Term {
        let is_odd = value.bit(0);
        let even = if is_odd { !&value } else { value };
        if let Some(&term) = self.by_value.get(&even) {
            return term ^ is_odd;
        }
        self.leaf_bytes += size_of::<Leaf>() + 3 * even.width().div_ceil(8) as usize;
        let leaf = Leaf::Constant([even.clone(), !&even]);
        let term = self.push(Node::Constant, Sort::BitVec(even.width()), Some(leaf));
        self.by_value.insert(even, term);
        term ^ is_odd
    }

    pub(crate) fn zero(&mut self, width: u32) -> Term {
        self.number(Value::new(width, 0))
    }

    pub(crate) fn is_zero(&self, term: Term) -> bool {
        self.value(term).is_some_and(Value::is_zero)
    }

    pub(crate) fn is_constant(&self, term: Term) -> bool {
        self.value(term).is_some()
    }

    /// The term for a node as it stands. The rules that simplify have had their turn.
    pub(super) fn intern(&mut self, node: Node, sort: Sort) -> Term {
        if let Some(&term) = self.by_node.get(&node) {
            return term;
        }
        let term = self.push(node, sort, None);
        self.by_node.insert(node, term);
        term
    }

    fn leaf(&self, term: Term) -> Option<&Leaf> {
        self.entries[term.index()].leaf.as_deref()
    }

    fn push_variable(&mut self, name: &str, sort: Sort, is_boolean: bool) -> Term {
        self.leaf_bytes += size_of::<Leaf>() + name.len();
        self.push(Node::Variable, sort, Some(Leaf::Variable { name: name.into(), is_boolean }))
    }

    fn push(&mut self, node: Node, sort: Sort, leaf: Option<Leaf>) -> Term {
        self.entries.push(Entry { node, sort, leaf: leaf.map(Box::new) });
        Term::from_index(self.entries.len() - 1)
    }
}
