//! The built-in matrix problems.

use num_rational::BigRational;

use super::{heat_dirichlet, heat_neumann, wave};
use crate::analysis::findings::Findings;
use crate::analysis::rates::{Quantity, Rates};
use crate::error::{Error, Result};
use crate::numeric::{Sparse, System};
use crate::problems::matrix::problem::{Given, MAX_UNKNOWNS, MatrixProblem, Term};
use crate::problems::matrix::regime::{cells_for, stiffest};
use crate::problems::matrix::time::time_function::TimeFunction;

const MAX_POWER: u32 = 1000;

/// A problem on (0, 1) up to T = 1 with the solution u = tᵖ(1 + x²). Each grid represents it
/// exactly, so that all error comes from the time steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::problems::matrix) enum Model {
    /// The heat equation with given boundary values; μ = 1/4.
    HeatDirichlet,
    /// The heat equation with given boundary fluxes; μ = 3/4.
    HeatNeumann,
    /// The wave equation as a first-order system; μ = 1/2.
    Wave,
}

impl Model {
    pub const ALL: [Self; 3] = [Self::HeatDirichlet, Self::HeatNeumann, Self::Wave];

    pub fn name(self) -> &'static str {
        match self {
            Self::HeatDirichlet => "heat-dirichlet",
            Self::HeatNeumann => "heat-neumann",
            Self::Wave => "wave",
        }
    }

    fn mu(self) -> BigRational {
        let quarters = match self {
            Self::HeatDirichlet => 1,
            Self::HeatNeumann => 3,
            Self::Wave => 2,
        };
        BigRational::new(quarters.into(), 4.into())
    }

    /// The number of cells that shows order reduction up to 128 steps.
    pub fn default_cells(self, findings: &Findings) -> usize {
        if self == Self::Wave {
            return 2048;
        }
        let rates = Rates::new(findings, &self.mu());
        cells_for(stiffest(Quantity::NORMS.iter().map(|&norm| rates.self_adjoint(norm))), 128)
    }

    /// The power p of t for a method: 8, unless the method would reproduce t⁸ exactly.
    pub fn default_power(findings: &Findings) -> u32 {
        match findings.stage_order().max(findings.weak_stage_order()) {
            ..8 => 8,
            order => order as u32 + 3,
        }
    }

    /// The problem on a grid of `cells` cells, with the solution t^`power`·(1 + x²).
    pub fn problem(self, cells: usize, power: u32) -> Result<MatrixProblem> {
        let max_cells = MAX_UNKNOWNS / 4;
        if cells < 2 || power == 0 {
            return Err(Error::invalid(
                "the grid needs at least 2 cells, and the power at least 1",
            ));
        }
        if cells > max_cells || power > MAX_POWER {
            return Err(Error::limit(format!(
                "at most {max_cells} cells and the power {MAX_POWER}"
            )));
        }
        let grid = match self {
            Self::HeatDirichlet => heat_dirichlet::grid(cells),
            Self::HeatNeumann => heat_neumann::grid(cells),
            Self::Wave => wave::grid(cells),
        };
        let unknowns = grid.profile.len();
        let operator = Sparse::from_entries(unknowns, unknowns, grid.operator)?;
        let picks = grid.boundary.iter().enumerate().map(|(i, &j)| (i, j, 1.0));
        let system = System::new(operator, Sparse::from_entries(2, unknowns, picks)?)?;
        let mu = self.mu();
        let solution = Term { time: TimeFunction::power_of_t(power), vector: grid.profile };
        Ok(MatrixProblem {
            name: self.name().to_owned(),
            setup: format!("{cells} cells, μ = {mu}, T = 1, against u = t^{power} (1 + x^2)"),
            system: system.with_weight(1.0 / cells as f64),
            mu,
            end: 1.0,
            given: Given::Solution(vec![solution]),
            cells: Some(cells),
        })
    }
}
