//! The grammar of formulas. Brackets may nest to any depth, so there is no recursion over them.
//!
//! Besides operators, two things join operands, and each has two meanings in textbooks:
//!
//! | Between | A space | A comma |
//! |---|---|---|
//! | literals | OR: `p !q` | OR: `{p, !q}` |
//! | brackets or formulas | AND: `(p + q)(!p + r)` | AND: `{{p, q}, {!p}}` |
//!
//! A space between a literal and a bracket could be either, and is refused.

use std::ops::Not;

use drupe_solver::Var;

use super::Names;
use super::tokens::{Fault, Kind, Operator, Token};
use crate::error::quote;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// A space may stand for OR, and nothing at all is the empty clause.
    Clauses,
    /// Literals need operators between them, and `0` and `1` may be constants.
    Formulas,
}

#[derive(Clone, Copy)]
pub(super) enum Node {
    Var(Var),
    /// The number of a conjunction.
    And(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Signed {
    pub node: Node,
    pub negated: bool,
}

impl Not for Signed {
    type Output = Signed;

    fn not(self) -> Signed {
        Signed { negated: !self.negated, ..self }
    }
}

/// A formula as written, over AND and NOT, with nothing simplified.
pub(super) struct Parsed {
    /// Each comes after its operands.
    pub conjunctions: Vec<Vec<Signed>>,
    pub root: Signed,
    /// How a comma was read, where a reader might expect otherwise.
    pub remark: Option<&'static str>,
}

#[derive(Clone, Copy)]
struct Operand {
    value: Signed,
    is_literal: bool,
}

/// What has been read inside one pair of brackets.
#[derive(Default)]
struct Level<'a> {
    open: Option<Token<'a>>,
    /// The finished members of a list.
    items: Vec<Operand>,
    has_semicolon: bool,
    /// The member in work. Operator `i` follows operand `i`.
    operands: Vec<Operand>,
    operators: Vec<Operator>,
    /// The first literal that only a space joins to the one before.
    spaced: Option<Token<'a>>,
    /// Whether the next operand is negated, and its first sign if it has begun.
    negated: bool,
    start: Option<Token<'a>>,
}

struct Parser<'a> {
    dialect: Dialect,
    conjunctions: Vec<Vec<Signed>>,
    remark: Option<&'static str>,
    level: Level<'a>,
    outer: Vec<Level<'a>>,
}

pub(super) fn parse(tokens: &[Token], names: &Names, dialect: Dialect) -> Result<Parsed, Fault> {
    let (level, outer) = (Level::default(), Vec::new());
    let mut parser = Parser { dialect, conjunctions: Vec::new(), remark: None, level, outer };
    for (at, &token) in tokens.iter().enumerate() {
        if let Some(before) = at.checked_sub(1).map(|before| tokens[before]) {
            refuse_touching(before, token)?;
        }
        parser.take(token, names)?;
    }
    if let Some(last) = tokens.last().filter(|_| parser.level.lacks_operand()) {
        return Err(last.fault(format_args!("the formula ends after {}", quote(last.text))));
    }
    if let Some(open) = parser.level.open {
        return Err(open.fault(format_args!("this {} is not closed", quote(open.text))));
    }
    let root = parser.finish_list()?;
    Ok(Parsed { conjunctions: parser.conjunctions, root, remark: parser.remark })
}

/// `p-q` may be a name, and `p¬q` a product.
fn refuse_touching(before: Token, token: Token) -> Result<(), Fault> {
    let touches = before.line == token.line && before.end() == token.column;
    if touches && before.kind == Kind::Name && token.kind == Kind::Not {
        let (name, sign) = (quote(before.text), quote(token.text));
        return Err(token.fault(format_args!("put `&` or `|` between {name} and {sign}")));
    }
    Ok(())
}

impl Level<'_> {
    fn has_operand(&self) -> bool {
        self.operands.len() > self.operators.len()
    }

    /// An operator or a negation still waits for its operand.
    fn lacks_operand(&self) -> bool {
        self.start.is_some() || !(self.has_operand() || self.operands.is_empty())
    }
}

impl<'a> Parser<'a> {
    fn take(&mut self, token: Token<'a>, names: &Names) -> Result<(), Fault> {
        let unexpected =
            || token.fault(format_args!("expected a variable, found {}", quote(token.text)));
        match token.kind {
            Kind::Name | Kind::Constant(_) => {
                let value = self.atom(token, names)?;
                self.push(Operand { value, is_literal: true }, token)?;
            }
            Kind::Not => {
                self.level.negated ^= true;
                self.level.start.get_or_insert(token);
            }
            Kind::Open => {
                let inner = Level { open: Some(token), ..Level::default() };
                self.outer.push(std::mem::replace(&mut self.level, inner));
            }
            _ if self.level.lacks_operand() => return Err(unexpected()),
            Kind::Close => self.close(token)?,
            _ if !self.level.has_operand() => return Err(unexpected()),
            Kind::Operator(operator) => self.level.operators.push(operator),
            Kind::Comma | Kind::Semicolon => {
                self.level.has_semicolon |= token.kind == Kind::Semicolon;
                self.finish_item(token)?;
            }
        }
        Ok(())
    }

