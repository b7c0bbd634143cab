//! Recovers the tableau of an explicit step from what the step does.
//!
//! With t = 0, y = 0 and h = 1, and an f that is 1 at call j and else 0, the stepper hands column j
//! of A to f, and returns bⱼ. Further trials, with other data, must then agree with that tableau.

mod trial;

use std::sync::Arc;

use super::arrays::Arrays;
use super::coefficient::{CHOSEN_BITS, Coefficient};
use crate::error::{Error, ErrorKind, Result};
use crate::tableau::Tableau;
use crate::tableau::origin::Roles;
use trial::{Trace, Trial};

const MAX_DIMENSION: usize = 10_000;

/// The right-hand side f(t, y) that [`probe`] hands to a stepper.
pub type Rhs<T> = Box<dyn Fn(T, &[T]) -> Vec<T> + Send + Sync>;

/// `f32` or `f64`.
pub trait Float: Copy + From<f32> + Into<f64> + Into<Coefficient> + 'static {}

impl Float for f32 {}
impl Float for f64 {}

/// The tableau that `step(f, t, y, h)` really uses, for a `y` with `dimension` components.
///
/// `step` returns the new y, and may be written in any way. Each call of f is a stage, and the times of
/// the calls are the nodes. The entries are floats, so verdicts on them are approximate.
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
/// [`ErrorKind::Unsupported`], with the reason, if it is no explicit Runge-Kutta step.
pub fn probe<T: Float>(
    dimension: usize,
    mut step: impl FnMut(Rhs<T>, T, &[T], T) -> Vec<T>,
) -> Result<Tableau> {
    match dimension {
        0 => Err(Error::invalid("y needs at least one component")),
        1..=MAX_DIMENSION => recover(dimension, &mut |trial| trial.run(&mut step)),
        _ => Err(Error::limit("a probed y may have 10,000 components")),
    }
}

fn refusal(reason: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Unsupported, format!("this is no explicit Runge-Kutta step: {reason}"))
}

/// The rows of A and then b, and the nodes.
struct Model {
    rows: Vec<Vec<f64>>,
    nodes: Vec<f64>,
}

