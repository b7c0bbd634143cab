//! The numbers bᵀQʲc^ℓ, on which every linear property rests.

use std::collections::HashMap;

use num_bigint::BigInt;

use crate::exact::linear::Vector;
use crate::exact::polynomial::Polynomial;
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::Algebra;

/// Computes each moment once, and only when it is asked for.
pub(crate) struct Moments<'a, S> {
    pub method: &'a Algebra<S>,
    /// bᵀQʲ
    rows: Vec<Vector<S>>,
    /// c^ℓ
    powers: Vec<Vector<S>>,
    known: HashMap<(usize, usize), S>,
}

impl<'a, S: Scalar> Moments<'a, S> {
    pub fn new(method: &'a Algebra<S>) -> Self {
        Self {
            method,
            rows: vec![method.b.clone()],
            powers: vec![method.one.clone()],
            known: HashMap::new(),
        }
    }

    /// bᵀQ⁰, …, bᵀQʲ
    pub fn rows_through(&mut self, j: usize) -> &[Vector<S>] {
        while self.rows.len() <= j {
            self.rows.push(self.method.q.apply_transposed(&self.rows[self.rows.len() - 1]));
        }
        &self.rows[..=j]
    }

    pub fn power(&mut self, l: usize) -> &Vector<S> {
        while self.powers.len() <= l {
            self.powers.push(self.method.c.apply(&self.powers[self.powers.len() - 1]));
        }
        &self.powers[l]
    }

    pub fn get(&mut self, j: usize, l: usize) -> S {
        self.rows_through(j);
        self.power(l);
        self.known.entry((j, l)).or_insert_with(|| self.rows[j].dot(&self.powers[l])).clone()
    }

    /// γ(t)·Φ(t) − 1 for the tree with Φ(t) = bᵀQʲc^ℓ.
    pub fn residual(&mut self, j: usize, l: usize) -> S {
        let density: BigInt = (l + 1..=j + l + 1).map(BigInt::from).product();
        self.get(j, l).times_integer(density).minus(&S::one())
    }

    /// r(z)·det(I − zQ). It has degree at most m, so the series of r up to zᵐ fixes it.
    pub fn stability_numerator(&mut self, determinant: &Polynomial<S>) -> Polynomial<S> {
        let m = self.method.stages();
        let series = std::iter::once(S::one()).chain((0..m).map(|j| self.get(j, 0)));
        Polynomial::new(series.collect()).times_below(determinant, m + 1)
    }

    /// τ_ℓ = c^ℓ − ℓ·Q·c^(ℓ−1)
    pub fn stage_defect(&mut self, l: usize) -> Vector<S> {
        self.power(l);
        let integrated = self.method.q.apply(&self.powers[l - 1]);
        Vector::combination(&[(S::one(), &self.powers[l]), (S::integer(l).negated(), &integrated)])
    }
}
