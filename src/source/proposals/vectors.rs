//! The vectors that may belong to a matrix, also where two share one array.

use super::Precedent;
use super::layouts::Matrix;
use crate::source::arrays::{Array, Cell, Form, Group, reach};
use crate::source::names::{self, Hint};
use crate::source::sums::{adds_up, cancels, is_triangular};
use crate::tableau::MAX_STAGES;

/// Among more arrays than this, one whose name says nothing is not tried.
const MOST_STRANGERS: usize = 50;

/// A matrix, and all that may belong to it.
pub(super) struct Kindred<'g> {
    pub group: &'g Group,
    pub matrix: &'g Array,
    pub vectors: Vec<Vector<'g>>,
    /// The index of the first stage, where entries are assigned one by one.
    pub first: i64,
    /// Its name is enough to make it a method, if its last row adds up to 1.
    pub may_stand_alone: bool,
    pub precedent: Option<&'g Precedent>,
}

#[derive(Clone)]
pub(super) struct Vector<'g> {
    pub array: &'g Array,
    pub form: Form,
    pub hint: Option<Hint>,
    /// Its hint is that of a letter which other conventions use for another part.
    is_convention: bool,
    /// It belongs to another matrix or scope first, so its name counts for nothing.
    pub is_borrowed: bool,
}

impl Vector<'_> {
    pub fn is(&self, hint: Hint) -> bool {
        self.hint == Some(hint) && !self.is_borrowed
    }

    /// Whether its name has this meaning to every reader.
    pub fn says(&self, hint: Hint) -> bool {
        self.is(hint) && !self.is_convention
    }

    /// Whether it has one of the letters of a tableau, whichever part that stands for.
    pub fn is_lettered(&self) -> bool {
        self.hint.is_some() && !self.is_borrowed && self.array.core.len() <= "alpha".len()
    }

    pub fn is_sparse(&self) -> bool {
        matches!(self.form, Form::Entries(_))
    }

    /// Its entries by stage, from stage `offset` on.
    pub fn by_stage(&self, first: i64, offset: usize) -> Option<Vec<Cell>> {
        let unset = Cell::unset(self.array.site);
        let mut cells = vec![unset.clone(); offset];
        match &self.form {
            Form::Vector(given) => cells.extend_from_slice(given),
            Form::Entries(given) => {
                for (k, cell) in given {
                    let stage = usize::try_from(k - first).ok().filter(|&k| k <= MAX_STAGES)?;
                    cells.resize(stage + offset, unset.clone());
                    cells.push(cell.clone());
                }
            }
            _ => return None,
        }
        Some(cells)
    }

    /// What is not assigned is zero, and room that was never used is cut off.
    pub fn as_weights(&self, matrix: &Matrix, first: i64) -> Option<Vec<Cell>> {
        let (mut cells, stages) = (self.by_stage(first, 0)?, matrix.rows.len());
        while cells.len() > stages && cells.pop_if(|last| last.is_unset()).is_some() {}
        // Weights may leave room for the column of nodes.
        if matrix.nodes.is_some() && cells.len() == stages + 1 && cells[0].is_zero() {
            cells.remove(0);
        }
        if self.is_sparse() {
            cells.resize(cells.len().max(stages), Cell::unset(self.array.site));
        }
        Some(cells)
    }

    /// The range of its indices, if it is assigned one by one.
    pub fn indices(&self) -> Option<(i64, i64)> {
        let Form::Entries(cells) = &self.form else { return None };
        Some((*cells.keys().next()?, *cells.keys().next_back()?))
    }
}

impl<'g> Kindred<'g> {
    /// `claims` has for each array the longest prefix and suffix that it shares with a matrix.
    pub fn new(
        group: &'g Group,
        matrix: &'g Array,
        claims: &[Option<usize>],
        precedent: Option<&'g Precedent>,
    ) -> Self {
        let others = group.arrays.iter().zip(claims).filter(|x| !std::ptr::eq(x.0, matrix));
        let own = others.filter_map(|(array, claim)| vector(group, matrix, array, *claim));
        let mut vectors: Vec<_> = own.flat_map(|vector| parted(group, matrix, vector)).collect();
        if !vectors.iter().any(|vector| vector.is(Hint::Weights)) {
            for vector in &mut vectors {
                let Array { name, core, is_foreign, .. } = vector.array;
                if precedent.is_some_and(|known| known.weights == *name) && !is_foreign {
                    (vector.hint, vector.is_borrowed) = (Some(Hint::Weights), false);
                    vector.is_convention = true;
                }
                // A scope with a matrix and no weights has those of the scope around it.
                vector.is_borrowed &=
                    !(*is_foreign && !matrix.is_foreign && core == "b" && matrix.core == "a");
            }
        }
        let mut kindred =
            Self { group, matrix, vectors, first: 0, may_stand_alone: true, precedent };
        kindred.first = kindred.first_index();
        kindred
    }

