//! The linear system of one step, split into one sparse system for each stage.

use num_complex::Complex;

use super::dense::{Matrix, add_multiple};
use super::scalar::{Real, Scalar};
use super::schur::Schur;
use super::system::{MAX_FILL, Pencil, System};
use crate::error::Result;

/// Solves (I⊗M − kQ⊗A⋆)V = R, (I⊗B)V = G, with factors that are computed once.
#[derive(Clone, Debug)]
pub(super) enum StageSolver<'a, T: Real> {
    /// Q is lower triangular as it is, and the arithmetic stays real.
    Real(Triangular<'a, T>),
    /// Q = ZLZ* with a unitary Z and a lower triangular L. Unlike a basis of eigenvectors, Z exists
    /// for every method and amplifies no round-off.
    Complex(Triangular<'a, Complex<T>>, Matrix<Complex<T>>),
}

#[derive(Clone, Debug)]
pub(super) struct Triangular<'a, S: Scalar> {
    system: &'a System<S::Real>,
    /// The lower triangular matrix, times k.
    coupling: Matrix<S>,
    pencils: Vec<Pencil<'a, S>>,
    /// Stages with the same diagonal entry share a pencil.
    pencil_of: Vec<usize>,
}

impl<'a, T: Real> StageSolver<'a, T> {
    pub fn new(system: &'a System<T>, q: &Matrix<T>, k: &T) -> Result<Self> {
        if q.is_lower_triangular() {
            return Ok(Self::Real(Triangular::new(system, q.map(|x| x.times(k)))?));
        }
        let (m, schur) = (q.rows(), Schur::new(&q.to_complex())?);
        let lower = Matrix::from_fn(m, m, |i, j| schur.triangular[(m - 1 - i, m - 1 - j)].times(k));
        let basis = Matrix::from_fn(m, m, |i, j| schur.unitary[(i, m - 1 - j)].clone());
        Ok(Self::Complex(Triangular::new(system, lower)?, basis))
    }

    /// V, with one row a stage like R and G.
    pub fn solve(&self, r: Matrix<T>, g: &Matrix<T>) -> Matrix<T> {
        match self {
            Self::Real(triangular) => triangular.solve(r, g),
            Self::Complex(triangular, basis) => {
                let adjoint = basis.adjoint();
                let v = triangular.solve(times_real(&adjoint, &r), &times_real(&adjoint, g));
                real_part_of_product(basis, &v)
            }
        }
    }
}

impl<'a, S: Scalar> Triangular<'a, S> {
    fn new(system: &'a System<S::Real>, coupling: Matrix<S>) -> Result<Self> {
        let (mut shifts, mut pencil_of) = (Vec::new(), Vec::new());
        for shift in (0..coupling.rows()).map(|i| &coupling[(i, i)]) {
            pencil_of.push(shifts.iter().position(|&seen| seen == shift).unwrap_or_else(|| {
                shifts.push(shift);
                shifts.len() - 1
            }));
        }
        let pencils = shifts.iter().map(|&shift| system.pencil(shift, MAX_FILL / shifts.len()));
        let pencils = pencils.collect::<Result<_>>()?;
        Ok(Self { system, coupling, pencils, pencil_of })
    }

    /// Forward substitution by stages.
    fn solve(&self, mut r: Matrix<S>, g: &Matrix<S>) -> Matrix<S> {
        let m = self.coupling.rows();
        let mut v = Matrix::zeros(m, self.system.unknowns());
        for i in 0..m {
            self.pencils[self.pencil_of[i]].solve(r.row(i), g.row(i), v.row_mut(i));
            if i + 1 < m {
                let image = self.system.operator().apply(v.row(i));
                (i + 1..m).for_each(|j| add_multiple(r.row_mut(j), &self.coupling[(j, i)], &image));
            }
        }
        v
    }
}

/// ZX for a real X, at half the cost of a complex product.
fn times_real<T: Real>(z: &Matrix<Complex<T>>, x: &Matrix<T>) -> Matrix<Complex<T>> {
    accumulate_product(z, x, |sum: &mut Complex<T>, z, x| {
        sum.re.add_product(&z.re, x);
        sum.im.add_product(&z.im, x);
    })
}

/// Re(ZX), likewise.
fn real_part_of_product<T: Real>(z: &Matrix<Complex<T>>, x: &Matrix<Complex<T>>) -> Matrix<T> {
    accumulate_product(z, x, |sum: &mut T, z, x| {
        sum.add_product(&z.re, &x.re);
        sum.sub_product(&z.im, &x.im);
    })
}

fn accumulate_product<A: Scalar, B: Scalar, C: Scalar>(
    left: &Matrix<A>,
    right: &Matrix<B>,
    add_product: impl Fn(&mut C, &A, &B),
) -> Matrix<C> {
    let mut product = Matrix::zeros(left.rows(), right.columns());
    for i in 0..left.rows() {
        for (j, factor) in left.row(i).iter().enumerate() {
            for (sum, x) in product.row_mut(i).iter_mut().zip(right.row(j)) {
                add_product(sum, factor, x);
            }
        }
    }
    product
}
