//! `kutta probe`: the trials of the library, on a stepper in another program.

mod process;
mod protocol;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use kutta::output::{self, Format, Notation};
use kutta::{Error, ErrorKind, Outcome, ProbedOrder, Result, Tableau};
use num_traits::{ToPrimitive, Zero};

use super::methods::{Judging, exit_code};
use super::{REFUTED, Reporting, UNUSABLE, io};
use protocol::Program;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kutta probe --driver c > probe.c       put your call at the marked place
  cc probe.c -o probe
  kutta probe --expect order=4 -- ./probe

An explicit Runge-Kutta step gets its tableau, and every other stepper gets its order.")]
pub struct Args {
    /// The program and its arguments. No shell takes part
    #[arg(last = true, value_name = "COMMAND", required_unless_present = "driver")]
    command: Vec<OsString>,
    /// Print a program that can be probed, with one marked place for your stepper
    #[arg(long, value_enum, value_name = "LANGUAGE", exclusive = true)]
    driver: Option<Driver>,
    #[command(flatten)]
    judging: Judging,
    #[command(flatten)]
    reporting: Reporting,
    /// Keep the tableau in this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The components of y in the trials for a tableau
    #[arg(long, value_name = "N", default_value_t = 2)]
    dimension: usize,
    /// The longest that one step may take, the start of the program included
    #[arg(long, value_name = "SECONDS", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Driver {
    C,
    #[value(alias = "c++")]
    Cpp,
    Fortran,
    Julia,
    #[value(alias = "octave")]
    Matlab,
}

impl Driver {
    fn text(self) -> &'static str {
        match self {
            Self::C => include_str!("drivers/probe.c"),
            Self::Cpp => include_str!("drivers/probe.cpp"),
            Self::Fortran => include_str!("drivers/probe.f90"),
            Self::Julia => include_str!("drivers/probe.jl"),
            Self::Matlab => include_str!("drivers/probe.m"),
        }
    }
}

pub fn run(arguments: &Args) -> Result<u8> {
    if let Some(driver) = arguments.driver {
        io::print(driver.text());
        return Ok(0);
    }
    let words: Vec<_> = arguments.command.iter().map(|word| word.to_string_lossy()).collect();
    let name = words.join(" ");
    let program = Program::new(&arguments.command, Duration::from_secs(arguments.timeout.into()));
    // A solver may give up on the trials for a tableau, since their f is no function.
    let reason = match program.probe(|stepper| stepper.tableau(arguments.dimension)) {
        Ok(tableau) => return report_tableau(arguments, &name, tableau.named(&name)),
        Err(error) if error.kind() == ErrorKind::Unsupported => error,
        Err(error) => return Err(error.in_file(name)),
    };
    let tolerance = arguments.judging.tolerance();
    if arguments.output.is_some() || tolerance.as_ref().is_some_and(Zero::is_zero) {
        return Err(reason.in_file(name));
    }
    let tolerance = tolerance.and_then(|tolerance| tolerance.to_f64());
    let found = program.probe(|stepper| stepper.order(tolerance));
    let found = found.map_err(|error| error.in_file(&name))?;
    report_order(arguments, &name, found.named(&name).without_tableau(&reason))
}

fn report_tableau(arguments: &Args, name: &str, tableau: Tableau) -> Result<u8> {
    let tableau = arguments.judging.claimed(tableau, Tableau::expect)?;
    let options = arguments.judging.options(arguments.reporting.options());
    let findings = kutta::verify_with(&tableau, &options).map_err(|error| error.in_file(name))?;
    if let Some(path) = &arguments.output {
        io::write_file(path, output::export(&tableau, Notation::Toml, None)?.as_bytes())?;
    }
    arguments.reporting.print(&[&findings]);
    Ok(exit_code(name, &findings).max(arguments.reporting.code(findings.shows_fault())))
}

fn report_order(arguments: &Args, name: &str, found: ProbedOrder) -> Result<u8> {
    let found = arguments.judging.claimed(found, ProbedOrder::expect)?;
    io::print(&match arguments.reporting.format {
        Format::Text => output::coloured_order(&found),
        format => output::probed_order(&found, format),
    });
    Ok(match found.outcome() {
        Outcome::Holds => arguments.reporting.code(found.shows_fault()),
        Outcome::Refuted => REFUTED,
        _ => {
            io::complain(&Error::invalid(found.failures().join("; ")).in_file(name).to_string());
            UNUSABLE
        }
    })
}
