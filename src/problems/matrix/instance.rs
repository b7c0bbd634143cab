//! A matrix problem in one precision.

use std::array::from_fn;

use super::problem::{Given, MatrixProblem, Term};
use super::time::time_function::TimeFunction;
use crate::error::Result;
use crate::numeric::linear::vectors::add_multiple;
use crate::numeric::stepping::energy::Energy;
use crate::numeric::{Real, Sparse, System};

/// A vector function of time: a sum of g(t)·v and ġ(t)·w.
#[derive(Clone)]
pub(super) struct Signal<'a, T> {
    length: usize,
    terms: Vec<(&'a TimeFunction, Part, Vec<T>)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Value,
    Slope,
}

/// Mu, Mu̇ and A⋆u for a known solution u.
pub(super) struct Solution<'a, T> {
    pub value: Signal<'a, T>,
    pub slope: Signal<'a, T>,
    pub image: Signal<'a, T>,
}

pub(super) struct Instance<'a, T> {
    pub system: System<T>,
    /// For the norm, which needs no more digits than these.
    space: &'a System<f64>,
    energy: Option<&'a Energy<'a>>,
    pub end: T,
    pub forcing: Signal<'a, T>,
    pub boundary: Signal<'a, T>,
    pub initial: Vec<T>,
    pub solution: Option<Solution<'a, T>>,
}

impl<'a, T: Real> Instance<'a, T> {
    pub fn new(problem: &'a MatrixProblem, energy: Option<&'a Energy<'a>>) -> Result<Self> {
        let (system, space) = (problem.system.convert(|&x| T::from_f64(x)), &problem.system);
        let (n, unknowns, end) = (system.equations(), system.unknowns(), T::from_f64(problem.end));
        Ok(match &problem.given {
            Given::Data { forcing, boundary, initial } => Self {
                forcing: Signal::new(n, forcing),
                boundary: Signal::new(unknowns - n, boundary),
                initial: initial.iter().map(|&x| T::from_f64(x)).collect(),
                solution: None,
                system,
                space,
                energy,
                end,
            },
            Given::Solution(terms) => {
                let u = Signal::new(unknowns, terms);
                let solution = Solution {
                    value: u.mapped(system.mass(), Part::Value),
                    slope: u.mapped(system.mass(), Part::Slope),
                    image: u.mapped(system.operator(), Part::Value),
                };
                // F = Mu̇ − A⋆u.
                let mut forcing = u.mapped(&system.operator().map(|x| -x.clone()), Part::Value);
                forcing.terms.extend(solution.slope.terms.iter().cloned());
                let boundary = u.mapped(system.constraint(), Part::Value);
                let initial = u.at(&T::zero(), &T::one())?;
                Self {
                    system,
                    space,
                    energy,
                    end,
                    forcing,
                    boundary,
                    initial,
                    solution: Some(solution),
                }
            }
        })
    }

    /// For each of N sets of four elements of X: their norms, and the energy norm of the first, or 0
    /// if there is none.
    pub fn norms<const N: usize>(&self, mut sets: [[Vec<f64>; 4]; N]) -> [[f64; 5]; N] {
        let scales = sets.each_mut().map(|set| set.each_mut().map(|f| bring_into_range(f)));
        let firsts = sets.each_ref().map(|set| &set[0][..]);
        let energies = self.energy.map_or([0.0; N], |energy| energy.norms(firsts));
        from_fn(|n| {
            let norms = self.space.norms(sets[n].each_ref().map(Vec::as_slice));
            from_fn(|i| norms.get(i).map_or(energies[n] * scales[n][0], |x| x * scales[n][i]))
        })
    }
}

/// Divides by a power of two, and returns it. That keeps the squares in range, and changes no digit.
fn bring_into_range(f: &mut [f64]) -> f64 {
    let size = f.iter().map(|x| x.abs()).fold(0.0, f64::max);
    if (1e-100..1e100).contains(&size) || !size.is_normal() {
        return 1.0;
    }
    let scale = size.log2().round().exp2();
    f.iter_mut().for_each(|x| *x /= scale);
    scale
}

impl<'a, T: Real> Signal<'a, T> {
    fn new(length: usize, terms: &'a [Term]) -> Self {
        let vector = |term: &Term| term.vector.iter().map(|&x| T::from_f64(x)).collect();
        Self { length, terms: terms.iter().map(|t| (&t.time, Part::Value, vector(t))).collect() }
    }

    /// The matrix times this sum of values, or times its derivative.
    fn mapped(&self, matrix: &Sparse<T>, part: Part) -> Self {
        let terms = self.terms.iter().map(|(time, _, vector)| (*time, part, matrix.apply(vector)));
        Self { length: matrix.rows(), terms: terms.collect() }
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// The value at t, times `scale`.
    pub fn at(&self, t: &T, scale: &T) -> Result<Vec<T>> {
        let mut sum = vec![T::zero(); self.length];
        self.add_to(&mut sum, &[(t.clone(), scale.clone())])?;
        Ok(sum)
    }

    /// Adds the values at some times, each with its weight.
    pub fn add_to(&self, sum: &mut [T], samples: &[(T, T)]) -> Result<()> {
        for (function, part, vector) in &self.terms {
            let mut factor = T::zero();
            for (t, weight) in samples {
                let jet = function.at(t);
                let value = if *part == Part::Value { jet.value } else { jet.slope };
                if !value.magnitude().is_finite() {
                    return Err(function.failure.clone().about(format!("at t = {}", t.as_f64())));
                }
                factor.add_product(weight, &value);
            }
            add_multiple(sum, &factor, vector);
        }
        Ok(())
    }
}
