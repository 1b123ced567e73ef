//! The result: one circuit with an output for each cut.

use drupe_aig::{Aig, ClauseSink, Edge, Effort, Encoder, shrink};
use drupe_solver::{Budget, Lit, Var};

use crate::numbering::Numbering;
use crate::{Error, Options};

/// Interpolants, as the outputs of one and-inverter graph over the formula's variables.
///
/// They print as formulas where those are short, and as summaries where not.
#[derive(Clone, Debug)]
pub struct Interpolants {
    pub(crate) aig: Aig,
    pub(crate) outputs: Vec<Edge>,
    pub(crate) variables: Vec<Var>,
    /// The clauses of the CNF parts, sorted by their output.
    pub(crate) cnf: Vec<(usize, Vec<Lit>)>,
    pub(crate) statistics: Statistics,
}

/// The sizes of what interpolants were made from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statistics {
    /// The given clauses in the replayed proof.
    pub core_clauses: usize,
    /// The pivots in the replayed proof.
    pub resolution_steps: usize,
    /// The gates before the circuit was shrunk.
    pub raw_gates: usize,
    /// The clauses of all [CNF parts](Interpolants::cnf_part). The circuit includes them.
    pub cnf_clauses: usize,
    /// The literals of those clauses.
    pub cnf_literals: usize,
    /// The gates of [`raw_gates`](Statistics::raw_gates) that remain without the CNF parts.
    pub raw_gates_without_cnf: usize,
}

impl Interpolants {
    /// Anyone's circuit, in which input `i` stands for `variables[i]`.
    ///
    /// # Errors
    /// An output is not in the graph, or there is not one variable for each input.
    pub fn new(aig: Aig, outputs: Vec<Edge>, variables: Vec<Var>) -> Result<Interpolants, Error> {
        if variables.len() != aig.input_count() {
            return Err(Error::Circuit("the circuit needs one variable for each input"));
        }
        if !outputs.iter().all(|&output| aig.contains(output)) {
            return Err(Error::Circuit("an output is not part of the circuit"));
        }
        Ok(Interpolants {
            aig,
            outputs,
            variables,
            cnf: Vec::new(),
            statistics: Statistics::default(),
        })
    }

    /// The graph. Walk it with [`Aig::cone`] and [`Aig::node`].
    pub fn aig(&self) -> &Aig {
        &self.aig
    }

    /// One edge for each cut, in the order that the [`Shape`](crate::Shape) gives.
    pub fn outputs(&self) -> &[Edge] {
        &self.outputs
    }

    /// The variable that each input of the graph stands for.
    pub fn variables(&self) -> &[Var] {
        &self.variables
    }

    /// The number of gates that the outputs depend on.
    pub fn gates(&self) -> usize {
        self.aig.cone_size(&self.outputs)
    }

    /// The sizes of the proof and of the first circuit.
    pub fn statistics(&self) -> Statistics {
        self.statistics
    }

    /// Clauses that an output, counted from 0, implies. Each follows from the cut's last group and
    /// the CNF part before. Only [`System::GurfinkelVizel`](crate::System) gives any.
    pub fn cnf_part(&self, output: usize) -> impl Iterator<Item = &[Lit]> {
        let rest = &self.cnf[self.cnf.partition_point(|clause| clause.0 < output)..];
        rest.iter().take_while(move |clause| clause.0 == output).map(|clause| &clause.1[..])
    }

    /// The value of each output, given the value of each variable.
    pub fn evaluate(&self, mut value: impl FnMut(Var) -> bool) -> Vec<bool> {
        self.aig.evaluate(&self.outputs, |input| value(self.variables[input]))
    }

    /// A copy with a literal in place of each variable. Several may get the same one.
    #[must_use]
    pub fn rename(&self, mut rename: impl FnMut(Var) -> Lit) -> Interpolants {
        let renamed = Interpolants::joined([self], &[], &mut rename);
        let mut new_lit = |lit: &Lit| rename(lit.var()) ^ lit.is_negative();
        let cnf = self.cnf.iter();
        let cnf = cnf.map(|(output, lits)| (*output, lits.iter().map(&mut new_lit).collect()));
        Interpolants { cnf: cnf.collect(), statistics: self.statistics, ..renamed }
    }

