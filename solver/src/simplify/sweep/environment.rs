//! The clauses around one variable, in a small solver of their own.

use fastrand::Rng;

use crate::search::{Answer, Cdcl, Detached, Pause, Step, TRUE};
use crate::simplify::occurrences::Occurrences;
use crate::store::{ByVar, ClauseRef, Slot};
use crate::{Lit, Options, Preset, Var};

/// A question that takes more conflicts than this is dropped.
const MAX_CONFLICTS: u64 = 100;

/// How far an environment reaches.
#[derive(Clone, Copy)]
pub(super) struct Reach {
    pub depth: usize,
    pub variables: usize,
    pub clauses: usize,
}

pub(super) struct Environment {
    pub solver: Cdcl,
    /// The formula's variable for each of the small solver's.
    outer: Vec<Var>,
    /// The small solver's lemmas that the proof has been given, to be deleted at the end.
    lemmas: Vec<(Slot, Vec<Lit>)>,
}

impl Environment {
    /// Collects clauses breadth first. `inner` is scratch space, and holds [`TRUE`] throughout.
    pub fn around(
        cdcl: &mut Detached,
        occurrences: &mut Occurrences,
        centre: Var,
        reach: Reach,
        inner: &mut ByVar<Lit>,
    ) -> Environment {
        let mut solver = Cdcl::new(Options::preset(Preset::Queries), true);
        let mut outer = vec![TRUE.var(), centre];
        inner[centre] = solver.new_var().positive();
        let (mut clauses, mut lits) = (Vec::<ClauseRef>::new(), Vec::new());
        let (mut next, mut depth, mut layer_end, mut count) = (1, 0, 1, 0);
        'collect: while next < outer.len() {
            if next == layer_end {
                (depth, layer_end) = (depth + 1, outer.len());
            }
            let var = outer[next];
            for lit in [var.positive(), var.negative()] {
                let room = reach.clauses - count;
                if depth > reach.depth || outer.len() > reach.variables || room == 0 {
                    break 'collect;
                }
                clauses.clear();
                clauses
                    .extend(occurrences.of(cdcl.arena(), lit).iter().take(room).map(|o| o.clause));
                cdcl.spend(1 + clauses.len() as u64);
                for &clause in &clauses {
                    // A clause with a variable that has had its turn is in already.
                    let is_in = |lit: &Lit| (1..next).contains(&inner[lit.var()].var().index());
                    if cdcl.arena()[clause].iter().any(is_in) {
                        continue;
                    }
                    lits.clear();
                    for &lit in &cdcl.arena()[clause] {
                        if inner[lit.var()] == TRUE {
                            inner[lit.var()] = solver.new_var().positive();
                            outer.push(lit.var());
                        }
                        lits.push(inner[lit.var()] ^ lit.is_negative());
                    }
                    let id = solver.proof_mut().new_id();
                    solver.insert(&lits, id);
                    count += 1;
                }
            }
            next += 1;
        }
        outer.iter().for_each(|&var| inner[var] = TRUE);
        solver.attach();
        Environment { solver, outer, lemmas: Vec::new() }
    }

    pub fn outer(&self, lit: Lit) -> Lit {
        lit.on(self.outer[lit.var().index()])
    }

    /// Whether the assumptions can hold, if that is found out quickly. If so, the trail is a model.
    pub fn allows(&mut self, assumptions: &[Lit], random: &mut Rng) -> Option<bool> {
        let solver = &mut self.solver;
        solver.backtrack(0);
        // Models that differ a lot rule out more candidates.
        let mut bits = 0;
        for var in solver.vars() {
            bits = if var.index() % 64 == 0 { random.u64(..) } else { bits >> 1 };
            solver.save_phase(var.lit(bits & 1 == 1));
        }
        solver.set_goal(assumptions.iter().copied(), None::<[Lit; 0]>);
        let conflicts = solver.stats().conflicts + MAX_CONFLICTS;
        let answer = solver.search(Pause { conflicts, decisions: u64::MAX, ticks: u64::MAX });
        answer.map(|answer| answer == Answer::Sat)
    }

    /// Whether every clause that the variable's true literal watches could do without it.
    pub fn is_flippable(&self, var: Var) -> bool {
        let (trail, arena) = (self.solver.trail(), self.solver.arena());
        let lit = var.lit(trail.is_true(var.positive()));
        let is_other_true = |&other: &Lit| other != lit && trail.is_true(other);
        // Blockers can hide a clause from this test. That only costs a missed candidate.
        trail.of(lit).level > 0
            && self.solver.watches()[lit].iter().all(|watch| {
                trail.is_true(watch.blocker())
                    || (!watch.is_binary() && arena[watch.clause()].iter().any(is_other_true))
            })
    }

    /// Gives the proof all that the small solver has derived, so that its conclusions are RUP.
    pub fn publish(&mut self, cdcl: &mut Detached) {
        let Environment { solver, outer, lemmas } = self;
        solver.proof_mut().drain(|step, _, lits| {
            lits.iter_mut().for_each(|lit| *lit = lit.on(outer[lit.var().index()]));
            match (step, &*lits) {
                _ if cdcl.is_refuted() => {}
                (Step::Derived { .. }, []) => cdcl.refute(),
                (Step::Derived { .. }, &[unit]) => {
                    cdcl.stats_mut().swept += 1;
                    cdcl.derive_unit(unit);
                }
                (Step::Derived { .. }, _) if cdcl.proof().listens() => {
                    lemmas.push((cdcl.proof_mut().derive(lits, true), lits.to_vec()));
                }
                _ => {}
            }
        });
    }

    pub fn close(mut self, cdcl: &mut Detached) {
        if self.solver.is_refuted() || self.solver.trail().end_of(0) > 1 {
            self.publish(cdcl);
        }
        self.lemmas.iter().for_each(|(slot, lits)| cdcl.proof_mut().delete(*slot, lits));
    }
}
