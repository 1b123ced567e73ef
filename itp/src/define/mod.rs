//! Which variables a formula makes functions of others, and those functions.
//!
//! Take two copies of the formula that agree on the inputs. If `y` cannot be true in the one and false
//! in the other, the inputs define it (Padoa, 1901), and an interpolant between the copies is its
//! function (Slivovsky, "Interpolation-based Semantic Gate Extraction", 2020).
//!
//! Most questions are cheaper than that. `gates` reads a definition off a few clauses, and `flips`
//! shows by a second model that there is none. `definer` asks one incremental solver for the rest, and
//! `support` chooses few inputs. `job` puts the easy questions first, and `witness` looks for a model.

mod clauses;
mod definer;
mod flips;
mod gates;
mod job;
mod support;
mod witness;

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Stop, Var};

use crate::{Error, Formula, Interpolants, Options, Shape};
use clauses::Clauses;
use job::Job;
use witness::Halt;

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
    /// If the budget ends, gives the definitions found so far, and sets [`Definitions::stopped`].
    pub keep_partial: bool,
}

/// Variables as functions of others. Each list is in rising order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definitions {
    /// The variables that the functions may read.
    pub inputs: Vec<Var>,
    /// The variables that have a function.
    pub defined: Vec<Var>,
    /// The variables that may have a function, though none was found within the limits.
    pub undecided: Vec<Var>,
    /// One output for each defined variable, which equals it in every model of the formula.
    pub circuit: Interpolants,
    /// Whether the formula turned out to have no model. Every output is then false.
    pub is_unsatisfiable: bool,
    /// Why the search has ended early, under [`Request::keep_partial`].
    pub stopped: Option<Stop>,
}

impl Definitions {
    fn new(inputs: Vec<Var>, defined: Vec<Var>, circuit: Interpolants) -> Definitions {
        let undecided = Vec::new();
        Definitions { inputs, defined, undecided, circuit, is_unsatisfiable: false, stopped: None }
    }

    fn all_false(inputs: Vec<Var>, defined: Vec<Var>) -> Definitions {
        let circuit = Interpolants::new(Aig::new(), vec![Edge::FALSE; defined.len()], Vec::new());
        let circuit = circuit.expect("a constant is in every graph");
        Definitions { is_unsatisfiable: true, ..Definitions::new(inputs, defined, circuit) }
    }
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
    let mut job = Job::new(clauses, request, options);
    let stopped = match job.run(budget) {
        Ok(()) => None,
        Err(Halt::NoModel) => return Ok(job.without_models()),
        Err(Halt::Failed(Error::Stopped(stop))) if request.keep_partial => Some(stop),
        Err(Halt::Failed(error)) => return Err(error),
    };
    let mut found = Definitions { stopped, ..job.best.expect("a job leaves an answer") };
    if found.stopped.is_none() {
        found.circuit = found.circuit.shrunk_as_asked(options, budget);
    }
    Ok(found)
}
