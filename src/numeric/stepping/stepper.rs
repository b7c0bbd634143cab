//! The Runge-Kutta scheme (1.2) for a constrained problem.

use std::array::from_fn;
use std::sync::Arc;

use super::boundary::slopes_from_constraint;
use super::method::Method;
use super::stages::StageSolver;
use super::system::{MEMORY, System};
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::linear::dense::Matrix;
use crate::numeric::linear::vectors::add_multiple;
use crate::numeric::number::scalar::Real;

/// Steps of one length k for Mu̇ = A⋆u + F, Bu = Ξ:
///
/// MUₙ = 1Muₙ + kQ(A⋆Uₙ + F(tₙ + kc)),  BUₙ = Ξ(tₙ + kc),  uₙ₊₁ = r(∞)uₙ + bᵀQ⁻¹Uₙ.
///
/// It solves for the slopes V = k⁻¹Q⁻¹(Uₙ − 1uₙ) and sets uₙ₊₁ = uₙ + kbᵀV. Then round-off is
/// relative to the change in one step, and A⋆ never amplifies the error of a stage.
///
/// ```
/// use kutta::numeric::{Matrix, Method, Sparse, Stepper, System};
///
/// // u̇ = −u with no constraint, by the implicit Euler method.
/// let euler = Method::<f64>::new(&kutta::load("radau-iia:1")?)?;
/// let operator = Sparse::from_entries(1, 1, [(0, 0, -1.0)])?;
/// let system = System::new(operator, Sparse::from_entries(0, 1, [])?)?;
/// let stepper = Stepper::new(&system, &euler, 1.0)?;
/// let step = stepper.step(&[1.0], &Matrix::zeros(1, 1), &Matrix::zeros(1, 0));
/// assert_eq!(step.value, [0.5]);
/// # Ok::<(), kutta::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stepper<'a, T: Real> {
    system: &'a System<T>,
    method: &'a Method<T>,
    k: T,
    solver: Arc<StageSolver<'a, T>>,
    from_constraint: Matrix<T>,
}

/// The result of one step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step<T> {
    /// The slopes Vₙ, one row a stage. From u₀ = 0 they are ∂ᵏU.
    pub slopes: Matrix<T>,
    /// The new step value uₙ₊₁.
    pub value: Vec<T>,
}

/// What a step starts from: u with A⋆u, and F and Ξ at the stage times.
pub(crate) struct Start<'a, T: Real> {
    pub stepper: &'a Stepper<'a, T>,
    pub u: &'a [T],
    pub image: &'a [T],
    pub forcing: &'a Matrix<T>,
    pub boundary: &'a Matrix<T>,
}

impl<T: Real> Start<'_, T> {
    /// R and G of the stage equations.
    fn right_hand_sides(&self) -> (Matrix<T>, Matrix<T>) {
        let Self { stepper, u, image, forcing, boundary } = *self;
        let (m, trace) = (stepper.method.stages(), stepper.system.constraint().apply(u));
        assert_eq!((forcing.rows(), forcing.columns()), (m, image.len()), "the shape of F");
        assert_eq!((boundary.rows(), boundary.columns()), (m, trace.len()), "the shape of Ξ");
        let mut residual = forcing.clone();
        (0..m).for_each(|i| add_multiple(residual.row_mut(i), &T::one(), image));
        let quotient = |i, j| (boundary[(i, j)].clone() - &trace[j]) / &stepper.k;
        (residual, &stepper.from_constraint * &Matrix::from_fn(m, trace.len(), quotient))
    }
}

fn from_constraint<T: Real>(system: &System<T>, method: &Method<T>) -> Result<Matrix<T>> {
    match system.constraint().rows() {
        0 => Ok(Matrix::zeros(method.stages(), method.stages())),
        _ => slopes_from_constraint(method),
    }
}

impl<'a, T: Real> Stepper<'a, T> {
    /// Factors the stage equations. A step then costs one sparse solve for each stage.
    ///
    /// # Errors
    /// If the scheme is not defined: under a constraint, Q must be invertible, or the method must
    /// be stiffly accurate and singular only through a zero row. Also if k is not positive, or the
    /// stage equations are singular or fill in past the limit.
    pub fn new(system: &'a System<T>, method: &'a Method<T>, k: T) -> Result<Self> {
        Self::within(system, method, k, MEMORY)
    }

    /// With so many bytes for its factors.
    pub(crate) fn within(
        system: &'a System<T>,
        method: &'a Method<T>,
        k: T,
        bytes: usize,
    ) -> Result<Self> {
        if !(k > T::zero() && k.magnitude().is_finite()) {
            return Err(Error::invalid("the step size must be positive"));
        }
        let from_constraint = from_constraint(system, method)?;
        let solver =
            StageSolver::new(system, method.q(), &k, bytes).map_err(|error| {
                match error.kind() {
                    ErrorKind::Numerical => error.about(format!(
                        "the stage equations have no unique solution for the step size {:.3e}",
                        k.as_f64()
                    )),
                    _ => error,
                }
            })?;
        Ok(Self { system, method, k, solver: solver.into(), from_constraint })
    }

    /// The steps of a method that differs only by round-off, with the stage equations of this one.
    pub(crate) fn shared_with(&self, method: &'a Method<T>) -> Result<Self> {
        Ok(Self { method, from_constraint: from_constraint(self.system, method)?, ..self.clone() })
    }

    /// What its factors take.
    pub(crate) fn bytes(&self) -> usize {
        self.solver.bytes()
    }

    /// One step from u. The rows of `forcing` and `boundary` are F and Ξ at the stage times.
    ///
    /// # Panics
    /// If a shape does not fit the system and the method.
    pub fn step(&self, u: &[T], forcing: &Matrix<T>, boundary: &Matrix<T>) -> Step<T> {
        let image = self.system.operator().apply(u);
        let [step] =
            Self::step_together([Start { stepper: self, u, image: &image, forcing, boundary }]);
        step
    }

    /// One step of each of N steppers that share their stage equations, in one pass through the factors.
    pub(crate) fn step_together<const N: usize>(starts: [Start<T>; N]) -> [Step<T>; N] {
        let solver = &starts[0].stepper.solver;
        assert!(starts.iter().all(|start| Arc::ptr_eq(&start.stepper.solver, solver)));
        let slopes = solver.solve(from_fn::<_, N, _>(|n| starts[n].right_hand_sides()));
        let mut steps = slopes.map(|slopes| Step { slopes, value: Vec::new() });
        for (step, Start { stepper, u, .. }) in steps.iter_mut().zip(&starts) {
            step.value = u.to_vec();
            add_multiple(
                &mut step.value,
                &stepper.k,
                &step.slopes.combine_rows(stepper.method.b()),
            );
        }
        steps
    }

    /// The stages Uₙ = 1uₙ + kQVₙ of a step from u.
    pub fn stages(&self, u: &[T], step: &Step<T>) -> Matrix<T> {
        let change = self.method.q() * &step.slopes;
        Matrix::from_fn(change.rows(), u.len(), |i, j| change[(i, j)].times(&self.k) + &u[j])
    }
}
