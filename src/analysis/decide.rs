//! Runs every piece of the analysis under the reading that suits the table.

use super::defects::Defects;
use super::findings::Findings;
use super::measures::error_norms::principal_error;
use super::measures::{self, Subject};
use super::order;
use super::order::moments::Moments;
use super::order::{estimate, forms, nonautonomous, simplifying};
use super::rates::modes::modes;
use super::reading::implications;
use super::reading::tolerant::Rounding;
use super::reading::written::{order_as_written, tolerant_reading};
use super::reading::{Literal, Reading};
use super::stability::quadratic;
use super::stability::rational_function::values;
use super::structure::symmetry;
use super::witness::Verdict;
use super::{motion, stability, structure};
use crate::exact::number::Number;
use crate::exact::scalar::Scalar;
use crate::tableau::Tableau;
use crate::tableau::algebra::Algebra;
use crate::tableau::array::Array;
use crate::tableau::claims::Property;
use crate::tableau::concern::Concern;
use crate::tableau::part::Form;
use crate::tableau::sheet::Sheet;

/// The parts of the analysis that are left out unless asked for.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extras {
    pub measures: bool,
    pub defect_functions: bool,
    /// That one of the measures alone.
    pub embedded_stability: bool,
    /// The interval of stability on an oscillator, which no repair needs.
    pub interval: bool,
}

pub(crate) fn decide(tableau: &Tableau, extras: Extras) -> Findings {
    let halves: Vec<Findings> =
        tableau.halves().iter().flatten().map(|half| decide(half, extras)).collect();
    let mut findings =
        as_rounded(tableau, &halves, extras).unwrap_or_else(|| match &tableau.sheet {
            Some(sheet) if !sheet.is_plain() => of_sheet(
                &Literal,
                tableau,
                &sheet.map(|entry| entry.value.clone()),
                &halves,
                extras,
            ),
            _ => under(&Literal, tableau, &tableau.algebra(), extras),
        });
    // The findings on a pair are no better than those on its halves.
    for (half, _) in halves.iter().filter_map(|half| half.rounding.as_ref()) {
        let own = || (half.clone(), order_as_written(tableau, &findings.orders.classical));
        let (rounding, _) = findings.rounding.get_or_insert_with(own);
        rounding.digits = rounding.digits.min(half.digits);
        rounding.excess = rounding.excess.max(half.excess);
    }
    warn_of_rounding(&mut findings);
    findings.particulars.interval =
        findings.particulars.oscillator.take().filter(|_| extras.interval).map(|x| x.interval());
    if extras.measures && tableau.form().is_of_motion() {
        findings.particulars.principal_error =
            principal_error(tableau, false, &findings.orders.classical, findings.is_exact());
    }
    findings
}

fn of_sheet<R: Reading>(
    reading: &R,
    tableau: &Tableau,
    sheet: &Sheet<R::Scalar>,
    halves: &[Findings],
    extras: Extras,
) -> Findings {
    let plain = |method: &Algebra<R::Scalar>| under(reading, tableau, method, extras);
    match sheet.is_plain() {
        true => plain(&Algebra::entrywise(&sheet.linearised())),
        false if sheet.form().is_of_motion() => motion::decide(reading, sheet, blank(tableau)),
        false => {
            Findings { tableau: tableau.clone(), ..forms::of_sheet(reading, sheet, halves, plain) }
        }
    }
}

/// Findings in which no property of a Butcher tableau holds, so that no accessor says too much.
fn blank(tableau: &Tableau) -> Findings {
    let (a, b) = (vec![vec![Number::zero()]], vec![Number::integer(2)]);
    let inconsistent = Algebra::entrywise(&Array { a, b, embedded: None, c: None });
    Findings { structure: None, ..under(&Literal, tableau, &inconsistent, Extras::default()) }
}

/// `None` unless the tolerance changes something. A table that only looks rounded gets a proof.
fn as_rounded(tableau: &Tableau, halves: &[Findings], extras: Extras) -> Option<Findings> {
    let (mut reading, entries) = (tolerant_reading(tableau)?, tableau.entries()?);
    // Determinants and remainders cancel some bits a stage, which enclosures must have to spare.
    let m = tableau.stages() as u32;
    let is_explicit = entries.is_zero_from_diagonal(0) || tableau.form() == Form::Composition;
    let spare = if is_explicit { 80 + m } else { 160 + 8 * m };
    // The uncertainty is that of the numbers as written, and goes through their conversion.
    let sheet = reading.read(&*tableau.as_sheet()?, spare);
    let mut findings = of_sheet(&reading, tableau, &sheet, halves, Extras::default());
    // All verdicts must come from one view of how good the table is.
    while !reading.is_settled() {
        reading = reading.afresh();
        findings = of_sheet(&reading, tableau, &sheet, halves, Extras::default());
    }
    let rounding = reading.rounding()?;
    if extras.measures || extras.defect_functions || extras.embedded_stability {
        // A fresh reading, so that what the extras accept cannot change the verdicts.
        let fresh = reading.afresh();
        let with_extras = fresh.strictly(|| of_sheet(&fresh, tableau, &sheet, halves, extras));
        (findings.measures, findings.defects) = (with_extras.measures, with_extras.defects);
        findings.embedded_stability = with_extras.embedded_stability;
    }
    let written = order_as_written(tableau, &findings.orders.classical);
    findings.rounding = Some((rounding, written));
    Some(findings)
}

