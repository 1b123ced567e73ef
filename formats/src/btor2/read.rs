//! Reads a BTOR2 file line by line, and builds the circuit of each node at once.

use drupe_aig::Edge;
use drupe_mc::{Model, Signal};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::arithmetic::{extend, not, select, sign};
use super::layout::{Word, signals};
use super::operator::{self, Operator};
use super::{Bits, Layout, constant};
use crate::aiger::{NO_LIVENESS, Refusal};
use crate::error::quote;
use crate::scan::{signed, unsigned, words};
use crate::{Error, Kind, Source};

/// The widest sort.
const WIDEST: usize = 1 << 20;
/// A short line can ask for a huge circuit, so the size is bounded. Its unit is a gate, or about
/// sixteen bytes.
const LARGEST: u64 = 1 << 25;
/// A gate and its place in the hash table just after both have doubled, in the model and in the
/// copy that is checked.
const PEAK_BYTES_PER_GATE: u64 = 64;

/// Reads a model. Outputs and named nodes become the model's outputs, for waveforms.
pub fn read(source: Source) -> Result<(Model, Layout), Error> {
    read_within(source, usize::MAX)
}

/// As [`read`], for a model that takes at most `memory` bytes as bits.
pub(crate) fn read_within(mut source: Source, memory: usize) -> Result<(Model, Layout), Error> {
    Kind::Btor2.expect(&mut source)?;
    let mut builder = Builder { memory, ..Builder::default() };
    let mut text = Vec::new();
    while let Some(line) = source.filled_line(&mut text)? {
        let words: Vec<_> =
            words(&text).take_while(|word| !word.starts_with(b";")).take(8).collect();
        if !words.is_empty() {
            builder.line = line;
            builder.statement(&mut Line(&words)).map_err(|refusal| refusal.at(&source, line))?;
        }
    }
    let Builder { mut model, mut layout, nodes, .. } = builder;
    if nodes.is_empty() {
        return Err(source.error("the file is empty: expected an AIGER or BTOR2 model"));
    }
    if let Some(state) = layout.state_with_cyclic_init(&model.aig) {
        let cause = format!("the `init` of state {} is cyclic: it depends on itself", state.id);
        return Err(source.error_at(state.init_line, cause));
    }
    layout.declare(&mut model);
    Ok((model, layout))
}

