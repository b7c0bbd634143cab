//! Prints the results of a scan, each as early as its format allows, and gives the exit code.

use std::path::Path;

use kutta::output::{self, Format, ci};
use kutta::{Error, ErrorKind, Findings, Outcome, Result};

use super::super::{REFUTED, UNUSABLE, io};

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Notation {
    /// For people: faults first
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
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// Annotations for a workflow of GitHub Actions
    Github,
}

impl Notation {
    fn render(self, methods: &[(&str, &Findings)], errors: &[&Error]) -> String {
        match self {
            Self::Text => output::scan(methods, Format::Text),
            Self::Json => output::scan(methods, Format::Json),
            Self::Csv => output::scan(methods, Format::Csv),
            Self::Markdown => output::scan(methods, Format::Markdown),
            Self::Latex => output::scan(methods, Format::Latex),
            Self::Sarif => ci::sarif(methods, errors),
            Self::Github => ci::annotations(methods, errors),
        }
    }

    /// Whether its output may come in pieces.
    fn streams(self) -> bool {
        matches!(self, Self::Text | Self::Json | Self::Github)
    }
}

#[derive(Default)]
pub struct Report {
    notation: Notation,
    /// What is printed at the end.
    methods: Vec<(String, Findings)>,
    errors: Vec<Error>,
    checked: usize,
    faults: usize,
    undecided: usize,
    unreadable: usize,
    not_read: usize,
}

impl Report {
    pub fn new(notation: Notation) -> Self {
        Self { notation, ..Self::default() }
    }

    pub fn add(&mut self, result: Result<(String, Findings)>) {
        match result {
            Ok((file, findings)) => self.add_method(file, findings),
            Err(error) => self.add_error(error),
        }
    }

    fn add_method(&mut self, file: String, findings: Findings) {
        let (is_faulty, is_open) =
            (findings.shows_fault(), findings.outcome() == Outcome::Undecided);
        self.checked += 1;
        self.faults += usize::from(is_faulty);
        self.undecided += usize::from(is_open);
        let follows_faults = self.notation == Notation::Text && !is_faulty && !is_open;
        if self.notation.streams() && !follows_faults {
            io::print(&self.notation.render(&[(&file, &findings)], &[]));
        } else {
            self.methods.push((file, findings));
        }
    }

    fn add_error(&mut self, error: Error) {
        let is_note = error.kind() == ErrorKind::Unsupported;
        *(if is_note { &mut self.not_read } else { &mut self.unreadable }) += 1;
        self.remark(error);
    }

    /// Shows an error, and counts it for nothing.
    pub fn remark(&mut self, error: Error) {
        match error.kind() {
            ErrorKind::Unsupported => io::warn(&error.first_line()),
            _ => io::complain(&error.to_string()),
        }
        if self.notation.streams() {
            io::print(&self.notation.render(&[], &[&error]));
        } else {
            self.errors.push(error);
        }
    }

    /// `root` is named if nothing was found.
    pub fn finish(self, root: &Path) -> u8 {
        let methods: Vec<_> = self.methods.iter().map(|(file, x)| (file.as_str(), x)).collect();
        io::print(&self.notation.render(&methods, &Vec::from_iter(&self.errors)));
        let Self { checked, faults, undecided, unreadable, not_read, .. } = self;
        if checked + unreadable == 0 {
            io::complain(&format!("{}: no Butcher tableau found", root.display()));
            return UNUSABLE;
        }
        io::note(&format!(
            "{checked} checked, {faults} with a fault; {unreadable} unreadable, {not_read} not read"
        ));
        if unreadable + undecided > 0 { UNUSABLE } else { REFUTED * u8::from(faults > 0) }
    }
}
