//! Replacing terms by others, all at once.

use rustc_hash::FxHashMap;

use super::{Term, Terms};
use crate::Error;

/// Replaces terms by others, and simplifies what is above them. It remembers each result, so
/// shared operands are visited once. Bind all terms first: a result stays as it was made.
///
/// ```
/// use drupe_word::{Op, Sort, Substitution, Term, Terms};
///
/// let mut terms = Terms::new();
/// let x = terms.variable("x", Sort::BitVec(8))?;
/// let y = terms.variable("y", Sort::BitVec(8))?;
/// let is_less = terms.apply(Op::Ult, &[x, y])?;
/// let mut substitution = Substitution::new();
/// substitution.bind(&terms, y, x)?;
/// assert_eq!(substitution.apply(&mut terms, is_less), Term::FALSE);
/// # Ok::<(), drupe_word::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Substitution {
    /// Keyed by plain terms.
    images: FxHashMap<Term, Term>,
    /// The oldest term that is bound. No older one can hold it, so none needs a visit.
    oldest: Option<Term>,
}

impl Substitution {
    /// A substitution that changes nothing.
    pub fn new() -> Substitution {
        Substitution::default()
    }

    /// Makes `image` stand for `term`, which need not be a variable. Nothing in `image` is replaced.
    ///
    /// # Errors
    /// Their sorts differ.
    pub fn bind(&mut self, terms: &Terms, term: Term, image: Term) -> Result<(), Error> {
        terms.check(term).and(terms.check(image))?;
        let (wanted, found) = (terms.sort(term), terms.sort(image));
        if wanted != found {
            return Err(Error::Sort(format!("an operand has {found}, not {wanted}")));
        }
        self.insert(term, image);
        Ok(())
    }

    /// [`Substitution::bind`] for terms that are known to have one sort.
    pub(crate) fn insert(&mut self, term: Term, image: Term) {
        self.images.insert(term.plain(), image ^ term.is_negated());
        self.oldest = Some(self.oldest.unwrap_or(term).min(term).plain());
    }

    /// What stands for a term, if that is known without a visit.
    pub fn image(&self, term: Term) -> Option<Term> {
        if self.oldest.is_none_or(|oldest| term < oldest) {
            return Some(term);
        }
        Some(*self.images.get(&term.plain())? ^ term.is_negated())
    }

    /// The term with all replacements made.
    pub fn apply(&mut self, terms: &mut Terms, root: Term) -> Term {
        for term in terms.cone_above(&[root], |term| self.image(term).is_some()) {
            let image = terms.rebuild(term, |operand| self.visited(operand));
            self.images.insert(term, image);
        }
        self.visited(root)
    }

    fn visited(&self, term: Term) -> Term {
        self.image(term).expect("operands are visited before their users")
    }
}
