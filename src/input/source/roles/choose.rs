//! Gives the vectors beside a matrix their roles.
//!
//! Names give a first guess, and first-order evidence outweighs them: row sums, Σb = 1, Σe = 0.
//! No higher order is looked at, since that would hide swapped weights. A name with the usual
//! meaning needs no evidence, so that one slip cannot make a table vanish.

use super::gather::{Array, Cell, Doubt, Form, Group};
use super::layouts::{Layout, SUBDIAGONAL, agree, layouts, sum};
use super::names::{self, Hint};
use super::table::{Line, Refusal, Table};
use crate::input::source::syntax::tree::{Operator, Span};
use crate::input::source::values::term::Term;
use crate::tableau::MAX_STAGES;
use crate::tableau::array::Part;

// What each sign is worth when readings compete.
const USUAL_NAME: f64 = 2.0;
const ADDS_UP: f64 = 3.0;
const ALL_ROWS_AGREE: f64 = 4.0;
const NOT_A_VECTOR_OF_ITS_OWN: f64 = -1.0;
const A_STAGE_SHORT: f64 = -1.0;

/// A vector that may belong to the matrix at hand.
#[derive(Clone)]
pub(super) struct Vector<'g> {
    pub array: &'g Array,
    pub form: Form,
    pub hint: Option<Hint>,
    /// It belongs to another matrix or scope first, and so needs evidence.
    pub is_borrowed: bool,
}

struct Reading<'v, 'g> {
    layout: Layout,
    nodes: Option<(Option<&'v Vector<'g>>, Vec<Option<Cell>>, f64)>,
    weights: (Option<&'v Vector<'g>>, Vec<Cell>),
    score: f64,
}

