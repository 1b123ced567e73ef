//! Random traces: options, formulas, and the calls between them.

use drupe::itp::{System, Tuning};
use drupe::solver::{OptionInfo, Options};
use fastrand::Rng;

use super::structure::Builder;
use super::{Call, Kind, Trace};

const CADICAL_INTERVALS: [&str; 5] =
    ["elimint", "inprobeint", "reduceinit", "rephaseint", "compactint"];
const CADICAL_SWITCHES: [&str; 6] =
    ["lucky", "chrono", "congruence", "sweep", "vivify", "fastelim"];

pub fn trace(kind: Kind, seed: u64) -> Trace {
    let mut builder = Builder { random: Rng::with_seed(seed), calls: Vec::new(), variables: 3 };
    // Most cases are small and quick. A few are large enough for a long search.
    let scale = [5, 3, 3, 2, 2, 2, 2, 2].get(builder.random.usize(..40)).copied().unwrap_or(1);
    builder.options();
    match kind {
        Kind::Calls => builder.incremental_calls(scale),
        Kind::Interpolants => builder.interpolation_calls(scale),
        Kind::Propagators => builder.propagator_calls(scale),
    }
    Trace { kind, calls: builder.calls }
}

impl Builder {
    fn set(&mut self, name: &str, values: std::ops::RangeInclusive<u32>) {
        let value = self.random.u32(values);
        self.calls.push(Call::Set(name.to_owned(), value));
    }

    /// Any value of the option, but mostly a low one.
    fn set_at_random(&mut self, info: &OptionInfo) {
        let is_low = info.name == "threads" || self.chance(70);
        let high = if is_low { info.min.saturating_add(8) } else { 1_000_000 };
        self.set(info.name, info.min..=info.max.min(high));
    }

    /// Short intervals, so that every pass fires on a small formula.
    fn options(&mut self) {
        let (wild, off) = (self.random.u32(..30), self.random.u32(..50));
        for info in Options::TABLE {
            match info.name {
                _ if self.chance(wild) => self.set_at_random(info),
                "threads" if self.chance(25) => self.set(info.name, 2..=4),
                "round_ticks" => self.set(info.name, info.min..=200),
                "least_ticks" => self.set(info.name, 1000..=100_000),
                "chrono_levels" => self.set(info.name, 0..=3),
                "eliminate_bound" if self.chance(50) => self.set(info.name, 0..=2),
                "inprocess" => {}
                "preprocess" | "lucky" | "eliminate" => self.set(info.name, 0..=1),
                name if name.ends_with("_interval") || name == "restart_period" => {
                    self.set(name, 1..=8)
                }
                name if info.max == 1 => {
                    let value = u32::from(!self.chance(off));
                    self.set(name, value..=value);
                }
                _ => {}
            }
        }
        if self.chance(50) {
            CADICAL_INTERVALS.iter().for_each(|name| self.set(&format!("cadical.{name}"), 1..=20));
            CADICAL_SWITCHES.iter().for_each(|name| self.set(&format!("cadical.{name}"), 0..=1));
        }
    }

    /// Adds some clauses. Returns literals whose assumption makes them hard, if there are such.
    fn formula(&mut self, scale: usize) -> Vec<i32> {
        let size = self.random.usize(3..=12) * scale;
        if self.chance(20) {
            self.product();
        }
        match self.random.u32(..11) {
            3 if scale > 2 => {
                // Long clauses take paths of their own.
                let long = self.all_fresh(210);
                self.add(&long);
                for &lit in &long[self.random.usize(..3)..] {
                    let (other, coin) = (self.any(), self.fresh());
                    [[-lit, coin], [-coin, if self.chance(99) { -lit } else { other }]]
                        .iter()
                        .for_each(|it| self.add(it));
                }
                Vec::new()
            }
            0..4 => {
                let mut vars = self.all_fresh(2 * size);
                vars.extend(self.several(0..=3));
                let density = 3.0 + self.random.f64() * 1.3;
                self.random_clauses(&vars, density);
                Vec::new()
            }
            4 => self.guarded_pigeons((2 + size / 5).min(5)),
            10 => {
                self.parities(size);
                Vec::new()
            }
            5 | 6 => {
                let inputs = self.several(2..=8);
                let circuit = self.circuit(inputs.len(), size);
                self.copy(&circuit, &inputs).split_off(inputs.len() + size - 2)
            }
            _ => {
                let mut inputs = self.all_fresh(2 + size / 3);
                inputs.push(self.any());
                let circuit = self.circuit(inputs.len(), size);
                let [one, other] = [(); 2].map(|()| self.copy(&circuit, &inputs));
                vec![self.differ(&one[one.len() - 3..], &other[one.len() - 3..])]
            }
        }
    }

    /// Returns the assumption that leaves them no room. One time in ten there is no guard, which
    /// would hide them from counting.
    fn guarded_pigeons(&mut self, holes: usize) -> Vec<i32> {
        let guard = self.chance(90).then(|| self.fresh());
        self.pigeons(holes, guard);
        guard.iter().map(|guard| -guard).collect()
    }

    fn query(&mut self, mut assumptions: Vec<i32>) {
        if self.chance(70) {
            assumptions.extend(self.several(0..=4));
        }
        self.calls.push(Call::Assume(assumptions));
        if self.chance(20) {
            let clause = self.several(0..=4);
            self.calls.push(Call::Constrain(clause));
        }
        if self.chance(10) {
            self.calls.push(Call::Limit(self.random.u32(..3000)));
        }
        self.calls.push(Call::Solve);
    }

