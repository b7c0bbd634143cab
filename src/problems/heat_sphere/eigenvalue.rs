//! The eigenvalues of the single-layer operator on the unit sphere.

use num_complex::Complex;
use num_traits::{One, Zero};

use crate::numeric::{Real, Scalar};

/// μₙ(s) = −s jₙ(is) hₙ⁽¹⁾(is) = I_ν(s)K_ν(s) with ν = n + ½, for Re s > 0: V(s)Yₙᵐ = μₙ(s)Yₙᵐ.
///
/// The closed form in s and e^(−2s) cancels for small s, and the two factors overflow for large s.
/// By the Wronskian, 1/μₙ = sK_{ν+1}/K_ν + sI_{ν+1}/I_ν, and neither quotient has these faults.
pub fn eigenvalue<T: Real>(mode: usize, s: &Complex<T>) -> Complex<T> {
    let square = s * s;
    let odd = |j: usize| T::from_usize(2 * j + 1);
    let growing = (1..=mode).fold(s + T::one(), |lower, j| &square / lower + odd(j));
    let decaying = if s.magnitude() > 2.0 + (mode as f64).powi(2) {
        // Upwards, errors grow by about exp(n²/|s|).
        let reflection = Scalar::exp(&-(s + s));
        let coth = (Complex::<T>::one() + &reflection) / (Complex::<T>::one() - reflection);
        (1..=mode).fold(s * coth - T::one(), |lower, j| &square / lower - odd(j))
    } else {
        let from = start_of_descent(mode, Complex::new(s.re.as_f64(), s.im.as_f64()), T::bits());
        (mode + 1..=from).rev().fold(Complex::zero(), |upper, j| &square / (upper + odd(j)))
    };
    (growing + decaying).inv()
}

/// Each step down multiplies the error by (I_{j+1}/I_j)², which is near (s/(j + √(j² + s²)))².
fn start_of_descent(mode: usize, s: Complex<f64>, bits: u32) -> usize {
    let (mut j, mut gained) = (mode, 0.0);
    while gained < f64::from(bits + 16) {
        j += 1;
        let order = j as f64;
        gained -= 2.0 * (s / (order + (order * order + s * s).sqrt())).norm().log2();
    }
    j
}
