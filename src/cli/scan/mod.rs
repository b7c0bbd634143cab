//! `kutta scan`: every method in a tree of files, for a solver's CI.

mod init;
mod report;
mod settings;
mod walk;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use kutta::{ErrorKind, Findings, Result, Tableau};
use rayon::prelude::*;
use report::{Notation, Report};
use settings::Settings;

use super::{UNUSABLE, io};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kutta scan .
  kutta scan src/solvers --format github
  kutta scan --init

Hidden files, and those that the repository's .gitignore or .ignore files name, are passed over.
A PATH itself is scanned even if it is ignored.
The kutta.toml in PATH, or the nearest above it, declares methods and says what else to pass over.
Exit code: 1 for any sign of a fault; 2 if a table cannot be read, or none is found.")]
pub struct Args {
    /// Folders and files
    #[arg(required_unless_present = "init", value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Notation,
    /// Add a declaration to kutta.toml for each method, with its present orders as claims
    #[arg(long, conflicts_with = "format")]
    init: bool,
}

pub fn run(args: &Args) -> u8 {
    let here = [PathBuf::from(".")];
    let roots = if args.paths.is_empty() { &here } else { &args.paths[..] };
    if !args.init {
        return scan(roots, args.format);
    }
    let done = roots.iter().try_for_each(|root| init::run(root));
    done.inspect_err(|error| io::complain(&error.to_string())).map_or(UNUSABLE, |()| 0)
}

fn scan(roots: &[PathBuf], notation: Notation) -> u8 {
    let mut files: Vec<_> = roots.iter().flat_map(|path| walk::files_in(path)).collect();
    let mut report = Report::new(notation);
    let settings = match Settings::of(roots, &files) {
        Ok(settings) => settings,
        Err(error) => {
            report.add(Err(error.with_kind(ErrorKind::Invalid)));
            return report.finish(&roots[0]);
        }
    };
    settings::add_declared(&settings, roots, &mut files);
    // It draws only on a terminal.
    let style = ProgressStyle::with_template("{bar:40} {pos} of {len} files")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(files.len() as u64)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    let examine = |file: Result<PathBuf>| {
        let results = file.map_or_else(
            |error| vec![Err(error)],
            |path| verified(&path, settings::tableaux_in(&settings, &path)),
        );
        bar.inc(1);
        results
    };
    in_order(files, examine, |results| {
        results.into_iter().for_each(|result| bar.suspend(|| report.add(result)));
    });
    drop(bar);
    settings.iter().flat_map(|own| own.idle_entries(roots)).for_each(|note| report.remark(note));
    report.finish(&roots[0])
}

fn verified(path: &Path, tableaux: Vec<Result<Tableau>>) -> Vec<Result<(String, Findings)>> {
    let verify = |tableau: Result<Tableau>| {
        let tableau = tableau?;
        let file = tableau.source_file().map_or_else(|| path.display().to_string(), str::to_owned);
        let findings = kutta::verify(&tableau).map_err(|error| error.in_file(&file))?;
        Ok((file, findings))
    };
    tableaux.into_par_iter().map(verify).collect()
}

/// Works on several items at once, and hands on each result as soon as all before it are done.
fn in_order<T: Send, R: Send>(
    items: Vec<T>,
    work: impl Fn(T) -> R + Send + Sync,
    mut take: impl FnMut(R),
) {
    let (sender, receiver) = mpsc::channel();
    std::thread::scope(|scope| {
        // A bridge takes the items from the front, where a split would start in the middle too.
        let numbered = items.into_iter().enumerate().par_bridge();
        scope.spawn(move || numbered.try_for_each(|(k, item)| sender.send((k, work(item))).ok()));
        let (mut early, mut next) = (HashMap::new(), 0);
        for (k, result) in receiver {
            early.insert(k, result);
            while let Some(result) = early.remove(&next) {
                take(result);
                next += 1;
            }
        }
    });
}
