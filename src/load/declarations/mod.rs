//! `kutta.toml`, which names the parts of methods by expressions in the user's own source.

#[cfg(feature = "cli")]
mod init;
#[cfg(feature = "cli")]
mod scan;

use std::path::{Path, PathBuf};
use std::sync::Arc;

#[cfg(feature = "cli")]
pub(crate) use init::{Offer, preamble};

use super::methods::{Method, Methods};
use crate::error::{Error, ErrorKind, Result, unknown};
use crate::exact::work;
use crate::input::document::{self, Node, Shape};
use crate::input::draft::Lines;
use crate::input::reading::Effort;
use crate::input::{READING_BUDGET, claims, rational, read_text};
use crate::source::declaration::{self, Declaration, Declared, Ignored};
use crate::source::files::program;
use crate::tableau::Tableau;

/// The name under which a scan looks for declarations.
pub(crate) const FILE_NAME: &str = "kutta.toml";

pub(crate) struct Declarations {
    path: PathBuf,
    text: String,
    methods: Vec<Declaration>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    ignored: Vec<Ignored>,
}

/// Whether a method of the document points to another file.
fn points_to_files(root: &Node) -> bool {
    let member = |node: &'_ Node, wanted: &str| match &node.shape {
        Shape::Table(members) => members.iter().position(|(key, _)| key.text == wanted),
        _ => None,
    };
    let (Shape::Table(members), Some(k)) = (&root.shape, member(root, "method")) else {
        return false;
    };
    let is_marked = |method: &Node| member(method, "file").is_some();
    let methods = &members[k].1;
    matches!(&methods.shape, Shape::List(all) if all.iter().any(is_marked)) || is_marked(methods)
}

