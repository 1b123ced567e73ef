//! An irredundant sum of prime cubes for a diagram (Minato and Morreale).
//!
//! The cubes that need the top variable false come first, then those that need it true, and last
//! those that cover the rest without it. Parts repeat, so the sum is a graph until it is listed.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::{Bdd, TooLarge};
use crate::Edge;

/// A sum of cubes.
#[derive(Clone, Copy)]
struct Sum {
    function: Edge,
    cubes: usize,
    /// Unless the function is constant: a variable, and the three sums described above.
    variable: Edge,
    parts: [u32; 3],
}

struct Coverer<'b> {
    bdd: &'b mut Bdd,
    /// The first two are false and true.
    sums: Vec<Sum>,
    known: HashMap<[Edge; 2], u32, FxBuildHasher>,
    max_cubes: usize,
}

impl Bdd {
    /// The cubes of `f`, over the names of the variables, if there are at most `max_cubes`.
    pub fn cover(&mut self, f: Edge, max_cubes: usize) -> Result<Vec<Vec<Edge>>, TooLarge> {
        let constant = |value: bool| {
            let function = Edge::constant(value);
            Sum { function, cubes: usize::from(value), variable: function, parts: [0; 3] }
        };
        let sums = vec![constant(false), constant(true)];
        let mut coverer = Coverer { bdd: self, sums, known: HashMap::default(), max_cubes };
        let sum = coverer.between(f, f)?;
        let mut cubes = Vec::new();
        coverer.list(sum, &mut Vec::new(), &mut cubes);
        Ok(cubes)
    }
}

impl Coverer<'_> {
    /// A sum that covers all of `lower` and nothing outside `upper`.
    fn between(&mut self, lower: Edge, upper: Edge) -> Result<u32, TooLarge> {
        if lower == Edge::FALSE || upper == Edge::TRUE {
            return Ok(u32::from(lower != Edge::FALSE));
        }
        if let Some(&sum) = self.known.get(&[lower, upper]) {
            return Ok(sum);
        }
        let level = self.bdd.top(lower).min(self.bdd.top(upper));
        let (lowers, uppers) = (self.bdd.cofactors(lower, level), self.bdd.cofactors(upper, level));
        let (mut parts, mut rest) = ([0; 3], Edge::FALSE);
        for value in 0..2 {
            let needed = self.bdd.and(lowers[value], !uppers[1 - value])?;
            parts[value] = self.between(needed, uppers[value])?;
            let left = self.bdd.and(lowers[value], !self.sums[parts[value] as usize].function)?;
            rest = self.bdd.or(rest, left)?;
        }
        let allowed = self.bdd.and(uppers[0], uppers[1])?;
        parts[2] = self.between(rest, allowed)?;

        let [low, high, both] = parts.map(|part| self.sums[part as usize]);
        let cubes = low.cubes + high.cubes + both.cubes;
        if cubes > self.max_cubes {
            return Err(TooLarge);
        }
        let branches =
            [self.bdd.or(low.function, both.function)?, self.bdd.or(high.function, both.function)?];
        let function = self.bdd.decision(level, branches);
        self.sums.push(Sum {
            function,
            cubes,
            variable: self.bdd.variables[level as usize],
            parts,
        });
        self.known.insert([lower, upper], self.sums.len() as u32 - 1);
        Ok(self.sums.len() as u32 - 1)
    }

    fn list(&self, sum: u32, prefix: &mut Vec<Edge>, cubes: &mut Vec<Vec<Edge>>) {
        let Sum { function, variable, parts, .. } = self.sums[sum as usize];
        if sum < 2 {
            return cubes.extend((function == Edge::TRUE).then(|| prefix.clone()));
        }
        for (part, literal) in [(parts[0], !variable), (parts[1], variable)] {
            prefix.push(literal);
            self.list(part, prefix, cubes);
            prefix.pop();
        }
        self.list(parts[2], prefix, cubes);
    }
}
