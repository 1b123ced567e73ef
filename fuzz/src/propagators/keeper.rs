//! The random propagator: it keeps some clauses from drupe, and gives them away in every manner that
//! the contract allows. It also checks all that it is told.

use std::collections::BTreeSet;

use drupe::solver::{Propagator, Search};
use drupe::{Lit, Var};
use fastrand::Rng;

use super::groups::Groups;
use super::mischief::Expected;
use crate::numbers::{lit, lits, numbers};
use crate::theory::Theory;

/// Backtracks and new variables in one solve. Without a limit it might never end.
const WHIMS: u32 = 12;

/// A clause that the solver has been given.
pub struct Given {
    pub lits: Vec<i32>,
    pub group: u32,
    pub forgettable: bool,
}

/// How often, in percent, the propagator does each thing in one solve.
#[derive(Default)]
pub struct Habits {
    pub is_lazy: bool,
    looks: u32,
    implies: u32,
    forgets: u32,
    decides: u32,
    whims: u32,
}

pub struct Keeper {
    pub theory: Theory,
    /// The group of each held clause.
    pub homes: Vec<u32>,
    pub groups: Groups,
    pub observed: BTreeSet<i32>,
    pub given: Vec<Given>,
    /// What it has implied in this solve, each with its level.
    pub implied: Vec<(usize, i32)>,
    pub random: Rng,
    pub habits: Habits,
    /// The number of questions before it breaks the contract, if it will.
    pub fuse: Option<u32>,
    pub expected: Expected,
    whims_left: u32,
}

impl Keeper {
    pub fn new(seed: u64, groups: Groups) -> Keeper {
        let (theory, homes, observed, given, implied, habits) = Default::default();
        let (random, fuse, expected) = (Rng::with_seed(seed), None, Expected::Answer);
        Keeper {
            theory,
            homes,
            groups,
            observed,
            given,
            implied,
            random,
            habits,
            fuse,
            expected,
            whims_left: 0,
        }
    }

    /// Takes new habits for the next solve.
    pub fn restart(&mut self, fuse: Option<u32>) {
        assert!(self.theory.starts.is_empty(), "the last solve has not ended at level 0");
        self.theory.undo(0);
        self.implied.clear();
        let mut percent = |choices: [u32; 4]| choices[self.random.usize(..4)];
        self.habits = Habits {
            is_lazy: percent([0, 0, 0, 1]) * percent([0, 0, 1, 1]) == 1,
            looks: percent([10, 50, 100, 100]),
            implies: percent([0, 70, 100, 100]),
            forgets: percent([0, 50, 100, 100]),
            decides: percent([0, 0, 30, 100]),
            whims: percent([0, 0, 3, 20]),
        };
        (self.fuse, self.expected, self.whims_left) = (fuse, Expected::Answer, WHIMS);
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    /// An observed literal that passes the test.
    pub fn any_lit(&mut self, test: impl Fn(&Theory, i32) -> bool) -> Option<i32> {
        let all = self.observed.iter().flat_map(|&var| [var, -var]);
        let fitting: Vec<i32> = all.filter(|&lit| test(&self.theory, lit)).collect();
        self.random.choice(fitting)
    }

    pub fn give(&mut self, mut clause: Vec<i32>, home: u32, search: &mut Search<'_>) {
        if self.chance(5) {
            clause.extend(clause.first().copied());
        }
        self.random.shuffle(&mut clause);
        let (forgettable, names_group) = (self.chance(self.habits.forgets), self.chance(80));
        let lemma = search.add_clause(&lits(&clause)).forgettable(forgettable);
        let unnamed = self.groups.first_for(&clause).filter(|_| !names_group);
        if unnamed.is_none() {
            lemma.group(home);
        }
        let group = unnamed.unwrap_or(home);
        self.groups.add(group, &clause);
        self.given.push(Given { lits: clause, group, forgettable });
    }

    fn give_held(&mut self, index: usize, search: &mut Search<'_>) {
        let clause = self.theory.clauses[index].clone();
        self.observe(&clause, search);
        self.give(clause, self.homes[index], search);
    }

    fn observe(&mut self, clause: &[i32], search: &mut Search<'_>) {
        for var in clause.iter().map(|lit| lit.abs()).filter(|&var| self.observed.insert(var)) {
            search.observe(lit(var).var());
        }
    }

    /// Something that the held clauses do not call for.
    fn follow_whim(&mut self, may_backtrack: bool, search: &mut Search<'_>) {
        if self.whims_left == 0 || self.homes.is_empty() || !self.chance(self.habits.whims) {
            return;
        }
        self.whims_left -= 1;
        let index = self.random.usize(..self.homes.len());
        let mut clause = self.theory.clauses[index].clone();
        match self.random.u32(..5) {
            0 | 1 if may_backtrack && search.level() > 0 => {
                search.backtrack(self.random.u32(..search.level()));
            }
            2 => self.observe(&clause, search),
            3 => {
                // The two halves of a clause, joined by a new variable.
                self.observe(&clause, search);
                let link = search.new_var().to_dimacs();
                self.observed.insert(link);
                let mut tail = clause.split_off(clause.len() / 2);
                clause.push(link);
                tail.push(-link);
                for half in [clause, tail] {
                    self.groups.add(self.homes[index], &[link]);
                    search.add_clause(&lits(&half)).group(self.homes[index]);
                    self.given.push(Given {
                        lits: half,
                        group: self.homes[index],
                        forgettable: false,
                    });
                }
            }
            _ => self.give_held(index, search),
        }
    }

    /// Before a question, it must have been told just what the solver has assigned.
    fn check_news(&self, search: &Search<'_>) {
        assert!(!self.habits.is_lazy, "a lazy propagator is called");
        assert_eq!(self.theory.starts.len(), search.level() as usize, "levels were not told");
        for &var in &self.observed {
            assert_eq!(self.theory.value(var), search.value(lit(var)), "{var} was told wrongly");
        }
    }
}

impl Propagator for Keeper {
    fn is_lazy(&self) -> bool {
        self.habits.is_lazy
    }

