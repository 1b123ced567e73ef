//! Checks anyone's certificate: Certifaiger's five conditions, each with a fresh solver.
//!
//! Both circuits are copied into one hashed graph, so logic that they have in common costs nothing.
//!
//! A gate of the certificate that is mapped to the model is a *link*: the claim that the two signals
//! are always equal. To assume that unproved would let a certificate vouch for any model. So reset
//! and transition must also establish the links, and then safety may use them.

use bit_set::BitSet;
use drupe_aig::{Aig, Copier, Edge, Node};
use drupe_solver::Budget;

use super::Certificate;
use super::theorem::{Backing, Theorem};
use crate::{Condition, Flaw, Latch, Model, memory};

/// Proves that the certificate shows every safety property of the model to hold, and those justice
/// properties that its [`Model::recipe`] names.
///
/// # Errors
/// The first flaw found, or [`Flaw::Stopped`] if the budget ends first.
pub fn check_certificate(
    model: &Model,
    certificate: &Certificate,
    budget: &mut Budget,
) -> Result<(), Flaw> {
    check_conditions(model, certificate, Backing::None, budget)
}

/// As [`check_certificate`], but takes no answer of "unsatisfiable" on trust: the solver's proof of
/// each is checked too. That takes more time and memory.
///
/// # Errors
/// The first flaw found, or [`Flaw::Stopped`] if the budget ends first.
pub fn check_certificate_by_proof(
    model: &Model,
    certificate: &Certificate,
    budget: &mut Budget,
) -> Result<(), Flaw> {
    check_conditions(model, certificate, Backing::CheckedProof, budget)
}

fn check_conditions(
    model: &Model,
    certificate: &Certificate,
    backing: Backing,
    budget: &mut Budget,
) -> Result<(), Flaw> {
    let model = &*certificate.subject(model)?;
    check_shape(model, certificate)?;
    budget.check_memory(memory::as_graph(2 * certificate.circuit.aig.node_count()))?;
    let pair = Pair::new(model, certificate);
    for (condition, state) in [
        (Condition::Reset, Pair::reset as fn(&_, &mut _)),
        (Condition::Transition, Pair::transition),
        (Condition::Safety, Pair::safety),
        (Condition::Base, Pair::base),
        (Condition::Step, Pair::step),
    ] {
        let aig = Aig::without_two_level_rules();
        let mut theorem = Theorem { aig, given: Vec::new(), claimed: Vec::new() };
        state(&pair, &mut theorem);
        if !theorem.holds(backing, budget)? {
            return Err(Flaw::Fails(condition));
        }
    }
    Ok(())
}

/// Among other things, this rules out a cycle of resets. One could leave the certificate without a
/// first state, and the base condition empty.
pub(super) fn check_shape(model: &Model, certificate: &Certificate) -> Result<(), Flaw> {
    let Certificate { circuit, shared } = certificate;
    model.validate()?;
    circuit.validate().map_err(|cause| Flaw::Shape(format!("the certificate is a {cause}")))?;
    let mut mapped = BitSet::new();
    for &(own, theirs) in shared {
        let fault = if !circuit.aig.contains(own) {
            "is mapped to the model, but is not in its circuit"
        } else if !model.aig.contains(theirs) {
            "stands for a signal that the model does not have"
        } else if is_variable(circuit, own) && !mapped.insert(own.node()) {
            "is mapped to the model twice"
        } else {
            continue;
        };
        return Err(Flaw::Shape(format!("the certificate's literal {} {fault}", own.code())));
    }
    Ok(())
}

/// Whether the edge is an input or a latch.
pub(super) fn is_variable(circuit: &Model, edge: Edge) -> bool {
    matches!(circuit.aig.node(edge), Node::Input(_))
}

/// A model and its certificate. Each method states one [`Condition`].
struct Pair<'a> {
    model: &'a Model,
    circuit: &'a Model,
    /// The certificate's inputs and latches that are shared, each with its edge in the model.
    variables: Vec<(Edge, Edge)>,
    /// The same for its gates.
    links: Vec<(Edge, Edge)>,
    /// The latches of the model that shared signals read.
    model_latches: Vec<&'a Latch>,
    /// The latches of the certificate that are shared.
    own_latches: Vec<&'a Latch>,
    /// Its other latches, if there are links, since these may read them.
    private_latches: Vec<&'a Latch>,
}

impl<'a> Pair<'a> {
    fn new(model: &'a Model, Certificate { circuit, shared }: &'a Certificate) -> Self {
        let (variables, links): (Vec<_>, Vec<_>) =
            shared.iter().partition(|&&(own, _)| is_variable(circuit, own));
        let read = model.aig.cone_marks(&shared.iter().map(|pair| pair.1).collect::<Vec<_>>());
        let model_latches = model.latches.iter().filter(|l| read[l.state.node()]).collect();
        let is_shared: BitSet = variables.iter().map(|(own, _)| own.node()).collect();
        let (own_latches, mut private_latches): (Vec<_>, Vec<_>) =
            circuit.latches.iter().partition(|latch| is_shared.contains(latch.state.node()));
        if links.is_empty() {
            private_latches.clear();
        }
        Pair { model, circuit, variables, links, model_latches, own_latches, private_latches }
    }

