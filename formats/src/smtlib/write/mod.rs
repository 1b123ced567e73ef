//! Writes terms as a person would: with `or`, `bvule` and `bvsub`, and `let` for what occurs twice.

mod phrases;
mod wording;

use drupe_word::Terms;

use super::Expression;

impl Expression {
    /// The term as plain SMT-LIB, on one line.
    pub fn to_smtlib(self, terms: &Terms) -> String {
        let (phrases, root) = wording::phrase(terms, self);
        phrases.write(root)
    }
}

/// The words that cannot be symbols without bars.
const RESERVED: [&str; 17] = [
    "!",
    "_",
    "as",
    "BINARY",
    "DECIMAL",
    "exists",
    "forall",
    "HEXADECIMAL",
    "let",
    "match",
    "NUMERAL",
    "par",
    "STRING",
    "assert",
    "exit",
    "pop",
    "push",
];

/// A name as a symbol, between bars if it needs them. No symbol can hold a bar, so that becomes `_`.
pub fn symbol(name: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(c);
    let starts_well = name.starts_with(|first: char| !first.is_ascii_digit());
    if starts_well && name.chars().all(is_plain) && !RESERVED.contains(&name) {
        name.to_owned()
    } else {
        format!("|{}|", name.replace('|', "_"))
    }
}

/// Text as a string literal.
pub fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
