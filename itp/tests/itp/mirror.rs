//! The mirror fed by hand: the habits of other solvers, and each breach of its rules.

use drupe_itp::{Colour, Core, Error, Formula, Mirror, Options, StepFault, Tuning};
use drupe_solver::{Budget, ClauseId, Conclusion, Event, Lit, Solver, TraceError, Tracer};

use crate::proofs::check_lrat;
use crate::support::*;

fn mirror_of(clauses: &[&[i32]]) -> Mirror {
    let mut mirror = Mirror::new();
    for (id, clause) in (1..).map(ClauseId).zip(clauses) {
        mirror.event(Event::Original { id, lits: &lits(clause) }).unwrap();
    }
    mirror
}

fn derive(mirror: &mut Mirror, id: u64, clause: &[i32]) {
    mirror
        .event(Event::Derived { id: ClauseId(id), lits: &lits(clause), redundant: true })
        .unwrap();
}

fn conclude(mirror: &mut Mirror, conclusion: Conclusion<'_>) -> Result<Core, Error> {
    mirror.event(Event::Conclusion(conclusion)).unwrap();
    mirror.trim(&Tuning::default(), &mut Budget::unlimited())
}

#[test]
fn a_wrong_conclusion_refutes_nothing() {
    let (unit, unknown) = (ClauseId(1), ClauseId(9));
    let is_refused = |before: &[Event<'_>], conclusion| {
        let mut mirror = mirror_of(&[&[1], &[2, 3]]);
        before.iter().for_each(|&event| mirror.event(event).unwrap());
        matches!(conclude(&mut mirror, conclusion), Err(Error::Breach(_)))
    };
    let (against, wide) = (lits(&[-1]), lits(&[-1, 2]));
    let assume = Event::Assumption(against[0]);
    assert!(is_refused(&[], Conclusion::Conflict(unit)));
    assert!(is_refused(&[assume], Conclusion::Conflict(unit)));
    assert!(is_refused(&[], Conclusion::Conflict(unknown)));
    assert!(is_refused(&[], Conclusion::Assumptions(unit)));
    assert!(is_refused(&[assume], Conclusion::Assumptions(ClauseId(2))));
    assert!(is_refused(&[assume, Event::Reset], Conclusion::Assumptions(unit)));
    assert!(is_refused(&[], Conclusion::Constraint(&[])));
    assert!(is_refused(&[Event::Constraint(&against)], Conclusion::Constraint(&[])));
    assert!(is_refused(&[Event::Constraint(&wide)], Conclusion::Constraint(&[ClauseId(1)])));
}

#[test]
fn a_reset_before_the_query_keeps_the_constraint() {
    let (mut mirror, goals) = (mirror_of(&[&[1]]), [ClauseId(1)]);
    mirror.set_colour(Colour::B);
    for event in [Event::Constraint(&lits(&[-1])), Event::Reset, Event::Query] {
        mirror.event(event).unwrap();
    }
    let core = conclude(&mut mirror, Conclusion::Constraint(&goals)).unwrap();
    let (options, budget) = (Options::default(), &mut Budget::unlimited());
    let found = drupe_itp::interpolate(core, &options, budget, &mut |_| {}).unwrap();
    assert_eq!(found.to_string(), "I1 = x1");
    // After the query, it ends both the constraint and the refutation.
    mirror.event(Event::Reset).unwrap();
    assert_eq!(mirror.trim(&options.tuning, budget).err(), Some(Error::NoRefutation));
    assert!(matches!(conclude(&mut mirror, Conclusion::Constraint(&goals)), Err(Error::Breach(_))));
}

#[test]
fn wrong_ids_and_wrong_lemmas_are_errors() {
    let mut mirror = mirror_of(&[&[1, 2], &[3, 4]]);
    let (live, unknown, lits) = (ClauseId(1), ClauseId(7), &[][..]);
    assert!(mirror.event(Event::Original { id: live, lits }).is_err());
    assert!(mirror.event(Event::Derived { id: live, lits, redundant: true }).is_err());
    assert!(mirror.event(Event::Deleted { id: unknown, lits }).is_err());
    assert!(mirror.event(Event::Weakened { id: unknown, lits }).is_err());
    assert!(mirror.event(Event::Restored { id: unknown, lits }).is_err());
    // A clause that was not weakened is freed, and then so is its id.
    mirror.event(Event::Deleted { id: live, lits }).unwrap();
    mirror.compact(&Tuning::default(), &mut Budget::unlimited()).unwrap();
    assert!(mirror.event(Event::Restored { id: live, lits }).is_err());
    derive(&mut mirror, 1, &[]);
    let wrong = Error::BadStep { step: 1, cause: StepFault::NotImplied };
    assert_eq!(conclude(&mut mirror, Conclusion::Conflict(live)).err(), Some(wrong));
}

