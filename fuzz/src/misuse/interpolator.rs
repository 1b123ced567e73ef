//! The interpolator, with any colour and shape, and asked for interpolants at any time.

use anyhow::{Result, ensure};
use drupe::itp::{MAX_GROUPS, Query, Shape, System};
use drupe::{Colour, Interpolants, Interpolator, Options, Outcome};
use fastrand::Rng;

use super::limit::Limit;
use crate::brute::clauses::{Clause, is_satisfiable, random_clause, random_lit};
use crate::brute::sequence::is_sequence;
use crate::brute::{one_in, pick};
use crate::campaign::Counts;
use crate::numbers::lit;

const VARIABLES: [i32; 4] = [1, 2, 7, i32::MAX];
const USUAL_GROUPS: u32 = 4;

#[derive(Clone, Debug)]
pub enum Call {
    /// Its numbers need not be literals.
    Add(u32, Vec<i32>),
    Reserve(u32),
    Solve(Vec<(u32, i32)>, Limit),
    /// Of the last refutation, for a sequence or for one cut.
    Interpolate(Option<u32>, Option<System>, Limit),
    Clone,
}

pub fn calls(random: &mut Rng) -> Vec<Call> {
    let colour = |random: &mut Rng| match one_in(300, random) {
        true => pick(&[MAX_GROUPS + 1, u32::MAX], random),
        false => random.u32(..=USUAL_GROUPS),
    };
    let call = |_| match random.u32(..30) {
        0 => Call::Add(colour(random), vec![random_lit(&VARIABLES, random), 0]),
        1 => Call::Reserve(colour(random)),
        2 => Call::Clone,
        3..9 => {
            let count = random.usize(..4);
            let assumed = (0..count).map(|_| (colour(random), random_lit(&VARIABLES, random)));
            Call::Solve(assumed.collect(), Limit::random(random))
        }
        9..17 => Call::Interpolate(
            random.bool().then(|| colour(random)),
            random.bool().then(|| pick(System::ALL, random)),
            Limit::random(random),
        ),
        _ => Call::Add(colour(random), random_clause(&VARIABLES, random)),
    };
    (0..50).map(call).collect()
}

pub fn run(calls: &[Call], counts: &mut Counts) -> Result<()> {
    let mut solver = Interpolator::new();
    // The clauses with their colours, and the last query's assumptions as such.
    let (mut clauses, mut assumed) = (Vec::<(u32, Clause)>::new(), Vec::new());
    for call in calls {
        match call {
            Call::Add(colour, clause) => {
                let is_added = solver.add_clause(Colour(*colour), clause.iter().copied()).is_ok();
                ensure!(!is_added || !clause.contains(&0), "0 is taken for a literal");
                clauses.extend(is_added.then(|| (*colour, clause.clone())));
            }
            Call::Reserve(groups) => solver.reserve_groups(*groups),
            Call::Clone => solver = solver.clone(),
            Call::Solve(numbers, limit) => {
                assumed = numbers.iter().map(|&(colour, number)| (colour, vec![number])).collect();
                let lits: Vec<_> = numbers.iter().map(|&(of, it)| (Colour(of), lit(it))).collect();
                let all: Vec<_> = clauses.iter().chain(&assumed).map(|it| it.1.clone()).collect();
                match solver.solve_with(&Query::new().assume(&lits), &mut limit.budget()) {
                    Outcome::Sat(_) => ensure!(is_satisfiable(&all), "the query has no model"),
                    Outcome::Unsat(_) => ensure!(!is_satisfiable(&all), "the query has a model"),
                    Outcome::Unknown(_) => counts.note("stopped"),
                }
            }
            Call::Interpolate(cut, system, limit) => {
                let Some(mut refutation) = solver.refutation() else { continue };
                let mut options = Options::default();
                (options.shape, options.system) =
                    (cut.map_or(Shape::Sequence, Shape::Cut), *system);
                match refutation.interpolants_with(&options, &mut limit.budget()) {
                    Ok(found) => {
                        check(&found, *cut, &[&clauses[..], &assumed].concat())?;
                        counts.note("interpolants");
                    }
                    Err(_) => counts.note("refused"),
                }
            }
        }
    }
    Ok(())
}

fn check(found: &Interpolants, cut: Option<u32>, clauses: &[(u32, Clause)]) -> Result<()> {
    let mut groups = vec![Vec::new(); found.outputs().len() + 1];
    for (colour, clause) in clauses {
        // Group 0 joins group 1.
        let colour = (*colour).max(1);
        let group = cut.map_or(colour as usize - 1, |cut| usize::from(colour > cut));
        ensure!(group < groups.len(), "there is no interpolant before group {colour}");
        groups[group].push(clause.clone());
    }
    let evaluate = |row: &[i32]| found.evaluate(|var| row.contains(&var.to_dimacs()));
    ensure!(is_sequence(&groups, &VARIABLES, evaluate), "these are no interpolants: {found}");
    Ok(())
}
