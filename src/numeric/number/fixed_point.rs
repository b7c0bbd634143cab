//! Fixed-point arithmetic with guard bits, so that Q⁻¹ and what follows from it are rounded once.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::scalar::Real;

/// Numbers n/2^bits, held as the integers n.
#[derive(Clone, Copy)]
pub(in crate::numeric) struct FixedPoint {
    pub bits: u32,
}

impl FixedPoint {
    /// Half of the bits absorb the condition of Q; the other half is still far more than `T` holds.
    pub fn guarding<T: Real>() -> Self {
        Self { bits: 2 * (T::bits() + 64) }
    }

    pub fn one(self) -> BigInt {
        BigInt::one() << self.bits
    }

    pub fn read(self, x: &BigRational) -> BigInt {
        (x.numer() << self.bits) / x.denom()
    }

    /// Whether only guard bits are set, as they are in a zero that was computed inexactly.
    pub fn is_negligible(self, x: &BigInt) -> bool {
        x.bits() < u64::from(self.bits / 2)
    }

    pub fn round<T: Real>(self, x: &BigInt) -> T {
        if self.is_negligible(x) {
            return T::zero();
        }
        T::from_rational(&BigRational::new_raw(x.clone(), self.one()))
    }

    /// The combination wᵀA of the rows of a square matrix.
    pub fn combine_rows(self, weights: &[BigInt], rows: &[Vec<BigInt>]) -> Vec<BigInt> {
        let column =
            |j: usize| weights.iter().zip(rows).map(|(w, row)| w * &row[j]).sum::<BigInt>();
        (0..rows.len()).map(|j| column(j) >> self.bits).collect()
    }

    /// Gauss-Jordan elimination with row pivoting; `None` if the matrix is singular.
    pub fn invert(self, mut rows: Vec<Vec<BigInt>>) -> Option<Vec<Vec<BigInt>>> {
        let n = rows.len();
        for (i, row) in rows.iter_mut().enumerate() {
            row.extend((0..n).map(|j| if i == j { self.one() } else { BigInt::zero() }));
        }
        for j in 0..n {
            let best = (j..n).max_by_key(|&i| rows[i][j].magnitude())?;
            rows.swap(j, best);
            if self.is_negligible(&rows[j][j]) {
                return None;
            }
            let pivot_row: Vec<_> =
                rows[j].iter().map(|x| (x << self.bits) / &rows[j][j]).collect();
            for row in rows.iter_mut().filter(|row| !row[j].is_zero()) {
                let factor = row[j].clone();
                for (x, y) in row.iter_mut().zip(&pivot_row).filter(|(_, y)| !y.is_zero()) {
                    *x -= (&factor * y) >> self.bits;
                }
            }
            rows[j] = pivot_row;
        }
        Some(rows.into_iter().map(|mut row| row.split_off(n)).collect())
    }
}
