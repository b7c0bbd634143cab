//! `kutta refine`

use std::path::PathBuf;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use kutta::output::{self, Format, Notation};
use kutta::{BigRational, ErrorKind, RefineOptions, Refinement, Result};
use serde_json::json;

use super::methods::{Setting, non_negative};
use super::{REFUTED, io};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kutta refine method.toml --digits 36 -o quad.toml
  kutta refine method.toml --keep 'A[2,2]' --keep c
  kutta refine verner-6-5 --exact -o exact.toml

Exit code: 1, with nothing written, if a claim is refuted or there is no such method within the rounding of the table.")]
pub struct Args {
    /// A file, FILE#NAME, `-` for standard input, or a name from `kutta list`
    method: String,
    #[command(flatten)]
    setting: Setting,
    /// Write decimals whose conditions hold to N digits
    #[arg(long, value_name = "N", default_value_t = 40)]
    digits: u32,
    /// Write fractions or algebraic numbers, which `verify` proves
    #[arg(long)]
    exact: bool,
    /// Take each entry to be uncertain by X, whatever the table prints
    #[arg(long, value_name = "X", value_parser = non_negative, allow_hyphen_values = true)]
    tolerance: Option<BigRational>,
    /// Leave this entry as it is, such as `A[3,2]`, or a whole part, such as `c`; may be repeated
    #[arg(long, value_name = "ENTRY")]
    keep: Vec<String>,
    /// Write the table to this file, as TOML or as .json [default: after the report]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: &Args) -> Result<u8> {
    let refined = match refined(args).map_err(|error| error.in_file(&args.method)) {
        Err(error) if error.kind() == ErrorKind::NoMethod => {
            let report = json!({"distance": null, "proof": null, "reason": error.message()});
            io::print(&if args.format == Format::Json {
                format!("{report}\n")
            } else {
                String::new()
            });
            io::complain(&error.to_string());
            return Ok(REFUTED);
        }
        other => other?,
    };
    let report = output::refinement(&refined, args.format);
    let Some(tableau) = (if args.exact { refined.exact() } else { Some(refined.tableau()) }) else {
        io::print(&report);
        io::complain(&format!(
            "{}: no exact table was found; --digits writes decimals",
            args.method
        ));
        return Ok(REFUTED);
    };
    let is_json =
        args.output.as_ref().and_then(|path| path.extension()).is_some_and(|x| x == "json");
    let table =
        output::export(tableau, if is_json { Notation::Json } else { Notation::Toml }, None)?;
    match &args.output {
        Some(path) => io::write_file(path, table.as_bytes()).map(|()| io::print(&report))?,
        // As comments, so that the whole output is a tableau file.
        None if args.format == Format::Text => {
            let comments =
                report.lines().map(|line| format!("# {line}").trim_end().to_owned() + "\n");
            io::print(&format!("{}\n{table}", comments.collect::<String>()));
        }
        None => io::print(&report),
    }
    Ok(0)
}

fn refined(args: &Args) -> Result<Refinement> {
    let tableau = args.setting.load(&args.method)?;
    tableau.warnings().iter().for_each(|x| io::warn(&format!("{}: {}", args.method, x.message)));
    let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}");
    let bar = ProgressBar::new_spinner().with_style(style.expect("the template is fixed"));
    bar.enable_steady_tick(Duration::from_millis(200));
    let progress = |phase: &str| bar.set_message(phase.to_owned());
    let options = RefineOptions::default().digits(args.digits).progress(&progress);
    let mut options = args.keep.iter().fold(options, |options, entry| options.keep(entry));
    if let Some(tolerance) = &args.tolerance {
        options = options.tolerance(tolerance.clone());
    }
    let refined = kutta::refine(&tableau, &if args.exact { options.exact() } else { options });
    bar.finish_and_clear();
    refined
}
