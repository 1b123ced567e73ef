//! A list of calls to a solver, with its text form: one call a line.

mod generate;
mod structure;

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use drupe::formats::Source;
use drupe::formats::dimacs::{Dialect, Item, Reader};

use crate::campaign::{Counts, Fuzzer, Report, without_panic};
use crate::numbers::{cnf, highest, numbers};
use crate::shrink::without_needless;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Calls,
    Interpolants,
    Propagators,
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
    /// A clause that only a propagator knows.
    Hold(Vec<i32>),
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
            Kind::Propagators => "propagators",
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
            Some("propagators") => Kind::Propagators,
            _ => bail!("{name}:1: expected `calls`, `interpolants` or `propagators`"),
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
                Call::Hold(lits) => (lits, Call::Hold),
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
        let (mut settings, mut clauses) = (String::new(), Vec::new());
        for call in before {
            match call {
                Call::Set(..) => settings += &format!("c {call}\n"),
                Call::Add(lits) => clauses.push(lits.clone()),
                _ => return None,
            }
        }
        Some(settings + &cnf(&clauses))
    }
}

/// Whether a saved trace or a clause file is one for [`Fuzzer::interpolants`].
///
/// # Errors
/// The file is neither.
pub fn is_interpolation(path: &Path) -> Result<bool> {
    Ok(Trace::open(path)?.kind == Kind::Interpolants)
}

/// Whether a saved trace is one for [`Fuzzer::propagators`].
///
/// # Errors
/// The file is neither a trace nor a clause file.
pub fn has_propagator(path: &Path) -> Result<bool> {
    Ok(Trace::open(path)?.kind == Kind::Propagators)
}

/// Checks random traces of this kind, and shrinks the first that fails.
pub fn fuzz(
    fuzzer: &Fuzzer,
    kind: Kind,
    check: impl Fn(&[Call], &mut Counts) -> Result<()>,
) -> Result<Report> {
    if let Some(path) = fuzzer.replayed() {
        let calls = Trace::open(path)?.calls;
        return fuzzer.run(kind.name(), |_, counts| without_panic(|| check(&calls, counts)));
    }
    fuzzer.run(kind.name(), |seed, counts| {
        let trace = generate::trace(kind, seed);
        let Err(fault) = without_panic(|| check(&trace.calls, counts)) else { return Ok(()) };
        let fault_of = |trace: &Trace| fuzzer.retry(seed, |counts| check(&trace.calls, counts));
        let small = trace.shrunk(|smaller| fault_of(smaller).is_some());
        let name = format!("{}-{seed}", kind.name());
        if let Some(dimacs) = small.to_dimacs() {
            fuzzer.keep(&format!("{name}.cnf"), dimacs.as_bytes())?;
        }
        let kept = fuzzer.keep(&format!("{name}.trace"), small.to_string().as_bytes())?;
        bail!("{:#}\n{kept}", fault_of(&small).unwrap_or(fault))
    })
}

/// The last value that the trace gives an option.
pub fn setting(calls: &[Call], wanted: &str) -> Option<u32> {
    calls.iter().rev().find_map(|call| match call {
        Call::Set(name, value) if name == wanted => Some(*value),
        _ => None,
    })
}

pub fn highest_variable(calls: &[Call]) -> i32 {
    highest(calls.iter().flat_map(|call| match call {
        Call::Add(lits)
        | Call::Hold(lits)
        | Call::Assume(lits)
        | Call::Select(lits)
        | Call::Constrain(lits) => &lits[..],
        Call::Freeze(lit) | Call::Melt(lit) | Call::Phase(lit) => std::slice::from_ref(lit),
        _ => &[],
    }))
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
            ["hold", ref rest @ ..] => Call::Hold(literals(rest)?),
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
            Call::Hold(lits) => ("hold", &lits[..]),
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
    for (seed, kind) in
        (0..200).zip([Kind::Calls, Kind::Interpolants, Kind::Propagators].into_iter().cycle())
    {
        let trace = generate::trace(kind, seed);
        assert_eq!(Trace::parse(&trace.to_string(), "saved").unwrap(), trace);
    }
}
