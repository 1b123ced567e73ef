//! A list of calls to a solver, with its text form: one call a line.

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use drupe::formats::Source;
use drupe::formats::dimacs::{Dialect, Item, Reader};

use crate::campaign::without_needless;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Calls,
    Interpolants,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub kind: Kind,
    pub calls: Vec<Call>,
}

/// As in IPASIR, assumptions, a constraint and a limit wait for the next solve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Call {
    /// An option of drupe, one of CaDiCaL after `cadical.`, or one of the fuzzer's own.
    Set(String, u32),
    /// The group of what follows.
    Colour(u32),
    Add(Vec<i32>),
    Assume(Vec<i32>),
    Select(Vec<i32>),
    Constrain(Vec<i32>),
    /// A number of ticks, which may end the next solve at any point.
    Limit(u32),
    Solve,
    Simplify,
    Freeze(i32),
    Melt(i32),
    Phase(i32),
    Clone,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Calls => "calls",
            Kind::Interpolants => "interpolants",
        }
    }
}

impl Trace {
    /// Reads a saved trace, or takes a clause file as one.
    pub fn open(path: &Path) -> Result<Trace> {
        if path.extension().is_some_and(|extension| extension == "trace") {
            let text = std::fs::read_to_string(path).with_context(|| path.display().to_string())?;
            return Trace::parse(&text, &path.display().to_string());
        }
        let (mut reader, mut calls) = (Reader::new(Source::open(path)?)?, Vec::new());
        while let Some(item) = reader.next_item()? {
            calls.extend(match item {
                Item::Clause { group, lits } => [Call::Colour(group), Call::Add(numbers(lits))],
                Item::Query(lits) => [Call::Assume(numbers(lits)), Call::Solve],
            });
        }
        calls.push(Call::Solve);
        let is_grouped = reader.header().dialect == Dialect::Grouped;
        Ok(Trace { kind: if is_grouped { Kind::Interpolants } else { Kind::Calls }, calls })
    }

    fn parse(text: &str, name: &str) -> Result<Trace> {
        let mut lines = (1..).zip(text.trim_start_matches('\u{feff}').lines());
        let kind = match lines.next().map(|(_, line)| line.trim()) {
            Some("calls") => Kind::Calls,
            Some("interpolants") => Kind::Interpolants,
            _ => bail!("{name}:1: expected `calls` or `interpolants`"),
        };
        let calls = lines
            .filter(|(_, line)| !line.trim().is_empty())
            .map(|(number, line)| Call::parse(line).with_context(|| format!("{name}:{number}")));
        Ok(Trace { kind, calls: calls.collect::<Result<_>>()? })
    }

    /// Drops calls, and then literals, for as long as the trace still fails.
    pub fn shrunk(&self, mut fails: impl FnMut(&Trace) -> bool) -> Trace {
        let mut fails = |calls: &[Call]| fails(&Trace { kind: self.kind, calls: calls.to_vec() });
        let mut calls = without_needless(&self.calls, &mut fails);
        for place in 0..calls.len() {
            let (lits, call): (_, fn(Vec<i32>) -> Call) = match calls[place].clone() {
                Call::Add(lits) => (lits, Call::Add),
                Call::Assume(lits) => (lits, Call::Assume),
                _ => continue,
            };
            let needed = without_needless(&lits, |fewer| {
                calls[place] = call(fewer.to_vec());
                fails(&calls)
            });
            calls[place] = call(needed);
        }
        Trace { kind: self.kind, calls: without_needless(&calls, fails) }
    }

    /// The same as a DIMACS file, if the trace only sets options, adds clauses and solves once.
    pub fn to_dimacs(&self) -> Option<String> {
        let (Call::Solve, before) = self.calls.split_last()? else { return None };
        let (mut settings, mut clauses, mut count, mut variables) =
            (String::new(), String::new(), 0, 0);
        for call in before {
            match call {
                Call::Set(..) => settings += &format!("c {call}\n"),
                Call::Add(lits) => {
                    clauses += &clause_line(lits);
                    variables = lits.iter().fold(variables, |most, lit| lit.abs().max(most));
                    count += 1;
                }
                _ => return None,
            }
        }
        Some(format!("{settings}p cnf {variables} {count}\n{clauses}"))
    }
}

pub fn numbers(lits: &[drupe::Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

pub fn lit(number: i32) -> drupe::Lit {
    drupe::Lit::from_dimacs(number).expect("a trace holds no 0")
}

pub fn lits(numbers: &[i32]) -> Vec<drupe::Lit> {
    numbers.iter().copied().map(lit).collect()
}

pub fn clause_line(lits: &[i32]) -> String {
    lits.iter().map(|lit| format!("{lit} ")).collect::<String>() + "0\n"
}

impl Call {
    fn parse(line: &str) -> Result<Call> {
        let words: Vec<&str> = line.split_whitespace().collect();
        let literal = |word: &str| -> Result<i32> {
            let number: i32 = word.parse().with_context(|| format!("`{word}` is no literal"))?;
            ensure!(number != 0 && number != i32::MIN, "`{word}` is no literal");
            Ok(number)
        };
        let literals =
            |words: &[&str]| words.iter().map(|word| literal(word)).collect::<Result<_>>();
        Ok(match words[..] {
            ["set", name, value] => Call::Set(name.to_owned(), value.parse()?),
            ["colour", group] => Call::Colour(group.parse()?),
            ["add", ref rest @ ..] => Call::Add(literals(rest)?),
            ["assume", ref rest @ ..] => Call::Assume(literals(rest)?),
            ["select", ref rest @ ..] => Call::Select(literals(rest)?),
            ["constrain", ref rest @ ..] => Call::Constrain(literals(rest)?),
            ["limit", ticks] => Call::Limit(ticks.parse()?),
            ["solve"] => Call::Solve,
            ["simplify"] => Call::Simplify,
            ["freeze", word] => Call::Freeze(literal(word)?),
            ["melt", word] => Call::Melt(literal(word)?),
            ["phase", word] => Call::Phase(literal(word)?),
            ["clone"] => Call::Clone,
            _ => bail!("`{}` is no call", line.escape_debug()),
        })
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (word, lits) = match self {
            Call::Set(name, value) => return write!(f, "set {name} {value}"),
            Call::Colour(group) => return write!(f, "colour {group}"),
            Call::Limit(ticks) => return write!(f, "limit {ticks}"),
            Call::Add(lits) => ("add", &lits[..]),
            Call::Assume(lits) => ("assume", &lits[..]),
            Call::Select(lits) => ("select", &lits[..]),
            Call::Constrain(lits) => ("constrain", &lits[..]),
            Call::Freeze(lit) => ("freeze", &[*lit][..]),
            Call::Melt(lit) => ("melt", &[*lit][..]),
            Call::Phase(lit) => ("phase", &[*lit][..]),
            Call::Solve => ("solve", &[][..]),
            Call::Simplify => ("simplify", &[][..]),
            Call::Clone => ("clone", &[][..]),
        };
        write!(f, "{word}")?;
        lits.iter().try_for_each(|lit| write!(f, " {lit}"))
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.kind.name())?;
        self.calls.iter().try_for_each(|call| writeln!(f, "{call}"))
    }
}

#[test]
fn a_trace_reads_back_as_it_was_written() {
    for (seed, kind) in (0..200).zip([Kind::Calls, Kind::Interpolants].into_iter().cycle()) {
        let trace = crate::generate::trace(kind, seed);
        assert_eq!(Trace::parse(&trace.to_string(), "saved").unwrap(), trace);
    }
}
