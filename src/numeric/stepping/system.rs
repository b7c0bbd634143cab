//! The constrained problem Mu̇ = A⋆u + F, Bu = Ξ, as matrices.

use std::sync::OnceLock;

use super::layout::{equation_rows, own_unknowns, with_constraints};
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::linear::factors::Factors;
use crate::numeric::linear::plan::Plan;
use crate::numeric::linear::sparse::Sparse;
use crate::numeric::linear::supernodes::is_fixed;
use crate::numeric::linear::vectors::dot;
use crate::numeric::number::scalar::{Real, Scalar};

/// The bytes that sparse factors may take, unless a study has a limit of its own.
pub(crate) const MEMORY: usize = 4_000_000_000;

/// The operators A⋆, B and M of Assumption 1.1.
///
/// A vector u of N unknowns is an element of dom A⋆, with its boundary values. There are n
/// equations and N − n constraints. The space X is ℝⁿ, and M embeds dom A⋆ in it: each equation has
/// an unknown of its own, and without a mass matrix M picks those.
#[derive(Clone, Debug)]
pub struct System<T> {
    operator: Sparse<T>,
    constraint: Sparse<T>,
    mass: Sparse<T>,
    /// The own unknown of each equation, and then of each constraint.
    owners: Vec<usize>,
    weight: T,
    /// The factors of M on the equations' own unknowns, unless that is the identity.
    gram: Option<Factors<T>>,
    /// Every pencil has the same pattern, so they share this.
    plan: OnceLock<Result<Plan>>,
}

/// The factors of the pencil (M − σA⋆, B).
#[derive(Clone, Debug)]
pub(in crate::numeric) struct Pencil<'a, S> {
    owners: &'a [usize],
    lu: Factors<S>,
}

impl<T: Real> System<T> {
    /// The system with the operator A⋆ and the constraint B, which may have no rows.
    ///
    /// If A⋆ is n×N, the first n unknowns belong to the equations. If it is N×N, each constraint
    /// replaces one of its rows: the empty ones if there are just enough, and otherwise those of
    /// the unknowns that the rows of B pick.
    ///
    /// # Errors
    /// If the shapes do not fit, or it is unclear which rows to replace.
    pub fn new(operator: Sparse<T>, constraint: Sparse<T>) -> Result<Self> {
        let own = own_unknowns(&operator, &constraint)?;
        let mut mass = Sparse::without_rows(operator.columns());
        own.iter().for_each(|&j| mass.push_row([(j, T::one())]));
        let operator = operator.select_rows(&equation_rows(&own, operator.rows()));
        let owners = with_constraints(own, &constraint);
        Ok(Self {
            operator,
            constraint,
            mass,
            owners,
            weight: T::one(),
            gram: None,
            plan: OnceLock::new(),
        })
    }

    /// Sets the mass matrix, which is n×N or N×N like A⋆. The norm of f in X becomes √(fᵀM₀⁻¹f),
    /// with the square part M₀ of M: for finite elements, the L² norm.
    ///
    /// # Errors
    /// If the shape does not fit, or M₀ is not symmetric and positive definite.
    pub fn with_mass(self, mass: &Sparse<T>) -> Result<Self> {
        self.with_mass_within(mass, MEMORY)
    }

