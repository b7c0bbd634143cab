//! Whether a study is in the regime where the predicted rates show.

use std::f64::consts::TAU;

use super::generator::Stiffness;
use super::problem::MatrixProblem;
use crate::analysis::rates::Prediction;
use crate::numeric::{Complex, Method, Real};
use crate::problems::convergence::{Convergence, Verdict};
use crate::problems::study::Study;

/// A resonance has died down once the method has damped it by e to this power.
const DECAY: f64 = 20.0;

/// The steps that each time scale of the solution needs before a low rate means anything.
const STEPS_PER_TIME_SCALE: f64 = 4.0;

/// The estimate of the spectral radius may be this share of the true one.
const ESTIMATE: f64 = 0.9;

/// What k times the spectral radius of A must be, in diffusion and in waves.
const DIFFUSIVE_REACH: f64 = 1600.0;
const WAVE_REACH: f64 = 32.0;

/// The largest θ such that modes with λ ≈ k^−θ set one of the rates, and at least 1.
pub(super) fn stiffest<'a>(predictions: impl Iterator<Item = &'a Prediction>) -> f64 {
    let causes = predictions.filter(|x| x.rate.is_ok()).filter_map(|x| x.cause.as_ref());
    causes.map(|cause| f64::from_rational(&cause.theta)).fold(1.0, f64::max)
}

/// The cells that a built-in heat problem needs for the modes with λ ≈ k^−θ.
pub(super) fn cells_for(theta: f64, steps: usize) -> usize {
    let radius = ESTIMATE * DIFFUSIVE_REACH * (steps as f64).powf(theta);
    ((radius / 4.0).sqrt().ceil() as usize).next_power_of_two()
}

impl MatrixProblem {
    /// Warns if the matrices do not act like an unbounded operator at the shortest step k.
    ///
    /// Order reduction shows for h ≤ √k/20 in diffusion, where A has the spectral radius 4/h², and for h ≤ k/16 in
    /// waves, where it has 2/h. In terms of k times that radius both rules suit any matrices.
    /// Where stiffer modes set a rate, k^θ takes the place of k.
    pub fn check_grid(&self, stiffness: &Stiffness, steps: usize, order: usize, study: &mut Study) {
        let reduced = |x: &&Convergence| x.predicted().is_some_and(|rate| rate < order as f64);
        let verdicts: Vec<Verdict> =
            study.quantities.iter().filter(reduced).map(|x| x.verdict).collect();
        let may_reduce = self.system.constraint().rows() > 0 || !verdicts.is_empty();
        // The rules were found on the built-in grids. On others, what the study shows counts first.
        let has_shown = self.cells.is_none()
            && !verdicts.is_empty()
            && verdicts.iter().all(|&x| x == Verdict::Sharp);
        let (needed, order) =
            if stiffness.diffusive { (DIFFUSIVE_REACH, 2.0) } else { (WAVE_REACH, 1.0) };
        let theta = stiffest(study.quantities.iter().map(|x| &x.prediction));
        let needed = needed * (steps as f64).powf(theta - 1.0);
        let reached = stiffness.radius * self.end / steps as f64;
        if reached >= ESTIMATE * needed || !may_reduce || has_shown {
            return;
        }
        let remedy = match self.cells {
            Some(cells) => {
                let enough = cells as f64 * (ESTIMATE * needed / reached).powf(1.0 / order);
                format!("try --grid {}", ((enough - 1e-6).ceil() as usize).next_power_of_two())
            }
            None => format!(
                "k times the spectral radius of A is about {reached:.1e}, and should be {needed:.0} or more"
            ),
        };
        let message = format!(
            "the grid is too coarse to show order reduction in the longest run, so the rates may \
             rise towards the classical order; {remedy}"
        );
        study.warn("coarse-grid", message);
    }

    /// Allows for the late onset of the order that Assumption 1.3 adds.
    ///
    /// That order comes from dividing by 1 − r(kA). A method of high order has r(2πi) ≈ 1, so a wave
    /// with one period a step gathers the errors of all steps, until the method has damped it.
    pub fn check_resonance(stiffness: &Stiffness, method: &Method<f64>, study: &mut Study) {
        let r = method.stability_function(&Complex::new(0.0, TAU));
        let Some(r) = r.filter(|_| !stiffness.diffusive) else { return };
        let needed = DECAY / (-r.norm().ln()).max(f64::EPSILON);
        let reason = format!(
            "the method barely damps waves of one period a step, so the order gained from \
             Assumption 1.3 may take {} steps to show",
            (needed as u64).next_power_of_two()
        );
        for quantity in &mut study.quantities {
            quantity.excuse(1.0, |steps| ((steps as f64) < needed).then(|| reason.clone()));
        }
    }
}

/// Allows for steps that are too long to follow a solution with `pace` time scales.
pub(super) fn check_pace(pace: f64, study: &mut Study) {
    let needed = (STEPS_PER_TIME_SCALE * pace).round() as usize;
    let reason = format!("the solution changes too fast for fewer than {needed} steps");
    for quantity in &mut study.quantities {
        quantity.excuse(f64::INFINITY, |steps| (steps < needed).then(|| reason.clone()));
    }
}
