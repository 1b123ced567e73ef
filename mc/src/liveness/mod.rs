//! Checks a justice property, through safety checks of derived models.
//!
//! Two of them take turns. One looks for a loop, and so finds short counterexamples. The other
//! bounds the rounds of any run, which is mostly the easier proof. If it fails, the bound is raised.

mod lasso;
mod search;

use std::fmt;

use drupe_solver::{Budget, Stop};

use crate::derived::{add_loop, goals};
use crate::error::Halt;
use crate::turns::Turns;
use crate::{Addition, Certificate, Checker, Engine, Error, Model, Options, Progress, Verdict};
pub use lasso::Lasso;
pub use search::LassoSearch;

/// The shares of the search for a loop, and of that for a bound.
const WEIGHTS: [u64; 2] = [1, 4];
const LOOP: usize = 0;
const ROUNDS: usize = 1;
/// A bound that is too low is work lost, and one that is too high costs little.
const FIRST_BOUND: usize = 12;
const BOUND_FACTOR: usize = 8;

/// The answer for a justice property.
#[derive(Clone, Debug)]
pub enum LiveVerdict {
    /// No endless run is fair and just. The certificate is for the model that its
    /// [`Model::recipe`] derives from the one without bad signals.
    Holds(Box<Certificate>),
    /// This one is.
    Fails(Lasso),
    /// The check ended early.
    Unknown(Stop),
}

/// Decides one justice property, and can go on after its budget has ended.
///
/// ```
/// use drupe_mc::{LiveChecker, LiveVerdict, Model, Options, Reset};
/// use drupe_solver::Budget;
///
/// // A bit is set by a request, and must not stay clear for ever.
/// let mut model = Model::new();
/// let (request, done) = (model.add_input(), model.add_latch(Reset::Zero));
/// model.latches[0].next = model.aig.or(done, request);
/// model.add_justice(vec![!done]);
/// let check = |model| {
///     LiveChecker::new(model, 0, Options::default())?.run(&mut Budget::unlimited(), &mut |_| {})
/// };
/// assert!(matches!(check(model.clone())?, LiveVerdict::Fails(_)));
///
/// // It does not, if requests keep coming.
/// model.fairness.push(request.into());
/// assert!(matches!(check(model)?, LiveVerdict::Holds(_)));
/// # Ok::<(), drupe_mc::Error>(())
/// ```
pub struct LiveChecker {
    /// It has no bad signals.
    model: Model,
    justice: usize,
    options: Options,
    turns: Turns,
    /// What each search adds to the model, and its checker once it has one.
    searches: [(Addition, Option<Checker>); 2],
    verdict: Option<LiveVerdict>,
}

impl LiveChecker {
    /// A checker for the justice property of this index, which has done no work yet.
    ///
    /// # Errors
    /// The model is malformed, lacks the property, or has large memories.
    pub fn new(mut model: Model, justice: usize, options: Options) -> Result<Self, Error> {
        model.validate()?;
        if justice >= model.justice.len() {
            return Err(Error::NoSuchProperty { index: justice, count: model.justice.len() });
        }
        let additions =
            [Addition::Loop { justice }, Addition::Rounds { justice, bound: FIRST_BOUND }];
        if !model.memories.is_empty() {
            return Err(Error::Recipe(
                "liveness needs latches for all memories, and one is too large".into(),
            ));
        }
        (model.bad, model.outputs) = (Vec::new(), Vec::new());
        let mut turns = Turns::new(&WEIGHTS);
        if matches!(options.engine, Engine::Bmc | Engine::Sim) {
            turns.retire(ROUNDS);
        }
        let searches = additions.map(|addition| (addition, None));
        Ok(LiveChecker { model, justice, options, turns, searches, verdict: None })
    }

