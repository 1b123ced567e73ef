//! Sequential circuits with a few bits of state, numbered as in a binary AIGER file.

use fastrand::Rng;

use super::{bit, bits, one_in};

/// Twice a variable, plus one if negated. Inputs come first, then latches, then gates.
pub type Literal = u32;

#[derive(Clone, Copy, Debug)]
pub struct Latch {
    pub next: Literal,
    /// The latch's own literal leaves it free.
    pub reset: Literal,
}

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub inputs: usize,
    pub latches: Vec<Latch>,
    pub gates: Vec<[Literal; 2]>,
    pub outputs: Vec<Literal>,
    pub bad: Vec<Literal>,
    pub constraints: Vec<Literal>,
}

/// One step under one assignment. Each number has a bit for each input, latch or property.
#[derive(Clone, Copy)]
pub struct Frame {
    pub inputs: u32,
    pub state: u32,
    pub next: u32,
    /// The latches that do not have their reset value.
    pub off_reset: u32,
    pub bad: u32,
    pub meets_constraints: bool,
}

impl Circuit {
    pub fn random(random: &mut Rng) -> Circuit {
        let latches = vec![Latch { next: 0, reset: 0 }; random.usize(..=3)];
        let mut circuit = Circuit { inputs: random.usize(..=2), latches, ..Circuit::default() };
        for _ in 0..random.usize(..8) {
            circuit.and(circuit.any(random), circuit.any(random));
        }
        for index in 0..circuit.latches.len() {
            let reset = match random.u32(..10) {
                0 => circuit.latch(index),
                1 => circuit.latch(random.usize(..=index)),
                2 if index > 0 => circuit.latch(random.usize(..index)) ^ 1,
                _ => random.u32(..2),
            };
            circuit.latches[index] = Latch { next: circuit.any(random), reset };
        }
        for _ in 0..random.usize(1..=2) {
            let bad = circuit.and(circuit.any(random), circuit.any(random));
            circuit.bad.push(bad);
        }
        if one_in(3, random) {
            let forbidden = circuit.and(circuit.any(random), circuit.any(random));
            circuit.constraints.push(forbidden ^ 1);
        }
        circuit
    }

    pub fn input(&self, index: usize) -> Literal {
        2 * (1 + index) as u32
    }

    pub fn latch(&self, index: usize) -> Literal {
        self.input(self.inputs + index)
    }

    pub fn gate(&self, index: usize) -> Literal {
        self.latch(self.latches.len() + index)
    }

    /// Any literal so far, and seldom a constant.
    pub fn any(&self, random: &mut Rng) -> Literal {
        let end = self.gate(self.gates.len());
        random.u32(..end).max(random.u32(..end.min(4)))
    }

    pub fn and(&mut self, left: Literal, right: Literal) -> Literal {
        self.gates.push([left, right]);
        self.gate(self.gates.len() - 1)
    }

    /// The OR of the ANDs of these literals.
    pub fn sum(&mut self, cubes: impl IntoIterator<Item = Vec<Literal>>) -> Literal {
        let mut none = 1;
        for cube in cubes {
            let all = cube.into_iter().fold(1, |all, literal| self.and(all, literal));
            none = self.and(none, all ^ 1);
        }
        none ^ 1
    }

    /// Adds a last latch that stays false, and renumbers the gates.
    pub fn add_latch(&mut self) {
        let first_gate = self.gate(0);
        let latches = self.latches.iter_mut().flat_map(|it| [&mut it.next, &mut it.reset]);
        let signals = self.outputs.iter_mut().chain(&mut self.bad).chain(&mut self.constraints);
        let literals = latches.chain(signals).chain(self.gates.iter_mut().flatten());
        literals.filter(|literal| **literal >= first_gate).for_each(|literal| *literal += 2);
        self.latches.push(Latch { next: 0, reset: 0 });
    }

    pub fn frame(&self, inputs: u32, state: u32) -> Frame {
        let value =
            |values: &[bool], literal: Literal| values[literal as usize / 2] ^ bit(literal, 0);
        let mut values = vec![false];
        values.extend((0..self.inputs).map(|index| bit(inputs, index)));
        values.extend((0..self.latches.len()).map(|index| bit(state, index)));
        for &[left, right] in &self.gates {
            values.push(value(&values, left) && value(&values, right));
        }
        let value = |&literal: &Literal| value(&values, literal);
        Frame {
            inputs,
            state,
            next: bits(self.latches.iter().map(|latch| value(&latch.next))),
            off_reset: state ^ bits(self.latches.iter().map(|latch| value(&latch.reset))),
            bad: bits(self.bad.iter().map(value)),
            meets_constraints: self.constraints.iter().all(value),
        }
    }

    pub fn frames(&self) -> Vec<Frame> {
        let in_state = |state| (0..1 << self.inputs).map(move |inputs| self.frame(inputs, state));
        (0..1 << self.latches.len()).flat_map(in_state).collect()
    }

    /// Every step that some trace takes within the constraints.
    pub fn reachable(&self) -> Vec<Frame> {
        let mut open: Vec<Frame> = self.frames();
        open.retain(|frame| frame.meets_constraints);
        let mut reached: Vec<Frame> = open.extract_if(.., |frame| frame.off_reset == 0).collect();
        let mut done = 0;
        while let Some(&Frame { next, .. }) = reached.get(done) {
            reached.extend(open.extract_if(.., |frame| frame.state == next));
            done += 1;
        }
        reached
    }

    pub fn is_safe(&self) -> bool {
        self.reachable().iter().all(|frame| frame.bad == 0)
    }

    /// An AIGER file, up to its symbols.
    pub fn aiger(&self, is_binary: bool) -> Vec<u8> {
        let (latches, gates) = (self.latches.len(), self.gates.len());
        let mut text = format!(
            "{} {} {} {latches} {} {gates} {} {}\n",
            if is_binary { "aig" } else { "aag" },
            self.inputs + latches + gates,
            self.inputs,
            self.outputs.len(),
            self.bad.len(),
            self.constraints.len(),
        );
        for index in (0..self.inputs).filter(|_| !is_binary) {
            text += &format!("{}\n", self.input(index));
        }
        for (index, Latch { next, reset }) in self.latches.iter().enumerate() {
            let own = if is_binary { String::new() } else { format!("{} ", self.latch(index)) };
            text += &format!("{own}{next} {reset}\n");
        }
        for literal in self.outputs.iter().chain(&self.bad).chain(&self.constraints) {
            text += &format!("{literal}\n");
        }
        let mut bytes = text.into_bytes();
        for (index, &[left, right]) in self.gates.iter().enumerate() {
            let (own, high, low) = (self.gate(index), left.max(right), left.min(right));
            if is_binary {
                push_varint(&mut bytes, (own - high).into());
                push_varint(&mut bytes, (high - low).into());
            } else {
                bytes.extend(format!("{own} {left} {right}\n").bytes());
            }
        }
        bytes
    }
}

/// Seven bits a byte, from the lowest, as AIGER and binary proofs write numbers.
pub fn push_varint(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}
