//! Single conditions of a method, without the full analysis.

use crate::analysis::order::forms::{end_gaps, node_gaps};
use crate::analysis::order::scheme::{Equation, Scheme};
use crate::exact::scalar::Scalar;
use crate::tableau::motion::Nystrom;
use crate::tableau::part::Form;
use crate::tableau::sheet::Sheet;

/// The first index counts the halves.
#[derive(Clone, Debug)]
pub(super) enum Condition {
    RowSum(usize, usize),
    /// bⱼ equals the last row's entry.
    LastRow(usize, usize),
    /// bⱼ(1) = bⱼ
    Continuity(usize, usize),
    SameNode(usize),
    AlphaSum(usize),
    /// One of [`Nystrom::row_gaps`].
    UsualSum(usize),
    Order(Equation),
}

pub(super) struct Trial<S> {
    pub scheme: Scheme<S>,
    alpha_gaps: Vec<S>,
    pub row_gaps: Vec<S>,
}

impl<S: Scalar> Trial<S> {
    pub fn new(values: &Sheet<S>) -> Self {
        let nystrom = (values.form() == Form::Nystrom).then(|| Nystrom::of(values)).flatten();
        Self {
            scheme: Scheme::new(values),
            alpha_gaps: values.alpha_gaps().unwrap_or_default(),
            row_gaps: nystrom.map(|method| method.row_gaps()).unwrap_or_default(),
        }
    }

    pub fn residual(&self, condition: &Condition) -> S {
        let array = |half: usize| &self.scheme.halves[half].array;
        match *condition {
            Condition::RowSum(half, i) => {
                array(half).c.as_ref().map_or(S::zero(), |c| c[i].minus(&S::sum(&array(half).a[i])))
            }
            Condition::LastRow(half, j) => {
                array(half).b[j].minus(&array(half).a[array(half).stages() - 1][j])
            }
            Condition::Continuity(half, j) => end_gaps(&self.scheme.halves[half]).swap_remove(j),
            Condition::SameNode(i) => node_gaps(&self.scheme).swap_remove(i),
            Condition::AlphaSum(i) => self.alpha_gaps[i].clone(),
            Condition::UsualSum(k) => self.row_gaps[k].clone(),
            Condition::Order(ref equation) => self.scheme.residual(equation),
        }
    }
}
