//! Terms on arrays, against plain vectors.

use drupe_aig::Aig;
use drupe_solver::Budget;
use drupe_word::*;
use fastrand::Rng;

/// Addresses and cells both have two bits.
const CELLS: u64 = 4;

#[test]
fn random_array_terms_agree_with_vectors() {
    for seed in 0..500 {
        let (mut rng, mut terms) = (Rng::with_seed(seed), Terms::new());
        let (mut evaluator, word) = (Evaluator::new(), |number| Value::new(2, number));
        let contents: Vec<u64> = (0..CELLS + 2).map(|_| rng.u64(..CELLS)).collect();

        let array = terms.variable("array", Sort::Array { index: 2, element: 2 }).unwrap();
        let mut memory = Memory::new(2, word(rng.u64(..CELLS)));
        (0..CELLS).for_each(|at| memory.write(word(at), word(contents[at as usize])));
        evaluator.set(&terms, array, Datum::Array(memory)).unwrap();
        let mut arrays = vec![(array, contents[..CELLS as usize].to_vec())];
        let mut words = Vec::new();
        for &number in &contents[CELLS as usize..] {
            let variable = terms.variable("word", Sort::BitVec(2)).unwrap();
            evaluator.set(&terms, variable, Datum::Word(word(number))).unwrap();
            words.push((variable, number));
        }
        words.extend((0..2).map(|number| (terms.constant(word(number)).unwrap(), number)));

        let mut tests = Vec::new();
        for _ in 0..30 {
            let [(a, mut cells), (b, other)] =
                [(); 2].map(|()| rng.choice(&arrays).unwrap().clone());
            let [(x, at), (y, new)] = [(); 2].map(|()| *rng.choice(&words).unwrap());
            let mut apply = |op, operands: &[Term]| terms.apply(op, operands).unwrap();
            match rng.u8(..7) {
                0 | 1 => words.push((apply(Op::Read, &[a, x]), cells[at as usize])),
                2 => words.push((apply(Op::Inc, &[x]), (at + 1) % CELLS)),
                3 => arrays.push((apply(Op::Fill(2), &[x]), vec![at; CELLS as usize])),
                4 => {
                    let same = apply(Op::Eq, &[a, b]);
                    tests.push((same, u64::from(cells == other)));
                    let condition = apply(Op::Ult, &[x, y]);
                    let chosen = if at < new { cells } else { other };
                    arrays.push((apply(Op::Ite, &[condition, a, b]), chosen));
                }
                _ => {
                    cells[at as usize] = new;
                    arrays.push((apply(Op::Write, &[a, x, y]), cells));
                }
            }
        }

        let (mut aig, mut blaster) = (Aig::new(), Blaster::new());
        blaster.blast(&terms, array, &mut aig, &mut Budget::unlimited()).unwrap();
        for (term, number) in words.into_iter().chain(tests) {
            let bits = blaster.blast(&terms, term, &mut aig, &mut Budget::unlimited()).unwrap();
            let bits = aig.evaluate(&bits, |input| contents[input / 2] >> (input % 2) & 1 == 1);
            assert_eq!(Value::from_bits(bits).to_u64(), Some(number), "seed {seed}");
            let datum = evaluator.evaluate(&terms, term);
            assert_eq!(datum.word().unwrap().to_u64(), Some(number), "seed {seed}");
        }
    }
}

#[test]
fn a_huge_array_is_evaluated_but_not_blasted() {
    let mut terms = Terms::new();
    let array = terms.variable("array", Sort::Array { index: 64, element: 64 }).unwrap();
    let [x, y] = ["x", "y"].map(|name| terms.variable(name, Sort::BitVec(64)).unwrap());
    let written = terms.apply(Op::Write, &[array, x, !y]).unwrap();
    let read = terms.apply(Op::Read, &[written, y]).unwrap();
    assert_eq!(Evaluator::new().evaluate(&terms, read), Datum::Word(Value::new(64, u64::MAX)));
    let blasted = Blaster::new().blast(&terms, read, &mut Aig::new(), &mut Budget::unlimited());
    assert_eq!(blasted, Err(Error::TooLarge(MAX_GATES)));
}
