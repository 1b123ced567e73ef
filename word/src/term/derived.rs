//! Every operator in terms of the few that are stored.

use super::{Binary, Node, Op, Term, Terms, Value};

impl Terms {
    /// [`Terms::apply`] for operands that are known to suit the operator.
    pub(crate) fn derive(&mut self, op: Op, operands: &[Term]) -> Term {
        let (a, b) = (operands[0], operands.get(1).copied().unwrap_or(operands[0]));
        let width = self.width(a);
        match op {
            Op::Not => !a,
            Op::And => self.and(a, b),
            Op::Or => self.or(a, b),
            Op::Xor => self.xor(a, b),
            Op::Nand => !self.and(a, b),
            Op::Nor => !self.or(a, b),
            Op::Xnor => !self.xor(a, b),
            Op::Implies => self.or(!a, b),
            Op::RedAnd => self.equals_zero(!a),
            Op::RedOr => !self.equals_zero(a),
            Op::RedXor => self.parity(a),

            Op::Neg => self.negate(a),
            Op::Inc => self.offset(a, Value::new(width, 1)),
            Op::Dec if self.is_verbatim => !self.offset(!a, Value::new(width, 1)),
            Op::Dec => self.offset(a, Value::new(width, 1).negated()),
            Op::Add => self.binary(Binary::Add, a, b),
            Op::Sub => self.binary(Binary::Sub, a, b),
            Op::Mul => self.binary(Binary::Mul, a, b),
            Op::Udiv => self.binary(Binary::Udiv, a, b),
            Op::Urem => self.binary(Binary::Urem, a, b),
            Op::Sdiv => self.binary(Binary::Sdiv, a, b),
            Op::Srem => self.binary(Binary::Srem, a, b),
            Op::Smod => self.binary(Binary::Smod, a, b),

            Op::Shl => self.binary(Binary::Shl, a, b),
            Op::Lshr => self.binary(Binary::Lshr, a, b),
            Op::Ashr => self.binary(Binary::Ashr, a, b),
            Op::Rol => self.rotate_by_word(a, b, width - 1),
            Op::Ror => self.rotate_by_word(a, b, 1 % width),

            Op::Eq => self.eq(a, b),
            Op::Ne => !self.eq(a, b),
            Op::Ult | Op::UsubOverflow => self.binary(Binary::Ult, a, b),
            Op::Ule => !self.binary(Binary::Ult, b, a),
            Op::Ugt => self.binary(Binary::Ult, b, a),
            Op::Uge => !self.binary(Binary::Ult, a, b),
            Op::Slt => self.binary(Binary::Slt, a, b),
            Op::Sle => !self.binary(Binary::Slt, b, a),
            Op::Sgt => self.binary(Binary::Slt, b, a),
            Op::Sge => !self.binary(Binary::Slt, a, b),

            Op::NegOverflow => self.is_lowest(a),
            Op::UaddOverflow => self.binary(Binary::Ult, !a, b),
            Op::SaddOverflow => self.sum_overflow(Binary::Add, a, b),
            Op::SsubOverflow => self.sum_overflow(Binary::Sub, a, b),
            Op::UmulOverflow => self.product_overflow(Op::ZeroExtend(width), a, b),
            Op::SmulOverflow => self.product_overflow(Op::SignExtend(width), a, b),
            Op::SdivOverflow => {
                // Only the lowest number over -1 overflows.
                let both = self.concat(a, !b);
                self.is_lowest(both)
            }

            Op::Concat => self.concat(a, b),
            Op::Extract(high, low) => self.extract(a, high, low),
            Op::ZeroExtend(count) => self.zero_extend(a, count),
            Op::SignExtend(count) => self.sign_extend(a, count),
            Op::Repeat(count) => self.repeat(a, count),
            Op::RotateLeft(count) => self.rotate_right(a, width - count % width),
            Op::RotateRight(count) => self.rotate_right(a, count),

            Op::Ite => self.ite(a, b, operands[2]),
            Op::Read => self.read(a, b),
            Op::Write => self.write(a, b, operands[2]),
            Op::Fill(index) => self.fill(index, a),
        }
    }

