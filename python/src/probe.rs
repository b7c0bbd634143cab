//! Probes a stepper that is written in Python. It runs on the caller's thread, with the GIL.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;

use crate::handles::Tableau;
use crate::worker::{UnsupportedError, exception};

#[pyclass(frozen)]
struct Rhs(kutta::Rhs<f64>);

#[pymethods]
impl Rhs {
    fn __call__(&self, t: f64, y: Vec<f64>) -> PyResult<Vec<f64>> {
        // Past the limit on calls it unwinds, which must not pass through the interpreter.
        catch_unwind(AssertUnwindSafe(|| (self.0)(t, &y)))
            .map_err(|_| UnsupportedError::new_err("f is called too often"))
    }
}

/// `step` takes and returns lists of floats.
#[pyfunction]
pub fn probe(step: &Bound<'_, PyAny>, dimension: usize, name: String) -> PyResult<Tableau> {
    let mut raised = None;
    let probed = kutta::probe(dimension, |f, t, y, h| {
        let outcome = step.call1((Rhs(f), t, y.to_vec(), h)).and_then(|y| y.extract::<Vec<f64>>());
        // An empty result ends the probe.
        outcome.map_err(|error| raised = Some(error)).unwrap_or_default()
    });
    match raised.filter(|error| !error.is_instance_of::<UnsupportedError>(step.py())) {
        Some(error) => Err(error),
        None => probed.map(|tableau| tableau.named(name).into()).map_err(exception),
    }
}
