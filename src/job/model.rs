//! From a model's file to a verdict.

use super::{Context, Error};
use crate::formats::Source;
use crate::formats::design::Design;
use crate::mc::{self, Model, Progress, Report};

/// Reads an AIGER or BTOR2 model, whichever the file holds.
///
/// # Errors
/// The file is malformed, or its bits would outgrow the budget's memory.
pub fn read_design(source: Source<'_>, context: &Context<'_>) -> Result<Design, Error> {
    Ok(Design::read_within(source, context.budget.memory())?)
}

/// Checks a model's safety properties. `on_progress` hears how far that has come, also at the end.
///
/// A limit gives [`mc::Verdict::Unknown`], with the steps that are safe so far. To go on after one,
/// give [`Settings::model_checking`](super::Settings::model_checking) to an [`mc::Checker`].
///
/// # Errors
/// The model is malformed, or has justice properties: [`check_design`](super::check_design) takes those.
pub fn check_model(
    model: &Model,
    context: &mut Context<'_>,
    on_progress: &mut dyn FnMut(&Progress),
) -> Result<Report, Error> {
    let Context { settings, budget, observer } = context;
    if !model.justice.is_empty() {
        return Err(Error::Misuse("the model has justice properties, and this checks safety only"));
    }
    if model.bad.is_empty() {
        observer.warning(&"the model has no property, so nothing can fail");
    }
    let mut tell = |progress: &Progress| {
        observer.phase(progress.phase.name());
        on_progress(progress);
    };
    let options = settings.model_checking(mc::Options::default());
    let report = mc::check_with_progress(model, &options, budget, &mut tell)?;
    tell(&report.progress);
    report.warning().inspect(|warning| observer.warning(warning));
    Ok(report)
}
