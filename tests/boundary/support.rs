//! What the tests share.

use kutta::numeric::{Matrix, Method, Real};
use kutta::problems::Convergence;
use kutta::{Findings, Tableau};

pub fn method<T: Real>(spec: &str) -> Method<T> {
    Method::new(&kutta::load(spec).unwrap()).unwrap()
}

pub fn verified(spec: &str) -> (Tableau, Findings) {
    let tableau = kutta::load(spec).unwrap();
    let findings = kutta::verify(&tableau).unwrap();
    (tableau, findings)
}

/// The same for the text of a tableau file.
pub fn verified_text(toml: &str) -> (Tableau, Findings) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("method.toml");
    std::fs::write(&path, toml).unwrap();
    verified(path.to_str().unwrap())
}

/// Stage values with no smoothness and no pattern, so that every frequency takes part.
pub fn rough<T: Real>(steps: usize, stages: usize, components: usize) -> Vec<Matrix<T>> {
    let entry = |n: usize, i, j| T::from_f64(((n * 31 + i * 7 + j * 3 + 1) as f64).powi(2).sin());
    (0..steps).map(|n| Matrix::from_fn(stages, components, |i, j| entry(n, i, j))).collect()
}

/// The largest of the values, none of which may be NaN.
pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().inspect(|x| assert!(!x.is_nan())).reduce(f64::max).unwrap()
}

/// The largest difference of two sequences, relative to the second.
pub fn gap<T: Real>(found: &[Matrix<T>], exact: &[Matrix<T>]) -> f64 {
    assert_eq!(found.len(), exact.len());
    let differences = found.iter().zip(exact).map(|(x, y)| (x - y).magnitude());
    greatest(differences) / greatest(exact.iter().map(Matrix::magnitude))
}

pub fn assert_errors(table: &Convergence, expected: &[f64], tolerance: f64) {
    assert!(table.rows.len() >= expected.len());
    for (row, expected) in table.rows.iter().zip(expected) {
        assert!((row.error / expected - 1.0).abs() < tolerance, "{row:?} against {expected:e}");
    }
}

/// Three digits of each error, and none of a row that a floor has spoilt.
pub fn stable_table(title: &str, table: &Convergence) -> String {
    let predicted = table.predicted().map_or("nothing".to_owned(), |rate| rate.to_string());
    let mut text = format!("{title}: predicted {predicted}, {}\n", table.verdict);
    for row in &table.rows {
        let error = row.spoilt.map_or(format!("{:.2e}", row.error), |floor| floor.code().into());
        let rate = row.rate.map_or(String::new(), |rate| format!("  {rate:.2}"));
        text += &format!("{:>6}  {error:>8}{rate}\n", row.steps);
    }
    text
}

pub fn snapshot(name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path("../../snapshots/boundary");
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}
