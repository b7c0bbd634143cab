//! The methods of one file, and the choice of one among them.

use std::path::Path;
use std::sync::Arc;

use num_traits::ToPrimitive;

use super::draft::{Draft, Lines};
use super::{READING_BUDGET, assemble, notation, notebook};
use crate::error::{Error, ErrorKind, Result, unknown};
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;

/// The most bytes of one file, and the most methods in it.
const MAX_BYTES: usize = 16 << 20;
const MAX_METHODS: usize = 2_000;

/// How hard to look for a method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Effort {
    /// The user has named the file, and expects one.
    Thorough,
    /// The file is one of many, and most likely holds none.
    Glance,
}

impl Effort {
    /// At a glance, a broken file matters only if it `seems_a_method`.
    pub fn excuse(self, error: Error, seems_a_method: bool) -> Error {
        if self == Self::Glance && !seems_a_method {
            error.with_kind(ErrorKind::NoTableau)
        } else {
            error
        }
    }
}

/// One method as a reader found it.
pub(super) struct Reading {
    /// Empty if the file gives it none.
    pub title: String,
    pub line: usize,
    pub draft: Result<Draft>,
}

impl Reading {
    pub fn only(draft: Draft) -> Self {
        Self { title: draft.name.clone().unwrap_or_default(), line: 1, draft: Ok(draft) }
    }
}

pub(super) struct Methods {
    file: Option<String>,
    /// With their titles.
    found: Vec<(String, Result<Tableau>)>,
}

impl Methods {
    pub fn of(tableau: Tableau) -> Self {
        Self { file: None, found: vec![(String::new(), Ok(tableau))] }
    }

    pub fn read(text: &str, file: Option<&str>, effort: Effort) -> Result<Self> {
        let found = match text.len() {
            0..=MAX_BYTES => work::within(READING_BUDGET, "evaluating the entries", || {
                tableaux(text, file.unwrap_or("unnamed"), effort)
            })
            .flatten(),
            _ => {
                Err(Error::limit(format!("a file with a tableau may take {} MiB", MAX_BYTES >> 20)))
            }
        };
        let methods = Self { file: file.map(str::to_owned), found: Vec::new() };
        let found = found.map_err(|error| methods.located(error))?.into_iter();
        Ok(Self {
            found: found
                .map(|(title, method)| (title, method.map_err(|error| methods.located(error))))
                .collect(),
            ..methods
        })
    }

    fn located(&self, error: Error) -> Error {
        self.file.iter().fold(error, Error::in_file)
    }

    pub fn all(self) -> Vec<Result<Tableau>> {
        let located = |error| self.file.iter().fold(error, Error::in_file);
        self.found.into_iter().map(|(_, method)| method?.fixed().map_err(located)).collect()
    }

    pub fn only(self) -> Result<Tableau> {
        let file = self.file.clone();
        self.sample()?.fixed().map_err(|error| file.into_iter().fold(error, Error::in_file))
    }

    /// The only method, or a sample of it if it has a free parameter.
    pub fn sample(mut self) -> Result<Tableau> {
        match self.found.len() {
            1 => self.found.remove(0).1,
            count => Err(self.located(Error::invalid(format!("ambiguous: there are {count} methods here; choose one as FILE#NAME or FILE#2, among {}", self.listed(0..count))))),
        }
    }

    fn listed(&self, places: impl Iterator<Item = usize>) -> String {
        let mut titles: Vec<String> = places
            .take(13)
            .map(|k| format!("#{} {}", k + 1, self.found[k].0).trim_end().to_owned())
            .collect();
        titles.iter_mut().skip(12).for_each(|last| *last = "…".into());
        titles.join(", ")
    }