    /// Works until there is a verdict or the budget ends. `observer` hears of the search for a
    /// loop: no lasso ends in its safe steps.
    ///
    /// # Errors
    /// A thread cannot be started.
    pub fn run(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<LiveVerdict, Error> {
        while self.verdict.is_none() {
            let Some((search, ticks)) = self.turns.next() else {
                return Ok(LiveVerdict::Unknown(Stop::Memory));
            };
            let before = budget.spent();
            let result = budget.share(ticks, |turn| self.advance(search, turn, observer));
            self.turns.charge(search, budget.spent() - before);
            match result {
                Ok(verdict) => self.verdict = verdict,
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Stopped(Stop::Ticks)) if budget.check().is_ok() => {}
                Err(Halt::Stopped(Stop::Memory)) => {
                    self.turns.retire(search);
                    self.searches[search].1 = None;
                }
                Err(Halt::Stopped(stop)) => {
                    return Ok(LiveVerdict::Unknown(budget.check().err().unwrap_or(stop)));
                }
            }
        }
        self.searches.iter_mut().for_each(|(_, checker)| *checker = None);
        Ok(self.verdict.clone().expect("the loop has ended"))
    }

    /// Runs one derived model to its verdict. If that settles nothing, another takes its place.
    fn advance(
        &mut self,
        search: usize,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Option<LiveVerdict>, Halt> {
        let (addition, place) = &mut self.searches[search];
        let checker = match place {
            Some(checker) => checker,
            None => {
                self.model.admit(&[*addition]).map_err(|_| Stop::Memory)?;
                let options = options_of(search, &self.options);
                place.insert(Checker::new(self.model.derive(&[*addition])?, options)?)
            }
        };
        let mut tell = |&progress: &Progress| {
            if search == LOOP {
                observer(&Progress {
                    safe_steps: progress.safe_steps.saturating_sub(1),
                    ..progress
                });
            }
        };
        let trace = match checker.run_with_progress(budget, &mut tell)?.verdict {
            Verdict::Unknown(stop) => return Err(stop.into()),
            Verdict::Safe(mut certificate) => {
                certificate.circuit.recipe = vec![*addition];
                return Ok(Some(LiveVerdict::Holds(certificate)));
            }
            Verdict::Unsafe(witness) => witness.cut_to(&self.model),
        };
        // A lasso that ends before this step suits the options.
        let end = match (self.options.shortest, self.options.depth) {
            (true, _) if search == ROUNDS => 0,
            (true, _) => trace.inputs.len() - 1,
            (false, depth) => depth.unwrap_or(usize::MAX).saturating_add(1),
        };
        let fails = lasso::has_loop(&self.model, self.justice, &trace)?;
        match lasso::within(&self.model, self.justice, trace)? {
            Some(lasso) if lasso.trace().inputs.len() <= end => {
                return Ok(Some(LiveVerdict::Fails(lasso)));
            }
            // No bound will do.
            _ if fails => self.turns.retire(ROUNDS),
            _ => {}
        }
        if let Addition::Rounds { bound, .. } = addition {
            (*bound, *place) = (*bound * BOUND_FACTOR, None);
        } else {
            // The property fails, so this cannot end in a proof. But a witness needs a loop in all
            // latches, and those outside the cone must be steered into one.
            let mut whole = self.model.derive(&[])?;
            let latches: Vec<_> = whole.latches.iter().map(|latch| latch.state).collect();
            add_loop(&mut whole, &[goals(&self.model, self.justice)], &latches);
            *place = Some(Checker::new(whole, options_of(LOOP, &self.options))?);
        }
        Ok(None)
    }
}

fn options_of(search: usize, given: &Options) -> Options {
    let mut options = given.clone();
    if search == LOOP {
        // A loop is seen to close one step after its last.
        options.depth = given.depth.map(|depth| depth.saturating_add(1));
    } else {
        (options.depth, options.shortest) = (None, false);
        options.engine = if given.engine == Engine::Portfolio { Engine::Pdr } else { given.engine };
    }
    options
}

impl fmt::Debug for LiveChecker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "LiveChecker(j{})", self.justice)
    }
}
