//! Every reader on randomly damaged files: it must return, with a result that is sound to use.
//!
//! `DRUPE_DAMAGE_ROUNDS` makes the run longer.

use drupe_formats::{Encoding, Error, aiger, btor2};
use drupe_mc::check_witness;
use fastrand::Rng;

use crate::file;
use crate::source::COMPRESSORS;

const WORDS: &[&str] = &[
    "0",
    "1",
    "-",
    " ",
    "\n",
    "\r",
    "c",
    "a",
    "d",
    "{",
    "}",
    "%",
    "\0",
    "7",
    "65",
    "2147483647",
    "4294967295",
    "18446744073709551615",
    "#2",
    "@0",
    "=",
];

fn damaged(seed: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + random.usize(..3));
        let patch = match random.u8(..8) {
            0 => vec![],
            1 => vec![random.u8(..)],
            2 => seed[random.usize(..seed.len())..].iter().take(20).copied().collect(),
            3 => vec![b'0' + random.u8(..10)],
            _ => WORDS[random.usize(..WORDS.len())].into(),
        };
        bytes.splice(start..if random.u8(..30) == 0 { bytes.len() } else { end }, patch);
    }
    bytes
}

fn survives(seed: impl AsRef<[u8]>, read: impl Fn(&[u8]) -> Result<(), Error>) {
    let rounds = std::env::var("DRUPE_DAMAGE_ROUNDS").map_or(2000, |text| text.parse().unwrap());
    let mut random = Rng::with_seed(1);
    read(seed.as_ref()).unwrap();
    let errors = (0..rounds).filter_map(|_| read(&damaged(seed.as_ref(), &mut random)).err());
    let refused =
        errors.inspect(|error| assert!(!error.cause().contains(char::is_control), "{error}"));
    assert!(refused.count() > rounds / 10, "the damage is too mild to test anything");
}

#[test]
fn clause_files() {
    let read = |bytes: &[u8]| crate::dimacs::items(file(bytes)).map(drop);
    survives("c x\np cnf 12 3\n1 -12 0\n3 4 5 -6 7 8 0\n0\n", read);
    survives("p gcnf 3 2 2\n{1} 1 -2 0\n{2} 3 0\n", read);
    survives("p inccnf\n1 2 0\na -1 0\n", read);
    for (_, compress) in COMPRESSORS {
        survives(compress(b"p cnf 2 3\n1 2 0\n1 2 0\n1 2 0\n"), read);
    }
}

#[test]
fn proofs() {
    let read = |bytes: &[u8]| crate::proof::steps(file(bytes)).map(drop);
    survives("1 -2 0\nd 1 2 0\n0\n", read);
    survives("5 -2 0 3 -1 4 0\n5 d 3 0\n6 0 5 1 0\n", read);
    survives(b"a\x02\x85\x01\0d\x02\x04\0a\0", read);
    survives(b"a\x0a\x05\0\x06\x08\0d\x06\0a\x0c\0\x0a\x02\0", read);
}

#[test]
fn solutions() {
    let read = |bytes: &[u8]| crate::solution::values(file(bytes)).map(drop);
    survives("c x\ns SATISFIABLE\nv 1 -2\nv 3 0\n", read);
    survives("SAT\n1 -2 0\n", read);
}

#[test]
fn aiger_files() {
    let (model, numbering) = aiger::read(file(crate::aiger::MODEL)).unwrap();
    for encoding in [Encoding::Binary, Encoding::Text] {
        survives(crate::aiger::bytes(&model, encoding), |bytes| {
            aiger::read(file(bytes)).map(|(model, _)| model.validate().unwrap())
        });
    }
    survives(crate::aiger::WITNESS, |bytes| {
        aiger::read_witness(file(bytes), &model)
            .map(|witness| drop(check_witness(&model, &witness)))
    });
    survives("aag 3 1 1 0 1 1\n2\n4 6 2\n6\n6 4 2\nl0 = 7\nc\nMAPPING 1\n4 10\n", |bytes| {
        let certificate = aiger::read_certificate(file(bytes), &model, &numbering)?;
        drop(drupe_mc::check_certificate(&model, &certificate, &mut Default::default()));
        Ok(())
    });
}

#[test]
fn btor2_files() {
    let (model, layout) = btor2::read(file(crate::btor2::MODEL)).unwrap();
    survives(crate::btor2::MODEL, |bytes| {
        btor2::read(file(bytes)).map(|(model, _)| model.validate().unwrap())
    });
    survives(crate::btor2::WITNESS, |bytes| {
        let witness = btor2::read_witness(file(bytes), &model, &layout)?;
        drop(check_witness(&model, &witness));
        Ok(())
    });
}
