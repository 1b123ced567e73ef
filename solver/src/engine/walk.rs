//! Local search for phases that falsify few clauses (ProbSAT, by Balint and Schöning).
//!
//! It picks a false clause, and flips one of its variables at random. The more clauses a flip would
//! break, the less likely it is. The best assignment met becomes the saved phases.

use fastrand::Rng;

use crate::Lit;
use crate::job::Job;
use crate::search::{Cdcl, PROBE};
use crate::store::{ByLit, Lists};

/// The base of the exponential weights that suits each mean clause size, up to 7.
const BASE_BY_SIZE: [f32; 8] = [2.0, 2.0, 2.3, 2.5, 2.85, 3.7, 5.1, 7.4];
const MAX_BREAKS: usize = 31;

#[derive(Clone, Copy, Default)]
struct Counter {
    true_lits: u32,
    /// Where the clause is in [`Walker::broken`], while it has no true literal.
    position: u32,
}

struct Walker {
    is_true: ByLit<bool>,
    /// Clause `i` is `lits[starts[i]..starts[i + 1]]`.
    lits: Vec<Lit>,
    starts: Vec<u32>,
    occurrences: Lists<u32>,
    counters: Vec<Counter>,
    broken: Vec<u32>,
    /// The chance of a flip, by the number of clauses that it breaks.
    weights: [f32; MAX_BREAKS + 1],
    cumulative: Vec<f32>,
}

pub(super) fn improve_phases(job: &mut Job, ticks: u64, random: &mut Rng) {
    let limit = job.limit(ticks);
    warm_up(job.cdcl);
    let mut walker = Walker::new(job.cdcl, random);
    let (mut fewest, mut flips_since_best) = (walker.broken.len(), Vec::new());
    while fewest > 0 && job.goes_on_until(limit) {
        let lit = walker.pick(random, &mut job.cdcl.stats_mut().ticks);
        walker.flip(lit, &mut job.cdcl.stats_mut().ticks);
        job.cdcl.stats_mut().flips += 1;
        flips_since_best.push(lit);
        if walker.broken.len() < fewest {
            fewest = walker.broken.len();
            flips_since_best.drain(..).for_each(|lit| job.cdcl.overwrite_phase(lit));
        }
    }
}

/// Local search is poor at chains of implications, so propagation makes its start, past any conflict.
fn warm_up(cdcl: &mut Cdcl) {
    while let Some(var) = cdcl.next_variable() {
        cdcl.probe(cdcl.preferred_lit(var));
        while cdcl.propagate::<PROBE>().is_err() {}
    }
    cdcl.backtrack(0);
}

impl Walker {
    fn new(cdcl: &mut Cdcl, random: &mut Rng) -> Walker {
        let variables = cdcl.trail().variables();
        let mut is_true = ByLit::new(variables, false);
        for var in cdcl.vars() {
            is_true[var.lit(cdcl.trail().of(var.positive()).saved_phase)] = true;
        }
        let (mut lits, mut starts, mut sizes) = (Vec::new(), vec![0], ByLit::new(variables, 0));
        cdcl.for_each_irredundant(|clause| {
            if !clause.iter().any(|&lit| cdcl.trail().is_true(lit)) {
                lits.extend(clause.iter().filter(|&&lit| !cdcl.trail().is_false(lit)));
                starts.push(lits.len() as u32);
            }
        });
        lits.iter().for_each(|&lit| sizes[lit] += 1);
        cdcl.spend(starts.len() as u64);

        let mean_size = (lits.len() + starts.len() / 2) / starts.len();
        let base = if random.bool() { 2.0 } else { BASE_BY_SIZE[mean_size.min(7)] };
        let mut walker = Walker {
            is_true,
            counters: vec![Counter::default(); starts.len() - 1],
            occurrences: Lists::with_room(&sizes, |size| size),
            lits,
            starts,
            broken: Vec::new(),
            weights: std::array::from_fn(|breaks| base.powi(-(breaks as i32))),
            cumulative: Vec::new(),
        };
        (0..walker.counters.len() as u32).for_each(|clause| walker.connect(clause));
        walker
    }

    fn range(&self, clause: u32) -> std::ops::Range<usize> {
        self.starts[clause as usize] as usize..self.starts[clause as usize + 1] as usize
    }

    fn connect(&mut self, clause: u32) {
        let mut true_lits = 0;
        for &lit in &self.lits[self.range(clause)] {
            self.occurrences.push(lit, clause);
            true_lits += u32::from(self.is_true[lit]);
        }
        self.counters[clause as usize] = Counter { true_lits, position: self.broken.len() as u32 };
        if true_lits == 0 {
            self.broken.push(clause);
        }
    }

    /// A literal of a random false clause, to be made true.
    fn pick(&mut self, random: &mut Rng, ticks: &mut u64) -> Lit {
        let clause = self.broken[random.u32(..self.broken.len() as u32) as usize];
        let lits = &self.lits[self.range(clause)];
        let mut total = 0.0;
        self.cumulative.clear();
        for &lit in lits {
            let at_risk = &self.occurrences[!lit];
            let breaks =
                at_risk.iter().filter(|&&c| self.counters[c as usize].true_lits == 1).count();
            *ticks += 1 + at_risk.len() as u64;
            total += self.weights[breaks.min(MAX_BREAKS)];
            self.cumulative.push(total);
        }
        let point = total * random.f32();
        lits[self.cumulative.iter().position(|&sum| point < sum).unwrap_or(lits.len() - 1)]
    }

    fn flip(&mut self, lit: Lit, ticks: &mut u64) {
        (self.is_true[lit], self.is_true[!lit]) = (true, false);
        *ticks += (self.occurrences[lit].len() + self.occurrences[!lit].len()) as u64;
        for &clause in &self.occurrences[lit] {
            let counter = &mut self.counters[clause as usize];
            counter.true_lits += 1;
            if counter.true_lits == 1 {
                let position = counter.position;
                self.broken.swap_remove(position as usize);
                if let Some(&moved) = self.broken.get(position as usize) {
                    self.counters[moved as usize].position = position;
                }
            }
        }
        for &clause in &self.occurrences[!lit] {
            let counter = &mut self.counters[clause as usize];
            counter.true_lits -= 1;
            if counter.true_lits == 0 {
                counter.position = self.broken.len() as u32;
                self.broken.push(clause);
            }
        }
    }
}
