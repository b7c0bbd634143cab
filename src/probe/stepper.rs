//! A user's step, in whichever floats it has, and one call of it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::{Error, ErrorKind, Result};
use crate::input::memory::coefficient::Coefficient;

/// The right-hand side f(t, y) that a probe hands to a stepper.
pub type Rhs<T> = Box<dyn Fn(T, &[T]) -> Vec<T> + Send + Sync>;

/// `f32` or `f64`.
pub trait Float: Copy + From<f32> + Into<f64> + Into<Coefficient> + 'static {
    /// The float of this type that is nearest to `x`.
    fn nearest(x: f64) -> Self {
        Self::from(x as f32)
    }
}

impl Float for f32 {}

impl Float for f64 {
    fn nearest(x: f64) -> Self {
        x
    }
}

type Step<'a> = dyn FnMut(Rhs<f64>, f64, &[f64], f64) -> (Vec<f64>, Vec<f64>) + 'a;

/// A step that also estimates its error, so that a probe finds the embedded order too.
///
/// ```
/// let mut heun = kutta::Stepper::new(|f, t: f64, y: &[f64], h| {
///     let k1 = f(t, y)[0];
///     let k2 = f(t + h, &[y[0] + h * k1])[0];
///     (vec![y[0] + h * (k1 + k2) / 2.0], vec![h * (k2 - k1) / 2.0])
/// });
/// assert_eq!(kutta::verify(&heun.tableau(1)?)?.embedded_order(), Some(1));
/// # Ok::<(), kutta::Error>(())
/// ```
pub struct Stepper<'a>(Box<Step<'a>>);

/// Where a step starts, and its length. Each number is a short dyadic fraction, which any float holds.
#[derive(Clone)]
pub(super) struct Start {
    pub t: f64,
    pub y: Vec<f64>,
    pub h: f64,
}

/// What a step returns.
pub(super) struct End {
    pub y: Vec<f64>,
    /// Empty if there is none.
    pub estimate: Vec<f64>,
}

/// Unwinds out of a step that must not go on.
enum Halt {
    TooManyCalls,
    WrongSize { call: usize, found: usize },
}

fn widened<T: Float>(y: &[T]) -> Vec<f64> {
    y.iter().map(|&x| x.into()).collect()
}

fn narrowed<T: Float>(y: &[f64]) -> Vec<T> {
    y.iter().map(|&x| T::nearest(x)).collect()
}

pub(super) fn is_single(x: &f64) -> bool {
    f64::from(*x as f32) == *x
}

impl<'a> Stepper<'a> {
    /// `step(f, t, y, h)` returns the new y and the estimate. That is the error with either sign, its
    /// absolute value, its norm, or the embedded solution; it is empty if there is none.
    pub fn new<T: Float>(
        mut step: impl FnMut(Rhs<T>, T, &[T], T) -> (Vec<T>, Vec<T>) + 'a,
    ) -> Self {
        Self(Box::new(move |f, t, y, h| {
            let f = Box::new(move |t: T, y: &[T]| narrowed(&f(t.into(), &widened(y))));
            let (y, estimate) = step(f, T::nearest(t), &narrowed(y), T::nearest(h));
            (widened(&y), widened(&estimate))
        }))
    }

    /// One step, in which f may be called `most_calls` times.
    pub(super) fn take(
        &mut self,
        start: &Start,
        most_calls: usize,
        f: impl Fn(f64, &[f64]) -> Vec<f64> + Send + Sync + 'static,
    ) -> Result<End> {
        let (calls, size) = (Arc::new(AtomicUsize::new(0)), start.y.len());
        let counter = calls.clone();
        let guarded = move |t, y: &[f64]| match counter.fetch_add(1, Ordering::Relaxed) + 1 {
            call if call > most_calls => resume_unwind(Box::new(Halt::TooManyCalls)),
            call if y.len() != size => {
                resume_unwind(Box::new(Halt::WrongSize { call, found: y.len() }))
            }
            _ => f(t, y),
        };
        let step = AssertUnwindSafe(|| (self.0)(Box::new(guarded), start.t, &start.y, start.h));
        let outcome = catch_unwind(step).map_err(|panic| match panic.downcast::<Halt>() {
            Ok(halt) => *halt,
            Err(panic) => resume_unwind(panic),
        });
        let wrong_size = |what: &str, found: usize| {
            Err(Error::invalid(format!("{what} has {found} components, but y has {size}")))
        };
        let unsupported = |reason: String| Err(Error::new(ErrorKind::Unsupported, reason));
        // The count decides, since the stepper may have caught the unwinding.
        match (outcome, calls.load(Ordering::Relaxed)) {
            (Err(Halt::WrongSize { call, found }), _) => {
                wrong_size(&format!("the argument of call {call} of f"), found)
            }
            (Ok((y, _)), calls) if calls <= most_calls && y.len() != size => {
                wrong_size("the result", y.len())
            }
            (Ok((_, estimate)), _) if estimate.len() > 1 && estimate.len() != size => {
                wrong_size("the error estimate", estimate.len())
            }
            (Ok(_), 0) => unsupported("it never calls f".into()),
            (Ok((y, estimate)), calls) if calls <= most_calls => Ok(End { y, estimate }),
            _ => {
                unsupported(format!("it calls f more than the limit of {most_calls} times a step"))
            }
        }
    }
}
