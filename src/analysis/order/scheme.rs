//! The order conditions of a method in any form, as coloured trees with their weights.
//!
//! The colour of a vertex names the matrix on the edge to its parent; that of the root, the weights.

use std::ops::ControlFlow;

use super::trees::colour::{Colour, Ink};
use super::trees::space::Space;
use super::trees::sweep::{Condition, Sweep};
use super::trees::tree::Tree;
use super::trees::{MAX_COLOURED_ORDER, MAX_TREE_ORDER, MAX_VELOCITY_ORDER};
use crate::exact::linear::{Matrix, Vector};
use crate::exact::scalar::Scalar;
use crate::tableau::array::Array;
use crate::tableau::claims::Property;
use crate::tableau::motion::{Nystrom, alternating, flows};
use crate::tableau::part::{Form, Role, Section};
use crate::tableau::sheet::Sheet;

/// What can have an order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    Step,
    Embedded,
    /// The step of a Rosenbrock method, with any matrix in place of the Jacobian.
    W,
    Dense,
    /// The step of a splitting method, if its flows are drifts and kicks.
    Nystrom,
}

impl Goal {
    pub const ALL: [Self; 5] = [Self::Step, Self::Embedded, Self::W, Self::Dense, Self::Nystrom];

    pub fn property(self) -> Property {
        match self {
            Self::Step => Property::Order,
            Self::Embedded => Property::EmbeddedOrder,
            Self::W => Property::WOrder,
            Self::Dense => Property::DenseOrder,
            Self::Nystrom => Property::NystromOrder,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Weights {
    Step,
    Embedded,
    /// The coefficients of θᵏ in the dense output.
    Power(usize),
}

/// γ(t)·Φ(t) = 1, or = 0.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub tree: Tree,
    pub weights: Weights,
}

impl Equation {
    /// The exact solution has no term in J, and a tree only at its own power of θ.
    pub fn must_vanish(&self) -> bool {
        self.tree.has(Colour::Gamma)
            || matches!(self.weights, Weights::Power(k) if k != self.tree.order())
    }
}

/// The weights of the roots of one colour, with their matrix: a Butcher tableau, or one half of a pair.
pub(crate) struct Half<S> {
    colour: Colour,
    pub array: Array<S>,
    pub dense: Option<Vec<Vec<S>>>,
}

impl<S> Half<S> {
    fn has(&self, goal: Goal) -> bool {
        match goal {
            Goal::Step | Goal::W | Goal::Nystrom => true,
            Goal::Embedded => self.array.embedded.is_some(),
            Goal::Dense => self.dense.is_some(),
        }
    }
}

pub(crate) struct Scheme<S> {
    form: Form,
    /// None in a Nyström or splitting method.
    pub halves: Vec<Half<S>>,
    /// The roots of such a method: its kinds of flow, and then the position and the velocity.
    motion: Vec<Half<S>>,
    matrices: Vec<(Colour, Matrix<S>)>,
}

fn matrix<S: Scalar>(rows: &[Vec<S>]) -> Matrix<S> {
    Matrix::new(rows.len(), |i, j| rows[i][j].clone())
}

impl<S: Scalar> Scheme<S> {
    pub fn new(sheet: &Sheet<S>) -> Self {
        if let Some(method) = Nystrom::of(sheet) {
            return Self::of_motion(sheet, method);
        }
        let (form, m) = (sheet.form(), sheet.stages());
        let colours: &[Colour] = if form == Form::Additive {
            &[Colour::Explicit, Colour::Implicit]
        } else {
            &[Colour::Plain]
        };
        let half = |(section, &colour): (Section, &Colour)| Half {
            colour,
            array: sheet.converted(section),
            dense: sheet.rows(section.part(Role::Dense)).cloned(),
        };
        let halves: Vec<Half<S>> = sheet.sections().into_iter().zip(colours).map(half).collect();
        let matrices = match form {
            Form::Rosenbrock => {
                let (alpha, gamma) = (&halves[0].array.a, sheet.gamma());
                let sum = Matrix::new(m, |i, j| alpha[i][j].plus(&gamma[i][j]));
                vec![
                    (Colour::Alpha, matrix(alpha)),
                    (Colour::Gamma, matrix(&gamma)),
                    (Colour::Sum, sum),
                ]
            }
            _ => halves.iter().map(|half| (half.colour, matrix(&half.array.a))).collect(),
        };
        Self { form, halves, motion: Vec::new(), matrices }
    }

    fn of_motion(sheet: &Sheet<S>, Nystrom { c, position, velocity, .. }: Nystrom<S>) -> Self {
        let (form, mut roots) = (sheet.form(), Vec::new());
        let mut matrices =
            vec![(Colour::Drift, Matrix::diagonal(c)), (Colour::Position, matrix(&position.a))];
        matrices.extend((!velocity.a.is_empty()).then(|| (Colour::Velocity, matrix(&velocity.a))));
        if form == Form::Splitting {
            let [a, b] = alternating(&flows(sheet));
            matrices.push((Colour::Plain, matrix(&a.a)));
            roots.extend([(Colour::FlowA, a), (Colour::FlowB, b)]);
        }
        roots.extend([(Colour::Position, position), (Colour::Velocity, velocity)]);
        let motion = roots.into_iter().map(|(colour, array)| Half { colour, array, dense: None });
        Self { form, halves: Vec::new(), motion: motion.collect(), matrices }
    }

    pub fn has(&self, goal: Goal) -> bool {
        match goal {
            Goal::W => self.form == Form::Rosenbrock,
            Goal::Nystrom => self.form == Form::Splitting,
            _ => self.halves.iter().chain(&self.motion).all(|half| half.has(goal)),
        }
    }

    /// The roots that have conditions of this order, and the palette of the vertices above them.
    fn roots(&self, goal: Goal, order: usize) -> (&[Half<S>], &'static [Ink]) {
        match (self.form, goal) {
            (Form::Additive, _) => (&self.halves, Ink::ADDITIVE),
            (_, Goal::W) => (&self.halves, Ink::W),
            (Form::Rosenbrock, _) => (&self.halves, Ink::ROSENBROCK),
            (Form::Nystrom, _) => (&self.motion, Ink::NYSTROM),
            // The drifts must add up to 1 too, as they do by themselves in a Nyström method.
            (Form::Splitting, Goal::Nystrom) if order == 1 => (&self.motion[..2], Ink::PLAIN),
            (Form::Splitting, Goal::Nystrom) => (&self.motion[2..], Ink::NYSTROM),
            (Form::Splitting, _) => (&self.motion[..2], Ink::PLAIN),
            _ => (&self.halves, Ink::PLAIN),
        }
    }

    /// Whether there are many more conditions than trees.
    pub fn is_coloured(&self, goal: Goal) -> bool {
        self.form == Form::Additive
            || matches!(goal, Goal::W | Goal::Dense)
            || self.has_colour(Colour::Velocity)
    }

    fn has_colour(&self, colour: Colour) -> bool {
        self.matrices.iter().any(|(own, _)| *own == colour)
    }

    /// The highest order whose conditions are generated.
    pub fn last_order(&self, goal: Goal) -> usize {
        if self.form == Form::Additive || goal == Goal::W {
            MAX_COLOURED_ORDER
        } else if self.has_colour(Colour::Velocity) {
            MAX_VELOCITY_ORDER
        } else {
            MAX_TREE_ORDER
        }
    }

    fn matrix(&self, colour: Colour) -> &Matrix<S> {
        &self.matrices.iter().find(|(own, _)| *own == colour).unwrap_or(&self.matrices[0]).1
    }

    fn weights(half: &Half<S>, weights: Weights) -> Vector<S> {
        Vector::new(match weights {
            Weights::Step => half.array.b.clone(),
            Weights::Embedded => half.array.b_hat().unwrap_or_default(),
            Weights::Power(k) => half
                .dense
                .iter()
                .flatten()
                .map(|row| row.get(k - 1).cloned().unwrap_or_else(S::zero))
                .collect(),
        })
    }

    /// Shows `visit` the residual of each condition of one order, and a way to get its equation.
    pub fn visit<B>(
        &self,
        goal: Goal,
        order: usize,
        mut visit: impl FnMut(S, &dyn Fn() -> Equation) -> ControlFlow<B>,
    ) -> Option<B> {
        self.sweep((goal, order), Matrix::clone, Vector::clone, |condition, equation| {
            let must_vanish = matches!(goal, Goal::W | Goal::Dense) && equation().must_vanish();
            let residual = condition.residual();
            visit(if must_vanish { residual.plus(&S::one()) } else { residual }, equation)
        })
    }

    /// Likewise for the conditions themselves, in any kind of stage vector.
    pub fn sweep<X: Space, B>(
        &self,
        (goal, order): (Goal, usize),
        as_matrix: impl Fn(&Matrix<S>) -> X,
        as_vector: impl Fn(&Vector<S>) -> X::Vector,
        mut visit: impl FnMut(Condition<'_, X>, &dyn Fn() -> Equation) -> ControlFlow<B>,
    ) -> Option<B> {
        let (roots, palette) = self.roots(goal, order);
        // Weights that only one half has are judged in that half's colour alone.
        let roots: Vec<&Half<S>> = roots.iter().filter(|half| half.has(goal)).collect();
        let is_used = |ink: &&Ink| match self.form {
            Form::Additive => roots.iter().any(|half| half.colour == ink.colour),
            _ => self.has_colour(ink.colour),
        };
        let inks =
            palette.iter().filter(is_used).map(|&ink| (ink, as_matrix(self.matrix(ink.colour))));
        let mut sweep = Sweep::coloured(Some(inks.collect::<Vec<_>>()).filter(|x| !x.is_empty())?);
        if palette[0].colour == Colour::Position {
            let drifts = self.matrix(Colour::Drift);
            sweep = sweep
                .with_leaf(Colour::Drift, as_vector(&drifts.apply(&Vector::ones(drifts.size()))));
        }
        let degrees =
            self.halves.iter().filter_map(|half| Some(half.dense.as_ref()?.first()?.len()));
        let all = match goal {
            Goal::Step | Goal::W | Goal::Nystrom => vec![Weights::Step],
            Goal::Embedded => vec![Weights::Embedded],
            Goal::Dense => (1..=degrees.fold(order, usize::max)).map(Weights::Power).collect(),
        };
        let mut roots =
            roots.iter().flat_map(|half| all.iter().map(move |&weights| (half, weights)));
        roots.find_map(|(half, weights)| {
            let vector = as_vector(&Self::weights(half, weights));
            sweep.visit_below(half.colour, &vector, order, |condition| {
                visit(condition, &|| Equation {
                    tree: condition.tree().coloured(half.colour),
                    weights,
                })
            })
        })
    }

    /// γ(t)·Φ(t) less what it should be, straight from the definition.
    pub fn residual(&self, equation: &Equation) -> S {
        let Equation { tree, weights } = equation;
        let mut roots = self.halves.iter().chain(&self.motion);
        let half =
            roots.find(|half| half.colour == tree.colour()).unwrap_or_else(|| &self.halves[0]);
        let ones = Vector::ones(half.array.b.len());
        let stages = tree.stage_vector(
            &|colour, x| self.matrix(colour).apply(x.unwrap_or(&ones)),
            &mut Default::default(),
        );
        let weight = Self::weights(half, *weights)
            .dot(stages.as_ref().unwrap_or(&ones))
            .times_integer(tree.density());
        if equation.must_vanish() { weight } else { weight.minus(&S::one()) }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::exact::number::Number;

    /// Three stages, with entries that satisfy no condition by chance.
    fn scheme(sections: &[Section], has_velocity: bool) -> Scheme<Number> {
        let parts = sections.iter().flat_map(|section| {
            section.parts().filter(|part| {
                part.is_required() && (has_velocity || *part != Section::Nystrom.part(Role::Second))
            })
        });
        let entry = |k: usize, i: usize, j: usize| {
            Number::fraction(2 * i as i64 - 3 * j as i64 + k as i64 + 1, 3 + i + j + k)
        };
        let rows = |k: usize, count: usize| {
            // A splitting method has one more a than b.
            let length = 3 + usize::from(k == 0 && sections == [Section::Splitting]);
            (0..count).map(|i| (0..length).map(|j| entry(k, i, j)).collect()).collect()
        };
        Scheme::new(&Sheet::new(
            parts
                .enumerate()
                .map(|(k, part)| (part, rows(k, if part.is_matrix() { 3 } else { 1 })))
                .collect(),
        ))
    }

    #[test]
    fn each_condition_comes_once_and_agrees_with_the_definition() {
        for (sections, goal, counts) in [
            (&[Section::Plain][..], Goal::Step, [1, 1, 2, 4, 9, 20, 48]),
            (&[Section::Rosenbrock], Goal::Step, [1, 1, 2, 4, 9, 20, 48]),
            (&Section::HALVES, Goal::Step, [2, 4, 14, 52, 214, 916, 4116]),
            (&[Section::Rosenbrock], Goal::W, [1, 2, 5, 13, 37, 108, 332]),
            (&[Section::Splitting], Goal::Step, [2, 2, 4, 8, 18, 40, 96]),
            // The special Nyström trees number 1, 1, 2, 3, 6, 10, 20 (Hairer, Nørsett and Wanner I, II.14).
            // An order has those of the velocity, and those of the order before for the position.
            (&[Section::Nystrom], Goal::Step, [1, 2, 3, 5, 9, 16, 30]),
            // With a velocity in f, they number 1, 2, 6, 18, 60, 204, 730.
            (&[Section::Nystrom], Goal::Nystrom, [1, 3, 8, 24, 78, 264, 934]),
        ] {
            let scheme = scheme(sections, goal == Goal::Nystrom);
            for (order, count) in (1..).zip(counts) {
                let mut trees = Vec::new();
                scheme.visit(goal, order, |residual, equation| {
                    assert!(
                        residual.equals(&scheme.residual(&equation()))
                            && equation().tree.order() == order
                    );
                    trees.push(equation().tree);
                    ControlFlow::<()>::Continue(())
                });
                assert_eq!(
                    (trees.len(), trees.iter().collect::<BTreeSet<_>>().len()),
                    (count, count),
                    "{sections:?} {goal:?}"
                );
            }
        }
    }
}
