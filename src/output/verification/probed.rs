//! The report on a stepper that has an order, and no tableau.

use serde_json::{Value as Json, json};

use super::row::{Row, Tone};
use super::sections::{self, Section};
use super::{json, listed, paint};
use crate::analysis::claims::{Answer, Outcome};
use crate::output::table::{Format, Table};
use crate::probe::ProbedOrder;
use crate::tableau::claims::Property;
use crate::tableau::origin::Roles;

/// The orders of a probed stepper, with their evidence.
pub fn probed_order(found: &ProbedOrder, format: Format) -> String {
    match format {
        Format::Text => text(found, false),
        Format::Json => format!("{}\n", json(found)),
        _ => {
            let mut table = Table::new(&["method", "property", "value", "evidence"]);
            let strength = Row::new("evidence", "approximate").note(evidence(found).join(" "));
            let rows = sections(found).into_iter().flat_map(|section| section.rows);
            for row in [strength].into_iter().chain(rows) {
                let name = found.answer(Property::Name).to_string();
                table.push(vec![name, row.label, row.value, row.notes.join("; ")]);
            }
            table.render(format)
        }
    }
}

/// The text form of [`probed_order`], with ANSI colours.
#[cfg(feature = "cli")]
pub(crate) fn coloured_order(found: &ProbedOrder) -> String {
    text(found, true)
}

fn json(found: &ProbedOrder) -> Json {
    let mut object = json::scalars(|property| (found.answer(property), found.witness(property)));
    let tolerance = sections::tolerance(found.tolerance.log10());
    object["roles"] = Roles::Probed.key().into();
    object["rounding"] = json!({"tolerance": tolerance});
    object["claims"] = json::claims(&found.checked_claims());
    object["warnings"] = json::warnings(found.warnings());
    object["suspects"] = json!([]);
    object
}

fn evidence(found: &ProbedOrder) -> [String; 2] {
    let (digits, tolerance) = (found.digits(), sections::tolerance(found.tolerance.log10()));
    [
        format!("Approximate: the conditions hold to {digits} digits. Nothing below is a proof."),
        format!("The stepper ran on one equation for each tree. The tolerance is {tolerance}."),
    ]
}

fn sections(found: &ProbedOrder) -> Vec<Section> {
    let order = |(property, label)| {
        let row = match (found.answer(property), found.witness(property)) {
            (Answer::Null, _) => return None,
            (Answer::Count(order), Some(witness)) => {
                Row::new(label, order).note(format!("not {}: {witness}", order + 1))
            }
            (answer, _) => Row::new(label, answer).toned(Tone::Notable),
        };
        let is_fault = property == Property::NonautonomousOrder && found.has_wrong_times();
        Some(if is_fault {
            row.toned(Tone::Bad).note("the leaf t stands for the time")
        } else {
            row
        })
    };
    let warnings = found.warnings().iter();
    let all = [
        ("Order", ProbedOrder::ORDERS.into_iter().filter_map(order).collect::<Vec<_>>()),
        ("Claims", found.checked_claims().iter().map(|x| sections::claim(x, false)).collect()),
        ("Warnings", warnings.map(|x| Row::new(x.code, &x.message).toned(Tone::Notable)).collect()),
    ];
    let filled = all.into_iter().filter(|(_, rows)| !rows.is_empty());
    filled.map(|(title, rows)| Section { title, rows }).collect()
}

fn how_it_fares(found: &ProbedOrder) -> Option<(String, Tone)> {
    let failures = found.failures().join("; ");
    match found.outcome() {
        Outcome::Undecided => Some((format!("Undecided: {failures}."), Tone::Bad)),
        Outcome::Refuted => Some((format!("Wrong: {failures}."), Tone::Bad)),
        _ if found.shows_fault() => Some(("Wrong: it is not exact for y' = 1.".into(), Tone::Bad)),
        _ if found.checked_claims().is_empty() => None,
        _ => Some(("Every claim holds approximately.".into(), Tone::Good)),
    }
}

fn text(found: &ProbedOrder, coloured: bool) -> String {
    let line = |code: &str, text: &str| paint(coloured, code, text) + "\n";
    let (order, digits) = (found.answer(Property::Order), found.digits());
    let mut out =
        line("1", &format!("This stepper has order {order} (approximate, {digits} digits)."));
    out.extend(how_it_fares(found).map(|(verdict, tone)| line(tone.code(), &verdict)));
    let [strength, method] = evidence(found);
    out += &format!("\n{}\n", line("1", &found.answer(Property::Name).to_string()));
    out += &(line("1;33", &strength) + &line("", &method));
    out.extend(sections(found).into_iter().map(|x| listed(x.title, x.rows, coloured)));
    out
}
