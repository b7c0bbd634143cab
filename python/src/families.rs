//! Methods with a free parameter.

use kutta::output::{self, plots::Figure};
use pyo3::prelude::*;

use crate::arrays::{Members, arrays};
use crate::handles::{Exploration, Parametric, Tableau, choice, drawn, non_negative};
use crate::worker::run;

#[pymethods]
impl Parametric {
    #[staticmethod]
    fn load(py: Python<'_>, method: String) -> PyResult<Self> {
        run(py, move || kutta::Parametric::load(&method).map(Self::from))
    }

    #[staticmethod]
    fn from_arrays(py: Python<'_>, name: String, members: Members<'_>) -> PyResult<Self> {
        let arrays = arrays(name, members)?;
        run(py, move || arrays.parametric().map(Self::from))
    }

    fn at(&self, py: Python<'_>, value: String) -> PyResult<Tableau> {
        self.with(py, move |family| family.at(&value).map(Tableau::from))
    }

    fn explore(&self, py: Python<'_>, claims: Vec<String>) -> PyResult<Exploration> {
        self.with(py, move |family| {
            let family = claims.iter().try_fold(family.clone(), |x, claim| x.expect(claim))?;
            kutta::explore(&family).map(Exploration::from)
        })
    }
}

#[pymethods]
impl Exploration {
    fn render(&self, py: Python<'_>, mu: &str, format: &str) -> PyResult<String> {
        let (mu, format) = (non_negative("mu", mu)?, choice("format", format)?);
        self.with(py, move |found| Ok(output::exploration(found, &mu, format)))
    }

    fn plot(&self, py: Python<'_>, range: Option<(f64, f64)>) -> PyResult<(String, String)> {
        self.with(py, move |found| Ok(drawn(&Figure::parameter_bands(found, range)?)))
    }
}
