//! Scores the ways in which a layout can get nodes and weights.

use super::choose::{Chooser, Vector};
use super::gather::{Array, Cell, Form};
use super::layouts::{Layout, agree, sum};
use super::names::Hint;

// What each sign is worth when readings compete.
pub(super) const USUAL_NAME: f64 = 2.0;

pub(super) const ADDS_UP: f64 = 3.0;

pub(super) const ALL_ROWS_AGREE: f64 = 4.0;

pub(super) const NOT_A_VECTOR_OF_ITS_OWN: f64 = -1.0;

pub(super) const A_STAGE_SHORT: f64 = -1.0;

/// Their vector, their entries by stage, and the share of the rows that agree with them.
type Nodes<'v, 'g> = (Option<&'v Vector<'g>>, Vec<Option<Cell>>, f64);

pub(super) struct Reading<'v, 'g> {
    pub layout: Layout,
    pub nodes: Option<Nodes<'v, 'g>>,
    pub weights: (Option<&'v Vector<'g>>, Vec<Cell>),
    pub score: f64,
}

impl<'g> Chooser<'g> {
    /// Each way to give this layout nodes and weights, with its score.
    pub fn readings(&self, layout: Layout, doubts_diagonal: bool) -> Vec<Reading<'_, 'g>> {
        let stages = layout.rows.len();
        let mut node_options = Vec::new();
        if let Some(nodes) = &layout.nodes {
            let nodes: Vec<Option<Cell>> = nodes.iter().cloned().map(Some).collect();
            let share = agreement(&layout.rows, &nodes, |c| c);
            if share < 0.5 || (stages < 3 && share < 1.0) {
                return Vec::new();
            }
            node_options.push((ALL_ROWS_AGREE * share, Some((None, nodes, share))));
        } else {
            node_options.push((0.0, None));
        }
        for vector in self.vectors.iter().filter(|vector| {
            layout.nodes.is_none()
                && matches!(vector.hint, None | Some(Hint::Nodes | Hint::Weights | Hint::Letter))
        }) {
            for (offset, nodes) in
                (0..2).filter_map(|offset| Some((offset, vector.spread(layout.first, offset)?)))
            {
                let share = agreement(&layout.rows, &nodes, |c| c);
                let given = nodes.len()
                    - nodes
                        .iter()
                        .rev()
                        .take_while(|node| node.as_ref().is_some_and(Cell::is_unset))
                        .count();
                let is_exact = (given..=nodes.len()).contains(&stages)
                    && (offset == 0 || layout.rows[0].iter().all(Cell::is_zero));
                let fits = match vector.is_sparse() {
                    true => offset == 0 || (vector.array.is_joined && share > 0.5),
                    false => {
                        is_exact
                            || (nodes.len() > stages
                                && (layout.is_open
                                    || (nodes.len() == stages + 1
                                        && nodes[stages]
                                            .as_ref()
                                            .is_some_and(|c| c.near() == 1.0))))
                    }
                };
                let is_usual =
                    vector.is(Hint::Nodes) && (vector.array.has_numbers() || !vector.is_sparse());
                // Weights such as (0, 1) may happen to be the row sums too.
                let are_weights = vector.is(Hint::Weights)
                    && adds_up(&nodes.iter().flatten().cloned().collect::<Vec<_>>());
                if fits
                    && !are_weights
                    && (is_usual
                        || share > 0.5 && (stages > 2 || vector.hint.is_some() || share == 1.0))
                {
                    let score = ALL_ROWS_AGREE * share + if is_usual { USUAL_NAME } else { 0.0 }
                        - if is_exact || vector.is_sparse() { 0.0 } else { 0.5 };
                    node_options.push((score, Some((Some(vector), nodes, share))));
                }
            }
        }
        // A triangle has a diagonal or lacks its first row. Weights for one more stage tell which.
        let is_longer = |vector: &Vector<'g>| {
            (!vector.is_borrowed || vector.array.name.is_empty())
                && matches!(&vector.form, Form::Vector(cells) if cells.len() == stages + 1 && !cells[0].is_zero() && (adds_up(cells) || cancels(cells)))
        };
        let shape_score = if !layout.is_zero_from_diagonal(0) && self.vectors.iter().any(is_longer)
        {
            A_STAGE_SHORT
        } else {
            0.0
        };
        let mut readings = Vec::new();
        for (node_score, nodes) in node_options {
            let is_free = |vector: &&Vector<'g>| {
                nodes
                    .as_ref()
                    .and_then(|nodes| nodes.0)
                    .is_none_or(|taken| !std::ptr::eq(taken, *vector))
            };
            let share = nodes.as_ref().map_or(0.0, |nodes| nodes.2);
            let mut options: Vec<(f64, Option<&Vector<'g>>, Vec<Cell>)> = Vec::new();
            let mut is_spoken_for = self
                .vectors
                .iter()
                .any(|vector| vector.is(Hint::Weights) && vector.array.has_numbers());
            for vector in self.vectors.iter().filter(is_free).filter(|vector| {
                layout.weights.is_empty()
                    && matches!(
                        vector.hint,
                        None | Some(Hint::Weights | Hint::Nodes | Hint::Letter)
                    )
            }) {
                let Some(weights) = vector.weights(&layout).filter(|_| {
                    vector.array.has_numbers()
                        || vector.is(Hint::Weights)
                            && !vector.array.cells().iter().all(|cell| {
                                cell.is_unset() || vector.array.cells().len() > 2 && cell.is_zero()
                            })
                }) else {
                    continue;
                };
                let is_whole = adds_up(&weights);
                let is_padded =
                    layout.rows.iter().skip(weights.len()).flatten().all(Cell::is_unset)
                        && !layout.is_open
                        && layout.rows.iter().flatten().any(Cell::is_unset);
                let fits = weights.len() == stages
                    || (weights.len() > stages && layout.is_open)
                    || (weights.len() < stages
                        && (is_padded || (is_whole && layout.is_zero_from_diagonal(0))));
                let is_lettered =
                    vector.hint.is_some() && !vector.is_borrowed && vector.array.core.len() <= 5;
                is_spoken_for |= fits && is_lettered && share > 0.5;
                let is_near = !vector.array.is_foreign
                    || share > 0.5
                    || self.matrix.letter.as_deref() == Some("a");
                if fits
                    && is_near
                    && (vector.is(Hint::Weights) || is_whole || (is_lettered && share > 0.5))
                {
                    let score = if vector.is(Hint::Weights) {
                        USUAL_NAME
                    } else if vector.hint == Some(Hint::Weights) {
                        1.0
                    } else {
                        0.0
                    };
                    options.push((
                        score + if is_whole { ADDS_UP } else { 0.0 }
                            - if weights.len() == stages
                                || vector.array.name.is_empty() && weights.len() + 1 == stages
                            {
                                0.0
                            } else {
                                0.5
                            },
                        Some(vector),
                        weights,
                    ));
                }
            }
            // A slip in b must not hand its role to some other vector that adds up to 1.
            if options.iter().any(|(_, vector, _)| {
                vector.is_some_and(|vector| vector.is(Hint::Weights) && vector.array.has_numbers())
            }) {
                options.retain(|(_, vector, _)| vector.is_some_and(|vector| vector.hint.is_some()));
            }
            let own = layout.weights.first().unwrap_or(&layout.rows[stages - 1]);
            let ends_at_one = nodes.as_ref().is_some_and(|(_, nodes, _)| {
                nodes.get(stages - 1).cloned().flatten().is_some_and(|c| c.near() == 1.0)
            });
            let is_whole_array = layout.nodes.is_some()
                && !layout.weights.is_empty()
                && (stages > 2 || adds_up(own));
            let has_company =
                is_whole_array || (layout.nodes.is_none() && (!self.needs_vectors || share > 0.5));
            // Rows that all add up to 1 are weights of something else.
            let is_stochastic = layout.rows.iter().skip(1).all(|row| adds_up(row))
                && stages > if adds_up(&layout.rows[0]) { 1 } else { 3 };
            if !is_spoken_for
                && !is_stochastic
                && has_company
                && (adds_up(own)
                    || (share > 0.5 && (ends_at_one || !layout.weights.is_empty()))
                    || self.has_sibling_weights())
            {
                // With nothing else to tell, a triangle with one value on its diagonal is implicit.
                let diagonal = |i: usize| layout.rows[i].get(i).map(Cell::near);
                let is_singly = stages > 1
                    && diagonal(stages - 1) == diagonal(stages - 2)
                    && diagonal(stages - 1).is_some_and(|x| x != 0.0);
                let score = NOT_A_VECTOR_OF_ITS_OWN
                    + if adds_up(own) { ADDS_UP } else { 0.0 }
                    + if is_singly {
                        0.4
                    } else if layout.weights.is_empty() {
                        0.0
                    } else {
                        0.2
                    };
                options.push((score, None, own.clone()));
            }
            for (score, vector, weights) in options {
                let is_far_fetched = !self.matrix.is_matrix()
                    && (self.matrix.cells().len() == 2
                        || self.matrix.letter.as_deref() == Some("b"));
                let has_evidence = (share > 0.5 && (vector.is_some() || !is_far_fetched))
                    || (adds_up(&weights)
                        && nodes.is_none()
                        && !is_far_fetched
                        && !layout.is_subdiagonal);
                let missing = layout
                    .rows
                    .iter()
                    .take(
                        weights
                            .iter()
                            .rposition(|x| !x.is_unset())
                            .map_or(0, |last| last + 1)
                            .max(if vector.is_none() { stages } else { 0 }),
                    )
                    .skip(1)
                    .filter(|row| row.is_empty())
                    .count();
                let is_partial = self.matrix.is_joined
                    && missing > usize::from(vector.is_some() && !doubts_diagonal);
                let is_undecided = doubts_diagonal
                    && (layout.is_guess || layout.is_zero_from_diagonal(0))
                    && share <= 0.5
                    && (vector.is_some() || !adds_up(&weights));
                if (has_evidence || !layout.is_guess || (stages == 1 && vector.is_some()))
                    && !is_partial
                    && !is_undecided
                {
                    readings.push(Reading {
                        layout: layout.clone(),
                        nodes: nodes.clone(),
                        weights: (vector, weights),
                        score: score + node_score + shape_score,
                    });
                }
            }
        }
        readings
    }

    /// Whether the matrix stands beside another, or beside error weights, that make it a method.
    pub fn has_sibling_weights(&self) -> bool {
        let is_kin = |other: &&Array| {
            !std::ptr::eq(*other, self.matrix)
                && other.is_matrix()
                && other.has_numbers()
                && other.letter.as_deref() == Some("a")
        };
        let is_error = |vector: &Vector<'g>| {
            !vector.is_borrowed
                && matches!(vector.hint, Some(Hint::Error | Hint::EmbeddedOrError))
                && cancels(&vector.array.cells().into_iter().cloned().collect::<Vec<_>>())
        };
        self.matrix.letter.as_deref() == Some("a")
            && (self.vectors.iter().any(is_error)
                || self
                    .group
                    .arrays
                    .iter()
                    .filter(is_kin)
                    .any(|other| other.cells().len() == self.matrix.cells().len()))
    }
}

pub(super) fn adds_up(weights: &[Cell]) -> bool {
    agree(sum(weights), 1.0)
}

pub(super) fn cancels(weights: &[Cell]) -> bool {
    let size: f64 = weights.iter().map(|cell| cell.near().abs()).sum();
    size > 0.0 && sum(weights).abs() <= 1e-3 * size.min(1.0) + 1e-7
}

/// The share of the rows that add up to their nodes, among those that can tell.
pub(super) fn agreement(rows: &[Vec<Cell>], nodes: &[Option<Cell>], target: fn(f64) -> f64) -> f64 {
    let pairs = rows
        .iter()
        .zip(nodes)
        .filter_map(|(row, node)| Some((sum(row), target(node.as_ref()?.near()))));
    let telling: Vec<bool> =
        pairs.filter(|&(x, y)| x != 0.0 || y != 0.0).map(|(x, y)| agree(x, y)).collect();
    match telling.len() {
        0 => f64::from(u8::from(rows.len() == 1)),
        count => telling.iter().filter(|&&agrees| agrees).count() as f64 / count as f64,
    }
}
