//! The functions of the theories Core and FixedSizeBitVectors.

use drupe_word::{Op, Term, Terms};

use super::Expression;
use super::symbols::Type;

/// How a function takes its arguments, and whether they and its result are `Bool`.
#[derive(Clone, Copy)]
pub(super) enum Operator {
    /// From bit-vectors to a bit-vector.
    Word(Op),
    /// As `Word`, but more than two are taken from the left.
    WordChain(Op),
    /// From bit-vectors to `Bool`.
    Test(Op),
    Not,
    /// Any number of `Bool`s, and the result for none.
    Connective(Op, Term),
    Implies,
    Equal,
    Distinct,
    Ite,
}

/// `distinct` takes a test for each pair, so this many arguments take half a million.
const MOST_DISTINCT: usize = 1024;

impl Operator {
    pub fn named(name: &str) -> Option<Operator> {
        use Operator::*;
        Some(match name {
            "not" => Not,
            "and" => Connective(Op::And, Term::TRUE),
            "or" => Connective(Op::Or, Term::FALSE),
            "xor" => Connective(Op::Xor, Term::FALSE),
            "=>" => Implies,
            "=" => Equal,
            "distinct" => Distinct,
            "ite" => Ite,

            "concat" => WordChain(Op::Concat),
            "bvand" => WordChain(Op::And),
            "bvor" => WordChain(Op::Or),
            "bvxor" => WordChain(Op::Xor),
            "bvadd" => WordChain(Op::Add),
            "bvsub" => WordChain(Op::Sub),
            "bvmul" => WordChain(Op::Mul),
            "bvnot" => Word(Op::Not),
            "bvneg" => Word(Op::Neg),
            "bvnand" => Word(Op::Nand),
            "bvnor" => Word(Op::Nor),
            "bvxnor" => Word(Op::Xnor),
            "bvcomp" => Word(Op::Eq),
            "bvredand" => Word(Op::RedAnd),
            "bvredor" => Word(Op::RedOr),
            "bvudiv" => Word(Op::Udiv),
            "bvurem" => Word(Op::Urem),
            "bvsdiv" => Word(Op::Sdiv),
            "bvsrem" => Word(Op::Srem),
            "bvsmod" => Word(Op::Smod),
            "bvshl" => Word(Op::Shl),
            "bvlshr" => Word(Op::Lshr),
            "bvashr" => Word(Op::Ashr),

            "bvult" => Test(Op::Ult),
            "bvule" => Test(Op::Ule),
            "bvugt" => Test(Op::Ugt),
            "bvuge" => Test(Op::Uge),
            "bvslt" => Test(Op::Slt),
            "bvsle" => Test(Op::Sle),
            "bvsgt" => Test(Op::Sgt),
            "bvsge" => Test(Op::Sge),
            "bvnego" => Test(Op::NegOverflow),
            "bvuaddo" => Test(Op::UaddOverflow),
            "bvsaddo" => Test(Op::SaddOverflow),
            "bvusubo" => Test(Op::UsubOverflow),
            "bvssubo" => Test(Op::SsubOverflow),
            "bvumulo" => Test(Op::UmulOverflow),
            "bvsmulo" => Test(Op::SmulOverflow),
            "bvsdivo" => Test(Op::SdivOverflow),
            _ => return None,
        })
    }

    /// The function `(_ name indices...)`.
    pub fn indexed(name: &str, indices: &[u32]) -> Option<Operator> {
        Some(Operator::Word(match (name, indices) {
            ("extract", &[high, low]) => Op::Extract(high, low),
            ("zero_extend", &[count]) => Op::ZeroExtend(count),
            ("sign_extend", &[count]) => Op::SignExtend(count),
            ("repeat", &[count]) => Op::Repeat(count),
            ("rotate_left", &[count]) => Op::RotateLeft(count),
            ("rotate_right", &[count]) => Op::RotateRight(count),
            _ => return None,
        }))
    }

    /// The function of these arguments, of which there is at least one, or why they do not suit it.
    pub fn apply(self, terms: &mut Terms, arguments: &[Expression]) -> Result<Expression, String> {
        self.check(terms, arguments)?;
        let operands: Vec<Term> = arguments.iter().map(|argument| argument.term).collect();
        let is_bool = match self {
            Operator::Word(_) | Operator::WordChain(_) => false,
            Operator::Ite => arguments[arguments.len() - 1].is_bool,
            _ => true,
        };
        let term = self.build(terms, &operands).map_err(|error| error.to_string())?;
        Ok(Expression { term, is_bool })
    }

    fn check(self, terms: &Terms, arguments: &[Expression]) -> Result<(), String> {
        match self {
            Operator::Word(_) | Operator::WordChain(_) | Operator::Test(_) => {
                let has_bool = arguments.iter().any(|argument| argument.is_bool);
                if has_bool { Err("expected a bit-vector, found Bool".into()) } else { Ok(()) }
            }
            Operator::Implies | Operator::Equal | Operator::Distinct if arguments.len() < 2 => {
                Err("expected 2 operands or more, found 1".into())
            }
            Operator::Distinct if arguments.len() > MOST_DISTINCT => {
                Err(format!("it has more than the limit of {MOST_DISTINCT} operands"))
            }
            Operator::Not | Operator::Connective(..) | Operator::Implies => {
                all_of(Type::Bool, terms, arguments)
            }
            Operator::Equal | Operator::Distinct => {
                all_of(arguments[0].type_in(terms), terms, arguments)
            }
            Operator::Ite => {
                all_of(Type::Bool, terms, &arguments[..1])?;
                all_of(arguments[arguments.len() - 1].type_in(terms), terms, &arguments[1..])
            }
        }
    }

    fn build(self, terms: &mut Terms, operands: &[Term]) -> Result<Term, drupe_word::Error> {
        let (first, rest) = (operands[0], &operands[1..]);
        match self {
            Operator::Word(op) | Operator::Test(op) => terms.apply(op, operands),
            Operator::Not => terms.apply(Op::Not, operands),
            Operator::Ite => terms.apply(Op::Ite, operands),
            Operator::WordChain(op) => {
                rest.iter().try_fold(first, |a, &b| terms.apply(op, &[a, b]))
            }
            Operator::Connective(op, unit) => {
                operands.iter().try_fold(unit, |a, &b| terms.apply(op, &[a, b]))
            }
            Operator::Implies => {
                let (&last, premises) = operands.split_last().expect("there is an operand");
                premises
                    .iter()
                    .try_rfold(last, |then, &premise| terms.apply(Op::Implies, &[premise, then]))
            }
            Operator::Equal => {
                all_pairs(terms, Op::Eq, operands.iter().zip(rest).map(|(&a, &b)| [a, b]))
            }
            Operator::Distinct => {
                let with_earlier =
                    |place: usize| operands[..place].iter().map(move |&a| [a, operands[place]]);
                all_pairs(terms, Op::Ne, (0..operands.len()).flat_map(with_earlier))
            }
        }
    }
}

pub(super) fn all_of(wanted: Type, terms: &Terms, arguments: &[Expression]) -> Result<(), String> {
    match arguments.iter().map(|argument| argument.type_in(terms)).find(|&found| found != wanted) {
        Some(found) => Err(format!("expected {wanted}, found {found}")),
        None => Ok(()),
    }
}

fn all_pairs(
    terms: &mut Terms,
    test: Op,
    mut pairs: impl Iterator<Item = [Term; 2]>,
) -> Result<Term, drupe_word::Error> {
    pairs.try_fold(Term::TRUE, |all, pair| {
        let holds = terms.apply(test, &pair)?;
        terms.apply(Op::And, &[all, holds])
    })
}