    /// The term with the top of `term`, and `image` of each operand, which must keep its sort.
    pub(crate) fn rebuild(&mut self, term: Term, image: impl Fn(Term) -> Term) -> Term {
        match self.node(term) {
            node if node.operands().all(|operand| image(operand) == operand) => term,
            Node::Constant | Node::Variable => term,
            Node::Not(a) => !image(a),
            Node::Binary(op, a, b) => self.binary(op, image(a), image(b)),
            Node::Extract(a, high, low) => self.extract(image(a), high, low),
            Node::SignExtend(a, count) => self.sign_extend(image(a), count),
            Node::Ite(condition, a, b) => self.ite(image(condition), image(a), image(b)),
            Node::Read(array, address) => self.read(image(array), image(address)),
            Node::Write(array, at, word) => self.write(image(array), image(at), image(word)),
            Node::Fill(index, word) => self.fill(index, image(word)),
        }
    }

    pub(crate) fn equals_zero(&mut self, a: Term) -> Term {
        let zero = self.zero(self.width(a));
        self.eq(a, zero)
    }

    fn sign(&mut self, a: Term) -> Term {
        self.bit(a, self.width(a) - 1)
    }

    /// Whether `a` is the lowest signed number.
    fn is_lowest(&mut self, a: Term) -> Term {
        let width = self.width(a);
        let lowest = self.number(Value::from_bits((1..=width).map(|count| count == width)));
        self.eq(a, lowest)
    }

    fn parity(&mut self, a: Term) -> Term {
        (0..self.width(a)).fold(Term::FALSE, |is_odd, place| {
            let bit = self.bit(a, place);
            self.xor(is_odd, bit)
        })
    }

    /// A signed sum overflows if what is added has one sign, and the result has the other.
    fn sum_overflow(&mut self, op: Binary, a: Term, b: Term) -> Term {
        let result = self.binary(op, a, b);
        let [a, b, result] = [a, b ^ (op == Binary::Sub), result].map(|word| self.sign(word));
        let (are_opposed, has_turned) = (self.xor(a, b), self.xor(a, result));
        self.and(!are_opposed, has_turned)
    }

    /// A product overflows if, at twice the width, it is not the extension of its lower half.
    fn product_overflow(&mut self, extend: Op, a: Term, b: Term) -> Term {
        let [wide_a, wide_b] = [a, b].map(|word| self.derive(extend, &[word]));
        let product = self.binary(Binary::Mul, wide_a, wide_b);
        let low = self.extract(product, self.width(a) - 1, 0);
        let extended = self.derive(extend, &[low]);
        !self.eq(product, extended)
    }

    /// Bit k of `amount` rotates to the right by `step` times 2^k, modulo the width.
    fn rotate_by_word(&mut self, mut a: Term, amount: Term, mut step: u32) -> Term {
        let width = self.width(a);
        for place in 0..width {
            if step == 0 {
                break;
            }
            let (is_set, moved) = (self.bit(amount, place), self.rotate_right(a, step));
            a = self.ite(is_set, moved, a);
            step = 2 * step % width;
        }
        a
    }

    fn rotate_right(&mut self, a: Term, count: u32) -> Term {
        let width = self.width(a);
        match count % width {
            0 => a,
            count => {
                let (high, low) =
                    (self.extract(a, width - 1, count), self.extract(a, count - 1, 0));
                self.concat(low, high)
            }
        }
    }

    /// Doubles for each binary digit of `count`, so that the term stays small.
    fn repeat(&mut self, a: Term, count: u32) -> Term {
        (0..count.ilog2()).rev().fold(a, |copies, digit| {
            let doubled = self.concat(copies, copies);
            if count >> digit & 1 == 1 { self.concat(doubled, a) } else { doubled }
        })
    }
}
