//! Collapsing: computes the roots' functions as decision diagrams, and builds them afresh.
//!
//! An interpolant mirrors its proof, not its function: tens of thousands of gates often compute
//! something simple of a few dozen inputs. The diagram forgets the proof. Where it grows too large
//! on the way, the equal gates found so far are merged all the same (Kuehlmann and Krohm, 1997).

use drupe_solver::Budget;

use super::Circuit;
use super::factor::factor;
use crate::bdd::{Bdd, TooLarge};
use crate::{Aig, Edge};

const MAX_VARIABLES: usize = 512;
/// No single operation takes more steps, so that the budget is polled often.
const MAX_STEPS: u64 = 1 << 20;
const MAX_NODES: usize = 1 << 21;
/// Interpolants have many variables with fewer nodes than this, and moving those gains nothing.
const SIFTED_WIDTH: usize = 4;
const UNKNOWN: Edge = Edge::from_code(u32::MAX);

/// The smallest circuit found.
pub(super) fn collapse(circuit: &Circuit, budget: &mut Budget) -> Circuit {
    if circuit.aig.input_count() > MAX_VARIABLES {
        return circuit.clone();
    }
    let mut builder = Builder::new(circuit);
    let complete =
        budget.share(budget.remaining() / 100 * 70, |part| builder.add_all(circuit, part));
    let mut best = circuit.rebuilt(&builder.target, &builder.images);
    if complete {
        let Builder { mut bdd, functions, .. } = builder;
        let mut roots: Vec<Edge> = circuit.roots.iter().map(|r| r.through(&functions)).collect();
        bdd.collect(&mut roots);
        budget.share(budget.remaining() / 2, |half| bdd.sift_wide(&mut roots, SIFTED_WIDTH, half));
        if bdd.node_count() < best.size() {
            best.keep_smaller(from_decisions(&mut bdd, &roots, &circuit.aig, budget));
        }
        best.keep_smaller(from_covers(&mut bdd, &roots, &circuit.aig, 2 * best.size(), budget));
    }
    best
}

/// The share of the ticks that may be spent once this share of the gates has its diagrams. Diagrams
/// that explode early never get to the end, while those that near it are worth waiting for.
fn share_allowed(progress: f64) -> f64 {
    const AT_THE_START: f64 = 0.1;
    AT_THE_START + (1.0 - AT_THE_START) * progress * progress
}

/// Gives each gate its diagram, and copies the gates whose function is new.
struct Builder {
    bdd: Bdd,
    /// By node of the source: its diagram, how many users still need that, and its copy.
    functions: Vec<Edge>,
    waiting: Vec<u32>,
    images: Vec<Edge>,
    target: Aig,
    /// By node of the diagram: the edge of the target that computes it.
    copies: Vec<Edge>,
    /// The node count at which garbage is collected, and the live count at which it sifts.
    collect_at: usize,
    sift_at: usize,
}

impl Builder {
    fn new(circuit: &Circuit) -> Self {
        let source = &circuit.aig;
        let waiting = source.fanout_counts(&circuit.roots);
        let mut order = source.inputs().to_vec();
        order.sort_by_cached_key(|input| std::cmp::Reverse(waiting[input.node()] as usize));
        let mut bdd = Bdd::new(order.clone());
        let mut functions = vec![Edge::FALSE; source.node_count()];
        for (level, input) in (0..).zip(&order) {
            functions[input.node()] = bdd.decision(level, [Edge::FALSE, Edge::TRUE]);
        }
        let target = source.with_same_inputs();
        let images = source.input_images(&target);
        let copies = [Edge::FALSE].into_iter().chain(order).collect();
        Builder {
            bdd,
            functions,
            waiting,
            images,
            target,
            copies,
            collect_at: 20000,
            sift_at: 4000,
        }
    }

    /// Copies every gate. Returns whether each has got its diagram.
    fn add_all(&mut self, circuit: &Circuit, budget: &mut Budget) -> bool {
        let (mut complete, ticks) = (true, budget.remaining());
        for (done, (gate, fanins)) in circuit.aig.gates().enumerate() {
            let allowed = ticks as f64 * share_allowed(done as f64 / circuit.size() as f64);
            complete = complete && (ticks - budget.remaining()) as f64 <= allowed;
            complete = complete && self.add(gate, fanins, budget).is_ok();
            if !complete {
                let [left, right] = fanins.map(|fanin| fanin.through(&self.images));
                self.images[gate.node()] = self.target.and(left, right);
            }
        }
        complete
    }

