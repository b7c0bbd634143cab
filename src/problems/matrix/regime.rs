//! Whether a study is in the regime where the predicted rates show.

use std::f64::consts::TAU;

use super::problem::MatrixProblem;
use crate::numeric::{Complex, Method};
use crate::problems::study::Study;

/// A resonance has died down once the method has damped it by e to this power.
const DECAY: f64 = 20.0;

/// The steps that each time scale of the solution needs before a low rate means anything.
const STEPS_PER_TIME_SCALE: f64 = 4.0;

/// The fastest part of the operator, as its stiffest row shows it.
struct Stiffness {
    /// An estimate of ‖A‖.
    norm: f64,
    /// Whether it damps, as in diffusion, or oscillates, as in waves.
    diffusive: bool,
}

impl MatrixProblem {
    fn stiffness(&self) -> Stiffness {
        let (operator, mass) = (self.system.operator(), self.system.mass());
        let sum = |row: &[(usize, f64)]| row.iter().map(|entry| entry.1.abs()).sum::<f64>();
        let norm = |i: usize| sum(operator.row(i)) / sum(mass.row(i));
        let i = (0..operator.rows()).max_by(|&a, &b| norm(a).total_cmp(&norm(b))).unwrap_or(0);
        let diagonal = operator.entry(i, self.system.own_unknowns()[i]).abs();
        Stiffness { norm: norm(i), diffusive: 4.0 * diagonal >= sum(operator.row(i)) }
    }

    /// Whether A⋆ has a positive diagonal, as a stiffness matrix does and a generator should not.
    pub fn has_wrong_sign(&self) -> bool {
        let mut own = self.system.own_unknowns().iter().enumerate();
        self.system.equations() > 1 && own.all(|(i, &j)| self.system.operator().entry(i, j) > 0.0)
    }

    /// Warns if the matrices do not act like an unbounded operator at the shortest step k.
    ///
    /// Order reduction shows for h ≤ √k/20 in diffusion, where ‖A‖ = 4/h², and for h ≤ k/16 in
    /// waves, where ‖A‖ = 2/h. In terms of k‖A‖ both rules suit any matrices.
    pub fn check_grid(&self, steps: usize, study: &mut Study) {
        let Stiffness { norm, diffusive } = self.stiffness();
        let (needed, order) = if diffusive { (1600.0, 2.0) } else { (32.0, 1.0) };
        let reached = norm * self.end / steps as f64;
        if reached >= needed || self.system.constraint().rows() == 0 {
            return;
        }
        let remedy = match self.cells {
            Some(cells) => {
                let enough = cells as f64 * (needed / reached).powf(1.0 / order);
                format!("try --grid {}", ((enough - 1e-6).ceil() as usize).next_power_of_two())
            }
            None => format!("k·|A| is about {reached:.1e}, and should be {needed} or more"),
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
    pub fn check_resonance(&self, method: &Method<f64>, study: &mut Study) {
        let r = method.stability_function(&Complex::new(0.0, TAU));
        let Some(r) = r.filter(|_| !self.stiffness().diffusive) else { return };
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
