//! `drupe-bench minimizer`: the paper's second experiment.
//!
//! One solver spans all bounds of an unrolling. At each bound the same trimmed proof is interpolated
//! in three ways, and the figures are summed over the bounds that all three finished.

use anyhow::{Context, Result};
use cpu_time::ThreadTime;
use drupe::itp::{self, Refutation, System};
use drupe::solver::Preset;
use drupe::{Budget, Interpolator, Options};

use crate::interpolation::Series;
use crate::plot;
use crate::report::{Table, decimal, geometric_mean, publish};
use crate::setup::{MODELS, Setup, name, read_model};

/// A name, the minimizer's rounds, and whether it inprocesses.
const VARIANTS: [(&str, u32, bool); 3] =
    [("plain", 0, true), ("minimizer", 1, true), ("no-inprocessing", 1, false)];
/// A name, the digits to show, and a floor that keeps tiny values from deciding a mean.
const MEASURES: [(&str, usize, f64); 3] =
    [("steps", 0, 10.), ("gates", 0, 10.), ("seconds", 3, 0.01)];

/// By variant, then by measure.
type Figures = [[f64; 3]; 3];

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    setup: Setup,
    /// How deep each model is unrolled
    #[arg(long, value_name = "N", default_value_t = 200)]
    bounds: usize,
    /// The interpolation system; the default is the paper's
    #[arg(long, value_name = "NAME", default_value = "gurfinkel-vizel")]
    system: String,
    /// Run the solver that spans the bounds on the `glucose` preset
    #[arg(long)]
    glucose: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let system = System::ALL.iter().find(|system| system.name() == args.system);
    let system = *system.context("there is no such system; `drupe itp --help` lists them")?;
    let mut engine = itp::engine_options();
    engine.apply(if args.glucose { Preset::Glucose } else { Preset::Default });
    let work =
        |refutation: &mut Refutation, budget: &mut Budget| compare(refutation, system, budget);

    let titles = MEASURES
        .iter()
        .flat_map(|measure| VARIANTS.map(|variant| format!("{} {}", variant.0, measure.0)));
    let mut table = Table::new(["model".to_owned(), "bounds".to_owned()].into_iter().chain(titles));
    let mut totals = Vec::new();
    for file in args.setup.files(MODELS)? {
        eprintln!("{}", name(&file));
        let series =
            Series::new(Interpolator::with_options(engine.clone()), args.setup.seconds, &work);
        let calls = series.deepen(&read_model(&file)?, args.bounds)?;
        let sum = |variant: usize, measure: usize| {
            calls.iter().fold(0., |sum, call| sum + call.work[variant][measure])
        };
        let total: Figures =
            [0, 1, 2].map(|variant| [0, 1, 2].map(|measure| sum(variant, measure)));
        let cells = (0..3).flat_map(|measure| {
            total.map(|row| format!("{:.*}", MEASURES[measure].1, row[measure]))
        });
        table.row(&name(&file), [calls.len().to_string()].into_iter().chain(cells));
        totals.extend((!calls.is_empty()).then_some(total));
    }
    publish(&args.setup.output("minimizer.md"), &[table, plot_against_plain(&totals, &args.setup)?])
}

/// Each variant's time includes the one trim that they share.
fn compare(
    refutation: &mut Refutation,
    system: System,
    budget: &mut Budget,
) -> Result<Figures, itp::Error> {
    let mut options = Options::default();
    options.system = Some(system);
    let start = ThreadTime::now();
    let core = refutation.core(&options, budget)?;
    let trim = start.elapsed();
    let mut figures = Figures::default();
    for (row, (_, rounds, inprocess)) in figures.iter_mut().zip(VARIANTS) {
        options.minimize = rounds;
        options.tuning.minimizer_inprocess(inprocess).minimizer_density(0)?;
        let (core, start) = (core.clone(), ThreadTime::now());
        let result = itp::interpolate(core, &options, budget, &mut |_| {})?;
        let seconds = (trim + start.elapsed()).as_secs_f64();
        *row = [result.statistics().resolution_steps as f64, result.gates() as f64, seconds];
    }
    Ok(figures)
}

/// Draws a scatter plot for each measure of each minimizer, and sums each plot up in a row.
fn plot_against_plain(totals: &[Figures], setup: &Setup) -> Result<Table> {
    let mut table = Table::new(["over plain", "geometric mean", "models below", "models above"]);
    for (variant, (name, ..)) in VARIANTS.into_iter().enumerate().skip(1) {
        for (measure, (unit, _, floor)) in MEASURES.into_iter().enumerate() {
            let value = |row: [f64; 3]| row[measure].max(floor);
            let points: Vec<_> =
                totals.iter().map(|total| (value(total[0]), value(total[variant]))).collect();
            let titles = [format!("plain: {unit}"), format!("{name}: {unit}")];
            let path = setup.output(&format!("{name}-{unit}.svg"));
            plot::scatter(&path, [&titles[0], &titles[1]], &points, floor)?;
            let ratios = || points.iter().map(|(plain, other)| other / plain);
            let counts = [
                ratios().filter(|&ratio| ratio < 1.).count(),
                ratios().filter(|&ratio| ratio > 1.).count(),
            ];
            table.row(
                &titles[1],
                [decimal(geometric_mean(ratios()))]
                    .into_iter()
                    .chain(counts.map(|count| count.to_string())),
            );
        }
    }
    Ok(table)
}
