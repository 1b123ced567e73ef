//! DRAT and LRAT proofs from elsewhere: good ones pass, and bad ones fail at the step at fault.

use drupe_itp::{Core, Error, Formula, LratStep, Options, OutsideProof, StepFault, Tuning};
use drupe_solver::{Budget, Event, Lit, Solver, TraceError, Tracer};

use crate::proofs::check_lrat;
use crate::support::*;

/// Each step's literals, and whether it adds them.
#[derive(Default)]
struct Drat(Vec<(bool, Vec<Lit>)>);

impl Tracer for Drat {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        match event {
            Event::Derived { lits, .. } => self.0.push((true, lits.to_vec())),
            Event::Deleted { lits, .. } => self.0.push((false, lits.to_vec())),
            _ => {}
        }
        Ok(())
    }
}

impl Drat {
    fn of(formula: &Formula, random: &mut Random) -> Drat {
        let mut solver = Solver::with_tracer(random.engine(), Drat::default());
        formula.iter().for_each(|(_, lits)| _ = solver.add_lits(lits).unwrap());
        solver.solve();
        solver.into_tracer()
    }

    fn added(steps: &[&[i32]]) -> Drat {
        Drat(steps.iter().map(|step| (true, lits(step))).collect())
    }

    fn check(&self, formula: &Formula, tuning: &Tuning) -> Result<Core, Error> {
        let mut proof = OutsideProof::new(formula)?;
        for (adds, lits) in &self.0 {
            if *adds { proof.add(lits)? } else { _ = proof.delete(lits)? }
        }
        proof.finish(tuning, &mut Budget::unlimited())
    }
}

fn check_hinted(formula: &Formula, core: &Core) -> Result<Core, Error> {
    let mut proof = OutsideProof::new(formula)?;
    let signed = |ids: &[u64]| ids.iter().map(|&id| id as i64).collect::<Vec<_>>();
    core.lrat(|step| match step {
        LratStep::Add { id, lits, hints } => proof.add_hinted(id, lits, &signed(hints)),
        LratStep::Delete(ids) => proof.delete_ids(&signed(ids)),
    })?;
    proof.finish(&Tuning::default(), &mut Budget::unlimited())
}

fn interpolates(formula: &Formula, core: Core, options: &Options) -> Result<bool, Error> {
    let interpolants =
        drupe_itp::interpolate(core, options, &mut Budget::unlimited(), &mut |_| {})?;
    Ok(are_valid(formula, &path(formula.groups()), &interpolants))
}

#[test]
fn drup_and_lrat_proofs_give_interpolants() {
    for_seeds(400, |random| {
        let (formula, options) = (random.unsatisfiable(), random.options());
        let mut drat = Drat::of(&formula, random);
        if random.one_in(2) {
            // Other solvers do not report every root unit, but then they keep its reason.
            let is_last_word = |lits: &[Lit]| lits.len() != 1;
            let lean = Drat(
                drat.0.iter().filter(|step| step.0 && is_last_word(&step.1)).cloned().collect(),
            );
            drat = if lean.check(&formula, &options.tuning).is_ok() { lean } else { drat };
        }
        let core = drat.check(&formula, &options.tuning).unwrap();
        if !core.has_rat() {
            check_lrat(&formula, &core);
            assert_eq!(
                interpolates(&formula, check_hinted(&formula, &core).unwrap(), &options),
                Ok(true)
            );
            assert_eq!(interpolates(&formula, core, &options), Ok(true));
        }
    });
}

#[test]
fn no_proof_refutes_a_satisfiable_formula() {
    for_seeds(600, |random| {
        let whole = random.unsatisfiable();
        let (mut drat, core) = (Drat::of(&whole, random), refute(&whole, &random.options()));
        // Without its last clause the formula is satisfiable.
        let mut weaker = Formula::new();
        whole.iter().take(whole.len() - 1).for_each(|(colour, lits)| weaker.push(colour, lits));
        weaker.push(drupe_itp::Colour::A, &lits(&[13, 14]));
        for _ in 0..random.below(8) {
            let junk = (0..1 + random.below(3)).map(|_| random.lit(VARIABLES + 3)).collect();
            drat.0.insert(random.below(drat.0.len() as u32) as usize, (true, junk));
        }
        assert!(matches!(drat.check(&weaker, &random.tuning()), Err(Error::BadStep { .. })));
        assert!(matches!(check_hinted(&weaker, &core), Err(Error::BadStep { .. })));
    });
}

