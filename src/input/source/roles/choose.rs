//! Gives the vectors beside a matrix their roles.
//!
//! Names give a first guess, and first-order evidence outweighs them: row sums, Σb = 1, Σe = 0.
//! No higher order is looked at, since that would hide swapped weights. A name with the usual
//! meaning needs no evidence, so that one slip cannot make a table vanish.

use super::forms::pairs;
use super::gather::{Array, Cell, Doubt, Form, Group};
use super::layouts::{Layout, layouts};
use super::names::{self, Hint};
use super::scores::{Reading, adds_up};
use super::table::{Refusal, Table};
use crate::input::source::syntax::tree::Span;
use crate::input::source::values::TOO_MANY_STAGES;
use crate::input::source::values::term::Term;
use crate::tableau::MAX_STAGES;

/// A vector that may belong to the matrix at hand.
#[derive(Clone)]
pub(super) struct Vector<'g> {
    pub array: &'g Array,
    pub form: Form,
    pub hint: Option<Hint>,
    /// It belongs to another matrix or scope first, and so needs evidence.
    pub is_borrowed: bool,
}

impl Vector<'_> {
    pub fn is(&self, hint: Hint) -> bool {
        self.hint == Some(hint) && !self.is_borrowed
    }

    /// Its entries by stage, from stage `offset` on.
    pub fn spread(&self, first: i64, offset: usize) -> Option<Vec<Option<Cell>>> {
        let mut cells = vec![None; offset];
        match &self.form {
            Form::Vector(given) => cells.extend(given.iter().cloned().map(Some)),
            Form::Entries(given) => {
                for (k, cell) in given {
                    cells.resize(
                        usize::try_from(k - first).ok().filter(|&k| k <= MAX_STAGES)? + offset,
                        None,
                    );
                    cells.push(Some(cell.clone()));
                }
            }
            _ => return None,
        }
        Some(cells)
    }

    pub fn is_sparse(&self) -> bool {
        matches!(self.form, Form::Entries(_))
    }

    /// As weights: what is not assigned is zero, and room that was never used is cut off.
    pub fn weights(&self, layout: &Layout) -> Option<Vec<Cell>> {
        let unset = || Cell::of(Term::unset(self.array.site));
        let mut cells: Vec<Cell> = self
            .spread(layout.first, 0)?
            .into_iter()
            .map(|cell| cell.unwrap_or_else(unset))
            .collect();
        while cells.len() > layout.rows.len() && cells.pop_if(|last| last.is_unset()).is_some() {}
        // Weights may leave room for the column of nodes.
        if layout.nodes.is_some() && cells.len() == layout.rows.len() + 1 && cells[0].is_zero() {
            cells.remove(0);
        }
        if self.is_sparse() {
            cells.resize_with(cells.len().max(layout.rows.len()), unset);
        }
        Some(cells)
    }
}

pub(super) struct Chooser<'g> {
    pub group: &'g Group,
    pub matrix: &'g Array,
    pub vectors: Vec<Vector<'g>>,
    /// Its name says nothing, so a last row that adds up to 1 does not make it a method.
    pub needs_vectors: bool,
}

