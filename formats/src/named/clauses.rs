//! A formula as clauses. It is multiplied out, which keeps its variables and its meaning.
//!
//! Where that would give too many clauses, a new variable stands for a part and implies it
//! (Plaisted and Greenbaum, 1986). Such a variable is local to its group, so the interpolants
//! of the clauses are those of the formulas.

use drupe_solver::{Lit, VarMap};

use super::Names;
use super::parse::{Node, Parsed, Signed};

/// The most clauses that one OR is multiplied out to.
const MOST_PRODUCTS: usize = 32;
/// This bounds the recursion.
const MOST_DEPTH: usize = 400;

type Clauses = Vec<Vec<Lit>>;

struct Converter<'a> {
    conjunctions: &'a [Vec<Signed>],
    names: &'a mut Names,
    /// By conjunction and sign, its clauses as an operand of an OR. Both sides of `↔` are used twice.
    known: Vec<[Option<Clauses>; 2]>,
    definitions: Clauses,
    helpers: Vec<String>,
}

/// The clauses of a formula, and the names of the variables that they add.
pub(super) fn of(parsed: &Parsed, names: &mut Names) -> Result<(Clauses, Vec<String>), String> {
    if let Some(clause) = single(parsed) {
        return Ok((vec![clause], Vec::new()));
    }
    let mut converter = Converter {
        conjunctions: &parsed.conjunctions,
        names,
        known: vec![[None, None]; parsed.conjunctions.len()],
        definitions: Vec::new(),
        helpers: Vec::new(),
    };
    let mut clauses = converter.convert(parsed.root, 0)?;
    clauses.append(&mut converter.definitions);
    Ok((clauses, converter.helpers))
}

/// The literals of a formula that is written as one clause, in their order.
pub(super) fn single(parsed: &Parsed) -> Option<Vec<Lit>> {
    let (mut lits, mut open) = (Vec::new(), vec![parsed.root]);
    while let Some(Signed { node, negated }) = open.pop() {
        match node {
            Node::Var(var) => lits.push(var.lit(!negated)),
            Node::And(and) if negated => {
                open.extend(parsed.conjunctions[and].iter().rev().map(|&it| !it))
            }
            Node::And(_) => return None,
        }
    }
    Some(lits)
}

/// The clause without repeats, unless it is always true.
fn tidy(mut lits: Vec<Lit>) -> Option<Vec<Lit>> {
    let (mut signs, mut is_true) = (VarMap::new(), false);
    lits.retain(|lit| {
        let (sign, seen) = (u32::from(lit.is_negative()), signs.get(lit.var()));
        signs.insert(lit.var(), sign);
        is_true |= seen.is_some_and(|seen| seen != sign);
        seen.is_none()
    });
    (!is_true).then_some(lits)
}

impl Converter<'_> {
    fn convert(&mut self, formula: Signed, depth: usize) -> Result<Clauses, String> {
        if depth > MOST_DEPTH {
            return Err(format!("the formula nests more than {MOST_DEPTH} operators; split it"));
        }
        let operands = match formula.node {
            Node::Var(var) => return Ok(vec![vec![var.lit(!formula.negated)]]),
            Node::And(and) => &self.conjunctions[and],
        };
        if formula.negated {
            return self.multiply(operands, depth);
        }
        let mut clauses = Vec::new();
        for &operand in operands {
            clauses.append(&mut self.convert(operand, depth + 1)?);
        }
        Ok(clauses)
    }

    /// The OR of the negated operands.
    fn multiply(&mut self, operands: &[Signed], depth: usize) -> Result<Clauses, String> {
        let mut products: Clauses = vec![Vec::new()];
        for &operand in operands {
            let mut factors = self.remembered(!operand, depth + 1)?;
            if products.len() * factors.len() > MOST_PRODUCTS {
                factors = vec![vec![self.define(factors)?]];
            }
            if let [only] = &factors[..] {
                products.iter_mut().for_each(|product| product.extend(only));
            } else {
                let pairs = products
                    .iter()
                    .flat_map(|left| factors.iter().map(move |right| [&left[..], right]));
                products = pairs.filter_map(|pair| tidy(pair.concat())).collect();
            }
        }
        Ok(products.into_iter().filter_map(tidy).collect())
    }

    fn remembered(&mut self, formula: Signed, depth: usize) -> Result<Clauses, String> {
        let Node::And(and) = formula.node else { return self.convert(formula, depth) };
        let sign = usize::from(formula.negated);
        if let Some(clauses) = &self.known[and][sign] {
            return Ok(clauses.clone());
        }
        let clauses = self.convert(formula, depth)?;
        Ok(self.known[and][sign].insert(clauses).clone())
    }

    /// A new literal that implies the clauses.
    fn define(&mut self, clauses: Clauses) -> Result<Lit, String> {
        let var = self.names.add_helper().ok_or("no number is left for a new variable")?;
        self.helpers.push(self.names.name(var));
        self.definitions.extend(clauses.iter().map(|lits| [&[var.lit(false)], &lits[..]].concat()));
        Ok(var.positive())
    }
}
