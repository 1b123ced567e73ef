//! Each system, shape and effort gives what the definitions ask for.

use drupe_aig::{Aig, Edge};
use drupe_itp::{
    Colour, Error, Formula, Interpolants, Options, Shape, System, Tree, label, replay, verify,
};
use drupe_solver::{Budget, Lit, Solver, Status, Stop, Var};

use crate::support::*;

fn every_choice() -> impl Iterator<Item = Option<System>> {
    System::ALL.iter().copied().map(Some).chain([None])
}

fn violation(formula: &Formula, shape: &Shape, interpolants: &Interpolants) -> Option<String> {
    verify(formula, shape, interpolants, &mut Budget::unlimited())
        .unwrap()
        .map(|found| found.to_string())
}

#[test]
fn every_system_gives_a_sequence() {
    for_seeds(400, |random| {
        let (formula, mut options) = (random.unsatisfiable(), random.options());
        for system in every_choice() {
            options.system = system;
            assert!(
                are_valid(&formula, &path(formula.groups()), &interpolate(&formula, &options)),
                "{system:?}"
            );
        }
    });
}

#[test]
fn longer_proofs_give_sequences_and_trees() {
    for_seeds(40, |random| {
        let (formula, mut options) = (random.large(), random.options());
        let tree = Shape::Tree(Tree::new(&random.tree(formula.groups())).unwrap());
        let trees = [None, Some(System::Pudlak)].map(|system| (system, tree.clone()));
        for choice in every_choice().map(|system| (system, Shape::Sequence)).chain(trees) {
            (options.system, options.shape) = choice;
            options.effort =
                if options.system.is_none() { random.below(4) } else { random.below(2) };
            assert_eq!(violation(&formula, &options.shape, &interpolate(&formula, &options)), None);
        }
    });
}

#[test]
fn every_system_gives_a_single_cut() {
    for_seeds(150, |random| {
        let (formula, mut options) = (random.unsatisfiable(), random.options());
        let cut = 1 + random.below(formula.groups());
        let mut halves = Formula::new();
        halves.reserve_groups(2);
        formula
            .iter()
            .for_each(|(colour, lits)| halves.push(Colour(1 + u32::from(colour.0 > cut)), lits));
        for system in every_choice().filter(|_| cut < formula.groups()) {
            (options.system, options.shape) = (system, Shape::Cut(cut));
            assert!(are_valid(&halves, &path(2), &interpolate(&formula, &options)), "{system:?}");
        }
    });
}

#[test]
fn a_system_gives_tree_interpolants_or_is_refused() {
    for_seeds(600, |random| {
        let (formula, mut options) = (random.unsatisfiable(), random.options());
        let edges = random.tree(formula.groups());
        options.shape = Shape::Tree(Tree::new(&edges).unwrap());
        for system in every_choice() {
            options.system = system;
            if matches!(system, None | Some(System::McMillan | System::Pudlak)) {
                assert!(
                    are_valid(&formula, &edges, &interpolate(&formula, &options)),
                    "{system:?}"
                );
            } else {
                assert!(matches!(options.check(formula.groups()), Err(Error::Unsupported { .. })));
            }
        }
    });
}

#[test]
fn on_one_proof_mcmillan_implies_pudlak_which_implies_the_dual() {
    let strict = std::sync::atomic::AtomicU32::new(0);
    for_seeds(300, |random| {
        let (formula, options) = (random.unsatisfiable(), random.options());
        let proof =
            replay(refute(&formula, &options), &options.tuning, &mut Budget::unlimited()).unwrap();
        let [strong, middle, sensitive, weak] =
            [System::McMillan, System::Pudlak, System::ProofSensitive, System::DualMcMillan].map(
                |system| {
                    let mut options = options.clone();
                    options.system = Some(system);
                    Table::outputs(&label(&proof, &options, &mut Budget::unlimited()).unwrap())
                },
            );
        for cut in 0..strong.len() {
            assert!(strong[cut].implies(middle[cut]) && middle[cut].implies(weak[cut]));
            assert!(strong[cut].implies(sensitive[cut]) && sensitive[cut].implies(weak[cut]));
        }
        strict.fetch_add(
            u32::from(strong != middle && middle != weak),
            std::sync::atomic::Ordering::Relaxed,
        );
    });
    assert!(strict.into_inner() > 30, "the systems should often differ");
}