    pub fn named_weights(&self) -> Option<&Vector<'g>> {
        let is_filled = |array: &Array| array.has_numbers() || array.was_known;
        self.vectors.iter().find(|vector| vector.is(Hint::Weights) && is_filled(vector.array))
    }

    /// A number that may be the diagonal, unless the matrix has one of its own.
    pub fn gamma(&self) -> Option<Cell> {
        let is_on_diagonal = |(i, j): &(i64, i64)| i == j;
        let has_diagonal = matches!(&self.matrix.form, Form::Grid(cells)
            if cells.keys().next_back().is_some_and(is_on_diagonal));
        self.group.scalar(|name| names::plain(name) == "gamma").filter(|_| !has_diagonal)
    }

    /// The range of the indices of the matrix, if it is assigned one by one.
    pub fn indices(&self) -> Option<(i64, i64)> {
        let Form::Grid(cells) = &self.matrix.form else { return None };
        let all = || cells.keys().flat_map(|&(i, j)| [i, j]);
        all().min().zip(all().max())
    }

    /// 0 if any index is 0, and else 1.
    fn first_index(&self) -> i64 {
        let lowest = |test: &dyn Fn(&Vector<'g>) -> bool| {
            let own = self.vectors.iter().filter(|vector| !vector.is_borrowed && test(vector));
            own.filter_map(Vector::indices).chain(self.indices()).map(|(low, _)| low).min()
        };
        let is_main =
            |x: &Vector<'g>| matches!(x.hint, Some(Hint::Weights | Hint::Nodes | Hint::Embedded));
        let lowest =
            lowest(&is_main).or_else(|| lowest(&|x| x.array.is_joined && x.hint.is_some()));
        // Beside whole rows, weights that leave out index 0 may merely have a zero there.
        let may_start_at_one =
            match (&self.matrix.form, self.named_weights().and_then(Vector::indices)) {
                (Form::Rows(rows), Some((_, high))) => {
                    high >= rows.len() as i64 || self.group.counts_from_one
                }
                _ => true,
            };
        i64::from(lowest > Some(0) && may_start_at_one)
    }
}

fn vector<'g>(
    group: &Group,
    matrix: &Array,
    array: &'g Array,
    claim: Option<usize>,
) -> Option<Vector<'g>> {
    let letter = matrix.letter.as_deref().unwrap_or_default();
    let kin = names::kinship(&matrix.core, &array.core).filter(|kin| Some(kin.shared) == claim);
    // A vector with a prefix or suffix belongs to the matrix that has it too.
    (kin.is_some() || claim <= Some(0)).then_some(())?;
    let meaning = kin.or_else(|| names::meaning(&array.core, letter));
    let is_ingredient = || {
        let is_part = |other: &&Array| other.may_be_part || std::ptr::eq(*other, matrix);
        let mut parts =
            group.arrays.iter().filter(|other| !std::ptr::eq(*other, array)).filter(is_part);
        parts.any(|other| array.is_among(&reach(other.terms(), |_| {})))
    };
    let may_be_tried = || {
        let is_own = array.has_numbers() && !array.is_foreign && !array.is_joined;
        is_own && group.arrays.len() <= MOST_STRANGERS && !is_ingredient()
    };
    (meaning.is_some() || may_be_tried()).then_some(())?;
    let faint = array.faint_hint.map(|x| if x == Hint::Other { x } else { Hint::EmbeddedOrError });
    let is_anothers = kin.is_none() && (claim.is_some() || letter.is_empty());
    Some(Vector {
        array,
        form: array.form.clone(),
        hint: meaning.map(|meaning| meaning.hint).or(faint),
        is_convention: meaning.is_some_and(|meaning| meaning.is_convention),
        is_borrowed: array.is_foreign || is_anothers || meaning.is_none() && !array.is_matrix(),
    })
}

