//! The radial parts of the two kernels.
//!
//! With r = |x − y|, the single layer has the kernel K₀(sr)/2π, and the double layer has the kernel
//! srK₁(sr)/2π times (x − y)·ν(y)/r².

use std::f64::consts::TAU;

use complex_bessel::{Accuracy, Scaling, SeqInfo, besseli_seq_into, besselk_seq_into};
use num_complex::Complex64;

use crate::error::{Error, ErrorKind, Result};

/// Where Re(s)·r exceeds this, both kernels are below the round-off of their nearer values.
pub(crate) const DECAY: f64 = 36.0;

/// The most radians through which the kernel may turn along one panel before it has decayed.
const MOST_PHASE: f64 = 4096.0;

/// [K₀(z), zK₁(z)]/2π.
pub(crate) fn radial_parts(z: Complex64) -> Result<[Complex64; 2]> {
    let mut k = [Complex64::ZERO; 2];
    check(z, besselk_seq_into(0.0, z, Scaling::Unscaled, &mut k), &k)?;
    Ok([k[0] / TAU, z * k[1] / TAU])
}

/// [−I₀(z), zI₁(z)]/2π: the factors of log z in [`radial_parts`]. The rest is entire in z².
pub(crate) fn logarithmic_parts(z: Complex64) -> Result<[Complex64; 2]> {
    let mut i = [Complex64::ZERO; 2];
    check(z, besseli_seq_into(0.0, z, Scaling::Unscaled, &mut i), &i)?;
    Ok([-i[0] / TAU, z * i[1] / TAU])
}

/// Values that may have lost half their digits are refused, unless they have decayed.
fn check(
    z: Complex64,
    outcome: std::result::Result<SeqInfo, complex_bessel::Error>,
    values: &[Complex64],
) -> Result<()> {
    let cause = match outcome {
        Ok(info) if info.status == Accuracy::Normal || values[0].norm() < (-DECAY).exp() => {
            return Ok(());
        }
        Ok(_) => "it may have lost half its digits; take fewer steps, or a smaller polygon".into(),
        Err(cause) => cause.to_string(),
    };
    Err(Error::new(ErrorKind::Numerical, format!("no Bessel function value at {z:.3e}: {cause}")))
}

/// Refuses a frequency outside the right half-plane, or one that panels this long cannot resolve.
pub(crate) fn check_frequency(s: Complex64, panel: f64) -> Result<()> {
    if !(s.re > 0.0 && s.is_finite()) {
        return Err(Error::invalid(format!("the frequency s = {s} needs a positive real part")));
    }
    if s.norm() > 1e8 || s.norm() * panel.min(DECAY / s.re) > MOST_PHASE {
        return Err(Error::limit(format!(
            "the frequency s = {s:.3e} is too high for panels of length {panel:.3}"
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_of_reduced_accuracy_is_refused_unless_it_has_decayed() {
        assert!(radial_parts(Complex64::new(1.0, 3e4)).is_ok());
        assert!(
            radial_parts(Complex64::new(1.0, 1e5))
                .unwrap_err()
                .message()
                .contains("half its digits")
        );
        assert!(radial_parts(Complex64::new(50.0, 1e5)).is_ok());
    }
}
