//! Clauses over a handful of variables: truth tables and unit propagation.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::{bit, drop_one, one_in, pick, pick_mut};

pub type Clause = Vec<i32>;

/// Random variables are below this, or far above. Callers may use those just above as new ones.
pub const FIRST_SPARE: i32 = 200;

/// Distinct variables. Their numbers vary, since in a binary file some look like letters or blanks.
pub fn random_variables(count: usize, random: &mut Rng) -> Vec<i32> {
    let mut variables: Vec<i32> =
        if random.bool() { (1..=count as i32).collect() } else { (1..FIRST_SPARE).collect() };
    random.shuffle(&mut variables);
    variables.truncate(count);
    if one_in(20, random) {
        variables[0] = random.i32(1 << 20..);
    }
    variables
}

pub fn random_lit(variables: &[i32], random: &mut Rng) -> i32 {
    pick(variables, random) * pick(&[1, -1], random)
}

/// Mostly of three literals, so that refuting needs search. They may repeat or clash.
pub fn random_clause(variables: &[i32], random: &mut Rng) -> Clause {
    let mut chosen = variables.to_vec();
    random.shuffle(&mut chosen);
    chosen.truncate(if one_in(25, random) { 1 } else { pick(&[2, 3, 3, 4], random) });
    chosen.extend(one_in(20, random).then(|| pick(variables, random)));
    chosen.into_iter().map(|var| var * pick(&[1, -1], random)).collect()
}

/// Random clauses, up to the first that makes them unsatisfiable.
pub fn unsatisfiable(variables: &[i32], random: &mut Rng) -> Vec<Clause> {
    let (mut clauses, mut models) = (Vec::new(), assignments(variables));
    while !models.is_empty() {
        let (clause, before) = (random_clause(variables, random), models.len());
        models.retain(|model| satisfies(model, &clause));
        // With few needless clauses, damage to any one is likely to matter.
        if models.len() < before || one_in(10, random) {
            clauses.push(clause);
        }
    }
    random.shuffle(&mut clauses);
    clauses
}

/// Drops, negates or adds one literal.
pub fn damage_clause(clause: &mut Clause, variables: &[i32], random: &mut Rng) {
    match random.u32(..3) {
        0 => drop_one(clause, random),
        1 => pick_mut(clause, random).into_iter().for_each(|lit| *lit = -*lit),
        _ => clause.insert(random.usize(..=clause.len()), random_lit(variables, random)),
    }
}

pub fn variables_of<'a>(clauses: impl IntoIterator<Item = &'a Clause>) -> Vec<i32> {
    let variables: BTreeSet<i32> = clauses.into_iter().flatten().map(|lit| lit.abs()).collect();
    variables.into_iter().collect()
}

/// Every assignment, as its true literals.
pub fn assignments(variables: &[i32]) -> Vec<Vec<i32>> {
    let assignment = |row| {
        let lit = |(place, &var): (usize, &i32)| if bit(row, place) { var } else { -var };
        variables.iter().enumerate().map(lit).collect()
    };
    (0..1 << variables.len()).map(assignment).collect()
}

pub fn satisfies(true_lits: &[i32], clause: &[i32]) -> bool {
    clause.iter().any(|lit| true_lits.contains(lit))
}

pub fn satisfies_all(true_lits: &[i32], clauses: &[Clause]) -> bool {
    clauses.iter().all(|clause| satisfies(true_lits, clause))
}

pub fn is_satisfiable(clauses: &[Clause]) -> bool {
    assignments(&variables_of(clauses)).iter().any(|model| satisfies_all(model, clauses))
}

pub fn has_clash(lits: &[i32]) -> bool {
    lits.iter().any(|lit| lits.contains(&-lit))
}

pub fn negated(lits: &[i32]) -> Vec<i32> {
    lits.iter().map(|lit| -lit).collect()
}

/// What a clause says under a partial assignment.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Conflict,
    Unit(i32),
    Nothing,
}

pub fn effect(true_lits: &[i32], clause: &[i32]) -> Effect {
    let mut open = clause.iter().copied().filter(|lit| !true_lits.contains(&-lit));
    match open.next() {
        None => Effect::Conflict,
        Some(lit) if !true_lits.contains(&lit) && open.all(|other| other == lit) => {
            Effect::Unit(lit)
        }
        Some(_) => Effect::Nothing,
    }
}

/// Where unit propagation ends.
pub struct Propagation {
    pub true_lits: Vec<i32>,
    /// The ids of the clauses that became unit, in order, and then that of the conflict.
    pub used: Vec<i64>,
    pub conflicts: bool,
}

/// Makes the literals of `lemma` false, and propagates over clauses with ids.
pub fn propagate(lemma: &[i32], clauses: &[(i64, Clause)]) -> Propagation {
    let (mut true_lits, mut used) = (negated(lemma), Vec::new());
    let mut conflicts = has_clash(lemma);
    while !conflicts {
        let mut effects = clauses.iter().map(|(id, clause)| (*id, effect(&true_lits, clause)));
        let Some((id, effect)) = effects.find(|&(_, effect)| effect != Effect::Nothing) else {
            break;
        };
        used.push(id);
        match effect {
            Effect::Unit(lit) => true_lits.push(lit),
            _ => conflicts = true,
        }
    }
    Propagation { true_lits, used, conflicts }
}
