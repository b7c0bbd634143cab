//! The report of `verify`, and its one-line summaries.

pub(super) mod answer;
mod forms;
pub(super) mod json;
mod measures;
pub(super) mod probed;
pub(super) mod row;
pub(super) mod sections;
pub(super) mod summary;

use super::table::{Format, Table};
use super::{array, caption};
use crate::analysis::findings::Findings;
use crate::error::printable;
use crate::tableau::claims::Property;
use row::{Row, Tone};
use sections::{Section, evidence, sections};

/// Every finding on each method, with its evidence.
pub fn verification(methods: &[&Findings], format: Format) -> String {
    caption::joined(methods.iter().map(|findings| report(findings, format)), format)
}

fn report(findings: &Findings, format: Format) -> String {
    match format {
        Format::Text => text(findings, false),
        Format::Json => format!("{}\n", json::verification(findings)),
        _ => {
            let mut table = Table::new(&["method", "property", "value", "evidence"]);
            let name = || findings.tableau.name().to_owned();
            table.push(vec![
                name(),
                "evidence".into(),
                findings.property(Property::Evidence).0.to_string(),
                evidence(findings).join(" "),
            ]);
            for row in sections(findings).into_iter().flat_map(|section| section.rows) {
                table.push(vec![name(), row.label, row.value, row.notes.join("; ")]);
            }
            for half in findings.halves() {
                let rows = own_sections(half).flat_map(|section| section.rows);
                rows.for_each(|row| {
                    table.push(vec![
                        half.tableau.name().into(),
                        row.label,
                        row.value,
                        row.notes.join("; "),
                    ])
                });
            }
            table.render(format)
        }
    }
}

/// Of a half, what the report on its pair does not say.
fn own_sections(half: &Findings) -> impl Iterator<Item = Section> {
    sections(half).into_iter().filter(|section| !["Read from", "Claims"].contains(&section.title))
}

/// The text form of [`verification`], with ANSI colours.
pub fn coloured_verification(methods: &[&Findings]) -> String {
    caption::joined(methods.iter().map(|findings| text(findings, true)), Format::Text)
}

fn text(findings: &Findings, coloured: bool) -> String {
    let paint = |code: &str, text: &str| paint(coloured, code, text);
    let tableau = &findings.tableau;
    let emphasis = |(line, tone): (String, Tone)| {
        paint(if tone == Tone::Plain { "1" } else { tone.code() }, &line) + "\n"
    };
    let mut out: String = answer::lines(findings).into_iter().map(emphasis).collect();
    out += &format!("\n{}\n", paint("1", tableau.name()));
    out.extend(tableau.source().map(|source| printable(source) + "\n"));
    let marked: Vec<_> =
        findings.first_repair().iter().flat_map(|suspect| suspect.positions.clone()).collect();
    out += &format!("\n{}\n", array::text(tableau, &marked));
    for (k, line) in evidence(findings).iter().enumerate() {
        let strength = if findings.is_exact() { "1;32" } else { "1;33" };
        out += &format!("{}\n", paint(if k > 0 { "" } else { strength }, line));
    }
    let brief = |mut all: Vec<Section>| {
        row::refer_to_earlier_witnesses(all.iter_mut().flat_map(|section| &mut section.rows));
        all.into_iter()
    };
    let mut titled: Vec<(String, Section)> =
        brief(sections(findings)).map(|section| (section.title.into(), section)).collect();
    for (half, name) in findings.halves().iter().zip(["Explicit", "Implicit"]) {
        let title = |section: &Section| {
            format!("{name} half ({}): {}", caption::evidence(half), section.title.to_lowercase())
        };
        titled
            .extend(brief(own_sections(half).collect()).map(|section| (title(&section), section)));
    }
    out.extend(titled.into_iter().map(|(title, section)| listed(&title, section.rows, coloured)));
    out
}

fn paint(coloured: bool, code: &str, text: &str) -> String {
    match coloured && !code.is_empty() {
        true => format!("\x1b[{code}m{}\x1b[0m", printable(text)),
        false => printable(text),
    }
}

/// One section as text.
fn listed(title: &str, rows: Vec<Row>, coloured: bool) -> String {
    const LABEL: usize = 25;
    const VALUE: usize = 5;
    let mut out = format!("\n{}\n", paint(coloured, "1", title));
    for row in rows {
        let (value, further) = row.value.split_once('\n').unwrap_or((&row.value, ""));
        let value = paint(coloured, row.tone.code(), value);
        let mut line = format!("  {:<1$} {value}", printable(&row.label), LABEL - 1);
        let mut notes = row.notes.iter();
        let length = row.value.chars().count();
        if let Some(first) = (length < 8 * VALUE).then(|| notes.next()).flatten() {
            line += &(" ".repeat(VALUE.saturating_sub(length).max(2)) + &printable(first));
        }
        out += &format!("{}\n", line.trim_end());
        let below = further.lines().chain(notes.map(String::as_str));
        out.extend(
            below.map(|line| format!("{}{}\n", " ".repeat(2 + LABEL + VALUE), printable(line))),
        );
    }
    out
}
