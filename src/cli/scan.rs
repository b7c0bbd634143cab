//! `kutta scan`: every method in a tree of files, for a solver's CI.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use kutta::output::{self, Format};
use kutta::{Error, ErrorKind, Findings, Outcome, Result};
use rayon::prelude::*;

use super::{REFUTED, UNUSABLE, io};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  kutta scan .
  kutta scan src/solvers --format json

Hidden files, and those that .gitignore or .ignore names, are passed over.
Exit code: 1 for any sign of a fault; 2 if a table cannot be read, or none is found.")]
pub struct Args {
    /// Folders and files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(args: &Args) -> u8 {
    let files: Vec<Result<PathBuf>> = args.paths.iter().flat_map(|path| files_in(path)).collect();
    // It draws only on a terminal.
    let style = ProgressStyle::with_template("{bar:40} {pos} of {len} files")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(files.len() as u64)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear);
    let methods = |file: Result<PathBuf>| {
        let methods = file.map_or_else(|error| vec![Err(error)], |path| methods_in(&path));
        bar.inc(1);
        methods
    };
    let results: Vec<_> = files.into_par_iter().with_max_len(8).flat_map_iter(methods).collect();
    drop(bar);
    let found: Vec<(&str, &Findings)> =
        results.iter().flatten().map(|(file, findings)| (file.as_str(), findings)).collect();
    io::print(&output::scan(&found, args.format));
    let (unchecked, unreadable): (Vec<&Error>, Vec<&Error>) = results
        .iter()
        .filter_map(|result| result.as_ref().err())
        .partition(|error| error.kind() == ErrorKind::Unsupported);
    unchecked.iter().for_each(|error| io::warn(error.to_string().lines().next().unwrap_or("")));
    unreadable.iter().for_each(|error| io::complain(&error.to_string()));
    let faults = found.iter().filter(|(_, findings)| findings.shows_fault()).count();
    if found.is_empty() && unreadable.is_empty() {
        io::complain(&format!("{}: no Butcher tableau found", args.paths[0].display()));
        return UNUSABLE;
    }
    io::note(&format!(
        "{} checked, {faults} with a fault; {} unreadable, {} of another form",
        found.len(),
        unreadable.len(),
        unchecked.len()
    ));
    match !unreadable.is_empty()
        || found.iter().any(|(_, findings)| findings.outcome() == Outcome::Undecided)
    {
        true => UNUSABLE,
        false => REFUTED * u8::from(faults > 0),
    }
}

fn methods_in(path: &Path) -> Vec<Result<(String, Findings)>> {
    let file = path.display().to_string();
    let verified = |tableau: Result<kutta::Tableau>| {
        let findings = kutta::verify(&tableau?).map_err(|error| error.in_file(&file))?;
        Ok((file.clone(), findings))
    };
    kutta::scan_file(path)
        .map_or_else(|error| vec![Err(error)], |all| all.into_par_iter().map(verified).collect())
}

/// In order of name. Links are not followed, since they could form a loop.
fn files_in(root: &Path) -> Vec<Result<PathBuf>> {
    let walk = ignore::WalkBuilder::new(root)
        .require_git(false)
        .git_global(false)
        .parents(false)
        .sort_by_file_name(Ord::cmp)
        .build();
    let file = |entry: std::result::Result<ignore::DirEntry, ignore::Error>| match entry {
        Ok(entry) => (entry.path().is_file() && (entry.depth() == 0 || !entry.path_is_symlink()))
            .then(|| Ok(entry.into_path())),
        Err(cause) => Some(Err(Error::io(root, "read", &std::io::Error::other(cause)))),
    };
    match root.metadata() {
        Ok(_) => walk.filter_map(file).collect(),
        Err(cause) => vec![Err(Error::io(root, "read", &cause))],
    }
}
