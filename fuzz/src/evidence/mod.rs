//! Damages evidence, and holds `drupe check` to an answer found by brute force.
//!
//! Each kind makes a tiny problem with true evidence, damages one or the other, and works out
//! whether the evidence still holds. Drupe has no part in any of that, nor in writing the files.

mod case;
mod certificates;
mod checker;
mod interpolants;
mod proofs;
mod solutions;
mod witnesses;
mod words;

use std::path::Path;

use anyhow::{Result, bail};
use clap::ValueEnum;
use fastrand::Rng;

use crate::brute::pick;
use crate::campaign::{Counts, Fuzzer, Report, without_panic};
use case::{Case, Truth};
use checker::Verdict;

/// A problem and its evidence.
type Files = [Vec<u8>; 2];
type Checker<'a> = &'a dyn Fn(&Files) -> Result<Verdict>;

/// A kind of evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Evidence {
    /// DRAT proofs, text and binary
    Drat,
    /// LRAT proofs, text and binary
    Lrat,
    /// Satisfying assignments
    Solution,
    /// Sequences of interpolants
    Sequence,
    /// Counterexamples to AIGER models
    AigerWitness,
    /// Counterexamples to BTOR2 models
    Btor2Witness,
    /// Certificates of AIGER models
    Certificate,
}

impl Evidence {
    /// Every kind.
    pub fn all() -> &'static [Evidence] {
        Evidence::value_variants()
    }
}

impl Fuzzer {
    /// Gives true and damaged evidence to the code behind `drupe check`, which must accept all that
    /// holds and refuse all that does not.
    pub fn evidence(&self, kind: Evidence) -> Result<Report> {
        self.judge(kind, &checker::by_library)
    }

    /// The same for a program that is run as `PROGRAM check PROBLEM EVIDENCE`. It accepts by
    /// exiting with 0, and refuses with 1.
    pub fn evidence_by(&self, kind: Evidence, program: &Path) -> Result<Report> {
        self.judge(kind, &|files| checker::by_program(program, files))
    }

    fn judge(&self, kind: Evidence, checker: Checker) -> Result<Report> {
        let value = kind.to_possible_value().expect("no kind is skipped");
        let target = Target { fuzzer: self, name: value.get_name(), checker };
        match kind {
            Evidence::Drat => target.run(|random| proofs::Proof::new(false, random)),
            Evidence::Lrat => target.run(|random| proofs::Proof::new(true, random)),
            Evidence::Solution => target.run(solutions::Solution::new),
            Evidence::Sequence => target.run(interpolants::Sequence::new),
            Evidence::AigerWitness => target.run(witnesses::Witnesses::new),
            Evidence::Btor2Witness => target.run(words::WordWitness::new),
            Evidence::Certificate => target.run(certificates::Certificate::new),
        }
    }
}

struct Target<'a> {
    fuzzer: &'a Fuzzer,
    name: &'a str,
    checker: Checker<'a>,
}

impl Target<'_> {
    fn run<C: Case>(&self, new: impl Fn(&mut Rng) -> C) -> Result<Report> {
        self.fuzzer.run(self.name, |seed, counts| {
            let mut random = Rng::with_seed(seed);
            let mut case = new(&mut random);
            (0..pick(&[0, 1, 1, 1, 2, 3], &mut random)).for_each(|_| case.damage(&mut random));
            let dress = Some(random.u64(..));
            match without_panic(|| self.check(&case, dress, counts)) {
                Ok(()) => Ok(()),
                Err(fault) => self.shrink(seed, case, dress, fault),
            }
        })
    }

    fn check(&self, case: &impl Case, dress: Option<u64>, counts: &mut Counts) -> Result<()> {
        match (case.truth(), (self.checker)(&files(case, dress))?) {
            (Truth::Holds, Verdict::Refused(words)) => bail!("true evidence is refused: {words}"),
            (Truth::Fails, Verdict::Verified) => bail!("false evidence is accepted"),
            (Truth::Holds, _) => counts.note("true"),
            (Truth::Fails, _) => counts.note("false"),
            (Truth::Open, _) => counts.note("open"),
        }
        Ok(())
    }

    /// Returns the fault of the smallest case that still has one of the same direction.
    fn shrink<C: Case>(
        &self,
        seed: u64,
        mut case: C,
        dress: Option<u64>,
        fault: anyhow::Error,
    ) -> Result<()> {
        let fault_of = |case: &C, dress| self.fuzzer.retry(seed, |it| self.check(case, dress, it));
        let truth_of = |case: &C| without_panic(|| Ok(case.truth())).ok();
        let dress = dress.filter(|_| fault_of(&case, None).is_none());
        let truth = truth_of(&case);
        let fails_alike = |other: &C| truth_of(other) == truth && fault_of(other, dress).is_some();
        while let Some(smaller) = case.smaller().into_iter().find(fails_alike) {
            case = smaller;
        }
        let ([problem, evidence], name) = (files(&case, dress), self.name);
        bail!(
            "{:#}\n{}\n{}",
            fault_of(&case, dress).unwrap_or(fault),
            self.fuzzer.keep(&format!("{name}-{seed}.problem"), &problem)?,
            self.fuzzer.keep(&format!("{name}-{seed}.evidence"), &evidence)?,
        )
    }
}

/// `dress` is a seed for comments, line endings and the like. With none the files are plain.
fn files(case: &impl Case, dress: Option<u64>) -> Files {
    let mut files = case.files();
    if let Some(mut random) = dress.map(Rng::with_seed) {
        files.iter_mut().for_each(|file| file.dress(&mut random));
    }
    files.map(|file| file.bytes)
}
