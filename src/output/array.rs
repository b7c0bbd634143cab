//! The tableau as a textbook prints it.

use num_rational::BigRational;
use num_traits::Signed;

use super::math;
use crate::exact::formula::Formula;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::part::{Part, Position, Role};
use crate::tableau::sheet::Sheet;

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
pub(super) fn shown(tableau: &Tableau) -> (Sheet<Option<Formula>>, bool) {
    let mut rounded = false;
    let mut as_decimal = |x: &BigRational| {
        let text = decimal::short(x, SHOWN_DIGITS);
        rounded |=
            decimal::parse(text.trim_start_matches('-')).is_none_or(|shown| shown != x.abs());
        Formula::decimal(&text)
    };
    let formulas = match with_nodes(tableau) {
        Some(entries) => entries.map(|entry| {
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
        None => Sheet::butcher(&tableau.enclosures(64)).map(|x| as_decimal(&x.midpoint())),
    };
    let zero = Formula::whole(0);
    let is_empty = |part: Part, offset: usize| {
        formulas.iter().all(|(at, x)| at.part != part || at.column < at.row + offset || *x == zero)
    };
    let squares = formulas
        .blocks()
        .map(|(part, _)| part)
        .filter(|part| part.is_matrix() && part.role != Role::Dense);
    let blanks: Vec<(Part, usize)> = squares
        .filter_map(|part| Some((part, (0..2).find(|&offset| is_empty(part, offset))?)))
        .collect();
    let is_blank = |at: Position| {
        blanks.iter().any(|&(part, offset)| at.part == part && at.column >= at.row + offset)
    };
    (formulas.map_placed(|at, formula| (!is_blank(at)).then(|| formula.clone())), rounded)
}

/// With the row sums for nodes, in each Butcher tableau that gives none.
pub(super) fn with_nodes(tableau: &Tableau) -> Option<Sheet<Entry>> {
    let sheet = Sheet::clone(&*tableau.as_sheet()?);
    let sum = |row: &Vec<Entry>| Entry::exact(Scalar::sum(row.iter().map(|entry| &entry.value)));
    let lacking = sheet
        .sections()
        .into_iter()
        .filter(|section| section.is_butcher() && sheet.rows(section.part(Role::C)).is_none());
    let nodes = lacking
        .map(|section| {
            (section.part(Role::C), vec![sheet.array(section).a.iter().map(sum).collect()])
        })
        .collect();
    Some(sheet.with(nodes))
}

/// Rows to print together, each behind its label.
pub(super) struct Grid<'a, T> {
    pub title: &'static str,
    /// A node, or the name of a part.
    pub rows: Vec<(Result<&'a T, &'static str>, &'a Vec<T>)>,
    /// The row above which a Butcher array has its rule.
    pub rule: Option<usize>,
}

/// A Butcher array for each tableau, and a grid for each other part.
pub(super) fn grids<T>(cells: &Sheet<T>) -> Vec<Grid<'_, T>> {
    let mut grids = Vec::new();
    for section in cells.sections() {
        let rows = |role: Role| cells.rows(section.part(role)).into_iter().flatten();
        if section.is_butcher() {
            let stages = rows(Role::C).flatten().map(Ok).zip(rows(Role::A));
            let weights = [(Role::B, ""), (Role::BHat, "b_hat"), (Role::BError, "b_error")]
                .into_iter()
                .flat_map(|(role, label)| rows(role).map(move |row| (Err(label), row)));
            grids.push(Grid {
                title: section.key(),
                rows: stages.chain(weights).collect(),
                rule: Some(cells.stages()),
            });
        }
        let mut after_vector = false;
        for (part, rows) in cells.blocks().filter(|(part, _)| {
            part.section == section && (!section.is_butcher() || part.role == Role::Dense)
        }) {
            let labelled = rows
                .iter()
                .enumerate()
                .map(|(i, row)| (Err(if i == 0 { part.name() } else { "" }), row));
            match grids.last_mut() {
                Some(open) if after_vector && !part.is_matrix() => open.rows.extend(labelled),
                _ => grids.push(Grid { title: "", rows: labelled.collect(), rule: None }),
            }
            after_vector = !part.is_matrix();
        }
    }
    grids
}

/// `marked` entries get ‹ ›.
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
    let mut out = grids(&cells).iter().map(columns).collect::<Vec<_>>().join("\n");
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

/// Columns that do not fit the page follow in further blocks.
fn columns(grid: &Grid<'_, String>) -> String {
    let rows: Vec<(&str, &Vec<String>)> = grid
        .rows
        .iter()
        .map(|(label, row)| (label.map_or_else(|name| name, String::as_str), *row))
        .collect();
    let width = |text: &str| text.chars().count();
    let margin = rows.iter().map(|(node, _)| width(node)).max().unwrap_or(0);
    let count = rows.iter().map(|(_, row)| row.len()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..count)
        .map(|j| rows.iter().filter_map(|(_, row)| Some(width(row.get(j)?) + 2)).max().unwrap_or(0))
        .collect();
    let (mut out, mut start) =
        (if grid.title.is_empty() { String::new() } else { format!("  {}:\n", grid.title) }, 0);
    while start < count {
        let fits =
            |&end: &usize| margin + 4 + widths[start..end].iter().sum::<usize>() <= PAGE_WIDTH;
        let end = (start + 1..=count).take_while(fits).last().unwrap_or(start + 1);
        if start > 0 {
            out += &format!("\n  from column {}:\n", start + 1);
        }
        for (i, (node, row)) in rows.iter().enumerate() {
            if Some(i) == grid.rule {
                out += &format!(
                    "  {}┼{}\n",
                    "─".repeat(margin + 1),
                    "─".repeat(widths[start..end].iter().sum())
                );
            }
            let entries: String =
                (start..end.min(row.len())).map(|j| format!("{:>1$}", row[j], widths[j])).collect();
            if start == 0 || !entries.trim().is_empty() || (grid.rule.is_none() && !node.is_empty())
            {
                out += format!("  {node:>margin$} │{entries}").trim_end();
                out.push('\n');
            }
        }
        start = end;
    }
    out
}
