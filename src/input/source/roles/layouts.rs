//! The ways in which an array can hold a Butcher matrix.

use super::gather::{Array, Cell, Form};
use crate::input::source::values::term::Term;

#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    /// One for each stage; short ones end in zeros.
    pub rows: Vec<Vec<Cell>>,
    /// Rows of weights, and nodes, that the same array holds.
    pub weights: Vec<Vec<Cell>>,
    pub nodes: Option<Vec<Cell>>,
    pub assumed: Vec<String>,
    /// Only assigned entries are known, so there may be more stages.
    pub is_open: bool,
    /// It is one of several that the shape allows, so it needs evidence.
    pub is_guess: bool,
    /// It holds only the entries just below the diagonal, as many other vectors might.
    pub is_subdiagonal: bool,
    /// The index of the first stage.
    pub first: i64,
}

pub(super) fn sum(cells: &[Cell]) -> f64 {
    cells.iter().map(Cell::near).sum()
}

/// Loose enough for tables of four digits.
pub(super) fn agree(x: f64, y: f64) -> bool {
    (x - y).abs() <= 1e-3
}

impl Layout {
    fn of(rows: Vec<Vec<Cell>>, assumed: &str) -> Self {
        Self {
            rows,
            assumed: assumed.split_terminator(';').map(str::to_owned).collect(),
            ..Self::default()
        }
    }

    fn guess(self) -> Self {
        Self { is_guess: true, ..self }
    }

    fn fits(&self) -> bool {
        let stages = self.rows.len();
        let fits = |row: &Vec<Cell>| row.iter().skip(stages).all(Cell::is_zero);
        stages > 0 && self.rows.iter().chain(&self.weights).all(fits)
    }

    /// With this vector on a diagonal that is free, and has room for it.
    pub fn completed(mut self, diagonal: &[Cell], name: &str) -> Option<Self> {
        (self.is_zero_from_diagonal(0) && diagonal.len() == self.rows.len()).then_some(())?;
        for (i, (row, cell)) in self.rows.iter_mut().zip(diagonal).enumerate() {
            row.resize(i, Cell::of(Term::unset(Default::default())));
            row.push(cell.clone());
        }
        self.assumed.push(format!("{name} is its diagonal"));
        Some(self)
    }

    pub fn is_zero_from_diagonal(&self, offset: usize) -> bool {
        self.rows.iter().enumerate().all(|(i, row)| row.iter().skip(i + offset).all(Cell::is_zero))
    }
}

/// Likeliest first. `sizes` are the lengths of the vectors beside it, `first` is the index that
/// they count from, and `gamma` is a scalar that may be the diagonal.
pub(super) fn layouts(
    matrix: &Array,
    sizes: &[usize],
    first: i64,
    gamma: Option<&Term>,
) -> Vec<Layout> {
    let mut all = match &matrix.form {
        Form::Rows(rows) => {
            let plain = of_rows(rows);
            let below = plain
                .iter()
                .filter(|layout| layout.is_zero_from_diagonal(0) && layout.weights.is_empty());
            let implicit: Vec<Layout> = below
                .flat_map(|below| gamma.map_or(Vec::new(), |gamma| with_diagonal(below, gamma)))
                .collect();
            [plain, implicit, of_columns(rows)].concat()
        }
        Form::Vector(cells) if !may_be_flat(matrix) => of_whole(cells),
        Form::Vector(cells) => [of_flat(cells, sizes), of_whole(cells)].concat(),
        Form::Entries(cells)
            if !matrix.is_joined && cells.keys().all(|k| (0..70_000).contains(k)) =>
        {
            let entry =
                |k: i64| cells.get(&k).cloned().unwrap_or(Cell::of(Term::unset(matrix.site)));
            let square = |&s: &usize| {
                let s = s as i64;
                let lines = |down: i64, across: i64| {
                    (0..s).map(|i| (0..s).map(|j| entry(i * down + j * across)).collect()).collect()
                };
                // Where the program computes its own indices, only the sums tell the two apart.
                [
                    Layout {
                        is_guess: s == 1,
                        ..Layout::of(lines(s, 1), "it is stored flat, row by row")
                    },
                    Layout::of(lines(1, s), "it is stored flat, column by column").guess(),
                ]
            };
            sizes
                .iter()
                .filter(|&&s| {
                    cells.keys().next_back().is_some_and(|&last| {
                        (s * s - s..s * s).contains(&(last as usize))
                            && (s == 1 || last as usize + 1 > s)
                    })
                })
                .flat_map(square)
                .collect()
        }
        Form::Grid(cells) => {
            let mut rows: Vec<Vec<Cell>> = Vec::new();
            let unset = Cell::of(Term::unset(matrix.site));
            for (&(i, j), cell) in cells {
                let (i, j) = ((i - first) as usize, (j - first) as usize);
                rows.resize(rows.len().max(i.max(j) + 1), Vec::new());
                rows[i].resize(j, unset.clone());
                rows[i].push(cell.clone());
            }
            let plain = Layout {
                is_open: true,
                ..Layout::of(
                    rows,
                    &format!(
                        "indices count from {first}, and entries that are not assigned are zero"
                    ),
                )
            };
            let mut all = gamma
                .filter(|_| plain.is_zero_from_diagonal(1))
                .map_or(Vec::new(), |gamma| with_diagonal(&plain, gamma));
            all.insert(0, plain);
            all
        }
        _ => Vec::new(),
    };
    all.retain(Layout::fits);
    all.iter_mut().for_each(|layout| layout.first = first);
    all
}

