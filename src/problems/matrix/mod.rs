//! Problems that are given by matrices: the built-in grids, and a user's files.

mod file;
mod generator;
mod hypotheses;
mod instance;
mod measure;
mod memory;
mod models;
mod options;
mod problem;
mod regime;
mod run;
mod time;
mod trajectory;
mod twin;

use std::path::Path;

pub use options::Options;

use super::names::MODEL_PROBLEMS;
use super::study::Study;
use crate::analysis::findings::Findings;
use crate::error::{Error, Result, unknown};
use crate::tableau::Tableau;
use models::model::Model;
use problem::MatrixProblem;

/// Runs the method of `tableau` on a problem, and sets its step, integrated, derivative and
/// graph-norm errors against the rates that follow from `findings`. If the operator is self-adjoint,
/// those are the sharp rates, and the error in the energy norm is measured too.
///
/// `problem` is `heat-dirichlet`, `heat-neumann`, `wave`, or the path of a problem file.
///
/// ```
/// use kutta::problems::Verdict;
/// use kutta::problems::matrix::{Options, study};
///
/// let radau = kutta::load("radau-iia:3")?;
/// let study = study("heat-dirichlet", &radau, &kutta::verify(&radau)?, &Options::default())?;
/// assert_eq!(study.quantity("graph_norm").unwrap().verdict, Verdict::Sharp);
/// # Ok::<(), kutta::Error>(())
/// ```
///
/// # Errors
/// If the problem is unknown or its files are unusable, the scheme is not defined for the method,
/// a run is unstable, or the study is past a limit.
pub fn study(
    problem: &str,
    tableau: &Tableau,
    findings: &Findings,
    options: &Options,
) -> Result<Study> {
    load(problem, findings, options)?.study(tableau, findings, options)
}

fn load(problem: &str, findings: &Findings, options: &Options) -> Result<MatrixProblem> {
    if let Some(model) = Model::ALL.into_iter().find(|model| model.name() == problem) {
        let power = options.power.unwrap_or_else(|| Model::default_power(findings));
        return model.problem(options.cells.unwrap_or(model.default_cells(findings)), power);
    }
    let (path, names) = (Path::new(problem), MODEL_PROBLEMS.iter().map(|problem| problem.0));
    if names.clone().any(|name| name == problem) {
        return Err(Error::invalid(format!("`{problem}` is not a matrix problem")));
    }
    if !path.exists() && !problem.contains(['.', '/', '\\']) {
        return Err(unknown("problem", problem, &names.collect::<Vec<_>>()));
    }
    if options.cells.is_some() || options.power.is_some() {
        return Err(Error::invalid(
            "--grid and --power are for the built-in problems, not for a file",
        ));
    }
    MatrixProblem::from_file(path, options.memory)
}
