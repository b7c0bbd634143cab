//! `kutta report`: the page on one method, or on several side by side.

use std::path::PathBuf;

use kutta::problems::matrix;
use kutta::{BigRational, Error, Findings, Options, Result, output};
use rayon::prelude::*;

use super::io;
use super::methods::{Methods, non_negative};

const PROBLEMS: [&str; 2] = ["heat-dirichlet", "wave"];

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kutta report method.toml -o method.html
  kutta report radau-iia:3 gauss:3 sdirk4 -o comparison.html --plots figures")]
pub struct Args {
    #[command(flatten)]
    methods: Methods,
    /// The page to write [default: standard output]
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// Also write each plot as an SVG file into this folder
    #[arg(long, value_name = "FOLDER")]
    plots: Option<PathBuf>,
    /// The smoothness for the table of predicted rates
    #[arg(long, default_value = "1/4", value_parser = non_negative, allow_hyphen_values = true)]
    mu: BigRational,
    /// Leave out the runs of the heat and wave problems
    #[arg(long)]
    no_convergence: bool,
}

pub fn run(args: &Args) -> Result<u8> {
    let analysed = args.methods.analyse(Options::default().all_measures());
    let methods = analysed.findings();
    if methods.is_empty() {
        return Ok(analysed.code);
    }
    let studies = |findings: &&Findings| {
        let study = |problem: &&str| {
            matrix::study(problem, findings.tableau(), findings, &Default::default())
        };
        PROBLEMS.iter().map(study).collect()
    };
    let studies: Vec<_> =
        if args.no_convergence { Vec::new() } else { methods.par_iter().map(studies).collect() };
    let report = output::report(&methods, &args.mu, &studies);
    match &args.output {
        Some(path) => io::write_file(path, report.html.as_bytes())?,
        None => io::print(&report.html),
    }
    if let Some(folder) = &args.plots {
        std::fs::create_dir_all(folder).map_err(|cause| Error::io(folder, "created", &cause))?;
        report
            .plots
            .iter()
            .try_for_each(|(name, svg)| io::write_file(&folder.join(name), svg.as_bytes()))?;
    }
    analysed.tell_failures();
    Ok(analysed.code)
}
