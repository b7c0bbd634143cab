//! `kutta scan`: every method in a tree of files, for a solver's CI.

mod report;
mod walk;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use kutta::{Findings, Result, Tableau};
use rayon::prelude::*;
use report::{Notation, Report};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kutta scan .
  kutta scan src/solvers --format github

Hidden files, and those that the repository's .gitignore or .ignore files name, are passed over.
A PATH itself is scanned even if it is ignored.
Exit code: 1 for any sign of a fault; 2 if a table cannot be read, or none is found.")]
pub struct Args {
    /// Folders and files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Notation,
}

pub fn run(args: &Args) -> u8 {
    let files: Vec<_> = args.paths.iter().flat_map(|path| walk::files_in(path)).collect();
    // It draws only on a terminal.
    let style = ProgressStyle::with_template("{bar:40} {pos} of {len} files")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(files.len() as u64)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    let examine = |file: Result<PathBuf>| {
        let results =
            file.map_or_else(|error| vec![Err(error)], |path| verified(&path, tableaux_in(&path)));
        bar.inc(1);
        results
    };
    let mut report = Report::new(args.format);
    in_order(files, examine, |results| {
        results.into_iter().for_each(|result| bar.suspend(|| report.add(result)));
    });
    drop(bar);
    report.finish(&args.paths[0])
}

fn tableaux_in(path: &Path) -> Vec<Result<Tableau>> {
    kutta::scan_file(path).unwrap_or_else(|error| vec![Err(error)])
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
