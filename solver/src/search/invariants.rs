//! The invariants of the trail, the clauses and the watches, as debug builds check them.
//!
//! A check takes time in proportion to the formula, as does each pass that it follows.

use super::{Cdcl, Reason, TRUE};
use crate::Lit;
use crate::store::{ByLit, ClauseRef};

impl Cdcl {
    /// Panics if an invariant is broken. It holds between passes, and when search pauses.
    pub fn check_invariants(&self) {
        self.check_trail();
        self.check_clauses();
        self.check_long_watches();
        self.check_binary_watches();
        assert!(self.ignored.is_none(), "a clause is still ignored");
        for var in self.vars() {
            let is_marked = self.marks.has(var.positive()) || self.marks.has(var.negative());
            assert!(
                !is_marked && self.trail.of(var.positive()).marks == 0,
                "{var} is still marked"
            );
        }
    }

    fn check_trail(&self) {
        let trail = &self.trail;
        assert_eq!(trail.lits().first(), Some(&TRUE));
        let assigned = self.vars().filter(|var| trail.is_assigned(var.positive())).count();
        assert_eq!(assigned, trail.lits().len(), "the trail holds just the assigned variables");
        for (position, &lit) in trail.lits().iter().enumerate() {
            let assigned = trail.of(lit);
            assert!(trail.is_true(lit) && trail.is_false(!lit), "{lit} is on the trail, untrue");
            assert_eq!(assigned.position as usize, position);
            assert!(assigned.level <= trail.level());
            assert_eq!(assigned.level == 0, position < trail.end_of(0), "the root comes first");
            if assigned.level > 0 && assigned.reason != Reason::NONE {
                let is_earlier = |other: Lit| {
                    trail.is_false(other) && trail.of(other).position < assigned.position
                };
                assert!(assigned.reason.all(&self.arena, lit, is_earlier), "{lit} is not forced");
            }
        }
    }

    fn check_clauses(&self) {
        let mut last_seen_in = ByLit::new(self.trail.variables(), None);
        for clause in self.arena.clauses() {
            let (lits, is_attached) = (&self.arena[clause], self.is_attached(clause));
            assert!(lits.len() >= if is_attached { 3 } else { 2 }, "{lits:?} is too short");
            for lit in lits {
                let before = last_seen_in[lit.var().positive()].replace(clause);
                assert_ne!(before, Some(clause), "{lits:?} repeats a variable");
            }
            let is_early = is_attached && clause < self.first_learned;
            assert!(!(is_early && self.arena.is_redundant(clause)), "{lits:?} is out of place");
        }
    }

    /// Each attached clause is watched once by each of its first two literals, and by no other.
    fn check_long_watches(&self) {
        let mut watchers = vec![0_u8; self.arena.end().bits() as usize];
        let mut starts = vec![false; watchers.len()];
        self.arena.clauses_and_garbage().for_each(|clause| starts[clause.bits() as usize] = true);
        for lit in self.watches.lits() {
            for watch in self.watches[lit].iter().filter(|watch| !watch.is_binary()) {
                let (clause, start) = (watch.clause(), watch.clause().bits() as usize);
                assert!(starts[start] && self.is_attached(clause), "{lit} watches no clause");
                assert!(watch.blocker().var().index() < self.trail.variables());
                if !self.arena.is_garbage(clause) {
                    let place = self.arena[clause][..2].iter().position(|&watched| watched == lit);
                    watchers[start] += 1 << (4 * place.expect("a watcher is among the first two"));
                }
            }
        }
        for clause in self.arena.clauses().filter(|&clause| self.is_attached(clause)) {
            let lits = &self.arena[clause];
            assert_eq!(watchers[clause.bits() as usize], 0x11, "{lits:?} is not watched twice");
        }
    }

    /// Each binary clause is in the lists of both its literals.
    fn check_binary_watches(&self) {
        let (mut from_lower, mut from_higher) = (Vec::new(), Vec::new());
        for lit in self.watches.lits() {
            for watch in self.watches[lit].iter().filter(|watch| watch.is_binary()) {
                assert_ne!(lit.var(), watch.blocker().var());
                let side = if lit < watch.blocker() { &mut from_lower } else { &mut from_higher };
                side.push((
                    lit.min(watch.blocker()),
                    lit.max(watch.blocker()),
                    watch.slot().bits(),
                ));
            }
        }
        from_lower.sort_unstable();
        from_higher.sort_unstable();
        assert!(from_lower == from_higher, "a binary clause is watched by one literal only");
    }

    fn is_attached(&self, clause: ClauseRef) -> bool {
        self.unwatched.is_none_or(|start| clause < start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{ClauseId, Options};

    /// A solver with a binary and a ternary clause, and the literals of the second.
    fn sound() -> (Cdcl, [Lit; 3]) {
        let mut cdcl = Cdcl::new(Options::default(), false);
        let lits = [(); 3].map(|()| cdcl.new_var().positive());
        cdcl.insert(&lits, ClauseId(1));
        cdcl.insert(&[!lits[0], !lits[2]], ClauseId(2));
        assert!(cdcl.attach());
        cdcl.check_invariants();
        (cdcl, lits)
    }

    #[test]
    #[should_panic(expected = "is not watched twice")]
    fn a_lost_watch_is_found() {
        let (mut cdcl, lits) = sound();
        cdcl.watches.truncate(lits[1], 0);
        cdcl.check_invariants();
    }

    #[test]
    #[should_panic(expected = "by one literal only")]
    fn half_a_binary_clause_is_found() {
        let (mut cdcl, lits) = sound();
        cdcl.watches.truncate(!lits[2], 0);
        cdcl.check_invariants();
    }

    #[test]
    #[should_panic(expected = "is not forced")]
    fn a_reason_that_is_not_false_is_found() {
        let (mut cdcl, lits) = sound();
        cdcl.probe(lits[0]);
        cdcl.trail.assign(lits[1], 1, Reason::binary(lits[2]));
        cdcl.check_invariants();
    }
}
