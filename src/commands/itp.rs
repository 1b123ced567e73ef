//! `drupe itp`: refutes groups of clauses or circuits, or reads a refutation, and writes their interpolants.

use std::path::PathBuf;

use clap::ValueEnum;
use drupe::formats::dimacs::Header;
use drupe::formats::interpolants::Circuits;
use drupe::formats::{Encoding, interpolants};
use drupe::itp::{Formula, Options, Shape, System};
use drupe::job::{self, Context, Extracted, Interpolation, Settings};
use drupe::{Interpolants, Var};
use serde_json::Value;

use crate::runtime::proofs::{self, ProofFormat};
use crate::runtime::{Common, Ending, Failure, Output, Session, Status, Threads, clauses, one_of};

#[derive(clap::Args)]
pub struct Args {
    /// One `p gcnf` file, or one CNF or AIGER file for each group
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Write the interpolants to a .aig, .aag, .cnf, .smt2, .v, .blif or .dot file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The output's format, where its name does not tell
    #[arg(long, requires = "output")]
    pub format: Option<Extension>,
    /// The interpolation system [default: the one that suits the job]
    #[arg(long, value_name = "NAME", value_parser = one_of(System::ALL, System::name, System::help))]
    system: Option<System>,
    /// Rounds of solving the core again for a smaller proof; 0 replays the first proof
    #[arg(long, value_name = "N")]
    minimize: Option<u32>,
    /// How hard to shrink the circuit; only 3 may change the function
    #[arg(long, value_name = "0..3", value_parser = clap::value_parser!(u32).range(0..=3))]
    effort: Option<u32>,
    #[command(flatten)]
    cuts: Cuts,
    /// Start from this DRUP, DRAT or LRAT proof of the clauses in file order
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// The proof's format [default: told from its first steps]
    #[arg(long, value_name = "FORMAT", requires = "proof")]
    pub proof_format: Option<ProofFormat>,
    /// Prove the result correct with fresh SAT calls before writing it
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    pub common: Common,
}

impl Args {
    pub fn protect_inputs(&self, session: &Session) {
        session.protect(self.files.iter().chain(&self.proof).chain(&self.cuts.tree));
    }

    pub fn extension(&self, output: &Output) -> Result<Extension, Failure> {
        self.format.map_or_else(|| Extension::of(output), Ok)
    }

    /// A command's own defaults, changed by the flags.
    pub fn options(&self, defaults: Options, session: &Session) -> Result<Options, Failure> {
        Ok(self.settings(session)?.interpolating(defaults))
    }

    fn settings(&self, session: &Session) -> Result<Settings, Failure> {
        let mut settings = self.threads.settings(&session.flags);
        settings.system = self.system.or(settings.system);
        settings.effort = self.effort.or(settings.effort);
        settings.minimize = self.minimize.or(settings.minimize);
        settings.shape = Some(self.cuts.shape(session)?);
        settings.verify = self.verify;
        Ok(settings)
    }
}

/// Where the groups are cut.
#[derive(clap::Args)]
pub struct Cuts {
    /// One interpolant, between groups 1..K and the rest
    #[arg(long, value_name = "K", conflicts_with = "tree")]
    cut: Option<u32>,
    /// Tree interpolants; the file has one `child parent` pair of groups a line
    #[arg(long, value_name = "FILE")]
    tree: Option<PathBuf>,
}

