//! Easy problems of any size. Each invites a quadratic loop or table in one command.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

pub struct Family {
    pub name: &'static str,
    /// The smaller of the two sizes that are run.
    pub size: i32,
    /// Writes the input files of one size into a folder.
    pub write: fn(&Path, i32) -> io::Result<()>,
    /// Drupe's arguments, each with the exit status that is right.
    pub commands: &'static [(&'static str, i32)],
}

pub const FAMILIES: &[Family] = &[
    Family {
        name: "check: clauses whose literals have one sum",
        size: 200_000,
        write: equal_sums,
        commands: &[("check -q input proof", 0)],
    },
    Family {
        name: "solve: assumptions that all fail",
        size: 200_000,
        write: failing_assumptions,
        commands: &[("solve -q -n input", 20)],
    },
    Family {
        name: "solve: a sequential counter",
        size: 50_000,
        write: sequential_counter,
        commands: &[("solve -q -n input", 10)],
    },
    Family {
        name: "itp: a star of groups",
        size: 6000,
        write: star,
        commands: &[("itp -q -o out.aig input", 0)],
    },
    Family {
        name: "itp: a path as a tree",
        size: 10_000,
        write: path_of_groups,
        commands: &[("itp -q --tree tree -o out.aig input", 0)],
    },
    Family {
        name: "check: interpolants of many groups",
        size: 10_000,
        write: path_of_groups,
        commands: &[("itp -q -o out.aig input", 0), ("check -q input out.aig", 0)],
    },
    Family {
        name: "itp: a chain of implications",
        size: 100_000,
        write: chain_in_halves,
        commands: &[("itp -q input", 0)],
    },
    Family {
        name: "core: minimal, with a long clause",
        size: 10_000,
        write: long_clause,
        commands: &[("core -q --minimal input", 0)],
    },
    Family {
        name: "mc: twin shift registers",
        size: 10_000,
        write: twin_registers,
        commands: &[("mc -q --threads 1 input", 20)],
    },
];

/// A text file that is written as it is made, so that the benchmark itself stays small.
struct Text(BufWriter<File>);

impl Text {
    fn create(folder: &Path, name: &str, header: &str) -> io::Result<Text> {
        let mut text = Text(BufWriter::new(File::create(folder.join(name))?));
        text.0.write_all(header.as_bytes())?;
        Ok(text)
    }

    fn line(&mut self, prefix: &str, lits: impl IntoIterator<Item = i32>) -> io::Result<()> {
        self.0.write_all(prefix.as_bytes())?;
        lits.into_iter().try_for_each(|lit| write!(self.0, "{lit} "))?;
        writeln!(self.0, "0")
    }

    fn clause(&mut self, lits: impl IntoIterator<Item = i32>) -> io::Result<()> {
        self.line("", lits)
    }

    fn member(&mut self, group: i32, lits: impl IntoIterator<Item = i32>) -> io::Result<()> {
        self.line(&format!("{{{group}}} "), lits)
    }

    fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// All these clauses collide under a hash that adds literals up.
fn equal_sums(folder: &Path, n: i32) -> io::Result<()> {
    let (x, y) = (n + 1, n + 2);
    let mut cnf = Text::create(folder, "input", &format!("p cnf {y} {}\n", n / 2 + 4))?;
    (1..=n / 2).try_for_each(|low| cnf.clause([low, n + 1 - low]))?;
    [[x, y], [x, -y], [-x, y], [-x, -y]].into_iter().try_for_each(|lits| cnf.clause(lits))?;
    cnf.finish()?;
    Text::create(folder, "proof", &format!("{x} 0\n0\n"))?.finish()
}

fn failing_assumptions(folder: &Path, n: i32) -> io::Result<()> {
    let mut cnf = Text::create(folder, "input", "p inccnf\n")?;
    cnf.clause(1..=n)?;
    cnf.line("a ", (1..=n).map(|var| -var))?;
    cnf.finish()
}

/// Exactly one of the variables 1 to n. Variable n + i says that one up to i is true.
fn sequential_counter(folder: &Path, n: i32) -> io::Result<()> {
    let mut cnf = Text::create(folder, "input", &format!("p cnf {} {}\n", 2 * n, 3 * n - 1))?;
    cnf.clause(1..=n)?;
    for var in 1..=n {
        cnf.clause([-var, n + var])?;
        if var < n {
            cnf.clause([-(n + var), n + var + 1])?;
            cnf.clause([-(n + var), -(var + 1)])?;
        }
    }
    cnf.finish()
}

fn grouped(folder: &Path, variables: i32, groups: i32) -> io::Result<Text> {
    Text::create(folder, "input", &format!("p gcnf {variables} {} {groups}\n", variables + 1))
}

/// Each group sets one variable, and the last says that not all are set.
fn star(folder: &Path, n: i32) -> io::Result<()> {
    let mut gcnf = grouped(folder, n, n + 1)?;
    (1..=n).try_for_each(|var| gcnf.member(var, [var]))?;
    gcnf.member(n + 1, (1..=n).map(|var| -var))?;
    gcnf.finish()
}

/// Variable 1 holds, each implies the next, and the last fails. Clause i is in `group(i)`.
fn chain(folder: &Path, n: i32, group: impl Fn(i32) -> i32) -> io::Result<()> {
    let mut gcnf = grouped(folder, n, group(n + 1))?;
    gcnf.member(group(1), [1])?;
    (2..=n).try_for_each(|var| gcnf.member(group(var), [-(var - 1), var]))?;
    gcnf.member(group(n + 1), [-n])?;
    gcnf.finish()
}

fn chain_in_halves(folder: &Path, n: i32) -> io::Result<()> {
    chain(folder, n, |clause| if clause <= n / 2 { 1 } else { 2 })
}

fn path_of_groups(folder: &Path, n: i32) -> io::Result<()> {
    chain(folder, n, |clause| clause)?;
    let mut tree = Text::create(folder, "tree", "")?;
    (1..=n).try_for_each(|child| writeln!(tree.0, "{child} {}", child + 1))?;
    tree.finish()
}

/// Every clause is needed, and each is tested beside the long one.
fn long_clause(folder: &Path, n: i32) -> io::Result<()> {
    let (x, y) = (n + 1, n + 2);
    let mut cnf = Text::create(folder, "input", &format!("p cnf {y} {}\n", n + 3))?;
    cnf.clause(1..=n)?;
    (1..=n).try_for_each(|var| cnf.clause([-var, x]))?;
    cnf.clause([-x, y])?;
    cnf.clause([-x, -y])?;
    cnf.finish()
}

/// Two shift registers read one input, and their last bits must agree.
fn twin_registers(folder: &Path, n: i32) -> io::Result<()> {
    let (input, differ) = (2, 4 * n + 4);
    let header = format!("aag {} 1 {} 0 1 1\n{input}\n", differ / 2, 2 * n);
    let mut aag = Text::create(folder, "input", &header)?;
    let latch = |register: i32, place: i32| 4 + 2 * (register * n + place);
    for (register, place) in (0..2).flat_map(|register| (0..n).map(move |place| (register, place)))
    {
        let next = if place == 0 { input } else { latch(register, place - 1) };
        writeln!(aag.0, "{} {next}", latch(register, place))?;
    }
    writeln!(aag.0, "{differ}\n{differ} {} {}", latch(0, n - 1), latch(1, n - 1) + 1)?;
    aag.finish()
}
