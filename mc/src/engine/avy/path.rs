//! Avy's unrolling: one interpolating solver for all bounds.
//!
//! Step `j` has colour `j + 1`, its own variables for the latches, and the lemmas of frame `j`.
//! *Glue* clauses of colour `j` tie those latches to step `j - 1`, so cut `j` shares nothing but
//! the state of step `j`. A selector switches each step's glue off, which leaves a suffix of the
//! path that starts anywhere in a frame.

use bit_set::BitSet;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use drupe_itp::{Colour, Interpolator, Outcome, Query};
use drupe_solver::{Budget, Lit, Model, Stop, Var};

use crate::error::full;
use crate::frames::{Cube, Frames, System};
use crate::{Options, Witness, memory};

struct Step {
    /// For each variable of the system, its copy, and whether its definition has been added.
    copies: Vec<Option<Var>>,
    defined: BitSet,
    /// Selects the glue to the step before.
    glue: Lit,
    /// For k-Avy. The one at index `n` selects the lemmas from `n` levels above this step's on.
    guards: Vec<Lit>,
}

pub(super) struct Path {
    solver: Interpolator,
    steps: Vec<Step>,
    guarded: bool,
    /// The level at which the solver knows each lemma.
    known: HashMap<Cube, usize, FxBuildHasher>,
    /// The latch that a variable of the solver is a copy of.
    latches: HashMap<Var, Var, FxBuildHasher>,
}

fn colour(step: usize) -> Colour {
    Colour(step as u32 + 1)
}

impl Path {
    pub fn new(options: &Options) -> Path {
        Path {
            solver: Interpolator::with_options(options.solver.clone()),
            steps: Vec::new(),
            guarded: options.tuning.k_avy,
            known: HashMap::default(),
            latches: HashMap::default(),
        }
    }

    /// Catches up with the frames, and returns the literal for "the last step is bad".
    pub fn update(&mut self, frames: &Frames, budget: &mut Budget) -> Result<Lit, Stop> {
        let (system, top) = (frames.system(), frames.top());
        while self.steps.len() <= top {
            let step_bytes = memory::as_clauses(system.mapping().var_count());
            budget.check_memory(self.bytes().saturating_add(step_bytes))?;
            let (count, glue) = (system.mapping().var_count(), self.selector());
            let (copies, defined) = (vec![None; count], BitSet::new());
            self.steps.push(Step { copies, defined, glue, guards: Vec::new() });
            let step = self.steps.len() - 1;
            for &constraint in system.constraints() {
                let holds = self.load(system, step, constraint)?;
                self.solver.add_lits(colour(step), &[holds]).map_err(full)?;
            }
            budget.spend(count as u64)?;
        }
        for level in 0..=top {
            for cube in frames.lemmas(level..level + 1) {
                self.add_lemma(system, cube, level)?;
                budget.spend(10)?;
            }
        }
        self.solver.reserve_groups(colour(top).0);
        self.load(system, top, system.bad())
    }

    /// The selectors for the suffix from step `first`, where no step may rely on a lemma below
    /// level `lowest`.
    pub fn selectors(&self, first: usize, lowest: usize) -> Vec<Lit> {
        let mut selectors = Vec::new();
        for (index, step) in self.steps.iter().enumerate().rev() {
            selectors.push(step.glue ^ (index <= first));
            selectors
                .extend(step.guards.get(lowest.saturating_sub(index)).filter(|_| index >= first));
        }
        selectors
    }

