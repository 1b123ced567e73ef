//! Definitions against the list of all models.

use std::collections::HashMap;

use drupe_aig::{Aig, Edge};
use drupe_itp::{
    Basis, Colour, Definitions, Error, Formula, Interpolants, Interpolator, Options, Outcome,
    Quantifier, Query, Request, define, verify_definitions,
};
use drupe_solver::{Budget, Lit, Stop, Var};

use crate::support::*;

const COUNT: u32 = 9;

fn gate(random: &mut Random, output: Lit, [a, b, c]: [Lit; 3]) -> Vec<Vec<Lit>> {
    let o = output;
    match random.below(3) {
        0 => vec![vec![!o, a], vec![!o, b], vec![o, !a, !b]],
        1 => vec![vec![!o, a, b], vec![!o, !a, !b], vec![o, !a, b], vec![o, a, !b]],
        _ => vec![vec![!c, !a, o], vec![!c, a, !o], vec![c, !b, o], vec![c, b, !o]],
    }
}

/// Gates in any direction, some of them split on a further variable so that they are hard to see.
fn circuit_like(random: &mut Random) -> Formula {
    let mut formula = Formula::new();
    for _ in 0..random.below(6) {
        let (output, inputs) = (random.lit(COUNT), [(); 3].map(|()| random.lit(COUNT)));
        for clause in gate(random, output, inputs) {
            let split = random.lit(COUNT);
            match random.below(12) {
                0 => {}
                1..4 => [split, !split].iter().for_each(|&lit| {
                    formula.push(Colour::A, &[&clause[..], &[lit]].concat());
                }),
                _ => formula.push(Colour::A, &clause),
            }
        }
    }
    for _ in 0..random.below(4) {
        let lits: Vec<Lit> = (0..1 + random.below(3)).map(|_| random.lit(COUNT)).collect();
        formula.push(Colour::B, &lits);
    }
    formula
}

fn value(model: u32, var: Var) -> bool {
    model >> var.index() & 1 == 1
}

fn models(formula: &Formula) -> Vec<u32> {
    let holds =
        |model, lits: &[Lit]| lits.iter().any(|it| value(model, it.var()) != it.is_negative());
    (0..1 << COUNT).filter(|&model| formula.iter().all(|(_, lits)| holds(model, lits))).collect()
}

fn defines(models: &[u32], inputs: &[Var], output: Var) -> bool {
    let (mask, mut seen) =
        (inputs.iter().fold(0, |mask, var| mask | 1 << var.index()), HashMap::new());
    let agrees = |&model: &u32| *seen.entry(model & mask).or_insert(model) >> output.index() & 1;
    models
        .iter()
        .map(agrees)
        .zip(models)
        .all(|(first, &model)| (first == 1) == value(model, output))
}

fn occurring(formula: &Formula) -> Vec<Var> {
    let occurs = |var: &Var| formula.iter().any(|(_, lits)| lits.iter().any(|it| it.var() == *var));
    (0..COUNT).map(Var::from_index).filter(occurs).collect()
}

fn without(vars: &[Var], dropped: &[Var]) -> Vec<Var> {
    vars.iter().copied().filter(|var| !dropped.contains(var)).collect()
}

/// Defines, and holds the functions to every model.
fn checked(
    formula: &Formula,
    basis: Basis,
    outputs: Option<Vec<Var>>,
    random: &mut Random,
) -> Definitions {
    let mut request = Request::default();
    (request.basis, request.outputs) = (basis, outputs);
    let found = define(formula, &request, &random.options(), &mut Budget::unlimited()).unwrap();
    assert_eq!((&found.undecided, &found.stopped), (&vec![], &None));
    assert_right(formula, &found);
    found
}

fn assert_right(formula: &Formula, found: &Definitions) {
    assert!(!found.is_unsatisfiable || models(formula).is_empty());
    for model in models(formula) {
        let values: Vec<bool> = found.defined.iter().map(|&var| value(model, var)).collect();
        assert_eq!(found.circuit.evaluate(|var| value(model, var)), values);
    }
    assert_eq!(without(found.circuit.variables(), &found.inputs), []);
    assert_eq!(without(&found.defined, &found.inputs), found.defined);
    let fault =
        verify_definitions(formula, &found.defined, &found.circuit, &mut Budget::unlimited());
    assert_eq!(fault, Ok(None));
}

