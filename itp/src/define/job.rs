//! The order of the questions, and the best answer so far.
//!
//! Questions are asked in rounds with a rising limit of conflicts, so a hard one waits until the easy
//! ones are done. Each round ends with a valid answer, which is what remains if the budget ends.

use drupe_solver::{Budget, Var};

use super::definer::Definer;
use super::support::Chooser;
use super::witness::{Halt, Witness};
use super::{Basis, Clauses, Definitions, Quantifier, Request, gates};
use crate::{Error, Options};

/// The limit of conflicts in the first round, and the factor from each round to the next.
const FIRST_LIMIT: u64 = 100;
const GROWTH: u64 = 10;
/// An input stays if it takes more conflicts to show that it need not, unless the request allows more.
const CHOICE_LIMIT: u64 = 10_000;

/// A request, over the dense variables of `clauses`.
pub(super) struct Job<'a> {
    clauses: &'a Clauses,
    request: &'a Request,
    options: &'a Options,
    is_wanted: Vec<bool>,
    witness: Witness<'a>,
    pub best: Option<Definitions>,
}

/// The limit of each round.
fn limits(highest: u64) -> impl Iterator<Item = u64> {
    let next = move |&limit: &u64| (limit < highest).then(|| limit.saturating_mul(GROWTH));
    std::iter::successors(Some(FIRST_LIMIT), next).map(move |limit| limit.min(highest))
}

impl<'a> Job<'a> {
    pub fn new(clauses: &'a Clauses, request: &'a Request, options: &'a Options) -> Job<'a> {
        let is_wanted = match &request.outputs {
            Some(outputs) => clauses.marks(&clauses.dense(outputs)),
            None => vec![true; clauses.variable_count()],
        };
        let witness = Witness::new(clauses, request.conflicts);
        Job { clauses, request, options, is_wanted, witness, best: None }
    }

    /// Leaves an answer in `best`, even if the budget ends.
    pub fn run(&mut self, budget: &mut Budget<'_>) -> Result<(), Halt> {
        let unwanted = self.clauses.variables().filter(|var| !self.is_wanted[var.index()]);
        match &self.request.basis {
            Basis::Given(inputs) => self.over(&self.given(inputs)?, budget),
            Basis::ChosenFrom(inputs) => self.over_few_of(&self.given(inputs)?, budget),
            Basis::Chosen if self.request.outputs.is_none() => self.over_support(budget),
            Basis::Chosen => self.over_few_of(&unwanted.collect::<Vec<_>>(), budget),
            Basis::Prefix(prefix) => self.along(prefix, budget),
        }
    }

    /// The answer for a formula without a model: all that may be defined is false.
    pub fn without_models(&self) -> Definitions {
        let (listed, are_inputs): (Vec<Var>, bool) = match &self.request.basis {
            Basis::Chosen => (Vec::new(), false),
            Basis::ChosenFrom(inputs) => (inputs.clone(), false),
            Basis::Given(inputs) => (inputs.clone(), true),
            Basis::Prefix(prefix) => {
                let universal = prefix.iter().filter(|it| it.0 == Quantifier::Universal);
                (universal.map(|it| it.1).collect(), true)
            }
        };
        let is_listed = self.clauses.marks(&self.clauses.dense(&listed));
        let names = |keep: &dyn Fn(usize) -> bool| {
            let kept = self.clauses.variables().filter(|var| keep(var.index()));
            kept.map(|var| self.clauses.name(var)).collect()
        };
        let defined = names(&|var| self.is_wanted[var] && !is_listed[var]);
        Definitions::all_false(names(&|var| are_inputs && is_listed[var]), defined)
    }

    fn given(&self, inputs: &[Var]) -> Result<Vec<Var>, Error> {
        let inputs = self.clauses.dense(inputs);
        let is_output = |var: &&Var| self.request.outputs.is_some() && self.is_wanted[var.index()];
        match inputs.iter().find(is_output) {
            Some(&var) => Err(self.refuse(var, "both an input and an output")),
            None => Ok(inputs),
        }
    }

    fn definer(&self, is_input: Vec<bool>) -> Definer<'a> {
        Definer::new(self.clauses, is_input, self.is_wanted.clone(), self.options)
    }

    /// Keeps a definer's answer, unless an earlier one defines more. Returns whether it is complete.
    fn offer(&mut self, definer: Definer<'_>) -> bool {
        let found = definer.into_definitions();
        let is_complete = found.undecided.is_empty();
        let is_worse = |best: &Definitions| found.defined.len() < best.defined.len();
        if !self.best.as_ref().is_some_and(is_worse) {
            self.best = Some(found);
        }
        is_complete
    }

