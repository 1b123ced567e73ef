//! The justice properties of a design: a task for each, and one for the lassos of all.

use std::sync::Arc;

use super::{Error, Findings, Outcome, Question, Task, Trace};
use crate::formats::design::{Design, PropertyId};
use crate::mc::{self, Lasso, LassoSearch, LiveChecker, LiveVerdict, Progress, Witness};
use crate::{Budget, Stop};

/// A search for lassos that has come so far is mostly about properties that hold.
const LONG_LASSO: usize = 256;

pub(super) struct Liveness<'a> {
    design: &'a Design,
    index: usize,
    options: mc::Options,
    checker: Option<LiveChecker>,
}

impl<'a> Liveness<'a> {
    pub fn new(design: &'a Design, index: usize, options: &mc::Options) -> Self {
        Liveness { design, index, options: options.clone(), checker: None }
    }
}

impl Task for Liveness<'_> {
    fn run(
        &mut self,
        findings: &mut Findings,
        budget: &mut Budget,
        on_progress: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Stop>, Error> {
        let id = PropertyId::Justice(self.index);
        if !matches!(findings.result(id).outcome, Outcome::Unknown) {
            return Ok(None);
        }
        let checker = match &mut self.checker {
            Some(checker) => checker,
            none => {
                let model = self.design.subject_of(&[])?.model;
                none.insert(LiveChecker::new(model, self.index, self.options.clone())?)
            }
        };
        // Its safe steps say nothing of the other properties.
        let verdict = checker.run(budget, &mut |&progress| {
            let mut progress = progress;
            findings.clear(id, std::mem::take(&mut progress.safe_steps));
            on_progress(&progress);
        })?;
        match verdict {
            LiveVerdict::Unknown(stop) => return Ok(Some(stop)),
            LiveVerdict::Fails(lasso) => enter(&lasso, &[self.index], self.design, findings),
            LiveVerdict::Holds(certificate) => findings.prove(&[id], *certificate),
        }
        Ok(None)
    }
}

/// A search for lassos that all justice properties share. Their own tasks tell why they stay open.
pub(super) struct Lassos<'a> {
    design: &'a Design,
    search: LassoSearch,
    keeps_going: bool,
    open: Vec<usize>,
}

impl<'a> Lassos<'a> {
    pub fn new(
        design: &'a Design,
        question: &Question,
        options: &mc::Options,
    ) -> Result<Self, Error> {
        let search = LassoSearch::new(design.subject_of(&[])?.model, options)?;
        Ok(Lassos { design, search, keeps_going: question.keep_going, open: Vec::new() })
    }
}

impl Task for Lassos<'_> {
    fn run(
        &mut self,
        findings: &mut Findings,
        budget: &mut Budget,
        _: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Stop>, Error> {
        self.open = open_justice(findings);
        while !self.open.is_empty() {
            match self.search.find(&self.open, budget)? {
                Ok(lasso) => enter(&lasso, &self.open, self.design, findings),
                Err(Stop::Memory | Stop::Depth) => return Ok(None),
                Err(stop) => return Ok(Some(stop)),
            }
            self.open = if self.keeps_going { open_justice(findings) } else { Vec::new() };
        }
        Ok(None)
    }

    fn weight(&self) -> u64 {
        if self.search.length() > LONG_LASSO {
            return 1;
        }
        self.open.len().div_ceil(2).max(1) as u64
    }
}

fn open_justice(findings: &Findings) -> Vec<usize> {
    let open = findings.results.iter().filter(|it| matches!(it.outcome, Outcome::Unknown));
    open.filter_map(|it| it.property.id.justice()).collect()
}

/// Enters a lasso for each of these justice properties that it breaks.
fn enter(lasso: &Lasso, indices: &[usize], design: &Design, findings: &mut Findings) {
    for &index in indices {
        let trace = Witness { properties: vec![index], ..lasso.trace().clone() };
        if let Ok(own) = Lasso::new(&design.model, trace) {
            let last = own.trace().inputs.len() - 1;
            findings.fail(PropertyId::Justice(index), last, Arc::new(Trace::Lasso(own)));
        }
    }
}
