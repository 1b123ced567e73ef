//! A circuit in SMT-LIB, Verilog, BLIF and Graphviz. One line a gate keeps each file linear in the
//! circuit, and its nesting flat.

use std::io::{self, Write};

use drupe_aig::Edge;

use super::netlist::{Identifiers, Netlist, Syntax};

pub(super) fn write_smt2(output: &mut impl Write, netlist: &Netlist) -> io::Result<()> {
    const SYNTAX: Syntax = Syntax {
        forbids: |letter| matches!(letter, '|' | '\\'),
        reserved: &["true", "false", "not", "and", "or", "xor", "=>", "=", "ite", "distinct"],
        quote: |name| format!("|{name}|"),
    };
    let names = Identifiers::new(netlist, &SYNTAX);
    let term = |edge: Edge| match names.node(edge).unwrap_or("false".into()) {
        name if edge.is_negated() => format!("(not {name})"),
        name => name,
    };
    writeln!(output, "(set-logic QF_UF)")?;
    names.inputs.iter().try_for_each(|name| writeln!(output, "(declare-fun {name} () Bool)"))?;
    for (gate, [a, b]) in names.gates() {
        writeln!(output, "(define-fun {gate} () Bool (and {} {}))", term(a), term(b))?;
    }
    names
        .driven()
        .try_for_each(|(name, edge)| writeln!(output, "(define-fun {name} () Bool {})", term(edge)))
}

pub(super) fn write_verilog(output: &mut impl Write, netlist: &Netlist) -> io::Result<()> {
    // An escaped identifier is the same as a plain one of its letters. Preprocessors look inside it
    // all the same, for macros, strings and comments.
    const SYNTAX: Syntax = Syntax {
        forbids: |letter| !letter.is_ascii_graphic() || "`\"/*,;()".contains(letter),
        // ABC takes these for keywords even when they are escaped.
        reserved: &["wire", "reg", "signed"],
        quote: |name| format!("\\{name} "),
    };
    let names = Identifiers::new(netlist, &SYNTAX);
    let operand = |edge: Edge| match names.node(edge) {
        Some(name) => format!("{}{name}", if edge.is_negated() { "~" } else { "" }),
        None => format!("1'b{}", u8::from(edge.is_negated())),
    };
    let ports = [&names.inputs[..], &names.outputs].concat().join(",\n  ");
    writeln!(output, "module {}s (\n  {ports}\n);", netlist.title)?;
    names.inputs.iter().try_for_each(|name| writeln!(output, "  input {name};"))?;
    names.outputs.iter().try_for_each(|name| writeln!(output, "  output {name};"))?;
    names.gates().try_for_each(|(gate, _)| writeln!(output, "  wire {gate};"))?;
    for (gate, [a, b]) in names.gates() {
        writeln!(output, "  assign {gate} = {} & {};", operand(a), operand(b))?;
    }
    for (name, edge) in names.driven() {
        writeln!(output, "  assign {name} = {};", operand(edge))?;
    }
    writeln!(output, "endmodule")
}

pub(super) fn write_blif(output: &mut impl Write, netlist: &Netlist) -> io::Result<()> {
    const SYNTAX: Syntax = Syntax {
        forbids: |letter| letter.is_whitespace() || matches!(letter, '#' | '\\' | '='),
        reserved: &["$true", "$false", "$undef"],
        quote: str::to_owned,
    };
    let names = Identifiers::new(netlist, &SYNTAX);
    // The one row of a table that is true just when all the edges are.
    let conjunction = |name: &str, edges: &[Edge]| {
        let wires: String =
            edges.iter().filter_map(|&edge| names.node(edge)).map(|it| it + " ").collect();
        let row = match edges {
            [Edge::FALSE] => String::new(),
            [Edge::TRUE] => "1\n".to_owned(),
            _ => edges
                .iter()
                .map(|it| if it.is_negated() { "0" } else { "1" })
                .chain([" 1\n"])
                .collect(),
        };
        format!(".names {wires}{name}\n{row}")
    };
    writeln!(output, ".model {}s", netlist.title)?;
    names.inputs.iter().try_for_each(|name| writeln!(output, ".inputs {name}"))?;
    names.outputs.iter().try_for_each(|name| writeln!(output, ".outputs {name}"))?;
    names
        .gates()
        .try_for_each(|(gate, fanins)| write!(output, "{}", conjunction(&gate, &fanins)))?;
    names.driven().try_for_each(|(name, edge)| write!(output, "{}", conjunction(name, &[edge])))?;
    writeln!(output, ".end")
}

pub(super) fn write_dot(output: &mut impl Write, netlist: &Netlist) -> io::Result<()> {
    const SYNTAX: Syntax = Syntax {
        forbids: |_| false,
        reserved: &["false"],
        quote: |name| format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")),
    };
    let names = Identifiers::new(netlist, &SYNTAX);
    let wire = |edge: Edge, to: &str| {
        let style = if edge.is_negated() { " [style=dashed]" } else { "" };
        format!("  {} -> {to}{style};", names.node(edge).unwrap_or("false".into()))
    };
    writeln!(output, "digraph {}s {{\n  rankdir=BT;\n  node [shape=box];", netlist.title)?;
    for (gate, [left, right]) in names.gates() {
        writeln!(output, "  {gate} [shape=circle, label=\"and\"];")?;
        writeln!(output, "{}\n{}", wire(left, &gate), wire(right, &gate))?;
    }
    for (name, edge) in names.driven() {
        writeln!(output, "  {name} [shape=house];\n{}", wire(edge, name))?;
    }
    writeln!(output, "}}")
}
