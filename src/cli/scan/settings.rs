//! The files of declarations that govern a scan, and what each tells it to pass over.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use kutta::{Error, ErrorKind, Result, Tableau};

use crate::load::declarations::{Declarations, FILE_NAME};

pub struct Settings {
    pub declarations: Declarations,
    /// For each entry of `ignore`: its pattern, and whether that has matched.
    patterns: Vec<(Gitignore, AtomicBool)>,
}

impl Settings {
    pub fn new(declarations: Declarations) -> Result<Self> {
        let mut patterns = Vec::new();
        for entry in declarations.ignored() {
            let mut builder = GitignoreBuilder::new("");
            let pattern = entry.file.text.trim_start_matches("./");
            let built = builder.add_line(None, pattern).and_then(|builder| builder.build());
            let blame = |cause: ignore::Error| {
                declarations.remark(entry, Error::invalid(cause.to_string()))
            };
            patterns.push((built.map_err(blame)?, AtomicBool::new(false)));
        }
        Ok(Self { declarations, patterns })
    }

    /// Those at or above each root and those among the files, with the innermost first.
    pub fn of(roots: &[PathBuf], files: &[Result<PathBuf>]) -> Result<Vec<Self>> {
        let below = files.iter().flatten().filter(|file| file.ends_with(FILE_NAME)).cloned();
        let above = roots.iter().filter_map(|root| Declarations::nearest(root));
        let mut all: Vec<Self> = Vec::new();
        for path in roots.iter().filter(|root| root.is_file()).cloned().chain(above).chain(below) {
            let is_known =
                all.iter().any(|own| Declarations::is_same_file(own.declarations.path(), &path));
            let is_ignored = all.iter().any(|own| own.ignores(&path, None));
            if let Some(declarations) =
                (!is_known && !is_ignored).then(|| Declarations::load(&path)).flatten()
            {
                all.push(Self::new(declarations?)?);
            }
        }
        Ok(all)
    }

    /// Whether a whole file is to be passed over, or the method of this name in it.
    pub fn ignores(&self, file: &Path, method: Option<&str>) -> bool {
        let relative =
            if self.patterns.is_empty() { None } else { self.declarations.relative(file) };
        let Some(relative) = relative else { return false };
        let entries = self.declarations.ignored().iter().zip(&self.patterns);
        let matching = entries.filter(|(entry, (pattern, _))| {
            entry.method.as_deref() == method
                && pattern.matched_path_or_any_parents(&relative, false).is_ignore()
        });
        matching.map(|(_, (_, has_matched))| has_matched.store(true, Relaxed)).count() > 0
    }

    /// Notes on the entries of `ignore` that matched nothing, if the scan has seen all they could.
    pub fn idle_entries(&self, roots: &[PathBuf]) -> Vec<Error> {
        let is_whole = roots.iter().any(|root| root.is_dir() && self.declarations.is_within(root));
        let entries = self.declarations.ignored().iter().zip(&self.patterns);
        let note = || {
            Error::new(ErrorKind::Unsupported, "this entry of `ignore` no longer matches anything")
        };
        let idle = entries.filter(|(_, (_, has_matched))| is_whole && !has_matched.load(Relaxed));
        idle.map(|(entry, _)| self.declarations.remark(entry, note())).collect()
    }
}

/// Adds the declared files that the walk has not met, since they are gone or git ignores them.
pub fn add_declared(all: &[Settings], roots: &[PathBuf], files: &mut Vec<Result<PathBuf>>) {
    let under = |own: &Settings| {
        roots.iter().flat_map(|root| own.declarations.files_under(root)).collect::<Vec<_>>()
    };
    for file in all.iter().flat_map(under) {
        if !files.iter().flatten().any(|known| Declarations::is_same_file(known, &file)) {
            files.push(Ok(file));
        }
    }
}

/// The declared methods of a file, and then the others that are not ignored.
pub fn tableaux_in(all: &[Settings], path: &Path) -> Vec<Result<Tableau>> {
    let ignores =
        |method: Option<&str>| all.iter().filter(|own| own.ignores(path, method)).count() > 0;
    let declarations: Vec<&Declarations> = all.iter().map(|own| &own.declarations).collect();
    let scanned = Declarations::scan_file(&declarations, path, !ignores(None));
    let others = scanned.others.into_iter().filter(|(title, _)| !ignores(Some(title)));
    scanned.declared.into_iter().chain(others.map(|(_, tableau)| tableau)).collect()
}
