//! Checks anyone's certificate: Certifaiger's five conditions, each with a fresh solver.
//!
//! Both circuits are copied into one hashed graph, so logic that they have in common costs nothing.

use drupe_aig::{Aig, Copier, Edge, Encoder, Node};
use drupe_solver::{Budget, Outcome, Preset, Query, Solver, Stop};

use crate::error::full;
use crate::{Certificate, Flaw, Latch, Model, Reset};

/// One of the conditions under which a certificate proves its model safe.
///
/// All are taken under the constraints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Condition {
    /// Shared latches start alike.
    Reset,
    /// Shared latches step alike.
    Transition,
    /// The certificate's property implies all of the model's.
    Safety,
    /// The certificate's property holds at the start.
    Base,
    /// The certificate's property is inductive.
    Step,
}

impl Condition {
    /// Certifaiger's name for the condition.
    pub fn name(self) -> &'static str {
        match self {
            Condition::Reset => "reset",
            Condition::Transition => "transition",
            Condition::Safety => "safety",
            Condition::Base => "base",
            Condition::Step => "step",
        }
    }

    pub(crate) fn failure(self) -> &'static str {
        match self {
            Condition::Reset => "it rules out a way for the model to start",
            Condition::Transition => "it rules out a step of the model",
            Condition::Safety => "its property allows a bad state of the model",
            Condition::Base => "its property can fail at the start",
            Condition::Step => "its property is not inductive",
        }
    }
}

/// Proves that the certificate shows every property of the model to hold.
///
/// # Errors
/// The first flaw found, or [`Flaw::Stopped`] if the budget ends first.
pub fn check_certificate(
    model: &Model,
    certificate: &Certificate,
    budget: &mut Budget,
) -> Result<(), Flaw> {
    model.validate()?;
    check_shape(model, certificate)?;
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
        if !theorem.holds(budget)? {
            return Err(Flaw::Fails(condition));
        }
    }
    Ok(())
}

fn check_shape(model: &Model, Certificate { circuit, shared }: &Certificate) -> Result<(), Flaw> {
    circuit
        .validate_edges()
        .map_err(|cause| Flaw::Shape(format!("the certificate is a {cause}")))?;
    let mut mapped = vec![false; circuit.aig.input_count()];
    for &(own, theirs) in shared {
        let node = circuit.aig.contains(own).then(|| circuit.aig.node(own));
        let fault = match node {
            _ if !model.aig.contains(theirs) => "stands for a signal that the model does not have",
            Some(Node::Input(index)) if mapped[index] => "is mapped to the model twice",
            Some(Node::Input(index)) => {
                mapped[index] = true;
                continue;
            }
            _ => "is mapped to the model, but is neither an input nor a latch",
        };
        return Err(Flaw::Shape(format!("the certificate's literal {} {fault}", own.code())));
    }
    if has_reset_cycle(circuit) {
        return Err(Flaw::Shape("the resets of the certificate's latches form a cycle".into()));
    }
    Ok(())
}

/// A cycle could leave the certificate without a first state, and the base condition empty.
fn has_reset_cycle(circuit: &Model) -> bool {
    let latches = circuit.latch_of_input();
    let sources = |edge: Edge| match circuit.aig.node(edge) {
        Node::And(left, right) => [Some(left), Some(right)],
        Node::Input(index) => match latches[index] {
            Some(&Latch { reset: Reset::Function(source), .. }) => [Some(source), None],
            _ => [None; 2],
        },
        Node::Constant => [None; 2],
    };
    let nodes = || (0..circuit.aig.node_count()).map(Edge::from_node);
    let mut users = vec![0_u32; circuit.aig.node_count()];
    nodes().flat_map(sources).flatten().for_each(|source| users[source.node()] += 1);
    let mut unused: Vec<Edge> = nodes().filter(|edge| users[edge.node()] == 0).collect();
    while let Some(edge) = unused.pop() {
        for source in sources(edge).into_iter().flatten() {
            users[source.node()] -= 1;
            if users[source.node()] == 0 {
                unused.push(source);
            }
        }
    }
    users.iter().any(|&count| count > 0)
}

/// A model and its certificate. Each method states one [`Condition`].
struct Pair<'a> {
    model: &'a Model,
    certificate: &'a Certificate,
    /// The latches of each that are shared.
    model_latches: Vec<&'a Latch>,
    own_latches: Vec<&'a Latch>,
}

