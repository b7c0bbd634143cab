//! The bytes that numbers take, and what to say if there are too few.

use crate::error::Error;
use crate::numeric::number::scalar::{Real, Scalar};

/// The bytes of one number, with those that it keeps elsewhere.
pub(crate) fn footprint<S: Scalar>() -> usize {
    let elsewhere = usize::from(std::mem::needs_drop::<S>()) * (S::Real::bits() as usize / 8 + 32);
    size_of::<S>() + elsewhere * (size_of::<S>() / size_of::<S::Real>())
}

/// Rounded up, so that a need can be given as the limit.
fn size(bytes: usize) -> String {
    match bytes as f64 / 1e6 {
        megabytes @ ..1.0 => format!("{} kB", (megabytes * 1000.0).ceil()),
        megabytes @ ..1000.0 => format!("{} MB", megabytes.ceil()),
        megabytes => format!("{:.1} GB", (megabytes / 100.0).ceil() / 10.0),
    }
}

/// The refusal of a study. `part` says what `needed` covers, if that is not all of it.
pub(crate) fn shortage(needed: usize, part: &str, limit: usize, remedies: &[&str]) -> Error {
    Error::limit(format!(
        "the study needs {} of memory{part}, and may take {}; raise --memory, or take {}",
        size(needed),
        size(limit),
        remedies.join(", or ")
    ))
}
