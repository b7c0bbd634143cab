//! The four quantities of the theorems along a run, computed or exact.

use super::instance::{Instance, Signal, Solution};
use crate::error::Result;
use crate::numeric::linear::dense::add_multiple;
use crate::numeric::stepping::quadrature::gauss_legendre;
use crate::numeric::{Matrix, Method, Real, Stepper};

/// The factor on a twin's data. It is no power of 2, so every operation rounds differently.
const TWIN_SCALE: f64 = 0.7;

/// u, its integral x, its derivative v and A⋆u at one step point, as elements of X.
pub(super) type Quantities<T> = [Vec<T>; 4];

/// Anything that yields the quantities at one step point after the other.
pub(super) trait Trajectory<T> {
    fn advance(&mut self) -> Result<Quantities<T>>;
}

/// The Runge-Kutta approximation. It keeps only the present step, so memory does not grow with
/// the steps.
pub(super) struct Computed<'a, T: Real> {
    instance: &'a Instance<'a, T>,
    method: &'a Method<T>,
    stepper: Stepper<'a, T>,
    k: T,
    /// The steps taken between two step points that are reported.
    substeps: usize,
    /// A factor on all data, which is divided out again.
    scale: T,
    /// The relative amount by which the stage times are moved, up and down in turn.
    jitter: T,
    taken: usize,
    u: Vec<T>,
    x: Vec<T>,
    v: Vec<T>,
}

impl<'a, T: Real> Computed<'a, T> {
    /// A twin differs from the plain run in nothing but its round-off.
    pub fn new(
        instance: &'a Instance<T>,
        method: &'a Method<T>,
        (steps, substeps): (usize, usize),
        twin: bool,
        bytes: usize,
    ) -> Result<Self> {
        let system = &instance.system;
        let scale = T::from_f64(if twin { TWIN_SCALE } else { 1.0 });
        let jitter = if twin { T::epsilon() * T::from_f64(0.5) } else { T::zero() };
        let k = instance.end.clone() / T::from_usize(steps * substeps);
        let stepper = Stepper::within(system, method, k.clone(), bytes)?;
        let u: Vec<T> = instance.initial.iter().map(|u| u.times(&scale)).collect();
        let x = vec![T::zero(); u.len()];
        let mut run = Self {
            instance,
            method,
            stepper,
            k,
            substeps,
            scale,
            jitter,
            taken: 0,
            u,
            x,
            v: vec![],
        };
        run.v = run.right_hand_side()?;
        Ok(run)
    }

    /// A⋆uₙ + F(tₙ).
    fn right_hand_side(&self) -> Result<Vec<T>> {
        let mut sum = self.instance.system.operator().apply(&self.u);
        let t = T::from_usize(self.taken) * &self.k;
        self.instance.forcing.add_to(&mut sum, &[(t, self.scale.clone())])?;
        Ok(sum)
    }

    fn sample(&self, signal: &Signal<T>) -> Result<Matrix<T>> {
        let mut samples = Matrix::zeros(self.method.stages(), signal.length());
        for (i, t) in self.method.stage_times(&self.k, self.taken).into_iter().enumerate() {
            let shift = t.times(&self.jitter);
            let t = if i % 2 == 0 { t + shift } else { t - shift };
            signal.add_to(samples.row_mut(i), &[(t, self.scale.clone())])?;
        }
        Ok(samples)
    }

    fn step(&mut self) -> Result<()> {
        let (Instance { system, forcing, boundary, .. }, method) = (self.instance, self.method);
        let step = self.stepper.step(&self.u, &self.sample(forcing)?, &self.sample(boundary)?);

        // xₙ₊₁ = xₙ + kbᵀUₙ with Uₙ = 1uₙ + kQVₙ (Theorem 3.1, by Lemma 2.6).
        let mut mean = step.slopes.combine_rows(&method.q().combine_rows(method.b()));
        mean.iter_mut().for_each(|x| *x *= &self.k);
        add_multiple(&mut mean, &method.b().iter().fold(T::zero(), |sum, b| sum + b), &self.u);
        add_multiple(&mut self.x, &self.k, &mean);

        self.u = step.value;
        self.taken += 1;
        // The post-processing of V = ∂ᵏU (Proposition 3.7), which is its last stage in Theorem 3.2.
        self.v = match (method.final_stage(), method.inverse()) {
            (Some(stage), _) => system.mass().apply(step.slopes.row(stage)),
            (None, Ok(inverse)) => {
                let mut v = system.mass().apply(&step.slopes.combine_rows(&inverse.weights));
                add_multiple(&mut v, &inverse.r_infinity, &self.v);
                v
            }
            (None, Err(_)) => self.right_hand_side()?,
        };
        Ok(())
    }
}

impl<T: Real> Trajectory<T> for Computed<'_, T> {
    fn advance(&mut self) -> Result<Quantities<T>> {
        (0..self.substeps).try_for_each(|_| self.step())?;
        let (mass, operator) = (self.instance.system.mass(), self.instance.system.operator());
        let mut quantities =
            [mass.apply(&self.u), mass.apply(&self.x), self.v.clone(), operator.apply(&self.u)];
        if !self.scale.is_one() {
            let factor = T::one() / &self.scale;
            quantities.iter_mut().flatten().for_each(|x| *x *= &factor);
        }
        Ok(quantities)
    }
}

/// A manufactured solution.
pub(super) struct Exact<'a, T> {
    solution: &'a Solution<'a, T>,
    k: T,
    rule: Vec<(T, T)>,
    taken: usize,
    x: Vec<T>,
}

impl<'a, T: Real> Exact<'a, T> {
    /// The integral comes from a Gauss rule whose order is 20 above any that the stages allow.
    pub fn new(solution: &'a Solution<T>, k: T, stages: usize) -> Self {
        let x = vec![T::zero(); solution.value.length()];
        Self { solution, k, rule: gauss_legendre(stages + 10), taken: 0, x }
    }
}

impl<T: Real> Trajectory<T> for Exact<'_, T> {
    fn advance(&mut self) -> Result<Quantities<T>> {
        let (Solution { value, slope, image }, k) = (self.solution, &self.k);
        let shifted = |(c, w): &(T, T)| ((T::from_usize(self.taken) + c) * k, w.times(k));
        let samples: Vec<_> = self.rule.iter().map(shifted).collect();
        value.add_to(&mut self.x, &samples)?;
        self.taken += 1;
        let (t, one) = (T::from_usize(self.taken) * k, T::one());
        Ok([value.at(&t, &one)?, self.x.clone(), slope.at(&t, &one)?, image.at(&t, &one)?])
    }
}
