//! The properties of a table, as polynomial equations in its entries.

use std::ops::ControlFlow;

use super::jet::Jet;
use super::shape::Shape;
use super::unknowns::Unknowns;
use crate::analysis::findings::Findings;
use crate::analysis::order::forms::{end_gaps, end_slopes, node_gaps};
use crate::analysis::order::moments::Moments;
use crate::analysis::order::scheme::{Goal, Half, Scheme};
use crate::analysis::order::simplifying::column_defect;
use crate::analysis::reading::uncertain::Uncertain;
use crate::analysis::stability::quadratic;
use crate::analysis::structure::Structure;
use crate::analysis::witness::Verdict;
use crate::exact::ball::{Ball, Exact};
use crate::exact::scalar::Scalar;
use crate::tableau::algebra::Algebra;
use crate::tableau::motion::Nystrom;
use crate::tableau::part::{Form, Section};
use crate::tableau::sheet::Sheet;

/// A slope of the dense output below 10^this is a rounded zero.
const LEAST_SHARE: f64 = -3.0;

/// What is asked for. Each asks for all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Need {
    /// The orders, and the sums that define the form.
    Order,
    /// Stage order, stiff accuracy and the equal diagonal.
    Structure,
    Stability,
    /// The weak stage order, higher linear and quadrature orders, symplecticity, a smooth dense output.
    Rest,
    /// The zero coefficients in the stability function of the embedded method.
    Estimate,
    /// No property, but a simplifying assumption of a single stage, if the table has it. Without
    /// these the solutions of high orders are singular, and Newton's method crawls.
    Aid,
}

pub(crate) struct Conditions<'a> {
    pub findings: &'a Findings,
    pub unknowns: Unknowns,
    /// Which of the candidates are asked for. The trees come after these, and all are.
    asked: Vec<bool>,
    pub need: Need,
}

impl<'a> Conditions<'a> {
    /// `slack` is log₁₀ of how many times worse than it prints the table may be.
    pub fn new(
        findings: &'a Findings,
        unknowns: Unknowns,
        need: Need,
        slack: f64,
        bits: u32,
    ) -> Self {
        let written =
            unknowns.all.iter().map(|x| Uncertain::entry(x.written.enclose(bits), x.place));
        let sheet =
            unknowns.sheet(&written.collect::<Vec<_>>(), |x| Uncertain::certain(x.enclose(bits)));
        let is_asked = |(own, x): (Need, Uncertain)| {
            let holds = || x.written().gap().log10() <= x.reach().by_rounding + slack;
            own <= need && (own != Need::Aid || (!x.is_plain_zero() && holds()))
        };
        let asked = candidates(findings, &sheet, need).into_iter().map(is_asked).collect();
        Self { findings, unknowns, asked, need }
    }

    /// The highest order that has conditions.
    pub fn last_order(&self) -> usize {
        let all = std::iter::once(self.findings).chain(self.findings.halves());
        all.flat_map(|own| Goal::ALL.map(|goal| own.order_of(goal))).flatten().max().unwrap_or(0)
    }

    /// The residuals, the simplest first, with the trees up to `last_order`.
    pub fn of_sheet<S: Scalar>(&self, sheet: &Sheet<S>, last_order: usize) -> Vec<(Need, S)> {
        let candidates = candidates(self.findings, sheet, self.need).into_iter().zip(&self.asked);
        let mut all: Vec<_> = candidates.filter(|(_, asked)| **asked).map(|(x, _)| x).collect();
        let halves = self.findings.halves().iter().zip(Section::HALVES);
        let halves = halves.map(|(half, section)| (half, Scheme::new(&sheet.half(section))));
        let schemes: Vec<_> =
            [(self.findings, Scheme::new(sheet))].into_iter().chain(halves).collect();
        for (order, goal) in (1..=last_order).flat_map(|p| Goal::ALL.map(|goal| (p, goal))) {
            let has = |own: &Findings| own.order_of(goal) >= Some(order);
            // The conditions of a half are among those of its pair.
            let wanted = schemes.iter().filter(|(own, _)| has(own) && !follows(own, goal));
            let skips_stems = goal == Goal::Step && asks_for_columns(self.findings, self.need);
            for (_, scheme) in wanted.take(if has(self.findings) { 1 } else { 2 }) {
                scheme.visit(goal, order, |residual, equation| {
                    let is_implied = skips_stems && equation().tree.children().len() == 1;
                    all.push((if is_implied { Need::Aid } else { Need::Order }, residual));
                    ControlFlow::<()>::Continue(())
                });
            }
        }
        all
    }

