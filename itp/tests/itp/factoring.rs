//! Factoring under the mirror: its variables stay local, and the mirror takes no false definition.

use drupe_itp::{
    Colour, Formula, Interpolator, Mirror, Options, Origin, Outcome, Query, Shape, Tree,
};
use drupe_solver::{Budget, ClauseId, Event, Lit, Tracer, Var};

use crate::support::{Random, Table, VARIABLES, are_valid, for_seeds, lits};

/// Products of clauses, until there is no model. Most lie in one group, and some are scattered.
fn products(random: &mut Random, groups: u32) -> Formula {
    let (mut formula, mut models) = (Formula::new(), Table::TRUE);
    formula.reserve_groups(groups);
    while models != Table::FALSE {
        let (home, is_scattered) = (Colour(1 + random.below(groups)), random.one_in(3));
        let first = random.below(VARIABLES - 3);
        let factors = [0, 1, 2].map(|step| Var::from_index(first + step).lit(random.one_in(2)));
        for _ in 0..4 {
            let quotient = random.clause(home, groups, VARIABLES);
            for factor in factors {
                let colour = if is_scattered { Colour(1 + random.below(groups)) } else { home };
                let clause: Vec<Lit> = quotient.iter().take(3).copied().chain([factor]).collect();
                models = models.and(Table::clause(&clause));
                formula.push(colour, &clause);
            }
        }
    }
    formula
}

#[test]
fn interpolants_through_definitions_are_those_of_the_given_groups() {
    let with_definitions = std::sync::atomic::AtomicU32::new(0);
    for_seeds(150, |random| {
        let groups = 2 + random.below(4);
        let (formula, mut options) = (products(random, groups), Options::default());
        let mut edges = crate::support::path(groups);
        if random.one_in(2) {
            edges = random.tree(groups);
            options.shape = Shape::Tree(Tree::new(&edges).unwrap());
        }
        (options.minimize, options.effort) = (random.below(3), random.below(4));
        options.engine.eliminate(random.one_in(2)).eliminate_bound(0).unwrap();
        let mut solver = Interpolator::with_options(options.engine.clone());
        solver.allow_definitions();
        solver.reserve_groups(groups);
        formula.iter().for_each(|(colour, lits)| solver.add_lits(colour, lits).unwrap());
        let budget = &mut Budget::unlimited();
        let Outcome::Unsat(mut refutation) = solver.solve_with(&Query::new().last(), budget) else {
            panic!("the truth table has no model")
        };
        let core = refutation.core(&options, budget).unwrap();
        if core.leaves().any(|leaf| leaf.origin == Origin::Definition) {
            with_definitions.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        }
        let interpolants = refutation.interpolants(&options).unwrap();
        assert!(are_valid(&formula, &edges, &interpolants));
        assert!(
            drupe_itp::verify(&formula, &options.shape, &interpolants, budget).unwrap().is_none()
        );
    });
    assert!(with_definitions.into_inner() > 50);
}

/// Variables 1 and 2 are in group 1, and 2 and 3 in group 2.
fn mirror_after(definition: &[&[i32]]) -> Result<Mirror, String> {
    let mut mirror = Mirror::new();
    mirror.allow_definitions();
    for group in 1..=2 {
        mirror.set_colour(Colour(group as u32));
        let (id, lits) = (ClauseId(group as u64), &lits(&[group, group + 1]));
        mirror.event(Event::Original { id, lits }).unwrap();
    }
    for (id, clause) in (3..).zip(definition) {
        let event = Event::Defined { id: ClauseId(id), lits: &lits(clause) };
        mirror.event(event).map_err(|error| error.to_string())?;
    }
    Ok(mirror)
}

#[test]
fn the_mirror_refuses_what_is_no_local_definition() {
    let refused: [(&[&[i32]], &str); 5] = [
        (&[&[-9, -1, -3]], "local to no group"),
        (&[&[-9, -1, -2], &[9, 2, 3]], "local to no group"),
        (&[&[-1, -2]], "not new"),
        (&[&[-9, -1, -2], &[-8, -9, 1], &[9, 1]], "not new"),
        (&[&[-9, -1, -2], &[9, -1]], "both ways"),
    ];
    for (definition, cause) in refused {
        assert!(mirror_after(definition).unwrap_err().contains(cause), "{definition:?}");
    }
    let mut mirror = mirror_after(&[&[-9, -1, -2], &[9, 1], &[9, 2]]).unwrap();
    assert!(mirror.may_define(&lits(&[9, 1])) && !mirror.may_define(&lits(&[9, 3])));
    assert!(mirror.event(Event::Assumption(lits(&[9])[0])).is_err());
    assert!(mirror.event(Event::Original { id: ClauseId(9), lits: &lits(&[9]) }).is_err());
    assert!(!Mirror::new().may_define(&[]));
}
