//! Goes through the trees until a condition fails, and tells a failure from noise.

use super::system::{PACED, POSES, Pose, System, trees};
use crate::analysis::order::trees::colour::Colour;
use crate::analysis::order::trees::tree::Tree;
use crate::error::Result;
use crate::probe::stepper::Stepper;

/// Up to this order each tree has a step of its own. In a larger system the corrections of an
/// iteration may grow before they end, and a solver takes that for divergence.
const LAST_ALONE: usize = 6;
/// Larger trees are too many for that, and go in systems of about this size.
const BATCH: usize = 32;
/// A residual belongs to the method if it is this many times the noise.
const CLEAR: f64 = 10.0;
/// A residual that is lost in the noise counts as 0 only up to this size.
const FAINT: f64 = 1e-4;

/// Which solution a search is about: `of_result`·y + `of_estimate`·e.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub of_result: f64,
    pub of_estimate: f64,
    /// One number e stands for every component.
    pub is_from_norm: bool,
}

impl Solution {
    pub const STEP: Self = Self { of_result: 1.0, of_estimate: 0.0, is_from_norm: false };
}

/// Why a search ended.
#[derive(Clone, Debug)]
pub(crate) enum Obstacle {
    /// The condition fails, with this γΦ − 1.
    Failure(Tree, f64),
    /// γΦ − 1 is somewhere between these two.
    Blur(Tree, [f64; 2]),
    /// The stepper took a shorter step than it was asked to, and the condition did not hold for that.
    ShortStep(Tree),
}

/// How far the conditions hold.
#[derive(Clone, Debug)]
pub(crate) struct Reach {
    pub order: usize,
    /// `None` if there are no more trees to try.
    pub obstacle: Option<Obstacle>,
    /// The largest residual among the conditions that hold.
    pub worst: f64,
}

pub(super) struct Search<'a, 'b> {
    pub stepper: &'a mut Stepper<'b>,
    pub solution: Solution,
    pub tolerance: f64,
}

/// The u of each equation after one step.
struct Sample {
    u: Vec<f64>,
    /// The part of h that an adaptive stepper really went, if not all of it.
    shortened_to: Option<f64>,
}

impl Sample {
    /// γΦ − 1
    fn residual(&self, place: usize, tree: &Tree) -> f64 {
        self.u[place] / self.shortened_to.unwrap_or(1.0).powi(tree.order() as i32) - 1.0
    }
}

impl Search<'_, '_> {
    /// Tries the trees of up to `last` vertices.
    pub fn reach(&mut self, last: usize, with_time: bool) -> Result<Reach> {
        let mut worst = 0.0_f64;
        for order in 1..=last {
            match self.examine(&trees(order, with_time))? {
                Ok(residual) => worst = worst.max(residual),
                Err(found) => return Ok(Reach { order: order - 1, obstacle: Some(found), worst }),
            }
        }
        Ok(Reach { order: last, obstacle: None, worst })
    }

    /// The largest residual if all hold. Otherwise the first failure, or else the first doubt.
    fn examine(&mut self, mut rest: &[Tree]) -> Result<std::result::Result<f64, Obstacle>> {
        let (mut worst, mut doubt) = (0.0_f64, None);
        while !rest.is_empty() {
            let (mut system, mut batch) = (System::new(), Vec::new());
            let room = if rest[0].order() > LAST_ALONE { BATCH } else { 0 };
            while (batch.is_empty() || system.len() < room)
                && let Some(tree) = rest.split_off_first()
            {
                batch.push((system.include(tree), tree));
            }
            let sample = self.sample(&system, POSES[0])?;
            for (place, tree) in batch {
                let residual = sample.residual(place, tree).abs();
                let holds = residual <= self.tolerance;
                match if holds { Ok(residual) } else { self.look_closer(tree)? } {
                    Ok(residual) => worst = worst.max(residual),
                    Err(failure @ Obstacle::Failure(..)) => return Ok(Err(failure)),
                    Err(other) => doubt = doubt.or(Some(other)),
                }
            }
        }
        Ok(doubt.map_or(Ok(worst), Err))
    }

    /// Tries one tree in a system of its own, in every pose.
    fn look_closer(&mut self, tree: &Tree) -> Result<std::result::Result<f64, Obstacle>> {
        // The twin takes the time from an equation, so it has the same noise and no stage times.
        let (mut system, twin) = (System::new(), tree.clone().painted(Colour::Plain));
        let (place, place_of_twin) = (system.include(tree), system.include(&twin));
        // A bush needs no iteration, and a norm would take in the error of the pacer.
        let is_bush = tree.children().len() + 1 == tree.order();
        let paced = (!is_bush && !self.solution.is_from_norm).then_some(PACED);
        let samples = POSES.into_iter().chain(paced).map(|pose| self.sample(&system, pose));
        let samples = samples.collect::<Result<Vec<_>>>()?;
        let residuals: Vec<f64> = samples.iter().map(|x| x.residual(place, tree)).collect();
        let least = residuals.iter().fold(f64::INFINITY, |least, x| least.min(x.abs()));
        let mut sorted = residuals.clone();
        sorted.sort_by(f64::total_cmp);
        let range = [sorted[0], sorted[sorted.len() - 1]];
        let is_steady = least > CLEAR * (range[1] - range[0]);
        // A wrong stage time may depend on t and h, and then it is not steady.
        let is_worse_than_twin = samples.iter().zip(&residuals).all(|(sample, residual)| {
            residual.abs() > FAINT.max(CLEAR * sample.residual(place_of_twin, &twin).abs())
        });
        // A short step makes u tiny, so an iteration may stop early in every pose.
        let is_short = !is_bush && samples.iter().any(|sample| sample.shortened_to.is_some());
        Ok(if least <= self.tolerance || (least <= FAINT && !is_steady) {
            Ok(least)
        } else if is_worse_than_twin || (is_steady && !is_short) {
            Err(Obstacle::Failure(tree.clone(), residuals[0]))
        } else if is_short {
            Err(Obstacle::ShortStep(tree.clone()))
        } else {
            Err(Obstacle::Blur(tree.clone(), range))
        })
    }

    fn sample(&mut self, system: &System, pose: Pose) -> Result<Sample> {
        let (end, Solution { of_result, of_estimate, .. }) =
            (system.step(self.stepper, pose)?, self.solution);
        let scaled = |y: f64| (y - pose.offset) / pose.amplitude;
        let combined = |(k, y): (usize, &f64)| {
            let estimate = end.estimate.get(k).or(end.estimate.first());
            let estimate = estimate.filter(|_| of_estimate != 0.0).unwrap_or(&0.0);
            scaled(of_result * y + of_estimate * estimate)
        };
        // No stepper has a reason to shorten the step on u′ = 1 alone, so that tests the weights.
        let went = scaled(end.y[0]);
        let is_short = system.len() > 1 && went < 1.0 - self.tolerance.max(FAINT);
        Ok(Sample {
            u: end.y.iter().enumerate().map(combined).collect(),
            shortened_to: is_short.then_some(went),
        })
    }
}
