//! Solves exactly whatever is linear in the conditions, again and again.

use super::conditions::{Conditions, Need};
use super::symbolic::{Echelon, Names, Symbolic};
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;

/// The unknowns as affine functions of a few of them.
pub(crate) struct Reduction {
    pub values: Vec<Symbolic>,
    /// The unknowns that stand for themselves.
    pub open: Vec<usize>,
    /// With those values, every property is a linear combination of these conditions.
    pub rows: Vec<usize>,
}

impl Reduction {
    /// `None` if the guesses contradict the conditions.
    pub fn new(conditions: &Conditions<'_>, guesses: &[Option<Number>]) -> Option<Self> {
        let names = Names::default();
        let unknown = |k: usize| Symbolic::unknown(k, &names);
        let value =
            |(k, x): (usize, &Option<Number>)| x.as_ref().map_or(unknown(k), Symbolic::constant);
        let mut values: Vec<Symbolic> = guesses.iter().enumerate().map(value).collect();
        let mut open: Vec<usize> = (0..guesses.len()).filter(|&k| guesses[k].is_none()).collect();
        // The trees of each order are left alone for as long as simpler conditions make progress.
        let mut order = 0;
        while !open.is_empty() {
            let sheet = conditions.unknowns.sheet(&values, Symbolic::constant);
            let (residuals, mut span) = (conditions.of_sheet(&sheet, order), Echelon::default());
            for (_, residual) in residuals.iter().filter(|(_, residual)| residual.is_affine()) {
                span.insert(residual.clone());
            }
            if span.affine().next().is_none() {
                let is_new = |(i, (need, residual)): (usize, &(Need, Symbolic))| {
                    (*need != Need::Aid && span.insert(residual.clone())).then_some(i)
                };
                let rows = residuals.iter().enumerate().filter_map(is_new).collect();
                for (_, residual) in residuals.into_iter().filter(|(need, _)| *need == Need::Aid) {
                    span.insert(residual);
                }
                if span.affine().next().is_none() && order == conditions.last_order() {
                    return Some(Self { values, open, rows });
                }
                order += usize::from(span.affine().next().is_none());
            }
            let mut solved: Vec<Symbolic> = (0..values.len()).map(unknown).collect();
            for row in span.affine() {
                let k = row.last_unknown()?;
                solved[k] = unknown(k).minus(&row.at(&solved, Symbolic::constant));
                open.retain(|&own| own != k);
            }
            values = values.iter().map(|value| value.at(&solved, Symbolic::constant)).collect();
        }
        Some(Self { values, open, rows: Vec::new() })
    }

    /// The values, if none is left open. They are still to be verified.
    pub fn exact(&self) -> Option<Vec<Number>> {
        self.values.iter().map(Symbolic::as_constant).collect()
    }
}
