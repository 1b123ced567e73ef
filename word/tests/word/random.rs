//! Random terms, which come with a way to compute their values without the crate.

use drupe_word::{Op, Sort, Term, Terms, Value};
use fastrand::Rng;

use crate::integers::{ON_WORDS, TESTS, UNARY, Word, expected, wrap};

enum Step {
    Variable(usize),
    Constant(Word),
    Apply(Op, Vec<usize>),
}

/// A straight-line program, and the term of each of its steps.
#[derive(Default)]
pub struct Program {
    steps: Vec<Step>,
    pub results: Vec<Term>,
}

/// A number that is often at an edge of its range.
pub fn number(rng: &mut Rng, width: u32) -> Word {
    let power = 1 << rng.u32(..width);
    let choices = [0, 1, -1, power, power - 1, -power, rng.i128(..), rng.i128(..)];
    wrap(width, choices[rng.usize(..choices.len())])
}

impl Program {
    pub fn random(rng: &mut Rng, terms: &mut Terms, variables: &[Term], length: usize) -> Program {
        let mut program = Program::default();
        for (place, &variable) in variables.iter().enumerate() {
            program.push(Step::Variable(place), variable);
        }
        for _ in 0..length {
            program.grow(rng, terms);
        }
        program
    }

    fn push(&mut self, step: Step, term: Term) -> usize {
        self.steps.push(step);
        self.results.push(term);
        self.steps.len() - 1
    }

    /// An earlier step of this width, or a constant.
    fn operand(&mut self, rng: &mut Rng, terms: &mut Terms, width: u32) -> usize {
        let fits = |&step: &usize| terms.sort(self.results[step]) == Sort::BitVec(width);
        let fitting: Vec<usize> = (0..self.steps.len()).filter(fits).collect();
        rng.choice(fitting).filter(|_| rng.u8(..4) > 0).unwrap_or_else(|| {
            let word = number(rng, width);
            self.push(Step::Constant(word), terms.constant(Value::new(width, word.1)).unwrap())
        })
    }

    fn grow(&mut self, rng: &mut Rng, terms: &mut Terms) {
        use Op::*;
        let a = rng.usize(..self.steps.len());
        let width = terms.width(self.results[a]);
        let (b, low) = (self.operand(rng, terms, width), rng.u32(..width));
        let (op, operands) = match rng.u8(..14) {
            0 => (rng.choice(UNARY).unwrap(), vec![a]),
            1 | 2 => (rng.choice(ON_WORDS).unwrap(), vec![a, b]),
            3 => (rng.choice(TESTS).unwrap(), vec![a, b]),
            // These have the most rules.
            4..=7 => (rng.choice([And, Or, Xor, Add, Sub, Eq, Eq, Ult]).unwrap(), vec![b, a]),
            8 => (Ite, vec![self.operand(rng, terms, 1), a, b]),
            9 if width <= 6 => (Concat, vec![a, self.operand(rng, terms, 1 + low)]),
            10 if width <= 6 => (
                rng.choice([ZeroExtend(low), SignExtend(low), Repeat(1 + low % 3)]).unwrap(),
                vec![a],
            ),
            11 => (rng.choice([Not, RotateLeft(3 * low), RotateRight(low)]).unwrap(), vec![a]),
            _ => (Extract(rng.u32(low..width), low), vec![a]),
        };
        let arguments: Vec<Term> = operands.iter().map(|&step| self.results[step]).collect();
        self.push(Step::Apply(op, operands), terms.apply(op, &arguments).unwrap());
    }

    /// The value of each step.
    pub fn run(&self, variables: &[Word]) -> Vec<Word> {
        let mut values: Vec<Word> = Vec::new();
        for step in &self.steps {
            values.push(match step {
                Step::Variable(place) => variables[*place],
                Step::Constant(word) => *word,
                Step::Apply(op, operands) => {
                    expected(*op, &operands.iter().map(|&step| values[step]).collect::<Vec<_>>())
                }
            });
        }
        values
    }
}