fn of_rows(rows: &[Vec<Cell>]) -> Vec<Layout> {
    let count = rows.len();
    let shifted = |rows: &[Vec<Cell>]| [&[Vec::new()], rows].concat();
    let mut all = vec![Layout::of(rows.to_vec(), "")];
    // If the first row is there and empty, no other is left out before it.
    if !rows[0].iter().all(Cell::is_zero)
        || (!rows[0].is_empty() && rows.iter().zip(1..).all(|(row, length)| row.len() <= length))
    {
        let whole = Layout::of(shifted(rows), "its empty first row is left out");
        if whole.is_zero_from_diagonal(0) && count > 1 {
            let split = Layout::of(shifted(&rows[..count - 1]), "its empty first row is left out");
            all.push(Layout { weights: rows[count - 1..].to_vec(), ..split }.guess());
        }
        // A full matrix has no empty row.
        if whole.is_zero_from_diagonal(1) {
            all.push(
                if whole.is_zero_from_diagonal(0)
                    && (count == 1 || !rows[0].iter().all(Cell::is_zero))
                {
                    whole
                } else {
                    whole.guess()
                },
            );
        }
    }
    if rows.iter().all(|row| row.len() == count + 1) {
        let nodes = Some(rows.iter().map(|row| row[0].clone()).collect());
        all.push(
            Layout { nodes, ..Layout::of(rows.iter().map(|row| row[1..].to_vec()).collect(), "") }
                .guess(),
        );
    }
    for extra in (1..=2).filter(|&extra| extra < count) {
        let (stages, weights) = rows.split_at(count - extra);
        // A square matrix whose last row is the weights has that row as a stage too.
        if rows.iter().all(|row| row.len() < count) {
            all.push(
                Layout { weights: weights.to_vec(), ..Layout::of(stages.to_vec(), "") }.guess(),
            );
        }
        if rows.iter().all(|row| !row.is_empty()) && rows.iter().any(|row| row.len() > stages.len())
        {
            let rest = |rows: &[Vec<Cell>]| {
                rows.iter()
                    .map(|row| {
                        row[usize::from(rows.len() > 2 || row.len() > stages.len())..].to_vec()
                    })
                    .collect()
            };
            let body = stages.iter().map(|row| row[1..].to_vec()).collect();
            let nodes = Some(stages.iter().map(|row| row[0].clone()).collect());
            all.push(Layout { weights: rest(weights), nodes, ..Layout::of(body, "") }.guess());
        }
    }
    all
}

