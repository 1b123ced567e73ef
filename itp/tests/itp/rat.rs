//! LRAT from any core, held to a naive checker; and random proofs, held to truth tables.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicU32, Ordering};

use drupe_itp::{Colour, Core, Engine, Formula, LratLine, Outcome, OutsideProof, Tuning, minimize};
use drupe_solver::{Budget, Lit};

use crate::support::*;

type Clause = BTreeSet<Lit>;

/// Whether the hints end in a conflict. Each before it must imply something new.
fn conflicts(live: &BTreeMap<u64, Clause>, falsified: &mut Clause, hints: &[i64]) -> bool {
    hints.iter().enumerate().any(|(place, &hint)| {
        let open: Vec<Lit> = live[&(hint as u64)].difference(falsified).copied().collect();
        assert!(open.len() == 1 || open.is_empty() && place + 1 == hints.len());
        assert!(open.iter().all(|&lit| falsified.insert(!lit)));
        open.is_empty()
    })
}

fn clashes(lits: &Clause) -> bool {
    lits.iter().any(|&lit| lits.contains(&!lit))
}

/// The strictest reading of LRAT, with every candidate listed in order. Returns the last clause.
fn check_lines(formula: &Formula, core: &Core) -> Clause {
    let clauses = formula.iter().map(|clause| clause.1.iter().copied().collect());
    let (mut live, mut last): (BTreeMap<u64, Clause>, _) = ((1..).zip(clauses).collect(), None);
    let checked = core.lrat_lines(|line| {
        match line {
            LratLine::Delete(ids) => ids.iter().for_each(|id| assert!(live.remove(id).is_some())),
            LratLine::Add { id, lits, hints } => {
                let lemma: Clause = lits.iter().copied().collect();
                let mut falsified = lemma.clone();
                let (shared, rest) = hints.split_at(hints.iter().take_while(|&&h| h > 0).count());
                if !clashes(&lemma) && !conflicts(&live, &mut falsified, shared) {
                    let mut sections = rest.chunk_by(|_, &next| next > 0);
                    for (&id, other) in live.iter().filter(|other| other.1.contains(&!lits[0])) {
                        let section = sections.next().unwrap();
                        assert_eq!(section[0], -(id as i64));
                        let rest = other.iter().filter(|&&lit| lit != !lits[0]);
                        let mut both = falsified.iter().chain(rest).copied().collect();
                        assert!(clashes(&both) || conflicts(&live, &mut both, &section[1..]));
                    }
                    assert!(sections.next().is_none());
                }
                assert!(id > formula.len() as u64 && live.insert(id, lemma.clone()).is_none());
                last = Some(lemma);
            }
        }
        Ok::<(), ()>(())
    });
    checked.ok().and(last).unwrap()
}

fn check_again(formula: &Formula, core: &Core) -> Core {
    let mut proof = OutsideProof::new(formula).unwrap();
    let checked = core.lrat_lines(|line| match line {
        LratLine::Add { id, lits, hints } => proof.add_hinted(id, lits, hints),
        LratLine::Delete(ids) => proof.delete_ids(&Vec::from_iter(ids.iter().map(|&id| id as i64))),
    });
    assert_eq!((checked, proof.absent_deletions()), (Ok(()), 0));
    proof.finish(&Tuning::default(), &mut Budget::unlimited()).unwrap()
}

/// Random short clauses added and deleted, over so few variables that many steps happen to hold.
#[test]
fn random_drat_proofs_refute_only_what_is_unsatisfiable() {
    let (accepted, with_rat) = (AtomicU32::new(0), AtomicU32::new(0));
    for_seeds(6000, |random| {
        let (mut formula, variables) = (Formula::new(), 4 + random.below(2));
        let mut known: Vec<Vec<Lit>> = Vec::new();
        for _ in 0..10 + random.below(20) {
            known.push((0..3).map(|_| random.lit(variables)).collect());
            formula.push(Colour::A, known.last().unwrap());
        }
        let mut proof = OutsideProof::new(&formula).unwrap();
        for _ in 0..random.below(14) {
            if random.one_in(4) {
                proof.delete(&known[random.below(known.len() as u32) as usize]).unwrap();
            } else {
                known.push((0..1 + random.below(2)).map(|_| random.lit(variables + 2)).collect());
                proof.add(known.last().unwrap()).unwrap();
            }
        }
        let Ok(core) = proof.finish(&random.tuning(), &mut Budget::unlimited()) else { return };
        let again = check_again(&formula, &core);
        for core in [&core, &again] {
            assert_eq!(Table::all(core.leaves().map(|leaf| leaf.lits)), Table::FALSE);
            assert_eq!(check_lines(&formula, core), Clause::new());
        }
        accepted.fetch_add(1, Ordering::Relaxed);
        with_rat.fetch_add(u32::from(again.has_rat()), Ordering::Relaxed);
    });
    let counts = [accepted, with_rat].map(AtomicU32::into_inner);
    assert!(counts[0] > 300 && counts[1] > 30, "{counts:?}");
}

