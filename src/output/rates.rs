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
                let mut table = records(&rates);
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
                let part = |Part { title, table, notes }| {
                    let table = table.map(|table| table.render(format) + "\n");
                    let notes = notes.iter().map(|note| caption::paragraph(note, format));
                    caption::paragraph(&title, format)
                        + &table.unwrap_or_default()
                        + &notes.collect::<String>()
                };
                let parts: String = parts(findings, &rates).map(part).concat();
                format!("{}{}\n", caption::paragraph(&title, format), parts.trim_end())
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

/// The group, the key and the prediction of one rate. The abstract problem's group is empty.
type Entry<'a> = (&'static str, &'static str, &'a Prediction);

fn of_paper(rates: &Rates) -> Vec<Entry<'_>> {
    let mut rows = Vec::from(Quantity::OF_PAPER.map(|q| ("", q.key(), rates.of_paper(q))));
    rows.extend([
        ("heat", "l2", &rates.heat_l2),
        ("heat", "h1", &rates.heat_h1),
        ("heat", "density", &rates.heat_density),
        ("scattering", "l2", &rates.scattering_l2),
        ("scattering", "h1", &rates.scattering_h1),
    ]);
    rows
}

fn refined(rates: &Rates) -> Vec<Entry<'_>> {
    Quantity::OF_PAPER.map(|q| ("refined", q.key(), rates.refined(q))).into()
}

fn sharp(rates: &Rates) -> Vec<Entry<'_>> {
    Quantity::NORMS.map(|q| ("self_adjoint", q.key(), rates.self_adjoint(q))).into()
}

fn name(group: &str, key: &str) -> String {
    format!("{group} {key}").replace('_', " ").trim().to_owned()
}

/// The rates of one origin, for a reader.
pub(super) struct Part {
    pub title: String,
    /// `None` if there is no rate at all.
    pub table: Option<Table>,
    /// Each failing hypothesis, once.
    pub notes: Vec<String>,
}

pub(super) fn parts(findings: &Findings, rates: &Rates) -> [Part; 3] {
    let (q, p) = (findings.weak_stage_order(), findings.linear_order());
    let first_stage = match findings.invertible() || findings.modes.is_none() {
        true => "",
        false => ", and leave the explicit first stage out of Q",
    };
    let bounds = format!(
        "Bounds beyond the paper, for any generator. They take the weak stage order {q} for q and the linear order {p} for p{first_stage}."
    );
    [
        part(
            "Sharp rates for a self-adjoint operator, as in heat. They go beyond the paper.",
            "set by",
            &sharp(rates),
        ),
        part("The paper's bounds, for any generator.", "from", &of_paper(rates)),
        part(&bounds, "by the proof of", &refined(rates)),
    ]
}

fn part(title: &str, origin: &str, entries: &[Entry<'_>]) -> Part {
    let mut table = Table::new(&["quantity", "rate", origin]);
    let mut failures: Vec<(&String, Vec<String>)> = Vec::new();
    for (group, key, prediction) in entries {
        let name = name(if prediction.refined { "" } else { group }, key);
        match &prediction.rate {
            Ok(rate) => {
                let cause = prediction.cause.as_ref().map(ToString::to_string);
                table.push(vec![
                    name,
                    rate.to_string(),
                    cause.unwrap_or(prediction.in_words().into()),
                ]);
            }
            Err(reason) => match failures.iter_mut().find(|(known, _)| *known == reason) {
                Some((_, names)) => names.push(name),
                None => failures.push((reason, vec![name])),
            },
        }
    }
    let note = |(reason, names): (&String, Vec<String>)| match names.len() == entries.len() {
        true => format!("There are none: {reason}."),
        false => format!("There is none for {}: {reason}.", names.join(", ")),
    };
    let table = (!table.rows.is_empty()).then_some(table);
    Part { title: title.into(), table, notes: failures.into_iter().map(note).collect() }
}

/// One record for each rate, with the label of its theorem.
fn records(rates: &Rates) -> Table {
    let mut table = Table::new(&["quantity", "rate", "from", "failing hypothesis"]);
    for (group, key, prediction) in [of_paper(rates), refined(rates), sharp(rates)].concat() {
        let origin = match &prediction.cause {
            Some(cause) => cause.to_string(),
            None if group == "refined" => format!("beyond {}", prediction.theorem),
            None => prediction.theorem.into(),
        };
        table.push(match &prediction.rate {
            Ok(rate) => vec![name(group, key), rate.to_string(), origin, String::new()],
            Err(reason) => vec![name(group, key), "-".into(), origin, reason.clone()],
        });
    }
    table
}

/// The rate in L² on the heat equation with given boundary values, as a power of the step k.
pub(super) fn on_heat(findings: &Findings) -> Option<String> {
    let rates = Rates::new(findings, &BigRational::new(1.into(), 4.into()));
    let rate = rates.self_adjoint(Quantity::Step).rate.as_ref().ok()?;
    Some(if rate.is_integer() { format!("k^{rate}") } else { format!("k^({rate})") })
}

pub(super) fn json(findings: &Findings, rates: &Rates) -> Json {
    let object = json!({
        "name": findings.tableau.name(),
        "evidence": findings.property(Property::Evidence).0.to_string(),
        "digits": findings.digits(),
        "mu": rates.mu.to_string(),
        "alpha": u8::from(findings.assumption_1_3()),
    });
    let mut object = add_rates(object, rates);
    object["self_adjoint"] = add_sharp_rates(json!({}), rates);
    object
}

/// Here a rate has a reason too, and not only the lack of one.
pub(super) fn add_sharp_rates(mut object: Json, rates: &Rates) -> Json {
    for (_, key, Prediction { rate, cause, .. }) in sharp(rates) {
        let (reason, cause) = (rate.clone().err(), cause.as_ref());
        object[key] = rate.as_ref().ok().map(ToString::to_string).into();
        object[format!("{key}_reason")] = reason.or(cause.map(ToString::to_string)).into();
        object[format!("{key}_ell")] = cause.map(|cause| cause.ell).into();
        object[format!("{key}_theta")] = cause.map(|cause| cause.theta.to_string()).into();
    }
    object
}

pub(super) fn add_rates(mut object: Json, rates: &Rates) -> Json {
    for (group, key, prediction) in [of_paper(rates), refined(rates)].concat() {
        let holder = if group.is_empty() { &mut object } else { &mut object[group] };
        holder[key] = prediction.rate.as_ref().ok().map(ToString::to_string).into();
        holder[format!("{key}_theorem")] = prediction.theorem.into();
        holder[format!("{key}_reason")] = prediction.rate.clone().err().into();
    }
    object
}
