//! One justice property of a design.

use std::sync::Arc;

use super::{Error, Findings, Outcome, Task, Trace};
use crate::formats::design::{Design, PropertyId};
use crate::mc::{self, Lasso, LiveChecker, LiveVerdict, Progress, Witness};
use crate::{Budget, Stop};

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

    /// Enters the lasso for each open justice property that it breaks.
    fn fail(&self, lasso: &Lasso, findings: &mut Findings) {
        let open = findings.results.iter().filter(|it| matches!(it.outcome, Outcome::Unknown));
        let mut indices: Vec<usize> = open.filter_map(|it| it.property.id.justice()).collect();
        indices.retain(|&index| index == self.index || !self.options.shortest);
        for index in indices {
            let trace = Witness { properties: vec![index], ..lasso.trace().clone() };
            if let Ok(own) = Lasso::new(&self.design.model, trace) {
                let last = own.trace().inputs.len() - 1;
                findings.fail(PropertyId::Justice(index), last, Arc::new(Trace::Lasso(own)));
            }
        }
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
            LiveVerdict::Fails(lasso) => self.fail(&lasso, findings),
            LiveVerdict::Holds(certificate) => findings.prove(&[id], *certificate),
        }
        Ok(None)
    }
}
