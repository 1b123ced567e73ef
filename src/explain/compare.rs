//! The result beside others: that of the proof before a stage, and of every other system.

use drupe_aig::Node;
use drupe_itp::{Core, Error, Interpolants, System, Tuning, interpolate};
use drupe_solver::{Budget, Lit, Outcome, Query, Solver};

use super::conditions::Conditions;
use super::cuts::Cut;
use super::logic::Logic;
use super::proofs::size;
use super::story::Teller;

/// A cut that shares more variables gets no truth table.
const MOST_SHARED: usize = 5;
/// A larger circuit is not drawn.
const MOST_GATES: usize = 40;

#[derive(Clone, Debug)]
pub(super) struct Comparison {
    pub system: &'static str,
    pub formulas: Vec<String>,
    pub gates: usize,
    /// For each cut, the other systems whose interpolant this one implies.
    pub implies: Vec<Vec<String>>,
}

/// A proof at one point of the story, and the interpolants that it would give.
#[derive(Clone, Debug)]
pub(super) struct Stock {
    pub title: &'static str,
    pub scene: usize,
    pub size: String,
    pub formulas: Vec<String>,
    pub gates: usize,
    /// Variables, gates and outputs, each after its inputs. It is empty if there are too many.
    pub circuit: Vec<Part>,
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub name: String,
    /// The place of each input, and whether it is negated.
    pub inputs: Vec<(usize, bool)>,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    pub cut: usize,
    pub variables: Vec<String>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub values: Vec<bool>,
    /// Whether A, and whether B, can be satisfied with these values.
    pub possible: [bool; 2],
    /// The interpolant's value under each system.
    pub systems: Vec<bool>,
}

