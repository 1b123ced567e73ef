//! The solver and the interpolants, against a table of all assignments.

use drupe_itp::Options;
use drupe_solver::Budget;
use drupe_word::*;
use fastrand::Rng;

use crate::random::Program;

const WIDTH: u32 = 2;
const VARIABLES: usize = 4;

fn variables(terms: &mut Terms) -> [Term; VARIABLES] {
    [(); VARIABLES].map(|()| terms.variable("x", Sort::BitVec(WIDTH)).unwrap())
}

/// Every assignment of the variables.
fn assignments(terms: &Terms, variables: &[Term]) -> Vec<Evaluator> {
    let assignment = |number: u64| {
        let mut evaluator = Evaluator::new();
        for (place, &variable) in (0..).zip(variables) {
            let value = Value::new(WIDTH, number >> (place * WIDTH));
            evaluator.set(terms, variable, Datum::Word(value)).unwrap();
        }
        evaluator
    };
    (0..1 << (WIDTH as usize * variables.len())).map(assignment).collect()
}

fn can_hold(terms: &Terms, table: &mut [Evaluator], formulas: &[Term]) -> bool {
    table.iter_mut().any(|row| formulas.iter().all(|&formula| row.holds(terms, formula)))
}

/// A test of two words, which is often an equation that can be solved for a variable.
fn formula(rng: &mut Rng, terms: &mut Terms, variables: &[Term]) -> Term {
    let mut words = Program::random(rng, terms, variables, 6).results;
    words.retain(|&word| terms.width(word) == WIDTH);
    let sides = [(); 2].map(|()| *rng.choice(&words).unwrap());
    let test = rng.choice([Op::Eq, Op::Eq, Op::Eq, Op::Ne, Op::Ult, Op::Sle]).unwrap();
    terms.apply(test, &sides).unwrap()
}