    fn reset(&self, Theorem { aig, given, claimed }: &mut Theorem) {
        let mut model = Instant::at_reset(self.model, &self.model_latches);
        let mut own = self.beside(&mut model, Instant::new(self.circuit), aig);
        given.extend(model.constraints(aig));
        given.extend(model.resets(&self.model_latches, aig));
        given.extend(own.resets(&self.private_latches, aig));
        claimed.extend(own.resets(&self.own_latches, aig));
        claimed.extend(own.constraints(aig));
        claimed.extend(self.links(&mut model, &mut own, aig));
    }

    fn transition(&self, Theorem { aig, given, claimed }: &mut Theorem) {
        let mut model = Instant::new(self.model);
        let mut model_later = model.successor(&self.model_latches, aig);
        let mut own = self.beside(&mut model, Instant::new(self.circuit), aig);
        let own_later = own.successor(&self.private_latches, aig);
        let mut own_later = self.beside(&mut model_later, own_later, aig);
        for latch in &self.own_latches {
            let (next, state) = (own.value(latch.next, aig), own_later.value(latch.state, aig));
            claimed.push(aig.iff(next, state));
        }
        claimed.extend(own_later.constraints(aig));
        claimed.extend(self.links(&mut model_later, &mut own_later, aig));
        for instant in [&mut model, &mut model_later, &mut own] {
            given.extend(instant.constraints(aig));
        }
        if !self.links.is_empty() {
            // Base and step show that the property holds along every trace of the certificate.
            given.extend([self.links(&mut model, &mut own, aig), own.good(aig)].concat());
        }
    }

    fn safety(&self, Theorem { aig, given, claimed }: &mut Theorem) {
        let mut model = Instant::new(self.model);
        let mut own = self.beside(&mut model, Instant::new(self.circuit), aig);
        *given = [model.constraints(aig), own.constraints(aig), own.good(aig)].concat();
        given.extend(self.links(&mut model, &mut own, aig));
        *claimed = model.good(aig);
    }

    fn base(&self, Theorem { aig, given, claimed }: &mut Theorem) {
        let latches: Vec<&Latch> = self.circuit.latches.iter().collect();
        let mut own = Instant::at_reset(self.circuit, &latches);
        *given = [own.constraints(aig), own.resets(&latches, aig)].concat();
        *claimed = own.good(aig);
    }

    fn step(&self, Theorem { aig, given, claimed }: &mut Theorem) {
        let latches: Vec<&Latch> = self.circuit.latches.iter().collect();
        let mut own = Instant::new(self.circuit);
        let mut later = own.successor(&latches, aig);
        *given = [own.constraints(aig), own.good(aig), later.constraints(aig)].concat();
        *claimed = later.good(aig);
    }

    /// Puts the certificate at the same instant as the model.
    fn beside(&self, model: &mut Instant, mut own: Instant<'a>, aig: &mut Aig) -> Instant<'a> {
        for &(variable, theirs) in &self.variables {
            own.copier.bind(variable, model.value(theirs, aig));
        }
        own
    }

    /// For each link, whether it holds.
    fn links(&self, model: &mut Instant, own: &mut Instant, aig: &mut Aig) -> Vec<Edge> {
        let holds = |&(gate, theirs): &(Edge, Edge)| {
            let (gate, theirs) = (own.value(gate, aig), model.value(theirs, aig));
            aig.iff(gate, theirs)
        };
        self.links.iter().map(holds).collect()
    }
}

/// A circuit at one step. Its inputs and latches are free unless they are bound.
struct Instant<'a> {
    circuit: &'a Model,
    copier: Copier,
}

impl<'a> Instant<'a> {
    fn new(circuit: &'a Model) -> Self {
        Instant { circuit, copier: Copier::new() }
    }

    /// Binds those of the latches that reset to a constant.
    fn at_reset(circuit: &'a Model, latches: &[&Latch]) -> Self {
        let mut instant = Instant::new(circuit);
        for latch in latches {
            if let Some(value) = latch.reset.value() {
                instant.copier.bind(latch.state, Edge::constant(value));
            }
        }
        instant
    }

    /// The next step, in which these latches follow from this one.
    fn successor(&mut self, latches: &[&Latch], aig: &mut Aig) -> Self {
        let mut later = Instant::new(self.circuit);
        for latch in latches {
            later.copier.bind(latch.state, self.value(latch.next, aig));
        }
        later
    }

    fn value(&mut self, edge: Edge, aig: &mut Aig) -> Edge {
        self.copier.copy(&self.circuit.aig, edge, aig, |aig, _| aig.input())
    }

    /// For each of the latches, whether it has its reset value.
    fn resets(&mut self, latches: &[&Latch], aig: &mut Aig) -> Vec<Edge> {
        let is_reset = |latch: &&Latch| {
            let (state, start) = (self.value(latch.state, aig), self.value(latch.start(), aig));
            aig.iff(state, start)
        };
        latches.iter().map(is_reset).collect()
    }

    fn constraints(&mut self, aig: &mut Aig) -> Vec<Edge> {
        self.circuit.constraint_edges().map(|edge| self.value(edge, aig)).collect()
    }

    fn good(&mut self, aig: &mut Aig) -> Vec<Edge> {
        self.circuit.bad_edges().map(|edge| !self.value(edge, aig)).collect()
    }
}
