//! From a resolution proof to a circuit, for all cuts at once.
//!
//! Start with `textbook`, which holds the rules of the labelled systems. `decisions` and `cnf_part`
//! each build a system on those, and `wide` applies them all to very many cuts.

mod cnf_part;
mod decisions;
mod gates;
mod partial;
mod plan;
mod row;
mod sharing;
#[cfg(test)]
mod tests;
mod textbook;
mod wide;

use drupe_aig::{Aig, Edge};
use drupe_solver::{Budget, Stop};

use crate::{Error, Interpolants, Options, Resolution, Statistics, System};
use decisions::{DecisionList, Decisions};
pub use partial::PartialInterpolants;
use plan::Plan;
pub use sharing::Side;
use textbook::{Labeller, Textbook, label_all};

/// Rows share fewer gates than the textbook's way, so they must take this many times less work.
const LEAST_GAIN: u64 = 8;
/// Rows take at least about this much work for each step of the proof.
const ROW_WORK_PER_STEP: u64 = 64;

/// The interpolants of a replayed proof, as the system builds them and before any shrinking.
///
/// # Errors
/// The options do not suit the groups, or the budget ended.
pub fn label(
    proof: &Resolution,
    options: &Options,
    budget: &mut Budget<'_>,
) -> Result<Interpolants, Error> {
    let core = proof.core();
    let plan = Plan::new(core, options, budget)?;
    let (mut aig, mut by_cut) = match with_rows(&plan, proof, budget) {
        Some(found) => found,
        None => cut_by_cut(&plan, proof, budget)?,
    };
    let raw_gates_without_cnf = aig.cone_size(&by_cut);
    let mut cnf = Vec::new();
    if let Some(part) = &plan.cnf_part {
        cnf = part.clauses(core, budget)?;
        let mut facts = Decisions::new(plan.cuts.count());
        for (cut, lits) in &cnf {
            let edges: Vec<Edge> = lits.iter().map(|&lit| plan.literal(lit).edge(&aig)).collect();
            facts.add_fact(*cut as u32, aig.or_all(edges));
        }
        for (cut, output) in (0..).zip(&mut by_cut) {
            *output = facts.output(&mut aig, cut, *output);
            budget.check_memory(facts.bytes() + aig.bytes())?;
        }
    }
    let outputs: Vec<Edge> = plan.cuts.output_order().map(|cut| by_cut[cut as usize]).collect();
    let statistics = Statistics {
        core_clauses: core.leaves().count(),
        resolution_steps: core.steps(),
        raw_gates: if cnf.is_empty() { raw_gates_without_cnf } else { aig.cone_size(&outputs) },
        cnf_clauses: cnf.len(),
        cnf_literals: cnf.iter().map(|(_, lits)| lits.len()).sum(),
        raw_gates_without_cnf,
    };
    let variables = plan.sharing.shared().to_vec();
    drop(plan);
    // Tidying makes a copy.
    budget.check_memory(proof.bytes() + 2 * aig.bytes())?;
    Ok(Interpolants { aig, outputs, variables, cnf, statistics }.tidy())
}

/// The interpolant of each cut by way of rows, if that is far less work.
fn with_rows(
    plan: &Plan<'_>,
    proof: &Resolution,
    budget: &mut Budget<'_>,
) -> Option<(Aig, Vec<Edge>)> {
    let allowance = plan.work / LEAST_GAIN;
    let is_promising = allowance > ROW_WORK_PER_STEP * proof.core().steps() as u64;
    let attempt = |share: &mut Budget<'_>| wide::interpolants(plan, proof, share).ok();
    is_promising.then(|| budget.share(allowance, attempt))?
}

fn cut_by_cut(
    plan: &Plan<'_>,
    proof: &Resolution,
    budget: &mut Budget<'_>,
) -> Result<(Aig, Vec<Edge>), Stop> {
    match plan.system {
        System::DecisionList => outputs(DecisionList::new(plan), proof, budget),
        _ => outputs(Textbook::new(plan), proof, budget),
    }
}

fn outputs<'a>(
    mut labeller: impl Labeller<'a>,
    proof: &Resolution,
    budget: &mut Budget<'_>,
) -> Result<(Aig, Vec<Edge>), Stop> {
    label_all(&mut labeller, proof, budget)?;
    let (empty, mut outputs) = (proof.core().clause_count() - 1, Vec::new());
    for cut in 0..labeller.textbook().plan.cuts.count() {
        outputs.push(labeller.output(empty, cut));
        budget.check_memory(proof.bytes() + labeller.bytes())?;
    }
    Ok((std::mem::take(&mut labeller.textbook().aig), outputs))
}
