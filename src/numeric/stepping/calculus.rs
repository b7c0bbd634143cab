//! The discrete calculus of a method: δ(z), ∂ᵏ and (∂ᵏ)⁻¹.
//!
//! A sequence of stage vectors is a slice of matrices, one for each step. Each has a row for every
//! stage and a column for every component. The functions panic if the shapes do not fit the method.

use num_complex::Complex;
use num_traits::{One, Zero};

use super::method::Method;
use crate::error::{Error, Result};
use crate::numeric::linear::dense::Matrix;
use crate::numeric::linear::vectors::add_multiple;
use crate::numeric::number::scalar::{Real, Scalar};

/// The symbol of k∂ᵏ: δ(z) = (Q + z/(1 − z) 1bᵀ)⁻¹ = Q⁻¹ − z/(1 − r(∞)z) Q⁻¹1bᵀQ⁻¹.
///
/// # Errors
/// If Q is singular, or z is the pole 1/r(∞).
pub fn delta<T: Real>(method: &Method<T>, z: &Complex<T>) -> Result<Matrix<Complex<T>>> {
    let inverse = method.inverse()?;
    let denominator = Complex::<T>::one() - z.times(&inverse.r_infinity);
    if denominator.is_zero() {
        return Err(Error::invalid("δ(z) has a pole at z = 1/r(∞)"));
    }
    let factor = z / denominator;
    Ok(Matrix::from_fn(method.stages(), method.stages(), |i, j| {
        let rank_one = factor.times(&inverse.row_sums[i].times(&inverse.weights[j]));
        Complex::from_real(inverse.matrix[(i, j)].clone()) - rank_one
    }))
}

/// The stage samples f(tₙ + kc) for n < `steps`.
pub fn sample<T: Real>(
    method: &Method<T>,
    k: &T,
    steps: usize,
    f: impl Fn(&T) -> Vec<T>,
) -> Vec<Matrix<T>> {
    let step = |n| {
        let rows: Vec<_> = method.stage_times(k, n).iter().map(&f).collect();
        Matrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j].clone())
    };
    (0..steps).map(step).collect()
}

/// The step values u₀ = 0, uₙ₊₁ = r(∞)uₙ + bᵀQ⁻¹Uₙ of a sequence; there is one more than steps.
///
/// # Errors
/// If Q is singular.
pub fn post_process<T: Real>(method: &Method<T>, stages: &[Matrix<T>]) -> Result<Vec<Vec<T>>> {
    let inverse = method.inverse()?;
    let mut values = vec![vec![T::zero(); stages.first().map_or(0, Matrix::columns)]];
    for (n, stage) in stages.iter().enumerate() {
        let mut next = stage.combine_rows(&inverse.weights);
        add_multiple(&mut next, &inverse.r_infinity, &values[n]);
        values.push(next);
    }
    Ok(values)
}

/// V = ∂ᵏU, by Vₙ = k⁻¹Q⁻¹(Uₙ − 1uₙ) with the step values uₙ of [`post_process`] (Lemma 2.6).
///
/// For the samples of a function that vanishes at 0 and a stiffly accurate method, uₙ is the value
/// of the function at tₙ (Lemma 2.7).
///
/// # Errors
/// If Q is singular.
pub fn derivative<T: Real>(
    method: &Method<T>,
    k: &T,
    stages: &[Matrix<T>],
) -> Result<Vec<Matrix<T>>> {
    let inverse = &method.inverse()?.matrix;
    let step = |(stage, u): (&Matrix<T>, Vec<T>)| {
        let quotient = |i, j| (stage[(i, j)].clone() - &u[j]) / k;
        inverse * &Matrix::from_fn(stage.rows(), stage.columns(), quotient)
    };
    Ok(stages.iter().zip(post_process(method, stages)?).map(step).collect())
}

/// X = (∂ᵏ)⁻¹U, by Xₙ = 1xₙ + kQUₙ and xₙ₊₁ = xₙ + kbᵀUₙ from x₀ = 0 (Lemma 2.6).
pub fn antiderivative<T: Real>(method: &Method<T>, k: &T, stages: &[Matrix<T>]) -> Vec<Matrix<T>> {
    let mut x = vec![T::zero(); stages.first().map_or(0, Matrix::columns)];
    let step = |stage: &Matrix<T>| {
        let slope = method.q() * stage;
        let entry = |i, j| slope[(i, j)].times(k) + &x[j];
        let integral = Matrix::from_fn(stage.rows(), stage.columns(), entry);
        add_multiple(&mut x, k, &stage.combine_rows(method.b()));
        integral
    };
    stages.iter().map(step).collect()
}