    pub fn solve(&mut self, query: &Query, budget: &mut Budget) -> Outcome<'_> {
        self.solver.solve_with(query, budget)
    }

    /// The literal of the system that a literal of a shared variable is a copy of.
    pub fn original(&self, lit: Lit) -> Lit {
        self.latches[&lit.var()].lit(!lit.is_negative())
    }

    /// The trace in the solver's present solution.
    pub fn witness(&self, system: &System) -> Option<Witness> {
        let drupe_solver::Outcome::Sat(values) = self.solver.solver().outcome()? else {
            return None;
        };
        let rows: Vec<Vec<Lit>> =
            self.steps.iter().map(|step| step.leaves(system, &values)).collect();
        Some(system.witness(&rows[0], rows.iter().map(Vec::as_slice)))
    }

    pub fn bytes(&self) -> usize {
        let per_step = self.steps.first().map_or(0, |step| 9 * step.copies.len());
        let tables = self.known.allocation_size() + self.latches.allocation_size();
        self.solver.bytes() + self.steps.len() * per_step + tables
    }

    fn selector(&mut self) -> Lit {
        let var = self.solver.new_var();
        self.solver.freeze(var);
        var.positive()
    }

    /// Gives a lemma to the steps that lack it. A guarded lemma needs a new guard in all of them.
    fn add_lemma(&mut self, system: &System, cube: &Cube, level: usize) -> Result<(), Stop> {
        let first = match self.known.get(cube) {
            Some(&known) if known >= level => return Ok(()),
            Some(&known) if !self.guarded => known + 1,
            _ => 0,
        };
        self.known.insert(cube.clone(), level);
        for step in first..=level {
            let mut clause: Vec<Lit> =
                cube.iter().map(|&lit| !self.copy(system, step, lit)).collect();
            if self.guarded {
                clause.push(!self.guard(step, level)?);
            }
            self.solver.add_lits(colour(step), &clause).map_err(full)?;
        }
        Ok(())
    }

    /// The selector of a step's lemmas of this level. It implies those of the levels above.
    fn guard(&mut self, step: usize, level: usize) -> Result<Lit, Stop> {
        while self.steps[step].guards.len() <= level - step {
            let guard = self.selector();
            if let Some(&lower) = self.steps[step].guards.last() {
                self.solver.add_lits(colour(step), &[!lower, guard]).map_err(full)?;
            }
            self.steps[step].guards.push(guard);
        }
        Ok(self.steps[step].guards[level - step])
    }

    /// A step's copy of a literal. Its definition may be missing.
    fn copy(&mut self, system: &System, step: usize, lit: Lit) -> Lit {
        let copy = self.steps[step].copies[lit.var().index()].get_or_insert_with(|| {
            let copy = self.solver.new_var();
            if system.is_latch(lit.var()) {
                self.latches.insert(copy, lit.var());
            }
            copy
        });
        copy.lit(!lit.is_negative())
    }

    /// A step's copy of a literal, with all that it depends on back to step 0.
    fn load(&mut self, system: &System, step: usize, root: Lit) -> Result<Lit, Stop> {
        let (mut pending, mut clause) = (vec![(step, root.var())], Vec::new());
        while let Some((step, var)) = pending.pop() {
            if !self.steps[step].defined.insert(var.index()) {
                continue;
            }
            for original in system.mapping().clauses(var) {
                clause.clear();
                clause.extend(original.iter().map(|&lit| self.copy(system, step, lit)));
                self.solver.add_lits(colour(step), &clause).map_err(full)?;
            }
            pending.extend(system.mapping().fanins(var).iter().map(|&fanin| (step, fanin)));
            if step > 0 && system.is_latch(var) {
                let next = system.next(var.positive());
                let before = self.copy(system, step - 1, next);
                let (now, off) = (self.copy(system, step, var.positive()), !self.steps[step].glue);
                for glue in [[off, !before, now], [off, before, !now]] {
                    self.solver.add_lits(colour(step - 1), &glue).map_err(full)?;
                }
                pending.push((step - 1, next.var()));
            }
        }
        Ok(self.copy(system, step, root))
    }
}

impl Step {
    /// The values of the step's inputs and latches, as literals of the system.
    fn leaves(&self, system: &System, values: &Model) -> Vec<Lit> {
        let copies = (0..).zip(&self.copies[..system.leaf_count()]);
        let lit = |index, copy: Var| Var::from_index(index).lit(values.is_true(copy.positive()));
        copies.filter_map(|(index, &copy)| Some(lit(index, copy?))).collect()
    }
}
