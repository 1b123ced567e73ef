//! Which variables a formula makes functions of others, and those functions.
//!
//! Take two copies of the formula that agree on the inputs. If `y` cannot be true in the one and false
//! in the other, the inputs define it (Padoa, 1901), and an interpolant between the copies is its
//! function (Slivovsky, "Interpolation-based Semantic Gate Extraction", 2020).
//!
//! Most questions are cheaper than that. `gates` reads a definition off a few clauses, and `flips`
//! shows by a second model that there is none. `definer` asks one incremental solver for the rest, and
//! `support` chooses few inputs.

mod clauses;
mod definer;
mod flips;
mod gates;
mod support;

use drupe_solver::{Budget, Var};

use crate::{Error, Formula, Interpolants, Options, Shape};
use clauses::Clauses;
use definer::Definer;

/// How a variable of a QDIMACS file is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    /// For all values. Such a variable is never defined.
    Universal,
    /// For some value.
    Existential,
}

/// The variables that definitions may use.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Basis {
    /// A small set that defines all others, which is an *independent support*. With
    /// [`Request::outputs`], a small set of the other variables that defines those.
    #[default]
    Chosen,
    /// These.
    Given(Vec<Var>),
    /// As few of these as define all that they define together.
    ChosenFrom(Vec<Var>),
    /// For each variable, those before it here. One that is not listed is existential, and comes first.
    Prefix(Vec<(Quantifier, Var)>),
}

/// What [`define`] is to look for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The inputs.
    pub basis: Basis,
    /// The variables to define. The default is all.
    pub outputs: Option<Vec<Var>>,
    /// Gives up on a variable after this many conflicts.
    pub conflicts: Option<u64>,
}

/// Variables as functions of others. Each list is in rising order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definitions {
    /// The variables that the functions may read.
    pub inputs: Vec<Var>,
    /// The variables that have a function.
    pub defined: Vec<Var>,
    /// The variables on which the limit of conflicts was reached.
    pub undecided: Vec<Var>,
    /// One output for each defined variable, which equals it in every model of the formula.
    pub circuit: Interpolants,
}

/// Finds the variables that a formula defines, whatever its groups. If it has no model, that is all.
///
/// ```
/// use drupe_itp::{Colour, Formula, Options, Request, define};
/// use drupe_solver::{Budget, Lit};
///
/// let mut formula = Formula::new();
/// for clause in [&[-3, 1][..], &[-3, 2], &[3, -1, -2]] {
///     let lits: Result<Vec<Lit>, _> = clause.iter().map(|&lit| Lit::from_dimacs(lit)).collect();
///     formula.push(Colour::A, &lits?);
/// }
/// let found = define(&formula, &Request::default(), &Options::default(), &mut Budget::unlimited())?;
/// assert_eq!(found.defined[0].to_dimacs(), 3);
/// assert_eq!(found.circuit.formulas(&|var| format!("x{var}")), ["x1 & x2"]);
/// # Ok::<(), drupe_itp::Error>(())
/// ```
///
/// # Errors
/// A variable is both an input and an output, or is twice in the prefix, or the budget ended.
pub fn define(
    formula: &Formula,
    request: &Request,
    options: &Options,
    budget: &mut Budget<'_>,
) -> Result<Definitions, Error> {
    let options = &Options { shape: Shape::Sequence, ..options.clone() };
    let mut named = request.outputs.clone().unwrap_or_default();
    match &request.basis {
        Basis::Chosen => {}
        Basis::Given(inputs) | Basis::ChosenFrom(inputs) => named.extend(inputs),
        Basis::Prefix(prefix) => named.extend(prefix.iter().map(|&(_, var)| var)),
    }
    let clauses = &Clauses::new(formula, named, budget)?;
    let is_wanted = match &request.outputs {
        Some(outputs) => clauses.marks(&clauses.dense(outputs)),
        None => vec![true; clauses.variable_count()],
    };
    let job = Job { clauses, is_wanted, conflicts: request.conflicts, options };
    let given = |inputs: &[Var]| {
        let inputs = clauses.dense(inputs);
        let is_output = |var: &&Var| request.outputs.is_some() && job.is_wanted[var.index()];
        match inputs.iter().find(is_output) {
            Some(&var) => Err(job.refuse(var, "both an input and an output")),
            None => Ok(inputs),
        }
    };
    let definer = match &request.basis {
        Basis::Given(inputs) => job.over(&given(inputs)?, budget)?,
        Basis::ChosenFrom(inputs) => job.over_few_of(&given(inputs)?, budget)?,
        Basis::Chosen if request.outputs.is_some() => {
            let others: Vec<Var> =
                clauses.variables().filter(|it| !job.is_wanted[it.index()]).collect();
            job.over_few_of(&others, budget)?
        }
        Basis::Chosen => job.over(&support::independent(clauses, options, budget)?, budget)?,
        Basis::Prefix(prefix) => job.along(prefix, budget)?,
    };
    let mut found = definer.into_definitions(&job.is_wanted);
    found.circuit = found.circuit.shrunk_as_asked(options, budget);
    Ok(found)
}

