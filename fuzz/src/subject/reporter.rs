//! A tracer that a solver owns while the fuzzer keeps a hold on it.

use std::cell::RefCell;
use std::rc::Rc;

use drupe::solver::{Event, TraceError, Tracer};

/// Where a solver under test sends its events. See [`Fuzzer::interpolants`](crate::Fuzzer::interpolants).
#[derive(Clone)]
pub struct Reporter(pub(crate) Rc<RefCell<dyn Tracer>>);

impl Tracer for Reporter {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.0.borrow_mut().event(event)
    }

    fn listens(&self) -> bool {
        self.0.borrow().listens()
    }

    fn needs_rup(&self) -> bool {
        self.0.borrow().needs_rup()
    }

    fn may_define(&self, inputs: &[drupe::Lit]) -> bool {
        self.0.borrow().may_define(inputs)
    }

    fn follows_search(&self) -> bool {
        self.0.borrow().follows_search()
    }

    fn bytes(&self) -> usize {
        self.0.borrow().bytes()
    }
}
