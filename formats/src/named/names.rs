//! Which variable a name stands for.

use drupe_solver::{Lit, Var};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// What the variables are called. By default, variable 17 is `x17` or `17`.
#[derive(Clone, Debug, Default)]
pub struct Names {
    /// Variables up to this number are known by their numbers, and `words` name those after them.
    numbered: u32,
    words: Vec<String>,
    by_word: HashMap<String, Var, FxBuildHasher>,
}

/// The variable of `17` or `x17`.
fn by_number(word: &str) -> Option<Var> {
    let digits = word.strip_prefix('x').filter(|rest| !rest.starts_with('0')).unwrap_or(word);
    let number = digits.parse().ok().filter(|&number: &i32| number > 0)?;
    Lit::from_dimacs(number).ok().map(Lit::var)
}

/// A name without its case and the style of its index: `X₁`, `x_1` and `x[1]` all look like `x1`.
fn look(word: &str) -> String {
    let plain = word.to_lowercase().replace(['_', '{', '}', '[', ']'], "");
    let digit = |letter: char| char::from_digit(u32::from(letter).checked_sub('₀'.into())?, 10);
    plain.chars().map(|letter| digit(letter).unwrap_or(letter)).collect()
}

impl Names {
    /// The names of a file. Unless all are numbers, variables count in the order of first use.
    pub(super) fn of<'a>(
        words: impl Iterator<Item = &'a str> + Clone,
        notes: &mut Vec<String>,
    ) -> Names {
        let mut names = Names::default();
        let has_words = words.clone().any(|word| by_number(word).is_none());
        let (mut spellings, mut twins) = (HashMap::with_hasher(FxBuildHasher), None);
        for word in words {
            let number = by_number(word);
            let first = number.map_or(word, |var| *spellings.entry(var).or_insert(word));
            if first != word {
                twins.get_or_insert((first, word));
            }
            match number {
                Some(var) if !has_words => {
                    names.numbered = names.numbered.max(var.index() as u32 + 1)
                }
                _ if names.by_word.contains_key(word) => {}
                _ if first == word => _ = names.add(word),
                _ => _ = names.by_word.insert(word.to_owned(), names.by_word[first]),
            }
        }
        notes.extend(twins.map(|(first, second)| {
            format!("`{first}` and `{second}` are read as the same variable.")
        }));
        notes.extend(names.pitfalls());
        names
    }

    /// Names that their writer may not have meant as variables of their own.
    fn pitfalls(&self) -> Vec<String> {
        let mut by_look = HashMap::with_hasher(FxBuildHasher);
        let alike =
            self.words.iter().find_map(|word| Some((by_look.insert(look(word), word)?, word)));
        let alike = alike
            .map(|(first, second)| format!("`{first}` and `{second}` are read as two variables."));
        let constant = ["T", "F"].into_iter().find(|&word| self.by_word.contains_key(word));
        let constant = constant.map(|word| {
            format!("`{word}` is read as a variable. The constants are `true` and `false`.")
        });
        alike.into_iter().chain(constant).collect()
    }

    fn add(&mut self, word: &str) -> Var {
        let var = Var::from_index(self.numbered + self.words.len() as u32);
        self.words.push(word.to_owned());
        self.by_word.insert(word.to_owned(), var);
        var
    }

    /// A new variable, with the first free name of `t1`, `t2` and so on.
    pub(super) fn add_helper(&mut self) -> Option<Var> {
        i32::try_from(self.numbered as usize + self.words.len() + 1).ok()?;
        let latest = self.words.last().and_then(|word| word.strip_prefix('t')?.parse().ok());
        let mut candidates =
            (latest.map_or(1, |it: u32| u64::from(it))..).map(|it| format!("t{it}"));
        let word = candidates.find(|word| !self.by_word.contains_key(word))?;
        Some(self.add(&word))
    }

    /// A variable's name.
    pub fn name(&self, var: Var) -> String {
        let word =
            var.index().checked_sub(self.numbered as usize).and_then(|it| self.words.get(it));
        word.cloned().unwrap_or_else(|| format!("x{var}"))
    }

    /// The variable of a name.
    pub fn var(&self, name: &str) -> Option<Var> {
        let is_numbered = |var: &Var| self.words.is_empty() || var.index() < self.numbered as usize;
        self.by_word.get(name).copied().or_else(|| by_number(name).filter(is_numbered))
    }

    /// A name that differs from this one only in its case.
    pub(super) fn lookalike(&self, name: &str) -> Option<&str> {
        self.words.iter().map(String::as_str).find(|word| word.eq_ignore_ascii_case(name))
    }
}
