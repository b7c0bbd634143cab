//! Products of matrices that lie inside slices: by `matrixmultiply` in hardware numbers, and else by loops.

use std::any::TypeId;

use matrixmultiply::CGemmOption::Standard;
use num_complex::Complex64;

use crate::numeric::number::scalar::Scalar;

/// A matrix inside a slice: the entries, the stride of its rows and the stride of its columns.
pub(crate) type View<'a, T> = (&'a [T], usize, usize);

/// The strides, after checking that every entry of the view lies in its slice.
fn strides<T>((entries, row, column): View<T>, rows: usize, columns: usize) -> (isize, isize) {
    let empty = rows == 0 || columns == 0;
    assert!(empty || (rows - 1) * row + (columns - 1) * column < entries.len());
    (row as isize, column as isize)
}

/// C ← C + A·B, for A of `m × k` and B of `k × n` entries. The rows of C are `stride` apart.
#[allow(unsafe_code)]
pub(crate) fn add_product<S: Scalar>(
    [m, k, n]: [usize; 3],
    a: View<S>,
    b: View<S>,
    c: &mut [S],
    stride: usize,
) {
    assert!(stride >= n);
    let ((ra, ca), (rb, cb)) = (strides(a, m, k), strides(b, k, n));
    let (rc, cc) = strides((c, stride, 1), m, n);
    let (x, y, z) = (a.0.as_ptr(), b.0.as_ptr(), c.as_mut_ptr());
    if TypeId::of::<S>() == TypeId::of::<f64>() {
        // SAFETY: S is f64, all three views lie in their slices, C is borrowed uniquely, and its rows are apart.
        unsafe {
            matrixmultiply::dgemm(
                m,
                k,
                n,
                1.0,
                x.cast(),
                ra,
                ca,
                y.cast(),
                rb,
                cb,
                1.0,
                z.cast(),
                rc,
                cc,
            )
        }
    } else if TypeId::of::<S>() == TypeId::of::<Complex64>() {
        let (x, y, z, one) = (x.cast(), y.cast(), z.cast(), [1.0, 0.0]);
        // SAFETY: as above, and `Complex64` is documented to have the layout of `[f64; 2]`.
        unsafe {
            matrixmultiply::zgemm(
                Standard, Standard, m, k, n, one, x, ra, ca, y, rb, cb, one, z, rc, cc,
            )
        }
    } else {
        for (i, l) in (0..m).flat_map(|i| (0..k).map(move |l| (i, l))) {
            let factor = &a.0[i * a.1 + l * a.2];
            (0..n).for_each(|j| c[i * stride + j].add_product(factor, &b.0[l * b.1 + j * b.2]));
        }
    }
}
