//! Gives the vectors beside a matrix the roles of weights and nodes.
//!
//! The shapes say which assignments are possible. Then the names are asked, and the first-order
//! sums: the rows and Σb = 1. No higher order is, since that would hide swapped weights.

use super::layouts::{Matrix, Need};
use super::vectors::{Kindred, Vector};
use crate::input::vocabulary::has_vocabulary;
use crate::source::arrays::{Array, Cell, Form};
use crate::source::names::Hint;
use crate::source::sums::{Rows, adds_up, agreement, cancels, is_triangular};

#[derive(Clone)]
pub(super) struct Nodes<'v, 'g> {
    /// `None` for a column of the matrix.
    pub vector: Option<&'v Vector<'g>>,
    /// By stage. One that is left out is unset.
    pub cells: Vec<Cell>,
    pub starts_late: bool,
    rows: Rows,
    /// It has one entry for each stage, and no more.
    is_exact: bool,
}

#[derive(Clone)]
pub(super) struct Assignment<'v, 'g> {
    pub matrix: &'v Matrix,
    pub nodes: Option<Nodes<'v, 'g>>,
    /// `None` for a row of the matrix.
    pub weights: Option<&'v Vector<'g>>,
    pub b: Vec<Cell>,
}

type Test<'t, 'v, 'g> = &'t dyn Fn(&Assignment<'v, 'g>) -> bool;

impl<'v, 'g> Assignment<'v, 'g> {
    pub fn node_vector(&self) -> Option<&'v Vector<'g>> {
        self.nodes.as_ref()?.vector
    }

    fn rows(&self) -> Rows {
        self.nodes.as_ref().map_or(Rows::Few, |nodes| nodes.rows)
    }

    fn rows_agree(&self) -> bool {
        self.rows() >= Rows::Most
    }

    /// Whether the sums have nothing against it.
    pub fn is_confirmed(&self) -> bool {
        adds_up(&self.b) && (self.nodes.is_none() || self.rows_agree())
    }

    fn goes_against_names(&self) -> bool {
        self.weights.is_some_and(|b| b.says(Hint::Nodes))
            || self.node_vector().is_some_and(|c| c.says(Hint::Weights))
    }

    /// Whether one value fills the diagonal at its end, as in most implicit triangles.
    fn is_singly_implicit(&self) -> bool {
        let rows = self.matrix.rows.iter().enumerate().rev();
        let mut diagonal = rows.map(|(i, row)| row.get(i).map_or(0.0, Cell::near));
        diagonal.next().is_some_and(|last| last != 0.0 && diagonal.next() == Some(last))
    }
}

