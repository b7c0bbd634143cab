//! Model problems and their convergence studies.

pub mod bem;
mod convergence;
pub mod heat_sphere;
pub mod matrix;
mod names;
pub mod scattering;
mod settings;
mod study;

pub use convergence::{Convergence, Floor, Measurement, Row, Verdict};
pub use names::MODEL_PROBLEMS;
pub use settings::Settings;
pub use study::Study;
