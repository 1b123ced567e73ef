use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const DRUPE: &str = env!("CARGO_BIN_EXE_drupe");
pub const COUNTER: &str = include_str!("../../examples/counter.gcnf");
pub const DIGIT: &str = include_str!("../../examples/digit.btor2");
pub const FOUR: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";

/// Leaves [`pigeons`] to the search, for which they are hard.
pub const SEARCH: &str = "--set counting=0 --set symmetry=0";

/// A temporary folder in which commands run.
pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: impl AsRef<Path>, words: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(words.split_whitespace()).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs a script of the shell, in which `drupe` is the binary under test.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        let folder = Path::new(DRUPE).parent().unwrap().display();
        let mut shell = self.command("sh", "-c");
        shell.arg(format!("PATH='{folder}':$PATH; {script}"));
        finish(shell, b"")
    }

    /// Runs drupe, and asserts its exit status.
    #[track_caller]
    pub fn drupe(&self, words: &str, code: i32) -> Run {
        finish(self.command(DRUPE, words), b"").expect(code)
    }
}

pub fn finish(mut command: Command, input: &[u8]) -> Run {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap().into()
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Run {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Run { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn expect(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Run {
        assert!(self.out.contains(text), "`{text}` is not printed: {self:#?}");
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Run {
        assert!(self.err.contains(text), "`{text}` is not on standard error: {self:#?}");
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }

    /// The numbers of the `v` lines.
    pub fn values(&self) -> Vec<i32> {
        let lines = self.out.lines().filter_map(|line| line.strip_prefix("v "));
        lines.flat_map(str::split_whitespace).map(|word| word.parse().unwrap()).collect()
    }
}

/// Each pigeon needs a hole, and no hole takes two.
pub fn pigeons(pigeons: i32, holes: i32) -> Vec<Vec<i32>> {
    let sits = |pigeon, hole| pigeon * holes + hole + 1;
    let mut clauses: Vec<Vec<i32>> =
        (0..pigeons).map(|pigeon| (0..holes).map(|hole| sits(pigeon, hole)).collect()).collect();
    for hole in 0..holes {
        for one in 0..pigeons {
            clauses.extend((0..one).map(|other| vec![-sits(one, hole), -sits(other, hole)]));
        }
    }
    clauses
}

fn variables(clauses: &[Vec<i32>]) -> i32 {
    clauses.iter().flatten().map(|lit| lit.abs()).max().unwrap_or(0)
}

fn line(clause: &[i32]) -> String {
    clause.iter().map(|lit| format!("{lit} ")).collect::<String>() + "0\n"
}

pub fn cnf(clauses: &[Vec<i32>]) -> String {
    let body: String = clauses.iter().map(|clause| line(clause)).collect();
    format!("p cnf {} {}\n{body}", variables(clauses), clauses.len())
}

/// Deals the clauses to the groups in turn.
pub fn gcnf(clauses: &[Vec<i32>], groups: usize) -> String {
    let dealt = clauses.iter().zip((1..=groups).cycle());
    let body: String =
        dealt.map(|(clause, group)| format!("{{{group}}} {}", line(clause))).collect();
    format!("p gcnf {} {} {groups}\n{body}", variables(clauses), clauses.len())
}