    /// Defines what these inputs define.
    fn over(&mut self, inputs: &[Var], budget: &mut Budget<'_>) -> Result<(), Halt> {
        let mut definer = self.definer(self.clauses.marks(inputs));
        definer.add_inputs(inputs);
        let all: Vec<Var> = self.clauses.variables().collect();
        let ending = limits(self.request.conflicts.unwrap_or(u64::MAX))
            .try_for_each(|limit| definer.attempt(&all, limit, &mut self.witness, budget));
        self.offer(definer);
        ending
    }

    /// Defines the same variables as [`Job::over`], from as few of the inputs as it can.
    fn over_few_of(&mut self, inputs: &[Var], budget: &mut Budget<'_>) -> Result<(), Halt> {
        self.over(inputs, budget)?;
        let first = self.best.as_ref().expect("there is an answer");
        let read = self.clauses.dense(first.circuit.variables());
        let defined = self.clauses.dense(&first.defined);
        let mut chooser = Chooser::new(self.clauses, &read, Some(&defined), self.options)?;
        for limit in limits(self.request.conflicts.unwrap_or(CHOICE_LIMIT)) {
            chooser.reduce(limit, &mut self.witness, budget)?;
        }
        self.over(&chooser.inputs(), budget)
    }

    /// Defines all variables from a small set of them.
    fn over_support(&mut self, budget: &mut Budget<'_>) -> Result<(), Halt> {
        let order = gates::inputs(self.clauses);
        let mut definer = self.definer(self.clauses.marks(&order));
        definer.add_inputs(&order);
        self.offer(definer);
        let mut chooser = Chooser::new(self.clauses, &order, None, self.options)?;
        let ending = limits(self.request.conflicts.unwrap_or(CHOICE_LIMIT)).try_for_each(|limit| {
            if !chooser.reduce(limit, &mut self.witness, budget)? {
                return Ok(());
            }
            let inputs = chooser.inputs();
            let mut definer = self.definer(self.clauses.marks(&inputs));
            definer.add_inputs(&inputs);
            // In this order each question is one that the chooser has answered.
            let mut ending = Ok(());
            for var in chooser.dropped().iter().rev().map(std::slice::from_ref) {
                let limit = limit.saturating_mul(GROWTH);
                ending =
                    ending.and_then(|()| definer.attempt(var, limit, &mut self.witness, budget));
                definer.add_inputs(var);
            }
            definer.add_inputs(&self.clauses.variables().collect::<Vec<_>>());
            self.offer(definer);
            ending
        });
        let best = self.best.as_mut().expect("there is an answer");
        let is_needed = self.clauses.marks(chooser.needed());
        let doubtful = self.clauses.dense(&best.inputs).into_iter();
        let doubtful = doubtful.filter(|var| !is_needed[var.index()]);
        best.undecided = doubtful.map(|var| self.clauses.name(var)).collect();
        ending
    }

    /// Defines each existential variable from those before it. One that has no definition is an input.
    fn along(&mut self, prefix: &[(Quantifier, Var)], budget: &mut Budget<'_>) -> Result<(), Halt> {
        let listed = self.clauses.dense(&prefix.iter().map(|&(_, var)| var).collect::<Vec<_>>());
        let mut is_listed = vec![false; self.clauses.variable_count()];
        let mut is_universal = is_listed.clone();
        for (&(quantifier, _), &var) in prefix.iter().zip(&listed) {
            if std::mem::replace(&mut is_listed[var.index()], true) {
                return Err(self.refuse(var, "quantified twice").into());
            }
            is_universal[var.index()] = quantifier == Quantifier::Universal;
        }
        let free = self.clauses.variables().filter(|var| !is_listed[var.index()]);
        let order: Vec<Var> = free.chain(listed).collect();
        // Later inputs cannot be taken back, so each round starts afresh, and they are fewer.
        let highest = self.request.conflicts.unwrap_or(u64::MAX);
        for limit in limits(highest).filter(|&limit| limit > FIRST_LIMIT || limit == highest) {
            let mut definer = self.definer(is_universal.clone());
            let mut ending = Ok(());
            for var in order.chunks(1) {
                ending =
                    ending.and_then(|()| definer.attempt(var, limit, &mut self.witness, budget));
                definer.add_inputs(var);
            }
            if self.offer(definer) || ending.is_err() {
                return ending;
            }
        }
        Ok(())
    }

    fn refuse(&self, var: Var, cause: &str) -> Error {
        Error::Request(format!("variable {} is {cause}", self.clauses.name(var)))
    }
}