    pub(crate) fn with_mass_within(mut self, mass: &Sparse<T>, bytes: usize) -> Result<Self> {
        let (n, unknowns) = (self.equations(), self.unknowns());
        if mass.columns() != unknowns || ![n, unknowns].contains(&mass.rows()) {
            let (rows, columns) = (mass.rows(), mass.columns());
            return Err(Error::invalid(format!(
                "the mass matrix is {rows}×{columns}, but there are {n} equations for {unknowns} \
                 unknowns"
            )));
        }
        let own = &self.owners[..n];
        self.mass = mass.select_rows(&equation_rows(own, mass.rows()));
        let in_square =
            |(i, j, value): (_, _, &T)| Some((i, own.binary_search(&j).ok()?, value.clone()));
        let square = Sparse::from_entries(n, n, self.mass.entries().filter_map(in_square))?;
        let largest = square.entries().map(|entry| entry.2.magnitude()).fold(0.0, f64::max);
        let symmetric = square
            .entries()
            .all(|(i, j, x)| (square.entry(j, i) - x).magnitude() <= 1e-8 * largest);
        let factors = || Plan::new(&square.map(|_| 1.0), true)?.factor(&square, bytes);
        match symmetric.then(factors) {
            Some(Ok(lu)) if lu.is_definite() => {
                Ok(Self { gram: Some(lu), plan: OnceLock::new(), ..self })
            }
            Some(Err(error)) if error.kind() == ErrorKind::Limit => Err(error),
            _ => Err(Error::invalid("the mass matrix is not symmetric and positive definite")),
        }
    }

    /// Multiplies the square of the norm by a positive weight, such as the volume of a grid cell.
    #[must_use]
    pub fn with_weight(self, weight: T) -> Self {
        Self { weight, ..self }
    }

    /// The number N of unknowns.
    pub fn unknowns(&self) -> usize {
        self.operator.columns()
    }

    /// The number n of equations.
    pub fn equations(&self) -> usize {
        self.operator.rows()
    }

    /// A⋆, which is n×N.
    pub fn operator(&self) -> &Sparse<T> {
        &self.operator
    }

    /// B, which is (N − n)×N.
    pub fn constraint(&self) -> &Sparse<T> {
        &self.constraint
    }

    /// M, which is n×N.
    pub fn mass(&self) -> &Sparse<T> {
        &self.mass
    }

    /// The norm of an element of X, such as Mu or A⋆u.
    pub fn norm(&self, f: &[T]) -> T {
        let [norm] = self.norms([f]);
        norm
    }

    pub(crate) fn norms<const N: usize>(&self, f: [&[T]; N]) -> [T; N] {
        let squares =
            self.gram.as_ref().map_or_else(|| f.map(|f| dot(f, f)), |gram| gram.inverse_forms(f));
        squares.map(|square| (square.abs() * &self.weight).sqrt())
    }

    pub(crate) fn gram_bytes(&self) -> usize {
        self.gram.as_ref().map_or(0, |gram| gram.bytes)
    }

    /// (I − kA)⁻¹f in X, with the boundary condition Bu = 0.
    pub(crate) fn resolvent(&self, k: T, f: &[T], bytes: usize) -> Result<Vec<T>> {
        let [u] = self.pencil(&k, bytes)?.solve([(f, &[])]);
        Ok(self.mass.apply(&u))
    }

    /// The lifting ℰξ of Assumption 1.1: the u with A⋆u = Mu and Bu = ξ.
    ///
    /// # Errors
    /// If ξ does not have one entry for each constraint, or 1 is an eigenvalue of A.
    pub fn lift(&self, xi: &[T]) -> Result<Vec<T>> {
        if xi.len() != self.constraint.rows() {
            return Err(Error::invalid("a lifting needs one value for each constraint"));
        }
        let zeros = vec![T::zero(); self.equations()];
        let [u] = self.pencil(&T::one(), MEMORY)?.solve([(&zeros, xi)]);
        Ok(u)
    }

    /// M₀⁻¹f, so that the inner product of X is fᵀM₀⁻¹g times the weight.
    pub(crate) fn riesz<const N: usize>(&self, f: [&[T]; N]) -> [Vec<T>; N] {
        let mut representatives = f.map(<[T]>::to_vec);
        if let Some(gram) = &self.gram {
            gram.solve(representatives.each_mut().map(Vec::as_mut_slice));
        }
        representatives
    }

    /// The own unknown of each equation.
    pub(crate) fn own_unknowns(&self) -> &[usize] {
        &self.owners[..self.equations()]
    }

