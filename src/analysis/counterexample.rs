//! A witness as a program sees it.

use std::fmt;

use num_rational::BigRational;

use super::order::scheme::Weights;
use super::order::trees::tree::Tree;
use super::witness::Witness;
use crate::exact::number::value::Value;
use crate::exact::roots::complex_roots::Disc;
use crate::exact::roots::real_roots::Bracket;

/// Why a property fails: a sentence, and whichever numbers it takes to check it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Counterexample {
    /// The sentence, which names `value`.
    pub message: String,
    /// What should be zero, or have the other sign: Φ − 1/γ for a tree, |r(it)|² − 1 for a `t`.
    pub value: Option<Value>,
    /// The tree whose condition fails.
    pub tree: Option<Tree>,
    /// For dense output, the power of θ at which it fails.
    pub power: Option<usize>,
    /// A point with |r(it)| > 1.
    pub t: Option<BigRational>,
    /// Holds a point with |r(it)| = 1.
    pub t_within: Option<Bracket>,
    /// Holds a pole or an eigenvalue with real part ≤ 0.
    pub disc: Option<Disc>,
}

impl From<&Witness> for Counterexample {
    fn from(witness: &Witness) -> Self {
        let mut all = Self::default();
        match witness {
            Witness::Tree { equation, residual } => {
                (all.tree, all.value) = (Some(equation.tree.clone()), Some(residual.clone()));
                if let Weights::Power(k) = equation.weights {
                    all.power = Some(k);
                }
            }
            Witness::InHalf(_, inner) => all = Self::from(&**inner),
            Witness::Growth { t, excess } => {
                (all.t, all.value) = (Some(t.clone()), Some(excess.clone()))
            }
            Witness::UnitModulus(t) => all.t_within = Some(t.clone()),
            Witness::Pole(disc) | Witness::Eigenvalue(disc) => all.disc = disc.clone(),
            Witness::RowSum { difference: value, .. }
            | Witness::Gap { difference: value, .. }
            | Witness::StageDefect { value, .. }
            | Witness::WeakDefect { coefficient: value, .. }
            | Witness::LastRow { difference: value, .. }
            | Witness::Limit(Some(value))
            | Witness::NegativeWeight { value, .. }
            | Witness::NegativeMinor { value, .. }
            | Witness::FormEntry { value, .. }
            | Witness::MirrorEntry { residual: value, .. }
            | Witness::MirrorMode { residual: value, .. } => all.value = Some(value.clone()),
            _ => {}
        }
        Self { message: witness.to_string(), ..all }
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
