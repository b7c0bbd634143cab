//! A method from arrays in memory. They fill the same tree as a tableau file does.

use std::collections::HashMap;

use num_traits::Signed;

use super::coefficient::{Coefficient, narrow_floats};
use crate::error::{Error, Result};
use crate::exact::number::Number;
use crate::exact::rational::decimal;
use crate::exact::scalar::Scalar;
use crate::exact::work;
use crate::input::document::{self, Node, Shape};
use crate::input::draft::{Cell, Draft, Lines, check_stages};
use crate::input::{READING_BUDGET, assemble};
use crate::tableau::Tableau;
use crate::tableau::array::Entry;
use crate::tableau::concern::Concern;
use crate::tableau::origin::Origin;
use crate::tableau::parametric::Parametric;
use crate::tableau::part::{Position, Role, Section};
use crate::tableau::sheet::Sheet;

/// A row of α that misses 1 by less than 10^this is only rounded.
const LEAST_WEIGHT: i64 = -5;

/// Builds a [`Tableau`] in any form from the arrays that a program uses.
///
/// The keys are those of a tableau file: `A`, `b`, `c`, `b_hat`, `explicit.A`, `williamson.B` and so on.
/// Entries are anything that makes a [`Coefficient`].
///
/// ```
/// const A: [[f64; 3]; 3] = [[0.0; 3], [1.0 / 3.0, 0.0, 0.0], [0.0, 2.0 / 3.0, 0.0]];
/// const B: [f64; 3] = [0.25, 0.0, 0.75];
/// let tableau = kutta::Arrays::new("Heun").matrix("A", &A).vector("b", &B).tableau()?;
/// let findings = kutta::verify(&tableau.expect("order=3")?)?;
/// findings.assert_claims();
/// assert!(!findings.is_exact() && findings.known_as() == Some("heun-3"));
/// # Ok::<(), kutta::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Arrays {
    name: String,
    members: Vec<(String, Nested)>,
}

/// A number, a vector or a matrix, for a program that learns the shapes only when it runs.
#[derive(Clone, Debug)]
pub enum Nested {
    /// One entry.
    Number(Coefficient),
    /// Entries, or rows.
    List(Vec<Nested>),
}

pub(super) fn list<T: Clone + Into<Coefficient>>(entries: &[T]) -> Nested {
    Nested::List(entries.iter().map(|x| Nested::Number(x.clone().into())).collect())
}

impl Arrays {
    /// No arrays yet, for a method that reports will call `name`.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), members: Vec::new() }
    }

    /// Adds a matrix by rows. A triangular one may leave out its zeros on and above the diagonal.
    pub fn matrix<T: Clone + Into<Coefficient>>(self, key: &str, rows: &[impl AsRef<[T]>]) -> Self {
        self.with(key, Nested::List(rows.iter().map(|row| list(row.as_ref())).collect()))
    }

    /// Adds a vector.
    pub fn vector<T: Clone + Into<Coefficient>>(self, key: &str, entries: &[T]) -> Self {
        self.with(key, list(entries))
    }

    /// Adds a single value, such as the γ of a transformed Rosenbrock method.
    pub fn value(self, key: &str, value: impl Into<Coefficient>) -> Self {
        self.with(key, Nested::Number(value.into()))
    }

    /// Adds an array of any shape.
    pub fn with(mut self, key: &str, member: Nested) -> Self {
        self.members.push((key.into(), member));
        self
    }

    /// The method.
    ///
    /// # Errors
    /// With the entry and the cause: for NaN and infinity, an unknown key, or shapes that do not fit.
    pub fn tableau(&self) -> Result<Tableau> {
        self.sample()?.fixed()
    }

    /// The family, after `.value("parameter", "g")` and with formulas in g among the entries.
    ///
    /// # Errors
    /// As [`Arrays::tableau`], and if there is no parameter.
    pub fn parametric(&self) -> Result<Parametric> {
        self.sample()?.parametric()
    }

    fn sample(&self) -> Result<Tableau> {
        work::within(READING_BUDGET, "evaluating the entries", || {
            let mut tree = Tree::default();
            let root = tree.table(&self.members)?;
            let draft = document::draft("", root, false)?;
            let draft = Draft { held: tree.held, ..draft };
            finished(assemble::tableau("", &Lines::new(""), draft, &self.name)?, &self.members)
        })?
        .map_err(Error::unplaced)
    }
}

/// There is no text, so the offset of a cell only counts the entries.
#[derive(Default)]
struct Tree {
    count: usize,
    held: HashMap<usize, Entry>,
}

impl Tree {
    fn table(&mut self, members: &[(String, Nested)]) -> Result<Node> {
        let mut root: Vec<(Cell, Node)> = Vec::new();
        for (key, member) in members {
            let node = self.node(member, key, &[])?;
            let Some((section, key)) = key.split_once('.') else {
                root.push((Cell::new(key, 0), node));
                continue;
            };
            let inner = (Cell::new(key, 0), node);
            match root.iter_mut().find(|(name, _)| name.text == section) {
                Some((_, Node { shape: Shape::Table(members), .. })) => members.push(inner),
                _ => root.push((
                    Cell::new(section, 0),
                    Node { offset: 0, shape: Shape::Table(vec![inner]) },
                )),
            }
        }
        Ok(Node { offset: 0, shape: Shape::Table(root) })
    }

