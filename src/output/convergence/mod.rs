//! Error tables and their plots.

mod json;
#[cfg(feature = "plots")]
mod plot;
mod tables;

#[cfg(feature = "plots")]
pub use plot::plot;
#[cfg(feature = "plots")]
pub(super) use tables::verdicts;

use super::Format;
use crate::problems::Study;

/// The error tables and the verdicts of a study. Only JSON includes its warnings.
pub fn render(study: &Study, format: Format) -> String {
    match format {
        Format::Json => json::line(study),
        Format::Csv => tables::records(study).render(format),
        _ => tables::document(study, format),
    }
}
