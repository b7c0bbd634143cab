//! A Runge-Kutta method: its coefficients, its claims, and its stage algebra.

pub(crate) mod algebra;
pub(crate) mod array;
pub(crate) mod claims;
pub(crate) mod concern;
pub(crate) mod convert;
pub(crate) mod family;
mod form;
mod layout;
pub(crate) mod motion;
pub(crate) mod origin;
pub(crate) mod parametric;
pub(crate) mod part;
pub(crate) mod precision;
pub(crate) mod sheet;
mod site;
pub(crate) mod spelling;

use std::sync::{Arc, OnceLock};

use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::error::{Error, ErrorKind, Result};
use crate::exact::ball::{Ball, Exact};
use crate::exact::formula::evaluate::Scope;
use crate::exact::number::Number;
use algebra::Algebra;
use array::{Array, Entry};
use claims::Claim;
use family::{Family, collocation, legendre};
use origin::{Origin, Roles};
use part::{Form, Part, Role, Section};
use precision::Precision;
use sheet::Sheet;

/// The most stages that a tableau may have.
pub(crate) const MAX_STAGES: usize = 256;

/// A method in exact arithmetic, in any [`Form`], with the claims that came with it.
///
/// [`load`](crate::load) and [`parse`](crate::parse) read one; [`Tableau::family`] builds one.
#[derive(Clone, Debug)]
pub struct Tableau {
    pub(crate) name: String,
    pub(crate) source: Option<String>,
    pub(crate) definition: Definition,
    /// Present if somebody typed the entries, and so may have mistyped them.
    pub(crate) sheet: Option<Arc<Sheet<Entry>>>,
    pub(crate) scope: Scope,
    pub(crate) claims: Vec<Claim>,
    /// Zero takes the numbers literally.
    pub(crate) tolerance: Option<BigRational>,
    pub(crate) origin: Arc<Origin>,
    /// The uncertainty of each entry, once the analysis has asked.
    pub(crate) precision: Arc<OnceLock<Precision>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Definition {
    /// The tableau of the sheet, as [`Sheet::linearised`] gives it.
    Written(Array<Entry>),
    Collocation {
        nodes: Vec<Entry>,
        entries: Array<Entry>,
    },
    /// Closed forms exist while the nodes need no more than one square root.
    Family {
        family: Family,
        stages: usize,
        closed_form: Option<Array<Entry>>,
    },
}

/// Rational values of a tableau's entries; see [`Tableau::coefficients`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coefficients {
    /// The Butcher matrix, which the paper calls Q, by rows.
    pub a: Vec<Vec<BigRational>>,
    /// The weights.
    pub b: Vec<BigRational>,
    /// The row sums of `a`, whatever nodes the file gave.
    pub c: Vec<BigRational>,
    /// The embedded weights.
    pub b_hat: Option<Vec<BigRational>>,
}

impl Tableau {
    pub(crate) fn new(name: String, definition: Definition, scope: Scope) -> Self {
        Self {
            name,
            source: None,
            definition,
            sheet: None,
            scope,
            claims: Vec::new(),
            tolerance: None,
            origin: Arc::default(),
            precision: Arc::default(),
        }
    }

    pub(crate) fn written(name: String, sheet: Sheet<Entry>, scope: Scope) -> Self {
        let entries = match sheet.section() {
            Section::Plain => sheet.array(Section::Plain),
            Section::Explicit => sheet.array(Section::Implicit),
            _ => {
                sheet.map(|entry| entry.value.clone()).linearised().map(|x| Entry::exact(x.clone()))
            }
        };
        Self { sheet: Some(sheet.into()), ..Self::new(name, Definition::Written(entries), scope) }
    }

    /// The member of a classical family with this many stages.
    ///
    /// # Errors
    /// If the family has no such member, or past [`Family::MAX_STAGES`].
    pub fn family(family: Family, stages: usize) -> Result<Self> {
        family.check_stages(stages)?;
        let closed_form = legendre::closed_form(family, stages);
        let definition = Definition::Family { family, stages, closed_form };
        let tableau =
            Self::new(format!("{}:{stages}", family.name()), definition, Scope::default());
        Ok(Self { source: Some(family.source().into()), ..tableau })
    }

    /// The name that the file gives, or else the name under which it was loaded.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same under another name.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Whether it claims anything.
    pub fn makes_claims(&self) -> bool {
        !self.claims.is_empty()
    }

    /// Whom the file credits.
    pub fn source(&self) -> Option<&str> {
        self.source.as_deref()
    }

    /// The line of its file at which it starts; `None` if it was loaded by name.
    pub fn line(&self) -> Option<usize> {
        self.origin.line
    }

    /// The source file that a declaration has taken it from, and that [`Tableau::line`] is in.
    pub fn source_file(&self) -> Option<&str> {
        self.origin.file.as_deref()
    }

    /// How it is known which of its numbers is which.
    pub fn roles(&self) -> Roles {
        self.origin.roles
    }

    /// How it is written.
    pub fn form(&self) -> Form {
        self.sheet.as_ref().map_or(Form::Butcher, |sheet| sheet.form())
    }

