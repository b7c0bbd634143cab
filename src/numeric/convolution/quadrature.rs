//! F(∂ᵏ) for all steps at once: transform, apply F at each frequency, transform back.

use num_complex::Complex;
use rayon::prelude::*;

use super::circle::Circle;
use super::fourier::fast_length;
use super::spectral::{Term, expand};
use super::symbol::SymbolValue;
use crate::error::{Error, Result};
use crate::numeric::stepping::calculus::delta;
use crate::numeric::{Matrix, Method, Real, Scalar};

/// The most memory for the eigenvectors of δ(z) on the circle.
const MOST_BYTES: f64 = (1u64 << 31) as f64;

/// The convolution quadrature of one method, step size and number of steps N.
///
/// A symbol F must be analytic and polynomially bounded for Re s > 0, with F(s̄) the conjugate of
/// F(s), as for every real kernel. It is called from several threads. Sequences have the layout of
/// [`calculus`](crate::numeric::stepping::calculus): a matrix for each step, with a row for each stage and a
/// column for each component.
#[derive(Clone, Debug)]
pub struct Quadrature<T> {
    stages: usize,
    circle: Circle<T>,
    /// For each point z of the circle, the terms of F(δ(z)/k).
    expansions: Vec<Vec<Term<T>>>,
}

impl<T: Real> Quadrature<T> {
    /// Prepares N = `steps` steps of size k, on L ≥ 4N points of the radius ε^(1/(N + L)).
    /// Aliasing and round-off then both are about ε^(4/5) of the size of F times that of the data.
    ///
    /// # Errors
    /// As for [`Quadrature::on_circle`].
    pub fn new(method: &Method<T>, k: T, steps: usize) -> Result<Self> {
        // The least length keeps the circle away from z = 0, where δ(z) of an SDIRK is defective.
        Self::balanced(method, k, steps, fast_length(4 * steps.clamp(16, 1 << 28)))
    }

    /// On the radius at which the aliasing ρᴸ equals the round-off ερ⁻ᴺ.
    pub(crate) fn balanced(method: &Method<T>, k: T, steps: usize, points: usize) -> Result<Self> {
        let radius = (-f64::from(T::bits()) / (steps as f64 + points as f64)).exp2();
        Self::on_circle(method, k, steps, points, T::from_f64(radius))
    }

    /// Prepares the steps on L = `points` points of the circle |z| = ρ, for a costly symbol.
    ///
    /// F is evaluated about L/2 times a stage. Step n of a result gains ρᴸ times what step n + L
    /// would be if the data ended at step N, and its round-off is magnified by ρ⁻ⁿ. The transforms
    /// are fast if L has only small prime factors.
    ///
    /// # Errors
    /// Unless k > 0, 1 ≤ N ≤ L and 0 < ρ < 1. If Q is singular, or δ(z) has a pole inside the
    /// circle or an eigenvalue with Re λ ≤ 0 on it: Assumption 1.2 and σ(Q) ⊂ ℂ₊ rule these out.
    /// Past a limit if the eigenvectors would take more than 2 GiB.
    pub fn on_circle(
        method: &Method<T>,
        k: T,
        steps: usize,
        points: usize,
        radius: T,
    ) -> Result<Self> {
        let stages = method.stages();
        let numbers = points.max(steps) as f64 * (2 * stages * stages + 16 * (stages + 1)) as f64;
        if numbers * f64::from(T::bits().div_ceil(64) * 8) > MOST_BYTES {
            let what = format!("{steps} steps of {stages} stages by convolution quadrature");
            return Err(Error::limit(format!("{what} need more than 2 GiB")));
        }
        if !(k > T::zero() && k.as_f64().is_finite()) {
            return Err(Error::invalid("the step size must be positive and finite"));
        }
        if steps == 0 || points < steps {
            return Err(Error::invalid(
                "a run needs at least one step, and no fewer points than steps",
            ));
        }
        if !(radius > T::zero() && radius < T::one()) {
            return Err(Error::invalid("the radius of the circle must lie between 0 and 1"));
        }
        if method.inverse()?.r_infinity.abs() * &radius >= T::one() {
            return Err(Error::invalid("|r(∞)| > 1: the method is not A-stable (Assumption 1.2)"));
        }
        let circle = Circle::new(steps, points, radius);
        let expansion = |z: Complex<T>| expand(&delta(method, &z)?, &k);
        let expansions = circle.points().into_par_iter().map(expansion).collect::<Result<_>>()?;
        Ok(Self { stages, circle, expansions })
    }

