//! CaDiCaL's propagator over held clauses. It implies what they force, and rejects a model by a
//! clause that it breaks.

use cadical_sys::ExternalPropagator;

use crate::theory::Theory;

#[derive(Default)]
pub struct Holder {
    pub theory: Theory,
    /// What is left of the clause that is being handed over, and then 0.
    outgoing: Vec<i32>,
    broken: Option<usize>,
}

impl Holder {
    fn next_lit_of(&mut self, index: impl FnOnce(&mut Holder) -> Option<usize>) -> i32 {
        if self.outgoing.is_empty() {
            let index = index(self).expect("CaDiCaL asks only for a clause that it was promised");
            self.outgoing.extend([0].iter().chain(&self.theory.clauses[index]));
        }
        self.outgoing.pop().unwrap_or(0)
    }
}

impl ExternalPropagator for Holder {
    fn notify_assignment(&mut self, lits: &[i32]) {
        for &lit in lits {
            // Literals of the root may repeat.
            if self.theory.value(lit).is_none() {
                self.theory.assign(lit);
            }
        }
    }

    fn notify_new_decision_level(&mut self) {
        self.theory.new_level();
    }

    fn notify_backtrack(&mut self, level: usize) {
        self.theory.backtrack(level);
    }

    fn cb_propagate(&mut self) -> i32 {
        let forcing = |index| Some((self.theory.forced(index, 0)?, index));
        let Some((lit, index)) = (0..self.theory.clauses.len()).find_map(forcing) else { return 0 };
        self.theory.reasons.insert(lit, index);
        lit
    }

    fn cb_add_reason_clause_lit(&mut self, lit: i32) -> i32 {
        self.next_lit_of(|holder| holder.theory.reasons.get(&lit).copied())
    }

    fn cb_check_found_model(&mut self, model: &[i32]) -> bool {
        self.broken = self.theory.broken_by(model).first().copied();
        self.broken.is_none()
    }

    fn cb_has_external_clause(&mut self, is_forgettable: &mut bool) -> bool {
        *is_forgettable = false;
        self.broken.is_some()
    }

    fn cb_add_external_clause_lit(&mut self) -> i32 {
        self.next_lit_of(|holder| holder.broken.take())
    }
}
