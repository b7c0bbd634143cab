//! A table of plain-text cells, written as text, CSV, Markdown or LaTeX.

use super::escape;
use crate::error::printable;

/// The notation in which a result is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// One object a line
    Json,
    /// Comma-separated values
    Csv,
    /// A Markdown table
    Markdown,
    /// A LaTeX table that needs no package
    Latex,
}

/// Cells hold plain text; each notation escapes them.
pub(crate) struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(header: &[&str]) -> Self {
        Self { header: header.iter().map(|&cell| cell.to_owned()).collect(), rows: Vec::new() }
    }

    pub fn push(&mut self, row: Vec<String>) {
        self.rows.push(row);
    }

    fn lines(&self) -> impl Iterator<Item = &Vec<String>> {
        std::iter::once(&self.header).chain(&self.rows)
    }

    /// JSON has its own shape for each result, so here it falls back to text.
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text | Format::Json => self.text(),
            Format::Csv => self.lines().map(|row| joined(row, escape::csv, ",") + "\n").collect(),
            Format::Markdown => self.markdown(),
            Format::Latex => self.latex(),
        }
    }

    fn text(&self) -> String {
        let width = |column: usize| {
            self.lines().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
        };
        let widths: Vec<usize> = (0..self.header.len()).filter_map(width).collect();
        let mut out = String::new();
        for row in self.lines() {
            let mut line = String::new();
            for (cell, width) in row.iter().zip(&widths) {
                line += &printable(cell);
                line += &" ".repeat(width + 2 - cell.chars().count());
            }
            out += line.trim_end();
            out.push('\n');
        }
        out
    }

    fn markdown(&self) -> String {
        let line = |row: &Vec<String>| format!("| {} |\n", joined(row, escape::markdown, " | "));
        let body: String = self.rows.iter().map(line).collect();
        format!("{}|{}\n{body}", line(&self.header), "---|".repeat(self.header.len()))
    }

    fn latex(&self) -> String {
        let line = |row: &Vec<String>| format!("{} \\\\\n", joined(row, escape::latex, " & "));
        let body: String = self.rows.iter().map(line).collect();
        let (columns, header) = ("l".repeat(self.header.len()), line(&self.header));
        format!(
            "\\begin{{tabular}}{{{columns}}}\n\\hline\n{header}\\hline\n{body}\\hline\n\\end{{tabular}}\n"
        )
    }
}

fn joined(row: &[String], escape: fn(&str) -> String, separator: &str) -> String {
    row.iter().map(|cell| escape(cell)).collect::<Vec<_>>().join(separator)
}
