//! The JSON of `explore`.

use num_rational::BigRational;
use serde_json::{Value as Json, json};

use super::ladder;
use crate::analysis::claims::Outcome;
use crate::exact::number::value::Value;
use crate::explore::exploration::{Exploration, Interval};
use crate::output::orders::vanishing_orders;
use crate::output::rates::{add_rates, add_sharp_rates};
use crate::output::verification::json::warnings;

fn interval(interval: &Interval) -> Json {
    let Interval { low, high, includes_low, includes_high, .. } = interval;
    // Null is for an infinite end alone.
    let float = |x: &Value| x.to_f64().clamp(f64::MIN, f64::MAX);
    json!({
        "low": low.as_ref().map(float),
        "high": high.as_ref().map(float),
        "includes_low": includes_low,
        "includes_high": includes_high,
        "exact_low": low.as_ref().map(Value::formula),
        "exact_high": high.as_ref().map(Value::formula),
    })
}

fn set(set: Vec<Interval>) -> Json {
    set.iter().map(interval).collect()
}

pub(super) fn exploration(found: &Exploration, mu: &BigRational) -> Json {
    let family = found.family();
    let mut object = json!({
        "name": family.name(),
        "parameter": family.parameter(),
        "form": family.form().key(),
        "stages": family.sample.stages(),
        "evidence": "exact",
        "admissible": set(found.admissible()),
    });
    for &property in Exploration::COUNTS {
        let sets = Some(ladder(found, property)).filter(|sets| !sets.is_empty());
        let by_count = |sets: Vec<_>| {
            (1..).map(|k: usize| k.to_string()).zip(sets.into_iter().map(set)).collect::<Json>()
        };
        object[format!("{}_at_least", property.key())] = sets.map(by_count).into();
    }
    for &property in Exploration::FLAGS {
        object[property.key()] = found.set(property).map(set).into();
    }
    object["stability_function"] =
        found.stability_function().map(|[n, d]| json!({"numerator": n, "denominator": d})).into();
    object["mu"] = mu.to_string().into();
    object["rates"] =
        found.rates(mu).iter().map(|(piece, rates)| add_rates(interval(piece), rates)).collect();
    let sharp = |(piece, rates): &(Interval, _)| add_sharp_rates(interval(piece), rates);
    object["self_adjoint"] = found.self_adjoint_rates(mu).iter().map(sharp).collect();
    let has_table = family.form().is_runge_kutta();
    object["vanishing_orders"] = has_table.then(|| vanishing_orders(found.usual())).into();
    let change = |(value, findings): (&Value, _)| json!({"value": value.to_f64(), "exact": value.formula(), "vanishing_orders": vanishing_orders(findings), "stiffly_accurate": findings.stiffly_accurate()});
    object["lemma_changes"] = found.lemma_changes().into_iter().map(change).collect();
    let claims = found.claims().into_iter().map(|claim| {
        let holds = (claim.outcome != Outcome::Undecided).then_some(claim.outcome == Outcome::Holds);
        json!({"key": claim.key, "claimed": claim.claimed, "holds": holds, "fails_at": claim.fails_at.map(|x| x.formula()), "message": claim.message})
    });
    object["claims"] = claims.collect();
    object["warnings"] = warnings(&found.warnings());
    object
}
