//! Folding, simplifying, evaluating and blasting, each against integer arithmetic.

use drupe_aig::Aig;
use drupe_solver::{Budget, Stop};
use drupe_word::*;
use fastrand::Rng;

use crate::integers::{ON_WORDS, TESTS, UNARY, Word, expected};
use crate::random::{Program, number};

fn value((width, number): Word) -> Value {
    Value::new(width, number)
}

/// Terms with their circuits, whose inputs are the variables' bits in order.
struct Blasted {
    aig: Aig,
    blaster: Blaster,
}

impl Blasted {
    fn new(terms: &Terms, variables: &[Term], roots: &[Term]) -> Blasted {
        let (mut aig, mut blaster) = (Aig::new(), Blaster::new());
        for &term in variables.iter().chain(roots) {
            blaster.blast(terms, term, &mut aig, &mut Budget::unlimited()).unwrap();
        }
        Blasted { aig, blaster }
    }

    /// Compares the circuits, the evaluator and substitution with the values that are wanted.
    fn check(
        &self,
        terms: &mut Terms,
        given: &[(Term, Word)],
        wanted: &[(Term, Word)],
        case: &str,
    ) {
        let inputs: Vec<bool> = given
            .iter()
            .flat_map(|&(_, (width, n))| (0..width).map(move |i| n >> i & 1 == 1))
            .collect();
        let simulation = self.aig.simulate(|input| inputs[input].into());
        let (mut evaluator, mut substitution) = (Evaluator::new(), Substitution::new());
        for &(variable, word) in given {
            evaluator.set(terms, variable, Datum::Word(value(word))).unwrap();
            let constant = terms.constant(value(word)).unwrap();
            substitution.bind(terms, variable, constant).unwrap();
        }
        for &(term, word) in wanted {
            let bits =
                self.blaster.bits(term).unwrap().into_iter().map(|bit| simulation.value(bit));
            assert_eq!(Value::from_bits(bits), value(word), "circuit, {case} on {given:?}");
            let datum = evaluator.evaluate(terms, term);
            assert_eq!(datum.word(), Some(&value(word)), "evaluator, {case} on {given:?}");
            let folded = substitution.apply(terms, term);
            assert_eq!(terms.value(folded), Some(&value(word)), "folding, {case} on {given:?}");
        }
    }
}

#[test]
fn every_operator_agrees_with_integers() {
    let mut rng = Rng::with_seed(1);
    for width in [1, 2, 3, 4, 5, 8, 13, 32, 63] {
        let pairs: Vec<[Word; 2]> = match width {
            ..=4 => (0..1 << (2 * width))
                .map(|n| [(width, n >> width), (width, n % (1 << width))])
                .collect(),
            _ => (0..40).map(|_| [number(&mut rng, width), number(&mut rng, width)]).collect(),
        };
        for op in UNARY.into_iter().chain(ON_WORDS).chain(TESTS) {
            let mut terms = Terms::new();
            let [x, y] = ["x", "y"].map(|name| terms.variable(name, Sort::BitVec(width)).unwrap());
            let result = terms.apply(op, &[x, y][..op.arity()]).unwrap();
            let blasted = Blasted::new(&terms, &[x, y], &[result]);
            for &[a, b] in &pairs {
                let wanted = [(result, expected(op, &[a, b][..op.arity()]))];
                blasted.check(&mut terms, &[(x, a), (y, b)], &wanted, &format!("{op:?}"));
            }
        }
    }
}

#[test]
fn simplifying_keeps_the_values_of_random_terms() {
    for seed in 0..2000 {
        let (mut rng, mut terms) = (Rng::with_seed(seed), Terms::new());
        terms.set_verbatim(seed % 8 == 0);
        let widths = [rng.u32(1..6); 2];
        let variables = widths.map(|width| terms.variable("x", Sort::BitVec(width)).unwrap());
        let program = Program::random(&mut rng, &mut terms, &variables, 25);
        let blasted = Blasted::new(&terms, &variables, &program.results);
        for _ in 0..4 {
            let words = widths.map(|width| number(&mut rng, width));
            let given: Vec<_> = variables.into_iter().zip(words).collect();
            let wanted: Vec<_> = program.results.iter().copied().zip(program.run(&words)).collect();
            blasted.check(&mut terms, &given, &wanted, &format!("seed {seed}"));
        }
    }
}

