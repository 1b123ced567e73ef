//! Bounds on how many of some literals are true, as clauses.

use ::rustsat::OutOfMemory;
use ::rustsat::encodings::am1::{Encode, Ladder, Pairwise};
use ::rustsat::encodings::card::{BoundUpper, Totalizer};
use ::rustsat::instances::{BasicVarManager, Cnf, ManageVars};
use ::rustsat::types as theirs;
use drupe_itp::{Colour, Interpolator};
use drupe_solver::{Error, IntoLit, Lit, Solver, Tracer, Var};

/// Up to this many literals, a clause for each pair takes fewer clauses than helper variables do.
const MAX_PAIRWISE: usize = 6;
/// A bound is refused if its encoding could take more clauses than this, which is some gigabytes.
const MAX_CLAUSES: usize = 1 << 25;

/// A bound on how many of some literals are true. A literal counts as often as it is given.
///
/// "At most one" is encoded pairwise or by a ladder, and any other bound by a totalizer, whose size
/// is the number of literals times the bound. The helper variables are new ones, above the
/// literals and all variables so far. So take your later variables from `new_var` too, or reserve
/// them first.
///
/// ```
/// use drupe::rustsat::Cardinality;
/// use drupe::{Colour, Interpolator, Solver};
///
/// let mut solver = Solver::new();
/// let vars = [(); 5].map(|()| solver.new_var());
/// Cardinality::exactly(2, vars)?.add_to(&mut solver)?;
/// assert_eq!(solver.models_over(vars).count(), 10);
///
/// let mut problem = Interpolator::new();
/// Cardinality::at_most(1, 1..=8)?.add_to_group(&mut problem, Colour(1))?;
/// Cardinality::at_least(3, 1..=8)?.add_to_group(&mut problem, Colour(2))?;
/// assert!(matches!(problem.solve(), drupe::itp::Outcome::Unsat(_)));
/// # Ok::<(), drupe::solver::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cardinality {
    lits: Vec<Lit>,
    least: usize,
    most: usize,
}

/// Clauses whose variable `i` is the constraint's literal `i`. The helpers follow those.
struct Encoding {
    clauses: Cnf,
    variables: BasicVarManager,
}

impl Cardinality {
    /// At least `least` and at most `most` of these [`Lit`]s or DIMACS numbers are true.
    ///
    /// # Errors
    /// A number is no literal.
    pub fn between(
        least: usize,
        most: usize,
        lits: impl IntoIterator<Item: IntoLit>,
    ) -> Result<Cardinality, Error> {
        let lits = lits.into_iter().map(IntoLit::into_lit).collect::<Result<_, _>>()?;
        Ok(Cardinality { lits, least, most })
    }

    /// [`Cardinality::between`] with no lower bound.
    pub fn at_most(most: usize, lits: impl IntoIterator<Item: IntoLit>) -> Result<Self, Error> {
        Cardinality::between(0, most, lits)
    }

    /// [`Cardinality::between`] with no upper bound.
    pub fn at_least(least: usize, lits: impl IntoIterator<Item: IntoLit>) -> Result<Self, Error> {
        Cardinality::between(least, usize::MAX, lits)
    }

    /// [`Cardinality::between`] with equal bounds.
    pub fn exactly(count: usize, lits: impl IntoIterator<Item: IntoLit>) -> Result<Self, Error> {
        Cardinality::between(count, count, lits)
    }

    /// Adds the constraint to a solver.
    ///
    /// # Errors
    /// The encoding or the formula is too large, or the tracer failed.
    pub fn add_to<T: Tracer>(&self, solver: &mut Solver<T>) -> Result<(), Error> {
        let encoding = self.encode()?;
        solver.reserve_vars(self.highest_number());
        let lits = self.with_helpers(&encoding, || solver.new_var());
        solver.add_clauses(encoding.clauses_over(&lits))
    }

    /// Adds the constraint to one group. Its helper variables are that group's alone, so they
    /// appear in no interpolant.
    ///
    /// # Errors
    /// The encoding or the formula is too large.
    pub fn add_to_group(&self, problem: &mut Interpolator, colour: Colour) -> Result<(), Error> {
        let encoding = self.encode()?;
        problem.reserve_vars(self.highest_number());
        let lits = self.with_helpers(&encoding, || problem.new_var());
        problem.add_clauses(colour, encoding.clauses_over(&lits))
    }

    fn highest_number(&self) -> u32 {
        self.lits.iter().map(|lit| lit.to_dimacs().unsigned_abs()).max().unwrap_or(0)
    }

    fn with_helpers(&self, encoding: &Encoding, new_var: impl FnMut() -> Var) -> Vec<Lit> {
        let helpers = std::iter::repeat_with(new_var).map(Var::positive);
        let count = encoding.variables.n_used() as usize;
        self.lits.iter().copied().chain(helpers).take(count).collect()
    }

    fn encode(&self) -> Result<Encoding, Error> {
        let (count, least, most) = (self.lits.len(), self.least, self.most.min(self.lits.len()));
        let width = |bound: usize| bound.min(count.saturating_sub(bound)) + 1;
        if least <= most && count.saturating_mul(width(least).max(width(most))) > MAX_CLAUSES {
            return Err(Error::TooLarge);
        }
        let variables = BasicVarManager::from_next_free(theirs::Var::new(count as u32));
        let mut encoding = Encoding { clauses: Cnf::new(), variables };
        if least > most {
            encoding.clauses.add_clause(theirs::Clause::new());
            return Ok(encoding);
        }
        // At least `least` are true just if at most the others are false.
        let inputs =
            |negated| (0..count as u32).map(|index| theirs::Lit::new(index, negated)).collect();
        encoding.at_most(most, inputs(false)).map_err(|_| Error::TooLarge)?;
        encoding.at_most(count - least, inputs(true)).map_err(|_| Error::TooLarge)?;
        Ok(encoding)
    }
}

impl Encoding {
    fn at_most(&mut self, most: usize, lits: Vec<theirs::Lit>) -> Result<(), OutOfMemory> {
        let Encoding { clauses, variables } = self;
        match most {
            _ if most == lits.len() => {}
            _ if most + 1 == lits.len() => clauses.add_clause(lits.iter().map(|&it| !it).collect()),
            0 => lits.iter().for_each(|&lit| clauses.add_unit(!lit)),
            1 if lits.len() <= MAX_PAIRWISE => Pairwise::from(lits).encode(clauses, variables)?,
            1 => Ladder::from(lits).encode(clauses, variables)?,
            _ => {
                let mut totalizer = Totalizer::from(lits);
                totalizer.encode_ub(most..=most, clauses, variables)?;
                let units = totalizer.enforce_ub(most).expect("this bound has just been encoded");
                units.into_iter().for_each(|unit| clauses.add_unit(unit));
            }
        }
        Ok(())
    }

    fn clauses_over(&self, lits: &[Lit]) -> impl Iterator<Item = impl Iterator<Item = Lit>> {
        self.clauses.iter().map(|clause| clause.iter().map(|lit| lits[lit.vidx()] ^ lit.is_neg()))
    }
}
