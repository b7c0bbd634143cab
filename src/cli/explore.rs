//! `kutta explore`

use std::path::PathBuf;

use kutta::output::{self, Format, plots};
use kutta::{BigRational, Outcome, Parametric, Result};

use super::boundary::svg_path;
use super::methods::non_negative;
use super::{REFUTED, UNUSABLE, io};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kutta explore examples/sdirk-family.toml --plot bands.svg
  kutta verify examples/sdirk-family.toml --set g=1/2

Exit code: 1 if a claim fails for some value of the parameter.")]
pub struct Args {
    /// A tableau file with the key `parameter`, or `-` for standard input
    method: String,
    /// A claim on every member, such as a_stable=true; repeat the flag or part claims by commas
    #[arg(long, value_name = "KEY=VALUE", value_delimiter = ',')]
    expect: Vec<String>,
    /// The smoothness for the predicted rates
    #[arg(long, default_value = "1/4", value_parser = non_negative, allow_hyphen_values = true)]
    mu: BigRational,
    /// Also draw the sets, |r(∞)| and the error norm
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
    /// The values to draw [default: around all ends]
    #[arg(long, value_name = "LOW,HIGH", value_parser = range, allow_hyphen_values = true, requires = "plot")]
    range: Option<(f64, f64)>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

fn range(text: &str) -> std::result::Result<(f64, f64), String> {
    let end = |text: &str| {
        text.parse::<kutta::Value>().map(|x| x.to_f64()).map_err(|error| error.to_string())
    };
    let (low, high) = text.split_once(',').ok_or("it needs two ends, as in 0,2")?;
    Ok((end(low)?, end(high)?))
}

pub fn run(args: &Args) -> Result<u8> {
    let claimed = args
        .expect
        .iter()
        .try_fold(Parametric::load(&args.method)?, |family, claim| family.expect(claim));
    let family = claimed.map_err(|error| error.in_file("--expect"))?;
    let found = kutta::explore(&family).map_err(|error| error.in_file(&args.method))?;
    io::print(&output::exploration(&found, &args.mu, args.format));
    if let Some(path) = &args.plot {
        io::write_file(path, plots::parameter_bands(&found, args.range)?.as_bytes())?;
    }
    for claim in found.claims() {
        match claim.outcome {
            Outcome::Undecided => io::complain(&format!("{}: {}", args.method, claim.message)),
            Outcome::Refuted if args.format == Format::Csv => {
                io::warn(&format!("{}: {}", args.method, claim.message))
            }
            _ => {}
        }
    }
    Ok(match found.outcome() {
        Outcome::Holds => 0,
        Outcome::Refuted => REFUTED,
        _ => UNUSABLE,
    })
}
