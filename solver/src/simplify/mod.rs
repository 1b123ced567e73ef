//! Inprocessing: the passes that simplify the formula between searches, and their order.

mod compact;

use crate::engine::Job;

#[derive(Clone, Debug, Default)]
pub(crate) struct Passes {}

impl Passes {
    pub fn new(_may_factor: bool) -> Passes {
        Passes {}
    }

    pub fn preprocess(&mut self, job: &mut Job) {
        self.tidy(job);
    }

    pub fn probe(&mut self, _job: &mut Job, _search_ticks: u64) {}

    pub fn eliminate(&mut self, job: &mut Job, _search_ticks: u64) {
        self.tidy(job);
    }

    pub fn tidy(&mut self, job: &mut Job) {
        job.cdcl.attach();
        compact::run(job);
    }
}
