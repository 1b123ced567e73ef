//! A graph of S-expressions, and its text.

use std::fmt::Write;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// An atom, or a function and the numbers of its arguments.
type Phrase = (String, Vec<usize>);

/// Functions whose nested uses can be written as one.
const ASSOCIATIVE: [&str; 2] = ["and", "or"];

/// Phrases, of which no two are the same. Arguments have lower numbers than their users.
#[derive(Default)]
pub struct Phrases {
    list: Vec<Phrase>,
    numbers: HashMap<Phrase, usize, FxBuildHasher>,
}

impl Phrases {
    pub fn add(&mut self, head: impl Into<String>, arguments: &[usize]) -> usize {
        let phrase = (head.into(), arguments.to_vec());
        *self.numbers.entry(phrase).or_insert_with_key(|phrase| {
            self.list.push(phrase.clone());
            self.list.len() - 1
        })
    }

    /// The text of a phrase. Each `let` binds all that needs only the `let`s outside it.
    pub fn write(&self, root: usize) -> String {
        let (mut names, mut text) = (vec![None; self.list.len()], String::new());
        let (layers, prefix) = (self.layers(root), self.free_prefix());
        let mut count = 0;
        for layer in &layers {
            text += "(let (";
            for (place, &phrase) in layer.iter().enumerate() {
                count += 1;
                let gap = if place == 0 { "" } else { " " };
                write!(text, "{gap}({prefix}{count} ").expect("a string takes any text");
                self.write_phrase(phrase, &names, &mut text);
                text += ")";
                names[phrase] = Some(format!("{prefix}{count}"));
            }
            text += ") ";
        }
        self.write_phrase(root, &names, &mut text);
        text + &")".repeat(layers.len())
    }

    /// The phrases that are used twice and are no atoms, by the depth of their `let`.
    fn layers(&self, root: usize) -> Vec<Vec<usize>> {
        let mut uses = vec![0usize; root + 1];
        uses[root] = 1;
        for phrase in (0..=root).rev() {
            if uses[phrase] > 0 {
                self.list[phrase].1.iter().for_each(|&argument| uses[argument] += 1);
            }
        }
        let (mut layers, mut depths) = (Vec::<Vec<usize>>::new(), vec![0; root + 1]);
        for (phrase, (_, arguments)) in self.list[..=root].iter().enumerate() {
            depths[phrase] = arguments.iter().map(|&argument| depths[argument]).max().unwrap_or(0);
            if uses[phrase] > 1 && !arguments.is_empty() {
                layers.resize(layers.len().max(depths[phrase] + 1), Vec::new());
                layers[depths[phrase]].push(phrase);
                depths[phrase] += 1;
            }
        }
        layers
    }

    /// A start for the names of `let`, with which no variable starts.
    fn free_prefix(&self) -> String {
        let marks = |head: &str| head.len() - head.trim_start_matches('?').len();
        "?".repeat(1 + self.list.iter().map(|(head, _)| marks(head)).max().unwrap_or(0)) + "t"
    }

    fn write_phrase(&self, root: usize, names: &[Option<String>], text: &mut String) {
        // A phrase with the function that it is an argument of, or else the end of a list.
        let mut open = vec![Some((root, ""))];
        while let Some(next) = open.pop() {
            let Some((phrase, outer)) = next else {
                text.push(')');
                continue;
            };
            let (head, arguments) = &self.list[phrase];
            let gap = if outer.is_empty() { "" } else { " " };
            if let Some(atom) = names[phrase].as_ref().or(arguments.is_empty().then_some(head)) {
                text.extend([gap, atom]);
                continue;
            }
            if head != outer || !ASSOCIATIVE.contains(&outer) {
                text.extend([gap, "(", head]);
                open.push(None);
            }
            open.extend(arguments.iter().rev().map(|&argument| Some((argument, head.as_str()))));
        }
    }
}
