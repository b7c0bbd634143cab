//! A study of any problem, by its name.

use super::bem::Polygon;
use super::heat_sphere::{HeatSphere, Reference};
use super::matrix;
use super::scattering::{Scattering, Side};
use super::study::Study;
use crate::analysis::findings::Findings;
use crate::error::{Error, Result};
use crate::numeric::Precision;
use crate::numeric::stepping::system::MEMORY;

const HEAT_SPHERE: &str = "heat-sphere";
const SCATTERING: &str = "scattering";

/// The flags of `kutta converge`. What is not set is chosen to suit the problem and the method.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The number of steps of each run.
    pub steps: Option<Vec<usize>>,
    /// The cells of a built-in grid, or the panels of `scattering` for each unit of length.
    pub grid: Option<usize>,
    /// The power of t in the solution of a built-in matrix problem.
    pub power: Option<u32>,
    /// The numbers to compute with.
    pub precision: Precision,
    /// For a matrix problem, the bytes that the study may take.
    pub memory: Option<usize>,
    /// For `heat-sphere`, the degree of the spherical harmonic.
    pub mode: Option<usize>,
    /// For `heat-sphere`, what the error is measured against.
    pub reference: Option<Reference>,
    /// For `scattering`, whether the wave is outside the polygon.
    pub exterior: bool,
    /// For `scattering`, the name or the file of the polygon.
    pub polygon: Option<String>,
    /// For `scattering`, the degree of the boundary elements.
    pub degree: Option<usize>,
}

impl Settings {
    /// Reads a size for [`Settings::memory`], such as `8G`, `500MB` or `2GiB`.
    ///
    /// # Errors
    /// If it is no positive number with a unit.
    pub fn bytes(size: &str) -> Result<usize> {
        let (number, unit) =
            size.trim().split_at(size.trim().find(char::is_alphabetic).unwrap_or(0));
        let unit = unit.to_lowercase();
        let (prefix, base) =
            unit.strip_suffix("ib").map_or((unit.trim_end_matches('b'), 1e3_f64), |x| (x, 1024.0));
        let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == prefix);
        let bytes = number
            .trim()
            .parse::<f64>()
            .ok()
            .zip(power)
            .map(|(x, power)| x * base.powi(power as i32));
        let unusable =
            || Error::invalid(format!("`{size}` is no size; give one such as 500M or 8G"));
        bytes.filter(|&x| x >= 1.0).map(|x| x as usize).ok_or_else(unusable)
    }

    /// Runs the method of `findings` on a built-in problem or a problem file. `progress` hears, from
    /// any thread, the share of the work that is done.
    ///
    /// # Errors
    /// If a setting is not one of this problem, and as [`matrix::study`].
    pub fn study(
        &self,
        problem: &str,
        findings: &Findings,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<Study> {
        let tableau = findings.tableau();
        tableau.require_runge_kutta("a convergence study")?;
        self.check(problem)?;
        let steps = |usual: Vec<usize>| self.steps.clone().unwrap_or(usual);
        match problem {
            HEAT_SPHERE => {
                let problem =
                    HeatSphere::new(self.mode.unwrap_or(2), self.reference.unwrap_or_default())?;
                let steps = steps(problem.default_steps(findings));
                problem.study(tableau, findings, &steps, self.precision, progress)
            }
            SCATTERING => {
                let problem = self.scattering(findings)?;
                problem.study(tableau, findings, &steps(problem.default_steps(findings)), progress)
            }
            _ => {
                let options = matrix::Options {
                    steps: steps(matrix::Options::default().steps),
                    precision: self.precision,
                    cells: self.grid,
                    power: self.power,
                    memory: self.memory.unwrap_or(MEMORY),
                    progress,
                };
                matrix::study(problem, tableau, findings, &options)
            }
        }
    }

    /// The problem `scattering` with these settings.
    ///
    /// # Errors
    /// If a setting is not one of that problem, or the polygon is unusable.
    pub fn scattering(&self, findings: &Findings) -> Result<Scattering> {
        self.check(SCATTERING)?;
        let (side, usual) = match self.exterior {
            true => (Side::Exterior, "square"),
            false => (Side::Interior, "hollow-square"),
        };
        let polygon = Polygon::load(self.polygon.as_deref().unwrap_or(usual))?;
        let length = self.grid.map_or(Scattering::PANEL_LENGTH, |panels| 1.0 / panels as f64);
        match self.degree {
            Some(degree) => Scattering::new(polygon, side, length, degree),
            None => Scattering::for_method(polygon, side, length, findings),
        }
    }

    fn check(&self, problem: &str) -> Result<()> {
        let flags = [
            ("--mode", self.mode.is_some(), HEAT_SPHERE),
            ("--reference", self.reference.is_some(), HEAT_SPHERE),
            ("--exterior", self.exterior, SCATTERING),
            ("--polygon", self.polygon.is_some(), SCATTERING),
            ("--degree", self.degree.is_some(), SCATTERING),
        ];
        if let Some((flag, _, owner)) = flags.iter().find(|flag| flag.1 && flag.2 != problem) {
            return Err(Error::invalid(format!("{flag} is only for the problem {owner}")));
        }
        let fault = match problem {
            HEAT_SPHERE | SCATTERING if self.power.is_some() => "has no --power",
            HEAT_SPHERE | SCATTERING if self.memory.is_some() => {
                "has no --memory, but limits on its size"
            }
            HEAT_SPHERE if self.grid.is_some() => "has no --grid, as it is exact in space",
            SCATTERING if self.grid == Some(0) => "needs a --grid of at least 1",
            SCATTERING if self.precision != Precision::F64 => {
                "runs only in f64, the precision of its Bessel functions"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("{problem} {fault}")))
    }
}
