//! Some safety properties of a design with large memories, until one of them fails.

use std::sync::Arc;

use super::{Error, Findings, Task, Trace};
use crate::formats::design::{Design, PropertyId};
use crate::mc::{self, MemoryChecker, Progress, Verdict};
use crate::{Budget, Stop};

pub(super) struct Memories<'a> {
    design: &'a Design,
    /// For each property of the checker, its index in the design.
    indices: Vec<usize>,
    options: mc::Options,
    checker: Option<MemoryChecker>,
}

impl<'a> Memories<'a> {
    pub fn new(design: &'a Design, indices: &[usize], options: &mc::Options) -> Self {
        Memories { design, indices: indices.to_vec(), options: options.clone(), checker: None }
    }
}

impl Task for Memories<'_> {
    fn run(
        &mut self,
        findings: &mut Findings,
        budget: &mut Budget,
        on_progress: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Stop>, Error> {
        let checker = match &mut self.checker {
            Some(checker) => checker,
            none => {
                let model = self.design.subject_of(&self.indices)?.model;
                none.insert(MemoryChecker::new(model, self.options.clone())?)
            }
        };
        let report = checker.run(budget, on_progress)?;
        on_progress(&report.progress);
        let ids: Vec<PropertyId> = self.indices.iter().copied().map(PropertyId::Bad).collect();
        ids.iter().for_each(|&id| findings.clear(id, report.progress.safe_steps));
        findings.dead_end = findings.dead_end.or(report.dead_end);
        match report.verdict {
            Verdict::Unknown(stop) => return Ok(Some(stop)),
            Verdict::Safe(certificate) => findings.prove(&ids, *certificate),
            Verdict::Unsafe(mut witness) => {
                witness.properties.iter_mut().for_each(|own| *own = self.indices[*own]);
                let (failed, last) = (witness.properties.clone(), witness.inputs.len() - 1);
                let trace = Arc::new(Trace::Bits(witness));
                for index in failed {
                    findings.fail(PropertyId::Bad(index), last, trace.clone());
                }
            }
        }
        Ok(None)
    }
}
