//! Splits a text into statements: a heading such as `A:` or `I2 =`, and the tokens of one formula.

use super::tokens::{Fault, Kind, Token, tokenize};
use crate::{Error, Source};

pub(super) struct Statement<'a> {
    /// The number that the heading stands for.
    pub heading: Option<u32>,
    /// The line on which it starts.
    pub line: usize,
    pub tokens: Vec<Token<'a>>,
}

/// Every line of the file, without its comment.
pub(super) fn lines(source: &mut Source) -> Result<Vec<String>, Error> {
    source.begin_text()?;
    let (mut lines, mut bytes) = (Vec::new(), Vec::new());
    loop {
        let byte = source.byte()?;
        match byte {
            None if bytes.is_empty() => return Ok(lines),
            None | Some(b'\n') => {
                let is_comment =
                    |at: &usize| matches!(bytes[*at..], [b'#' | b'%', ..] | [b'/', b'/', ..]);
                let end = (0..bytes.len()).find(is_comment).unwrap_or(bytes.len());
                let text = str::from_utf8(&bytes[..end]).map_err(|_| {
                    source.error_at(lines.len() as u64 + 1, "this is not UTF-8 text")
                })?;
                lines.push(text.to_owned());
                bytes.clear();
            }
            Some(byte) => bytes.push(byte),
        }
    }
}

/// The number of a line's heading, its sign, and the place after it.
fn heading_of(text: &str, number: &dyn Fn(&str) -> Option<u32>) -> Option<(u32, char, usize)> {
    let (word, rest) = text.split_at(text.find([':', '='])?);
    if rest.starts_with("=>") || rest.starts_with("==") {
        return None;
    }
    let length = if rest.starts_with(":=") { 2 } else { 1 };
    Some((number(word.trim())?, rest.chars().next()?, word.len() + length))
}

/// A formula goes on in the next line while a bracket is open, or if an operator joins the two.
/// A heading on a line of its own holds for all lines up to the next.
pub(super) fn statements<'a>(
    lines: &'a [String],
    number: &dyn Fn(&str) -> Option<u32>,
) -> Result<Vec<Statement<'a>>, Fault> {
    let mut statements: Vec<Statement> = Vec::new();
    let (mut section, mut open_brackets, mut has_colons) = (None, 0, false);
    for (line, text) in (1..).zip(lines) {
        // Under `A:`, the line `p = q` is a formula.
        let heading = heading_of(text, number)
            .filter(|&(_, sign, _)| sign == ':' || !(has_colons && section.is_some()));
        let tokens = match tokenize(line, text, heading.map_or(0, |(.., end)| end)) {
            Ok(tokens) => tokens,
            Err(fault) if heading.is_some() || section.is_some() || open_brackets > 0 => {
                return Err(fault);
            }
            Err(fault) => return Err(unknown_heading(line, text).unwrap_or(fault)),
        };
        let is_operator = |token: Option<&Token>| {
            token.is_some_and(|token| matches!(token.kind, Kind::Operator(_)))
        };
        let goes_on = |last: &Statement| {
            open_brackets > 0
                || last.tokens.is_empty()
                || is_operator(last.tokens.last())
                || is_operator(tokens.first())
        };
        if let Some((number, sign, _)) = heading {
            (section, open_brackets) = (tokens.is_empty().then_some(number), 0);
            has_colons = sign == ':';
            statements.push(Statement { heading: Some(number), line, tokens: Vec::new() });
        } else if tokens.is_empty() {
            continue;
        } else if !statements.last().is_some_and(goes_on) {
            open_brackets = 0;
            statements.push(Statement { heading: section, line, tokens: Vec::new() });
        }
        for token in &tokens {
            open_brackets +=
                i64::from(token.kind == Kind::Open) - i64::from(token.kind == Kind::Close);
        }
        statements.last_mut().expect("a statement was begun").tokens.extend(tokens);
    }
    Ok(statements)
}

fn unknown_heading(line: usize, text: &str) -> Option<Fault> {
    let word = text.split_once(':')?.0;
    let cause = format!(
        "{} is no heading here; a comment starts with `#`",
        crate::error::quote(word.trim())
    );
    Some(Fault { line, columns: Some(0..word.chars().count() as u32), cause })
}
