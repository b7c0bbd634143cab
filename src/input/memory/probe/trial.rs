//! One call of a stepper, with an f that answers from a list and notes what it is asked.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use super::{Float, Rhs, refusal};
use crate::error::{Error, Result};
use crate::tableau::MAX_STAGES;

/// What the stepper is given. Every number is a short dyadic fraction, which any float holds.
pub(super) struct Trial {
    pub t: f64,
    pub y: Vec<f64>,
    pub h: f64,
    /// What f returns at each call; zeros after the last.
    pub slopes: Vec<Vec<f64>>,
}

/// What it did.
#[derive(Default)]
pub(super) struct Trace {
    /// One a call of f.
    pub times: Vec<f64>,
    /// One a call of f, and then the result.
    pub states: Vec<Vec<f64>>,
}

/// Unwinds out of a loop that might never end.
struct TooManyCalls;

fn widened<T: Float>(y: &[T]) -> Vec<f64> {
    y.iter().map(|&x| x.into()).collect()
}

fn narrowed<T: Float>(y: &[f64]) -> Vec<T> {
    y.iter().map(|&x| T::from(x as f32)).collect()
}

impl Trial {
    pub fn run<T: Float>(&self, step: impl FnOnce(Rhs<T>, T, &[T], T) -> Vec<T>) -> Result<Trace> {
        let shared = Arc::new(Mutex::new(Trace::default()));
        let (trace, slopes, zeros) = (shared.clone(), self.slopes.clone(), vec![0.0; self.y.len()]);
        let f = move |t: T, y: &[T]| {
            let mut trace = trace.lock().unwrap_or_else(PoisonError::into_inner);
            let call = trace.times.len();
            trace.times.push(t.into());
            trace.states.push(widened(y));
            if call >= MAX_STAGES {
                resume_unwind(Box::new(TooManyCalls));
            }
            narrowed(slopes.get(call).unwrap_or(&zeros))
        };
        let (t, y, h) = (T::from(self.t as f32), narrowed(&self.y), T::from(self.h as f32));
        let outcome = catch_unwind(AssertUnwindSafe(|| step(Box::new(f), t, &y, h)));
        let mut trace = std::mem::take(&mut *shared.lock().unwrap_or_else(PoisonError::into_inner));
        if trace.times.len() > MAX_STAGES {
            return Err(refusal(format!(
                "it calls f more than the limit of {MAX_STAGES} times, as an iteration would"
            )));
        }
        trace.states.push(widened(&outcome.unwrap_or_else(|panic| resume_unwind(panic))));
        for (i, state) in trace.states.iter().enumerate() {
            if state.len() != y.len() {
                let (what, found, given) = (trace.subject(i), state.len(), y.len());
                return Err(Error::invalid(format!(
                    "{what} has {found} components, but y has {given}"
                )));
            } else if let Some(x) = state.iter().chain(trace.times.get(i)).find(|x| !x.is_finite())
            {
                return Err(refusal(format!(
                    "{} has {x} in it, from finite input",
                    trace.subject(i)
                )));
            }
        }
        Ok(trace)
    }
}

impl Trace {
    pub fn subject(&self, row: usize) -> String {
        match row < self.times.len() {
            true => format!("the argument of call {} of f", row + 1),
            false => "the result".into(),
        }
    }
}
