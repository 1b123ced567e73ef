//! Reads an AIGER file, section by section.
//!
//! Latches and properties name gates that come later, so their literals wait, each with its line,
//! until the gates are built.

use drupe_aig::{Aig, Edge};
use drupe_mc::{Derivation, Model, Reset, Signal};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::header::Header;
use super::{Numbering, symbols};
use crate::error::quote;
use crate::scan::{unsigned, words};
use crate::{Encoding, Error, Source};

/// Reads a model. If it has neither a bad nor a justice section, its outputs become its properties.
pub fn read(mut source: Source) -> Result<(Model, Numbering), Error> {
    let circuit = read_circuit(&mut source)?;
    source.drain().map(|()| circuit)
}

/// Reads up to the comments, and leaves those in `source`.
pub(super) fn read_circuit(source: &mut Source) -> Result<(Model, Numbering), Error> {
    let header = Header::read(source)?;
    let model = Model::with_aig(Aig::without_two_level_rules());
    let mut parser =
        Parser { source, header, model, numbering: Numbering::new(), text: Vec::new() };
    parser.sections()?;
    let Parser { mut model, numbering, .. } = parser;
    model.aig.set_two_level_rules(true);
    symbols::read(source, &mut model)?;
    if model.bad.is_empty() && model.justice.is_empty() {
        model.bad = std::mem::take(&mut model.outputs);
    }
    Ok((model, numbering))
}

/// The literals of one line. Those left out are 0.
#[derive(Clone, Copy)]
struct Row {
    literals: [u32; 3],
    line: u64,
}

struct Parser<'p, 'a> {
    source: &'p mut Source<'a>,
    header: Header,
    model: Model,
    numbering: Numbering,
    text: Vec<u8>,
}

impl Parser<'_, '_> {
    fn sections(&mut self) -> Result<(), Error> {
        self.inputs()?;
        let latches = self.latches()?;
        let outputs = self.rows("an output", self.header.outputs, 1)?;
        let bad = self.rows("a bad signal", self.header.bad, 1)?;
        let constraints = self.rows("a constraint", self.header.constraints, 1)?;
        let justice = self.justice()?;
        let fairness = self.rows("a fairness signal", self.header.fairness, 1)?;
        match self.header.encoding {
            Encoding::Binary => self.binary_gates()?,
            Encoding::Text => self.text_gates()?,
        }
        for (index, row) in latches.iter().enumerate() {
            self.model.latches[index].next = self.edge(row.literals[1], row.line)?;
            self.model.latches[index].reset = self.reset(*row)?;
        }
        self.refuse_reset_cycle(&latches)?;
        self.model.outputs = self.signals(&outputs)?;
        self.model.bad = self.signals(&bad)?;
        self.model.constraints = self.signals(&constraints)?;
        self.model.fairness = self.signals(&fairness)?;
        for rows in justice {
            let edges = self.signals(&rows)?.into_iter().map(|signal| signal.edge).collect();
            self.model.add_justice(edges);
        }
        Ok(())
    }

    /// The sizes of all justice properties come before their signals.
    fn justice(&mut self) -> Result<Vec<Vec<Row>>, Error> {
        let count = self.header.justice;
        let size = |_| self.numbers("the size of a justice property", 1, 1);
        let sizes: Vec<Row> = (0..count).map(size).collect::<Result<_, _>>()?;
        sizes.into_iter().map(|size| self.rows("a justice signal", size.literals[0], 1)).collect()
    }

    fn inputs(&mut self) -> Result<(), Error> {
        for _ in 0..self.header.inputs {
            let literal = match self.header.encoding {
                Encoding::Binary => self.next_literal(),
                Encoding::Text => self.row("an input", 1, 1).and_then(|row| self.fresh(row))?,
            };
            self.numbering.define(literal, self.model.add_input());
        }
        Ok(())
    }

    /// Returns a row of own literal, next state and reset for each latch.
    fn latches(&mut self) -> Result<Vec<Row>, Error> {
        let mut rows = Vec::new();
        for _ in 0..self.header.latches {
            let row = match self.header.encoding {
                Encoding::Binary => {
                    let Row { literals: [next, reset, _], line } = self.row("a latch", 1, 2)?;
                    Row { literals: [self.next_literal(), next, reset], line }
                }
                Encoding::Text => self.row("a latch", 2, 3)?,
            };
            let literal = self.fresh(row)?;
            self.numbering.define(literal, self.model.add_latch(Reset::Zero));
            rows.push(row);
        }
        Ok(rows)
    }

    fn reset(&self, row: Row) -> Result<Reset, Error> {
        let [own, _, reset] = row.literals;
        match reset {
            0 => Ok(Reset::Zero),
            1 => Ok(Reset::One),
            _ if reset == own => Ok(Reset::Free),
            _ => self.edge(reset, row.line).map(Reset::Function),
        }
    }

    fn refuse_reset_cycle(&self, rows: &[Row]) -> Result<(), Error> {
        let latches = self.model.latches.iter().zip(rows);
        let (resets, rows): (Vec<_>, Vec<&Row>) = latches
            .filter(|(latch, _)| matches!(latch.reset, Reset::Function(_)))
            .map(|(latch, row)| ((latch.state, latch.start()), row))
            .unzip();
        Derivation::new(&self.model.aig, &resets).map(drop).map_err(|index| {
            let Row { literals: [own, ..], line } = *rows[index];
            self.source.error_at(line, format_args!("latch {own} is on a cycle of resets"))
        })
    }

