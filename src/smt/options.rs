//! `set-option` and `get-option`.

use super::{Refusal, Response};
use crate::job::Settings;
use crate::{itp, solver};

#[derive(Debug, Default)]
pub struct Options {
    pub print_success: bool,
    pub global_declarations: bool,
    pub produce_unsat_cores: bool,
    /// Those of [`ALWAYS_ON`], which change nothing.
    switches: [bool; ALWAYS_ON.len()],
    seed: Option<u32>,
    verbosity: u32,
}

/// What other solvers must be asked for in advance.
const ALWAYS_ON: [&str; 7] = [
    ":incremental",
    ":interactive-mode",
    ":produce-assertions",
    ":produce-assignments",
    ":produce-interpolants",
    ":produce-models",
    ":produce-unsat-assumptions",
];

impl Options {
    pub fn set(&mut self, keyword: &str, value: &str) -> Result<Response, Refusal> {
        let takes = |what: &str| format!("`{keyword}` takes {what}");
        let number = || value.parse().map_err(|_| takes("a whole number below 2^32"));
        match (keyword, self.switch(keyword)) {
            (_, Some(switch)) => *switch = value.parse().map_err(|_| takes("`true` or `false`"))?,
            (":random-seed", _) => self.seed = Some(number()?),
            (":verbosity", _) => self.verbosity = number()?,
            (":regular-output-channel", _) if value == "\"stdout\"" => {}
            // Tools send this to keep remarks in sight. They stay on standard error.
            (":diagnostic-output-channel", _) if matches!(value, "\"stdout\"" | "\"stderr\"") => {}
            (":produce-proofs", _) if value == "false" => {}
            _ => return Ok(Response::Unsupported),
        }
        Ok(Response::Success)
    }

    pub fn get(&mut self, keyword: &str) -> Response {
        Response::Text(match (keyword, self.switch(keyword)) {
            (_, Some(switch)) => switch.to_string(),
            (":random-seed", _) => self.seed.unwrap_or(0).to_string(),
            (":verbosity", _) => self.verbosity.to_string(),
            (":regular-output-channel", _) => "\"stdout\"".into(),
            (":diagnostic-output-channel", _) => "\"stderr\"".into(),
            (":produce-proofs", _) => "false".into(),
            _ => return Response::Unsupported,
        })
    }

    fn switch(&mut self, keyword: &str) -> Option<&mut bool> {
        Some(match keyword {
            ":print-success" => &mut self.print_success,
            ":global-declarations" => &mut self.global_declarations,
            ":produce-unsat-cores" => &mut self.produce_unsat_cores,
            _ => &mut self.switches[ALWAYS_ON.iter().position(|&name| name == keyword)?],
        })
    }

    pub fn solving(&self, settings: &Settings) -> solver::Options {
        self.seeded(settings).solving(solver::Options::default())
    }

    pub fn interpolating(&self, settings: &Settings) -> itp::Options {
        self.seeded(settings).interpolating(itp::Options::default())
    }

    fn seeded(&self, settings: &Settings) -> Settings {
        let mut settings = settings.clone();
        settings.seed = self.seed.or(settings.seed);
        settings
    }
}
