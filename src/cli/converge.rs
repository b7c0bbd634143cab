//! `kutta converge`: a method on a model problem.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use kutta::Result;
use kutta::numeric::Precision;
use kutta::output::{Format, convergence};
use kutta::problems::Settings;

use super::boundary::{self, svg_path};
use super::methods::{Setting, exit_code, tell_failures};
use super::{UNUSABLE, io};

const EXAMPLES: &str = "Examples:
  kutta converge heat-dirichlet --method radau-iia:3
  kutta converge wave --method sdirk4 --plot wave.svg
  kutta converge heat-dirichlet --method radau-iia:5 --precision double-double
  kutta converge examples/l-shape/manufactured.toml --method radau-iia:2
  kutta converge heat-sphere --method radau-iia:3
  kutta converge scattering --method radau-iia:3 --exterior --field wave.svg";

/// A study that is over sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);
const BAR_LENGTH: u64 = 1000;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A model problem (see `kutta list`), or a TOML problem file
    problem: String,

    /// A file, `-`, a catalogue name, or family:stages
    #[arg(short, long)]
    method: String,
    #[command(flatten)]
    setting: Setting,

    /// The steps of each run [default: 16,32,64,128; heat-sphere and scattering suit them to the
    /// method]
    #[arg(long, value_delimiter = ',', value_name = "N,N,...")]
    steps: Option<Vec<usize>>,

    /// The cells of the grid [default: 256; 2048 for wave], or for scattering the panels for each
    /// unit of length [default: 2]
    #[arg(long, value_name = "N")]
    grid: Option<usize>,

    /// The power of t in the exact solution [default: 8, or more for a stage order of 8 or more]
    #[arg(long, value_name = "P")]
    power: Option<u32>,

    /// The floating-point numbers; BITS needs the feature `gmp`
    #[arg(long, default_value = "f64", value_name = "f64|double-double|BITS")]
    precision: Precision,

    /// The memory that a study of a matrix problem may take, as in 500M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = Settings::bytes)]
    memory: Option<usize>,

    /// Also draw the errors and the predicted slopes
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,

    /// The notation of the tables
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    #[command(flatten)]
    boundary: boundary::Args,
}

/// Exits with 1 if an observed rate is below its prediction, or a claim of the method is refuted.
pub fn run(args: &Args) -> Result<u8> {
    let tableau = args.setting.load(&args.method)?;
    tableau
        .require_runge_kutta("a convergence study")
        .map_err(|error| error.in_file(&args.method))?;
    let findings = kutta::verify(&tableau)?;
    if args.boundary.field.is_some() && args.problem != "scattering" {
        io::complain("--field is only for the problem scattering");
        return Ok(UNUSABLE);
    }
    let Args { grid, power, precision, memory, .. } = *args;
    let settings = Settings {
        steps: args.steps.clone(),
        grid,
        power,
        precision,
        memory,
        ..args.boundary.settings()
    };
    let (wave, study) = with_progress(|progress| -> Result<_> {
        // The picture comes first, so that a wrong time, or no steps, is refused before long work.
        let draw = |_| args.boundary.wave(&settings, &findings, &|share| progress(0.5 * share));
        let wave = args.boundary.field.as_ref().map(draw).transpose()?;
        let done = if wave.is_some() { 0.5 } else { 0.0 };
        let rest = |share| progress(done + (1.0 - done) * share);
        Ok((wave, settings.study(&args.problem, &findings, &rest)?))
    })?;
    io::print(&convergence::render(&study, args.format));
    if args.format != Format::Json {
        study.warnings.iter().for_each(|warning| io::warn(&warning.message));
    }
    tell_failures(&args.method, &findings);
    let mut code = u8::from(study.falls_below()).max(exit_code(&args.method, &findings));
    // A picture that cannot be written costs neither the tables nor the other picture.
    let plot = args.plot.as_ref().map(|path| (path, convergence::plot(&study)));
    for (path, svg) in plot.into_iter().chain(args.boundary.field.as_ref().zip(wave)) {
        if let Err(error) = io::write_file(path, svg.as_bytes()) {
            io::complain(&error.to_string());
            code = UNUSABLE;
        }
    }
    Ok(code)
}

/// Takes the share of the work that is done.
type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// The bar goes to standard error, and only if that is a terminal.
fn with_progress<R>(work: impl FnOnce(Progress) -> R) -> R {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {elapsed}");
    let bar = ProgressBar::new(BAR_LENGTH).with_style(style.expect("the template is fixed"));
    let result = work(&|share| {
        if bar.elapsed() > PATIENCE {
            bar.set_position((share * BAR_LENGTH as f64) as u64);
        }
    });
    bar.finish_and_clear();
    result
}
