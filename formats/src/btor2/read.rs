//! Reads a BTOR2 file line by line, and builds the term of each node.

use drupe_word::{MAX_GATES, MAX_WIDTH, Op, Sort, Term, Terms, Value};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::operator;
use crate::aiger::Refusal;
use crate::error::quote;
use crate::scan::{signed, unsigned, words};
use crate::{Error, Kind, Source};

/// A short line can ask for a huge term, so the bytes of all terms are bounded.
const MOST_BYTES: usize = 1 << 30;
/// Above this width, a stage of a rotation for each bit would take more gates.
const WIDEST_ODD_ROTATION: u32 = 1 << 13;

const NO_BTOR1: &str = "this is the first BTOR, which has no sorts: drupe reads only BTOR2";

/// All that a file says, in its order.
#[derive(Default)]
pub(super) struct System {
    pub terms: Terms,
    pub statements: Vec<Statement>,
}

/// A line that is no sort.
pub(super) struct Statement {
    pub line: u64,
    pub id: u64,
    pub role: Role,
    pub symbol: Option<String>,
    /// The comment on a property, in which Yosys says where it was written.
    pub comment: Option<String>,
}

/// What a line says. States are counted from 0.
pub(super) enum Role {
    Input(Term),
    State(Term),
    Value(Term),
    Init(usize, Term),
    Next(usize, Term),
    Output(Term),
    Bad(Term),
    Constraint(Term),
    Fair(Term),
    Justice(Vec<Term>),
}

impl System {
    pub fn has_justice(&self) -> bool {
        self.statements.iter().any(|statement| matches!(statement.role, Role::Justice(_)))
    }
}

/// Reads terms that take at most `memory` bytes.
pub(super) fn system(source: &mut Source, memory: usize) -> Result<System, Error> {
    Kind::Btor2.expect(source)?;
    let mut parser = Parser::default();
    // Stored certificates rely on the gates.
    parser.system.terms.set_verbatim(true);
    let mut text = Vec::new();
    while let Some(line) = source.filled_line(&mut text)? {
        let mut words = words(&text).take_while(|word| !word.starts_with(b";")).peekable();
        if words.peek().is_some() {
            parser
                .line(line, &text, &mut Line(&mut words))
                .map_err(|refusal| refusal.at(source, line))?;
        }
        let bytes = parser.system.terms.bytes();
        if bytes > memory.min(MOST_BYTES) {
            return Err(too_large((bytes <= MOST_BYTES).then_some(memory)).at(source, line));
        }
    }
    if parser.nodes.is_empty() {
        return Err(source.error("the file is empty: expected an AIGER or BTOR2 model"));
    }
    Ok(parser.system)
}

/// The refusal of a model that passes this limit of memory, or else the limit of size.
pub(super) fn too_large(memory: Option<usize>) -> Refusal {
    let limit = match memory {
        Some(bytes) => format!("memory limit of {} MB", bytes >> 20),
        None => format!("size limit of {MAX_GATES} gates"),
    };
    Refusal::Unsupported(format!("as bits, the model would pass the {limit}"))
}

/// The words that are left of a line.
struct Line<'l, 'a>(&'l mut dyn Iterator<Item = &'a [u8]>);

impl<'a> Line<'_, 'a> {
    fn parse<T>(&mut self, what: &str, parse: impl Fn(&'a [u8]) -> Option<T>) -> Result<T, String> {
        let word = self.0.next().ok_or_else(|| format!("the line lacks {what}"))?;
        parse(word).ok_or_else(|| format!("expected {what}, found {}", quote(word)))
    }

    fn keyword(&mut self) -> Result<Vec<u8>, String> {
        self.parse("a keyword", |word| Some(word.to_ascii_lowercase()))
    }

    fn count(&mut self) -> Result<u32, String> {
        self.parse(&format!("a number of bits up to {MAX_WIDTH}"), |word| {
            unsigned(word).filter(|&count| count <= MAX_WIDTH)
        })
    }

    /// A negative decimal is taken in two's complement, where it must still be negative.
    fn constant(&mut self, radix: u32, width: u32) -> Result<Value, String> {
        self.parse(&format!("a constant of {width} bits in base {radix}"), |word| {
            let value = Value::parse(str::from_utf8(word).ok()?, radix, width)?;
            (!word.starts_with(b"-") || value.is_negative() || value.is_zero()).then_some(value)
        })
    }
}

/// What an id stands for.
#[derive(Clone, Copy)]
enum Node {
    Sort(Sort),
    Value(Term),
    State(usize, Term),
    /// A line that others cannot refer to.
    Statement,
}

