//! The fuzzer as another crate uses it. Each sound subject passes, and each planted bug is found.

use std::collections::HashSet;

use drupe::Solver;
use drupe::solver::{ClauseId, Event, Options, Preset, TraceError, Tracer};
use drupe_fuzz::{Answer, Fuzzer, Reporter, Result, Subject, plain_prover, plain_solver};

#[derive(Clone, Copy, PartialEq)]
enum Bug {
    None,
    DropsLongClauses,
    KeepsAssumptions,
    BlamesTooLittle,
}

struct Wrapper(Solver, Bug);

impl Subject for Wrapper {
    fn add(&mut self, clause: &[i32]) -> Result<()> {
        if self.1 == Bug::DropsLongClauses && clause.len() > 3 {
            return Ok(());
        }
        Subject::add(&mut self.0, clause)
    }

    fn solve(&mut self, assumptions: &[i32]) -> Result<Answer> {
        let mut answer = Subject::solve(&mut self.0, assumptions)?;
        match (self.1, &mut answer) {
            (Bug::KeepsAssumptions, _) => assumptions.chunks(1).try_for_each(|it| self.add(it))?,
            (Bug::BlamesTooLittle, Answer::Unsat(Some(failed))) => failed.truncate(1),
            _ => {}
        }
        Ok(answer)
    }
}

fn fuzzer() -> Fuzzer {
    Fuzzer::new().cases(100)
}

#[track_caller]
fn fault<T: std::fmt::Debug>(outcome: Result<T>) -> String {
    format!("{:#}", outcome.unwrap_err())
}

#[test]
fn a_sound_solver_passes() {
    let report = fuzzer().solver(|| Wrapper(Solver::new(), Bug::None)).unwrap();
    assert_eq!(report.cases(), 100);
    for counter in ["sat", "unsat", "stopped", "eliminated", "checked_steps"] {
        assert!(report.count(counter) > 0, "no {counter} in {report}");
    }
}

#[test]
fn a_bug_in_a_solver_is_found_and_shrunk() {
    for (bug, cause) in [
        (Bug::DropsLongClauses, "the model breaks"),
        (Bug::KeepsAssumptions, "the other solver"),
        (Bug::BlamesTooLittle, "can be satisfied"),
    ] {
        let fault = fault(fuzzer().solver(|| Wrapper(Solver::new(), bug)));
        assert!(fault.contains(cause) && fault.lines().count() < 20, "{fault}");
    }
}

#[test]
fn a_saved_failure_replays() {
    let folder = tempfile::tempdir().unwrap();
    let with = |bug| move || Wrapper(Solver::new(), bug);
    let found = fault(fuzzer().save_in(folder.path()).solver(with(Bug::KeepsAssumptions)));
    let replay = Fuzzer::new().replay(found.split_once("saved ").unwrap().1);
    assert!(replay.solver(with(Bug::KeepsAssumptions)).is_err());
    assert_eq!(replay.solver(with(Bug::None)).unwrap().cases(), 1);
}

/// Keeps the ids of the live clauses, and refuses the deletion of any other.
struct LiveClauses {
    ids: HashSet<ClauseId>,
    knows_of_restoring: bool,
}

impl Tracer for LiveClauses {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        match event {
            Event::Original { id, .. } | Event::Derived { id, .. } => _ = self.ids.insert(id),
            Event::Restored { id, .. } if self.knows_of_restoring => _ = self.ids.insert(id),
            Event::Deleted { id, .. } if !self.ids.remove(&id) => {
                return Err(TraceError::new("a dead clause is deleted"));
            }
            _ => {}
        }
        Ok(())
    }
}

#[test]
fn a_tracer_meets_even_rare_events() {
    let with = |knows_of_restoring| move || LiveClauses { ids: HashSet::new(), knows_of_restoring };
    assert!(fuzzer().tracer(with(true)).unwrap().count("restored") > 0);
    assert!(fault(fuzzer().tracer(with(false))).contains("a dead clause is deleted"));
}

/// Reports each learned clause without its last literal.
struct Clipping(Reporter);

impl Tracer for Clipping {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        self.0.event(match event {
            Event::Derived { id, lits: [lits @ .., _], redundant } => {
                Event::Derived { id, lits, redundant }
            }
            event => event,
        })
    }
}

#[test]
fn the_proofs_of_another_solver_are_interpolated() {
    let report = fuzzer().interpolants(plain_prover, plain_solver).unwrap();
    assert!(report.count("from_the_other") > 0 && report.count("with_gates") > 0, "{report}");

    let clipping = |to| Solver::with_tracer(Options::preset(Preset::Plain), Clipping(to));
    assert!(fuzzer().interpolants(clipping, plain_solver).is_err());
}
