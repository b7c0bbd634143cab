//! The order conditions of a method in any form, as coloured trees with their weights.
//!
//! The colour of a vertex names the matrix on the edge to its parent; that of the root, the weights.

use std::ops::ControlFlow;

use super::trees::colour::{Colour, Ink};
use super::trees::sweep::Sweep;
use super::trees::tree::Tree;
use super::trees::{MAX_COLOURED_ORDER, MAX_TREE_ORDER};
use crate::exact::linear::{Matrix, Vector};
use crate::exact::scalar::Scalar;
use crate::tableau::array::Array;
use crate::tableau::claims::Property;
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
}

impl Goal {
    pub const ALL: [Self; 4] = [Self::Step, Self::Embedded, Self::W, Self::Dense];

    pub fn property(self) -> Property {
        match self {
            Self::Step => Property::Order,
            Self::Embedded => Property::EmbeddedOrder,
            Self::W => Property::WOrder,
            Self::Dense => Property::DenseOrder,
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

/// A Butcher tableau, or one half of a pair.
pub(crate) struct Half<S> {
    colour: Colour,
    pub array: Array<S>,
    pub dense: Option<Vec<Vec<S>>>,
}

impl<S> Half<S> {
    fn has(&self, goal: Goal) -> bool {
        match goal {
            Goal::Step | Goal::W => true,
            Goal::Embedded => self.array.embedded.is_some(),
            Goal::Dense => self.dense.is_some(),
        }
    }
}

pub(crate) struct Scheme<S> {
    form: Form,
    pub halves: Vec<Half<S>>,
    matrices: Vec<(Colour, Matrix<S>)>,
}

impl<S: Scalar> Scheme<S> {
    pub fn new(sheet: &Sheet<S>) -> Self {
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
        let matrix = |rows: &[Vec<S>]| Matrix::new(m, |i, j| rows[i][j].clone());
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
        Self { form, halves, matrices }
    }

    pub fn has(&self, goal: Goal) -> bool {
        self.halves.iter().all(|half| half.has(goal))
            && (goal != Goal::W || self.form == Form::Rosenbrock)
    }

    fn palette(&self, goal: Goal) -> &'static [Ink] {
        match (self.form, goal) {
            (Form::Additive, _) => Ink::ADDITIVE,
            (_, Goal::W) => Ink::W,
            (Form::Rosenbrock, _) => Ink::ROSENBROCK,
            _ => Ink::PLAIN,
        }
    }

    /// Whether there are many more conditions than trees.
    pub fn is_coloured(&self, goal: Goal) -> bool {
        self.form == Form::Additive || matches!(goal, Goal::W | Goal::Dense)
    }

    /// The highest order whose conditions are generated.
    pub fn last_order(&self, goal: Goal) -> usize {
        if self.form == Form::Additive || goal == Goal::W {
            MAX_COLOURED_ORDER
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
        // Weights that only one half has are judged in that half's colour alone.
        let halves: Vec<&Half<S>> = self.halves.iter().filter(|half| half.has(goal)).collect();
        let is_used = |ink: &&Ink| {
            self.form != Form::Additive || halves.iter().any(|half| half.colour == ink.colour)
        };
        let palette = self
            .palette(goal)
            .iter()
            .filter(is_used)
            .map(|&ink| (ink, self.matrix(ink.colour).clone()));
        let mut sweep = Sweep::coloured(
            Some(palette.collect::<Vec<_>>()).filter(|palette| !palette.is_empty())?,
        );
        let degree = self
            .halves
            .iter()
            .filter_map(|half| Some(half.dense.as_ref()?.first()?.len()))
            .max()
            .unwrap_or(0);
        let all = match goal {
            Goal::Step | Goal::W => vec![Weights::Step],
            Goal::Embedded => vec![Weights::Embedded],
            Goal::Dense => (1..=degree.max(order)).map(Weights::Power).collect(),
        };
        let mut roots =
            halves.iter().flat_map(|half| all.iter().map(move |&weights| (half, weights)));
        roots.find_map(|(half, weights)| {
            sweep.visit(&Self::weights(half, weights), order, |condition| {
                let equation =
                    || Equation { tree: condition.tree().coloured(half.colour), weights };
                let must_vanish = matches!(goal, Goal::W | Goal::Dense) && equation().must_vanish();
                visit(
                    if must_vanish {
                        condition.residual().plus(&S::one())
                    } else {
                        condition.residual()
                    },
                    &equation,
                )
            })
        })
    }

    /// γ(t)·Φ(t) less what it should be, straight from the definition.
    pub fn residual(&self, equation: &Equation) -> S {
        let Equation { tree, weights } = equation;
        let half =
            self.halves.iter().find(|half| half.colour == tree.colour()).unwrap_or(&self.halves[0]);
        let ones = Vector::ones(half.array.stages());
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
    fn scheme(sections: &[Section]) -> Scheme<Number> {
        let parts = sections
            .iter()
            .flat_map(|section| section.required().iter().map(|&role| section.part(role)));
        let entry = |k: usize, i: usize, j: usize| {
            Number::fraction(2 * i as i64 - 3 * j as i64 + k as i64 + 1, 3 + i + j + k)
        };
        let rows = |k: usize, count: usize| {
            (0..count).map(|i| (0..3).map(|j| entry(k, i, j)).collect()).collect()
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
        ] {
            let scheme = scheme(sections);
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