impl<'a> Pair<'a> {
    fn new(model: &'a Model, certificate: &'a Certificate) -> Self {
        let latches_among = |circuit: &'a Model, edges: Vec<Edge>| {
            let mut listed = vec![false; circuit.aig.node_count()];
            edges.iter().for_each(|edge| listed[edge.node()] = true);
            circuit.latches.iter().filter(|latch| listed[latch.state.node()]).collect()
        };
        let (own, theirs) = certificate.shared.iter().copied().unzip();
        let model_latches = latches_among(model, theirs);
        let own_latches = latches_among(&certificate.circuit, own);
        Pair { model, certificate, model_latches, own_latches }
    }

    fn reset(&self, theorem: &mut Theorem) {
        let mut model = Instant::at_reset(self.model, self.model_latches.iter().copied());
        let mut own = self.beside(&mut model, &mut theorem.aig);
        let aig = &mut theorem.aig;
        theorem.given.extend(model.constraints(aig));
        theorem.claimed.extend(self.own_latches.iter().map(|latch| own.is_reset(latch, aig)));
        theorem.claimed.extend(own.constraints(aig));
    }

    fn transition(&self, theorem: &mut Theorem) {
        let aig = &mut theorem.aig;
        let mut model = Instant::new(self.model);
        let mut model_later = model.successor(self.model_latches.iter().copied(), aig);
        let mut own = self.beside(&mut model, aig);
        let mut own_later = self.beside(&mut model_later, aig);
        for latch in &self.own_latches {
            let (next, state) = (own.value(latch.next, aig), own_later.value(latch.state, aig));
            theorem.claimed.push(aig.iff(next, state));
        }
        theorem.claimed.extend(own_later.constraints(aig));
        for instant in [&mut model, &mut model_later, &mut own] {
            theorem.given.extend(instant.constraints(aig));
        }
    }

    fn safety(&self, theorem: &mut Theorem) {
        let aig = &mut theorem.aig;
        let mut model = Instant::new(self.model);
        let mut own = self.beside(&mut model, aig);
        theorem.given = [model.constraints(aig), own.constraints(aig), own.good(aig)].concat();
        theorem.claimed = model.good(aig);
    }

    fn base(&self, theorem: &mut Theorem) {
        let (circuit, aig) = (&self.certificate.circuit, &mut theorem.aig);
        let mut own = Instant::at_reset(circuit, &circuit.latches);
        theorem.given = own.constraints(aig);
        theorem.given.extend(circuit.latches.iter().map(|latch| own.is_reset(latch, aig)));
        theorem.claimed = own.good(aig);
    }

    fn step(&self, theorem: &mut Theorem) {
        let (circuit, aig) = (&self.certificate.circuit, &mut theorem.aig);
        let mut own = Instant::new(circuit);
        let mut later = own.successor(&circuit.latches, aig);
        theorem.given = [own.constraints(aig), own.good(aig), later.constraints(aig)].concat();
        theorem.claimed = later.good(aig);
    }

    /// The certificate at the same instant as the model.
    fn beside(&self, model: &mut Instant, aig: &mut Aig) -> Instant<'a> {
        let mut own = Instant::new(&self.certificate.circuit);
        for &(variable, theirs) in &self.certificate.shared {
            own.copier.bind(variable, model.value(theirs, aig));
        }
        own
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
    fn at_reset(circuit: &'a Model, latches: impl IntoIterator<Item = &'a Latch>) -> Self {
        let mut instant = Instant::new(circuit);
        for latch in latches {
            if let Some(value) = latch.reset.value() {
                instant.copier.bind(latch.state, Edge::constant(value));
            }
        }
        instant
    }

    /// The next step, in which these latches follow from this one.
    fn successor(&mut self, latches: impl IntoIterator<Item = &'a Latch>, aig: &mut Aig) -> Self {
        let mut later = Instant::new(self.circuit);
        for latch in latches {
            later.copier.bind(latch.state, self.value(latch.next, aig));
        }
        later
    }

    fn value(&mut self, edge: Edge, aig: &mut Aig) -> Edge {
        self.copier.copy(&self.circuit.aig, edge, aig, |aig, _| aig.input())
    }

    fn is_reset(&mut self, latch: &Latch, aig: &mut Aig) -> Edge {
        let state = self.value(latch.state, aig);
        let start = match latch.reset {
            Reset::Zero => Edge::FALSE,
            Reset::One => Edge::TRUE,
            Reset::Free => state,
            Reset::Function(source) => self.value(source, aig),
        };
        aig.iff(state, start)
    }

    fn constraints(&mut self, aig: &mut Aig) -> Vec<Edge> {
        self.circuit.constraint_edges().map(|edge| self.value(edge, aig)).collect()
    }

    fn good(&mut self, aig: &mut Aig) -> Vec<Edge> {
        self.circuit.bad_edges().map(|edge| !self.value(edge, aig)).collect()
    }
}

/// The statement that all of `given` together imply each of `claimed`.
struct Theorem {
    aig: Aig,
    given: Vec<Edge>,
    claimed: Vec<Edge>,
}

impl Theorem {
    /// Proves one conjunct at a time, from the inputs up: many small proofs beat one large one.
    fn holds(&self, budget: &mut Budget) -> Result<bool, Stop> {
        budget.spend(self.aig.node_count() as u64)?;
        let given = conjuncts(&self.aig, &self.given);
        let mut claims = conjuncts(&self.aig, &self.claimed);
        claims.retain(|claim| given.binary_search(claim).is_err());
        if claims.is_empty() {
            return Ok(true);
        }
        let mut solver = Solver::with_options(drupe_solver::Options::preset(Preset::Unsat));
        let mut encoder = Encoder::new();
        let claims = encoder.encode_all(&self.aig, &claims, &mut solver).map_err(full)?;
        claims.iter().for_each(|claim| solver.freeze(claim.var()));
        for premise in given {
            encoder.assert(&self.aig, premise, &mut solver).map_err(full)?;
            budget.spend(10)?;
        }
        for claim in claims {
            match solver.solve_with(&Query::new().assume(&[!claim]), budget) {
                Outcome::Sat(_) => return Ok(false),
                Outcome::Unsat(_) => solver.add_lits(&[claim]).map_err(full)?,
                Outcome::Unknown(stop) => return Err(stop),
            };
        }
        Ok(true)
    }
}

/// Opens the AND gates at the top of the roots. The result is sorted.
fn conjuncts(aig: &Aig, roots: &[Edge]) -> Vec<Edge> {
    let mut opened = vec![false; aig.node_count()];
    let (mut found, mut pending) = (Vec::new(), roots.to_vec());
    while let Some(edge) = pending.pop() {
        match aig.fanins(edge).filter(|_| !edge.is_negated()) {
            Some(fanins) if !std::mem::replace(&mut opened[edge.node()], true) => {
                pending.extend(fanins);
            }
            None if edge != Edge::TRUE => found.push(edge),
            _ => {}
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}