#[test]
fn given_inputs_define_just_what_the_models_say() {
    for_seeds(400, |random| {
        let formula = circuit_like(random);
        let (models, all) = (models(&formula), occurring(&formula));
        let inputs: Vec<Var> = all.iter().copied().filter(|_| random.one_in(2)).collect();
        let mut wanted = without(&all, &inputs);
        wanted.retain(|&var| defines(&models, &inputs, var));
        let found = checked(&formula, Basis::Given(inputs.clone()), None, random);
        assert_eq!((&found.inputs, &found.defined), (&inputs, &wanted));

        let few =
            checked(&formula, Basis::ChosenFrom(inputs.clone()), Some(wanted.clone()), random);
        assert_eq!((without(&few.inputs, &inputs), &few.defined), (vec![], &wanted));
        for &input in &few.inputs {
            let others = without(&few.inputs, &[input]);
            assert!(!wanted.iter().all(|&var| defines(&models, &others, var)));
        }
    });
}

#[test]
fn a_chosen_support_defines_all_and_has_nothing_to_spare() {
    for_seeds(400, |random| {
        let formula = circuit_like(random);
        let found = checked(&formula, Basis::Chosen, None, random);
        assert_eq!(found.defined, without(&occurring(&formula), &found.inputs));
        for &input in &found.inputs {
            assert!(!defines(&models(&formula), &without(&found.inputs, &[input]), input));
        }
    });
}

#[test]
fn a_prefix_lets_each_variable_read_only_those_before_it() {
    for_seeds(400, |random| {
        let formula = circuit_like(random);
        let mut order = occurring(&formula);
        order.sort_by_cached_key(|_| random.below(100));
        let quantify = |&var| {
            (if random.one_in(3) { Quantifier::Universal } else { Quantifier::Existential }, var)
        };
        let prefix: Vec<_> = order.iter().map(quantify).collect();
        let found = checked(&formula, Basis::Prefix(prefix.clone()), None, random);
        for (place, &(quantifier, var)) in prefix.iter().enumerate() {
            let output = found.defined.iter().position(|&defined| defined == var);
            let is_defined = defines(&models(&formula), &order[..place], var);
            assert_eq!(output.is_some(), is_defined && quantifier == Quantifier::Existential);
            let edges: Vec<Edge> =
                output.map(|it| found.circuit.outputs()[it]).into_iter().collect();
            for input in found.circuit.aig().support(&edges) {
                assert!(order[..place].contains(&found.circuit.variables()[input]));
            }
        }
    });
}

#[test]
fn any_limit_leaves_right_definitions_and_names_what_is_open() {
    let partial = std::sync::atomic::AtomicU32::new(0);
    for_seeds(150, |random| {
        let formula = circuit_like(random);
        let (models, all) = (models(&formula), occurring(&formula));
        let inputs: Vec<Var> = all.iter().copied().filter(|_| random.one_in(2)).collect();
        let prefix = all.iter().map(|&var| (Quantifier::Existential, var)).collect();
        let given = Basis::Given(inputs.clone());
        for basis in [Basis::Chosen, given, Basis::ChosenFrom(inputs), Basis::Prefix(prefix)] {
            let mut request = Request::default();
            (request.basis, request.keep_partial) = (basis, true);
            request.conflicts = random.one_in(3).then_some(0);
            let reading = formula.iter().map(|(_, lits)| lits.len() as u64).sum::<u64>();
            let ticks = reading + (1 << random.below(10));
            let run = |request: &Request| {
                define(
                    &formula,
                    request,
                    &Options::default(),
                    &mut Budget::unlimited().with_ticks(ticks),
                )
            };
            let found = run(&request).unwrap();
            assert_right(&formula, &found);
            let others = without(&without(&all, &found.defined), &found.inputs);
            match request.basis {
                Basis::Chosen | Basis::Prefix(_) => assert_eq!(others, []),
                Basis::Given(_) => {
                    let free = without(&others, &found.undecided);
                    assert!(free.iter().all(|&var| !defines(&models, &found.inputs, var)));
                }
                _ => {}
            }
            request.keep_partial = false;
            assert_eq!(run(&request).err(), found.stopped.clone().map(Error::Stopped));
            let is_partial = found.stopped == Some(Stop::Ticks) && !found.defined.is_empty();
            partial.fetch_add(u32::from(is_partial), std::sync::atomic::Ordering::Relaxed);
        }
    });
    assert!(partial.into_inner() > 30);
}

#[test]
fn a_formula_without_a_model_is_noticed() {
    let budget = &mut Budget::unlimited().with_ticks(20_000_000);
    let found = define(&pigeons(9), &Request::default(), &Options::default(), budget).unwrap();
    assert!(found.is_unsatisfiable && found.inputs.is_empty());
    assert_eq!(found.circuit.outputs(), [Edge::FALSE; 90]);
}

