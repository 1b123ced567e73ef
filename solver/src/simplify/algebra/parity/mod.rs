//! Gaussian elimination on the parity constraints of the formula.
//!
//! If some add up to 0 = 1, the formula is refuted. Otherwise the solutions of the system show which
//! variables it fixes or makes equal, and one of them gives search its phases.

mod chain;
mod recover;
mod system;

use rustc_hash::FxHashMap;

use super::scratchpad::{FALSE, Lemmas, Scratchpad};
use super::view::View;
use crate::job::DetachedJob;
use crate::store::{ByVar, Kind};
use crate::{Lit, Var};
use chain::Chain;
use system::{Elimination, Equation, System};

/// A constraint that fixes a parity, and that propagation enforces once all but one literal are set.
pub struct Premise {
    lits: Vec<Lit>,
    /// This many of the literals are true. Without it, any odd number.
    exactly: Option<usize>,
}

impl Premise {
    pub fn exactly(count: usize, lits: Vec<Lit>) -> Premise {
        Premise { lits, exactly: Some(count) }
    }

    fn xor(vars: &[Var], is_odd: bool) -> Premise {
        let mut lits: Vec<Lit> = vars.iter().map(|var| var.positive()).collect();
        lits[0] = lits[0] ^ !is_odd;
        Premise { lits, exactly: None }
    }

    fn equation(&self) -> Equation {
        let mut vars: Vec<Var> = self.lits.iter().map(|lit| lit.var()).collect();
        vars.sort_unstable();
        let negations = self.lits.iter().filter(|lit| lit.is_negative()).count();
        Equation { vars, is_odd: (self.exactly.unwrap_or(1) + negations) % 2 == 1 }
    }

    /// How many true literals, and how many false ones, make propagation set all the others.
    fn deciding_counts(&self) -> (usize, usize) {
        let size = self.lits.len();
        self.exactly.map_or((size, size), |count| (count, size - count))
    }
}

/// With `only_refute`, it derives no unit or equivalence.
pub fn run(job: &mut DetachedJob, only_refute: bool, ticks: u64) {
    let formula = View(&job.cdcl);
    let premises = recover::xors(&formula);
    let (mut in_xors, mut long_clauses) = (0, 0);
    premises.iter().for_each(|xor| in_xors += recover::clause_count(xor.lits.len()));
    if !premises.is_empty() {
        formula.for_each_clause(3..=usize::MAX, |_| long_clauses += 1);
    }
    let scanned = formula.long_clause_estimate();
    job.cdcl.spend(scanned as u64);
    let Some(system) = solve(job, &premises, ticks) else { return };
    let solutions = Solutions::sample(job, &system);
    if 2 * in_xors > long_clauses {
        for (pivot, _) in system.in_solving_order() {
            job.cdcl.save_phase(pivot.lit(solutions.particular[pivot]));
        }
    }
    if !only_refute {
        derive_facts(job, system, premises, &solutions, ticks);
    }
}

/// Eliminates, and refutes the formula if it can. Returns the system if it is solved.
pub fn solve(job: &mut DetachedJob, premises: &[Premise], ticks: u64) -> Option<System> {
    if premises.is_empty() {
        return None;
    }
    let mut system = System::new(premises.iter().map(Premise::equation));
    let outcome = system.eliminate(ticks);
    job.cdcl.spend(std::mem::take(&mut system.ticks));
    match outcome {
        Elimination::Solved => return Some(system),
        Elimination::OutOfTicks => {}
        Elimination::Contradiction(used) => {
            if prove_sum(job, premises, &used).is_some() {
                job.cdcl.stats_mut().parities += 1;
                job.cdcl.refute();
            }
        }
    }
    None
}

/// Makes the clauses of a sum of premises RUP, until the lemmas are deleted.
fn prove_sum(job: &mut DetachedJob, premises: &[Premise], used: &[usize]) -> Option<Lemmas> {
    let Some(mut pad) = Scratchpad::open(job) else { return Some(Lemmas::default()) };
    let used: Vec<&Premise> = used.iter().map(|&index| &premises[index]).collect();
    let sum = chain::add_up(&mut pad, &used);
    if !sum.as_ref().is_some_and(Chain::is_contradiction) {
        pad.keep_names();
    }
    sum.map(|chain| chain.lemmas)
}

