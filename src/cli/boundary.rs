//! The flags of `kutta converge heat-sphere` and `kutta converge scattering`.

use std::path::PathBuf;

use kutta::numeric::Precision;
use kutta::output::field;
use kutta::problems::Study;
use kutta::problems::bem::Polygon;
use kutta::problems::heat_sphere::{HeatSphere, Reference};
use kutta::problems::scattering::{Scattering, Side};
use kutta::{Findings, Result, Tableau};

use super::io;

pub const HEAT_SPHERE: &str = "heat-sphere";
pub const SCATTERING: &str = "scattering";

#[derive(clap::Args)]
#[group(id = "boundary")]
pub struct Args {
    /// The degree n of the spherical harmonic [default: 2]
    #[arg(long, value_name = "N", help_heading = "heat-sphere")]
    mode: Option<usize>,

    /// What the error is measured against [default: laplace]
    #[arg(long, value_enum, help_heading = "heat-sphere")]
    reference: Option<Reference>,

    /// Scatter the wave off the polygon, in place of the paper's interior problem
    #[arg(long, help_heading = "scattering")]
    exterior: bool,

    /// hollow-square, square, l-shape, cavity, or a TOML file [default: hollow-square; square with
    /// --exterior]
    #[arg(long, value_name = "NAME|FILE", help_heading = "scattering")]
    polygon: Option<String>,

    /// The polynomial degree of the boundary elements [default: up to 12, to suit the method]
    #[arg(long, value_name = "P", help_heading = "scattering")]
    degree: Option<usize>,

    /// Also draw the wave, from the run with the most steps
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path, help_heading = "scattering")]
    field: Option<PathBuf>,

    /// The times to draw [default: 0,2.85,4.45,5,5.6,12]
    #[arg(long, value_delimiter = ',', value_name = "T,T,...", allow_negative_numbers = true)]
    #[arg(requires = "field", help_heading = "scattering")]
    times: Option<Vec<f64>>,

    /// The points at which the wave is computed, along the longer side of a frame
    #[arg(long, value_name = "N", default_value_t = 160)]
    #[arg(requires = "field", help_heading = "scattering")]
    pixels: usize,
}

/// What every problem of `converge` is given.
pub struct Run<'a> {
    pub tableau: &'a Tableau,
    pub findings: &'a Findings,
    pub steps: Option<&'a [usize]>,
    /// The panels of `scattering` for each unit of length.
    pub grid: Option<usize>,
    pub precision: Precision,
    /// Takes the share of the work that is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl Args {
    /// Why the flags do not fit the problem, if they do not.
    pub fn misfit(&self, problem: &str, run: &Run, power: bool) -> Option<String> {
        let flags = [
            ("--mode", self.mode.is_some(), HEAT_SPHERE),
            ("--reference", self.reference.is_some(), HEAT_SPHERE),
            ("--exterior", self.exterior, SCATTERING),
            ("--polygon", self.polygon.is_some(), SCATTERING),
            ("--degree", self.degree.is_some(), SCATTERING),
            ("--field", self.field.is_some(), SCATTERING),
        ];
        if let Some((flag, _, owner)) = flags.iter().find(|flag| flag.1 && flag.2 != problem) {
            return Some(format!("{flag} is only for the problem {owner}"));
        }
        let fault = match problem {
            HEAT_SPHERE | SCATTERING if power => "has no --power",
            HEAT_SPHERE if run.grid.is_some() => "has no --grid, as it is exact in space",
            SCATTERING if run.grid == Some(0) => "needs a --grid of at least 1",
            SCATTERING if run.precision != Precision::F64 => {
                "runs only in f64, the precision of its Bessel functions"
            }
            _ => return None,
        };
        Some(format!("{problem} {fault}"))
    }

    pub fn heat_sphere(&self, run: &Run) -> Result<Study> {
        let problem = HeatSphere::new(self.mode.unwrap_or(2), self.reference.unwrap_or_default())?;
        let defaults = problem.default_steps(run.findings);
        let steps = run.steps.unwrap_or(&defaults);
        problem.study(run.tableau, run.findings, steps, run.precision, run.progress)
    }

    pub fn scattering(&self, run: &Run) -> Result<Study> {
        let &Run { tableau, findings, progress, .. } = run;
        let problem = self.scattering_problem(run)?;
        let defaults = problem.default_steps(findings);
        let steps = run.steps.unwrap_or(&defaults);
        let Some(path) = &self.field else {
            return problem.study(tableau, findings, steps, progress);
        };
        // The picture comes first, so that a wrong time, or no steps, is refused before long work.
        let times = self.times.clone().unwrap_or_else(|| problem.default_times());
        let most = if steps.contains(&0) { 0 } else { steps.iter().copied().max().unwrap_or(0) };
        let first_half = |share| progress(0.5 * share);
        let wave = problem.field(tableau, findings, most, &times, self.pixels, &first_half)?;
        let study =
            problem.study(tableau, findings, steps, &|share| progress(0.5 + 0.5 * share))?;
        let place = if self.exterior { "outside" } else { "inside" };
        let title =
            format!("The wave {place} {}: {}, {most} steps", wave.polygon.name(), study.method);
        io::write_file(path, field::svg(&wave, &title)?.as_bytes())?;
        Ok(study)
    }

    fn scattering_problem(&self, run: &Run) -> Result<Scattering> {
        let (side, usual) = if self.exterior {
            (Side::Exterior, "square")
        } else {
            (Side::Interior, "hollow-square")
        };
        let polygon = Polygon::load(self.polygon.as_deref().unwrap_or(usual))?;
        let length = run.grid.map_or(Scattering::PANEL_LENGTH, |panels| 1.0 / panels as f64);
        match self.degree {
            Some(degree) => Scattering::new(polygon, side, length, degree),
            None => Scattering::for_method(polygon, side, length, run.findings),
        }
    }
}

/// Reads the name of a picture.
pub fn svg_path(text: &str) -> std::result::Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_svg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(path) } else { Err("the picture is an SVG file, so its name must end in .svg") }
}
