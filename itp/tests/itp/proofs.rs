//! Trim, the minimizer, replay and LRAT, each checked step by step.

use std::collections::{BTreeMap, BTreeSet};

use drupe_itp::{Chain, Core, Formula, Leaf, LratStep, Origin, Visitor, minimize, replay};
use drupe_solver::{Budget, Lit};

use crate::support::*;

type Clause = BTreeSet<Lit>;

fn set(lits: &[Lit]) -> Clause {
    lits.iter().copied().collect()
}

/// Checks that a leaf is the clause that it claims to be.
fn check_leaf(formula: &Formula, leaf: Leaf<'_>) {
    let Origin::Input(index) = leaf.origin else { panic!("there are no assumptions") };
    let (colour, lits) = formula.iter().nth(index).unwrap();
    assert_eq!((colour, set(lits)), (leaf.colour, set(leaf.lits)));
}

struct Resolver<'a> {
    formula: &'a Formula,
    clauses: Vec<Clause>,
    unused: BTreeSet<usize>,
    steps: usize,
}

impl Visitor for Resolver<'_> {
    fn leaf(&mut self, leaf: Leaf<'_>) {
        check_leaf(self.formula, leaf);
        self.unused.insert(self.clauses.len());
        self.clauses.push(set(leaf.lits));
    }

    fn chain(&mut self, chain: Chain<'_>) {
        let mut resolvent = self.clauses[chain.start].clone();
        self.unused.remove(&chain.start);
        for &(pivot, reason) in chain.steps {
            assert!(resolvent.remove(&!pivot) && self.clauses[reason].contains(&pivot));
            resolvent.extend(self.clauses[reason].iter().filter(|&&lit| lit != pivot));
            self.unused.remove(&reason);
        }
        assert_eq!(resolvent, set(chain.resolvent));
        self.steps += chain.steps.len();
        self.unused.insert(self.clauses.len());
        self.clauses.push(resolvent);
    }
}

/// The strictest reading of LRAT: each hint but the last is unit and new, and the last conflicts.
pub fn check_lrat(formula: &Formula, core: &Core) {
    let mut live: BTreeMap<u64, Clause> =
        (1..).zip(formula.iter().map(|clause| set(clause.1))).collect();
    let (mut last_id, mut refuted) = (formula.len() as u64, false);
    let checked = core.lrat(|step| {
        match step {
            LratStep::Delete(ids) => ids.iter().for_each(|id| assert!(live.remove(id).is_some())),
            LratStep::Add { id, lits, hints } => {
                let mut falsified = set(lits);
                for (place, hint) in hints.iter().enumerate() {
                    let open: Vec<Lit> = live[hint].difference(&falsified).copied().collect();
                    assert_eq!(open.len(), usize::from(place + 1 < hints.len()));
                    assert!(open.iter().all(|&lit| falsified.insert(!lit)));
                }
                assert!(id > last_id && !hints.is_empty());
                (last_id, refuted) = (id, lits.is_empty());
                live.insert(id, set(lits));
            }
        }
        Ok::<(), ()>(())
    });
    assert!(checked.is_ok() && refuted);
}

fn check_pipeline(formula: &Formula, random: &mut Random) {
    let options = random.options();
    let mut core = refute(formula, &options);
    for _ in 0..options.minimize {
        let smaller = minimize(
            &core,
            &mut drupe_itp::Engine::new(&options.engine, &options.tuning),
            &options.tuning,
            &mut Budget::unlimited(),
        )
        .unwrap();
        assert!(smaller.leaves().all(|leaf| core.leaves().any(|old| old.origin == leaf.origin)));
        core = smaller;
    }
    core.leaves().for_each(|leaf| check_leaf(formula, leaf));
    check_lrat(formula, &core);

    let proof = replay(core, &options.tuning, &mut Budget::unlimited()).unwrap();
    let mut resolver = Resolver { formula, clauses: Vec::new(), unused: BTreeSet::new(), steps: 0 };
    proof.visit(&mut resolver, &mut Budget::unlimited()).unwrap();
    assert_eq!(resolver.clauses.last(), Some(&Clause::new()));
    assert_eq!((resolver.unused.len(), resolver.steps), (1, proof.core().steps()));
}

#[test]
fn cores_are_lrat_proofs_and_every_replayed_chain_resolves() {
    for_seeds(1000, |random| check_pipeline(&random.unsatisfiable(), random));
    for_seeds(100, |random| check_pipeline(&random.large(), random));
    for_seeds(10, |random| check_pipeline(&formula(&[&[&[1], &[]], &[&[2]]]), random));
}
