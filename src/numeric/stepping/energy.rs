//! The energy norm ‖(−A)^½ f‖ of a system whose generator is self-adjoint.

use super::system::System;
use crate::numeric::linear::factors::Factors;
use crate::numeric::linear::plan::Plan;
use crate::numeric::linear::sparse::Sparse;
use crate::numeric::linear::vectors::dot;

/// Files hold their matrices to about this relative accuracy, or better.
const ACCURACY: f64 = 1e-8;

/// Applies A, which is A⋆ on the kernel of B.
pub(crate) struct Energy<'a> {
    system: &'a System<f64>,
    /// The factors of B on the unknowns that have no equation, if there are any.
    boundary: Option<Factors<f64>>,
}

impl<'a> Energy<'a> {
    /// `None` unless A is self-adjoint and dissipative in the norm of X, as far as two elements
    /// with all frequencies in them show.
    pub fn new(system: &'a System<f64>, samples: [&[f64]; 2], bytes: usize) -> Option<Self> {
        let (others, constraint) = (system.boundary_unknowns(), system.constraint());
        let mut places = vec![None; system.unknowns()];
        others.iter().enumerate().for_each(|(k, &j)| places[j] = Some(k));
        let entries = constraint.entries().filter_map(|(i, j, &x)| Some((i, places[j]?, x)));
        let square = Sparse::from_entries(others.len(), others.len(), entries).ok()?;
        let factors = || Plan::new(&square.map(|_| 1.0), false)?.factor(&square, bytes);
        let boundary = (!others.is_empty()).then(factors).transpose().ok()?;
        let energy = Self { system, boundary };

        let [(f, u), (g, v)] = energy.representatives(samples);
        let form = |f: &[f64], u: &[f64]| -dot(f, &system.operator().apply(u));
        let (ff, gg) = (form(&f, &u), form(&g, &v));
        // A sum of n terms with random signs has about √n times the size of one.
        let mixed = (ff / f.len() as f64).sqrt() * gg.sqrt();
        let is_symmetric = (form(&f, &v) - form(&g, &u)).abs() <= ACCURACY * mixed;
        // If M and B both tie the boundary to the inside, u is not the element that was asked for.
        let missed: Vec<f64> =
            system.mass().apply(&u).iter().zip(samples[0]).map(|(x, y)| x - y).collect();
        let is_found = system.norm(&missed) <= ACCURACY * system.norm(samples[0]);
        (ff > 0.0 && is_symmetric && is_found).then_some(energy)
    }

    /// M₀⁻¹f, and that with the boundary values which put it in the kernel of B.
    fn representatives<const N: usize>(&self, f: [&[f64]; N]) -> [(Vec<f64>, Vec<f64>); N] {
        let system = self.system;
        system.riesz(f).map(|inside| {
            let mut u = vec![0.0; system.unknowns()];
            system.own_unknowns().iter().zip(&inside).for_each(|(&j, &x)| u[j] = x);
            let mut values = system.constraint().apply(&u);
            self.boundary.iter().for_each(|lu| lu.solve([&mut values]));
            system.boundary_unknowns().iter().zip(values).for_each(|(&j, x)| u[j] = -x);
            (inside, u)
        })
    }

    /// √(−Af, f) for N elements f of X.
    pub fn norms<const N: usize>(&self, f: [&[f64]; N]) -> [f64; N] {
        let (system, pairs) = (self.system, self.representatives(f));
        let images = system.operator().apply_to_each(pairs.each_ref().map(|(_, u)| &u[..]));
        std::array::from_fn(|n| (dot(&pairs[n].0, &images[n]).abs() * system.weight()).sqrt())
    }
}
