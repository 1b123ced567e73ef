//! Satisfiability of a few edges, decided on the circuit itself.
//!
//! Sweeping asks thousands of small questions about one large graph, and a clausal solver would
//! spend its time on encoding cones and on assigning all of them. This search starts at the asked
//! edges and works towards the inputs. A gate takes part only once it has a value, and the search
//! ends as soon as the values of some inputs *justify* the asked ones (Kuehlmann and others, 2002).
//! Conflicts are learned from, as in CDCL, and the nodes they involve are decided first.
//!
//! That is why this is a second CDCL, and no mode of drupe's solver. It has no clauses for the gates,
//! no variables to map, no proof and no inprocessing, and it stops on a partial assignment. The
//! solver could do none of this without slowing its own search.

mod learn;
mod propagate;

use drupe_solver::{Budget, Stop};

use crate::{Aig, Edge};
use learn::{Lemmas, Recency};

/// What a [`Prover`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer<'p> {
    /// All the edges are true whenever these input edges are. The other inputs are free.
    Possible(&'p [Edge]),
    /// The edges are never true together.
    Impossible,
    /// The question's own limit was reached.
    Unknown,
}

/// Answers many small questions about one graph, which may grow between them.
///
/// ```
/// use drupe_aig::{Aig, Answer, Prover};
/// use drupe_solver::Budget;
///
/// let mut aig = Aig::new();
/// let (x, y) = (aig.input(), aig.input());
/// let differ = aig.xor(x, y);
///
/// let (mut prover, mut budget) = (Prover::new(), Budget::unlimited());
/// assert_eq!(prover.solve(&aig, &[differ, x, y], 100, &mut budget)?, Answer::Impossible);
/// # Ok::<(), drupe_solver::Stop>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Prover {
    /// By edge code.
    values: Vec<Option<bool>>,
    nodes: Vec<State>,
    trail: Vec<Edge>,
    propagated: usize,
    /// Where each level starts. Level 0 holds what is always true, and level 1 the question.
    levels: Vec<Level>,
    /// The nodes that this question has reached.
    reached: Vec<u32>,
    /// The true edges that await justification: a stack, linked so that backtracking can restore it.
    goals: Vec<(Edge, u32)>,
    top_goal: u32,
    justified: Vec<Edge>,
    lemmas: Lemmas,
    recency: Recency,
    inputs: Vec<Edge>,
    ticks: u64,
}

/// The end of a linked list.
const END: u32 = u32::MAX;
const RESTART_INTERVAL: u32 = 64;

#[derive(Clone, Copy, Debug)]
struct State {
    level: u32,
    reason: Reason,
    /// The active gates that read this node, as a list of `2 * gate + side`.
    first_reader: u32,
    next_reader: [u32; 2],
    reached: bool,
    /// Whether the gate is in its fan-ins' lists, and so propagates in both directions.
    active: bool,
    justified: bool,
    seen: bool,
    /// The value it last had.
    phase: bool,
}

/// Why an edge is true, or why there is a conflict.
#[derive(Clone, Copy, Debug)]
enum Reason {
    Decision,
    /// These edges are true. [`Edge::TRUE`] pads the list.
    Gate([Edge; 2]),
    Lemma(u32),
}

#[derive(Clone, Copy, Debug)]
struct Level {
    trail: usize,
    goals: usize,
    top_goal: u32,
    justified: usize,
}

impl Prover {
    /// A prover that knows no graph yet. It must be given the same one from then on.
    pub fn new() -> Self {
        Self::default()
    }

