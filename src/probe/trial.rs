//! One call of a stepper, with an f that answers from a list and notes what it is asked.

use std::sync::{Arc, Mutex, PoisonError};

use super::stepper::{Start, Stepper};
use crate::error::{Error, ErrorKind, Result};
use crate::tableau::MAX_STAGES;

pub(super) const MAX_DIMENSION: usize = 10_000;

/// What the stepper is given.
pub(super) struct Trial {
    pub start: Start,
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
    /// The first component of the error estimate.
    pub estimate: Option<f64>,
}

pub(super) fn refusal(reason: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Unsupported, format!("this is no explicit Runge-Kutta step: {reason}"))
}

/// Numbers of 12 bits and either sign, up to `scale`, with no pattern that a stepper could share.
pub(super) fn scattered(seed: usize, length: usize, scale: f64) -> Vec<f64> {
    let number = |k: usize| {
        let x = ((seed * MAX_DIMENSION + k + 1) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let x = (x ^ (x >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        scale * ((x >> 52 | 1) as f64 / 2048.0 - 1.0)
    };
    (0..length).map(number).collect()
}

impl Trial {
    /// With t = 0, y = 0 and h = 1.
    pub fn from_rest(dimension: usize, slopes: Vec<Vec<f64>>) -> Self {
        Self { start: Start { t: 0.0, y: vec![0.0; dimension], h: 1.0 }, slopes }
    }

    pub fn run(&self, stepper: &mut Stepper<'_>) -> Result<Trace> {
        let shared = Arc::new(Mutex::new(Trace::default()));
        let (trace, slopes) = (shared.clone(), self.slopes.clone());
        let f = move |t: f64, y: &[f64]| {
            let mut trace = trace.lock().unwrap_or_else(PoisonError::into_inner);
            let slope = slopes.get(trace.times.len()).cloned();
            trace.times.push(t);
            trace.states.push(y.to_vec());
            slope.unwrap_or_else(|| vec![0.0; y.len()])
        };
        let end = stepper.take(&self.start, MAX_STAGES, f).map_err(|error| match error.kind() {
            ErrorKind::Unsupported => refusal(error.message()),
            _ => error,
        })?;
        let mut trace = std::mem::take(&mut *shared.lock().unwrap_or_else(PoisonError::into_inner));
        trace.states.push(end.y);
        trace.estimate = end.estimate.first().copied();
        for (i, state) in trace.states.iter().enumerate() {
            if let Some(x) = state.iter().chain(trace.times.get(i)).find(|x| !x.is_finite()) {
                let what = trace.subject(i);
                return Err(refusal(format!("{what} has {x} in it, from finite input")));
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
