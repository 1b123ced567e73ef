//! The table of BTOR2's unary and binary operators: the circuit of each, and what it may cost.

use drupe_aig::{Aig, Edge};

use super::Bits;
use super::arithmetic::*;

type Unary = fn(&mut Aig, &[Edge]) -> Bits;
type Binary = fn(&mut Aig, &[Edge], &[Edge]) -> Bits;

/// An operator whose operands all have one width.
pub enum Operator {
    Unary(Unary),
    Binary(Binary),
}

impl Operator {
    pub fn named(name: &[u8]) -> Option<Self> {
        unary(name).map(Self::Unary).or_else(|| binary(name).map(Self::Binary))
    }
}

/// About how many gates the operator `name` may take on these operands.
pub fn cost(name: &[u8], a: &[Edge], b: &[Edge]) -> u64 {
    // A bit that is known to be zero saves a row of a product, or a stage of a rotation.
    let rows = |word: &[Edge]| word.iter().filter(|&&bit| bit != Edge::FALSE).count();
    let signed_rows = |word| if sign(word) == Edge::FALSE { rows(word) } else { word.len() };
    let per_bit = match name {
        b"mul" => 6 * rows(a).min(rows(b)),
        b"umulo" => 16 * rows(a).min(rows(b)),
        b"smulo" => 16 * signed_rows(a).min(signed_rows(b)),
        b"udiv" | b"urem" | b"sdiv" | b"srem" | b"smod" => {
            (12 * (remainder_width(b) + 1)).min(6 * a.len())
        }
        b"rol" | b"ror" if !a.len().is_power_of_two() => 3 * rows(b),
        b"sll" | b"srl" | b"sra" | b"rol" | b"ror" => 3 * (a.len().ilog2() as usize + 2),
        _ => 10,
    };
    per_bit as u64 * a.len() as u64
}

fn unary(name: &[u8]) -> Option<Unary> {
    Some(match name {
        b"not" => |_, a| not(a),
        b"inc" => |aig, a| increment_if(aig, Edge::TRUE, a),
        b"dec" => |aig, a| not(&increment_if(aig, Edge::TRUE, &not(a))),
        b"neg" => |aig, a| negate_if(aig, Edge::TRUE, a),
        b"redand" => |aig, a| vec![!any(aig, &not(a))],
        b"redor" => |aig, a| vec![any(aig, a)],
        b"redxor" => |aig, a| vec![a.iter().fold(Edge::FALSE, |odd, &bit| aig.xor(odd, bit))],
        _ => return None,
    })
}

fn binary(name: &[u8]) -> Option<Binary> {
    Some(match name {
        b"and" => |aig, a, b| bitwise(aig, a, b, Aig::and),
        b"nand" => |aig, a, b| not(&bitwise(aig, a, b, Aig::and)),
        b"or" => |aig, a, b| bitwise(aig, a, b, Aig::or),
        b"nor" => |aig, a, b| not(&bitwise(aig, a, b, Aig::or)),
        b"xor" => |aig, a, b| bitwise(aig, a, b, Aig::xor),
        b"xnor" | b"iff" => |aig, a, b| bitwise(aig, a, b, Aig::iff),
        b"implies" => |aig, a, b| bitwise(aig, a, b, Aig::implies),

        b"eq" => |aig, a, b| vec![equal(aig, a, b)],
        b"neq" => |aig, a, b| vec![!equal(aig, a, b)],
        b"ult" => |aig, a, b| vec![less(aig, a, b)],
        b"ulte" => |aig, a, b| vec![!less(aig, b, a)],
        b"ugt" => |aig, a, b| vec![less(aig, b, a)],
        b"ugte" => |aig, a, b| vec![!less(aig, a, b)],
        b"slt" => |aig, a, b| vec![signed_less(aig, a, b)],
        b"slte" => |aig, a, b| vec![!signed_less(aig, b, a)],
        b"sgt" => |aig, a, b| vec![signed_less(aig, b, a)],
        b"sgte" => |aig, a, b| vec![!signed_less(aig, a, b)],

        b"sll" => |aig, a, b| mirrored(a, |a| shift_right(aig, a, b, Edge::FALSE)),
        b"srl" => |aig, a, b| shift_right(aig, a, b, Edge::FALSE),
        b"sra" => |aig, a, b| shift_right(aig, a, b, sign(a)),
        b"rol" => |aig, a, b| mirrored(a, |a| rotate_right(aig, a, b)),
        b"ror" => rotate_right,

        b"add" => |aig, a, b| add(aig, a, b, Edge::FALSE).0,
        b"sub" => |aig, a, b| subtract(aig, a, b).0,
        b"mul" => multiply,
        b"udiv" => |aig, a, b| divide(aig, a, b).0,
        b"urem" => |aig, a, b| divide(aig, a, b).1,
        b"sdiv" => |aig, a, b| signed_divide(aig, a, b).0,
        b"srem" => |aig, a, b| signed_divide(aig, a, b).1,
        b"smod" => signed_modulo,

        b"uaddo" => |aig, a, b| vec![less(aig, &not(a), b)],
        b"saddo" => |aig, a, b| vec![signed_overflow(aig, a, b, Edge::FALSE)],
        b"usubo" => |aig, a, b| vec![less(aig, a, b)],
        b"ssubo" => |aig, a, b| vec![signed_overflow(aig, a, &not(b), Edge::TRUE)],
        b"umulo" => |aig, a, b| vec![product_overflow(aig, a, b, false)],
        b"smulo" => |aig, a, b| vec![product_overflow(aig, a, b, true)],
        // Only the lowest number over -1 overflows.
        b"sdivo" => |aig, a, b| {
            let zeros = [&a[..a.len() - 1], &[!sign(a)], &not(b)].concat();
            vec![!any(aig, &zeros)]
        },
        _ => return None,
    })
}
