//! The ways in which an array can hold a Butcher matrix. Each is an entry of one of two lists.

use crate::source::arrays::{Array, Cell, Form};
use crate::source::sums::is_triangular;
use crate::tableau::MAX_STAGES;

/// Where the rows of a Butcher array stand in a stored matrix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout {
    pub by_columns: bool,
    lacks_first_row: bool,
    has_nodes: bool,
    /// How many rows of weights stand under the matrix.
    weights: usize,
}

const PLAIN: Layout =
    Layout { by_columns: false, lacks_first_row: false, has_nodes: false, weights: 0 };

/// The more usual ones first.
const LAYOUTS: [Layout; 10] = [
    PLAIN,
    Layout { lacks_first_row: true, weights: 1, ..PLAIN },
    Layout { lacks_first_row: true, ..PLAIN },
    Layout { has_nodes: true, ..PLAIN },
    Layout { weights: 1, ..PLAIN },
    Layout { weights: 1, has_nodes: true, ..PLAIN },
    Layout { weights: 2, ..PLAIN },
    Layout { weights: 2, has_nodes: true, ..PLAIN },
    Layout { by_columns: true, ..PLAIN },
    Layout { by_columns: true, lacks_first_row: true, ..PLAIN },
];

/// How many entries of row i a vector holds, if there are s stages. Rows count from 0.
type Length = fn(usize, usize) -> usize;

const PACKINGS: [(&str, Length); 6] = [
    ("it is stored flat", |_, s| s),
    ("it holds the entries below the diagonal, row by row", |i, _| i),
    ("it holds the lower triangle with its diagonal, row by row", |i, _| i + 1),
    ("it is stored flat, without its last column", |_, s| s - 1),
    ("it is stored flat, without its first row and last column", |i, s| i.min(1) * (s - 1)),
    ("it is stored flat, without its first row", |i, s| i.min(1) * s),
];

/// An array, read in one layout.
#[derive(Clone, Debug, Default)]
pub(super) struct Matrix {
    /// One for each stage; short ones end in zeros.
    pub rows: Vec<Vec<Cell>>,
    /// Rows of weights, and nodes, that the same array holds.
    pub weights: Vec<Vec<Cell>>,
    pub nodes: Option<Vec<Cell>>,
    /// Nothing but zeros stands under the nodes, beside the weights.
    pub has_blank_corner: bool,
    pub assumed: Vec<String>,
    pub by_columns: bool,
    /// Only assigned entries are known, so there may be more stages.
    pub is_open: bool,
    /// What must hold before the array is believed to be stored so.
    pub needs: Need,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    /// Its shape is enough.
    #[default]
    Nothing,
    /// The rows add up to the nodes; or, if there are none, the weights to 1.
    Sums,
    /// The rows add up to the nodes.
    Nodes,
}

impl Matrix {
    fn assuming(mut self, note: &str, need: Need) -> Self {
        self.assumed.push(note.into());
        Self { needs: self.needs.max(need), ..self }
    }

    fn fits(&self) -> bool {
        let stages = self.rows.len();
        let fits = |row: &Vec<Cell>| row.iter().skip(stages).all(Cell::is_zero);
        stages > 0 && self.rows.iter().chain(&self.weights).all(fits)
    }

    /// With these entries on the diagonal of the last rows, where that has none.
    pub fn with_diagonal(&self, diagonal: &[Cell], note: &str, need: Need) -> Self {
        let (mut matrix, first) = (self.clone(), self.rows.len().saturating_sub(diagonal.len()));
        for ((i, row), cell) in matrix.rows.iter_mut().enumerate().skip(first).zip(diagonal) {
            if row.get(i).is_none_or(Cell::is_zero) {
                row.resize(i, Cell::unset(Default::default()));
                row.push(cell.clone());
            }
        }
        Self { is_open: false, ..matrix.assuming(note, need) }
    }
}

