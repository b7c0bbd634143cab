//! Adjoins radicals, roots and cosines, and reuses what one file has adjoined already.
//!
//! Reuse only keeps the field small and the output tidy. A dependence that is missed here is
//! found when a zero test splits a generator's polynomial.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::Number;
use crate::error::{Error, Result};
use crate::exact::formula::{Formula, Function};
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::{self, ratio};
use crate::exact::roots::real_roots::{Bracket, real_roots};
use crate::exact::scalar::Scalar;

/// The largest degree of one root, and the largest product of the degrees in one file.
pub(crate) const MAX_DEGREE: usize = 64;
/// The largest degree of the value of a parameter.
pub(crate) const MAX_VALUE_DEGREE: usize = 400;
const MAX_FIELD_DEGREE: usize = 2048;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tower {
    /// Each with its degree over those before it, as far as that was known.
    generators: Vec<(Number, usize)>,
    /// Whole numbers and their square roots, which are among the generators.
    square_roots: Vec<(BigInt, Number)>,
    /// q and cos(π/q).
    cosines: Vec<(usize, Number)>,
}

impl Tower {
    /// The real `n`-th root.
    pub fn radical(&mut self, x: &Number, n: usize) -> Result<Number> {
        if n == 1 || x.is_exactly_zero() {
            return Ok(x.clone());
        }
        if x.is_below_zero() {
            if n.is_even() {
                return Err(Error::invalid("an even root of a negative number is not real"));
            }
            return Ok(self.radical(&x.negated(), n)?.negated());
        }
        let x = x.simplified();
        if let Some(x) = x.as_rational() {
            let root = ratio(x.numer().nth_root(n as u32), x.denom().nth_root(n as u32));
            if rational::equal(&root.pow(n as i32), x) {
                return Ok(root.into());
            } else if n == 2 {
                let root = self.whole_square_root(x.numer() * x.denom())?;
                return Ok(root.over(&Number::integer(x.denom().clone())));
            }
        }
        let name = match n {
            2 => Formula::Call(Function::Sqrt, x.formula().into()),
            3 => Formula::Call(Function::Cbrt, x.formula().into()),
            _ => Formula::Power(x.formula().into(), Formula::fraction(&ratio(1, n)).into()),
        };
        self.positive_root(&x, n, name)
    }

    fn positive_root(&mut self, x: &Number, n: usize, name: Formula) -> Result<Number> {
        let mut coefficients = vec![Number::zero(); n + 1];
        (coefficients[0], coefficients[n]) = (x.negated(), Number::one());
        let log = rational::rough_log2(&x.approximate(8)).div_euclid(n as i64);
        let (low, high) = (rational::power_of_two(log - 2), rational::power_of_two(log + 3));
        self.adjoin(Polynomial::new(coefficients), Bracket { low, high }, name)
    }

    fn whole_square_root(&mut self, mut n: BigInt) -> Result<Number> {
        // The limit on the field leaves at most 11 of them.
        let known = &self.square_roots;
        for subset in 0..1_usize << known.len() {
            let chosen = || known.iter().enumerate().filter(move |(k, _)| subset >> k & 1 == 1);
            let radicand: BigInt = chosen().map(|(_, (radicand, _))| radicand).product();
            let square = rational::product(&radicand, &n);
            if square.sqrt().pow(2) == square {
                let factor = Number::fraction(square.sqrt(), radicand);
                return Ok(chosen().fold(factor, |product, (_, (_, root))| product.times(root)));
            }
        }
        let mut outside = BigInt::one();
        for k in 2..200_u32 {
            while n.is_multiple_of(&(k * k).into()) {
                n /= k * k;
                outside *= k;
            }
        }
        let name = Formula::Call(Function::Sqrt, Formula::whole(n.clone()).into());
        let root = self.positive_root(&Number::integer(n.clone()), 2, name)?;
        self.square_roots.push((n, root.clone()));
        Ok(root.times_integer(outside))
    }

    /// The real root of `p` that is nearest to `near`.
    pub fn root_near(
        &mut self,
        p: &Polynomial<Number>,
        near: &BigRational,
        name: Formula,
    ) -> Result<Number> {
        if p.degree() == 0 {
            return Err(Error::invalid("root_of needs a polynomial in x of degree 1 or more"));
        }
        let p = p.square_free();
        let distance = |root: &Bracket| rational::sub(&root.midpoint(), near).abs();
        let mut roots: Vec<Bracket> =
            real_roots(&p).into_iter().map(|r| r.refined(&p, 128)).collect();
        roots.sort_by_cached_key(distance);
        match &roots[..] {
            [] => Err(Error::invalid("the polynomial has no real root")),
            [first, second, ..] if distance(first) * ratio(11, 10) >= distance(second) => {
                Err(Error::invalid("`near` is about as close to two roots; give it more digits"))
            }
            [nearest, ..] => self.root_in(p, nearest.clone(), name),
        }
    }

