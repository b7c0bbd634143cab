//! The convergence study of the density λ.

use num_rational::BigRational;

use super::problem::{HeatSphere, Reference, step_size};
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::convolution::{Quadrature, admissible, fast_length};
use crate::numeric::linear::vectors::larger;
use crate::numeric::{Computation, Method, Precision, Real};
use crate::problems::study::checked_steps;
use crate::problems::{Convergence, Floor, Measurement, Study};
use crate::{Findings, Prediction, Rates, Tableau};

/// λ starts like t^(23/2), so the first step has an error of this order whatever the method.
const SMOOTHNESS: f64 = 11.5;

impl HeatSphere {
    /// Four step counts that resolve the mode, and are fewer for a high stage order.
    pub fn default_steps(&self, findings: &Findings) -> Vec<usize> {
        let usual = if findings.stage_order() >= 5 { 64 } else { 128 };
        let most = self.resolving_steps().next_power_of_two().clamp(usual, 4096);
        (0..4).rev().map(|halvings| most >> halvings).collect()
    }

    /// The symbol is about 2√(s + (n + ½)²), and acts like √s only for k(n + ½)² < 1. With longer
    /// steps it acts like a derivative, whose rate is lower by ½.
    fn resolving_steps(&self) -> usize {
        (2 * self.mode + 1).pow(2)
    }

    /// Measures the greatest error of λ over the step points, as the quantity `density`.
    /// `progress` hears the share of the work that is done.
    ///
    /// ```
    /// use kutta::numeric::Precision;
    /// use kutta::problems::Verdict;
    /// use kutta::problems::heat_sphere::HeatSphere;
    ///
    /// let radau = kutta::load("radau-iia:3")?;
    /// let findings = kutta::verify(&radau)?;
    /// let sphere = HeatSphere::default();
    /// let study = sphere.study(&radau, &findings, &[16, 32, 64], Precision::F64, &|_| ())?;
    /// assert_eq!(study.quantity("density").unwrap().verdict, Verdict::Sharp);
    /// # Ok::<(), kutta::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the method fails Assumption 1.2 or has a hidden pole, or a run is past the limit of
    /// [`Quadrature::on_circle`].
    pub fn study(
        &self,
        tableau: &Tableau,
        findings: &Findings,
        steps: &[usize],
        precision: Precision,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Study> {
        let steps = checked_steps(steps)?;
        let runs = Runs { problem: self, tableau, findings, steps: &steps, progress };
        let measurements = precision.run(runs)?;
        let mut density = Convergence::new("density", prediction(findings), &measurements);
        let (mode, needed) = (self.mode, self.resolving_steps());
        let unresolved = || format!("mode {mode} shows its rate only beyond {needed} steps");
        density.excuse(0.5, |steps| (steps < needed).then(unresolved));
        let reference = match self.reference {
            Reference::Laplace => "a Laplace inversion",
            Reference::QuarterStep => "a quarter of the step",
        };
        let setup = format!("mode {}, g = t^12 exp(-2t), T = 4, against {reference}", self.mode);
        Ok(Study::new("heat-sphere", tableau.name(), precision, setup, vec![density]))
    }

    /// λ at the step points, and its round-off: the distance from a second run on another circle.
    fn density_and_noise<T: Real>(
        &self,
        method: &Method<T>,
        steps: usize,
    ) -> Result<(Vec<T>, f64)> {
        let points = fast_length(5 * steps.max(16));
        let other =
            self.solve(method, &Quadrature::balanced(method, step_size(steps), steps, points)?)?;
        let density = self.density(method, steps)?;
        let noise = distance(&density, other.iter())?;
        Ok((density, noise))
    }
}

fn prediction(findings: &Findings) -> Prediction {
    let mut prediction = Rates::new(findings, &BigRational::new(1.into(), 4.into())).heat_density;
    if let Some(rate) = prediction.rate.iter().find(|rate| f64::from_rational(rate) > SMOOTHNESS) {
        prediction.rate = Err(format!("the data t^12 is not smooth enough for the rate {rate}"));
    }
    prediction
}

fn distance<'a, T: Real>(values: &[T], others: impl Iterator<Item = &'a T>) -> Result<f64> {
    let gaps = values.iter().zip(others).map(|(x, y)| (x.clone() - y).magnitude());
    Some(gaps.fold(0.0, larger))
        .filter(|greatest| greatest.is_finite())
        .ok_or_else(|| Error::new(ErrorKind::Numerical, "the density is not finite"))
}

struct Runs<'a> {
    problem: &'a HeatSphere,
    tableau: &'a Tableau,
    findings: &'a Findings,
    steps: &'a [usize],
    progress: &'a (dyn Fn(f64) + Sync),
}

impl Computation for Runs<'_> {
    type Output = Vec<Measurement>;

    fn run<T: Real>(self) -> Result<Self::Output> {
        let Self { problem, findings, steps, .. } = self;
        let method = admissible::<T>(self.tableau, findings)?;
        let rounding = findings.digits().map_or(0.0, |digits| 0.1f64.powf(digits as f64));
        let (mut measurements, mut done) = (Vec::new(), 0);
        // The longest run comes first, so that a limit is met at once.
        for &n in steps.iter().rev() {
            let finer = match problem.reference {
                Reference::Laplace => None,
                Reference::QuarterStep => Some(problem.density_and_noise(&method, 4 * n)?),
            };
            let (density, noise) = problem.density_and_noise(&method, n)?;
            let (reference, its_noise) = finer.unwrap_or_else(|| (problem.exact_density(n), 0.0));
            let error = distance(&density, reference.iter().step_by((reference.len() - 1) / n))?;
            // Both circles share the rounding of the data and of the method.
            let size = reference.iter().map(T::magnitude).fold(0.0, larger);
            let shared = size * T::epsilon().as_f64() * (n as f64).sqrt();
            let measurement = Measurement::new(n, error)
                .with_floor(Floor::RoundOff, noise.max(its_noise).max(shared))
                .with_floor(Floor::RoundedTable, rounding * size);
            measurements.insert(0, measurement);
            done += n;
            (self.progress)(done as f64 / steps.iter().sum::<usize>() as f64);
        }
        Ok(measurements)
    }
}
