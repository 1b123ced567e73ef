//! Formulas with the structure that the passes look for: gates, miters, unrollings and grids.

use fastrand::Rng;

use super::Call;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    And,
    Xor,
    Ite,
}

/// Gates over numbered wires. The inputs come first, and each gate adds a wire.
#[derive(Clone)]
pub struct Circuit {
    /// Each operand is a wire and a sign.
    gates: Vec<(Operator, Vec<(usize, i32)>)>,
}

pub struct Builder {
    pub random: Rng,
    pub calls: Vec<Call>,
    pub variables: i32,
}

impl Builder {
    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    pub fn sign(&mut self) -> i32 {
        if self.random.bool() { 1 } else { -1 }
    }

    pub fn fresh(&mut self) -> i32 {
        self.variables += 1;
        self.variables * self.sign()
    }

    pub fn all_fresh(&mut self, count: usize) -> Vec<i32> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// A literal of any variable so far.
    pub fn any(&mut self) -> i32 {
        self.random.i32(1..=self.variables.max(1)) * self.sign()
    }

    pub fn several(&mut self, count: std::ops::RangeInclusive<usize>) -> Vec<i32> {
        (0..self.random.usize(count)).map(|_| self.any()).collect()
    }

    pub fn add(&mut self, clause: &[i32]) {
        let mut clause = clause.to_vec();
        self.random.shuffle(&mut clause);
        self.calls.push(Call::Add(clause));
    }

    /// Random clauses over these variables, about as many as make them hard.
    pub fn random_clauses(&mut self, vars: &[i32], per_variable: f64) {
        for _ in 0..(vars.len() as f64 * per_variable) as usize {
            let width = [2, 4, 5].get(self.random.usize(..30)).copied().unwrap_or(3);
            let pick = |_| vars[self.random.usize(..vars.len())] * self.sign();
            let clause: Vec<i32> = (0..width).map(pick).collect();
            self.add(&clause);
        }
    }

    /// Pigeons in holes, which factoring likes. With `guard` true they fit.
    pub fn pigeons(&mut self, holes: usize, guard: Option<i32>) {
        let pigeons: Vec<Vec<i32>> = (0..=holes).map(|_| self.all_fresh(holes)).collect();
        for (index, pigeon) in pigeons.iter().enumerate() {
            self.add(&[&pigeon[..], guard.as_slice()].concat());
            let rivals = pigeons[..index].iter().flat_map(|other| other.iter().zip(pigeon));
            rivals.for_each(|(one, other)| self.add(&[-one, -other]));
        }
    }

    /// Nearly all clauses of some literals with some quotients, for factoring.
    pub fn product(&mut self) {
        let (width, rows) = (self.random.usize(2..=7), self.random.usize(3..=8));
        let factors = if self.chance(50) { self.all_fresh(width) } else { self.several(2..=7) };
        for _ in 0..rows {
            let quotient = self.several(1..=3);
            for &factor in &factors {
                if self.chance(95) {
                    self.add(&[&quotient[..], &[factor]].concat());
                }
            }
        }
    }

    /// Random XOR constraints, about as many as variables.
    pub fn parities(&mut self, size: usize) {
        let mut vars = self.all_fresh(size.max(4));
        for _ in 0..self.random.usize(vars.len() - 3..=vars.len() + 1) {
            let width = self.random.usize(3..=4);
            self.random.shuffle(&mut vars);
            let mut lits = vars[..width].to_vec();
            lits[0] *= self.sign();
            self.even(&lits);
        }
    }

