//! What kind of operator A is, from a few products and solves with a rough vector.

use super::problem::MatrixProblem;
use crate::numeric::System;
use crate::numeric::stepping::energy::Energy;

/// Enough for the largest eigenvalue of a difference operator to within 3%.
const ITERATIONS: usize = 24;
/// An operator transports if its skew part is this share of its symmetric one. Upwinding has 0.58.
const SKEW_SHARE: f64 = 0.35;
/// A step that multiplies the norm by this much shows that no semigroup is bounded in that norm.
const MAX_GROWTH: f64 = 10.0;

/// The fastest part of the operator.
pub(super) struct Stiffness {
    /// An estimate of the spectral radius of A.
    pub radius: f64,
    /// Whether it damps, as in diffusion, or oscillates, as in waves and transport.
    pub diffusive: bool,
}

/// Against Assumption 1.1.
pub(super) struct Growth {
    pub message: String,
    /// The steps are so short that A acts as a bounded operator, which any norm suits.
    pub is_resolved: bool,
}

/// An element of X with all frequencies in it.
fn rough(system: &System<f64>, seed: u64) -> Vec<f64> {
    let entry = |i: usize| {
        let x = ((seed << 32) + i as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((x ^ (x >> 31)).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 11) as f64 / 2f64.powi(53) - 0.5
    };
    system.mass().apply(&extended(system, (0..system.equations()).map(entry)))
}

/// With zeros for the unknowns that have no equation.
fn extended(system: &System<f64>, own: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut u = vec![0.0; system.unknowns()];
    system.own_unknowns().iter().zip(own).for_each(|(&j, x)| u[j] = x);
    u
}

impl MatrixProblem {
    /// The sizes of the symmetric and of the skew part of A⋆, on the unknowns that have an equation.
    fn parts(&self) -> (f64, f64) {
        let (operator, own) = (self.system.operator(), self.system.own_unknowns());
        let mirrored = operator
            .entries()
            .filter_map(|(i, j, x)| Some((x, operator.entry(own.binary_search(&j).ok()?, own[i]))));
        // An entry with no mirror stands for that zero too.
        let add = |(even, odd): (f64, f64), (x, y): (&f64, f64)| {
            let weight = if y == 0.0 { 2.0 } else { 1.0 };
            (even + weight * (x + y).powi(2), odd + weight * (x - y).powi(2))
        };
        let (even, odd) = mirrored.fold((0.0, 0.0), add);
        (even.sqrt(), odd.sqrt())
    }

    /// By the power method, two products at a time, since the eigenvalues of a wave come in pairs.
    pub fn stiffness(&self) -> Stiffness {
        let system = &self.system;
        let (mut f, mut factors) = (rough(system, 0), [0.0; 2]);
        for _ in 0..ITERATIONS {
            let [own] = system.riesz([&f]);
            let image = system.operator().apply(&extended(system, own));
            let size = image.iter().map(|x| x * x).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
            (f, factors) = (image.into_iter().map(|x| x / size).collect(), [factors[1], size]);
        }
        let (symmetric, skew) = self.parts();
        Stiffness {
            radius: (factors[0] * factors[1]).sqrt(),
            diffusive: skew < SKEW_SHARE * symmetric,
        }
    }

    /// By Hille and Yosida, (I − kA)⁻¹ is bounded as k → 0 if A generates a semigroup. This tries the
    /// shortest step of the study, and two that are much shorter.
    pub fn growth(&self, steps: usize, bytes: usize) -> Option<Growth> {
        let (symmetric, skew) = self.parts();
        // A normal operator has no growth beyond its spectrum.
        if symmetric.min(skew) <= 1e-8 * symmetric.max(skew) {
            return None;
        }
        let (system, f) = (&self.system, rough(&self.system, 0));
        let growth = |k: f64| {
            Some((k, system.norm(&system.resolvent(k, &f, bytes).ok()?) / system.norm(&f)))
        };
        let all: Vec<(f64, f64)> = [1.0, 16.0, 256.0]
            .iter()
            .filter_map(|shorter| growth(self.end / steps as f64 / shorter))
            .collect();
        let &(k, worst) =
            all.iter().max_by(|x, y| x.1.total_cmp(&y.1)).filter(|worst| worst.1 > MAX_GROWTH)?;
        let message = format!(
            "Assumption 1.1 fails: A generates no semigroup that is bounded in this norm, since an implicit \
             Euler step of length {k:.1e} multiplies a norm by {worst:.0}; for the wave system u' = v, \
             Mv' = −Ku, write the first row as Ku' = Kv, so that the mass is diag(K, M)"
        );
        Some(Growth {
            message,
            is_resolved: all.get(1).is_some_and(|shorter| 12.0 * shorter.1 < all[0].1),
        })
    }

    /// The energy norm, if A is self-adjoint in the norm of the problem.
    pub fn energy(&self, bytes: usize) -> Option<Energy<'_>> {
        let [f, g] = [0, 1].map(|seed| rough(&self.system, seed));
        Energy::new(&self.system, [&f, &g], bytes)
    }

    /// Whether A⋆ has a positive diagonal, as a stiffness matrix does and a generator should not.
    pub fn has_wrong_sign(&self) -> bool {
        let mut own = self.system.own_unknowns().iter().enumerate();
        self.system.equations() > 1 && own.all(|(i, &j)| self.system.operator().entry(i, j) > 0.0)
    }
}
