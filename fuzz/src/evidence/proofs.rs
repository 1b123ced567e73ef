//! DRAT and LRAT proofs, as text and binary.
//!
//! A checker that works backwards may overlook a wrong step. So a proof must be accepted if each
//! step is right, and refused if it does not work even without its wrong steps.

use fastrand::Rng;

use super::case::{Case, File, Truth, without_each};
use crate::brute::circuit::push_varint;
use crate::brute::clauses::{
    Clause, Effect, FIRST_SPARE, damage_clause, effect, has_clash, is_satisfiable, negated,
    propagate, random_clause, random_variables, unsatisfiable,
};
use crate::brute::refutation::{Step, numbered, refute};
use crate::brute::{drop_one, one_in, pick, pick_mut};
use crate::numbers::cnf;
use crate::pieces::past_a_buffer;

type Live = Vec<(i64, Clause)>;

#[derive(Clone)]
pub struct Proof {
    variables: Vec<i32>,
    clauses: Vec<Clause>,
    steps: Vec<Step>,
    is_lrat: bool,
    is_binary: bool,
    /// The first line of a text proof, if it has one that is no step.
    opening: &'static str,
    preamble: Preamble,
}

/// Right but needless steps over other variables, which come first and fill a reader's buffer.
#[derive(Clone, Copy, PartialEq)]
enum Preamble {
    None,
    LongStep(i32),
    Units(i32),
}

impl Proof {
    pub fn new(is_lrat: bool, random: &mut Rng) -> Proof {
        let variables = random_variables(random.usize(2..=6), random);
        let clauses = unsatisfiable(&variables, random);
        let steps = refute(&clauses, one_in(3, random), random);
        // Each literal takes two bytes or more, and each unit step four.
        let preamble = match random.u32(..100) {
            0 => Preamble::LongStep(past_a_buffer(random) as i32 / 2),
            1 => Preamble::Units(past_a_buffer(random) as i32 / 4),
            _ => Preamble::None,
        };
        // This is how Glucose starts its proofs.
        let opening = if !is_lrat && one_in(10, random) { "o proof DRUP\n" } else { "" };
        Proof { variables, clauses, steps, is_lrat, is_binary: random.bool(), opening, preamble }
    }

    fn is_strictly_right(&self) -> bool {
        let mut live = numbered(&self.clauses);
        let (mut last_id, mut fixed) = (live.len() as i64, Vec::new());
        for step in &self.steps {
            let root = propagate(&[], &live);
            // Checkers differ on whether a literal stays fixed when its reason is deleted.
            let is_unambiguous =
                root.conflicts || fixed.iter().all(|it| root.true_lits.contains(it));
            fixed.extend(root.true_lits);
            match step {
                Step::Add { id, lits, hints } => {
                    let is_right = if self.is_lrat {
                        *id > std::mem::replace(&mut last_id, *id) && hints_fit(lits, hints, &live)
                    } else {
                        propagate(lits, &live).conflicts
                            || is_unambiguous
                                && lits.first().is_some_and(|&it| is_rat(lits, it, &live, &live))
                    };
                    if !is_right || lits.is_empty() {
                        return is_right;
                    }
                    live.push((*id, lits.clone()));
                }
                Step::Delete { id, lits } => self.delete(&mut live, *id, lits),
            }
        }
        !self.is_lrat && propagate(&[], &live).conflicts
    }

    /// Passes over wrong steps, takes any pivot and any order of hints, and lets DRAT propagate
    /// over deleted clauses.
    fn could_pass(&self) -> bool {
        let mut live = numbered(&self.clauses);
        let mut kept = live.clone();
        for step in &self.steps {
            match step {
                Step::Add { id, lits, hints } => {
                    let mut usable = if self.is_lrat { live.clone() } else { kept.clone() };
                    usable.retain(|(id, _)| !self.is_lrat || hints.contains(id));
                    if propagate(lits, &usable).conflicts
                        || lits.iter().any(|&pivot| is_rat(lits, pivot, &live, &usable))
                    {
                        live.push((*id, lits.clone()));
                        kept.push((*id, lits.clone()));
                    }
                }
                Step::Delete { id, lits } => self.delete(&mut live, *id, lits),
            }
        }
        let says_empty = |step: &Step| matches!(step, Step::Add { lits, .. } if lits.is_empty());
        if self.is_lrat && self.steps.iter().any(says_empty) {
            return kept.iter().any(|(_, clause)| clause.is_empty());
        }
        propagate(&[], &kept).conflicts
    }

