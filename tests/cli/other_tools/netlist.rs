//! Reads ASCII AIGER and builds BLIF, so that a test can state conditions with no code of drupe's.

use std::collections::HashMap;

/// An AIGER file in its own literals. Gates must come after their operands.
#[derive(Clone)]
pub struct Aag {
    pub inputs: Vec<u32>,
    /// Each latch's literal, next value and reset.
    pub latches: Vec<[u32; 3]>,
    pub outputs: Vec<u32>,
    pub bad: Vec<u32>,
    pub constraints: Vec<u32>,
    gates: Vec<[u32; 3]>,
    /// Such as `l0` and `= 4`.
    pub symbols: HashMap<String, String>,
}

impl Aag {
    pub fn parse(text: &str) -> Aag {
        let numbers = |line: &str| -> Vec<u32> {
            line.split_whitespace().map(|word| word.parse().unwrap()).chain([0; 2]).collect()
        };
        let mut lines = text.lines();
        let header = numbers(lines.next().unwrap().strip_prefix("aag ").unwrap());
        let mut section = |field: usize| -> Vec<[u32; 3]> {
            let rows = lines.by_ref().take(header[field] as usize).map(numbers);
            rows.map(|row| [row[0], row[1], row[2]]).collect()
        };
        let firsts = |rows: Vec<[u32; 3]>| rows.iter().map(|row| row[0]).collect();
        Aag {
            inputs: firsts(section(1)),
            latches: section(2),
            outputs: firsts(section(3)),
            bad: firsts(section(5)),
            constraints: firsts(section(6)),
            gates: section(4),
            symbols: lines
                .map_while(|line| line.split_once(' '))
                .map(|(signal, name)| (signal.to_owned(), name.to_owned()))
                .collect(),
        }
    }

    /// Each input and latch, with its symbol if it has one.
    pub fn leaves(&self) -> impl Iterator<Item = (u32, Option<&String>)> {
        let inputs = self.inputs.iter().enumerate().map(|(at, &own)| (own, format!("i{at}")));
        let latches = self.latches.iter().enumerate().map(|(at, it)| (it[0], format!("l{at}")));
        inputs.chain(latches).map(|(own, signal)| (own, self.symbols.get(&signal)))
    }
}

/// A signal of a netlist.
#[derive(Clone, Copy)]
pub struct Wire(usize);

/// The wire of each literal in one copy of a circuit.
pub type Wires = HashMap<u32, Wire>;

#[derive(Default)]
pub struct Netlist {
    wires: usize,
    inputs: String,
    tables: String,
}

impl Netlist {
    fn wire(&mut self) -> Wire {
        self.wires += 1;
        Wire(self.wires)
    }

    pub fn input(&mut self) -> Wire {
        let wire = self.wire();
        self.inputs += &format!(" w{}", wire.0);
        wire
    }

    /// A wire that is true in just these rows of its operands.
    fn table(&mut self, operands: &[Wire], rows: &[&str]) -> Wire {
        let wire = self.wire();
        self.tables += ".names";
        self.tables.extend(operands.iter().chain([&wire]).map(|wire| format!(" w{}", wire.0)));
        self.tables.extend(rows.iter().map(|row| format!("\n{row} 1")));
        self.tables += "\n";
        wire
    }

    pub fn not(&mut self, wire: Wire) -> Wire {
        self.table(&[wire], &["0"])
    }

    pub fn same(&mut self, one: Wire, other: Wire) -> Wire {
        self.table(&[one, other], &["00", "11"])
    }

    pub fn all(&mut self, wires: &[Wire]) -> Wire {
        let truth = self.table(&[], &[""]);
        wires.iter().fold(truth, |all, &wire| self.table(&[all, wire], &["11"]))
    }

    pub fn none(&mut self, wires: &[Wire]) -> Wire {
        let denials: Vec<Wire> = wires.iter().map(|&wire| self.not(wire)).collect();
        self.all(&denials)
    }

    /// Copies a circuit. `leaf` maps the symbol of an input or latch to its wire, unless it is free.
    pub fn copy(&mut self, circuit: &Aag, leaf: impl Fn(&str) -> Option<Wire>) -> Wires {
        let mut wires = Wires::new();
        let truth = self.all(&[]);
        self.define(&mut wires, 1, truth);
        for (own, symbol) in circuit.leaves() {
            let wire = symbol.and_then(|symbol| leaf(symbol)).unwrap_or_else(|| self.input());
            self.define(&mut wires, own, wire);
        }
        for [own, left, right] in &circuit.gates {
            let wire = self.table(&[wires[left], wires[right]], &["11"]);
            self.define(&mut wires, *own, wire);
        }
        wires
    }

    fn define(&mut self, wires: &mut Wires, literal: u32, wire: Wire) {
        wires.extend([(literal, wire), (literal ^ 1, self.not(wire))]);
    }

    /// A circuit whose one output says that all of `given` hold, but not all of `claimed`.
    pub fn counterexample(&mut self, given: &[Wire], claimed: &[Wire]) -> String {
        let operands = [self.all(given), self.all(claimed)];
        let Wire(output) = self.table(&operands, &["10"]);
        format!(".model check\n.inputs{}\n.outputs w{output}\n{}.end\n", self.inputs, self.tables)
    }
}
