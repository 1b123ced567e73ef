//! SAT sweeping: find units and equivalences that no gate structure shows, with a small second solver.
//!
//! Literals that agree in all models seen so far of a variable's environment are candidates. Each
//! is either proved, or refuted by a model that splits the candidates further. After Biere, Fazekas,
//! Fleury and Froleyks, "Clausal Equivalence Sweeping".

mod environment;

use fastrand::Rng;

use environment::{Environment, Reach};

use super::occurrences::Occurrences;
use crate::job::DetachedJob;
use crate::search::{Detached, TRUE};
use crate::store::ByVar;
use crate::{Lit, Var};

#[derive(Clone, Debug)]
pub(super) struct Sweeper {
    /// How often every variable has been swept. Environments grow with it.
    cycles: u32,
    random: Rng,
}

impl Default for Sweeper {
    fn default() -> Sweeper {
        Sweeper { cycles: 0, random: Rng::with_seed(0) }
    }
}

impl Sweeper {
    /// Returns how many environments it tried. The clauses are left unattached.
    pub fn run(&mut self, job: &mut DetachedJob, ticks: u64) -> u64 {
        let mut occurrences = Occurrences::connect(&mut job.cdcl);
        let limit = job.limit(ticks);
        let growth = self.cycles.min(5);
        let reach = Reach {
            depth: 2 + growth.min(1) as usize,
            variables: 256 << growth,
            clauses: 1024 << growth,
        };
        let count =
            |var: Var| occurrences.count(var.positive()) + occurrences.count(var.negative());
        let mut centres: Vec<Var> =
            job.cdcl.vars().filter(|&var| !job.cdcl.changes(var).swept).collect();
        centres.sort_by_cached_key(|&var| count(var));
        let mut is_complete = true;
        let (mut inner, mut tried) = (ByVar::new(job.cdcl.trail().variables(), TRUE), 0);
        for centre in centres {
            if !job.goes_on_until(limit) {
                is_complete = false;
                break;
            }
            job.cdcl.changes(centre).swept = true;
            if occurrences.count(centre.positive()).min(occurrences.count(centre.negative())) == 0 {
                continue;
            }
            tried += 1;
            let mut environment =
                Environment::around(&mut job.cdcl, &mut occurrences, centre, reach, &mut inner);
            let ticks = limit.saturating_sub(job.cdcl.ticks());
            let equivalences = self.sweep(&mut job.cdcl, &mut environment, ticks);
            // The small solver's memory is in the cache, so its ticks are cheap.
            job.cdcl.spend(environment.solver.ticks() / 2);
            for &pair in &equivalences {
                job.cdcl.stats_mut().swept += 1;
                merge(&mut job.cdcl, &mut occurrences, pair);
            }
            environment.close(&mut job.cdcl);
            occurrences.propagate(&mut job.cdcl);
        }
        occurrences.check_invariants(&job.cdcl);
        if is_complete {
            self.cycles += 1;
            job.cdcl.vars().for_each(|var| job.cdcl.changes(var).swept = false);
        }
        tried
    }

    /// Returns pairs of equivalent literals whose implications are RUP by now.
    fn sweep(
        &mut self,
        cdcl: &mut Detached,
        environment: &mut Environment,
        ticks: u64,
    ) -> Vec<[Lit; 2]> {
        let mut proved = Vec::new();
        if environment.allows(&[], &mut self.random) != Some(true) {
            return proved;
        }
        // The class of `TRUE` holds the candidate units.
        let mut classes = vec![environment.solver.trail().lits().to_vec()];
        refine(&mut classes, environment);
        while let Some(class) =
            classes.last_mut().filter(|_| environment.solver.ticks() / 2 < ticks)
        {
            let [first, .., last] = class[..] else {
                classes.pop();
                continue;
            };
            let mut differ = [[first, !last], [!first, last]].into_iter();
            let verdict = differ.find_map(|assumptions| {
                match environment.allows(&assumptions, &mut self.random) {
                    Some(false) => None,
                    verdict => Some(verdict),
                }
            });
            if verdict == Some(Some(true)) {
                refine(&mut classes, environment);
                continue;
            }
            class.pop();
            if verdict.is_none() && !environment.solver.is_refuted() {
                environment.solver.backtrack(0);
                if first == TRUE {
                    environment.solver.derive_unit(last);
                } else {
                    environment.publish(cdcl);
                    proved.push([first, last].map(|lit| environment.outer(lit)));
                }
            }
        }
        proved
    }
}

/// Splits each class by the present model, and drops the literals that could be flipped in it.
fn refine(classes: &mut Vec<Vec<Lit>>, environment: &mut Environment) {
    environment.solver.spend(environment.solver.open_variables() as u64);
    let trail = environment.solver.trail();
    for index in 0..classes.len() {
        classes[index].retain(|lit| !environment.is_flippable(lit.var()));
        let false_ones: Vec<Lit> =
            classes[index].extract_if(.., |lit| trail.is_false(*lit)).collect();
        classes.push(false_ones);
    }
    classes.retain(|class| class.len() > 1);
}

/// Adds the equivalence, and uses it at once, so that later environments reach further.
fn merge(cdcl: &mut Detached, occurrences: &mut Occurrences, [stays, goes]: [Lit; 2]) {
    let (mut sides, mut lits) = ([Vec::new(), Vec::new()], Vec::new());
    occurrences.copy(cdcl, goes, &mut sides[0]);
    occurrences.copy(cdcl, !goes, &mut sides[1]);
    occurrences.derive(cdcl, &[stays, !goes]);
    occurrences.derive(cdcl, &[!stays, goes]);
    for (side, stays) in sides.iter().zip([stays, !stays]) {
        for &clause in side {
            lits.clear();
            lits.extend(
                cdcl.arena()[clause].iter().filter(|&&lit| lit.var() != goes.var() && lit != stays),
            );
            if !lits.contains(&!stays) {
                lits.push(stays);
                occurrences.derive(cdcl, &lits);
            }
            occurrences.delete(cdcl, clause);
        }
    }
}
