//! Turns a rounded table into a method whose conditions hold, and proves that one exists.

mod finish;
mod known;
mod matrices;
pub(crate) mod proof;
pub(crate) mod refinement;
mod search;
mod solution;

use num_rational::BigRational;

use crate::analysis::claims::Outcome;
use crate::analysis::findings::Findings;
use crate::analysis::order::scheme::Goal;
use crate::analysis::reading::written::tolerant_reading;
use crate::diagnosis::verify::{Options, verify_with};
use crate::error::{Error, Result};
use crate::exact::work;
use crate::tableau::Tableau;
use crate::tableau::concern::Concern;
use crate::tableau::part::{Form, Position};
use finish::finish;
use proof::conditions::follows;
use proof::evidence::Evidence;
use proof::properties::extras;
use refinement::{Refinement, no_method};
use search::bits;
use solution::{GUARD_DIGITS, Search, Solution};

const MAX_DIGITS: u32 = 1_000;
/// The highest order whose trees are solved for: of one tableau, and of a pair or a W-method.
const LAST_ORDER: usize = 10;
const LAST_COLOURED_ORDER: usize = 6;
/// Word operations for all but the proofs, which have their own.
const BUDGET: u64 = 25_000_000_000;

/// What [`refine`] is to find.
#[derive(Clone)]
pub struct RefineOptions<'a> {
    digits: u32,
    wants_exact: bool,
    reading: Options,
    kept: Vec<String>,
    progress: &'a dyn Fn(&str),
}

impl Default for RefineOptions<'_> {
    fn default() -> Self {
        Self {
            digits: 40,
            wants_exact: false,
            reading: Options::default(),
            kept: Vec::new(),
            progress: &|_| (),
        }
    }
}

impl<'a> RefineOptions<'a> {
    /// The digits to which the conditions shall hold: 40 by default, and 1,000 at most.
    #[must_use]
    pub fn digits(self, digits: u32) -> Self {
        Self { digits, ..self }
    }

    /// Goes on looking for an exact table where an enclosure is proof enough.
    #[must_use]
    pub fn exact(self) -> Self {
        Self { wants_exact: true, ..self }
    }

    /// Takes each entry to be uncertain by `tolerance`, whatever the table prints.
    #[must_use]
    pub fn tolerance(self, tolerance: BigRational) -> Self {
        Self { reading: self.reading.tolerance(tolerance), ..self }
    }

    /// Leaves an entry as it is, such as `A[3,2]`, or all of a part, such as `c`. Entries count from 1.
    #[must_use]
    pub fn keep(mut self, entry: &str) -> Self {
        self.kept.push(entry.replace(' ', ""));
        self
    }

    /// Calls `progress` with a few words at the start of each phase.
    #[must_use]
    pub fn progress(self, progress: &'a dyn Fn(&str)) -> Self {
        Self { progress, ..self }
    }
}

/// Finds a method within the rounding of a table that has its properties, and tries to prove that it exists.
///
/// ```
/// let table = kutta::parse("A = [[0.29289322], [0.70710678, 0.29289322]]\nb = [0.70710678, 0.29289322]")?;
/// let refined = kutta::refine(&table, &kutta::RefineOptions::default())?;
/// assert_eq!(refined.proof(), Some(kutta::Proof::Exact));
/// assert!(refined.findings().is_exact() && refined.findings().l_stable());
/// assert!(*refined.distance() < kutta::rational("1e-8")?);
/// # Ok::<(), kutta::Error>(())
/// ```
///
/// # Errors
/// [`NoMethod`](crate::ErrorKind::NoMethod) if the table shows a fault or refutes a claim, or no such method is found.
/// [`Invalid`](crate::ErrorKind::Invalid) if it has no entry of a name that is to be kept.
/// [`Limit`](crate::ErrorKind::Limit) past the limits on digits, order and work.
pub fn refine(tableau: &Tableau, options: &RefineOptions<'_>) -> Result<Refinement> {
    match options.digits {
        0 => return Err(Error::invalid("the conditions must hold to at least one digit")),
        1..=MAX_DIGITS => {}
        _ => return Err(Error::limit("a table may be refined to 1,000 digits")),
    }
    let kept = positions(tableau, &options.kept)?;
    let mut reading = options.reading.clone();
    reading.extras = extras(tableau);
    let before = verify_with(tableau, &reading)?;
    if let Some(fault) = fault(&before) {
        return Err(no_method(format!("not refined, since {fault}")));
    }
    work::within(BUDGET, "the refinement", || {
        let solution = solve(&before, &kept, options)?;
        (options.progress)("checking the result");
        finish(before, solution, options.digits)
    })?
}

