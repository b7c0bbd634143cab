//! Isolates real roots by Descartes' rule of signs, and refines them quadratically.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::exact::ball::{Ball, Exact};
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::{self, power_of_two, ratio, rough_log2};
use crate::exact::scalar::Scalar;

/// An interval that is sure to hold a number. Its ends are equal if they are that number.
// Around a root it holds no other, and its ends are no roots.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bracket {
    /// The lower end.
    pub low: BigRational,
    /// The upper end.
    pub high: BigRational,
}

impl Bracket {
    pub(crate) fn point(x: BigRational) -> Self {
        Self { low: x.clone(), high: x }
    }

    pub(crate) fn is_point(&self) -> bool {
        rational::equal(&self.low, &self.high)
    }

    pub(crate) fn midpoint(&self) -> BigRational {
        rational::midpoint(&self.low, &self.high)
    }

    /// The middle, as a float.
    pub fn to_f64(&self) -> f64 {
        self.midpoint().to_f64().unwrap_or(f64::NAN)
    }

    fn width(&self) -> BigRational {
        rational::sub(&self.high, &self.low)
    }

    /// The leading bits that the two ends share, give or take two.
    fn shared_bits(&self) -> i64 {
        rough_log2(&self.low).min(rough_log2(&self.high)) - rough_log2(&self.width())
    }

    /// Shrinks around the root of `p` until the ends share `bits` bits (Abbott's quadratic
    /// interval refinement): a secant guesses one of n cells, and each hit squares n.
    pub(crate) fn refined<S: Exact>(mut self, p: &Polynomial<S>, bits: u32) -> Self {
        let working = bits + 96 + 6 * p.degree() as u32;
        let balls = p.balls(working);
        let value = |x: &BigRational| match balls.at(&Ball::from_rational(x, working)) {
            ball if ball.is_accurate_to(4) => ball,
            _ => p.at(&x.clone().into()).enclose(working),
        };
        let (mut at_low, mut at_high) = (value(&self.low), value(&self.high));
        let mut log_cells = 1;
        while !self.is_point() && self.shared_bits() < i64::from(bits) + 2 {
            log_cells = log_cells.min(i64::from(bits) + 4 - self.shared_bits());
            let cells = BigInt::one() << log_cells;
            let guess = at_low.over(&at_low.minus(&at_high)).times_integer(cells.clone());
            let index = guess.midpoint().round().to_integer().clamp(BigInt::one(), cells - 1);
            let cell = rational::mul(&self.width(), &power_of_two(-log_cells));
            let mut x = rational::add(&self.low, &rational::mul(&cell, &index.into()));
            for _ in 0..2 {
                let at_x = value(&x);
                if at_x.is_plain_zero() {
                    return Self::point(x);
                } else if at_x.sign() == at_low.sign() {
                    (self.low, at_low, x) = (x.clone(), at_x, rational::add(&x, &cell));
                } else {
                    (self.high, at_high, x) = (x.clone(), at_x, rational::sub(&x, &cell));
                }
            }
            log_cells = if self.width() <= cell { 2 * log_cells } else { (log_cells / 2).max(1) };
        }
        self
    }

    /// As [`Self::refined`], and a single point if the root is a simple fraction.
    pub(crate) fn sharpened<S: Exact>(self, p: &Polynomial<S>, bits: u32) -> Self {
        let narrow = self.refined(p, bits);
        let guess = rational::simplest_between(&narrow.low, &narrow.high);
        if sign_at(p, &guess) == Ordering::Equal { Self::point(guess) } else { narrow }
    }
}

/// The sign of p(x), from an enclosure if that tells and exactly otherwise.
pub(crate) fn sign_at<S: Exact>(p: &Polynomial<S>, x: &BigRational) -> Ordering {
    let bits = 128 + 6 * p.degree() as u32;
    let quick = p.balls(bits).at(&Ball::from_rational(x, bits)).sign();
    quick.or_else(|| p.at(&x.clone().into()).sign()).unwrap_or(Ordering::Equal)
}

/// An n such that every complex root has |z| < 2ⁿ (Fujiwara's bound).
pub(in crate::exact) fn root_bound<S: Exact>(p: &Polynomial<S>) -> i64 {
    let balls = p.balls(8);
    let leading = balls.leading().gap().bits() - 1;
    let lower = balls.coefficients().iter().rev().enumerate().skip(1);
    let bounds = lower.filter(|(_, c)| !c.is_plain_zero());
    bounds.map(|(k, c)| (c.size().bits() - leading).div_euclid(k as i64) + 2).max().unwrap_or(0)
}