fn recover(dimension: usize, run: &mut dyn FnMut(&Trial) -> Result<Trace>) -> Result<Tableau> {
    let at_rest = || Trial { t: 0.0, y: vec![0.0; dimension], h: 1.0, slopes: Vec::new() };
    let rest = run(&at_rest())?;
    let stages = rest.times.len();
    if stages == 0 {
        return Err(refusal("it never calls f"));
    } else if let Some(row) = rest.states.iter().position(|y| y.iter().any(|&x| x != 0.0)) {
        let reason = format!("with y = 0 and f = 0, {} is not 0", rest.subject(row));
        return Err(refusal(reason + ", as in a difference quotient for a Jacobian"));
    }
    let mut run = |trial: &Trial| match run(trial)? {
        trace if trace.times.len() == stages => Ok(trace),
        trace => Err(refusal(format!(
            "it calls f {stages} times on some input and {} times on other, so it iterates, rejects steps or keeps values from earlier calls",
            trace.times.len()
        ))),
    };
    let mut model = Model { rows: vec![Vec::new(); stages + 1], nodes: rest.times.clone() };
    for j in 0..stages {
        let slopes = (0..=j).map(|i| vec![f64::from(i == j); dimension]).collect();
        let trace = run(&Trial { slopes, ..at_rest() })?;
        model.rows.iter_mut().zip(&trace.states).for_each(|(row, y)| row.push(y[0]));
    }
    // Each trial changes one more thing, so the first that fails names the cause.
    let slopes = |scale| (1..=stages).map(|i| scattered(i, dimension, scale)).collect();
    let moving =
        |t, y, h, scale| Trial { t, y: scattered(0, dimension, y), h, slopes: slopes(scale) };
    let trials = [
        (
            moving(0.0, 0.0, 1.0, 1.0),
            "it is not linear in the values of f, alike in each component",
        ),
        (moving(0.0, 0.0, 1.0, -1024.0), "it is not linear in the values of f"),
        (moving(0.0, 0.0, 1.0, 0.5_f64.powi(30)), "it is not linear in the values of f"),
        (moving(0.0, 1.0, 1.0, 0.0), "it does not keep y where f = 0"),
        (moving(0.0, -64.0, 1.0, 64.0), "it is not linear in y"),
        (moving(0.0, 1.0, 0.6875, 1.0), "its coefficients depend on h"),
        (moving(0.0, 1.0, 0.5_f64.powi(9), 512.0), "its coefficients depend on h"),
        (moving(2.75, 1.0, 0.375, 1.0), "its coefficients depend on t"),
    ];
    let traces = trials.iter().map(|(trial, _)| run(trial)).collect::<Result<Vec<_>>>()?;
    if run(&at_rest())?.states != rest.states || run(&trials[0].0)?.states != traces[0].states {
        return Err(refusal("the same input gives different results, as in a multistep method"));
    }
    let is_single = |x: &f64| f64::from(*x as f32) == *x;
    let from_singles = model.rows.iter().flatten().all(is_single);
    let runs_in_singles =
        from_singles && traces.iter().flat_map(|x| x.states.iter().flatten()).all(is_single);
    // A quarter of the bits may be lost, since the stepper can form an entry by cancellation.
    let has_rounded_singles =
        from_singles && model.rows.iter().flatten().any(|x| x.to_bits() << (11 + CHOSEN_BITS) != 0);
    let bits = if runs_in_singles || has_rounded_singles {
        f32::MANTISSA_DIGITS
    } else {
        f64::MANTISSA_DIGITS
    };
    let tolerance = 0.5_f64.powf(0.75 * f64::from(bits));
    for ((trial, cause), trace) in trials.iter().zip(&traces) {
        if let Some(mismatch) = model.mismatch(trial, trace, tolerance) {
            return Err(refusal(format!("{cause}; {mismatch}")));
        }
    }
    let entries = |row: &Vec<f64>| -> Vec<Coefficient> {
        row.iter().map(|&x| if runs_in_singles { (x as f32).into() } else { x.into() }).collect()
    };
    let rows: Vec<_> = model.rows.iter().map(entries).collect();
    let arrays = Arrays::new("probed step").matrix("A", &rows[..stages]).vector("b", &rows[stages]);
    let mut tableau = arrays.vector("c", &entries(&model.nodes)).tableau()?;
    Arc::make_mut(&mut tableau.origin).roles = Roles::Probed;
    Ok(tableau)
}

/// Numbers of 12 bits and either sign, up to `scale`, with no pattern that a stepper could share.
fn scattered(seed: usize, length: usize, scale: f64) -> Vec<f64> {
    let number = |k: usize| {
        let x = ((seed * MAX_DIMENSION + k + 1) as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let x = (x ^ (x >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        scale * ((x >> 52 | 1) as f64 / 2048.0 - 1.0)
    };
    (0..length).map(number).collect()
}

impl Model {
    /// The first thing that the stepper did otherwise than its tableau would.
    fn mismatch(&self, trial: &Trial, trace: &Trace, tolerance: f64) -> Option<String> {
        let Trial { t, y, h, slopes } = trial;
        let largest = self.rows.iter().flatten().fold(1.0, |most: f64, x| most.max(x.abs()));
        let differs = |found: f64, due: f64, size: f64| {
            ((found - due).abs() > tolerance * size)
                .then(|| format!("is {found:?}, where {due:?} is due"))
        };
        self.rows.iter().zip(&trace.states).enumerate().find_map(|(i, (row, state))| {
            let time = self.nodes.get(i).and_then(|c| {
                let gap = differs(trace.times[i], t + h * c, t + h * largest)?;
                Some(format!("the time of call {} of f {gap}", i + 1))
            });
            let component = |(n, (&found, y)): (usize, (&f64, &f64))| {
                let due = y + h * row.iter().zip(slopes).map(|(a, k)| a * k[n]).sum::<f64>();
                let size = y.abs() + h * largest * slopes.iter().map(|k| k[n].abs()).sum::<f64>();
                Some(format!("{} {}", trace.subject(i), differs(found, due, size)?))
            };
            time.or_else(|| state.iter().zip(y).enumerate().find_map(component))
        })
    }
}
