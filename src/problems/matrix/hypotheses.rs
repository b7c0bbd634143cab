//! What the theorems ask of the problem, as far as its data show it.

use super::problem::{Given, MatrixProblem, Term};
use crate::analysis::rates::{Prediction, Quantity};
use crate::numeric::Real;

/// The orders of time functions are estimates; this much off an integer is still that integer.
const SLACK: f64 = 0.05;

impl MatrixProblem {
    /// Withdraws a prediction whose theorem asks more of the solution at t = 0.
    pub fn check_start(&self, quantity: Quantity, mut prediction: Prediction) -> Prediction {
        let Ok(rate) = &prediction.rate else { return prediction };
        let (start, rough_start) = self.start();
        let (vanishing, lost) = match quantity {
            Quantity::Step => (0.0, 0.0),
            Quantity::Integrated => (1.0, -1.0),
            _ => (2.0, 1.0),
        };
        let needed = f64::from_rational(rate) + 1.0 + lost;
        if rough_start + SLACK < needed {
            prediction.rate = Err(format!(
                "the solution may start like t^{rough_start:.1}, and is then not smooth enough for \
                 the rate {rate}; that needs t^{}",
                needed.ceil()
            ));
        } else if start + SLACK < vanishing {
            let what = if start + SLACK < 1.0 { "u(0) = 0" } else { "u'(0) = 0" };
            prediction.rate = Err(format!("the theorem needs {what}"));
        }
        prediction
    }

    /// The power of t with which u starts, and the first power at which it may fail to be smooth.
    fn start(&self) -> (f64, f64) {
        let orders = |terms: &[Term]| -> Vec<f64> {
            let present = terms.iter().filter(|term| term.vector.iter().any(|&x| x != 0.0));
            present.map(|term| term.time.order_at_zero(self.end)).collect()
        };
        let least = |orders: Vec<f64>| orders.into_iter().fold(f64::INFINITY, f64::min).max(0.0);
        match &self.given {
            Given::Solution(terms) => {
                let mut fractional = orders(terms);
                fractional.retain(|order| (order - order.round()).abs() > SLACK);
                (least(orders(terms)), least(fractional))
            }
            // Data that are switched on abruptly leave a layer in time, however smooth they are.
            Given::Data { forcing, boundary, initial } => {
                let at_rest = initial.iter().all(|&x| x == 0.0);
                let start = least(orders(boundary)).min(least(orders(forcing)) + 1.0);
                if at_rest { (start, start) } else { (0.0, 0.0) }
            }
        }
    }
}
