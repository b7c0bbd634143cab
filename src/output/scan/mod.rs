//! What `scan` shows: to people, to scripts, and to a CI service.

#[cfg(feature = "cli")]
pub(crate) mod ci;
#[cfg(feature = "cli")]
mod escape;
mod text;

use super::table::{Format, Table};
use super::verification::json;
use super::verification::summary::{COLUMNS, columns, remarks};
use crate::analysis::claims::Outcome;
use crate::analysis::findings::Findings;
use crate::tableau::origin::Roles;

/// Each method with the file that is given with it, its line, and any sign of a fault.
///
/// The text has the faults first, and fits 120 columns. The other formats have one line a method,
/// in the given order. A method's [own source file](crate::Tableau::source_file) replaces the given one.
pub fn scan(methods: &[(&str, &Findings)], format: Format) -> String {
    let methods = methods.iter().map(Method::new);
    match format {
        Format::Text => {
            let (sound, failed): (Vec<_>, Vec<_>) = methods.partition(Method::passes);
            failed.iter().chain(&sound).map(text::entry).collect()
        }
        Format::Json => methods.map(|method| method.json_line()).collect(),
        _ => {
            let mut table = Table::new(
                &[&["place", "method", "known as"], &COLUMNS[..], &["verdict"]].concat(),
            );
            table.rows.extend(methods.map(|method| method.row()));
            if table.rows.is_empty() { String::new() } else { table.render(format) }
        }
    }
}

struct Method<'a> {
    file: &'a str,
    /// Where it starts.
    line: usize,
    findings: &'a Findings,
}

impl<'a> Method<'a> {
    fn new(&(file, findings): &(&'a str, &'a Findings)) -> Self {
        let tableau = &findings.tableau;
        let (file, line) = (tableau.source_file().unwrap_or(file), tableau.line().unwrap_or(1));
        Self { file, line, findings }
    }

    fn passes(&self) -> bool {
        !self.findings.shows_fault() && self.findings.outcome() == Outcome::Holds
    }

    /// Where the reader should look first.
    fn line_of_fault(&self) -> usize {
        self.findings.suspects.first().and_then(|suspect| suspect.line).unwrap_or(self.line)
    }

    fn verdict(&self) -> &'static str {
        match self.passes() {
            true if self.findings.tableau.roles() == Roles::Guessed => "ok if guessed right",
            true => "ok",
            false if self.findings.shows_fault() => "FAILED",
            false => "UNDECIDED",
        }
    }

    fn known(&self) -> Option<String> {
        let nearly = self.findings.closest().map(|name| format!("nearly {name}"));
        self.findings.known_as().map(str::to_owned).or(nearly)
    }

    fn json_line(&self) -> String {
        let mut object = json::verification(self.findings);
        (object["file"], object["line"], object["fault"]) =
            (self.file.into(), self.line.into(), self.findings.shows_fault().into());
        format!("{object}\n")
    }

    fn row(&self) -> Vec<String> {
        let Self { file, line, findings } = self;
        let (name, known) = (findings.tableau.name().into(), self.known().unwrap_or("-".into()));
        let verdict = match findings.inconsistent() {
            Some(order) => format!("FAILED: {} 0", order.key().replace('_', " ")),
            None => self.verdict().into(),
        };
        [
            vec![format!("{file}:{line}"), name, known],
            columns(findings),
            vec![remarks(findings, &verdict)],
        ]
        .concat()
    }
}
