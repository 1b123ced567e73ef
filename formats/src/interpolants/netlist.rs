//! A circuit with names for its ports, and what those names become in each language.

use std::borrow::Cow;

use drupe_aig::{Aig, Edge, Node};
use drupe_itp::Interpolants;
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

/// An input or an output.
#[derive(Clone, Debug)]
pub(super) struct Port {
    /// What the user calls it.
    pub word: Option<String>,
    /// What drupe calls it otherwise, such as `x17` or `I2`.
    pub own: String,
    /// Its AIGER symbol.
    pub symbol: Option<String>,
}

impl Port {
    fn name(&self) -> &str {
        self.word.as_ref().unwrap_or(&self.own)
    }
}

/// Interpolants or definitions, with a name for each input and output.
#[derive(Clone, Debug)]
pub struct Netlist<'a> {
    pub(super) circuit: Cow<'a, Interpolants>,
    /// What one output is called.
    pub(super) title: &'static str,
    pub(super) inputs: Vec<Port>,
    pub(super) outputs: Vec<Port>,
}

impl Netlist<'_> {
    /// The circuit without its names.
    pub fn circuit(&self) -> &Interpolants {
        &self.circuit
    }

    /// A name for each of the circuit's [variables](Interpolants::variables).
    pub fn input_names(&self) -> impl Iterator<Item = &str> {
        self.inputs.iter().map(Port::name)
    }

    /// A name for each of the circuit's outputs.
    pub fn output_names(&self) -> impl Iterator<Item = &str> {
        self.outputs.iter().map(Port::name)
    }

    /// A copy that borrows nothing.
    pub fn into_owned(self) -> Netlist<'static> {
        Netlist { circuit: Cow::Owned(self.circuit.into_owned()), ..self }
    }

    /// One output with the inputs that it reads, if there is such an output.
    pub fn only(&self, output: usize) -> Option<Netlist<'static>> {
        let outputs = vec![self.outputs.get(output)?.clone()];
        let (mut support, circuit) = (Vec::new(), &self.circuit);
        let mut aig = Aig::without_two_level_rules();
        let edges = aig.import(circuit.aig(), &circuit.outputs()[output..=output], |aig, input| {
            support.push(input);
            aig.input()
        });
        let variables = support.iter().map(|&input| circuit.variables()[input]).collect();
        let part = Interpolants::new(aig, edges, variables).expect("each input has its variable");
        let inputs = support.iter().map(|&input| self.inputs[input].clone()).collect();
        Some(Netlist { circuit: Cow::Owned(part), title: self.title, inputs, outputs })
    }
}

/// The rules of a language for names.
pub(super) struct Syntax {
    /// The characters that no name can hold. They are written as in a URL.
    pub forbids: fn(char) -> bool,
    /// The names that no quoting frees.
    pub reserved: &'static [&'static str],
    /// Quotes any name, so that it is no keyword.
    pub quote: fn(&str) -> String,
}

/// A distinct identifier for each port and gate. Users' names come first, and drupe's give way.
pub(super) struct Identifiers<'a> {
    circuit: &'a Interpolants,
    syntax: &'a Syntax,
    taken: HashSet<String, FxBuildHasher>,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

impl<'a> Identifiers<'a> {
    pub fn new(netlist: &'a Netlist, syntax: &'a Syntax) -> Identifiers<'a> {
        let taken = syntax.reserved.iter().map(|&word| word.to_owned()).collect();
        let (inputs, outputs) = Default::default();
        let mut all = Identifiers { circuit: &netlist.circuit, syntax, taken, inputs, outputs };
        let ports = netlist.inputs.iter().chain(&netlist.outputs);
        let words: Vec<_> =
            ports.clone().map(|port| Some(all.claim(port.word.as_ref()?))).collect();
        let named = words.into_iter().zip(ports);
        all.inputs = named.map(|(word, port)| word.unwrap_or_else(|| all.own(&port.own))).collect();
        all.outputs = all.inputs.split_off(netlist.inputs.len());
        all
    }

    fn claim(&mut self, word: &str) -> String {
        let spell = |letter: char| match (self.syntax.forbids)(letter) || letter.is_control() {
            true => letter.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect(),
            false => letter.to_string(),
        };
        let name = self.free(word.chars().map(spell).collect());
        self.taken.insert(name.clone());
        (self.syntax.quote)(&name)
    }

    /// Drupe's own names differ from each other, and need no quotes unless they have had to give way.
    fn own(&self, name: &str) -> String {
        let free = self.free(name.to_owned());
        if free == name { free } else { (self.syntax.quote)(&free) }
    }

    fn free(&self, mut name: String) -> String {
        while self.taken.contains(&name) {
            name.push('!');
        }
        name
    }

    /// The identifier of an edge's input or gate. The constant has none.
    pub fn node(&self, edge: Edge) -> Option<String> {
        match self.circuit.aig().node(edge) {
            Node::Constant => None,
            Node::Input(index) => Some(self.inputs[index].clone()),
            Node::And(..) => Some(self.own(&format!("g{}", edge.node()))),
        }
    }

    /// The gates that the outputs need, from the inputs up.
    pub fn gates(&self) -> impl Iterator<Item = (String, [Edge; 2])> {
        let aig = self.circuit.aig();
        let cone = aig.cone(self.circuit.outputs()).into_iter();
        cone.filter_map(|node| self.node(node).zip(aig.fanins(node)))
    }

    /// Each output with its edge.
    pub fn driven(&self) -> impl Iterator<Item = (&String, Edge)> {
        self.outputs.iter().zip(self.circuit.outputs().iter().copied())
    }
}
