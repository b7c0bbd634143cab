//! The way in: the verdicts first, and then the diagnosis.

use num_rational::BigRational;
use num_traits::Zero;

use crate::analysis::decide::{Extras, decide};
use crate::analysis::findings::Findings;
use crate::error::Result;
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::concern::Concern;

/// Word operations for the verdicts, and again for the search for a typo.
const ANALYSIS_BUDGET: u64 = 12_000_000_000;
const SEARCH_BUDGET: u64 = 4_000_000_000;

/// What [`verify_with`] does beyond [`verify`].
#[derive(Clone, Debug, Default)]
pub struct Options {
    tolerance: Option<BigRational>,
    pub(crate) extras: Extras,
}

impl Options {
    /// Takes the numbers literally, whatever the file says.
    #[must_use]
    pub fn exact(self) -> Self {
        self.tolerance(BigRational::zero())
    }

    /// Accepts relative residuals up to `tolerance`, whatever the file says or prints.
    #[must_use]
    pub fn tolerance(self, tolerance: BigRational) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Adds the costly measures: A(α), stability intervals, SSP coefficient, error norms and more.
    #[must_use]
    pub fn all_measures(self) -> Self {
        Self { extras: Extras { measures: true, ..self.extras }, ..self }
    }

    /// Adds each r_{ℓ,β}(z) in lowest terms to the Lemma 4.1 table.
    #[must_use]
    pub fn defect_functions(self) -> Self {
        Self { extras: Extras { defect_functions: true, ..self.extras }, ..self }
    }
}

/// Decides every property of a method, says which known method it is, and names its slips.
///
/// # Errors
/// If the exact arithmetic outgrows the limit on work.
pub fn verify(tableau: &Tableau) -> Result<Findings> {
    verify_with(tableau, &Options::default())
}

/// As [`verify`], with a tolerance or further measures.
///
/// # Errors
/// If the tolerance is not in [0, 1), or the exact arithmetic outgrows the limit on work.
pub fn verify_with(tableau: &Tableau, options: &Options) -> Result<Findings> {
    let mut tableau = tableau.clone();
    if let Some(tolerance) = &options.tolerance {
        tableau.set_tolerance(tolerance.clone())?;
    }
    let printed = examine(&tableau, options.extras)?;
    let stored = super::storage::excused(&printed, |tableau| examine(tableau, options.extras));
    Ok(stored.unwrap_or(printed))
}

fn examine(tableau: &Tableau, extras: Extras) -> Result<Findings> {
    let extras = Extras { interval: true, ..extras };
    let mut findings = work::within(ANALYSIS_BUDGET, "the analysis", || decide(tableau, extras))?;
    findings.warnings.extend(tableau.warnings());
    if let Some((order, line)) = findings.missed_order() {
        findings.warn(
            Concern::BelowDeclaredOrder,
            format!("line {line} gives the order as {order}, but it is {}", findings.order()),
        );
    }
    if let Err(limit) =
        work::within(SEARCH_BUDGET, "the search for a typo", || super::diagnose(&mut findings))
    {
        findings.warn(Concern::SearchStopped, limit.message());
    }
    super::allowances::settle(&mut findings);
    Ok(findings)
}
