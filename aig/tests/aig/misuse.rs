//! What a careless caller gets: the right result, an error, or a panic that names the cause.

use std::panic::{AssertUnwindSafe, catch_unwind};

use drupe_aig::{Aig, ClauseSink, Edge, Effort, Encoder, shrink};
use drupe_solver::{Budget, Error, Lit, Solver, Status, Var};

const FOREIGN: Edge = Edge::from_code(u32::MAX - 3);

fn lit(number: i32) -> Lit {
    Lit::from_dimacs(number).unwrap()
}

/// A graph, its two inputs and their XOR.
fn differ() -> (Aig, [Edge; 3]) {
    let mut aig = Aig::new();
    let (x, y) = (aig.input(), aig.input());
    let root = aig.xor(x, y);
    (aig, [x, y, root])
}

fn allows(solver: &mut Solver, assumptions: &[Lit]) -> bool {
    solver.solve_assuming(assumptions).unwrap().status() == Status::Sat
}

#[test]
fn gates_avoid_the_bound_variables_in_a_fresh_solver() {
    for (first, second) in [(1, 2), (2, 1), (-1, 3), (i32::MAX, 1)] {
        let ((aig, [x, y, root]), mut solver, mut encoder) =
            (differ(), Solver::new(), Encoder::new());
        encoder.bind(x, lit(first));
        encoder.bind(y, lit(second));
        let output = encoder.encode(&aig, root, &mut solver).unwrap();
        for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
            let given = [lit(first) ^ !a, lit(second) ^ !b];
            assert_eq!(allows(&mut solver, &[given[0], given[1], output]), a != b);
            assert_eq!(allows(&mut solver, &[given[0], given[1], !output]), a == b);
        }
    }
}

#[test]
fn gates_follow_an_input_that_is_bound_again() {
    let ((aig, [x, y, root]), mut solver, mut encoder) = (differ(), Solver::new(), Encoder::new());
    solver.reserve_vars(3);
    encoder.bind(x, lit(1));
    encoder.bind(y, lit(2));
    let old = encoder.encode(&aig, root, &mut solver).unwrap();
    encoder.bind(y, lit(2));
    assert_eq!(encoder.encode(&aig, root, &mut solver), Ok(old));
    encoder.bind(y, lit(3));
    let new = encoder.encode(&aig, root, &mut solver).unwrap();
    assert!(allows(&mut solver, &[lit(1), lit(2), lit(-3), !old, new]));
}

#[test]
fn the_encoder_refuses_an_edge_beyond_the_graph_and_goes_on() {
    let ((aig, [.., root]), mut solver, mut encoder) = (differ(), Solver::new(), Encoder::new());
    encoder.bind(FOREIGN, lit(9));
    assert!(encoder.bytes() < 1000);
    assert!(matches!(encoder.encode(&aig, FOREIGN, &mut solver), Err(Error::Misuse(_))));
    assert!(matches!(
        encoder.encode_all(&aig, &[root, FOREIGN], &mut solver),
        Err(Error::Misuse(_))
    ));
    assert!(matches!(encoder.assert(&aig, FOREIGN, &mut solver), Err(Error::Misuse(_))));
    encoder.assert(&aig, root, &mut solver).unwrap();
    assert!(allows(&mut solver, &[]));
}

#[test]
fn a_sink_without_free_variables_is_an_error() {
    struct Full;
    impl ClauseSink for Full {
        fn new_var(&mut self) -> Var {
            Var::MAX
        }

        fn add_clause(&mut self, _: &[Lit]) -> Result<(), Error> {
            Ok(())
        }
    }
    let ((aig, [x, _, root]), mut encoder) = (differ(), Encoder::new());
    encoder.bind(x, Var::MAX.positive());
    assert_eq!(encoder.encode(&aig, root, &mut Full), Err(Error::TooLarge));
}

#[test]
fn no_method_passes_an_edge_beyond_the_graph_on() {
    let calls: [fn(&mut Aig, Edge); 11] = [
        |aig, _| _ = aig.and(Edge::TRUE, FOREIGN),
        |aig, x| _ = aig.or(x, FOREIGN),
        |aig, x| _ = aig.xor(x, FOREIGN),
        |aig, x| _ = aig.ite(x, FOREIGN, FOREIGN),
        |aig, _| _ = aig.and_all([FOREIGN]),
        |aig, _| _ = aig.cone(&[FOREIGN]),
        |aig, x| _ = aig.influence_marks(&[x], [(x, FOREIGN)]),
        |aig, _| _ = aig.evaluate(&[FOREIGN], |_| true),
        |aig, _| _ = Aig::new().import(aig, &[FOREIGN], |target, _| target.input()),
        |aig, x| _ = Aig::new().import(aig, &[x], |_, _| FOREIGN),
        |aig, _| _ = shrink(aig, &[FOREIGN], Effort::Quick, &mut Budget::unlimited()),
    ];
    for call in calls {
        let (mut aig, [x, ..]) = differ();
        let panic = catch_unwind(AssertUnwindSafe(|| call(&mut aig, x))).unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().ends_with("belongs to another graph"));
    }
}

#[test]
fn reserving_too_much_changes_nothing() {
    let (mut aig, _) = differ();
    let bytes = aig.bytes();
    aig.reserve(usize::MAX);
    assert_eq!(aig.bytes(), bytes);
}