    fn atom(&mut self, token: Token, names: &Names) -> Result<Signed, Fault> {
        let word = quote(token.text);
        let value = match (token.kind, names.var(token.text), token.text) {
            (Kind::Constant(value), ..) => value,
            (_, Some(var), _) => return Ok(Signed { node: Node::Var(var), negated: false }),
            (.., "0" | "1") if self.dialect == Dialect::Formulas => token.text == "1",
            (.., "0") => {
                return Err(token.fault("expected a literal such as `p` or `!p`, found `0`"));
            }
            _ => {
                let advice =
                    names.lookalike(token.text).map(|name| format!(", but one {}", quote(name)));
                let advice = advice.unwrap_or_default();
                return Err(
                    token.fault(format_args!("the clauses have no variable {word}{advice}"))
                );
            }
        };
        Ok(if value { self.and(Vec::new()) } else { self.or(Vec::new()) })
    }

    fn push(&mut self, mut operand: Operand, token: Token<'a>) -> Result<(), Fault> {
        let level = &mut self.level;
        let start = level.start.take().unwrap_or(token);
        operand.value.negated ^= std::mem::take(&mut level.negated);
        if let Some(before) = level.operands.last().filter(|_| level.has_operand()) {
            let operator = match (before.is_literal, operand.is_literal) {
                (false, false) => Operator::And,
                (true, true) if self.dialect == Dialect::Clauses => {
                    level.spaced.get_or_insert(start);
                    Operator::Or
                }
                _ => return Err(missing_operator(start)),
            };
            level.operators.push(operator);
        }
        level.operands.push(operand);
        Ok(())
    }

    fn close(&mut self, token: Token<'a>) -> Result<(), Fault> {
        let wanted = match token.text.trim_start_matches('\\') {
            ")" => "(",
            "]" => "[",
            _ => "{",
        };
        let Some(open) = self.level.open.filter(|open| open.text.ends_with(wanted)) else {
            return Err(token.fault(format_args!("this {} has no `{wanted}`", quote(token.text))));
        };
        let value = self.finish_list()?;
        self.level = self.outer.pop().expect("an open bracket has a level around it");
        self.push(Operand { value, is_literal: false }, open)
    }

    fn finish_item(&mut self, separator: Token<'a>) -> Result<(), Fault> {
        let item = self.item()?.expect("a separator follows an operand");
        let is_bare = self.level.open.is_none() && separator.kind == Kind::Comma;
        if is_bare && item.is_literal && self.dialect == Dialect::Formulas {
            return Err(separator.fault("expected `&` or `|`, found `,`"));
        }
        self.level.items.push(item);
        Ok(())
    }

    /// The member of a list that has just ended, if it has begun.
    fn item(&mut self) -> Result<Option<Operand>, Fault> {
        let operands = std::mem::take(&mut self.level.operands);
        let operators = std::mem::take(&mut self.level.operators);
        let is_clause = operators.iter().all(|&operator| operator == Operator::Or);
        if let Some(spaced) = self.level.spaced.take().filter(|_| !is_clause) {
            return Err(missing_operator(spaced));
        }
        Ok(match operands[..] {
            [] => None,
            [only] => Some(only),
            _ => Some(Operand { value: self.join(&operands, &operators), is_literal: false }),
        })
    }

    fn finish_list(&mut self) -> Result<Signed, Fault> {
        let last = self.item()?;
        let mut items = std::mem::take(&mut self.level.items);
        items.extend(last);
        let values: Vec<Signed> = items.iter().map(|item| item.value).collect();
        if let [only] = values[..] {
            return Ok(only);
        }
        let is_clause = !self.level.has_semicolon && items.iter().all(|item| item.is_literal);
        let is_bare = self.level.open.is_none() && !self.level.has_semicolon;
        let is_whole_set =
            self.outer.len() == 1 && self.level.open.is_some_and(|it| it.text.ends_with('{'));
        if is_clause && !items.is_empty() && (is_bare || is_whole_set) {
            self.remark = Some("commas between literals are read as OR, which gives one clause");
        } else if is_bare && !is_clause {
            self.remark = Some("commas between formulas are read as AND");
        }
        Ok(if is_clause { self.or(values) } else { self.and(values) })
    }

    /// Splits at the loosest operator. Each call goes on with tighter ones only.
    fn join(&mut self, operands: &[Operand], operators: &[Operator]) -> Signed {
        let Some(&loosest) = operators.iter().min_by_key(|&&operator| operator as u8) else {
            return operands[0].value;
        };
        let (mut parts, mut start) = (Vec::new(), 0);
        for piece in operators.split(|&operator| operator == loosest) {
            parts.push(self.join(&operands[start..=start + piece.len()], piece));
            start += piece.len() + 1;
        }
        match loosest {
            Operator::And => self.and(parts),
            Operator::Or => self.or(parts),
            // `p → q → r` is `p → (q → r)`.
            Operator::Implies => {
                parts.iter_mut().rev().skip(1).for_each(|premise| *premise = !*premise);
                self.or(parts)
            }
            Operator::Iff => parts[1..].iter().fold(parts[0], |left, &right| self.iff(left, right)),
            Operator::Xor => {
                parts[1..].iter().fold(parts[0], |left, &right| self.iff(left, !right))
            }
        }
    }

    fn and(&mut self, operands: Vec<Signed>) -> Signed {
        self.conjunctions.push(operands);
        Signed { node: Node::And(self.conjunctions.len() - 1), negated: false }
    }

    fn or(&mut self, operands: Vec<Signed>) -> Signed {
        !self.and(operands.into_iter().map(Not::not).collect())
    }

    fn iff(&mut self, left: Signed, right: Signed) -> Signed {
        let directions = vec![self.or(vec![!left, right]), self.or(vec![left, !right])];
        self.and(directions)
    }
}

fn missing_operator(token: Token) -> Fault {
    token.fault(format_args!("expected `&` or `|` before {}", quote(token.text)))
}
