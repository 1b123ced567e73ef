//! `drupe-bench scaling`: do time and memory grow in step with problems that stay easy?

mod families;
mod stages;

use std::path::Path;

use anyhow::{Result, ensure};

use crate::contest::{Binary, Run};
use crate::report::{Table, decimal, time_ratio};
use families::{FAMILIES, Family};

/// The limit of one run. Only growth that is far from linear reaches it.
const SECONDS: u32 = 60;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    drupe: Binary,
}

pub fn run(args: &Args) -> Result<()> {
    // A child's peak memory starts at its parent's, so this goes first, while the parent is small.
    let mut table = Table::new(["family", "n", "seconds", "MB", "time × at 10 n", "memory ×"]);
    for family in FAMILIES {
        let small = measure(&args.drupe, family, family.size)?;
        let large = measure(&args.drupe, family, 10 * family.size)?;
        let growth = [time_ratio(large.seconds, small.seconds), large.bytes / small.bytes];
        let figures = [small.seconds, small.bytes / 1e6].into_iter().chain(growth).map(decimal);
        table.row(family.name, [family.size.to_string()].into_iter().chain(figures));
    }
    println!("{}", table.markdown());
    stages::run()
}

/// Runs the family's commands on its member of size `n`. The last command is the one that counts.
fn measure(drupe: &Binary, family: &Family, n: i32) -> Result<Run> {
    let folder = tempfile::tempdir()?;
    (family.write)(folder.path(), n)?;
    let mut last = None;
    for &(command, status) in family.commands {
        let (arguments, file) = command.rsplit_once(' ').expect("a command ends in a file");
        let run =
            drupe.with(family.name, arguments)?.run_in(folder.path(), Path::new(file), SECONDS)?;
        ensure!(run.status == Some(status), "{}: `drupe {command}` failed at n = {n}", family.name);
        last = Some(run);
    }
    Ok(last.expect("a family has a command"))
}
