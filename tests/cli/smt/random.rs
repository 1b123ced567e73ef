//! Random terms as text, with every operator of QF_BV.

use fastrand::Rng;

const UNARY: &str = "bvnot bvneg";
const BINARY: &str = "bvand bvor bvxor bvnand bvnor bvxnor bvadd bvsub bvmul bvudiv bvurem bvsdiv \
    bvsrem bvsmod bvshl bvlshr bvashr";
const TESTS: &str = "= = = distinct bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge \
    bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo";
const CONNECTIVES: &str = "and or xor => = distinct";

pub struct Writer {
    pub rng: Rng,
    pub width: u32,
    /// The words that terms may read.
    pub variables: Vec<String>,
}

impl Writer {
    fn pick(&mut self, names: &'static str) -> &'static str {
        self.rng.choice(names.split_whitespace().collect::<Vec<_>>()).unwrap()
    }

    pub fn word(&mut self, depth: u32) -> String {
        let width = self.width;
        if depth == 0 {
            let number = self.rng.choice([
                0,
                1,
                u64::MAX,
                1 << (width - 1).min(63),
                self.rng.clone().u64(..),
            ]);
            let constant = format!(
                "(_ bv{} {width})",
                number.unwrap() >> 64u32.saturating_sub(width) | number.unwrap() & 1
            );
            return if self.rng.u8(..4) == 0 {
                constant
            } else {
                self.rng.choice(&self.variables).unwrap().clone()
            };
        }
        let [a, b] = [depth - 1, self.rng.u32(..depth)].map(|depth| self.word(depth));
        let count = self.rng.u32(..=width);
        let window = |wide: String| format!("((_ extract {} {count}) {wide})", count + width - 1);
        match self.rng.u8(..13) {
            0 => format!("({} {a})", self.pick(UNARY)),
            1 => format!("((_ {} {count}) {a})", self.pick("rotate_left rotate_right")),
            2 => window(format!("((_ {} {width}) {a})", self.pick("zero_extend sign_extend"))),
            3 => window(format!("(concat {a} ((_ repeat 2) {b}))")),
            4 => format!("(ite {} {a} {b})", self.formula(depth - 1)),
            5 => format!("((_ repeat {width}) (bvcomp {a} {b}))"),
            6 => format!("((_ repeat {width}) ({} {a}))", self.pick("bvredand bvredor")),
            _ => format!("({} {a} {b})", self.pick(BINARY)),
        }
    }

    pub fn formula(&mut self, depth: u32) -> String {
        match self.rng.u8(..20) {
            3 => format!("(bvnego {})", self.word(depth)),
            0..3 if depth > 0 => {
                let [a, b, c] = [(); 3].map(|()| self.formula(depth - 1));
                format!("({} {a} (not {b}) {c})", self.pick(CONNECTIVES))
            }
            _ => format!("({} {} {})", self.pick(TESTS), self.word(depth), self.word(0)),
        }
    }
}

pub fn declare(names: &[String], width: u32) -> String {
    names.iter().map(|name| format!("(declare-const {name} (_ BitVec {width}))\n")).collect()
}

pub fn names(range: std::ops::Range<usize>) -> Vec<String> {
    range.map(|number| format!("x{number}")).collect()
}

/// The script with the tests for overflow defined, since older versions of Z3 lack them. A result
/// overflows if wider operands give another number.
pub fn with_overflows_defined(script: &str, width: u32) -> String {
    let sort = format!("(_ BitVec {width})");
    let (mut definitions, mut script) = (String::new(), script.to_owned());
    for name in ["nego", "uaddo", "saddo", "usubo", "ssubo", "umulo", "smulo", "sdivo"] {
        let extend = if name.starts_with('u') { "zero" } else { "sign" };
        let wide = |word: &str| format!("((_ {extend}_extend {width}) {word})");
        let (operands, op) = match name {
            "nego" => (&["a"][..], "neg"),
            "sdivo" => (&["a", "b"][..], "sdiv"),
            _ => (&["a", "b"][..], &name[1..4]),
        };
        let each = |form: &dyn Fn(&str) -> String| -> String {
            operands.iter().map(|operand| form(operand) + " ").collect()
        };
        let (exact, kept) = (each(&wide), wide(&format!("(bv{op} {})", operands.join(" "))));
        // A division by 0 has no exact result, and does not count.
        let counts =
            if op == "sdiv" { format!("(distinct b (_ bv0 {width}))") } else { "true".into() };
        definitions += &format!(
            "(define-fun {name} ({}) Bool (and {counts} (distinct (bv{op} {exact}) {kept})))\n",
            each(&|operand| format!("({operand} {sort})"))
        );
        script = script.replace(&format!("(bv{name} "), &format!("({name} "));
    }
    definitions + &script
}
