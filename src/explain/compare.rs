//! The result, beside that of every other system on the same proof.

use drupe_itp::{Core, Error, Interpolants, Options, System, interpolate};
use drupe_solver::{Budget, Lit, Outcome, Query, Solver};

use super::story::{Cut, Teller};
use super::wording::count;

/// A cut that shares more variables gets no truth table.
const MOST_SHARED: usize = 5;
/// The story's last step lists no more interpolants than this.
const MOST_FORMULAS: usize = 30;

#[derive(Clone, Debug)]
pub(super) struct Comparison {
    pub system: &'static str,
    pub formulas: Vec<String>,
    pub gates: usize,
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
    pub(super) fn conclude(&mut self, core: &Core, budget: &mut Budget) -> Result<(), Error> {
        let mut options: Options = self.options.clone();
        options.minimize = 0;
        let result = interpolate(core.clone(), &options, budget, &mut |_| {})?;
        self.story.formulas = self.wording.formulas(&result);
        let details = (1..).zip(&self.story.formulas).take(MOST_FORMULAS);
        let details = details.map(|(cut, formula)| format!("I{cut} = {formula}")).collect();
        let (raw, small) = (count(result.statistics().raw_gates, "gate"), result.gates());
        let text = format!(
            "The empty clause's label is the interpolant. Its circuit has {raw}, and {small} once simplified."
        );
        self.say(self.places.last().copied(), text).details = details;
        self.story.interpolants = Some(result);
        if self.story.is_summary {
            return Ok(());
        }

        let mut results = Vec::new();
        for &system in System::ALL {
            options.system = Some(system);
            if options.check(core.groups()).is_ok() {
                let result = interpolate(core.clone(), &options, budget, &mut |_| {})?;
                let (formulas, gates) = (self.wording.formulas(&result), result.gates());
                self.story.systems.push(Comparison { system: system.name(), formulas, gates });
                results.push(result);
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
