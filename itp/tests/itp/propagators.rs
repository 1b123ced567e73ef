//! A propagator's clauses in interpolation.

use drupe_itp::{Colour, Interpolator, Options, Outcome, Query};
use drupe_solver::{Budget, Lit, Propagator, Search, Var};

/// Gives these clauses, each with its group if it has one.
struct Lemmas<'a>(&'a [(Option<u32>, &'a [i32])]);

impl Propagator for Lemmas<'_> {
    fn check_model(&mut self, _: &[Lit], search: &mut Search<'_>) -> bool {
        for &(group, clause) in std::mem::take(&mut self.0) {
            let lits: Vec<Lit> = clause.iter().map(|&it| Lit::from_dimacs(it).unwrap()).collect();
            let lemma = search.add_clause(&lits);
            group.into_iter().for_each(|group| _ = lemma.group(group));
        }
        true
    }
}

/// Group 1 has 1 and 2, group 2 has 2 and 3, and group 3 has 3 and 4. No group has 5.
fn chain() -> Interpolator {
    let mut solver = Interpolator::new();
    for (group, var) in [(1, 2), (2, 2), (2, 3), (3, 3)] {
        solver.add_clause(Colour(group), [var, -var]).unwrap();
    }
    solver.add_clause(Colour(1), [1]).unwrap();
    solver.add_clause(Colour(3), [-4]).unwrap();
    (0..5).for_each(|index| solver.observe(Var::from_index(index)).unwrap());
    solver
}

/// The interpolants, "sat", or the error.
fn answer(solver: &mut Interpolator, query: Query<'_>, mut lemmas: Lemmas<'_>) -> String {
    match solver.solve_with_propagator(&query, &mut lemmas, &mut Budget::unlimited()) {
        Ok(Outcome::Unsat(mut proof)) => {
            proof.interpolants(&Options::default()).unwrap().to_string()
        }
        Ok(Outcome::Sat(_)) => "sat".to_owned(),
        Ok(Outcome::Unknown(stop)) => stop.to_string(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn a_lemma_joins_the_group_that_it_names_or_the_first_that_has_its_variables() {
    for group in [Some, |_| None] {
        let lemmas = [(group(1), &[-1, 2][..]), (group(2), &[-2, 3]), (group(3), &[-3, 4])];
        assert_eq!(answer(&mut chain(), Query::new(), Lemmas(&lemmas)), "I1 = x2\nI2 = x3");
    }
    for (group, expected) in [(Some(3), "I1 = x2\nI2 = x3"), (None, "I1 = x2\nI2 = false")] {
        let lemmas = [(None, &[-1, 2][..]), (None, &[-2, 3]), (group, &[-3])];
        assert_eq!(answer(&mut chain(), Query::new(), Lemmas(&lemmas)), expected);
    }
}

#[test]
fn a_lemma_that_would_share_a_variable_is_refused() {
    let mut solver = chain();
    for (lemmas, words) in [
        (&[(Some(2), &[-1, 2][..])][..], "variable 1 is local to other groups than 2"),
        (&[(Some(3), &[2, 3])], "variable 2 is local to other groups than 3"),
        (&[(None, &[-1, 4])], "no group has all its variables"),
        (&[(Some(2), &[5, 3]), (Some(3), &[5, 3])], "variable 5 is local to other groups than 3"),
        (&[(Some(u32::MAX), &[])], "above the limit"),
        (&[], "sat"),
    ] {
        let found = answer(&mut solver, Query::new(), Lemmas(lemmas));
        assert!(found.contains(words), "{found}");
    }
}

#[test]
fn an_assumption_gives_its_variable_to_its_group() {
    let assumptions = [(Colour(2), Lit::from_dimacs(5).unwrap())];
    let query = Query::new().assume(&assumptions);
    assert!(answer(&mut chain(), query, Lemmas(&[(Some(1), &[-5])])).contains("become shared"));
    assert_eq!(answer(&mut chain(), query, Lemmas(&[(None, &[-5])])), "I1 = true\nI2 = false");
}

#[test]
fn groups_keep_their_variables_when_the_log_is_compacted() {
    let (mut solver, mut options) = (chain(), Options::default());
    options.tuning.set("compact_kilobytes", 0).unwrap();
    for round in 0..20 {
        solver.add_clause(Colour(1), [1, 6 + round]).unwrap();
        let Ok(Outcome::Unsat(mut proof)) = solver.solve_assuming([(Colour(3), 4)]) else {
            panic!("4 is false")
        };
        proof.interpolants(&options).unwrap();
    }
    assert!(
        answer(&mut solver, Query::new(), Lemmas(&[(Some(1), &[3])])).contains("become shared")
    );
    assert_eq!(answer(&mut solver, Query::new(), Lemmas(&[(Some(2), &[2, 3])])), "sat");
}