/// The positive roots of a square-free `p`, in increasing order and only as far as asked for.
pub(crate) fn positive_roots<S: Exact>(
    p: &Polynomial<S>,
) -> impl Iterator<Item = Bracket> + use<S> {
    simple_positive_roots(p, i64::MAX).flatten()
}

/// An interval that is too narrow to be cut again.
pub(super) struct Cluster {
    /// Counted with their multiplicities.
    pub most_roots: usize,
}

/// Likewise for any `p`. Roots that agree to `bits` bits or more may come as a cluster.
pub(super) fn simple_positive_roots<S: Exact>(
    p: &Polynomial<S>,
    bits: i64,
) -> impl Iterator<Item = Result<Bracket, Cluster>> + use<S> {
    let mut whole = p.split_at_zero().1.coefficients().to_vec();
    S::take_content(&mut whole);
    let reversed = Polynomial::new(whole.iter().rev().cloned().collect());
    let p = Polynomial::new(whole);
    let mut pending = Vec::new();
    if sign_changes(p.coefficients()) > 0 {
        let (low, high) = (power_of_two(-root_bound(&reversed)), power_of_two(root_bound(&p)));
        pending.push(Bracket { low, high });
    }
    std::iter::from_fn(move || {
        while let Some(interval) = pending.pop() {
            match descartes_bound(&p, &interval) {
                0 => {}
                1 => return Some(Ok(interval)),
                most_roots if interval.shared_bits() >= bits => {
                    return Some(Err(Cluster { most_roots }));
                }
                _ => {
                    let cut = cut_point(&p, &interval);
                    pending.push(Bracket { low: cut.clone(), high: interval.high });
                    pending.push(Bracket { low: interval.low, high: cut });
                }
            }
        }
        None
    })
}

/// All real roots of a square-free `p`, in increasing order.
pub(crate) fn real_roots<S: Exact>(p: &Polynomial<S>) -> Vec<Bracket> {
    let mirror = |root: Bracket| Bracket { low: -root.high, high: -root.low };
    let mut roots: Vec<_> = positive_roots(&p.reflected()).map(mirror).collect();
    roots.reverse();
    if p.coefficient(0).is_exactly_zero() {
        roots.push(Bracket::point(BigRational::zero()));
    }
    roots.extend(positive_roots(p));
    roots
}

/// A point inside that is not a root; the geometric middle while the ends are far apart.
fn cut_point<S: Exact>(p: &Polynomial<S>, interval: &Bracket) -> BigRational {
    let (low, high) = (rough_log2(&interval.low), rough_log2(&interval.high));
    let mut cut = if high - low > 4 { power_of_two((low + high) / 2) } else { interval.midpoint() };
    while sign_at(p, &cut) == Ordering::Equal {
        cut = rational::midpoint(&cut, &interval.high);
    }
    cut
}

/// Sign changes of (1+x)ⁿ p((high + low·x)/(1+x)): the number of roots inside, if it is 0 or 1.
fn descartes_bound<S: Exact>(p: &Polynomial<S>, interval: &Bracket) -> usize {
    let width = interval.width();
    let unit = rational::content([&interval.low, &width].into_iter());
    let whole = |x: &BigRational| S::from(rational::multiple_of(x, &ratio(1, unit.denom().abs())));
    let mut c = p.coefficients().to_vec();
    c.reverse();
    stretch(&mut c, &S::integer(unit.denom().clone()));
    c.reverse();
    let start = whole(&interval.low);
    taylor_shift(&mut c, |x| x.times(&start));
    stretch(&mut c, &whole(&width));
    c.reverse();
    taylor_shift(&mut c, S::clone);
    sign_changes(&c)
}

fn stretch<S: Scalar>(coefficients: &mut [S], factor: &S) {
    let mut power = S::one();
    for c in coefficients.iter_mut().skip(1) {
        power = power.times(factor);
        *c = c.times(&power);
    }
}

/// p(x) becomes p(x + a), given multiplication by a.
fn taylor_shift<S: Scalar>(c: &mut [S], times_a: impl Fn(&S) -> S) {
    for done in 0..c.len() {
        for k in (done..c.len() - 1).rev() {
            c[k] = c[k].plus(&times_a(&c[k + 1]));
        }
    }
}

fn sign_changes<S: Exact>(coefficients: &[S]) -> usize {
    let signs = coefficients.iter().filter_map(S::sign).filter(|&sign| sign != Ordering::Equal);
    signs.collect::<Vec<_>>().windows(2).filter(|pair| pair[0] != pair[1]).count()
}
