//! Quotients of polynomials in lowest terms.

use crate::analysis::reading::Reading;
use crate::exact::number::Number;
use crate::exact::number::value::Value;
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;

/// N/D, with coefficients from the constant term up; the denominator is 1 at 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RationalFunction {
    /// N(z)
    pub numerator: Vec<Value>,
    /// D(z)
    pub denominator: Vec<Value>,
}

impl RationalFunction {
    pub(in crate::analysis) fn in_lowest_terms<R: Reading>(
        reading: &R,
        numerator: &Polynomial<R::Scalar>,
        denominator: &Polynomial<R::Scalar>,
    ) -> Self {
        let (numerator, denominator) = cancel(reading, numerator, denominator);
        Self { numerator: values(reading, &numerator), denominator: values(reading, &denominator) }
    }
}

/// Divides out the common factor, scaled to be 1 at 0, where the denominator does not vanish.
pub(in crate::analysis) fn cancel<R: Reading>(
    reading: &R,
    numerator: &Polynomial<R::Scalar>,
    denominator: &Polynomial<R::Scalar>,
) -> (Polynomial<R::Scalar>, Polynomial<R::Scalar>) {
    if numerator.is_zero() {
        return (numerator.clone(), Polynomial::constant(Scalar::one()));
    }
    let factor = (denominator.degree() > 0).then(|| reading.common_factor(numerator, denominator));
    match factor.filter(|factor| factor.degree() > 0) {
        Some(factor) => {
            let factor = factor.scaled(&factor.coefficient(0).reciprocal());
            (numerator.divide(&factor).0, denominator.divide(&factor).0)
        }
        None => (numerator.clone(), denominator.clone()),
    }
}

pub(in crate::analysis) fn values<R: Reading>(
    reading: &R,
    p: &Polynomial<R::Scalar>,
) -> Vec<Value> {
    p.coefficients().iter().map(|c| reading.value(c)).collect()
}

/// The exact polynomial on which the remaining questions are decided.
pub(crate) fn polynomial(values: &[Value]) -> Polynomial<Number> {
    Polynomial::new(values.iter().map(|value| value.number.clone()).collect())
}
