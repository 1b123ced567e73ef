//! Turns the command line that SymbiYosys gives each of its engines into drupe's own.

use std::ffi::OsString;
use std::io::Write;

use clap::CommandFactory;

use super::{Args, Tool};

/// The depths that the real tools take when they are given none.
const AIGBMC_DEPTH: &str = "10";
const BTORMC_DEPTH: &str = "20";

/// The model is the last word. Flags that only tune the real tool are dropped with a warning, so that
/// an old `.sby` file still runs.
pub fn translate(tool: Tool, mut words: Vec<OsString>) -> Vec<OsString> {
    if words.len() < 2 {
        return words;
    }
    let mut flags = words.drain(1..words.len() - 1).collect::<Vec<_>>().into_iter();
    let mut own: Vec<OsString> = match tool {
        Tool::Aigbmc => vec!["--depth".into(), AIGBMC_DEPTH.into()],
        Tool::Btormc => vec!["--depth".into(), BTORMC_DEPTH.into()],
        _ => Vec::new(),
    };
    let (mut command, mut keeps_values, mut is_first) = (Args::command(), false, true);
    command.build();
    while let Some(word) = flags.next() {
        let text = word.to_string_lossy();
        let starts_line = std::mem::take(&mut is_first);
        match (tool, &*text) {
            (Tool::Aigbmc, number) if starts_line && number.parse::<usize>().is_ok() => {
                own.extend(["--depth".into(), word.clone()]);
            }
            (Tool::Ric3, "--end" | "--bmc-max-k") | (Tool::Btormc, "-kmax") => {
                own.extend(["--depth".into()].into_iter().chain(flags.next()));
            }
            (Tool::Btormc, "--stop-first") => {
                own.extend(flags.next().filter(|value| value == "0").map(|_| "--cover".into()));
            }
            (Tool::Ric3, "-e" | "-v") | (Tool::Btormc, "-v") => drop(flags.next()),
            (Tool::Ric3, "--witness") | (Tool::Suprove, "+simple_liveness") => {}
            _ => {
                if text.starts_with(['-', '+']) && text != "-" {
                    let name = text.trim_start_matches('-').split('=').next();
                    // Avy's own --verbose takes a number.
                    let is_named = |flag: &clap::Arg| flag.get_long() == name;
                    keeps_values = name != Some("verbose") && command.get_arguments().any(is_named);
                }
                if keeps_values {
                    own.push(word.clone());
                } else {
                    let _ =
                        writeln!(std::io::stderr(), "warning: ignoring `{}`", text.escape_debug());
                }
            }
        }
    }
    words.splice(1..1, own);
    words
}
