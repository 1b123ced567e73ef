//! Follows a recipe: from liveness and large memories to a plain safety model.
//!
//! The derived model only adds to the given one. Its edges keep their meaning, and its inputs,
//! latches and bad signals come first.

mod laps;
mod monitors;
mod slots;

use drupe_aig::{Aig, Edge};

use crate::{Addition, Error, Memories, Model};
pub(crate) use laps::orbit;
pub(crate) use monitors::{add_loop, cone_latches, goals};
pub(crate) use slots::word_at;

/// A recipe comes from a file, so what it may add is bounded. The unit is a few gates.
pub(crate) const LARGEST: u64 = 1 << 22;

impl Model {
    /// The model with these additions, and without justice, fairness and large memories. If it is
    /// safe, so is this one, and the justice properties that the recipe names hold.
    ///
    /// # Errors
    /// The model is malformed, lacks what the recipe names, or would grow too large.
    pub fn derive(&self, recipe: &[Addition]) -> Result<Model, Error> {
        Ok(self.derive_with_variables(recipe)?.0)
    }

    /// The derived model, and the inputs and latches that each addition has brought.
    pub(crate) fn derive_with_variables(
        &self,
        recipe: &[Addition],
    ) -> Result<(Model, Vec<Vec<Edge>>), Error> {
        self.validate()?;
        self.admit(recipe)?;
        let mut derived = Model {
            justice: Vec::new(),
            fairness: Vec::new(),
            memories: Memories::default(),
            ..self.clone()
        };
        let (mut variables, mut hits) = (Vec::new(), Vec::new());
        for &addition in recipe {
            let before = derived.aig.input_count();
            match addition {
                Addition::Loop { justice } => {
                    add_loop(&mut derived, &[goals(self, justice)], &cone_latches(self, justice));
                }
                Addition::Rounds { justice, bound } => {
                    monitors::add_rounds(&mut derived, &goals(self, justice), bound);
                }
                Addition::Laps { justice, bound, stem, lap } => {
                    laps::add_laps(&mut derived, self, justice, (stem, lap), bound);
                }
                Addition::Slot { port, delay } => {
                    hits.push(slots::add_slot(&mut derived, self, port, delay))
                }
                Addition::Whole { port } => slots::add_whole(&mut derived, self, port),
            }
            variables.push(derived.aig.inputs()[before..].to_vec());
        }
        // These gates come last, so that the edges of the variables do not depend on the bad signals.
        let all_hit = derived.aig.and_all(hits);
        for bad in &mut derived.bad {
            bad.edge = derived.aig.and(bad.edge, all_hit);
        }
        Ok((derived, variables))
    }

    /// Checks that a valid model has all that a recipe names, and room for it.
    pub(crate) fn admit(&self, recipe: &[Addition]) -> Result<(), Error> {
        let refuse = |addition, cause| Err(Error::Recipe(format!("`{addition}` {cause}")));
        let mut size = 0_u64;
        for &addition in recipe {
            let cost = match addition {
                _ if addition.justice().is_some_and(|index| index >= self.justice.len()) => {
                    return refuse(addition, "names no justice property of the model");
                }
                // A slot speaks of one bad step, and a loop would have to compare the memories.
                _ if addition.justice().is_some() && !self.memories.is_empty() => {
                    return refuse(addition, "needs latches for all memories");
                }
                Addition::Slot { port, .. } | Addition::Whole { port }
                    if port >= self.memories.ports.len() =>
                {
                    return refuse(addition, "names no port of the model");
                }
                Addition::Loop { justice } => {
                    (self.latches.len() + goals(self, justice).len()) as u64
                }
                Addition::Rounds { justice, bound } => {
                    bound.saturating_add(goals(self, justice).len()) as u64
                }
                Addition::Laps { justice, bound, stem, lap } => {
                    let gates = stem.saturating_add(lap).saturating_mul(self.step_size(justice));
                    gates.saturating_add(bound) as u64
                }
                Addition::Slot { port, delay } => {
                    slots::cell_size(&self.memories, port).saturating_add(delay as u64)
                }
                Addition::Whole { port } => {
                    let cells =
                        2_u64.saturating_pow(self.memories.ports[port].address.len() as u32);
                    slots::cell_size(&self.memories, port).saturating_mul(cells)
                }
            };
            size = size.saturating_add(cost).saturating_add(1);
            if size > LARGEST {
                return refuse(addition, "would make the model too large");
            }
            if let Addition::Laps { justice, stem, lap, .. } = addition
                && laps::lap_start(self, justice, stem, lap).is_none()
            {
                return refuse(addition, "names steps after which the model does not repeat");
            }
        }
        Ok(())
    }

    /// What one step of a lap adds, in the unit of [`LARGEST`].
    pub(crate) fn step_size(&self, justice: usize) -> usize {
        self.aig.node_count() + self.constraints.len() + goals(self, justice).len()
    }
}

/// Whether two words of one width are equal.
pub(crate) fn equal(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Edge {
    let same: Vec<Edge> = a.iter().zip(b).map(|(&a, &b)| aig.iff(a, b)).collect();
    aig.and_all(same)
}

/// One of two words.
pub(crate) fn select(aig: &mut Aig, condition: Edge, a: &[Edge], b: &[Edge]) -> Vec<Edge> {
    a.iter().zip(b).map(|(&a, &b)| aig.ite(condition, a, b)).collect()
}
