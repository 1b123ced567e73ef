//! The rules that simplify the operators which only move data: slices, joins and arrays.

use super::logic::REACH;
use super::{Binary, Node, Sort, Term, Terms};

impl Terms {
    pub(crate) fn bit(&mut self, a: Term, place: u32) -> Term {
        self.extract(a, place, place)
    }

    /// The bits from `place` up, and those below.
    pub(crate) fn split(&mut self, a: Term, place: u32) -> (Term, Term) {
        (self.extract(a, self.width(a) - 1, place), self.extract(a, place - 1, 0))
    }

    pub(crate) fn extract(&mut self, mut a: Term, high: u32, mut low: u32) -> Term {
        let width = high - low + 1;
        for _ in 0..REACH {
            let Some(inner) = self.holder_of_slice(a, low, width) else { break };
            (a, low) = inner;
        }
        let high = low + width - 1;
        match self.value(a) {
            _ if width == self.width(a) => a,
            Some(value) => self.number(value.extract(high, low)),
            None => {
                let slice = Node::Extract(a.plain(), high, low);
                self.intern(slice, Sort::BitVec(width)) ^ a.is_negated()
            }
        }
    }

    /// An operand of `a` that holds its `width` bits from `low` up, and where they start in it.
    fn holder_of_slice(&self, a: Term, low: u32, width: u32) -> Option<(Term, u32)> {
        let (holder, start) = match self.node(a.plain()) {
            Node::Extract(inner, _, start) => (inner, start + low),
            Node::Binary(Binary::Concat, top, bottom) if low >= self.width(bottom) => {
                (top, low - self.width(bottom))
            }
            Node::Binary(Binary::Concat, _, inner) | Node::SignExtend(inner, _)
                if low + width <= self.width(inner) =>
            {
                (inner, low)
            }
            _ => return None,
        };
        Some((holder ^ a.is_negated(), start))
    }

    pub(crate) fn concat(&mut self, high: Term, low: Term) -> Term {
        if let Some(joined) = self.join(high, low) {
            return joined;
        }
        let sort = Sort::BitVec(self.width(high) + self.width(low));
        // Words are often put together a bit at a time, from either end.
        let (high, low) = if let Some((top, middle)) = self.operands_of(Binary::Concat, high)
            && let Some(bottom) = self.join(middle, low)
        {
            (top, bottom)
        } else if let Some((middle, bottom)) = self.operands_of(Binary::Concat, low)
            && let Some(top) = self.join(high, middle)
        {
            (top, bottom)
        } else {
            (high, low)
        };
        self.intern(Node::Binary(Binary::Concat, high, low), sort)
    }

    /// Two constants, or two neighbouring slices of a word, as one.
    pub(crate) fn join(&mut self, high: Term, low: Term) -> Option<Term> {
        match (self.node(high.plain()), self.node(low.plain())) {
            (Node::Extract(a, top, above), Node::Extract(b, below, bottom))
                if a == b && above == below + 1 && high.is_negated() == low.is_negated() =>
            {
                Some(self.extract(a, top, bottom) ^ high.is_negated())
            }
            _ => self.fold(Binary::Concat, high, low),
        }
    }

    pub(crate) fn zero_extend(&mut self, a: Term, count: u32) -> Term {
        if count == 0 {
            return a;
        }
        let zeros = self.zero(count);
        self.concat(zeros, a)
    }

    pub(crate) fn sign_extend(&mut self, a: Term, count: u32) -> Term {
        let sort = Sort::BitVec(self.width(a) + count);
        match (self.value(a), self.node(a)) {
            _ if count == 0 => a,
            (Some(value), _) => self.number(value.sign_extend(count)),
            (_, Node::SignExtend(inner, first)) => {
                self.intern(Node::SignExtend(inner, first + count), sort)
            }
            _ => self.intern(Node::SignExtend(a, count), sort),
        }
    }

    pub(crate) fn read(&mut self, mut array: Term, address: Term) -> Term {
        for _ in 0..REACH {
            match self.node(array) {
                Node::Fill(_, word) => return word,
                Node::Write(_, written, word) if written == address => return word,
                Node::Write(before, written, _) if self.plainly_differ(written, address) => {
                    array = before;
                }
                _ => break,
            }
        }
        self.intern(Node::Read(array, address), Sort::BitVec(self.width(array)))
    }

    /// Whether two addresses are different offsets from one base, or different constants.
    fn plainly_differ(&self, a: Term, b: Term) -> bool {
        let base = |address| match self.operands_of(Binary::Add, address) {
            Some((base, offset)) if self.is_constant(offset) => Some(base),
            _ => (!self.is_constant(address)).then_some(address),
        };
        a != b && base(a) == base(b)
    }

    pub(crate) fn write(&mut self, array: Term, address: Term, word: Term) -> Term {
        let array = match self.node(array) {
            Node::Write(before, overwritten, _) if overwritten == address => before,
            _ => array,
        };
        let changes_nothing = self.node(word) == Node::Read(array, address)
            || matches!(self.node(array), Node::Fill(_, everywhere) if everywhere == word);
        if changes_nothing {
            return array;
        }
        self.intern(Node::Write(array, address, word), self.sort(array))
    }

    pub(crate) fn fill(&mut self, index: u32, word: Term) -> Term {
        self.intern(Node::Fill(index, word), Sort::Array { index, element: self.width(word) })
    }
}
