//! The values at which a stability verdict can change, and the verdicts at those values.
//!
//! While det(I − zQ) and N keep their degrees and share as many roots, and E keeps its lowest and its
//! highest power and as many distinct roots, no root of E enters or leaves y > 0. Where E ≥ 0 no pole
//! crosses the imaginary axis either, since E < 0 at a pole.

use crate::analysis::findings::Findings;
use crate::analysis::order::moments::Moments;
use crate::analysis::rates::modes::damping;
use crate::analysis::stability::modulus_squared;
use crate::analysis::stability::quadratic;
use crate::analysis::witness::{Verdict, Witness};
use crate::exact::linear::Matrix;
use crate::exact::number::Number;
use crate::exact::polynomial::Polynomial;
use crate::exact::polynomial::varying::Varying;
use crate::exact::roots::hurwitz::roots_in_right_half_plane;
use crate::exact::roots::positivity::least_sign;
use crate::exact::scalar::Scalar;

pub(super) struct Inequalities {
    /// r(z) = numerator/determinant, where these may share a factor.
    pub numerator: Polynomial<Varying>,
    pub determinant: Polynomial<Varying>,
    e: Polynomial<Varying>,
    /// The weights and the coefficients of det(I + zM). None is negative in an algebraically stable method.
    algebraic: Vec<Varying>,
    /// Whether Q has so few zero eigenvalues that the members may have rates.
    has_scheme: bool,
}

/// The numerators of 1 − r and 1 + r.
fn gaps(n: &Polynomial<Varying>, d: &Polynomial<Varying>) -> [Polynomial<Varying>; 2] {
    [d.minus(n), d.plus(n)]
}

/// E in the variable y², without its root at 0.
fn e_polynomial(
    numerator: &Polynomial<Varying>,
    denominator: &Polynomial<Varying>,
) -> Polynomial<Varying> {
    let e = modulus_squared(denominator).minus(&modulus_squared(numerator));
    Polynomial::new(e.coefficients().iter().step_by(2).cloned().collect()).split_at_zero().1
}

/// Zero where p and q share more roots than they usually do: their Bézout matrix is symmetric, and
/// lacks one rank for each common root, so this is the product of its non-zero eigenvalues.
fn extra_common_root(p: &Polynomial<Varying>, q: &Polynomial<Varying>) -> Varying {
    let (p, q) = (p.split_content().1, q.split_content().1);
    let minor = |i: usize, j: usize| {
        p.coefficient(i).times(&q.coefficient(j)).minus(&p.coefficient(j).times(&q.coefficient(i)))
    };
    let entry = |i: usize, j: usize| {
        Scalar::sum(&(0..=i.min(j)).map(|k| minor(i + j + 1 - k, k)).collect::<Vec<_>>())
    };
    Matrix::new(p.degree().max(q.degree()), entry).reversed_characteristic().leading()
}

impl Inequalities {
    pub fn new(moments: &mut Moments<'_, Varying>) -> Self {
        let (method, m) = (moments.method, moments.method.stages());
        let determinant = method.q.reversed_characteristic();
        let numerator = moments.stability_numerator(&determinant);
        // One sign that is always wrong settles it, as in every explicit method.
        let diagonal = (0..m).flat_map(|i| [method.b.get(i), quadratic::entry(method, i, i)]);
        let algebraic =
            diagonal.into_iter().find(Scalar::is_below_zero).map(|x| vec![x]).unwrap_or_else(
                || {
                    let form = Matrix::new(m, |i, j| quadratic::entry(method, i, j).negated());
                    [&method.b.to_vec()[..], form.reversed_characteristic().coefficients()].concat()
                },
            );
        let (e, has_scheme) =
            (e_polynomial(&numerator, &determinant), determinant.degree() >= (m - 1).max(1));
        Self { e, numerator, determinant, algebraic, has_scheme }
    }

    /// Those of the degree of det(I − zQ) are not among them.
    pub fn cuts(&self, stages: usize) -> Vec<Polynomial<Number>> {
        let e = &self.e;
        let (re, im) = self.determinant.on_imaginary_axis();
        let mut cuts = vec![self.numerator.leading(), e.coefficient(0), e.leading()];
        // With no pole, E < 0 far out, unless r is constant.
        if self.determinant.degree() > 0 {
            let pairs = [(&self.numerator, &self.determinant), (e, &e.derivative()), (&re, &im)];
            cuts.extend(pairs.map(|(p, q)| extra_common_root(p, q)));
        } else {
            cuts.extend(self.numerator.coefficients().iter().cloned());
        }
        if self.has_scheme {
            // A root enters the negative axis through 0 or ∞, or as a double one.
            let [below, above] = gaps(&self.numerator, &self.determinant);
            for p in [self.determinant.clone(), below.split_at_zero().1, above] {
                cuts.extend([p.coefficient(0), p.leading()]);
                cuts.extend((p.degree() > 1).then(|| extra_common_root(&p, &p.derivative())));
            }
        }
        // The eigenvalues of M change their signs only where its rank drops.
        cuts.extend(self.algebraic.iter().take(stages).chain(self.algebraic.last()).cloned());
        cuts.into_iter().map(|x| x.numerator).collect()
    }

    /// Turns the findings on a neighbour into those at `point`, where no equation starts to hold.
    /// Their values and witnesses stay those of the neighbour.
    pub fn decide_at(&self, point: &Number, findings: &mut Findings) {
        let there = |p: &Polynomial<Varying>| p.map(|c| c.taken_at(point));
        let (numerator, determinant) = (there(&self.numerator), there(&self.determinant));
        let (mut sign, has_good_spectrum) =
            (least_sign(&there(&self.e)), roots_in_right_half_plane(&determinant));
        let mut a_stable = sign.is_ge();
        // A common factor with all its roots on the right changes no verdict.
        if a_stable && !has_good_spectrum {
            let common = numerator.gcd(&determinant);
            let (n, d) = (numerator.over_factor(&common), determinant.over_factor(&common));
            (sign, a_stable) = (least_sign(&e_polynomial(&n, &d)), roots_in_right_half_plane(&d));
        }
        let limit = numerator.coefficient(determinant.degree()).over(&determinant.leading());
        let verdict = |holds: bool| Verdict::unless(!holds, || Witness::Signs);
        let stability = &mut findings.stability;
        stability.a_stable = verdict(a_stable);
        stability.l_stable = verdict(a_stable && limit.is_exactly_zero());
        let is_damped = sign.is_gt() && limit.minus(&Varying::one()).is_below_zero();
        stability.assumption_1_3 = verdict(is_damped);
        findings.assumption_1_2 = findings.invertible.and(&stability.a_stable);
        findings.spectrum = findings.invertible.and(&verdict(has_good_spectrum));
        if let Some(modes) = &mut findings.modes {
            let gaps = gaps(&numerator, &determinant);
            modes.damping = damping(&determinant, determinant.degree(), gaps.each_ref());
            modes.has_good_spectrum = has_good_spectrum;
        }
        findings.algebraically_stable =
            verdict(!self.algebraic.iter().any(|x| x.taken_at(point).is_below_zero()));
    }
}