impl Layout {
    /// `None` if the shape rules it out.
    fn apply(self, stored: &[Vec<Cell>]) -> Option<Matrix> {
        let mut rows = if self.by_columns { turned(stored)? } else { stored.to_vec() };
        let stages = rows.len().checked_sub(self.weights).filter(|&count| count > 0)?;
        let is_empty = |row: &[Cell]| row.iter().all(Cell::is_zero);
        // A square matrix whose last row is the weights has that row as a stage too.
        let is_square = !self.lacks_first_row && rows.iter().any(|row| row.len() >= rows.len());
        (self.weights == 0 || self.has_nodes || !is_square).then_some(())?;
        let weights = rows.split_off(stages);
        let mut matrix = Matrix { rows, weights, by_columns: self.by_columns, ..Matrix::default() };
        matrix.needs = if self == PLAIN { Need::Nothing } else { Need::Sums };
        if self.has_nodes {
            let is_bordered = matrix.rows.iter().all(|row| !row.is_empty())
                && matrix.rows.iter().any(|row| row.len() > stages);
            is_bordered.then_some(())?;
            matrix.nodes = Some(matrix.rows.iter_mut().map(|row| row.remove(0)).collect());
            let with_corner = matrix.weights.iter_mut().filter(|row| row.len() > stages);
            let corner: Vec<Cell> = with_corner.map(|row| row.remove(0)).collect();
            matrix.has_blank_corner = is_empty(&corner);
            matrix.needs = Need::Nodes;
        }
        if self.lacks_first_row {
            // If the first row is there and empty, no other is left out before it.
            let is_ragged = matrix.rows.iter().zip(1..).all(|(row, length)| row.len() <= length);
            let starts_empty = is_empty(&matrix.rows[0]);
            (!starts_empty || is_ragged && !matrix.rows[0].is_empty()).then_some(())?;
            matrix.rows.insert(0, Vec::new());
            let is_explicit = is_triangular(&matrix.rows, 0);
            let may_be_implicit = self.weights == 0 && !self.by_columns;
            (is_explicit || may_be_implicit && is_triangular(&matrix.rows, 1)).then_some(())?;
            if is_explicit && may_be_implicit && (!starts_empty || stages == 1) {
                matrix.needs = Need::Nothing;
            }
            matrix.assumed.push("its empty first row is left out".into());
        }
        if self.by_columns {
            matrix = matrix.assuming("each column is a stage, as the sums show", Need::Nodes);
        }
        Some(matrix)
    }
}

fn turned(rows: &[Vec<Cell>]) -> Option<Vec<Vec<Cell>>> {
    let width = rows.first()?.len();
    let column = |j: usize| rows.iter().map(|row| row[j].clone()).collect();
    let is_rectangle = width > 1 && rows.iter().all(|row| row.len() == width);
    is_rectangle.then(|| (0..width).map(column).collect())
}

/// `sizes` are the numbers of stages that the vectors beside it suggest, and `first` is the index
/// that entries count from.
pub(super) fn matrices(array: &Array, sizes: &[usize], first: i64) -> Vec<Matrix> {
    let unset = Cell::unset(array.site);
    let mut all = match &array.form {
        Form::Rows(rows) => LAYOUTS.iter().filter_map(|layout| layout.apply(rows)).collect(),
        Form::Vector(cells) if !may_be_flat(array) => bordered(cells),
        Form::Vector(cells) => [unpacked(cells, sizes), bordered(cells)].concat(),
        Form::Entries(cells) if !array.is_joined => {
            let last = cells.keys().next_back().and_then(|&last| usize::try_from(last).ok());
            let reaches_last_row = |&&s: &&usize| {
                last.is_some_and(|last| (s * s - s..s * s).contains(&last) && (s == 1 || last >= s))
            };
            let square = |&s: &usize| {
                let entry = |k: usize| cells.get(&(k as i64)).unwrap_or(&unset).clone();
                unpacked(&(0..s * s).map(entry).collect::<Vec<_>>(), &[s])
            };
            sizes.iter().filter(reaches_last_row).flat_map(square).collect()
        }
        Form::Grid(cells) => {
            let mut rows: Vec<Vec<Cell>> = Vec::new();
            for (&(i, j), cell) in cells {
                let (i, j) = ((i - first) as usize, (j - first) as usize);
                rows.resize(rows.len().max(i.max(j) + 1), Vec::new());
                rows[i].resize(j, unset.clone());
                rows[i].push(cell.clone());
            }
            let note =
                format!("indices count from {first}, and entries that are not assigned are zero");
            vec![Matrix { rows, is_open: true, assumed: vec![note], ..Matrix::default() }]
        }
        _ => Vec::new(),
    };
    all.retain(Matrix::fits);
    all
}

