//! Substitutes variables away: where a formula says `x = t`, every other `x` may become `t`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Binary, Evaluator, Node, Substitution, Term, Terms};

/// Substituting can lay new equations bare. Few appear after this many rounds.
const ROUNDS: usize = 4;

/// The variables that have been substituted away.
#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    rounds: Vec<Substitution>,
    /// Each variable and its term, which reads only variables that stay or are later in the list.
    list: Vec<(Term, Term)>,
}

impl Definitions {
    /// Solves the formulas for variables that `may_go`. Returns the conjuncts that are left too.
    pub fn extract(
        terms: &mut Terms,
        formulas: &[Term],
        may_go: impl Fn(Term) -> bool,
    ) -> (Definitions, Vec<Term>) {
        let (mut definitions, mut left) = (Definitions::default(), terms.conjuncts(formulas));
        for _ in 0..ROUNDS {
            let mut found = FxHashMap::default();
            let mut subjects = Vec::new();
            for &formula in &left {
                let is_open = |variable| may_go(variable) && !found.contains_key(&variable);
                let solution = solve(terms, formula, is_open);
                subjects.push(solution.map(|(variable, _)| variable));
                found.extend(solution);
            }
            let mut round = close(terms, &mut found, subjects.iter().flatten().copied());
            if found.is_empty() {
                break;
            }
            let mut rest = Vec::new();
            for (formula, subject) in left.into_iter().zip(subjects) {
                match subject.filter(|variable| found.contains_key(variable)) {
                    Some(variable) => {
                        definitions.list.push((variable, round.apply(terms, variable)))
                    }
                    None => rest.push(round.apply(terms, formula)),
                }
            }
            left = terms.conjuncts(&rest);
            definitions.rounds.push(round);
        }
        (definitions, left)
    }

    /// The term without the variables that are gone.
    pub fn apply(&mut self, terms: &mut Terms, term: Term) -> Term {
        self.rounds.iter_mut().fold(term, |term, round| round.apply(terms, term))
    }

    /// Gives the variables that are gone their values, in a model of what was left.
    pub fn complete(&self, terms: &Terms, model: &mut Evaluator) {
        for &(variable, term) in self.list.iter().rev() {
            let datum = model.evaluate(terms, term);
            model.insert(variable, datum);
        }
    }
}

/// An open variable and a term, such that the formula says just that they are equal.
pub(crate) fn solve(
    terms: &mut Terms,
    formula: Term,
    is_open: impl Fn(Term) -> bool,
) -> Option<(Term, Term)> {
    let (a, b) = terms.sides(formula).unwrap_or((formula, Term::TRUE));
    let is_subject = |terms: &Terms, side: Term| terms.is_variable(side) && is_open(side.plain());
    let plain = |variable: Term, term: Term| (variable.plain(), term ^ variable.is_negated());
    let both_ways = [(b, a), (a, b)];
    if let Some(&(variable, term)) = both_ways.iter().find(|way| is_subject(terms, way.0)) {
        return Some(plain(variable, term));
    }
    both_ways.into_iter().find_map(|(side, other)| {
        let (side, other) = plain(side, other);
        let Node::Binary(op, x, y) = terms.node(side) else { return None };
        let (variable, inverse, left, right) = match op {
            Binary::Add if is_subject(terms, x) => (x, Binary::Sub, other, y),
            Binary::Add if is_subject(terms, y) => (y, Binary::Sub, other, x),
            Binary::Sub if is_subject(terms, x) => (x, Binary::Add, other, y),
            Binary::Sub if is_subject(terms, y) => (y, Binary::Sub, x, other),
            Binary::Xor if is_subject(terms, x) => (x, Binary::Xor, other, y),
            Binary::Xor if is_subject(terms, y) => (y, Binary::Xor, other, x),
            _ => return None,
        };
        Some(plain(variable, terms.binary(inverse, left, right)))
    })
}

/// The substitution that applies the definitions to each other too, by a depth-first search. It
/// removes a definition that would close a circle.
fn close(
    terms: &mut Terms,
    definitions: &mut FxHashMap<Term, Term>,
    variables: impl Iterator<Item = Term>,
) -> Substitution {
    let mut images: FxHashMap<Term, Term> = FxHashMap::default();
    let (mut path, mut on_path) = (Vec::new(), FxHashSet::default());
    let mut substitution = Substitution::new();
    for variable in variables {
        path.extend((!images.contains_key(&variable)).then_some(variable));
        while let Some(&term) = path.last() {
            on_path.insert(term);
            let definition = definitions.get(&term).copied();
            let mut needs = terms.node(term).operands().chain(definition).map(Term::plain);
            match needs.find(|need| !images.contains_key(need)) {
                Some(need) if on_path.contains(&need) => {
                    // Terms alone have no circles, so the last definition on the path is in this one.
                    while let Some(last) = path.pop_if(|last| definitions.remove(last).is_none()) {
                        on_path.remove(&last);
                    }
                }
                Some(need) => path.push(need),
                None => {
                    let image = |term: Term| images[&term.plain()] ^ term.is_negated();
                    let result = definition.map_or_else(|| terms.rebuild(term, image), image);
                    images.insert(term, result);
                    substitution.insert(term, result);
                    on_path.remove(&term);
                    path.pop();
                }
            }
        }
    }
    substitution
}
