//! The flags of `kutta converge heat-sphere` and `kutta converge scattering`.

use std::path::PathBuf;

use kutta::output::field;
use kutta::problems::Settings;
use kutta::problems::heat_sphere::Reference;
use kutta::{Findings, Result};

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
    pub field: Option<PathBuf>,

    /// The times to draw [default: 0,2.85,4.45,5,5.6,12]
    #[arg(long, value_delimiter = ',', value_name = "T,T,...", allow_negative_numbers = true)]
    #[arg(requires = "field", help_heading = "scattering")]
    times: Option<Vec<f64>>,

    /// The points at which the wave is computed, along the longer side of a frame
    #[arg(long, value_name = "N", default_value_t = 160)]
    #[arg(requires = "field", help_heading = "scattering")]
    pixels: usize,
}

impl Args {
    pub fn settings(&self) -> Settings {
        let Self { mode, reference, exterior, degree, .. } = *self;
        Settings {
            mode,
            reference,
            exterior,
            polygon: self.polygon.clone(),
            degree,
            ..Settings::default()
        }
    }

    /// The picture of `--field`.
    pub fn wave(
        &self,
        settings: &Settings,
        findings: &Findings,
        progress: &(dyn Fn(f64) + Sync),
    ) -> Result<String> {
        let (problem, tableau) = (settings.scattering(findings)?, findings.tableau());
        let steps = settings.steps.clone().unwrap_or_else(|| problem.default_steps(findings));
        let times = self.times.clone().unwrap_or_else(|| problem.default_times());
        let most = if steps.contains(&0) { 0 } else { steps.iter().copied().max().unwrap_or(0) };
        let wave = problem.field(tableau, findings, most, &times, self.pixels, progress)?;
        let place = if self.exterior { "outside" } else { "inside" };
        let title =
            format!("The wave {place} {}: {}, {most} steps", wave.polygon.name(), tableau.name());
        field::svg(&wave, &title)
    }
}

/// Reads the name of a picture.
pub fn svg_path(text: &str) -> std::result::Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_svg = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(path) } else { Err("the picture is an SVG file, so its name must end in .svg") }
}
