//! Visits the order conditions of all trees of one order, at about one dot product a tree.
//!
//! Only subtrees of at most half the order get a stage vector. A vertex has at most one larger
//! subtree, and the sweep walks into it by moving Qᵀ to the root's side. So it stores 200 vectors
//! for the 32,973 trees of order 14, and few trees cost a matrix product.

use std::ops::ControlFlow;

use super::space::Space;
use super::tree::Tree;
use crate::exact::ball::Ball;
use crate::exact::linear::{Matrix, Vector};

/// A small tree as a child: Q times its stage vector.
struct Branch<X: Space> {
    tree: Tree,
    order: usize,
    density: u64,
    vector: X::Vector,
}

/// A multiset of branches, largest index first, and the product of their vectors.
struct Forest<X: Space> {
    branches: Vec<usize>,
    density: u64,
    vector: X::Vector,
}

impl<X: Space> Forest<X> {
    fn is_below(&self, bound: usize) -> bool {
        self.branches.first().is_none_or(|&largest| largest < bound)
    }
}

pub(crate) struct Sweep<X: Space> {
    q: X,
    /// The vector of a second kind of leaf, until it has become a branch.
    times: Option<X::Vector>,
    /// By increasing order.
    branches: Vec<Branch<X>>,
    /// By number of vertices, and then by largest branch.
    forests: Vec<Vec<Forest<X>>>,
}

/// One order condition. The tree itself is built only on request.
pub(crate) struct Condition<'a, X: Space> {
    /// γ(t)·Φ(t) − 1
    pub residual: X::Residual,
    branches: &'a [Branch<X>],
    /// The small children along the walk from the root; `None` steps into the large child.
    path: &'a [Option<usize>],
}

impl<X: Space> Condition<'_, X> {
    pub fn tree(&self) -> Tree {
        let vertices = self.path.split(Option::is_none).rev();
        let tree = vertices.fold(None, |large: Option<Tree>, small| {
            let small = small.iter().flatten().map(|&k| self.branches[k].tree.clone());
            Some(Tree::new(small.chain(large).collect()))
        });
        tree.unwrap_or_default()
    }
}

impl<X: Space> Sweep<X> {
    pub fn new(q: X) -> Self {
        let empty = Forest { branches: Vec::new(), density: 1, vector: q.ones() };
        Self { q, times: None, branches: Vec::new(), forests: vec![vec![empty]] }
    }

    /// Also visits the trees in which some leaves stand for the time, and bring `nodes`.
    pub fn with_times(q: X, nodes: X::Vector) -> Self {
        Self { times: Some(nodes), ..Self::new(q) }
    }

    /// Shows `visit` every tree of `order` ≤ 20 once, until it breaks off.
    pub fn visit<B>(
        &mut self,
        weights: &X::Vector,
        order: usize,
        visit: impl FnMut(Condition<'_, X>) -> ControlFlow<B>,
    ) -> Option<B> {
        while self.forests.len() <= order / 2 {
            self.grow();
        }
        let mut walk = Walk { sweep: self, small: order / 2, path: Vec::new(), visit };
        walk.attach(weights, order - 1, usize::MAX, order as u64).break_value()
    }

    fn grow(&mut self) {
        let order = self.forests.len();
        for forest in &self.forests[order - 1] {
            let tree =
                Tree::new(forest.branches.iter().map(|&k| self.branches[k].tree.clone()).collect());
            let (density, vector) = (forest.density * order as u64, self.q.apply(&forest.vector));
            self.branches.push(Branch { tree, order, density, vector });
        }
        let time = |vector| Branch { tree: Tree::time(), order, density: 1, vector };
        self.branches.extend(self.times.take().map(time));
        let mut forests = Vec::new();
        for (k, branch) in self.branches.iter().enumerate() {
            for rest in self.forests[order - branch.order].iter().filter(|f| f.is_below(k + 1)) {
                forests.push(Forest {
                    branches: [&[k], &rest.branches[..]].concat(),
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
    path: Vec<Option<usize>>,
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
        let Sweep { q, branches, forests, .. } = self.sweep;
        if size <= self.small {
            for forest in forests[size].iter().take_while(|forest| forest.is_below(bound)) {
                self.with(&forest.branches, |walk| {
                    walk.emit(side, &forest.vector, density * forest.density)
                })?;
            }
            return ControlFlow::Continue(());
        }
        let allowed = || branches.iter().enumerate().take(bound);
        for (k, branch) in allowed().take_while(|(_, branch)| 2 * branch.order <= size) {
            let side = X::times(side, &branch.vector);
            self.with(&[k], |walk| {
                walk.attach(&side, size - branch.order, k + 1, density * branch.density)
            })?;
        }
        // The largest child outweighs all its siblings, so they are free: take them first.
        let largest = if bound == usize::MAX { size } else { branches[bound - 1].order };
        for order in size / 2 + 1..=largest {
            for siblings in &forests[size - order] {
                let (side, density) =
                    (X::times(side, &siblings.vector), density * siblings.density);
                self.with(&siblings.branches, |walk| {
                    if order > walk.small {
                        walk.path.push(None);
                        return walk.attach(
                            &q.apply_transposed(&side),
                            order - 1,
                            usize::MAX,
                            density * order as u64,
                        );
                    }
                    allowed().filter(|(_, branch)| branch.order == order).try_for_each(
                        |(k, branch)| {
                            walk.with(&[k], |walk| {
                                walk.emit(&side, &branch.vector, density * branch.density)
                            })
                        },
                    )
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
        self.path.extend(children.iter().copied().map(Some));
        let flow = then(self);
        self.path.truncate(length);
        flow
    }

    fn emit(&mut self, side: &X::Vector, rest: &X::Vector, density: u64) -> ControlFlow<B> {
        let residual = X::residual(side, rest, density);
        (self.visit)(Condition { residual, branches: &self.sweep.branches, path: &self.path })
    }
}

/// All trees of one order.
pub(crate) fn trees_of_order(order: usize) -> Vec<Tree> {
    let mut trees = Vec::new();
    let no_stages = Matrix::<Ball>::diagonal(Vec::new());
    Sweep::new(no_stages).visit(&Vector::ones(0), order, |condition| {
        trees.push(condition.tree());
        ControlFlow::<()>::Continue(())
    });
    trees
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use num_bigint::BigInt;

    use super::*;
    use crate::exact::number::Number;
    use crate::exact::scalar::Scalar;

    /// OEIS A000081.
    const COUNTS: [usize; 14] = [1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766, 12486, 32973];

    #[test]
    fn every_tree_comes_once_through_order_14() {
        for (order, count) in (1..).zip(COUNTS) {
            let trees = trees_of_order(order);
            assert!(trees.iter().all(|tree| tree.order() == order));
            assert_eq!((trees.len(), trees.iter().collect::<BTreeSet<_>>().len()), (count, count));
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
                let stages = tree.stage_vector(&|x| q.apply(x.unwrap_or(&ones)));
                let weight = b.dot(stages.as_ref().unwrap_or(&ones));
                let naive = weight.times_integer(tree.density()).minus(&Number::one());
                if naive.equals(&condition.residual) {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(tree)
                }
            });
            assert_eq!(mismatch, None);
        }
    }
}