/// Tries random steps with random hints, and keeps those that pass.
#[test]
fn random_lrat_steps_keep_a_formula_satisfiable() {
    let passed = AtomicU32::new(0);
    for_seeds(300, |random| {
        let (mut formula, mut live) = (Formula::new(), BTreeMap::new());
        for id in 1..=5 {
            // The first literal is positive, so all true is a model.
            let lits = vec![random.lit(3).var().positive(), random.lit(3)];
            formula.push(Colour::A, &lits);
            live.insert(id, lits);
        }
        let mut proof = OutsideProof::new(&formula).unwrap();
        for _ in 0..200 {
            let id = 1 + random.below(12);
            if random.one_in(20) {
                let absent = proof.absent_deletions() + u64::from(live.remove(&id).is_none());
                proof.delete_ids(&[id.into()]).unwrap();
                assert_eq!(proof.absent_deletions(), absent);
                continue;
            }
            let lits: Vec<Lit> = (0..random.below(3)).map(|_| random.lit(4)).collect();
            let hints: Vec<i64> =
                (0..random.below(4)).map(|_| random.below(18) as i64 - 6).collect();
            if proof.add_hinted(id.into(), &lits, &hints).is_ok() {
                assert!(live.insert(id, lits).is_none());
                assert_ne!(Table::all(live.values().map(Vec::as_slice)), Table::FALSE);
                passed.fetch_add(1, Ordering::Relaxed);
            }
        }
    });
    assert!(passed.into_inner() > 1000);
}

#[test]
fn under_assumptions_lrat_ends_in_the_clause_of_the_failed_ones() {
    for_seeds(300, |random| {
        let (whole, options, mut formula) =
            (random.unsatisfiable(), random.options(), Formula::new());
        whole
            .iter()
            .take(whole.len() * 3 / 4)
            .for_each(|(colour, lits)| formula.push(colour, lits));
        let mut solver = load(&formula, random.engine());
        let assumptions: Vec<_> = (0..5).map(|_| (Colour::A, random.lit(VARIABLES))).collect();
        let Ok(Outcome::Unsat(mut refutation)) = solver.solve_assuming(assumptions) else { return };
        let failed: Clause = refutation.failed().lits().iter().map(|&lit| !lit).collect();
        let (tuning, budget) = (&options.tuning, &mut Budget::unlimited());
        let core = refutation.core(&options, budget).unwrap();
        assert_eq!(check_lines(&formula, &core), failed);
        let smaller = minimize(&core, &mut Engine::new(&options.engine, tuning), tuning, budget);
        assert!(check_lines(&formula, &smaller.unwrap()).is_subset(&failed));
    });
}

#[test]
fn a_proof_without_steps_suffices_where_propagation_refutes() {
    let finish = |clauses: &[&[i32]]| {
        let proof = OutsideProof::new(&formula(&[clauses])).unwrap();
        proof.finish(&Tuning::default(), &mut Budget::unlimited()).is_ok()
    };
    assert!(finish(&[&[1], &[-1, 2], &[-2]]));
    assert!(!finish(&[&[1], &[-1, 2]]));
}

#[test]
fn drat_deletions_of_absent_clauses_are_counted() {
    let mut proof = OutsideProof::new(&formula(&[&[&[1], &[-1, 2], &[3, 4]]])).unwrap();
    let deleted = [&[4, 3][..], &[3, 4], &[2], &[3], &[]].map(|clause| proof.delete(&lits(clause)));
    assert_eq!(deleted, [true, false, true, false, false].map(Ok));
    assert_eq!(proof.absent_deletions(), 3);
}