    fn delete(&self, live: &mut Live, id: i64, lits: &[i32]) {
        let within = |one: &[i32], other: &[i32]| one.iter().all(|lit| other.contains(lit));
        let is_meant = |(own_id, clause): &(i64, Clause)| match self.is_lrat {
            true => *own_id == id,
            false => within(clause, lits) && within(lits, clause),
        };
        if let Some(place) = live.iter().position(is_meant) {
            live.remove(place);
        }
    }

    /// The clauses and the steps, with the preamble's before the proof's own.
    fn with_preamble(&self) -> (Vec<Clause>, Vec<Step>) {
        let (mut clauses, first) = (self.clauses.clone(), FIRST_SPARE + 1);
        let (given, mut steps) = (clauses.len() as i64, Vec::new());
        match self.preamble {
            Preamble::None => {}
            Preamble::LongStep(length) => {
                let lits: Clause = (first..first + length).collect();
                clauses.push(lits.clone());
                steps.push(Step::Add { id: given + 2, lits, hints: vec![given + 1] });
            }
            Preamble::Units(count) => {
                for (unit, own) in (first..first + count).zip(given + 1..) {
                    clauses.push(vec![unit]);
                    let id = own + i64::from(count);
                    steps.push(Step::Add { id, lits: vec![unit], hints: vec![own] });
                }
            }
        }
        let shift = 2 * steps.len() as i64;
        let moved = |id: &mut i64| *id += if id.abs() > given { id.signum() * shift } else { 0 };
        for mut step in self.steps.iter().cloned() {
            match &mut step {
                Step::Add { id, hints, .. } => hints.iter_mut().chain([id]).for_each(moved),
                Step::Delete { id, .. } => moved(id),
            }
            steps.push(step);
        }
        (clauses, steps)
    }

    /// The numbers of a step, with their closing zeros.
    fn numbers(&self, step: &Step) -> Vec<i64> {
        let list = |lits: &[i32]| lits.iter().map(|&lit| lit.into()).chain([0]).collect::<Vec<_>>();
        match step {
            Step::Add { id, lits, hints } if self.is_lrat => {
                [&[*id], &list(lits)[..], hints, &[0]].concat()
            }
            Step::Delete { id, .. } if self.is_lrat => vec![*id, 0],
            Step::Add { lits, .. } | Step::Delete { lits, .. } => list(lits),
        }
    }

    fn binary(&self, steps: &[Step]) -> File {
        let mut bytes = Vec::new();
        for step in steps {
            bytes.push(if matches!(step, Step::Add { .. }) { b'a' } else { b'd' });
            for number in self.numbers(step) {
                push_varint(&mut bytes, 2 * number.unsigned_abs() + u64::from(number < 0));
            }
        }
        File::exact(bytes)
    }

    fn text(&self, steps: &[Step], mut last_id: i64) -> File {
        let mut text = self.opening.to_owned();
        for step in steps {
            match step {
                Step::Add { id, .. } => last_id = *id,
                Step::Delete { .. } if self.is_lrat => text += &format!("{last_id} d "),
                Step::Delete { .. } => text += "d ",
            }
            let words: Vec<String> = self.numbers(step).iter().map(i64::to_string).collect();
            text += &(words.join(" ") + "\n");
        }
        File::text(text, 'c')
    }
}

/// Whether each resolvent with a candidate follows from the usable clauses.
fn is_rat(lits: &[i32], pivot: i32, candidates: &Live, usable: &Live) -> bool {
    let mut candidates = candidates.iter().filter(|(_, clause)| clause.contains(&-pivot));
    candidates.all(|(_, clause)| propagate(&resolvent(lits, pivot, clause), usable).conflicts)
}

