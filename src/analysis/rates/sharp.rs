//! The true rates for a self-adjoint operator. They go beyond the paper.
//!
//! A mode near λ has the share λ^−μ of the solution, and its error in the norm ‖(−A)^σ·‖ is about
//! k^ℓ·|W_ℓ(z)|·min(1/k, 1/|1 − r(z)|)·λ^(σ−μ). With λ = k^−θ the exponent of k is piecewise linear
//! in θ, so the rate is the least of its corners. Dividing by 1 − r is an idea of Ostermann and
//! Roche, Math. Comp. 59 (1992).

use std::fmt;

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::decay::Decay;
use super::{Prediction, Quantity};
use crate::analysis::findings::Findings;
use crate::exact::rational::ratio;

/// What [`Prediction::theorem`] is for these rates.
pub(super) const LABEL: &str = "self-adjoint";

/// What sets a sharp rate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cause {
    /// The ℓ of the local error W_ℓ.
    pub ell: usize,
    /// The modes that matter have λ ≈ k^−θ, for steps of length k.
    pub theta: BigRational,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let modes = match &self.theta {
            theta if theta.is_zero() => "1".into(),
            theta if theta.is_one() => "1/k".into(),
            theta if theta.is_integer() => format!("1/k^{theta}"),
            theta => format!("1/k^({theta})"),
        };
        write!(f, "W_{} in the modes with λ ≈ {modes}", self.ell)
    }
}

pub(super) fn prediction(findings: &Findings, mu: &BigRational, quantity: Quantity) -> Prediction {
    let found = corner(findings, mu, quantity);
    let (cause, rate) = (found.clone().ok().map(|x| x.1), found.map(|x| x.0));
    Prediction { rate, theorem: LABEL, refined: true, cause }
}

fn corner(
    findings: &Findings,
    mu: &BigRational,
    quantity: Quantity,
) -> Result<(BigRational, Cause), String> {
    let form = findings.tableau.require_runge_kutta("the formula");
    form.map_err(|error| error.message().to_owned())?;
    let modes = findings.modes.as_ref().ok_or(super::NO_SCHEME)?;
    let m = modes.damping?;
    if findings.linear_order() == 0 {
        return Err(super::INCONSISTENT.into());
    }
    let sigma = match quantity {
        Quantity::Integrated => ratio(-1, 1),
        Quantity::Step => ratio(0, 1),
        Quantity::Energy => ratio(1, 2),
        Quantity::GraphNorm => ratio(1, 1),
        // The last stage then gives the derivative as A⋆u + F.
        Quantity::Derivative if findings.stiffly_accurate() => ratio(1, 1),
        Quantity::Derivative => return Err(super::NOT_STIFFLY_ACCURATE.into()),
    };
    let (gain, whole) = (mu - sigma, |n: usize| ratio(n, 1));
    let smooth = Cause { ell: modes.smooth_ell, theta: whole(0) };
    let mut corners = vec![(whole(findings.linear_order()), smooth)];
    for &Decay { ell, order } in &modes.stiff {
        if !(whole(order) + &gain).is_positive() {
            return Err(format!("W_{ell} falls too slowly at ∞ for the error to have this norm"));
        }
        corners.push((whole(ell) + &gain, Cause { ell, theta: whole(1) }));
        if m > 0 {
            let theta = ratio(m + 1, m);
            corners.push((whole(ell - 1) + ratio(order, m) + &theta * &gain, Cause { ell, theta }));
        }
    }
    // Of equal corners the first counts, since a coarser grid shows it.
    Ok(corners.into_iter().min_by(|x, y| x.0.cmp(&y.0)).expect("the smooth modes give a corner"))
}
