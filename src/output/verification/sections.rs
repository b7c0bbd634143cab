//! The findings in words, for the terminal and for the HTML page alike.

use super::row::{Row, Tone, row};
use super::{forms, measures};
use crate::analysis::claims::{Checked, Outcome};
use crate::analysis::findings::{Findings, Warning};
use crate::analysis::measures::Measures;
use crate::analysis::order::Orders;
use crate::analysis::structure::Structure;
use crate::exact::formula::Formula;
use crate::exact::number::value::Value;
use crate::output::math;
use crate::tableau::claims::Property;
use crate::tableau::concern::Concern;
use crate::tableau::origin::{Roles, Source};
use crate::tableau::part::Form;

/// A longer r(z) or E(y) is left to the JSON.
const LONGEST_FORMULA: usize = 320;

pub(in crate::output) struct Section {
    pub title: &'static str,
    pub rows: Vec<Row>,
}

/// Says whether the findings are proofs, and if not, what they rest on.
pub(in crate::output) fn evidence(findings: &Findings) -> Vec<String> {
    strength(findings).into_iter().chain(reach(findings)).collect()
}

/// A table in source code may be right, and the program still use it wrongly.
fn reach(findings: &Findings) -> Option<String> {
    let sight = match findings.tableau.roles() {
        Roles::Traced => "kutta saw the code that uses it, and took the roles from there",
        Roles::Guessed => "kutta did not see the code that uses it, and guessed the roles",
        Roles::Declared => "kutta did not see the code that uses it; a declaration gave the roles",
        Roles::Stated | Roles::Probed => return None,
    };
    let subject = if findings.is_exact() { "The proof is" } else { "The findings are" };
    Some(format!("{subject} about the table shown. {sight}."))
}

fn strength(findings: &Findings) -> Vec<String> {
    let Some((rounding, _)) = &findings.rounding else {
        let is_partial = findings.warnings.iter().any(|w| {
            w.is_among(&[Concern::UnusedArray, Concern::AssumedWeights, Concern::SinglePrecision])
        });
        let caveat = is_partial
            .then(|| "The table may not be all that the program does: see the warnings.".into());
        return ["Exact: every finding below is proved.".into()]
            .into_iter()
            .chain(caveat)
            .collect();
    };
    let origin = match (rounding.printed, rounding.raised) {
        (None, _) => "as given".to_owned(),
        (Some(digits), false) => {
            format!("in the entries, from the {digits} digits that the table prints")
        }
        (Some(digits), true) => {
            format!("in the entries, raised above the {digits} digits that the table prints")
        }
    };
    vec![
        format!(
            "Approximate: the conditions hold to {} digits. Nothing below is a proof.",
            rounding.digits
        ),
        format!("Tolerance {} {origin}.", tolerance(rounding.log_tolerance)),
        format!(
            "As written, the numbers have order {}; --exact takes them so.",
            findings.property(Property::OrderAsWritten).0
        ),
        "`kutta refine` gives more digits, and tries to prove that the method exists.".into(),
    ]
}

/// From its logarithm, since it may be too small for a float.
pub(super) fn tolerance(log10: f64) -> String {
    let exponent = (log10 + 0.02).floor();
    format!("{}e{exponent}", format!("{:.1}", 10_f64.powf(log10 - exponent)).trim_end_matches(".0"))
}

pub(in crate::output) fn sections(findings: &Findings) -> Vec<Section> {
    let form = findings.tableau.form();
    let measured = |all: &Measures| measures::rows(all, findings.is_exact());
    let error = findings.particulars.principal_error.as_ref();
    let of_motion = error.map(|_| measures::leading_error(error, findings.is_exact()));
    let all = [
        ("Known method", known(findings)),
        ("Read from", read_from(findings)),
        ("Order", if form.is_runge_kutta() { order(findings) } else { forms::order(findings) }),
        ("Dense output", forms::dense(findings)),
        (
            "Structure",
            if form.is_runge_kutta() { structure(findings) } else { forms::structure(findings) },
        ),
        (
            "Stability",
            if form.is_of_motion() { forms::oscillator(findings) } else { stability(findings) },
        ),
        ("Measures", findings.measures.as_ref().map(measured).or(of_motion).unwrap_or_default()),
        ("Claims", claims(findings)),
        ("Warnings", warnings(findings)),
        ("Suspects", suspects(findings)),
    ];
    all.into_iter()
        .filter(|(_, rows)| !rows.is_empty())
        .map(|(title, rows)| Section { title, rows })
        .collect()
}

fn known(findings: &Findings) -> Vec<Row> {
    let Some(known) = &findings.likeness else { return Vec::new() };
    let agreement = match known.digits {
        _ if !known.is_equal => "but for the suspects".into(),
        Some(digits) => format!("the entries agree to {digits} digits"),
        None => "the entries are equal".into(),
    };
    let row =
        Row::new(if known.is_equal { "known as" } else { "closest" }, &known.name).note(agreement);
    let credit =
        known.source.as_deref().filter(|&source| findings.tableau.source() != Some(source));
    vec![known.variations.iter().copied().chain(credit).fold(row, Row::note)]
}

