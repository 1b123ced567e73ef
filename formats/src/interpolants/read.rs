//! Reads interpolants back from a circuit, and the tree that they are for.

use drupe_itp::{Interpolants, Tree};
use drupe_solver::Lit;

use crate::error::quote;
use crate::scan::{unsigned, words};
use crate::{Error, Source, aiger};

/// Reads interpolants from an AIGER file. Each input's symbol must start with its DIMACS variable.
pub fn read(source: Source) -> Result<Interpolants, Error> {
    let name = source.name().to_owned();
    let error = |cause: String| Error::new(&name, None, cause);
    let (model, _) = aiger::read(source)?;
    if !model.latches.is_empty() || !model.constraints.is_empty() {
        return Err(error("it has latches or constraints, and interpolants have none".into()));
    }
    if !model.is_plain() {
        return Err(error("it has justice or fairness, and interpolants have none".into()));
    }
    // The reader leaves outputs in their place only beside a bad section.
    if !model.outputs.is_empty() {
        return Err(error(
            "it has bad signals beside its outputs, and interpolants have none".into(),
        ));
    }
    let variables = model.inputs.iter().enumerate().map(|(index, input)| {
        let number = input.name.as_ref().and_then(|name| unsigned(words(name.as_bytes()).next()?));
        let lit = number.and_then(|number| Lit::from_dimacs(number).ok());
        lit.map(Lit::var).ok_or_else(|| {
            error(format!(
                "input {index} needs its DIMACS variable as its symbol, as in `i{index} 17`"
            ))
        })
    });
    let variables = variables.collect::<Result<_, _>>()?;
    let outputs = model.bad.iter().map(|output| output.edge).collect();
    Interpolants::new(model.aig, outputs, variables).map_err(|cause| error(cause.to_string()))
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