    /// Can all the edges be true at once? Gives up after `conflicts` conflicts.
    ///
    /// The edges are justified in the order given, so put those most likely to clash first.
    pub fn solve(
        &mut self,
        aig: &Aig,
        edges: &[Edge],
        conflicts: u32,
        budget: &mut Budget,
    ) -> Result<Answer<'_>, Stop> {
        self.grow(aig);
        let found =
            if self.assume(edges) { self.search(aig, conflicts, budget) } else { Ok(Some(false)) };
        if found == Ok(Some(true)) {
            self.inputs.clear();
            self.inputs.extend(self.justified.iter().filter(|&&edge| aig.fanins(edge).is_none()));
        }
        self.forget_question();
        budget.spend(1 + std::mem::take(&mut self.ticks))?;
        Ok(match found? {
            Some(true) => Answer::Possible(&self.inputs),
            Some(false) => Answer::Impossible,
            None => Answer::Unknown,
        })
    }

    /// Can the two edges differ while the `given` ones are true?
    pub fn distinguish(
        &mut self,
        aig: &Aig,
        [a, b]: [Edge; 2],
        given: &[Edge],
        conflicts: u32,
        budget: &mut Budget,
    ) -> Result<Answer<'_>, Stop> {
        for pair in [[a, !b], [!a, b]] {
            match self.solve(aig, &[&pair, given].concat(), conflicts, budget)? {
                Answer::Possible(_) => return Ok(Answer::Possible(&self.inputs)),
                Answer::Unknown => return Ok(Answer::Unknown),
                Answer::Impossible => {}
            }
        }
        Ok(Answer::Impossible)
    }

    /// The heap memory in use.
    pub fn bytes(&self) -> usize {
        self.nodes.capacity() * (size_of::<State>() + 2) + self.lemmas.bytes()
    }

    fn grow(&mut self, aig: &Aig) {
        if self.values.is_empty() {
            self.values = vec![Some(false), Some(true)];
        }
        for node in self.nodes.len()..aig.node_count() {
            let fanins = aig.fanins(Edge::from_node(node));
            self.nodes.push(State {
                level: 0,
                reason: Reason::Decision,
                first_reader: END,
                next_reader: [END; 2],
                reached: false,
                active: false,
                justified: false,
                seen: false,
                phase: fanins.is_some_and(|fanins| fanins.iter().all(|&fanin| self.phase(fanin))),
            });
        }
        self.values.resize(2 * self.nodes.len(), None);
        self.lemmas.grow(self.nodes.len());
        self.recency.grow(self.nodes.len());
    }

    #[inline]
    fn value(&self, edge: Edge) -> Option<bool> {
        self.values[edge.code() as usize]
    }

    fn phase(&self, edge: Edge) -> bool {
        self.nodes[edge.node()].phase != edge.is_negated()
    }

    /// Opens level 1 with the question's edges. Returns whether none was false already.
    fn assume(&mut self, edges: &[Edge]) -> bool {
        self.top_goal = END;
        self.open_level();
        for &edge in edges.iter().rev() {
            match self.value(edge) {
                Some(false) => return false,
                Some(true) => {}
                None => self.assign(edge, Reason::Decision),
            }
            self.push_goal(edge);
        }
        true
    }

    fn search(&mut self, aig: &Aig, limit: u32, budget: &mut Budget) -> Result<Option<bool>, Stop> {
        let mut conflicts = 0;
        loop {
            if let Err(conflict) = self.propagate(aig) {
                if self.levels.len() == 1 {
                    return Ok(Some(false));
                }
                if conflicts == limit {
                    return Ok(None);
                }
                conflicts += 1;
                self.learn(conflict);
                budget.spend(std::mem::take(&mut self.ticks))?;
            } else if self.recency.bumps_since_restart() >= RESTART_INTERVAL {
                self.backtrack(1);
                self.recency.restart();
            } else if let Some(edge) = self.recent_decision().or_else(|| self.justify(aig)) {
                self.open_level();
                self.assign(edge, Reason::Decision);
            } else {
                return Ok(Some(true));
            }
        }
    }

    fn recent_decision(&mut self) -> Option<Edge> {
        let edge = self.recency.latest(|edge| self.values[edge.code() as usize].is_none())?;
        Some(edge ^ !self.phase(edge))
    }

    /// Follows the goals towards the inputs, until a false gate needs a choice of a false fan-in.
    fn justify(&mut self, aig: &Aig) -> Option<Edge> {
        while self.top_goal != END {
            let (goal, below) = self.goals[self.top_goal as usize];
            let State { justified, level, .. } = self.nodes[goal.node()];
            if justified || level == 0 {
                self.top_goal = below;
                continue;
            }
            let causes = match aig.fanins(goal) {
                None => [None, None],
                Some(fanins) if !goal.is_negated() => fanins.map(Some),
                Some([left, right]) => {
                    let cause = std::cmp::max_by_key(!right, !left, |&cause| self.appeal(cause));
                    if self.value(cause).is_none() {
                        return Some(cause);
                    }
                    [Some(cause), None]
                }
            };
            self.top_goal = below;
            self.nodes[goal.node()].justified = true;
            self.justified.push(goal);
            causes.into_iter().flatten().for_each(|cause| self.push_goal(cause));
        }
        None
    }

    /// How little work it takes to make the edge true and justify it.
    fn appeal(&self, edge: Edge) -> u8 {
        match self.value(edge) {
            Some(true) => 3 + u8::from(self.nodes[edge.node()].justified),
            None => 1 + u8::from(self.phase(edge)),
            Some(false) => 0,
        }
    }

    fn push_goal(&mut self, edge: Edge) {
        self.goals.push((edge, self.top_goal));
        self.top_goal = self.goals.len() as u32 - 1;
    }

    fn open_level(&mut self) {
        self.levels.push(Level {
            trail: self.trail.len(),
            goals: self.goals.len(),
            top_goal: self.top_goal,
            justified: self.justified.len(),
        });
    }

    /// Undoes every level above `level`. What was found to be always true stays.
    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        for edge in self.trail.drain(start.trail..) {
            let state = &mut self.nodes[edge.node()];
            state.phase = !edge.is_negated();
            if state.level > 0 {
                self.values[2 * edge.node()..][..2].fill(None);
                self.recency.unassigned(edge);
            }
        }
        for edge in self.justified.drain(start.justified..) {
            self.nodes[edge.node()].justified = false;
        }
        self.goals.truncate(start.goals);
        self.top_goal = start.top_goal;
        self.propagated = start.trail;
        self.levels.truncate(level);
    }

    fn forget_question(&mut self) {
        self.backtrack(0);
        for node in self.reached.drain(..) {
            let state = &mut self.nodes[node as usize];
            (state.reached, state.active, state.first_reader) = (false, false, END);
        }
        self.recency.clear();
        self.lemmas.reduce();
    }
}
