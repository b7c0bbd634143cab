//! A quantity f of a rounded table, which can tell how much it depends on each entry.
//!
//! Intervals would ignore all cancellation and call everything zero. So each result remembers its
//! operands, and one reverse sweep gives Σ|∂f/∂xⱼ|·uⱼ. The sweep runs in floats. To keep them in
//! range, each node measures changes in a power of two of its own.

use std::cell::Cell;
use std::cmp::Ordering;

use std::f64::consts::{LOG2_10, LOG10_2};
use std::rc::Rc;

use num_bigint::BigInt;

use crate::exact::ball::Ball;
use crate::exact::scalar::Scalar;
use crate::exact::work;

/// The work of a sweep for each operand, and for each entry, which lies somewhere else in memory.
const STEP_COST: u64 = 4;
const ENTRY_COST: u64 = 40;

#[derive(Clone, Debug)]
pub(crate) struct Uncertain {
    written: Ball,
    /// `None` if no rounded entry went into it.
    node: Option<Rc<Node>>,
}

#[derive(Debug)]
struct Node {
    /// Changes are measured in units of 2^`unit`.
    unit: i64,
    /// Above that of every operand, and 0 for an entry.
    height: u32,
    operands: Vec<(Rc<Node>, f64)>,
    /// Of an entry: its uncertainty in its unit, and log₁₀ of max(1, |x|) over that uncertainty.
    entry: (f64, f64),
    /// ∂f/∂(this), while a sweep is on its way.
    adjoint: Cell<Option<f64>>,
}

/// How far a quantity can move, to first order. Both are logarithms to base 10.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    /// If each entry moves by its uncertainty.
    pub by_rounding: f64,
    /// If each rounded entry moves by max(1, |x|).
    pub by_size: f64,
}

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023).clamp(0, 2046) as u64) << 52)
}

impl Uncertain {
    pub fn certain(written: Ball) -> Self {
        Self { written, node: None }
    }

    /// An entry that may be off by 10^`place`.
    pub fn entry(written: Ball, place: f64) -> Self {
        let unit = (place * LOG2_10).floor();
        let entry = ((place * LOG2_10 - unit).exp2(), written.size().log10().max(0.0) - place);
        let (unit, adjoint) = (unit as i64, Cell::new(None));
        let node = Node { unit, height: 0, operands: Vec::new(), entry, adjoint };
        Self { written, node: Some(node.into()) }
    }

    /// From its operands, each with the derivative by it as a mantissa and an exponent.
    fn of(written: Ball, mut operands: Vec<(&Rc<Node>, (f64, i64))>) -> Self {
        operands.retain(|(_, (slope, _))| *slope != 0.0);
        let top = operands.iter().map(|(node, (_, exponent))| node.unit + exponent).max();
        let node = top.map(|top| {
            let slope = |&(node, (slope, exponent)): &(&Rc<Node>, (f64, i64)), unit: i64| {
                slope * power_of_two(node.unit + exponent - unit)
            };
            let total: f64 = operands.iter().map(|operand| slope(operand, top).abs()).sum();
            let unit = top + total.log2().round() as i64;
            Rc::new(Node {
                unit,
                height: operands.iter().map(|(node, _)| node.height + 1).max().unwrap_or(0),
                operands: operands.iter().map(|x| (x.0.clone(), slope(x, unit))).collect(),
                entry: (0.0, 0.0),
                adjoint: Cell::new(None),
            })
        });
        Self { written, node }
    }

    fn linear(written: Ball, terms: &[(&Self, (f64, i64))]) -> Self {
        Self::of(
            written,
            terms.iter().filter_map(|(x, slope)| Some((x.node.as_ref()?, *slope))).collect(),
        )
    }

    /// Encloses the quantity for the numbers as written.
    pub fn written(&self) -> &Ball {
        &self.written
    }

