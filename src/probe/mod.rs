//! Learns what a stepper does by running it with a right-hand side of our own.

mod estimate;
mod model;
pub(crate) mod order;
mod stepper;
mod tableau;
mod trial;

use crate::error::Result;
use crate::tableau::Tableau;
pub use order::findings::ProbedOrder;
pub use stepper::{Float, Rhs, Stepper};

/// The tableau that `step(f, t, y, h)` really uses, for a `y` with `dimension` components.
///
/// `step` returns the new y, and may be written in any way. Each call of f whose value it uses is a
/// stage, and the times of the calls are the nodes. The entries are floats, so verdicts on them are
/// approximate. [`Stepper`] takes a step that also returns an error estimate.
///
/// ```
/// let tableau = kutta::probe(1, |f, t: f64, y, h| {
///     let k1 = f(t, y)[0];
///     let k2 = f(t, &[y[0] + h * k1])[0]; // the time should be t + h
///     vec![y[0] + h * (k1 + k2) / 2.0]
/// })?;
/// let findings = kutta::verify(&tableau)?;
/// assert_eq!((findings.order(), findings.nonautonomous_order()), (2, 1));
/// assert_eq!(findings.suspects()[0].entry, "c[2]");
/// # Ok::<(), kutta::Error>(())
/// ```
///
/// # Errors
/// [`Unsupported`](crate::ErrorKind::Unsupported), with the reason, if it is no explicit Runge-Kutta step.
pub fn probe<T: Float>(
    dimension: usize,
    mut step: impl FnMut(Rhs<T>, T, &[T], T) -> Vec<T>,
) -> Result<Tableau> {
    Stepper::new(|f, t, y: &[T], h| (step(f, t, y, h), Vec::new())).tableau(dimension)
}

/// The order of any one-step method, up to 10: implicit, linearly implicit or explicit.
///
/// `step(f, t, y, h)` returns the new y, and must take a `y` with any number of components up to 64.
/// The findings are floating-point evidence, and no proof.
///
/// ```
/// // The implicit midpoint rule, solved by iteration.
/// let found = kutta::probe_order(|f, t: f64, y, h| {
///     let along = |k: &[f64], h: f64| y.iter().zip(k).map(|(y, k)| y + h * k).collect::<Vec<_>>();
///     let k = (0..50).fold(f(t, y), |k, _| f(t + h / 2.0, &along(&k, h / 2.0)));
///     along(&k, h)
/// })?;
/// assert_eq!((found.order(), found.nonautonomous_order()), (2, 2));
/// # Ok::<(), kutta::Error>(())
/// ```
///
/// # Errors
/// If the step never calls f, never stops calling it, or returns a state of another size.
pub fn probe_order<T: Float>(
    mut step: impl FnMut(Rhs<T>, T, &[T], T) -> Vec<T>,
) -> Result<ProbedOrder> {
    Stepper::new(|f, t, y: &[T], h| (step(f, t, y, h), Vec::new())).order(None)
}

impl Stepper<'_> {
    /// As [`probe`](crate::probe), with the embedded weights.
    ///
    /// # Errors
    /// As that function.
    pub fn tableau(&mut self, dimension: usize) -> Result<Tableau> {
        tableau::recover(self, dimension)
    }

    /// As [`probe_order`], with the embedded order. A condition holds if its
    /// relative residual is within `tolerance`; the default is 10⁻⁶, or 10⁻³ in single precision.
    ///
    /// # Errors
    /// As that function, and if the tolerance is not between 0 and 1.
    pub fn order(&mut self, tolerance: Option<f64>) -> Result<ProbedOrder> {
        order::find(self, tolerance)
    }
}