impl<'g> Kindred<'g> {
    /// The assignment to go by, and one that it may as well be.
    pub fn choose<'v>(
        &'v self,
        matrices: &'v [Matrix],
    ) -> Option<(Assignment<'v, 'g>, Option<Assignment<'v, 'g>>)> {
        let all: Vec<_> = matrices.iter().flat_map(|matrix| self.assignments(matrix)).collect();
        // Each question is put to the assignments that the earlier ones have left.
        let questions: [Test<'_, 'v, 'g>; 15] = [
            &|x| !x.goes_against_names(),
            &|x| x.weights.is_some_and(|b| b.says(Hint::Weights)),
            &|x| self.precedent.is_some_and(|known| known.has_layout_of(x.matrix)),
            &|x| x.rows_agree(),
            &|x| x.node_vector().is_some_and(|c| c.is(Hint::Nodes)),
            &|x| adds_up(&x.b),
            &|x| x.rows() == Rows::All,
            &|x| !self.is_a_stage_short(x.matrix),
            &|x| x.weights.is_some_and(|b| b.is(Hint::Weights)),
            &|x| x.weights.is_some_and(|b| b.hint == Some(Hint::Weights)),
            &|x| x.weights.is_some(),
            &|x| {
                x.weights.is_none()
                    || x.b.len() == x.matrix.rows.len()
                    || x.weights.is_some_and(|b| b.array.name.is_empty())
            },
            &|x| x.nodes.as_ref().is_none_or(|nodes| nodes.is_exact),
            &|x| x.weights.is_none() && x.is_singly_implicit(),
            &|x| !x.matrix.weights.is_empty() && x.matrix.nodes.is_none(),
        ];
        let mut left: Vec<&Assignment<'v, 'g>> = all.iter().collect();
        for question in questions {
            if left.iter().any(|x| question(x)) {
                left.retain(|x| question(x));
            }
        }
        let first = *left.first()?;
        // Unnamed arrays have an order, in which the weights come before the embedded ones.
        let is_rival = |other: &&&Assignment<'v, 'g>| match first.weights.zip(other.weights) {
            Some((x, y)) => {
                !std::ptr::eq(x.array, y.array) && !x.array.name.is_empty() && x.hint.is_none()
            }
            None => false,
        };
        if let Some(&second) = left.iter().find(is_rival) {
            // Of two names such as b4 and b5, the one with the higher number goes first.
            let name = |x: &Assignment<'v, 'g>| x.weights.map(|b| &b.array.name);
            let [x, y] = if name(second) > name(first) { [second, first] } else { [first, second] };
            return Some((x.clone(), Some(y.clone())));
        }
        let by_sums = all.iter().find(|x| x.goes_against_names() && x.rows_agree());
        Some((first.clone(), by_sums.filter(|_| !first.rows_agree()).cloned()))
    }

    /// A triangle has a diagonal or lacks its first row. Weights for one more stage tell which.
    fn is_a_stage_short(&self, matrix: &Matrix) -> bool {
        let is_longer = |vector: &Vector<'g>| {
            let Form::Vector(cells) = &vector.form else { return false };
            (!vector.is_borrowed || vector.array.name.is_empty())
                && cells.len() == matrix.rows.len() + 1
                && !cells[0].is_zero()
                && (adds_up(cells) || cancels(cells))
        };
        !is_triangular(&matrix.rows, 0) && self.vectors.iter().any(is_longer)
    }

    /// Those in which each part has its name or a sum to speak for it.
    fn assignments<'v>(&'v self, matrix: &'v Matrix) -> Vec<Assignment<'v, 'g>> {
        let mut all = Vec::new();
        for nodes in self.nodes(matrix) {
            let without = Assignment { matrix, nodes, weights: None, b: Vec::new() };
            let mut own: Vec<_> =
                self.free_vectors().filter_map(|b| self.with_weights(&without, b)).collect();
            // A slip in b must not hand its role to some other vector that adds up to 1.
            let is_named = |b: &Vector<'g>| b.is(Hint::Weights) && b.array.has_numbers();
            if own.iter().any(|x| x.weights.is_some_and(is_named)) {
                own.retain(|x| x.weights.is_some_and(|b| b.hint.is_some()));
            }
            // Nor must it hand that role to the last row.
            let is_meant = |b: &Vector<'g>| b.is_lettered() || b.array.name.is_empty();
            let has_weights =
                without.rows_agree() && own.iter().any(|x| x.weights.is_some_and(is_meant));
            if !self.vectors.iter().any(is_named) && !has_weights {
                own.extend(self.with_own_row(without));
            }
            all.extend(own.into_iter().filter(|x| self.is_borne_out(x)));
        }
        all
    }

    /// Those whose names leave open that they are the weights or the nodes.
    fn free_vectors(&self) -> impl Iterator<Item = &Vector<'g>> {
        let is_free =
            |hint| matches!(hint, None | Some(Hint::Weights | Hint::Nodes | Hint::Letter));
        self.vectors.iter().filter(move |vector| is_free(vector.hint))
    }

    fn nodes<'v>(&'v self, matrix: &Matrix) -> Vec<Option<Nodes<'v, 'g>>> {
        let stages = matrix.rows.len();
        let nodes = |vector, cells: Vec<Cell>, starts_late, is_exact| {
            let rows = agreement(&matrix.rows, &cells, |c| c);
            Nodes { vector, cells, starts_late, rows, is_exact }
        };
        if let Some(column) = &matrix.nodes {
            return vec![Some(nodes(None, column.clone(), false, true))];
        }
        let of_vector = |vector: &'v Vector<'g>, starts_late: bool| {
            let cells = vector.by_stage(self.first, starts_late.into())?;
            let given = cells.iter().rposition(|c| !c.is_unset()).map_or(0, |last| last + 1);
            let is_exact = (given..=cells.len()).contains(&stages)
                && (!starts_late || matrix.rows[0].iter().all(Cell::is_zero));
            let ends_at_one = cells.len() == stages + 1 && cells[stages].near() == 1.0;
            let starts_alike = !starts_late
                && vector.says(Hint::Nodes)
                && agreement(&matrix.rows, &cells, |c| c) == Rows::All;
            let is_longer = cells.len() > stages && (matrix.is_open || starts_alike) || ends_at_one;
            // Weights such as (0, 1) may happen to be the row sums too.
            let are_weights = vector.is(Hint::Weights) && adds_up(&cells);
            let own = nodes(Some(vector), cells, starts_late, is_exact || vector.is_sparse());
            let fits = match vector.is_sparse() {
                true => !starts_late || vector.array.is_joined && own.rows >= Rows::Most,
                false => is_exact || is_longer,
            };
            let is_named =
                vector.is(Hint::Nodes) && (vector.array.has_numbers() || !vector.is_sparse());
            (fits && !are_weights && (is_named || own.rows >= Rows::Most)).then_some(own)
        };
        let both = |vector| [false, true].map(|starts_late| of_vector(vector, starts_late));
        [None].into_iter().chain(self.free_vectors().flat_map(both).flatten().map(Some)).collect()
    }

    fn with_weights<'v>(
        &self,
        without: &Assignment<'v, 'g>,
        vector: &'v Vector<'g>,
    ) -> Option<Assignment<'v, 'g>> {
        let (matrix, array) = (without.matrix, vector.array);
        let is_taken = without.node_vector().is_some_and(|c| std::ptr::eq(c, vector));
        let b = vector
            .as_weights(matrix, self.first)
            .filter(|_| !is_taken && matrix.weights.is_empty())?;
        // Work space is cleared, and the weights of a tiny table may be lost in a slip.
        let is_blank = |cell: &&Cell| cell.is_unset() || array.cells().len() > 2 && cell.is_zero();
        let is_filled =
            array.has_numbers() || vector.is(Hint::Weights) && !array.cells().iter().all(is_blank);
        // Later rows may be room that is not used, or stages for dense output.
        let has_room = matrix.rows.iter().skip(b.len()).flatten().all(Cell::is_unset)
            && matrix.rows.iter().flatten().any(Cell::is_unset);
        let fits = match b.len().cmp(&matrix.rows.len()) {
            std::cmp::Ordering::Equal => true,
            std::cmp::Ordering::Greater => matrix.is_open,
            std::cmp::Ordering::Less => {
                has_room && !matrix.is_open
                    || is_triangular(&matrix.rows, 0)
                        && (adds_up(&b) || vector.says(Hint::Weights) && without.rows_agree())
            }
        };
        let is_near = !array.is_foreign || without.rows_agree() || self.matrix.has_letter("a");
        let is_meant = vector.is(Hint::Weights)
            || adds_up(&b)
            || (vector.is_lettered() || array.name.is_empty() && !cancels(&b))
                && without.rows_agree();
        let assignment = Assignment { weights: Some(vector), b, ..without.clone() };
        (is_filled && fits && is_near && is_meant).then_some(assignment)
    }

    /// The weights are the row under the matrix, or else its last row.
    fn with_own_row<'v>(&self, without: Assignment<'v, 'g>) -> Option<Assignment<'v, 'g>> {
        let Matrix { rows, weights, nodes, .. } = without.matrix;
        let b = weights.first().or(rows.last())?.clone();
        let last_node = without.nodes.as_ref().and_then(|nodes| nodes.cells.get(rows.len() - 1));
        let may_be_weights = !weights.is_empty() || last_node.is_some_and(|c| c.near() == 1.0);
        let is_called_table =
            has_vocabulary(&self.matrix.path) && rows.len() > 1 && without.matrix.has_blank_corner;
        let is_whole = match nodes {
            Some(_) => !weights.is_empty() && (rows.len() > 2 || adds_up(&b) || is_called_table),
            None => self.may_stand_alone || without.rows_agree(),
        };
        // Rows that all add up to 1 are the weights of something else.
        let is_stochastic = rows.iter().skip(1).all(|row| adds_up(row))
            && rows.len() > if adds_up(&rows[0]) { 1 } else { 3 };
        let is_meant = adds_up(&b)
            || may_be_weights && without.rows_agree()
            || self.precedent.is_some_and(|known| known.weights == self.matrix.name)
            || self.has_partner();
        (is_whole && !is_stochastic && is_meant).then_some(Assignment { b, ..without })
    }

    /// Whether the matrix stands beside another, or beside error weights, that make it a method.
    fn has_partner(&self) -> bool {
        let is_half = |other: &Array| {
            !std::ptr::eq(other, self.matrix)
                && other.is_matrix()
                && other.has_numbers()
                && other.has_letter("a")
                && other.cells().len() == self.matrix.cells().len()
        };
        let is_error = |vector: &Vector<'g>| {
            (vector.is(Hint::Error) || vector.is(Hint::EmbeddedOrError))
                && cancels(&vector.array.in_line())
        };
        self.matrix.has_letter("a")
            && (self.vectors.iter().any(is_error) || self.group.arrays.iter().any(is_half))
    }

    /// Whether its layout has what that needs, and no stage is missing from it.
    fn is_borne_out(&self, x: &Assignment<'_, 'g>) -> bool {
        let (matrix, array) = (x.matrix, self.matrix);
        // Two numbers, or a vector b, are too common to be taken for a matrix on little.
        let is_common = !array.is_matrix() && (array.cells().len() == 2 || array.has_letter("b"));
        let by_nodes = x.rows_agree() && (x.weights.is_some() || !is_common);
        let by_weights = adds_up(&x.b) && x.nodes.is_none() && !is_common;
        let by_precedent = self.precedent.is_some_and(|own| own.is_turned);
        let is_laid_out = match matrix.needs {
            Need::Nothing => true,
            Need::Sums => by_nodes || by_weights,
            // Columns may add up to any vector by chance, so that must be called the nodes.
            Need::Nodes if matrix.by_columns => {
                let is_called = |c: &Vector<'g>| c.hint.is_some() || c.array.name.is_empty();
                by_nodes && x.node_vector().is_some_and(is_called) || by_precedent
            }
            Need::Nodes => {
                by_nodes || matrix.nodes.is_some() && self.precedent.is_some_and(|x| x.is_bordered)
            }
        } || matrix.rows.len() == 1 && x.weights.is_some();
        let has_gamma = array.is_joined && self.gamma().is_some();
        let weighted = x.b.iter().rposition(|b| !b.is_unset()).map_or(0, |last| last + 1);
        let ends_there = x.weights.is_some() && matrix.rows.get(weighted).is_none_or(Vec::is_empty);
        let used = if ends_there { weighted } else { matrix.rows.len() };
        let missing = matrix.rows.iter().take(used).skip(1).filter(|row| row.is_empty()).count();
        let is_partial =
            array.is_joined && missing > usize::from(x.weights.is_some() && !has_gamma);
        // Only nodes, or the sum of a last row, tell whether γ is the diagonal.
        let is_undecided = has_gamma
            && (matrix.needs > Need::Nothing || is_triangular(&matrix.rows, 0))
            && !x.rows_agree()
            && (x.weights.is_some() || !adds_up(&x.b));
        is_laid_out && !is_partial && !is_undecided
    }
}
