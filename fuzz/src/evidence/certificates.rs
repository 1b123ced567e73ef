//! Certificates of safety, judged by trying Certifaiger's five conditions on every assignment.

use fastrand::Rng;

use super::case::{Case, File, Truth, without_each};
use crate::brute::circuit::{Circuit, Frame, Literal};
use crate::brute::{bit, bits, drop_one, one_in, pick, pick_mut};
use crate::pieces::past_a_buffer;

#[derive(Clone)]
pub struct Certificate {
    model: Circuit,
    circuit: Circuit,
    /// The inputs and latches that both have. A shared one has the same literal in each.
    shared: Vec<Literal>,
    notation: Notation,
    is_binary: bool,
}

/// How a file says what is shared.
#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Position,
    Symbols,
    /// After this many bytes of other comments.
    Comment(usize),
}

/// One step of the model, and one of the certificate that agrees with it on what is shared.
type Pair = (Frame, Frame);

impl Certificate {
    /// A copy of a model, mostly a safe one, in which each state that cannot be reached is bad too.
    pub fn new(random: &mut Rng) -> Certificate {
        let mut model = Circuit::random(random);
        while !model.is_safe() && !one_in(20, random) {
            model = Circuit::random(random);
        }
        let (mut circuit, latches) = (model.clone(), 0..model.latches.len());
        if one_in(3, random) {
            circuit.add_latch();
        }
        let mut states: Vec<u32> = model.reachable().iter().map(|frame| frame.state).collect();
        states.sort_unstable();
        states.dedup();
        let cube = |state| {
            latches
                .clone()
                .map(|index| model.latch(index) ^ u32::from(!bit(state, index)))
                .collect()
        };
        let is_reachable = circuit.sum(states.into_iter().map(cube));
        circuit.bad.push(is_reachable ^ 1);

        let shared = (model.input(0)..model.gate(0)).step_by(2).collect();
        let comment = Notation::Comment(if one_in(10, random) { past_a_buffer(random) } else { 0 });
        let notation = pick(&[Notation::Position, Notation::Symbols, comment], random);
        Certificate { model, circuit, shared, notation, is_binary: random.bool() }
    }

    /// A cycle of resets could leave the certificate without a first state.
    fn has_reset_cycle(&self) -> bool {
        let circuit = &self.circuit;
        let source = |&index: &usize| {
            let reset = circuit.latches[index].reset;
            let mut latches = 0..circuit.latches.len();
            latches.find(|&it| circuit.latch(it) == reset & !1 && reset != circuit.latch(index))
        };
        let count = circuit.latches.len();
        (0..count).any(|start| std::iter::successors(Some(start), source).nth(count).is_some())
    }

    fn meets_conditions(&self) -> bool {
        let model = &self.model;
        let inputs = bits((0..model.inputs).map(|it| self.shared.contains(&model.input(it))));
        let latches =
            bits((0..model.latches.len()).map(|it| self.shared.contains(&model.latch(it))));
        let agree = |one: u32, other: u32, mask: u32| (one ^ other) & mask == 0;
        let (own_frames, mut pairs) = (self.circuit.frames(), Vec::<Pair>::new());
        for theirs in model.frames().into_iter().filter(|frame| frame.meets_constraints) {
            let fits = |own: &&Frame| {
                agree(own.inputs, theirs.inputs, inputs) && agree(own.state, theirs.state, latches)
            };
            pairs.extend(own_frames.iter().filter(fits).map(|&own| (theirs, own)));
        }
        let allowed_pairs = || pairs.iter().filter(|(_, own)| own.meets_constraints);
        let allowed = || own_frames.iter().filter(|own| own.meets_constraints);

        let mut starts = pairs.iter().filter(|(theirs, _)| theirs.off_reset & latches == 0);
        let reset = starts.all(|(_, own)| own.off_reset & latches == 0 && own.meets_constraints);
        let transition = allowed_pairs().all(|(theirs, own)| {
            let mut after =
                pairs.iter().filter(|(next, _)| agree(next.state, theirs.next, latches));
            after.all(|(_, next)| agree(next.state, own.next, latches) && next.meets_constraints)
        });
        let safety = allowed_pairs().all(|(theirs, own)| own.bad != 0 || theirs.bad == 0);
        let base = allowed().all(|own| own.off_reset != 0 || own.bad == 0);
        let step = allowed()
            .filter(|own| own.bad == 0)
            .all(|own| allowed().filter(|next| next.state == own.next).all(|next| next.bad == 0));
        reset && transition && safety && base && step
    }

    fn mapping(&self) -> String {
        let is_whole = self.shared.len() == self.model.inputs + self.model.latches.len();
        let symbol = |&literal: &Literal| match (literal as usize / 2 - 1, self.model.inputs) {
            (index, inputs) if index < inputs => format!("i{index} = {literal}\n"),
            (index, inputs) => format!("l{} = {literal}\n", index - inputs),
        };
        let remarks = match self.notation {
            Notation::Position if is_whole => return String::new(),
            Notation::Symbols if !self.shared.is_empty() => {
                return self.shared.iter().map(symbol).collect();
            }
            Notation::Comment(length) => "remarks\n".repeat(length / 8),
            _ => String::new(),
        };
        let lines: String = self.shared.iter().map(|it| format!("{it} {it}\n")).collect();
        format!("c\n{remarks}MAPPING {}\n{lines}", self.shared.len())
    }
}

impl Case for Certificate {
    fn damage(&mut self, random: &mut Rng) {
        let is_model = one_in(4, random);
        let circuit = if is_model { &mut self.model } else { &mut self.circuit };
        let (any, leaf) = (circuit.any(random), random.u32(..circuit.gate(0)));
        // A reset reads no input here, and only the certificate's may form a cycle.
        let reset = if leaf >= circuit.latch(0) && !is_model { leaf } else { leaf & 1 };
        match (random.u32(..8), pick_mut(&mut circuit.latches, random)) {
            (0, Some(latch)) => latch.next = any,
            (1, Some(latch)) => latch.reset = reset,
            (2, _) => circuit.constraints.push(any),
            (3, _) => drop_one(&mut circuit.constraints, random),
            (4, _) => pick_mut(&mut circuit.bad, random).into_iter().for_each(|bad| *bad = any),
            (5, _) => drop_one(&mut self.shared, random),
            _ => pick_mut(&mut circuit.gates, random).into_iter().for_each(|gate| gate[1] = leaf),
        }
    }

    fn truth(&self) -> Truth {
        let holds = !self.has_reset_cycle() && self.meets_conditions();
        assert!(!holds || self.model.is_safe(), "the five conditions hold for an unsafe model");
        Truth::of(holds)
    }

    fn files(&self) -> [File; 2] {
        let certificate = [self.circuit.aiger(self.is_binary), self.mapping().into_bytes()];
        [File::exact(self.model.aiger(self.is_binary)), File::exact(certificate.concat())]
    }

    fn smaller(&self) -> Vec<Certificate> {
        let mut smaller = without_each(self, |case| &mut case.model.constraints);
        smaller.extend(without_each(self, |case| &mut case.circuit.constraints));
        smaller.extend(self.is_binary.then(|| Certificate { is_binary: false, ..self.clone() }));
        if self.notation != Notation::Position {
            smaller.push(Certificate { notation: Notation::Position, ..self.clone() });
        }
        smaller
    }
}