    fn other_call(&mut self) {
        let call = match self.random.u32(..9) {
            0 | 1 => Call::Simplify,
            2 => Call::Freeze(self.any()),
            3 => Call::Melt(self.any()),
            4 => Call::Phase(self.any()),
            5 => Call::Clone,
            6 => {
                let info = &Options::TABLE[self.random.usize(..Options::TABLE.len())];
                return self.set_at_random(info);
            }
            _ => Call::Add(self.several(1..=4)),
        };
        self.calls.push(call);
    }

    fn incremental_calls(&mut self, scale: usize) {
        self.set("tracer", 0..=2);
        if self.chance(15) {
            return self.unrolling(scale);
        }
        if self.chance(15) {
            return self.one_query(scale);
        }
        let mut assumed = Vec::new();
        for _ in 0..self.random.usize(1..=3) {
            let mut hard = self.formula(scale);
            for _ in 0..self.random.usize(1..=4) {
                (0..self.random.usize(..3)).for_each(|_| self.other_call());
                // A shared prefix of assumptions lets the solver keep its trail.
                assumed.truncate(self.random.usize(..4));
                assumed.append(&mut hard);
                assumed.extend(self.several(0..=1));
                self.query(assumed.clone());
            }
        }
    }

    /// The calls of either other kind, with some of the clauses held back.
    fn propagator_calls(&mut self, scale: usize) {
        self.set("habits", 0..=u32::MAX);
        if self.chance(25) {
            self.set("interpolating", 1..=1);
            self.interpolation_calls(scale);
            // Shrinking would take most of the time, and has nothing to do with propagators.
            self.calls.retain(|call| !matches!(call, Call::Set(name, _) if name == "effort"));
            self.calls.insert(0, Call::Set("effort".to_owned(), 0));
        } else {
            if self.chance(5) {
                self.set("follow", 1..=1);
            }
            self.incremental_calls(scale);
        }
        let held = [2, 10, 30, 30, 60, 100][self.random.usize(..6)];
        for call in std::mem::take(&mut self.calls) {
            let call = match call {
                Call::Add(clause) if self.chance(held) => Call::Hold(clause),
                call => call,
            };
            self.calls.push(call);
        }
    }

    /// A whole formula, whose symmetries may be broken.
    fn one_query(&mut self, scale: usize) {
        ["last", "preprocess"].iter().for_each(|name| self.set(name, 1..=1));
        self.set("least_ticks", 1_000_000..=1_000_000);
        match self.random.u32(..10) {
            0..6 => self.symmetric(),
            6..8 => {
                let holes = self.random.usize(3..=5);
                self.pigeons(holes, None);
                // Without one of its clauses, the argument must not go through.
                if self.chance(50) {
                    self.calls.remove(self.calls.len() - self.random.usize(1..=holes * holes));
                }
            }
            _ => drop(self.formula(scale)),
        }
        self.calls.push(Call::Solve);
    }

    /// Two copies of a machine from one state, one step and one colour at a time.
    fn unrolling(&mut self, scale: usize) {
        let (latches, inputs) = (self.random.usize(2..=3 + scale), self.random.usize(1..=2));
        let gates = latches + self.random.usize(..4 * scale);
        let circuit = self.circuit(latches + inputs, gates);
        let start = self.all_fresh(latches);
        start[..self.random.usize(..=latches)].iter().for_each(|&lit| self.add(&[lit]));
        let mut states = [start.clone(), start];
        for step in 1..=self.random.u32(2..=5) {
            self.calls.push(Call::Colour(step));
            let free = self.all_fresh(inputs);
            for state in &mut states {
                *state =
                    self.copy(&circuit, &[&state[..], &free].concat()).split_off(inputs + gates);
            }
            self.calls.push(Call::Colour(step + 1));
            let bad = if self.chance(70) {
                vec![self.differ(&states[0], &states[1])]
            } else {
                states[0].clone()
            };
            self.query(bad);
            if self.chance(30) {
                self.other_call();
            }
        }
    }

    fn interpolation_calls(&mut self, scale: usize) {
        Tuning::TABLE.iter().for_each(|info| self.set(info.name, info.min..=info.max.min(1)));
        self.set("system", 0..=System::ALL.len() as u32);
        self.set("effort", 0..=3);
        self.set("minimize", 0..=2);
        if self.chance(40) {
            let shape = if self.chance(70) { "tree" } else { "cut" };
            self.set(shape, 1..=1000);
        }
        if self.chance(30) {
            return self.unrolling(scale);
        }
        let groups = self.random.u32(2..=6);
        let factors_early = self.chance(30);
        if factors_early {
            ["factor", "declared", "probe_interval"].iter().for_each(|name| self.set(name, 1..=1));
            ["eliminate", "eliminate_bound", "sweep"].iter().for_each(|name| self.set(name, 0..=0));
        }
        for _ in 0..self.random.usize(1..=3) {
            let (first, stay) = (self.calls.len(), self.random.u32(..100));
            let hard = if factors_early { self.guarded_pigeons(4) } else { self.formula(scale) };
            for call in self.calls.split_off(first) {
                if !self.chance(stay) {
                    self.calls.push(Call::Colour(self.random.u32(1..=groups)));
                }
                self.calls.push(call);
            }
            for _ in 0..self.random.usize(1..=2) {
                let (extra, selectors) = (self.several(1..=3), self.several(0..=2));
                self.calls.extend([Call::Assume(extra), Call::Colour(self.random.u32(1..=groups))]);
                if self.chance(20) {
                    self.calls.push(Call::Select(selectors));
                }
                self.query(hard.clone());
                self.other_call();
            }
        }
    }
}
