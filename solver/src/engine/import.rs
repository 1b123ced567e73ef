//! The way in: the caller's clauses and literals, and the restoring of variables that they need.

use super::Engine;
use crate::job::{MAX_BYTES, Outlet};
use crate::search::{Cdcl, Parts};
use crate::variables::{Place, Stable, Variables};
use crate::{ClauseId, Error, Event, Lit, TraceError, Tracer};

/// Leaves room for the flag bits that watches and reasons add to a literal.
const MAX_VARIABLES: usize = 1 << 28;

pub(super) struct Importer<'a> {
    pub cdcl: &'a mut Cdcl,
    pub variables: &'a mut Variables,
    pub outlet: Outlet<'a>,
}

#[inline]
pub(super) fn has_room_for(cdcl: &Cdcl, variables: &Variables, lits: usize) -> bool {
    variables.len() + lits < MAX_VARIABLES
        && cdcl.arena().bytes() as u64 + 4 * (lits as u64) < MAX_BYTES
}

impl Engine {
    pub fn add_clause(
        &mut self,
        names: &[Lit],
        tracer: &mut dyn Tracer,
    ) -> Result<ClauseId, Error> {
        self.check_sound()?;
        if !self.has_room_for(names.len()) {
            return Err(Error::TooLarge);
        }
        self.forget_answer(tracer);
        self.cdcl.backtrack(0);
        let mut lits = std::mem::take(&mut self.scratch);
        let mut importer = self.importer(tracer);
        lits.clear();
        lits.extend(names.iter().map(|&name| importer.import(name)));
        let id = importer.cdcl.proof_mut().new_id();
        if importer.cdcl.proof().listens() {
            importer.outlet.send(Event::Original { id, lits: names });
        }
        importer.admit(id, names, &mut lits);
        self.scratch = lits;
        self.schedule.count_new_clause();
        self.check_sound()?;
        Ok(id)
    }

    /// The internal literal of a name, with the trail at the root. There is none if the formula is
    /// full, or the solver has failed.
    pub fn activate(&mut self, name: Lit, tracer: &mut dyn Tracer) -> Option<Lit> {
        self.check_sound().ok()?;
        self.forget_answer(tracer);
        self.cdcl.backtrack(0);
        self.has_room_for(1).then(|| self.importer(tracer).import(name))
    }

    pub(super) fn has_room_for(&self, lits: usize) -> bool {
        has_room_for(&self.cdcl, &self.variables, lits)
    }

    pub(super) fn importer<'a>(&'a mut self, tracer: &'a mut dyn Tracer) -> Importer<'a> {
        let outlet = Outlet { tracer, failure: &mut self.failure };
        Importer { cdcl: &mut self.cdcl, variables: &mut self.variables, outlet }
    }
}

impl Importer<'_> {
    /// The internal literal of a name. Its variable is made or restored if need be.
    #[inline]
    pub fn import(&mut self, name: Lit) -> Lit {
        let stable = self.variables.stable_or_new(name, self.cdcl);
        if self.variables.is_private(stable) || self.variables.is_closed() {
            self.refuse(name);
        }
        loop {
            match self.variables.place(stable) {
                Place::Internal(lit) => return lit,
                Place::Removed(block) => self.restore(stable, block),
            }
        }
    }

    #[cold]
    fn refuse(&mut self, name: Lit) {
        let message = match self.variables.is_closed() {
            true => format!("literal {name} comes after a query that promised to be the last"),
            false => format!(
                "the proof has defined variable {}: take new variables from `new_var`, reserve \
                 them first, or set `declared` to 0",
                name.var()
            ),
        };
        self.outlet.failure.get_or_insert(TraceError::new(message));
    }

    /// Takes in a clause that the tracer knows as `names`, less its false and repeated literals.
    #[inline]
    fn admit(&mut self, id: ClauseId, names: &[Lit], lits: &mut Vec<Lit>) {
        if self.cdcl.is_refuted() {
            return;
        }
        let Parts { trail, marks, .. } = self.cdcl.parts();
        let mut satisfied = false;
        lits.retain(|&lit| {
            satisfied |= trail.is_true(lit) || marks.has(!lit);
            !trail.is_false(lit) && marks.insert(lit)
        });
        marks.unmark(lits);
        if !satisfied && lits.len() == names.len() {
            return self.cdcl.insert(lits, id);
        }
        if !satisfied {
            let shorter = self.cdcl.proof_mut().derive_for_good(lits, false);
            self.cdcl.insert(lits, shorter);
        }
        if self.cdcl.proof().listens() {
            self.outlet.flush(self.cdcl.proof_mut(), self.variables, None);
            self.outlet.send(Event::Deleted { id, lits: names });
        }
    }

    /// Brings back a removed variable with its clauses, and so the removed variables in those.
    #[cold]
    fn restore(&mut self, variable: Stable, block: u32) {
        self.cdcl.backtrack(0);
        self.variables.reactivate(variable, self.cdcl);
        let mut blocks = vec![block];
        let (mut names, mut lits) = (Vec::new(), Vec::new());
        while let Some(block) = blocks.pop() {
            self.cdcl.stats_mut().restored += 1;
            for (slot, clause) in self.variables.take_saved(block) {
                names.clear();
                lits.clear();
                for stable in clause {
                    if let Place::Removed(block) = self.variables.place(stable) {
                        self.variables.reactivate(stable, self.cdcl);
                        blocks.push(block);
                    }
                    if let Place::Internal(lit) = self.variables.place(stable) {
                        lits.push(lit);
                        names.push(self.variables.stable_name(stable));
                    }
                }
                let id = self.cdcl.proof_mut().release(slot);
                if self.cdcl.proof().listens() {
                    self.outlet.send(Event::Restored { id, lits: &names });
                }
                self.admit(id, &names, &mut lits);
            }
        }
        self.variables.collect_extension();
    }
}
