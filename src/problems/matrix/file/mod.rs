//! Reads a user's problem from a TOML file that names Matrix Market files.

pub(super) mod entry;
pub(super) mod market;

use std::path::Path;

use num_rational::BigRational;
use num_traits::{One, Signed};

use super::measure::REFINEMENT;
use super::problem::{Given, MatrixProblem, Term};
use crate::error::{Error, Result};
use crate::input::document::keys::Keyed;
use crate::input::document::parse_toml;
use crate::numeric::{Sparse, System};
use entry::Context;

const KEYS: [&str; 13] = [
    "version",
    "name",
    "mu",
    "end_time",
    "operator",
    "stiffness",
    "constraint",
    "mass",
    "weight",
    "solution",
    "forcing",
    "boundary",
    "initial",
];

impl MatrixProblem {
    /// Reads a problem file. The files that it names are found relative to it.
    pub fn from_file(path: &Path, memory: usize) -> Result<Self> {
        let text = crate::input::read_text(path)?;
        parse(&text, path, memory).map_err(|error| error.in_file(path.display().to_string()))
    }
}

fn parse(text: &str, path: &Path, memory: usize) -> Result<MatrixProblem> {
    if text.starts_with("%%MatrixMarket") {
        return Err(Error::invalid("this is a matrix; give the TOML file that names it"));
    }
    let root = parse_toml(text)?;
    let file = Keyed::root(&root, text);
    // First, so that a newer file is not refused for the keys that it adds.
    if let Some(version) = file.get("version")
        && !version.rational()?.is_one()
    {
        return Err(version.invalid("this release of kutta reads version 1"));
    }
    if file.get("A").or(file.get("family")).is_some() && file.get("mu").is_none() {
        return Err(Error::invalid("this is a method, not a problem; name it with --method"));
    }
    file.check_keys(&KEYS)?;

    let mu = mu(file)?;
    let end = file.get("end_time").map_or(Ok(1.0), Keyed::positive)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = file.get("name").map_or(Ok(&*stem), Keyed::string)?.to_owned();
    let context = Context { path, end };
    let system = system(file, context, memory)?;
    let given = given(file, context, &system)?;
    let against = match given {
        Given::Solution(_) => "a manufactured solution".to_owned(),
        Given::Data { .. } => format!("runs with {REFINEMENT} times the steps"),
    };
    let setup = format!("{} unknowns, μ = {mu}, T = {end}, against {against}", system.unknowns());
    Ok(MatrixProblem { name, setup, system, mu, end, given, cells: None })
}

fn mu(file: Keyed) -> Result<BigRational> {
    let missing = || Error::invalid("`mu` is missing: it is 1/4 for heat with boundary values");
    let entry = file.get("mu").ok_or_else(missing)?;
    let mu = entry.rational()?;
    if mu.is_negative() { Err(entry.invalid("μ cannot be negative")) } else { Ok(mu) }
}

fn system(file: Keyed, context: Context, memory: usize) -> Result<System<f64>> {
    let (entry, operator) = match (file.get("operator"), file.get("stiffness")) {
        (Some(entry), None) => (entry, context.matrix(entry)?),
        (None, Some(entry)) => (entry, context.matrix(entry)?.map(|x| -x)),
        (Some(_), Some(entry)) => return Err(entry.invalid("give this or `operator`, not both")),
        (None, None) => return Err(Error::invalid("`operator` or `stiffness` is missing")),
    };
    let none = Sparse::without_rows(operator.columns());
    let constraint = file.get("constraint").map_or(Ok(none), |entry| context.matrix(entry))?;
    let culprit = file.get("constraint").unwrap_or(entry);
    let mut system = System::new(operator, constraint).map_err(|error| culprit.blame(error))?;
    if let Some(entry) = file.get("mass") {
        system = system
            .with_mass_within(&context.matrix(entry)?, memory)
            .map_err(|error| entry.blame(error))?;
    }
    Ok(system.with_weight(file.get("weight").map_or(Ok(1.0), Keyed::positive)?))
}

fn given(file: Keyed, context: Context, system: &System<f64>) -> Result<Given> {
    let (n, unknowns) = (system.equations(), system.unknowns());
    let data = ["forcing", "boundary", "initial"].map(|key| file.get(key));
    match (file.get("solution"), data.iter().flatten().next()) {
        (Some(solution), None) => {
            return Ok(Given::Solution(context.terms(solution, &[unknowns])?));
        }
        (Some(_), Some(entry)) => {
            return Err(entry.invalid("this follows from `solution`; leave it out"));
        }
        (None, None) => {
            return Err(Error::invalid(
                "give a `solution`, or data: `forcing`, `boundary` or `initial`",
            ));
        }
        (None, Some(_)) => {}
    }
    let terms = |entry: Option<Keyed>, lengths: &[usize]| {
        entry.map_or(Ok(vec![]), |e| context.terms(e, lengths))
    };
    let mut forcing = terms(data[0], &[n, unknowns])?;
    for term in forcing.iter_mut().filter(|term| term.vector.len() != n) {
        term.vector = system.own_unknowns().iter().map(|&j| term.vector[j]).collect();
    }
    if let Some(entry) = data[1].filter(|_| n == unknowns) {
        return Err(entry.invalid("there is no `constraint` for these data"));
    }
    let boundary = terms(data[1], &[unknowns - n])?;
    let initial =
        data[2].map_or(Ok(vec![0.0; unknowns]), |entry| context.vector(entry, &[unknowns]))?;
    match data[1].or(data[2]) {
        Some(entry) if !is_compatible(system, &boundary, &initial) => {
            Err(entry
                .invalid("the initial value misses the boundary condition: Bu(0) must be Ξ(0)"))
        }
        _ => Ok(Given::Data { forcing, boundary, initial }),
    }
}

/// Whether Bu₀ = Ξ(0), up to the rounding of the files.
fn is_compatible(system: &System<f64>, boundary: &[Term], initial: &[f64]) -> bool {
    let starts: Vec<f64> = boundary.iter().map(|term| term.time.at(&0.0).value).collect();
    let size = initial.iter().fold(0.0, |size, x| x.abs().max(size));
    (0..system.constraint().rows()).all(|i| {
        let trace = system.constraint().row(i).iter().map(|&(j, b)| (b * initial[j], b * size));
        let data =
            boundary.iter().zip(&starts).map(|(term, g)| (-g * term.vector[i], term.vector[i]));
        let (defect, scale) =
            trace.chain(data).fold((0.0, 0.0), |sum, (x, s)| (sum.0 + x, sum.1 + f64::abs(s)));
        f64::abs(defect) <= 1e-8 * scale
    })
}
