//! Fills the chosen reading in: the embedded row, and nodes and entries that are left out.

use super::choose::{Chooser, Vector};
use super::gather::{Cell, Doubt, Form};
use super::layouts::{Layout, agree, sum};
use super::names::Hint;
use super::scores::{Reading, adds_up, cancels};
use super::table::{Line, Refusal, Table};
use crate::input::source::syntax::tree::{Operator, Span};
use crate::input::source::values::term::Term;
use crate::tableau::part::Part;

impl<'g> Chooser<'g> {
    pub fn line(&self, vector: Option<&Vector<'g>>, cells: Vec<Cell>, assumed: &str) -> Line {
        let array = vector.map_or(self.matrix, |vector| vector.array);
        Line {
            name: array.path.clone(),
            site: array.site,
            cells,
            assumed: assumed.split_terminator(';').map(str::to_owned).collect(),
        }
    }

    pub fn complete(&self, reading: Reading<'_, 'g>) -> Result<Table, Refusal> {
        let Reading { mut layout, nodes, weights: (weights, b), .. } = reading;
        if let (Some((_, nodes, _)), true) = (&nodes, self.matrix.is_joined) {
            imply_ones(&mut layout, nodes, self.matrix.site);
        }
        let origin = match (weights, layout.weights.is_empty()) {
            (Some(vector), _) if vector.is(Hint::Weights) => "",
            (Some(_), _) => "these are the weights, by their sum or by elimination",
            (None, true) => "no weights are given, so they are the last row",
            (None, false) => "the row under the matrix holds the weights",
        };
        let b = self.line(weights, b, origin);
        let is_free = |vector: &&Vector<'g>| {
            [weights, nodes.as_ref().and_then(|nodes| nodes.0)]
                .into_iter()
                .flatten()
                .all(|taken| !std::ptr::eq(taken, *vector))
        };
        let lost = self.vectors.iter().filter(is_free).find_map(|vector| {
            match (&vector.form, vector.hint) {
                (
                    Form::Unknown(doubt),
                    Some(Hint::Nodes | Hint::Embedded | Hint::Error | Hint::EmbeddedOrError),
                ) if vector.array.was_known && !vector.is_borrowed => Some((vector, *doubt)),
                _ => None,
            }
        });
        if let Some((vector, doubt)) = lost {
            return Err(Refusal::new(
                format!("{} cannot be evaluated: {}", vector.array.path, doubt.cause.reason()),
                doubt.span,
                &layout.rows,
                &b.cells,
            )
            .because(doubt.cause));
        }
        // What is left over from an earlier method is not embedded in this one.
        let is_own = |vector: &&Vector<'g>| {
            !vector.array.is_foreign
                || self.matrix.is_foreign
                || weights.is_some_and(|b| b.array.is_foreign)
        };
        let embedded = match layout.weights.get(1) {
            Some(second) => Some((
                if cancels(second) { Part::B_ERROR } else { Part::B_HAT },
                self.line(None, second.clone(), "its second row of weights is the embedded one"),
            )),
            None => self
                .vectors
                .iter()
                .filter(is_free)
                .filter(is_own)
                .filter_map(|vector| self.embedded(vector, &layout, &b.cells))
                .min_by_key(|(rank, ..)| *rank)
                .map(|(_, part, line)| (part, line)),
        };
        let nodes = nodes.map(|(vector, cells, _)| self.nodes(vector, cells, &layout));
        let mut a = self.line(None, Vec::new(), "");
        a.assumed = layout.assumed;
        // Behind a stage that the names leave out, the later ones cannot be part of this table.
        let weighted = b.cells.iter().rposition(|cell| !cell.is_unset()).map_or(0, |last| last + 1);
        let has_gap = self.matrix.is_joined && layout.rows.get(weighted).is_some_and(Vec::is_empty);
        let mut table = Table::new(a, layout.rows, b, embedded, nodes);
        table.b.cells.truncate(if has_gap { weighted } else { usize::MAX });
        Ok(table.squared(layout.is_open && !has_gap))
    }

    pub fn nodes(
        &self,
        vector: Option<&Vector<'g>>,
        mut cells: Vec<Option<Cell>>,
        layout: &Layout,
    ) -> Line {
        let is_joined = vector.is_some_and(|vector| vector.array.is_joined);
        let (given, stages) = (cells.len(), layout.rows.len());
        cells.resize(given.max(stages), None);
        let mut assumed = match vector {
            None => "its first column holds the nodes;".to_owned(),
            Some(vector) if !vector.is(Hint::Nodes) => {
                "these are the nodes, since the rows add up to them;".to_owned()
            }
            Some(vector) if !vector.is_sparse() && cells[0].is_none() => {
                "they start at the second stage;".to_owned()
            }
            _ => String::new(),
        };
        // Code that names each node leaves out those that need no product: 0 and 1.
        let ends_in_ones = layout.is_zero_from_diagonal(0)
            && stages <= given + 2
            && cells[1.min(given)..given].iter().all(Option::is_some);
        let fill = |(i, cell): (usize, Option<Cell>)| {
            let row = layout.rows.get(i).map_or(&[][..], Vec::as_slice);
            let span = vector.map_or(self.matrix.site, |vector| vector.array.site);
            cell.unwrap_or_else(|| match is_joined {
                true if i >= given && (ends_in_ones || agree(sum(row), 1.0)) => {
                    Cell::of(Term::real(1, span))
                }
                true => row_sum(row, span),
                false => Cell::of(Term::unset(span)),
            })
        };
        if is_joined && cells.iter().skip(1).any(Option::is_none) {
            assumed += "nodes that are left out are 1 at the end, and else the row sums;";
        }
        self.line(vector, cells.into_iter().enumerate().map(fill).collect(), &assumed)
    }

    /// A lower rank is a surer one.
    pub fn embedded(
        &self,
        vector: &Vector<'g>,
        layout: &Layout,
        b: &[Cell],
    ) -> Option<(u8, Part, Line)> {
        let mut cells = vector.weights(layout).filter(|_| vector.array.has_numbers())?;
        let stages = b.len().min(layout.rows.len());
        // An array that counts from 1 in a language that counts from 0.
        if cells.len() == stages + 1 && cells[0].is_zero() && !b[0].is_zero() && !vector.is_sparse()
        {
            cells.remove(0);
        }
        let used = cells.iter().rposition(|cell| !cell.is_zero()).map_or(0, |last| last + 1);
        let fits = cells.len() >= stages && used <= layout.rows.len().max(b.len()) + 1;
        let is_same =
            b.len() == cells.len() && b.iter().zip(&cells).all(|(x, y)| x.near() == y.near());
        let distance = |target: &dyn Fn(usize) -> f64| {
            cells
                .iter()
                .enumerate()
                .map(|(j, cell)| (cell.near() - target(j)).abs().min(1.0))
                .sum::<f64>()
        };
        let is_near_b = distance(&|j| b.get(j).map_or(0.0, Cell::near)) < distance(&|_| 0.0);
        let hint = vector.hint.or(vector.array.faint_hint);
        let is_named = vector.hint.is_some() && !vector.is_borrowed;
        let (rank, part) = match (hint, adds_up(&cells), cancels(&cells)) {
            (Some(Hint::Other | Hint::Nodes | Hint::Diagonal), ..) => return None,
            (Some(Hint::Weights | Hint::Letter) | None, ..) if is_same => return None,
            (Some(Hint::Embedded | Hint::EmbeddedOrError), true, _) if is_named => (0, Part::B_HAT),
            (Some(Hint::Error | Hint::EmbeddedOrError), _, true) if is_named => (1, Part::B_ERROR),
            (Some(Hint::EmbeddedOrDense), _, true) => return None,
            (Some(Hint::EmbeddedOrDense), false, _) if agree(sum(&cells), 0.5) || !is_named => {
                return None;
            }
            (_, true, _) => (if is_named { 2 } else { 4 }, Part::B_HAT),
            (_, _, true) => (if is_named { 2 } else { 4 }, Part::B_ERROR),
            (Some(Hint::Embedded | Hint::EmbeddedOrDense), ..) if is_named => (3, Part::B_HAT),
            (Some(Hint::Error), ..) if is_named => (3, Part::B_ERROR),
            (Some(Hint::EmbeddedOrError), ..) if is_named => {
                (3, if is_near_b { Part::B_HAT } else { Part::B_ERROR })
            }
            _ => return None,
        };
        let assumed = match (part, vector.hint) {
            (Part::B_HAT, Some(Hint::Embedded)) | (Part::B_ERROR, Some(Hint::Error)) => "",
            (Part::B_HAT, _) => "these are embedded weights, judged by their sum",
            _ => "these are error weights, judged by their sum",
        };
        fits.then(|| (rank, part, self.line(Some(vector), cells, assumed)))
    }
}

/// Code that names each entry needs no name for a 1. If a row lacks one entry, and just 1 of its
/// node, that is the one.
pub(super) fn imply_ones(layout: &mut Layout, nodes: &[Option<Cell>], site: Span) {
    for (i, (row, node)) in layout.rows.iter_mut().zip(nodes).enumerate() {
        let missing: Vec<usize> =
            (0..i).filter(|&j| row.get(j).is_none_or(Cell::is_unset)).collect();
        if let ([j], Some(node)) = (&missing[..], node)
            && (sum(row) + 1.0 - node.near()).abs() < 1e-9
        {
            row.resize(row.len().max(i), Cell::of(Term::unset(site)));
            row[*j] = Cell::of(Term::real(1, site));
            layout.assumed.push(format!(
                "A[{},{}] has no name, and is 1 by the row sum",
                i + 1,
                j + 1
            ));
        }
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