/// b̂ may stand beside b in one matrix, or behind it in one vector.
fn parted<'g>(group: &Group, matrix: &Array, whole: Vector<'g>) -> Vec<Vector<'g>> {
    let is_weights = whole.hint == Some(Hint::Weights);
    let may_be_stacked = matches!(whole.hint, None | Some(Hint::Letter));
    let lines = match (&whole.form, unstacked(whole.array)) {
        (_, Some(lines))
            if lines.len() == 1
                || is_weights
                || may_be_stacked && is_stacked(whole.array, group) =>
        {
            lines
        }
        (Form::Rows(_) | Form::Grid(_), _) => Vec::new(),
        (Form::Vector(cells), _)
            if is_weights
                && cells.len() > 3
                && cells.len().is_multiple_of(2)
                && !matches!(&matrix.form, Form::Rows(rows) if rows.len() == cells.len())
                && cells.chunks(cells.len() / 2).all(adds_up) =>
        {
            cells.chunks(cells.len() / 2).map(<[_]>::to_vec).collect()
        }
        _ => return vec![whole],
    };
    let first = if lines.len() == 1 { whole.hint } else { Some(Hint::Weights) };
    let part = |(cells, hint)| Vector { form: Form::Vector(cells), hint, ..whole.clone() };
    lines.into_iter().zip([first, Some(Hint::EmbeddedOrError)]).map(part).collect()
}

/// Whether it is b with b̂, in two rows or two columns.
pub(super) fn is_stacked(array: &Array, group: &Group) -> bool {
    let is_weights = array.core.is_empty() || names::hint(&array.core, "a") == Some(Hint::Weights);
    let is_its_matrix = |other: &Array| match names::kinship(&other.core, &array.core) {
        Some(kin) if kin.hint == Hint::Letter => other.is_matrix() && is_pair(array),
        // A second matrix of the same shape is more likely, unless the sums say otherwise.
        Some(kin) if other.cells().len() == array.cells().len() && array.cells().len() > 4 => {
            kin.hint == Hint::Weights
                && unstacked(array)
                    .is_some_and(|lines| lines.iter().all(|x| adds_up(x) || cancels(x)))
        }
        Some(kin) => kin.hint == Hint::Weights,
        None => is_weights && (is_pair(array) || is_explicit(other) && is_spoilt_pair(array)),
    };
    let others = group.arrays.iter().filter(|other| !std::ptr::eq(*other, array));
    let mut matrices = others.filter(|other| other.is_matrix() || other.core == "a");
    unstacked(array).is_some() && matrices.any(is_its_matrix)
}

/// Lines that all add up to 1 are no matrix, and nor are two long ones of which one does.
fn is_pair(array: &Array) -> bool {
    unstacked(array).is_some_and(|lines| {
        lines[0].len() > 1 && lines.iter().all(|line| adds_up(line))
            || lines[0].len() > 3 && lines.iter().any(|line| adds_up(line))
    })
}

fn is_explicit(array: &Array) -> bool {
    matches!(&array.form, Form::Rows(rows) if rows.len() > 1 && is_triangular(rows, 0))
}

/// A slip leaves one line that adds up to 1. A second matrix of the method would be triangular.
fn is_spoilt_pair(array: &Array) -> bool {
    matches!(&array.form, Form::Rows(rows) if !is_triangular(rows, 1))
        && unstacked(array).is_some_and(|lines| lines.iter().any(|line| adds_up(line)))
}

/// The rows or the columns of a matrix that holds sets of weights.
fn unstacked(array: &Array) -> Option<Vec<Vec<Cell>>> {
    let rows: Vec<Vec<Cell>> = match &array.form {
        Form::Rows(rows) => rows.clone(),
        Form::Grid(cells) if !array.is_joined => {
            let low = cells.keys().map(|&(i, j)| i.min(j)).min()?.min(1);
            let (height, width) = (cells.keys().next_back()?.0, cells.keys().map(|x| x.1).max()?);
            (height.max(width) <= MAX_STAGES as i64).then_some(())?;
            let entry = |i, j| cells.get(&(i, j)).cloned().unwrap_or(Cell::unset(array.site));
            (low..=height).map(|i| (low..=width).map(|j| entry(i, j)).collect()).collect()
        }
        _ => return None,
    };
    let width = Some(rows.first()?.len()).filter(|&n| rows.iter().all(|row| row.len() == n));
    let column = |j: usize| rows.iter().map(|row| row[j].clone()).collect();
    let columns: Vec<Vec<Cell>> = (0..width.unwrap_or(0)).map(column).collect();
    let sound = |lines: &[Vec<Cell>]| lines.iter().filter(|x| adds_up(x) || cancels(x)).count();
    let is_few = |lines: &Vec<Vec<Cell>>| {
        let is_oblong = lines.first().is_some_and(|line| line.len() > lines.len());
        matches!(lines.len(), 1 | 2)
            || is_oblong
                && names::hint(&array.core, "a") == Some(Hint::Weights)
                // Of the columns of dense output, only the first adds up to 1.
                && lines.iter().filter(|x| adds_up(x)).count() + 1 >= lines.len()
    };
    let best = [columns, rows].into_iter().filter(is_few).max_by_key(|x| (sound(x), x[0].len()));
    best.filter(|lines| lines.len() == 1 || sound(lines) > 0)
}
