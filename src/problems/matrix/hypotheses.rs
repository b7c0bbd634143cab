//! What the theorems ask of the solution, as far as the data show it.

use super::problem::{Given, MatrixProblem, Term};
use super::time::smoothness::SLACK;
use super::time::time_function::TimeFunction;
use crate::analysis::rates::{Prediction, Quantity};
use crate::numeric::Real;
use crate::problems::convergence::{Convergence, Verdict};

/// Data are looked at on no finer a grid, which bounds the time.
const MOST_STEPS: usize = 4096;

fn present(terms: &[Term]) -> impl Iterator<Item = &TimeFunction> {
    terms.iter().filter(|term| term.vector.iter().any(|&x| x != 0.0)).map(|term| &term.time)
}

impl MatrixProblem {
    /// Withdraws a prediction whose theorem asks more of the solution at t = 0.
    pub fn check_start(
        (start, rough_start): (f64, f64),
        quantity: Quantity,
        mut prediction: Prediction,
    ) -> Prediction {
        let Ok(rate) = &prediction.rate else { return prediction };
        let (vanishing, lost) = match quantity {
            Quantity::Step => (0.0, 0.0),
            Quantity::Integrated => (1.0, -1.0),
            Quantity::Energy => (1.0, 0.5),
            _ => (2.0, 1.0),
        };
        let needed = f64::from_rational(rate) + 1.0 + lost;
        if rough_start + SLACK < needed {
            prediction.rate = Err(format!(
                "the solution may have a term like t^{rough_start:.1} at the start, and is then not \
                 smooth enough for the rate {rate}; that needs t^{}",
                needed.ceil()
            ));
        } else if start + SLACK < vanishing {
            let what = if start + SLACK < 1.0 { "u(0) = 0" } else { "u'(0) = 0" };
            prediction.rate = Err(format!("the theorem needs {what}"));
        }
        prediction
    }

    /// The power of t with which u starts, and the first power at which it may fail to be smooth.
    pub fn start(&self) -> (f64, f64) {
        let least = |terms: &[Term], order: fn(&TimeFunction) -> f64| {
            present(terms).map(order).fold(f64::INFINITY, f64::min).max(0.0)
        };
        let leading = |terms: &[Term]| least(terms, TimeFunction::order_at_zero);
        match &self.given {
            Given::Solution(terms) => (leading(terms), least(terms, TimeFunction::rough_order)),
            // Data that are switched on abruptly leave a layer in time, however smooth they are.
            Given::Data { forcing, boundary, initial } => {
                let at_rest = initial.iter().all(|&x| x == 0.0);
                let start = leading(boundary).min(leading(forcing) + 1.0);
                if at_rest { (start, start) } else { (0.0, 0.0) }
            }
        }
    }

    /// A low rate is put down to the method only if the steps resolve the data to that order.
    pub fn check_resolution(&self, quantity: &mut Convergence) {
        let Some(order) = quantity.predicted().filter(|_| quantity.verdict == Verdict::Below)
        else {
            return;
        };
        let functions: Vec<&TimeFunction> = match &self.given {
            Given::Solution(terms) => present(terms).collect(),
            Given::Data { forcing, boundary, .. } => {
                present(forcing).chain(present(boundary)).collect()
            }
        };
        // The rate comes from the last two unspoilt runs, so the coarser of those counts.
        let coarser = quantity
            .rows
            .windows(2)
            .rfind(|pair| pair[1].rate.is_some())
            .map_or(1, |pair| pair[0].steps);
        let resolves = |steps: &usize| {
            functions.iter().all(|f| f.is_resolved(*steps, order.ceil() as usize + 1))
        };
        let tried = std::iter::successors(Some(coarser.min(MOST_STEPS)), |steps| Some(2 * steps));
        let reason = match tried.take_while(|&steps| steps <= MOST_STEPS).find(resolves) {
            Some(steps) if steps <= coarser => return,
            Some(steps) => format!("the data change too fast for fewer than {} steps", 2 * steps),
            None => format!("the data are not smooth, or too steep for {MOST_STEPS} steps"),
        };
        quantity.excuse(f64::INFINITY, |_| Some(reason.clone()));
    }
}