#[test]
fn shrinking_keeps_the_function_of_a_chosen_system() {
    for_seeds(200, |random| {
        let (formula, mut options) = (random.unsatisfiable(), random.options());
        options.system = Some(System::ALL[random.below(System::ALL.len() as u32) as usize]);
        let by_effort = [0, 1, 2, 3].map(|effort| {
            options.effort = effort;
            Table::outputs(&interpolate(&formula, &options))
        });
        assert!(by_effort.iter().all(|tables| *tables == by_effort[0]));
    });
}

#[test]
fn the_cnf_parts_are_a_sequence_of_their_own() {
    let clauses = std::sync::atomic::AtomicUsize::new(0);
    for_seeds(300, |random| {
        let (formula, mut options) = (random.unsatisfiable(), random.options());
        options.system = Some(System::GurfinkelVizel);
        let (interpolants, mut before) = (interpolate(&formula, &options), Table::TRUE);
        for (output, whole) in Table::outputs(&interpolants).into_iter().enumerate() {
            let part = Table::all(interpolants.cnf_part(output));
            let group = formula.iter().filter(|clause| clause.0.0 as usize == output + 1);
            assert!(
                whole.implies(part)
                    && before.and(Table::all(group.map(|clause| clause.1))).implies(part)
            );
            clauses.fetch_add(
                interpolants.cnf_part(output).count(),
                std::sync::atomic::Ordering::Relaxed,
            );
            before = part;
        }
    });
    assert!(clauses.into_inner() > 300);
}

#[test]
fn verify_agrees_with_the_definition_on_damaged_interpolants() {
    for_seeds(500, |random| {
        let (formula, mut options) = (random.unsatisfiable(), Options::default());
        let edges = random.tree(formula.groups());
        options.shape = Shape::Tree(Tree::new(&edges).unwrap());
        let good = interpolate(&formula, &options);
        let (mut aig, mut outputs, mut variables) =
            (good.aig().clone(), good.outputs().to_vec(), good.variables().to_vec());
        if let Some(output) = outputs.get_mut(random.below(formula.groups()) as usize) {
            let lit = random.lit(VARIABLES);
            let (input, negate) = (aig.input() ^ lit.is_negative(), random.one_in(2));
            variables.push(lit.var());
            *output = aig.and(*output ^ negate, input) ^ negate;
        }
        let damaged = Interpolants::new(aig, outputs, variables).unwrap();
        assert_eq!(
            violation(&formula, &options.shape, &damaged).is_none(),
            are_valid(&formula, &edges, &damaged)
        );
    });
}

#[test]
fn a_violation_names_its_condition_and_shows_it() {
    let formula = formula(&[&[&[1]], &[&[-1, 2]], &[&[-2]]]);
    let mut aig = Aig::new();
    let (x, y) = (aig.input(), aig.input());
    let check = |outputs: &[Edge]| {
        let variables = vec![Var::from_index(0), Var::from_index(1)];
        let interpolants = Interpolants::new(aig.clone(), outputs.to_vec(), variables).unwrap();
        let found =
            verify(&formula, &Shape::Sequence, &interpolants, &mut Budget::unlimited()).unwrap();
        found.map(|violation| (violation.to_string(), violation.assignment().to_vec()))
    };
    assert_eq!(check(&[x, y]), None);
    assert_eq!(check(&[x]).unwrap().0, "there are 1 interpolants, but the groups need 2");
    assert_eq!(
        check(&[y, y]).unwrap().0,
        "interpolant 1 reads variable 2, which is not shared at its cut"
    );
    let message = "interpolant 2 does not follow from interpolant 1 and group 2";
    assert_eq!(check(&[x, !y]), Some((message.to_owned(), lits(&[1, 2]))));
    assert_eq!(check(&[x, Edge::TRUE]).unwrap().1, lits(&[-2]));
}

