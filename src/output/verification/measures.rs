//! The measures of `--all`, in words and in JSON.

use serde_json::{Value as Json, json};

use super::row::Row;
use crate::analysis::measures::error_norms::{ErrorCoefficient, PrincipalError};
use crate::analysis::measures::{Extent, Measures, Region};
use crate::analysis::stability::Stability;
use crate::analysis::witness::Verdict;
use crate::exact::ball::Ball;
use crate::exact::number::value::Value;
use crate::exact::rational::decimal;
use crate::exact::roots::real_roots::Bracket;
use crate::output::witness::outward;
use crate::tableau::part::Form;

/// The text lists this many error coefficients, the largest; the JSON lists all.
const LISTED_TREES: usize = 9;

fn bracket_text(bracket: &Bracket, is_exact: bool) -> String {
    let [low, high] = outward(bracket);
    match bracket.is_point() {
        _ if !is_exact => format!("≈ {}", decimal::short(&bracket.midpoint(), 7)),
        true => bracket.low.to_string(),
        false => format!("in [{low}, {high}]"),
    }
}

pub(super) fn extent_text(extent: &Extent, is_exact: bool) -> String {
    match extent {
        Extent::Within(bracket) => bracket_text(bracket, is_exact),
        Extent::Infinite => "∞".into(),
        Extent::Undecided => "undecided".into(),
    }
}

fn stages(indices: &[usize]) -> Vec<usize> {
    indices.iter().map(|index| index + 1).collect()
}

fn region_rows(region: &Region, prefix: &str, is_exact: bool) -> [Row; 3] {
    let row = |label: &str, value: String| Row::new(&format!("{prefix}{label}"), value);
    let angle = region
        .angle
        .as_ref()
        .map_or("none".into(), |angle| format!("{} degrees", extent_text(angle, is_exact)));
    [
        row("A(α) angle", angle),
        row("real interval", extent_text(&region.real_interval, is_exact)),
        row("imag. interval", extent_text(&region.imaginary_interval, is_exact)),
    ]
}

fn error_rows(error: Option<&PrincipalError>, prefix: &str, is_exact: bool) -> Vec<Row> {
    let label = |name: &str| format!("{prefix}error {name}");
    let Some(error) = error else {
        return vec![Row::new(&label("norms"), "undecided: past the limit on trees")];
    };
    vec![
        Row::new(&label("2-norm"), bracket_text(&error.two_norm, is_exact)),
        Row::new(&label("max-norm"), bracket_text(&error.max_norm, is_exact)),
    ]
}

/// Its norms, and its largest coefficients.
pub(super) fn leading_error(error: Option<&PrincipalError>, is_exact: bool) -> Vec<Row> {
    let mut rows = error_rows(error, "", is_exact);
    rows.extend(error.map(|error| {
        let count = error.coefficients.len();
        let shown = if count > LISTED_TREES {
            format!("the {LISTED_TREES} largest of {count}")
        } else {
            format!("all {count}")
        };
        let heading = Row::new("error coefficients", "")
            .note(format!("(Φ − 1/γ)/σ at order {}, {shown}:", error.order));
        error.coefficients.iter().take(LISTED_TREES).fold(
            heading,
            |row, ErrorCoefficient { tree, ball, exact }| {
                row.note(format!(
                    "{tree} {}",
                    exact
                        .as_ref()
                        .map_or_else(|| format!("≈ {}", decimal_of(ball, 6)), Value::equation)
                ))
            },
        )
    }));
    rows
}