/// An oblong matrix may have a column for each stage but the first. A square one is never turned,
/// since that would hide a table that is transposed by mistake.
fn of_columns(rows: &[Vec<Cell>]) -> Vec<Layout> {
    let width = rows.len().saturating_sub(1);
    if width < 3 || rows.iter().any(|row| row.len() != width) {
        return Vec::new();
    }
    let columns = (0..width).map(|j| rows.iter().map(|row| row[j].clone()).collect());
    let turned = Layout::of(
        [Vec::new()].into_iter().chain(columns).collect(),
        "each column is a stage;its empty first row is left out",
    );
    Vec::from_iter(turned.is_zero_from_diagonal(0).then(|| turned.guess()))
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
pub(super) fn of_whole(cells: &[Cell]) -> Vec<Layout> {
    let width = cells.len().isqrt();
    if width < 3 || ![width * width, width * (width + 1)].contains(&cells.len()) {
        return Vec::new();
    }
    let rows: Vec<Vec<Cell>> = cells.chunks(width).map(<[_]>::to_vec).collect();
    let is_whole = |layout: &Layout| layout.nodes.is_some() && layout.rows.len() + 1 == width;
    let flat = |layout| Layout { assumed: vec!["it is stored flat, row by row".into()], ..layout };
    of_rows(&rows).into_iter().filter(is_whole).map(flat).collect()
}

fn of_flat(cells: &[Cell], sizes: &[usize]) -> Vec<Layout> {
    type Length = fn(usize, usize) -> usize;
    const PACKINGS: [(&str, Length); 6] = [
        ("it is stored flat, row by row", |_, s| s),
        ("it holds the entries below the diagonal, row by row", |i, _| i),
        ("it holds the lower triangle with its diagonal, row by row", |i, _| i + 1),
        ("it is stored flat, row by row, without its last column", |_, s| s - 1),
        ("it is stored flat, row by row, without its first row and last column", |i, s| {
            i.min(1) * (s - 1)
        }),
        ("it is stored flat, row by row, without its first row", |i, s| i.min(1) * s),
    ];
    let mut all = Vec::new();
    for &s in sizes {
        let fitting = PACKINGS
            .iter()
            .filter(|(_, length)| (0..s).map(|i| length(i, s)).sum::<usize>() == cells.len());
        // About s entries may as well be one vector of a low-storage method.
        let is_guess = fitting.clone().count() > 1 || cells.len() <= s + 1;
        for (assumed, length) in fitting {
            let mut rest = cells.iter().cloned();
            all.push(Layout {
                is_guess,
                ..Layout::of(
                    (0..s).map(|i| rest.by_ref().take(length(i, s)).collect()).collect(),
                    assumed,
                )
            });
        }
        if s == cells.len() && s > 1 && cells[0].is_zero() {
            let zero = Cell::of(Term::unset(Default::default()));
            let row = |i: usize| {
                if i == 0 {
                    Vec::new()
                } else {
                    [vec![zero.clone(); i - 1], vec![cells[i].clone()]].concat()
                }
            };
            let layout = Layout::of(
                (0..s).map(row).collect(),
                "it holds the entries just below the diagonal",
            );
            all.insert(0, Layout { is_subdiagonal: true, ..layout.guess() });
        }
    }
    all
}

/// Diagonally implicit methods often list what is below the diagonal, and γ once.
fn with_diagonal(below: &Layout, gamma: &Term) -> Vec<Layout> {
    let gamma = Cell::of(gamma.clone());
    let filled = |rows: &[Vec<Cell>], from: usize, assumed: &str| {
        let mut layout = Layout { rows: rows.to_vec(), ..below.clone() }.guess();
        for (i, row) in layout.rows.iter_mut().enumerate().skip(from) {
            let implied = if i == 1 && from == 1 {
                gamma.clone()
            } else {
                Cell::of(Term::unset(Default::default()))
            };
            row.resize(row.len().max(i), implied);
            row.resize(i + 1, gamma.clone());
        }
        layout.assumed.push(assumed.into());
        Layout { is_open: false, ..layout }
    };
    let (stages, last) = below.rows.split_at(below.rows.len() - 1);
    let first_explicit = filled(
        &below.rows,
        1,
        "the first stage is explicit, and γ is the rest of the diagonal and any missing A[2,1]",
    );
    match below.rows.get(1).is_some_and(Vec::is_empty) {
        true => vec![first_explicit],
        false => vec![
            filled(&below.rows, 0, "γ is the diagonal"),
            first_explicit,
            Layout { weights: last.to_vec(), ..filled(stages, 0, "γ is the diagonal") },
        ],
    }
}
