//! Reads interpolants and definitions back from a circuit, and the tree that they are for.

use drupe_itp::{Interpolants, Tree};
use drupe_mc::{Model, Signal};
use drupe_solver::{Lit, Var};

use crate::error::quote;
use crate::scan::{unsigned, words};
use crate::{Error, Source, aiger};

/// Reads interpolants from an AIGER file. Each input's symbol must start with its DIMACS variable.
pub fn read(source: Source) -> Result<Interpolants, Error> {
    let name = source.name().to_owned();
    over_variables(combinational(source, "interpolants")?, &name)
}

/// Reads definitions from an AIGER file: the variable that each output's symbol starts with, and the
/// circuit, whose inputs are named in the same way.
pub fn read_definitions(source: Source) -> Result<(Vec<Var>, Interpolants), Error> {
    let name = source.name().to_owned();
    let model = combinational(source, "definitions")?;
    Ok((variables(&model.bad, "output", &name)?, over_variables(model, &name)?))
}

/// A model that has only inputs, gates and outputs. The outputs are its bad signals.
pub(super) fn combinational(source: Source, contents: &str) -> Result<Model, Error> {
    let name = source.name().to_owned();
    let error = |what| Error::new(&name, None, format!("it has {what}, and {contents} have none"));
    let (model, _) = aiger::read(source)?;
    if !model.latches.is_empty() || !model.constraints.is_empty() {
        return Err(error("latches or constraints"));
    }
    if !model.is_plain() {
        return Err(error("justice or fairness"));
    }
    // The reader leaves outputs in their place only beside a bad section.
    if !model.outputs.is_empty() {
        return Err(error("bad signals beside its outputs"));
    }
    Ok(model)
}

fn over_variables(model: Model, file: &str) -> Result<Interpolants, Error> {
    let variables = variables(&model.inputs, "input", file)?;
    let outputs = model.bad.iter().map(|output| output.edge).collect();
    Interpolants::new(model.aig, outputs, variables).map_err(|cause| Error::new(file, None, cause))
}

fn variables(signals: &[Signal], kind: &str, file: &str) -> Result<Vec<Var>, Error> {
    let variable = |(index, signal): (usize, &Signal)| {
        let number = signal.name.as_ref().and_then(|name| unsigned(words(name.as_bytes()).next()?));
        let lit = number.and_then(|number| Lit::from_dimacs(number).ok());
        lit.map(Lit::var).ok_or_else(|| {
            let example = format!("`{}{index} 17`", &kind[..1]);
            let cause =
                format!("{kind} {index} needs its DIMACS variable as its symbol, as in {example}");
            Error::new(file, None, cause)
        })
    };
    signals.iter().enumerate().map(variable).collect()
}

/// Reads a tree of groups: one `child parent` pair a line. `c` and `#` start comments.
pub fn read_tree(mut source: Source) -> Result<Tree, Error> {
    source.begin_text()?;
    let (mut pairs, mut text) = (Vec::new(), Vec::new());
    while let Some(line) = source.filled_line(&mut text)? {
        let fields = text.split(|&byte| byte == b',' || byte == b';').flat_map(words);
        let before_comment = fields.take_while(|word| !matches!(word, [b'c' | b'C' | b'#', ..]));
        match before_comment.map(unsigned).take(3).collect::<Vec<_>>()[..] {
            [Some(child), Some(parent)] => pairs.push((child, parent)),
            [] => {}
            _ => {
                let cause = format!("expected a group and its parent, found {}", quote(&text));
                return Err(source.error_at(line, cause));
            }
        }
    }
    Tree::new(&pairs).map_err(|cause| source.file_error(cause))
}