impl Cuts {
    pub fn shape(&self, session: &Session) -> Result<Shape, Failure> {
        Ok(match (self.cut, &self.tree) {
            (Some(cut), _) => Shape::Cut(cut),
            (None, Some(path)) => Shape::Tree(interpolants::read_tree(session.input(path)?)?),
            (None, None) => Shape::Sequence,
        })
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Extension {
    Aig,
    Aag,
    Cnf,
    Smt2,
    Dot,
    #[value(alias = "verilog")]
    V,
    Blif,
}

impl Extension {
    pub fn of(output: &Output) -> Result<Self, Failure> {
        let unknown =
            "end the output's name in .aig, .aag, .cnf, .smt2, .v, .blif or .dot, or give --format";
        match Self::from_str(&output.extension(), true) {
            Err(_) if output.target().is_none() => Ok(Self::Aag),
            known => known.map_err(|_| Failure::new(unknown)),
        }
    }

    pub fn format(self, header: Header) -> interpolants::Format {
        match self {
            Self::Aig => interpolants::Format::Aiger(Encoding::Binary),
            Self::Aag => interpolants::Format::Aiger(Encoding::Text),
            Self::Cnf => interpolants::Format::Cnf { variables: header.variables },
            Self::Smt2 => interpolants::Format::Smt2,
            Self::Dot => interpolants::Format::Dot,
            Self::V => interpolants::Format::Verilog,
            Self::Blif => interpolants::Format::Blif,
        }
    }
}

pub fn run(args: &Args, session: &Session) -> Ending {
    args.protect_inputs(session);
    let output = match session.output(args.output.as_ref())? {
        Some(output) => Some((args.extension(&output)?, output)),
        None => None,
    };
    let mut context = session.context(args.settings(session)?);
    let mut inputs = session.inputs(&args.files)?;
    if inputs.are_circuits()? {
        if args.proof.is_some() {
            return Err(Failure::new("--proof is for clauses, and these files are circuits"));
        }
        return between_circuits(&inputs.into_circuits(&context)?, output, &mut context, session);
    }
    let proof = proofs::open(args.proof.as_deref(), args.proof_format, session)?;
    let (result, header) = match job::interpolate(inputs, proof, &mut context)? {
        Extracted::Unsat(Interpolation { interpolants, header, .. }) => (interpolants, header),
        Extracted::Sat(model) => {
            session.note("the clauses are satisfiable, so they have no interpolant");
            clauses::conclude_sat(Some(&model), session)
        }
    };
    if let Some((extension, output)) = &output {
        session.phase("write");
        output.write(|file| interpolants::write(file, &result, extension.format(header)))?;
    }
    conclude(&result, output.is_none().then(|| result.to_string()), &context, session)
}

fn between_circuits(
    circuits: &Circuits,
    output: Option<(Extension, Output)>,
    context: &mut Context<'_>,
    session: &Session,
) -> Ending {
    let name = |var: Var| circuits.input_name(var.index());
    let result = match job::interpolate_circuits(circuits, context)? {
        Extracted::Unsat(result) => result,
        Extracted::Sat(model) => {
            let values = || model.iter().map(|lit| (name(lit.var()), !lit.is_negative()));
            session.fact("inputs", || values().collect::<Value>());
            session.conclude(Status::Sat, |out| {
                out.write_all(Status::Sat.line().as_bytes())?;
                values().try_for_each(|(name, value)| writeln!(out, "{name} = {}", u8::from(value)))
            })
        }
    };
    if let Some((extension, output)) = &output {
        session.phase("write");
        let format = extension.format(Header::plain(circuits.aig().input_count() as u32, 0));
        output.write(|file| circuits.write(file, &result, format))?;
    }
    let formulas = output.is_none().then(|| {
        let line = |(place, formula): (usize, String)| match circuits.output_name(place) {
            Some(name) => format!("{name} = {formula}"),
            None => format!("I{} = {formula}", place + 1),
        };
        result.formulas(&name).into_iter().enumerate().map(line).collect::<Vec<_>>().join("\n")
    });
    conclude(&result, formulas, context, session)
}

/// `formulas` are shown if no file has taken the result.
fn conclude(
    result: &Interpolants,
    formulas: Option<String>,
    context: &Context<'_>,
    session: &Session,
) -> ! {
    record(result, session);
    if context.settings.verify {
        record_verified(session);
    }
    let (count, gates) = (result.outputs().len(), result.gates());
    match &formulas {
        Some(formulas) => session.fact("formulas", || &**formulas),
        None => session.note(format_args!("wrote {count} interpolants of {gates} gates")),
    }
    session.conclude(Status::Unsat, |out| {
        out.write_all(Status::Unsat.line().as_bytes())?;
        formulas.iter().try_for_each(|formulas| writeln!(out, "{formulas}"))
    })
}

fn record(result: &Interpolants, session: &Session) {
    let statistics = result.statistics();
    let counters = [
        ("interpolants", result.outputs().len() as u64),
        ("core_clauses", statistics.core_clauses as u64),
        ("resolution_steps", statistics.resolution_steps as u64),
        ("raw_gates", statistics.raw_gates as u64),
        ("raw_gates_without_cnf", statistics.raw_gates_without_cnf as u64),
        ("cnf_clauses", statistics.cnf_clauses as u64),
        ("cnf_literals", statistics.cnf_literals as u64),
    ];
    session.statistics(counters.into_iter().chain([("circuit_gates", result.gates() as u64)]));
    counters.into_iter().for_each(|(name, count)| session.fact(name, || count));
    session.fact("gates", || result.gates());
}

pub fn verify(
    formula: &Formula,
    shape: &Shape,
    result: &Interpolants,
    session: &Session,
) -> Result<(), Failure> {
    let mut context = session.context(Settings::default());
    context.settings.shape = Some(shape.clone());
    job::verify_interpolants(formula, result, &mut context)?;
    record_verified(session);
    Ok(())
}

pub fn record_verified(session: &Session) {
    session.fact("verified", || true);
    session.note("verified with fresh SAT calls");
}
