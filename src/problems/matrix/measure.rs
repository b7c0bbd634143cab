//! One row of the error tables: the errors of one run, and their floors.

use super::instance::Instance;
use super::trajectory::{Computed, Exact, Quantities, Trajectory};
use super::twin::Twins;
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::linear::vectors::larger;
use crate::numeric::{Method, Real, Scalar};
use crate::problems::convergence::{Floor, Measurement};

/// Without a known solution, a run is set against one with this many times the steps.
pub(super) const REFINEMENT: usize = 4;

/// A run is unstable if it grows to this many times the size of what it is compared with.
const BLOW_UP: f64 = 1e3;

/// The same for a method that is not A-stable, where growth needs no other explanation.
const GROWTH: f64 = 10.0;

/// One method on one problem.
pub(super) struct Experiment<'a, T> {
    pub instance: Instance<'a, T>,
    pub method: Method<T>,
    pub twins: Twins<T>,
    pub a_stable: bool,
    /// What to add to the news that a run is unstable.
    pub instability: &'static str,
}

/// What one run shows.
pub(super) struct Outcome {
    pub measurements: [Measurement; 5],
    /// T·max|u̇| / max|u|: how many of the solution's own time scales the run spans.
    pub pace: f64,
}

impl<T: Real> Experiment<'_, T> {
    /// The largest error of each quantity over the step points. All factors together may take so
    /// many `bytes`, and `tick` is called after each step.
    pub fn measure(&self, steps: usize, mut bytes: usize, tick: impl Fn()) -> Result<Outcome> {
        let (instance, method) = (&self.instance, &self.method);
        let mut start = |method, substeps, is_twin| {
            let run = Computed::new(instance, method, (steps, substeps), is_twin, bytes)?;
            bytes = bytes.saturating_sub(run.bytes());
            Ok::<_, Error>(run)
        };
        let mut run = start(method, 1, false)?;
        let mut reference: Box<dyn Trajectory<T>> = match &instance.solution {
            Some(solution) => {
                let k = instance.end.clone() / T::from_usize(steps);
                Box::new(Exact::new(solution, k, method.stages()))
            }
            None => Box::new(start(method, REFINEMENT, false)?),
        };
        let mut twin = run.twin(&self.twins.last_bit)?;
        let mut rough_twin = self.twins.rounded.as_ref().map(|x| start(x, 1, true)).transpose()?;

        let [mut errors, mut noise, mut roughness, mut sizes] = [[0.0; 5]; 4];
        let mut peaks = [Peak::default(); 2];
        for n in 1..=steps {
            let [computed, disturbed] = Computed::advance_together([&mut run, &mut twin])?;
            let expected = reference.advance()?;
            self.raise([&mut errors, &mut noise], &computed, [&expected, &disturbed]);
            if let Some(twin) = &mut rough_twin {
                self.raise([&mut roughness], &computed, [&twin.advance()?]);
            }
            peaks[0].raise(&computed);
            peaks[1].raise(&expected);
            if errors.iter().any(|error| !error.is_finite()) {
                return Err(self.unstable(steps));
            }
            if n == steps {
                [sizes] = instance
                    .norms([expected.map(|quantity| quantity.iter().map(T::as_f64).collect())]);
            }
            tick();
        }

        if peaks.iter().all(|peak| peak.value == 0.0 && peak.slope == 0.0) {
            return Err(Error::invalid("the solution is zero, so there is no error to measure"));
        }
        let finer_run_blew_up = instance.solution.is_none() && self.dwarfs(peaks[1], peaks[0]);
        if self.dwarfs(peaks[0], peaks[1]) || finer_run_blew_up {
            return Err(self.unstable(steps));
        }

        let measurements = std::array::from_fn(|i| {
            // The twins do not see the rounding of the reference.
            let rounding = 2.0 * T::epsilon().as_f64() * sizes[i];
            Measurement::new(steps, errors[i])
                .with_floor(Floor::RoundOff, rounding)
                .with_floor(Floor::RoundOff, noise[i])
                .with_floor(Floor::RoundedTable, roughness[i])
        });
        let Peak { value, slope } = peaks[1];
        Ok(Outcome { measurements, pace: instance.end.as_f64() * slope / value })
    }

    /// Raises each of N sets of maxima to the distances between the quantities and N `others`.
    fn raise<const N: usize>(
        &self,
        maxima: [&mut [f64; 5]; N],
        own: &Quantities<T>,
        others: [&Quantities<T>; N],
    ) {
        let difference =
            |a: &[T], b: &[T]| a.iter().zip(b).map(|(a, b)| (a.clone() - b).as_f64()).collect();
        let differences =
            others.map(|other| std::array::from_fn(|i| difference(&own[i], &other[i])));
        let norms = self.instance.norms(differences);
        for (maximum, norm) in maxima.into_iter().flatten().zip(norms.as_flattened()) {
            *maximum = larger(*maximum, *norm);
        }
    }

    /// Sizes include the slope, since a value may happen to vanish at every step point.
    fn dwarfs(&self, run: Peak, other: Peak) -> bool {
        let size = |peak: Peak| peak.value.max(self.instance.end.as_f64() * peak.slope);
        let excess = if self.a_stable { run.value / BLOW_UP } else { size(run) / GROWTH };
        excess > size(other) && size(other) > 0.0
    }

    fn unstable(&self, steps: usize) -> Error {
        let message = format!("the run with {steps} steps is unstable: {}", self.instability);
        Error::new(ErrorKind::Numerical, message)
    }
}

/// The largest entries of u and of its derivative along a run.
#[derive(Clone, Copy, Default)]
struct Peak {
    value: f64,
    slope: f64,
}

impl Peak {
    fn raise<T: Real>(&mut self, [u, _, v, _]: &Quantities<T>) {
        self.value = u.iter().map(Scalar::magnitude).fold(self.value, f64::max);
        self.slope = v.iter().map(Scalar::magnitude).fold(self.slope, f64::max);
    }
}
