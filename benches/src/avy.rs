//! `drupe-bench avy`: the paper's first experiment, which is its table and its runtime plot.

use anyhow::Result;

use crate::contest::{Contest, Rules, Run};
use crate::plot;
use crate::report::{Table, decimal, mean, publish};
use crate::setup::MODELS;

const VARIANTS: [(&str, &str); 3] = [
    ("plain", "--minimize 0"),
    ("minimizer", "--minimize 1"),
    ("glucose", "--minimize 0 --preset glucose"),
];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    rules: Rules,
}

pub fn run(Args { rules }: &Args) -> Result<()> {
    let variant = |(name, flags)| {
        rules.drupe.with(name, &format!("mc -q --json --engine avy --threads 1 {flags}"))
    };
    let contestants = VARIANTS.into_iter().map(variant).collect::<Result<Vec<_>>>()?;
    let contest = Contest::hold(rules, &contestants, &rules.setup.files(MODELS)?, |file, _| {
        Ok(file.to_owned())
    })?;
    let limit = f64::from(rules.setup.seconds);
    publish(&rules.setup.output("avy.md"), &[contest.times(), summary(&contest, limit)])?;
    contest.cactus(&rules.setup.output("avy-cactus.svg"))?;
    let pairs = contest.runs(0).zip(contest.runs(1));
    let points: Vec<_> = pairs
        .map(|(plain, minimizer)| (seconds(plain, limit), seconds(minimizer, limit)))
        .collect();
    plot::scatter(
        &rules.setup.output("avy-time.svg"),
        ["plain: CPU seconds", "minimizer: CPU seconds"],
        &points,
        0.01,
    )?;
    contest.check_agreement()
}

/// As in the paper, a run without an answer counts with the limit.
fn seconds(run: &Run, limit: f64) -> f64 {
    run.answer().map_or(limit, |_| run.seconds)
}

/// The bound at which the run answered.
fn depth(run: &Run) -> Option<f64> {
    let report: serde_json::Value = serde_json::from_slice(&run.output).ok()?;
    run.answer().and(report["bound"].as_f64())
}

fn summary(contest: &Contest, limit: f64) -> Table {
    let mut table =
        Table::new(["variant", "unsafe", "safe", "unique", "mean seconds", "mean depth"]);
    let is_unique = |runs: &[Run]| runs.iter().filter(|run| run.answer().is_some()).count() == 1;
    let mut add = |name: &str, runs: Vec<&Run>| {
        let count = |answer| runs.iter().filter(|run| run.answer() == Some(answer)).count();
        let unique = runs
            .iter()
            .zip(&contest.files)
            .filter(|(run, (_, all))| run.answer().is_some() && is_unique(all));
        let counts = [count(10), count(20), unique.count()].map(|count| count.to_string());
        let means = [
            mean(runs.iter().map(|run| seconds(run, limit))),
            mean(runs.iter().copied().filter_map(depth)),
        ];
        table.row(name, counts.into_iter().chain(means.map(decimal)));
    };
    for (index, name) in contest.names.iter().enumerate() {
        add(name, contest.runs(index).collect());
    }
    let faster = |a: &&Run, b: &&Run| seconds(a, f64::MAX).total_cmp(&seconds(b, f64::MAX));
    add(
        "best of all",
        contest.files.iter().filter_map(|(_, runs)| runs.iter().min_by(faster)).collect(),
    );
    table
}
