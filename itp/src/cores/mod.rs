//! Unsatisfiable cores of clauses and of groups, read off the trimmed proof.

mod minimal;

use drupe_solver::{Budget, Lit, Query, Solver};

use crate::proof::core_or_model;
use crate::{
    Colour, Core, Engine, Error, Formula, Mirror, Origin, Tuning, engine_options, minimize,
};
use minimal::reduce;

/// How hard to look for a small core.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CoreOptions {
    /// Whether the core must be minimal: satisfiable without any one of its members.
    pub minimal: bool,
    /// The most rounds of the minimizer. They end early once one drops no clause.
    pub minimize: u32,
    /// The switches of trim and the minimizer.
    pub tuning: Tuning,
    /// The options of each solver.
    pub engine: drupe_solver::Options,
}

impl Default for CoreOptions {
    fn default() -> CoreOptions {
        CoreOptions {
            minimal: false,
            minimize: 1,
            tuning: Tuning::default(),
            engine: engine_options(),
        }
    }
}

/// A core, or the reason that there is none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CoreOutcome {
    /// The members of the core, in rising order.
    Unsat(Vec<usize>),
    /// The true literals of a model.
    Sat(Vec<Lit>),
}

/// Clauses, by their places from 0, that are unsatisfiable together.
///
/// ```
/// use drupe_itp::{Colour, CoreOptions, CoreOutcome, Formula, clause_core};
/// use drupe_solver::{Budget, Lit};
///
/// let (x, y) = (Lit::from_dimacs(1)?, Lit::from_dimacs(2)?);
/// let mut formula = Formula::new();
/// [x, y, !x].iter().for_each(|&lit| formula.push(Colour::A, &[lit]));
/// let core = clause_core(&formula, &CoreOptions::default(), &mut Budget::unlimited())?;
/// assert_eq!(core, CoreOutcome::Unsat(vec![0, 2]));
/// # Ok::<(), drupe_itp::Error>(())
/// ```
///
/// # Errors
/// The budget ended, or the formula is too large.
pub fn clause_core(
    formula: &Formula,
    options: &CoreOptions,
    budget: &mut Budget<'_>,
) -> Result<CoreOutcome, Error> {
    find_core(formula, clause_member, options, budget)
}

/// Groups, by their colours, that are unsatisfiable together with group 0. That is never listed.
///
/// # Errors
/// The budget ended, or the formula is too large.
pub fn group_core(
    formula: &Formula,
    options: &CoreOptions,
    budget: &mut Budget<'_>,
) -> Result<CoreOutcome, Error> {
    find_core(formula, group_member, options, budget)
}

/// [`clause_core`] that starts from a refutation of the formula, such as an
/// [outside proof](crate::OutsideProof)'s. Without `minimize` and `minimal` nothing is searched.
///
/// # Errors
/// The core is another formula's, or the budget ended.
pub fn clause_core_from(
    formula: &Formula,
    core: Core,
    options: &CoreOptions,
    budget: &mut Budget<'_>,
) -> Result<Vec<usize>, Error> {
    shrink_core(formula, core, clause_member, options, budget)
}

/// [`group_core`] that starts from a refutation, as [`clause_core_from`] does.
///
/// # Errors
/// The core is another formula's, or the budget ended.
pub fn group_core_from(
    formula: &Formula,
    core: Core,
    options: &CoreOptions,
    budget: &mut Budget<'_>,
) -> Result<Vec<usize>, Error> {
    shrink_core(formula, core, group_member, options, budget)
}

/// Tells from a clause's place and colour what it is part of. The background is part of nothing.
type Membership = fn(usize, Colour) -> Option<usize>;

fn clause_member(index: usize, _: Colour) -> Option<usize> {
    Some(index)
}

fn group_member(_: usize, colour: Colour) -> Option<usize> {
    (colour.0 > 0).then_some(colour.0 as usize)
}

fn find_core(
    formula: &Formula,
    member: Membership,
    options: &CoreOptions,
    budget: &mut Budget<'_>,
) -> Result<CoreOutcome, Error> {
    let solver = Solver::with_tracer(options.engine.clone(), Mirror::new());
    match core_or_model(solver, formula, &Query::new(), &options.tuning, budget)? {
        Ok(core) => shrink_core(formula, core, member, options, budget).map(CoreOutcome::Unsat),
        Err(model) => Ok(CoreOutcome::Sat(model.lits().to_vec())),
    }
}

fn shrink_core(
    formula: &Formula,
    mut core: Core,
    member: Membership,
    options: &CoreOptions,
    budget: &mut Budget<'_>,
) -> Result<Vec<usize>, Error> {
    if !core.is_of(formula.iter().map(|(_, lits)| lits)) {
        return Err(Error::OtherFormula);
    }
    for _ in 0..options.minimize {
        let before = core.leaves().count();
        core = minimize(
            &core,
            &mut Engine::new(&options.engine, &options.tuning),
            &options.tuning,
            budget,
        )?;
        if core.leaves().count() == before {
            break;
        }
    }
    let members = core.leaves().filter_map(|leaf| match leaf.origin {
        Origin::Input(index) => member(index, formula.colour(index)),
        _ => None,
    });
    let mut members: Vec<usize> = members.collect();
    drop(core);
    members.sort_unstable();
    members.dedup();
    if options.minimal {
        let clauses =
            formula.iter().enumerate().map(|(index, (colour, lits))| (member(index, colour), lits));
        reduce(clauses, &mut members, &options.engine, budget)?;
    }
    Ok(members)
}
