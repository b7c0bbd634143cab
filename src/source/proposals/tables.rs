//! Makes a table of the chosen assignment, and adds the embedded row to it.

use super::assignments::{Assignment, Nodes};
use super::layouts::{Matrix, Need, matrices, with_gamma};
use super::vectors::{Kindred, Vector};
use crate::input::vocabulary::has_vocabulary;
use crate::source::arrays::{Cell, Form};
use crate::source::names::Hint;
use crate::source::spelling::as_declared;
use crate::source::sums::{
    Names, Signs, adds_up, agree, cancels, has_fraction, is_triangular, row_sum, sum,
};
use crate::source::syntax::tree::Span;
use crate::source::table::{Line, Refusal, Table};
use crate::source::values::term::Term;
use crate::tableau::concern::Concern;
use crate::tableau::part::Part;

/// What speaks for a vector being the embedded row; the first is the surest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ground {
    WeightsByNameAndSum,
    ErrorsByNameAndSum,
    SumAndHint,
    Name,
    Sum,
}

impl<'g> Kindred<'g> {
    /// `None` if nothing suggests that the matrix belongs to a method.
    pub fn table(&self) -> Option<Result<Table, Refusal>> {
        if let Some(refusal) = self.lost_matrix() {
            return refusal.map(Err);
        }
        let matrices = self.matrices();
        let is_lost = |b: &&Vector<'g>| b.is(Hint::Weights) && matches!(b.form, Form::Unknown(_));
        let lost = self.vectors.iter().find(is_lost);
        let named = self.named_weights().filter(|b| b.says(Hint::Weights));
        let passes_over = |x: &Assignment<'_, 'g>| {
            let is_left = |b: &Vector<'g>| x.node_vector().is_none_or(|c| !std::ptr::eq(c, b));
            named.is_some_and(is_left) && x.weights.is_some_and(|b| !b.is(Hint::Weights))
        };
        match self.choose(&matrices).filter(|(chosen, _)| !passes_over(chosen)) {
            // Weights with the usual name are not passed over for another vector, or a last row.
            Some((chosen, rival))
                if lost.is_none() || chosen.weights.is_some_and(|b| b.is(Hint::Weights)) =>
            {
                let rival = rival.and_then(|rival| self.completed(&rival).ok());
                Some(self.completed(&chosen).map(|table| in_doubt(table, rival)))
            }
            _ => self.without_weights(lost).map(Err),
        }
    }

    fn matrices(&self) -> Vec<Matrix> {
        let lengths = self.vectors.iter().filter_map(|vector| vector.by_stage(self.first, 0));
        let mut sizes: Vec<usize> = lengths.flat_map(|x| [x.len(), x.len() + 1]).collect();
        sizes.sort_unstable();
        sizes.dedup();
        let mut all = matrices(self.matrix, &sizes, self.first);
        let is_nameless = self.matrix.letter.is_none() && !self.matrix.name.is_empty();
        all.retain(|matrix| !(matrix.by_columns && is_nameless));
        // The explicit half shows how a pair is laid out.
        if super::forms::pairs::is_beside_explicit_square(self.group, self.matrix) {
            all.truncate(1);
        }
        let is_open = |x: &&Matrix| {
            is_triangular(&x.rows, x.is_open.into()) && x.weights.is_empty() && !x.by_columns
        };
        let below = || all.iter().filter(is_open);
        let diagonal = self.vectors.iter().find(|vector| vector.is(Hint::Diagonal));
        if let Some(Vector { form: Form::Vector(cells), array, .. }) = diagonal
            && below().next().is_some()
        {
            let note = format!("{} is its diagonal", array.path);
            let fitting = below().filter(|matrix| matrix.rows.len() == cells.len());
            return fitting
                .map(|matrix| matrix.with_diagonal(cells, &note, Need::Nothing))
                .collect();
        }
        let gamma = self.gamma().filter(|_| self.matrix.is_matrix());
        let implicit = gamma.iter().flat_map(|gamma| below().flat_map(|x| with_gamma(x, gamma)));
        let implicit: Vec<Matrix> = implicit.collect();
        [all, implicit].concat()
    }

