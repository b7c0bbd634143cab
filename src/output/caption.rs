//! The line above a table, which says how far it can be trusted.

use super::escape;
use super::table::Format;
use crate::analysis::findings::Findings;
use crate::error::printable;

pub(super) fn evidence(findings: &Findings) -> String {
    findings.digits().map_or("exact".into(), |digits| format!("approximate, {digits} digits"))
}

/// A paragraph in the given notation. CSV has none, and carries the facts in its columns.
pub(super) fn paragraph(text: &str, format: Format) -> String {
    match format {
        Format::Csv | Format::Json => String::new(),
        Format::Text => format!("{}\n\n", printable(text)),
        Format::Markdown => format!("{}\n\n", escape::markdown(text)),
        Format::Latex => format!("\\noindent {}\n\n", escape::latex(text)),
    }
}

/// The results of several methods in a row. Those in CSV share one header.
pub(super) fn joined(results: impl Iterator<Item = String>, format: Format) -> String {
    let piece = |(k, result): (usize, String)| match format {
        _ if k == 0 => result,
        Format::Csv => result.split_once('\n').map_or(String::new(), |(_, rows)| rows.to_owned()),
        Format::Json => result,
        _ => format!("\n{result}"),
    };
    results.enumerate().map(piece).collect()
}
