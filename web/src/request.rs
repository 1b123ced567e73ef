//! The arguments of a call, checked and turned into drupe's types.

use drupe::formats::Source;
use drupe::itp::{Shape, Tree};
use drupe::solver::Preset;
use drupe::{Budget, Lit, Stop};
use serde_json::{Value, json};

pub type Error = Box<dyn std::error::Error>;
pub type Reply = Result<Value, Error>;

/// A module can address 4 GB, and running out of them would trap. Growing a vector doubles it.
const MOST_MEGABYTES: u32 = 1200;

#[cfg(target_arch = "wasm32")]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
}

/// Lets the workspace's lints and tests compile this crate.
#[cfg(not(target_arch = "wasm32"))]
fn milliseconds() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64() * 1000.0
}

pub struct Request<'a> {
    pub fields: &'a Value,
    pub bytes: &'a [u8],
}

pub fn whole(value: &Value) -> Option<u32> {
    value.as_u64().or(value.as_bool().map(u64::from))?.try_into().ok()
}

pub fn literal(value: &Value) -> Option<Lit> {
    Lit::from_dimacs(value.as_i64()?.try_into().ok()?).ok()
}

pub fn array<T>(value: &Value, item: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    value.as_array()?.iter().map(item).collect()
}

pub fn pair<A, B>(
    value: &Value,
    first: fn(&Value) -> Option<A>,
    second: impl Fn(&Value) -> Option<B>,
) -> Option<(A, B)> {
    let [a, b] = &value.as_array()?[..] else { return None };
    first(a).zip(second(b))
}

pub fn unknown(stop: &Stop) -> Value {
    let reason = if *stop == Stop::Interrupted {
        "the time limit was reached".to_owned()
    } else {
        stop.to_string()
    };
    json!({ "status": "unknown", "reason": reason })
}

impl<'a> Request<'a> {
    /// An optional field. `kind` says what `read` accepts.
    pub fn field<T>(
        &self,
        name: &str,
        kind: &str,
        read: impl Fn(&'a Value) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        let Some(value) = self.fields.get(name) else { return Ok(None) };
        read(value).map(Some).ok_or_else(|| format!("`{name}` must be {kind}").into())
    }

    pub fn text(&self, name: &str) -> Result<Option<&'a str>, Error> {
        self.field(name, "a string", Value::as_str)
    }

    pub fn number(&self, name: &str) -> Result<Option<u32>, Error> {
        self.field(name, "a whole number from 0", whole)
    }

    pub fn lits(&self, name: &str) -> Result<Option<Vec<Lit>>, Error> {
        self.field(name, "an array of literals, which are non-zero whole numbers", |value| {
            array(value, literal)
        })
    }

    /// The raw bytes as a file, which messages call by this name.
    pub fn source(&self, name: &str) -> Result<Source<'a>, Error> {
        Ok(Source::new(name, self.bytes)?)
    }

    /// Runs a job under the limits `seconds` and `megabytes`.
    pub fn limited(&self, job: &mut dyn FnMut(&mut Budget) -> Reply) -> Reply {
        let seconds = self
            .field("seconds", "a finite number from 0", |it| it.as_f64().filter(|&it| it >= 0.0))?;
        let deadline = seconds.map(|seconds| milliseconds() + 1000.0 * seconds);
        let is_late = || deadline.is_some_and(|deadline| milliseconds() >= deadline);
        let megabytes = self.number("megabytes")?.unwrap_or(MOST_MEGABYTES).min(MOST_MEGABYTES);
        job(&mut Budget::unlimited()
            .with_terminator(&is_late)
            .with_memory((megabytes as usize) << 20))
    }

    /// These defaults, changed by `preset` and then by `set`.
    pub fn engine(
        &self,
        mut options: drupe::solver::Options,
    ) -> Result<drupe::solver::Options, Error> {
        if let Some(name) = self.text("preset")? {
            let preset = Preset::ALL.iter().find(|preset| preset.name() == name);
            options.apply(*preset.ok_or(format!("there is no preset `{name}`"))?);
        }
        for (name, value) in self.field("set", "an object", Value::as_object)?.into_iter().flatten()
        {
            options
                .set(name, whole(value).ok_or(format!("option `{name}` takes a whole number"))?)?;
        }
        Ok(options)
    }

    /// These defaults, changed by `system`, `effort`, `minimize`, `cut` and `tree`.
    pub fn interpolation(&self, mut options: drupe::Options) -> Result<drupe::Options, Error> {
        options.system = self.text("system")?.map(str::parse).transpose()?.or(options.system);
        options.effort = self
            .field("effort", "0 to 3", |it| whole(it).filter(|&it| it <= 3))?
            .unwrap_or(options.effort);
        options.minimize = self.number("minimize")?.unwrap_or(options.minimize);
        let edges = self.field("tree", "an array of [child, parent] pairs", |it| {
            array(it, |it| pair(it, whole, whole))
        })?;
        options.shape = match (self.number("cut")?, edges) {
            (Some(_), Some(_)) => return Err("give `cut` or `tree`, not both".into()),
            (Some(cut), None) => Shape::Cut(cut),
            (None, Some(edges)) => Shape::Tree(Tree::new(&edges)?),
            (None, None) => Shape::Sequence,
        };
        Ok(options)
    }
}