impl Teller<'_> {
    /// The interpolants of a core as it is.
    pub(super) fn interpolate(
        &self,
        core: &Core,
        change: &dyn Fn(&mut drupe_itp::Options),
        budget: &mut Budget,
    ) -> Result<Interpolants, Error> {
        let mut options = self.options.clone();
        options.minimize = 0;
        change(&mut options);
        interpolate(core.clone(), &options, budget, &mut |_| {})
    }

    /// What the latest scene would give, with its circuit as the labels build it.
    pub(super) fn take_stock(
        &self,
        title: &'static str,
        core: &Core,
        tuning: &Tuning,
        budget: &mut Budget,
    ) -> Result<Option<Stock>, Error> {
        if self.story.is_summary || core.has_rat() {
            return Ok(None);
        }
        let result =
            self.interpolate(core, &|it| (it.effort, it.tuning) = (0, tuning.clone()), budget)?;
        let size = match self.stage {
            "replay" => size(drupe_itp::replay(core.clone(), tuning, budget)?.core()),
            _ => size(core),
        };
        let (formulas, gates) = (self.wording.formulas(&result), result.gates());
        let circuit = if gates <= MOST_GATES { self.parts(&result) } else { Vec::new() };
        Ok(Some(Stock { title, scene: self.scene, size, formulas, gates, circuit }))
    }

    fn parts(&self, circuit: &Interpolants) -> Vec<Part> {
        let (aig, mut parts) = (circuit.aig(), Vec::new());
        let mut places = vec![None; aig.node_count()];
        for edge in aig.cone(circuit.outputs()) {
            let wire = |input: drupe_aig::Edge| Some((places[input.node()]?, input.is_negated()));
            parts.push(match aig.node(edge) {
                Node::Constant => continue,
                Node::Input(input) => Part {
                    name: self.wording.names.name(circuit.variables()[input]),
                    inputs: Vec::new(),
                },
                Node::And(left, right) => Part {
                    name: "&".to_owned(),
                    inputs: [left, right].into_iter().filter_map(wire).collect(),
                },
            });
            places[edge.node()] = Some(parts.len() - 1);
        }
        for (cut, output) in (1..).zip(circuit.outputs()) {
            parts.push(match places[output.node()] {
                Some(place) => {
                    Part { name: format!("I{cut}"), inputs: vec![(place, output.is_negated())] }
                }
                None => {
                    Part { name: format!("I{cut} = {}", output.is_negated()), inputs: Vec::new() }
                }
            });
        }
        parts
    }

    /// The last step of a small problem.
    pub(super) fn check(
        &mut self,
        result: &Interpolants,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let conditions = Conditions {
            formula: &self.problem.formula,
            wording: self.wording,
            cuts: self.cuts,
            circuit: result,
        };
        let support = |&output| {
            result
                .aig()
                .support(&[output])
                .into_iter()
                .map(|input| result.variables()[input])
                .collect()
        };
        let checks =
            conditions.check(&result.outputs().iter().map(support).collect::<Vec<_>>(), budget)?;
        let text = match (checks.iter().all(|check| check.holds), self.cuts.len()) {
            (false, _) => "A condition fails. That is an error in drupe: please report it.",
            (true, 1) => {
                "Fresh solvers, which know nothing of the proof, confirm the three conditions."
            }
            (true, _) => {
                "Fresh solvers, which know nothing of the proof, confirm the chain of implications."
            }
        };
        let details = (1..)
            .zip(&self.story.formulas)
            .map(|(cut, formula)| format!("I{cut} = {formula}"))
            .collect();
        let step = self.say(self.places.last().copied(), text.to_owned());
        (step.details, step.checks) = (details, checks);
        Ok(())
    }

    pub(super) fn compare_systems(
        &mut self,
        core: &Core,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let (mut results, mut logic, mut outputs) = (Vec::new(), Logic::new(), Vec::new());
        for &system in System::ALL {
            let result = match self.interpolate(core, &|it| it.system = Some(system), budget) {
                Err(Error::Unsupported { .. }) => continue,
                result => result?,
            };
            let is_chosen = self.options.system == Some(system);
            let formulas = if is_chosen {
                self.story.formulas.clone()
            } else {
                self.wording.formulas(&result)
            };
            let (gates, implies) = (result.gates(), vec![Vec::new(); self.cuts.len()]);
            self.story.systems.push(Comparison { system: system.name(), formulas, gates, implies });
            outputs.push(logic.import(&result, &[]));
            results.push(result);
        }
        for one in 0..results.len() {
            for other in (0..results.len()).filter(|&other| other != one) {
                for (cut, (&premise, &conclusion)) in
                    outputs[one].iter().zip(&outputs[other]).enumerate()
                {
                    if logic.refute(premise, conclusion, budget)?.is_none() {
                        let name = self.story.systems[other].system.to_owned();
                        self.story.systems[one].implies[cut].push(name);
                    }
                }
            }
        }
        for (output, cut) in
            self.cuts.iter().enumerate().filter(|(_, cut)| cut.shared.len() <= MOST_SHARED)
        {
            let variables = cut.shared.iter().map(|&var| self.wording.names.name(var)).collect();
            let rows = self.rows(cut, output, &results, budget)?;
            self.story.tables.push(Table { cut: output + 1, variables, rows });
        }
        Ok(())
    }

    fn rows(
        &self,
        cut: &Cut,
        output: usize,
        results: &[Interpolants],
        budget: &mut Budget,
    ) -> Result<Vec<Row>, Error> {
        let mut sides = [Solver::new(), Solver::new()];
        for (colour, lits) in self.problem.formula.iter() {
            sides[usize::from(!cut.has_in_a(colour))].add_lits(lits)?;
        }
        let row = |number: usize| {
            let values: Vec<bool> =
                (0..cut.shared.len()).rev().map(|bit| number >> bit & 1 == 1).collect();
            let lits: Vec<Lit> =
                cut.shared.iter().zip(&values).map(|(var, &value)| var.lit(value)).collect();
            let [a, b] = sides.each_mut().map(|side| {
                match side.solve_with(&Query::new().assume(&lits), budget) {
                    Outcome::Unknown(stop) => Err(stop),
                    answer => Ok(matches!(answer, Outcome::Sat(_))),
                }
            });
            let value = |result: &Interpolants| {
                result.evaluate(|var| lits.contains(&var.positive()))[output]
            };
            Ok(Row { values, possible: [a?, b?], systems: results.iter().map(value).collect() })
        };
        (0..1 << cut.shared.len()).map(row).collect()
    }
}
