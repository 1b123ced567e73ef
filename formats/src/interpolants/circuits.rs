//! The circuits that interpolants lie between, in one graph, with their ports matched by name.

use std::borrow::Cow;
use std::io::{self, Write};

use drupe_aig::{Aig, Edge};
use drupe_itp::Interpolants;
use drupe_mc::{Model, Signal};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::Format;
use super::netlist::{Netlist, Port};
use crate::error::quote;
use crate::{Error, Source, aiger};

/// Combinational circuits over common inputs. Input `i` stands for the variable of index `i`.
///
/// Files in which nothing has a name are matched by position.
#[derive(Clone, Debug, Default)]
pub struct Circuits {
    aig: Aig,
    /// By input of the graph.
    names: Vec<Option<String>>,
    by_name: HashMap<String, usize, FxBuildHasher>,
    files: Vec<File>,
    warnings: Vec<Error>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    /// Inputs of the graph, in the file's order.
    inputs: Vec<usize>,
    /// In the first file's order, and each with the file's constraints.
    outputs: Vec<Signal>,
}

impl Circuits {
    /// Adds an AIGER file. It must have as many outputs as the others.
    pub fn add(&mut self, source: Source) -> Result<(), Error> {
        let name = source.name().to_owned();
        let error = |cause: String| Error::new(&name, None, cause);
        let (model, _) = aiger::read(source)?;
        if !model.latches.is_empty() || !model.is_plain() {
            let cause = "it has latches or liveness, and interpolation takes combinational circuits: unroll it, \
                         or cut the latches into inputs and outputs";
            return Err(error(cause.into()).unsupported());
        }
        if model.bad.is_empty() || !model.outputs.is_empty() {
            return Err(error("it needs outputs or bad signals, and not both".into()));
        }
        let order = self.match_outputs(&name, &model.bad).map_err(error)?;
        let inputs = self.match_inputs(&name, &model).map_err(error)?;
        let roots: Vec<Edge> =
            model.bad.iter().chain(&model.constraints).map(|it| it.edge).collect();
        let mut edges =
            self.aig.import(&model.aig, &roots, |aig, index| aig.inputs()[inputs[index]]);
        let constraint = self.aig.and_all(edges.split_off(model.bad.len()));
        let output = |place: usize| Signal {
            edge: self.aig.and(edges[place], constraint),
            name: model.bad[place].name.clone(),
        };
        let outputs = order.into_iter().map(output).collect();
        self.files.push(File { name, inputs, outputs });
        Ok(())
    }

    /// The graph's input for each of the model's, which is new unless an earlier file has it.
    fn match_inputs(&mut self, file: &str, model: &Model) -> Result<Vec<usize>, String> {
        let is_named = places_by_name(&model.inputs, "input")?.is_some();
        if let Some(other) = self.files.iter().find(|other| !other.inputs.is_empty())
            && !model.inputs.is_empty()
        {
            let by_position = !is_named && self.by_name.is_empty();
            if by_position && other.inputs.len() == model.inputs.len() {
                let doubt = "its inputs have no names, so they are matched by position";
                self.warnings.push(Error::new(file, None, doubt));
                return Ok(other.inputs.clone());
            }
            if !is_named || self.by_name.is_empty() {
                return Err(format!(
                    "its inputs cannot be matched with those of {}: write both with their names, \
                     as Yosys's `write_aiger -symbols` and ABC's `write_aiger -s` do",
                    other.name
                ));
            }
        }
        let place = |input: &Signal| {
            let known = input.name.as_ref().and_then(|name| self.by_name.get(name)).copied();
            known.unwrap_or_else(|| {
                self.by_name.extend(input.name.clone().map(|name| (name, self.names.len())));
                self.names.push(input.name.clone());
                self.aig.input();
                self.names.len() - 1
            })
        };
        Ok(model.inputs.iter().map(place).collect())
    }

    /// For each output of the first file, the place of its partner among these.
    fn match_outputs(&mut self, file: &str, outputs: &[Signal]) -> Result<Vec<usize>, String> {
        let places = places_by_name(outputs, "output")?;
        let in_order = Ok((0..outputs.len()).collect());
        let Some(first) = self.files.first() else { return in_order };
        let (found, wanted) = (outputs.len(), first.outputs.len());
        if found != wanted {
            return Err(format!("it has {found} outputs, and {} has {wanted}", first.name));
        }
        if found == 1 {
            return in_order;
        }
        if self.files.len() > 1 {
            return Err("in a sequence of more than two circuits, each must have one output".into());
        }
        let names: Option<Vec<&str>> = first.outputs.iter().map(|it| it.name.as_deref()).collect();
        let Some((places, names)) = places.zip(names) else {
            let doubt = "the outputs lack names, so they are matched by position";
            self.warnings.push(Error::new(file, None, doubt));
            return in_order;
        };
        let missing = |name| format!("it lacks the output {} of {}", quote(name), first.name);
        names
            .into_iter()
            .map(|name| places.get(name).copied().ok_or_else(|| missing(name)))
            .collect()
    }

