//! The verdicts that are particular to pairs, Rosenbrock methods, the Shu-Osher form and dense output.

use std::ops::ControlFlow;

use super::scheme::{Equation, Goal, Half, Scheme};
use super::simplifying;
use super::{Order, Orders, equation_witness};
use crate::analysis::findings::{Dense, Findings, Particulars};
use crate::analysis::reading::{Reading, Slack};
use crate::analysis::witness::{Verdict, Witness};
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::Algebra;
use crate::tableau::claims::Property;
use crate::tableau::concern::Concern;
use crate::tableau::part::{Form, Section};
use crate::tableau::sheet::Sheet;

/// The order, and the number of conditions that hold on the way. `bound` is one that it cannot exceed.
pub(crate) fn order<R: Reading>(
    reading: &R,
    scheme: &Scheme<R::Scalar>,
    goal: Goal,
    bound: Option<Order>,
) -> (Order, usize) {
    let mut checked = 0;
    for order in 1..=scheme.last_order(goal) {
        if let Some(bound) = bound.as_ref().filter(|bound| bound.value < order) {
            return (bound.clone(), checked);
        }
        let mut count = 0;
        let judge = |residual: R::Scalar, equation: &dyn Fn() -> Equation| match reading
            .vanishes(&residual, Slack::Order(order))
        {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(equation_witness(reading, equation(), &residual)),
        };
        // The screen knows no condition whose weight must vanish.
        let mut search = || match goal {
            Goal::W | Goal::Dense => scheme.visit(goal, order, |residual, equation| {
                count += 1;
                judge(residual, equation)
            }),
            _ => scheme.sweep(
                (goal, order),
                |q| reading.screen(q),
                |x| reading.screen_vector(x),
                |condition, equation| {
                    count += 1;
                    match reading.passes_screen(&condition) {
                        true => ControlFlow::Continue(()),
                        false => judge(scheme.residual(&equation()), equation),
                    }
                },
            ),
        };
        let witness = reading.about(goal.property(), || reading.attempt(&mut search));
        if witness.is_some() {
            return (Order { value: order - 1, witness }, checked);
        }
        checked += count;
    }
    let last = scheme.last_order(goal);
    (
        bound.filter(|bound| bound.value <= last).unwrap_or(Order { value: last, witness: None }),
        checked,
    )
}

/// `plain` gives the findings on a Butcher tableau. `halves` holds those on the halves of a pair.
pub(in crate::analysis) fn of_sheet<R: Reading>(
    reading: &R,
    sheet: &Sheet<R::Scalar>,
    halves: &[Findings],
    plain: impl Fn(&Algebra<R::Scalar>) -> Findings,
) -> Findings {
    let scheme = Scheme::new(sheet);
    // A condition of either half is one of the pair, in one colour.
    let bound = |of: &dyn Fn(&Findings) -> Option<Order>| {
        let orders = halves
            .iter()
            .zip(Section::HALVES)
            .filter_map(|(half, section)| Some((of(half)?, section)));
        let (order, section) =
            orders.min_by_key(|(order, _)| (order.value, order.witness.is_none()))?;
        Some(Order { witness: order.witness.map(|witness| witness.in_half(section)), ..order })
    };
    let mut findings = match sheet.form() {
        Form::Additive | Form::Rosenbrock => {
            // The order conditions go first: they show a tolerant reading how good the table is.
            let step = order(
                reading,
                &scheme,
                Goal::Step,
                bound(&|half| Some(half.orders.classical.clone())),
            );
            let of_embedded = bound(&|half| Some(half.embedded.as_ref()?.classical.clone()));
            let embedded = scheme
                .has(Goal::Embedded)
                .then(|| order(reading, &scheme, Goal::Embedded, of_embedded));
            let mut findings = match halves {
                [explicit, implicit] => of_both(explicit, implicit),
                _ => Findings {
                    row_sums: reading.about(Property::RowSums, || {
                        simplifying::row_sums(reading, &Algebra::entrywise(&scheme.halves[0].array))
                    }),
                    ..plain(&Algebra::entrywise(&sheet.linearised()))
                },
            };
            let orders = |(classical, trees_checked)| Orders {
                classical,
                trees_checked,
                ..findings.orders.clone()
            };
            (findings.orders, findings.embedded) = (orders(step), embedded.map(orders));
            // With other nodes, the order depends on how the solver treats the time.
            findings.nonautonomous = (!findings.row_sums())
                .then(|| Order { value: findings.order().min(1), witness: None });
            (findings.defects, findings.modes) = (Vec::new(), None);
            // Of the warnings on α + Γ, only one is about linear problems alone.
            findings
                .warnings
                .retain(|x| halves.is_empty() && x.is_among(&[Concern::BlindEstimate]));
            findings
        }
        _ => plain(&Algebra::entrywise(&scheme.halves[0].array)),
    };
    let first_gap =
        |gaps: Vec<R::Scalar>, subject: &dyn Fn(usize) -> String| first_gap(reading, gaps, subject);
    let weight_of_y = |i| match sheet.form() {
        Form::ShuOsher => format!("(sum of row {i} of alpha) − 1"),
        _ => format!("(weight of y in S₁ after stage {i}) − 1"),
    };
    findings.particulars = Particulars {
        halves: halves.to_vec(),
        same_nodes: (sheet.form() == Form::Additive)
            .then(|| first_gap(node_gaps(&scheme), &|i| format!("cₑ[{i}] − cᵢ[{i}]"))),
        w_order: scheme.has(Goal::W).then(|| order(reading, &scheme, Goal::W, None).0),
        alpha_sums: sheet.alpha_gaps().map(|gaps| first_gap(gaps, &weight_of_y)),
        dense: scheme.has(Goal::Dense).then(|| {
            let of_halves = |verdict: fn(&Dense) -> &Verdict| {
                in_halves(halves, |half| half.particulars.dense.as_ref().map(verdict))
            };
            let (continuous, smooth) = match halves {
                [] => ends(reading, &scheme.halves[0]),
                _ => (of_halves(|dense| &dense.continuous), of_halves(|dense| &dense.smooth)),
            };
            let of_dense = bound(&|half| Some(half.particulars.dense.as_ref()?.order.clone()));
            Dense { order: order(reading, &scheme, Goal::Dense, of_dense).0, continuous, smooth }
        }),
        ..Particulars::default()
    };
    findings
}

