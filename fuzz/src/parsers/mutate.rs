//! Damage to a file: to its bytes, its words and its lines.

use std::ops::Range;

use fastrand::Rng;

use crate::pieces::past_a_buffer;

const LONGEST: usize = 4096;
/// One file in this many is stretched past the readers' buffers.
const STRETCH_ODDS: u32 = 100;
const WORDS: &str = "0 1 -1 2 63 64 65 255 256 65536 1048576 4194304 2147483647 -2147483648 4294967295 \
    4294967296 9223372036854775808 18446744073709551615 - c p a d cnf gcnf inccnf aag aig {0} {1} { } % ; . x \
    b0 j0 i0 l0 = #0 #1 @0 @1 sat MAPPING sort bitvec array state init next bad mul udiv smod sll ror concat \
    slice uext sext redxor umulo smulo constd consth ones s v SAT SATISFIABLE u0 o A: B: | & ! ( ) = ¬ ∨ ⊥ → or true I1 \
    (let (! (_ :named (push (pop (reset) (check-sat) (concat (bvshl (bvsmod repeat rotate_left Bool #b1 #xF \"";
const BYTES: &[u8] = b"\0\n\r\t \x7f\x80\xff\xef-0";

/// One of the seeds, changed in a few places.
pub fn damaged(seeds: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
    let mut bytes = seeds[random.usize(..seeds.len())].clone();
    for _ in 0..1 + random.usize(..4) * random.usize(..3) {
        let donor = &seeds[random.usize(..seeds.len())];
        let (word, line) = (piece(&bytes, b" \n", random), piece(&bytes, b"\n", random));
        let at = random.usize(..=bytes.len());
        let byte = at..bytes.len().min(at + random.usize(..2));
        let (place, patch) = match random.u32(..20) {
            0 | 1 => (byte, vec![random.u8(..)]),
            2 | 3 => (byte, vec![BYTES[random.usize(..BYTES.len())]]),
            4 => (byte, Vec::new()),
            5 => (at..at, vec![0xff; random.usize(..11)]),
            6 => (at..bytes.len(), Vec::new()),
            7..10 => {
                (word, random.choice(WORDS.split(' ').collect::<Vec<_>>()).unwrap_or("").into())
            }
            10..13 => (word, random.i32(-3..30).to_string().into()),
            13..16 => (word, donor[piece(donor, b" \n", random)].to_vec()),
            16 => (line.start..bytes.len().min(line.end + 1), Vec::new()),
            17 => (line, donor[piece(donor, b"\n", random)].to_vec()),
            _ => (line.start..line.start, [&donor[piece(donor, b"\n", random)], b"\n"].concat()),
        };
        bytes.splice(place, patch);
    }
    bytes.truncate(LONGEST);
    if random.u32(..STRETCH_ODDS) == 0 {
        stretch(&mut bytes, random);
    }
    bytes
}

/// Repeats one byte, word or line, or adds comments, until that fills a buffer.
fn stretch(bytes: &mut Vec<u8>, random: &mut Rng) {
    let (word, line) = (piece(bytes, b" \n", random), piece(bytes, b"\n", random));
    let (at, unit) = match random.u32(..6) {
        0 => (word.start, b" ".to_vec()),
        1 => (word.start, vec![bytes.get(word.start).copied().unwrap_or(b'0')]),
        2 => (word.start, [&bytes[word], b" "].concat()),
        3 => (line.start, [&bytes[line], b"\n"].concat()),
        4 => (line.start, b"\n".to_vec()),
        _ => (0, [b"c comment\n", b"; comment\n", b"# comment\n"][random.usize(..3)].to_vec()),
    };
    bytes.splice(at..at, unit.repeat(past_a_buffer(random) / unit.len()));
}

/// A random stretch between two of these separators.
fn piece(bytes: &[u8], separators: &[u8], random: &mut Rng) -> Range<usize> {
    let (at, ends) = (random.usize(..=bytes.len()), |byte| separators.contains(byte));
    let start = bytes[..at].iter().rposition(ends).map_or(0, |place| place + 1);
    start..bytes[at..].iter().position(ends).map_or(bytes.len(), |length| at + length)
}
