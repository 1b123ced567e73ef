//! Random call sequences, over formulas with the structure that each pass looks for.

use drupe_solver::Options;
use quickcheck::{Arbitrary, Gen};

/// No call names a variable above this.
pub const MAX_VARIABLE: i32 = 120;

#[derive(Clone, Debug)]
pub enum Call {
    Set(&'static str, u32),
    Add(Vec<i32>),
    Solve {
        assumptions: Vec<i32>,
        constraint: Option<Vec<i32>>,
        limit: Limit,
        within: Option<Vec<i32>>,
    },
    /// A query that promises to be the last.
    SolveLast,
    Simplify,
    Freeze(i32),
    Melt(i32),
    SetPhase(i32),
    ClearPhase(i32),
    SuggestPhase(i32),
    Prefer(i32),
    Fixed(i32),
    /// Reads the simplified formula.
    Export,
    /// Goes on with a clone.
    Clone,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    None,
    Conflicts(u64),
    Decisions(u64),
    Ticks(u64),
    /// The terminator fires when it is first asked.
    Interrupt,
}

pub struct Generator {
    source: Gen,
    variables: i32,
    /// Each gate so far: its kind, its output and its inputs.
    gates: Vec<(u32, i32, Vec<i32>)>,
    calls: Vec<Call>,
}

pub fn calls(seed: u64) -> Vec<Call> {
    let source = Gen::from_size_and_seed(100, seed);
    let mut generator = Generator { source, variables: 0, gates: Vec::new(), calls: Vec::new() };
    generator.variables = generator.between(3, 16) as i32;
    let share = generator.between(0, 40);
    for index in 0..Options::TABLE.len() {
        let drawn = generator.chance(share);
        generator.option(index, drawn);
    }
    if generator.chance(5) {
        let clauses = crate::symmetry::symmetric_clauses(&mut fastrand::Rng::with_seed(seed));
        generator.calls.extend(clauses.into_iter().map(Call::Add).chain([Call::SolveLast]));
        return generator.calls;
    }
    for _ in 0..generator.between(1, 6) {
        for _ in 0..generator.between(1, 3) {
            generator.formula();
        }
        for _ in 0..generator.between(1, 10) {
            generator.call();
        }
    }
    generator.calls
}

impl Generator {
    fn between(&mut self, low: u32, high: u32) -> u32 {
        // The ends of a type's range come up often, which a remainder should not favour.
        let bits =
            (0..4).fold(0, |bits, _| bits * 251 + u64::from(u8::arbitrary(&mut self.source)));
        low + (bits % (u64::from(high - low) + 1)) as u32
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.between(0, 99) < percent
    }

    fn signed(&mut self, var: i32) -> i32 {
        if self.chance(50) { var } else { -var }
    }

    fn lit(&mut self) -> i32 {
        let var = self.between(1, self.variables as u32) as i32;
        self.signed(var)
    }

    fn lits(&mut self, low: u32, high: u32) -> Vec<i32> {
        (0..self.between(low, high)).map(|_| self.lit()).collect()
    }

    fn fresh(&mut self) -> i32 {
        self.variables = MAX_VARIABLE.min(self.variables + 1);
        self.signed(self.variables)
    }

    /// Intervals are tiny and passes are on, unless the option is drawn from its whole range.
    fn option(&mut self, index: usize, drawn: bool) {
        let info = &Options::TABLE[index];
        let value = if info.name == "threads" {
            if drawn { self.between(2, 4) } else { 1 }
        } else if info.name == "round_ticks" {
            self.between(info.min, 60)
        } else if drawn {
            let high = if self.chance(70) { info.max.min(info.min + 8) } else { info.max };
            self.between(info.min, high)
        } else if info.name.ends_with("_interval") || info.name == "restart_period" {
            self.between(1, 4)
        } else if info.name == "chrono_levels" {
            self.between(0, 2)
        } else if info.name == "least_ticks" {
            100_000
        } else if info.max == 1 {
            // Each of these leaves little for what comes after it.
            u32::from(
                !["eliminate", "preprocess", "inprocess", "sweep", "lucky"].contains(&info.name)
                    || self.chance(50),
            )
        } else {
            return;
        };
        // An effort of thousands is a slow run, not another one.
        let value = if info.name == "least_ticks" { value.min(1_000_000) } else { value };
        self.calls.push(Call::Set(info.name, value));
    }

    fn add(&mut self, clause: &[i32]) {
        self.calls.push(Call::Add(clause.to_vec()));
    }

    fn formula(&mut self) {
        match self.between(0, 10) {
            0..=2 => (0..self.between(1, 15)).for_each(|_| self.new_gate()),
            3 | 4 => self.copy_circuit(),
            5 => self.pigeons(),
            6 | 7 => self.hard_block(),
            8 => self.product(),
            _ => {
                for _ in 0..self.between(1, self.variables.min(30) as u32) {
                    let clause = if self.chance(4) { self.lits(1, 2) } else { self.lits(3, 5) };
                    self.add(&clause);
                }
            }
        }
    }

    fn new_gate(&mut self) {
        let kind = self.between(0, 2);
        let inputs = if kind == 2 { self.lits(3, 3) } else { self.lits(1, 4) };
        self.gate(kind, inputs);
    }

