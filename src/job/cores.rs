//! From a file of clauses to the part of it that is unsatisfiable.

use std::io::{self, Write};

use super::refute::complete_model;
use super::{Context, Error, Extracted, Inputs, ProofFile};
use crate::formats::dimacs::{Dialect, Header, Writer};
use crate::itp::{self, CoreOutcome, Formula};
use crate::{Colour, Lit};

/// Clauses, or groups if the problem has them, that are unsatisfiable together.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnsatCore {
    /// Their numbers in rising order, counted from 1. Group 0 is always kept, and never listed.
    pub members: Vec<usize>,
    /// That of the whole problem.
    pub header: Header,
    formula: Formula,
}

/// Finds a core by solving, or starts from the one that `proof` uses.
///
/// # Errors
/// A file is malformed, the proof is wrong, or the budget ended.
pub fn find_core<'a>(
    inputs: impl Into<Inputs<'a>>,
    proof: Option<ProofFile<'_>>,
    context: &mut Context<'_>,
) -> Result<Extracted<UnsatCore>, Error> {
    let (formula, header) = inputs.into().into_formula(context)?;
    let (options, grouped) = (context.settings.finding_cores(), header.dialect == Dialect::Grouped);
    let start = proof.map(|proof| proof.check(&formula, context)).transpose()?;
    context.observer.phase("solve");
    let budget = &mut context.budget;
    let outcome = match (start, grouped) {
        (None, true) => itp::group_core(&formula, &options, budget),
        (None, false) => itp::clause_core(&formula, &options, budget),
        (Some(core), true) => {
            itp::group_core_from(&formula, core, &options, budget).map(CoreOutcome::Unsat)
        }
        (Some(core), false) => {
            itp::clause_core_from(&formula, core, &options, budget).map(CoreOutcome::Unsat)
        }
    };
    Ok(match outcome? {
        CoreOutcome::Sat(model) => Extracted::Sat(complete_model(model, header.variables, context)),
        CoreOutcome::Unsat(members) => {
            // Groups count from 1 already, and the places of clauses from 0.
            let members = members.iter().map(|member| member + usize::from(!grouped)).collect();
            Extracted::Unsat(UnsatCore { members, header, formula })
        }
    })
}

impl UnsatCore {
    /// Whether the members are groups.
    pub fn has_groups(&self) -> bool {
        self.header.dialect == Dialect::Grouped
    }

    /// The core's clauses, with their groups.
    pub fn clauses(&self) -> impl Iterator<Item = (Colour, &[Lit])> {
        let is_member = |number: usize| self.members.binary_search(&number).is_ok();
        (1..).zip(self.formula.iter()).filter_map(move |(number, (colour, lits))| {
            let is_kept = match self.has_groups() {
                true => colour.0 == 0 || is_member(colour.0 as usize),
                false => is_member(number),
            };
            is_kept.then_some((colour, lits))
        })
    }

    /// Writes the core in the format and numbering of its problem.
    ///
    /// # Errors
    /// Writing failed.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut header = self.header;
        header.clauses = self.clauses().count() as u64;
        let mut writer = Writer::new(out, header);
        self.clauses().try_for_each(|(colour, lits)| writer.clause(colour.0, lits))?;
        writer.finish().map(drop)
    }
}
