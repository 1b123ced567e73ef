//! Runs several programs on the same files, each under a limit on its CPU time.

use std::ffi::OsString;
use std::io::Read;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::plot;
use crate::report::{Table, decimal};
use crate::setup::{Setup, name};

#[derive(clap::Args)]
pub struct Rules {
    #[command(flatten)]
    pub setup: Setup,
    #[command(flatten)]
    pub drupe: Binary,
    /// How many files to work on at once
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZero<usize>,
}

#[derive(clap::Args)]
pub struct Binary {
    /// The binary to measure [default: the one beside this program]
    #[arg(long, value_name = "FILE")]
    drupe: Option<PathBuf>,
}

impl Binary {
    /// drupe with these arguments.
    pub fn with(&self, name: &str, arguments: &str) -> Result<Contestant> {
        let program =
            self.drupe.clone().unwrap_or(std::env::current_exe()?.with_file_name("drupe"));
        let advice = || format!("{}: run `cargo build --release`", program.display());
        Ok(Contestant::new(name, &program.canonicalize().with_context(advice)?, arguments))
    }
}

/// A command that takes the file as its last argument, and answers with the exit status 10 or 20.
pub struct Contestant {
    pub name: String,
    words: Vec<OsString>,
}

pub struct Run {
    /// The exit status, unless a signal ended the program.
    pub status: Option<i32>,
    pub seconds: f64,
    pub bytes: f64,
    pub output: Vec<u8>,
}

impl Run {
    /// 10 or 20, if the program answered.
    pub fn answer(&self) -> Option<i32> {
        self.status.filter(|code| [10, 20].contains(code))
    }
}

impl Contestant {
    pub fn new(name: &str, program: &Path, arguments: &str) -> Self {
        let words =
            [program.into()].into_iter().chain(arguments.split_whitespace().map(Into::into));
        Self { name: name.to_owned(), words: words.collect() }
    }

    /// Runs in a folder of its own, so that whatever it writes is removed.
    fn run(&self, file: &Path, limit: u32) -> Result<Run> {
        let run = self.run_in(tempfile::tempdir()?.path(), &file.canonicalize()?, limit)?;
        if run.answer().is_none() && run.seconds < 0.9 * f64::from(limit) {
            eprintln!("warning: {} gave up before its time was over", self.name);
        }
        Ok(run)
    }

    pub fn run_in(&self, folder: &Path, file: &Path, limit: u32) -> Result<Run> {
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("ulimit -t {limit} && exec \"$@\"")).arg("sh");
        shell.args(&self.words).arg(file).current_dir(folder);
        let mut child = shell.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
        let mut output = Vec::new();
        child.stdout.take().context("no pipe")?.read_to_end(&mut output)?;
        let wait4::ResUse { status, rusage } = child.wait4()?;
        let seconds = (rusage.utime + rusage.stime).as_secs_f64();
        Ok(Run { status: status.code(), seconds, bytes: rusage.maxrss as f64, output })
    }
}

pub struct Contest {
    pub names: Vec<String>,
    /// Each file's name, and each contestant's run on it.
    pub files: Vec<(String, Vec<Run>)>,
}

impl Contest {
    /// `prepare` gives the file to run on, which it may put in the folder that it is lent.
    pub fn hold(
        rules: &Rules,
        contestants: &[Contestant],
        files: &[PathBuf],
        prepare: impl Fn(&Path, &Path) -> Result<PathBuf> + Sync,
    ) -> Result<Self> {
        let heat = |file: &Path| -> Result<Vec<Run>> {
            eprintln!("{}", name(file));
            let folder = tempfile::tempdir()?;
            let prepared = prepare(file, folder.path())?;
            contestants.iter().map(|one| one.run(&prepared, rules.setup.seconds)).collect()
        };
        let next = AtomicUsize::new(0);
        let work = || {
            let places = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let taken = places.map_while(|place| Some((place, files.get(place)?)));
            taken
                .map(|(place, file)| Ok((place, (name(file), heat(file)?))))
                .collect::<Result<Vec<_>>>()
        };
        let mut done = Vec::new();
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..rules.jobs.get()).map(|_| scope.spawn(work)).collect();
            let mut results =
                workers.into_iter().map(|worker| worker.join().ok().context("a worker failed")?);
            results.try_for_each(|result| result.map(|part| done.extend(part)))
        })?;
        done.sort_by_key(|&(place, _)| place);
        Ok(Self {
            names: contestants.iter().map(|contestant| contestant.name.clone()).collect(),
            files: done.into_iter().map(|(_, runs)| runs).collect(),
        })
    }

    /// One contestant's runs.
    pub fn runs(&self, contestant: usize) -> impl Iterator<Item = &Run> {
        self.files.iter().map(move |(_, runs)| &runs[contestant])
    }

    /// The seconds of every run, with a dash where there was no answer.
    pub fn times(&self) -> Table {
        let mut table =
            Table::new(["file"].into_iter().chain(self.names.iter().map(String::as_str)));
        for (file, runs) in &self.files {
            table.row(
                file,
                runs.iter().map(|run| decimal(run.answer().map_or(f64::NAN, |_| run.seconds))),
            );
        }
        table
    }

    pub fn cactus(&self, path: &Path) -> Result<()> {
        let solved =
            |index| self.runs(index).filter(|run| run.answer().is_some()).map(|run| run.seconds);
        plot::cactus(
            path,
            (0..).zip(&self.names).map(|(index, name)| (name.clone(), solved(index).collect())),
        )
    }

    /// Fails if two contestants gave opposite answers.
    pub fn check_agreement(&self) -> Result<()> {
        for (file, runs) in &self.files {
            let gave = |answer| runs.iter().any(|run| run.answer() == Some(answer));
            ensure!(!(gave(10) && gave(20)), "{file}: the answers contradict each other");
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(clap::Parser)]
    struct Line {
        #[command(flatten)]
        rules: Rules,
    }

    /// Each file is a shell script, which one contestant runs with `-e` and one without.
    fn contest(scripts: &[&str]) -> Contest {
        let folder = tempfile::tempdir().unwrap();
        let files: Vec<_> =
            (0..scripts.len()).map(|index| folder.path().join(index.to_string())).collect();
        files.iter().zip(scripts).for_each(|(file, script)| std::fs::write(file, script).unwrap());
        let Line { rules } = clap::Parser::parse_from(["", "unused", "--seconds=1", "--jobs=2"]);
        let contestants = ["", "-e"].map(|flag| Contestant::new(flag, Path::new("sh"), flag));
        Contest::hold(&rules, &contestants, &files, |file, _| Ok(file.to_owned())).unwrap()
    }

    #[test]
    fn only_10_and_20_within_the_limit_are_answers() {
        let contest = contest(&["exit 10", "false; while :; do :; done", "false; exit 20"]);
        let answers = |index| contest.runs(index).map(|run| run.answer()).collect::<Vec<_>>();
        assert_eq!(answers(0), [Some(10), None, Some(20)]);
        assert_eq!(answers(1), [Some(10), None, None]);
        assert!(contest.check_agreement().is_ok());
    }

    #[test]
    fn opposite_answers_are_an_error() {
        assert!(contest(&["(exit 10); exit 20"]).check_agreement().is_err());
    }
}
