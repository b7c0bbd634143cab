//! The convergence study of a matrix problem.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::instance::Instance;
use super::measure::{Experiment, Outcome};
use super::memory::Needs;
use super::options::Options;
use super::problem::MatrixProblem;
use super::regime::check_pace;
use super::twin::Twins;
use crate::analysis::findings::Findings;
use crate::analysis::rates::{Quantity, Rates};
use crate::error::{Error, ErrorKind, Result};
use crate::numeric::stepping::energy::Energy;
use crate::numeric::{Computation, Method, Precision, Real};
use crate::problems::convergence::Convergence;
use crate::problems::study::{Study, checked_steps};
use crate::tableau::Tableau;

/// The most steps × stages × unknowns × 64-bit words of a number, which bounds the time.
const MAX_WORK: f64 = 1e11;

impl MatrixProblem {
    pub fn study(
        &self,
        tableau: &Tableau,
        findings: &Findings,
        options: &Options,
    ) -> Result<Study> {
        let steps = checked_steps(&options.steps)?;
        self.check_size(tableau.stages(), &steps, options.precision)?;
        let energy = self.energy(options.memory / 2);
        let energy = energy.as_ref();
        let runs = Runs { problem: self, energy, tableau, findings, steps: &steps, options };
        let rows = options.precision.run(runs)?;

        let rates = Rates::new(findings, &self.mu);
        let most = steps[steps.len() - 1];
        let (start, growth) = (self.start(), self.growth(most, options.memory / 2));
        let table = |(i, quantity): (usize, Quantity)| {
            let [sharp, bound] = [rates.self_adjoint(quantity), rates.best(quantity)]
                .map(|prediction| Self::check_start(start, quantity, prediction.clone()));
            // A bound may ask less of the start than a higher rate does.
            let is_sharp = sharp.rate.is_ok() || quantity == Quantity::Energy;
            let mut prediction = if energy.is_some() && is_sharp { sharp } else { bound };
            if let Some(growth) = growth.as_ref().filter(|growth| !growth.is_resolved) {
                prediction.rate = prediction.rate.and(Err(growth.message.clone()));
            }
            Convergence::new(
                quantity.key(),
                prediction,
                &rows.iter().map(|row| row.measurements[i]).collect::<Vec<_>>(),
            )
        };
        let measured = if energy.is_some() { &Quantity::ALL[..] } else { &Quantity::OF_PAPER };
        let tables = measured.iter().copied().enumerate().map(table).collect();
        let mut study =
            Study::new(&self.name, tableau.name(), options.precision, self.setup.clone(), tables);
        let stiffness = self.stiffness();
        self.check_grid(&stiffness, most, findings.linear_order(), &mut study);
        check_pace(rows[rows.len() - 1].pace, &mut study);
        if findings.assumption_1_3() {
            Self::check_resonance(&stiffness, &Method::new(tableau)?, &mut study);
        }
        study.quantities.iter_mut().for_each(|quantity| self.check_resolution(quantity));
        if let Some(growth) = growth {
            study
                .quantities
                .iter_mut()
                .for_each(|x| x.excuse(f64::INFINITY, |_| Some(growth.message.clone())));
            study.warn("no-semigroup", growth.message);
        }
        if self.has_wrong_sign() {
            study.warn("operator-sign", WRONG_SIGN);
        }
        Ok(study)
    }

    fn check_size(&self, stages: usize, steps: &[usize], precision: Precision) -> Result<()> {
        let size =
            (stages * self.system.unknowns()) as f64 * f64::from(precision.bits().div_ceil(64));
        let work = size * steps.iter().sum::<usize>() as f64;
        if work > MAX_WORK {
            Err(Error::limit(format!(
                "steps × stages × unknowns × 64-bit words of a number is {work:.1e}; at most {MAX_WORK:e}"
            )))
        } else {
            Ok(())
        }
    }
}

const WRONG_SIGN: &str = "the diagonal of the operator is positive, so solutions grow; if the \
    file holds a stiffness matrix, name it with `stiffness` in place of `operator`";

/// The runs of a study, side by side as far as there are cores and memory.
struct Runs<'a> {
    problem: &'a MatrixProblem,
    energy: Option<&'a Energy<'a>>,
    tableau: &'a Tableau,
    findings: &'a Findings,
    steps: &'a [usize],
    options: &'a Options<'a>,
}

impl Computation for Runs<'_> {
    type Output = Vec<Outcome>;

    fn run<T: Real>(self) -> Result<Self::Output> {
        self.tableau.require_runge_kutta("a convergence study")?;
        let coefficients = self.tableau.coefficients(Method::<T>::source_bits());
        let (twins, limit) = (Twins::<T>::new(&coefficients, self.findings)?, self.options.memory);
        let needs = Needs::of::<T>(self.problem, self.tableau.stages(), twins.rounded.is_some());
        needs.check_shared(limit)?;
        let experiment = Experiment {
            instance: Instance::<T>::new(self.problem, self.energy)?,
            method: Method::from_rationals(&coefficients.a, &coefficients.b)?,
            twins,
            a_stable: self.findings.a_stable(),
            instability: match (self.problem.has_wrong_sign(), self.findings.a_stable()) {
                (true, _) => WRONG_SIGN,
                (false, true) => "the method is A-stable, so suspect the problem or too few steps",
                (false, false) => "the method is not A-stable, and the step is too long for it",
            },
        };
        let (done, total) = (AtomicUsize::new(0), self.steps.iter().sum::<usize>() as f64);
        let tick = || {
            (self.options.progress)(
                ((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / total).min(1.0),
            )
        };
        let needs = needs.with_factors(&experiment.instance.system, &experiment.method)?;
        let lanes =
            needs.runs_within(limit)?.min(rayon::current_num_threads()).min(self.steps.len());
        let measure = |steps: usize, lanes: usize| {
            (steps, experiment.measure(steps, needs.share(limit, lanes), tick))
        };
        // The longest run starts first, so that the others fill the remaining lanes.
        let started = AtomicUsize::new(0);
        let next = || self.steps.iter().rev().nth(started.fetch_add(1, Ordering::Relaxed));
        let lane = |_| std::iter::from_fn(next).map(|&steps| measure(steps, lanes));
        let mut rows: Vec<_> = (0..lanes).into_par_iter().flat_map_iter(lane).collect();
        // Where pivoting has outgrown its share, the run may still fit by itself.
        let is_cramped = |row: &Result<Outcome>| {
            lanes > 1 && row.as_ref().is_err_and(|x| x.kind() == ErrorKind::Limit)
        };
        rows.iter_mut().filter(|row| is_cramped(&row.1)).for_each(|row| *row = measure(row.0, 1));
        rows.sort_by_key(|row| std::cmp::Reverse(row.0));
        // Of several unstable runs, the longest tells best how many steps would do.
        let mut rows = rows.into_iter().map(|row| row.1).collect::<Result<Vec<_>>>()?;
        rows.reverse();
        Ok(rows)
    }
}
