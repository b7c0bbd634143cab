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

/// One way to pose the system, as y = `offset` + `amplitude`·u in the unit of each equation.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub t: f64,
    pub h: f64,
    pub offset: f64,
    pub amplitude: f64,
    /// The κ of one more equation, u′ = (1 + κu²)/h, on which no other depends.
    pub pacer: Option<f64>,
}

/// A B-series method gives the same u in each. Rounding does not, and nor does an iteration that stops
/// at a tolerance, whether that is absolute or relative.
pub(super) const POSES: [Pose; 3] = [
    Pose { t: 0.375, h: 0.75, offset: 0.0, amplitude: 1.0, pacer: None },
    Pose { t: 1.25, h: 0.4375, offset: 0.5, amplitude: 0.7, pacer: None },
    Pose { t: 0.125, h: 1.375, offset: 0.25, amplitude: 0.003, pacer: None },
];

/// An iteration ends abruptly on a triangular system. A solver that learns a rate of convergence from
/// that stops its next iteration too soon, in every pose. The pacer converges as real problems do.
pub(super) const PACED: Pose = Pose { amplitude: 64.0, pacer: Some(0.01), ..POSES[0] };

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

struct Equation {
    tree: Tree,
    /// The equation of each subtree, or `None` for the time.
    factors: Vec<Option<usize>>,
}

/// Its first equation is that of the single vertex, whose u shows how far a step went.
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

    /// Each round of an iteration settles one more level of the trees. With units that halve from
    /// level to level its corrections shrink, as a solver that watches for divergence expects.
    fn units(&self) -> Vec<f64> {
        let heights = || self.0.iter().map(|equation| height(&equation.tree));
        let top = heights().max().unwrap_or(0);
        heights().map(|height| 2.0_f64.powi(top - height)).collect()
    }

    /// The result is in the unit of each equation.
    pub fn step(&self, stepper: &mut Stepper<'_>, pose: Pose) -> Result<End> {
        let Pose { t: t0, h, offset, amplitude, pacer } = pose;
        let units: Vec<f64> = self.units().into_iter().chain(pacer.map(|_| 1.0)).collect();
        let with_order = |x: &Equation| (x.tree.order() as f64, x.factors.clone());
        let (equations, own): (Vec<_>, _) =
            (self.0.iter().map(with_order).collect(), units.clone());
        let f = move |t: f64, y: &[f64]| {
            let u = |factor: &Option<usize>| match *factor {
                Some(k) => (y[k] / own[k] - offset) / amplitude,
                None => (t - t0) / h,
            };
            let slope = |(n, factors): &(f64, Vec<_>)| n * factors.iter().map(u).product::<f64>();
            let pace = pacer.map(|kappa| 1.0 + kappa * u(&Some(y.len() - 1)).powi(2));
            let slopes = equations.iter().map(slope).chain(pace);
            slopes.zip(&own).map(|(slope, unit)| slope * unit * amplitude / h).collect()
        };
        let y = units.iter().map(|unit| unit * offset).collect();
        let mut end = stepper.take(&Start { t: t0, y, h }, MOST_CALLS, f)?;
        // A norm stays as it is, since the tree in question has the unit 1.
        for vector in [&mut end.y, &mut end.estimate].into_iter().filter(|x| x.len() == units.len())
        {
            vector.iter_mut().zip(&units).for_each(|(x, unit)| *x /= unit);
        }
        Ok(end)
    }
}

fn height(tree: &Tree) -> i32 {
    tree.children().iter().map(|child| 1 + height(child)).max().unwrap_or(0)
}
