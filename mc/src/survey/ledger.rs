//! What is known of each property. Only verdicts whose evidence has been checked are entered.

use crate::Report;

pub(crate) struct Ledger {
    entries: Vec<Entry>,
    /// One trace can break many properties.
    traces: Vec<Report>,
    /// Its certificate is for just the properties that hold.
    proof: Option<Report>,
    /// A step at which no run meets the constraints.
    pub dead_end: Option<usize>,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    standing: Standing,
    /// The property holds in steps `0..safe_steps`.
    safe_steps: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Standing {
    #[default]
    Open,
    Holds,
    Fails {
        trace: usize,
        step: usize,
    },
}

impl Ledger {
    pub fn new(properties: usize) -> Ledger {
        let entries = vec![Entry::default(); properties];
        Ledger { entries, traces: Vec::new(), proof: None, dead_end: None }
    }

    /// Notes that these properties hold in steps `0..safe_steps`.
    pub fn clear(&mut self, properties: &[usize], safe_steps: usize) {
        for &property in properties {
            let entry = &mut self.entries[property];
            entry.safe_steps = entry.safe_steps.max(safe_steps);
        }
    }

    /// Enters a trace, with each property that it breaks and the step. It replaces their old ones.
    pub fn fail(&mut self, failures: &[(usize, usize)], report: Report) {
        for &(property, step) in failures {
            self.entries[property].standing = Standing::Fails { trace: self.traces.len(), step };
        }
        self.traces.push(report);
    }

    /// Enters a proof of these properties, among which are all that were known to hold.
    pub fn hold(&mut self, properties: &[usize], report: Report) {
        properties.iter().for_each(|&property| self.entries[property].standing = Standing::Holds);
        self.proof = Some(report);
    }

    pub fn report(&self, property: usize) -> Option<&Report> {
        match self.entries.get(property)?.standing {
            Standing::Open => None,
            Standing::Holds => self.proof.as_ref(),
            Standing::Fails { trace, .. } => Some(&self.traces[trace]),
        }
    }

    /// The answer to whether any property can fail.
    pub fn overall(&self) -> Option<&Report> {
        let all_hold = self.entries.iter().all(|entry| entry.standing == Standing::Holds);
        self.traces.first().or(self.proof.as_ref().filter(|_| all_hold))
    }

    pub fn failing_step(&self, property: usize) -> Option<usize> {
        match self.entries.get(property)?.standing {
            Standing::Fails { step, .. } => Some(step),
            _ => None,
        }
    }

    pub fn safe_steps(&self, property: usize) -> usize {
        self.entries.get(property).map_or(0, |entry| entry.safe_steps)
    }

    /// The steps in which all of these properties are known to hold.
    pub fn common_safe_steps(&self, properties: &[usize]) -> usize {
        properties.iter().map(|&property| self.safe_steps(property)).min().unwrap_or(0)
    }
}
