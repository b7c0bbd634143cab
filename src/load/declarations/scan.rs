//! What declarations mean for a scan: which files they name, and which findings they replace.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};

use super::{Declarations, FILE_NAME};
use crate::error::{Error, Result};
use crate::input::read_text;
use crate::load::files::glance;
use crate::load::methods::Method;
use crate::source::declaration::{Declaration, Ignored};
use crate::tableau::Tableau;
use crate::tableau::origin::Roles;

/// From the root, with no `.` and no `..`. The file need not exist.
fn resolved(path: &Path) -> PathBuf {
    let mut all = PathBuf::new();
    for component in std::path::absolute(Path::new(".").join(path)).unwrap_or_default().components()
    {
        match component {
            Component::ParentDir => drop(all.pop()),
            other => all.push(other),
        }
    }
    all
}

impl Declarations {
    /// `None` if the file is something else.
    pub fn load(path: &Path) -> Option<Result<Self>> {
        path.extension().filter(|extension| *extension == "toml")?;
        match read_text(path) {
            Ok(text) => Self::of_text(&text, path),
            Err(error) => path.ends_with(FILE_NAME).then_some(Err(error)),
        }
    }

    /// The place of the nearest `kutta.toml` at or above a path, within its repository.
    pub fn nearest(path: &Path) -> Option<PathBuf> {
        let mut folder = if path.is_dir() { path } else { path.parent()? }.to_owned();
        loop {
            if folder.join(FILE_NAME).is_file() {
                return Some(folder.join(FILE_NAME));
            } else if folder.join(".git").exists() || resolved(&folder).parent().is_none() {
                return None;
            } else if folder.file_name().is_some() {
                folder.pop();
            } else {
                folder.push("..");
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn ignored(&self) -> &[Ignored] {
        &self.ignored
    }

    /// A remark on an entry of `ignore`, at its place.
    pub fn remark(&self, entry: &Ignored, remark: Error) -> Error {
        self.blame(remark, entry.file.offset)
    }

    /// The path of a file as seen from the declarations, if it lies in their folder.
    pub fn relative(&self, file: &Path) -> Option<PathBuf> {
        resolved(file).strip_prefix(resolved(self.folder())).ok().map(Path::to_owned)
    }

    /// Whether its folder is at or below this path.
    pub fn is_within(&self, path: &Path) -> bool {
        resolved(self.folder()).starts_with(resolved(path))
            || resolved(&self.path) == resolved(path)
    }

    /// The declared files that a scan of this path covers, whether they exist or not.
    pub fn files_under(&self, root: &Path) -> Vec<PathBuf> {
        let files = self.methods.iter().map(|declaration| self.file_of(declaration));
        let is_whole = self.is_within(root);
        files.filter(|file| is_whole || resolved(file).starts_with(resolved(root))).collect()
    }

    pub fn is_same_file(one: &Path, other: &Path) -> bool {
        one.file_name() == other.file_name() && resolved(one) == resolved(other)
    }

    fn of_file(&self, path: &Path) -> Vec<&Declaration> {
        self.methods.iter().filter(|x| Self::is_same_file(&self.file_of(x), path)).collect()
    }

    /// The declared methods of a file; and, if `looks_further`, the others with their names.
    pub fn scan_file(all: &[&Self], path: &Path, looks_further: bool) -> Scanned {
        let (declared, others) = Self::methods_of(all, path, looks_further);
        let fixed = |tableau: Result<Tableau>| {
            tableau?.fixed().map_err(|error| error.in_file(path.display().to_string()))
        };
        let others = others.into_iter().filter(|(_, is_covered)| !is_covered);
        Scanned {
            declared: declared.into_iter().map(|method| fixed(method.tableau)).collect(),
            others: others.map(|(method, _)| (method.title, fixed(method.tableau))).collect(),
        }
    }

    /// The declared ones; and those that a glance finds, each with whether it is one of those.
    pub(super) fn methods_of(
        all: &[&Self],
        path: &Path,
        looks_further: bool,
    ) -> (Vec<Method>, Vec<(Method, bool)>) {
        let own =
            all.iter().map(|file| (file, file.of_file(path))).filter(|(_, own)| !own.is_empty());
        let declared: Vec<Method> =
            own.flat_map(|(file, own)| file.declared_in(path, &own)).collect();
        let found = match looks_further && (declared.is_empty() || path.is_file()) {
            true => glance(path).map_or_else(|error| vec![Method::refused(error)], |all| all.found),
            false => Vec::new(),
        };
        let numbers: HashSet<usize> =
            declared.iter().flat_map(|x| x.place.numbers.clone()).collect();
        let covered = |method: Method| {
            let is_covered = declared.iter().any(|own| covers(own, &method, &numbers));
            (method, is_covered)
        };
        let found = found.into_iter().map(covered).collect();
        (declared, found)
    }
}

pub(crate) struct Scanned {
    pub declared: Vec<Result<Tableau>>,
    pub others: Vec<(String, Result<Tableau>)>,
}

/// Whether a declared method stands for one that was found. `numbers` are all that are declared.
fn covers(declared: &Method, found: &Method, numbers: &HashSet<usize>) -> bool {
    let (own, theirs) = (&declared.place, &found.place);
    if own.is_looked_up {
        return (own.line, &own.numbers, &own.scope)
            == (theirs.line, &theirs.numbers, &theirs.scope);
    }
    let Ok(table) = &declared.tableau else { return false };
    let overlaps = theirs.numbers.iter().any(|number| own.numbers.contains(number));
    let is_within = theirs.numbers.iter().all(|number| numbers.contains(number));
    match &found.tableau {
        // A step that does something else with the table is a finding of its own.
        Ok(step) if step.roles() == Roles::Traced => overlaps && takes_same_step(table, step),
        Ok(_) => is_within && (overlaps || theirs.numbers.is_empty() && own.scope == theirs.scope),
        Err(_) => overlaps || own.scope == theirs.scope && is_within,
    }
}

/// A step may leave out last stages that have no weight.
fn takes_same_step(table: &Tableau, step: &Tableau) -> bool {
    let (x, y) = (table.coefficients(40), step.coefficients(40));
    let rows = x.a.iter().zip(&y.a).chain([(&x.b, &y.b)]);
    let near = |x: Option<&num_rational::BigRational>| x.and_then(num_traits::ToPrimitive::to_f64);
    let agree = |(x, y): (&Vec<_>, &Vec<_>)| {
        let gap = |j: usize| near(x.get(j)).unwrap_or(0.0) - near(y.get(j)).unwrap_or(0.0);
        (0..x.len().max(y.len())).all(|j| gap(j).abs() < 1e-9)
    };
    rows.into_iter().all(agree)
}
