//! Certificates of safety, in the sense of Certifaiger (Yu, Biere and Heljanko, 2021).

mod build;
mod join;
mod theorem;
mod verify;

use std::borrow::Cow;

use drupe_aig::{Aig, Copier, Edge};

use crate::{Error, Flaw, Latch, Model, Reset, Signal};
pub(crate) use build::Invariant;
pub use verify::{check_certificate, check_certificate_by_proof};

/// A circuit that simulates a model, and whose own property is inductive in one step.
#[derive(Clone, Debug)]
pub struct Certificate {
    /// The witness circuit.
    pub circuit: Model,
    /// Pairs of a signal of `circuit` and the edge of the model that it stands for. An input or
    /// latch takes that edge's value. A gate must be shown to have it.
    pub shared: Vec<(Edge, Edge)>,
}

impl Certificate {
    /// A certificate whose i-th input is the model's i-th input, and likewise for latches.
    pub fn by_position(circuit: Model, model: &Model) -> Self {
        let inputs = circuit.inputs.iter().zip(&model.inputs).map(|(c, m)| (c.edge, m.edge));
        let latches = circuit.latches.iter().zip(&model.latches).map(|(c, m)| (c.state, m.state));
        let shared = inputs.chain(latches).collect();
        Certificate { circuit, shared }
    }

    /// The plain safety model that a certificate for `model` speaks of: the one that its recipe
    /// derives, unless `model` is plain already. Its edges are those in [`Certificate::shared`].
    ///
    /// # Errors
    /// The recipe does not fit the model.
    pub fn subject<'m>(&self, model: &'m Model) -> Result<Cow<'m, Model>, Error> {
        if model.is_plain() {
            return Ok(Cow::Borrowed(model));
        }
        model.derive(&self.circuit.recipe).map(Cow::Owned)
    }

    /// A certificate of drupe's own, rebuilt around a copy of the whole model. It then shares its
    /// signals by position, and so fits every numbering of the model. For drupe's other crates.
    #[doc(hidden)]
    pub fn around(&self, model: &Model) -> Result<Certificate, Flaw> {
        verify::check_shape(model, self)?;
        let mut circuit = Model { bad: Vec::new(), outputs: Vec::new(), ..model.derive(&[])? };
        self.graft(&mut circuit, |theirs| theirs);
        Ok(Certificate::by_position(circuit, model))
    }

    /// Adds this certificate to a copy of its model, in which `place` finds each shared signal.
    fn graft(&self, circuit: &mut Model, place: impl Fn(Edge) -> Edge) {
        let (own, first_extra) = (&self.circuit, circuit.latches.len());
        let mut copier = Copier::new();
        for &(variable, theirs) in
            self.shared.iter().filter(|pair| verify::is_variable(own, pair.0))
        {
            copier.bind(variable, place(theirs));
        }
        let is_extra = |latch: &&Latch| copier.image(latch.state).is_none();
        let extra: Vec<&Latch> = own.latches.iter().filter(is_extra).collect();
        extra.iter().for_each(|latch| copier.bind(latch.state, circuit.add_latch(latch.reset)));
        for input in &own.inputs {
            if copier.image(input.edge).is_none() {
                copier.bind(input.edge, circuit.add_input());
            }
        }
        let unbound = |_: &mut Aig, _| unreachable!("every input and latch is bound");
        let mut copy = |edge| copier.copy(&own.aig, edge, &mut circuit.aig, unbound);
        for (latch, original) in circuit.latches[first_extra..].iter_mut().zip(extra) {
            latch.next = copy(original.next);
            if let Reset::Function(start) = original.reset {
                latch.reset = Reset::Function(copy(start));
            }
        }
        circuit.bad.extend(own.bad_edges().map(&mut copy).map(Signal::from));
        circuit.constraints.extend(own.constraint_edges().map(&mut copy).map(Signal::from));
    }
}
