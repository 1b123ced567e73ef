//! Clauses and formulas as people write them by hand, with names for variables.
//!
//! ```text
//! # A line is a group, a colon and a formula. Groups are A to Z, or numbers.
//! A: rain | sprinkler
//! A: (rain → wet) ∧ (sprinkler → wet)
//! B: {{-wet, cold}, {-cold}}
//! ```
//!
//! Literals with only spaces or commas between them are one clause. Any other formula is turned
//! into clauses. If all variables are numbers, written as `17` or `x17`, they keep those.
//!
//! The text is split into `statements`, each of those into `tokens`, which `parse` makes a formula
//! of, and `clauses` multiplies that out.

mod clauses;
mod formulas;
mod names;
mod parse;
mod statements;
mod tokens;

use drupe_itp::{Colour, Formula, MAX_GROUPS};

use crate::error::quote;
use crate::{Error, Source};
pub use formulas::{Answers, read_answers, read_interpolants};
pub use names::Names;
use parse::{Dialect, parse};
use statements::{Statement, lines, statements};
use tokens::{Fault, Kind, Token, tokenize};

/// Groups of clauses, and how they were understood.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub formula: Formula,
    pub names: Names,
    /// Each choice between two readings, as a sentence.
    pub notes: Vec<String>,
}

/// Reads groups of clauses.
///
/// # Errors
/// A line is no group with a formula.
pub fn read(source: Source) -> Result<(Formula, Names), Error> {
    read_groups(source, group, "A").map(|reading| (reading.formula, reading.names))
}

/// The group of a heading such as `A`, `2` or `G2`.
#[doc(hidden)]
pub fn group(word: &str) -> Option<Colour> {
    match word.as_bytes() {
        [letter] if letter.is_ascii_alphabetic() => {
            Some(u32::from(letter.to_ascii_uppercase() - b'@'))
        }
        _ => {
            let number = word.strip_prefix(['G', 'g']).unwrap_or(word);
            number.parse().ok().filter(|group| (1..=MAX_GROUPS).contains(group))
        }
    }
    .map(Colour)
}

/// Reads formulas under the headings that `group` knows, of which `example` is one.
#[doc(hidden)]
pub fn read_groups(
    mut source: Source,
    group: fn(&str) -> Option<Colour>,
    example: &str,
) -> Result<Reading, Error> {
    let lines = lines(&mut source)?;
    understand(&lines, group, example).map_err(|fault| fault.in_file(&source))
}

fn understand(
    lines: &[String],
    group: fn(&str) -> Option<Colour>,
    example: &str,
) -> Result<Reading, Fault> {
    let (mut formula, mut notes) = (Formula::new(), Vec::new());
    let mut statements = statements(lines, &|word| group(word).map(|colour| colour.0))?;
    if let Some(stray) = statements.iter().find(|statement| statement.heading.is_none()) {
        let found = quote(lines[stray.line - 1].trim());
        let cause = format!(
            "expected a group and a clause, such as `{example}: p !q`, found {found}; \
             a comment starts with `#`"
        );
        return Err(Fault { line: stray.line, columns: None, cause });
    }
    statements.iter_mut().for_each(|statement| drop_closing_zero(&mut statement.tokens));
    tokens::settle_words(&mut statements, &mut notes);
    let tokens = statements.iter().flat_map(|statement| &statement.tokens);
    let words = tokens.filter(|token| token.kind == Kind::Name).map(|token| token.text);
    let mut names = Names::of(words.filter(|&word| word != "0"), &mut notes);
    let mut remarks = Vec::new();
    for Statement { heading, line, tokens } in &statements {
        let colour = Colour(heading.expect("statements without a group were refused"));
        let parsed = parse(tokens, &names, Dialect::Clauses)?;
        let (clauses, helpers) = clauses::of(&parsed, &mut names).map_err(|cause| Fault {
            line: *line,
            columns: None,
            cause,
        })?;
        formula.reserve_groups(colour.0);
        clauses.iter().for_each(|lits| formula.push(colour, lits));
        if let Some(remark) = parsed.remark.filter(|remark| !remarks.contains(remark)) {
            remarks.push(remark);
            notes.push(format!("Line {line}: {remark}."));
        }
        if !helpers.is_empty() {
            notes.push(format!(
                "Line {line} is too long to multiply out, so new variables of its group stand for \
                 parts of it: {}.",
                helpers.join(", ")
            ));
        }
    }
    Ok(Reading { formula, names, notes })
}

/// A clause may end in `0`, as in DIMACS.
fn drop_closing_zero(tokens: &mut Vec<Token>) {
    if let [.., Token { kind: Kind::Not | Kind::Operator(_), .. }, _] = tokens[..] {
        return;
    }
    tokens.pop_if(|last| last.text == "0");
}

/// Turns a DRUP proof over these names into plain text DRUP, line for line.
///
/// Each line is a lemma, and the last is `0` or `⊥`. A line that starts with `d` deletes a clause,
/// unless there is a variable of that name.
///
/// # Errors
/// A line is no clause over the names.
pub fn number_proof(mut source: Source, names: &Names) -> Result<String, Error> {
    let lines = lines(&mut source)?;
    let steps = (1..).zip(&lines).map(|(line, text)| number_step(line, text, names));
    steps.collect::<Result<_, _>>().map_err(|fault| fault.in_file(&source))
}

fn number_step(line: usize, text: &str, names: &Names) -> Result<String, Fault> {
    let mut tokens = tokenize(line, text, 0)?;
    let Some(first) = tokens.first() else { return Ok("\n".to_owned()) };
    let mut step = String::new();
    if first.text == "d" && names.var("d").is_none() {
        tokens.remove(0);
        step += "d ";
    }
    drop_closing_zero(&mut tokens);
    tokens::settle_known_words(&mut tokens, names);
    let Some(lits) = clauses::single(&parse(&tokens, names, Dialect::Clauses)?) else {
        let cause = format!("a step of a proof is one clause, and {} is not", quote(text.trim()));
        return Err(Fault { line, columns: None, cause });
    };
    lits.iter().for_each(|lit| step += &format!("{lit} "));
    Ok(step + "0\n")
}

/// All bytes of a file, uncompressed.
#[doc(hidden)]
pub fn read_bytes(mut source: Source, most: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    while let Some(byte) = source.byte()? {
        if bytes.len() == most {
            return Err(source.file_error(format_args!("it holds more than {} MB", most >> 20)));
        }
        bytes.push(byte);
    }
    Ok(bytes)
}