    pub fn at(&self, x: &[Ball], bits: u32) -> Vec<Ball> {
        let x: Vec<Ball> = x.iter().map(|x| x.with_precision(bits)).collect();
        let sheet = self.unknowns.sheet(&x, |fixed| fixed.enclose(bits));
        self.of_sheet(&sheet, self.last_order()).into_iter().map(|(_, x)| x).collect()
    }

    /// With the derivatives by whatever the unknowns depend on.
    pub fn jets(&self, x: &[Jet], bits: u32) -> Vec<Jet> {
        let sheet = self.unknowns.sheet(x, |fixed| Jet::constant(fixed.enclose(bits)));
        self.of_sheet(&sheet, self.last_order()).into_iter().map(|(_, x)| x).collect()
    }
}

/// Whether Butcher's theorem gives the order of the step from B, C and D, which are far fewer.
pub(crate) fn follows(findings: &Findings, goal: Goal) -> bool {
    goal == Goal::Step
        && findings.tableau.form().is_runge_kutta()
        && findings.order() > 2 * findings.stage_order().min(2)
        && findings.orders.simplifying.guaranteed_order() >= findings.order()
}

/// Whether D(1) stands for the trees whose root has one child. It gives Φ(\[t\]) = Φ(t) − Φ(t with one
/// more leaf on its root), so beside it they are redundant in a way that no linear basis shows.
fn asks_for_columns(findings: &Findings, need: Need) -> bool {
    need == Need::Aid
        && findings.tableau.form().is_runge_kutta()
        && findings.orders.simplifying.d != Some(0)
}

/// All but the trees. Their number depends on the findings alone.
fn candidates<S: Scalar>(findings: &Findings, sheet: &Sheet<S>, need: Need) -> Vec<(Need, S)> {
    let (scheme, own, mut all) = (Scheme::new(sheet), &findings.particulars, Vec::new());
    let mut add = |need: Need, gaps: Vec<S>| all.extend(gaps.into_iter().map(|x| (need, x)));
    let holds = |verdict: &Option<Verdict>| verdict.as_ref().is_some_and(Verdict::holds);
    let subjects = if own.halves.is_empty() { std::slice::from_ref(findings) } else { &own.halves };
    for (half, subject) in scheme.halves.iter().zip(subjects) {
        let nodes = half.array.c.iter().flatten().zip(half.array.row_sums());
        add(Need::Order, nodes.filter(|_| subject.row_sums()).map(|(c, x)| c.minus(&x)).collect());
        if subject.particulars.dense.as_ref().is_some_and(|dense| dense.continuous.holds()) {
            add(Need::Structure, end_gaps(half));
        }
        if subject.particulars.dense.as_ref().is_some_and(|dense| dense.smooth.holds()) {
            add(Need::Rest, slope_gaps(subject, half));
        }
    }
    if let Some(gaps) = sheet.alpha_gaps().filter(|_| holds(&own.alpha_sums)) {
        add(Need::Order, gaps);
    }
    if let Some(method) = Nystrom::of(sheet).filter(|_| sheet.form() == Form::Nystrom) {
        add(Need::Aid, method.row_gaps());
        if findings.symplectic() {
            add(Need::Rest, method.symplectic_gaps().map(|(_, gap)| gap).collect());
        }
    }
    if sheet.form().is_of_motion() {
        return all;
    }
    if holds(&own.same_nodes) {
        add(Need::Structure, node_gaps(&scheme));
    }
    for (half, subject) in scheme.halves.iter().zip(subjects) {
        let array =
            if sheet.form() == Form::Rosenbrock { &sheet.linearised() } else { &half.array };
        let method = Algebra::entrywise(array);
        let mut moments = Moments::new(&method);
        of_shape(subject, &method, &mut add);
        if subject.tableau.form().is_runge_kutta() {
            of_stages(subject, &mut moments, &mut add);
            if asks_for_columns(findings, need) && !follows(findings, Goal::Step) {
                add(Need::Order, column_defect(&mut moments, 1).to_vec());
            }
            for method in [Some(method.clone()), method.embedded()].iter().flatten() {
                (need == Need::Aid).then(|| aids(subject, method, &mut add));
            }
        }
        if let Some(shape) = Shape::of(subject, false) {
            add(Need::Stability, shape.equations(&mut moments));
        }
        if let Some((shape, embedded)) = Shape::of(subject, true).zip(method.embedded()) {
            add(Need::Estimate, shape.equations(&mut Moments::new(&embedded)));
        }
    }
    all
}

