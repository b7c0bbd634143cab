//! Why a matrix that looks like that of a method gives none.

use super::vectors::{Kindred, Vector};
use crate::source::arrays::{Array, Cell, Doubt, Form};
use crate::source::names::Hint;
use crate::source::sums::{Signs, adds_up, has_fraction, is_triangular};
use crate::source::syntax::tree::Span;
use crate::source::table::{Refusal, Table};
use crate::source::values::TOO_MANY_STAGES;
use crate::tableau::MAX_STAGES;

impl<'g> Kindred<'g> {
    /// `Some` if the matrix has no entries to lay out; with a refusal if it has weights beside it.
    pub fn lost_matrix(&self) -> Option<Option<Refusal>> {
        let (matrix, named) = (self.matrix, self.named_weights());
        if let Form::Unknown(doubt) = matrix.form {
            let is_likely = |b: &&Vector<'g>| !b.array.is_joined && matrix.core.starts_with('a');
            let any = self.vectors.iter().find(|b| b.is(Hint::Weights));
            let b = if matrix.was_known { named.or(any) } else { named.filter(is_likely) };
            return Some(b.map(|b| self.unknown(matrix, doubt, b)));
        }
        let diagonal = self.vectors.iter().find(|vector| vector.is(Hint::Diagonal));
        if let Some(&Vector { array, form: Form::Unknown(doubt), .. }) = diagonal {
            return Some(named.map(|b| self.unknown(array, doubt, b)));
        }
        let refuse = |message: &str| named.map(|b| self.refusal(message.into(), matrix.site, b));
        let is_shifted = |x: (i64, i64), y: (i64, i64)| x.0 == 0 && y.0 > 0 && y.1 - 1 == x.1;
        match (self.indices()?, named.and_then(Vector::indices)) {
            ((low, high), _) if low < 0 || high > MAX_STAGES as i64 => {
                Some(refuse(TOO_MANY_STAGES.reason()).map(|x| x.because(TOO_MANY_STAGES)))
            }
            (a, Some(b)) if is_shifted(a, b) || is_shifted(b, a) => Some(refuse(
                "ambiguous: the matrix and the vectors seem to count from different first indices",
            )),
            _ => None,
        }
    }

    /// For nodes or an embedded row that the program had, and that cannot be evaluated.
    pub fn lost_vector(
        &self,
        vector: &Vector<'g>,
        rows: &[Vec<Cell>],
        b: &[Cell],
    ) -> Option<Refusal> {
        let Form::Unknown(doubt) = vector.form else { return None };
        let roles = [Hint::Nodes, Hint::Embedded, Hint::Error, Hint::EmbeddedOrError];
        let is_part = vector.array.was_known && roles.into_iter().any(|role| vector.is(role));
        let message = doubt.about(&vector.array.path);
        is_part.then(|| Refusal::new(message, doubt.span, rows, b).because(doubt.cause))
    }

    /// No assignment fits. `lost` are weights that cannot be evaluated.
    pub fn without_weights(&self, lost: Option<&Vector<'g>>) -> Option<Refusal> {
        let matrix = self.matrix;
        if let Some(b @ &Vector { form: Form::Unknown(doubt), .. }) = lost
            && matrix.is_matrix()
            && matrix.has_numbers()
        {
            return Some(self.unknown(b.array, doubt, b));
        }
        // Numbered scalars are common, so they must look like a matrix and weights.
        let may_be_weights = |b: &&Vector<'g>| matrix.is_matrix() && adds_up(&b.array.in_line());
        let Some(b) = self.named_weights().filter(|b| !matrix.is_joined || may_be_weights(b))
        else {
            return self.lone_triangle();
        };
        matrix.letter.is_some().then(|| self.misfit(b))
    }

    /// A triangle of fractions under a usual name is listed, even if nothing can be its weights.
    fn lone_triangle(&self) -> Option<Refusal> {
        let Array { form: Form::Rows(rows), path, site, letter: Some(_), .. } = self.matrix else {
            return None;
        };
        let message =
            format!("the weights b are missing beside {path}, and no row of it adds up to 1");
        let is_triangle =
            rows.len() > 1 && is_triangular(rows, 2) && has_fraction(rows.iter().flatten());
        is_triangle.then(|| Refusal::new(message, *site, rows, &[]).at_most(Signs::Faint))
    }

    /// Vectors, tuples and scalars that a program computes are seldom a matrix, so they fail no scan.
    pub fn checked(&self, table: Table) -> Result<Table, Refusal> {
        let Array { is_joined, name, .. } = self.matrix;
        let is_typed = self.matrix.is_matrix() && !is_joined && !name.is_empty();
        let signs = [is_typed, self.matrix.has_numbers(), self.matrix.has_letter("a")];
        let is_likely = table.signs == Signs::Plain || signs.into_iter().filter(|&x| x).count() > 1;
        table.checked().map_err(|x| if is_likely { x } else { x.at_most(Signs::Faint) })
    }

    fn refusal(&self, message: String, span: Span, b: &Vector<'g>) -> Refusal {
        match &self.matrix.form {
            Form::Rows(rows) => Refusal::new(message, span, rows, &b.array.in_line()),
            _ => Refusal::new(message, span, &[self.matrix.in_line()], &b.array.in_line()),
        }
    }

    fn unknown(&self, array: &Array, doubt: Doubt, b: &Vector<'g>) -> Refusal {
        let mut refusal =
            self.refusal(doubt.about(&array.path), doubt.span, b).because(doubt.cause);
        // Both had numbers under the usual names, even if none is left to show.
        let were_known = self.matrix.was_known && b.array.was_known;
        if were_known && self.matrix.core == "a" && self.group.path.is_empty() {
            refusal.signs = refusal.signs.max(Signs::Plausible);
        }
        refusal
    }

    fn misfit(&self, b: &Vector<'g>) -> Refusal {
        let (matrix, a) = (self.matrix, &self.matrix.path);
        let count = b.by_stage(0, 0).filter(|_| !b.is_sparse()).map(|cells| cells.len());
        let shape = match &matrix.form {
            Form::Rows(rows) => {
                let width = rows.iter().map(Vec::len).max().unwrap_or(0);
                format!("{a} has {} rows of up to {width} entries", rows.len())
            }
            _ => format!("{a} has {} entries", matrix.cells().len()),
        };
        let message = match count {
            Some(count) if count > MAX_STAGES => {
                let message = TOO_MANY_STAGES.reason().into();
                return self.refusal(message, matrix.site, b).because(TOO_MANY_STAGES);
            }
            Some(count) if !matrix.is_joined => {
                format!("{shape}, but {} gives {count} stages", b.array.path)
            }
            _ if self.gamma().is_some() => {
                format!("ambiguous: γ may or may not be the diagonal of {a}, and no nodes tell")
            }
            _ => format!("{a} and {} do not form a whole tableau: rows are missing", b.array.path),
        };
        let mut refusal = self.refusal(message, matrix.site, b);
        // Two vectors of one length are common, as in multistep methods.
        if !matrix.is_matrix() && matrix.cells().len() <= b.array.cells().len() + 1 {
            refusal = refusal.at_most(Signs::Faint);
        } else if has_fraction(matrix.cells()) && has_fraction(b.array.cells()) {
            refusal.signs = refusal.signs.max(Signs::Plausible);
        }
        refusal
    }
}
