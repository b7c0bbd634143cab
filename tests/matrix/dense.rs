//! Dense LU and the Schur form.

use kutta::numeric::{Complex, DoubleDouble, Matrix, Real, Schur};
use proptest::prelude::*;

fn assert_schur_form<T: Real>(a: &Matrix<Complex<T>>) -> Vec<Complex<T>> {
    let schur = Schur::new(a).unwrap();
    let (z, t, n) = (&schur.unitary, &schur.triangular, a.rows());
    let tolerance = 500.0 * T::epsilon().as_f64();
    assert!((&(&(z * t) * &z.adjoint()) - a).magnitude() <= tolerance * a.magnitude());
    assert!((&(&z.adjoint() * z) - &Matrix::identity(n)).magnitude() <= tolerance);
    assert!((0..n).all(|i| t.row(i)[..i].iter().all(num_traits::Zero::is_zero)));
    schur.eigenvalues()
}

#[test]
fn the_cyclic_shift_has_the_roots_of_unity_as_eigenvalues() {
    let shift = Matrix::from_fn(6, 6, |i, j| f64::from(i == (j + 1) % 6));
    let eigenvalues = assert_schur_form(&shift.to_complex());
    for n in 0..6 {
        let root = Complex::from_polar(1.0, f64::from(n) * std::f64::consts::FRAC_PI_3);
        assert!(eigenvalues.iter().any(|lambda| (lambda - root).norm() < 1e-14));
    }
}

#[test]
fn a_defective_matrix_has_a_schur_form() {
    // The companion matrix of (x − 1)³.
    let rows = [[3.0, -3.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let companion = Matrix::from_fn(3, 3, |i, j| DoubleDouble::from_f64(rows[i][j]));
    for lambda in assert_schur_form(&companion.to_complex()) {
        assert!((lambda.re.as_f64() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn the_hilbert_matrix_has_its_known_inverse() {
    let hilbert = Matrix::from_fn(3, 3, |i, j| 1.0 / (i + j + 1) as f64);
    let known = [[9.0, -36.0, 30.0], [-36.0, 192.0, -180.0], [30.0, -180.0, 180.0]];
    let known = Matrix::from_fn(3, 3, |i, j| known[i][j]);
    assert!((&hilbert.inverse().unwrap() - &known).magnitude() < 1e-11);
    assert!(Matrix::from_fn(2, 2, |_, j| j as f64).inverse().is_none());
}

proptest! {
    #[test]
    fn every_matrix_has_a_schur_form(n in 1..8usize, entries in prop::collection::vec((-3..3, -1..2), 12), stride in 1..12usize) {
        assert_schur_form(&Matrix::from_fn(n, n, |i, j| {
            let (re, im) = entries[(i * stride + j * j) % 12];
            Complex::new(f64::from(re), f64::from(im))
        }));
    }
}
