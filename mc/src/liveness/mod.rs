//! Checks a justice property, through safety checks of derived models.
//!
//! They take turns. One looks for a loop, and so finds short counterexamples. The others bound the
//! rounds of any run, which is mostly the easier proof. If that fails, the bound is raised.

mod lasso;
mod search;

use std::fmt;

use drupe_solver::{Budget, Stop};

use crate::derived::{LARGEST, add_loop, goals, orbit};
use crate::error::Halt;
use crate::memory;
use crate::turns::Turns;
use crate::{Addition, Certificate, Checker, Engine, Error, Model, Options, Progress, Verdict};
pub use lasso::Lasso;
pub use search::LassoSearch;

/// The searches: for a loop, for a bound, for one with abstraction, and for one on whole laps.
const LOOP: usize = 0;
const ROUNDS: usize = 1;
const ABSTRACT_ROUNDS: usize = 2;
const LAPS: usize = 3;
const PROOFS: [usize; 3] = [ROUNDS, ABSTRACT_ROUNDS, LAPS];
/// The share of each. Few models have laps, and then that search is mostly soon over.
const WEIGHTS: [u64; 4] = [1, 8, 3, 24];
/// The share of the search for a loop, where the options leave the answer to it.
const LONE_LOOP_WEIGHT: u64 = 2;
/// To encode a lap, or to check its proof, starts over after a pause. So its turns are long.
const LAP_TICKS_PER_NODE: u64 = 400;
/// A bound that is too low is work lost, and one that is too high costs little.
const FIRST_BOUND: usize = 12;
const BOUND_FACTOR: usize = 8;
/// Laps get one try, with this bound. Short ones save too little, and large ones are too slow.
const LAP_BOUND: usize = 4;
const SHORTEST_LAP: usize = 8;
const LARGEST_ORBIT: usize = 1 << 19;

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
    searches: [(Addition, Option<Checker>); 4],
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
        if !model.memories.is_empty() {
            return Err(Error::Recipe(
                "liveness needs latches for all memories, and one is too large".into(),
            ));
        }
        (model.bad, model.outputs) = (Vec::new(), Vec::new());
        let (mut weights, is_portfolio) = (WEIGHTS, options.engine == Engine::Portfolio);
        if !is_portfolio || options.shortest || options.depth.is_some() {
            weights[LOOP] = LONE_LOOP_WEIGHT;
        }
        let mut turns = Turns::new(&weights);
        if matches!(options.engine, Engine::Bmc | Engine::Sim) {
            turns.retire(ROUNDS);
        }
        if !is_portfolio {
            turns.retire(ABSTRACT_ROUNDS);
        }
        let laps = is_portfolio.then(|| laps(&model, justice)).flatten();
        if laps.is_none() {
            turns.retire(LAPS);
        }
        let rounds = Addition::Rounds { justice, bound: FIRST_BOUND };
        let additions = [Addition::Loop { justice }, rounds, rounds, laps.unwrap_or(rounds)];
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
            let ticks = ticks.max(LAP_TICKS_PER_NODE * self.unrolled_nodes(search) as u64);
            let before = budget.spent();
            let result = budget.share(ticks, |turn| self.advance(search, turn, observer));
            self.turns.charge(search, budget.spent() - before);
            match result {
                Ok(verdict) => self.verdict = verdict,
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Stopped(Stop::Ticks)) if budget.check().is_ok() => {}
                Err(Halt::Stopped(Stop::Memory)) => self.retire(search),
                Err(Halt::Stopped(stop)) => {
                    return Ok(LiveVerdict::Unknown(budget.check().err().unwrap_or(stop)));
                }
            }
        }
        self.searches.iter_mut().for_each(|(_, checker)| *checker = None);
        Ok(self.verdict.clone().expect("the loop has ended"))
    }

    /// The size of the stem and the lap that a search unrolls, if any.
    fn unrolled_nodes(&self, search: usize) -> usize {
        match self.searches[search].0 {
            Addition::Laps { justice, stem, lap, .. } => {
                (stem + lap) * self.model.step_size(justice)
            }
            _ => 0,
        }
    }

    fn retire(&mut self, search: usize) {
        self.turns.retire(search);
        self.searches[search].1 = None;
    }

    /// Runs one derived model to its verdict. If that settles nothing, another takes its place.
    fn advance(
        &mut self,
        search: usize,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Option<LiveVerdict>, Halt> {
        let unrolled = self.unrolled_nodes(search);
        let (addition, place) = &mut self.searches[search];
        let checker = match place {
            Some(checker) => checker,
            None => {
                self.model.admit(&[*addition]).map_err(|_| Stop::Memory)?;
                budget.check_memory(memory::as_graph(unrolled))?;
                let mut derived = self.model.derive(&[*addition])?;
                if search == LAPS {
                    // They are about the original, not the copy. A proof without them holds with them.
                    derived.constraints.clear();
                }
                place.insert(Checker::new(derived, options_of(search, &self.options))?)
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
            Verdict::Unsafe(_) if search == LAPS => {
                self.retire(LAPS);
                return Ok(None);
            }
            Verdict::Unsafe(witness) => witness.cut_to(&self.model),
        };
        // A lasso that ends before this step suits the options.
        let end = match (self.options.shortest, self.options.depth) {
            (true, _) if search != LOOP => 0,
            (true, _) => trace.inputs.len() - 1,
            (false, depth) => depth.unwrap_or(usize::MAX).saturating_add(1),
        };
        let fails = lasso::has_loop(&self.model, self.justice, &trace)?;
        match lasso::within(&self.model, self.justice, trace)? {
            Some(lasso) if lasso.trace().inputs.len() <= end => {
                return Ok(Some(LiveVerdict::Fails(lasso)));
            }
            // No bound will do.
            _ if fails => PROOFS.into_iter().for_each(|proof| self.retire(proof)),
            _ => {}
        }
        let (addition, place) = &mut self.searches[search];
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

/// The laps that are worth a try. Those of all properties must fit into one recipe.
fn laps(model: &Model, justice: usize) -> Option<Addition> {
    let room = LARGEST_ORBIT.min(LARGEST as usize / 2 / model.justice.len());
    let (stem, lap) = orbit(model, justice, room / model.step_size(justice))?;
    (lap >= SHORTEST_LAP).then_some(Addition::Laps { justice, bound: LAP_BOUND, stem, lap })
}

fn options_of(search: usize, given: &Options) -> Options {
    let mut options = given.clone();
    if search == LOOP {
        // A loop is seen to close one step after its last.
        options.depth = given.depth.map(|depth| depth.saturating_add(1));
    } else {
        (options.depth, options.shortest) = (None, false);
        options.engine = if given.engine == Engine::Portfolio { Engine::Pdr } else { given.engine };
        options.tuning.abstraction |= search == ABSTRACT_ROUNDS;
        // To reduce a whole lap takes longer than its proof.
        options.tuning.reduce_model &= search != LAPS;
    }
    options
}

impl fmt::Debug for LiveChecker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "LiveChecker(j{})", self.justice)
    }
}
