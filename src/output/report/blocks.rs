//! The pieces of the page for one method. All text passes through `escape::xml` here.

use super::mathml::{breakable, math};
use crate::analysis::findings::Findings;
use crate::diagnosis::results::Suspect;
use crate::exact::formula::Formula;
use crate::output::array;
use crate::output::escape::xml;
use crate::output::table::Table;
use crate::output::verification::row::{Row, Tone};
use crate::output::verification::{answer, sections};
use crate::tableau::Tableau;
use crate::tableau::part::Position;

/// A page can scroll, so it shows more stages than a terminal.
const MOST_STAGES: usize = 40;

/// Escaped, with `c^5` and `r_{4,0}` raised and lowered.
fn with_powers(text: &str) -> String {
    let mut pieces = text.split('^').map(xml);
    let first = pieces.next().unwrap_or_default();
    let raised = pieces.fold(first, |out, piece| {
        let length = piece.len()
            - piece.trim_start_matches(|c: char| c.is_ascii_digit() || "jℓβ".contains(c)).len();
        match piece.split_at(length) {
            ("", rest) => format!("{out}^{rest}"),
            (power, rest) => format!("{out}<sup>{power}</sup>{rest}"),
        }
    });
    match raised.split_once("_{").and_then(|(before, rest)| Some((before, rest.split_once('}')?))) {
        Some((before, (index, after))) => format!("{before}<sub>{index}</sub>{after}"),
        None => raised,
    }
}

pub(super) fn paragraph(class: &str, text: &str) -> String {
    format!("<p class=\"{class}\">{}</p>\n", xml(text))
}

pub(super) fn table(table: &Table) -> String {
    let cells = |row: &[String], tag: &str| {
        row.iter().map(|cell| format!("<{tag}>{}</{tag}>", xml(cell))).collect::<String>()
    };
    let body: String =
        table.rows.iter().map(|row| format!("<tr>{}</tr>\n", cells(row, "td"))).collect();
    format!(
        "<div class=\"scroll\"><table class=\"grid\">\n<thead><tr>{}</tr></thead>\n{body}</table></div>\n",
        cells(&table.header, "th")
    )
}

pub(super) fn rows(rows: &[Row]) -> String {
    let row = |row: &Row| {
        let class = match row.tone {
            Tone::Plain => "plain",
            Tone::Good => "good",
            Tone::Notable => "notable",
            Tone::Bad => "bad",
        };
        let notes: String = row
            .notes
            .iter()
            .map(|note| format!("<div class=\"notes\">{}</div>", with_powers(note)))
            .collect();
        let value = match &row.formula {
            Some(formula) => format!(
                "<div class=\"scroll\">{}{}</div>",
                if row.value.starts_with('≈') { "≈ " } else { "" },
                breakable(formula)
            ),
            None => {
                let lines: Vec<String> = row.value.lines().map(xml).collect();
                format!("<span class=\"{class}\">{}</span>", lines.join("<br/>"))
            }
        };
        format!("<tr><th>{}</th><td>{value}{notes}</td></tr>\n", xml(&row.label))
    };
    format!("<table class=\"findings\">\n{}</table>\n", rows.iter().map(row).collect::<String>())
}

/// The answer, the tableau, how far the findings can be trusted, and the claims that fail.
pub(super) fn introduction(findings: &Findings) -> String {
    let line = |(line, tone): (String, Tone)| {
        paragraph(if tone == Tone::Bad { "answer bad" } else { "answer" }, &line)
    };
    let mut out: String = answer::lines(findings).into_iter().map(line).collect();
    out.extend(findings.tableau.source().map(|source| paragraph("soft", source)));
    out += &butcher_array(&findings.tableau, findings.first_repair());
    let boxed = |class: &str, lines: &[String]| {
        format!(
            "<div class=\"evidence {class}\">{}</div>\n",
            lines.iter().map(|line| format!("<p>{}</p>\n", with_powers(line))).collect::<String>()
        )
    };
    out += &boxed(
        if findings.is_exact() { "exact" } else { "approximate" },
        &sections::evidence(findings),
    );
    let failures = findings.failures();
    if !failures.is_empty() {
        out += &boxed("refuted", &failures);
    }
    out
}

pub(super) fn butcher_array(tableau: &Tableau, suspects: &[Suspect]) -> String {
    if tableau.stages() > MOST_STAGES {
        return paragraph(
            "soft",
            &format!("The tableau has {} stages, too many to typeset.", tableau.stages()),
        );
    }
    let (formulas, rounded) = array::shown(tableau);
    let cells = formulas.map_placed(|at: Position, formula| {
        match suspects.iter().find(|suspect| suspect.positions.contains(&at)) {
            Some(suspect) => {
                let shown = math(formula.as_ref().unwrap_or(&Formula::whole(0)));
                format!(
                    "<td class=\"suspect\" title=\"{}should be {}\">{shown}</td>",
                    if suspect.entry == at.to_string() {
                        String::new()
                    } else {
                        xml(&suspect.name) + " "
                    },
                    xml(&suspect.suggestion)
                )
            }
            None => format!("<td>{}</td>", formula.as_ref().map_or(String::new(), math)),
        }
    });
    let mut out = String::new();
    for grid in array::grids(&cells) {
        out.extend((!grid.title.is_empty()).then(|| paragraph("soft", grid.title)));
        out += "<div class=\"scroll\"><table class=\"butcher\">\n";
        for (i, (label, row)) in grid.rows.into_iter().enumerate() {
            let class = if Some(i) == grid.rule { " class=\"weights\"" } else { "" };
            out += &format!(
                "<tr{class}>{}{}</tr>\n",
                label.map_or_else(|name| format!("<td>{name}</td>"), String::clone),
                row.concat()
            );
        }
        out += "</table></div>\n";
    }
    out.extend(tableau.scope.definitions().iter().map(|(name, formula)| {
        format!(
            "<p class=\"scroll\">{} = {}</p>\n",
            math(&Formula::Name(name.clone())),
            math(formula)
        )
    }));
    out.extend(rounded.then(|| paragraph("soft", array::ROUNDED_NOTE)));
    out
}
