//! The table of predicted rates.

use num_rational::BigRational;
use serde_json::{Value as Json, json};

use super::caption;
use super::table::{Format, Table};
use crate::analysis::findings::Findings;
use crate::analysis::rates::{Prediction, Quantity, Rates};
use crate::tableau::claims::Property;

/// For each method, every rate that the theorems predict for smoothness `mu`, or why they do not.
pub fn rates(methods: &[&Findings], mu: &BigRational, format: Format) -> String {
    let one = |findings: &&Findings| {
        let rates = Rates::new(findings, mu);
        match format {
            Format::Json => format!("{}\n", json(findings, &rates)),
            Format::Csv => {
                let mut table = table(&rates, format);
                table.header.splice(0..0, ["method", "evidence", "mu"].map(str::to_owned));
                let context = [
                    findings.tableau.name().into(),
                    findings.property(Property::Evidence).0.to_string(),
                    mu.to_string(),
                ];
                table.rows.iter_mut().for_each(|row| drop(row.splice(0..0, context.clone())));
                table.render(format)
            }
            _ => {
                let title = format!(
                    "{}: predicted rates for {}",
                    findings.tableau.name(),
                    hypotheses(findings, mu)
                );
                let note = caption::paragraph(&refinement(findings), format);
                format!(
                    "{}{}\n{}\n",
                    caption::paragraph(&title, format),
                    table(&rates, format).render(format),
                    note.trim_end()
                )
            }
        }
    };
    caption::joined(methods.iter().map(one), format)
}

pub(super) fn hypotheses(findings: &Findings, mu: &BigRational) -> String {
    let (p, q, alpha) = (
        findings.property(Property::Order).0,
        findings.stage_order(),
        u8::from(findings.assumption_1_3()),
    );
    format!("μ = {mu}, with p = {p}, q = {q}, α = {alpha} ({})", caption::evidence(findings))
}

pub(super) fn refinement(findings: &Findings) -> String {
    let (q, p) = (findings.weak_stage_order(), findings.linear_order());
    format!(
        "Refined rates go beyond the paper: they use the weak stage order {q} for q and the linear order {p} for p."
    )
}

/// Group, key and prediction. The abstract problem's group is empty.
fn all(rates: &Rates) -> Vec<(&'static str, &'static str, &Prediction)> {
    let mut rows: Vec<_> =
        Quantity::ALL.iter().map(|&q| ("", q.key(), rates.of_paper(q))).collect();
    rows.extend([
        ("heat", "l2", &rates.heat_l2),
        ("heat", "h1", &rates.heat_h1),
        ("heat", "density", &rates.heat_density),
        ("scattering", "l2", &rates.scattering_l2),
        ("scattering", "h1", &rates.scattering_h1),
    ]);
    rows.extend(Quantity::ALL.iter().map(|&q| ("refined", q.key(), rates.refined(q))));
    rows
}

/// A program gets the labels of the theorems, and a reader gets words.
pub(super) fn table(rates: &Rates, format: Format) -> Table {
    let mut table = Table::new(&["quantity", "rate", "from", "failing hypothesis"]);
    for (group, key, prediction) in all(rates) {
        let name = format!("{group} {}", key.replace('_', " ")).trim().to_owned();
        let theorem =
            if format == Format::Csv { prediction.theorem } else { prediction.in_words() };
        let origin = format!("{}{theorem}", if prediction.refined { "beyond " } else { "" });
        table.push(match &prediction.rate {
            Ok(rate) => vec![name, rate.to_string(), origin, String::new()],
            Err(reason) => vec![name, "-".into(), origin, reason.clone()],
        });
    }
    table
}

fn json(findings: &Findings, rates: &Rates) -> Json {
    let object = json!({
        "name": findings.tableau.name(),
        "evidence": findings.property(Property::Evidence).0.to_string(),
        "digits": findings.digits(),
        "mu": rates.mu.to_string(),
        "alpha": u8::from(findings.assumption_1_3()),
    });
    add_rates(object, rates)
}

pub(super) fn add_rates(mut object: Json, rates: &Rates) -> Json {
    for (group, key, prediction) in all(rates) {
        let holder = if group.is_empty() { &mut object } else { &mut object[group] };
        holder[key] = prediction.rate.as_ref().ok().map(ToString::to_string).into();
        holder[format!("{key}_theorem")] = prediction.theorem.into();
        holder[format!("{key}_reason")] = prediction.rate.clone().err().into();
    }
    object
}
