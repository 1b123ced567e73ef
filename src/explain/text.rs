//! Stories, verdicts and runs as text.

use std::fmt;

use super::conditions::Check;
use super::listing::Listing;
use super::story::{Line, Step};
use super::{Run, Story, Verdict};

impl fmt::Display for Story {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.listing)?;
        let mut stage = "";
        for (number, step) in (1..).zip(&self.steps) {
            if std::mem::replace(&mut stage, step.stage) != step.stage {
                writeln!(out, "\n== {stage} ==")?;
            }
            write!(out, "{number:>3}. {step}")?;
        }
        if !self.systems.is_empty() {
            writeln!(out, "\n== every system on this proof ==")?;
        }
        for it in &self.systems {
            writeln!(out, "{:>16}  {}", it.system, it.formulas.join(";  "))?;
            for (cut, others) in (1..).zip(&it.implies).filter(|(_, others)| !others.is_empty()) {
                writeln!(out, "{:>18}its I{cut} implies that of {}", "", others.join(", "))?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, (group, clause)) in (1..).zip(&self.clauses) {
            writeln!(out, "{:>4}  {group}: {clause}", format!("C{number}"))?;
        }
        if self.unlisted > 0 {
            writeln!(out, "      and {} more", self.unlisted)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "Note: {note}"))
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.text)?;
        self.details.iter().try_for_each(|detail| writeln!(out, "     {detail}"))?;
        // A single line only repeats the sentence.
        for calculation in self.calculations.iter().filter(|it| it.lines.len() > 1) {
            if let Some(cut) = calculation.cut.filter(|_| self.calculations.len() > 1) {
                writeln!(out, "     Cut {cut}:")?;
            }
            calculation.lines.iter().try_for_each(|line| writeln!(out, "       {line}"))?;
        }
        for it in &self.contrast {
            writeln!(out, "     {}: {}.", it.title, it.size)?;
            writeln!(
                out,
                "       Its circuit has {}: {}",
                super::wording::count(it.gates, "gate"),
                it.formulas.join(";  ")
            )?;
        }
        self.checks.iter().try_for_each(|check| writeln!(out, "     {check}"))
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} ({})", self.name, self.clause)?;
        let result = if self.result == self.filled { "" } else { &self.result };
        let parts = [
            (" with label ", &*self.label),
            (", on ", &self.pivot),
            (" of ", self.owner),
            (", leaves ", &self.resolvent),
            ("; ", &self.rule),
            (": ", &self.filled),
            (" = ", result),
        ];
        parts
            .iter()
            .filter(|(_, part)| !part.is_empty())
            .try_for_each(|(words, part)| write!(out, "{words}{part}"))
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "{} {}. {}",
            if self.holds { "holds:" } else { "FAILS:" },
            self.claim,
            self.text
        )?;
        if self.hint.is_empty() { Ok(()) } else { write!(out, " Hint: {}", self.hint) }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.checks.iter().try_for_each(|check| writeln!(out, "{check}"))
    }
}

impl fmt::Display for Run {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts.iter().try_for_each(|(name, formula)| writeln!(out, "{name}: {formula}"))?;
        self.notes.iter().try_for_each(|note| writeln!(out, "Note: {note}"))?;
        for (number, round) in (1..).zip(&self.rounds) {
            writeln!(out, "{number:>3}. Reached: {}\n     {}", round.reached, round.text)?;
        }
        match self.is_safe {
            None => writeln!(out, "There is no verdict after {} rounds.", self.rounds.len()),
            Some(_) => Ok(()),
        }
    }
}
