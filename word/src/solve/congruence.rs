//! Equal operands give equal results. From the gates of two multipliers or dividers a SAT solver
//! needs exponential time to see that, so it is told.

use drupe_aig::{Aig, Edge};
use rustc_hash::FxHashMap;

use crate::{Binary, Blaster, Node, Term, Terms};

/// Below this width the solver finds it out by itself.
const NARROWEST: u32 = 8;
/// A term is compared with this many of its kind before it, so that the facts grow linearly.
const PARTNERS: usize = 8;

/// The hard terms so far, by operator and width, each with its operands.
#[derive(Clone, Debug, Default)]
pub(super) struct Congruence(FxHashMap<(Binary, u32), Vec<[Term; 3]>>);

impl Congruence {
    /// Edges that are always true, about a term that has just been blasted.
    pub fn facts(
        &mut self,
        terms: &Terms,
        term: Term,
        blaster: &Blaster,
        aig: &mut Aig,
    ) -> Vec<Edge> {
        use Binary::*;
        let Node::Binary(op @ (Mul | Udiv | Urem | Sdiv | Srem | Smod), a, b) = terms.node(term)
        else {
            return Vec::new();
        };
        if terms.width(term) < NARROWEST || op == Mul && terms.is_constant(b) {
            return Vec::new();
        }
        let equal = |aig: &mut Aig, x: Term, y: Term| {
            let [x, y] = [x, y].map(|word| blaster.bits(word).expect("it has been blasted"));
            let pairs: Vec<Edge> = x.into_iter().zip(y).map(|(x, y)| aig.iff(x, y)).collect();
            aig.and_all(pairs)
        };
        let (earlier, mut facts) = (self.0.entry((op, terms.width(term))).or_default(), Vec::new());
        for &[other, c, d] in earlier.iter().rev().take(PARTNERS) {
            let orders = if op == Mul { &[(c, d), (d, c)][..] } else { &[(c, d)] };
            for &(c, d) in orders {
                let clause = [!equal(aig, a, c), !equal(aig, b, d), equal(aig, term, other)];
                facts.push(aig.or_all(clause));
            }
        }
        earlier.push([term, a, b]);
        facts
    }
}