fn read_from(findings: &Findings) -> Vec<Row> {
    let origin = &findings.tableau.origin;
    let part = |part: &Source| {
        let name = if part.name == part.key { String::new() } else { format!("{}, ", part.name) };
        part.assumed
            .iter()
            .fold(Row::new(&part.key, format!("{name}line {}", part.line)), |row, note| {
                row.note(format!("assumed: {note}"))
            })
    };
    let notation = (!origin.parts.is_empty()).then(|| Row::new("notation", origin.notation));
    notation.into_iter().chain(origin.parts.iter().map(part)).collect()
}

/// With wrong nodes, the order holds only where f does not depend on t.
fn time_caveat(findings: &Findings) -> Option<String> {
    let lower = findings.property(Property::NonautonomousOrder).0;
    (findings.nonautonomous_order() < findings.order() && findings.tableau.form().is_runge_kutta())
        .then(|| {
            format!("only for y' = f(y): with the nodes as given, y' = f(t, y) has order {lower}")
        })
}

fn with_proof(mut row: Row, orders: &Orders) -> Row {
    let (order, by_theorem) = (orders.classical.value, orders.simplifying.guaranteed_order());
    let which = if orders.simplifying.implies_stems(order) { "D(1) with" } else { "all" };
    let trees = format!("{which} {} trees of order", orders.trees_checked);
    match order.saturating_sub(by_theorem) {
        _ if order == 0 => return row,
        0 => row.notes.insert(0, "by Butcher's theorem from B, C and D".into()),
        1 => row
            .notes
            .insert(0, format!("by Butcher's theorem up to {by_theorem}, and {trees} {order}")),
        _ => row.notes.insert(
            0,
            format!(
                "by Butcher's theorem up to {by_theorem}, and {trees}s {} to {order}",
                by_theorem + 1
            ),
        ),
    }
    row
}

fn order(findings: &Findings) -> Vec<Row> {
    let row = |label, property| row(findings, label, property);
    let mut rows = vec![with_proof(row("order", Property::Order), &findings.orders)];
    if let Some(caveat) = time_caveat(findings) {
        rows[0].notes.insert(0, caveat);
        rows.push(
            row("order on y' = f(t, y)", Property::NonautonomousOrder)
                .note("ĉ holds the nodes as given")
                .toned(Tone::Bad),
        );
    }
    let embedded = || row("embedded order", Property::EmbeddedOrder);
    rows.extend(findings.embedded.as_ref().map(|orders| with_proof(embedded(), orders)));
    let mut linear = row("linear order", Property::LinearOrder);
    linear.notes.insert(
        0,
        format!(
            "conditions (4.x): bᵀQ^j c^ℓ = ℓ!/(j+ℓ+1)! for j + ℓ < {}",
            findings.linear_order()
        ),
    );
    let [b, c, d] = [Property::SimplifyingB, Property::SimplifyingC, Property::SimplifyingD]
        .map(|p| findings.property(p).0);
    let sums = row("row sums", Property::RowSums);
    let has_nodes = findings.tableau.entries().is_some_and(|entries| entries.c.is_some());
    rows.extend([
        linear,
        row("stage order", Property::StageOrder),
        row("weak stage order", Property::WeakStageOrder),
        Row::new("simplifying conditions", format!("B({b}), C({c}), D({d})").replace("inf", "∞")),
        match (findings.row_sums(), has_nodes) {
            (true, true) => sums.note("c = Q1"),
            (true, false) => sums.note("no other nodes are given, so c = Q1"),
            (false, _) => sums.note("every other finding is for c = Q1"),
        },
    ]);
    rows.extend(
        findings.particulars.alpha_sums.is_some().then(|| row("alpha sums", Property::AlphaSums)),
    );
    rows
}

fn structure(findings: &Findings) -> Vec<Row> {
    let kind = findings.structure().map_or("undecided", |structure| match structure {
        Structure::Explicit => "explicit",
        Structure::Dirk => "DIRK",
        Structure::Sdirk => "SDIRK",
        Structure::Esdirk => "ESDIRK",
        Structure::FullyImplicit => "fully implicit",
    });
    let form = findings.tableau.form();
    let converted = |row: Row| {
        if form == Form::Butcher {
            row
        } else {
            row.note(format!("{}; Q is its Butcher matrix", form.noun()))
        }
    };
    vec![
        Row::new("stages", findings.tableau.stages()),
        converted(Row::new("kind", kind)),
        row(findings, "Q invertible", Property::Invertible),
        row(findings, "stiffly accurate", Property::StifflyAccurate),
        row(findings, "symmetric", Property::Symmetric),
        row(findings, "symplectic", Property::Symplectic),
    ]
}

