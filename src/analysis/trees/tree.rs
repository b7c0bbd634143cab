//! One rooted tree.

use std::fmt;

use num_bigint::BigInt;

use crate::exact::linear::Vector;
use crate::exact::scalar::Scalar;

/// The subtrees on the root, sorted, so that equal trees compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tree(Vec<Tree>, Leaf);

/// What a leaf stands for. The time counts only where the nodes are not the row sums.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Leaf {
    #[default]
    Slope,
    Time,
}

impl Tree {
    pub fn new(mut children: Vec<Self>) -> Self {
        children.sort();
        Self(children, Leaf::Slope)
    }

    pub fn time() -> Self {
        Self(Vec::new(), Leaf::Time)
    }

    /// The tree of bᵀQʲc^ℓ: a stem of j edges under ℓ leaves.
    pub fn palm(j: usize, leaves: usize) -> Self {
        (0..j).fold(Self::new(vec![Self::default(); leaves]), |tree, _| Self::new(vec![tree]))
    }

    pub fn order(&self) -> usize {
        1 + self.0.iter().map(Self::order).sum::<usize>()
    }

    /// γ(t) = |t| · Π γ(children)
    pub fn density(&self) -> BigInt {
        self.0.iter().map(Self::density).product::<BigInt>() * self.order()
    }

    /// σ(t), the number of automorphisms.
    pub fn symmetry(&self) -> BigInt {
        let group =
            |equal: &[Self]| (1..=equal.len()).map(|k| equal[0].symmetry() * k).product::<BigInt>();
        self.0.chunk_by(Self::eq).map(group).product()
    }

    /// The stage vector Π Q·(that of each child), whose product with b is Φ(t). `None` is the
    /// vector of ones, here and for `apply_q`.
    pub fn stage_vector<S: Scalar>(
        &self,
        apply_q: &impl Fn(Option<&Vector<S>>) -> Vector<S>,
    ) -> Option<Vector<S>> {
        let factors = self.0.iter().map(|child| apply_q(child.stage_vector(apply_q).as_ref()));
        factors.reduce(|product, factor| product.times(&factor))
    }

    /// The stage vector as a formula, such as `(c∘Qc^2)`.
    pub fn vector_formula(&self) -> String {
        let groups: Vec<&[Self]> = self.0.chunk_by(Self::eq).collect();
        let factor = |equal: &[Self]| match (equal[0].0.is_empty(), equal.len()) {
            (_, 1) => equal[0].branch_formula(),
            (true, count) => format!("{}^{count}", equal[0].branch_formula()),
            (false, count) => format!("({})^{count}", equal[0].branch_formula()),
        };
        match groups[..] {
            [] => "1".into(),
            [only] => factor(only),
            _ => format!("({})", groups.into_iter().map(factor).collect::<Vec<_>>().join("∘")),
        }
    }

    fn branch_formula(&self) -> String {
        let (mut top, mut stem) = (self, 1);
        while let [only] = &top.0[..]
            && !only.0.is_empty()
        {
            (top, stem) = (only, stem + 1);
        }
        let crown = match &top.0[..] {
            [] => return if top.1 == Leaf::Time { "ĉ" } else { "c" }.into(),
            // Q(Qc)^2 must not read as the square of Q(Qc).
            [first, .., last] if first == last && !first.0.is_empty() => {
                format!("({})", top.vector_formula())
            }
            _ => top.vector_formula(),
        };
        if stem == 1 { format!("Q{crown}") } else { format!("Q^{stem} {crown}") }
    }
}

/// Butcher's brackets: τ is the single vertex, and `[τ^2,[τ]]` a root with three subtrees.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let group = |equal: &[Self]| match equal.len() {
            1 => equal[0].to_string(),
            count => format!("{}^{count}", equal[0]),
        };
        match self.0.is_empty() {
            true => f.write_str(if self.1 == Leaf::Time { "t" } else { "τ" }),
            false => write!(
                f,
                "[{}]",
                self.0.chunk_by(Self::eq).map(group).collect::<Vec<_>>().join(",")
            ),
        }
    }
}
