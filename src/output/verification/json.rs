//! The JSON of `verify`.

use serde_json::{Map, Value as Json, json};

use super::{measures, sections};
use crate::analysis::claims::{Answer, Checked, Outcome};
use crate::analysis::counterexample::Counterexample;
use crate::analysis::findings::{Findings, Warning};
use crate::exact::number::value::Value;
use crate::output::orders::vanishing_orders;
use crate::output::witness::rounded_disc;
use crate::tableau::claims::Property;
use crate::tableau::part::Section;

pub(in crate::output) fn answer(answer: &Answer<'_>) -> Json {
    match answer {
        Answer::Flag(flag) => (*flag).into(),
        Answer::Count(count) => (*count).into(),
        Answer::Real(value) => value.to_string().into(),
        Answer::Text(text) => (*text).into(),
        Answer::AtLeast(_) | Answer::Undecided | Answer::Inapplicable(_) | Answer::Null => {
            Json::Null
        }
    }
}

fn coefficients(values: &[Value]) -> Json {
    values.iter().map(Value::to_string).collect()
}

/// Every scalar key, with the keys `undecided` and `witnesses`.
pub(super) fn scalars<'a>(find: impl Fn(Property) -> (Answer<'a>, Option<Counterexample>)) -> Json {
    let (mut object, mut witnesses, mut undecided) = (json!({}), Map::new(), Map::new());
    for &property in Property::ALL {
        let (found, against) = find(property);
        object[property.key()] = answer(&found);
        witnesses.extend(against.map(|against| (property.key().into(), witness(against))));
        if let Answer::AtLeast(least) = found {
            undecided.insert(property.key().into(), json!({"at_least": least}));
        } else if let Answer::Undecided = found {
            undecided.insert(property.key().into(), json!({}));
        }
    }
    object["undecided"] = undecided.into();
    object["witnesses"] = witnesses.into();
    object
}

pub(super) fn claims(all: &[Checked<'_>]) -> Json {
    let claim = |checked: &Checked<'_>| {
        json!({
            "key": checked.key(),
            "claimed": checked.claimed(),
            "found": answer(&checked.found),
            "holds": (checked.outcome != Outcome::Undecided).then_some(checked.outcome == Outcome::Holds),
        })
    };
    all.iter().map(claim).collect()
}

pub(in crate::output) fn verification(findings: &Findings) -> Json {
    let mut object = scalars(|property| (findings.answer(property), findings.witness(property)));
    // These two have their places further down.
    let [undecided, witnesses] = ["undecided", "witnesses"]
        .map(|key| object.as_object_mut().and_then(|members| members.shift_remove(key)));
    let rounding = findings.rounding().map(|rounding| {
        let doubtful: Vec<&str> = rounding.doubtful.iter().map(|property| property.key()).collect();
        let origin = if rounding.raised { "raised" } else { rounding.printed.map_or("given", |_| "printed-digits") };
        json!({"tolerance": sections::tolerance(rounding.log_tolerance), "origin": origin, "printed_digits": rounding.printed, "doubtful": doubtful})
    });
    let suspects = findings.suspects.iter().map(|s| {
        json!({"entry": s.entry, "suggestion": s.suggestion, "written": s.written, "effect": s.effect, "name": s.name, "line": s.line, "value": s.value, "repair": s.repair})
    });
    let sources = findings.tableau.read_from().iter().map(|part| {
        (&part.key, json!({"name": part.name, "line": part.line, "assumed": part.assumed}))
    });
    let likeness = findings.likeness.as_ref();
    object["known"] = likeness.map(|known| json!({"title": known.title, "source": known.source, "digits": known.digits, "variations": known.variations})).into();
    object["notation"] = findings.tableau.notation().into();
    object["roles"] = findings.tableau.roles().key().into();
    object["read_from"] = sources.collect();
    object["rounding"] = rounding.into();
    object["undecided"] = undecided.into();
    object["stability_function"] = findings.stability_function().map(|r| json!({"numerator": coefficients(&r.numerator), "denominator": coefficients(&r.denominator)})).into();
    object["e_polynomial"] = findings.e_polynomial().map(coefficients).into();
    object["oscillator_interval"] =
        findings.oscillator_interval().map(measures::extent_json).into();
    let form = findings.tableau.form();
    object["vanishing_orders"] = form.is_runge_kutta().then(|| vanishing_orders(findings)).into();
    for (half, section) in findings.halves().iter().zip(Section::HALVES) {
        object[section.key()] = verification(half);
        // How the file was read is said once, for the pair.
        object[section.key()].as_object_mut().into_iter().for_each(|own| {
            own.retain(|key, _| !["notation", "roles", "read_from"].contains(&key.as_str()))
        });
    }
    object["witnesses"] = witnesses.into();
    object["claims"] = claims(&findings.checked_claims());
    object["warnings"] = warnings(&findings.warnings);
    for (k, warning) in findings.warnings.iter().enumerate() {
        object["warnings"][k]["accepted"] = findings.has_accepted(warning).into();
    }
    object["suspects"] = suspects.collect();
    if let Some(all) = &findings.measures {
        object["measures"] = measures::json(all, form);
    } else if let Some(error) = findings.principal_error() {
        object["measures"] = json!({"principal_error": measures::error_json(error)});
    }
    object
}

/// The sentence, and its numbers in full for a program that wants to check them.
fn witness(witness: Counterexample) -> Json {
    let Counterexample { message, value, tree, power, t, t_within, disc } = witness;
    let mut members: Vec<(&str, Json)> = Vec::new();
    if let Some(tree) = &tree {
        members.extend([
            ("tree", tree.to_string().into()),
            ("density", tree.density().to_string().into()),
        ]);
    }
    members.extend(t.as_ref().map(|t| ("t", t.to_string().into())));
    let key = if tree.is_some() { "residual" } else { t.map_or("value", |_| "excess") };
    members.extend(value.map(|value| (key, value.to_string().into())));
    members.extend(power.map(|power| ("power", power.into())));
    members.extend(t_within.map(|t| ("t_within", measures::bracket_json(&t))));
    members.extend(
        ["re", "im", "radius"].into_iter().zip(disc.iter().flat_map(rounded_disc).map(Json::from)),
    );
    members.into_iter().chain([("message", message.into())]).collect()
}

pub(in crate::output) fn warnings(all: &[Warning]) -> Json {
    all.iter().map(|x| json!({"code": x.code, "message": x.message})).collect()
}