/// One solution of a system, and how 64 random ones differ from it.
struct Solutions {
    /// Its free variables have their saved phases.
    particular: ByVar<bool>,
    differences: ByVar<u64>,
}

impl Solutions {
    fn sample(job: &DetachedJob, system: &System) -> Solutions {
        let variables = job.cdcl.trail().variables();
        let mut random = job.cdcl.options().random();
        let (mut particular, mut differences) =
            (ByVar::new(variables, false), ByVar::new(variables, 0));
        for var in job.cdcl.vars() {
            (particular[var], differences[var]) =
                (job.cdcl.trail().of(var.positive()).saved_phase, random.u64(..));
        }
        for (pivot, equation) in system.in_solving_order() {
            (particular[pivot], differences[pivot]) = (equation.is_odd, 0);
            for &var in equation.vars.iter().filter(|&&var| var != pivot) {
                particular[pivot] ^= particular[var];
                differences[pivot] ^= differences[var];
            }
        }
        Solutions { particular, differences }
    }

    /// For each pivot that seems fixed, or tied to a variable that is solved before it: that equation.
    fn short_equations(&self, system: &System) -> Vec<(Var, Equation)> {
        let mut first_with = FxHashMap::default();
        let mut found = Vec::new();
        for (pivot, equation) in system.in_solving_order() {
            for &var in equation.vars.iter().filter(|&&var| var != pivot) {
                first_with.entry(self.differences[var]).or_insert(var);
            }
            let twin = *first_with.entry(self.differences[pivot]).or_insert(pivot);
            let vars = match self.differences[pivot] {
                0 => vec![pivot],
                _ if twin != pivot => vec![twin.min(pivot), twin.max(pivot)],
                _ => continue,
            };
            let is_odd = vars.iter().fold(false, |sum, &var| sum ^ self.particular[var]);
            found.push((pivot, Equation { vars, is_odd }));
        }
        found
    }
}

/// What a premise costs the proof of a sum. It is charged with or without a tracer, so that both
/// runs derive the same facts.
const TICKS_PER_PREMISE: u64 = 200;

fn derive_facts(
    job: &mut DetachedJob,
    mut system: System,
    mut premises: Vec<Premise>,
    solutions: &Solutions,
    mut ticks: u64,
) {
    for (pivot, equation) in solutions.short_equations(&system) {
        let used = system.explain(&equation);
        let explaining = std::mem::take(&mut system.ticks);
        job.cdcl.spend(explaining);
        // The samples may agree by chance.
        let Some(used) = used else { continue };
        let cost = explaining + TICKS_PER_PREMISE * used.len() as u64;
        let Some(left) = ticks.checked_sub(cost).filter(|_| job.goes_on()) else { break };
        ticks = left;
        let Some(lemmas) = prove_sum(job, &premises, &used) else { break };
        let fact = Premise::xor(&equation.vars, equation.is_odd);
        add_clauses(job, &fact.lits);
        if let Some(mut pad) = Scratchpad::open(job) {
            pad.delete(lemmas);
        }
        system.shorten(pivot, equation, premises.len());
        premises.push(fact);
        job.cdcl.stats_mut().parities += 1;
    }
}

/// Derives that exactly one of one or two literals is true.
fn add_clauses(job: &mut DetachedJob, lits: &[Lit]) {
    let (a, b) = (lits[0], lits.get(1).copied().unwrap_or(FALSE));
    for clause in [[a, b], [!a, !b]] {
        let trail = job.cdcl.trail();
        match clause {
            _ if clause.iter().any(|&lit| trail.is_true(lit)) => {}
            [unit, other] | [other, unit] if trail.is_false(other) => job.cdcl.derive_unit(unit),
            _ => drop(job.cdcl.derive(&clause, Kind::Irredundant)),
        }
    }
}
