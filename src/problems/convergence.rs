//! From the errors of one quantity to its observed rate and a verdict.

use std::fmt;

use crate::analysis::rates::Prediction;
use crate::numeric::Real;

/// How far an observed rate may lie from its prediction and still be sharp.
const TOLERANCE: f64 = 0.15;

/// An error counts only if it is this many times its floor; the floor then moves a rate by about
/// half of [`TOLERANCE`] at most.
const CLEARANCE: f64 = 20.0;

/// With fewer steps than this, even a steady rate says little about k → 0.
const ASYMPTOTIC_STEPS: f64 = 32.0;

/// Two competing error terms can hold a rate steady below its limit for a while, by up to this
/// over the square root of the steps. Crouzeix's methods do so.
const TRANSIENT: f64 = 2.0;

/// A source of error that shorter steps do not reduce.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Floor {
    /// The floating-point arithmetic.
    RoundOff,
    /// The digits to which the method's table is given.
    RoundedTable,
    /// The discretisation in space.
    Space,
}

/// The error of one run, and how much of it may not be the method's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measurement {
    steps: usize,
    error: f64,
    floor: (Floor, f64),
}

impl Measurement {
    /// The error after a number of steps, with no floor yet.
    pub fn new(steps: usize, error: f64) -> Self {
        Self { steps, error, floor: (Floor::RoundOff, 0.0) }
    }

    /// Records the estimated size of a floor. The highest one counts.
    #[must_use]
    pub fn with_floor(self, cause: Floor, size: f64) -> Self {
        if size <= self.floor.1 { self } else { Self { floor: (cause, size), ..self } }
    }

    fn spoilt(&self) -> Option<Floor> {
        let clear = self.error > CLEARANCE * self.floor.1;
        (!clear).then_some(self.floor.0)
    }
}

/// One line of an error table.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The number of steps.
    pub steps: usize,
    /// The error.
    pub error: f64,
    /// The rate from the row above to this one, unless either is spoilt.
    pub rate: Option<f64>,
    /// The estimated size of the highest floor under the error.
    pub floor: f64,
    /// The floor that the error is too close to, if any.
    pub spoilt: Option<Floor>,
}

/// How an observed rate compares with its prediction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// Within 0.15 of the prediction.
    Sharp,
    /// Higher, which is no contradiction: a theorem gives a lower bound.
    Exceeds,
    /// Lower, and settled there.
    Below,
    /// No theorem applies.
    Unpredicted,
    /// Too few rows are unspoilt, or their rate has not settled.
    Inconclusive,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sharp => "sharp",
            Self::Exceeds => "exceeds",
            Self::Below => "below",
            Self::Unpredicted => "unpredicted",
            Self::Inconclusive => "inconclusive",
        })
    }
}

/// The error table of one quantity, set against its prediction.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Convergence {
    /// The quantity, as the JSON output names it.
    pub name: &'static str,
    /// The best rate that is proved.
    pub prediction: Prediction,
    /// The errors, by increasing steps.
    pub rows: Vec<Row>,
    /// The rate between the last two unspoilt rows.
    pub observed: Option<f64>,
    /// The comparison of the two rates.
    pub verdict: Verdict,
    /// Why the verdict is [`Verdict::Unpredicted`] or [`Verdict::Inconclusive`].
    pub reason: Option<String>,
}

impl Convergence {
    /// Judges measurements, which come by increasing steps.
    pub fn new(name: &'static str, prediction: Prediction, measurements: &[Measurement]) -> Self {
        let mut rows: Vec<Row> = Vec::new();
        for measurement @ &Measurement { steps, error, floor } in measurements {
            // Past the first spoilt row the method's own error is smaller still.
            let spoilt = measurement.spoilt().or(rows.last().and_then(|row| row.spoilt));
            let rate = rows
                .last()
                .filter(|_| spoilt.is_none())
                .map(|above| (above.error / error).ln() / (steps as f64 / above.steps as f64).ln());
            rows.push(Row { steps, error, rate, floor: floor.1, spoilt });
        }
        let observed = rows.iter().rev().find_map(|row| row.rate);
        let (verdict, reason) = match &prediction.rate {
            Err(hypothesis) => (Verdict::Unpredicted, Some(hypothesis.clone())),
            Ok(rate) => match judge(f64::from_rational(rate), &rows) {
                Ok(verdict) => (verdict, None),
                Err(reason) => (Verdict::Inconclusive, Some(reason.to_owned())),
            },
        };
        Self { name, prediction, rows, observed, verdict, reason }
    }

    /// Withholds the verdict on a rate that falls short by no more than a known effect explains.
    /// `reason` gives that effect, if it is present at the steps of the last unspoilt row.
    pub(crate) fn excuse(&mut self, allowance: f64, reason: impl Fn(usize) -> Option<String>) {
        let last = self.rows.iter().rev().find_map(|row| Some((row.steps, row.rate?)));
        if let (Some(predicted), Some((steps, observed))) = (self.predicted(), last)
            && (TOLERANCE..=TOLERANCE + allowance).contains(&(predicted - observed))
            && let Some(reason) = reason(steps)
        {
            (self.verdict, self.reason) = (Verdict::Inconclusive, Some(reason));
        }
    }

    /// The predicted rate as a floating-point number.
    pub fn predicted(&self) -> Option<f64> {
        self.prediction.rate.as_ref().ok().map(f64::from_rational)
    }
}

/// The verdict, or why there is none.
fn judge(predicted: f64, rows: &[Row]) -> Result<Verdict, &'static str> {
    let mut rates = rows.iter().rev().filter_map(|row| Some((row.steps as f64, row.rate?)));
    let (steps, observed) = rates.next().ok_or("a rate needs two unspoilt rows")?;
    let shortfall = predicted - observed;
    if shortfall.abs() <= TOLERANCE {
        return Ok(Verdict::Sharp);
    }
    if shortfall < 0.0 {
        return Ok(Verdict::Exceeds);
    }
    let (fewer, before) = rates.next().ok_or("one rate is too few to call it below")?;
    // The theorems speak of k → 0. A rising rate that nears its limit like √k has this much to go;
    // one that falls may be on its way through a sign change of the error.
    let change = observed - before;
    let peak = rates.next().map_or(before, |(_, earlier)| earlier.max(before));
    let to_go =
        if change > 0.0 { change / ((steps / fewer).sqrt() - 1.0) } else { peak - observed };
    if shortfall - to_go - TRANSIENT / steps.sqrt() <= TOLERANCE || steps < ASYMPTOTIC_STEPS {
        Err("the rate has not settled; take more steps")
    } else {
        Ok(Verdict::Below)
    }
}
