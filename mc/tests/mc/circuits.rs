//! Models to test with: random ones, and a few whose answers are plain to see.

use drupe_aig::Edge;
use drupe_mc::{Model, Reset};
use fastrand::Rng;

/// Up to eight latches and three inputs, with free latches, constraints and several properties.
pub fn random(seed: u64) -> Model {
    let mut random = Rng::with_seed(seed);
    let mut model = Model::new();
    let mut pool = vec![Edge::FALSE];
    for _ in 0..random.usize(3..=8) {
        let reset = [Reset::Zero, Reset::Zero, Reset::Zero, Reset::One, Reset::One, Reset::Free];
        pool.push(model.add_latch(reset[random.usize(..reset.len())]));
        if model.inputs.len() < 3 && random.u32(..3) == 0 {
            pool.push(model.add_input());
        }
    }
    let pick = |pool: &[Edge], random: &mut Rng| pool[random.usize(..pool.len())] ^ random.bool();
    for _ in 0..random.usize(4..30) {
        let [a, b, c] = [(); 3].map(|()| pick(&pool, &mut random));
        pool.push(match random.u32(..3) {
            0 => model.aig.and(a, b),
            1 => model.aig.xor(a, b),
            _ => model.aig.ite(a, b, c),
        });
    }
    // Bits of a counter make for deep state spaces.
    let mut carry = pick(&pool, &mut random);
    for index in 0..model.latches.len() {
        let state = model.latches[index].state;
        model.latches[index].next = pick(&pool, &mut random);
        if random.u32(..3) == 0 {
            model.latches[index].next = model.aig.xor(state, carry);
            carry = model.aig.and(state, carry);
        }
    }
    for _ in 0..random.usize(1..=2) {
        let states = model.latches.iter().map(|latch| latch.state);
        let mut lits: Vec<Edge> = states.map(|state| state ^ random.bool()).collect();
        lits.retain(|_| random.u32(..4) > 0);
        lits.extend(random.bool().then(|| pick(&pool, &mut random)));
        let bad = model.aig.and_all(lits);
        model.add_bad(bad);
    }
    for _ in 0..random.usize(0..=2) {
        let [a, b] = [(); 2].map(|()| pick(&pool, &mut random));
        let either = model.aig.or(a, b);
        model.add_constraint(either);
    }
    model
}

/// A random model in which some latches reset to functions of the inputs and of earlier latches.
pub fn with_reset_functions(seed: u64) -> Model {
    let (mut model, mut random) = (random(seed), Rng::with_seed(!seed));
    let mut pool: Vec<Edge> = model.inputs.iter().map(|input| input.edge).collect();
    pool.push(Edge::TRUE);
    for latch in &mut model.latches {
        if random.u32(..3) == 0 {
            let [a, b] = [(); 2].map(|()| pool[random.usize(..pool.len())] ^ random.bool());
            latch.reset = Reset::Function(model.aig.and(a, b) ^ random.bool());
        }
        pool.push(latch.state);
    }
    model
}

/// Counts up when its input is set, and goes from `last` back to 0. It is bad at `bad`.
pub fn counter(bits: usize, last: u64, bad: u64) -> Model {
    let mut model = Model::new();
    let enable = model.add_input();
    let count: Vec<Edge> = (0..bits).map(|_| model.add_latch(Reset::Zero)).collect();
    let [at_last, at_bad] = [last, bad].map(|value| {
        model.aig.and_all(count.iter().enumerate().map(|(i, &bit)| bit ^ (value >> i & 1 == 0)))
    });
    let (wraps, mut carry) = (model.aig.and(enable, at_last), enable);
    for (index, &bit) in count.iter().enumerate() {
        let sum = model.aig.xor(bit, carry);
        model.latches[index].next = model.aig.and(sum, !wraps);
        carry = model.aig.and(bit, carry);
    }
    model.add_bad(at_bad);
    model
}

/// A shift register that is fed an input which a constraint keeps low. Its last bit is bad, and
/// that is inductive in just `length` steps.
pub fn delay_line(length: usize) -> Model {
    let mut model = Model::new();
    let mut source = model.add_input();
    model.add_constraint(!source);
    for index in 0..length {
        let state = model.add_latch(Reset::Zero);
        model.latches[index].next = std::mem::replace(&mut source, state);
    }
    model.add_bad(source);
    model
}

/// A lock that reads one bit in eight steps, and jams for good at the first that is not the key's.
pub fn jamming_lock(key: u32) -> Model {
    let mut model = Model::new();
    let (input, jammed) = (model.add_input(), model.add_latch(Reset::Zero));
    let (mut token, mut jams) = (model.add_latch(Reset::One), vec![jammed]);
    model.latches[1].next = Edge::FALSE;
    for step in 0..8 * u32::BITS {
        if step % 8 == 0 {
            jams.push(model.aig.and(token, input ^ (key >> (step / 8) & 1 == 1)));
        }
        let later = model.add_latch(Reset::Zero);
        model.latches.last_mut().unwrap().next = model.aig.and(token, !jammed);
        token = later;
    }
    model.latches[0].next = model.aig.or_all(jams);
    model.add_bad(token);
    model
}

/// Hands out one of up to 14 free slots at a time, and counts them. It is bad to count too many.
pub fn allocator(slots: usize) -> Model {
    let mut model = Model::new();
    let mut granted = Edge::FALSE;
    for slot in 0..slots {
        let (wanted, busy) = (model.add_input(), model.add_latch(Reset::Zero));
        let grant = model.aig.and_all([wanted, !busy, !granted]);
        model.latches[slot].next = model.aig.or(busy, grant);
        granted = model.aig.or(granted, grant);
    }
    let (mut carry, mut too_many) = (granted, Edge::TRUE);
    for index in 0..4 {
        let bit = model.add_latch(Reset::Zero);
        model.latches[slots + index].next = model.aig.xor(bit, carry);
        carry = model.aig.and(bit, carry);
        too_many = model.aig.and(too_many, bit ^ ((slots + 1) >> index & 1 == 0));
    }
    model.add_bad(too_many);
    model
}