    fn line(&self, vector: Option<&Vector<'g>>, cells: Vec<Cell>, assumed: &str) -> Line {
        let array = vector.map_or(self.matrix, |vector| vector.array);
        let assumed = Vec::from_iter((!assumed.is_empty()).then(|| assumed.to_owned()));
        Line { name: array.path.clone(), site: array.site, cells, assumed }
    }

    fn completed(&self, chosen: &Assignment<'_, 'g>) -> Result<Table, Refusal> {
        let Assignment { matrix, nodes, weights, b } = chosen;
        let matrix = &mut Matrix::clone(matrix);
        if let Some(nodes) =
            nodes.as_ref().filter(|_| self.matrix.is_joined && self.precedent.is_some())
        {
            imply_ones(matrix, &nodes.cells);
        }
        let origin = match (weights, matrix.weights.is_empty()) {
            (Some(vector), _) if vector.is(Hint::Weights) => "",
            (Some(_), _) => "these are the weights, by their sum or by elimination",
            (None, true) => "no weights are given, so they are the last row",
            (None, false) => "the row under the matrix holds the weights",
        };
        let taken = [*weights, chosen.node_vector()];
        let is_free = |x: &&Vector<'g>| taken.iter().flatten().all(|own| !std::ptr::eq(*own, *x));
        let free = || self.vectors.iter().filter(is_free);
        if let Some(refusal) = free().find_map(|vector| self.lost_vector(vector, &matrix.rows, b)) {
            return Err(refusal);
        }
        // What is left over from an earlier method is not embedded in this one.
        let is_old = self.matrix.is_foreign || weights.is_some_and(|b| b.array.is_foreign);
        let embedded = match matrix.weights.get(1) {
            Some(second) => Some((
                if cancels(second) { Part::B_ERROR } else { Part::B_HAT },
                self.line(None, second.clone(), "its second row of weights is the embedded one"),
            )),
            None => free()
                .filter(|vector| !vector.array.is_foreign || is_old)
                .filter_map(|vector| self.embedded(vector, matrix, b))
                .min_by_key(|(ground, ..)| *ground)
                .map(|(_, part, line)| (part, line)),
        };
        let a = Line { assumed: matrix.assumed.clone(), ..self.line(None, Vec::new(), "") };
        let c = nodes.as_ref().map(|nodes| self.node_line(nodes, matrix));
        let mut table =
            Table::new(a, matrix.rows.clone(), self.line(*weights, b.clone(), origin), embedded, c);
        // Behind a stage that the names leave out, the later ones cannot be part of this table.
        let weighted = b.iter().rposition(|cell| !cell.is_unset()).map_or(0, |last| last + 1);
        let has_gap = self.matrix.is_joined && matrix.rows.get(weighted).is_some_and(Vec::is_empty);
        table.b.cells.truncate(if has_gap { weighted } else { usize::MAX });
        let mut table = table.squared(matrix.is_open && !has_gap);
        let name = &self.matrix.name;
        let are_named = self.matrix.letter.is_some() && origin.is_empty();
        let has_hint = weights.is_some_and(|b| b.hint.is_some());
        table.signs = table.signs(match () {
            _ if are_named => Names::Usual,
            // Any two numbers would do for a matrix whose last row is its weights.
            _ if name.is_empty()
                || weights.is_none() && matrix.weights.is_empty() && self.matrix.is_joined =>
            {
                Names::None
            }
            _ if self.matrix.letter.is_some() || has_hint || has_vocabulary(name) => Names::Half,
            _ => Names::Other,
        });
        if let Some(refusal) = free().find_map(|c| misfit(c, &table)) {
            return Err(refusal);
        }
        if self.precedent.is_some() && (are_named || chosen.nodes.is_some() || table.rows.len() > 2)
        {
            table.signs = table.signs.max(Signs::Plausible);
        }
        (table.is_turned, table.is_confirmed) = (matrix.by_columns, chosen.is_confirmed());
        Ok(table)
    }

