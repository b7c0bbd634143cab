//! One rooted tree.

use std::collections::BTreeMap;
use std::fmt;

use num_bigint::BigInt;

use super::colour::Colour;
use crate::exact::linear::Vector;
use crate::exact::scalar::Scalar;

/// Bounds the memory of [`Tree::stage_vector`].
const MOST_KEPT: usize = 100;

/// A rooted tree. It displays in Butcher's brackets.
// The subtrees on the root are sorted, so that equal trees compare equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree(Vec<Tree>, Colour);

impl Tree {
    pub(crate) fn new(mut children: Vec<Self>) -> Self {
        children.sort();
        Self(children, Colour::Plain)
    }

    /// With this colour on its root.
    pub(crate) fn coloured(self, colour: Colour) -> Self {
        Self(self.0, colour)
    }

    /// With this colour on every vertex.
    pub(crate) fn painted(self, colour: Colour) -> Self {
        Self::new(self.0.into_iter().map(|child| child.painted(colour)).collect()).coloured(colour)
    }

    pub(crate) fn colour(&self) -> Colour {
        self.1
    }

    pub(crate) fn has(&self, colour: Colour) -> bool {
        self.1 == colour || self.0.iter().any(|child| child.has(colour))
    }

    /// The tree of bᵀQʲc^ℓ: a stem of j edges under ℓ leaves.
    pub(crate) fn palm(j: usize, leaves: usize) -> Self {
        (0..j).fold(Self::new(vec![Self::default(); leaves]), |tree, _| Self::new(vec![tree]))
    }

    /// The subtrees on the root.
    pub fn children(&self) -> &[Self] {
        &self.0
    }

    /// |t|, the number of vertices.
    pub fn order(&self) -> usize {
        1 + self.1.stem() + self.0.iter().map(Self::order).sum::<usize>()
    }

    /// γ(t) = |t| · Π γ(children)
    pub fn density(&self) -> BigInt {
        self.0.iter().map(Self::density).product::<BigInt>() * self.1.factor(self.order())
    }

    /// σ(t), the number of automorphisms.
    pub fn symmetry(&self) -> BigInt {
        let group =
            |equal: &[Self]| (1..=equal.len()).map(|k| equal[0].symmetry() * k).product::<BigInt>();
        self.0.chunk_by(Self::eq).map(group).product()
    }

    /// The stage vector Π Q·(that of each child), whose product with b is Φ(t). `None` is the
    /// vector of ones, here and for `apply_q`. `known` keeps the factors for the next tree.
    pub(crate) fn stage_vector<S: Scalar>(
        &self,
        apply_q: &impl Fn(Colour, Option<&Vector<S>>) -> Vector<S>,
        known: &mut BTreeMap<Self, Vector<S>>,
    ) -> Option<Vector<S>> {
        let factors = self.0.iter().map(|child| {
            known.get(child).cloned().unwrap_or_else(|| {
                let factor = apply_q(child.1, child.stage_vector(apply_q, known).as_ref());
                known.extend((known.len() < MOST_KEPT).then(|| (child.clone(), factor.clone())));
                factor
            })
        });
        factors.reduce(|product, factor| product.times(&factor))
    }

    /// The stage vector as a formula, such as `(c∘Qc^2)`.
    pub(crate) fn vector_formula(&self) -> String {
        let groups: Vec<&[Self]> = self.0.chunk_by(Self::eq).collect();
        let factor = |equal: &[Self]| match (equal[0].0.is_empty(), equal.len()) {
            (_, 1) => equal[0].branch_formula(),
            (true, count) if !equal[0].branch_formula().ends_with('1') => {
                format!("{}^{count}", equal[0].branch_formula())
            }
            (_, count) => format!("({})^{count}", equal[0].branch_formula()),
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
            && only.1 == self.1
        {
            (top, stem) = (only, stem + 1);
        }
        let crown = match &top.0[..] {
            [] => return top.1.symbols().1.into(),
            // Q(Qc)^2 must not read as the square of Q(Qc).
            [first, .., last] if first == last && !first.0.is_empty() => {
                format!("({})", top.vector_formula())
            }
            _ => top.vector_formula(),
        };
        let matrix = self.1.symbols().0;
        if stem == 1 { format!("{matrix}{crown}") } else { format!("{matrix}^{stem} {crown}") }
    }
}

/// Butcher's brackets: τ is the single vertex, and `[τ^2,[τ]]` a root with three subtrees.
/// The marks ₑ and ᵢ are the colours of a pair, and ⱼ is a vertex that stands for J.
/// In a Nyström tree, v is the old velocity, and ᵧ and ᵥ say whether f enters a position or a velocity.
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let group = |equal: &[Self]| match equal.len() {
            1 => equal[0].to_string(),
            count => format!("{}^{count}", equal[0]),
        };
        match self.0.is_empty() {
            true if self.1 == Colour::Time => f.write_str("t"),
            true if self.1 == Colour::Drift => f.write_str("v"),
            true => write!(f, "τ{}", self.1.mark()),
            false => write!(
                f,
                "[{}]{}",
                self.0.chunk_by(Self::eq).map(group).collect::<Vec<_>>().join(","),
                if self.0[0].1 == Colour::Gamma { "ⱼ" } else { self.1.mark() }
            ),
        }
    }
}
