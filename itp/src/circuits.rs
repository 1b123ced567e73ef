//! Interpolants between circuits, with no clauses for the caller to see.

use drupe_aig::{Aig, ClauseList, Edge, Encoder};
use drupe_solver::{Budget, Query, Solver, Var};

use crate::proof::core_or_model;
use crate::{Colour, Error, Formula, Interpolants, Mirror, Options, Phase};

/// The answer of [`separate`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Separation {
    /// It is true wherever `on` is, false wherever `off` is true, and reads only inputs that both read.
    Interpolant(Edge),
    /// A value for each input of the graph, under which both are true.
    Overlap(Vec<bool>),
}

/// Builds an interpolant of two edges in their own graph.
///
/// ```
/// use drupe_aig::Aig;
/// use drupe_itp::{Options, Separation, separate};
/// use drupe_solver::Budget;
///
/// let mut aig = Aig::new();
/// let [x, y, z] = [(); 3].map(|()| aig.input());
/// let (on, off) = (aig.and(x, y), aig.and(!y, z));
/// let found = separate(&mut aig, on, off, &Options::default(), &mut Budget::unlimited())?;
/// assert_eq!(found, Separation::Interpolant(y));
/// # Ok::<(), drupe_itp::Error>(())
/// ```
///
/// # Errors
/// An edge is not in the graph, the options do not suit two groups, or the budget ended.
pub fn separate(
    aig: &mut Aig,
    on: Edge,
    off: Edge,
    options: &Options,
    budget: &mut Budget<'_>,
) -> Result<Separation, Error> {
    Ok(match interpolate_edges(aig, &[on, off], options, budget, &mut |_| {})? {
        Ok(found) => {
            let input = |aig: &mut Aig, index: usize| aig.inputs()[found.variables[index].index()];
            Separation::Interpolant(aig.import(&found.aig, &found.outputs, input)[0])
        }
        Err(values) => Separation::Overlap(values),
    })
}

/// The interpolants of [`Formula::of_edges`], or else the inputs' values that make all edges true.
#[doc(hidden)]
pub fn interpolate_edges(
    aig: &Aig,
    edges: &[Edge],
    options: &Options,
    budget: &mut Budget<'_>,
    on_phase: &mut dyn FnMut(Phase),
) -> Result<Result<Interpolants, Vec<bool>>, Error> {
    let formula = Formula::of_edges(aig, edges)?;
    options.check(formula.groups())?;
    let mut solver = Solver::with_tracer(options.engine.clone(), Mirror::new());
    solver.tracer_mut().allow_definitions();
    solver.tracer_mut().reserve_groups(formula.groups());
    solver.reserve_vars(aig.input_count() as u32);
    let core = match core_or_model(solver, &formula, &Query::new().last(), &options.tuning, budget)?
    {
        Ok(core) => core,
        Err(model) => {
            let values = input_variables(aig).map(|var| model.is_true(var.positive()));
            return Ok(Err(values.collect()));
        }
    };
    let found = crate::interpolate(core, options, budget, on_phase)?;
    Ok(Ok(match (edges, options.system, &options.shape) {
        (&[on, off], None, crate::Shape::Sequence) => {
            // A side that has no input of its own is an interpolant, and often the best.
            let sides = [(on, off), (!off, on)].into_iter().filter(|&(side, other)| {
                let shared = aig.cone_marks(&[other]);
                aig.support(&[side]).iter().all(|&input| shared[aig.inputs()[input].node()])
            });
            sides.fold(found, |best, (side, _)| {
                let own = Interpolants {
                    aig: aig.clone(),
                    outputs: vec![side],
                    variables: input_variables(aig).collect(),
                    cnf: Vec::new(),
                    statistics: best.statistics,
                };
                let own = own.tidy().shrunk_as_asked(options, budget);
                if own.gates() < best.gates() { own } else { best }
            })
        }
        _ => found,
    }))
}

fn input_variables(aig: &Aig) -> impl Iterator<Item = Var> + use<> {
    (0..aig.input_count() as u32).map(Var::from_index)
}

impl Formula {
    /// A group for each edge, which says that it is true. Input `i` is the variable of index `i`,
    /// and each group has its own variables for the gates.
    #[doc(hidden)]
    pub fn of_edges(aig: &Aig, edges: &[Edge]) -> Result<Formula, Error> {
        let mut encoder = Encoder::new();
        for (&input, var) in aig.inputs().iter().zip(input_variables(aig)) {
            encoder.bind(input, var.positive());
        }
        let mut list = ClauseList { variables: aig.input_count() as u32, ..ClauseList::default() };
        let mut formula = Formula::new();
        for (group, &edge) in (1..).zip(edges) {
            list.group = Some(group);
            encoder.assert(aig, edge, &mut list)?;
            formula.reserve_groups(group);
            list.clauses.iter().for_each(|lits| formula.push(Colour(group), lits));
            list.clauses.clear();
        }
        Ok(formula)
    }
}
