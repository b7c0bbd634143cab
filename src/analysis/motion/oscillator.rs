//! Stability on the oscillator y″ = −ω²y.
//!
//! With z = (hω)², a step multiplies (y, hy′) by a 2×2 matrix M(z). Its spectral radius is at most 1
//! exactly if det M ≤ 1 and |tr M| ≤ 1 + det M.

use crate::analysis::measures::Extent;
use crate::analysis::measures::error_norms::square_root;
use crate::analysis::reading::Reading;
use crate::exact::linear::{Matrix, Vector};
use crate::exact::number::Number;
use crate::exact::polynomial::Polynomial;
use crate::exact::roots::positivity::nonnegative_until;
use crate::exact::roots::real_roots::Bracket;
use crate::exact::scalar::Scalar;
use crate::tableau::motion::Nystrom;

/// The numerators of 1 − det M and of 1 + det M ∓ tr M.
#[derive(Clone, Debug)]
pub(crate) struct Margins([Polynomial<Number>; 3]);

impl Margins {
    pub fn new<R: Reading>(reading: &R, method: &Nystrom<R::Scalar>) -> Self {
        let (m, one) = (method.c.len(), R::Scalar::one());
        let negated = Matrix::new(m, |i, j| method.position.a[i][j].negated());
        // D = det(I + zA) is the denominator of every entry of M.
        let d = reading.trimmed(&negated.reversed_characteristic());
        // The numerators of start − z·wᵀ(I + zA)⁻¹x, for the weights of the position and of the velocity.
        let column = |mut x: Vector<R::Scalar>, starts: [R::Scalar; 2]| {
            let weights = [&method.position.b, &method.velocity.b].map(|w| Vector::new(w.clone()));
            let mut series = starts.map(|start| vec![start]);
            for _ in 0..m {
                series.iter_mut().zip(&weights).for_each(|(own, w)| own.push(w.dot(&x).negated()));
                x = negated.apply(&x);
            }
            series.map(|own| Polynomial::new(own).times_below(&d, m + 1))
        };
        let [yy, vy] = column(Vector::ones(m), [one.clone(), Scalar::zero()]);
        let [yv, vv] = column(Vector::new(method.c.clone()), [method.drift.clone(), one]);
        // D·det M is a polynomial too, and has no higher degree than the others.
        let product = yy.times_below(&vv, m + 1).minus(&yv.times_below(&vy, m + 1));
        let (determinant, trace) = (series_quotient(&product, &d, m + 1), yy.plus(&vv));
        let sum = d.plus(&determinant);
        let cleaned = |p: Polynomial<R::Scalar>| {
            p.map(|x| if reading.is_zero(x) { Number::zero() } else { reading.value(x).number })
        };
        let sign = cleaned(d.clone());
        let margins = [d.minus(&determinant), sum.minus(&trace), sum.plus(&trace)];
        Self(margins.map(|margin| cleaned(margin).times(&sign)))
    }

    /// The largest x such that the method is stable for all hω in [0, x].
    pub fn interval(&self) -> Extent {
        let ends = self.0.iter().filter_map(nonnegative_until);
        let least =
            |x: Bracket, y: Bracket| Bracket { low: x.low.min(y.low), high: x.high.min(y.high) };
        ends.reduce(least).map_or(Extent::Infinite, |z| {
            let root = num_rational::BigRational::new(z.low.numer().sqrt(), z.low.denom().sqrt());
            Extent::Within(match z.is_point() && root.pow(2) == z.low {
                true => Bracket::point(root),
                false => Bracket { low: square_root(&z.low, 0), high: square_root(&z.high, 1) },
            })
        })
    }
}

/// The first terms of p/d, for a d that is 1 at 0.
fn series_quotient<S: Scalar>(
    p: &Polynomial<S>,
    d: &Polynomial<S>,
    length: usize,
) -> Polynomial<S> {
    let mut terms: Vec<S> = Vec::new();
    for k in 0..length {
        let known = S::dot(d.coefficients().iter().skip(1).zip(terms.iter().rev()));
        terms.push(p.coefficient(k).minus(&known));
    }
    Polynomial::new(terms)
}
