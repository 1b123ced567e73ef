//! The lemmas behind a proof, for a person to read.

use bit_set::BitSet;
use drupe_aig::{Aig, Copier, Edge, Encoder};
use drupe_solver::{Budget, Outcome, Query, Solver, Stop};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use crate::error::{Halt, full};
use crate::{Error, Model};

/// Lemmas that hold at every step of every run, and make a model's properties inductive: if lemmas,
/// properties and constraints hold for `depth` steps in a row, the first two hold in any next step
/// that meets the constraints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Strengthening {
    /// Its inputs are those of the model's circuit, by index.
    pub aig: Aig,
    /// The lemmas.
    pub lemmas: Vec<Edge>,
    /// The steps that the induction needs. Most often it is 1.
    pub depth: usize,
}

impl Strengthening {
    /// Splits `holds` into its conjuncts.
    pub(crate) fn new(aig: Aig, holds: Edge, depth: usize) -> Strengthening {
        let lemmas = conjuncts(&aig, holds);
        Strengthening { aig, lemmas, depth }
    }

    /// Drops the lemmas that the induction does not use. Preprocessing leaves many of those.
    ///
    /// This starts from the properties, and adds what the proof of each step has needed. Then it tries
    /// to do without each of those. If the budget ends first, more lemmas stay.
    ///
    /// # Errors
    /// The model is malformed, or these lemmas are not for it.
    pub fn trim(&mut self, model: &Model, budget: &mut Budget) -> Result<(), Error> {
        model.validate()?;
        let is_known = |&lemma: &Edge| self.aig.contains(lemma);
        if self.aig.input_count() != model.aig.input_count() || !self.lemmas.iter().all(is_known) {
            return Err(misfit());
        }
        match self.needed(model, budget) {
            Ok(needed) => self.lemmas = needed.iter().map(|index| self.lemmas[index]).collect(),
            Err(Halt::Stopped(_)) => {}
            Err(Halt::Failed(error)) => return Err(error),
        }
        Ok(())
    }

    fn needed(&self, model: &Model, budget: &mut Budget) -> Result<BitSet, Halt> {
        let Path { mut aig, given, before, after, good_after } = self.path(model, budget)?;
        let (mut solver, mut encoder) = (Solver::new(), Encoder::new());
        encoder.assert(&aig, given, &mut solver).map_err(full)?;
        let encode = |&lemma: &Edge| encoder.encode(&aig, lemma, &mut solver).map_err(full);
        let premises = before.iter().map(encode).collect::<Result<Vec<_>, Stop>>()?;

        let (mut needed, mut goals) = (BitSet::new(), vec![good_after]);
        while !goals.is_empty() {
            let goal = aig.and_all(std::mem::take(&mut goals));
            let missed = encoder.encode(&aig, !goal, &mut solver).map_err(full)?;
            // A core favours the first assumptions, so those that are kept anyway lead.
            let mut order: Vec<usize> = (0..premises.len()).collect();
            order.sort_by_key(|&index| !needed.contains(index));
            let assumed: Vec<_> =
                [missed].into_iter().chain(order.iter().map(|&index| premises[index])).collect();
            match solver.solve_with(&Query::new().assume(&assumed), budget) {
                Outcome::Unsat(core) => {
                    let used = order.into_iter().filter(|&index| core.contains(premises[index]));
                    goals.extend(
                        used.filter(|&index| needed.insert(index)).map(|index| after[index]),
                    );
                }
                Outcome::Sat(_) => return Err(Halt::Failed(misfit())),
                Outcome::Unknown(stop) => return Err(stop.into()),
            }
        }

        let kept: Vec<usize> = needed.iter().collect();
        let goals: Vec<Edge> =
            kept.iter().map(|&index| !after[index]).chain([!good_after]).collect();
        let mut missed = encoder.encode_all(&aig, &goals, &mut solver).map_err(full)?;
        // Lemmas from preprocessing come first, and are the hardest to read.
        let mut place = 0;
        for candidate in kept {
            let others = needed.iter().filter(|&index| index != candidate);
            let assumed: Vec<_> = others.map(|index| premises[index]).collect();
            let own = missed.remove(place);
            match solver.solve_with(&Query::new().assume(&assumed).constrain(&missed), budget) {
                Outcome::Unsat(_) => _ = needed.remove(candidate),
                Outcome::Sat(_) => {
                    missed.insert(place, own);
                    place += 1;
                }
                Outcome::Unknown(_) => break,
            }
        }
        Ok(needed)
    }

    /// The steps of the induction, from any state.
    fn path(&self, model: &Model, budget: &mut Budget) -> Result<Path, Stop> {
        let mut source = model.aig.clone();
        let lemmas = source.import(&self.aig, &self.lemmas, |aig, index| aig.inputs()[index]);
        let good = source.and_all(model.bad_edges().map(|bad| !bad));
        let legal = source.and_all(model.constraint_edges());
        let nodes = source.node_count().saturating_mul(self.depth.saturating_add(1));
        budget.check_memory(crate::memory::as_clauses(nodes))?;
        budget.spend(nodes as u64)?;

        let (mut aig, mut now) = (Aig::new(), Copier::new());
        let copy = |step: &mut Copier, edge, aig: &mut Aig| {
            step.copy(&source, edge, aig, |aig, _| aig.input())
        };
        let (mut given, mut before) = (Vec::new(), vec![Edge::TRUE; lemmas.len()]);
        for _ in 0..self.depth {
            given.extend([legal, good].map(|edge| copy(&mut now, edge, &mut aig)));
            for (so_far, &lemma) in before.iter_mut().zip(&lemmas) {
                let holds = copy(&mut now, lemma, &mut aig);
                *so_far = aig.and(*so_far, holds);
            }
            let mut next = Copier::new();
            for latch in &model.latches {
                next.bind(latch.state, copy(&mut now, latch.next, &mut aig));
            }
            now = next;
        }
        given.push(copy(&mut now, legal, &mut aig));
        let after = lemmas.iter().map(|&lemma| copy(&mut now, lemma, &mut aig)).collect();
        let (good_after, given) = (copy(&mut now, good, &mut aig), aig.and_all(given));
        Ok(Path { aig, given, before, after, good_after })
    }
}

/// The edges of which `all` is the AND. None is an AND itself.
pub(crate) fn conjuncts(aig: &Aig, all: Edge) -> Vec<Edge> {
    let (mut parts, mut pending, mut seen) =
        (Vec::new(), vec![all], HashSet::<Edge, FxBuildHasher>::default());
    while let Some(edge) = pending.pop() {
        if edge != Edge::TRUE && seen.insert(edge) {
            match aig.fanins(edge).filter(|_| !edge.is_negated()) {
                Some([left, right]) => pending.extend([right, left]),
                None => parts.push(edge),
            }
        }
    }
    parts
}

struct Path {
    aig: Aig,
    /// All steps meet the constraints, and none before the last is bad.
    given: Edge,
    /// For each lemma, whether it holds in all steps before the last, and whether in the last.
    before: Vec<Edge>,
    after: Vec<Edge>,
    good_after: Edge,
}

fn misfit() -> Error {
    Error::Malformed("the lemmas do not make its properties inductive".into())
}
