//! Formulas over known names, such as `I1 = !p | (q & r)`, read as a circuit.

use drupe_aig::{Aig, Edge};
use drupe_itp::Interpolants;
use drupe_solver::{Var, VarMap};

use super::Names;
use super::parse::{Dialect, Node, Parsed, Signed, parse};
use super::statements::{Statement, lines, statements};
use super::tokens::{Fault, settle_known_words};
use crate::{Error, Source};

/// Someone's formulas, in the order of their headings.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Answers {
    pub circuit: Interpolants,
    /// The variables that each is written with. The circuit may have simplified some away.
    pub mentions: Vec<Vec<Var>>,
}

/// Reads one formula a line. Either all have a heading such as `I2 =`, or they count from the top.
///
/// # Errors
/// A line is no formula over the names, or the headings do not count from 1 without gaps.
pub fn read_interpolants(source: Source, names: &Names) -> Result<Interpolants, Error> {
    read_answers(source, names).map(|answers| answers.circuit)
}

#[doc(hidden)]
pub fn read_answers(mut source: Source, names: &Names) -> Result<Answers, Error> {
    let lines = lines(&mut source)?;
    let mut builder = Builder {
        aig: Aig::without_two_level_rules(),
        variables: Vec::new(),
        inputs: VarMap::new(),
    };
    let formulas = parse_in_order(&lines, names).map_err(|fault| fault.in_file(&source))?;
    let (outputs, mentions) = formulas.iter().map(|formula| builder.build(formula)).unzip();
    let circuit = Interpolants::new(builder.aig, outputs, builder.variables)
        .map_err(|error| source.file_error(error))?;
    Ok(Answers { circuit, mentions })
}

/// The number in `I2`, `I_2` or `I₂`. A bare `I` has none, which is 0 here.
fn heading(word: &str) -> Option<u32> {
    let index = word.strip_prefix('I')?.trim_matches(['_', '{', '}']);
    index.chars().try_fold(0u32, |number, letter| {
        let subscript = u32::from(letter).checked_sub(u32::from('₀')).filter(|&digit| digit < 10);
        number.checked_mul(10)?.checked_add(letter.to_digit(10).or(subscript)?)
    })
}

fn parse_in_order(lines: &[String], names: &Names) -> Result<Vec<Parsed>, Fault> {
    let mut statements = statements(lines, &heading)?;
    for (place, statement) in (1..).zip(&mut statements) {
        statement.heading = Some(statement.heading.filter(|&number| number > 0).unwrap_or(place));
    }
    statements.sort_by_key(|statement| statement.heading);
    let parse_one = |(place, Statement { heading, line, mut tokens }): (u32, Statement)| {
        let number = heading.unwrap_or(place);
        let cause = match number.cmp(&place) {
            std::cmp::Ordering::Less => format!("this is a second formula for I{number}"),
            std::cmp::Ordering::Greater => {
                format!("there is a formula for I{number}, but none for I{place}")
            }
            _ if tokens.is_empty() => "the formula ends where a variable should follow".to_owned(),
            _ => {
                settle_known_words(&mut tokens, names);
                return parse(&tokens, names, Dialect::Formulas);
            }
        };
        Err(Fault { line, columns: None, cause })
    };
    (1..).zip(statements).map(parse_one).collect()
}

struct Builder {
    aig: Aig,
    variables: Vec<Var>,
    inputs: VarMap,
}

impl Builder {
    /// The formula's edge, and the variables in it.
    fn build(&mut self, formula: &Parsed) -> (Edge, Vec<Var>) {
        let (mut gates, mut mentions) = (Vec::new(), Vec::new());
        for operands in &formula.conjunctions {
            let mut gate = Edge::TRUE;
            for &operand in operands {
                let edge = self.edge(operand, &gates, &mut mentions);
                gate = self.aig.and(gate, edge);
            }
            gates.push(gate);
        }
        let root = self.edge(formula.root, &gates, &mut mentions);
        mentions.sort_unstable();
        mentions.dedup();
        (root, mentions)
    }

    fn edge(&mut self, operand: Signed, gates: &[Edge], mentions: &mut Vec<Var>) -> Edge {
        let var = match operand.node {
            Node::And(and) => return gates[and] ^ operand.negated,
            Node::Var(var) => var,
        };
        mentions.push(var);
        if let Some(input) = self.inputs.get(var) {
            return self.aig.inputs()[input as usize] ^ operand.negated;
        }
        self.inputs.insert(var, self.variables.len() as u32);
        self.variables.push(var);
        self.aig.input() ^ operand.negated
    }
}
