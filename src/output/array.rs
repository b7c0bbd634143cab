//! The tableau as a textbook prints it.

use num_rational::BigRational;
use num_traits::Signed;

use super::math;
use crate::exact::decimal;
use crate::exact::formula::Formula;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::array::{Array, Entry, Position};

/// Larger tableaux would bury the findings.
const MOST_SHOWN_STAGES: usize = 17;
const PAGE_WIDTH: usize = 110;
/// An exact entry may take this many characters before it is shown as a decimal.
const WIDEST_CELL: usize = 24;
const SHOWN_DIGITS: usize = 8;
pub(super) const ROUNDED_NOTE: &str =
    "Decimals are shown to 8 digits; the analysis uses the full values.";

/// What to print for each entry, with nodes always, and whether some were rounded for it.
/// Zeros above the diagonal of a triangular matrix are left blank.
pub(super) fn shown(tableau: &Tableau) -> (Array<Option<Formula>>, bool) {
    let mut rounded = false;
    let mut as_decimal = |x: &BigRational| {
        let text = decimal::short(x, SHOWN_DIGITS);
        rounded |=
            decimal::parse(text.trim_start_matches('-')).is_none_or(|shown| shown != x.abs());
        Formula::decimal(&text)
    };
    let formulas = match tableau.entries() {
        Some(entries) => with_nodes(entries).map(|entry| {
            let fits = |formula: &Formula| {
                math::radicals(&formula.to_string()).chars().count() <= WIDEST_CELL
            };
            let tidy = (entry.value.bits() < 256).then(|| entry.value.formula());
            let written = Some(entry.formula.clone()).filter(|written| {
                // A quotient such as 1.0/3.0 looks better as the fraction that it is.
                entry.value.as_rational().is_none()
                    || !matches!(written.unsigned().1, Formula::Product(_) | Formula::Sum(_))
            });
            let is_decimal = entry.formula.literal().is_some();
            let exact = [written, tidy].into_iter().flatten().find(fits).filter(|_| !is_decimal);
            exact.unwrap_or_else(|| as_decimal(&entry.value.approximate(64)))
        }),
        None => tableau.enclosures(64).map(|x| as_decimal(&x.midpoint())),
    };
    let zero = Formula::whole(0);
    let is_empty = |offset: usize| {
        formulas.a.iter().enumerate().all(|(i, row)| row[i + offset..].iter().all(|x| *x == zero))
    };
    let first_blank = (0..2).find(|&offset| is_empty(offset));
    let is_blank = |at: Position| {
        at == Position::matrix(at.row, at.column)
            && first_blank.is_some_and(|k| at.column >= at.row + k)
    };
    (formulas.map_placed(|at, formula| (!is_blank(at)).then(|| formula.clone())), rounded)
}

/// With the row sums for nodes if none are given.
pub(super) fn with_nodes(entries: &Array<Entry>) -> Array<Entry> {
    let sum = |row: &Vec<Entry>| Entry::exact(Scalar::sum(row.iter().map(|entry| &entry.value)));
    let c = entries.c.clone().unwrap_or_else(|| entries.a.iter().map(sum).collect());
    Array { c: Some(c), ..entries.clone() }
}

/// Columns that do not fit the page follow in further blocks. `marked` entries get ‹ ›.
pub(super) fn text(tableau: &Tableau, marked: &[Position]) -> String {
    if tableau.stages() > MOST_SHOWN_STAGES {
        return format!("  ({} stages: `kutta export` prints the tableau)\n", tableau.stages());
    }
    let (formulas, rounded) = shown(tableau);
    let cells = formulas.map_placed(|at, formula| {
        let text =
            formula.as_ref().map_or(String::new(), |formula| math::radicals(&formula.to_string()));
        if marked.contains(&at) {
            format!("‹{}›", if text.is_empty() { "0" } else { &text })
        } else {
            text
        }
    });
    let mut rows: Vec<(&str, &Vec<String>)> =
        cells.c.iter().flatten().map(String::as_str).zip(&cells.a).collect();
    rows.push(("", &cells.b));
    rows.extend(cells.embedded.iter().map(|(part, weights)| (part.key(), weights)));
    let width = |text: &str| text.chars().count();
    let margin = rows.iter().map(|(node, _)| width(node)).max().unwrap_or(0);
    let widths: Vec<usize> = (0..cells.stages())
        .map(|j| rows.iter().map(|(_, row)| width(&row[j]) + 2).max().unwrap_or(0))
        .collect();
    let (mut out, mut start) = (String::new(), 0);
    while start < widths.len() {
        let fits =
            |&end: &usize| margin + 4 + widths[start..end].iter().sum::<usize>() <= PAGE_WIDTH;
        let end = (start + 1..=widths.len()).take_while(fits).last().unwrap_or(start + 1);
        if start > 0 {
            out += &format!("\n  from column {}:\n", start + 1);
        }
        for (i, (node, row)) in rows.iter().enumerate() {
            if i == cells.stages() {
                out += &format!(
                    "  {}┼{}\n",
                    "─".repeat(margin + 1),
                    "─".repeat(widths[start..end].iter().sum())
                );
            }
            let entries: String =
                (start..end).map(|j| format!("{:>1$}", row[j], widths[j])).collect();
            if start == 0 || !entries.trim().is_empty() {
                out += format!("  {node:>margin$} │{entries}").trim_end();
                out.push('\n');
            }
        }
        start = end;
    }
    for (name, formula) in
        tableau.scope.definitions().iter().filter(|(name, _)| name.len() + 4 < WIDEST_CELL)
    {
        let line = format!("  {name} = {}\n", math::radicals(&formula.to_string()));
        if line.len() < 2 * PAGE_WIDTH {
            out += &line;
        }
    }
    out.extend(rounded.then(|| format!("  {ROUNDED_NOTE}\n")));
    out
}
