//! `drupe-bench solvers`: drupe beside other SAT solvers, and beside itself writing a proof.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use drupe::formats::Source;
use drupe::formats::dimacs::{Header, Item, Reader, Writer};

use crate::contest::{Contest, Contestant, Rules, Run};
use crate::report::{Table, decimal, geometric_mean, publish, time_ratio};
use crate::setup::CLAUSES;

/// The solvers that are looked for on the path, with the flags that quieten them.
const KNOWN: [(&str, &str); 6] = [
    ("cadical", "-q -n"),
    ("kissat", "-q -n"),
    ("splr", "-q"),
    ("cryptominisat5", "--verb 0"),
    ("glucose", "-verb=0"),
    ("minisat", "-verb=0"),
];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    rules: Rules,
    /// A solver to run in place of those on the path; the file is appended to its command
    #[arg(long, value_name = "NAME=COMMAND")]
    solver: Vec<String>,
    /// Also run drupe with a binary DRAT proof, written to a temporary file
    #[arg(long)]
    drat: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let Args { rules, .. } = args;
    let mut contestants = vec![rules.drupe.with("drupe", "solve -q -n")?];
    if args.drat {
        contestants.push(rules.drupe.with("drupe with DRAT", "solve -q -n --proof proof")?);
    }
    if args.solver.is_empty() {
        let found = KNOWN.map(|(name, flags)| Some(Contestant::new(name, &locate(name)?, flags)));
        contestants.extend(found.into_iter().flatten());
    }
    for solver in &args.solver {
        let (name, command) = solver.split_once('=').context("--solver takes NAME=COMMAND")?;
        let (program, arguments) = command.split_once(' ').unwrap_or((command, ""));
        let program = locate(program).with_context(|| format!("cannot find `{program}`"))?;
        contestants.push(Contestant::new(name, &program, arguments));
    }
    let contest = Contest::hold(rules, &contestants, &rules.setup.files(CLAUSES)?, write_plain)?;
    publish(
        &rules.setup.output("solvers.md"),
        &[contest.times(), summary(&contest, rules.setup.seconds)],
    )?;
    contest.cactus(&rules.setup.output("solvers.svg"))?;
    contest.check_agreement()
}

fn locate(program: &str) -> Option<PathBuf> {
    if program.contains('/') {
        return Path::new(program).canonicalize().ok();
    }
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).find_map(|folder| folder.join(program).canonicalize().ok())
}

/// Every solver gets the same bytes: plain DIMACS, with no compression, groups or trailer.
fn write_plain(file: &Path, folder: &Path) -> Result<PathBuf> {
    let mut reader = Reader::new(Source::open(file)?)?;
    while reader.next_item()?.is_some() {}
    let Header { variables, clauses, .. } = reader.header();
    let path = folder.join("formula.cnf");
    let mut writer = Writer::new(File::create(&path)?, Header::plain(variables, clauses));
    let mut reader = Reader::new(Source::open(file)?)?;
    while let Some(item) = reader.next_item()? {
        let Item::Clause { lits, .. } = item else {
            return Err(reader.error("it has queries").into());
        };
        writer.clause(0, lits)?;
    }
    writer.finish()?;
    Ok(path)
}

/// A run without an answer counts as twice the limit.
fn summary(contest: &Contest, limit: u32) -> Table {
    let seconds = |run: &Run| run.answer().map_or(2. * f64::from(limit), |_| run.seconds);
    let mut table = Table::new([
        "solver",
        "solved",
        "total seconds",
        "time over drupe's",
        "memory over drupe's",
    ]);
    for (index, name) in contest.names.iter().enumerate() {
        let pairs = || contest.runs(index).zip(contest.runs(0));
        let solved = contest.runs(index).filter(|run| run.answer().is_some()).count();
        let figures = [
            contest.runs(index).map(seconds).sum(),
            geometric_mean(pairs().map(|(run, drupe)| time_ratio(seconds(run), seconds(drupe)))),
            geometric_mean(pairs().map(|(run, drupe)| run.bytes / drupe.bytes)),
        ];
        table.row(name, [solved.to_string()].into_iter().chain(figures.map(decimal)));
    }
    table
}
