//! Proves a model with large memories safe, by giving latches to just the cells that matter.
//!
//! At first all reads are free. A trace of that abstraction may be false. Then no real trace has
//! its length, and the reads that this rests on each get a slot.

use std::sync::Arc;

use drupe_solver::{Budget, Stop};

use super::exact::{Exact, Read};
use super::realize;
use crate::error::Halt;
use crate::{Addition, Checker, Engine, Model, Options, Phase, Progress, Report, Verdict};

/// With more slots than this, a memory that is not huge is better off with latches for all cells.
const MOST_SLOTS: usize = 8;

pub(super) struct Abstraction {
    model: Arc<Model>,
    options: Options,
    recipe: Vec<Addition>,
    stage: Stage,
}

enum Stage {
    Check(Box<Checker>),
    /// The abstraction has a trace that is bad at this step. Does the model?
    Refine(usize, Box<Exact>),
}

impl Abstraction {
    pub fn new(model: &Arc<Model>, options: &Options) -> Result<Self, Halt> {
        let stage = Stage::check(model, &[], options)?;
        Ok(Abstraction {
            model: model.clone(),
            options: options.clone(),
            recipe: Vec::new(),
            stage,
        })
    }

    /// Works until there is a verdict for the model. It stops for memory if it cannot be refined.
    pub fn run(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Halt> {
        loop {
            let (last, exact) = match &mut self.stage {
                Stage::Refine(last, exact) => (*last, exact),
                Stage::Check(checker) => {
                    let report = checker.run_with_progress(budget, observer)?;
                    match self.examine(report)? {
                        Some(report) => return Ok(report),
                        None => continue,
                    }
                }
            };
            if let Some(witness) = exact.find(last, budget)? {
                let (phase, engine) = (Phase::Searching, Engine::Bmc);
                let progress = Progress { phase, engine, bound: last, ..Progress::default() };
                return Ok(Report::new(Verdict::Unsafe(witness), progress));
            }
            let tracked = self.recipe.iter().filter_map(|addition| match *addition {
                Addition::Slot { port, delay } => Some((last.checked_sub(delay)?, port)),
                _ => None,
            });
            let reads = exact.core(&tracked.collect::<Vec<_>>(), budget)?;
            self.recipe = self.refined(&reads, last).ok_or(Stop::Memory)?;
            self.stage = Stage::check(&self.model, &self.recipe, &self.options)?;
        }
    }

    /// The model's report, if the abstraction's gives one at once.
    fn examine(&mut self, mut report: Report) -> Result<Option<Report>, Halt> {
        match &mut report.verdict {
            Verdict::Unknown(Stop::Depth) => {}
            Verdict::Unknown(stop) => return Err(stop.clone().into()),
            Verdict::Safe(certificate) => {
                certificate.circuit.recipe = self.recipe.clone();
                report.strengthening.take_if(|_| !self.recipe.is_empty());
            }
            Verdict::Unsafe(witness) => {
                let trace = witness.cut_to(&self.model);
                let (contents, _) = self.model.explain(&trace, &|_, _| true)?;
                let Some(real) = realize(&self.model, &trace, &contents) else {
                    let exact = Exact::new(&self.model, &self.options, true)?;
                    self.stage = Stage::Refine(trace.inputs.len() - 1, Box::new(exact));
                    return Ok(None);
                };
                *witness = real;
            }
        }
        Ok(Some(report))
    }

    /// The recipe in which these reads are exact too, if there is one of a bearable size.
    fn refined(&self, reads: &[Read], last: usize) -> Option<Vec<Addition>> {
        let (memories, mut recipe) = (&self.model.memories, self.recipe.clone());
        let families = memories.families();
        let family = |port: usize| families[memories.ports[port].array];
        let is_of = |addition: &Addition, other: usize| match *addition {
            Addition::Slot { port, .. } | Addition::Whole { port } => family(port) == family(other),
            _ => false,
        };
        let is_whole = |recipe: &[Addition], port| {
            recipe.iter().any(|it| matches!(it, Addition::Whole { .. }) && is_of(it, port))
        };
        let with_whole = |recipe: &[Addition], port| {
            let others = recipe.iter().copied().filter(|addition| !is_of(addition, port));
            let wider: Vec<Addition> = others.chain([Addition::Whole { port }]).collect();
            (!is_whole(recipe, port) && self.model.admit(&wider).is_ok()).then_some(wider)
        };
        for &(step, port) in reads {
            if !is_whole(&recipe, port) {
                recipe.push(Addition::Slot { port, delay: last - step });
            }
            if recipe.iter().filter(|addition| is_of(addition, port)).count() > MOST_SLOTS {
                recipe = with_whole(&recipe, port).unwrap_or(recipe);
            }
        }
        if recipe == self.recipe {
            // No read is to blame, so a comparison is, or the refutation took a way of its own.
            let compared = memories.comparisons.iter().map(|comparison| comparison.ports[0]);
            return compared.chain(0..memories.ports.len()).find_map(|it| with_whole(&recipe, it));
        }
        self.model.admit(&recipe).is_ok().then_some(recipe)
    }
}

impl Stage {
    fn check(model: &Model, recipe: &[Addition], options: &Options) -> Result<Stage, Halt> {
        Ok(Stage::Check(Box::new(Checker::new(model.derive(recipe)?, options.clone())?)))
    }
}