#[derive(Default)]
struct Parser {
    system: System,
    nodes: HashMap<u64, Node, FxBuildHasher>,
    states: usize,
}

impl Parser {
    fn line(&mut self, number: u64, text: &[u8], line: &mut Line) -> Result<(), Refusal> {
        let id = line.parse("a positive id", |word| unsigned(word).filter(|&id| id > 0))?;
        let keyword = line.keyword()?;
        let node = if keyword == b"sort" {
            Node::Sort(self.new_sort(line)?)
        } else {
            let role = self.role(&keyword, line)?;
            let node = match role {
                Role::Input(term) | Role::Value(term) => Node::Value(term),
                Role::State(term) => Node::State(self.states, term),
                _ => Node::Statement,
            };
            self.states += usize::from(matches!(node, Node::State(..)));
            let symbol = line.0.next().map(|word| String::from_utf8_lossy(word).into_owned());
            let is_property = matches!(role, Role::Bad(_) | Role::Justice(_));
            let comment = text.splitn(2, |&byte| byte == b';').nth(1).filter(|_| is_property);
            let comment = comment.map(|text| String::from_utf8_lossy(text).into_owned());
            self.system.statements.push(Statement { line: number, id, role, symbol, comment });
            node
        };
        match self.nodes.insert(id, node) {
            Some(_) => Err(format!("id {id} is defined twice").into()),
            None => Ok(()),
        }
    }

    fn role(&mut self, keyword: &[u8], line: &mut Line) -> Result<Role, Refusal> {
        Ok(match keyword {
            b"input" => Role::Input(self.variable(line)?),
            b"state" => Role::State(self.variable(line)?),
            b"init" | b"next" => self.transition(keyword == b"init", line)?,
            b"output" => Role::Output(self.operand(line)?),
            b"bad" => Role::Bad(self.bit(line)?),
            b"constraint" => Role::Constraint(self.bit(line)?),
            b"fair" => Role::Fair(self.bit(line)?),
            b"justice" => {
                let count: u32 = line.parse("a number of signals", unsigned)?;
                Role::Justice((0..count).map(|_| self.bit(line)).collect::<Result<_, _>>()?)
            }
            _ if self.is_first_btor(keyword) => return Err(Refusal::Unsupported(NO_BTOR1.into())),
            _ => {
                let sort = self.sort(line)?;
                let term = self.value(keyword, sort.width(), line)?;
                Role::Value(self.of_sort("the result", term, sort)?)
            }
        })
    }

    /// The first BTOR has other keywords, and no sorts: its lines give widths instead.
    fn is_first_btor(&self, keyword: &[u8]) -> bool {
        match keyword {
            b"var" | b"root" | b"array" | b"param" | b"cond" => true,
            b"const" | b"constd" | b"consth" | b"zero" | b"one" | b"ones" => self.nodes.is_empty(),
            _ => false,
        }
    }

    fn new_sort(&self, line: &mut Line) -> Result<Sort, Refusal> {
        match &line.keyword()?[..] {
            b"bitvec" => match line.count()? {
                0 => Err(Refusal::Fault("a bit-vector needs at least one bit".into())),
                width => Ok(Sort::BitVec(width)),
            },
            b"array" => match (self.sort(line)?, self.sort(line)?) {
                (Sort::BitVec(index), Sort::BitVec(element)) => Ok(Sort::Array { index, element }),
                _ => Err(Refusal::Unsupported("arrays of arrays are not supported".into())),
            },
            other => Err(format!("expected `bitvec` or `array`, found {}", quote(other)).into()),
        }
    }

    fn variable(&mut self, line: &mut Line) -> Result<Term, String> {
        let sort = self.sort(line)?;
        self.system.terms.variable("", sort).map_err(|error| error.to_string())
    }

    fn transition(&mut self, is_init: bool, line: &mut Line) -> Result<Role, String> {
        let sort = self.sort(line)?;
        let (index, state) = line.parse("the id of a state", |word| {
            match *self.nodes.get(&unsigned::<u64>(word)?)? {
                Node::State(index, state) => Some((index, state)),
                _ => None,
            }
        })?;
        let mut value = self.operand(line)?;
        // An array may start with one word in all its cells.
        if let (Sort::Array { index, element }, true) = (sort, is_init)
            && !self.system.terms.sort(value).is_array()
        {
            value = self.of_sort("an operand", value, Sort::BitVec(element))?;
            value = self.apply(Op::Fill(index), &[value])?;
        }
        self.of_sort("an operand", value, sort)?;
        self.of_sort("the state", state, sort)?;
        Ok(if is_init { Role::Init(index, value) } else { Role::Next(index, value) })
    }