impl Declarations {
    /// `None` if the text is something else.
    pub fn of_text(text: &str, path: &Path) -> Option<Result<Self>> {
        let has_name = path.file_name().is_some_and(|name| name == FILE_NAME);
        let is_toml = path.extension().is_some_and(|extension| extension == "toml");
        let root = (is_toml && (has_name || text.contains("method")))
            .then(|| document::parse_toml(text))?;
        let is_ours = match &root {
            Ok(root) => points_to_files(root) || has_name && !document::has_tableau(root),
            Err(_) => has_name || text.contains("[[method]]") && text.contains("file"),
        };
        let read = is_ours.then(|| root.and_then(|root| declaration::read(text, root)))?;
        Some(match read {
            Ok((methods, ignored)) => {
                Ok(Self { path: path.into(), text: text.into(), methods, ignored })
            }
            Err(error) => Err(error.in_file(path.display().to_string())),
        })
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new(""))
    }

    fn file_of(&self, declaration: &Declaration) -> PathBuf {
        self.folder().join(&declaration.file.text)
    }

    /// Gives an error its place among the declarations.
    fn blame(&self, error: Error, offset: usize) -> Error {
        error.unplaced().at(&self.text, offset).moved_to(self.path.display().to_string())
    }

    /// All of them, in order.
    pub(super) fn methods(&self) -> Result<Methods> {
        let mut found: Vec<Option<Method>> = self.methods.iter().map(|_| None).collect();
        for first in 0..found.len() {
            if found[first].is_none() {
                let file = &self.methods[first].file.text;
                let places = (first..found.len()).filter(|&k| self.methods[k].file.text == *file);
                let (places, own): (Vec<_>, Vec<_>) = places.map(|k| (k, &self.methods[k])).unzip();
                let methods = self.declared_in(&self.file_of(own[0]), &own);
                places.into_iter().zip(methods).for_each(|(k, method)| found[k] = Some(method));
            }
        }
        let file = self.path.display().to_string();
        match found.is_empty() {
            true => {
                Err(Error::new(ErrorKind::NoTableau, "no method is declared here").in_file(file))
            }
            false => Ok(Methods { file: Some(file), found: found.into_iter().flatten().collect() }),
        }
    }

    /// One for each of these declarations, which all point to the file at `path`.
    fn declared_in(&self, path: &Path, own: &[&Declaration]) -> Vec<Method> {
        let file = path.display().to_string();
        let read = || {
            let text = read_text(path)?;
            let with_parts: Vec<_> = own.iter().copied().filter(|x| !x.parts.is_empty()).collect();
            let mut named = self.evaluated(&text, &file, &with_parts)?.into_iter();
            let mut found = [Effort::Glance, Effort::Thorough].map(|effort| (effort, None));
            let method = |declaration: &&Declaration| match declaration.parts.is_empty() {
                true => self.looked_up(declaration, &text, &file, &mut found),
                false => named.next().unwrap_or_else(|| unreachable!("one for each declaration")),
            };
            Ok(own.iter().map(method).collect())
        };
        let all: Vec<Method> = read().unwrap_or_else(|error: Error| {
            let cause = Error::invalid(error.in_file(&file).first_line());
            own.iter().map(|x| Method::refused(self.blame(cause.clone(), x.file.offset))).collect()
        });
        let finish = |(declaration, method): (&&Declaration, Method)| {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            let scope = Some(&*declaration.scope.text).filter(|scope| !scope.is_empty());
            let title = declaration.name.as_deref().or(scope).unwrap_or(&stem).to_owned();
            let tableau =
                method.tableau.and_then(|x| self.with_claims(x, declaration, &title, &file));
            Method { tableau: tableau.map_err(|error| error.about(&title)), title, ..method }
        };
        own.iter().zip(all).map(finish).collect()
    }

    fn evaluated(&self, text: &str, file: &str, own: &[&Declaration]) -> Result<Vec<Method>> {
        if own.is_empty() {
            return Ok(Vec::new());
        }
        let (text, name) = program(text, file)?;
        let lines = Lines::new(&text);
        let method = |(declaration, reading): (&&Declaration, Declared)| match reading {
            Ok(reading) => {
                let method = Method::assembled(&text, &lines, reading, "");
                let tableau = method.tableau.map_err(|error| self.blame(error, declaration.offset));
                Method { tableau, ..method }
            }
            Err((error, offset)) => Method::refused(self.blame(error, offset)),
        };
        let readings = declaration::declared(&text, &name, own)?;
        let all = || own.iter().zip(readings).map(method).collect();
        work::within(READING_BUDGET, "evaluating the entries", all)
    }

    /// The method that a scan finds under the name of the scope, or else `verify`.
    fn looked_up(
        &self,
        declaration: &Declaration,
        text: &str,
        file: &str,
        found: &mut [(Effort, Option<Result<Methods>>); 2],
    ) -> Method {
        let (wanted, mut error) = (&declaration.scope.text, None);
        for (effort, methods) in found {
            let all = match methods.get_or_insert_with(|| Methods::read(text, Some(file), *effort))
            {
                Ok(methods) => &methods.found,
                Err(cause) => {
                    error = Some(Error::invalid(cause.first_line()));
                    continue;
                }
            };
            let is_only = wanted.is_empty() && all.len() == 1;
            let own: Vec<&Method> = all.iter().filter(|x| x.title == *wanted || is_only).collect();
            let titles: Vec<&str> = all.iter().map(|method| &*method.title).collect();
            error = Some(match (declaration.ordinal, own.len()) {
                (None, count @ 2..) => Error::invalid(format!(
                    "ambiguous: {count} methods have this name; choose one as `{wanted}#1`"
                )),
                (ordinal, _) => match own.get(ordinal.unwrap_or(1).wrapping_sub(1)) {
                    Some(&method) => return method.clone().named_by_declaration(),
                    None if own.is_empty() => unknown("method", wanted, &titles),
                    None => Error::invalid(format!("only {} methods have this name", own.len())),
                },
            });
        }
        let error = error.unwrap_or_else(|| Error::invalid("no tableau found"));
        Method::refused(self.blame(error, declaration.scope.offset))
    }

    fn with_claims(
        &self,
        mut tableau: Tableau,
        declaration: &Declaration,
        name: &str,
        file: &str,
    ) -> Result<Tableau> {
        for (key, value) in &declaration.claims {
            let read = || claims::claim(&key.text, &value.text, &mut tableau.scope);
            let claim = work::within(READING_BUDGET, "reading", read).flatten();
            let claim = claim.map_err(|error| self.blame(error, key.offset))?;
            tableau.claims.retain(|other| other.key() != claim.key());
            tableau.claims.push(claim);
        }
        if let Some(cell) = &declaration.tolerance {
            let set = rational(&cell.text).and_then(|value| tableau.set_tolerance(value));
            set.map_err(|error| self.blame(error, cell.offset))?;
        }
        let origin = Arc::make_mut(&mut tableau.origin);
        (origin.file, origin.allowed) = (Some(file.into()), declaration.allowed.clone());
        let source = declaration.source.clone().or(tableau.source);
        Ok(Tableau { name: name.into(), source, ..tableau })
    }
}