fn in_halves<'a>(
    halves: impl IntoIterator<Item = &'a Findings>,
    verdict: impl Fn(&Findings) -> Option<&Verdict>,
) -> Verdict {
    let mut both = halves.into_iter().zip(Section::HALVES);
    Verdict(both.find_map(|(half, section)| Some(verdict(half)?.0.clone()?.in_half(section))))
}

/// No report shows these for a pair. They are what both halves have, so that no accessor says too much.
fn of_both(explicit: &Findings, implicit: &Findings) -> Findings {
    let both = |verdict: fn(&Findings) -> &Verdict| {
        in_halves([explicit, implicit], |half| Some(verdict(half)))
    };
    let mut findings = Findings {
        row_sums: both(|half| &half.row_sums),
        invertible: both(|half| &half.invertible),
        stiffly_accurate: both(|half| &half.stiffly_accurate),
        assumption_1_2: both(|half| &half.assumption_1_2),
        spectrum: both(|half| &half.spectrum),
        algebraically_stable: both(|half| &half.algebraically_stable),
        symplectic: both(|half| &half.symplectic),
        weak_stage_order: (explicit.weak_stage_order().min(implicit.weak_stage_order()), None),
        structure: None,
        symmetric: None,
        rounding: None,
        measures: None,
        ..if implicit.stage_order() < explicit.stage_order() { implicit } else { explicit }.clone()
    };
    findings.orders.linear.value = explicit.linear_order().min(implicit.linear_order());
    findings.stability.r_infinity = None;
    findings.stability.a_stable = both(|half| &half.stability.a_stable);
    findings.stability.l_stable = both(|half| &half.stability.l_stable);
    findings.stability.assumption_1_3 = both(|half| &half.stability.assumption_1_3);
    findings
}

fn first_gap<R: Reading>(
    reading: &R,
    gaps: Vec<R::Scalar>,
    subject: &dyn Fn(usize) -> String,
) -> Verdict {
    let place =
        reading.attempt(|| gaps.iter().position(|gap| !reading.vanishes(gap, Slack::Order(1))));
    Verdict(
        place
            .map(|k| Witness::Gap { subject: subject(k + 1), difference: reading.value(&gaps[k]) }),
    )
}

/// The row sums of the explicit half less those of the implicit one.
pub(crate) fn node_gaps<S: Scalar>(scheme: &Scheme<S>) -> Vec<S> {
    let [explicit, implicit] = &scheme.halves[..] else { return Vec::new() };
    explicit
        .array
        .row_sums()
        .iter()
        .zip(implicit.array.row_sums())
        .map(|(x, y)| x.minus(&y))
        .collect()
}

/// b(1) − b
pub(crate) fn end_gaps<S: Scalar>(half: &Half<S>) -> Vec<S> {
    half.dense.iter().flatten().zip(&half.array.b).map(|(row, b)| S::sum(row).minus(b)).collect()
}

/// b′(θ), at θ = 0 or 1.
pub(crate) fn end_slopes<S: Scalar>(half: &Half<S>, theta: usize) -> Vec<S> {
    let term = |(x, k): (&S, i32)| x.times_integer(if theta == 1 || k == 1 { k } else { 0 });
    let slope = |row: &Vec<S>| S::sum(&row.iter().zip(1..).map(term).collect::<Vec<_>>());
    half.dense.iter().flatten().map(slope).collect()
}

/// Whether the dense output meets the step in value, and in slope too. For the slope at an end,
/// b′(θ) must add up to 1 there, and use only stages that stand at that end.
fn ends<R: Reading>(reading: &R, half: &Half<R::Scalar>) -> (Verdict, Verdict) {
    let continuous = first_gap(reading, end_gaps(half), &|j| {
        format!("b[{j}] at θ = 1, less b[{j}] of the step,")
    });
    let start = vec![R::Scalar::zero(); half.array.stages()];
    let at_end = |theta: usize, point: &[R::Scalar]| {
        let slopes = end_slopes(half, theta);
        let is_there = |row: &Vec<R::Scalar>| {
            reading
                .attempt(|| {
                    row.iter()
                        .zip(point)
                        .find(|(x, y)| !reading.vanishes(&x.minus(y), Slack::Order(1)))
                })
                .is_none()
        };
        let elsewhere = slopes
            .iter()
            .zip(&half.array.a)
            .map(|(slope, row)| if is_there(row) { Scalar::zero() } else { slope.clone() });
        let excess = Scalar::sum(&slopes).minus(&R::Scalar::one());
        first_gap(reading, elsewhere.collect(), &|j| {
            format!("stage {j} does not stand at θ = {theta}, yet b[{j}]′ there")
        })
        .and(&first_gap(reading, vec![excess], &|_| format!("Σb′ − 1 at θ = {theta}")))
    };
    (continuous.clone(), continuous.and(&at_end(0, &start)).and(&at_end(1, &half.array.b)))
}
