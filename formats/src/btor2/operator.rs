//! BTOR2's keywords for the operators that take no numbers.

use drupe_word::Op;

pub fn named(keyword: &[u8]) -> Option<Op> {
    Some(match keyword {
        b"not" => Op::Not,
        b"inc" => Op::Inc,
        b"dec" => Op::Dec,
        b"neg" => Op::Neg,
        b"redand" => Op::RedAnd,
        b"redor" => Op::RedOr,
        b"redxor" => Op::RedXor,

        b"and" => Op::And,
        b"nand" => Op::Nand,
        b"or" => Op::Or,
        b"nor" => Op::Nor,
        b"xor" => Op::Xor,
        b"xnor" | b"iff" => Op::Xnor,
        b"implies" => Op::Implies,

        b"eq" => Op::Eq,
        b"neq" => Op::Ne,
        b"ult" => Op::Ult,
        b"ulte" => Op::Ule,
        b"ugt" => Op::Ugt,
        b"ugte" => Op::Uge,
        b"slt" => Op::Slt,
        b"slte" => Op::Sle,
        b"sgt" => Op::Sgt,
        b"sgte" => Op::Sge,

        b"sll" => Op::Shl,
        b"srl" => Op::Lshr,
        b"sra" => Op::Ashr,
        b"rol" => Op::Rol,
        b"ror" => Op::Ror,

        b"add" => Op::Add,
        b"sub" => Op::Sub,
        b"mul" => Op::Mul,
        b"udiv" => Op::Udiv,
        b"urem" => Op::Urem,
        b"sdiv" => Op::Sdiv,
        b"srem" => Op::Srem,
        b"smod" => Op::Smod,

        b"uaddo" => Op::UaddOverflow,
        b"saddo" => Op::SaddOverflow,
        b"usubo" => Op::UsubOverflow,
        b"ssubo" => Op::SsubOverflow,
        b"umulo" => Op::UmulOverflow,
        b"smulo" => Op::SmulOverflow,
        b"sdivo" => Op::SdivOverflow,

        b"concat" => Op::Concat,
        b"ite" => Op::Ite,
        b"read" => Op::Read,
        b"write" => Op::Write,
        _ => return None,
    })
}
