//! What each kind of evidence provides: a problem, evidence for it, and the truth about the two.

use fastrand::Rng;

use crate::brute::one_in;
use crate::pieces::past_a_buffer;

/// What a checker must say.
#[derive(Clone, Copy, PartialEq)]
pub enum Truth {
    Holds,
    Fails,
    /// The claim is true, and the evidence is flawed in a way that a checker may overlook.
    Open,
}

pub trait Case: Clone {
    /// Changes the evidence or its problem in one place. The evidence may still hold.
    fn damage(&mut self, random: &mut Rng);

    fn truth(&self) -> Truth;

    /// The problem and the evidence.
    fn files(&self) -> [File; 2];

    /// The cases that are one step simpler.
    fn smaller(&self) -> Vec<Self>;
}

pub struct File {
    pub bytes: Vec<u8>,
    /// What starts a comment, if the file is text that may have one on any line.
    comment: Option<char>,
}

impl File {
    pub fn text(text: String, comment: char) -> File {
        File { bytes: text.into_bytes(), comment: Some(comment) }
    }

    pub fn exact(bytes: Vec<u8>) -> File {
        File { bytes, comment: None }
    }

    /// Changes how the file is saved, but not what it says.
    pub fn dress(&mut self, random: &mut Rng) {
        let Some(comment) = self.comment else { return };
        let text = String::from_utf8_lossy(&self.bytes);
        let mut lines: Vec<String> = text.lines().map(|line| format!("{line}\n")).collect();
        let place = if random.bool() { 0 } else { random.usize(..=lines.len()) };
        let (remark, length) = (format!("{comment} 1 0 a remark"), past_a_buffer(random));
        match random.u32(..40) {
            0 => lines.insert(place, format!("{remark}\n").repeat(length / (remark.len() + 1))),
            1 => lines.insert(place, remark.repeat(length / remark.len()) + "\n"),
            2 if place < lines.len() => {
                lines[place] = lines[place].replacen(' ', &" ".repeat(length), 1);
            }
            3..10 => lines.insert(place, remark + "\n"),
            _ => {}
        }
        let mut text = lines.concat();
        if one_in(10, random) {
            text = text.replace('\n', "\r\n");
        }
        if one_in(20, random) {
            text.insert(0, '\u{feff}');
        }
        self.bytes = text.into_bytes();
    }
}

impl Truth {
    pub fn of(holds: bool) -> Truth {
        if holds { Truth::Holds } else { Truth::Fails }
    }
}

/// Copies of a case, each without one item of one of its lists.
pub fn without_each<C: Clone, T>(case: &C, list: impl Fn(&mut C) -> &mut Vec<T>) -> Vec<C> {
    let without = |place| {
        let mut copy = case.clone();
        list(&mut copy).remove(place);
        copy
    };
    (0..list(&mut case.clone()).len()).rev().map(without).collect()
}
