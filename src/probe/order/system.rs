//! The differential equations of a set of trees, and what one step makes of them.
//!
//! A tree with n vertices and subtrees t₁, …, tₖ has the equation u′ = (n/h)·u_t₁ ⋯ u_tₖ, with u = 0 at
//! the start. A leaf that stands for the time brings (t − t₀)/h. After a step of length h every u is 1,
//! and a B-series method gives γΦ. The system is triangular, so an iteration on it ends.

use std::ops::ControlFlow;

use crate::analysis::order::trees::colour::Colour;
use crate::analysis::order::trees::sweep::Sweep;
use crate::analysis::order::trees::tree::Tree;
use crate::error::Result;
use crate::exact::linear::{Matrix, Vector};
use crate::exact::number::Number;
use crate::probe::stepper::{End, Start, Stepper};

/// Enough for a Newton iteration with difference quotients, or for many substeps.
pub(super) const MOST_CALLS: usize = 100_000;

/// One way to pose the system, as y = `offset` + `amplitude`·u.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub t: f64,
    pub h: f64,
    pub offset: f64,
    pub amplitude: f64,
}

/// A B-series method gives the same u in each. Rounding does not, and nor does an iteration that stops
/// at a tolerance, whether that is absolute or relative.
pub(super) const POSES: [Pose; 3] = [
    Pose { t: 0.375, h: 0.75, offset: 0.0, amplitude: 1.0 },
    Pose { t: 1.25, h: 0.4375, offset: 0.5, amplitude: 0.7 },
    Pose { t: 0.125, h: 1.375, offset: 0.25, amplitude: 0.003 },
];

/// The trees with `order` vertices, the bushy ones first. Either none has a leaf for the time, or all have.
pub(super) fn trees(order: usize, with_time: bool) -> Vec<Tree> {
    // A method with no stages makes the sweep a mere enumeration.
    let (q, nothing) = (Matrix::<Number>::diagonal(Vec::new()), Vector::new(Vec::new()));
    let mut sweep = if with_time { Sweep::with_times(q, nothing.clone()) } else { Sweep::new(q) };
    let mut all = Vec::new();
    sweep.visit::<()>(&nothing, order, |condition| {
        all.push(condition.tree());
        ControlFlow::Continue(())
    });
    all.retain(|tree| tree.has(Colour::Time) == with_time);
    all.sort_by_key(|tree| std::cmp::Reverse(tree.children().len()));
    all
}

#[derive(Clone)]
struct Equation {
    tree: Tree,
    /// The equation of each subtree, or `None` for the time.
    factors: Vec<Option<usize>>,
}

/// Its first equation is that of the single vertex, whose u shows how far a step went.
#[derive(Clone)]
pub(super) struct System(Vec<Equation>);

impl System {
    pub fn new() -> Self {
        Self(vec![Equation { tree: Tree::default(), factors: Vec::new() }])
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The place of the tree's equation, which it gets with those of its subtrees if it has none.
    pub fn include(&mut self, tree: &Tree) -> usize {
        self.0.iter().position(|equation| equation.tree == *tree).unwrap_or_else(|| {
            let factor =
                |child: &Tree| (child.colour() != Colour::Time).then(|| self.include(child));
            let factors = tree.children().iter().map(factor).collect();
            self.0.push(Equation { tree: tree.clone(), factors });
            self.0.len() - 1
        })
    }

    pub fn step(&self, stepper: &mut Stepper<'_>, pose: Pose) -> Result<End> {
        let Pose { t: t0, h, offset, amplitude } = pose;
        let with_rate = |x: &Equation| (amplitude * x.tree.order() as f64 / h, x.factors.clone());
        let equations: Vec<_> = self.0.iter().map(with_rate).collect();
        let f = move |t: f64, y: &[f64]| {
            let u = |factor: &Option<usize>| match *factor {
                Some(k) => (y[k] - offset) / amplitude,
                None => (t - t0) / h,
            };
            let slope =
                |(rate, factors): &(f64, Vec<_>)| rate * factors.iter().map(u).product::<f64>();
            equations.iter().map(slope).collect()
        };
        stepper.take(&Start { t: t0, y: vec![offset; self.len()], h }, MOST_CALLS, f)
    }
}