/// `spell` writes the formula of the given coefficients; long ones are rounded first.
fn function_row(label: &str, parts: &[&[Value]], spell: impl Fn(&[Vec<Value>]) -> Formula) -> Row {
    let written = |digits: Option<usize>| {
        let shortened =
            |value: &Value| Value { number: value.number.clone(), digits: digits.or(value.digits) };
        let parts: Vec<Vec<Value>> =
            parts.iter().map(|part| part.iter().map(shortened).collect()).collect();
        let formula = spell(&parts);
        let text = math::printed(&formula);
        (text.len() <= LONGEST_FORMULA).then_some((text, formula))
    };
    let is_short = parts
        .iter()
        .flat_map(|part| part.iter())
        .all(|value| value.is_exact() && value.number.bits() < 400);
    let degrees: Vec<String> =
        parts.iter().map(|part| part.len().saturating_sub(1).to_string()).collect();
    let rounded = || written(Some(6)).map(|(text, formula)| (format!("≈ {text}"), formula));
    match is_short.then(|| written(None)).flatten().or_else(rounded) {
        Some((text, formula)) => Row { formula: Some(formula), ..Row::new(label, text) },
        None => Row::new(
            label,
            format!(
                "of degree {}; the JSON of verify has the coefficients",
                degrees.join(" over ")
            ),
        ),
    }
}

fn stability(findings: &Findings) -> Vec<Row> {
    let stability = &findings.stability;
    let row = |label, property, reason: &str| match row(findings, label, property) {
        row if row.tone == Tone::Good => row.note(reason),
        row => row,
    };
    let rows = vec![
        function_row("r(z)", &[&stability.r.numerator, &stability.r.denominator], |parts| {
            math::quotient(&parts[0], &parts[1])
        }),
        Row::new(
            "r(∞)",
            stability
                .r_infinity
                .as_ref()
                .map_or("unbounded".into(), |limit| math::radicals(&limit.brief())),
        ),
        function_row("E(y)", &[&stability.e], |parts| math::polynomial(&parts[0], "y")),
        row("A-stable", Property::AStable, "E(y) ≥ 0, and no pole in Re z ≤ 0"),
        row("L-stable", Property::LStable, "A-stable, and r(∞) = 0"),
        row("Assumption 1.2", Property::Assumption12, "Q invertible, and A-stable"),
        row("Assumption 1.3", Property::Assumption13, "E(y) > 0 for y ≠ 0, and r(∞) < 1"),
        row("σ(Q) in Re z > 0", Property::Spectrum, "by Routh's test on det(I − zQ)"),
        row(
            "algebraically stable",
            Property::AlgebraicallyStable,
            "b ≥ 0, and M = diag(b)Q + Qᵀdiag(b) − bbᵀ is semidefinite",
        ),
    ];
    // Only the first five follow from r(z) alone.
    let count = match findings.tableau.form() {
        Form::Additive => 0,
        Form::Rosenbrock => 5,
        _ => rows.len(),
    };
    rows.into_iter().take(count).collect()
}

pub(super) fn claim(checked: &Checked<'_>, is_exact: bool) -> Row {
    let row = |verdict| Row::new(&format!("{} = {}", checked.key(), checked.claimed()), verdict);
    let found = format!("found {}", checked.found);
    match checked.outcome {
        Outcome::Holds if is_exact => row("proved").toned(Tone::Good),
        Outcome::Holds => row("holds approximately").toned(Tone::Good),
        Outcome::Refuted => row("REFUTED").toned(Tone::Bad).note(found),
        Outcome::Undecided => row("UNDECIDED").toned(Tone::Notable).note(found),
    }
}

fn claims(findings: &Findings) -> Vec<Row> {
    let row = |checked: &Checked<'_>| {
        let row = claim(checked, findings.is_exact());
        match (time_caveat(findings), checked.claim.property, checked.outcome) {
            (Some(caveat), Property::Order, Outcome::Holds) => {
                Row::new(&row.label, "holds").toned(Tone::Notable).note(caveat)
            }
            _ => row,
        }
    };
    findings.checked_claims().iter().map(row).collect()
}

fn warnings(findings: &Findings) -> Vec<Row> {
    let row = |warning: &Warning| match findings.has_accepted(warning) {
        true => Row::new(warning.code, format!("accepted: {}", warning.message)),
        false => Row::new(warning.code, &warning.message).toned(Tone::Notable),
    };
    findings.warnings.iter().map(row).collect()
}

fn suspects(findings: &Findings) -> Vec<Row> {
    let suspects = findings.suspects.iter();
    suspects
        .map(|s| {
            let entry = if s.name == s.entry { String::new() } else { format!(", {}", s.entry) };
            let place = s.line.map_or(String::new(), |line| format!("line {line}{entry}: "));
            let is_first = findings
                .suspects
                .iter()
                .find(|other| other.repair == s.repair)
                .is_some_and(|first| std::ptr::eq(first, s));
            let label =
                if is_first && s.repair > 1 { format!("or {}", s.name) } else { s.name.clone() };
            Row::new(&label, format!("{} should be {}", s.written, s.suggestion))
                .toned(Tone::Notable)
                .note(place + &s.effect)
        })
        .collect()
}