#[test]
fn deep_terms_need_no_stack() {
    let mut terms = Terms::new();
    let [x, y] = ["x", "y"].map(|name| terms.variable(name, Sort::BitVec(2)).unwrap());
    let ops = [Op::Add, Op::Xor, Op::Mul].into_iter().cycle().take(100_000);
    let (deep, wanted) = ops.fold((x, (2, 1)), |(term, word), op| {
        (terms.apply(op, &[term, y]).unwrap(), expected(op, &[word, (2, 3)]))
    });
    let blasted = Blasted::new(&terms, &[x, y], &[deep]);
    blasted.check(&mut terms, &[(x, (2, 1)), (y, (2, 3))], &[(deep, wanted)], "deep");
}

#[test]
fn wrong_sorts_are_refused() {
    let mut terms = Terms::new();
    let byte = terms.variable("byte", Sort::BitVec(8)).unwrap();
    let array = terms.variable("array", Sort::Array { index: 4, element: 8 }).unwrap();
    for (op, operands, message) in [
        (Op::Add, vec![byte, Term::TRUE], "an operand has 1 bit, not 8 bits"),
        (Op::Add, vec![byte], "expected 2 operands, found 1"),
        (Op::Not, vec![array], "expected a bit-vector, found an array"),
        (Op::Read, vec![array, byte], "the address has 8 bits, not 4 bits"),
        (Op::Ite, vec![byte, byte, byte], "the condition has 8 bits, not 1 bit"),
        (Op::Extract(8, 0), vec![byte], "bits 8 to 0 are not among the operand's 8"),
        (Op::Repeat(0), vec![byte], "a bit-vector has 1 to 1048576 bits, not 0"),
        (Op::Eq, vec![array, !array], "!t2 is no term of this store"),
    ] {
        assert_eq!(terms.apply(op, &operands).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_circuit_past_a_limit_is_refused_before_it_is_built() {
    let mut terms = Terms::new();
    let mut blast = |width, factor: Option<u64>, bytes| {
        let x = terms.variable("x", Sort::BitVec(width)).unwrap();
        let y = factor.map_or(x, |factor| terms.constant(Value::new(width, factor)).unwrap());
        let product = terms.apply(Op::Mul, &[x, y]).unwrap();
        let (mut aig, mut budget) = (Aig::new(), Budget::unlimited().with_memory(bytes));
        let result = Blaster::new().blast(&terms, product, &mut aig, &mut budget);
        result.map(drop).map_err(|error| (error, aig.gate_count()))
    };
    assert_eq!(blast(8192, None, usize::MAX), Err((Error::TooLarge(MAX_GATES), 0)));
    assert_eq!(blast(256, None, 1 << 20), Err((Error::Stopped(Stop::Memory), 0)));
    assert_eq!(blast(8192, Some(5), usize::MAX), Ok(()));
}

#[test]
fn numbers_are_read_and_written() {
    assert_eq!(Value::parse("00fF", 16, 8), Some(Value::new(8, 255)));
    assert_eq!(Value::parse("-128", 10, 8), Some(Value::new(8, 128)));
    assert_eq!(Value::parse_wrapping("257", 8), Some(Value::new(8, 1)));
    for (text, radix) in [("256", 10), ("", 2), ("1_0", 2), ("+1", 10), ("-1", 16), ("1", 99)] {
        assert_eq!(Value::parse(text, radix, 8), None, "{text}");
    }
    assert_eq!(format!("{0} {0:x}", Value::new(9, 10)), "000001010 00a");
    assert_eq!(Value::new(MAX_WIDTH, 1).to_string().len(), MAX_WIDTH as usize);
}
