//! An incremental solver for formulas over words.

mod clauses;
mod congruence;
mod definitions;
mod oracle;

use drupe_solver::{Budget, Options};

pub(crate) use self::clauses::Translator;
pub(crate) use self::definitions::{Definitions, solve};
pub(crate) use self::oracle::Oracle;
use crate::{Error, Evaluator, Term, Terms};

/// The circuit of popped formulas slows every search. It is dropped, with all that was learned,
/// once it is this many nodes larger than the rest.
const TOLERATED_WASTE: usize = 20_000;

/// Whether formulas can hold together, with the evidence.
#[derive(Clone, Debug)]
pub enum Answer {
    /// They hold under this assignment.
    Sat(Evaluator),
    /// The assertions contradict the assumptions at these places.
    Unsat(Vec<usize>),
}

/// Decides formulas, which are terms of one bit. It must be given the same [`Terms`] on every call.
///
/// ```
/// use drupe_solver::Budget;
/// use drupe_word::{Answer, Op, Solver, Sort, Terms, Value};
///
/// let (mut terms, mut solver) = (Terms::new(), Solver::new());
/// let x = terms.variable("x", Sort::BitVec(8))?;
/// let (three, one) = (terms.constant(Value::new(8, 3))?, terms.constant(Value::new(8, 1))?);
/// let product = terms.apply(Op::Mul, &[x, three])?;
/// let is_inverse = terms.apply(Op::Eq, &[product, one])?;
/// solver.assert(&terms, is_inverse)?;
/// let Answer::Sat(mut model) = solver.check(&mut terms, &[], &mut Budget::unlimited())? else {
///     panic!("an odd number has an inverse")
/// };
/// assert_eq!(model.evaluate(&terms, x).word(), Some(&Value::new(8, 171)));
/// # Ok::<(), drupe_word::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Solver {
    options: Options,
    /// The formulas outside all scopes.
    lasting: Vec<Term>,
    /// The formulas inside scopes. They are assumed in each search, so that they can be taken back.
    scoped: Vec<Term>,
    scopes: Vec<Scope>,
    search: Option<Search>,
}

/// How things stood at a `push`.
#[derive(Clone, Copy, Debug)]
struct Scope {
    formulas: usize,
    useful_nodes: usize,
}

#[derive(Clone, Debug)]
struct Search {
    oracle: Oracle,
    definitions: Definitions,
    /// How many of the lasting formulas the oracle has.
    asserted: usize,
    wasted_nodes: usize,
}

impl Solver {
    /// A solver with no formulas.
    pub fn new() -> Solver {
        Solver::default()
    }

    /// A solver whose SAT solver has these options.
    pub fn with_options(options: Options) -> Solver {
        Solver { options, ..Solver::default() }
    }

    /// Adds a formula to the innermost scope.
    ///
    /// # Errors
    /// The term is no formula.
    pub fn assert(&mut self, terms: &Terms, formula: Term) -> Result<(), Error> {
        terms.check_bit(formula)?;
        if self.scopes.is_empty() { &mut self.lasting } else { &mut self.scoped }.push(formula);
        Ok(())
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        let useful_nodes = self.search.as_ref().map_or(0, Search::useful_nodes);
        self.scopes.push(Scope { formulas: self.scoped.len(), useful_nodes });
    }

    /// Closes the innermost scope, and takes its formulas back.
    ///
    /// # Errors
    /// No scope is open.
    pub fn pop(&mut self) -> Result<(), Error> {
        let scope = self.scopes.pop().ok_or_else(|| Error::Misuse("no scope is open".into()))?;
        self.scoped.truncate(scope.formulas);
        if let Some(search) = &mut self.search {
            search.wasted_nodes += search.useful_nodes().saturating_sub(scope.useful_nodes);
        }
        self.search.take_if(|search| search.wasted_nodes > search.useful_nodes() + TOLERATED_WASTE);
        Ok(())
    }

    /// Finds out whether the formulas and the assumptions can all hold.
    ///
    /// # Errors
    /// An assumption is no formula, the circuit is too large, or the budget ended. Asking again
    /// goes on with all that was learned.
    pub fn check(
        &mut self,
        terms: &mut Terms,
        assumptions: &[Term],
        budget: &mut Budget<'_>,
    ) -> Result<Answer, Error> {
        assumptions.iter().try_for_each(|&assumption| terms.check_bit(assumption))?;
        let search = match &mut self.search {
            Some(search) => search,
            none => none.insert(Search::start(terms, &self.lasting, &self.options, budget)?),
        };
        let new = search.translate(terms, &self.lasting[search.asserted..]);
        search.oracle.assert(terms, &new, budget)?;
        search.asserted = self.lasting.len();

        let assumed = search.translate(terms, &[&self.scoped, assumptions].concat());
        if let Some(failed) = search.oracle.refute(terms, &assumed, budget)? {
            let places =
                failed.into_iter().filter_map(|place| place.checked_sub(self.scoped.len()));
            return Ok(Answer::Unsat(places.collect()));
        }
        let mut model = search.oracle.model(terms);
        search.definitions.complete(terms, &mut model);
        let mut formulas = self.lasting.iter().chain(&self.scoped).chain(assumptions);
        debug_assert!(formulas.all(|&formula| model.holds(terms, formula)));
        Ok(Answer::Sat(model))
    }
}

impl Search {
    /// Only now can variables be substituted away, since none has a literal yet.
    fn start(
        terms: &mut Terms,
        formulas: &[Term],
        options: &Options,
        budget: &mut Budget<'_>,
    ) -> Result<Search, Error> {
        let (definitions, left) = Definitions::extract(terms, formulas, |_| true);
        let mut oracle = Oracle::new(options.clone());
        oracle.assert(terms, &left, budget)?;
        Ok(Search { oracle, definitions, asserted: formulas.len(), wasted_nodes: 0 })
    }

    fn translate(&mut self, terms: &mut Terms, formulas: &[Term]) -> Vec<Term> {
        formulas.iter().map(|&formula| self.definitions.apply(terms, formula)).collect()
    }

    fn useful_nodes(&self) -> usize {
        self.oracle.size() - self.wasted_nodes
    }
}
