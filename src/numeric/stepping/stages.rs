//! The linear system of one step, split into one sparse system for each stage.

use std::array::from_fn;

use num_complex::Complex;

use super::system::{Pencil, System};
use crate::error::Result;
use crate::numeric::linear::dense::Matrix;
use crate::numeric::linear::schur::Schur;
use crate::numeric::linear::vectors::add_multiple;
use crate::numeric::number::scalar::{Real, Scalar};

/// Solves (I⊗M − kQ⊗A⋆)V = R, (I⊗B)V = G, with factors that are computed once.
#[derive(Clone, Debug)]
pub(crate) enum StageSolver<'a, T: Real> {
    /// Q is lower triangular as it is, and the arithmetic stays real.
    Real(Triangular<'a, T>),
    /// Q = ZLZ* with a unitary Z and a lower triangular L. Unlike a basis of eigenvectors, Z exists
    /// for every method and amplifies no round-off.
    Complex(Triangular<'a, Complex<T>>, Matrix<Complex<T>>),
}

#[derive(Clone, Debug)]
pub(crate) struct Triangular<'a, S: Scalar> {
    system: &'a System<S::Real>,
    /// The lower triangular matrix, times k.
    coupling: Matrix<S>,
    pencils: Vec<Pencil<'a, S>>,
    pencil_of: Vec<Choice>,
}

/// The pencil that a stage solves with.
#[derive(Clone, Copy, Debug)]
struct Choice {
    pencil: usize,
    /// It is for the conjugate of the stage's diagonal entry.
    is_conjugate: bool,
}

impl<'a, T: Real> StageSolver<'a, T> {
    /// `bytes` bounds all its factors together.
    pub fn new(system: &'a System<T>, q: &Matrix<T>, k: &T, bytes: usize) -> Result<Self> {
        if q.is_lower_triangular() {
            return Ok(Self::Real(Triangular::new(system, q, k, bytes)?));
        }
        let (lower, basis) = triangularised(q)?;
        Ok(Self::Complex(Triangular::new(system, &lower, k, bytes)?, basis))
    }

    /// The bytes of so many `copies` if no pivot is delayed, with the room to make them one by one.
    pub fn foreseen(system: &System<T>, q: &Matrix<T>, copies: usize) -> Result<usize> {
        match q.is_lower_triangular() {
            true => Triangular::foreseen(system, q, copies),
            false => Triangular::foreseen(system, &triangularised(q)?.0, copies),
        }
    }

    /// What its factors take.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Real(triangular) => triangular.pencils.iter().map(Pencil::bytes).sum(),
            Self::Complex(triangular, _) => triangular.pencils.iter().map(Pencil::bytes).sum(),
        }
    }

    /// V for N pairs of R and G, all with one row a stage.
    pub fn solve<const N: usize>(&self, sides: [(Matrix<T>, Matrix<T>); N]) -> [Matrix<T>; N] {
        match self {
            Self::Real(triangular) => triangular.solve(sides),
            Self::Complex(triangular, basis) => {
                let adjoint = basis.adjoint();
                let sides =
                    sides.map(|(r, g)| (times_real(&adjoint, &r), times_real(&adjoint, &g)));
                triangular.solve(sides).map(|v| real_part_of_product(basis, &v))
            }
        }
    }
}

type Pair<T> = (Matrix<Complex<T>>, Matrix<Complex<T>>);

/// L and Z.
fn triangularised<T: Real>(q: &Matrix<T>) -> Result<Pair<T>> {
    let (m, schur) = (q.rows(), Schur::new(&q.to_complex())?);
    let lower = Matrix::from_fn(m, m, |i, j| schur.triangular[(m - 1 - i, m - 1 - j)].clone());
    Ok((lower, Matrix::from_fn(m, m, |i, j| schur.unitary[(i, m - 1 - j)].clone())))
}

/// The diagonal entries that need factors of their own, and which of them each stage uses. Where factors
/// are `costly`, two eigenvalues that are conjugate up to their round-off share them.
fn shifts<S: Scalar>(lower: &Matrix<S>, costly: bool) -> (Vec<&S>, Vec<Choice>) {
    let (mut shifts, mut pencil_of) = (Vec::<&S>::new(), Vec::new());
    let round_off = 32.0 * S::Real::epsilon().as_f64() * lower.magnitude();
    for shift in (0..lower.rows()).map(|i| &lower[(i, i)]) {
        let is_conjugate =
            |seen: &&S| costly && (seen.conjugate() - shift).magnitude() <= round_off;
        let same = shifts.iter().position(|&seen| seen == shift);
        let shared = same.or(shifts.iter().position(is_conjugate));
        let pencil = shared.unwrap_or(shifts.len());
        pencil_of.push(Choice { pencil, is_conjugate: shared != same });
        shifts.extend(shared.is_none().then_some(shift));
    }
    (shifts, pencil_of)
}

impl<'a, S: Scalar> Triangular<'a, S> {
    fn new(
        system: &'a System<S::Real>,
        lower: &Matrix<S>,
        k: &S::Real,
        bytes: usize,
    ) -> Result<Self> {
        let (shifts, pencil_of) = shifts(lower, system.plan()?.is_costly());
        let mut pencils: Vec<Pencil<S>> = Vec::new();
        for shift in shifts {
            let left = bytes.saturating_sub(pencils.iter().map(Pencil::bytes).sum());
            pencils.push(system.pencil(&shift.times(k), left)?);
        }
        Ok(Self { system, coupling: lower.map(|x| x.times(k)), pencils, pencil_of })
    }

    fn foreseen(system: &System<S::Real>, lower: &Matrix<S>, copies: usize) -> Result<usize> {
        let plan = system.plan()?;
        let pencils = copies * shifts(lower, plan.is_costly()).0.len();
        Ok(plan.bytes::<S>().saturating_mul(pencils).saturating_add(plan.workspace::<S>()))
    }

    /// Forward substitution by stages.
    fn solve<const N: usize>(&self, mut sides: [(Matrix<S>, Matrix<S>); N]) -> [Matrix<S>; N] {
        let m = self.coupling.rows();
        let mut v: [Matrix<S>; N] = from_fn(|_| Matrix::zeros(m, self.system.unknowns()));
        for (i, &Choice { pencil, is_conjugate }) in self.pencil_of.iter().enumerate() {
            let conjugate = |x: &mut [S]| {
                x.iter_mut().filter(|_| is_conjugate).for_each(|x| *x = x.conjugate());
            };
            for (r, g) in &mut sides {
                conjugate(r.row_mut(i));
                conjugate(g.row_mut(i));
            }
            let data = sides.each_ref().map(|(r, g)| (r.row(i), g.row(i)));
            for (v, mut stage) in v.iter_mut().zip(self.pencils[pencil].solve(data)) {
                conjugate(&mut stage);
                v.row_mut(i).swap_with_slice(&mut stage);
            }
            if i + 1 < m {
                let images = self.system.operator().apply_to_each(v.each_ref().map(|v| v.row(i)));
                for ((r, _), image) in sides.iter_mut().zip(images) {
                    (i + 1..m)
                        .for_each(|j| add_multiple(r.row_mut(j), &self.coupling[(j, i)], &image));
                }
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
