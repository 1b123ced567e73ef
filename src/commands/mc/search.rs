//! Runs the engines and tells how far they are, for `drupe mc` and for the stand-ins alike.

use std::num::NonZero;

use drupe::formats::design::Design;
use drupe::job::{self, Context, Findings, Outcome, Question};
use drupe::mc::{Engine, Progress};

use crate::runtime::{Failure, Session, one_of};

/// How a model is checked.
#[derive(clap::Args)]
pub struct Search {
    /// The algorithm [default: portfolio]
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = one_of(Engine::ALL, Engine::name, Engine::help))]
    engine: Option<Engine>,
    /// How many of the portfolio's engines run at once [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    /// Rounds of the proof minimizer, in the interpolating engines
    #[arg(long, value_name = "N")]
    minimize: Option<u32>,
    /// Check the proof of each UNSAT answer that a certificate rests on
    #[arg(long)]
    verify: bool,
}

impl Search {
    pub fn context<'a>(&self, session: &'a Session) -> Context<'a> {
        let mut settings = session.flags.settings();
        settings.engine = self.engine.or(settings.engine);
        settings.threads =
            self.threads.or(settings.threads).or_else(|| std::thread::available_parallelism().ok());
        settings.minimize = self.minimize.or(settings.minimize);
        settings.verify = self.verify;
        let mut context = session.context(settings);
        if let Some(bytes) = session.flags.bytes_for_engines() {
            context.budget = context.budget.with_memory(bytes);
        }
        context
    }
}

/// Runs the engines. `on_depth` hears each time that more steps are known to be safe.
pub fn check(
    design: &Design,
    question: &Question,
    mut context: Context,
    session: &Session,
    mut on_depth: impl FnMut(usize),
) -> Result<Findings, Failure> {
    if question.keep_going || question.shortest {
        session.linger();
    }
    let mut safe_steps = 0;
    let state_depth = |steps: usize| {
        session.fact("safe_steps", || steps);
        session.achieved(format!("the first {steps} steps hold no counterexample"));
    };
    session.fact("safe_steps", || 0);
    let findings = job::check_design(design, question, &mut context, &mut |progress| {
        let Progress { engine, bound, lemmas, .. } = progress;
        session.progress(format_args!("{engine}: bound {bound}, {lemmas} lemmas"));
        // Of several properties, each has its own depth.
        if progress.safe_steps > safe_steps && !question.keep_going {
            safe_steps = progress.safe_steps;
            state_depth(safe_steps);
            on_depth(safe_steps);
        }
    })?;
    let unproved = findings.results.iter().filter(|it| !matches!(it.outcome, Outcome::Safe));
    unproved
        .map(|result| result.safe_steps)
        .min()
        .filter(|&steps| steps > 0)
        .into_iter()
        .for_each(state_depth);

    let (model, Progress { engine, bound, lemmas, .. }) = (&design.model, findings.progress);
    session.fact("engine", || engine.name());
    session.fact("bound", || bound);
    let sizes = [
        ("inputs", model.inputs.len()),
        ("latches", model.latches.len()),
        ("gates", model.aig.gate_count()),
        ("bound", bound),
        ("lemmas", lemmas),
    ];
    let sizes = sizes.into_iter().map(|(name, size)| (name, size as u64));
    session.statistics(sizes.chain([("ticks", context.budget.spent())]));
    if findings.all_hold() && !question.keep_going {
        session.note(format_args!("proved safe by {engine} at bound {bound}"));
    }
    if let Some(step) = findings.dead_end {
        session.fact("vacuous_from", || step);
    }
    Ok(findings)
}
