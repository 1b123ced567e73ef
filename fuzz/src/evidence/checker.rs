//! The checker under test.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use drupe::formats::Source;
use drupe::job::{self, Claim, check_evidence};

use crate::pieces::Pieces;

pub enum Verdict {
    Verified,
    /// With the checker's words.
    Refused(String),
}

/// Calls what `drupe check` calls. About every other file arrives in small pieces.
pub fn by_library([problem, evidence]: &[Vec<u8>; 2]) -> Result<Verdict> {
    let judge = || -> Result<_> {
        let (problem, evidence) = (source("problem", problem)?, source("evidence", evidence)?);
        Ok(check_evidence(problem, evidence, &Claim::default(), &mut job::Context::default())?)
    };
    Ok(match judge() {
        Ok(judgement) if judgement.is_verified => Verdict::Verified,
        Ok(judgement) => Verdict::Refused(judgement.reason),
        Err(error) => Verdict::Refused(error.to_string()),
    })
}

fn source<'a>(name: &str, bytes: &'a [u8]) -> Result<Source<'a>> {
    let is_whole = bytes.len().is_multiple_of(2);
    Ok(Source::new(name, if is_whole { Pieces::whole(bytes) } else { Pieces::small(bytes) })?)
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
