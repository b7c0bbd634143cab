//! A convergence study: the error tables of one method on one problem.

use super::convergence::{Convergence, Floor, Verdict};
use crate::analysis::findings::Warning;
use crate::error::{Error, Result};
use crate::numeric::Precision;

/// The most steps of one run.
const MAX_STEPS: usize = 1 << 20;

/// The most rows of an error table.
const MAX_ROWS: usize = 64;

/// Floating-point errors of one method on one problem, beside the exact predictions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Study {
    /// The name of the problem.
    pub problem: String,
    /// The name of the method.
    pub method: String,
    /// The numbers that the study was computed with.
    pub precision: Precision,
    /// One line on the set-up: the grid, the solution, what the error is measured against.
    pub setup: String,
    /// One error table for each quantity.
    pub quantities: Vec<Convergence>,
    /// What may make the tables misleading.
    pub warnings: Vec<Warning>,
}

impl Study {
    /// Collects error tables, with a warning for each kind of floor that has spoilt a row.
    pub fn new(
        problem: &str,
        method: &str,
        precision: Precision,
        setup: String,
        quantities: Vec<Convergence>,
    ) -> Self {
        let (problem, method) = (problem.to_owned(), method.to_owned());
        let mut study = Self { problem, method, precision, setup, quantities, warnings: vec![] };
        for floor in [Floor::RoundOff, Floor::RoundedTable, Floor::Space] {
            let mut rows = study.quantities.iter().flat_map(|quantity| &quantity.rows);
            if rows.any(|row| row.spoilt == Some(floor)) {
                study.warn(floor.code(), advice(floor, precision));
            }
        }
        study
    }

    /// The error table of a quantity such as `step` or `graph_norm`.
    pub fn quantity(&self, name: &str) -> Option<&Convergence> {
        self.quantities.iter().find(|quantity| quantity.name == name)
    }

    /// Whether an observed rate is below its prediction.
    pub fn falls_below(&self) -> bool {
        self.quantities.iter().any(|quantity| quantity.verdict == Verdict::Below)
    }

    pub(crate) fn warn(&mut self, code: &'static str, message: impl Into<String>) {
        self.warnings.push(Warning { code, message: message.into() });
    }
}

impl Floor {
    /// The word for this floor in warnings, JSON and CSV.
    pub fn code(self) -> &'static str {
        match self {
            Self::RoundOff => "round-off",
            Self::RoundedTable => "rounded-table",
            Self::Space => "spatial-error",
        }
    }
}

fn advice(floor: Floor, precision: Precision) -> String {
    match floor {
        Floor::RoundOff => {
            let more = match precision {
                Precision::F64 => "double-double".to_owned(),
                Precision::DoubleDouble => "256 (needs the feature `gmp`)".to_owned(),
                Precision::Bits(bits) => (2 * bits).to_string(),
            };
            format!(
                "round-off has spoilt some rows, and the rates omit them; try --precision {more}"
            )
        }
        Floor::RoundedTable => "the rounding of the method's table has spoilt some rows, and the \
            rates omit them; more precision will not help, but more digits or fewer steps will"
            .to_owned(),
        Floor::Space => {
            "the error in space has spoilt some rows, and the rates omit them".to_owned()
        }
    }
}

/// The step counts of a study, in increasing order and without repeats.
pub(crate) fn checked_steps(steps: &[usize]) -> Result<Vec<usize>> {
    let mut steps = steps.to_vec();
    steps.sort_unstable();
    steps.dedup();
    match steps[..] {
        [] | [0, ..] => Err(Error::invalid("a run needs at least one step")),
        [.., most] if most > MAX_STEPS => {
            Err(Error::limit(format!("{most} steps; a run has at most {MAX_STEPS}")))
        }
        _ if steps.len() > MAX_ROWS => {
            Err(Error::limit(format!("{} runs; a study has at most {MAX_ROWS}", steps.len())))
        }
        _ => Ok(steps),
    }
}