#[test]
fn answers_are_right_through_pushes_and_pops() {
    let mut answers = [0; 2];
    for seed in 0..150 {
        let (mut rng, mut terms, mut solver) = (Rng::with_seed(seed), Terms::new(), Solver::new());
        let variables = variables(&mut terms);
        let (mut table, mut scopes) = (assignments(&terms, &variables), vec![Vec::new()]);
        for _ in 0..16 {
            let formulas = [(); 2].map(|()| formula(&mut rng, &mut terms, &variables));
            match rng.u8(..7) {
                0 => (solver.push(), scopes.push(Vec::new())).0,
                1 if scopes.len() == 1 => assert!(solver.pop().is_err()),
                1 => (solver.pop().unwrap(), scopes.pop()).0,
                2..=4 => {
                    solver.assert(&terms, formulas[0]).unwrap();
                    scopes.last_mut().unwrap().push(formulas[0]);
                }
                _ => {
                    let mut all = scopes.concat();
                    match solver.check(&mut terms, &formulas, &mut Budget::unlimited()).unwrap() {
                        Answer::Sat(model) => {
                            all.extend(formulas);
                            assert!(can_hold(&terms, &mut [model], &all), "seed {seed}");
                            answers[0] += 1;
                        }
                        Answer::Unsat(failed) => {
                            all.extend(failed.into_iter().map(|place| formulas[place]));
                            assert!(!can_hold(&terms, &mut table, &all), "seed {seed}");
                            answers[1] += 1;
                        }
                    }
                }
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

#[test]
fn interpolants_of_random_trees_meet_their_definition() {
    let (mut refuted, mut refused) = (0, 0);
    for seed in 0..400 {
        let (mut rng, mut terms) = (Rng::with_seed(seed), Terms::new());
        let variables = variables(&mut terms);
        let shapes: [&[usize]; 4] = [&[0, 0], &[0, 0, 0], &[0, 1, 0], &[0, 0, 2, 2, 0]];
        let starts = shapes[rng.usize(..shapes.len())];
        let group = |_| {
            let some = rng.choose_multiple(variables, 3);
            let parts = [(); 2].map(|()| formula(&mut rng, &mut terms, &some));
            terms.apply(Op::And, &parts).unwrap()
        };
        let groups: Vec<Term> = starts.iter().map(group).collect();
        let mut options = Options::default();
        options.effort = rng.u32(..3);
        let partition = Partition::tree(&groups, starts).unwrap();
        let found =
            interpolate(&mut terms, &partition, &options, &mut Budget::unlimited()).unwrap();

        let mut table = assignments(&terms, &variables);
        assert_eq!(found.is_none(), can_hold(&terms, &mut table, &groups), "seed {seed}");
        let Some(mut interpolants) = found else { continue };
        refuted += 1;
        assert!(separate(&terms, &mut table, (&groups, starts), &interpolants), "seed {seed}");

        // The product's own check agrees with the table, on these and on changed ones.
        for _ in 0..3 {
            let passes = partition.is_separated_by(&terms, &interpolants, &mut Budget::unlimited());
            let wanted = separate(&terms, &mut table, (&groups, starts), &interpolants);
            assert_eq!(passes, Ok(wanted), "seed {seed}");
            refused += usize::from(!wanted);
            let cut = rng.usize(..interpolants.len());
            interpolants[cut] = if rng.bool() { groups[cut] } else { !interpolants[cut] };
        }
    }
    assert!(refuted > 100 && refused > 100, "{refuted} {refused}");
}

/// The definition of tree interpolants.
fn separate(
    terms: &Terms,
    table: &mut [Evaluator],
    (groups, starts): (&[Term], &[usize]),
    interpolants: &[Term],
) -> bool {
    let (claims, mut open) = ([interpolants, &[Term::FALSE]].concat(), Vec::new());
    starts.iter().enumerate().all(|(group, &start)| {
        let mut premises = vec![groups[group], !claims[group]];
        while let Some(child) = open.pop_if(|child| *child >= start) {
            premises.push(claims[child]);
        }
        open.push(group);
        let inside = terms.variables(&groups[start..=group]);
        let outside = terms.variables(&[&groups[..start], &groups[group + 1..]].concat());
        let is_shared = |variable| inside.contains(variable) && outside.contains(variable);
        !can_hold(terms, table, &premises)
            && terms.variables(&[claims[group]]).iter().all(is_shared)
    })
}

#[test]
fn ranges_that_are_no_tree_are_refused() {
    for starts in [&[0, 1][..], &[0, 0, 1, 0], &[1, 0], &[0, 2, 0]] {
        assert!(Partition::tree(&vec![Term::TRUE; starts.len()], starts).is_err(), "{starts:?}");
    }
    assert!(Partition::tree(&[Term::TRUE], &[0, 0]).is_err());
}

#[test]
fn small_arrays_are_solved_and_interpolated() {
    let mut terms = Terms::new();
    let [before, after] =
        [(); 2].map(|()| terms.variable("m", Sort::Array { index: 2, element: 2 }).unwrap());
    let [x, y, ..] = variables(&mut terms);
    let written = terms.apply(Op::Write, &[before, x, y]).unwrap();
    let stores = terms.apply(Op::Eq, &[after, written]).unwrap();
    let read = terms.apply(Op::Read, &[after, x]).unwrap();
    let is_lost = terms.apply(Op::Ne, &[read, y]).unwrap();
    for effort in 0..2 {
        let (mut options, budget) = (Options::default(), &mut Budget::unlimited());
        options.effort = effort;
        let found =
            interpolate(&mut terms, &Partition::sequence(&[stores, is_lost]), &options, budget);
        let between = found.unwrap().unwrap()[0];
        for (pair, can_hold) in
            [([stores, !between], false), ([between, is_lost], false), ([stores, between], true)]
        {
            let answer = Solver::new().check(&mut terms, &pair, budget).unwrap();
            assert_eq!(matches!(answer, Answer::Sat(_)), can_hold);
        }
    }
}
