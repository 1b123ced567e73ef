//! `drupe mc`: checks a model's safety properties, and writes the evidence for the verdict.

use std::num::NonZero;
use std::path::PathBuf;

use drupe::formats::{Encoding, aiger, vcd};
use drupe::job::{self, Context};
use drupe::mc::{self, Engine, Model, Progress, Verdict};

use crate::runtime::{Common, Ending, Failure, Output, Session, Status, one_of};

#[derive(clap::Args)]
pub struct Args {
    /// An AIGER or bit-vector BTOR2 file
    model: PathBuf,
    #[command(flatten)]
    search: Search,
    /// Check only this property, counted from 0
    #[arg(long, value_name = "I")]
    property: Option<usize>,
    /// Write the counterexample of an unsafe model, in the model's format
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Write the counterexample as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write the certificate circuit of a safe model (.aig or .aag)
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the AIGER model that the certificate is for (.aig or .aag)
    #[arg(long, value_name = "FILE")]
    derived_model: Option<PathBuf>,
    #[command(flatten)]
    pub common: Common,
}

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

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect([&args.model]);
    let witness_file = session.output(args.witness.as_ref())?;
    let vcd_file = session.output(args.vcd.as_ref())?;
    let certificate_file = session.output(args.certificate.as_ref())?;
    let derived_file = session.output(args.derived_model.as_ref())?;
    let context = args.search.context(session);
    let design = job::read_design(session.input(&args.model)?, &context)?;
    let subject = design.subject(args.property)?;
    if let Some(file) = &derived_file {
        file.write(|out| aiger::write(out, &subject.model, encoding(file)))?;
    }
    let properties =
        args.property.map_or(0..subject.model.bad.len().max(1), |index| index..index + 1);
    let properties: String = properties.map(|index| format!("b{index}")).collect();
    session.if_unknown(format!("2\n{properties}\n.\n"));

    let verdict = check(&subject.model, context, session, |_| ())?;
    session.phase("write");
    match verdict {
        Verdict::Unknown(stop) => session.fail(stop.into()),
        Verdict::Safe(certificate) => {
            if let Some(file) = certificate_file {
                file.write(|out| subject.write_certificate(out, &certificate, encoding(&file)))?;
                if subject.is_derived && derived_file.is_none() {
                    session.note("other tools need --derived-model to check this certificate");
                }
            }
            session.conclude(Status::Safe, |out| write!(out, "0\n{properties}\n.\n"))
        }
        Verdict::Unsafe(mut witness) => {
            witness.properties = args.property.map_or(witness.properties, |index| vec![index]);
            if let Some(file) = witness_file {
                file.write(|out| design.write_witness(out, &witness))?;
            }
            if let Some(file) = vcd_file {
                file.write(|out| vcd::write(out, &design.model, &witness))?;
            }
            describe(&design.model, &witness, session);
            session.conclude(Status::Unsafe, |out| aiger::write_witness(out, &witness))
        }
    }
}

fn encoding(file: &Output) -> Encoding {
    if file.extension() == "aag" || file.is_stdout() { Encoding::Text } else { Encoding::Binary }
}

fn describe(model: &Model, witness: &mc::Witness, session: &Session) {
    let step = witness.inputs.len().saturating_sub(1);
    for &index in &witness.properties {
        let name = model.bad[index].name.as_ref().map(|name| format!(" ({})", name.escape_debug()));
        session.note(format_args!(
            "property {index}{} fails by step {step}",
            name.unwrap_or_default()
        ));
    }
    session.fact("properties", || &witness.properties[..]);
    session.fact("failing_step", || step);
}

impl Search {
    pub fn context<'a>(&self, session: &'a Session) -> Context<'a> {
        let mut settings = session.flags.settings();
        settings.engine = self.engine.or(settings.engine);
        settings.threads = self.threads.or_else(|| std::thread::available_parallelism().ok());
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
    model: &Model,
    mut context: Context,
    session: &Session,
    mut on_depth: impl FnMut(usize),
) -> Result<Verdict, Failure> {
    let mut safe_steps = 0;
    session.fact("safe_steps", || 0);
    let report = job::check_model(model, &mut context, &mut |progress| {
        let Progress { engine, bound, lemmas, .. } = progress;
        session.progress(format_args!("{engine}: bound {bound}, {lemmas} lemmas"));
        if progress.safe_steps > safe_steps {
            safe_steps = progress.safe_steps;
            session.fact("safe_steps", || safe_steps);
            session.achieved(format!("the first {safe_steps} steps hold no counterexample"));
            on_depth(safe_steps);
        }
    })?;
    let Progress { engine, bound, lemmas, .. } = report.progress;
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
    if matches!(report.verdict, Verdict::Safe(_)) {
        session.note(format_args!("proved safe by {engine} at bound {bound}"));
    }
    if report.warning().is_some() {
        session.fact("vacuous_from", || report.dead_end);
    }
    Ok(report.verdict)
}