    /// By its number, its title, or a part of one title, in any case.
    pub fn chosen(mut self, wanted: &str) -> Result<Self> {
        let count = self.found.len();
        let matching = |test: &dyn Fn(&str) -> bool| {
            Some((0..count).filter(|&k| test(&self.found[k].0)).collect::<Vec<_>>())
                .filter(|all| !all.is_empty())
        };
        let lower = wanted.to_lowercase();
        let places = match wanted.parse::<usize>() {
            Ok(number) if (1..=count).contains(&number) => vec![number - 1],
            Ok(_) => {
                return Err(self.located(Error::invalid(format!(
                    "there is no method #{wanted}; they count from 1 to {count}"
                ))));
            }
            Err(_) => matching(&|title| title == wanted)
                .or_else(|| matching(&|title| title.to_lowercase() == lower))
                .or_else(|| {
                    matching(&|title| !lower.is_empty() && title.to_lowercase().contains(&lower))
                })
                .unwrap_or_default(),
        };
        let error = match places[..] {
            [only] => return Ok(Self { found: vec![self.found.swap_remove(only)], ..self }),
            [] => unknown(
                "method",
                wanted,
                &self
                    .found
                    .iter()
                    .map(|(title, _)| title.as_str())
                    .filter(|title| !title.is_empty())
                    .collect::<Vec<_>>(),
            ),
            _ => Error::invalid(format!(
                "ambiguous: `{wanted}` may be {}",
                self.listed(places.into_iter())
            )),
        };
        Err(self.located(error))
    }
}

fn tableaux(text: &str, file: &str, effort: Effort) -> Result<Vec<(String, Result<Tableau>)>> {
    let notebook = (notation::extension(file) == "ipynb").then(|| notebook::code(text));
    let notebook = notebook.transpose().map_err(|error| effort.excuse(error, false))?;
    let (text, name) = match &notebook {
        Some((code, extension)) => (code.as_str(), format!("notebook.{extension}")),
        None => (text, file.to_owned()),
    };
    let readings = notation::read(text, &name, effort)?;
    let (count, lines) = (readings.len(), Lines::new(text));
    if count > MAX_METHODS {
        return Err(Error::limit("a file may hold 2,000 methods"));
    }
    let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
    let mut found = Vec::new();
    for (k, Reading { title, line, draft }) in readings.into_iter().enumerate() {
        let name = match count {
            1 => stem.to_string(),
            _ if title.is_empty() => format!("{stem}#{}", k + 1),
            _ => title.clone(),
        };
        let is_bare = draft.as_ref().is_ok_and(|draft| draft.notation == "a Butcher array");
        // Texts explain the notation with an array of three letters.
        let is_sketch = draft.as_ref().is_ok_and(|draft| {
            draft.notation == "LaTeX" && draft.b.as_ref().is_some_and(|b| b.cells.len() == 1)
        });
        let mut method = draft.and_then(|draft| assemble::tableau(text, &lines, draft, &name));
        if effort == Effort::Glance
            && (is_bare && !method.as_ref().is_ok_and(shows_signs) || is_sketch && method.is_err())
        {
            continue;
        }
        method.iter_mut().for_each(|tableau| Arc::make_mut(&mut tableau.origin).line = Some(line));
        found.push((
            title,
            method.map_err(|error| if count > 1 { error.about(&name) } else { error }),
        ));
    }
    if found.is_empty() {
        Err(Error::new(ErrorKind::NoTableau, "no tableau found"))
    } else {
        Ok(found)
    }
}

/// Whether a grid of numbers with nothing to say what it is has the sums of a method.
fn shows_signs(tableau: &Tableau) -> bool {
    let Some(entries) = tableau.entries().filter(|entries| entries.stages() > 1) else {
        return false;
    };
    let sum = |row: &[Entry]| {
        row.iter().filter_map(|entry| entry.value.approximate(32).to_f64()).sum::<f64>()
    };
    let agrees = |row: &[Entry], x: f64| (sum(row) - x).abs() < 1e-3;
    let nodes = entries.a.iter().zip(entries.c.iter().flatten());
    let agreeing = nodes
        .filter(|(row, node)| {
            !node.value.as_rational().is_some_and(|x| x.to_f64() == Some(0.0))
                && agrees(row, sum(std::slice::from_ref(node)))
        })
        .count();
    let moment: f64 = entries
        .a
        .iter()
        .zip(&entries.b)
        .map(|(row, weight)| sum(row) * sum(std::slice::from_ref(weight)))
        .sum();
    let is_explicit =
        entries.is_zero_from_diagonal(0) && !entries.a.iter().all(|row| agrees(row, 0.0));
    [
        agrees(&entries.b, 1.0),
        agreeing > 0 && 2 * agreeing + 2 >= entries.stages(),
        (moment - 0.5).abs() < 1e-3,
        is_explicit,
    ]
    .into_iter()
    .filter(|&sign| sign)
    .count()
        > 1
}
