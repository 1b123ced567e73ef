//! Each BTOR2 operator against integer arithmetic, on all operands of up to five bits.

use drupe_formats::btor2;

use crate::file;

/// Two operands, unsigned and signed, and their width.
#[derive(Clone, Copy)]
struct Operands {
    a: i64,
    b: i64,
    sa: i64,
    sb: i64,
    width: i64,
}

impl Operands {
    fn overflows(self, unsigned: i64) -> bool {
        unsigned >> self.width != 0
    }

    fn overflows_signed(self, signed: i64) -> bool {
        !matches!(signed >> (self.width - 1), 0 | -1)
    }

    fn rotated_left(self, distance: i64) -> i64 {
        let distance = distance.rem_euclid(self.width);
        self.a << distance | self.a >> (self.width - distance)
    }
}

/// `node` may use sort 1 (the operands'), sort 2 (the result's) and the inputs 3 and 4.
fn agrees(node: &str, width: i64, result_width: i64, expected: impl Fn(Operands) -> i64) {
    let text = format!(
        "1 sort bitvec {width}\n2 sort bitvec {result_width}\n3 input 1\n4 input 1\n5 {node}\n6 output 5\n"
    );
    let (model, _) = btor2::read(file(&text)).unwrap();
    let outputs: Vec<_> = model.outputs.iter().map(|output| output.edge).collect();
    for both in 0..1 << (2 * width) {
        let (a, b) = (both % (1 << width), both >> width);
        let signed = |value: i64| value << (64 - width) >> (64 - width);
        let bits = model.aig.evaluate(&outputs, |input| both >> input & 1 == 1);
        let found = bits.iter().rev().fold(0, |value, &bit| 2 * value + i64::from(bit));
        let expected = expected(Operands { a, b, sa: signed(a), sb: signed(b), width });
        assert_eq!(
            found,
            expected.rem_euclid(1 << result_width),
            "{node}: {a}, {b} at width {width}"
        );
    }
}

type Row<T> = (&'static str, fn(Operands) -> T);

#[test]
fn operators_that_keep_the_width() {
    let table: &[Row<i64>] = &[
        ("not 2 3", |o| !o.a),
        ("inc 2 3", |o| o.a + 1),
        ("dec 2 3", |o| o.a - 1),
        ("neg 2 3", |o| -o.a),
        ("and 2 3 -4", |o| o.a & !o.b),
        ("nand 2 3 4", |o| !(o.a & o.b)),
        ("or 2 3 4", |o| o.a | o.b),
        ("nor 2 3 4", |o| !(o.a | o.b)),
        ("xor 2 3 4", |o| o.a ^ o.b),
        ("xnor 2 3 4", |o| !(o.a ^ o.b)),
        ("sll 2 3 4", |o| o.a << o.b),
        ("srl 2 3 4", |o| o.a >> o.b),
        ("sra 2 3 4", |o| o.sa >> o.b),
        ("rol 2 3 4", |o| o.rotated_left(o.b)),
        ("ror 2 3 4", |o| o.rotated_left(-o.b)),
        ("add 2 3 4", |o| o.a + o.b),
        ("sub 2 3 4", |o| o.a - o.b),
        ("mul 2 3 4", |o| o.a * o.b),
        ("udiv 2 3 4", |o| o.a.checked_div(o.b).unwrap_or(-1)),
        ("urem 2 3 4", |o| o.a.checked_rem(o.b).unwrap_or(o.a)),
        ("sdiv 2 3 4", |o| o.sa.checked_div(o.sb).unwrap_or(if o.sa < 0 { 1 } else { -1 })),
        ("srem 2 3 4", |o| o.sa.checked_rem(o.sb).unwrap_or(o.sa)),
        ("smod 2 3 4", |o| o.sa.checked_rem(o.sb).map_or(o.sa, |rest| (rest + o.sb) % o.sb)),
        ("zero 2", |_| 0),
        ("one 2", |_| 1),
        ("ones 2", |_| -1),
    ];
    for width in 1..=5 {
        table.iter().for_each(|(node, expected)| agrees(node, width, width, expected));
    }
}

#[test]
fn operators_that_give_one_bit() {
    let table: &[Row<bool>] = &[
        ("redand 2 3", |o| o.sa == -1),
        ("redor 2 3", |o| o.a != 0),
        ("redxor 2 3", |o| o.a.count_ones() % 2 == 1),
        ("eq 2 3 4", |o| o.a == o.b),
        ("neq 2 3 4", |o| o.a != o.b),
        ("ult 2 3 4", |o| o.a < o.b),
        ("ulte 2 3 4", |o| o.a <= o.b),
        ("ugt 2 3 4", |o| o.a > o.b),
        ("ugte 2 3 4", |o| o.a >= o.b),
        ("slt 2 3 4", |o| o.sa < o.sb),
        ("slte 2 3 4", |o| o.sa <= o.sb),
        ("sgt 2 3 4", |o| o.sa > o.sb),
        ("sgte 2 3 4", |o| o.sa >= o.sb),
        ("uaddo 2 3 4", |o| o.overflows(o.a + o.b)),
        ("usubo 2 3 4", |o| o.overflows(o.a - o.b)),
        ("umulo 2 3 4", |o| o.overflows(o.a * o.b)),
        ("saddo 2 3 4", |o| o.overflows_signed(o.sa + o.sb)),
        ("ssubo 2 3 4", |o| o.overflows_signed(o.sa - o.sb)),
        ("smulo 2 3 4", |o| o.overflows_signed(o.sa * o.sb)),
        ("sdivo 2 3 4", |o| o.sb != 0 && o.overflows_signed(o.sa / o.sb)),
    ];
    for width in 1..=5 {
        table.iter().for_each(|(node, holds)| agrees(node, width, 1, |o| holds(o).into()));
    }
}

#[test]
fn operators_on_single_bits_and_on_parts() {
    agrees("iff 2 3 4", 1, 1, |o| (o.a == o.b).into());
    agrees("implies 2 3 4", 1, 1, |o| (o.a <= o.b).into());
    agrees("ite 2 3 4 -4", 1, 1, |o| if o.a == 1 { o.b } else { !o.b });
    agrees("concat 2 3 4", 3, 6, |o| o.a << 3 | o.b);
    agrees("slice 2 3 3 1", 5, 3, |o| o.a >> 1);
    agrees("uext 2 3 2", 3, 5, |o| o.a);
    agrees("sext 2 3 2", 3, 5, |o| o.sa);
}

#[test]
fn constants_in_each_base() {
    agrees("const 2 0110", 1, 4, |_| 6);
    agrees("constd 2 -3", 1, 4, |_| -3);
    agrees("constd 2 1234567890123456789", 1, 62, |_| 1_234_567_890_123_456_789);
    agrees("consth 2 1fA0000000b", 1, 41, |_| 0x1fa_0000_000b);
}
