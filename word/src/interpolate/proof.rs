//! Interpolants from a refutation: each group is blasted to clauses of its own colour, the proof
//! pipeline gives circuits over the shared bits, and those are lifted back to terms.

use drupe_aig::ClauseSink;
use drupe_itp::{Colour, Interpolator, Options, Outcome, Query, Shape, Tree};
use drupe_solver::{Budget, Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::partition::{Partition, Spans};
use crate::lift::lift;
use crate::solve::Translator;
use crate::{Error, Node, Sort, Term, Terms, Value};

/// The interpolants, unless the groups can all hold.
pub(super) fn from_proof(
    terms: &mut Terms,
    partition: &Partition,
    options: &Options,
    budget: &mut Budget<'_>,
) -> Result<Option<Vec<Term>>, Error> {
    let mut solver = Interpolator::with_options(options.engine.clone());
    let owners = add_groups(terms, &partition.groups, &mut solver, budget)?;
    let mut options = options.clone();
    options.shape = shape(partition)?;
    if options.effort < 2 {
        // The terms are made smaller afterwards, as words.
        options.tuning.prune(false);
    }
    let circuit = match solver.solve_with(&Query::new(), budget) {
        Outcome::Sat(_) => return Ok(None),
        Outcome::Unknown(stop) => return Err(stop.into()),
        Outcome::Unsat(mut refutation) => refutation.interpolants_with(&options, budget)?,
    };
    let inputs = circuit.variables().iter().map(|var| bit_of(terms, owners[var]));
    let inputs: Vec<Term> = inputs.collect();
    Ok(Some(lift(terms, circuit.aig(), circuit.outputs(), &inputs)))
}

/// A shared term, and the place of one of its bits.
type Owner = (Term, u32);

/// Groups have no gate in common. They share the bits of variables, and of the terms that several
/// of them compute. Returns whose those bits are.
fn add_groups(
    terms: &Terms,
    groups: &[Term],
    solver: &mut Interpolator,
    budget: &mut Budget<'_>,
) -> Result<FxHashMap<Var, Owner>, Error> {
    let spans = Spans::new(terms, groups);
    let (mut owners, mut shared) = (FxHashMap::default(), FxHashMap::<Term, Vec<Lit>>::default());
    let common = common_terms(terms, groups);
    solver.reserve_groups(groups.len() as u32);
    for (colour, &group) in (1..).map(Colour).zip(groups) {
        let (mut translator, mut sink) = (Translator::default(), solver.sink(colour));
        for variable in terms.variables(&[group]) {
            if let Some(lits) = shared.get(&variable) {
                translator.bind(terms, variable, lits)?;
            } else if !spans.is_local(variable) {
                let lits = translator.lits(terms, variable, &mut sink, budget)?;
                owners.extend(
                    lits.iter().zip(0..).map(|(lit, place)| (lit.var(), (variable, place))),
                );
                shared.insert(variable, lits);
            }
        }
        for term in terms.cone(&[group]).into_iter().filter(|term| common.contains(term)) {
            let own = translator.lits(terms, term, &mut sink, budget)?;
            let fresh = || own.iter().map(|_| sink.new_var().positive()).collect();
            let lits = shared.entry(term).or_insert_with(fresh);
            for ((&own, &lit), place) in own.iter().zip(&*lits).zip(0..) {
                owners.insert(lit.var(), (term, place));
                sink.add_clause(&[!own, lit])?;
                sink.add_clause(&[own, !lit])?;
            }
        }
        translator.assert(terms, &[group], &mut sink, budget)?;
        drop(sink);
        budget.check_memory(solver.bytes())?;
    }
    Ok(owners)
}

/// The largest computed words that several groups have. Their variables are shared wherever they
/// are, so an interpolant may hold them whole. Else the proof would have to show that two copies of
/// their circuit agree, which for a product is out of reach.
fn common_terms(terms: &Terms, groups: &[Term]) -> FxHashSet<Term> {
    let mut readers = FxHashMap::<Term, usize>::default();
    for term in groups.iter().flat_map(|&group| terms.cone(&[group])) {
        *readers.entry(term).or_default() += 1;
    }
    let mut common: FxHashSet<Term> = groups.iter().map(|group| group.plain()).collect();
    for (&user, &count) in &readers {
        let operands = terms.node(user).operands().map(Term::plain);
        common.extend(operands.filter(|operand| readers[operand] > count));
    }
    let has_gates = |term: Term| match terms.node(term) {
        Node::Extract(word, ..) => !terms.is_variable(word),
        node => node.operands().next().is_some(),
    };
    common.retain(|&term| readers[&term] > 1 && has_gates(term) && !terms.sort(term).is_array());
    common
}

fn shape(partition: &Partition) -> Result<Shape, Error> {
    if partition.is_sequence() {
        return Ok(Shape::Sequence);
    }
    let edges = partition.edges().map(|(child, parent)| (child as u32 + 1, parent as u32 + 1));
    Ok(Shape::Tree(Tree::new(&edges.collect::<Vec<_>>())?))
}

fn bit_of(terms: &mut Terms, (variable, place): Owner) -> Term {
    let Sort::Array { index, element } = terms.sort(variable) else {
        return terms.bit(variable, place);
    };
    let address = terms.number(Value::new(index, (place / element).into()));
    let cell = terms.read(variable, address);
    terms.bit(cell, place % element)
}
