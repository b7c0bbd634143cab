//! A scattering problem, and the settings that suit it.

use super::equation::{Equation, Side};
use super::field::Field;
use super::pulse::Pulse;
use crate::error::{Error, Result};
use crate::numeric::convolution::admissible;

use crate::problems::bem::{Polygon, Space};

use crate::{Findings, Tableau};

/// The longest side of the box around a polygon, in units in which the wave is about 1 wide.
const WIDEST: f64 = 50.0;

/// With more fluxes than this, a polygon without congruent panels takes over a gigabyte.
const COMFORTABLE_FLUXES: usize = 450;

/// A polygon, the side of it on which the wave lives, and its boundary elements.
#[derive(Clone, Debug)]
pub struct Scattering {
    pub(super) polygon: Polygon,
    pub(super) side: Side,
    pub(super) space: Space,
    pulse: Pulse,
}

impl Scattering {
    /// The length that cuts the hollow square into 24 panels.
    pub const PANEL_LENGTH: f64 = 0.5;

    /// Polynomials of the given degree on panels no longer than `panel_length`.
    ///
    /// # Errors
    /// If [`Space::new`] refuses them; past a limit if the polygon is more than 50 wide or high.
    pub fn new(polygon: Polygon, side: Side, panel_length: f64, degree: usize) -> Result<Self> {
        let about = |error: Error| error.about(polygon.name());
        let extents = [[1.0, 0.0], [0.0, 1.0]].map(|axis| polygon.extent(axis));
        if extents.iter().any(|[least, most]| most - least > WIDEST) {
            return Err(about(Error::limit(format!(
                "a scatterer may be {WIDEST} wide and high; the wave is about 1 wide"
            ))));
        }
        let space = Space::new(&polygon, panel_length, degree).map_err(about)?;
        Ok(Self { pulse: Pulse::towards(&polygon), polygon, side, space })
    }

    /// Like [`Scattering::new`], with a degree that suits the method and the number of panels.
    ///
    /// Inside the hollow square, it keeps the error in space far below the errors in time at the
    /// [`default_steps`](Self::default_steps). Self-convergence needs less, as that error cancels.
    ///
    /// # Errors
    /// As for [`Scattering::new`].
    pub fn for_method(
        polygon: Polygon,
        side: Side,
        panel_length: f64,
        findings: &Findings,
    ) -> Result<Self> {
        let linear = Self::new(polygon, side, panel_length, 1)?;
        let wanted = match (side, findings.order()) {
            (Side::Exterior, _) | (_, ..=2) => 6,
            (_, 3..=4) => 8,
            _ => 12,
        };
        let affordable = (COMFORTABLE_FLUXES / linear.space.panels().len()).max(3) - 1;
        Self::new(linear.polygon, side, panel_length, wanted.min(affordable))
    }

    /// T: 12, and longer by the time that the wave needs to pass a polygon larger than [−1, 1]².
    pub fn final_time(&self) -> f64 {
        self.pulse.final_time()
    }

    /// Four step counts at which the method resolves the wave, yet stays clear of round-off.
    pub fn default_steps(&self, findings: &Findings) -> Vec<usize> {
        let fewest = match findings.order() {
            ..=1 => 512.0,
            2..=4 => 64.0,
            5..=7 => 32.0,
            8..=12 => 16.0,
            _ => 8.0,
        };
        let fewest = (fewest * self.final_time() / 12.0).round() as usize;
        (0..4).map(|doublings| fewest << doublings).collect()
    }

    /// The times of the paper's pictures, spread out for a larger polygon.
    pub fn default_times(&self) -> Vec<f64> {
        let spread = |t: f64| t + self.pulse.extra_time * (t - 2.85) / (5.6 - 2.85);
        let passing = [2.85, 4.45, 5.0, 5.6].map(|t| (20.0 * spread(t)).round() / 20.0);
        [&[0.0], &passing[..], &[self.final_time()]].concat()
    }

    /// The wave at the given times, with `pixels` along the longer side of each frame. It comes
    /// from one run of `steps` steps, and is interpolated between the step points.
    ///
    /// # Errors
    /// As for [`Scattering::study`], and if a time is not in [0, T]; past a limit with more than
    /// 60 times or 2000 pixels.
    pub fn field(
        &self,
        tableau: &Tableau,
        findings: &Findings,
        steps: usize,
        times: &[f64],
        pixels: usize,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Field> {
        let method = admissible(tableau, findings)?;
        let mut field = Field::blank(&self.polygon, self.side, pixels, times, self.final_time())?;
        field.fill(&self.equation(), &method, steps, progress)?;
        Ok(field)
    }

    pub(super) fn equation(&self) -> Equation<'_> {
        Equation::new(&self.space, self.pulse, self.side)
    }
}
