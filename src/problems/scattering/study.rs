//! The convergence study of the trace ψ.

use std::collections::btree_map::{BTreeMap, Entry};

use num_rational::BigRational;

use super::equation::{Side, step_values};
use super::problem::Scattering;
use super::progress::Progress;
use crate::error::Result;
use crate::numeric::Precision;
use crate::numeric::convolution::admissible;
use crate::problems::study::checked_steps;
use crate::problems::{Convergence, Floor, Measurement, Study};
use crate::{Findings, Rates, Tableau};

/// The error that comes from starting at t = 0, when the wave is tiny but not 0 on the polygon.
const ONSET: f64 = 5e-12;

/// The error that round-off leaves, on a polygon of unit area.
const ROUND_OFF: f64 = 3e-13;

impl Scattering {
    /// Measures max √⟨W(1)e, e⟩ over the step points, as the quantity `trace`.
    ///
    /// Inside, e is the distance of ψ from the L² projection of the exact solution. Outside, it is
    /// the distance from the run with twice the steps. `progress` hears, from any thread, the share
    /// of the work that is done.
    ///
    /// # Errors
    /// If the method fails Assumption 1.2 or has a hidden pole. Past a limit if
    /// steps × stages × fluxes exceeds 2²⁵, or as for
    /// [`Helmholtz::at`](crate::problems::bem::Helmholtz::at); both are checked before any run.
    pub fn study(
        &self,
        tableau: &Tableau,
        findings: &Findings,
        steps: &[usize],
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Study> {
        let (method, steps) = (admissible(tableau, findings)?, checked_steps(steps)?);
        let (equation, exterior) = (self.equation(), self.side == Side::Exterior);
        let mut quadratures = BTreeMap::new();
        for &n in steps.iter().rev() {
            for n in [if exterior { 2 * n } else { n }, n] {
                if let Entry::Vacant(entry) = quadratures.entry(n) {
                    entry.insert(equation.quadrature(&method, n)?);
                }
            }
        }
        let frequencies = quadratures.values().map(|quadrature| quadrature.frequencies().count());
        let progress = Progress::new(frequencies.sum(), progress);
        let mut traces = BTreeMap::new();
        for (&n, quadrature) in &quadratures {
            let stages = equation.solve(&method, quadrature, &progress)?.psi;
            traces.insert(n, step_values(&method, &stages)?);
        }

        let spatial_error = if exterior { 0.0 } else { equation.spatial_error()? };
        // Inside a small polygon W is nearly singular: constants have ⟨W1, 1⟩ ≈ s² × area.
        let round_off =
            ROUND_OFF / if exterior { 1.0 } else { self.polygon.area().sqrt().min(1.0) };
        // An order condition that fails by δ shifts the wave by about δT.
        let rounding = findings.digits().map_or(0.0, |digits| 0.1f64.powf(digits as f64));
        let measure = |&n: &usize| {
            let error = if exterior {
                equation.distance(&traces[&n], traces[&(2 * n)].iter().step_by(2))?
            } else {
                equation.distance(&traces[&n], equation.projected_pulse(n)?.iter())?
            };
            Ok(Measurement::new(n, error)
                .with_floor(Floor::RoundOff, ONSET.max(round_off))
                .with_floor(Floor::Space, spatial_error)
                .with_floor(Floor::RoundedTable, rounding * self.final_time()))
        };
        let measurements = steps.iter().map(measure).collect::<Result<Vec<_>>>()?;

        let prediction = Rates::new(findings, &BigRational::new(1.into(), 2.into())).scattering_h1;
        let trace = vec![Convergence::new("trace", prediction, &measurements)];
        let mut study =
            Study::new("scattering", tableau.name(), Precision::F64, self.setup(), trace);
        for warning in &mut study.warnings {
            if warning.code == Floor::RoundOff.code() {
                warning.message = "some rows are near the floor of this problem, which runs only \
                    in f64, and the rates omit them; take fewer steps"
                    .to_owned();
            } else if warning.code == Floor::Space.code() {
                warning.message +=
                    &format!("; it is {spatial_error:.0e}, so try a higher --degree");
            }
        }
        Ok(study)
    }

    fn setup(&self) -> String {
        let (place, reference) = match self.side {
            Side::Interior => ("inside", "the exact solution"),
            Side::Exterior => ("outside", "twice the steps"),
        };
        let (name, end) = (self.polygon.name(), self.final_time());
        let (panels, degree) = (self.space.panels().len(), self.space.degree());
        format!(
            "{place} {name}, {panels} panels of degree {degree}, T = {end}, against {reference}"
        )
    }
}
