//! The whole jobs on clauses and circuits: each takes its inputs, and gives a result of its own.

use drupe::explain::Problem;
use drupe::formats::Encoding;
use drupe::formats::interpolants::Netlist;
use drupe::formats::proof::{Format, Notation};
use drupe::itp::{Basis, Origin};
use drupe::job::{self, Answer, Claim, Extracted, ProofFile, ProofRequest, Query, Script};
use drupe::{Lit, itp};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::circuit::{Circuit, Names};
use crate::clauses::{numbers, variables};
use crate::failure::{Result, Satisfiable, lock, misuse};
use crate::files::{Input, SharedBytes, open_all, written};
use crate::work::{Request, Watch};

pub const DRAT: Format = Format { notation: Notation::Drat, encoding: Encoding::Text };

fn refuted<T>(extracted: Extracted<T>) -> Result<T> {
    match extracted {
        Extracted::Unsat(found) => Ok(found),
        Extracted::Sat(model) => Err(Satisfiable::new_err((numbers(&model),)).into()),
    }
}

fn open_proof<'a>(proof: &'a Option<Input>, watch: &'a Watch) -> Result<Option<ProofFile<'a>>> {
    Ok(proof.as_ref().map(|it| it.open(watch)).transpose()?.map(|it| ProofFile::new(it, None)))
}

/// A model, or else the DRAT proof, which is empty unless it is wanted.
#[pyfunction]
pub fn solve(
    input: Input,
    wants_proof: bool,
    keywords: &Bound<'_, PyDict>,
) -> Result<(Option<Vec<i32>>, Vec<u8>)> {
    Request::new(keywords)?.run(keywords.py(), |context, watch| {
        let proof = SharedBytes::default();
        let mut request = ProofRequest::new(DRAT, proof.clone());
        request.has_one_query = true;
        let mut script = Script::open(input.open(watch)?, wants_proof.then_some(request), context)?;
        if script.next_query(context)?.is_some() {
            return Err(misuse("only the command `drupe solve` answers queries in a file"));
        }
        let mut query = Query::default();
        query.is_last = true;
        match script.solve(query, context)? {
            Answer::Sat(model) => return Ok((Some(numbers(&model)), Vec::new())),
            Answer::Unknown(stop) => return Err(stop.into()),
            Answer::Unsat(_) if wants_proof => _ = script.into_session().finish_proof(context)?,
            Answer::Unsat(_) => {}
        }
        Ok((None, std::mem::take(&mut *lock(&proof.0))))
    })
}

#[pyfunction]
pub fn interpolate(
    inputs: Vec<Input>,
    proof: Option<Input>,
    names: Names,
    keywords: &Bound<'_, PyDict>,
) -> Result<Circuit> {
    Request::new(keywords)?.run(keywords.py(), |context, watch| {
        let mut inputs = open_all(&inputs, watch)?;
        if !inputs.are_circuits()? {
            let found = refuted(job::interpolate(inputs, open_proof(&proof, watch)?, context)?)?;
            let netlist = Netlist::of_interpolants(&found.interpolants, &|var| names.of(var));
            return Ok(Circuit::new(netlist, found.header.variables));
        }
        if proof.is_some() {
            return Err(misuse("a proof is for clauses, and these files are circuits"));
        }
        let circuits = inputs.into_circuits(context)?;
        match job::interpolate_circuits(&circuits, context)? {
            Extracted::Unsat(found) => {
                Ok(Circuit::new(circuits.netlist(&found), circuits.aig().input_count() as u32))
            }
            Extracted::Sat(model) => {
                let value =
                    |lit: &Lit| (circuits.input_name(lit.var().index()), !lit.is_negative());
                let inputs: Vec<_> = model.iter().map(value).collect();
                Err(Satisfiable::new_err((numbers(&model), inputs)).into())
            }
        }
    })
}

/// Whether the members are groups, the members from 1, and the core's clauses.
#[pyfunction]
pub fn core(
    inputs: Vec<Input>,
    proof: Option<Input>,
    keywords: &Bound<'_, PyDict>,
) -> Result<(bool, Vec<usize>, Vec<Vec<i32>>)> {
    Request::new(keywords)?.run(keywords.py(), |context, watch| {
        let (inputs, proof) = (open_all(&inputs, watch)?, open_proof(&proof, watch)?);
        let found = refuted(job::find_core(inputs, proof, context)?)?;
        let clauses = found.clauses().map(|(_, lits)| numbers(lits)).collect();
        Ok((found.has_groups(), found.members, clauses))
    })
}

