//! How much the scheme amplifies an error.

use num_complex::Complex;

use super::method::Method;
use super::stepper::Stepper;
use super::system::{MEMORY, System};
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::linear::dense::Matrix;
use crate::numeric::linear::schur::Schur;
use crate::numeric::number::scalar::Real;

/// The computation is dense, with a cost of n³ for each power.
const MAX_EQUATIONS: usize = 500;

/// ρₖ(T) = sup ‖r(kA)ⁿ‖ over 0 ≤ n ≤ `steps`, where T = `steps`·k, A is A⋆ on ker B, and the norm
/// is that of X. It is 1 for an A-stable method and a dissipative A.
///
/// # Errors
/// Those of [`Stepper::new`]; past the limit of 500 equations; and if the powers overflow.
pub fn rho<T: Real>(system: &System<T>, method: &Method<T>, k: T, steps: usize) -> Result<T> {
    let n = system.equations();
    if n > MAX_EQUATIONS {
        return Err(Error::limit(format!("ρ of {n} equations; at most {MAX_EQUATIONS}")));
    }
    let one_step = propagator(system, method, k)?;
    // With the Gram matrix G = CᵀC of X, the norm of R is the spectral norm of CRC⁻¹.
    let identity = Matrix::<T>::identity(n);
    let gram: Vec<_> = (0..n).flat_map(|i| system.riesz([identity.row(i)])).collect();
    let singular = || Error::new(ErrorKind::Numerical, "the mass matrix is nearly singular");
    let factor =
        Matrix::from_fn(n, n, |i, j| gram[i][j].clone()).cholesky().ok_or_else(singular)?;
    let one_step = &(&factor * &one_step) * &factor.inverse().ok_or_else(singular)?;

    let (mut power, mut supremum) = (identity, T::one());
    for _ in 0..steps {
        power = &power * &one_step;
        let norm = spectral_norm(&power)?;
        // Norms are submultiplicative, so after a contraction no power exceeds the earlier ones.
        if norm <= T::one() {
            break;
        }
        if norm > supremum {
            supremum = norm;
        }
    }
    Ok(supremum)
}

/// r(kA) as a matrix on X: one step with no data from each unit vector.
fn propagator<T: Real>(system: &System<T>, method: &Method<T>, k: T) -> Result<Matrix<T>> {
    let (n, m) = (system.equations(), method.stages());
    let (stepper, embedding) =
        (Stepper::new(system, method, k)?, system.pencil(&T::zero(), MEMORY)?);
    let (forcing, boundary) = (Matrix::zeros(m, n), Matrix::zeros(m, system.unknowns() - n));
    let identity = Matrix::identity(n);
    let column = |j: usize| {
        let [u] = embedding.solve([(identity.row(j), boundary.row(0))]);
        system.mass().apply(&stepper.step(&u, &forcing, &boundary).value)
    };
    let columns: Vec<_> = (0..n).map(column).collect();
    Ok(Matrix::from_fn(n, n, |i, j| columns[j][i].clone()))
}

fn spectral_norm<T: Real>(matrix: &Matrix<T>) -> Result<T> {
    let square = &matrix.adjoint() * matrix;
    if !square.magnitude().is_finite() {
        return Err(Error::new(ErrorKind::Numerical, "the scheme is unstable: ρ overflows"));
    }
    let larger = |a: T, b: Complex<T>| if b.re > a { b.re } else { a };
    Ok(Schur::new(&square.to_complex())?.eigenvalues().into_iter().fold(T::zero(), larger).sqrt())
}
