//! The four quantities of the theorems along a run, computed or exact.

use std::array::from_fn;

use super::instance::{Instance, Signal, Solution};
use crate::error::Result;
use crate::numeric::linear::vectors::add_multiple;
use crate::numeric::stepping::quadrature::gauss_legendre;
use crate::numeric::stepping::stepper::Start;
use crate::numeric::{Matrix, Method, Real, Step, Stepper};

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
    /// By how much the last step missed its equations, if the run makes up for that.
    defect: Option<Vec<T>>,
    taken: usize,
    u: Vec<T>,
    /// A⋆u.
    image: Vec<T>,
    x: Vec<T>,
    v: Vec<T>,
}

impl<'a, T: Real> Computed<'a, T> {
    /// Its factors may take so many `bytes`. A twin differs from the plain run in nothing but its
    /// method and its round-off.
    pub fn new(
        instance: &'a Instance<T>,
        method: &'a Method<T>,
        (steps, substeps): (usize, usize),
        twin: bool,
        bytes: usize,
    ) -> Result<Self> {
        let k = instance.end.clone() / T::from_usize(steps * substeps);
        let stepper = Stepper::within(&instance.system, method, k.clone(), bytes)?;
        Self::started(instance, method, stepper, (k, substeps), twin)
    }

    /// A twin that borrows the factors of this run. Their round-off is the same in every step, and
    /// would be the same in both runs. So this twin takes it out again, a step later.
    pub fn twin(&self, method: &'a Method<T>) -> Result<Self> {
        let (stepper, step) = (self.stepper.shared_with(method)?, (self.k.clone(), self.substeps));
        let twin = Self::started(self.instance, method, stepper, step, true)?;
        Ok(Self { defect: Some(vec![T::zero(); twin.image.len()]), ..twin })
    }

    fn started(
        instance: &'a Instance<T>,
        method: &'a Method<T>,
        stepper: Stepper<'a, T>,
        (k, substeps): (T, usize),
        twin: bool,
    ) -> Result<Self> {
        let scale = T::from_f64(if twin { TWIN_SCALE } else { 1.0 });
        let jitter = if twin { T::epsilon() * T::from_f64(0.5) } else { T::zero() };
        let u: Vec<T> = instance.initial.iter().map(|u| u.times(&scale)).collect();
        let (x, image) = (vec![T::zero(); u.len()], instance.system.operator().apply(&u));
        let (defect, taken, v) = (None, 0, Vec::new());
        let mut run = Self {
            instance,
            method,
            stepper,
            k,
            substeps,
            scale,
            jitter,
            defect,
            taken,
            u,
            image,
            x,
            v,
        };
        run.v = run.right_hand_side()?;
        Ok(run)
    }

    /// What its factors take.
    pub fn bytes(&self) -> usize {
        self.stepper.bytes()
    }

    /// A⋆uₙ + F(tₙ).
    fn right_hand_side(&self) -> Result<Vec<T>> {
        let mut sum = self.image.clone();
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

    /// F and Ξ at the stage times of the next step.
    fn data(&self) -> Result<(Matrix<T>, Matrix<T>)> {
        let mut forcing = self.sample(&self.instance.forcing)?;
        if let Some(defect) = &self.defect {
            (0..forcing.rows()).for_each(|i| add_multiple(forcing.row_mut(i), &T::one(), defect));
        }
        Ok((forcing, self.sample(&self.instance.boundary)?))
    }

    /// The next quantities of N runs that share their factors.
    pub fn advance_together<const N: usize>(runs: [&mut Self; N]) -> Result<[Quantities<T>; N]> {
        let system = &runs[0].instance.system;
        for _ in 0..runs[0].substeps {
            let data = runs.iter().map(|run| run.data()).collect::<Result<Vec<_>>>()?;
            let steps = Stepper::step_together::<N>(from_fn(|n| {
                let (Self { stepper, u, image, .. }, (forcing, boundary)) = (&*runs[n], &data[n]);
                Start { stepper, u, image, forcing, boundary }
            }));
            let images = system.operator().apply_to_each(steps.each_ref().map(|x| &x.value[..]));
            for (n, (step, image)) in steps.into_iter().zip(images).enumerate() {
                runs[n].take(step, image, &data[n].0)?;
            }
        }
        Ok(runs.map(|run| run.quantities()))
    }

    /// Moves on to the end of a step with this `forcing`, where A⋆u is `image`.
    fn take(&mut self, step: Step<T>, image: Vec<T>, forcing: &Matrix<T>) -> Result<()> {
        let (system, method, b) = (&self.instance.system, self.method, self.method.b());
        // xₙ₊₁ = xₙ + kbᵀUₙ with Uₙ = 1uₙ + kQVₙ (Theorem 3.1, by Lemma 2.6).
        let mut mean = step.slopes.combine_rows(&method.q().combine_rows(b));
        mean.iter_mut().for_each(|x| *x *= &self.k);
        add_multiple(&mut mean, &b.iter().fold(T::zero(), |sum, b| sum + b), &self.u);
        add_multiple(&mut self.x, &self.k, &mean);
        if let Some(defect) = &mut self.defect {
            // bᵀ(A⋆U + F − MV).
            *defect = system.operator().apply(&mean);
            add_multiple(defect, &T::one(), &forcing.combine_rows(b));
            add_multiple(defect, &-T::one(), &system.mass().apply(&step.slopes.combine_rows(b)));
        }

        (self.u, self.image) = (step.value, image);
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

    fn quantities(&self) -> Quantities<T> {
        let [u, x] = self.instance.system.mass().apply_to_each([&self.u, &self.x]);
        let mut quantities = [u, x, self.v.clone(), self.image.clone()];
        if !self.scale.is_one() {
            let factor = T::one() / &self.scale;
            quantities.iter_mut().flatten().for_each(|x| *x *= &factor);
        }
        quantities
    }
}

impl<T: Real> Trajectory<T> for Computed<'_, T> {
    fn advance(&mut self) -> Result<Quantities<T>> {
        let [quantities] = Self::advance_together([self])?;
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