    fn add(&mut self, gate: Edge, fanins: [Edge; 2], budget: &mut Budget) -> Result<(), TooLarge> {
        if self.bdd.node_count() > self.collect_at {
            self.tidy(gate, budget)?;
        }
        let [f, g] = fanins.map(|fanin| fanin.through(&self.functions));
        let function = self.bdd.within(MAX_STEPS, budget, |bdd| bdd.and(f, g))?;
        self.functions[gate.node()] = function;
        fanins.iter().for_each(|fanin| self.waiting[fanin.node()] -= 1);
        self.copies.resize(self.bdd.node_count(), UNKNOWN);
        if self.copies[function.node()] == UNKNOWN {
            let [left, right] = fanins.map(|fanin| fanin.through(&self.images));
            self.copies[function.node()] = self.target.and(left, right) ^ function.is_negated();
        }
        self.images[gate.node()] = function.through(&self.copies);
        Ok(())
    }

    /// Drops the diagrams that no gate from `next` on needs, and reorders if many remain.
    fn tidy(&mut self, next: Edge, budget: &mut Budget) -> Result<(), TooLarge> {
        budget.spend((self.bdd.node_count() + next.node() / 8) as u64)?;
        budget.check_memory(4 * self.bdd.bytes())?;
        let live: Vec<usize> = (0..next.node()).filter(|&node| self.waiting[node] > 0).collect();
        let mut roots: Vec<Edge> = live.iter().map(|&node| self.functions[node]).collect();
        self.bdd.collect(&mut roots);
        if self.bdd.node_count() > MAX_NODES {
            return Err(TooLarge);
        }
        if self.bdd.node_count() > self.sift_at {
            self.bdd.sift_wide(&mut roots, SIFTED_WIDTH, budget);
            self.sift_at = 3 * self.bdd.node_count();
        }
        self.collect_at = self.collect_at.max(4 * self.bdd.node_count());
        self.copies = vec![UNKNOWN; self.bdd.node_count()];
        self.copies[0] = Edge::FALSE;
        for (node, function) in live.into_iter().zip(roots) {
            self.functions[node] = function;
            self.copies[function.node()] = self.images[node] ^ function.is_negated();
        }
        Ok(())
    }
}

/// A multiplexer for each decision, or less where one branch implies the other.
fn from_decisions(
    bdd: &mut Bdd,
    roots: &[Edge],
    like: &Aig,
    budget: &mut Budget,
) -> Result<Circuit, TooLarge> {
    let mut aig = like.with_same_inputs();
    let mut images = vec![Edge::FALSE];
    for (level, branches) in bdd.decisions().collect::<Vec<_>>() {
        let both = bdd.within(MAX_STEPS, budget, |bdd| bdd.and(branches[0], branches[1]))?;
        let variable = bdd.variables()[level as usize];
        let [low, high] = branches.map(|branch| branch.through(&images));
        let unate = [(branches[0], variable, low, high), (branches[1], !variable, high, low)];
        images.push(match unate.into_iter().find(|&(smaller, ..)| smaller == both) {
            Some((_, condition, smaller, larger)) => {
                let more = aig.and(condition, larger);
                aig.or(smaller, more)
            }
            None => aig.ite(variable, high, low),
        });
    }
    let roots: Vec<Edge> = roots.iter().map(|root| root.through(&images)).collect();
    Ok(Circuit::new(&aig, &roots))
}

/// For each root, the factored cubes of its function or of the negation, whichever are fewer.
fn from_covers(
    bdd: &mut Bdd,
    roots: &[Edge],
    like: &Aig,
    mut cubes: usize,
    budget: &mut Budget,
) -> Result<Circuit, TooLarge> {
    let mut aig = like.with_same_inputs();
    let mut edges = Vec::new();
    for &root in roots {
        let mut best = Err(TooLarge);
        let mut limit = cubes;
        for negate in [true, false] {
            if let Ok(cover) = bdd.within(MAX_STEPS, budget, |bdd| bdd.cover(root ^ negate, limit))
            {
                limit = cover.len();
                best = Ok((cover, negate));
            }
        }
        let (cover, negate) = best?;
        cubes -= cover.len().min(cubes);
        edges.push(factor(&mut aig, cover, budget)? ^ negate);
    }
    Ok(Circuit::new(&aig, &edges))
}
