//! Sums in doubles. They choose among readings of a table, and decide no verdict.

use super::arrays::{Cell, Doubt};
use super::syntax::tree::{Operator, Span};
use super::values::term::Term;

pub(super) fn sum(cells: &[Cell]) -> f64 {
    cells.iter().map(Cell::near).sum()
}

/// Loose enough for tables of four digits.
pub(super) fn agree(x: f64, y: f64) -> bool {
    (x - y).abs() <= 1e-3
}

pub(super) fn adds_up(weights: &[Cell]) -> bool {
    agree(sum(weights), 1.0)
}

pub(super) fn cancels(weights: &[Cell]) -> bool {
    let size: f64 = weights.iter().map(|cell| cell.near().abs()).sum();
    size > 0.0 && sum(weights).abs() <= 1e-3 * size.min(1.0) + 1e-7
}

/// Whether each row is zero from the diagonal on, or from `offset` places to the right of it.
pub(super) fn is_triangular(rows: &[Vec<Cell>], offset: usize) -> bool {
    rows.iter().enumerate().all(|(i, row)| row.iter().skip(i + offset).all(Cell::is_zero))
}

pub(super) fn has_fraction<'c>(cells: impl IntoIterator<Item = &'c Cell>) -> bool {
    cells.into_iter().any(|cell| cell.near().fract().abs() > 0.0)
}

/// How many rows add up to their nodes, of those in which not both are zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rows {
    Few,
    /// One slip leaves as many as that.
    Most,
    All,
}

/// `target` gives the sum that a node asks of its row.
pub(super) fn agreement(rows: &[Vec<Cell>], nodes: &[Cell], target: fn(f64) -> f64) -> Rows {
    let pairs = rows.iter().zip(nodes).filter(|(_, node)| !node.is_unset());
    let sums = pairs.map(|(row, node)| (sum(row), target(node.near())));
    let telling: Vec<bool> =
        sums.filter(|&(x, y)| x != 0.0 || y != 0.0).map(|(x, y)| agree(x, y)).collect();
    match telling.iter().filter(|&&agrees| agrees).count() {
        0 if rows.len() > 1 => Rows::Few,
        count if count == telling.len() => Rows::All,
        count if 2 * count > telling.len() => Rows::Most,
        _ => Rows::Few,
    }
}

pub(super) fn row_sum(row: &[Cell], span: Span) -> Cell {
    let mut terms = row.iter().filter(|cell| !cell.is_zero()).map(|cell| cell.term.clone());
    let first = terms.next().unwrap_or(Ok(Term::unset(span)));
    let add = |sum: Result<Term, Doubt>, term: Result<Term, Doubt>| {
        sum?.combine(Operator::Add, &term?, false, span).map_err(|cause| Doubt { span, cause })
    };
    Cell { term: terms.fold(first, add), label: None }
}

/// What speaks for some numbers being a Runge-Kutta method, and not any matrix and vector. It
/// decides only whether they are worth a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Signs {
    Absent,
    /// Enough for a user who names the file, if it holds nothing better.
    Faint,
    /// Enough in a file that speaks of Runge-Kutta methods, or plainly holds one.
    Plausible,
    /// Enough in any file.
    Plain,
}

/// What the matrix and the weights are called.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Names {
    Usual,
    /// One of them has a usual name.
    Half,
    /// They are the arguments of a call, or the like.
    None,
    Other,
}

impl Signs {
    /// Where the names are usual no one sum is needed, so that a slip cannot make a table vanish.
    pub(super) fn of(rows: &[Vec<Cell>], b: &[Cell], c: Option<&[Cell]>, names: Names) -> Self {
        let entries = || rows.iter().flatten();
        let is_consistent = adds_up(b);
        let moment: f64 = rows.iter().zip(b).map(|(row, weight)| sum(row) * weight.near()).sum();
        let has_fractions = has_fraction(entries().chain(b));
        let has_order_two = is_consistent && agree(moment, 0.5) && has_fractions;
        let has_nodes = c.is_some_and(|c| agreement(rows, c, |c| c) >= Rows::Most);
        let is_explicit = is_triangular(rows, 0) && entries().any(|cell| !cell.is_zero());
        // The nodes of a method lie about the interval from 0 to 1.
        let is_near = |row: &Vec<Cell>| sum(row).is_nan() || (-1.0..=2.0).contains(&sum(row));
        let has_stages = rows.iter().all(is_near) && has_fraction(entries());
        let is_shaped = has_nodes || is_explicit;
        let is_whole = has_stages && is_shaped && has_fraction(b);
        let (is_plain, is_plausible) = match names {
            _ if rows.len() < 2 => (false, names == Names::Usual && is_consistent),
            Names::Usual => (
                has_order_two && (has_stages || is_shaped)
                    || is_whole && (is_consistent || rows.len() > 2),
                is_explicit || has_stages && (is_consistent || has_nodes || has_fraction(b)),
            ),
            Names::Half | Names::None => (
                has_order_two && is_whole,
                has_order_two
                    || has_fractions && has_nodes
                    || is_consistent && is_explicit && (has_fractions || names == Names::Half),
            ),
            Names::Other => (
                has_order_two && is_whole,
                has_order_two
                    || is_consistent && has_nodes && has_stages && (is_explicit || is_whole),
            ),
        };
        match () {
            _ if is_plain => Self::Plain,
            _ if is_plausible => Self::Plausible,
            _ if names == Names::Usual || is_consistent && (is_shaped || has_stages) => Self::Faint,
            _ => Self::Absent,
        }
    }
}
