//! What a careless caller gets: the right result, or an error.

use drupe_aig::{Aig, Edge, Encoder};
use drupe_itp::{
    Colour, Core, CoreOptions, Engine, Error, Formula, Interpolants, Interpolator, Mirror, Options,
    Outcome, PartialInterpolants, Prover, Shape, StepFault, Tree, clause_core_from,
    group_core_from, interpolate, minimize, replay, verify,
};
use drupe_solver::{Budget, Lit, Var};

use crate::support::{formula, lits, refute};

fn four() -> Formula {
    formula(&[&[&[1, 2], &[1, -2]], &[&[-1, 2], &[-1, -2]]])
}

#[test]
fn one_encoder_serves_two_colours() {
    let (mut aig, mut encoder, mut solver) = (Aig::new(), Encoder::new(), Interpolator::new());
    let (x, y) = (aig.input(), aig.input());
    let differ = aig.xor(x, y);
    let shared = lits(&[1, 2]);
    encoder.bind(x, shared[0]);
    encoder.bind(y, shared[1]);
    for (colour, root) in [(Colour::A, differ), (Colour::B, !differ)] {
        let lit = encoder.encode(&aig, root, &mut solver.sink(colour)).unwrap();
        solver.add_lits(colour, &[lit]).unwrap();
    }
    let Outcome::Unsat(mut refutation) = solver.solve() else { panic!("they clash") };
    let found = refutation.interpolants(&Options::default()).unwrap();
    assert_eq!(found.variables(), [shared[0].var(), shared[1].var()]);
    for row in 0..4 {
        assert_eq!(found.evaluate(|var| row >> var.index() & 1 == 1), [row == 1 || row == 2]);
    }
}

#[test]
fn a_core_from_own_data_is_checked() {
    let build = |lemmas: &[(&[i32], &[usize])]| {
        Core::new(&four(), lemmas.iter().map(|&(clause, antecedents)| (lits(clause), antecedents)))
    };
    let bad = |step, cause| Some(Error::BadStep { step, cause });
    let core = build(&[(&[1], &[0, 1]), (&[2], &[0, 2]), (&[], &[4, 2, 3])]).unwrap();
    assert_eq!((core.clause_count(), core.groups()), (6, 2));
    let found = interpolate(core, &Options::default(), &mut Budget::unlimited(), &mut |_| {});
    assert_eq!(found.unwrap().to_string(), "I1 = x1");
    assert_eq!(build(&[(&[1], &[0, 1])]).err(), Some(Error::NoEmptyClause { steps: 1 }));
    assert_eq!(build(&[(&[1], &[0])]).err(), bad(1, StepFault::NoConflict));
    assert_eq!(build(&[(&[1], &[4])]).err(), bad(1, StepFault::UnknownHint(4)));
    assert_eq!(build(&[(&[], &[0])]).err(), bad(1, StepFault::HintNotUnit(0)));
    // As a RAT step this would pass.
    assert_eq!(build(&[(&[3], &[])]).err(), bad(1, StepFault::NoConflict));
    assert!(build(&[(&[1], &[usize::MAX])]).is_err());
}

#[test]
fn a_core_serves_only_its_own_formula() {
    let (options, budget) = (CoreOptions::default(), &mut Budget::unlimited());
    let core = refute(&four(), &Options::default());
    assert_eq!(clause_core_from(&four(), core.clone(), &options, budget), Ok(vec![0, 1, 2, 3]));
    assert_eq!(group_core_from(&four(), core.clone(), &options, budget), Ok(vec![1, 2]));
    let satisfiable = formula(&[&[&[1, 2], &[1, -2]], &[&[-1, 2], &[-1, 3]]]);
    for other in [satisfiable, Formula::new()] {
        let refused = clause_core_from(&other, core.clone(), &options, budget);
        assert_eq!(refused, Err(Error::OtherFormula));
    }
    assert_eq!(
        group_core_from(&four(), Core::default(), &options, budget),
        Err(Error::OtherFormula)
    );
}

#[test]
fn a_prover_that_refutes_other_clauses_is_caught() {
    struct Careless;
    impl Prover for Careless {
        fn refute(&mut self, _: Formula, budget: &mut Budget<'_>) -> Result<Mirror, Error> {
            let options = Options::default();
            Engine::new(&options.engine, &options.tuning).refute(formula(&[&[&[5], &[-5]]]), budget)
        }
    }
    let (options, budget) = (Options::default(), &mut Budget::unlimited());
    let refused = minimize(&refute(&four(), &options), &mut Careless, &options.tuning, budget);
    assert_eq!(refused.err(), Some(Error::OtherFormula));
}

#[test]
fn the_default_core_refutes_nothing() {
    let (options, budget) = (Options::default(), &mut Budget::unlimited());
    assert!(replay(Core::default(), &options.tuning, budget).is_err());
    assert!(interpolate(Core::default(), &options, budget, &mut |_| {}).is_err());
    assert_eq!(Core::default().lrat_lines(|_| Err(())), Ok(()));
}

#[test]
fn each_stage_refuses_a_shape_that_does_not_fit() {
    let (mut options, budget) = (Options::default(), &mut Budget::unlimited());
    let proof = replay(refute(&four(), &options), &options.tuning, budget).unwrap();
    let found = drupe_itp::label(&proof, &options, budget).unwrap();
    let trees = [&[][..], &[(1, 3), (2, 3)]].map(|edges| Shape::Tree(Tree::new(edges).unwrap()));
    for shape in [Shape::Cut(0), Shape::Cut(2), Shape::Cut(u32::MAX)].into_iter().chain(trees) {
        options.shape = shape.clone();
        let errors = [
            drupe_itp::label(&proof, &options, budget).err(),
            PartialInterpolants::new(&proof, &options, budget).err(),
            verify(&four(), &shape, &found, budget).err(),
            shape.a_sides(2).err(),
        ];
        assert!(errors.iter().all(|error| matches!(error, Some(Error::Shape(_)))), "{shape:?}");
    }
}

#[test]
fn indices_out_of_range_name_nothing() {
    let (options, budget) = (Options::default(), &mut Budget::unlimited());
    let proof = replay(refute(&four(), &options), &options.tuning, budget).unwrap();
    let partial = PartialInterpolants::new(&proof, &options, budget).unwrap();
    assert!(partial.of(usize::MAX).is_none() && partial.side(0, usize::MAX).is_none());
    assert!(partial.side(usize::MAX, 0).is_none() && partial.owner(Var::MAX, 0).is_none());
    assert_eq!(partial.of(0).unwrap().cnf_part(usize::MAX).count(), 0);
}

#[test]
fn a_circuit_must_fit_its_outputs_and_variables() {
    let mut aig = Aig::new();
    let (x, var) = (aig.input(), Var::from_index(0));
    for (output, variables) in [(x, vec![]), (x, vec![var; 2]), (Edge::from_node(2), vec![var])] {
        let refused = Interpolants::new(aig.clone(), vec![output], variables);
        assert!(matches!(refused, Err(Error::Circuit(_))));
    }
}

#[test]
fn an_assumption_must_be_a_literal_and_a_phase_is_kept() {
    let mut solver = Interpolator::new();
    assert!(solver.solve_assuming([(Colour::A, 0)]).is_err());
    solver.add_clause(Colour::A, [1, 2, 3]).unwrap();
    for phase in lits(&[1, -1]) {
        solver.set_phase(phase);
        let answer = solver.solve_assuming([(Colour::B, Lit::from_dimacs(2).unwrap())]).unwrap();
        assert!(matches!(answer, Outcome::Sat(model) if model.is_true(phase)));
    }
}