fn warn_of_rounding(findings: &mut Findings) {
    let Some((rounding, _)) = &mut findings.rounding else { return };
    let form = findings.tableau.form();
    rounding.doubtful.retain(|property| property.applies_to(form));
    let (loss, Rounding { digits, printed, doubtful, .. }) = (rounding.loss(), rounding.clone());
    if let Some(printed) = printed.filter(|_| loss.is_some()) {
        let message =
            format!("the table prints {printed} digits, but its conditions hold to only {digits}");
        findings.warn(Concern::PrecisionLoss, message);
    }
    if !doubtful.is_empty() {
        let keys: Vec<&str> = doubtful.iter().map(|property| property.key()).collect();
        let message = format!(
            "the digits are too few to decide {}; the report gives the likelier answer",
            keys.join(", ")
        );
        findings.warn(Concern::FewDigits, message);
    }
}

/// The order conditions go first: they show a tolerant reading how good the table is.
fn under<R: Reading>(
    reading: &R,
    tableau: &Tableau,
    method: &Algebra<R::Scalar>,
    extras: Extras,
) -> Findings {
    let mut moments = Moments::new(method);
    let b = reading
        .about(Property::SimplifyingB, || simplifying::quadrature_order(reading, &mut moments));
    let (eta, stage_witness) = reading
        .about(Property::StageOrder, || simplifying::stage_condition(reading, &mut moments))
        .unzip();
    let orders = order::orders(reading, &mut moments, Property::Order, b, eta);
    let by_quadrature = order::quadrature_witness(reading, &mut moments, b);

    let (determinant, pattern) = reading.about(Property::Invertible, || {
        (reading.trimmed(&method.q.reversed_characteristic()), structure::pattern(reading, method))
    });
    let invertible = structure::invertible(method.basis, &pattern, determinant.degree());
    let stiffly_accurate =
        reading.about(Property::StifflyAccurate, || structure::stiffly_accurate(reading, method));
    let r = stability::stability_function(reading, &mut moments, &determinant);
    let stability = stability::stability(reading, &r, orders.linear.value);
    let nonzero_spectrum = stability::nonzero_spectrum(&values(reading, &determinant));

    let mut defects =
        Defects::new(reading, &mut moments, &determinant, orders.classical.value, eta);
    let ((weak_stage_order, weak_witness), defects) =
        reading.about(Property::WeakStageOrder, || {
            let weak = defects.weak_stage_order(b);
            (weak, defects.table(stiffly_accurate.holds(), extras.defect_functions))
        });

    let mut findings = Findings {
        tableau: tableau.clone(),
        rounding: None,
        stage_order_witness: stage_witness
            .filter(|_| eta < Some(b))
            .or(Some(by_quadrature.clone())),
        weak_stage_order: (
            weak_stage_order,
            if weak_stage_order == b { Some(by_quadrature) } else { weak_witness },
        ),
        structure: reading.about(Property::Structure, || {
            structure::structure(reading, method, &pattern, &determinant)
        }),
        assumption_1_2: invertible.and(&stability.a_stable),
        spectrum: invertible.and(&nonzero_spectrum),
        algebraically_stable: reading.about(Property::AlgebraicallyStable, || {
            quadratic::algebraically_stable(reading, method)
        }),
        symplectic: reading.about(Property::Symplectic, || quadratic::symplectic(reading, method)),
        symmetric: reading.about(Property::Symmetric, || symmetry::symmetric(reading, method)),
        embedded: method.embedded().map(|embedded| estimate::orders(reading, &embedded, eta)),
        row_sums: reading.about(Property::RowSums, || simplifying::row_sums(reading, method)),
        nonautonomous: None,
        orders,
        invertible,
        stiffly_accurate,
        stability,
        defects,
        modes: None,
        measures: None,
        embedded_stability: None,
        warnings: Vec::new(),
        suspects: Vec::new(),
        likeness: None,
        particulars: Default::default(),
    };
    implications::reconcile(reading, &mut findings);
    // What these two accept on the way says nothing about the digits of the other findings.
    if !findings.row_sums() {
        let order = || Some(nonautonomous::order(reading, method, &findings.orders.classical));
        findings.nonautonomous = reading
            .about(Property::NonautonomousOrder, || reading.strictly(|| reading.attempt(order)));
    }
    let is_good = nonzero_spectrum.holds();
    findings.modes =
        reading.aside(|| modes(reading, &mut moments, (&determinant, &r), is_good, &findings));
    warn_of_traps(reading, &mut moments, nonzero_spectrum, &mut findings);
    if extras.measures || extras.embedded_stability {
        findings.embedded_stability = estimate::stability(reading, method, &determinant, &findings);
    }
    if extras.measures {
        let Findings { orders, embedded, stability, .. } = &findings;
        let subject = Subject {
            tableau,
            method,
            pattern: &pattern,
            r: &r,
            orders,
            embedded: embedded.as_ref().zip(findings.embedded_stability.as_ref()),
            stability,
        };
        findings.measures = Some(measures::measure(reading, &subject));
    }
    findings
}

/// What the verdicts alone would not show.
fn warn_of_traps<R: Reading>(
    reading: &R,
    moments: &mut Moments<'_, R::Scalar>,
    nonzero_spectrum: Verdict,
    findings: &mut Findings,
) {
    if estimate::is_blind(reading, moments, findings) {
        findings.warn(Concern::BlindEstimate, estimate::BLIND);
    }
    if let (true, Some(witness)) = (findings.a_stable(), nonzero_spectrum.0) {
        findings.warn(
            Concern::HiddenPole,
            format!("{witness}; its pole cancels in r, but the stage equations can be singular"),
        );
    }
}
