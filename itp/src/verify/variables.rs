//! The first condition: an interpolant reads only variables that occur on both sides of its cut.

use drupe_aig::Node;
use drupe_solver::{Budget, Stop, Var};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::layout::Layout;
use crate::{Formula, Interpolants};

/// Bounds on the places at which the variables of a cone occur first and last.
#[derive(Clone, Copy)]
struct Bounds {
    lowest_first: usize,
    highest_first: usize,
    lowest_last: usize,
}

impl Bounds {
    const OF_NO_VARIABLE: Bounds =
        Bounds { lowest_first: usize::MAX, highest_first: 0, lowest_last: usize::MAX };

    fn of(places: &[usize]) -> Bounds {
        let (first, last) = (places.first().unwrap_or(&0), places.last().unwrap_or(&0));
        Bounds { lowest_first: *first, highest_first: *first, lowest_last: *last }
    }

    fn join(self, other: Bounds) -> Bounds {
        Bounds {
            lowest_first: self.lowest_first.min(other.lowest_first),
            highest_first: self.highest_first.max(other.highest_first),
            lowest_last: self.lowest_last.min(other.lowest_last),
        }
    }

    /// Whether each variable occurs first in A, and again after it. This spares walking the cone, and
    /// in a sequence it holds for every correct one.
    fn are_shared(self, first_in_a: usize, last_in_a: usize) -> bool {
        first_in_a <= self.lowest_first
            && self.highest_first <= last_in_a
            && last_in_a < self.lowest_last
    }
}

/// An output, and a variable that it must not read.
pub(super) fn unshared(
    formula: &Formula,
    layout: &Layout,
    interpolants: &Interpolants,
    budget: &mut Budget<'_>,
) -> Result<Option<(usize, Var)>, Stop> {
    let Interpolants { aig, variables, outputs, .. } = interpolants;
    let places = places_of(variables, formula, layout);
    let mut bounds = vec![Bounds::OF_NO_VARIABLE; aig.node_count()];
    for (input, var) in aig.inputs().iter().zip(variables) {
        bounds[input.node()] = Bounds::of(&places[var]);
    }
    for (gate, [left, right]) in aig.gates() {
        bounds[gate.node()] = bounds[left.node()].join(bounds[right.node()]);
    }
    let mut last_visitor = vec![usize::MAX; aig.node_count()];
    for (place, part) in layout.parts.iter().enumerate() {
        let Some(output) = part.output else { continue };
        let is_shared = |var: Var| {
            let all = &places[&var];
            let in_a = all.partition_point(|&other| other <= place)
                - all.partition_point(|&other| other < part.first_below);
            0 < in_a && in_a < all.len()
        };
        let mut pending = vec![outputs[output]];
        while let Some(edge) = pending.pop() {
            budget.spend(1)?;
            let is_new = std::mem::replace(&mut last_visitor[edge.node()], output) != output;
            if is_new && !bounds[edge.node()].are_shared(part.first_below, place) {
                match aig.node(edge) {
                    Node::And(left, right) => pending.extend([right, left]),
                    Node::Input(input) if !is_shared(variables[input]) => {
                        return Ok(Some((output, variables[input])));
                    }
                    Node::Input(_) | Node::Constant => {}
                }
            }
        }
    }
    Ok(None)
}

/// For each of these variables, the places of the parts in which it occurs, in rising order.
fn places_of(
    variables: &[Var],
    formula: &Formula,
    layout: &Layout,
) -> HashMap<Var, Vec<usize>, FxBuildHasher> {
    let mut places: HashMap<_, _, _> = variables.iter().map(|&var| (var, Vec::new())).collect();
    for (colour, lits) in formula.iter() {
        let place = layout.place(colour);
        for lit in lits {
            if let Some(list) =
                places.get_mut(&lit.var()).filter(|list| list.last() != Some(&place))
            {
                list.push(place);
            }
        }
    }
    places.values_mut().for_each(|list| list.sort_unstable());
    places
}