/// Whether the name of a vector suggests a matrix.
pub(super) fn may_be_flat(array: &Array) -> bool {
    let is_lettered = |letter: &str| {
        (letter != "b" && letter != "alpha") || (!array.is_joined && array.has_numbers())
    };
    array.letter.as_deref().is_some_and(is_lettered)
        || (array.core.ends_with('a') && array.has_numbers())
}

/// All of a Butcher array in one vector: its nodes, its matrix, and one or two rows of weights.
pub(super) fn bordered(cells: &[Cell]) -> Vec<Matrix> {
    let width = cells.len().isqrt();
    if width < 3 || ![width * width, width * (width + 1)].contains(&cells.len()) {
        return Vec::new();
    }
    let rows: Vec<Vec<Cell>> = cells.chunks(width).map(<[_]>::to_vec).collect();
    let layout = Layout { has_nodes: true, weights: rows.len() + 1 - width, ..PLAIN };
    Vec::from_iter(layout.apply(&rows).map(|matrix| matrix.assuming(PACKINGS[0].0, Need::Nodes)))
}

fn unpacked(cells: &[Cell], sizes: &[usize]) -> Vec<Matrix> {
    let mut all = Vec::new();
    for &s in sizes.iter().filter(|&&s| s <= MAX_STAGES) {
        // Such a vector may as well be one of a low-storage method, or anything else.
        if s == cells.len() && s > 1 && cells[0].is_zero() {
            let zeros = |i: usize| vec![Cell::unset(Default::default()); i.saturating_sub(1)];
            let row = |i: usize| [&zeros(i), &cells[i..=i][..i.min(1)]].concat();
            let matrix = Matrix { rows: (0..s).map(row).collect(), ..Matrix::default() };
            all.push(matrix.assuming("it holds the entries just below the diagonal", Need::Nodes));
        }
        let total = |length: &Length| (0..s).map(|i| length(i, s)).sum::<usize>();
        let fitting = PACKINGS.iter().filter(|(_, length)| total(length) == cells.len());
        let is_clear = fitting.clone().count() == 1 && cells.len() > s + 1;
        for (note, length) in fitting {
            let mut rest = cells.iter().cloned();
            let rows: Vec<Vec<Cell>> =
                (0..s).map(|i| rest.by_ref().take(length(i, s)).collect()).collect();
            let by_columns = Layout { by_columns: true, ..PLAIN }.apply(&rows);
            let both = [Matrix { rows, ..Matrix::default() }].into_iter().chain(by_columns);
            let need = if is_clear { Need::Nothing } else { Need::Sums };
            all.extend(both.map(|matrix| matrix.assuming(note, need)));
        }
    }
    all
}

/// Diagonally implicit methods often list what is below the diagonal, and γ once.
pub(super) fn with_gamma(below: &Matrix, gamma: &Cell) -> Vec<Matrix> {
    const ALL: &str = "γ is the diagonal";
    const REST: &str =
        "the first stage is explicit, and γ is the rest of the diagonal and any missing A[2,1]";
    let diagonal = vec![gamma.clone(); below.rows.len()];
    let mut first_explicit = below.clone();
    let second_row = first_explicit.rows.get_mut(1).filter(|row| row.is_empty());
    let lacks_second_row = second_row.map(|row| row.push(gamma.clone())).is_some();
    let mut all = vec![first_explicit.with_diagonal(&diagonal[1..], REST, Need::Sums)];
    if !lacks_second_row {
        let mut shorter = below.clone();
        shorter.weights.extend(shorter.rows.pop());
        all.insert(0, below.with_diagonal(&diagonal, ALL, Need::Sums));
        all.push(shorter.with_diagonal(&diagonal[1..], ALL, Need::Sums));
    }
    all.retain(Matrix::fits);
    all
}