impl<'g> Chooser<'g> {
    /// `None` if nothing suggests that the matrix belongs to a method.
    pub fn table(&self) -> Option<Result<Table, Refusal>> {
        let named = self.vectors.iter().find(|vector| {
            vector.is(Hint::Weights) && (vector.array.has_numbers() || vector.array.was_known)
        });
        if let Form::Unknown(doubt) = self.matrix.form {
            let named = named.filter(|b| {
                self.matrix.was_known || (!b.array.is_joined && self.matrix.core.starts_with('a'))
            });
            return named
                .or(self
                    .vectors
                    .iter()
                    .find(|vector| vector.is(Hint::Weights) && self.matrix.was_known))
                .map(|b| Err(self.unreadable(self.matrix, doubt, b)));
        }
        let first = match self.first_index(named) {
            Ok(first) => first,
            Err(refusal) => return named.map(|_| Err(refusal)),
        };
        let mut sizes: Vec<usize> = self
            .vectors
            .iter()
            .filter_map(|vector| vector.spread(first, 0))
            .flat_map(|cells| [cells.len(), cells.len() + 1])
            .collect();
        sizes.sort_unstable();
        sizes.dedup();
        sizes.retain(|&size| size <= MAX_STAGES);
        let gamma = self
            .group
            .scalars
            .iter()
            .find(|(name, ..)| names::plain(name) == "gamma")
            .map(|(_, gamma, _)| gamma);
        let has_diagonal = matches!(&self.matrix.form, Form::Grid(cells) if cells.keys().next_back().is_some_and(|(i, j)| i == j));
        let gamma = gamma.filter(|_| !has_diagonal);
        let mut best: Option<Reading<'_, 'g>> = None;
        let mut layouts = layouts(self.matrix, &sizes, first, gamma);
        // The explicit half shows how a pair is laid out.
        if pairs::is_beside_explicit_square(self.group, self.matrix) {
            layouts.truncate(1);
        }
        match self
            .vectors
            .iter()
            .find(|vector| vector.is(Hint::Diagonal))
            .map(|vector| (vector, &vector.form))
        {
            Some((vector, Form::Unknown(doubt))) => {
                return named.map(|b| Err(self.unreadable(vector.array, *doubt, b)));
            }
            Some((vector, Form::Vector(cells)))
                if layouts.iter().any(|layout| layout.is_zero_from_diagonal(0)) =>
            {
                layouts = layouts
                    .into_iter()
                    .filter_map(|layout| layout.completed(cells, &vector.array.path))
                    .collect();
            }
            _ => {}
        }
        for reading in layouts
            .into_iter()
            .flat_map(|layout| self.readings(layout, gamma.is_some() && self.matrix.is_joined))
        {
            best = best.filter(|best| best.score >= reading.score).or(Some(reading));
        }
        // Weights with the usual name are not passed over for a last row.
        let unread = self
            .vectors
            .iter()
            .find(|vector| vector.is(Hint::Weights) && matches!(vector.form, Form::Unknown(_)));
        match (best, unread) {
            (Some(reading), _)
                if reading.weights.0.is_some_and(|b| b.is(Hint::Weights)) || unread.is_none() =>
            {
                Some(self.complete(reading))
            }
            (_, Some(b @ Vector { form: Form::Unknown(doubt), .. }))
                if self.matrix.is_matrix() && self.matrix.has_numbers() =>
            {
                Some(Err(self.unreadable(b.array, *doubt, b)))
            }
            _ => named
                .filter(|_| {
                    self.matrix.letter.as_deref().is_some()
                        && (self.matrix.is_matrix() || !self.matrix.is_joined)
                })
                .filter(|b| {
                    !self.matrix.is_joined
                        || adds_up(&b.array.cells().into_iter().cloned().collect::<Vec<_>>())
                })
                .map(|b| Err(self.misfit(b))),
        }
    }

    fn refusal(&self, message: String, span: Span, b: &Vector<'g>) -> Refusal {
        let weights: Vec<Cell> = b.array.cells().into_iter().cloned().collect();
        let rows = if let Form::Rows(rows) = &self.matrix.form {
            rows.clone()
        } else {
            vec![self.matrix.cells().into_iter().cloned().collect()]
        };
        Refusal::new(message, span, &rows, &weights)
    }

    fn unreadable(&self, array: &Array, doubt: Doubt, b: &Vector<'g>) -> Refusal {
        let refusal = self.refusal(
            format!("{} cannot be evaluated: {}", array.path, doubt.cause.reason()),
            doubt.span,
            b,
        );
        // Both had numbers under the usual names, even if none is left to show.
        let was_method = self.matrix.was_known
            && b.array.was_known
            && self.matrix.core == "a"
            && self.group.path.is_empty();
        Refusal {
            evidence: refusal.evidence.max(2 * u8::from(was_method)),
            ..refusal.because(doubt.cause)
        }
    }