/// At each end of the step b′ adds up to 1, and a stage either has no share in it or stands there.
/// Either will do, so the written table may choose.
fn slope_gaps<S: Scalar>(findings: &Findings, half: &Half<S>) -> Vec<S> {
    let sheet = findings.tableau.as_sheet().expect("a dense output is written in a sheet");
    let written = Scheme::new(&sheet.map(|entry| entry.value.enclose(64)));
    let mut gaps = Vec::new();
    for (theta, point) in
        [&vec![S::zero(); half.array.stages()], &half.array.b].into_iter().enumerate()
    {
        let (slopes, shares) = (end_slopes(half, theta), end_slopes(&written.halves[0], theta));
        gaps.push(S::sum(&slopes).minus(&S::one()));
        for ((slope, share), row) in slopes.into_iter().zip(shares).zip(&half.array.a) {
            match share.size().log10() < LEAST_SHARE {
                true => gaps.push(slope),
                false => gaps.extend(row.iter().zip(point).map(|(x, y)| x.minus(y))),
            }
        }
    }
    gaps
}

fn of_shape<S: Scalar>(
    findings: &Findings,
    method: &Algebra<S>,
    add: &mut impl FnMut(Need, Vec<S>),
) {
    let (m, q) = (method.stages(), &method.q);
    if findings.stiffly_accurate() {
        add(Need::Structure, (0..m).map(|j| method.b.get(j).minus(&q.get(m - 1, j))).collect());
    }
    if matches!(findings.structure(), Some(Structure::Sdirk | Structure::Esdirk)) {
        let size =
            |i: &usize| findings.tableau.entries().map(|x| x.a[*i][*i].value.enclose(16).size());
        let explicit =
            (0..m).min_by_key(size).filter(|_| findings.structure() == Some(Structure::Esdirk));
        let diagonal: Vec<S> =
            (0..m).filter(|&i| Some(i) != explicit).map(|i| q.get(i, i)).collect();
        add(Need::Structure, diagonal.windows(2).map(|pair| pair[1].minus(&pair[0])).collect());
    }
    if findings.symplectic() && findings.tableau.form().is_runge_kutta() {
        let places = (0..m).flat_map(|i| (0..=i).map(move |j| (i, j)));
        add(Need::Rest, places.map(|(i, j)| quadratic::entry(method, i, j)).collect());
    }
}

fn of_stages<S: Scalar>(
    findings: &Findings,
    moments: &mut Moments<'_, S>,
    add: &mut impl FnMut(Need, Vec<S>),
) {
    let (p, q, m) = (findings.order(), findings.stage_order(), moments.method.stages());
    let (by_theorem, simplifying) = (follows(findings, Goal::Step), &findings.orders.simplifying);
    add(
        if by_theorem { Need::Order } else { Need::Aid },
        (0..p).map(|l| moments.residual(0, l)).collect(),
    );
    let beyond = (p..findings.linear_order()).flat_map(|n| (0..=n).map(move |l| (n - l, l)));
    add(Need::Rest, beyond.map(|(j, l)| moments.residual(j, l)).collect());
    add(Need::Rest, (p..simplifying.b).map(|l| moments.residual(0, l)).collect());
    for k in 2..=q.max(p / 2 + 1) {
        let need = if by_theorem { Need::Order } else { Need::Structure };
        add(if k <= q { need } else { Need::Aid }, moments.stage_defect(k).to_vec());
    }
    if by_theorem {
        (1..p.saturating_sub(q))
            .take(simplifying.d.unwrap_or(p))
            .for_each(|k| add(Need::Order, column_defect(moments, k).to_vec()));
    }
    for ell in q + 1..=findings.weak_stage_order() {
        let defect = moments.stage_defect(ell);
        add(Need::Rest, moments.rows_through(m - 1).iter().map(|row| row.dot(&defect)).collect());
    }
}

/// The conditions D, and the sums over a column that keep a stage of low order out of the result.
fn aids<S: Scalar>(findings: &Findings, method: &Algebra<S>, add: &mut impl FnMut(Need, Vec<S>)) {
    let mut moments = Moments::new(method);
    for k in 1..=findings.order() / 2 {
        add(Need::Aid, column_defect(&mut moments, k).to_vec());
        let columns = method.q.apply_transposed(&method.gram.apply(moments.power(k - 1)));
        add(Need::Aid, method.q.apply_transposed(&columns).to_vec());
        add(Need::Aid, columns.to_vec());
    }
}
