//! A Runge-Kutta method in floating point.

use num_bigint::BigInt;
use num_complex::Complex;
use num_rational::BigRational;
use num_traits::One;

use crate::error::{Error, Result};
use crate::numeric::linear::dense::Matrix;
use crate::numeric::linear::schur::Schur;
use crate::numeric::number::fixed_point::FixedPoint;
use crate::numeric::number::scalar::{Real, Scalar};
use crate::tableau::Tableau;

/// The coefficients Q, b and c = Q1, each rounded once from its exact value.
#[derive(Clone, Debug)]
pub struct Method<T> {
    q: Matrix<T>,
    b: Vec<T>,
    c: Vec<T>,
    inverse: Option<Inverse<T>>,
}

/// What exists only for an invertible Q. It is computed with guard bits and then rounded once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inverse<T> {
    /// Q⁻¹.
    pub matrix: Matrix<T>,
    /// bᵀQ⁻¹, which is the last unit vector for a stiffly accurate method.
    pub weights: Vec<T>,
    /// Q⁻¹1.
    pub row_sums: Vec<T>,
    /// r(∞) = 1 − bᵀQ⁻¹1.
    pub r_infinity: T,
}

impl<T: Real> Method<T> {
    /// Rounds the method of a tableau.
    ///
    /// # Errors
    /// If a coefficient overflows, or it is a pair or a Rosenbrock method.
    pub fn new(tableau: &Tableau) -> Result<Self> {
        tableau.require_runge_kutta("time stepping")?;
        let exact = tableau.coefficients(Self::source_bits());
        Self::from_rationals(&exact.a, &exact.b)
    }

    /// Rounds the method with the matrix `q`, given by rows, and the weights `b`.
    ///
    /// # Errors
    /// If there is no stage, the shapes do not fit, or a coefficient overflows.
    pub fn from_rationals(q: &[Vec<BigRational>], b: &[BigRational]) -> Result<Self> {
        let m = b.len();
        if m == 0 || q.len() != m || q.iter().any(|row| row.len() != m) {
            return Err(Error::invalid("a method needs a square matrix and one weight a stage"));
        }
        let fixed = FixedPoint::guarding::<T>();
        let read = |row: &[BigRational]| row.iter().map(|x| fixed.read(x)).collect::<Vec<_>>();
        let row_sums = |rows: &[Vec<BigInt>]| -> Vec<T> {
            rows.iter().map(|row| fixed.round(&row.iter().sum())).collect()
        };
        let rows: Vec<_> = q.iter().map(|row| read(row)).collect();
        let c = row_sums(&rows);
        let inverse = fixed.invert(rows).map(|inverse| {
            let weights = fixed.combine_rows(&read(b), &inverse);
            Inverse {
                matrix: Matrix::from_fn(m, m, |i, j| fixed.round(&inverse[i][j])),
                r_infinity: fixed.round(&(fixed.one() - weights.iter().sum::<BigInt>())),
                weights: weights.iter().map(|x| fixed.round(x)).collect(),
                row_sums: row_sums(&inverse),
            }
        });
        let q = Matrix::from_fn(m, m, |i, j| T::from_rational(&q[i][j]));
        let b: Vec<T> = b.iter().map(T::from_rational).collect();
        if q.entries().iter().chain(&b).any(|x| !x.magnitude().is_finite()) {
            return Err(Error::limit("a coefficient is too large for floating point"));
        }
        Ok(Self { q, b, c, inverse })
    }

    /// The relative accuracy, in bits, that irrational coefficients need before they are rounded.
    pub(crate) fn source_bits() -> u32 {
        FixedPoint::guarding::<T>().bits
    }

    /// The number of stages m.
    pub fn stages(&self) -> usize {
        self.b.len()
    }

    /// The Butcher matrix Q, which tableau files call `A`.
    pub fn q(&self) -> &Matrix<T> {
        &self.q
    }

    /// The weights b.
    pub fn b(&self) -> &[T] {
        &self.b
    }

    /// The nodes c.
    pub fn c(&self) -> &[T] {
        &self.c
    }

    /// Q⁻¹, bᵀQ⁻¹ and r(∞).
    ///
    /// # Errors
    /// If Q is singular.
    pub fn inverse(&self) -> Result<&Inverse<T>> {
        let singular = || Error::invalid("the matrix A of the method is singular (Assumption 1.2)");
        self.inverse.as_ref().ok_or_else(singular)
    }

    /// The stage that is also the step value, because its row of Q is b. For a stiffly accurate
    /// method it is the last. A table may give the two rows with different rounding.
    pub(crate) fn final_stage(&self) -> Option<usize> {
        let agree = |(q, b): (&T, &T)| (q.clone() - b).magnitude() < 1e-9;
        (0..self.stages()).rfind(|&i| self.q.row(i).iter().zip(&self.b).all(agree))
    }

    /// The stage times tₙ + kc of step n, with tₙ = nk.
    pub(crate) fn stage_times(&self, k: &T, n: usize) -> Vec<T> {
        self.c.iter().map(|c| (T::from_usize(n) + c) * k).collect()
    }

    /// r(z) = 1 + zbᵀ(I − zQ)⁻¹1, or `None` where I − zQ is singular.
    pub fn stability_function(&self, z: &Complex<T>) -> Option<Complex<T>> {
        let matrix = &Matrix::identity(self.stages()) - &self.q.map(|q| z.times(q));
        let stages = matrix.lu()?.solve(&vec![Complex::one(); self.stages()]);
        Some(stages.iter().zip(&self.b).fold(Complex::one(), |sum, (x, b)| sum + z * x.times(b)))
    }

    /// d₀ = min Re σ(Q⁻¹). The stage equations are solvable for kω < d₀, where ω is the growth
    /// bound of the semigroup.
    ///
    /// # Errors
    /// If Q is singular.
    pub fn d0(&self) -> Result<T> {
        self.inverse()?;
        let eigenvalues = Schur::new(&self.q.to_complex())?.eigenvalues();
        let real_parts = eigenvalues.iter().map(|lambda| Complex::inv(lambda).re);
        Ok(real_parts.fold(T::from_f64(f64::MAX), |a, b| if b < a { b } else { a }))
    }
}
