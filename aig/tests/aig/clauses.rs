//! Both CNF encodings must define each root, and constrain no input.

use drupe_aig::{Aig, Edge, Encoder, Mapping};
use drupe_solver::{Budget, Lit, Solver, Status, Stop, Var};

use crate::circuits::{random, tables};

fn assignment(inputs: &[Lit], row: usize) -> Vec<Lit> {
    inputs.iter().enumerate().map(|(bit, &lit)| lit ^ (row >> bit & 1 == 0)).collect()
}

fn is_satisfiable(solver: &mut Solver, assumptions: Vec<Lit>) -> bool {
    solver.solve_assuming(assumptions).unwrap().status() == Status::Sat
}

fn assert_defines(solver: &mut Solver, inputs: &[Lit], output: Lit, table: &[bool]) {
    for (row, &value) in table.iter().enumerate() {
        let with = |lit| [assignment(inputs, row), vec![lit]].concat();
        assert_eq!(is_satisfiable(solver, with(output)), value);
        assert_eq!(is_satisfiable(solver, with(!output)), !value);
    }
}

#[test]
fn the_encoder_defines_roots_that_come_one_by_one() {
    for seed in 0..300 {
        let (aig, roots) = random(seed, 5, 50);
        let (mut solver, mut encoder) = (Solver::new(), Encoder::new());
        let inputs = encoder.encode_all(&aig, aig.inputs(), &mut solver).unwrap();
        for (&root, table) in roots.iter().zip(tables(&aig, &roots)) {
            let output = encoder.encode(&aig, root, &mut solver).unwrap();
            assert_defines(&mut solver, &inputs, output, &table);
        }
    }
}

#[test]
fn an_asserted_root_allows_just_its_models() {
    for seed in 0..300 {
        let (aig, roots) = random(seed, 5, 50);
        let (mut solver, mut encoder) = (Solver::new(), Encoder::new());
        let inputs: Vec<Lit> = aig.inputs().iter().map(|_| solver.new_var().negative()).collect();
        aig.inputs().iter().zip(&inputs).for_each(|(&edge, &lit)| encoder.bind(edge, lit));
        encoder.assert(&aig, roots[0], &mut solver).unwrap();
        for (row, &value) in tables(&aig, &roots)[0].iter().enumerate() {
            assert_eq!(is_satisfiable(&mut solver, assignment(&inputs, row)), value);
        }
    }
}

/// Each variable's clauses name only its fan-ins, and allow just the value of its edge.
#[test]
fn a_mapping_defines_each_variable_from_its_fanins() {
    for seed in 0..500 {
        let (aig, roots) = random(seed, 8, 120);
        let mapping = Mapping::new(&aig, &roots, &mut Budget::unlimited()).unwrap();
        assert!(roots.iter().chain(aig.inputs()).all(|&edge| mapping.lit(edge).is_some()));
        let vars: Vec<Var> = (0..mapping.var_count() as u32).map(Var::from_index).collect();
        let values = tables(&aig, &vars.iter().map(|&var| mapping.edge(var)).collect::<Vec<_>>());
        for &var in &vars {
            assert_eq!(mapping.lit(mapping.edge(var)), Some(var.positive()));
            assert!(mapping.fanins(var).iter().all(|&fanin| fanin < var));
            let mut named = mapping.clauses(var).flatten().map(|lit| lit.var());
            assert!(named.all(|other| other == var || mapping.fanins(var).contains(&other)));
            let is_input = aig.inputs().contains(&mapping.edge(var));
            let value = |lit: &Lit, row: usize| values[lit.var().index()][row];
            for row in 0..1 << aig.input_count() {
                let holds = |flipped: bool| {
                    let is_true = |lit: &Lit| {
                        value(lit, row) ^ lit.is_negative() ^ (flipped && lit.var() == var)
                    };
                    mapping.clauses(var).all(|clause| clause.iter().any(is_true))
                };
                assert_eq!((holds(false), holds(true)), (true, is_input));
            }
        }
    }
}

#[test]
fn a_mapping_gives_a_wide_conjunction_one_variable() {
    let mut aig = Aig::new();
    let inputs: Vec<Edge> = (0..50).map(|_| aig.input()).collect();
    let all = aig.and_all(inputs);
    let mapping = Mapping::new(&aig, &[all], &mut Budget::unlimited()).unwrap();
    assert_eq!((mapping.var_count(), mapping.clause_count()), (1 + 50 + 1, 1 + 51));
    let stopped = Mapping::new(&aig, &[all], &mut Budget::unlimited().with_ticks(10));
    assert_eq!(stopped.err(), Some(Stop::Ticks));
}