impl Vector<'_> {
    fn is(&self, hint: Hint) -> bool {
        self.hint == Some(hint) && !self.is_borrowed
    }

    /// Its entries by stage, from stage `offset` on.
    fn spread(&self, first: i64, offset: usize) -> Option<Vec<Option<Cell>>> {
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

    fn is_sparse(&self) -> bool {
        matches!(self.form, Form::Entries(_))
    }

    /// As weights: what is not assigned is zero, and room that was never used is cut off.
    fn weights(&self, layout: &Layout) -> Option<Vec<Cell>> {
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
                    names::matrix_letter(&self.matrix.name).is_some()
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
            format!("{} cannot be evaluated: {}", array.path, doubt.cause),
            doubt.span,
            b,
        );
        // Both had numbers under the usual names, even if none is left to show.
        let was_method = self.matrix.was_known
            && b.array.was_known
            && self.matrix.core == "a"
            && self.group.path.is_empty();
        Refusal { evidence: refusal.evidence.max(2 * u8::from(was_method)), ..refusal }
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
            Some(count) if count > MAX_STAGES => {
                format!("past a limit: a tableau may have {MAX_STAGES} stages")
            }
            Some(count) if !self.matrix.is_joined => {
                format!("{shape}, but {} gives {count} stages", b.array.path)
            }
            _ if self.group.scalars.iter().any(|(name, ..)| names::plain(name) == "gamma") => {
                format!("ambiguous: γ may or may not be the diagonal of {a}, and no nodes tell")
            }
            _ => format!("{a} and {} do not form a whole tableau: rows are missing", b.array.path),
        };
        let refusal = self.refusal(message, self.matrix.site, b);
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
                refuse(format!("past a limit: a tableau may have {MAX_STAGES} stages"))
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

    /// Each way to give this layout nodes and weights, with its score.
    fn readings(&self, layout: Layout, doubts_diagonal: bool) -> Vec<Reading<'_, 'g>> {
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
                if fits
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
                .filter(is_free)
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
                    || names::matrix_letter(&self.matrix.name).as_deref() == Some("a");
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
                        || names::matrix_letter(&self.matrix.name).as_deref() == Some("b"));
                let has_evidence = (share > 0.5 && (vector.is_some() || !is_far_fetched))
                    || (adds_up(&weights)
                        && nodes.is_none()
                        && !is_far_fetched
                        && !layout.assumed.iter().any(|note| note == SUBDIAGONAL));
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
    fn has_sibling_weights(&self) -> bool {
        let is_kin = |other: &&Array| {
            !std::ptr::eq(*other, self.matrix)
                && other.is_matrix()
                && other.has_numbers()
                && names::matrix_letter(&other.name).as_deref() == Some("a")
        };
        let is_error = |vector: &Vector<'g>| {
            !vector.is_borrowed
                && matches!(vector.hint, Some(Hint::Error | Hint::EmbeddedOrError))
                && cancels(&vector.array.cells().into_iter().cloned().collect::<Vec<_>>())
        };
        names::matrix_letter(&self.matrix.name).as_deref() == Some("a")
            && (self.vectors.iter().any(is_error)
                || self
                    .group
                    .arrays
                    .iter()
                    .filter(is_kin)
                    .any(|other| other.cells().len() == self.matrix.cells().len()))
    }

    fn line(&self, vector: Option<&Vector<'g>>, cells: Vec<Cell>, assumed: &str) -> Line {
        let array = vector.map_or(self.matrix, |vector| vector.array);
        Line {
            name: array.path.clone(),
            site: array.site,
            cells,
            assumed: assumed.split_terminator(';').map(str::to_owned).collect(),
        }
    }

    fn complete(&self, reading: Reading<'_, 'g>) -> Result<Table, Refusal> {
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
                format!("{} cannot be evaluated: {}", vector.array.path, doubt.cause),
                doubt.span,
                &layout.rows,
                &b.cells,
            ));
        }
        // What is left over from an earlier method is not embedded in this one.
        let is_own = |vector: &&Vector<'g>| {
            !vector.array.is_foreign
                || self.matrix.is_foreign
                || weights.is_some_and(|b| b.array.is_foreign)
        };
        let embedded = match layout.weights.get(1) {
            Some(second) => Some((
                if cancels(second) { Part::BError } else { Part::BHat },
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

    fn nodes(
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
    fn embedded(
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
        let hint = vector.hint.or(names::faint_hint(&vector.array.name));
        let is_named = vector.hint.is_some() && !vector.is_borrowed;
        let (rank, part) = match (hint, adds_up(&cells), cancels(&cells)) {
            (Some(Hint::Other | Hint::Nodes | Hint::Diagonal), ..) => return None,
            (Some(Hint::Weights | Hint::Letter) | None, ..) if is_same => return None,
            (Some(Hint::Embedded | Hint::EmbeddedOrError), true, _) if is_named => (0, Part::BHat),
            (Some(Hint::Error | Hint::EmbeddedOrError), _, true) if is_named => (1, Part::BError),
            (Some(Hint::EmbeddedOrDense), _, true) => return None,
            (Some(Hint::EmbeddedOrDense), false, _) if agree(sum(&cells), 0.5) || !is_named => {
                return None;
            }
            (_, true, _) => (if is_named { 2 } else { 4 }, Part::BHat),
            (_, _, true) => (if is_named { 2 } else { 4 }, Part::BError),
            (Some(Hint::Embedded | Hint::EmbeddedOrDense), ..) if is_named => (3, Part::BHat),
            (Some(Hint::Error), ..) if is_named => (3, Part::BError),
            (Some(Hint::EmbeddedOrError), ..) if is_named => {
                (3, if is_near_b { Part::BHat } else { Part::BError })
            }
            _ => return None,
        };
        let assumed = match (part, vector.hint) {
            (Part::BHat, Some(Hint::Embedded)) | (Part::BError, Some(Hint::Error)) => "",
            (Part::BHat, _) => "these are embedded weights, judged by their sum",
            _ => "these are error weights, judged by their sum",
        };
        fits.then(|| (rank, part, self.line(Some(vector), cells, assumed)))
    }
}

/// Code that names each entry needs no name for a 1. If a row lacks one entry, and just 1 of its
/// node, that is the one.
fn imply_ones(layout: &mut Layout, nodes: &[Option<Cell>], site: Span) {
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
