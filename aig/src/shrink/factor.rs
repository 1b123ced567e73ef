//! Algebraic factoring of a sum of cubes (Brayton and McMullen, 1982).
//!
//! Literals are treated like the variables of a polynomial: `ac + ad + bc + bd + e` is divided by
//! its *kernel* `c + d`, and becomes `(a + b)(c + d) + e`.

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use drupe_solver::{Budget, Stop};

use crate::{Aig, Edge};

/// Below this many nested factors a sum stays as it is, so that the stack is bounded.
const MAX_DEPTH: u32 = 200;

/// Edges in rising order.
type Cube = Vec<Edge>;

/// Builds the OR of the cubes, each an AND of edges, with their common parts factored out.
///
/// # Errors
/// The budget ended.
pub fn factor(aig: &mut Aig, mut cubes: Vec<Vec<Edge>>, budget: &mut Budget) -> Result<Edge, Stop> {
    for cube in &mut cubes {
        cube.sort_unstable();
        cube.dedup();
    }
    let codes = cubes.iter().flatten().map(|edge| edge.code() as usize + 1).max();
    Factorer { aig, counts: vec![0; codes.unwrap_or(0)], depth: 0 }.build(cubes, budget)
}

struct Factorer<'a> {
    aig: &'a mut Aig,
    /// By edge code. All zero between uses.
    counts: Vec<u32>,
    depth: u32,
}

impl Factorer<'_> {
    fn build(&mut self, mut sum: Vec<Cube>, budget: &mut Budget) -> Result<Edge, Stop> {
        let common = take_common(&mut sum);
        let mut terms = Vec::new();
        self.depth += 1;
        while let Some(literal) = self.most_frequent(&sum).filter(|_| self.depth < MAX_DEPTH) {
            budget.spend(sum.iter().map(|cube| 1 + cube.len() as u64 / 2).sum())?;
            let kernel = self.kernel(&sum, literal);
            let mut divisor = quotient(&sum, &kernel);
            take_common(&mut divisor);
            if divisor.len() < 2 {
                divisor = vec![vec![literal]];
            }
            let cofactor = quotient(&sum, &divisor);
            remove_product(&mut sum, &divisor, &cofactor);
            let (left, right) = (self.build(divisor, budget)?, self.build(cofactor, budget)?);
            terms.push(self.aig.and(left, right));
        }
        self.depth -= 1;
        terms.extend(sum.into_iter().map(|cube| self.aig.and_all(cube)));
        let rest = self.aig.or_all(terms);
        Ok(self.aig.and_all(common.into_iter().chain([rest])))
    }

    /// The literal in the most cubes, if any is in two.
    fn most_frequent(&mut self, sum: &[Cube]) -> Option<Edge> {
        sum.iter().flatten().for_each(|literal| self.counts[literal.code() as usize] += 1);
        let counted = sum
            .iter()
            .flatten()
            .map(|&literal| (std::mem::take(&mut self.counts[literal.code() as usize]), literal));
        counted.max().filter(|&(count, _)| count > 1).map(|(_, literal)| literal)
    }

    /// Divides by frequent literals, starting with this one, until no literal repeats.
    fn kernel(&mut self, sum: &[Cube], literal: Edge) -> Vec<Cube> {
        let mut kernel = divide_by_cube(sum, &[literal]);
        while let Some(next) = self.most_frequent(&kernel) {
            kernel = divide_by_cube(&kernel, &[next]);
        }
        kernel
    }
}

/// Divides the sum by the literals that all its cubes have, and returns them.
fn take_common(sum: &mut [Cube]) -> Cube {
    let mut common = sum.first().cloned().unwrap_or_default();
    common.retain(|literal| sum.iter().all(|cube| cube.contains(literal)));
    sum.iter_mut().for_each(|cube| cube.retain(|literal| !common.contains(literal)));
    common
}

fn divide_by_cube(sum: &[Cube], divisor: &[Edge]) -> Vec<Cube> {
    let multiples = sum.iter().filter(|cube| divisor.iter().all(|literal| cube.contains(literal)));
    multiples.map(|cube| cube.iter().copied().filter(|l| !divisor.contains(l)).collect()).collect()
}

/// The cubes whose product with every cube of the divisor is in the sum.
fn quotient(sum: &[Cube], divisor: &[Cube]) -> Vec<Cube> {
    let mut quotient = divide_by_cube(sum, &divisor[0]);
    for cube in &divisor[1..] {
        let also: HashSet<Cube, FxBuildHasher> = divide_by_cube(sum, cube).into_iter().collect();
        quotient.retain(|cube| also.contains(cube));
    }
    quotient
}

fn remove_product(sum: &mut Vec<Cube>, left: &[Cube], right: &[Cube]) {
    let products = left.iter().flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()));
    let sorted = products.map(|mut cube| {
        cube.sort_unstable();
        cube
    });
    let product: HashSet<Cube, FxBuildHasher> = sorted.collect();
    sum.retain(|cube| !product.contains(cube));
}
