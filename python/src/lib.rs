//! `kutta._core`: handles on the library's values. The package around it gives them Python's manners.

mod arrays;
mod families;
mod handles;
mod probe;
mod worker;

use pyo3::prelude::*;

#[pymodule]
mod _core {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use super::handles::{
        Exploration, Findings, Parametric, ProbedOrder, Refinement, Study, Tableau,
    };
    #[pymodule_export]
    use super::probe::{probe, probe_order};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn catalogue(
        py: Python<'_>,
        conditions: Vec<String>,
        order: Vec<String>,
        mu: &str,
    ) -> PyResult<Vec<&'static str>> {
        let query = kutta::output::Query::new(super::handles::non_negative("mu", mu)?);
        let query = order.iter().fold(query, |query, keys| query.sort(keys));
        super::worker::run(py, move || {
            conditions.iter().try_fold(query, |query, text| query.filter(text))?.names()
        })
    }

    /// The value of a formula if that is rational, and else a fraction that shares so many bits with it.
    #[pyfunction]
    fn approximate(py: Python<'_>, formula: String, bits: u32) -> PyResult<kutta::BigRational> {
        super::worker::run(py, move || Ok(formula.parse::<kutta::Value>()?.approximate(bits)))
    }

    /// The plainest formula for the same number, which is p/q if that is rational.
    #[pyfunction]
    fn simplified(py: Python<'_>, formula: String) -> PyResult<String> {
        super::worker::run(py, move || Ok(formula.parse::<kutta::Value>()?.formula()))
    }

    /// The keys that a claim may have.
    #[pyfunction]
    fn properties() -> Vec<&'static str> {
        kutta::Property::ALL.iter().map(|property| property.key()).collect()
    }

    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| kutta::cli::run(arguments))
    }
}
