//! Visits the order conditions of all trees of one order, at about one dot product a tree.
//!
//! Only subtrees of about half the order get a stage vector. A vertex has at most one larger
//! subtree, and the sweep walks into it by moving Qᵀ to the root's side. So it stores 700 vectors
//! for the 32,973 trees of order 14, and few trees cost a matrix product.

use std::ops::ControlFlow;

use super::colour::{Colour, Ink};
use super::space::Space;
use super::tree::Tree;

/// The most vertices that are walked through and not stored. Either way each one triples the work.
const STEPS: usize = 6;

/// A small tree as a child: Q times its stage vector.
struct Branch<X: Space> {
    tree: Tree,
    ink: Ink,
    order: usize,
    density: u64,
    vector: X::Vector,
}

/// A multiset of branches, largest index first, and the product of their vectors.
struct Forest<X: Space> {
    branches: Vec<usize>,
    /// Whether its colours allow it to be all the children of a vertex, and to be some of them.
    may_be_all: bool,
    may_be_some: bool,
    density: u64,
    vector: X::Vector,
}

impl<X: Space> Forest<X> {
    fn is_below(&self, bound: usize) -> bool {
        self.branches.first().is_none_or(|&largest| largest < bound)
    }
}

pub(crate) struct Sweep<X: Space> {
    /// The matrix of each colour.
    palette: Vec<(Ink, X)>,
    /// A second kind of leaf, until it has become a branch.
    leaf: Option<(Colour, X::Vector)>,
    /// By increasing order.
    branches: Vec<Branch<X>>,
    /// By number of vertices, and then by largest branch.
    forests: Vec<Vec<Forest<X>>>,
    /// Leaves out the trees whose root has one child, from order 3 on.
    pub skips_stems: bool,
}

/// One order condition. The tree itself is built only on request.
pub(crate) struct Condition<'a, X: Space> {
    /// Φ(t) is the product of these two.
    pub halves: [&'a X::Vector; 2],
    /// γ(t)
    pub density: u64,
    branches: &'a [Branch<X>],
    path: &'a [Step],
}

impl<X: Space> Clone for Condition<'_, X> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<X: Space> Copy for Condition<'_, X> {}

/// Of the walk from the root.
#[derive(Clone, Copy)]
enum Step {
    Small(usize),
    IntoLarge(Colour),
}

impl<X: Space> Condition<'_, X> {
    /// γ(t)·Φ(t) − 1
    pub fn residual(&self) -> X::Residual {
        X::residual(self.halves[0], self.halves[1], self.density)
    }

    pub fn tree(&self) -> Tree {
        let mut children = Vec::new();
        for step in self.path.iter().rev() {
            match *step {
                Step::Small(k) => children.push(self.branches[k].tree.clone()),
                Step::IntoLarge(colour) => children = vec![Tree::new(children).coloured(colour)],
            }
        }
        Tree::new(children)
    }
}

impl<X: Space> Sweep<X> {
    pub fn new(q: X) -> Self {
        Self::coloured(vec![(Ink::anywhere(Colour::Plain), q)])
    }

    /// Visits every colouring of the vertices other than the root.
    pub fn coloured(palette: Vec<(Ink, X)>) -> Self {
        let vector = palette[0].1.ones();
        let empty = Forest {
            branches: Vec::new(),
            may_be_all: true,
            may_be_some: true,
            density: 1,
            vector,
        };
        Self {
            palette,
            leaf: None,
            branches: Vec::new(),
            forests: vec![vec![empty]],
            skips_stems: false,
        }
    }

    /// Also visits the trees in which some leaves stand for the time, and bring `nodes`.
    pub fn with_times(q: X, nodes: X::Vector) -> Self {
        Self::new(q).with_leaf(Colour::Time, nodes)
    }

    /// Also visits the trees in which some leaves have this colour, and bring `vector`.
    pub fn with_leaf(self, colour: Colour, vector: X::Vector) -> Self {
        Self { leaf: Some((colour, vector)), ..self }
    }

