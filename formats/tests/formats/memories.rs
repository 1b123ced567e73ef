//! Random models with arrays, blasted and abstracted, against a search of all their states.

use std::collections::BTreeSet;

use drupe_formats::{Encoding, aiger, btor2};
use drupe_mc::{
    Certificate, Engine, Model, Options, Verdict, check, check_certificate, check_witness,
};
use drupe_solver::Budget;
use fastrand::Rng;

use crate::file;

/// The ids of the sorts.
const BIT: usize = 1;
const ADDRESS: usize = 2;
const WORD: usize = 3;
const ARRAY: usize = 4;
/// The id of the first node.
const FIRST: usize = 5;

/// A node's keyword, sort and operands.
type Node = (&'static str, usize, Vec<usize>);

/// A model whose values all fit in a byte. An array has its cells side by side.
struct System {
    address_bits: usize,
    word_bits: usize,
    /// The states come first, and then the inputs.
    nodes: Vec<Node>,
    /// For each state, its `init` and its `next`.
    states: Vec<[Option<usize>; 2]>,
    bad: [usize; 2],
    constraint: Option<usize>,
}

impl System {
    fn random(seed: u64) -> System {
        let mut random = Rng::with_seed(seed);
        let (address_bits, word_bits) = if random.u32(..3) == 0 { (1, 2) } else { (2, 1) };
        let states = [ARRAY, ADDRESS, ARRAY, BIT];
        let leaves =
            [("input", ADDRESS), ("input", WORD), ("zero", WORD), ("one", ADDRESS), ("zero", BIT)];
        let leaves = states.map(|sort| ("state", sort)).into_iter().chain(leaves);
        let mut nodes: Vec<Node> =
            leaves.map(|(keyword, sort)| (keyword, sort, Vec::new())).collect();
        let pick = |nodes: &[Node], sort: usize, random: &mut Rng| {
            let fitting: Vec<usize> = (0..nodes.len()).filter(|&i| nodes[i].1 == sort).collect();
            fitting[random.usize(..fitting.len()).max(random.usize(..fitting.len()))]
        };
        let forms: [(&str, usize, &[usize]); 12] = [
            ("read", WORD, &[ARRAY, ADDRESS]),
            ("read", WORD, &[ARRAY, ADDRESS]),
            ("write", ARRAY, &[ARRAY, ADDRESS, WORD]),
            ("write", ARRAY, &[ARRAY, ADDRESS, WORD]),
            ("ite", ARRAY, &[BIT, ARRAY, ARRAY]),
            ("ite", ADDRESS, &[BIT, ADDRESS, ADDRESS]),
            ("inc", ADDRESS, &[ADDRESS]),
            ("inc", WORD, &[WORD]),
            ("neq", BIT, &[WORD, WORD]),
            ("neq", BIT, &[WORD, WORD]),
            ("eq", BIT, &[ADDRESS, ADDRESS]),
            if seed.is_multiple_of(2) {
                ("eq", BIT, &[ARRAY, ARRAY])
            } else {
                ("eq", BIT, &[WORD, WORD])
            },
        ];
        for _ in 0..random.usize(10..26) {
            let (keyword, sort, operands) = forms[random.usize(..forms.len())];
            let operands = operands.iter().map(|&sort| pick(&nodes, sort, &mut random)).collect();
            nodes.push((keyword, sort, operands));
        }
        let [zero_word, one_address, zero_bit] = [6, 7, 8];
        // The second array may start as a copy of the first, or with the word that is put in.
        let inits = [zero_word, one_address, [0, 5, zero_word][random.usize(..3)], zero_bit];
        let states = inits.into_iter().zip(states).map(|(init, sort)| {
            let next = pick(&nodes, sort, &mut random);
            [(random.u32(..5) > 0).then_some(init), (random.u32(..12) > 0).then_some(next)]
        });
        let states = states.collect();
        let plain = nodes.len();
        // One property reads a memory as it is, and the other waits for the bit as well.
        let bad = [(0, None), (2, Some(3))].map(|(array, bit)| {
            let [address, word, other] =
                [ADDRESS, WORD, BIT].map(|sort| pick(&nodes[..plain], sort, &mut random));
            nodes.push(("read", WORD, vec![array, address]));
            nodes.push((
                "neq",
                BIT,
                vec![nodes.len() - 1, if random.bool() { word } else { zero_word }],
            ));
            nodes.push(("and", BIT, vec![nodes.len() - 1, bit.unwrap_or(other)]));
            nodes.len() - 1
        });
        let constraint = (random.u32(..4) == 0).then(|| pick(&nodes[..plain], BIT, &mut random));
        System { address_bits, word_bits, nodes, states, bad, constraint }
    }

    fn text(&self) -> String {
        let sorts =
            [1, self.address_bits, self.word_bits].map(|width| format!("sort bitvec {width}"));
        let mut lines = [&sorts[..], &[format!("sort array {ADDRESS} {WORD}")]].concat();
        for (keyword, sort, operands) in &self.nodes {
            let operands: Vec<String> = operands.iter().map(|i| (FIRST + i).to_string()).collect();
            lines.push(format!("{keyword} {sort} {}", operands.join(" ")));
        }
        for (state, values) in self.states.iter().enumerate() {
            for (keyword, value) in ["init", "next"].into_iter().zip(values) {
                let (sort, id) = (self.nodes[state].1, FIRST + state);
                lines.extend(value.map(|value| format!("{keyword} {sort} {id} {}", FIRST + value)));
            }
        }
        lines.extend(self.bad.map(|bad| format!("bad {}", FIRST + bad)));
        lines.extend(self.constraint.map(|node| format!("constraint {}", FIRST + node)));
        (1..).zip(lines).map(|(id, line)| format!("{id} {line}\n")).collect()
    }

    fn size(&self, sort: usize) -> u8 {
        1 << [1, self.address_bits, self.word_bits, 4][sort - 1]
    }

    /// All rows of values for some nodes, in which those that are given keep their value.
    fn rows(&self, given: impl Iterator<Item = (usize, Option<u8>)>) -> Vec<Vec<u8>> {
        given.fold(vec![Vec::new()], |rows, (node, value)| {
            let values = value.map_or(0..self.size(self.nodes[node].1), |value| value..value + 1);
            rows.iter()
                .flat_map(|row| values.clone().map(move |v| [&row[..], &[v]].concat()))
                .collect()
        })
    }

    fn evaluate(&self, mut values: Vec<u8>) -> Vec<u8> {
        let cell = self.size(WORD) - 1;
        for (keyword, sort, operands) in &self.nodes[values.len()..] {
            let [a, b, c] = [0, 1, 2].map(|i| operands.get(i).map_or(0, |&node| values[node]));
            let shift = b * self.word_bits as u8;
            values.push(match *keyword {
                "read" => a >> shift & cell,
                "write" => a & !(cell << shift) | c << shift,
                "ite" => [c, b][usize::from(a)],
                "inc" => (a + 1) % self.size(*sort),
                "and" => a & b,
                "eq" | "neq" => u8::from((a == b) == (*keyword == "eq")),
                constant => u8::from(constant == "one"),
            });
        }
        values
    }

    /// The first step at which each property can fail.
    fn first_bad_steps(&self) -> [Option<usize>; 2] {
        let inputs = self.rows((4..6).map(|node| (node, None)));
        let (mut frontier, mut seen) =
            (self.rows((0..4).map(|node| (node, None))), BTreeSet::new());
        let (mut step, mut first) = (0, [None; 2]);
        while !frontier.is_empty() && first.contains(&None) {
            let mut successors = BTreeSet::new();
            for (state, row) in
                frontier.iter().flat_map(|state| inputs.iter().map(move |row| (state, row)))
            {
                let values = self.evaluate([&state[..], row].concat());
                let starts_at = |state: usize, init: usize| match self.nodes[init].1 {
                    WORD => values[state] == values[init] * (15 / (self.size(WORD) - 1)),
                    _ => values[state] == values[init],
                };
                let is_start =
                    (0..4).all(|i| self.states[i][0].is_none_or(|init| starts_at(i, init)));
                if (step > 0 || is_start) && self.constraint.is_none_or(|node| values[node] == 1) {
                    for (first, bad) in first.iter_mut().zip(self.bad) {
                        *first = first.or((values[bad] == 1).then_some(step));
                    }
                    successors
                        .insert([0, 1, 2, 3].map(|i| self.states[i][1].map(|next| values[next])));
                }
            }
            let states =
                successors.into_iter().flat_map(|next| self.rows(next.into_iter().enumerate()));
            (frontier, step) =
                (states.filter(|state| seen.insert(state.clone())).collect(), step + 1);
        }
        first
    }
}

/// Whether a certificate holds after it has been through a file.
fn certifies(model: &Model, certificate: &Certificate) -> bool {
    let (numbering, mut text) = (aiger::Numbering::of(model), Vec::new());
    aiger::write_certificate(&mut text, certificate, (model, &numbering), Encoding::Text).unwrap();
    let copy = aiger::read_certificate(file(&text), model, &numbering).unwrap();
    check_certificate(model, &copy, &mut Budget::unlimited()).is_ok()
}

#[test]
fn blasted_and_abstracted_arrays_agree_with_the_state_graph() {
    let (mut late_failures, mut refined_proofs) = (0, 0);
    for seed in 0..100 {
        let system = System::random(seed);
        let text = system.text();
        let designs = [btor2::read, btor2::read_abstractly].map(|read| read(file(&text)).unwrap());
        let first = system.first_bad_steps();
        for (whole, layout) in &designs {
            let mut proofs = Vec::new();
            for (property, first) in first.into_iter().enumerate() {
                let (model, mut options) =
                    (whole.with_property(property).unwrap(), Options::default());
                options.shortest = true;
                options.engine =
                    if first.is_some() && seed % 3 == 0 { Engine::Bmc } else { Engine::Pdr };
                let mut budget = Budget::unlimited().with_ticks(1 << 30);
                match (check(&model, &options, &mut budget).unwrap().verdict, first) {
                    (Verdict::Safe(certificate), None) => {
                        assert!(certifies(&model, &certificate), "{text}");
                        refined_proofs += usize::from(!certificate.circuit.recipe.is_empty());
                        proofs.push(*certificate);
                    }
                    (Verdict::Unsafe(mut witness), Some(step)) => {
                        let mut written = Vec::new();
                        witness.properties = vec![property];
                        btor2::write_witness(&mut written, &witness, (whole, layout)).unwrap();
                        for (other, layout) in &designs {
                            let copy = btor2::read_witness(file(&written), other, layout).unwrap();
                            assert_eq!(check_witness(other, &copy).ok(), Some(step), "{text}");
                        }
                        late_failures += usize::from(step > 0);
                    }
                    other => panic!("b{property} of\n{text}{other:?}"),
                }
            }
            if proofs.len() == 2 {
                assert!(certifies(whole, &Certificate::join(whole, &proofs).unwrap()), "{text}");
            }
        }
    }
    assert!(late_failures > 40 && refined_proofs > 15, "{late_failures} and {refined_proofs}");
}

/// A memory of 2^32 bytes. It is bad to read 5 after the first step.
const HUGE: &str = "1 sort bitvec 1\n2 sort bitvec 32\n3 sort bitvec 8\n4 sort array 2 3\n\
    5 state 4 ram\n6 input 2 at\n7 read 3 5 6\n8 inc 3 7\n9 write 4 5 6 8\n10 next 4 5 9\n\
    11 constd 3 5\n12 eq 1 7 11\n13 state 1 late\n14 zero 1\n15 init 1 13 14\n16 next 1 13 -14\n\
    17 and 1 12 13\n18 bad 17\n";

#[test]
fn a_witness_for_a_huge_memory_is_held_to_all_that_it_states() {
    let (model, layout) = btor2::read(file(HUGE)).unwrap();
    let (high, low) = (format!("{:032b}", u32::MAX), format!("{:032b}", 1));
    let replay = |first: &str, second: &str, address: &str| {
        let text =
            format!("sat\nb0\n#0\n{first}\n@0\n0 {high}\n#1\n{second}\n@1\n0 {address}\n.\n");
        let witness =
            btor2::read_witness(file(&text), &model, &layout).map_err(|e| e.to_string())?;
        check_witness(&model, &witness).map_err(|flaw| flaw.to_string())
    };
    let four = format!("0 [{high}] 00000100 ram#0");
    assert_eq!(replay(&four, "", &high), Ok(1));
    assert_eq!(replay("0 [*] 00000101", "", &low), Ok(1));
    assert_eq!(replay(&four, &format!("0 [*] 00000000\n0 [{high}] 00000101"), &high), Ok(1));
    for (first, second, address, words) in [
        (&four[..], "", &low, "never reaches"),
        (&four, &four[..], &high, "f:8: `ram` does not have this value at step 1"),
        (&four, "0 [*] 00000101", &high, "does not have this value"),
        ("0 [1] 00000100", "", &high, "f:4: expected `[*]` or an address of 32 bits"),
        ("0 [*] 100", "", &high, "a value of 8 bits"),
    ] {
        let error = replay(first, second, address).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_trace_may_not_invent_what_it_reads() {
    let (model, _) = btor2::read(file(&format!("{HUGE}19 zero 3\n20 init 4 5 19\n"))).unwrap();
    let verdict = |model: &Model| {
        check(model, &Options::default(), &mut Budget::unlimited()).unwrap().verdict
    };
    let Verdict::Unsafe(real) = verdict(&model) else { panic!("a cell can count to 5") };
    assert!(check_witness(&model, &real).unwrap() >= 5);
    let mut options = Options::default();
    options.engine = Engine::Bmc;
    let free = check(&model.derive(&[]).unwrap(), &options, &mut Budget::unlimited()).unwrap();
    let Verdict::Unsafe(invented) = free.verdict else { panic!("a free read can be 5") };
    let flaw = check_witness(&model, &invented).unwrap_err();
    assert!(flaw.to_string().contains("a word that is not there"), "{flaw}");
}