#[test]
fn odd_formulas_have_interpolants() {
    let cases: [&[&[&[i32]]]; 6] = [
        &[&[&[]], &[&[1]]],
        &[&[&[1]], &[], &[&[]], &[]],
        &[&[&[1, 1], &[2, -2]], &[], &[&[-1, -1]]],
        &[&[&[1], &[-1]], &[&[1]]],
        &[&[&[1], &[-1]]],
        &[&[&[1], &[-1, 2]], &[&[-2, 3], &[-3, -1]]],
    ];
    for_seeds(20, |random| {
        let mut options = random.options();
        for (formula, system) in
            cases.iter().flat_map(|case| every_choice().map(|system| (formula(case), system)))
        {
            options.system = system;
            assert!(are_valid(&formula, &path(formula.groups()), &interpolate(&formula, &options)));
        }
    });
}

#[test]
fn huge_variables_and_colours_cost_little() {
    let mut formula = Formula::new();
    formula.push(Colour(0), &lits(&[i32::MAX]));
    formula.push(Colour(70_000), &lits(&[-i32::MAX]));
    let mut options = Options::default();
    options.effort = 3;
    let interpolants = interpolate(&formula, &options);
    assert_eq!(interpolants.variables(), [Var::MAX]);
    assert_eq!(interpolants.evaluate(|_| true), vec![true; 69_999]);
    assert_eq!(violation(&formula, &Shape::Sequence, &interpolants), None);
    assert!(matches!(options.check(u32::MAX), Err(Error::Shape(_))));
}

#[test]
fn bad_shapes_are_refused() {
    for edges in [&[(1, 1)][..], &[(1, 2), (1, 3)], &[(1, 2), (2, 1)], &[(0, 1)], &[(1, 3)]] {
        assert!(matches!(Tree::new(edges), Err(Error::Shape(_))), "{edges:?}");
    }
    for shape in [Shape::Cut(0), Shape::Cut(3), Shape::Tree(Tree::new(&path(2)).unwrap())] {
        let mut options = Options::default();
        options.shape = shape;
        assert!(matches!(options.check(3), Err(Error::Shape(_))));
    }
}

#[test]
fn renamed_interpolants_evaluate_and_encode_alike() {
    for_seeds(200, |random| {
        let interpolants = interpolate(&random.unsatisfiable(), &random.options());
        let names: Vec<Lit> = (0..VARIABLES).map(|_| random.lit(8)).collect();
        let renamed = interpolants.rename(|var| names[var.index()]);
        let values: Vec<Lit> =
            (0..8).map(|index| Var::from_index(index).lit(random.one_in(2))).collect();
        let expected = interpolants.evaluate(|var| values.contains(&names[var.index()]));
        assert_eq!(renamed.evaluate(|var| values.contains(&var.positive())), expected);

        let mut solver = Solver::new();
        let outputs = renamed.encode(&mut solver).unwrap();
        let inputs: Vec<Lit> = renamed.variables().iter().map(|var| values[var.index()]).collect();
        for (&output, value) in outputs.iter().zip(expected) {
            let mut status =
                |lit| solver.solve_assuming(inputs.iter().chain([&lit])).unwrap().status();
            assert_eq!(
                (status(output ^ !value), status(output ^ value)),
                (Status::Sat, Status::Unsat)
            );
        }
    });
}

