//! Each way to break the propagator's contract, and stopping. Each is all that its callback does.

use drupe::Lit;
use drupe::solver::Search;

use super::keeper::Keeper;
use crate::numbers::{lit, lits};

/// How the present solve must end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Answer,
    /// With an error that has these words.
    Breach(&'static str),
    Stop,
}

impl Keeper {
    /// Whether its time has come. One time in eight it then stops the solve.
    fn is_due(&mut self, search: &mut Search<'_>) -> bool {
        assert_eq!(self.expected, Expected::Answer, "the solve goes on");
        self.fuse = self.fuse.map(|questions| questions.saturating_sub(1));
        let is_due = self.fuse == Some(0);
        if is_due && self.chance(12) {
            search.stop();
            self.expected = Expected::Stop;
        }
        is_due
    }

    /// Does `act` if it is time, and returns whether the solve must now end.
    fn misbehaves(
        &mut self,
        search: &mut Search<'_>,
        act: impl FnOnce(&mut Keeper, &mut Search<'_>) -> Option<&'static str>,
    ) -> bool {
        if self.is_due(search) && self.expected == Expected::Answer {
            self.expected = act(self, search).map_or(Expected::Answer, Expected::Breach);
        }
        self.expected != Expected::Answer
    }

    fn unobserved(&mut self) -> Lit {
        let start = if self.chance(20) { i32::MAX } else { self.random.i32(1..40) };
        lit((start..=i32::MAX).find(|var| !self.observed.contains(var)).expect("few are observed"))
    }

    pub fn misbehaves_in_propagate(&mut self, search: &mut Search<'_>) -> bool {
        self.misbehaves(search, |keeper, search| match keeper.random.u32(..12) {
            0 => {
                search.imply(keeper.unobserved());
                Some("not observed")
            }
            1 => {
                search.add_clause(&[keeper.unobserved()]);
                Some("not observed")
            }
            2 => {
                search.backtrack(0);
                Some("backtracked outside")
            }
            3..8 => keeper.share_a_variable(search),
            _ => None,
        })
    }

    /// Gives a tautology to a random group, which is a breach unless the group may have it.
    fn share_a_variable(&mut self, search: &mut Search<'_>) -> Option<&'static str> {
        let (var, group) = (self.any_lit(|_, _| true)?, self.groups.any(&mut self.random)?);
        if self.groups.allows(group, var) {
            self.give(vec![var, -var], group, search);
            return None;
        }
        search.add_clause(&lits(&[var, -var])).group(group);
        Some("would become shared")
    }

    pub fn misbehaves_in_explain(
        &mut self,
        implied: i32,
        index: usize,
        search: &mut Search<'_>,
    ) -> bool {
        self.misbehaves(search, |keeper, search| {
            let mut reason = keeper.theory.clauses[index].clone();
            let mut told_later = keeper.theory.trail.iter().skip_while(|&&lit| lit != implied);
            let too_late = told_later.nth(1).filter(|_| search.value(lit(implied)) == Some(true));
            let words = match (keeper.random.u32(..7), too_late.copied()) {
                (0, _) => return Some("by one clause"),
                (1, _) => {
                    search.add_clause(&lits(&reason));
                    "by one clause"
                }
                (2, _) => {
                    reason.retain(|&lit| lit != implied);
                    "which lacks it"
                }
                (3, _) => {
                    reason.push(keeper.unobserved().to_dimacs());
                    "not observed"
                }
                (4 | 5, Some(later)) => {
                    reason.push(-later);
                    "not false before it"
                }
                _ => {
                    let is_open = |it: i32| it != implied && search.value(lit(it)) != Some(false);
                    reason.push(keeper.any_lit(|_, it| is_open(it))?);
                    "not false before it"
                }
            };
            search.add_clause(&lits(&reason));
            Some(words)
        })
    }

    /// The decision to return, if it does misbehave.
    pub fn misbehaves_in_decide(&mut self, search: &mut Search<'_>) -> Option<Option<Lit>> {
        let mut choice = None;
        let does = self.misbehaves(search, |keeper, search| match keeper.random.u32(..8) {
            0 => {
                choice = Some(keeper.unobserved());
                Some("not observed")
            }
            1 => {
                choice = Some(lit(keeper.any_lit(|theory, it| theory.value(it).is_some())?));
                Some("which is assigned")
            }
            2 => {
                search.imply(lit(keeper.any_lit(|_, _| true)?));
                Some("outside `propagate`")
            }
            3 => {
                search.backtrack(search.level() + keeper.random.u32(..2));
                Some("not below")
            }
            _ => None,
        });
        does.then_some(choice)
    }

    pub fn misbehaves_in_check(&mut self, search: &mut Search<'_>) -> bool {
        self.misbehaves(search, |keeper, search| {
            if let Some(var) = keeper.any_lit(|_, _| true).filter(|_| keeper.chance(50)) {
                let home = keeper.groups.first_for(&[var]).unwrap_or(1);
                keeper.give(vec![var, -var], home, search);
            }
            Some("rejected a model")
        })
    }
}