    fn node(&mut self, member: &Nested, key: &str, indices: &[String]) -> Result<Node> {
        let shape = match member {
            Nested::List(_) if indices.len() == 2 => {
                return Err(Error::invalid(format!("{key} has more than two dimensions")));
            }
            Nested::List(items) => {
                // A Shu-Osher form may have a row more than stages.
                check_stages(items.len().saturating_sub(1))?;
                let item = |(item, k): (&Nested, usize)| {
                    self.node(item, key, &[indices, &[k.to_string()]].concat())
                };
                Shape::List(items.iter().zip(1..).map(item).collect::<Result<_>>()?)
            }
            Nested::Number(number) => {
                self.count += 1;
                let place = || format!("{key}[{}]", indices.join(",")).replace("[]", "");
                Shape::Text(match number.resolved().map_err(|error| error.about(place()))? {
                    Ok(entry) => {
                        let text = entry.formula.to_string();
                        // Constants and claims are read from their text, which a float is not.
                        if key.starts_with("constants.") && entry.bits.is_some() {
                            return Err(Error::invalid("a constant cannot be a float").about(key));
                        }
                        self.held.insert(self.count, entry);
                        text
                    }
                    Err(formula) => formula.into(),
                })
            }
        };
        Ok(Node { offset: self.count, shape })
    }
}

/// Without the lines of a file, and with what only arrays need checked.
fn finished(mut tableau: Tableau, members: &[(String, Nested)]) -> Result<Tableau> {
    let mut origin = Origin { warnings: tableau.origin.warnings.clone(), ..Origin::default() };
    // All that reading assumes here is a first row that is left out. A file shows that; arrays do not.
    if let Some(part) = tableau.origin.parts.iter().find(|part| !part.assumed.is_empty()) {
        let (key, stages) = (&part.key, tableau.stages());
        return Err(Error::invalid(format!(
            "{key} has a row too few for {stages} stages; give an empty first row too"
        )));
    }
    if let Some(sheet) = tableau.sheet.clone() {
        let is_omitted = |at: &Position| !tableau.origin.sites.contains_key(at);
        for (part, rows) in sheet.blocks().filter(|(x, _)| x.is_matrix() && x.role != Role::Dense) {
            let is_zero_from = |offset: usize| {
                rows.iter()
                    .enumerate()
                    .all(|(i, row)| row[i + offset..].iter().all(|x| x.value.is_exactly_zero()))
            };
            let (is_explicit, is_triangular) = (is_zero_from(0), is_zero_from(1));
            // A file may end any row early. In an array that is more likely a wrong shape.
            let is_implied = |at: &Position| match part.section.is_butcher() {
                true if at.column > at.row || at.row == 0 => is_triangular,
                true => at.column == at.row && is_explicit,
                false => !at.is_free(),
            };
            let mut places = sheet.iter().map(|(at, _)| at).filter(|at| at.part == part);
            if let Some(at) = places.find(|at| is_omitted(at) && !is_implied(at)) {
                return Err(Error::invalid(format!(
                    "{at} is missing: with {} stages, {} is square, or triangular with all its entries",
                    sheet.stages(),
                    part.key()
                )));
            }
        }
        let mut sheet = Sheet::clone(&sheet);
        let has_row_for_y = members.iter().any(|(key, rows)| {
            let is_longer = matches!(rows, Nested::List(rows) if rows.len() > sheet.stages());
            is_longer && *key == Section::ShuOsher.part(Role::A).key()
        });
        let mut warnings = narrow_floats(&mut sheet);
        warnings.extend(has_row_for_y.then(|| imply_weights(&mut sheet)).flatten());
        if !warnings.is_empty() {
            tableau = tableau.with_sheet(sheet);
        }
        origin.warnings.extend(warnings);
    }
    Ok(Tableau { origin: origin.into(), ..tableau })
}

/// NodePy's α has a first row for y, and each other row leaves it to the step to give y the weight
/// 1 − Σα. That is supplied only where y has no weight at all, since a wrong one may be a slip.
fn imply_weights(sheet: &mut Sheet<Entry>) -> Option<(Concern, String)> {
    let (part, least) = (Section::ShuOsher.part(Role::A), decimal::power_of_ten(LEAST_WEIGHT));
    let rest = |row: &Vec<Entry>| {
        let terms = row[1..].iter().filter(|x| !x.value.is_exactly_zero());
        terms.fold(Entry::exact(Number::one()), |rest, x| rest.plus_times(-1, x))
    };
    let rows = sheet.rows(part)?.iter().enumerate();
    let misses: Vec<(Position, Entry)> = rows
        .map(|(row, entries)| (Position { part, row, column: 0 }, rest(entries)))
        .filter(|(at, rest)| rest.value.minus(&sheet.at(*at).value).approximate(16).abs() > least)
        .collect();
    let names: Vec<String> = misses.iter().map(|(at, _)| at.to_string()).collect();
    let is_implied = misses.iter().all(|(at, _)| sheet.at(*at).value.is_exactly_zero());
    let (names, outcome) =
        (names.join(", "), if is_implied { "is taken to fill" } else { "would change" });
    let message =
        format!("NodePy adds the weight 1 − Σα to y in each row, which {outcome} {names}");
    for (at, rest) in misses.iter().filter(|_| is_implied) {
        *sheet.at_mut(*at) = rest.clone();
    }
    (!misses.is_empty()).then_some((Concern::ImpliedWeight, message))
}