pub(super) fn rows(measures: &Measures, is_exact: bool) -> Vec<Row> {
    let mut rows = Vec::from(region_rows(&measures.region, "", is_exact));
    let (Some(ssp), Some(reducibility)) = (&measures.ssp, &measures.reducibility) else {
        return rows;
    };
    let unused = (!reducibility.unused.is_empty())
        .then(|| format!("unused: {:?}", stages(&reducibility.unused)));
    let equal = reducibility.equal.iter().map(|group| format!("always equal: {:?}", stages(group)));
    let reducible: Vec<String> = unused.into_iter().chain(equal).collect();
    rows.extend([
        Row::new("SSP coefficient", extent_text(ssp, is_exact)),
        Row::new(
            "dispersion order",
            measures.dispersion_order.map_or("undecided".into(), |order| order.to_string()),
        ),
        Row::new(
            "dissipation order",
            measures.dissipation_order.map_or("∞".into(), |order| order.to_string()),
        ),
        Row::new(
            "reducible stages",
            if reducible.is_empty() { "none".into() } else { reducible.join("; ") },
        ),
    ]);
    rows.extend(leading_error(measures.principal_error.as_ref(), is_exact));
    if let Some(embedded) = &measures.embedded {
        let Stability { a_stable, l_stable, r_infinity, .. } = &embedded.stability;
        let verdict = |label: &str, verdict: &Verdict| match &verdict.0 {
            Some(witness) => Row::new(label, "no").note(witness),
            None => Row::new(label, "yes"),
        };
        rows.extend([verdict("b̂: A-stable", a_stable), verdict("b̂: L-stable", l_stable)]);
        rows.push(Row::new(
            "b̂: r(∞)",
            r_infinity.as_ref().map_or("unbounded".into(), Value::brief),
        ));
        rows.extend(region_rows(&embedded.region, "b̂: ", is_exact));
        rows.extend(error_rows(embedded.principal_error.as_ref(), "b̂: ", is_exact));
    }
    rows
}

fn decimal_of(ball: &Ball, digits: usize) -> String {
    if ball.may_be_zero() { "0".into() } else { decimal::short(&ball.midpoint(), digits) }
}

/// `low` and `high` are rigorous; `value` is a convenience.
pub(super) fn bracket_json(bracket: &Bracket) -> Json {
    let [low, high] = if bracket.is_point() {
        [(); 2].map(|()| bracket.low.to_string())
    } else {
        outward(bracket)
    };
    json!({"low": low, "high": high, "value": decimal::short(&bracket.midpoint(), 15).parse::<f64>().ok()})
}

pub(super) fn extent_json(extent: &Extent) -> Json {
    match extent {
        Extent::Within(bracket) => bracket_json(bracket),
        Extent::Infinite => "inf".into(),
        Extent::Undecided => "undecided".into(),
    }
}

fn with_region(
    mut object: Json,
    region: &Region,
    error: Option<&PrincipalError>,
    form: Form,
) -> Json {
    object["a_alpha_degrees"] = region.angle.as_ref().map(extent_json).into();
    object["real_stability_interval"] = extent_json(&region.real_interval);
    object["imaginary_stability_interval"] = extent_json(&region.imaginary_interval);
    let absent = form.is_runge_kutta().then_some("undecided");
    object["principal_error"] = error.map_or(absent.into(), error_json);
    object
}

pub(super) fn error_json(error: &PrincipalError) -> Json {
    let coefficients = error.coefficients.iter().map(|coefficient| {
        let mut entry = coefficient.bounds().as_ref().map_or(json!({}), bracket_json);
        entry["tree"] = coefficient.tree.to_string().into();
        entry["exact"] = coefficient.exact.as_ref().map(Value::to_string).into();
        entry
    });
    json!({
        "order": error.order,
        "two_norm": bracket_json(&error.two_norm),
        "max_norm": bracket_json(&error.max_norm),
        "coefficients": coefficients.collect::<Json>(),
    })
}

pub(super) fn json(measures: &Measures, form: Form) -> Json {
    let embedded = measures.embedded.as_ref().map(|embedded| {
        let verdicts = json!({
            "a_stable": embedded.a_stable(),
            "l_stable": embedded.l_stable(),
            "r_infinity": embedded.r_infinity().map(Value::to_string),
        });
        with_region(verdicts, &embedded.region, embedded.principal_error.as_ref(), form)
    });
    let reducibility = measures.reducibility.as_ref();
    let own = json!({
        "ssp_coefficient": measures.ssp.as_ref().map(extent_json),
        "dispersion_order": measures.dispersion_order.map_or("undecided".into(), Json::from),
        "dissipation_order": measures.dissipation_order.map_or("inf".into(), Json::from),
        "unused_stages": reducibility.map(|x| stages(&x.unused)),
        "equal_stages": reducibility.map(|x| x.equal.iter().map(|group| stages(group)).collect::<Vec<_>>()),
    });
    let mut all = with_region(own, &measures.region, measures.principal_error.as_ref(), form);
    all["embedded"] = embedded.into();
    all
}
