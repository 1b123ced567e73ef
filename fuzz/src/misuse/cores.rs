//! Cores that a user builds from lemmas and antecedents, some of which are wrong.

use anyhow::{Context, Result, ensure};
use drupe::itp::{self, Core, Formula};
use drupe::{Budget, Colour, Options};
use fastrand::Rng;

use crate::brute::clauses::{Clause, damage_clause, is_satisfiable, unsatisfiable};
use crate::brute::refutation::{Step, refute};
use crate::brute::{drop_one, pick, pick_mut};
use crate::campaign::Counts;
use crate::numbers::{lits, numbers};

const VARIABLES: [i32; 4] = [1, 2, 5, i32::MAX];

#[derive(Clone, Debug)]
pub enum Part {
    Given(Colour, Clause),
    /// With its antecedents, counted from 0.
    Lemma(Clause, Vec<usize>),
}

pub fn parts(random: &mut Rng) -> Vec<Part> {
    let clauses = unsatisfiable(&VARIABLES, random);
    let given = |clause: &Clause| Part::Given(Colour(random.u32(..=3)), clause.clone());
    let mut parts: Vec<Part> = clauses.iter().map(given).collect();
    for step in refute(&clauses, false, random) {
        if let Step::Add { lits, hints, .. } = step {
            parts.push(Part::Lemma(lits, hints.iter().map(|&id| id as usize - 1).collect()));
        }
    }
    for _ in 0..random.usize(..3) {
        let any = pick(&[random.usize(..=parts.len()), usize::MAX], random);
        match (random.u32(..4), pick_mut(&mut parts, random)) {
            (0, Some(Part::Lemma(_, antecedents))) => drop_one(antecedents, random),
            (1, Some(Part::Lemma(_, antecedents))) => {
                antecedents.insert(random.usize(..=antecedents.len()), any);
            }
            (_, Some(Part::Given(_, clause) | Part::Lemma(clause, _))) => {
                damage_clause(clause, &VARIABLES, random);
            }
            (_, None) => {}
        }
    }
    parts
}

pub fn run(parts: &[Part], counts: &mut Counts) -> Result<()> {
    let (mut formula, mut given, mut lemmas) = (Formula::new(), Vec::new(), Vec::new());
    for part in parts {
        match part {
            Part::Given(colour, clause) => {
                formula.push(*colour, &lits(clause));
                given.push(clause.clone());
            }
            Part::Lemma(clause, antecedents) => lemmas.push((lits(clause), antecedents.clone())),
        }
    }
    match Core::new(&formula, lemmas) {
        Ok(core) => check_core(core, &given).map(|()| counts.note("cores"))?,
        Err(_) => counts.note("refused"),
    }
    Ok(())
}

/// Its leaves must be given and unsatisfiable, and the pipeline must be able to use it.
pub fn check_core(core: Core, given: &[Clause]) -> Result<()> {
    let leaves: Vec<Clause> = core.leaves().map(|leaf| numbers(leaf.lits)).collect();
    let within = |one: &Clause, other: &Clause| one.iter().all(|lit| other.contains(lit));
    for leaf in &leaves {
        let is_given = given.iter().any(|clause| within(clause, leaf) && within(leaf, clause));
        ensure!(is_given, "the core holds {leaf:?}, which was never given");
    }
    ensure!(!is_satisfiable(&leaves), "the core {leaves:?} is satisfiable");
    if core.groups() >= 2 {
        let mut options = Options::default();
        options.minimize = 0;
        itp::interpolate(core, &options, &mut Budget::unlimited(), &mut |_| {})
            .context("trim gave a core that cannot be interpolated")?;
    }
    Ok(())
}
