//! One storey of the tower: a real root of a polynomial over the storeys below.

use std::cmp::Ordering;
use std::sync::atomic::{self, AtomicU64};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use num_bigint::BigInt;
use num_traits::{One, Signed};

use crate::exact::ball::{Ball, Exact};
use crate::exact::formula::Formula;
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::ratio;
use crate::exact::roots::real_roots::Bracket;
use crate::exact::scalar::Scalar;
use crate::exact::work;

static SERIALS: AtomicU64 = AtomicU64::new(1);

#[derive(Debug)]
pub(crate) struct Generator<S> {
    /// Later generators have larger serials.
    pub(super) serial: u64,
    pub(super) name: Formula,
    /// n, if the generator is √n for a whole number that is no square.
    pub(super) radicand: Option<BigInt>,
    /// Monic, square-free and zero at the generator. It only ever gives way to a factor.
    modulus: Mutex<Arc<Polynomial<S>>>,
    /// The bracket so far, its bits, and the same as a ball.
    enclosure: Mutex<Arc<(Bracket, u32, Ball)>>,
}

/// The locks guard only the swap of a pointer, so a poisoned one still holds a whole value.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// n, if p is x² − n for a whole number that is no square.
fn radicand<S: Exact>(p: &Polynomial<S>) -> Option<BigInt> {
    let [constant, linear, leading] = p.coefficients() else { return None };
    let n = -constant.as_fraction().filter(|x| x.is_integer() && x.is_negative())?.numer();
    (linear.is_plain_zero() && leading.as_fraction()?.is_one() && n.sqrt().pow(2) != n).then_some(n)
}

/// Ends that share more than `bits` bits.
fn square_root(n: &BigInt, bits: u32) -> Bracket {
    let places = u64::from(bits) + 4;
    work::spend((n.bits() / 64 + places / 32).pow(2));
    let (floor, unit) = ((n << (2 * places)).sqrt(), BigInt::one() << places);
    Bracket { high: ratio(&floor + 1, unit.clone()), low: ratio(floor, unit) }
}

impl<S: Exact> Generator<S> {
    pub(super) fn new(p: &Polynomial<S>, bracket: Bracket, name: Formula) -> Self {
        let ball = Ball::between(&bracket.low, &bracket.high, 0);
        Self {
            radicand: radicand(p).filter(|_| bracket.low.is_positive()),
            serial: SERIALS.fetch_add(1, atomic::Ordering::Relaxed),
            name,
            modulus: Mutex::new(Arc::new(p.monic())),
            enclosure: Mutex::new(Arc::new((bracket, 0, ball))),
        }
    }

    pub(super) fn modulus(&self) -> Arc<Polynomial<S>> {
        locked(&self.modulus).clone()
    }

    pub(super) fn ball(&self, bits: u32) -> Ball {
        let known = locked(&self.enclosure).clone();
        if known.1 >= bits {
            return known.2.with_precision(bits);
        }
        // Asking for a little more spares the next request a pass through the whole tower.
        let bits = bits.next_multiple_of(128);
        let bracket = match &self.radicand {
            Some(n) => square_root(n, bits),
            None => known.0.clone().refined(&self.modulus(), bits),
        };
        let ball = Ball::between(&bracket.low, &bracket.high, bits);
        *locked(&self.enclosure) = Arc::new((bracket, bits, ball.clone()));
        ball
    }

    /// Encloses Σ cₖ·gᵏ.
    pub(super) fn evaluate(&self, coefficients: &[S], bits: u32) -> Ball {
        let g = self.ball(bits);
        coefficients.iter().rev().fold(Ball::zero(), |sum, c| sum.times(&g).plus(&c.ball(bits)))
    }

    /// The remainder modulo the generator's polynomial.
    pub(super) fn reduce(&self, mut coefficients: Vec<S>) -> Vec<S> {
        let modulus = self.modulus();
        let lower = &modulus.coefficients()[..modulus.degree()];
        while coefficients.len() > lower.len() {
            let top = coefficients.pop().unwrap_or_else(S::zero);
            let start = coefficients.len() - lower.len();
            for (c, m) in coefficients[start..].iter_mut().zip(lower) {
                if !m.is_plain_zero() && !top.is_plain_zero() {
                    *c = c.minus(&top.times(m));
                }
            }
        }
        coefficients
    }

    /// The sign of Σ cₖ·gᵏ. Enclosures prove "not zero"; only algebra proves "zero".
    pub(super) fn sign_of(&self, coefficients: &[S]) -> Ordering {
        let mut bits = 128;
        loop {
            if let Some(sign) = self.evaluate(coefficients, bits).sign() {
                return sign;
            }
            if bits == 128 && self.is_root_of(coefficients) {
                return Ordering::Equal;
            }
            bits *= 2;
        }
    }

    fn is_root_of(&self, coefficients: &[S]) -> bool {
        let p = Polynomial::new(coefficients.to_vec());
        if p.degree() == 0 {
            return p.is_zero();
        }
        let modulus = self.modulus();
        let common = modulus.gcd(&p);
        common.degree() > 0 && self.split(&modulus, common)
    }

    /// Keeps `factor` or its cofactor, whichever vanishes here, and says if that was `factor`.
    fn split(&self, modulus: &Polynomial<S>, factor: Polynomial<S>) -> bool {
        let cofactor = modulus.over_factor(&factor).monic();
        let mut bits = 128;
        // The modulus is square-free, so exactly one of the two is non-zero here.
        let in_factor = loop {
            let excludes = |p: &Polynomial<S>| !self.evaluate(p.coefficients(), bits).may_be_zero();
            match (excludes(&factor), excludes(&cofactor)) {
                (false, false) => bits *= 2,
                (_, cofactor_is_excluded) => break cofactor_is_excluded,
            }
        };
        *locked(&self.modulus) = Arc::new(if in_factor { factor } else { cofactor });
        in_factor
    }

    /// The inverse of Σ cₖ·gᵏ ≠ 0, by the extended Euclidean algorithm.
    pub(super) fn invert(&self, coefficients: &[S]) -> Vec<S> {
        loop {
            let modulus = self.modulus();
            // Each pair is (r, t) with r ≡ t·p.
            let mut upper = ((*modulus).clone(), Polynomial::new(Vec::new()));
            let p = Polynomial::new(self.reduce(coefficients.to_vec()));
            let mut lower = (p, Polynomial::constant(S::one()));
            while lower.0.degree() > 0 {
                let (quotient, rest) = upper.0.divide(&lower.0);
                let next = (rest, upper.1.minus(&quotient.times(&lower.1)));
                (upper, lower) = (lower, next);
            }
            if !lower.0.is_zero() {
                return lower.1.scaled(&lower.0.leading().reciprocal()).coefficients().to_vec();
            }
            let is_zero = self.split(&modulus, upper.0.monic());
            assert!(!is_zero, "callers test for zero before they divide");
        }
    }
}