    fn value(&mut self, keyword: &[u8], width: u32, line: &mut Line) -> Result<Term, Refusal> {
        let constant = match keyword {
            b"const" => line.constant(2, width)?,
            b"constd" => line.constant(10, width)?,
            b"consth" => line.constant(16, width)?,
            b"zero" => Value::new(width, 0),
            b"one" => Value::new(width, 1),
            b"ones" => !&Value::new(width, 0),
            _ => return self.operation(keyword, line),
        };
        Ok(self.system.terms.constant(constant).map_err(|error| error.to_string())?)
    }

    fn operation(&mut self, keyword: &[u8], line: &mut Line) -> Result<Term, Refusal> {
        let (operands, op) = match keyword {
            b"slice" => (vec![self.operand(line)?], Op::Extract(line.count()?, line.count()?)),
            b"uext" => (vec![self.operand(line)?], Op::ZeroExtend(line.count()?)),
            b"sext" => (vec![self.operand(line)?], Op::SignExtend(line.count()?)),
            _ => {
                let unknown = || format!("{} is no BTOR2 keyword", quote(keyword));
                let op = operator::named(keyword).ok_or_else(unknown)?;
                ((0..op.arity()).map(|_| self.operand(line)).collect::<Result<_, _>>()?, op)
            }
        };
        match (op, &operands[..]) {
            (Op::Rol | Op::Ror, &[word, amount]) => self.rotation(op, word, amount),
            _ => Ok(self.apply(op, &operands)?),
        }
    }

    /// A rotation has a stage for each bit of its amount that is no constant, unless its width is a
    /// power of two.
    fn rotation(&mut self, op: Op, word: Term, amount: Term) -> Result<Term, Refusal> {
        let terms = &self.system.terms;
        let width = terms.width(word);
        let is_well_sorted =
            terms.sort(word) == Sort::BitVec(width) && terms.sort(amount) == terms.sort(word);
        if width > WIDEST_ODD_ROTATION && !width.is_power_of_two() && is_well_sorted {
            if let Some(value) = terms.value(amount) {
                let count =
                    value.bits().rev().fold(0, |rest, bit| (2 * rest + u32::from(bit)) % width);
                let op = if op == Op::Rol { Op::RotateLeft(count) } else { Op::RotateRight(count) };
                return Ok(self.apply(op, &[word])?);
            }
            let top = self.apply(Op::Extract(width - 1, MAX_GATES as u32 / width), &[amount])?;
            if !self.system.terms.value(top).is_some_and(Value::is_zero) {
                return Err(too_large(None));
            }
        }
        Ok(self.apply(op, &[word, amount])?)
    }

    fn apply(&mut self, op: Op, operands: &[Term]) -> Result<Term, String> {
        self.system.terms.apply(op, operands).map_err(|error| error.to_string())
    }

    /// The sort that the line names next.
    fn sort(&self, line: &mut Line) -> Result<Sort, String> {
        line.parse("the id of a sort", |word| match *self.nodes.get(&unsigned::<u64>(word)?)? {
            Node::Sort(sort) => Some(sort),
            _ => None,
        })
    }

    fn operand(&self, line: &mut Line) -> Result<Term, String> {
        let (term, is_negated) = line.parse("the id of an earlier value", |word| {
            let id = signed(word)?;
            match *self.nodes.get(&id.unsigned_abs())? {
                Node::Value(term) | Node::State(_, term) => Some((term, id < 0)),
                Node::Sort(_) | Node::Statement => None,
            }
        })?;
        if is_negated && self.system.terms.sort(term).is_array() {
            return Err("an array cannot be negated".into());
        }
        Ok(term ^ is_negated)
    }

    fn bit(&self, line: &mut Line) -> Result<Term, String> {
        self.of_sort("an operand", self.operand(line)?, Sort::BIT)
    }

    fn of_sort(&self, what: &str, term: Term, wanted: Sort) -> Result<Term, String> {
        match (self.system.terms.sort(term), wanted) {
            (found, _) if found == wanted => Ok(term),
            (Sort::BitVec(found), Sort::BitVec(wanted)) => {
                Err(format!("{what} has {found} bits, not {wanted}"))
            }
            (found, _) => Err(format!("{what} has {found}, not {wanted}")),
        }
    }
}
