//! `drupe options`: lists what `--set` and `--preset` take.

use std::io::{self, Write};

use drupe::job::{Choice, Settings};
use drupe::solver::{OptionInfo, Options, Preset};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Args {
    /// Print one JSON object in place of the tables
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> io::Result<()> {
    let out = &mut io::stdout().lock();
    if args.json {
        return writeln!(out, "{}", as_json());
    }
    for &(part, rows) in Settings::TABLES {
        writeln!(out, "Options of the {part} (--set NAME=VALUE), with default and range:")?;
        for OptionInfo { name, default, min, max, help, .. } in rows {
            let (setting, range) = (format!("{name}={default}"), format!("{min}..{max}"));
            writeln!(out, "  {setting:<28} {range:<14} {help}")?;
        }
        writeln!(out)?;
    }
    writeln!(out, "Choices (--set NAME=VALUE), whose default depends on the command:")?;
    for Choice { name, help, .. } in Settings::CHOICES {
        writeln!(out, "  {name:<10} {help}")?;
    }
    writeln!(out, "\nPresets (--preset NAME):")?;
    for &preset in Preset::ALL {
        writeln!(out, "  {:<10} {}", preset.name(), preset.help())?;
        let settings: Vec<_> =
            changes(preset).map(|(name, value)| format!("{name}={value}")).collect();
        for some in settings.chunks(6) {
            writeln!(out, "  {:<10} {}", "", some.join(" "))?;
        }
    }
    Ok(())
}

/// The options that a preset moves from their defaults.
fn changes(preset: Preset) -> impl Iterator<Item = (&'static str, u32)> {
    let options = Options::preset(preset);
    Options::TABLE.iter().filter_map(move |row| {
        options.get(row.name).filter(|&value| value != row.default).map(|value| (row.name, value))
    })
}

fn as_json() -> Value {
    let options = Settings::TABLES.iter().flat_map(|(part, rows)| {
        rows.iter().map(move |OptionInfo { name, default, min, max, help, .. }| {
            json!({ "name": name, "part": part, "default": default, "min": min, "max": max, "help": help })
        })
    });
    let presets = Preset::ALL.iter().map(|&preset| {
        let sets: Value = changes(preset).collect();
        json!({ "name": preset.name(), "help": preset.help(), "sets": sets })
    });
    let choices = Settings::CHOICES
        .iter()
        .map(|Choice { name, help, .. }| json!({ "name": name, "help": help }));
    json!({ "options": options.collect::<Value>(), "choices": choices.collect::<Value>(), "presets": presets.collect::<Value>() })
}