/// All eight clauses over three variables, in two groups.
fn cube() -> Formula {
    formula(&[
        &[&[1, 2, 3], &[1, 2, -3], &[1, -2, 3], &[1, -2, -3]],
        &[&[-1, 2, 3], &[-1, 2, -3], &[-1, -2, 3], &[-1, -2, -3]],
    ])
}

#[test]
fn rat_steps_are_checked_and_need_the_minimizer() {
    // Variable 4 is defined as variable 1, and then stands in for it.
    let steps: &[&[i32]] = &[&[4, -1], &[-4, 1], &[4, 2], &[4], &[2], &[]];
    let core = Drat::added(steps).check(&cube(), &Tuning::default()).unwrap();
    assert!(core.has_rat());
    let mut options = Options::default();
    assert_eq!(interpolates(&cube(), core.clone(), &options), Ok(true));
    options.minimize = 0;
    assert_eq!(interpolates(&cube(), core, &options), Err(Error::Rat));
}

#[test]
fn a_wrong_or_cut_off_drat_proof_names_its_step() {
    let check = |drat: Drat| drat.check(&cube(), &Tuning::default()).err();
    let bad = |step| Some(Error::BadStep { step, cause: StepFault::NotImplied });
    assert_eq!(check(Drat::added(&[&[1, 2], &[1], &[2], &[]])), None);
    // Propagation refutes what the third step leaves, but not what the second does.
    assert_eq!(check(Drat::added(&[&[1, 2], &[1], &[2]])), None);
    assert_eq!(check(Drat::added(&[&[1, 2], &[1]])), Some(Error::NoEmptyClause { steps: 2 }));
    assert_eq!(check(Drat::added(&[&[1, 2], &[]])), bad(2));
    let mut deleting = Drat::added(&[&[1, 2], &[1], &[2], &[]]);
    deleting.0.insert(1, (false, lits(&[3, 1, -2])));
    assert_eq!(check(deleting), bad(3));
}

#[test]
fn each_fault_of_an_lrat_step_is_named() {
    let formula = formula(&[&[&[1, 2], &[-1, 2], &[1, -2], &[-1, 3, 4]]]);
    let fault = |id, clause: &[i32], hints: &[i64]| match OutsideProof::new(&formula)
        .unwrap()
        .add_hinted(id, &lits(clause), hints)
    {
        Err(Error::BadStep { step: 1, cause }) => Some(cause),
        other => other.map(|()| None).unwrap(),
    };
    assert_eq!(fault(5, &[2], &[1, 2]), None);
    assert_eq!(fault(4, &[2], &[1, 2]), Some(StepFault::IdInUse(4)));
    assert_eq!(fault(5, &[2], &[1, 9]), Some(StepFault::UnknownHint(9)));
    assert_eq!(fault(5, &[2], &[4]), Some(StepFault::HintNotUnit(4)));
    assert_eq!(fault(5, &[-1], &[2]), Some(StepFault::NoConflict));
    // As a RAT step on -3, the only candidate is clause 4.
    assert_eq!(fault(5, &[-3, 2], &[-4, 2]), None);
    assert_eq!(fault(5, &[-3, 2], &[]), Some(StepFault::NoConflict));

    let mut mixed = OutsideProof::new(&formula).unwrap();
    mixed.add(&lits(&[2])).unwrap();
    assert_eq!(mixed.delete_ids(&[1]), Err(Error::BadStep { step: 2, cause: StepFault::Mixed }));
}

#[test]
fn each_deletion_takes_one_of_very_many_copies() {
    const COPIES: usize = 500_000;
    let (mut proof, clause) = (OutsideProof::new(&cube()).unwrap(), lits(&[7, -8]));
    (0..COPIES).for_each(|_| proof.add(&clause).unwrap());
    assert_eq!((0..COPIES + 5).filter(|_| proof.delete(&clause).unwrap()).count(), COPIES);
}
