//! Bounds-checked access to the matrix products of `matrixmultiply`.
//!
//! Each function updates C ← C + A·B or C ← C − A·B, for A of `m × k` and B of `k × n` entries.

use matrixmultiply::CGemmOption::Standard;
use num_complex::Complex64;

/// A matrix inside a slice: the entries, the stride of its rows and the stride of its columns.
pub(crate) type View<'a, T> = (&'a [T], usize, usize);

/// The strides, after checking that every entry of the view lies in its slice.
fn strides<T>((entries, row, column): View<T>, rows: usize, columns: usize) -> (isize, isize) {
    let empty = rows == 0 || columns == 0;
    assert!(empty || (rows - 1) * row + (columns - 1) * column < entries.len());
    (row as isize, column as isize)
}

/// C is stored by rows, which are `stride` apart.
#[allow(unsafe_code)]
pub(crate) fn add_product(
    [m, k, n]: [usize; 3],
    a: View<f64>,
    b: View<f64>,
    c: &mut [f64],
    stride: usize,
) {
    assert!(stride >= n);
    let ((ra, ca), (rb, cb)) = (strides(a, m, k), strides(b, k, n));
    let (rc, cc) = strides((c, stride, 1), m, n);
    let (a, b, c) = (a.0.as_ptr(), b.0.as_ptr(), c.as_mut_ptr());
    // SAFETY: all three views lie in their slices, C is borrowed uniquely, and its rows are apart.
    unsafe { matrixmultiply::dgemm(m, k, n, 1.0, a, ra, ca, b, rb, cb, 1.0, c, rc, cc) }
}

/// C is stored by rows, which are `stride` apart.
#[allow(unsafe_code)]
pub(crate) fn subtract_complex_product(
    [m, k, n]: [usize; 3],
    a: View<Complex64>,
    b: View<Complex64>,
    c: &mut [Complex64],
    stride: usize,
) {
    assert!(stride >= n);
    let ((ra, ca), (rb, cb)) = (strides(a, m, k), strides(b, k, n));
    let (rc, cc) = strides((c, stride, 1), m, n);
    let (a, b, c) = (a.0.as_ptr().cast(), b.0.as_ptr().cast(), c.as_mut_ptr().cast());
    let (alpha, beta) = ([-1.0, 0.0], [1.0, 0.0]);
    // SAFETY: as above, and `Complex64` is documented to have the layout of `[f64; 2]`.
    unsafe {
        matrixmultiply::zgemm(
            Standard, Standard, m, k, n, alpha, a, ra, ca, b, rb, cb, beta, c, rc, cc,
        );
    }
}
