//! The costly measures of `verify --all`. Each is exact or rigorously enclosed.

mod angle;
pub(crate) mod error_norms;
mod phase;
pub(crate) mod reducibility;
pub(crate) mod ssp;

use super::order::Orders;
use super::reading::Reading;
use super::stability::rational_function::polynomial;
use super::stability::{Quotient, Stability};
use crate::exact::number::Number;
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::ratio;
use crate::exact::roots::complex_roots::complex_roots;
use crate::exact::roots::hurwitz::roots_in_right_half_plane;
use crate::exact::roots::positivity::nonnegative_until;
use crate::exact::roots::real_roots::Bracket;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::algebra::Algebra;
use error_norms::PrincipalError;
use reducibility::Reducibility;

/// A non-negative quantity that may be infinite.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Extent {
    /// A single point if it is known exactly.
    Within(Bracket),
    /// It has no bound.
    Infinite,
    /// Past a limit.
    Undecided,
}

/// The shape of one stability region.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Region {
    /// The α of A(α), in degrees; `None` if not even the negative axis is stable.
    pub angle: Option<Extent>,
    /// The largest x with |r| ≤ 1 on [−x, 0].
    pub real_interval: Extent,
    /// The largest y with |r| ≤ 1 on [−iy, iy].
    pub imaginary_interval: Extent,
}

/// How good a method is, beyond yes and no. A Rosenbrock method has only what follows from r(z).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measures {
    /// Where |r(z)| ≤ 1.
    pub region: Region,
    /// The radius of absolute monotonicity.
    pub ssp: Option<Extent>,
    /// Also `None` past the limit on trees.
    pub principal_error: Option<PrincipalError>,
    /// `None` if too few digits are given to see the phase error.
    pub dispersion_order: Option<usize>,
    /// `None` if there is no dissipation.
    pub dissipation_order: Option<usize>,
    /// The stages that it could do without.
    pub reducibility: Option<Reducibility>,
    /// With the weights b̂.
    pub embedded: Option<EmbeddedMeasures>,
}

/// The stability and the error of an embedded method.
#[derive(Clone, Debug)]
pub struct EmbeddedMeasures {
    pub(crate) stability: Stability,
    /// Where |r(z)| ≤ 1.
    pub region: Region,
    /// As [`Measures::principal_error`].
    pub principal_error: Option<PrincipalError>,
}

impl EmbeddedMeasures {
    /// Whether |r(z)| ≤ 1 on Re z ≤ 0.
    pub fn a_stable(&self) -> bool {
        self.stability.a_stable.holds()
    }

    /// A-stable with r(∞) = 0.
    pub fn l_stable(&self) -> bool {
        self.stability.l_stable.holds()
    }

    /// `None` if r is unbounded.
    pub fn r_infinity(&self) -> Option<&Value> {
        self.stability.r_infinity.as_ref()
    }
}

/// What the main analysis has found already.
pub(super) struct Subject<'a, S> {
    pub tableau: &'a Tableau,
    pub method: &'a Algebra<S>,
    pub pattern: &'a [Vec<bool>],
    pub r: &'a Quotient<S>,
    pub orders: &'a Orders,
    pub embedded: Option<(&'a Orders, &'a Stability)>,
    pub stability: &'a Stability,
}

pub(super) fn measure<R: Reading>(reading: &R, subject: &Subject<'_, R::Scalar>) -> Measures {
    let Subject { tableau, method, stability, orders, .. } = subject;
    let is_exact = reading.value(&Scalar::one()).is_exact();
    let has_stages = tableau.form().is_runge_kutta();
    let principal_error = |embedded: bool, orders: &Orders| {
        has_stages
            .then(|| error_norms::principal_error(tableau, embedded, &orders.classical, is_exact))?
    };
    let embedded = subject.embedded.map(|(orders, stability)| {
        let principal_error = principal_error(true, orders);
        EmbeddedMeasures {
            region: region(stability),
            stability: stability.clone(),
            principal_error,
        }
    });
    Measures {
        region: region(stability),
        ssp: has_stages.then(|| ssp::coefficient(reading, tableau, method)),
        principal_error: principal_error(false, orders),
        dispersion_order: phase::dispersion_order(reading, subject.r, orders.linear.value),
        dissipation_order: stability.e.iter().position(|c| !c.is_zero()).map(|power| power - 1),
        reducibility: has_stages
            .then(|| reducibility::reducibility(reading, method, subject.pattern)),
        embedded,
    }
}

fn region(stability: &Stability) -> Region {
    let (mut numerator, denominator) =
        (polynomial(&stability.r.numerator), polynomial(&stability.r.denominator));
    // A rounded table with |r(∞)| = 1 must not seem to grow at infinity.
    if let Some(limit) =
        stability.r_infinity.as_ref().filter(|limit| limit.number.power(2).equals(&Number::one()))
    {
        let lower = numerator.coefficients()[..denominator.degree()].iter().cloned();
        numerator =
            Polynomial::new(lower.chain([denominator.leading().times(&limit.number)]).collect());
    }
    let until =
        |p: &Polynomial<Number>| nonnegative_until(p).map_or(Extent::Infinite, Extent::Within);
    let real_interval = match stability.a_stable.holds() {
        true => Extent::Infinite,
        false => {
            until(&denominator.minus(&numerator).times(&denominator.plus(&numerator)).reflected())
        }
    };
    let angle = matches!(real_interval, Extent::Infinite).then(|| {
        if stability.a_stable.holds() {
            return Extent::Within(Bracket::point(ratio(90, 1)));
        }
        // Poles on the right lie in no sector, and need not be found.
        let poles = if roots_in_right_half_plane(&denominator) {
            Some(Vec::new())
        } else {
            complex_roots(&denominator)
        };
        poles.map_or(Extent::Undecided, |poles| {
            Extent::Within(angle::widest_sector(&numerator, &denominator, &poles))
        })
    });
    Region { angle, real_interval, imaginary_interval: until(&polynomial(&stability.e)) }
}