#[test]
fn a_hard_question_does_not_hold_up_the_easy_ones() {
    // Variable 1 is true only if the pigeons fit. The last one equals input 2, behind a split.
    let (mut formula, last) = (Formula::new(), 200);
    for (_, clause) in pigeons(12).iter() {
        let moved = clause.iter().map(|it| it.to_dimacs() + 3 * it.to_dimacs().signum());
        formula.push(Colour::A, &lits(&moved.chain([-1]).collect::<Vec<_>>()));
    }
    for (sign, split) in [(1, 3), (1, -3), (-1, 3), (-1, -3)] {
        formula.push(Colour::A, &lits(&[sign * last, -sign * 2, split]));
    }
    let [hard, input, easy] = [1, 2, last].map(|number| lits(&[number])[0].var());
    let mut request = Request::default();
    (request.basis, request.outputs) = (Basis::Given(vec![input]), Some(vec![hard, easy]));
    request.keep_partial = true;
    let budget = &mut Budget::unlimited().with_ticks(10_000_000);
    let found = define(&formula, &request, &Options::default(), budget).unwrap();
    assert_eq!((found.defined, found.undecided), (vec![easy], vec![hard]));
    assert_eq!(found.stopped, Some(Stop::Ticks));
}

#[test]
fn wrong_and_circular_definitions_are_refused() {
    let equal = formula(&[&[&[-1, 2], &[1, -2], &[3, 4]]]);
    let vars = |numbers: &[i32]| lits(numbers).iter().map(|lit| lit.var()).collect::<Vec<_>>();
    let fault = |defined: &[i32], outputs: &[usize]| {
        let mut aig = Aig::new();
        let inputs = [(); 3].map(|()| aig.input());
        let outputs = outputs.iter().map(|&input| inputs[input - 1]).collect();
        let circuit = Interpolants::new(aig, outputs, vars(&[1, 2, 3])).unwrap();
        let fault = verify_definitions(&equal, &vars(defined), &circuit, &mut Budget::unlimited());
        fault.unwrap().map_or("none".to_owned(), |fault| fault.to_string())
    };
    assert_eq!(fault(&[2], &[1]), "none");
    assert_eq!(fault(&[2], &[3]), "variable 2 differs from its definition in a model");
    assert_eq!(fault(&[2], &[2]), "variable 2 is defined in terms of itself");
    assert!(fault(&[1, 2], &[2, 1]).ends_with("in terms of itself"));
    assert_eq!(fault(&[2, 2], &[1, 1]), "variable 2 is defined twice");

    let mut request = Request::default();
    (request.basis, request.outputs) = (Basis::Given(vars(&[1])), Some(vars(&[1])));
    let refused = define(&equal, &request, &Options::default(), &mut Budget::unlimited());
    assert!(matches!(refused, Err(Error::Request(_))));
}

/// Padoa's test for each gate of a circuit, with a selector for each tie.
#[test]
fn what_earlier_queries_learned_does_not_swell_an_interpolant() {
    const INPUTS: u32 = 16;
    const ALL: u32 = 200;
    for_seeds(1, |random| {
        let twin =
            |lit: Lit| Var::from_index(lit.var().index() as u32 + ALL).lit(!lit.is_negative());
        let tie = |index| Var::from_index(index + 2 * ALL).positive();
        let mut solver = Interpolator::new();
        for index in 0..ALL {
            let own = Var::from_index(index).positive();
            let ties = [[!tie(index), !own, twin(own)], [!tie(index), own, !twin(own)]];
            solver.add_clauses(Colour::B, ties).unwrap();
            if index >= INPUTS {
                let earlier = |()| Var::from_index(index - 1 - random.below(INPUTS)).positive();
                let inputs = [(); 3].map(earlier);
                for clause in gate(random, own, inputs) {
                    solver.add_clause(Colour::B, clause.iter().map(|&lit| twin(lit))).unwrap();
                    solver.add_clause(Colour::A, clause).unwrap();
                }
            }
        }
        let mut gates = 0;
        for index in INPUTS..ALL {
            let (ties, own): (Vec<Lit>, _) =
                ((0..index).map(tie).collect(), Var::from_index(index));
            let apart = [(Colour::A, own.positive()), (Colour::B, twin(own.negative()))];
            let query = Query::new().select(&ties).assume(&apart);
            let Outcome::Unsat(mut refutation) =
                solver.solve_with(&query, &mut Budget::unlimited())
            else {
                panic!("a gate is defined")
            };
            gates += refutation.interpolants(&Options::default()).unwrap().gates();
        }
        assert!(gates <= 3 * (ALL - INPUTS) as usize, "{gates} gates");
    });
}