fn resolvent(lits: &[i32], pivot: i32, other: &[i32]) -> Clause {
    lits.iter().chain(other.iter().filter(|&&lit| lit != -pivot)).copied().collect()
}

/// LRAT to the letter: each hint is unit and the last conflicts. Of RAT steps it knows only those
/// whose resolvents are all tautologies.
fn hints_fit(lits: &[i32], hints: &[i64], live: &Live) -> bool {
    if has_clash(lits) {
        return false;
    }
    if let (Some(&pivot), true) = (lits.first(), hints.iter().all(|&hint| hint < 0)) {
        let candidates = live.iter().filter(|(_, clause)| clause.contains(&-pivot));
        return candidates.map(|(id, _)| -id).eq(hints.iter().copied())
            && is_rat(lits, pivot, live, &Vec::new());
    }
    let mut true_lits = negated(lits);
    for (place, hint) in hints.iter().enumerate() {
        let clause = live.iter().find(|(id, _)| id == hint);
        match clause.map(|(_, clause)| effect(&true_lits, clause)) {
            Some(Effect::Unit(lit)) => true_lits.push(lit),
            Some(Effect::Conflict) => return place + 1 == hints.len(),
            _ => return false,
        }
    }
    false
}

impl Case for Proof {
    fn damage(&mut self, random: &mut Rng) {
        let (variables, steps) = (&self.variables, &mut self.steps);
        let (place, other) = (random.usize(..=steps.len()), random.usize(..=steps.len()));
        let can_swap = place.max(other) < steps.len();
        let any_id = random.i64(1..=(self.clauses.len() + steps.len() + 1) as i64);
        match (random.u32(..12), steps.get_mut(place)) {
            (0..3, _) => pick_mut(&mut self.clauses, random)
                .into_iter()
                .for_each(|clause| damage_clause(clause, variables, random)),
            (3 | 4, Some(Step::Add { hints, .. })) if self.is_lrat => match random.u32(..3) {
                0 => drop_one(hints, random),
                1 => random.shuffle(hints),
                _ => hints.insert(random.usize(..=hints.len()), pick(&[any_id, -any_id], random)),
            },
            (3..6, Some(Step::Add { lits, .. })) => damage_clause(lits, variables, random),
            (6, _) => steps.truncate(place),
            (7, _) if can_swap => steps.swap(place, other),
            (8, _) => {
                let clause = self.clauses.get(any_id as usize - 1).cloned();
                let lits = clause.unwrap_or_else(|| random_clause(variables, random));
                steps.insert(place, Step::Delete { id: any_id, lits });
            }
            (9, Some(step)) => {
                let copy = step.clone();
                steps.insert(other, copy);
            }
            _ => drop_one(steps, random),
        }
    }

    fn truth(&self) -> Truth {
        let is_right = self.is_strictly_right();
        if is_satisfiable(&self.clauses) {
            assert!(!is_right, "the fuzzer's own checker refutes satisfiable clauses");
            return Truth::Fails;
        }
        if is_right || !self.could_pass() { Truth::of(is_right) } else { Truth::Open }
    }

    fn files(&self) -> [File; 2] {
        let (clauses, steps) = self.with_preamble();
        let proof = if self.is_binary {
            self.binary(&steps)
        } else {
            self.text(&steps, clauses.len() as i64)
        };
        [File::text(cnf(&clauses), 'c'), proof]
    }

    fn smaller(&self) -> Vec<Proof> {
        let mut smaller = Vec::new();
        if self.preamble != Preamble::None {
            smaller.push(Proof { preamble: Preamble::None, ..self.clone() });
        }
        if self.is_binary {
            smaller.push(Proof { is_binary: false, ..self.clone() });
        }
        smaller.extend(without_each(self, |proof| &mut proof.steps));
        smaller.extend(without_each(self, |proof| &mut proof.clauses));
        smaller
    }
}