    /// Random clauses over a grid of variables, with their images under shifts of its rows or
    /// columns. Now and then one is missing.
    pub fn symmetric(&mut self) {
        let (rows, width) = (self.random.usize(2..=5), self.random.usize(1..=4));
        let (grid, turns) = (self.all_fresh(rows * width), if self.chance(50) { width } else { 1 });
        let mirrors = if self.chance(50) { vec![1, rows - 1] } else { vec![1] };
        for _ in 0..self.random.usize(2..=7) {
            let size = self.random.usize(2..=4);
            let cell = |_| (self.random.usize(..rows), self.random.usize(..width), self.sign());
            let cells: Vec<(usize, usize, i32)> = (0..size).map(cell).collect();
            for step in 0..rows * turns {
                for stride in &mirrors {
                    let shifted = |&(row, column, sign): &(usize, usize, i32)| {
                        let row = (stride * row + step) % rows;
                        sign * grid[row * width + (column + step / rows) % width]
                    };
                    if self.random.u32(..300) > 0 {
                        self.add(&cells.iter().map(shifted).collect::<Vec<_>>());
                    }
                }
            }
        }
    }

    pub fn circuit(&mut self, inputs: usize, gates: usize) -> Circuit {
        let gate = |wires: usize| {
            let (operator, operands) = match self.random.u32(..10) {
                0..5 => (Operator::And, self.random.usize(2..=4)),
                5..8 => (Operator::Xor, self.random.usize(1..=3)),
                _ => (Operator::Ite, 3),
            };
            // Recent wires are likelier, which makes the circuit deep.
            let operand =
                |_| (self.random.usize(..wires).max(self.random.usize(..wires)), self.sign());
            (operator, (0..operands).map(operand).collect())
        };
        Circuit { gates: (inputs..inputs + gates).map(gate).collect() }
    }

    /// Adds a copy of the circuit, and returns all its wires. No two copies need be built alike.
    pub fn copy(&mut self, circuit: &Circuit, inputs: &[i32]) -> Vec<i32> {
        let mut wires = inputs.to_vec();
        for (operator, operands) in &circuit.gates {
            let mut lits: Vec<i32> =
                operands.iter().map(|&(wire, sign)| wires[wire] * sign).collect();
            let output = match (*operator, &lits[..]) {
                (Operator::Ite, &[condition, then, otherwise]) if self.chance(20) => {
                    let cases = [[condition, then], [-condition, otherwise]];
                    let misses = cases.map(|case| -self.gate(Operator::And, &case));
                    -self.gate(Operator::And, &misses)
                }
                (Operator::And | Operator::Xor, [_, _, _, ..]) if self.chance(20) => {
                    let tail = lits.split_off(lits.len() - 2);
                    lits.push(self.gate(*operator, &tail));
                    self.gate(*operator, &lits)
                }
                _ => self.gate(*operator, &lits),
            };
            wires.push(output);
        }
        wires
    }

    /// A literal that says that some pair of these wires differs.
    pub fn differ(&mut self, one: &[i32], other: &[i32]) -> i32 {
        let pairs = one.iter().zip(other);
        let equal: Vec<i32> = pairs.map(|(&a, &b)| -self.gate(Operator::Xor, &[a, b])).collect();
        -self.gate(Operator::And, &equal)
    }

    fn gate(&mut self, operator: Operator, operands: &[i32]) -> i32 {
        let output = self.fresh();
        match (operator, operands) {
            (Operator::Ite, &[condition, then, otherwise]) => {
                for sign in [1, -1] {
                    self.add(&[-condition, -sign * then, sign * output]);
                    self.add(&[condition, -sign * otherwise, sign * output]);
                }
            }
            (Operator::And, _) => {
                operands.iter().for_each(|&operand| self.add(&[-output, operand]));
                self.add(&operands.iter().map(|lit| -lit).chain([output]).collect::<Vec<_>>());
            }
            _ => self.even(&[operands, &[output]].concat()),
        }
        output
    }

    /// Forbids each way in which an odd number of the literals are true.
    fn even(&mut self, lits: &[i32]) {
        for row in (0_u32..1 << lits.len()).filter(|row| row.count_ones() % 2 == 1) {
            let denied = |(bit, &lit): (usize, &i32)| if row >> bit & 1 == 1 { -lit } else { lit };
            self.add(&lits.iter().enumerate().map(denied).collect::<Vec<_>>());
        }
    }
}
