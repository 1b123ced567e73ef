//! The properties of a design, and the words by which a user picks them.

use std::fmt;

use super::{Design, Notation};
use crate::scan::unsigned;

/// A property's kind and its place among those of that kind. It is displayed as `b0` or `j0`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PropertyId {
    /// A safety property: its bad signal is never true.
    Bad(usize),
    /// A justice property: no fair run makes each of its signals true again and again.
    Justice(usize),
}

impl PropertyId {
    /// The index of a safety property.
    pub fn bad(self) -> Option<usize> {
        match self {
            PropertyId::Bad(index) => Some(index),
            PropertyId::Justice(_) => None,
        }
    }

    /// The index of a justice property.
    pub fn justice(self) -> Option<usize> {
        match self {
            PropertyId::Bad(_) => None,
            PropertyId::Justice(index) => Some(index),
        }
    }

    /// Reads `b2` or `j0`. A number alone is a safety property.
    fn parse(word: &str) -> Option<PropertyId> {
        match word.as_bytes() {
            [b'j' | b'J', digits @ ..] => unsigned(digits).map(PropertyId::Justice),
            [b'b' | b'B', digits @ ..] | digits => unsigned(digits).map(PropertyId::Bad),
        }
    }
}

impl fmt::Display for PropertyId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&match self {
            PropertyId::Bad(index) => format!("b{index}"),
            PropertyId::Justice(index) => format!("j{index}"),
        })
    }
}

/// One property, as the design's author knows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Property {
    /// Its place in the file.
    pub id: PropertyId,
    /// Its label, if it has one.
    pub name: Option<String>,
    /// Where it was written, such as `fifo.sv:27`, if the file tells.
    pub source: Option<String>,
}

impl Property {
    /// Yosys names an assertion without a label after its place.
    fn new(id: PropertyId, name: Option<&str>) -> Property {
        Property { id, name: name.map(str::to_owned), source: name.and_then(source_line) }
    }
}

impl Design {
    /// The safety properties in order, and then the justice properties.
    pub fn properties(&self) -> Vec<Property> {
        let bad = (0..).map(PropertyId::Bad).zip(self.model.bad.iter().map(|it| &it.name));
        let justice =
            (0..).map(PropertyId::Justice).zip(self.model.justice.iter().map(|it| &it.name));
        let mut properties: Vec<Property> =
            bad.chain(justice).map(|(id, name)| Property::new(id, name.as_deref())).collect();
        if let Notation::Btor2(layout) = &self.notation {
            let comments = layout.bad_comments.iter().chain(&layout.justice_comments);
            for (Property { source, .. }, comment) in properties.iter_mut().zip(comments) {
                *source = comment.as_deref().and_then(source_line).or(source.take());
            }
        }
        properties
    }

    /// The properties that a word stands for: an index, an id, a name or a source line. Several may
    /// share one of the last two.
    pub fn find(&self, word: &str) -> Vec<PropertyId> {
        let properties = self.properties();
        if let Some(id) =
            PropertyId::parse(word).filter(|&id| properties.iter().any(|p| p.id == id))
        {
            return vec![id];
        }
        let is_meant = |property: &&Property| {
            [&property.name, &property.source].iter().any(|text| text.as_deref() == Some(word))
        };
        properties.iter().filter(is_meant).map(|property| property.id).collect()
    }
}

/// The file and line in `fifo.sv:27.13-27.45` or in `$assert$fifo.sv:27$9`.
fn source_line(text: &str) -> Option<String> {
    text.split(['$', '|']).rev().find_map(|part| {
        let (file, place) = part.trim().rsplit_once(':')?;
        let line = place.split(['.', '-', '_']).next()?;
        let is_place =
            file.contains('.') && unsigned::<u64>(line.as_bytes()).is_some_and(|n| n > 0);
        is_place.then(|| format!("{file}:{line}"))
    })
}
