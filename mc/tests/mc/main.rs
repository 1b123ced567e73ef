//! The model checker against explicit-state search, and at its limits.

mod checker;
mod circuits;
mod engines;
mod evidence;
mod explicit;
mod limits;
mod liveness;
mod misuse;
mod survey;

use drupe_mc::{Engine, Model, Options, Report, check};
use drupe_solver::Budget;

fn options(engine: Engine, settings: &[(&str, u32)]) -> Options {
    let mut options = Options::default();
    options.engine = engine;
    for &(name, value) in settings {
        options.tuning.set(name, value).unwrap();
    }
    options
}

fn run(model: &Model, options: &Options, ticks: u64) -> Report {
    check(model, options, &mut Budget::unlimited().with_ticks(ticks)).unwrap()
}
