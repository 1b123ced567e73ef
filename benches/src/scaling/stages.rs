//! The cost of each stage of interpolation, on a problem that stays easy.
//!
//! A token starts in one of several lanes, and each group hands it on, whichever way a coin of that
//! lane falls. The last group says that no lane has it. So the proof needs every clause.

use anyhow::{Context, Result};
use cpu_time::ProcessTime;
use drupe::formats::Source;
use drupe::formats::dimacs::{Header, Item, Reader, Writer};
use drupe::itp::{self, Phase};
use drupe::{Budget, Colour, Interpolator, Options, Var};

use crate::report::{Table, decimal};

/// Groups and lanes. Each pair differs tenfold.
const SIZES: [(u32, u32); 4] = [(40, 5000), (40, 50_000), (1000, 200), (10_000, 200)];
const STAGES: [&str; 8] =
    ["read", "solve", "trim", "minimize", "replay", "label", "shrink", "reshape"];

fn file(groups: u32, lanes: u32) -> Result<Vec<u8>> {
    let token = |group: u32, lane: u32| Var::from_index(2 * (group * lanes + lane)).positive();
    let coin = |group: u32, lane: u32| Var::from_index(2 * (group * lanes + lane) + 1).positive();
    let clauses = u64::from(2 * lanes * (groups - 1)) + 1;
    let mut writer = Writer::new(Vec::new(), Header::grouped(2 * groups * lanes, clauses, groups));
    writer.clause(1, &(0..lanes).map(|lane| token(1, lane)).collect::<Vec<_>>())?;
    for (group, lane) in (2..=groups).flat_map(|group| (0..lanes).map(move |lane| (group, lane))) {
        let next = (group < groups).then(|| token(group, lane));
        for side in [coin(group - 1, lane), !coin(group - 1, lane)] {
            let lits: Vec<_> = [!token(group - 1, lane), side].into_iter().chain(next).collect();
            writer.clause(group, &lits)?;
        }
    }
    Ok(writer.finish()?)
}

/// The number of clauses, and the seconds of each stage.
fn measure(file: &[u8]) -> Result<(u64, Vec<f64>)> {
    let (options, budget) = (Options::default(), &mut Budget::unlimited());
    let mut starts = vec![ProcessTime::now()];
    let (mut reader, mut solver) = (Reader::new(Source::new("lanes", file)?)?, Interpolator::new());
    while let Some(Item::Clause { group, lits }) = reader.next_item()? {
        solver.add_lits(Colour(group), lits)?;
    }
    starts.push(ProcessTime::now());
    solver.solve();
    starts.push(ProcessTime::now());
    let core = solver.into_core(&options, budget).context("the lanes should be unsatisfiable")?;
    itp::interpolate(core, &options, budget, &mut |_: Phase| starts.push(ProcessTime::now()))?;
    starts.push(ProcessTime::now());
    let seconds = starts.windows(2).map(|pair| pair[1].duration_since(pair[0]).as_secs_f64());
    Ok((reader.header().clauses, seconds.collect()))
}

pub fn run() -> Result<()> {
    let mut table = Table::new(["groups", "clauses"].iter().chain(&STAGES));
    for (groups, lanes) in SIZES {
        let (clauses, seconds) = measure(&file(groups, lanes)?)?;
        let microseconds = seconds.into_iter().map(|time| decimal(1e6 * time / clauses as f64));
        table.row(&groups.to_string(), [clauses.to_string()].into_iter().chain(microseconds));
    }
    print!("Microseconds for each clause:\n\n{}", table.markdown());
    Ok(())
}
