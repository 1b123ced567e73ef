//! `drupe itp`: refutes groups of clauses, or reads a refutation, and writes their interpolants.

use std::path::PathBuf;

use clap::ValueEnum;
use drupe::formats::dimacs::{Header, Reader};
use drupe::formats::{Encoding, interpolants};
use drupe::itp::{self, Core, Formula, Options, Query, Shape, System};
use drupe::{Colour, Interpolants, Interpolator, Outcome};

use crate::runtime::proofs::{self, ProofFormat};
use crate::runtime::{Common, Ending, Failure, Output, Session, Status, clauses, one_of};

#[derive(clap::Args)]
pub struct Args {
    /// One `p gcnf` file, or one CNF file for each group
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Write the interpolants to a .aig, .aag, .cnf, .smt2 or .dot file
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
    /// The proof's format [default: told from its first bytes]
    #[arg(long, value_name = "FORMAT", requires = "proof")]
    pub proof_format: Option<ProofFormat>,
    /// Prove the result correct with fresh SAT calls before writing it
    #[arg(long)]
    pub verify: bool,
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
        let mut options = session.flags.interpolation(defaults, self.minimize);
        options.system = self.system.or(options.system);
        options.effort = self.effort.unwrap_or(options.effort);
        options.shape = self.cuts.shape(session)?;
        Ok(options)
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
}

impl Extension {
    fn of(output: &Output) -> Result<Self, Failure> {
        let unknown = "end the output's name in .aig, .aag, .cnf, .smt2 or .dot, or give --format";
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
        }
    }
}

/// The clauses have been refuted.
struct Refuted {
    core: Core,
    header: Header,
    /// A copy of the clauses, if `--verify` needs one.
    formula: Option<Formula>,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    args.protect_inputs(session);
    let output = match session.output(args.output.as_ref())? {
        Some(output) => Some((args.extension(&output)?, output)),
        None => None,
    };
    let options = args.options(Options::default(), session)?;

    let mut first = clauses::open(&args.files[0], session)?;
    clauses::require_groups(&mut first, &args.files[1..])?;
    let Refuted { core, header, formula } = match &args.proof {
        Some(path) => read_refutation(args, first, path, &options, session)?,
        None => find_refutation(args, first, &options, session)?,
    };
    let mut on_phase = |phase: itp::Phase| session.phase(phase.name());
    let result = itp::interpolate(core, &options, &mut session.budget(), &mut on_phase)?;
    record(&result, session);
    if let Some(formula) = formula {
        verify(&formula, &options.shape, &result, session)?;
    }

    let Some((extension, output)) = output else {
        session.fact("formulas", || result.to_string());
        session.conclude(Status::Unsat, |out| {
            writeln!(out, "{}{}", Status::Unsat.line(), result.to_string().trim_end())
        })
    };
    session.phase("write");
    output.write(|file| interpolants::write(file, &result, extension.format(header)))?;
    session.note(format_args!(
        "wrote {} interpolants of {} gates",
        result.outputs().len(),
        result.gates()
    ));
    let line = if output.is_stdout() { String::new() } else { Status::Unsat.line() };
    session.conclude(Status::Unsat, |out| out.write_all(line.as_bytes()))
}

fn find_refutation(
    args: &Args,
    first: Reader,
    options: &Options,
    session: &Session,
) -> Result<Refuted, Failure> {
    let mut solver = Interpolator::with_options(session.flags.engine(itp::engine_options()));
    let mut formula = args.verify.then(Formula::new);
    let (mut has_background, mut budget) = (false, session.budget());
    let header = clauses::read_groups(first, &args.files[1..], session, |colour, lits| {
        has_background |= colour == Colour(0);
        formula.iter_mut().for_each(|formula| formula.push(colour, lits));
        solver.add_lits(colour, lits)?;
        Ok(budget.check_memory(solver.bytes())?)
    })?;
    admit(header, has_background, options, session)?;
    solver.reserve_groups(header.groups);
    formula.iter_mut().for_each(|formula| formula.reserve_groups(header.groups));

    session.phase("solve");
    let show = |statistics: &_| clauses::show_search(statistics, session);
    let answer = match solver.solve_with(&Query::new().on_progress(&show), &mut budget) {
        Outcome::Unsat(_) => Ok(None),
        Outcome::Sat(model) => Ok(Some(clauses::complete(model.lits(), header.variables, session))),
        Outcome::Unknown(stop) => Err(stop),
    };
    session.statistics(solver.solver().statistics().iter());
    if let Some(model) = answer? {
        session.note("the clauses are satisfiable, so they have no interpolant");
        clauses::conclude_sat(Some(&model), session)
    }
    session.phase("trim");
    Ok(Refuted { core: solver.into_core(options, &mut budget)?, header, formula })
}

fn read_refutation(
    args: &Args,
    first: Reader,
    path: &std::path::Path,
    options: &Options,
    session: &Session,
) -> Result<Refuted, Failure> {
    let proof = session.input(path)?;
    let (formula, header) = clauses::read_formula(first, &args.files[1..], session)?;
    admit(header, formula.iter().any(|(colour, _)| colour == Colour(0)), options, session)?;
    let core = proofs::refute(&formula, (proof, path), args.proof_format, session)?;
    if core.has_rat() && options.minimize > 0 {
        session.note("the proof needs RAT steps, so its core is solved again for a proof without");
    }
    Ok(Refuted { core, header, formula: args.verify.then_some(formula) })
}

/// Refuses a job that cannot be done, before any time is spent on it.
fn admit(
    header: Header,
    has_background: bool,
    options: &Options,
    session: &Session,
) -> Result<(), Failure> {
    if has_background {
        session.warn("the clauses of group 0 join group 1");
    }
    Ok(options.check(header.groups)?)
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
    session.phase("verify");
    if let Some(violation) = itp::verify(formula, shape, result, &mut session.budget())? {
        return Err(Failure::new(format_args!("internal error, please report it: {violation}")));
    }
    session.fact("verified", || true);
    session.note("verified with fresh SAT calls");
    Ok(())
}
