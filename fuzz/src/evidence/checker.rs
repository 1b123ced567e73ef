//! The checker under test.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};

pub enum Verdict {
    Verified,
    /// With the checker's words.
    Refused(String),
}

/// Runs `PROGRAM check PROBLEM EVIDENCE`.
pub fn by_program(program: &Path, [problem, evidence]: &[Vec<u8>; 2]) -> Result<Verdict> {
    let folder = tempfile::tempdir()?;
    let paths = ["problem", "evidence"].map(|name| folder.path().join(name));
    std::fs::write(&paths[0], problem)?;
    std::fs::write(&paths[1], evidence)?;
    let run = Command::new(program).arg("check").args(paths).stdin(Stdio::null()).output();
    let run = run.with_context(|| format!("cannot run {}", program.display()))?;
    let words = String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).trim().to_owned();
    match run.status.code() {
        Some(0) => Ok(Verdict::Verified),
        Some(1) => Ok(Verdict::Refused(words)),
        _ => bail!("the checker should exit with 0 or 1, but ended with {}: {words}", run.status),
    }
}
