//! The verdicts as a person reads them, in a table, and as a script does, in JSON.

use drupe::formats::design::Property;
use drupe::job::{Findings, Outcome, PropertyResult};
use serde_json::{Value, json};

use crate::runtime::{Session, Status};

/// What the properties are to the user. A goal that is reached is an assertion that fails.
#[derive(Clone, Copy, PartialEq)]
pub enum Wording {
    Assertions,
    Goals,
}

/// Prints the properties, and ends the run.
pub fn list(findings: &Findings, session: &Session) -> ! {
    let properties = || findings.results.iter().map(|result| &result.property);
    session.fact("list", || properties().map(property_object).collect::<Value>());
    let rows = properties().map(|property| row(property, String::new()));
    session.conclude(Status::Done, |out| out.write_all(align(rows.collect()).as_bytes()))
}

/// AIGER's three lines for a verdict that has no trace.
pub fn verdict_lines(digit: char, findings: &Findings) -> String {
    let ids: String = findings.results.iter().map(|it| it.property.id.to_string()).collect();
    format!("{digit}\n{}\n.\n", if ids.is_empty() { "b0" } else { &ids })
}

/// A line for each property, and the totals.
pub fn table(findings: &Findings, wording: Wording) -> String {
    let rows =
        findings.results.iter().map(|result| row(&result.property, verdict(result, wording)));
    let count = |status| findings.results.iter().filter(|it| status_of(it) == status).count();
    let [safe, failed, open] = [Status::Safe, Status::Unsafe, Status::Unknown].map(count);
    let totals = match wording {
        Wording::Assertions => format!("{safe} proved, {failed} failed, {open} undecided"),
        Wording::Goals => format!("{failed} reached, {safe} unreachable, {open} undecided"),
    };
    format!("{}{totals}\n", align(rows.collect()))
}

fn verdict(result: &PropertyResult, wording: Wording) -> String {
    let last_safe = result.safe_steps.checked_sub(1);
    match (&result.outcome, wording, last_safe) {
        (Outcome::Safe, Wording::Assertions, _) => "holds".to_owned(),
        (Outcome::Safe, Wording::Goals, _) => "unreachable".to_owned(),
        (Outcome::Unsafe { step, trace, .. }, Wording::Assertions, _) => match trace.loop_start() {
            Some(start) => format!("fails in a loop of steps {start} to {step}"),
            None => format!("fails at step {step}"),
        },
        (Outcome::Unsafe { step, .. }, Wording::Goals, _) => format!("reached at step {step}"),
        (Outcome::Unknown, _, None) => "undecided".to_owned(),
        (Outcome::Unknown, Wording::Assertions, Some(last)) => {
            format!("undecided after step {last}")
        }
        (Outcome::Unknown, Wording::Goals, Some(last)) => format!("not reached by step {last}"),
    }
}

fn row(property: &Property, verdict: String) -> [String; 4] {
    let shown = |text: &Option<String>| printable(text.as_deref().unwrap_or_default());
    [property.id.to_string(), shown(&property.name), shown(&property.source), verdict]
}

/// A name from a file, with nothing that a terminal would obey.
fn printable(text: &str) -> String {
    let spell = |letter: char| match letter {
        '\\' | '\'' | '"' => letter.to_string(),
        _ => letter.escape_debug().to_string(),
    };
    text.chars().map(spell).collect()
}

/// Pads the cells to columns. One that is empty throughout takes no room.
fn align(rows: Vec<[String; 4]>) -> String {
    /// A longer cell pushes the rest of its own line aside.
    const WIDEST: usize = 48;
    let longest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths = [0, 1, 2, 3].map(|column| longest(column).unwrap_or(0).min(WIDEST));
    let line = |row: &[String; 4]| {
        let cells = row.iter().zip(widths).filter(|&(_, width)| width > 0);
        let cells: Vec<String> = cells.map(|(cell, width)| format!("{cell:width$}")).collect();
        format!("{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

fn status_of(result: &PropertyResult) -> Status {
    match result.outcome {
        Outcome::Safe => Status::Safe,
        Outcome::Unsafe { .. } => Status::Unsafe,
        Outcome::Unknown => Status::Unknown,
    }
}

/// The answer for the model as a whole.
pub fn status(findings: &Findings) -> Status {
    match (findings.failures().next(), findings.all_hold()) {
        (Some(_), _) => Status::Unsafe,
        (None, true) => Status::Safe,
        (None, false) => Status::Unknown,
    }
}

/// The answer of a cover run.
pub fn coverage(findings: &Findings) -> Status {
    let any = |status| findings.results.iter().any(|result| status_of(result) == status);
    match (any(Status::Safe), any(Status::Unknown)) {
        (true, _) => Status::Unreachable,
        (false, true) => Status::Unknown,
        (false, false) => Status::Covered,
    }
}

fn property_object(Property { id, name, source, .. }: &Property) -> Value {
    json!({ "id": id.to_string(), "name": name, "source": source })
}

/// Sets the JSON field `results`.
pub fn state_results(findings: &Findings, wording: Wording, session: &Session) {
    let object = |result: &PropertyResult| {
        let mut object = property_object(&result.property);
        object["status"] = status_of(result).name().into();
        match result.outcome {
            Outcome::Unsafe { step, ref trace, .. } => {
                trace.loop_start().inspect(|&start| object["loop_start"] = start.into());
                (object["step"], object["shortest"]) = (step.into(), result.is_shortest().into());
            }
            Outcome::Unknown => object["safe_steps"] = result.safe_steps.into(),
            Outcome::Safe => {}
        }
        if wording == Wording::Goals {
            object["reached"] = (status_of(result) == Status::Unsafe).into();
        }
        object
    };
    session.fact("results", || findings.results.iter().map(object).collect::<Value>());
}

/// Says which properties fail, unless a table will, and sets the JSON fields of a failure.
pub fn state_failure(findings: &Findings, has_table: bool, session: &Session) {
    session.fact("shortest", || {
        let mut failures = findings.failures().peekable();
        failures.peek().is_some() && failures.all(|(result, ..)| result.is_shortest())
    });
    let Some(first) = findings.failures().map(|(_, step, _)| step).min() else { return };
    for (PropertyResult { property, .. }, step, trace) in findings.failures().filter(|_| !has_table)
    {
        let id = property.id.bad().map_or(property.id.to_string(), |index| index.to_string());
        let source = property
            .source
            .as_ref()
            .filter(|source| property.name.as_ref().is_none_or(|name| !name.contains(*source)));
        let about: Vec<String> =
            property.name.iter().chain(source).map(|it| printable(it)).collect();
        let about =
            if about.is_empty() { String::new() } else { format!(" ({})", about.join(", ")) };
        let when = match trace.loop_start() {
            Some(start) => format!("in a loop of steps {start} to {step}"),
            None => format!("by step {step}"),
        };
        session.note(format_args!("property {id}{about} fails {when}"));
    }
    let indices = findings.failures().filter_map(|(result, ..)| result.property.id.bad());
    session.fact("properties", || indices.collect::<Value>());
    session.fact("failing_step", || first);
    if let Some(start) = findings.failures().next().and_then(|(.., trace)| trace.loop_start()) {
        session.fact("loop_start", || start);
    }
}