    /// Guards what holds only for one Butcher tableau, such as the paper's theorems.
    ///
    /// # Errors
    /// For a form that is none, saying that `what` does not apply to it.
    pub fn require_runge_kutta(&self, what: &str) -> Result<()> {
        let hint = if self.form() == Form::Additive {
            "; name one half, as in METHOD#implicit"
        } else {
            ""
        };
        let message =
            format!("{what} needs one Butcher tableau, and this is {}{hint}", self.form().noun());
        if self.form().is_runge_kutta() {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::Unsupported, message))
        }
    }

    /// The explicit and the implicit half of an additive pair, each as a method of its own.
    pub fn halves(&self) -> Option<[Self; 2]> {
        let sheet = self.sheet.as_ref().filter(|sheet| sheet.form() == Form::Additive)?;
        Some(Section::HALVES.map(|section| {
            let own = self.claims.iter().filter(|claim| claim.section == section);
            Self {
                name: format!("{}, {} half", self.name, section.key()),
                claims: own
                    .map(|claim| Claim { section: Section::Plain, ..claim.clone() })
                    .collect(),
                origin: self.origin.of_half(section).into(),
                ..self.with_sheet(sheet.half(section))
            }
        }))
    }

    /// The number of stages.
    pub fn stages(&self) -> usize {
        match &self.definition {
            Definition::Written(entries) | Definition::Collocation { entries, .. } => {
                entries.stages()
            }
            Definition::Family { stages, .. } => *stages,
        }
    }

    /// The entries, each within relative 2^−`bits` of its exact value.
    ///
    /// Entries that a file gives as rationals come back exactly, and so do zeros. A low-storage form
    /// is converted. Of a pair this is only the implicit half, and of a Rosenbrock method α + Γ
    /// with its weights. It is no method at all for the forms of motion: see [`Tableau::require_runge_kutta`].
    pub fn coefficients(&self, bits: u32) -> Coefficients {
        let values = match self.exact_entries() {
            Ok(entries) => {
                let values = entries.values();
                let c = Some(values.row_sums());
                Array { c, ..values.with_b_hat() }.map(|x| x.approximate(bits))
            }
            Err((family, stages)) => legendre::rational_entries(family, stages, bits),
        };
        let b_hat = values.embedded.map(|(_, weights)| weights);
        Coefficients { a: values.a, b: values.b, c: values.c.unwrap_or_default(), b_hat }
    }

    pub(crate) fn set_tolerance(&mut self, tolerance: BigRational) -> Result<()> {
        if tolerance.is_negative() || tolerance >= BigRational::one() {
            return Err(Error::invalid("the tolerance must be at least 0 and below 1"));
        }
        self.tolerance = Some(tolerance);
        Ok(())
    }

    /// `None` for a family member whose entries have no closed form here.
    pub(crate) fn entries(&self) -> Option<&Array<Entry>> {
        self.exact_entries().ok()
    }

    /// The entries if somebody typed them as a Butcher tableau.
    pub(crate) fn written_entries(&self) -> Option<&Array<Entry>> {
        self.entries().filter(|_| self.sheet.is_some() && self.form() == Form::Butcher)
    }

    /// The entries in the form that it has; `None` as for [`Self::entries`].
    pub(crate) fn as_sheet(&self) -> Option<Arc<Sheet<Entry>>> {
        self.sheet.clone().or_else(|| Some(Sheet::butcher(self.entries()?).into()))
    }

    fn exact_entries(&self) -> std::result::Result<&Array<Entry>, (Family, usize)> {
        match &self.definition {
            Definition::Written(entries) | Definition::Collocation { entries, .. } => Ok(entries),
            Definition::Family { family, stages, closed_form } => {
                closed_form.as_ref().ok_or((*family, *stages))
            }
        }
    }

    /// The exact stage algebra. A family with irrational nodes stays rational in it.
    pub(crate) fn algebra(&self) -> Algebra<Number> {
        let is_rational = |entry: &Entry| entry.value.as_rational().is_some();
        match (&self.definition, self.exact_entries()) {
            (_, Err((family, stages))) => legendre::algebra(family, stages),
            (Definition::Family { family, stages, .. }, Ok(entries))
                if !entries.a.iter().flatten().all(is_rational) =>
            {
                legendre::algebra(*family, *stages)
            }
            (_, Ok(entries)) => Algebra::entrywise(&entries.values()),
        }
    }

    /// Enclosures of the entries, for a family too.
    pub(crate) fn enclosures(&self, bits: u32) -> Array<Ball> {
        match self.exact_entries() {
            Ok(entries) => entries.map(|entry| entry.value.enclose(bits)),
            Err((family, stages)) => legendre::enclosed_entries(family, stages, bits),
        }
    }

    /// The same method and claims with other entries.
    pub(crate) fn with_entries(&self, entries: Array<Entry>) -> Self {
        let dense = self.sheet.iter().flat_map(|sheet| {
            sheet.renamed(|part| (part.role == Role::Dense).then_some(Part::DENSE))
        });
        self.with_sheet(Sheet::butcher(&entries).with(dense.collect()))
    }

    pub(crate) fn with_sheet(&self, sheet: Sheet<Entry>) -> Self {
        Self {
            source: self.source.clone(),
            claims: self.claims.clone(),
            tolerance: self.tolerance.clone(),
            origin: self.origin.clone(),
            ..Self::written(self.name.clone(), sheet, self.scope.clone())
        }
    }
}

impl Definition {
    /// Collocation on `nodes`, which are distinct.
    pub(crate) fn collocation(nodes: Vec<Entry>) -> Self {
        let values: Vec<Number> = nodes.iter().map(|node| node.value.clone()).collect();
        let mut entries = collocation::entries(&values).map(|x| Entry::exact(x.clone()));
        entries.c = Some(nodes.clone());
        Self::Collocation { nodes, entries }
    }
}