    /// Shows `visit` every tree of `order` ≤ 20 once, until it breaks off.
    pub fn visit<B>(
        &mut self,
        weights: &X::Vector,
        order: usize,
        visit: impl FnMut(Condition<'_, X>) -> ControlFlow<B>,
    ) -> Option<B> {
        self.visit_below(Colour::Plain, weights, order, visit)
    }

    /// Likewise for a root of this colour, which the trees of the conditions lack.
    pub fn visit_below<B>(
        &mut self,
        root: Colour,
        weights: &X::Vector,
        order: usize,
        visit: impl FnMut(Condition<'_, X>) -> ControlFlow<B>,
    ) -> Option<B> {
        let size = order.checked_sub(1 + root.stem())?;
        let small = (order / 2).max(order.saturating_sub(STEPS));
        while self.forests.len() <= small {
            self.grow();
        }
        let mut walk = Walk { sweep: self, small, path: Vec::new(), visit };
        walk.attach(weights, size, usize::MAX, root.factor(order)).break_value()
    }

    fn grow(&mut self) {
        let order = self.forests.len();
        for size in order.saturating_sub(2)..order {
            let inks =
                || self.palette.iter().filter(|(ink, _)| size + 1 + ink.colour.stem() == order);
            for forest in self.forests[size].iter().filter(|forest| forest.may_be_all) {
                for (ink, q) in inks() {
                    let children = forest.branches.iter().map(|&k| self.branches[k].tree.clone());
                    self.branches.push(Branch {
                        tree: Tree::new(children.collect()).coloured(ink.colour),
                        ink: *ink,
                        order,
                        density: forest.density * ink.colour.factor(order),
                        vector: q.apply(&forest.vector),
                    });
                }
            }
        }
        self.branches.extend(self.leaf.take().map(|(colour, vector)| Branch {
            tree: Tree::default().coloured(colour),
            ink: Ink::anywhere(colour),
            order,
            density: 1,
            vector,
        }));
        let mut forests = Vec::new();
        for (k, branch) in self.branches.iter().enumerate() {
            let is_alone = branch.order == order;
            let rests = self.forests[order - branch.order]
                .iter()
                .filter(|_| is_alone || branch.ink.with_siblings);
            for rest in rests.filter(|rest| rest.may_be_some && rest.is_below(k + 1)) {
                forests.push(Forest {
                    branches: [&[k], &rest.branches[..]].concat(),
                    may_be_all: !is_alone || branch.ink.alone,
                    may_be_some: branch.ink.with_siblings,
                    density: branch.density * rest.density,
                    vector: X::times(&branch.vector, &rest.vector),
                });
            }
        }
        self.forests.push(forests);
    }
}

struct Walk<'a, X: Space, V> {
    sweep: &'a Sweep<X>,
    /// The most vertices of a stored branch or forest.
    small: usize,
    path: Vec<Step>,
    visit: V,
}

impl<X: Space, B, V: FnMut(Condition<'_, X>) -> ControlFlow<B>> Walk<'_, X, V> {
    /// Attaches every forest of `size` vertices, from branches below `bound`, to the vertex whose
    /// root side is the covector `side`. `density` holds the factors of γ that are settled.
    fn attach(
        &mut self,
        side: &X::Vector,
        size: usize,
        bound: usize,
        density: u64,
    ) -> ControlFlow<B> {
        let Sweep { palette, branches, forests, .. } = self.sweep;
        let is_bare = bound == usize::MAX;
        if size <= self.small {
            let below = forests[size].iter().take_while(|forest| forest.is_below(bound));
            for forest in
                below.filter(|forest| if is_bare { forest.may_be_all } else { forest.may_be_some })
            {
                self.with(&forest.branches, |walk| {
                    walk.emit(side, &forest.vector, density * forest.density)
                })?;
            }
            return ControlFlow::Continue(());
        }
        let allowed = || branches.iter().enumerate().take(bound);
        let small = allowed().take_while(|(_, branch)| 2 * branch.order <= size);
        for (k, branch) in small.filter(|(_, branch)| branch.ink.with_siblings) {
            let side = X::times(side, &branch.vector);
            self.with(&[k], |walk| {
                walk.attach(&side, size - branch.order, k + 1, density * branch.density)
            })?;
        }
        // The largest child outweighs all its siblings, so they are free: take them first.
        let is_forked = self.sweep.skips_stems && self.path.is_empty();
        let largest =
            if is_bare { size - usize::from(is_forked) } else { branches[bound - 1].order };
        for order in size / 2 + 1..=largest {
            let suits =
                |ink: &Ink| if is_bare && order == size { ink.alone } else { ink.with_siblings };
            for siblings in forests[size - order].iter().filter(|forest| forest.may_be_some) {
                let joined = (order < size).then(|| X::times(side, &siblings.vector));
                let (side, density) = (joined.as_ref().unwrap_or(side), density * siblings.density);
                self.with(&siblings.branches, |walk| {
                    if order > walk.small {
                        return palette.iter().filter(|(ink, _)| suits(ink)).try_for_each(
                            |(ink, q)| {
                                walk.with(&[], |walk| {
                                    walk.path.push(Step::IntoLarge(ink.colour));
                                    walk.attach(
                                        &q.apply_transposed(side),
                                        order - 1 - ink.colour.stem(),
                                        usize::MAX,
                                        density * ink.colour.factor(order),
                                    )
                                })
                            },
                        );
                    }
                    allowed()
                        .filter(|(_, branch)| branch.order == order && suits(&branch.ink))
                        .try_for_each(|(k, branch)| {
                            walk.with(&[k], |walk| {
                                walk.emit(side, &branch.vector, density * branch.density)
                            })
                        })
                })?;
            }
        }
        ControlFlow::Continue(())
    }

    fn with(
        &mut self,
        children: &[usize],
        then: impl FnOnce(&mut Self) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let length = self.path.len();
        self.path.extend(children.iter().copied().map(Step::Small));
        let flow = then(self);
        self.path.truncate(length);
        flow
    }

    fn emit(&mut self, side: &X::Vector, rest: &X::Vector, density: u64) -> ControlFlow<B> {
        (self.visit)(Condition {
            halves: [side, rest],
            density,
            branches: &self.sweep.branches,
            path: &self.path,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use num_bigint::BigInt;

    use super::*;
    use crate::exact::linear::{Matrix, Vector};
    use crate::exact::number::Number;
    use crate::exact::scalar::Scalar;

    /// OEIS A000081.
    const COUNTS: [usize; 14] = [1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766, 12486, 32973];

    fn trees_of_order(order: usize) -> Vec<Tree> {
        let mut trees = Vec::new();
        let no_stages = Matrix::<Number>::diagonal(Vec::new());
        Sweep::new(no_stages).visit(&Vector::ones(0), order, |condition| {
            trees.push(condition.tree());
            ControlFlow::<()>::Continue(())
        });
        trees
    }

    #[test]
    fn every_tree_comes_once_through_order_14() {
        for (order, count) in (1..).zip(COUNTS) {
            let trees = trees_of_order(order);
            assert!(trees.iter().all(|tree| tree.order() == order));
            assert_eq!((trees.len(), trees.iter().collect::<BTreeSet<_>>().len()), (count, count));
        }
    }

    #[test]
    fn skipping_stems_leaves_just_the_trees_that_fork_at_the_root() {
        for order in [3, 8, 13] {
            let mut sweep = Sweep::new(Matrix::<Number>::diagonal(Vec::new()));
            let mut trees = Vec::new();
            sweep.skips_stems = true;
            sweep.visit(&Vector::ones(0), order, |condition| {
                trees.push(condition.tree());
                ControlFlow::<()>::Continue(())
            });
            let forked = trees_of_order(order).into_iter().filter(|t| t.children().len() > 1);
            assert_eq!(trees, forked.collect::<Vec<_>>());
        }
    }

    #[test]
    fn densities_and_symmetries_count_the_labelled_trees() {
        for order in 1..=9_usize {
            let factorial: BigInt = (1..=order).map(BigInt::from).product();
            let trees = trees_of_order(order);
            let labelled: BigInt = trees.iter().map(|t| &factorial / t.symmetry()).sum();
            let increasing: BigInt =
                trees.iter().map(|t| &factorial / t.symmetry() / t.density()).sum();
            assert_eq!(labelled, BigInt::from(order).pow(order as u32 - 1), "Cayley");
            assert_eq!(increasing, factorial / order);
        }
    }

    #[test]
    fn residuals_agree_with_the_recursive_definition() {
        let q = Matrix::new(3, |i, j| Number::fraction(2 * i as i64 - 3 * j as i64 + 2, 3 + i + j));
        let b = Vector::new((0..3).map(|i| Number::fraction(i + 1, 7)).collect());
        let (ones, mut sweep) = (Vector::ones(3), Sweep::new(q.clone()));
        for order in (1..=10).chain([5]) {
            let mismatch = sweep.visit(&b, order, |condition| {
                let tree = condition.tree();
                let stages =
                    tree.stage_vector(&|_, x| q.apply(x.unwrap_or(&ones)), &mut Default::default());
                let weight = b.dot(stages.as_ref().unwrap_or(&ones));
                let naive = weight.times_integer(tree.density()).minus(&Number::one());
                if naive.equals(&condition.residual()) {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(tree)
                }
            });
            assert_eq!(mismatch, None);
        }
    }
}
