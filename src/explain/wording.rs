//! Variables, clauses and formulas in the learner's own names.

use drupe_formats::named::Names;
use drupe_itp::{Interpolants, Violation};
use drupe_solver::{Lit, Var};

use super::Problem;
use super::term::Term;

pub(super) struct Wording {
    pub names: Names,
    groups: u32,
}

/// Such as `p, q and r`.
pub(super) fn list(items: impl IntoIterator<Item = String>, if_empty: &str) -> String {
    match &items.into_iter().collect::<Vec<_>>()[..] {
        [] => if_empty.to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}

/// Such as `1 lemma` or `2 lemmas`.
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

impl Wording {
    pub fn new(problem: &Problem) -> Wording {
        Wording {
            names: problem.names.clone().unwrap_or_default(),
            groups: problem.formula.groups(),
        }
    }

    /// Two groups are called after the sides of their cut.
    pub fn group(&self, group: u32) -> String {
        match (self.groups, group) {
            (2, 1) => "A".to_owned(),
            (2, _) => "B".to_owned(),
            _ => format!("G{group}"),
        }
    }

    pub fn lit(&self, lit: Lit) -> String {
        format!("{}{}", if lit.is_negative() { "!" } else { "" }, self.names.name(lit.var()))
    }

    /// Such as `p = false`.
    pub fn value(&self, lit: Lit) -> String {
        format!("{} = {}", self.names.name(lit.var()), !lit.is_negative())
    }

    pub fn values(&self, lits: &[Lit]) -> String {
        list(lits.iter().map(|&lit| self.value(lit)), "any values")
    }

    pub fn variables(&self, variables: &[Var]) -> String {
        list(variables.iter().map(|&var| self.names.name(var)), "no variable")
    }

    pub fn term(&self, lit: Lit) -> Term {
        Term::literal(self.names.name(lit.var()), lit.is_negative())
    }

    pub fn clause(&self, lits: &[Lit]) -> String {
        let mut terms: Vec<Term> = lits.iter().map(|&lit| self.term(lit)).collect();
        terms.sort_unstable();
        terms.dedup();
        let words: Vec<String> = terms.iter().map(Term::to_string).collect();
        if words.is_empty() { "⊥".to_owned() } else { words.join(" | ") }
    }

    pub fn formulas(&self, interpolants: &Interpolants) -> Vec<String> {
        let name = |var| self.names.name(var);
        let texts = Term::of(interpolants, &name).into_iter().zip(interpolants.formulas(&name));
        texts.map(|(term, summary)| term.map_or(summary, |term| term.to_string())).collect()
    }

    pub fn violation(&self, violation: &Violation) -> String {
        let mut text = violation.to_string();
        if let Some(var) = violation.variable() {
            text = text.replace(&format!("variable {var},"), &format!("{},", self.names.name(var)));
        }
        if self.groups == 2 {
            text =
                text.replace("group 1", "A").replace("group 2", "B").replace("interpolant 1", "it");
        }
        match violation.assignment() {
            [] => text,
            lits => format!("{text}: take {}", self.values(lits)),
        }
    }
}