    /// What was doubtful but accepted.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The graph of all files.
    pub fn aig(&self) -> &Aig {
        &self.aig
    }

    /// The name of an input of the graph. One without a name is `x1`, `x2` and so on.
    pub fn input_name(&self, input: usize) -> String {
        self.names.get(input).cloned().flatten().unwrap_or_else(|| format!("x{}", input + 1))
    }

    /// For each file, its inputs of the graph.
    pub fn inputs(&self) -> impl Iterator<Item = &[usize]> {
        self.files.iter().map(|file| &file.inputs[..])
    }

    /// For each output, its edge in each file: the groups of one interpolation problem.
    pub fn problems(&self) -> impl Iterator<Item = Vec<Edge>> {
        let count = self.files.first().map_or(0, |file| file.outputs.len());
        (0..count).map(|place| self.files.iter().map(|file| file.outputs[place].edge).collect())
    }

    /// The name that two files have in common for an output.
    pub fn output_name(&self, output: usize) -> Option<&str> {
        let [first, second] = &self.files[..] else { return None };
        let name = first.outputs.get(output)?.name.as_deref();
        name.filter(|_| name == second.outputs[output].name.as_deref())
    }

    /// Writes the interpolants of all problems under the circuits' names.
    pub fn write(
        &self,
        output: impl Write,
        found: &Interpolants,
        format: Format,
    ) -> io::Result<()> {
        self.netlist(found).write(output, format)
    }

    /// The interpolants of all problems, with the circuits' names.
    pub fn netlist<'a>(&self, found: &'a Interpolants) -> Netlist<'a> {
        let port = |word: Option<&str>, own| Port {
            word: word.map(String::from),
            own,
            symbol: word.map(String::from),
        };
        let inputs = found.variables().iter().map(|var| {
            port(self.names.get(var.index()).and_then(Option::as_deref), format!("x{var}"))
        });
        let outputs = (0..found.outputs().len())
            .map(|place| port(self.output_name(place), format!("I{}", place + 1)));
        let (inputs, outputs) = (inputs.collect(), outputs.collect());
        Netlist { circuit: Cow::Borrowed(found), title: "interpolant", inputs, outputs }
    }

    /// Reads anyone's interpolants of these circuits from an AIGER file, with an output for each
    /// problem in turn. Inputs, and outputs if they have the circuits' names, are matched by name.
    pub fn read_interpolants(&self, source: Source) -> Result<Interpolants, Error> {
        let name = source.name().to_owned();
        let error = |cause: String| Error::new(&name, None, cause);
        let model = super::read::combinational(source, "interpolants")?;
        let variable = |(place, input): (usize, &Signal)| {
            let index = match &input.name {
                Some(name) => self.by_name.get(name).copied(),
                None => Some(place).filter(|&place| self.names.get(place) == Some(&None)),
            };
            let var = index.map(|index| drupe_solver::Var::from_index(index as u32));
            var.ok_or_else(|| {
                error(format!("input {place} has the name of no input of the circuits"))
            })
        };
        let variables = model.inputs.iter().enumerate().map(variable).collect::<Result<_, _>>()?;
        let places = places_by_name(&model.bad, "output").ok().flatten().unwrap_or_default();
        let partner = |output| Some(model.bad[*places.get(self.output_name(output)?)?].edge);
        let by_name: Option<Vec<Edge>> = (0..model.bad.len()).map(partner).collect();
        let outputs = by_name.unwrap_or_else(|| model.bad.iter().map(|it| it.edge).collect());
        Interpolants::new(model.aig, outputs, variables).map_err(|cause| error(cause.to_string()))
    }
}

/// The place of each name, or `None` if no signal has one.
fn places_by_name<'a>(
    signals: &'a [Signal],
    kind: &str,
) -> Result<Option<HashMap<&'a str, usize, FxBuildHasher>>, String> {
    if signals.iter().all(|signal| signal.name.is_none()) {
        return Ok(None);
    }
    let mut places = HashMap::default();
    for (place, signal) in signals.iter().enumerate() {
        let name = signal.name.as_deref().filter(|name| !name.is_empty());
        let name = name.ok_or(format!("{kind} {place} has no name, though others have"))?;
        if let Some(twin) = places.insert(name, place) {
            return Err(format!("{kind}s {twin} and {place} are both called {}", quote(name)));
        }
    }
    Ok(Some(places))
}