    /// The root of the square-free `p` in `bracket`; a fraction or a square root if it is one.
    pub fn root_in(
        &mut self,
        p: Polynomial<Number>,
        bracket: Bracket,
        name: Formula,
    ) -> Result<Number> {
        let bracket = bracket.sharpened(&p, 128);
        if bracket.is_point() {
            return Ok(bracket.low.into());
        }
        let p = p.monic();
        if p.degree() == 2 && p.coefficients().iter().all(|c| c.as_rational().is_some()) {
            let center = p.coefficient(1).times(&Number::fraction(-1, 2));
            let offset = self.radical(&center.power(2).minus(&p.coefficient(0)), 2)?;
            let upper = center.plus(&offset);
            return Ok(if holds(&bracket, &upper) { upper } else { center.minus(&offset) });
        }
        self.adjoin(p, bracket, name)
    }

    fn adjoin(
        &mut self,
        mut p: Polynomial<Number>,
        bracket: Bracket,
        name: Formula,
    ) -> Result<Number> {
        for (known, _) in &self.generators {
            if p.at(known).is_exactly_zero() {
                if holds(&bracket, known) {
                    return Ok(known.clone());
                }
                p = p.divide(&Polynomial::linear_factor(known)).0;
            }
        }
        if self.generators.iter().fold(p.degree(), |degree, known| degree * known.1)
            > MAX_FIELD_DEGREE
        {
            return Err(Error::limit(format!(
                "the degrees of the different roots in a file may multiply to {MAX_FIELD_DEGREE}"
            )));
        }
        let root = Number::root(&p, bracket, name).simplified();
        if root.as_rational().is_none() {
            self.generators.push((root.clone(), p.degree()));
        }
        Ok(root)
    }

    /// cos(π·turns)
    pub fn cosine(&mut self, turns: &BigRational) -> Result<Number> {
        let too_fine =
            || Error::limit(format!("a cosine may have degree {MAX_DEGREE} over the rationals"));
        let q = turns.denom().to_usize().filter(|&q| q <= 8 * MAX_DEGREE).ok_or_else(too_fine)?;
        let p = turns.numer().mod_floor(&(2 * q).into()).to_usize().unwrap_or(0);
        let (q_base, base) = match self.cosines.iter().find(|(known, _)| known % q == 0) {
            Some(known) => known.clone(),
            None if q == 1 => (1, Number::integer(-1)),
            None => {
                if (1..q).filter(|k| k.gcd(&(2 * q)) == 1).count() > MAX_DEGREE {
                    return Err(too_fine());
                }
                let minimal = cosine_polynomial(2 * q);
                let largest = real_roots(&minimal).pop().ok_or_else(too_fine)?;
                let name = Formula::Call(Function::Cos, Formula::Pi.over(&q.into()).into());
                let base = self.root_in(minimal, largest, name)?;
                self.cosines.push((q, base.clone()));
                (q, base)
            }
        };
        // Chebyshev: cos((k+1)θ) = 2·cos θ·cos kθ − cos((k−1)θ).
        let (mut previous, mut current) = (base.clone(), Number::one());
        for _ in 0..p * q_base / q {
            (previous, current) =
                (current.clone(), base.times(&current).times_integer(2).minus(&previous));
        }
        Ok(current)
    }
}

fn holds(bracket: &Bracket, x: &Number) -> bool {
    x.minus(&bracket.low.clone().into()).is_above_zero()
        && x.minus(&bracket.high.clone().into()).is_below_zero()
}

/// The minimal polynomial of cos(2π/n) for n ≥ 3: the cyclotomic one in x = (z + 1/z)/2.
fn cosine_polynomial(n: usize) -> Polynomial<Number> {
    let mut cyclotomic: Vec<(usize, Polynomial<Number>)> = Vec::new();
    let mut phi = Polynomial::constant(Number::one());
    for d in (1..=n).filter(|&d| n.is_multiple_of(d)) {
        let z_to_d_minus_1 = (0..=d).map(|k| Number::integer(i8::from(k == d) - i8::from(k == 0)));
        let divisors = cyclotomic.iter().filter(|(e, _)| d.is_multiple_of(*e));
        phi = divisors.fold(Polynomial::new(z_to_d_minus_1.collect()), |p, (_, q)| p.divide(q).0);
        cyclotomic.push((d, phi.clone()));
    }
    let half = phi.degree() / 2;
    let two_x = Polynomial::new(vec![Number::zero(), Number::integer(2)]);
    // zᵏ + z⁻ᵏ obeys the Chebyshev recurrence.
    let (mut previous, mut current) = (Polynomial::constant(Number::integer(2)), two_x.clone());
    let mut sum = Polynomial::constant(phi.coefficient(half));
    for k in 1..=half {
        sum = sum.plus(&current.scaled(&phi.coefficient(half + k)));
        (previous, current) = (current.clone(), two_x.times(&current).minus(&previous));
    }
    sum
}
