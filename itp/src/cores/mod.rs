//! Unsatisfiable cores of clauses and of groups, read off the trimmed proof.

mod minimal;

use drupe_solver::{Budget, Lit};

use crate::{
    Colour, Engine, Error, Formula, Interpolator, Origin, Outcome, Query, Tuning, engine_options,
    minimize,
};
pub(crate) use minimal::reduce;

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
    find_core(formula, |index, _| Some(index), options, budget)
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
    find_core(formula, |_, colour| (colour.0 > 0).then_some(colour.0 as usize), options, budget)
}

/// `member` tells what each clause is a part of. A clause of the background is part of nothing.
fn find_core(
    formula: &Formula,
    member: impl Fn(usize, Colour) -> Option<usize>,
    options: &CoreOptions,
    budget: &mut Budget<'_>,
) -> Result<CoreOutcome, Error> {
    let mut solver = Interpolator::with_options(options.engine.clone());
    for (colour, lits) in formula.iter() {
        budget.spend(lits.len() as u64)?;
        solver.add_lits(colour, lits)?;
    }
    match solver.solve_with(&Query::new(), budget) {
        Outcome::Sat(model) => return Ok(CoreOutcome::Sat(model.lits().collect())),
        Outcome::Unknown(stop) => return Err(stop.into()),
        Outcome::Unsat(_) => {}
    }
    let pipeline = crate::Options {
        tuning: options.tuning.clone(),
        engine: options.engine.clone(),
        ..Default::default()
    };
    let mut core = solver.into_core(&pipeline, budget)?;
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
        Origin::Input(index) => member(index, leaf.colour),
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
    Ok(CoreOutcome::Unsat(members))
}
