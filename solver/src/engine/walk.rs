//! Local search for phases that falsify few clauses (ProbSAT, by Balint and Schöning).
//!
//! It picks a false clause, and flips one of its variables at random. The more clauses a flip would
//! break, the less likely it is. The best assignment met becomes the saved phases.

use fastrand::Rng;

use crate::job::Job;
use crate::search::{Cdcl, PROBE};
use crate::store::{ByLit, ByVar, Lists};
use crate::{Lit, Var};

/// The base of the exponential weights that suits each mean clause size, up to 7.
const BASE_BY_SIZE: [f32; 8] = [2.0, 2.0, 2.3, 2.5, 2.85, 3.7, 5.1, 7.4];
/// Ternary clauses do better with the inverse square of the breaks plus this.
const TERNARY_OFFSET: f32 = 0.85;
const MAX_BREAKS: usize = 31;

/// With fewer than one binary clause in this many, propagation is weak and local search strong,
const BINARY_ONE_IN: usize = 20;
/// so it gets this many times its effort.
const BOOST: u64 = 3;

#[derive(Clone, Copy, Default)]
struct Counter {
    true_lits: u32,
    /// The XOR of the true literals, which names the last of them. While there is none, the
    /// clause's place in [`Walker::broken`].
    witness: u32,
}

struct Walker {
    is_true: ByLit<bool>,
    /// The clauses whose only true literal this is.
    breaks: ByLit<u32>,
    /// Clause `i` is `lits[starts[i]..starts[i + 1]]`.
    lits: Vec<Lit>,
    starts: Vec<u32>,
    occurrences: Lists<u32>,
    counters: Vec<Counter>,
    broken: Vec<u32>,
    /// The chance of a flip, by the number of clauses that it breaks.
    weights: [f32; MAX_BREAKS + 1],
    cumulative: Vec<f32>,
    lacks_binaries: bool,
}

pub(super) fn improve_phases(job: &mut Job, ticks: u64, random: &mut Rng) {
    let start = job.cdcl.ticks();
    warm_up(job.cdcl);
    let mut walker = Walker::new(job.cdcl, random);
    let boost = if walker.lacks_binaries { BOOST } else { 1 };
    let limit = start.saturating_add(ticks.saturating_mul(boost));
    let mut fewest = walker.broken.len();
    // The variables flipped since the best assignment, each once.
    let mut flipped: Vec<Var> = Vec::new();
    let mut is_flipped = ByVar::new(job.cdcl.trail().variables(), false);
    while fewest > 0 && job.goes_on_until(limit) {
        let lit = walker.pick(random);
        job.cdcl.spend(walker.flip(lit));
        job.cdcl.stats_mut().flips += 1;
        if !std::mem::replace(&mut is_flipped[lit.var()], true) {
            flipped.push(lit.var());
        }
        if walker.broken.len() < fewest {
            fewest = walker.broken.len();
            for var in flipped.drain(..) {
                is_flipped[var] = false;
                job.cdcl.overwrite_phase(var.lit(walker.is_true[var.positive()]));
            }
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

        let binaries = starts.windows(2).filter(|ends| ends[1] - ends[0] == 2).count();
        let lacks_binaries = BINARY_ONE_IN * binaries < starts.len();
        let mean_size = (lits.len() + starts.len() / 2) / starts.len();
        let is_fitted = lacks_binaries || random.bool();
        let weight = |breaks: usize| match mean_size {
            _ if !is_fitted => 2.0_f32.powi(-(breaks as i32)),
            3 => (TERNARY_OFFSET + breaks as f32).powi(-2),
            size => BASE_BY_SIZE[size.min(7)].powi(-(breaks as i32)),
        };
        let mut walker = Walker {
            is_true,
            breaks: ByLit::new(variables, 0),
            counters: vec![Counter::default(); starts.len() - 1],
            occurrences: Lists::with_room(&sizes, |size| size),
            lits,
            starts,
            broken: Vec::new(),
            weights: std::array::from_fn(weight),
            cumulative: Vec::new(),
            lacks_binaries,
        };
        (0..walker.counters.len() as u32).for_each(|clause| walker.connect(clause));
        walker
    }

    fn range(&self, clause: u32) -> std::ops::Range<usize> {
        self.starts[clause as usize] as usize..self.starts[clause as usize + 1] as usize
    }

    fn connect(&mut self, clause: u32) {
        let mut counter = Counter::default();
        for &lit in &self.lits[self.range(clause)] {
            self.occurrences.push(lit, clause);
            if self.is_true[lit] {
                counter.true_lits += 1;
                counter.witness ^= lit.bits();
            }
        }
        if counter.true_lits == 0 {
            counter.witness = self.broken.len() as u32;
            self.broken.push(clause);
        } else if counter.true_lits == 1 {
            self.breaks[Lit::from_bits(counter.witness)] += 1;
        }
        self.counters[clause as usize] = counter;
    }

    /// A literal of a random false clause, to be made true.
    fn pick(&mut self, random: &mut Rng) -> Lit {
        let clause = self.broken[random.u32(..self.broken.len() as u32) as usize];
        let lits = &self.lits[self.range(clause)];
        let mut total = 0.0;
        self.cumulative.clear();
        self.cumulative.extend(lits.iter().map(|&lit| {
            total += self.weights[MAX_BREAKS.min(self.breaks[!lit] as usize)];
            total
        }));
        let point = total * random.f32();
        let passed = self.cumulative.iter().filter(|&&sum| sum <= point).count();
        lits[passed.min(lits.len() - 1)]
    }

    /// Returns the ticks that it takes, with the choice of the literal.
    fn flip(&mut self, lit: Lit) -> u64 {
        let Walker { is_true, breaks, occurrences, counters, broken, .. } = self;
        (is_true[lit], is_true[!lit]) = (true, false);
        for &clause in &occurrences[lit] {
            let Counter { true_lits, witness } = counters[clause as usize];
            let mut others = witness;
            if true_lits == 0 {
                broken.swap_remove(witness as usize);
                if let Some(&moved) = broken.get(witness as usize) {
                    counters[moved as usize].witness = witness;
                }
                breaks[lit] += 1;
                others = 0;
            }
            // No branch could predict this, so the other cases subtract nothing from any literal.
            let was_alone = u32::from(true_lits == 1);
            breaks[Lit::from_bits(others * was_alone)] -= was_alone;
            counters[clause as usize] =
                Counter { true_lits: true_lits + 1, witness: others ^ lit.bits() };
        }
        for &clause in &occurrences[!lit] {
            let counter = &mut counters[clause as usize];
            counter.true_lits -= 1;
            counter.witness ^= (!lit).bits();
            let is_alone = u32::from(counter.true_lits == 1);
            breaks[Lit::from_bits(counter.witness * is_alone)] += is_alone;
            if counter.true_lits == 0 {
                counter.witness = broken.len() as u32;
                broken.push(clause);
            }
        }
        breaks[!lit] = 0;
        2 + (occurrences[lit].len() + occurrences[!lit].len()) as u64 / 3
    }
}
