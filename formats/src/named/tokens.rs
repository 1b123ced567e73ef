//! The signs and words of propositional logic, as textbooks, programs and LaTeX spell them.

use std::ops::Range;

use super::Names;
use super::statements::Statement;
use crate::error::quote;
use crate::{Error, Source};

/// From the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Iff,
    Implies,
    Or,
    Xor,
    And,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Constant(bool),
    Not,
    Operator(Operator),
    Open,
    Close,
    Comma,
    Semicolon,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: usize,
    /// In characters, from 0.
    pub column: u32,
}

/// An error that does not know its file yet.
pub(super) struct Fault {
    pub line: usize,
    pub columns: Option<Range<u32>>,
    pub cause: String,
}

/// Each meaning, with its signs and with its words. A word may also be a variable.
const SPELLINGS: [(Kind, &str, &str); 12] = [
    (Kind::Not, r"! - ~ ¬ − – ∼ ￢ \neg \lnot \sim", "not"),
    (Kind::Operator(Operator::And), r"& && ∧ ⋀ /\ * · ⋅ \land \wedge \cdot", "and"),
    (Kind::Operator(Operator::Or), r"| || ∨ ⋁ \/ + \lor \vee", "or v"),
    (Kind::Operator(Operator::Xor), r"⊕ ⊻ != ≠ \oplus", "xor"),
    (
        Kind::Operator(Operator::Implies),
        r"-> --> => ==> → ⟶ ⇒ ⟹ ⊃ \to \rightarrow \Rightarrow \implies",
        "implies",
    ),
    (
        Kind::Operator(Operator::Iff),
        r"<-> <--> <=> <==> = == ↔ ⟷ ⇔ ⟺ ≡ \leftrightarrow \Leftrightarrow \iff \equiv",
        "iff",
    ),
    (Kind::Constant(true), r"⊤ \top", "true"),
    (Kind::Constant(false), r"⊥ □ ◻ ☐ \bot \Box \square", "false"),
    (Kind::Open, r"( [ { \{", ""),
    (Kind::Close, r") ] } \}", ""),
    (Kind::Comma, ",", ""),
    (Kind::Semicolon, ";", ""),
];

impl Token<'_> {
    pub fn end(&self) -> u32 {
        self.column + self.text.chars().count() as u32
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        let cause = format!("column {}: {cause}", self.column + 1);
        Fault { line: self.line, columns: Some(self.column..self.end()), cause }
    }

    /// What the token means, if it is a word of logic.
    fn meaning(&self) -> Option<Kind> {
        let is_spelt =
            |words: &str| words.split(' ').any(|word| word.eq_ignore_ascii_case(self.text));
        let is_word = self.kind == Kind::Name && self.text.starts_with(char::is_alphabetic);
        is_word
            .then(|| SPELLINGS.iter().find(|(.., words)| is_spelt(words)))
            .flatten()
            .map(|it| it.0)
    }
}

impl Fault {
    pub fn in_file(self, source: &Source) -> Error {
        let error = source.error_at(self.line as u64, self.cause);
        match self.columns {
            Some(columns) => error.with_columns(columns),
            None => error,
        }
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || "_.'′’".contains(letter)
}

/// The length of the name that a text starts with. It may have indices: `x[3]` or `p_{1,2}`.
fn name_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(is_in_name);
    while rest.len() < text.len() {
        let is_subscript = text[..text.len() - rest.len()].ends_with('_');
        let after_index = match rest.chars().next() {
            Some('[') => rest[1..].trim_start_matches(is_in_name).strip_prefix(']'),
            Some('{') if is_subscript => {
                rest[1..].trim_start_matches(|it| is_in_name(it) || it == ',').strip_prefix('}')
            }
            _ => None,
        };
        let Some(after_index) = after_index else { break };
        rest = after_index.trim_start_matches(is_in_name);
    }
    text.len() - rest.len()
}

/// The longest sign that a text starts with.
fn sign(text: &str) -> Option<(Kind, usize)> {
    let signs =
        SPELLINGS.iter().flat_map(|(kind, signs, _)| signs.split(' ').map(|sign| (*kind, sign)));
    let is_whole = |sign: &str| {
        !(sign.ends_with(char::is_alphabetic)
            && text[sign.len()..].starts_with(char::is_alphabetic))
    };
    let found = signs.filter(|(_, sign)| text.starts_with(sign) && is_whole(sign));
    found.map(|(kind, sign)| (kind, sign.len())).max_by_key(|&(_, length)| length)
}

