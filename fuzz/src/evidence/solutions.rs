//! Satisfying assignments, as the SAT Competition and MiniSat write them.

use fastrand::Rng;

use super::case::{Case, File, Truth, without_each};
use crate::brute::clauses::{
    Clause, FIRST_SPARE, damage_clause, has_clash, random_clause, random_lit, random_variables,
    satisfies, satisfies_all, variables_of,
};
use crate::brute::{one_in, pick_mut};
use crate::numbers::{clause_line, cnf};
use crate::pieces::past_a_buffer;

#[derive(Clone)]
pub struct Solution {
    variables: Vec<i32>,
    clauses: Vec<Clause>,
    true_lits: Vec<i32>,
    /// The literals on each `v` line. With none, the form is MiniSat's.
    line_length: Option<usize>,
    /// Further unit clauses, whose values come first and fill a reader's buffer.
    padding: i32,
}

impl Solution {
    pub fn new(random: &mut Rng) -> Solution {
        let variables = random_variables(random.usize(1..=6), random);
        let true_lits: Vec<i32> = variables.iter().map(|&var| random_lit(&[var], random)).collect();
        let mut clauses: Vec<_> = (0..12).map(|_| random_clause(&variables, random)).collect();
        clauses.retain(|clause| satisfies(&true_lits, clause));
        let line_length = random.bool().then(|| random.usize(1..10));
        let padding = if one_in(50, random) { past_a_buffer(random) as i32 / 4 } else { 0 };
        Solution { variables, clauses, true_lits, line_length, padding }
    }
}

impl Case for Solution {
    fn damage(&mut self, random: &mut Rng) {
        match (random.bool(), pick_mut(&mut self.clauses, random)) {
            (true, Some(clause)) => damage_clause(clause, &self.variables, random),
            _ => damage_clause(&mut self.true_lits, &self.variables, random),
        }
    }

    fn truth(&self) -> Truth {
        let lits = &self.true_lits;
        // A tautology holds even if its variable has no value.
        let is_broken = |clause: &Clause| !satisfies(lits, clause) && !has_clash(clause);
        if has_clash(lits) || self.clauses.iter().any(is_broken) {
            return Truth::Fails;
        }
        let known = variables_of(&self.clauses);
        let is_declared = |lit: &i32| known.last().is_some_and(|&last| lit.abs() <= last);
        let holds = satisfies_all(lits, &self.clauses) && lits.iter().all(is_declared);
        if holds { Truth::Holds } else { Truth::Open }
    }

    fn files(&self) -> [File; 2] {
        let padding = FIRST_SPARE..FIRST_SPARE + self.padding;
        let mut clauses = self.clauses.clone();
        clauses.extend(padding.clone().map(|unit| vec![unit]));
        let lits: Vec<i32> = padding.chain(self.true_lits.iter().copied()).collect();
        let text = match self.line_length {
            None => format!("SAT\n{}", clause_line(&lits)),
            Some(length) => {
                let words: Vec<String> = lits.iter().chain(&[0]).map(i32::to_string).collect();
                let lines = words.chunks(length).map(|line| format!("v {}\n", line.join(" ")));
                format!("s SATISFIABLE\n{}", lines.collect::<String>())
            }
        };
        [File::text(cnf(&clauses), 'c'), File::text(text, 'c')]
    }

    fn smaller(&self) -> Vec<Solution> {
        let mut smaller = Vec::new();
        smaller.extend((self.padding > 0).then(|| Solution { padding: 0, ..self.clone() }));
        smaller.extend(without_each(self, |solution| &mut solution.clauses));
        smaller.extend(without_each(self, |solution| &mut solution.true_lits));
        smaller
    }
}