    fn assign(&mut self, lits: &[Lit], search: &Search<'_>) {
        assert_eq!(self.theory.starts.len(), search.level() as usize, "levels were not told");
        for &lit in lits {
            let number = lit.to_dimacs();
            assert!(self.observed.contains(&number.abs()), "{lit} is told, but not observed");
            assert_eq!(self.theory.value(number), None, "{lit} is told twice");
            let opens_level = self.theory.starts.last() == Some(&self.theory.trail.len());
            assert!(opens_level || !search.is_decision(lit), "{lit} is a decision within a level");
            self.theory.assign(number);
        }
    }

    fn new_level(&mut self) {
        self.theory.new_level();
    }

    fn backtrack(&mut self, level: u32) {
        assert!((level as usize) < self.theory.starts.len(), "level {level} is not lower");
        self.theory.backtrack(level as usize);
    }

    fn propagate(&mut self, search: &mut Search<'_>) {
        self.check_news(search);
        if self.misbehaves_in_propagate(search) {
            return;
        }
        let (told, count) = (self.theory.trail.len(), self.homes.len());
        let (looked_at, first) =
            (usize::from(self.chance(self.habits.looks)), self.random.usize(..=count));
        for index in (first..count).chain(0..first).take(looked_at * count) {
            let Some(forced) = self.theory.forced(index, first) else { continue };
            if !self.observed.contains(&forced.abs()) || !self.chance(self.habits.implies) {
                self.give_held(index, search);
                break;
            }
            self.theory.reasons.insert(forced, index);
            self.implied.push((self.theory.starts.len(), forced));
            search.imply(lit(forced));
            if self.theory.value(forced).is_some() || self.chance(10) {
                break;
            }
            // Later literals of the batch may rest on this one, and repeating it is harmless.
            self.theory.assign(forced);
            if self.chance(5) {
                search.imply(lit(forced));
            }
        }
        self.theory.undo(told);
        self.follow_whim(false, search);
    }

    fn explain(&mut self, lit: Lit, search: &mut Search<'_>) {
        let index = self.theory.reasons[&lit.to_dimacs()];
        if !self.misbehaves_in_explain(lit.to_dimacs(), index, search) {
            self.give_held(index, search);
        }
    }

    fn decide(&mut self, search: &mut Search<'_>) -> Option<Lit> {
        self.check_news(search);
        if let Some(choice) = self.misbehaves_in_decide(search) {
            return choice;
        }
        let decides = self.chance(self.habits.decides);
        let choice = decides.then(|| self.any_lit(|theory, lit| theory.value(lit).is_none()));
        self.follow_whim(true, search);
        choice.flatten().map(lit)
    }

    fn check_model(&mut self, model: &[Lit], search: &mut Search<'_>) -> bool {
        let vars = model.iter().map(|lit| lit.var()).map(Var::to_dimacs);
        assert!(vars.eq(self.observed.iter().copied()), "a model is not of the observed variables");
        if !self.habits.is_lazy {
            self.check_news(search);
        }
        if self.misbehaves_in_check(search) {
            return false;
        }
        let is_unseen =
            |clause: &&Vec<i32>| clause.iter().any(|it| !self.observed.contains(&it.abs()));
        if let Some(clause) = self.theory.clauses.iter().find(is_unseen).cloned() {
            self.observe(&clause, search);
            return false;
        }
        let mut broken = self.theory.broken_by(&numbers(model));
        self.random.shuffle(&mut broken);
        broken.truncate(self.random.usize(1..=5));
        broken.iter().for_each(|&index| self.give_held(index, search));
        self.follow_whim(true, search);
        broken.is_empty()
    }
}
