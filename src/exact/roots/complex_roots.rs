//! Encloses all complex roots: Aberth's iteration finds them, and enclosures certify them.

use num_rational::BigRational;

use super::real_roots::root_bound;
use crate::exact::ball::{Ball, Exact, Magnitude};
use crate::exact::polynomial::Polynomial;
use crate::exact::rational::{power_of_two, ratio};
use crate::exact::scalar::Scalar;

/// A disc in the complex plane that holds exactly one root.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Disc {
    /// The real part of its centre.
    pub re: BigRational,
    /// The imaginary part of its centre.
    pub im: BigRational,
    /// The root is no further from the centre.
    pub radius: BigRational,
}

#[derive(Clone)]
struct Complex(Ball, Ball);

impl Complex {
    fn real(x: Ball) -> Self {
        Self(x, Ball::zero())
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.plus(&other.0), self.1.plus(&other.1))
    }

    fn minus(&self, other: &Self) -> Self {
        Self(self.0.minus(&other.0), self.1.minus(&other.1))
    }

    fn times(&self, other: &Self) -> Self {
        let re = Ball::dot([(&self.0, &other.0), (&self.1.negated(), &other.1)].into_iter());
        Self(re, Ball::dot([(&self.0, &other.1), (&self.1, &other.0)].into_iter()))
    }

    fn reciprocal(&self) -> Self {
        let scale = Ball::dot([(&self.0, &self.0), (&self.1, &self.1)].into_iter()).reciprocal();
        Self(self.0.times(&scale), self.1.times(&scale).negated())
    }

    fn center(&self) -> Self {
        Self(self.0.center(), self.1.center())
    }

    fn size(&self) -> Magnitude {
        self.0.size().plus(self.1.size())
    }

    fn gap(&self) -> Magnitude {
        self.0.gap().max(self.1.gap())
    }
}

/// Disjoint discs around the distinct roots of `p`, each far smaller than its distance from 0;
/// `None` if the iteration does not separate them. `p(0)` must not be zero.
pub(crate) fn complex_roots<S: Exact>(p: &Polynomial<S>) -> Option<Vec<Disc>> {
    let p = p.square_free();
    let mut roots = starting_points(&p);
    [192, 600, 2_000]
        .into_iter()
        .find_map(|bits| certify(&iterate(&p, &mut roots, bits, bits / 2), &roots))
}

/// All roots with their multiplicities, good enough for a picture: real and imaginary parts.
#[cfg(feature = "plots")]
pub(crate) fn estimates<S: Exact>(p: &Polynomial<S>) -> Vec<(Ball, Ball)> {
    let mut roots = starting_points(p);
    iterate(p, &mut roots, 128 + 20 * p.degree().min(24) as u32, 24);
    roots.into_iter().map(|z| (z.0, z.1)).collect()
}

/// A spiral, so that no symmetry of the polynomial traps the iteration.
fn starting_points<S: Exact>(p: &Polynomial<S>) -> Vec<Complex> {
    let ball = |x: BigRational| Ball::from_rational(&x, 64);
    let turn = Complex(ball(ratio(-3, 5)), ball(ratio(81, 100)));
    let first = Complex::real(ball(power_of_two(root_bound(p) - 4)));
    std::iter::successors(Some(first), |z| Some(z.times(&turn).center()))
        .skip(1)
        .take(p.degree())
        .collect()
}

/// Iterates until the steps are below 2^−`accuracy`, and returns the enclosure of `p` that it used.
fn iterate<S: Exact>(
    p: &Polynomial<S>,
    roots: &mut [Complex],
    bits: u32,
    accuracy: u32,
) -> Polynomial<Ball> {
    let bits = bits + 4 * p.degree() as u32;
    let balls = p.balls(bits);
    for z in roots.iter_mut() {
        *z = Complex(z.0.with_precision(bits), z.1.with_precision(bits));
    }
    for _ in 0..100 + 8 * p.degree() {
        if aberth_sweep(&balls, roots) <= Magnitude::new(1, -i64::from(accuracy)) {
            break;
        }
    }
    balls
}

/// p(z) and p′(z).
fn horner(p: &Polynomial<Ball>, z: &Complex) -> (Complex, Complex) {
    let zero = Complex::real(Ball::zero());
    p.coefficients().iter().rev().fold((zero.clone(), zero), |(value, slope), c| {
        (value.times(z).plus(&Complex::real(c.clone())), slope.times(z).plus(&value))
    })
}

/// Moves each root once, and returns the largest relative step.
fn aberth_sweep(p: &Polynomial<Ball>, roots: &mut [Complex]) -> Magnitude {
    let mut largest = Magnitude::ZERO;
    for i in 0..roots.len() {
        let (value, slope) = horner(p, &roots[i]);
        let others = (0..roots.len()).filter(|&j| j != i);
        let repulsion = others.fold(Complex::real(Ball::zero()), |sum, j| {
            sum.plus(&roots[i].minus(&roots[j]).reciprocal())
        });
        let step = value.times(&slope.minus(&value.times(&repulsion)).center().reciprocal());
        roots[i] = roots[i].minus(&step).center();
        largest = largest.max(step.center().size().times(roots[i].gap().reciprocal()));
    }
    largest
}

/// Some root lies within n·|p/p′| of any point, so n disjoint such discs hold one root each.
fn certify(p: &Polynomial<Ball>, roots: &[Complex]) -> Option<Vec<Disc>> {
    let radius = |z: &Complex| {
        let (value, slope) = horner(p, z);
        value.size().times(slope.gap().reciprocal()).times(Magnitude::new(roots.len() as u64, 0))
    };
    let radii: Vec<Magnitude> = roots.iter().map(radius).collect();
    let small = |i: usize| radii[i].times(Magnitude::new(1, 64)) < roots[i].gap();
    let apart = |i: usize, j: usize| radii[i].plus(radii[j]) < roots[i].minus(&roots[j]).gap();
    let disc = |(z, radius): (&Complex, &Magnitude)| Disc {
        re: z.0.midpoint(),
        im: z.1.midpoint(),
        radius: radius.to_rational(),
    };
    let certified = (0..roots.len()).all(|i| small(i) && (0..i).all(|j| apart(i, j)));
    certified.then(|| roots.iter().zip(&radii).map(disc).collect())
}