/// The tokens of a line from a byte on. Words of logic are still names.
pub(super) fn tokenize(line: usize, text: &str, start: usize) -> Result<Vec<Token<'_>>, Fault> {
    let (mut rest, mut column) = (&text[start..], text[..start].chars().count() as u32);
    let mut tokens = Vec::new();
    while let Some(letter) = rest.chars().next() {
        let mut token = Token { kind: Kind::Name, text: &rest[..letter.len_utf8()], line, column };
        if !letter.is_whitespace() && letter != '$' {
            let found = match name_length(rest) {
                0 => sign(rest),
                length => Some((Kind::Name, length)),
            };
            let (kind, length) = found.ok_or_else(|| unknown_sign(token, rest))?;
            token = Token { kind, text: &rest[..length], ..token };
            tokens.push(token);
        }
        (rest, column) = (&rest[token.text.len()..], token.end());
    }
    Ok(tokens)
}

fn unknown_sign(token: Token, rest: &str) -> Fault {
    if token.text == "^" {
        return token.fault("`^` is AND to some and XOR to others; write `&` or `xor`");
    }
    if matches!(token.text, "\u{304}" | "\u{305}") {
        return token.fault("a bar over a name is not read; write `¬` or `!` before the name");
    }
    if matches!(token.text, "←" | "⇐" | "⟵" | "⟸") {
        return token
            .fault(format_args!("`{}` is not read; swap its sides, and write `→`", token.text));
    }
    let word = rest.split(char::is_whitespace).next().unwrap_or(token.text);
    token.fault(format_args!("{} starts with no sign or name that a formula may hold", quote(word)))
}

/// Whether a word of logic stands where only a variable can.
fn is_used_as_variable(tokens: &[Token], at: usize, meaning: Kind) -> bool {
    let before = at.checked_sub(1).map(|before| tokens[before].kind);
    let after = tokens.get(at + 1).map(|after| after.kind);
    let is_between_operands = matches!(before, Some(Kind::Name | Kind::Constant(_) | Kind::Close))
        && matches!(after, Some(Kind::Name | Kind::Constant(_) | Kind::Open | Kind::Not));
    match meaning {
        _ if tokens[at].text.len() == 1 => !is_between_operands,
        Kind::Operator(_) => before == Some(Kind::Not),
        Kind::Not => before == Some(Kind::Not) && after.is_none(),
        _ => false,
    }
}

/// Decides, for a whole file, which words of logic are variables.
///
/// A word is a variable everywhere if it can be nothing else somewhere. `v` is OR only if it always
/// stands between two operands. A longer word must be negated, so that `p and` stays an error.
pub(super) fn settle_words(statements: &mut [Statement], notes: &mut Vec<String>) {
    let mut variables: Vec<&str> = Vec::new();
    for Statement { tokens, .. } in statements.iter() {
        for (at, token) in tokens.iter().enumerate() {
            let is_variable = |meaning| is_used_as_variable(tokens, at, meaning);
            if token.meaning().is_some_and(is_variable) && !variables.contains(&token.text) {
                variables.push(token.text);
                let (word, line) = (token.text, token.line);
                notes.push(format!(
                    "`{word}` is read as a variable everywhere, as line {line} uses it as one."
                ));
            }
        }
    }
    let mut letter = None;
    for token in statements.iter_mut().flat_map(|statement| &mut statement.tokens) {
        if let Some(meaning) = token.meaning().filter(|_| !variables.contains(&token.text)) {
            token.kind = meaning;
            letter = letter.or((token.text.len() == 1).then_some(token.text));
        }
    }
    notes.extend(
        letter.map(|it| format!("`{it}` is read as OR, as it only stands between operands.")),
    );
}

/// Gives each word of logic its meaning, unless there is a variable of that name.
pub(super) fn settle_known_words(tokens: &mut [Token], names: &Names) {
    for token in tokens {
        if let Some(meaning) = token.meaning().filter(|_| names.var(token.text).is_none()) {
            token.kind = meaning;
        }
    }
}
