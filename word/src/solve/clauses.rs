//! From terms to clauses, by way of a circuit.

use drupe_aig::{Aig, ClauseSink, Edge, Encoder};
use drupe_solver::{Budget, Lit};

use super::congruence::Congruence;
use crate::{Blaster, Datum, Error, Evaluator, Term, Terms};

/// Gives the bits of terms their literals in one sink. Only what is asked for is encoded.
#[derive(Clone, Debug, Default)]
pub(crate) struct Translator {
    aig: Aig,
    blaster: Blaster,
    encoder: Encoder,
    variables: Vec<Term>,
    congruence: Congruence,
}

impl Translator {
    /// A literal for each bit of a term.
    pub fn lits(
        &mut self,
        terms: &Terms,
        term: Term,
        sink: &mut impl ClauseSink,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Lit>, Error> {
        let bits = self.blast(terms, term, sink, budget)?;
        Ok(self.encoder.encode_all(&self.aig, &bits, sink)?)
    }

    fn blast(
        &mut self,
        terms: &Terms,
        root: Term,
        sink: &mut impl ClauseSink,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Edge>, Error> {
        let before = self.blaster.built().len();
        // What was built before a failure stays, so it is noted in any case.
        let bits = self.blaster.blast(terms, root, &mut self.aig, budget);
        for &term in &self.blaster.built()[before..] {
            self.variables.extend(terms.is_variable(term).then_some(term));
            for fact in self.congruence.facts(terms, term, &self.blaster, &mut self.aig) {
                self.encoder.assert(&self.aig, fact, sink)?;
            }
        }
        bits
    }

    /// Makes these literals stand for the bits of a variable that has none yet.
    pub fn bind(&mut self, terms: &Terms, variable: Term, lits: &[Lit]) -> Result<(), Error> {
        let bits: Vec<_> = lits.iter().map(|_| self.aig.input()).collect();
        bits.iter().zip(lits).for_each(|(&bit, &lit)| self.encoder.bind(bit, lit));
        self.blaster.bind(terms, variable, &bits)
    }

    /// Adds clauses that force the formulas to hold. An equation takes two clauses a bit.
    pub fn assert(
        &mut self,
        terms: &Terms,
        formulas: &[Term],
        sink: &mut impl ClauseSink,
        budget: &mut Budget<'_>,
    ) -> Result<(), Error> {
        let (mut pairs, mut others) = (Vec::new(), Vec::new());
        for formula in terms.conjuncts(formulas) {
            let mut blast = |term| self.blast(terms, term, sink, budget);
            match terms.sides(formula) {
                Some((a, b)) => pairs.extend(blast(a)?.into_iter().zip(blast(b)?)),
                None => others.extend(blast(formula)?),
            }
        }
        let (fixed, free): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|(_, b)| b.is_constant());
        others.extend(fixed.into_iter().map(|(a, b)| self.aig.iff(a, b)));
        let sides: Vec<_> = free.into_iter().flat_map(|(a, b)| [a, b]).collect();
        for pair in self.encoder.encode_all(&self.aig, &sides, sink)?.chunks(2) {
            sink.add_clause(&[!pair[0], pair[1]])?;
            sink.add_clause(&[pair[0], !pair[1]])?;
        }
        let all = self.aig.and_all(others);
        Ok(self.encoder.assert(&self.aig, all, sink)?)
    }

    /// The values of the variables, given those of the literals. A bit that no clause reads is 0.
    pub fn model(&self, terms: &Terms, is_true: impl Fn(Lit) -> bool) -> Evaluator {
        let mut model = Evaluator::new();
        for &variable in &self.variables {
            let edges = self.blaster.bits(variable).expect("these variables have been blasted");
            let bits: Vec<bool> =
                edges.into_iter().map(|bit| self.encoder.lit(bit).is_some_and(&is_true)).collect();
            model.insert(variable, Datum::from_bits(terms.sort(variable), &bits));
        }
        model
    }

    /// The nodes of the circuit so far.
    pub fn size(&self) -> usize {
        self.aig.node_count()
    }
}