    /// One output, as a circuit of its own.
    #[doc(hidden)]
    pub fn only(&self, output: usize) -> Interpolants {
        let (mut aig, mut variables) = (Aig::new(), Vec::new());
        let outputs = aig.import(&self.aig, &self.outputs[output..=output], |aig, input| {
            variables.push(self.variables[input]);
            aig.input()
        });
        Interpolants { aig, outputs, variables, cnf: Vec::new(), statistics: self.statistics }
    }

    /// The results of separate problems as one circuit, which has at least these inputs.
    #[doc(hidden)]
    pub fn gathered(
        pieces: &[Interpolants],
        inputs: &[Var],
        options: &Options,
        budget: &mut Budget<'_>,
    ) -> Interpolants {
        let mut all = Interpolants::joined(pieces, &[], Var::positive);
        if pieces.len() > 1 {
            all = all.shrunk_as_asked(options, budget);
        }
        let sum = |size: fn(Statistics) -> usize| pieces.iter().map(|it| size(it.statistics)).sum();
        let statistics = Statistics {
            core_clauses: sum(|it| it.core_clauses),
            resolution_steps: sum(|it| it.resolution_steps),
            raw_gates: sum(|it| it.raw_gates),
            cnf_clauses: sum(|it| it.cnf_clauses),
            cnf_literals: sum(|it| it.cnf_literals),
            raw_gates_without_cnf: sum(|it| it.raw_gates_without_cnf),
        };
        Interpolants { statistics, ..Interpolants::joined([&all], inputs, Var::positive) }
    }

    /// The outputs of all pieces in one graph, with a literal in place of each variable. The variables
    /// of `first` are its first inputs, whether they are read or not.
    pub(crate) fn joined<'p>(
        pieces: impl IntoIterator<Item = &'p Interpolants>,
        first: &[Var],
        mut rename: impl FnMut(Var) -> Lit,
    ) -> Interpolants {
        let (mut aig, mut numbering, mut outputs) = (Aig::new(), Numbering::default(), Vec::new());
        let mut input_of = |aig: &mut Aig, var: Var| {
            let number = numbering.number(var);
            aig.inputs().get(number).copied().unwrap_or_else(|| aig.input())
        };
        first.iter().for_each(|&var| _ = input_of(&mut aig, var));
        for piece in pieces {
            outputs.extend(aig.import(&piece.aig, &piece.outputs, |aig, input| {
                let lit = rename(piece.variables[input]);
                input_of(aig, lit.var()) ^ lit.is_negative()
            }));
        }
        let variables = numbering.names().to_vec();
        Interpolants { aig, outputs, variables, cnf: Vec::new(), statistics: Statistics::default() }
    }

    /// Adds clauses that define a literal for each output, to a solver or to
    /// [one group of an interpolator](crate::Interpolator::sink). The gates get new variables.
    ///
    /// # Errors
    /// The sink refused a clause.
    pub fn encode(&self, sink: &mut impl ClauseSink) -> Result<Vec<Lit>, drupe_solver::Error> {
        let mut encoder = Encoder::new();
        for (&input, var) in self.aig.inputs().iter().zip(&self.variables) {
            encoder.bind(input, var.positive());
        }
        encoder.encode_all(&self.aig, &self.outputs, sink)
    }

    /// The same functions in as few gates as this many ticks find.
    pub(crate) fn shrunk(mut self, effort: Effort, ticks: u64, budget: &mut Budget<'_>) -> Self {
        /// Shrinking holds several copies of the circuit at once, and tables over their nodes.
        const BYTES_PER_NODE: usize = 200;
        if budget.check_memory(self.aig.node_count().saturating_mul(BYTES_PER_NODE)).is_err() {
            return self;
        }
        (self.aig, self.outputs) =
            budget.share(ticks, |share| shrink(&self.aig, &self.outputs, effort, share));
        self.tidy()
    }

    /// Drops the gates and inputs that no output reads, and sorts the inputs by variable.
    pub(crate) fn tidy(self) -> Interpolants {
        let mut support = self.aig.support(&self.outputs);
        support.sort_by_cached_key(|&input| self.variables[input].index());
        let mut aig = Aig::without_two_level_rules();
        let mut images = vec![Edge::FALSE; self.variables.len()];
        support.iter().for_each(|&input| images[input] = aig.input());
        let outputs = aig.import(&self.aig, &self.outputs, |_, input| images[input]);
        let variables = support.iter().map(|&input| self.variables[input]).collect();
        Interpolants { aig, outputs, variables, ..self }
    }
}
