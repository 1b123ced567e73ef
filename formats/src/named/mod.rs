//! Clauses as people write them by hand, with names for variables.
//!
//! ```text
//! # A line is a group, a colon and a clause. Groups are A to Z, or numbers.
//! A: rain | sprinkler
//! A: !rain wet
//! B: -wet
//! ```
//!
//! Literals are separated by spaces, `|`, `∨` or commas, and negated by `-`, `!`, `~` or `¬`. If all
//! variables are numbers, they keep those.

mod formulas;

use drupe_itp::{Colour, Formula, MAX_GROUPS};
use drupe_solver::{Lit, Var};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::error::quote;
use crate::{Error, Source};
pub use formulas::read_interpolants;

const NEGATIONS: [char; 4] = ['-', '!', '~', '¬'];

/// What the variables are called. By default, variable 17 is `x17` or `17`.
#[derive(Clone, Debug, Default)]
pub struct Names {
    by_index: Vec<String>,
    by_name: HashMap<String, Var, FxBuildHasher>,
}

impl Names {
    /// A variable's name.
    pub fn name(&self, var: Var) -> String {
        self.by_index.get(var.index()).cloned().unwrap_or_else(|| format!("x{var}"))
    }

    /// The variable of a name.
    pub fn var(&self, name: &str) -> Option<Var> {
        match self.by_index.is_empty() {
            true => numbered(name.strip_prefix('x').unwrap_or(name)),
            false => self.by_name.get(name).copied(),
        }
    }
}

fn numbered(word: &str) -> Option<Var> {
    let number = word.parse().ok().filter(|&number: &i32| number > 0)?;
    Lit::from_dimacs(number).ok().map(Lit::var)
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_.'[]".contains(letter)
}

/// Each line that holds more than a comment, with its number.
fn lines(source: &mut Source) -> Result<Vec<(u64, String)>, Error> {
    source.begin_text()?;
    let (mut lines, mut bytes) = (Vec::new(), Vec::new());
    while let Some(line) = source.filled_line(&mut bytes)? {
        let statement = bytes.split(|&byte| byte == b'#').next().unwrap_or_default();
        let text = str::from_utf8(statement)
            .map_err(|_| source.error_at(line, "this is not UTF-8 text"))?;
        lines.extend((!text.trim().is_empty()).then(|| (line, text.trim().to_owned())));
    }
    Ok(lines)
}

/// The names in a clause, each with its value. A closing `0` is optional, and `⊥` is no literal.
fn literals(clause: &str) -> Result<Vec<(&str, bool)>, String> {
    let words = clause.split(|letter: char| letter.is_whitespace() || "|∨,()⊥".contains(letter));
    let mut words: Vec<&str> = words.filter(|word| !word.is_empty()).collect();
    words.pop_if(|last| *last == "0");
    let literal = |word| {
        let name = str::strip_prefix(word, NEGATIONS).unwrap_or(word);
        match ["", "0", "true", "false"].contains(&name) || !name.chars().all(is_in_name) {
            true => Err(format!("expected a literal such as `p` or `!p`, found {}", quote(word))),
            false => Ok((name, name.len() == word.len())),
        }
    };
    words.into_iter().map(literal).collect()
}

fn group(word: &str) -> Option<Colour> {
    match word.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => {
            Some(u32::from(letter.to_ascii_uppercase() - b'@'))
        }
        _ => word.parse().ok().filter(|group| (1..=MAX_GROUPS).contains(group)),
    }
    .map(Colour)
}

/// Reads groups of clauses.
///
/// # Errors
/// A line is no group with a clause.
pub fn read(mut source: Source) -> Result<(Formula, Names), Error> {
    let lines = lines(&mut source)?;
    let mut clauses = Vec::new();
    for (line, text) in &lines {
        let parts =
            text.split_once(':').and_then(|(word, clause)| Some((group(word.trim())?, clause)));
        let expected =
            || format!("expected a group and a clause, such as `A: p !q`, found {}", quote(text));
        let clause =
            parts.ok_or_else(expected).and_then(|(colour, clause)| Ok((colour, literals(clause)?)));
        clauses.push(clause.map_err(|cause| source.error_at(*line, cause))?);
    }
    let (mut names, mut formula) = (Names::default(), Formula::new());
    let used = || clauses.iter().flat_map(|(_, lits)| lits).map(|&(name, _)| name);
    if used().any(|name| numbered(name).is_none()) {
        for name in used() {
            names.by_name.entry(name.to_owned()).or_insert_with(|| {
                names.by_index.push(name.to_owned());
                Var::from_index(names.by_index.len() as u32 - 1)
            });
        }
    }
    for (colour, lits) in &clauses {
        let lits = lits.iter().filter_map(|&(name, value)| Some(names.var(name)?.lit(value)));
        formula.push(*colour, &lits.collect::<Vec<_>>());
    }
    Ok((formula, names))
}

/// Turns a DRUP proof over these names into plain text DRUP, line for line.
///
/// Each line is a lemma, and the last is `0` or `⊥`. A line that starts with `d` deletes a clause,
/// unless there is a variable of that name.
///
/// # Errors
/// A line is no clause over the names.
pub fn number_proof(mut source: Source, names: &Names) -> Result<String, Error> {
    let (mut numbered, mut next_line) = (String::new(), 1);
    for (line, text) in lines(&mut source)? {
        (next_line..line).for_each(|_| numbered.push('\n'));
        next_line = line + 1;
        let deleted = text.strip_prefix("d ").filter(|_| names.var("d").is_none());
        numbered += deleted.map_or("", |_| "d ");
        for (name, value) in
            literals(deleted.unwrap_or(&text)).map_err(|cause| source.error_at(line, cause))?
        {
            let var = names.var(name).ok_or_else(|| source.error_at(line, unknown(name)))?;
            numbered += &format!("{} ", var.lit(value));
        }
        numbered += "0\n";
    }
    Ok(numbered)
}

fn unknown(name: &str) -> String {
    format!("the clauses have no variable {}", quote(name))
}