/// A request, over the dense variables of `clauses`.
struct Job<'a> {
    clauses: &'a Clauses,
    is_wanted: Vec<bool>,
    conflicts: Option<u64>,
    options: &'a Options,
}

impl<'a> Job<'a> {
    fn definer(&self, is_input: Vec<bool>) -> Definer<'a> {
        Definer::new(self.clauses, is_input, self.is_wanted.clone(), self.conflicts, self.options)
    }

    /// Defines what these inputs define.
    fn over(&self, inputs: &[Var], budget: &mut Budget<'_>) -> Result<Definer<'a>, Error> {
        let mut definer = self.definer(self.clauses.marks(inputs));
        inputs.iter().try_for_each(|&var| definer.add_input(var, budget))?;
        for var in self.clauses.variables().filter(|var| self.is_wanted[var.index()]) {
            definer.attempt(var, budget)?;
        }
        Ok(definer)
    }

    /// Defines the same variables as [`Job::over`], from as few of the inputs as it can.
    fn over_few_of(&self, inputs: &[Var], budget: &mut Budget<'_>) -> Result<Definer<'a>, Error> {
        let first = self.over(inputs, budget)?.into_definitions(&self.is_wanted);
        let read = self.clauses.dense(first.circuit.variables());
        let defined = self.clauses.dense(&first.defined);
        self.over(&support::needed_for(&defined, read, self.clauses, self.options, budget)?, budget)
    }

    /// Defines each existential variable from those before it. One that has no definition is an input.
    fn along(
        &self,
        prefix: &[(Quantifier, Var)],
        budget: &mut Budget<'_>,
    ) -> Result<Definer<'a>, Error> {
        let listed = self.clauses.dense(&prefix.iter().map(|&(_, var)| var).collect::<Vec<_>>());
        let mut is_listed = vec![false; self.clauses.variable_count()];
        let mut is_universal = is_listed.clone();
        for (&(quantifier, _), &var) in prefix.iter().zip(&listed) {
            if std::mem::replace(&mut is_listed[var.index()], true) {
                return Err(self.refuse(var, "quantified twice"));
            }
            is_universal[var.index()] = quantifier == Quantifier::Universal;
        }
        let mut definer = self.definer(is_universal.clone());
        for var in self.clauses.variables().filter(|var| !is_listed[var.index()]).chain(listed) {
            if self.is_wanted[var.index()] && !is_universal[var.index()] {
                definer.attempt(var, budget)?;
            }
            definer.add_input(var, budget)?;
        }
        Ok(definer)
    }

    fn refuse(&self, var: Var, cause: &str) -> Error {
        Error::Request(format!("variable {} is {cause}", self.clauses.name(var)))
    }
}