    /// The unknowns that have no equation.
    pub(crate) fn boundary_unknowns(&self) -> &[usize] {
        &self.owners[self.equations()..]
    }

    pub(crate) fn weight(&self) -> &T {
        &self.weight
    }

    /// The same equations in another precision, for a stepper. Norms are taken with the original.
    pub(crate) fn convert<R: Real>(&self, convert: impl Fn(&T) -> R + Copy) -> System<R> {
        System {
            operator: self.operator.map(convert),
            constraint: self.constraint.map(convert),
            mass: self.mass.map(convert),
            owners: self.owners.clone(),
            weight: convert(&self.weight),
            plan: OnceLock::new(),
            gram: None,
        }
    }

    pub(in crate::numeric) fn plan(&self) -> Result<&Plan> {
        let plan = self.plan.get_or_init(|| {
            let pattern = self.stacked(|_| 1.0, |_| 1.0)?;
            // To the rounding of the diagonal, which an elimination commits anyway.
            let is_symmetric = |matrix: Result<Sparse<T>>| {
                let Ok(matrix) = matrix else { return false };
                let scale: Vec<f64> =
                    (0..matrix.rows()).map(|i| matrix.entry(i, i).magnitude().sqrt()).collect();
                let allowed = 8.0 * T::epsilon().as_f64();
                let is_mirrored = |(i, j, x): (usize, usize, &T)| {
                    (matrix.entry(j, i) - x).magnitude() <= allowed * scale[i] * scale[j]
                };
                matrix.entries().filter(|entry| !is_fixed(&pattern, entry.1)).all(is_mirrored)
            };
            let both = is_symmetric(self.stacked(T::clone, |_| T::zero()))
                && is_symmetric(self.stacked(|_| T::zero(), T::clone));
            Plan::new(&pattern, both)
        });
        plan.as_ref().map_err(Clone::clone)
    }

    /// Factors the pencil, in so many bytes at most.
    pub(in crate::numeric) fn pencil<S: Scalar<Real = T>>(
        &self,
        sigma: &S,
        bytes: usize,
    ) -> Result<Pencil<'_, S>> {
        let plan = self.plan()?;
        let matrix = self.stacked(|x| S::from_real(x.clone()), |x| -sigma.times(x))?;
        Ok(Pencil { owners: &self.owners, lu: plan.factor(&matrix, bytes)? })
    }

    /// The square matrix of the rows of `plain`(M) + `shifted`(A⋆) and of `plain`(B). Each row goes
    /// to the place of its own unknown, which gives the matrix a diagonal to pivot on.
    fn stacked<S: Scalar>(
        &self,
        plain: impl Fn(&T) -> S,
        shifted: impl Fn(&T) -> S,
    ) -> Result<Sparse<S>> {
        let (n, owners) = (self.equations(), &self.owners);
        let entries = (self.mass.entries().map(|(i, j, x)| (owners[i], j, plain(x))))
            .chain(self.operator.entries().map(|(i, j, x)| (owners[i], j, shifted(x))))
            .chain(self.constraint.entries().map(|(i, j, x)| (owners[n + i], j, plain(x))));
        Sparse::from_entries(owners.len(), owners.len(), entries)
    }
}

impl<S: Scalar> Pencil<'_, S> {
    /// Solves (M − σA⋆)u = f, Bu = ξ for N pairs of f and ξ.
    pub fn solve<const N: usize>(&self, data: [(&[S], &[S]); N]) -> [Vec<S>; N] {
        let mut all = data.map(|(f, xi)| {
            let mut u = vec![S::zero(); self.owners.len()];
            for (&owner, value) in self.owners.iter().zip(f.iter().chain(xi)) {
                u[owner].clone_from(value);
            }
            u
        });
        self.lu.solve(all.each_mut().map(Vec::as_mut_slice));
        all
    }

    pub fn bytes(&self) -> usize {
        self.lu.bytes
    }
}