    fn binary_gates(&mut self) -> Result<(), Error> {
        for index in 1..=self.header.gates {
            let gate = self.next_literal();
            let deltas = self.source.varint()?.zip(self.source.varint()?);
            let fanins = deltas.and_then(|(first, second)| {
                let left = u64::from(gate).checked_sub(first)?;
                let right = left.checked_sub(second)?;
                self.numbering.edge(left as u32).zip(self.numbering.edge(right as u32))
            });
            let Some((left, right)) = fanins else {
                let fault = if deltas.is_none() { "is cut off" } else { "is damaged" };
                let count = self.header.gates;
                return Err(self
                    .source
                    .file_error(format_args!("the file {fault} at gate {index} of {count}")));
            };
            self.numbering.define(gate, self.model.aig.and(left, right));
        }
        Ok(())
    }

    /// Gates may come in any order, so each is built by a depth-first walk from its line.
    fn text_gates(&mut self) -> Result<(), Error> {
        let rows = self.rows("a gate", self.header.gates, 3)?;
        let mut unvisited = HashMap::with_capacity_and_hasher(rows.len(), FxBuildHasher);
        for row in &rows {
            if unvisited.insert(self.fresh(*row)?, row).is_some() {
                return Err(self.defined_twice(*row));
            }
        }
        let mut path = Vec::new();
        for start in &rows {
            path.extend(unvisited.remove(&start.literals[0]));
            while let Some(&&Row { literals: [gate, left, right], line }) = path.last() {
                let missing = match (self.numbering.edge(left), self.numbering.edge(right)) {
                    (Some(left), Some(right)) => {
                        self.numbering.define(gate, self.model.aig.and(left, right));
                        path.pop();
                        continue;
                    }
                    (None, _) => left & !1,
                    (_, None) => right & !1,
                };
                match unvisited.remove(&missing) {
                    Some(row) => path.push(row),
                    None if path.iter().any(|row| row.literals[0] == missing) => {
                        let cause = format!("gate {gate} is on a cycle of gates");
                        return Err(self.source.error_at(line, cause));
                    }
                    None => return Err(self.undefined(missing, line)),
                }
            }
        }
        Ok(())
    }

    fn rows(&mut self, what: &str, count: u32, width: usize) -> Result<Vec<Row>, Error> {
        (0..count).map(|_| self.row(what, width, width)).collect()
    }

    fn numbers(&mut self, what: &str, least: usize, most: usize) -> Result<Row, Error> {
        let Some(line) = self.source.filled_line(&mut self.text)? else {
            return Err(self
                .source
                .error(format_args!("expected {what}, but the file is cut off")));
        };
        let mut row = Row { literals: [0; 3], line };
        let numbers = words(&self.text).map(unsigned::<u32>);
        let count = numbers.enumerate().try_fold(0, |_, (place, number)| {
            *row.literals.get_mut(place)? = number?;
            Some(place + 1)
        });
        if !count.is_some_and(|count| (least..=most).contains(&count)) {
            let cause = format!("expected {what}, found {}", quote(&self.text));
            return Err(self.source.error_at(line, cause));
        }
        Ok(row)
    }

    /// [`Parser::numbers`] that are literals.
    fn row(&mut self, what: &str, least: usize, most: usize) -> Result<Row, Error> {
        let row = self.numbers(what, least, most)?;
        match row.literals.into_iter().find(|literal| literal >> 1 > self.header.variables) {
            Some(literal) => Err(self.source.error_at(
                row.line,
                format_args!(
                    "literal {literal} is beyond the header's M of {}",
                    self.header.variables
                ),
            )),
            None => Ok(row),
        }
    }

    /// In a binary file, the literal that the next input, latch or gate defines.
    fn next_literal(&self) -> u32 {
        2 * self.numbering.edges().len() as u32
    }

    /// The literal that `row` defines, if it may.
    fn fresh(&self, row: Row) -> Result<u32, Error> {
        let literal = row.literals[0];
        if literal < 2 || literal & 1 == 1 {
            let cause = format!("only an even literal above 1 can be defined, not {literal}");
            return Err(self.source.error_at(row.line, cause));
        }
        match self.numbering.edge(literal) {
            Some(_) => Err(self.defined_twice(row)),
            None => Ok(literal),
        }
    }

    fn signals(&self, rows: &[Row]) -> Result<Vec<Signal>, Error> {
        rows.iter().map(|row| self.edge(row.literals[0], row.line).map(Signal::from)).collect()
    }

    fn edge(&self, literal: u32, line: u64) -> Result<Edge, Error> {
        self.numbering.edge(literal).ok_or_else(|| self.undefined(literal, line))
    }

    fn undefined(&self, literal: u32, line: u64) -> Error {
        self.source.error_at(line, format_args!("literal {literal} is used but never defined"))
    }

    fn defined_twice(&self, row: Row) -> Error {
        self.source.error_at(row.line, format_args!("literal {} is defined twice", row.literals[0]))
    }
}