    fn misfit(&self, b: &Vector<'g>) -> Refusal {
        let (a, count) =
            (&self.matrix.path, b.spread(0, 0).filter(|_| !b.is_sparse()).map(|cells| cells.len()));
        let shape = match &self.matrix.form {
            Form::Rows(rows) => format!(
                "{a} has {} rows of up to {} entries",
                rows.len(),
                rows.iter().map(Vec::len).max().unwrap_or(0)
            ),
            _ => format!("{a} has {} entries", self.matrix.cells().len()),
        };
        let message = match count {
            Some(count) if count > MAX_STAGES => TOO_MANY_STAGES.reason().into(),
            Some(count) if !self.matrix.is_joined => {
                format!("{shape}, but {} gives {count} stages", b.array.path)
            }
            _ if self.group.scalars.iter().any(|(name, ..)| names::plain(name) == "gamma") => {
                format!("ambiguous: γ may or may not be the diagonal of {a}, and no nodes tell")
            }
            _ => format!("{a} and {} do not form a whole tableau: rows are missing", b.array.path),
        };
        let refusal = self.refusal(message, self.matrix.site, b);
        let refusal =
            if count > Some(MAX_STAGES) { refusal.because(TOO_MANY_STAGES) } else { refusal };
        // Two vectors of one length are common, as in multistep methods.
        let is_vector =
            !self.matrix.is_matrix() && self.matrix.cells().len() <= b.array.cells().len() + 1;
        let has_fractions = [self.matrix, b.array]
            .iter()
            .all(|array| array.terms().any(|term| term.integer().is_none()));
        Refusal {
            evidence: if is_vector { 0 } else { refusal.evidence.max(2 * u8::from(has_fractions)) },
            ..refusal
        }
    }

    /// 0 if any index is 0, and else 1.
    fn first_index(&self, b: Option<&Vector<'g>>) -> Result<i64, Refusal> {
        let range =
            |indices: Vec<i64>| indices.iter().copied().min().zip(indices.iter().copied().max());
        let of_vector = |vector: &Vector<'g>| {
            if let Form::Entries(cells) = &vector.form {
                range(cells.keys().copied().collect())
            } else {
                None
            }
        };
        let of_matrix = match &self.matrix.form {
            Form::Grid(cells) => range(cells.keys().flat_map(|&(i, j)| [i, j]).collect()),
            _ => None,
        };
        let named = self.vectors.iter().filter(|vector| {
            !vector.is_borrowed
                && matches!(vector.hint, Some(Hint::Weights | Hint::Nodes | Hint::Embedded))
        });
        let numbered = self.vectors.iter().filter(|vector| {
            !vector.is_borrowed && vector.array.is_joined && vector.hint.is_some()
        });
        let lowest = named
            .filter_map(of_vector)
            .chain(of_matrix)
            .map(|(low, _)| low)
            .min()
            .or(numbered.filter_map(of_vector).map(|(low, _)| low).min());
        let refuse = |message: String| {
            Err(b.map_or(Refusal::new(message.clone(), self.matrix.site, &[], &[]), |b| {
                self.refusal(message, self.matrix.site, b)
            }))
        };
        let is_shifted =
            |zero: (i64, i64), one: (i64, i64)| zero.0 == 0 && one.0 > 0 && one.1 - 1 == zero.1;
        match (of_matrix, b.and_then(of_vector)) {
            (Some((low, high)), _) if low < 0 || high > MAX_STAGES as i64 => {
                refuse(TOO_MANY_STAGES.reason().into())
                    .map_err(|x: Refusal| x.because(TOO_MANY_STAGES))
            }
            (Some(a), Some(b)) if is_shifted(a, b) || is_shifted(b, a) => refuse(
                "ambiguous: the matrix and the vectors seem to count from different first indices"
                    .into(),
            ),
            (None, Some((_, high))) if self.matrix.is_matrix() => {
                let count =
                    if let Form::Rows(rows) = &self.matrix.form { rows.len() as i64 } else { 0 };
                Ok(i64::from(lowest > Some(0) && (high >= count || self.group.counts_from_one)))
            }
            _ => Ok(i64::from(lowest > Some(0))),
        }
    }
}
