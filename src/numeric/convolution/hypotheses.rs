//! The methods for which convolution quadrature is defined.

use crate::error::{Error, Result};
use crate::numeric::{Method, Real};
use crate::{Findings, Tableau};

/// The method in floating point, if it is proved that σ(δ(z)) ⊂ ℂ₊ for |z| < 1.
pub(crate) fn admissible<T: Real>(tableau: &Tableau, findings: &Findings) -> Result<Method<T>> {
    let fault = if !findings.invertible() {
        "needs Assumption 1.2, but the matrix A is singular"
    } else if !findings.a_stable() {
        "needs Assumption 1.2, but the method is not A-stable"
    } else if !findings.spectrum_in_right_half_plane() {
        "needs the eigenvalues of A in the right half-plane, but one that cancels in r(z) is not"
    } else {
        return Method::new(tableau);
    };
    Err(Error::invalid(format!("convolution quadrature {fault}")).about(tableau.name()))
}