#[test]
fn the_reason_of_a_root_literal_may_be_deleted() {
    for compacts in [false, true] {
        let mut mirror = mirror_of(&[
            &[-2, 3],
            &[-1, 2],
            &[1],
            &[-3, 4, 5],
            &[-3, 4, -5],
            &[-3, -4, 5],
            &[-3, -4, -5],
        ]);
        for id in [ClauseId(1), ClauseId(2)] {
            mirror.event(Event::Deleted { id, lits: &[] }).unwrap();
        }
        if compacts {
            mirror.compact(&Tuning::default(), &mut Budget::unlimited()).unwrap();
        }
        derive(&mut mirror, 8, &[4]);
        derive(&mut mirror, 9, &[]);
        let core = conclude(&mut mirror, Conclusion::Conflict(ClauseId(9))).unwrap();
        assert_eq!(core.leaves().count(), 7);
    }
}

/// Passes a solver's events on, but for the units that propagation alone gives.
struct Taciturn {
    mirror: Mirror,
    live: Vec<(ClauseId, Vec<Lit>)>,
    fixed: Vec<Lit>,
    hidden: Vec<ClauseId>,
}

impl Tracer for Taciturn {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        match event {
            Event::Original { id, lits } | Event::Derived { id, lits, .. } => {
                let is_reason = |(_, other): &(_, Vec<Lit>)| {
                    other.iter().all(|&lit| lit == lits[0] || self.fixed.contains(&!lit))
                };
                let is_lemma = matches!(event, Event::Derived { .. });
                let is_implied = is_lemma && lits.len() == 1 && self.live.iter().any(is_reason);
                self.fixed.extend(lits.iter().filter(|_| lits.len() == 1));
                if is_implied {
                    self.hidden.push(id);
                    return Ok(());
                }
                self.live.push((id, lits.to_vec()));
            }
            Event::Deleted { id, .. } => self.live.retain(|clause| clause.0 != id),
            _ => {}
        }
        self.mirror.event(event)
    }
}

#[test]
fn a_solver_need_not_report_its_root_units() {
    let hidden = std::sync::atomic::AtomicUsize::new(0);
    for_seeds(300, |random| {
        let (formula, tuning) = (random.unsatisfiable(), random.tuning());
        let tracer =
            Taciturn { mirror: Mirror::new(), live: vec![], fixed: vec![], hidden: vec![] };
        let (mut solver, budget) =
            (Solver::with_tracer(random.engine(), tracer), &mut Budget::unlimited());
        for (_, lits) in formula.iter() {
            solver.add_lits(lits).unwrap();
            if random.one_in(10) {
                solver.simplify(1, budget).unwrap();
                solver.tracer_mut().mirror.compact(&tuning, budget).unwrap();
            }
        }
        solver.solve();
        hidden.fetch_add(solver.tracer().hidden.len(), std::sync::atomic::Ordering::Relaxed);
        check_lrat(&formula, &solver.tracer_mut().mirror.trim(&tuning, budget).unwrap());
    });
    assert!(hidden.into_inner() > 300);
}

#[test]
fn the_last_refutation_outlives_later_clauses() {
    let formula: Formula = formula(&[&[&[1], &[-1], &[3]]]);
    let mut solver = Solver::with_tracer(Default::default(), Mirror::new());
    for (place, (_, lits)) in formula.iter().enumerate() {
        if place == 2 {
            solver.solve();
        }
        solver.add_lits(lits).unwrap();
    }
    let core = solver.into_tracer().into_last_core(&Tuning::default(), &mut Budget::unlimited());
    check_lrat(&formula, &core.unwrap());
}
