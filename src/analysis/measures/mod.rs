//! The costly measures of `verify --all`. Each is exact or rigorously enclosed.

mod angle;
pub(crate) mod error_norms;
mod phase;
pub(crate) mod reducibility;
pub(crate) mod ssp;

use super::moments::Moments;
use super::order::Orders;
use super::rational_function::polynomial;
use super::reading::Reading;
use super::stability::{self, Quotient, Stability};
use crate::exact::complex_roots::complex_roots;
use crate::exact::hurwitz::roots_in_right_half_plane;
use crate::exact::number::Number;
use crate::exact::polynomial::Polynomial;
use crate::exact::positivity::nonnegative_until;
use crate::exact::rational::ratio;
use crate::exact::real_roots::Bracket;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::algebra::Algebra;
use error_norms::PrincipalError;
use reducibility::Reducibility;

/// A non-negative quantity that may be infinite.
#[derive(Clone, Debug)]
pub(crate) enum Extent {
    /// A single point if it is known exactly.
    Within(Bracket),
    Infinite,
    Undecided,
}

/// The shape of one stability region.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// The α of A(α), in degrees; `None` if not even the negative axis is stable.
    pub angle: Option<Extent>,
    /// |r| ≤ 1 on [−x, 0] and on [−iy, iy].
    pub real_interval: Extent,
    pub imaginary_interval: Extent,
}

#[derive(Clone, Debug)]
pub(crate) struct Measures {
    pub region: Region,
    pub ssp: Extent,
    /// `None` past the limit on trees.
    pub principal_error: Option<PrincipalError>,
    /// `None` if too few digits are given to see the phase error.
    pub dispersion_order: Option<usize>,
    /// `None` if there is no dissipation.
    pub dissipation_order: Option<usize>,
    pub reducibility: Reducibility,
    pub embedded: Option<EmbeddedMeasures>,
}

#[derive(Clone, Debug)]
pub(crate) struct EmbeddedMeasures {
    pub stability: Stability,
    pub region: Region,
    pub principal_error: Option<PrincipalError>,
}

/// What the main analysis has found already.
pub(super) struct Subject<'a, S> {
    pub tableau: &'a Tableau,
    pub method: &'a Algebra<S>,
    pub pattern: &'a [Vec<bool>],
    pub determinant: &'a Polynomial<S>,
    pub r: &'a Quotient<S>,
    pub orders: &'a Orders,
    pub embedded: Option<&'a Orders>,
    pub stability: &'a Stability,
}

pub(super) fn measure<R: Reading>(reading: &R, subject: &Subject<'_, R::Scalar>) -> Measures {
    let Subject { tableau, method, stability, orders, .. } = subject;
    let is_exact = reading.value(&Scalar::one()).is_exact();
    let embedded = method.embedded().zip(subject.embedded).map(|(method, orders)| {
        let r =
            stability::stability_function(reading, &mut Moments::new(&method), subject.determinant);
        let stability = stability::stability(reading, &r, orders.linear.value);
        let principal_error =
            error_norms::principal_error(tableau, true, &orders.classical, is_exact);
        EmbeddedMeasures { region: region(&stability), stability, principal_error }
    });
    Measures {
        region: region(stability),
        ssp: ssp::coefficient(reading, tableau, method),
        principal_error: error_norms::principal_error(tableau, false, &orders.classical, is_exact),
        dispersion_order: phase::dispersion_order(reading, subject.r, orders.linear.value),
        dissipation_order: stability.e.iter().position(|c| !c.is_zero()).map(|power| power - 1),
        reducibility: reducibility::reducibility(reading, method, subject.pattern),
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
