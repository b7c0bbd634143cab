//! The library's values, and what can be asked of each. Results go to Python as text or JSON.

use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use kutta::output::plots::Figure;
use kutta::output::{self, convergence};
use kutta::problems::Settings;
use kutta::{BigRational, Options, RefineOptions};
use pyo3::prelude::*;

use crate::arrays::{Members, Plain, arrays};
use crate::worker::{KuttaError, exception, run, run_aside};

macro_rules! handles {
    ($($name:ident: $inner:ty;)*) => {$(
        #[pyclass(frozen, module = "kutta._core")]
        pub struct $name(Arc<$inner>);

        impl From<$inner> for $name {
            fn from(inner: $inner) -> Self {
                Self(inner.into())
            }
        }

        impl $name {
            pub fn with<T: Send>(
                &self,
                py: Python<'_>,
                job: impl FnOnce(&$inner) -> kutta::Result<T> + Send,
            ) -> PyResult<T> {
                run(py, || job(&self.0))
            }
        }
    )*};
}

handles! {
    Tableau: kutta::Tableau;
    Findings: kutta::Findings;
    Refinement: kutta::Refinement;
    Study: kutta::problems::Study;
    Parametric: kutta::Parametric;
    Exploration: kutta::Exploration;
    ProbedOrder: kutta::ProbedOrder;
}

/// One of the words that the command takes for this flag.
pub fn choice<T: ValueEnum>(what: &str, word: &str) -> PyResult<T> {
    T::from_str(&word.replace('_', "-"), true).map_err(|_| {
        let known = T::value_variants().iter().filter_map(T::to_possible_value);
        let known: Vec<String> = known.map(|value| value.get_name().into()).collect();
        KuttaError::new_err(format!(
            "unknown {what} `{word}`; the known ones are {}",
            known.join(", ")
        ))
    })
}

/// A picture as SVG, and as JSON for matplotlib.
pub fn drawn(figure: &Figure) -> (String, String) {
    (figure.svg(), figure.json())
}

pub fn non_negative(what: &str, formula: &str) -> PyResult<BigRational> {
    match kutta::rational(formula).map_err(|error| exception(error.in_file(what)))? {
        x if x < BigRational::default() => {
            Err(KuttaError::new_err(format!("{what} must not be negative")))
        }
        x => Ok(x),
    }
}

#[pymethods]
impl Tableau {
    #[staticmethod]
    fn load(py: Python<'_>, method: String) -> PyResult<Self> {
        run(py, move || kutta::load(&method).map(Self::from))
    }

    #[staticmethod]
    fn load_all(py: Python<'_>, path: PathBuf) -> PyResult<Vec<Self>> {
        run(py, move || kutta::load_all(path)?.into_iter().map(|x| x.map(Self::from)).collect())
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: String) -> PyResult<Self> {
        run(py, move || kutta::parse(&text).map(Self::from))
    }

    #[staticmethod]
    fn from_arrays(py: Python<'_>, name: String, members: Members<'_>) -> PyResult<Self> {
        let arrays = arrays(name, members)?;
        run(py, move || arrays.tableau().map(Self::from))
    }

    #[staticmethod]
    fn from_snapshot(py: Python<'_>, text: String) -> PyResult<Self> {
        run(py, move || kutta::Tableau::from_snapshot(&text).map(Self::from))
    }

