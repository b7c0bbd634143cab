//! How a function of time starts, and which steps resolve it.

use super::jet::{Binary, Jet, Unary};
use super::time_function::{Operation, TimeFunction};
use crate::numeric::{DoubleDouble, Real};

/// The orders of time functions are estimates; this much off an integer is still that integer.
pub(in crate::problems::matrix) const SLACK: f64 = 0.05;
/// A start below this share of the largest value is none, as in the test of Bu₀ = Ξ(0).
const NEGLIGIBLE: f64 = 1e-8;
/// The share of T at which a start is looked at. A formula such as t − sin(t) cancels all the digits of an `f64` there.
const NEAR_ZERO: f64 = 1e-8;
/// The finest spacing at which a function is looked at is the step over 2 to this power.
const HALVINGS: u32 = 5;

/// t·g′/g, which is s for tˢ; infinite where g is too small to hold.
fn exponent<T: Real>(t: &T, jet: &Jet<T>) -> f64 {
    let exponent = (jet.slope.times(t) / &jet.value).as_f64();
    if jet.value.magnitude() < 1e-250 || exponent.is_nan() { f64::INFINITY } else { exponent }
}

impl TimeFunction {
    /// The s for which the function starts like tˢ; infinite if it starts flatter than any power.
    /// If that term is negligible, as the tail of a pulse is, the s where the function starts to show.
    pub fn order_at_zero(&self) -> f64 {
        let t = DoubleDouble::from_f64(self.end * NEAR_ZERO);
        let start = self.at(&t);
        let (order, shares) =
            (exponent(&t, &start), (0..=1024).map(|k| NEAR_ZERO.powf(1.0 - f64::from(k) / 1024.0)));
        let later: Vec<_> =
            shares.map(|share| (share * self.end, self.at(&(share * self.end)))).collect();
        let visible = NEGLIGIBLE * later.iter().map(|(_, jet)| jet.value.abs()).fold(0.0, f64::max);
        let is_negligible = start.value.as_f64().abs() < visible * NEAR_ZERO.powf(order);
        let shown = later.iter().find(|(_, jet)| is_negligible && jet.value.abs() > visible);
        shown.map_or(order, |(t, jet)| exponent(t, jet).max(order))
    }

    /// The least power of t in its expansion at 0 that is fractional or has a logarithm, as 2.5 is in
    /// t² + t^2.5; infinite if there is none. It may be too low, but not too high.
    pub fn rough_order(&self) -> f64 {
        let t = DoubleDouble::from_f64(self.end * NEAR_ZERO);
        let parts = self.parts(&t);
        let orders: Vec<f64> = parts.iter().map(|jet| exponent(&t, jet)).collect();
        let mut rough: Vec<f64> = Vec::new();
        for (operation, &order) in self.program.iter().zip(&orders) {
            // In a product or a power, the rough term keeps its distance from the leading one.
            let distance =
                |x: usize| if orders[x].is_finite() { rough[x] - orders[x] } else { f64::INFINITY };
            let is_whole = (order - order.round()).abs() <= SLACK;
            let found = match *operation {
                _ if order.is_infinite() => f64::INFINITY,
                Operation::Time | Operation::Number(_) | Operation::Pi => f64::INFINITY,
                Operation::Unary(Unary::Log, x) if orders[x].abs() > SLACK => order,
                Operation::Binary(Binary::Power, x, y) if parts[y].slope.as_f64() != 0.0 => {
                    if orders[x].abs() > SLACK {
                        order
                    } else {
                        rough[x].min(rough[y])
                    }
                }
                Operation::Unary(Unary::Sqrt, x) | Operation::Binary(Binary::Power, x, _) => {
                    order + if is_whole { distance(x) } else { 0.0 }
                }
                Operation::Binary(Binary::Multiply | Binary::Divide, x, y) => {
                    order + distance(x).min(distance(y))
                }
                Operation::Binary(_, x, y) => rough[x].min(rough[y]),
                Operation::Unary(_, x) => rough[x],
            };
            rough.push(found.max(order));
        }
        rough.pop().unwrap_or(f64::INFINITY)
    }

    /// Whether, with so many steps, its differences of this `order` are already kⁿ times a derivative.
    /// At a front, a kink or a fast oscillation they are not: their quotient still grows as k shrinks.
    pub fn is_resolved(&self, steps: usize, order: usize) -> bool {
        let points = steps.max(order + 1) << HALVINGS;
        let spacing = DoubleDouble::from_f64(self.end) / DoubleDouble::from_usize(points);
        let values: Vec<DoubleDouble> =
            (0..=points).map(|k| self.at(&(DoubleDouble::from_usize(k) * spacing)).value).collect();
        let largest =
            |values: &[DoubleDouble]| values.iter().map(|x| x.as_f64().abs()).fold(0.0, f64::max);
        let noise = largest(&values) * 1e-29 * (order as f64).exp2();
        let quotient = |halvings: u32| {
            let (stride, mut differences) = (1 << (HALVINGS - halvings), values.clone());
            for _ in 0..order {
                differences =
                    differences.iter().zip(&differences[stride..]).map(|(x, y)| *y - *x).collect();
            }
            (largest(&differences) - noise).max(0.0) * (f64::from(halvings) * order as f64).exp2()
        };
        let coarse = quotient(0);
        (1..=HALVINGS).all(|halvings| quotient(halvings) <= 2.0 * coarse)
    }
}