    fn node_line(&self, nodes: &Nodes<'_, 'g>, matrix: &Matrix) -> Line {
        let origin = match nodes.vector {
            None => "its first column holds the nodes",
            Some(vector) if !vector.is(Hint::Nodes) => {
                "these are the nodes, since the rows add up to them"
            }
            Some(vector) if nodes.starts_late && !vector.is_sparse() => {
                "they start at the second stage"
            }
            _ => "",
        };
        let mut line = self.line(nodes.vector, nodes.cells.clone(), origin);
        let (given, stages, site) = (line.cells.len(), matrix.rows.len(), line.site);
        line.cells.resize(given.max(stages), Cell::unset(site));
        if !nodes.vector.is_some_and(|vector| vector.array.is_joined) {
            return line;
        }
        // Code that names each node leaves out those that need no product: 0 and 1. Of any other
        // the file says nothing, so it is what a table with no nodes would have.
        let ends_in_ones = is_triangular(&matrix.rows, 0)
            && stages <= given + 2
            && nodes.cells.iter().skip(1).all(|cell| !cell.is_unset());
        if line.cells.iter().skip(1).any(Cell::is_unset) {
            line.assumed
                .push("nodes that are left out are 1 at the end, and else the row sums".into());
        }
        for (i, (node, row)) in line.cells.iter_mut().zip(&matrix.rows).enumerate() {
            let is_one = i >= given && (ends_in_ones || agree(sum(row), 1.0));
            if node.is_unset() {
                *node = if is_one { Cell::of(Term::real(1, site)) } else { row_sum(row, site) };
            }
        }
        line
    }

    fn embedded(
        &self,
        vector: &Vector<'g>,
        matrix: &Matrix,
        b: &[Cell],
    ) -> Option<(Ground, Part, Line)> {
        let mut cells =
            vector.as_weights(matrix, self.first).filter(|_| vector.array.has_numbers())?;
        let stages = b.len().min(matrix.rows.len());
        // An array that counts from 1 in a language that counts from 0.
        if cells.len() == stages + 1 && cells[0].is_zero() && !b[0].is_zero() && !vector.is_sparse()
        {
            cells.remove(0);
        }
        // One more weight is for the slope at the new point, which a full matrix has no row for.
        let room = matrix.rows.len().max(b.len()) + usize::from(is_triangular(&matrix.rows, 1));
        let used = cells.iter().rposition(|cell| !cell.is_zero()).map_or(0, |last| last + 1);
        (cells.len() >= stages && used <= room).then_some(())?;
        let weight = |j: usize| b.get(j).map_or(0.0, Cell::near);
        let is_same = b.len() == cells.len() && (0..b.len()).all(|j| cells[j].near() == weight(j));
        let is_named = vector.hint.is_some() && !vector.is_borrowed;
        let by_sum = if is_named { Ground::SumAndHint } else { Ground::Sum };
        let hint = vector.hint.or(vector.array.faint_hint);
        let (ground, part) = match (hint, adds_up(&cells), cancels(&cells)) {
            (Some(Hint::Other | Hint::Nodes | Hint::Diagonal), ..) => return None,
            (Some(Hint::Weights | Hint::Letter) | None, ..) if is_same => return None,
            (Some(Hint::EmbeddedOrDense) | None, ..) if is_update(&cells, matrix, b) => {
                return None;
            }
            (Some(Hint::Embedded | Hint::EmbeddedOrError), true, _) if is_named => {
                (Ground::WeightsByNameAndSum, Part::B_HAT)
            }
            (Some(Hint::Error | Hint::EmbeddedOrError), _, true) if is_named => {
                (Ground::ErrorsByNameAndSum, Part::B_ERROR)
            }
            (Some(Hint::EmbeddedOrDense), _, true) => return None,
            (Some(Hint::EmbeddedOrDense), false, _) if agree(sum(&cells), 0.5) => return None,
            (_, true, _) => (by_sum, Part::B_HAT),
            (_, _, true) => (by_sum, Part::B_ERROR),
            _ if !is_named => return None,
            (Some(Hint::Embedded | Hint::EmbeddedOrDense), ..) => (Ground::Name, Part::B_HAT),
            (Some(Hint::Error), ..) => (Ground::Name, Part::B_ERROR),
            (Some(Hint::EmbeddedOrError), ..) => {
                let is_nearer =
                    |(j, x): &(usize, &Cell)| (x.near() - weight(*j)).abs() < x.near().abs();
                let is_like_b = 2 * cells.iter().enumerate().filter(is_nearer).count() >= used;
                (Ground::Name, if is_like_b { Part::B_HAT } else { Part::B_ERROR })
            }
            _ => return None,
        };
        let assumed = match (part, vector.hint) {
            (Part::B_HAT, Some(Hint::Embedded)) | (Part::B_ERROR, Some(Hint::Error)) => "",
            (Part::B_HAT, _) => "these are embedded weights, judged by their sum",
            _ => "these are error weights, judged by their sum",
        };
        Some((ground, part, self.line(Some(vector), cells, assumed)))
    }
}

