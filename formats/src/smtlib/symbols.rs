//! What the symbols of a script stand for, in nested scopes.

use drupe_word::Sort;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::Expression;

/// The sort of an [`Expression`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Type {
    Bool,
    Word(Sort),
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Type::Bool => write!(f, "Bool"),
            Type::Word(Sort::Array { index, element }) => {
                write!(f, "(Array (_ BitVec {index}) (_ BitVec {element}))")
            }
            Type::Word(sort) => write!(f, "(_ BitVec {})", sort.width()),
        }
    }
}

/// A term over some variables, which are replaced wherever it is used. A constant has none.
#[derive(Clone, Debug)]
pub(super) struct Function {
    pub parameters: Vec<Expression>,
    pub body: Expression,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Declared,
    Defined,
    Named,
}

/// Names and their meanings, in the order in which they were given.
#[derive(Clone, Debug)]
pub(super) struct Table<T> {
    entries: Vec<Entry<T>>,
    places: HashMap<String, usize, FxBuildHasher>,
}

#[derive(Clone, Debug)]
struct Entry<T> {
    name: String,
    meaning: T,
    /// The entry of the same name that this one hides.
    hidden: Option<usize>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { entries: Vec::new(), places: HashMap::default() }
    }
}

impl<T> Table<T> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        Some(&self.entries[*self.places.get(name)?].meaning)
    }

    /// Whether the name was given after the table had this length.
    pub fn is_newer_than(&self, name: &str, length: usize) -> bool {
        self.places.get(name).is_some_and(|&place| place >= length)
    }

    pub fn insert(&mut self, name: &str, meaning: T) {
        let hidden = self.places.insert(name.to_owned(), self.entries.len());
        self.entries.push(Entry { name: name.to_owned(), meaning, hidden });
    }

    /// Goes back to when the table had this length.
    pub fn truncate(&mut self, length: usize) {
        for entry in self.entries.drain(length.min(self.len())..).rev() {
            match entry.hidden {
                Some(place) => self.places.insert(entry.name, place),
                None => self.places.remove(&entry.name),
            };
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.entries.iter().map(|entry| (entry.name.as_str(), &entry.meaning))
    }
}
