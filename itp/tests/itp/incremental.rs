//! One solver over many queries, with clauses added in between.

use drupe_itp::{Colour, Error, Formula, Interpolator, Options, Outcome, Query, System, Tuning};
use drupe_solver::{Budget, Lit, Stop, Var};

use crate::support::*;

/// The formula with the selectors true, and without their variables.
fn select(formula: &Formula, selectors: &[Lit]) -> Formula {
    let mut selected = Formula::new();
    selected.reserve_groups(formula.groups());
    for (colour, lits) in
        formula.iter().filter(|clause| !clause.1.iter().any(|lit| selectors.contains(lit)))
    {
        let rest: Vec<Lit> =
            lits.iter().copied().filter(|&lit| !selectors.contains(&!lit)).collect();
        selected.push(colour, &rest);
    }
    selected
}

#[test]
fn every_query_has_the_right_answer_and_interpolants() {
    for_seeds(400, |random| {
        let groups = 2 + random.below(4);
        let (mut solver, mut formula) =
            (Interpolator::with_options(random.engine()), Formula::new());
        solver.reserve_groups(groups);
        formula.reserve_groups(groups);
        for _ in 0..14 {
            for _ in 0..random.below(9) {
                let colour = Colour(1 + random.below(groups));
                let lits = random.clause(colour, groups, VARIABLES);
                solver.add_lits(colour, &lits).unwrap();
                formula.push(colour, &lits);
            }
            let assumption = |_| (Colour(1 + random.below(groups)), random.lit(VARIABLES));
            let assumptions: Vec<_> = (0..formula.len() % 5).map(assumption).collect();
            let mut selectors: Vec<Lit> =
                (0..random.below(3)).map(|_| random.lit(VARIABLES)).collect();
            selectors.dedup_by_key(|lit| lit.var());
            let constraint: Vec<Lit> =
                (0..random.below(4)).map(|_| random.lit(VARIABLES)).collect();

            let (mut query, mut asked) =
                (Query::new().select(&selectors).assume(&assumptions), formula.clone());
            assumptions.iter().for_each(|&(colour, lit)| asked.push(colour, &[lit]));
            if random.one_in(2) {
                let colour = Colour(1 + random.below(groups));
                query = query.constrain(colour, &constraint);
                asked.push(colour, &constraint);
            }
            let asked = select(&asked, &selectors);
            let mut options = random.options();
            options.system = System::ALL.get(random.below(8) as usize).copied();
            match solver.solve_with(&query, &mut Budget::unlimited()) {
                Outcome::Sat(model) => {
                    assert!(asked.iter().all(|c| c.1.iter().any(|&lit| model.is_true(lit))))
                }
                Outcome::Unsat(mut refutation) => {
                    assert!(are_valid(
                        &asked,
                        &path(groups),
                        &refutation.interpolants(&options).unwrap()
                    ));
                }
                Outcome::Unknown(stop) => panic!("{stop}"),
            }
        }
    });
}

#[test]
fn clashing_assumptions_are_resolved_with_each_other() {
    let (mut solver, x) = (Interpolator::new(), Var::from_index(0).positive());
    let assumptions = [(Colour::B, x), (Colour::A, !x)];
    let Outcome::Unsat(mut refutation) =
        solver.solve_with(&Query::new().assume(&assumptions), &mut Budget::unlimited())
    else {
        panic!("they clash")
    };
    assert_eq!(refutation.failed().lits().len(), 2);
    assert_eq!(refutation.interpolants(&Options::default()).unwrap().to_string(), "I1 = !x1");
}

#[test]
fn an_interrupted_trim_goes_on_and_checks_no_lemma_twice() {
    for_seeds(20, |random| {
        let (formula, options) = (random.large(), Options::default());
        let mut solver = load(&formula, random.engine());
        assert!(matches!(solver.solve(), Outcome::Unsat(_)));
        let mut mirror = solver.solver().tracer().clone();
        let core = loop {
            match mirror.trim(&options.tuning, &mut Budget::unlimited().with_ticks(300)) {
                Ok(core) => break core,
                Err(error) => assert_eq!(error, Error::Stopped(Stop::Ticks)),
            }
        };
        let lemmas = (core.clause_count() - core.leaves().count()) as u64;
        assert_eq!(mirror.checked_lemmas(), lemmas);
        mirror.trim(&options.tuning, &mut Budget::unlimited()).unwrap();
        assert_eq!(mirror.checked_lemmas(), lemmas);
    });
}

#[test]
fn the_mirror_frees_what_no_later_refutation_can_need() {
    for_seeds(1, |random| {
        let mut solver = Interpolator::new();
        for index in 0..240 {
            let clause: Vec<Lit> = (0..3).map(|_| random.lit(60)).collect();
            solver.add_lits(Colour(1 + index % 2), &clause).unwrap();
        }
        let (mut options, mut peaks) = (Options::default(), [0; 2]);
        options.tuning = Tuning::default();
        options.tuning.compact_kilobytes(64).unwrap();
        for call in 0..10_000 {
            let assumptions: Vec<_> = (0..12).map(|_| (Colour::A, random.lit(60))).collect();
            let query = Query::new().assume(&assumptions);
            if let Outcome::Unsat(mut refutation) =
                solver.solve_with(&query, &mut Budget::unlimited())
            {
                refutation.core(&options, &mut Budget::unlimited()).unwrap();
            }
            let peak = &mut peaks[usize::from(call >= 2_500)];
            *peak = drupe_solver::Tracer::bytes(solver.solver().tracer()).max(*peak);
        }
        assert!(peaks[1] < 2 * peaks[0], "four times the queries took {peaks:?} bytes");
    });
}

#[test]
fn a_satisfiable_query_has_no_core() {
    let mut solver = load(&formula(&[&[&[1]], &[&[2]]]), drupe_itp::engine_options());
    assert!(matches!(solver.solve(), Outcome::Sat(_)));
    assert_eq!(
        solver.into_core(&Options::default(), &mut Budget::unlimited()).err(),
        Some(Error::NoRefutation)
    );
}
