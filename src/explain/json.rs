//! The records as JSON. `web/lib/story.d.ts` describes a story's fields.

use serde_json::{Map, Value};

use super::compare::{Comparison, Part, Row, Stock, Table};
use super::conditions::Check;
use super::listing::Listing;
use super::machine::Round;
use super::story::{Calculation, Line, Node, Owners, Step};
use super::{Problem, Run, Story, Verdict};

/// `json!` would do, but takes several times the room in the WebAssembly module.
trait Json {
    fn json(&self) -> Value;
}

fn object(fields: &[(&str, &dyn Json)]) -> Value {
    let mut object = Map::new();
    for (name, value) in fields {
        object.insert((*name).to_owned(), value.json());
    }
    Value::Object(object)
}

fn array(items: &mut dyn Iterator<Item = Value>) -> Value {
    Value::Array(items.collect())
}

macro_rules! plain {
    ($($type:ty),*) => {$(
        impl Json for $type {
            fn json(&self) -> Value {
                self.to_owned().into()
            }
        }
    )*};
}

/// An object with these fields of a struct, and then some under other names.
macro_rules! record {
    ($type:ty: $($field:ident),* $(; $it:ident => $($name:literal: $value:expr),*)?) => {
        impl Json for $type {
            fn json(&self) -> Value {
                $(let $it = self;)?
                object(&[$((stringify!($field), &self.$field),)* $($(($name, &$value),)*)?])
            }
        }
    };
}

plain!(bool, u32, usize, String, &str);

impl<T: Json> Json for Vec<T> {
    fn json(&self) -> Value {
        array(&mut self.iter().map(T::json))
    }
}

impl<T: Json> Json for Option<T> {
    fn json(&self) -> Value {
        self.as_ref().map_or(Value::Null, T::json)
    }
}

impl<A: Json, B: Json> Json for (A, B) {
    fn json(&self) -> Value {
        Value::Array(vec![self.0.json(), self.1.json()])
    }
}

record!(Story: groups, formulas, nodes, steps, systems, tables, cuts, listing; it =>
    "status": if it.model.is_some() { "sat" } else { "unsat" }, "summary": it.is_summary);
record!(Node: scene, name, group, antecedents, labels, born, justified, marked, dropped, labelled;
    it => "clause": it.text);
record!(Step: stage, scene, text, details, focus, trail, calculations, contrast, checks);
record!(Listing: clauses, unlisted, notes; it => "named": it.is_named);
record!(Owners: groups, a, b, shared);
record!(Calculation: cut, lines);
record!(Line: name, clause, label, pivot, owner, resolvent, rule, filled, result);
record!(Stock: title, scene, size, formulas, gates, circuit);
record!(Part: name, inputs);
record!(Check: claim, holds, text, hint);
record!(Comparison: system, formulas, gates, implies);
record!(Table: cut, variables, rows);
record!(Row: values, systems; it => "a": it.possible[0], "b": it.possible[1]);
record!(Verdict: checks; it => "right": it.is_right());
record!(Run: notes, parts, rounds; it => "safe": it.is_safe);
record!(Round: reached, clauses, text);

impl Story {
    /// The whole record. The type `Story` of the JavaScript package describes it.
    pub fn to_json(&self) -> Value {
        self.json()
    }
}

impl Problem {
    /// The clauses as they were understood, as in a story's field `listing`.
    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        self.listing().json()
    }
}

impl Verdict {
    /// The fields `right` and `checks`.
    pub fn to_json(&self) -> Value {
        self.json()
    }
}

impl Run {
    /// The fields `safe`, `notes`, `parts` and `rounds`.
    pub fn to_json(&self) -> Value {
        self.json()
    }
}
