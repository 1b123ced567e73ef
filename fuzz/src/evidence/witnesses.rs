//! Files of AIGER witnesses.

use fastrand::Rng;

use super::case::{Case, File, Truth, without_each};
use crate::brute::circuit::Circuit;
use crate::brute::{bit, drop_one, one_in, pick_mut};

/// Random traces that are tried on a model before another model is.
const TRIES: usize = 20;

#[derive(Clone)]
pub struct Witnesses {
    model: Circuit,
    is_binary: bool,
    traces: Vec<Trace>,
    /// Lines that claim nothing, and come before the first trace.
    opening: &'static str,
}

/// Each number has a bit for each property, latch or input.
#[derive(Clone)]
struct Trace {
    properties: u32,
    initial: u32,
    rows: Vec<u32>,
}

impl Trace {
    fn random(model: &Circuit, random: &mut Rng) -> Trace {
        Trace {
            properties: random.u32(1..1 << model.bad.len()),
            initial: random.u32(..1 << model.latches.len()),
            rows: (0..random.usize(1..=4)).map(|_| random.u32(..1 << model.inputs)).collect(),
        }
    }

    fn holds(&self, model: &Circuit) -> bool {
        let (mut state, mut unreached) = (self.initial, self.properties);
        for (step, &inputs) in self.rows.iter().enumerate() {
            let frame = model.frame(inputs, state);
            if !frame.meets_constraints || (step == 0 && frame.off_reset != 0) {
                return false;
            }
            (state, unreached) = (frame.next, unreached & !frame.bad);
            if unreached == 0 {
                return true;
            }
        }
        false
    }

    fn text(&self, model: &Circuit) -> String {
        let row = |bits, width| -> String {
            (0..width).map(|place| if bit(bits, place) { '1' } else { '0' }).chain(['\n']).collect()
        };
        let named = (0..u32::BITS as usize).filter(|&index| bit(self.properties, index));
        let named: String = named.map(|index| format!("b{index}")).collect();
        let rows: String = self.rows.iter().map(|&inputs| row(inputs, model.inputs)).collect();
        format!("1\n{named}\n{}{rows}.\n", row(self.initial, model.latches.len()))
    }
}

impl Witnesses {
    pub fn new(random: &mut Rng) -> Witnesses {
        loop {
            let model = Circuit::random(random);
            let mut traces: Vec<_> = (0..TRIES).map(|_| Trace::random(&model, random)).collect();
            traces.retain(|trace| trace.holds(&model));
            traces.truncate(if one_in(3, random) { 3 } else { 1 });
            if !traces.is_empty() {
                let opening = ["u0\n", "2\nb0\n.\n"].get(random.usize(..12)).unwrap_or(&"");
                return Witnesses { model, is_binary: random.bool(), traces, opening };
            }
        }
    }
}

impl Case for Witnesses {
    fn damage(&mut self, random: &mut Rng) {
        let model = &mut self.model;
        let Some(trace) = pick_mut(&mut self.traces, random) else { return };
        let other = Trace::random(model, random);
        match random.u32(..7) {
            0 => trace.initial = other.initial,
            // This may name a property that the model lacks.
            1 => trace.properties = random.u32(1..2 << model.bad.len()),
            2 => drop_one(&mut trace.rows, random),
            3 => trace.rows.insert(random.usize(..=trace.rows.len()), other.rows[0]),
            4 => model.constraints.push(model.any(random)),
            _ => pick_mut(&mut trace.rows, random).into_iter().for_each(|row| *row = other.rows[0]),
        }
    }

    fn truth(&self) -> Truth {
        Truth::of(!self.traces.is_empty() && self.traces.iter().all(|it| it.holds(&self.model)))
    }

    fn files(&self) -> [File; 2] {
        let traces: String = self.traces.iter().map(|trace| trace.text(&self.model)).collect();
        let text = format!("{}{traces}", self.opening);
        [File::exact(self.model.aiger(self.is_binary)), File::text(text, 'c')]
    }

    fn smaller(&self) -> Vec<Witnesses> {
        let mut smaller = without_each(self, |case| &mut case.traces);
        smaller.extend(self.is_binary.then(|| Witnesses { is_binary: false, ..self.clone() }));
        smaller
            .extend((!self.opening.is_empty()).then(|| Witnesses { opening: "", ..self.clone() }));
        smaller.extend(without_each(self, |case| &mut case.model.constraints));
        for index in 0..self.traces.len() {
            smaller.extend(without_each(self, |case| &mut case.traces[index].rows));
        }
        smaller
    }
}
