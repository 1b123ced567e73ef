//! What every benchmark is given: its inputs, a time limit, and a folder for the results.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use drupe::formats::Source;
use drupe::job;
use drupe::mc::{Model, Reset};

pub const CLAUSES: &[&str] = &["cnf", "gcnf", "dimacs"];
pub const MODELS: &[&str] = &["aig", "aag", "btor", "btor2"];

#[derive(clap::Args)]
pub struct Setup {
    /// Input files, or folders of them
    #[arg(required = true)]
    inputs: Vec<PathBuf>,
    /// Take only every Nth file
    #[arg(long, value_name = "N", default_value = "1")]
    every: std::num::NonZero<usize>,
    /// The limit of one run
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    pub seconds: u32,
    /// Where tables and plots are saved
    #[arg(long, value_name = "FOLDER", default_value = "target/bench")]
    out: PathBuf,
}

impl Setup {
    /// The files that were named, and those of each folder that have one of `extensions`.
    pub fn files(&self, extensions: &[&str]) -> Result<Vec<PathBuf>> {
        let mut files = Vec::new();
        for input in &self.inputs {
            if input.is_file() {
                files.push(input.clone());
                continue;
            }
            let entries = input.read_dir().with_context(|| input.display().to_string())?;
            let mut found = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
            // The extension may be followed by that of a compression.
            found.retain(|path| {
                name(path).split('.').skip(1).any(|part| extensions.contains(&part))
            });
            found.sort();
            files.extend(found);
        }
        ensure!(!files.is_empty(), "found no file that ends in .{}", extensions.join(", ."));
        std::fs::create_dir_all(&self.out).with_context(|| self.out.display().to_string())?;
        Ok(files.into_iter().step_by(self.every.get()).collect())
    }

    /// The place of a result.
    pub fn output(&self, name: &str) -> PathBuf {
        self.out.join(name)
    }
}

pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub fn read_model(path: &Path) -> Result<Model> {
    let model = job::read_design(Source::open(path)?, &job::Context::default())?.model;
    let has_function = model.latches.iter().any(|latch| matches!(latch.reset, Reset::Function(_)));
    ensure!(
        !has_function,
        "{}: the benchmarks unroll no latch that resets to a function",
        name(path)
    );
    Ok(model)
}
