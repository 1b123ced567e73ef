//! Unit propagation on the caller's behalf, without any search.

use super::Engine;
use crate::job::Outlet;
use crate::search::PROBE;
use crate::{Error, Lit, Tracer};

impl Engine {
    /// The literals that become true when these are assumed in turn, and whether that conflicts.
    pub fn propagate(
        &mut self,
        names: &[Lit],
        save_phases: bool,
        tracer: &mut dyn Tracer,
    ) -> Result<(Vec<Lit>, bool), Error> {
        self.check_sound()?;
        if !self.has_room_for(names.len()) {
            return Err(Error::TooLarge);
        }
        self.forget_answer(tracer);
        self.cdcl.lift_domain();
        self.cdcl.backtrack(0);
        let mut importer = self.importer(tracer);
        let lits: Vec<Lit> = names.iter().map(|&name| importer.import(name)).collect();

        let Engine { cdcl, variables, failure, .. } = self;
        let holds = cdcl.attach()
            && lits.iter().all(|&lit| {
                !cdcl.trail().is_false(lit) && {
                    cdcl.probe(lit);
                    cdcl.propagate::<PROBE>().is_ok()
                }
            });
        let above_root = cdcl.trail().lits()[cdcl.trail().end_of(0)..].iter();
        let public = above_root.filter(|&&lit| !variables.is_private(variables.stable_of(lit)));
        let implied = public.map(|&lit| variables.name(lit)).collect();
        if save_phases {
            cdcl.backtrack(0);
        } else {
            cdcl.undo_probes(0);
        }
        Outlet { tracer, failure }.flush(cdcl.proof_mut(), variables, None);
        self.check_sound()?;
        Ok((implied, !holds))
    }
}
