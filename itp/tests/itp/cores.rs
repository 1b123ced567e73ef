//! Cores are unsatisfiable, and minimal ones are minimal.

use drupe_itp::{Colour, CoreOptions, CoreOutcome, Formula, clause_core, group_core};
use drupe_solver::Budget;

use crate::support::*;

fn options(random: &mut Random) -> CoreOptions {
    let mut options = CoreOptions::default();
    (options.minimal, options.minimize) = (!random.one_in(4), random.below(3));
    (options.engine, options.tuning) = (random.engine(), random.tuning());
    options
}

fn check(outcome: CoreOutcome, minimal: bool, models: impl Fn(&[usize]) -> Table) {
    let CoreOutcome::Unsat(members) = outcome else { panic!("the formula is unsatisfiable") };
    assert!(members.is_sorted() && models(&members) == Table::FALSE);
    for place in (0..members.len()).filter(|_| minimal) {
        assert!(models(&[&members[..place], &members[place + 1..]].concat()) != Table::FALSE);
    }
}

#[test]
fn clause_cores() {
    for_seeds(200, |random| {
        let (mut formula, options) = (random.unsatisfiable(), options(random));
        random.unsatisfiable().iter().for_each(|(colour, lits)| formula.push(colour, lits));
        let clauses: Vec<_> = formula.iter().map(|clause| Table::clause(clause.1)).collect();
        let models = |members: &[usize]| {
            members.iter().map(|&index| clauses[index]).fold(Table::TRUE, Table::and)
        };
        check(
            clause_core(&formula, &options, &mut Budget::unlimited()).unwrap(),
            options.minimal,
            models,
        );
    });
}

#[test]
fn group_cores_keep_the_background() {
    for_seeds(300, |random| {
        let (mut formula, options, groups) =
            (Formula::new(), options(random), 2 + random.below(30));
        for part in [random.unsatisfiable(), random.unsatisfiable()] {
            part.iter().for_each(|(_, lits)| {
                formula.push(Colour(random.below(groups).saturating_sub(2)), lits)
            });
        }
        let models = |members: &[usize]| {
            assert!(!members.contains(&0));
            let kept = formula
                .iter()
                .filter(|(colour, _)| colour.0 == 0 || members.contains(&(colour.0 as usize)));
            Table::all(kept.map(|clause| clause.1))
        };
        check(
            group_core(&formula, &options, &mut Budget::unlimited()).unwrap(),
            options.minimal,
            models,
        );
    });
}

#[test]
fn a_satisfiable_formula_gives_its_model() {
    let outcome = clause_core(
        &formula(&[&[&[1], &[-1, -2]]]),
        &CoreOptions::default(),
        &mut Budget::unlimited(),
    );
    assert_eq!(outcome, Ok(CoreOutcome::Sat(lits(&[1, -2]))));
}
