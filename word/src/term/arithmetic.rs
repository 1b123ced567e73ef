//! The rules that simplify arithmetic, shifts and comparisons.

use super::{Binary, Term, Terms, Value};

impl Terms {
    /// `a op b`, simplified.
    pub(crate) fn binary(&mut self, op: Binary, a: Term, b: Term) -> Term {
        if let Some(constant) = self.fold(op, a, b) {
            return constant;
        }
        match op {
            Binary::And => self.and(a, b),
            Binary::Xor => self.xor(a, b),
            Binary::Eq => self.eq(a, b),
            Binary::Concat => self.concat(a, b),
            _ if self.is_verbatim => self.as_it_stands(op, a, b),
            Binary::Add | Binary::Sub => self.with_offset_last(op, a, b),
            Binary::Mul => self.multiply(a, b),
            Binary::Udiv | Binary::Urem => self.divide(op, a, b),
            Binary::Sdiv | Binary::Srem | Binary::Smod => self.as_it_stands(op, a, b),
            Binary::Shl | Binary::Lshr | Binary::Ashr => self.shift(op, a, b),
            Binary::Ult => self.less(a, b),
            Binary::Slt if a == b => Term::FALSE,
            Binary::Slt if self.is_zero(b) => self.bit(a, self.width(a) - 1),
            Binary::Slt => self.as_it_stands(op, a, b),
        }
    }

    pub(crate) fn negate(&mut self, a: Term) -> Term {
        let zero = self.zero(self.width(a));
        self.binary(Binary::Sub, zero, a)
    }

    /// `a` plus a number.
    pub(crate) fn offset(&mut self, a: Term, number: Value) -> Term {
        let number = self.number(number);
        self.binary(Binary::Add, a, number)
    }

    /// A sum or a difference, with its constants gathered on top. So `(x - 1) + (y + 1)` is `x + y`,
    /// which takes a SAT solver long to see.
    fn with_offset_last(&mut self, op: Binary, a: Term, b: Term) -> Term {
        let zero = self.zero(self.width(a));
        let [(x, first), (y, second)] = [a, b].map(|word| {
            let parts = self.operands_of(Binary::Add, word);
            parts.filter(|&(_, offset)| self.is_constant(offset)).unwrap_or((word, zero))
        });
        let base = if op == Binary::Add { self.add(x, y) } else { self.subtract(x, y) };
        let offset = self.fold(op, first, second).expect("both are constants");
        self.add(base, offset)
    }

    fn add(&mut self, a: Term, b: Term) -> Term {
        let (mut a, mut b) = self.ordered(a, b);
        if let Some((inner, first)) = self.operands_of(Binary::Add, a)
            && let Some(total) = self.fold(Binary::Add, first, b)
        {
            (a, b) = (inner, total);
        }
        match self.operands_of(Binary::Sub, b) {
            _ if self.is_zero(b) => a,
            _ if self.width(a) == 1 => self.xor(a, b),
            _ if a == !b => !self.zero(self.width(a)),
            Some((whole, part)) if part == a => whole,
            _ => self.as_it_stands(Binary::Add, a, b),
        }
    }

    fn subtract(&mut self, a: Term, b: Term) -> Term {
        if let Some(number) = self.value(b) {
            let negated = self.number(number.negated());
            return self.add(a, negated);
        }
        match (self.operands_of(Binary::Add, a), self.operands_of(Binary::Sub, b)) {
            _ if a == b || self.width(a) == 1 => self.xor(a, b),
            (Some((left, right)), _) if right == b => left,
            (Some((left, right)), _) if left == b => right,
            (_, Some((whole, part))) if whole == a => part,
            _ => self.as_it_stands(Binary::Sub, a, b),
        }
    }

    fn multiply(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = self.ordered(a, b);
        match self.value(b).and_then(Value::exact_log) {
            _ if self.width(a) == 1 || self.is_zero(b) => self.and(a, b),
            _ if self.is_zero(!b) => self.negate(a),
            Some(places) => self.shift_by(Binary::Shl, a, places),
            None => self.as_it_stands(Binary::Mul, a, b),
        }
    }

    fn divide(&mut self, op: Binary, a: Term, b: Term) -> Term {
        let width = self.width(a);
        match (op, self.value(b).and_then(Value::exact_log)) {
            (Binary::Udiv, _) if self.is_zero(b) => !b,
            (Binary::Urem, _) if self.is_zero(b) => a,
            (Binary::Udiv, Some(places)) => self.shift_by(Binary::Lshr, a, places),
            (Binary::Urem, Some(0)) => self.zero(width),
            (Binary::Urem, Some(places)) => {
                let low = self.extract(a, places - 1, 0);
                self.zero_extend(low, width - places)
            }
            _ => self.as_it_stands(op, a, b),
        }
    }

    fn shift(&mut self, op: Binary, a: Term, amount: Term) -> Term {
        match self.value(amount) {
            _ if self.is_zero(a) => a,
            Some(amount) => self.shift_by(op, a, amount.at_most(self.width(a))),
            None => self.as_it_stands(op, a, amount),
        }
    }

    fn shift_by(&mut self, op: Binary, a: Term, places: u32) -> Term {
        let width = self.width(a);
        match op {
            _ if places == 0 => a,
            Binary::Ashr => {
                let places = places.min(width - 1);
                let kept = self.extract(a, width - 1, places);
                self.sign_extend(kept, places)
            }
            _ if places == width => self.zero(width),
            Binary::Lshr => {
                let kept = self.extract(a, width - 1, places);
                self.zero_extend(kept, places)
            }
            _ => {
                let (kept, zeros) = (self.extract(a, width - 1 - places, 0), self.zero(places));
                self.concat(kept, zeros)
            }
        }
    }

    fn less(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = self.without_equal_tops(a, b);
        if a == b || self.is_zero(b) || self.is_zero(!a) {
            Term::FALSE
        } else if self.width(a) == 1 {
            self.and(!a, b)
        } else if self.is_zero(a) || self.is_zero(!b) {
            !self.eq(a, b)
        } else if self.value(b).and_then(Value::to_u64) == Some(1) {
            self.equals_zero(a)
        } else {
            self.as_it_stands(Binary::Ult, a, b)
        }
    }

    /// Drops high bits that are plainly the same in both, such as those of a zero extension.
    fn without_equal_tops(&mut self, a: Term, b: Term) -> (Term, Term) {
        let low_width = |word| Some(self.width(self.operands_of(Binary::Concat, word)?.1));
        let place = match (low_width(a), low_width(b)) {
            (Some(left), Some(right)) if left == right => left,
            (Some(place), None) if self.is_constant(b) => place,
            (None, Some(place)) if self.is_constant(a) => place,
            _ => return (a, b),
        };
        let ((top_a, low_a), (top_b, low_b)) = (self.split(a, place), self.split(b, place));
        if top_a == top_b { (low_a, low_b) } else { (a, b) }
    }
}
