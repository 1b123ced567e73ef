//! The symbol table, which follows the gates and names inputs, latches and properties.

use drupe_mc::{Model, Signal};

use crate::error::quote;
use crate::scan::unsigned;
use crate::sink::Sink;
use crate::{Error, Source};

/// Reads symbols up to the end, or up to and including the `c` that opens the comments.
pub(super) fn read(source: &mut Source, model: &mut Model) -> Result<(), Error> {
    let mut text = Vec::new();
    while let Some(section) = source.skip_space()? {
        let line = source.line();
        source.byte()?;
        // ABC puts raw data straight after the `c`.
        if section.eq_ignore_ascii_case(&b'c')
            && !source.peek()?.is_some_and(|b| b.is_ascii_digit())
        {
            break;
        }
        source.read_line(&mut text)?;
        let gap = text.iter().position(u8::is_ascii_whitespace).unwrap_or(text.len());
        let (position, name) = text.split_at(gap);
        let Some(slot) = unsigned(position).and_then(|index| name_of(model, section, index)) else {
            let found = quote([&[section], &text[..]].concat());
            let cause = format!(
                "expected a symbol or the end, found {found}: are the header's counts right?"
            );
            return Err(source.error_at(line, cause));
        };
        *slot = Some(String::from_utf8_lossy(name.trim_ascii()).into_owned());
    }
    Ok(())
}

fn name_of(model: &mut Model, section: u8, index: usize) -> Option<&mut Option<String>> {
    let signals = match section.to_ascii_lowercase() {
        b'l' => return Some(&mut model.latches.get_mut(index)?.name),
        b'j' => return Some(&mut model.justice.get_mut(index)?.name),
        b'f' => &mut model.fairness,
        b'i' => &mut model.inputs,
        b'o' => &mut model.outputs,
        b'b' => &mut model.bad,
        b'c' => &mut model.constraints,
        _ => return None,
    };
    Some(&mut signals.get_mut(index)?.name)
}

/// A line of the table: section, position and name.
pub(super) type Symbol<N> = (u8, usize, N);

/// The names that `model` has.
pub(super) fn of(model: &Model) -> impl Iterator<Item = Symbol<&str>> {
    fn section(letter: u8, signals: &[Signal]) -> impl Iterator<Item = Symbol<&Option<String>>> {
        signals.iter().enumerate().map(move |(index, signal)| (letter, index, &signal.name))
    }
    section(b'i', &model.inputs)
        .chain(model.latches.iter().enumerate().map(|(index, latch)| (b'l', index, &latch.name)))
        .chain(section(b'o', &model.outputs))
        .chain(section(b'b', &model.bad))
        .chain(section(b'c', &model.constraints))
        .chain(model.justice.iter().enumerate().map(|(index, it)| (b'j', index, &it.name)))
        .chain(section(b'f', &model.fairness))
        .filter_map(|(letter, index, name)| Some((letter, index, name.as_deref()?)))
}

pub(super) fn write(sink: &mut Sink<impl std::io::Write>, (section, index, name): Symbol<&str>) {
    sink.bytes(&[section]);
    sink.decimal(index, b' ');
    sink.bytes(name.replace(['\n', '\r'], " ").as_bytes());
    sink.bytes(b"\n");
}
