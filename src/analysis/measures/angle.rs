//! The angle of A(α)-stability, by bisection on rays with rational directions.
//!
//! By the maximum principle a sector is stable exactly if its edge is and it holds no pole. The
//! ray with u = tan(α/2) has the direction (u² − 1, 2u), so each step is decided exactly.

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::exact::ball::{Ball, Magnitude};
use crate::exact::number::Number;
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::{midpoint, ratio};
use crate::exact::roots::complex_roots::Disc;
use crate::exact::roots::positivity::{Positivity, positivity};
use crate::exact::roots::real_roots::Bracket;
use crate::exact::scalar::Scalar;

const BISECTIONS: usize = 36;

/// In degrees, for a method that is stable on the negative axis but not A-stable.
pub(super) fn widest_sector(
    numerator: &Polynomial<Number>,
    denominator: &Polynomial<Number>,
    poles: &[Disc],
) -> Bracket {
    let (mut stable, mut unstable) = (BigRational::zero(), BigRational::one());
    for _ in 0..BISECTIONS {
        let u = midpoint(&stable, &unstable);
        let (x, y) = (u.numer().pow(2) - u.denom().pow(2), u.numer() * u.denom() * 2);
        let (x, y) = (BigRational::from(x), BigRational::from(y));
        let margin = on_ray(denominator, &x, &y).minus(&on_ray(numerator, &x, &y));
        // Positive on the far side of the edge; a pole's disc moves it by less than `blur`.
        let outside = |pole: &Disc| &pole.re * &y - pole.im.abs() * &x;
        let blur = |pole: &Disc| &pole.radius * (&y - &x);
        if matches!(positivity(&margin), Positivity::NegativeAt(_))
            || poles.iter().any(|p| outside(p) < -blur(p))
        {
            unstable = u;
        } else if poles.iter().all(|pole| outside(pole) > blur(pole)) {
            stable = u;
        } else {
            break;
        }
    }
    let degrees =
        |u: &BigRational| arctangent(u).times_integer(90).over(&arctangent(&One::one())).bounds();
    let low = degrees(&stable).map_or(ratio(0, 1), |(low, _)| low.max(ratio(0, 1)));
    Bracket {
        low,
        high: degrees(&unstable).map_or(ratio(90, 1), |(_, high)| high.min(ratio(90, 1))),
    }
}

/// |p(ρ·(x + iy))|² as a polynomial in ρ.
fn on_ray(p: &Polynomial<Number>, x: &BigRational, y: &BigRational) -> Polynomial<Number> {
    let (x, y) = (Number::from(x.clone()), Number::from(y.clone()));
    let powers = std::iter::successors(Some((Number::one(), Number::zero())), |(re, im)| {
        Some((re.times(&x).minus(&im.times(&y)), re.times(&y).plus(&im.times(&x))))
    });
    let terms = p.coefficients().iter().zip(powers);
    let (re, im) = terms.map(|(c, (re, im))| (c.times(&re), c.times(&im))).unzip();
    let (re, im) = (Polynomial::new(re), Polynomial::new(im));
    re.times(&re).plus(&im.times(&im))
}

/// Euler's series. For 0 ≤ u ≤ 1 each term is below half the one before, which bounds the tail.
fn arctangent(u: &BigRational) -> Ball {
    let u = Ball::from_rational(u, 128);
    let one_plus_square = u.times(&u).plus(&Ball::one());
    let shrink = u.times(&u).over(&one_plus_square);
    let (mut sum, mut term) = (Ball::zero(), u.over(&one_plus_square));
    for n in 1..80 {
        sum = sum.plus(&term);
        term = term.times(&shrink).times_integer(2 * n).over(&Ball::integer(2 * n + 1));
    }
    sum.widened(term.size().times(Magnitude::new(2, 0)))
}