    fn gate(&mut self, kind: u32, inputs: Vec<i32>) -> i32 {
        let output = self.fresh();
        match (kind, &inputs[..]) {
            (0, _) => {
                inputs.iter().for_each(|&input| self.add(&[-output, input]));
                self.add(&inputs.iter().map(|input| -input).chain([output]).collect::<Vec<_>>());
            }
            (2, &[condition, then, otherwise]) => {
                for (unless, value) in [(-condition, then), (condition, otherwise)] {
                    self.add(&[unless, -value, output]);
                    self.add(&[unless, value, -output]);
                }
            }
            _ => {
                for signs in 0_u32..1 << inputs.len() {
                    let sign = |(bit, &input): (usize, &i32)| {
                        if signs >> bit & 1 == 1 { -input } else { input }
                    };
                    let last = if signs.count_ones() % 2 == 1 { output } else { -output };
                    self.add(
                        &inputs.iter().enumerate().map(sign).chain([last]).collect::<Vec<_>>(),
                    );
                }
            }
        }
        self.gates.push((kind, output, inputs));
        output
    }

    /// Copies the last gates, with wide ANDs and XORs sometimes split in two.
    fn copy_circuit(&mut self) {
        let mut twins: Vec<(i32, i32)> = Vec::new();
        let latest = self.gates[self.gates.len().saturating_sub(10)..].to_vec();
        for (kind, output, inputs) in latest {
            let twin = |lit: i32| {
                twins
                    .iter()
                    .find(|(old, _)| old.abs() == lit.abs())
                    .map_or(lit, |&(old, new)| new * (lit / old))
            };
            let mut inputs: Vec<i32> = inputs.into_iter().map(twin).collect();
            if kind < 2 && inputs.len() > 2 && self.chance(30) {
                let tail = inputs.split_off(inputs.len() - 2);
                inputs.push(self.gate(kind, tail));
            }
            twins.push((output, self.gate(kind, inputs)));
        }
    }

    /// Pigeons in holes, mostly behind a guard so that the formula may stay satisfiable.
    fn pigeons(&mut self) {
        let (guard, holes) = (self.lit(), self.between(2, 4));
        let guard = Vec::from_iter(self.chance(90).then_some(guard));
        let places: Vec<Vec<i32>> =
            (0..=holes).map(|_| (0..holes).map(|_| self.fresh()).collect()).collect();
        for (index, pigeon) in places.iter().enumerate() {
            self.add(&[&pigeon[..], &guard].concat());
            for other in &places[..index] {
                pigeon.iter().zip(other).for_each(|(&a, &b)| self.add(&[-a, -b]));
            }
        }
    }

    /// Nearly all clauses of some literals with some quotients.
    fn product(&mut self) {
        let factors: Vec<i32> = (0..self.between(2, 7)).map(|_| self.fresh()).collect();
        for _ in 0..self.between(3, 7) {
            let quotient = self.lits(1, 3);
            for &factor in &factors {
                if self.chance(95) {
                    self.add(&[&quotient[..], &[factor]].concat());
                }
            }
        }
    }

    /// Random clauses over new variables, about as many as make them hard.
    fn hard_block(&mut self) {
        let (guard, size) = (self.lit(), self.between(6, 36));
        let vars: Vec<i32> = (0..size).map(|_| self.fresh()).collect();
        for _ in 0..self.between(3 * size, 5 * size) {
            let mut clause: Vec<i32> =
                (0..3).map(|_| vars[self.between(0, size - 1) as usize]).collect();
            clause.iter_mut().for_each(|lit| *lit = self.signed(*lit));
            clause.extend(self.chance(30).then_some(guard));
            self.add(&clause);
        }
    }

    fn call(&mut self) {
        let call = match self.between(0, 24) {
            0 | 1 => Call::Simplify,
            2 => Call::Freeze(self.lit()),
            3 => Call::Melt(self.lit()),
            4 => Call::SetPhase(self.lit()),
            5 => Call::ClearPhase(self.lit()),
            6 => Call::SuggestPhase(self.lit()),
            7 => Call::Prefer(self.lit()),
            8 => Call::Fixed(self.lit()),
            9 => Call::Export,
            10 => Call::Clone,
            11 => {
                let index = self.between(0, Options::TABLE.len() as u32 - 1);
                return self.option(index as usize, true);
            }
            _ => self.solve(),
        };
        self.calls.push(call);
    }

    fn solve(&mut self) -> Call {
        let mut assumptions = match self.calls.last().cloned() {
            Some(Call::Solve { assumptions, .. }) if self.chance(60) => assumptions,
            _ => Vec::new(),
        };
        assumptions.truncate(self.between(0, 6) as usize);
        assumptions.extend(if self.chance(25) { Vec::new() } else { self.lits(1, 5) });
        let limit = match self.between(0, 15) {
            0 => Limit::Conflicts(self.between(0, 5).into()),
            1 => Limit::Decisions(self.between(0, 5).into()),
            2 => Limit::Ticks(self.between(0, 1000).into()),
            3 => Limit::Interrupt,
            _ => Limit::None,
        };
        let constraint = self.chance(25).then(|| self.lits(0, 4));
        let within = self.chance(20).then(|| self.lits(0, 2 * self.variables as u32));
        Call::Solve { assumptions, constraint, limit, within }
    }
}