/// The entries that have these names, or are in parts that do.
fn positions(tableau: &Tableau, names: &[String]) -> Result<Vec<Position>> {
    let sheet = tableau.as_sheet();
    let all: Vec<Position> = sheet.iter().flat_map(|x| x.iter()).map(|(at, _)| at).collect();
    let is_called = |at: &Position, name: &String| [at.to_string(), at.part.key()].contains(name);
    if let Some(name) = names.iter().find(|name| !all.iter().any(|at| is_called(at, name))) {
        let range = all.first().zip(all.last());
        let range = range.map(|(first, last)| format!("; its entries run from {first} to {last}"));
        let message =
            format!("the table has no entry `{name}` to keep{}", range.unwrap_or_default());
        return Err(Error::invalid(message));
    }
    Ok(all.into_iter().filter(|at| names.iter().any(|name| is_called(at, name))).collect())
}

/// Why the table is not what its author meant, even to its digits.
fn fault(findings: &Findings) -> Option<String> {
    if let Some(suspect) =
        findings.suspects().first().filter(|_| !findings.has_warning(Concern::LooksRounded))
    {
        return Some(format!(
            "{} is probably mistyped: it should be {}",
            suspect.name, suspect.suggestion
        ));
    }
    let obstacles = [
        Concern::LooksRounded,
        Concern::PrecisionLoss,
        Concern::IntegerDivision,
        Concern::BelowDeclaredOrder,
    ];
    if let Some(warning) = findings.warnings().iter().find(|x| x.is_among(&obstacles)) {
        let hint = "; if that is no slip, --tolerance says how far the entries may move";
        return Some(format!(
            "{}{}",
            warning.message,
            if warning.is_among(&[Concern::PrecisionLoss]) { hint } else { "" }
        ));
    }
    // A claim on the digits is one that refining may well make true.
    let missed = findings.checked_claims().into_iter().find(|checked| {
        checked.outcome == Outcome::Refuted && !checked.claim.property.is_about_the_writing()
    });
    missed
        .map(|checked| checked.to_string())
        .or(findings.inconsistent().map(|x| format!("its {} is 0", x.key())))
}

fn solve(before: &Findings, kept: &[Position], options: &RefineOptions<'_>) -> Result<Solution> {
    let (tableau, digits) = (&before.tableau, f64::from(options.digits + GUARD_DIGITS));
    let Some((rounding, _)) = &before.rounding else {
        let values = known::values(tableau, bits(digits));
        return Ok(Solution {
            values,
            evidence: Evidence::Exact(before.clone().into()),
            moved: Vec::new(),
        });
    };
    let unmoved = || no_method("it has no entry that may move");
    let (reading, entries) =
        tolerant_reading(tableau).zip(tableau.as_sheet()).ok_or_else(unmoved)?;
    let search = Search {
        findings: before,
        entries: &entries,
        precision: &reading.precision().pinning(kept),
        rounding,
        digits: digits.max(f64::from(reading.precision().finest() + GUARD_DIGITS)),
        wants_exact: options.wants_exact,
        progress: options.progress,
    };
    if let Some(solution) = search.among_known() {
        return Ok(solution);
    }
    for goal in Goal::ALL.into_iter().filter(|&goal| !follows(before, goal)) {
        let is_coloured = tableau.form() == Form::Additive || goal == Goal::W;
        let last = if is_coloured { LAST_COLOURED_ORDER } else { LAST_ORDER };
        if before.order_of(goal) > Some(last) {
            return Err(Error::limit(format!("such a table is refined up to order {last}")));
        }
    }
    let doubt = if rounding.doubtful.is_empty() {
        ""
    } else {
        "; its digits may be too few to tell its order"
    };
    let pinned = if kept.is_empty() { "" } else { " that keeps those entries" };
    let message = format!(
        "no method of order {}{pinned} was found within the rounding of the table{doubt}",
        before.order()
    );
    search.run().ok_or_else(|| no_method(message))
}