/// The circuit, and the variables that are inputs, defined and undecided.
#[pyfunction]
pub fn define(
    input: Input,
    inputs: Option<Bound<'_, PyAny>>,
    outputs: Option<Bound<'_, PyAny>>,
    conflicts: Option<u64>,
    names: Names,
    keywords: &Bound<'_, PyDict>,
) -> Result<(Circuit, [Vec<i32>; 3])> {
    let (request, mut wish) = (Request::new(keywords)?, itp::Request::default());
    wish.basis = match inputs.as_ref().map(variables).transpose()? {
        Some(inputs) if request.settings.minimal => Basis::ChosenFrom(inputs),
        Some(inputs) => Basis::Given(inputs),
        None => Basis::Chosen,
    };
    (wish.outputs, wish.conflicts) = (outputs.as_ref().map(variables).transpose()?, conflicts);
    request.run(keywords.py(), |context, watch| {
        let (found, header) = job::define(input.open(watch)?, wish, context)?;
        let netlist = Netlist::of_definitions(&found, &|var| names.of(var));
        let lists = [&found.inputs, &found.defined, &found.undecided];
        let lists = lists.map(|vars| vars.iter().map(|var| var.to_dimacs()).collect());
        Ok((Circuit::new(netlist, header.variables), lists))
    })
}

#[pyclass(frozen, module = "drupe._native")]
pub struct Judgement(job::Judgement);

/// A clause of a proof: its literals, its place in the formula if it is given, and its antecedents.
type Step = (Vec<i32>, Option<usize>, Vec<u32>);

#[pymethods]
impl Judgement {
    fn verdict(&self) -> (bool, &str, Vec<i32>) {
        (self.0.is_verified, &self.0.reason, numbers(&self.0.assignment))
    }

    /// How many given clauses and how many lemmas a verified proof needs.
    fn size(&self) -> Option<(usize, usize)> {
        let (core, given) = self.0.core().map(|core| (core, core.leaves().count()))?;
        Some((given, core.clause_count() - given))
    }

    /// The needed clauses of a verified proof, from the one at `first` on.
    fn steps(&self, first: usize) -> Vec<Step> {
        let Some(core) = self.0.core() else { return Vec::new() };
        let step = |clause| {
            let place = match core.leaf(clause).map(|leaf| leaf.origin) {
                Some(Origin::Input(place)) => Some(place),
                _ => None,
            };
            (numbers(core.lits(clause)), place, core.antecedents(clause).to_vec())
        };
        (first..core.clause_count()).map(step).collect()
    }

    fn lrat(&self, py: Python<'_>) -> Result<Vec<u8>> {
        written(py, |out| self.0.write_lrat(out, Encoding::Text))
    }
}

#[pyfunction]
pub fn check(
    inputs: Vec<Input>,
    evidence: Input,
    properties: Vec<String>,
    is_definitions: bool,
    keywords: &Bound<'_, PyDict>,
) -> Result<Judgement> {
    let mut claim = Claim::default();
    (claim.properties, claim.is_definitions) = (properties, is_definitions);
    Request::new(keywords)?.run(keywords.py(), |context, watch| {
        let (inputs, evidence) = (open_all(&inputs, watch)?, evidence.open(watch)?);
        Ok(Judgement(job::check_evidence(inputs, evidence, &claim, context)?))
    })
}

/// The story as text and as JSON, and its interpolants.
#[pyfunction]
pub fn explain(
    inputs: Vec<Input>,
    proof: Option<Input>,
    keywords: &Bound<'_, PyDict>,
) -> Result<(String, String, Option<Circuit>)> {
    Request::new(keywords)?.run(keywords.py(), |context, watch| {
        let problem = match &inputs[..] {
            [input] => Problem::read(input.open(watch)?)?,
            inputs => Problem::new(open_all(inputs, watch)?.into_formula(context)?.0),
        };
        let proof = match &proof {
            Some(proof) => Some(problem.open_proof(proof.open(watch)?)?),
            None => None,
        };
        let options = context.settings.interpolating(problem.options());
        let story = problem.explain(proof, &options, &mut context.budget)?;
        let lits = problem.formula().iter().flat_map(|(_, lits)| lits);
        let top = lits.map(|lit| lit.to_dimacs().unsigned_abs()).max().unwrap_or(0);
        let names = problem.names().cloned().unwrap_or_default();
        let name = |var| names.name(var);
        let circuit = |found| Circuit::new(Netlist::of_interpolants(found, &name), top);
        Ok((story.to_string(), story.to_json().to_string(), story.interpolants().map(circuit)))
    })
}
