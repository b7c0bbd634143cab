//! What the sweep asks of stage vectors, and the two kinds that it runs on.

use std::ops::Range;

use crate::exact::ball::Ball;
use crate::exact::ball::packed::{Packed, Residual};
use crate::exact::linear::{Matrix, Vector};
use crate::exact::scalar::Scalar;

/// The Butcher matrix, acting on vectors with one entry a stage.
pub(crate) trait Space {
    type Vector;
    type Residual;

    fn ones(&self) -> Self::Vector;
    fn apply(&self, x: &Self::Vector) -> Self::Vector;
    fn apply_transposed(&self, x: &Self::Vector) -> Self::Vector;
    /// The entrywise product.
    fn times(x: &Self::Vector, y: &Self::Vector) -> Self::Vector;
    /// density·(x · y) − 1
    fn residual(x: &Self::Vector, y: &Self::Vector, density: u64) -> Self::Residual;
}

impl<S: Scalar> Space for Matrix<S> {
    type Vector = Vector<S>;
    type Residual = S;

    fn ones(&self) -> Vector<S> {
        Vector::ones(self.size())
    }

    fn apply(&self, x: &Vector<S>) -> Vector<S> {
        Matrix::apply(self, x)
    }

    fn apply_transposed(&self, x: &Vector<S>) -> Vector<S> {
        Matrix::apply_transposed(self, x)
    }

    fn times(x: &Vector<S>, y: &Vector<S>) -> Vector<S> {
        x.times(y)
    }

    fn residual(x: &Vector<S>, y: &Vector<S>, density: u64) -> S {
        x.dot(y).times_integer(density).minus(&S::one())
    }
}

/// Fast enclosures, which give only a bound on each residual.
pub(crate) struct PackedSpace {
    /// Q and Qᵀ, each with the span of the non-zero entries of every row.
    matrices: [(Packed, Vec<Range<usize>>); 2],
    ones: Packed,
}

impl PackedSpace {
    pub fn new(q: &[Vec<Ball>], bits: u32) -> Self {
        let m = q.len();
        let packed = |entry: &dyn Fn(usize, usize) -> Ball| {
            let entries: Vec<Ball> = (0..m * m).map(|k| entry(k / m, k % m)).collect();
            let span = |row: &[Ball]| {
                let is_used = |x: &Ball| !x.is_plain_zero();
                row.iter().position(is_used).unwrap_or(0)
                    ..row.iter().rposition(is_used).map_or(0, |last| last + 1)
            };
            (Packed::new(&entries, bits), entries.chunks(m).map(span).collect())
        };
        let matrices = [packed(&|i, j| q[i][j].clone()), packed(&|i, j| q[j][i].clone())];
        Self { matrices, ones: Packed::new(&vec![Ball::one(); m], bits) }
    }
}

impl Space for PackedSpace {
    type Vector = Packed;
    type Residual = Residual;

    fn ones(&self) -> Packed {
        self.ones.clone()
    }

    fn apply(&self, x: &Packed) -> Packed {
        self.matrices[0].0.apply(&self.matrices[0].1, x)
    }

    fn apply_transposed(&self, x: &Packed) -> Packed {
        self.matrices[1].0.apply(&self.matrices[1].1, x)
    }

    fn times(x: &Packed, y: &Packed) -> Packed {
        x.times(y)
    }

    fn residual(x: &Packed, y: &Packed, density: u64) -> Residual {
        x.residual(y, density)
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use num_bigint::BigInt;

    use super::super::sweep::{Condition, Sweep};
    use super::*;
    use crate::exact::ball::{Exact, Magnitude};
    use crate::exact::number::Number;

    fn each<X: Space, T>(
        space: X,
        weights: &X::Vector,
        order: usize,
        of: impl Fn(Condition<'_, X>) -> T,
    ) -> Vec<T> {
        let mut all = Vec::new();
        Sweep::new(space).visit(weights, order, |condition| {
            all.push(of(condition));
            ControlFlow::<()>::Continue(())
        });
        all
    }

    /// Packed bounds hold the exact residual, and are sharp.
    fn assert_agrees(a: &[Vec<Number>], b: Vec<Number>, order: usize, bits: u32) {
        let balls =
            |row: &Vec<Number>| row.iter().map(|x| x.enclose(bits + 80)).collect::<Vec<_>>();
        let space = PackedSpace::new(&a.iter().map(balls).collect::<Vec<_>>(), bits);
        let bounds = each(space, &Packed::new(&balls(&b), bits), order, |x| {
            (x.residual(), x.halves[0].rough_residual(x.halves[1], x.density))
        });
        let exact =
            each(Matrix::new(a.len(), |i, j| a[i][j].clone()), &Vector::new(b), order, |x| {
                x.residual()
            });
        for ((bound, rough), exact) in bounds.iter().zip(&exact) {
            let (truth, slack) = (exact.enclose(64), Magnitude::new(1, -i64::from(bits)));
            assert!(truth.gap() <= bound.size && truth.gap() <= rough.size);
            assert!(bound.size <= truth.size().times(Magnitude::new(1025, -10)).plus(slack));
            assert!((bound.may_be_zero && rough.may_be_zero) || !exact.is_exactly_zero());
        }
    }

    #[test]
    fn packed_residuals_bound_the_exact_ones() {
        for (seed, bits) in (0..12_i64).zip([20, 100, 200, 250, 300, 700].into_iter().cycle()) {
            let entry = |i: i64, j: i64| {
                Number::fraction(
                    (i * 7 + j * 11 + seed * 5) % 13 - 6,
                    1 + (i + 3 * j + seed) % 9 * 5,
                )
            };
            let a: Vec<Vec<Number>> =
                (0..4).map(|i| (0..4).map(|j| entry(i, j)).collect()).collect();
            assert_agrees(&a, (0..4).map(|j| entry(5, j)).collect(), 1 + seed as usize % 8, bits);
            // Kutta's method of order 3, with a weight that is off by 2^(−bits/2).
            let kutta = [[0, 0, 0], [1, 0, 0], [-2, 4, 0]]
                .map(|row| row.map(|x| Number::fraction(x, 2)).to_vec());
            let mut b = [1, 4, 1].map(|x| Number::fraction(x, 6)).to_vec();
            b[1] = b[1].plus(&Number::fraction(seed % 3 - 1, BigInt::from(1) << (bits / 2)));
            assert_agrees(&kutta, b, 3, bits);
        }
    }
}