    /// The number of steps N.
    pub fn steps(&self) -> usize {
        self.circle.steps()
    }

    /// The points s at which a symbol is evaluated, once each.
    pub fn frequencies(&self) -> impl Iterator<Item = &Complex<T>> {
        self.expansions.iter().flatten().map(|term| &term.s)
    }

    /// F(∂ᵏ)g, for a scalar or matrix-valued symbol.
    ///
    /// # Errors
    /// As for [`Quadrature::apply_operator`].
    pub fn apply<V: SymbolValue<T>>(
        &self,
        symbol: impl Fn(&Complex<T>) -> V + Sync,
        g: &[Matrix<T>],
    ) -> Result<Vec<Matrix<T>>> {
        self.apply_operator(|s, x| symbol(s).multiply(x), g)
    }

    /// The solution x of F(∂ᵏ)x = g. The inverse of F must be a symbol too.
    ///
    /// # Errors
    /// As for [`Quadrature::apply_operator`], and if F(s) is singular at a frequency.
    pub fn solve<V: SymbolValue<T>>(
        &self,
        symbol: impl Fn(&Complex<T>) -> V + Sync,
        g: &[Matrix<T>],
    ) -> Result<Vec<Matrix<T>>> {
        self.apply_operator(|s, x| symbol(s).divide(x), g)
    }

    /// F(∂ᵏ)g, for a symbol that is known by its action (s, x) ↦ F(s)x, such as a solver.
    ///
    /// # Errors
    /// Those of `action`; if g does not have N steps of one shape with a row for each stage; if the
    /// results of `action` differ in length, are not finite, or are not real for real s.
    pub fn apply_operator(
        &self,
        action: impl Fn(&Complex<T>, &[Complex<T>]) -> Result<Vec<Complex<T>>> + Sync,
        g: &[Matrix<T>],
    ) -> Result<Vec<Matrix<T>>> {
        let (steps, m) = (self.circle.steps(), self.stages);
        if g.len() != steps || g.iter().any(|step| shape(step) != (m, g[0].columns())) {
            return Err(Error::invalid(format!(
                "the data must be {steps} matrices of one shape, with {m} rows"
            )));
        }
        let transformed = self.circle.evaluate(g);
        self.synthesise(|point, Term { s, right, left }| {
            let image = action(s, &transformed[point].combine_rows(left))?;
            Ok(Matrix::from_fn(m, image.len(), |i, j| &right[i] * &image[j]))
        })
    }

    /// The weights W₀, …, W_{N−1}, with which F(∂ᵏ)g is Σ_j W_{n−j}G_j.
    ///
    /// For a scalar symbol they are m × m. For a p × q symbol they are mp × mq, and act on the
    /// [`entries`](Matrix::entries) of a step: the components of the first stage come first.
    ///
    /// # Errors
    /// If the values of the symbol differ in shape, are not finite, or are not real for real s.
    pub fn weights<V: SymbolValue<T>>(
        &self,
        symbol: impl Fn(&Complex<T>) -> V + Sync,
    ) -> Result<Vec<Matrix<T>>> {
        self.synthesise(|_, Term { s, right, left }| {
            let value = symbol(s).into_matrix();
            let (p, q) = shape(&value);
            Ok(Matrix::from_fn(self.stages * p, self.stages * q, |i, j| {
                &right[i / p] * &left[j / q] * &value[(i % p, j % q)]
            }))
        })
    }

    /// The sequence whose Z-transform at each point is the sum of `summand` over the point's terms.
    fn synthesise(
        &self,
        summand: impl Fn(usize, &Term<T>) -> Result<Matrix<Complex<T>>> + Sync,
    ) -> Result<Vec<Matrix<T>>> {
        let changed = || Error::invalid("the values of the symbol differ in shape");
        let value = |(point, terms): (usize, &Vec<Term<T>>)| {
            terms[1..].iter().try_fold(summand(point, &terms[0])?, |sum, term| {
                let next = summand(point, term)?;
                if shape(&next) == shape(&sum) { Ok(&sum + &next) } else { Err(changed()) }
            })
        };
        let values =
            self.expansions.par_iter().enumerate().map(value).collect::<Result<Vec<_>>>()?;
        if values.iter().any(|value| shape(value) != shape(&values[0])) {
            return Err(changed());
        }
        self.circle.interpolate(&values)
    }
}

fn shape<S: Scalar>(matrix: &Matrix<S>) -> (usize, usize) {
    (matrix.rows(), matrix.columns())
}
