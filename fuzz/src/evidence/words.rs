//! BTOR2 witnesses, for models whose words all have one width.

use fastrand::Rng;

use super::case::{Case, File, Truth, without_each};
use crate::brute::{drop_one, one_in, pick, pick_mut};

/// Random traces that are tried on a model before another model is.
const TRIES: usize = 10;

type Operator = (&'static str, fn(u8, u8) -> u8);

const OPERATORS: [Operator; 5] = [
    ("add", u8::wrapping_add),
    ("sub", u8::wrapping_sub),
    ("mul", u8::wrapping_mul),
    ("and", |left, right| left & right),
    ("xor", |left, right| left ^ right),
];

/// Its words are numbered: one constant, the inputs, the states, and then the operations.
#[derive(Clone)]
struct Model {
    width: usize,
    constant: u8,
    inputs: usize,
    states: Vec<State>,
    operations: Vec<(Operator, [usize; 2])>,
    /// It is bad if these two words are equal.
    bad: [usize; 2],
    /// The first of each pair must be at most the second.
    constraints: Vec<[usize; 2]>,
}

#[derive(Clone, Copy)]
struct State {
    /// The constant or an earlier state.
    init: Option<usize>,
    next: Option<usize>,
}

#[derive(Clone)]
struct Step {
    /// A free state always has a value. Another may have one, which must then be the true one.
    states: Vec<Option<u8>>,
    inputs: Vec<u8>,
}

#[derive(Clone)]
pub struct WordWitness {
    model: Model,
    traces: Vec<Vec<Step>>,
}

impl Model {
    fn random(random: &mut Rng) -> Model {
        let (width, inputs, states) =
            (random.usize(1..=3), random.usize(..=2), random.usize(1..=3));
        let leaves = 1 + inputs + states;
        let words = leaves + random.usize(..4);
        let pair = |below: usize, random: &mut Rng| [random.usize(..below), random.usize(..below)];
        let state = |index: usize| {
            let is_constant = index == 0 || random.bool();
            let init = if is_constant { 0 } else { 1 + inputs + random.usize(..index) };
            let next = random.usize(..words);
            State {
                init: (!one_in(3, random)).then_some(init),
                next: (!one_in(5, random)).then_some(next),
            }
        };
        Model {
            states: (0..states).map(state).collect(),
            operations: (leaves..words)
                .map(|it| (pick(&OPERATORS, random), pair(it, random)))
                .collect(),
            constant: random.u8(..1 << width),
            bad: [words - 1, random.usize(..words - 1)],
            constraints: (0..random.usize(..2)).map(|_| pair(words, random)).collect(),
            width,
            inputs,
        }
    }

    /// The value of every word in one step, given those of the step before.
    fn values(&self, step: &Step, before: Option<&[u8]>) -> Option<Vec<u8>> {
        let mut values = [&[self.constant], &step.inputs[..]].concat();
        for (state, given) in self.states.iter().zip(&step.states) {
            let forced = match before {
                None => state.init.map(|word| values[word]),
                Some(before) => state.next.map(|word| before[word]),
            };
            values.push(forced.or(*given)?);
        }
        for ((_, apply), [left, right]) in &self.operations {
            values.push(apply(values[*left], values[*right]) % (1 << self.width));
        }
        Some(values)
    }

    fn random_trace(&self, random: &mut Rng) -> Vec<Step> {
        let (mut steps, mut before) = (Vec::new(), None);
        for time in 0..random.usize(1..=4) {
            let mut value = || random.u8(..1 << self.width);
            let mut step = Step {
                states: self.states.iter().map(|_| Some(value())).collect(),
                inputs: (0..self.inputs).map(|_| value()).collect(),
            };
            let values = self.values(&step, before.as_deref()).expect("every state has a value");
            for (index, state) in self.states.iter().enumerate() {
                if (if time == 0 { state.init } else { state.next }).is_some() {
                    step.states[index] = random.bool().then_some(values[1 + self.inputs + index]);
                }
            }
            steps.push(step);
            before = Some(values);
        }
        steps
    }

    fn judge(&self, trace: &[Step]) -> Truth {
        let (mut before, mut is_reached) = (None, false);
        for step in trace {
            let Some(values) = self.values(step, before.as_deref()) else { return Truth::Open };
            let mut stated = step.states.iter().zip(&values[1 + self.inputs..]);
            if stated.any(|(given, value)| given.is_some_and(|given| given != *value)) {
                // A checker may stop reading at the bad step.
                return if is_reached { Truth::Open } else { Truth::Fails };
            }
            let is_met = |&[low, high]: &[usize; 2]| values[low] <= values[high];
            if !is_reached && !self.constraints.iter().all(is_met) {
                return Truth::Fails;
            }
            is_reached |= values[self.bad[0]] == values[self.bad[1]];
            before = Some(values);
        }
        Truth::of(is_reached)
    }

    fn text(&self) -> String {
        // Line 1 is the sort of a bit, line 2 that of a word, and the words follow.
        let id = |word: usize| word + 3;
        let mut lines = vec!["sort bitvec 1".to_owned(), format!("sort bitvec {}", self.width)];
        lines.push(format!("constd 2 {}", self.constant));
        lines.extend((0..self.inputs).map(|_| "input 2".to_owned()));
        lines.extend(self.states.iter().map(|_| "state 2".to_owned()));
        for ((name, _), [left, right]) in &self.operations {
            lines.push(format!("{name} 2 {} {}", id(*left), id(*right)));
        }
        for (own, state) in (1 + self.inputs..).map(id).zip(&self.states) {
            lines.extend(state.init.map(|word| format!("init 2 {own} {}", id(word))));
            lines.extend(state.next.map(|word| format!("next 2 {own} {}", id(word))));
        }
        let constraints = self.constraints.iter().map(|pair| ("ulte", "constraint", pair));
        for (comparison, role, &[left, right]) in constraints.chain([("eq", "bad", &self.bad)]) {
            lines.push(format!("{comparison} 1 {} {}", id(left), id(right)));
            lines.push(format!("{role} {}", lines.len()));
        }
        (1..).zip(lines).map(|(id, line)| format!("{id} {line}\n")).collect()
    }

    fn witness(&self, trace: &[Step]) -> String {
        let entry = |(index, value): (usize, u8)| format!("{index} {value:0w$b}\n", w = self.width);
        let mut text = "sat\nb0\n".to_owned();
        for (time, step) in trace.iter().enumerate() {
            let stated = step.states.iter().enumerate();
            let states: String = stated.filter_map(|(at, it)| Some(entry((at, (*it)?)))).collect();
            if !states.is_empty() {
                text += &format!("#{time}\n{states}");
            }
            text += &format!("@{time}\n");
            text.extend(step.inputs.iter().copied().enumerate().map(entry));
        }
        text + ".\n"
    }
}

impl WordWitness {
    pub fn new(random: &mut Rng) -> WordWitness {
        loop {
            let model = Model::random(random);
            let mut traces: Vec<_> = (0..TRIES).map(|_| model.random_trace(random)).collect();
            traces.retain(|trace| model.judge(trace) == Truth::Holds);
            traces.truncate(if one_in(5, random) { 2 } else { 1 });
            if !traces.is_empty() {
                return WordWitness { model, traces };
            }
        }
    }
}

impl Case for WordWitness {
    fn damage(&mut self, random: &mut Rng) {
        let Some(trace) = pick_mut(&mut self.traces, random) else { return };
        let value = random.u8(..1 << self.model.width);
        match (random.u32(..6), pick_mut(trace, random)) {
            (0 | 1, Some(step)) => {
                pick_mut(&mut step.inputs, random).into_iter().for_each(|input| *input = value);
            }
            (2 | 3, Some(step)) => {
                pick_mut(&mut step.states, random).into_iter().for_each(|it| *it = Some(value));
            }
            (4, _) => self.model.constant = value,
            _ => drop_one(trace, random),
        }
    }

    fn truth(&self) -> Truth {
        let truths: Vec<Truth> = self.traces.iter().map(|trace| self.model.judge(trace)).collect();
        if truths.is_empty() || truths.contains(&Truth::Fails) {
            return Truth::Fails;
        }
        if truths.contains(&Truth::Open) { Truth::Open } else { Truth::Holds }
    }

    fn files(&self) -> [File; 2] {
        let witnesses = self.traces.iter().map(|trace| self.model.witness(trace));
        [File::text(self.model.text(), ';'), File::text(witnesses.collect(), ';')]
    }

    fn smaller(&self) -> Vec<WordWitness> {
        let mut smaller = without_each(self, |case| &mut case.traces);
        smaller.extend(without_each(self, |case| &mut case.model.constraints));
        for index in 0..self.traces.len() {
            smaller.extend(without_each(self, |case| &mut case.traces[index]));
        }
        smaller
    }
}
