//! Formulas as drupe prints them, such as `I1 = !p | (q & r)`, read back as a circuit.

use drupe_aig::{Aig, Edge};
use drupe_itp::Interpolants;
use drupe_solver::{Var, VarMap};

use super::{NEGATIONS, Names, is_in_name, lines, unknown};
use crate::error::quote;
use crate::{Error, Source};

/// Reads one formula a line, over `&`, `|`, `!`, brackets, `true` and `false`.
///
/// # Errors
/// A line is no such formula over the names.
pub fn read_interpolants(mut source: Source, names: &Names) -> Result<Interpolants, Error> {
    let mut parser = Parser {
        names,
        aig: Aig::without_two_level_rules(),
        variables: Vec::new(),
        inputs: VarMap::new(),
    };
    let outputs = lines(&mut source)?.into_iter().map(|(line, text)| {
        let is_heading = |word: &str| word.trim().trim_end_matches(char::is_numeric) == "I";
        let formula = text
            .split_once('=')
            .filter(|(head, _)| is_heading(head))
            .map_or(&*text, |(_, rest)| rest);
        parser.formula(formula).map_err(|cause| source.error_at(line, cause))
    });
    let outputs = outputs.collect::<Result<_, _>>()?;
    Interpolants::new(parser.aig, outputs, parser.variables)
        .map_err(|error| source.file_error(error))
}

struct Parser<'a> {
    names: &'a Names,
    aig: Aig,
    variables: Vec<Var>,
    inputs: VarMap,
}

/// What has been read inside one pair of brackets: `finished | (term & ...)`.
#[derive(Clone, Copy)]
struct Sum {
    finished: Edge,
    term: Edge,
    /// Whether the next operand is negated.
    negated: bool,
}

const EMPTY: Sum = Sum { finished: Edge::FALSE, term: Edge::TRUE, negated: false };

impl Parser<'_> {
    fn formula(&mut self, mut rest: &str) -> Result<Edge, String> {
        let (mut sum, mut outer, mut wants_operand) = (EMPTY, Vec::new(), true);
        while let Some(letter) = rest.trim_start().chars().next() {
            rest = rest.trim_start();
            let word = &rest[..rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len())];
            let mut operand = None;
            match letter {
                '(' if wants_operand => outer.push(std::mem::replace(&mut sum, EMPTY)),
                _ if wants_operand && NEGATIONS.contains(&letter) => sum.negated ^= true,
                _ if wants_operand && !word.is_empty() => operand = Some(self.operand(word)?),
                _ if wants_operand => {
                    return Err(format!("expected a variable, found {}", quote(rest)));
                }
                '&' | '∧' => wants_operand = true,
                '|' | '∨' => {
                    sum = Sum { finished: self.aig.or(sum.finished, sum.term), ..EMPTY };
                    wants_operand = true;
                }
                ')' => {
                    operand = Some(self.aig.or(sum.finished, sum.term));
                    sum = outer.pop().ok_or("a `)` has no `(`")?;
                }
                _ => return Err(format!("expected `&` or `|`, found {}", quote(rest))),
            }
            if let Some(operand) = operand {
                sum.term = self.aig.and(sum.term, operand ^ std::mem::take(&mut sum.negated));
                wants_operand = false;
            }
            rest = &rest[word.len().max(letter.len_utf8())..];
        }
        match (wants_operand, outer.is_empty()) {
            (true, _) => Err("the formula ends where a variable should follow".to_owned()),
            (_, false) => Err("a `(` is not closed".to_owned()),
            _ => Ok(self.aig.or(sum.finished, sum.term)),
        }
    }

    fn operand(&mut self, word: &str) -> Result<Edge, String> {
        if let Ok(value) = word.parse() {
            return Ok(Edge::constant(value));
        }
        let var = self.names.var(word).ok_or_else(|| unknown(word))?;
        if let Some(input) = self.inputs.get(var) {
            return Ok(self.aig.inputs()[input as usize]);
        }
        self.inputs.insert(var, self.variables.len() as u32);
        self.variables.push(var);
        Ok(self.aig.input())
    }
}
