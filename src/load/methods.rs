//! The methods of one file, and the choice of one among them.

use std::path::Path;
use std::sync::Arc;

use num_traits::ToPrimitive;

use super::notation;
use crate::error::{Error, ErrorKind, Result, unknown};
use crate::exact::work;
use crate::input::draft::Lines;
use crate::input::proposal::Proposal;
use crate::input::reading::{Effort, Place, Reading};
use crate::input::{READING_BUDGET, assemble};
use crate::source::files::program;
use crate::tableau::Tableau;
use crate::tableau::array::Entry;

/// The most bytes of one file, and the most methods in it.
const MAX_BYTES: usize = 16 << 20;
const MAX_METHODS: usize = 2_000;

/// A reading once its numbers are evaluated.
#[derive(Clone)]
pub(super) struct Method {
    pub title: String,
    pub place: Place,
    pub tableau: Result<Tableau>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub proposal: Option<Proposal>,
}

impl Method {
    fn of(tableau: Result<Tableau>) -> Self {
        Self { title: String::new(), place: Place::default(), tableau, proposal: None }
    }

    pub fn refused(error: Error) -> Self {
        Self::of(Err(error))
    }

    pub fn assembled(text: &str, lines: &Lines, reading: Reading, name: &str) -> Self {
        let Reading { title, place, draft, proposal } = reading;
        let mut tableau = draft.and_then(|draft| assemble::tableau(text, lines, draft, name));
        tableau.iter_mut().for_each(|own| Arc::make_mut(&mut own.origin).line = Some(place.line));
        Self { title, place, tableau, proposal }
    }

    /// What a declaration asks for must be there, so an error is no longer a mere note.
    pub fn named_by_declaration(mut self) -> Self {
        self.place.is_looked_up = true;
        self.tableau = self.tableau.map_err(|error| match error.kind() {
            ErrorKind::Unsupported => error.with_kind(ErrorKind::Invalid),
            _ => error,
        });
        self
    }
}

#[derive(Default)]
pub(super) struct Methods {
    pub file: Option<String>,
    pub found: Vec<Method>,
}

impl Methods {
    pub fn of(tableau: Tableau) -> Self {
        Self { file: None, found: vec![Method::of(Ok(tableau))] }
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
                .map(|own| Method {
                    tableau: own.tableau.map_err(|error| methods.located(error)),
                    ..own
                })
                .collect(),
            ..methods
        })
    }

    fn located(&self, error: Error) -> Error {
        self.file.iter().fold(error, Error::in_file)
    }

    pub fn all(self) -> Vec<Result<Tableau>> {
        let located = |error| self.file.iter().fold(error, Error::in_file);
        self.found.into_iter().map(|method| method.tableau?.fixed().map_err(located)).collect()
    }

    pub fn only(self) -> Result<Tableau> {
        let file = self.file.clone();
        self.sample()?.fixed().map_err(|error| file.into_iter().fold(error, Error::in_file))
    }

    /// The only method, or a sample of it if it has a free parameter.
    pub fn sample(mut self) -> Result<Tableau> {
        match self.found.len() {
            1 => self.found.remove(0).tableau,
            count => Err(self.located(Error::invalid(format!("ambiguous: there are {count} methods here; choose one as FILE#NAME or FILE#2, among {}", self.listed(0..count))))),
        }
    }

    fn listed(&self, places: impl Iterator<Item = usize>) -> String {
        let mut titles: Vec<String> = places
            .take(13)
            .map(|k| format!("#{} {}", k + 1, self.found[k].title).trim_end().to_owned())
            .collect();
        titles.iter_mut().skip(12).for_each(|last| *last = "…".into());
        titles.join(", ")
    }

    /// By its number, its title, or a part of one title, in any case.
    pub fn chosen(mut self, wanted: &str) -> Result<Self> {
        let count = self.found.len();
        let matching = |test: &dyn Fn(&str) -> bool| {
            Some((0..count).filter(|&k| test(&self.found[k].title)).collect::<Vec<_>>())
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
                    .map(|method| method.title.as_str())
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

fn tableaux(text: &str, file: &str, effort: Effort) -> Result<Vec<Method>> {
    let (text, name) = program(text, file).map_err(|error| effort.excuse(error, false))?;
    let text = &*text;
    let readings = notation::read(text, &name, effort)?;
    let (count, lines) = (readings.len(), Lines::new(text));
    if count > MAX_METHODS {
        return Err(Error::limit("a file may hold 2,000 methods"));
    }
    let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
    let mut found = Vec::new();
    for (k, reading) in readings.into_iter().enumerate() {
        let Reading { title, draft, .. } = &reading;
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
        let method = Method::assembled(text, &lines, reading, &name);
        let is_noise = is_bare && !method.tableau.as_ref().is_ok_and(shows_signs)
            || is_sketch && method.tableau.is_err();
        if effort == Effort::Thorough || !is_noise {
            let named = |error: Error| if count > 1 { error.about(&name) } else { error };
            found.push(Method { tableau: method.tableau.map_err(named), ..method });
        }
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
