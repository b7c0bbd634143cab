//! What several tests need.

use std::path::PathBuf;

use kutta::numeric::{Matrix, Method, Real, Sparse, Stepper, System};
use kutta::problems::Study;
use kutta::problems::matrix::{self, Options};
use tempfile::TempDir;

/// Methods with r(∞) = 0, 1 and −1, with full and triangular Q, stiffly accurate and not.
pub const INVERTIBLE: [&str; 6] =
    ["radau-iia:3", "radau-ia:2", "gauss:2", "gauss:3", "lobatto-iiic:3", "sdirk4"];

pub fn method<T: Real>(name: &str) -> Method<T> {
    Method::new(&kutta::load(name).unwrap()).unwrap()
}

pub fn try_study(
    problem: &str,
    method: &str,
    adjust: impl Fn(&mut Options),
) -> kutta::Result<Study> {
    let mut options = Options::default();
    adjust(&mut options);
    let tableau = kutta::load(method)?;
    matrix::study(problem, &tableau, &kutta::verify(&tableau)?, &options)
}

pub fn study(problem: &str, method: &str, adjust: impl Fn(&mut Options)) -> Study {
    try_study(problem, method, adjust)
        .unwrap_or_else(|error| panic!("{method} on {problem}: {error}"))
}

pub fn observed(study: &Study, quantity: &str) -> f64 {
    study.quantity(quantity).unwrap().observed.unwrap()
}

pub fn errors(study: &Study, quantity: &str) -> Vec<f64> {
    study.quantity(quantity).unwrap().rows.iter().map(|row| row.error).collect()
}

pub fn warnings(study: &Study) -> Vec<&'static str> {
    study.warnings.iter().map(|warning| warning.code).collect()
}

#[track_caller]
pub fn assert_relative(got: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(got.len(), expected.len());
    for (x, y) in got.iter().zip(expected) {
        assert!((x - y).abs() <= tolerance * y.abs(), "{got:?} is not {expected:?}");
    }
}

#[track_caller]
pub fn assert_same_sequence(got: &[Matrix<f64>], expected: &[Matrix<f64>], what: &str) {
    assert_eq!(got.len(), expected.len());
    for (x, y) in got.iter().zip(expected) {
        assert!((x - y).magnitude() <= 1e-10 * (1.0 + y.magnitude()), "{what}: {x:?} is not {y:?}");
    }
}

/// Matrices with no pattern that an identity could rely on.
pub fn scrambled(count: usize, rows: usize, columns: usize) -> Vec<Matrix<f64>> {
    let entry = |n: usize, i: usize, j: usize| ((1 + 37 * n + 11 * i + 5 * j).pow(2) as f64).sin();
    (0..count).map(|n| Matrix::from_fn(rows, columns, |i, j| entry(n, i, j))).collect()
}

/// The same three-point stencil in each row of a square matrix.
pub fn tridiagonal(size: usize, stencil: [f64; 3]) -> Sparse<f64> {
    let row = |i: usize| (0..3).map(move |d| (i, (i + d).wrapping_sub(1), stencil[d]));
    Sparse::from_entries(size, size, (0..size).flat_map(row).filter(|e| e.1 < size)).unwrap()
}

/// A three-point operator on `cells + 1` nodes, with both end values given.
pub fn interval(cells: usize, stencil: [f64; 3]) -> System<f64> {
    let ends = Sparse::from_entries(2, cells + 1, [(0, 0, 1.0), (1, cells, 1.0)]).unwrap();
    System::new(tridiagonal(cells + 1, stencil), ends).unwrap()
}

pub fn heat(cells: usize) -> System<f64> {
    interval(cells, [1.0, -2.0, 1.0].map(|x| x * (cells * cells) as f64))
}

/// The stages and the step values of a run from `initial`.
pub fn solve(
    stepper: &Stepper<f64>,
    initial: Vec<f64>,
    forcing: &[Matrix<f64>],
    boundary: &[Matrix<f64>],
) -> (Vec<Matrix<f64>>, Vec<Vec<f64>>) {
    let (mut stages, mut values) = (Vec::new(), vec![initial]);
    for (n, (f, xi)) in forcing.iter().zip(boundary).enumerate() {
        let step = stepper.step(&values[n], f, xi);
        stages.push(stepper.stages(&values[n], &step));
        values.push(step.value);
    }
    (stages, values)
}

/// A temporary folder of input files.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Returns the path of the file.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name).to_str().unwrap().to_owned()
    }

    pub fn write_matrix(&self, name: &str, matrix: &Sparse<f64>) {
        let lines: Vec<_> =
            matrix.entries().map(|(i, j, x)| format!("{} {} {x:e}\n", i + 1, j + 1)).collect();
        let size = format!("{} {} {}", matrix.rows(), matrix.columns(), lines.len());
        self.write(
            name,
            format!("%%MatrixMarket matrix coordinate real general\n{size}\n{}", lines.concat()),
        );
    }

    /// Writes A.mtx and B.mtx for heat with given boundary values, and returns the keys for them.
    pub fn write_heat(&self, cells: usize) -> String {
        let scale = (cells * cells) as f64;
        self.write_matrix("A.mtx", &tridiagonal(cells + 1, [scale, -2.0 * scale, scale]));
        self.write_matrix("B.mtx", heat(cells).constraint());
        format!("operator = 'A.mtx'\nconstraint = 'B.mtx'\nweight = '1/{cells}'\n")
    }
}

/// The manufactured solution `time`·(1 + x²) on the nodes, as TOML.
pub fn solution(time: &str, cells: usize) -> String {
    let profile: Vec<f64> = (0..=cells).map(|i| 1.0 + (i as f64 / cells as f64).powi(2)).collect();
    format!("[[solution]]\ntime = '{time}'\nvector = {profile:?}\n")
}

/// Snapshots live in snapshots/converge.
pub fn assert_snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/converge");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}