/// The words that are left of a line.
struct Line<'a>(&'a [&'a [u8]]);

impl<'a> Line<'a> {
    fn parse<T>(&mut self, what: &str, parse: impl Fn(&'a [u8]) -> Option<T>) -> Result<T, String> {
        let word = self.0.split_off_first().ok_or_else(|| format!("the line lacks {what}"))?;
        parse(word).ok_or_else(|| format!("expected {what}, found {}", quote(word)))
    }

    fn keyword(&mut self) -> Result<Vec<u8>, String> {
        self.parse("a keyword", |word| Some(word.to_ascii_lowercase()))
    }

    fn count(&mut self) -> Result<usize, String> {
        self.parse(&format!("a number of bits up to {WIDEST}"), |word| {
            unsigned(word).filter(|&count| count <= WIDEST)
        })
    }

    fn symbol(&self) -> Option<String> {
        self.0.first().map(|word| String::from_utf8_lossy(word).into_owned())
    }
}

enum Node {
    Sort(usize),
    Value(Bits),
    /// An index into the layout's states.
    State(usize),
    /// A line that others cannot refer to.
    Statement,
}

#[derive(Default)]
struct Builder {
    model: Model,
    layout: Layout,
    nodes: HashMap<u64, Node, FxBuildHasher>,
    /// The number of the present line.
    line: u64,
    /// The size of all but the gates.
    stored: u64,
    /// The bytes that the model may take.
    memory: usize,
}

impl Builder {
    fn statement(&mut self, line: &mut Line) -> Result<(), Refusal> {
        let id = line.parse("a positive id", |word| unsigned(word).filter(|&id| id > 0))?;
        let keyword = line.keyword()?;
        let node = match &keyword[..] {
            b"sort" => sort(line)?,
            b"input" | b"state" => self.variable(id, keyword == b"state", line)?,
            b"init" | b"next" => self.transition(keyword == b"init", line)?,
            b"bad" | b"constraint" => self.property(keyword == b"bad", line)?,
            b"output" => {
                let bits = self.operand(line)?;
                self.show(&line.symbol().unwrap_or_else(|| format!("output{id}")), &bits)?;
                Node::Statement
            }
            b"read" | b"write" => return Err(Refusal::Unsupported(NO_ARRAYS.into())),
            b"justice" | b"fair" => return Err(Refusal::Unsupported(NO_LIVENESS.into())),
            _ if self.is_first_btor(&keyword) => return Err(Refusal::Unsupported(NO_BTOR1.into())),
            _ => self.value(&keyword, line)?,
        };
        match self.nodes.insert(id, node) {
            Some(_) => Err(format!("id {id} is defined twice").into()),
            None => Ok(()),
        }
    }

    /// The first BTOR has other keywords, and no sorts: its lines give widths instead.
    fn is_first_btor(&self, keyword: &[u8]) -> bool {
        match keyword {
            b"var" | b"root" | b"array" | b"param" | b"cond" => true,
            b"const" | b"constd" | b"consth" | b"zero" | b"one" | b"ones" => self.nodes.is_empty(),
            _ => false,
        }
    }

    fn variable(&mut self, id: u64, is_state: bool, line: &mut Line) -> Result<Node, Refusal> {
        let (width, symbol) = (self.sort(line)?, line.symbol());
        // A state may need a second set of signals, to feed it.
        self.store(2 * named_size(symbol.as_deref().unwrap_or_default(), width))?;
        let bits: Bits = (0..width).map(|_| self.model.aig.input()).collect();
        if is_state {
            self.layout.states.push(Word::new(id, symbol, bits));
            return Ok(Node::State(self.layout.states.len() - 1));
        }
        self.layout.inputs.push(Word::new(id, symbol, bits.clone()));
        Ok(Node::Value(bits))
    }

    fn transition(&mut self, is_init: bool, line: &mut Line) -> Result<Node, String> {
        let width = self.sort(line)?;
        let index = line.parse("the id of a state", |word| {
            match self.nodes.get(&unsigned::<u64>(word)?) {
                Some(&Node::State(index)) => Some(index),
                _ => None,
            }
        })?;
        let value = self.operand_of(width, line)?;
        let state = &mut self.layout.states[index];
        check_width("the state", &state.bits, width)?;
        if is_init {
            state.init_line = self.line;
        }
        let (slot, what) =
            if is_init { (&mut state.init, "init") } else { (&mut state.next, "next") };
        match slot.replace(value) {
            Some(_) => Err(format!("state {} has a second `{what}`", state.id)),
            None => Ok(Node::Statement),
        }
    }

    fn property(&mut self, is_bad: bool, line: &mut Line) -> Result<Node, String> {
        let signal = Signal { edge: self.operand_of(1, line)?[0], name: line.symbol() };
        if is_bad { &mut self.model.bad } else { &mut self.model.constraints }.push(signal);
        Ok(Node::Statement)
    }

    fn value(&mut self, keyword: &[u8], line: &mut Line) -> Result<Node, Refusal> {
        let width = self.sort(line)?;
        self.store(width.div_ceil(4) as u64)?;
        let bits = self.evaluate(keyword, width, line)?;
        check_width("the result", &bits, width)?;
        if let Some(symbol) = line.symbol() {
            self.show(&symbol, &bits)?;
        }
        Ok(Node::Value(bits))
    }

    fn evaluate(&mut self, keyword: &[u8], width: usize, line: &mut Line) -> Result<Bits, Refusal> {
        let mut number = |radix| {
            let what = format!("a constant of {width} bits in base {radix}");
            line.parse(&what, |word| constant::parse(word, radix, width))
        };
        Ok(match keyword {
            b"const" => number(2)?,
            b"constd" => number(10)?,
            b"consth" => number(16)?,
            b"zero" => vec![Edge::FALSE; width],
            b"one" => extend(&[Edge::TRUE], width - 1, Edge::FALSE),
            b"ones" => vec![Edge::TRUE; width],
            b"slice" => {
                let (a, high, low) = (self.operand(line)?, line.count()?, line.count()?);
                let outside =
                    || format!("bits {high} to {low} are not among the operand's {}", a.len());
                a.get(low..=high).ok_or_else(outside)?.to_vec()
            }
            b"uext" | b"sext" => {
                let a = self.operand(line)?;
                extend(&a, line.count()?, if keyword == b"sext" { sign(&a) } else { Edge::FALSE })
            }
            b"concat" => {
                let (high, low) = (self.operand(line)?, self.operand(line)?);
                [low, high].concat()
            }
            b"ite" => {
                let condition = self.operand_of(1, line)?[0];
                let (a, b) = (self.operand_of(width, line)?, self.operand_of(width, line)?);
                select(&mut self.model.aig, condition, &a, &b)
            }
            _ => self.apply(keyword, line)?,
        })
    }

    fn apply(&mut self, keyword: &[u8], line: &mut Line) -> Result<Bits, Refusal> {
        let unknown = || format!("{} is no BTOR2 keyword", quote(keyword));
        let operator = Operator::named(keyword).ok_or_else(unknown)?;
        let a = self.operand(line)?;
        Ok(match operator {
            Operator::Unary(build) => {
                self.make_room(operator::cost(keyword, &a, &a))?;
                build(&mut self.model.aig, &a)
            }
            Operator::Binary(build) => {
                let b = self.operand_of(a.len(), line)?;
                self.make_room(operator::cost(keyword, &a, &b))?;
                build(&mut self.model.aig, &a, &b)
            }
        })
    }

    /// The width of the sort that the line names next.
    fn sort(&self, line: &mut Line) -> Result<usize, String> {
        line.parse("the id of a sort", |word| match self.nodes.get(&unsigned::<u64>(word)?) {
            Some(&Node::Sort(width)) => Some(width),
            _ => None,
        })
    }

    fn operand(&self, line: &mut Line) -> Result<Bits, String> {
        line.parse("the id of an earlier value", |word| {
            let id = signed(word)?;
            let bits = match self.nodes.get(&id.unsigned_abs())? {
                Node::Value(bits) => bits,
                Node::State(index) => &self.layout.states[*index].bits,
                Node::Sort(_) | Node::Statement => return None,
            };
            Some(if id < 0 { not(bits) } else { bits.clone() })
        })
    }

    fn operand_of(&self, width: usize, line: &mut Line) -> Result<Bits, String> {
        let bits = self.operand(line)?;
        check_width("an operand", &bits, width).map(|()| bits)
    }

    fn show(&mut self, name: &str, bits: &[Edge]) -> Result<(), Refusal> {
        self.store(named_size(name, bits.len()))?;
        self.model.outputs.extend(signals(name, bits));
        Ok(())
    }

    fn store(&mut self, size: u64) -> Result<(), Refusal> {
        self.stored += size;
        self.make_room(0)
    }

    fn make_room(&self, gates: u64) -> Result<(), Refusal> {
        let size = self.stored + self.model.aig.gate_count() as u64 + gates;
        let limit = if size > LARGEST {
            format!("size limit of {LARGEST} gates")
        } else if size * PEAK_BYTES_PER_GATE > self.memory as u64 {
            format!("memory limit of {} MB", self.memory >> 20)
        } else {
            return Ok(());
        };
        Err(Refusal::Unsupported(format!("as bits, the model would pass the {limit}")))
    }
}

const NO_BTOR1: &str = "this is the first BTOR, which has no sorts: drupe reads only BTOR2";
const NO_ARRAYS: &str = "arrays are not supported: drupe reads bit-vector models only \
    (in Yosys, `memory_map` turns memories into registers)";

fn sort(line: &mut Line) -> Result<Node, Refusal> {
    match &line.keyword()?[..] {
        b"bitvec" => match line.count()? {
            0 => Err(Refusal::Fault("a bit-vector needs at least one bit".into())),
            width => Ok(Node::Sort(width)),
        },
        b"array" => Err(Refusal::Unsupported(NO_ARRAYS.into())),
        other => Err(format!("expected `bitvec`, found {}", quote(other)).into()),
    }
}

/// The size of a word whose bits each carry a name.
fn named_size(name: &str, width: usize) -> u64 {
    width as u64 * (5 + name.len() as u64 / 16)
}

fn check_width(what: &str, bits: &[Edge], width: usize) -> Result<(), String> {
    if bits.len() == width {
        Ok(())
    } else {
        Err(format!("{what} has {} bits, not {width}", bits.len()))
    }
}
