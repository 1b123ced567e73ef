//! The clauses of a model, one step after another. Neighbouring steps share only their state.
//!
//! `mc::Unrolling` hashes gates across steps, so its clauses could not be coloured by step.

use anyhow::Result;
use drupe::aig::{ClauseSink, Edge, Encoder};
use drupe::mc::{Latch, Model};
use drupe::{Lit, Var};

pub struct Unrolling<'a> {
    model: &'a Model,
    /// The latches that can matter to a property or a constraint.
    latches: Vec<&'a Latch>,
    /// Their variables in the step to come.
    state: Vec<Lit>,
    sink: Sink,
}

/// One step: its logic, its constraints and its transition.
pub struct Step {
    pub clauses: Vec<Vec<Lit>>,
    /// True if and only if some property fails in this step.
    pub bad: Lit,
    pub state: Vec<Lit>,
    pub next_state: Vec<Lit>,
}

#[derive(Default)]
struct Sink {
    variables: u32,
    clauses: Vec<Vec<Lit>>,
}

impl ClauseSink for Sink {
    fn new_var(&mut self) -> Var {
        self.variables += 1;
        Var::from_index(self.variables - 1)
    }

    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), drupe::solver::Error> {
        self.clauses.push(lits.to_vec());
        Ok(())
    }
}

impl<'a> Unrolling<'a> {
    /// Starts in any state.
    pub fn new(model: &'a Model) -> Self {
        let mut sink = Sink::default();
        let latches = influential_latches(model);
        let state = latches.iter().map(|_| sink.new_var().positive()).collect();
        Self { model, latches, state, sink }
    }

    /// Starts in a reset state.
    pub fn from_reset(model: &'a Model) -> Self {
        let mut unrolling = Self::new(model);
        for (latch, &state) in unrolling.latches.iter().zip(&unrolling.state) {
            unrolling.sink.clauses.extend(latch.reset.value().map(|value| vec![state ^ !value]));
        }
        unrolling
    }

    pub fn step(&mut self) -> Result<Step> {
        let Self { model, latches, state, sink } = self;
        let mut encoder = Encoder::new();
        latches.iter().zip(&*state).for_each(|(latch, &lit)| encoder.bind(latch.state, lit));
        let nexts = latches.iter().map(|latch| latch.next);
        let lits = encoder.encode_all(
            &model.aig,
            &nexts.chain(observed(model)).collect::<Vec<_>>(),
            sink,
        )?;
        let (nexts, rest) = lits.split_at(latches.len());
        let (failures, constraints) = rest.split_at(model.bad.len());
        sink.clauses.extend(constraints.iter().map(|&lit| vec![lit]));
        let bad = sink.define_or(failures);
        let next_state: Vec<_> = nexts.iter().map(|&next| sink.define_or(&[next])).collect();
        let state = std::mem::replace(state, next_state.clone());
        Ok(Step { clauses: std::mem::take(&mut sink.clauses), bad, state, next_state })
    }
}

impl Sink {
    fn define_or(&mut self, lits: &[Lit]) -> Lit {
        let output = self.new_var().positive();
        self.clauses.extend(lits.iter().map(|&lit| vec![!lit, output]));
        self.clauses.push([lits, &[!output]].concat());
        output
    }
}

/// Four of `lits`, with random signs.
pub fn random_cube(lits: &[Lit], random: &mut fastrand::Rng) -> Vec<Lit> {
    (0..4).filter_map(|_| Some(*random.choice(lits)? ^ random.bool())).collect()
}

fn observed(model: &Model) -> impl Iterator<Item = Edge> {
    model.bad.iter().chain(&model.constraints).map(|signal| signal.edge)
}

fn influential_latches(model: &Model) -> Vec<&Latch> {
    let links = model.latches.iter().map(|latch| (latch.state, latch.next));
    let matters = model.aig.influence_marks(&observed(model).collect::<Vec<_>>(), links);
    model.latches.iter().filter(|latch| matters[latch.state.node()]).collect()
}

#[cfg(test)]
mod tests {
    use drupe::formats::{Source, aiger};
    use drupe::solver::Status;

    use super::*;

    #[test]
    fn a_shift_register_is_bad_only_when_its_one_arrives() {
        let text = "aag 4 0 4 0 0 1\n2 0 1\n4 2\n6 4\n8 9\n6\n";
        let (model, _) = aiger::read(Source::new("shift", text.as_bytes()).unwrap()).unwrap();
        let (mut unrolling, mut solver) = (Unrolling::from_reset(&model), drupe::Solver::new());
        let answers = [(); 4].map(|()| {
            let step = unrolling.step().unwrap();
            assert_eq!(step.state.len(), 3);
            assert!(step.clauses.iter().all(|clause| solver.add_lits(clause).is_ok()));
            solver.solve_assuming([step.bad]).unwrap().status() == Status::Sat
        });
        assert_eq!(answers, [false, false, true, false]);
    }
}
