//! Probes a stepper that is written in Python. It runs on the caller's thread, with the GIL.

use std::panic::{AssertUnwindSafe, catch_unwind};

use kutta::Stepper;
use pyo3::prelude::*;

use crate::handles::{ProbedOrder, Tableau};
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

/// `step` takes a list of floats, and returns two: the new y and the error estimate.
fn run<T>(
    step: &Bound<'_, PyAny>,
    trials: impl FnOnce(&mut Stepper<'_>) -> kutta::Result<T>,
) -> PyResult<T> {
    let mut raised = None;
    let found = trials(&mut Stepper::new(|f, t, y: &[f64], h| {
        let outcome = step.call1((Rhs(f), t, y.to_vec(), h)).and_then(|both| both.extract());
        // An empty result ends the probe.
        outcome.map_err(|error| raised = Some(error)).unwrap_or_default()
    }));
    match raised.filter(|error| !error.is_instance_of::<UnsupportedError>(step.py())) {
        Some(error) => Err(error),
        None => found.map_err(exception),
    }
}

#[pyfunction]
pub fn probe(step: &Bound<'_, PyAny>, dimension: usize, name: String) -> PyResult<Tableau> {
    Ok(run(step, |stepper| stepper.tableau(dimension))?.named(name).into())
}

#[pyfunction]
pub fn probe_order(
    step: &Bound<'_, PyAny>,
    tolerance: Option<f64>,
    name: String,
) -> PyResult<ProbedOrder> {
    Ok(run(step, |stepper| stepper.order(tolerance))?.named(name).into())
}