    fn snapshot(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, kutta::Tableau::snapshot)
    }

    fn typeset(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |tableau| Ok(output::typeset(tableau)))
    }

    /// Name, source, form and stages.
    fn header(&self) -> (&str, Option<&str>, &str, usize) {
        (self.0.name(), self.0.source(), self.0.form().key(), self.0.stages())
    }

    fn expect(&self, py: Python<'_>, claims: Vec<String>) -> PyResult<Self> {
        self.with(py, move |tableau| {
            claims.iter().try_fold(tableau.clone(), |x, claim| x.expect(claim)).map(Self::from)
        })
    }

    fn halves(&self) -> Option<[Self; 2]> {
        self.0.halves().map(|halves| halves.map(Self::from))
    }

    fn in_form(&self, py: Python<'_>, form: &str) -> PyResult<Self> {
        let form = choice("form", form)?;
        self.with(py, move |tableau| tableau.in_form(form).map(Self::from))
    }

    fn export(&self, py: Python<'_>, notation: &str, digits: Option<usize>) -> PyResult<String> {
        let notation = choice("format", notation)?;
        self.with(py, move |tableau| output::export(tableau, notation, digits))
    }

    fn arrays(&self, py: Python<'_>) -> PyResult<Vec<(String, Plain)>> {
        self.with(py, |tableau| {
            Ok(tableau.arrays().into_iter().map(|(key, x)| (key, x.into())).collect())
        })
    }

    /// The formula without the names of constants.
    fn spell_out(&self, py: Python<'_>, formula: String) -> PyResult<String> {
        self.with(py, move |tableau| Ok(tableau.evaluate(&formula)?.formula()))
    }

    fn verify(
        &self,
        py: Python<'_>,
        tolerance: Option<&str>,
        measures: bool,
        functions: bool,
    ) -> PyResult<Findings> {
        let mut options = Options::default();
        if let Some(tolerance) = tolerance {
            options = options.tolerance(non_negative("tolerance", tolerance)?);
        }
        options = if measures { options.all_measures() } else { options };
        options = if functions { options.defect_functions() } else { options };
        self.with(py, move |tableau| kutta::verify_with(tableau, &options).map(Findings::from))
    }

    fn refine(
        &self,
        py: Python<'_>,
        digits: u32,
        exact: bool,
        tolerance: Option<&str>,
        keep: Vec<String>,
    ) -> PyResult<Refinement> {
        let tolerance = tolerance.map(|x| non_negative("tolerance", x)).transpose()?;
        self.with(py, move |tableau| {
            let options = tolerance
                .into_iter()
                .fold(RefineOptions::default().digits(digits), RefineOptions::tolerance);
            let options = keep.iter().fold(options, |options, entry| options.keep(entry));
            kutta::refine(tableau, &if exact { options.exact() } else { options })
                .map(Refinement::from)
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Flags {
    steps: Option<Vec<usize>>,
    grid: Option<usize>,
    power: Option<u32>,
    precision: String,
    memory: Option<String>,
    mode: Option<usize>,
    reference: Option<String>,
    exterior: bool,
    polygon: Option<String>,
    degree: Option<usize>,
}

#[pymethods]
impl Findings {
    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = choice("format", format)?;
        self.with(py, move |findings| Ok(output::verification(&[findings], format)))
    }

    fn orders(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = choice("format", format)?;
        self.with(py, move |findings| {
            findings.tableau().require_runge_kutta("the theory of order reduction")?;
            Ok(output::orders(&[findings], format))
        })
    }

    fn rates(&self, py: Python<'_>, mu: &str, format: &str) -> PyResult<String> {
        let (mu, format) = (non_negative("mu", mu)?, choice("format", format)?);
        self.with(py, move |findings| {
            findings.tableau().require_runge_kutta("the theory of order reduction")?;
            Ok(output::rates(&[findings], &mu, format))
        })
    }

    /// The page, and the same as one element.
    fn report(&self, py: Python<'_>) -> PyResult<(String, String)> {
        self.with(py, |findings| {
            let report = output::report(&[findings], &kutta::rational("1/4")?, &[]);
            Ok((report.html, report.fragment))
        })
    }

    fn plot(&self, py: Python<'_>, which: String) -> PyResult<(String, String)> {
        if !self.0.halves().is_empty() {
            return Err(KuttaError::new_err(
                "a pair has one r(z) for each half; plot `explicit` or `implicit`",
            ));
        } else if self.0.stability_function().is_none() {
            return Err(KuttaError::new_err("a method of this form has no r(z) to plot"));
        }
        self.with(py, move |findings| {
            Ok(drawn(&match which.as_str() {
                "stability_region" => Figure::stability_region(findings)?,
                "order_star" => Figure::order_star(findings)?,
                _ => Figure::imaginary_axis(&[findings])?,
            }))
        })
    }

    /// N and D to so many bits. The JSON of a rounded table has only the digits worth showing.
    fn stability_function(&self, py: Python<'_>, bits: u32) -> PyResult<Vec<Vec<BigRational>>> {
        self.with(py, |findings| {
            let both = findings
                .stability_function()
                .into_iter()
                .flat_map(|r| [&r.numerator, &r.denominator]);
            Ok(both.map(|values| values.iter().map(|x| x.approximate(bits)).collect()).collect())
        })
    }

    fn halves(&self) -> Vec<Self> {
        self.0.halves().iter().cloned().map(Self::from).collect()
    }

    fn tableau(&self) -> Tableau {
        self.0.tableau().clone().into()
    }

    fn shows_fault(&self) -> bool {
        self.0.shows_fault()
    }

    fn makes_claims(&self) -> bool {
        self.0.tableau().makes_claims()
    }

    fn failures(&self) -> Vec<String> {
        self.0.failures()
    }

    fn converge(&self, py: Python<'_>, problem: String, flags: Flags) -> PyResult<Study> {
        let mut settings = Settings::default();
        settings.precision = flags.precision.parse().map_err(exception)?;
        settings.memory =
            flags.memory.map(|size| Settings::bytes(&size)).transpose().map_err(exception)?;
        settings.reference = flags.reference.map(|word| choice("reference", &word)).transpose()?;
        (settings.steps, settings.grid, settings.power) = (flags.steps, flags.grid, flags.power);
        (settings.mode, settings.exterior) = (flags.mode, flags.exterior);
        (settings.polygon, settings.degree) = (flags.polygon, flags.degree);
        let findings = self.0.clone();
        run_aside(py, move |interrupt| {
            settings.study(&problem, &findings, &|_| interrupt.check()).map(Study::from)
        })
    }
}

#[pymethods]
impl ProbedOrder {
    fn render(&self, format: &str) -> PyResult<String> {
        Ok(output::probed_order(&self.0, choice("format", format)?))
    }

    fn expect(&self, py: Python<'_>, claims: Vec<String>) -> PyResult<Self> {
        self.with(py, move |found| {
            claims.iter().try_fold(found.clone(), |x, claim| x.expect(claim)).map(Self::from)
        })
    }

    fn shows_fault(&self) -> bool {
        self.0.shows_fault()
    }

    fn failures(&self) -> Vec<String> {
        self.0.failures()
    }
}

#[pymethods]
impl Refinement {
    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = choice("format", format)?;
        self.with(py, move |refined| Ok(output::refinement(refined, format)))
    }

    /// In decimals, and exactly if there is such a table.
    fn tableaux(&self) -> (Tableau, Option<Tableau>) {
        (self.0.tableau().clone().into(), self.0.exact().cloned().map(Tableau::from))
    }
}

#[pymethods]
impl Study {
    fn render(&self, py: Python<'_>, format: &str) -> PyResult<String> {
        let format = choice("format", format)?;
        self.with(py, move |study| Ok(convergence::render(study, format)))
    }

    fn plot(&self) -> (String, String) {
        drawn(&Figure::convergence(&self.0))
    }
}
