//! Markdown tables, and the means that go into them.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Context, Result};

/// Added to both sides of a ratio of times, so that instant runs do not decide a mean.
const NOISE: f64 = 0.05;

/// A header and its rows. The first column is text, and the others are numbers.
pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new(header: impl IntoIterator<Item: ToString>) -> Self {
        Self(vec![header.into_iter().map(|title| title.to_string()).collect()])
    }

    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        self.0.push([name.replace('|', "\\|")].into_iter().chain(cells).collect());
    }

    pub fn markdown(&self) -> String {
        let width = |column: usize| self.0.iter().map(|row| row[column].len()).fold(3, usize::max);
        let widths: Vec<_> = (0..self.0[0].len()).map(width).collect();
        let mut rule: Vec<_> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
        rule[0] = "-".repeat(widths[0]);
        let mut text = String::new();
        for row in [&self.0[0], &rule].into_iter().chain(&self.0[1..]) {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                let _ = match column {
                    0 => write!(text, "| {cell:<width$} "),
                    _ => write!(text, "| {cell:>width$} "),
                };
            }
            text += "|\n";
        }
        text
    }
}

/// Prints the tables, and saves them at `path`.
pub fn publish(path: &Path, tables: &[Table]) -> Result<()> {
    let text = tables.iter().map(Table::markdown).collect::<Vec<_>>().join("\n");
    print!("{text}");
    std::fs::write(path, text).with_context(|| path.display().to_string())
}

pub fn time_ratio(seconds: f64, reference: f64) -> f64 {
    (seconds + NOISE) / (reference + NOISE)
}

/// Of no values, it is not a number.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0., 0.), |(sum, count), value| (sum + value, count + 1.));
    sum / count
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    mean(values.into_iter().map(f64::ln)).exp()
}

/// A cell with two decimals, or a dash for what is not a number.
pub fn decimal(value: f64) -> String {
    if value.is_nan() { "-".to_owned() } else { format!("{value:.2}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_aligned_and_keeps_its_columns() {
        let mut table = Table::new(["file", "ratio"]);
        table.row("a|b.cnf", [decimal(geometric_mean([2., 8.]))]);
        table.row("none", [decimal(mean([]))]);
        let expected = "| file     | ratio |\n| -------- | ----: |\n| a\\|b.cnf |  4.00 |\n| none     |     - |\n";
        assert_eq!(table.markdown(), expected);
    }
}