/// Whether dᵀA = bᵀ. Implicit solvers form the new value from the stage values with such a d.
fn is_update(d: &[Cell], matrix: &Matrix, b: &[Cell]) -> bool {
    let product = |j: usize| {
        let terms = d.iter().zip(&matrix.rows);
        terms.map(|(d, row)| d.near() * row.get(j).map_or(0.0, Cell::near)).sum()
    };
    !is_triangular(&matrix.rows, 0)
        && b.iter().enumerate().all(|(j, b)| agree(product(j), b.near()))
}

/// A refusal, if the table has no nodes because those of that name are one too many or too few.
fn misfit(nodes: &Vector<'_>, table: &Table) -> Option<Refusal> {
    let Form::Vector(cells) = &nodes.form else { return None };
    let (count, stages) = (cells.len(), table.rows.len());
    let is_meant = nodes.says(Hint::Nodes) && has_fraction(cells) && table.c.is_none();
    let message = format!(
        "{} has {count} entries, but {} gives {stages} stages",
        nodes.array.path, table.b.name
    );
    let refusal = || Refusal { signs: table.signs, ..table.refusal(message, nodes.array.site) };
    (is_meant && count.abs_diff(stages) == 1).then(refusal)
}

/// Code that names no zero may need no name for a 1 either. This is the one entry that is ever
/// supplied, and only in a file whose other tables of this kind are sound.
fn imply_ones(matrix: &mut Matrix, nodes: &[Cell]) {
    let names_zeros = matrix.rows.iter().flatten().any(|cell| cell.is_zero() && !cell.is_unset());
    for (i, (row, node)) in matrix.rows.iter_mut().zip(nodes).enumerate().skip(3) {
        let mut missing = (0..i).filter(|&j| row.get(j).is_none_or(Cell::is_unset));
        if let (Some(j), None) = (missing.next(), missing.next())
            && !names_zeros
            && (sum(row) + 1.0 - node.near()).abs() < 1e-9
        {
            row.resize(row.len().max(i), Cell::unset(Span::default()));
            row[j] = Cell::of(Term::real(1, Span::default()));
            matrix.assumed.push(format!(
                "A[{},{}] has no name, and is 1 by the row sum",
                i + 1,
                j + 1
            ));
        }
    }
}

fn in_doubt(mut table: Table, rival: Option<Table>) -> Table {
    if let Some(rival) = rival {
        let cause = match table.is_confirmed {
            true => "two readings fit the sums",
            false => "the names and the sums disagree",
        };
        let (taken, other) = (as_declared(&table), as_declared(&rival));
        let message = format!(
            "{cause}; the findings are for the first, and a declaration can choose\n{taken}\n{other}"
        );
        table.doubts.push((Concern::RolesInDoubt, message));
        table.signs = table.signs.max(rival.signs);
    }
    table
}