#[test]
fn short_interpolants_print_as_formulas_and_long_ones_as_summaries() {
    let mut aig = Aig::new();
    let inputs: Vec<Edge> = (0..200).map(|_| aig.input()).collect();
    let either = aig.or(inputs[1], !inputs[2]);
    let outputs = vec![aig.and(inputs[0], either), Edge::TRUE, aig.and_all(inputs)];
    let interpolants =
        Interpolants::new(aig, outputs, (0..200).map(Var::from_index).collect()).unwrap();
    let expected =
        "I1 = x1 & (x2 | !x3)\nI2 = true\nI3 = a circuit of 199 gates over 200 variables";
    assert_eq!(interpolants.to_string(), expected);
}

#[test]
fn any_tick_limit_gives_a_stop_or_valid_interpolants() {
    for_seeds(60, |random| {
        let (formula, mut options) = (random.unsatisfiable(), random.options());
        options.effort = 3;
        let core = refute(&formula, &options);
        for ticks in (0..20).map(|power| 1 << power) {
            let mut budget = Budget::unlimited().with_ticks(ticks);
            match drupe_itp::interpolate(core.clone(), &options, &mut budget, &mut |_| {}) {
                Ok(interpolants) => assert!(
                    ticks > 1 && are_valid(&formula, &path(formula.groups()), &interpolants)
                ),
                Err(error) => assert_eq!(error, Error::Stopped(Stop::Ticks)),
            }
        }
    });
}

#[test]
fn the_top_effort_finds_smaller_functions() {
    let gates = [0, 0].map(std::sync::atomic::AtomicUsize::new);
    for_seeds(200, |random| {
        let (formula, mut options) = (random.unsatisfiable(), random.options());
        let by_effort = [2, 3].map(|effort| {
            options.effort = effort;
            interpolate(&formula, &options).gates()
        });
        assert!(by_effort[1] <= by_effort[0]);
        for (total, count) in gates.iter().zip(by_effort) {
            total.fetch_add(count, std::sync::atomic::Ordering::Relaxed);
        }
    });
    let [kept, changed] = gates.map(std::sync::atomic::AtomicUsize::into_inner);
    assert!(changed < kept, "{changed} gates against {kept}");
}

#[test]
fn pruning_gives_smaller_sequences_and_trees() {
    let gates = [0; 4].map(std::sync::atomic::AtomicUsize::new);
    for_seeds(10, |random| {
        let (formula, mut options) = (random.large(), Options::default());
        let tree = Shape::Tree(Tree::new(&random.tree(formula.groups())).unwrap());
        for (shape, totals) in [Shape::Sequence, tree].into_iter().zip(gates.chunks(2)) {
            options.shape = shape;
            let [whole, pruned] = [false, true].map(|prunes| {
                options.tuning.prune(prunes);
                interpolate(&formula, &options)
            });
            assert_eq!(violation(&formula, &options.shape, &pruned), None);
            assert!(pruned.gates() <= whole.gates());
            totals[0].fetch_add(whole.gates(), std::sync::atomic::Ordering::Relaxed);
            totals[1].fetch_add(pruned.gates(), std::sync::atomic::Ordering::Relaxed);
        }
    });
    let totals = gates.map(std::sync::atomic::AtomicUsize::into_inner);
    assert!(totals.chunks(2).all(|pair| pair[1] < pair[0]), "{totals:?}");
}

#[test]
fn a_dense_core_is_solved_again_only_on_request() {
    let (formula, mut options) = (pigeons(7), Options::default());
    let core = refute(&formula, &options);
    let rounds = |options: &Options| {
        let mut rounds = 0;
        let count = &mut |phase| rounds += u32::from(phase == drupe_itp::Phase::Minimize);
        drupe_itp::interpolate(core.clone(), options, &mut Budget::unlimited(), count).unwrap();
        rounds
    };
    assert_eq!(rounds(&options), 0);
    options.minimize = 2;
    assert_eq!(rounds(&options), 2);
    options.minimize = 1;
    options.tuning.minimizer_density(0).unwrap();
    assert_eq!(rounds(&options), 1);
}
