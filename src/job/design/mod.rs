//! From a design to a verdict on each of its properties.
//!
//! Each kind of property has its own [`Task`]. They take turns, and enter what they find in one
//! set of [`Findings`].

mod findings;
mod invariant;
mod liveness;
mod memories;
mod safety;
mod trace;

use super::{Context, Error};
use crate::formats::design::{Design, PropertyId};
use crate::mc::{self, Progress};
use crate::{Budget, Stop};
pub use findings::{Findings, Outcome, Proof, PropertyResult};
pub use invariant::Invariant;
use liveness::{Lassos, Liveness};
use memories::Memories;
use safety::Safety;
pub use trace::Trace;

/// The ticks of a task's first turn, if there are several. Each round doubles them.
const FIRST_TURN: u64 = 4_000_000;

/// What to find out about a design. The default is whether any property fails.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Question {
    /// The properties to check. If it is empty, all are.
    pub properties: Vec<PropertyId>,
    /// Whether to go on after a failure, until each property has its verdict.
    pub keep_going: bool,
    /// The last step at which a counterexample may end.
    pub depth: Option<usize>,
    /// Whether each counterexample is to be a shortest one.
    pub shortest: bool,
}

/// The work on some of the properties.
trait Task {
    /// Works until it has nothing left to do, or returns why it has stopped. After
    /// [`Stop::Ticks`] the next call goes on.
    fn run(
        &mut self,
        findings: &mut Findings,
        budget: &mut Budget,
        on_progress: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Stop>, Error>;

    /// How many turns it takes at a time.
    fn weight(&self) -> u64 {
        1
    }
}

/// The properties that these words stand for, in order: each is an index, an id such as `b2`, a name
/// or a source line.
///
/// # Errors
/// A word stands for none.
pub fn select_properties(design: &Design, words: &[String]) -> Result<Vec<PropertyId>, Error> {
    let mut ids = Vec::new();
    for word in words {
        let found = design.find(word);
        if found.is_empty() {
            let count = design.properties().iter().filter_map(|it| it.id.bad()).count();
            return Err(match word.parse() {
                Ok(index) => mc::Error::NoSuchProperty { index, count }.into(),
                Err(_) => Error::UnknownProperty(word.clone()),
            });
        }
        ids.extend(found);
    }
    ids.sort_unstable();
    ids.dedup();
    Ok(ids)
}

/// Checks a design's properties. `on_progress` hears how far that has come, also at the end.
///
/// A limit is no error: the verdicts so far are kept, with their evidence.
///
/// ```
/// use drupe::formats::Source;
/// use drupe::job::{Context, Outcome, Question, check_design, read_design};
///
/// // A bit that toggles. It must never be true, and nor must the constant 0.
/// let file = Source::new("toggle", &b"aag 1 0 1 0 0 2\n2 3\n2\n0\n"[..])?;
/// let mut context = Context::default();
/// let design = read_design(file, &context)?;
/// let mut question = Question::default();
/// question.keep_going = true;
/// let findings = check_design(&design, &question, &mut context, &mut |_| {})?;
/// assert!(matches!(findings.results[0].outcome, Outcome::Unsafe { step: 1, .. }));
/// assert!(matches!(findings.results[1].outcome, Outcome::Safe));
/// # Ok::<(), drupe::job::Error>(())
/// ```
///
/// # Errors
/// The model is malformed, or lacks a property of the question.
pub fn check_design(
    design: &Design,
    question: &Question,
    context: &mut Context<'_>,
    on_progress: &mut dyn FnMut(&Progress),
) -> Result<Findings, Error> {
    let Context { settings, budget, observer } = context;
    let mut findings = Findings::new(design, question)?;
    if findings.results.is_empty() {
        observer.warning(&"the model has no property, so nothing can fail");
    }
    let mut options = settings.model_checking(mc::Options::default());
    (options.depth, options.shortest) = (question.depth, question.shortest);
    let tasks = tasks(design, question, &findings, &options)?;

    let mut last = Progress::default();
    let mut tell = |progress: &Progress| {
        observer.phase(progress.phase.name());
        last = *progress;
        on_progress(progress);
    };
    findings.stop = take_turns(tasks, question, &mut findings, budget, &mut tell)?;
    findings.progress = last;
    findings.join_proofs(design, question)?;
    findings.warning().inspect(|warning| observer.warning(warning));
    Ok(findings)
}

fn tasks<'a>(
    design: &'a Design,
    question: &'a Question,
    findings: &Findings,
    options: &mc::Options,
) -> Result<Vec<Box<dyn Task + 'a>>, Error> {
    let ids = || findings.results.iter().map(|result| result.property.id);
    let bad: Vec<usize> = ids().filter_map(PropertyId::bad).collect();
    let mut tasks: Vec<Box<dyn Task>> = Vec::new();
    // A model without properties has a certificate too.
    let has_safety = !bad.is_empty() || findings.results.is_empty();
    if has_safety && design.model.memories.is_empty() {
        tasks.push(Box::new(Safety::new(design, question, bad, options)?));
    } else if question.keep_going {
        tasks.extend(bad.iter().map(|&one| Box::new(Memories::new(design, &[one], options)) as _));
    } else if has_safety {
        tasks.push(Box::new(Memories::new(design, &bad, options)));
    }
    let has_lassos = ids().any(|id| id.justice().is_some()) && design.model.memories.is_empty();
    if has_lassos && options.engine == mc::Engine::Portfolio && !question.shortest {
        tasks.push(Box::new(Lassos::new(design, question, options)?));
    }
    let justice = ids().filter_map(PropertyId::justice);
    tasks.extend(justice.map(|index| Box::new(Liveness::new(design, index, options)) as _));
    Ok(tasks)
}

/// Runs the tasks until the question is answered. Returns the reason if it is not.
fn take_turns(
    mut tasks: Vec<Box<dyn Task + '_>>,
    question: &Question,
    findings: &mut Findings,
    budget: &mut Budget,
    on_progress: &mut dyn FnMut(&Progress),
) -> Result<Option<Stop>, Error> {
    let (mut ticks, mut reason) = (FIRST_TURN, None);
    while !tasks.is_empty() {
        let (count, memory) = (tasks.len(), budget.memory());
        for mut task in std::mem::take(&mut tasks) {
            let share = if count == 1 { u64::MAX } else { ticks.saturating_mul(task.weight()) };
            let stop = budget.share(share, |turn| {
                *turn = std::mem::take(turn).with_memory(memory / count);
                task.run(findings, turn, on_progress)
            })?;
            if !question.keep_going && findings.failures().next().is_some() {
                return Ok(None);
            }
            match stop {
                Some(Stop::Interrupted) => return Ok(stop),
                Some(Stop::Ticks) if budget.remaining() == 0 => return Ok(stop),
                Some(Stop::Ticks) => tasks.push(task),
                // A task that has reached the depth must not hide one that has given up.
                Some(Stop::Depth) => reason = reason.or(stop),
                _ => reason = stop.or(reason),
            }
        }
        ticks = ticks.saturating_mul(2);
    }
    Ok(reason)
}
