//! The arguments of a call, checked and turned into drupe's types.

use std::time::Duration;

use drupe::formats::Source;
use drupe::itp::{Shape, Tree};
use drupe::job::{Limits, Settings};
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

pub fn unknown(stop: &Stop, limits: &Limits) -> Value {
    json!({ "status": "unknown", "reason": limits.reason(stop) })
}

/// Sets a setting to a string, or to a number or truth value as JSON spells it.
fn set(settings: &mut Settings, name: &str, value: &Value) -> Result<(), Error> {
    Ok(settings.set(name, value.as_str().map_or_else(|| value.to_string(), str::to_owned))?)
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

    /// The limits `seconds` and `megabytes`.
    pub fn limits(&self) -> Result<Limits, Error> {
        let megabytes = self.number("megabytes")?.unwrap_or(MOST_MEGABYTES).min(MOST_MEGABYTES);
        let limits = Limits::default().with_megabytes(megabytes as usize);
        let seconds = self
            .field("seconds", "a finite number from 0", |it| it.as_f64().filter(|&it| it >= 0.0))?;
        let duration = |milliseconds: f64| Duration::from_micros((milliseconds * 1e3) as u64);
        Ok(match seconds {
            Some(seconds) => {
                limits.with_time_by(duration(seconds * 1e3), move || duration(milliseconds()))
            }
            None => limits,
        })
    }

    /// Runs a job under [`Request::limits`].
    pub fn limited(&self, job: &mut dyn FnMut(&mut Budget) -> Reply) -> Reply {
        job(&mut self.limits()?.budget())
    }

    /// These settings, changed by each choice that is a field, by `set`, and by `cut` or `tree`.
    pub fn settings(&self, mut settings: Settings) -> Result<Settings, Error> {
        for choice in Settings::CHOICES {
            if let Some(value) = self.fields.get(choice.name) {
                set(&mut settings, choice.name, value)?;
            }
        }
        for (name, value) in self.field("set", "an object", Value::as_object)?.into_iter().flatten()
        {
            set(&mut settings, name, value)?;
        }
        let edges = self.field("tree", "an array of [child, parent] pairs", |it| {
            array(it, |it| pair(it, whole, whole))
        })?;
        settings.shape = match (self.number("cut")?, edges) {
            (Some(_), Some(_)) => return Err("give `cut` or `tree`, not both".into()),
            (Some(cut), None) => Some(Shape::Cut(cut)),
            (None, Some(edges)) => Some(Shape::Tree(Tree::new(&edges)?)),
            (None, None) => None,
        };
        Ok(settings)
    }

    /// These defaults, changed by the [settings](Request::settings).
    pub fn interpolation(&self, options: drupe::Options) -> Result<drupe::Options, Error> {
        Ok(self.settings(Settings::default())?.interpolating(options))
    }
}