    pub fn reach(&self) -> Reach {
        let Some(top) = self.node.as_deref() else {
            return Reach { by_rounding: f64::NEG_INFINITY, by_size: f64::NEG_INFINITY };
        };
        top.adjoint.set(Some(1.0));
        let mut levels = vec![Vec::new(); top.height as usize];
        levels.push(vec![top]);
        let (mut effects, mut steps) = (Vec::new(), 0);
        while let Some(nodes) = levels.pop() {
            for node in nodes {
                let adjoint = node.adjoint.take().unwrap_or(0.0);
                if node.height == 0 {
                    effects.push((adjoint.abs() * node.entry.0, node.entry.1));
                }
                for (operand, slope) in &node.operands {
                    let before = operand.adjoint.get().unwrap_or_else(|| {
                        levels[operand.height as usize].push(operand);
                        0.0
                    });
                    operand.adjoint.set(Some(before + adjoint * slope));
                }
                steps += node.operands.len() as u64;
            }
        }
        // Only now, since a sweep that stopped half way would leave its adjoints behind.
        work::spend(STEP_COST * steps + ENTRY_COST * effects.len() as u64);
        let widest = effects.iter().map(|(_, ratio)| *ratio).fold(f64::MIN, f64::max);
        let by_size = effects.iter().map(|(x, ratio)| x * ((ratio - widest) * LOG2_10).exp2());
        let unit = top.unit as f64 * LOG10_2;
        Reach {
            by_rounding: unit + effects.iter().map(|(x, _)| x).sum::<f64>().log10(),
            by_size: unit + widest + by_size.sum::<f64>().log10(),
        }
    }
}

impl Scalar for Uncertain {
    fn integer(n: impl Into<BigInt>) -> Self {
        Self::certain(Ball::integer(n))
    }

    fn plus(&self, other: &Self) -> Self {
        Self::linear(self.written.plus(&other.written), &[(self, (1.0, 0)), (other, (1.0, 0))])
    }

    fn minus(&self, other: &Self) -> Self {
        Self::linear(self.written.minus(&other.written), &[(self, (1.0, 0)), (other, (-1.0, 0))])
    }

    fn negated(&self) -> Self {
        Self::linear(self.written.negated(), &[(self, (-1.0, 0))])
    }

    fn times(&self, other: &Self) -> Self {
        Self::dot(std::iter::once((self, other)))
    }

    fn reciprocal(&self) -> Self {
        Self::one().over(self)
    }

    fn over(&self, other: &Self) -> Self {
        let quotient = self.written.over(&other.written);
        let ((q, k), (y, l)) = (quotient.leading(), other.written.leading());
        let inverse = if y == 0.0 { 0.0 } else { y.recip() };
        Self::linear(quotient, &[(self, (inverse, -l)), (other, (-q * inverse, k - l))])
    }

    fn dot<'a>(terms: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        // Finding the terms again would cost as much as multiplying them.
        let mut used = Vec::with_capacity(terms.size_hint().1.unwrap_or(0));
        used.extend(terms.filter(|(a, b)| !a.is_plain_zero() && !b.is_plain_zero()));
        let mut operands = Vec::with_capacity(2 * used.len());
        for (x, by) in used.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            operands.extend(x.node.as_ref().map(|node| (node, by.written.leading())));
        }
        Self::of(Ball::dot(used.iter().map(|(a, b)| (&a.written, &b.written))), operands)
    }

    fn is_plain_zero(&self) -> bool {
        self.written.is_plain_zero() && self.node.is_none()
    }

    fn sign(&self) -> Option<Ordering> {
        self.written.sign().filter(|&sign| sign != Ordering::Equal || self.node.is_none())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::rational::ratio;

    fn entry(numerator: i64, place: f64) -> Uncertain {
        Uncertain::entry(Ball::from_rational(&ratio(numerator, 10), 128), place)
    }

    #[test]
    fn the_reach_is_the_gradient_times_the_uncertainties() {
        let (x, y) = (entry(3, -500.0), entry(-25, -501.0));
        // f = x²y − x/y has the gradient (2xy − 1/y, x² + x/y²) = (−1.1, 0.138).
        let reach = x.power(2).times(&y).minus(&x.over(&y)).reach();
        assert!((reach.by_rounding - (1.1138_f64.log10() - 500.0)).abs() < 1e-9);
        assert!((reach.by_size - (1.1 + 0.138 * 2.5_f64).log10()).abs() < 1e-9);
    }

    #[test]
    fn it_sees_cancellation_where_intervals_do_not() {
        let (x, y) = (entry(3, -5.0), entry(7, -20.0));
        let reach = x.plus(&y).minus(&x).reach();
        assert!((reach.by_rounding + 20.0).abs() < 1e-9);
    }
}
