//! A study as one line of JSON.

use serde_json::{Map, Value, json};

use crate::output::verification::json::warnings;
use crate::problems::{Convergence, Floor, Row, Study};

pub(super) fn line(study: &Study) -> String {
    let quantities: Map<_, _> =
        study.quantities.iter().map(|q| (q.name.to_owned(), quantity(q))).collect();
    let object = json!({
        "problem": study.problem,
        "method": study.method,
        "evidence": "floating-point",
        "precision": study.precision.to_string(),
        "setup": study.setup,
        "quantities": quantities,
        "warnings": warnings(&study.warnings),
    });
    format!("{object}\n")
}

fn quantity(quantity: &Convergence) -> Value {
    let rate = quantity.prediction.rate.as_ref().ok();
    json!({
        "predicted": rate.map(ToString::to_string),
        "observed": quantity.observed,
        "verdict": quantity.verdict.to_string(),
        "theorem": rate.map(|_| quantity.prediction.theorem),
        "refined": rate.is_some() && quantity.prediction.refined,
        "cause": rate.and(quantity.prediction.cause.as_ref()).map(ToString::to_string),
        "reason": quantity.reason,
        "rows": quantity.rows.iter().map(row).collect::<Vec<_>>(),
    })
}

fn row(row: &Row) -> Value {
    json!({
        "steps": row.steps,
        "error": row.error,
        "rate": row.rate,
        "floor": row.floor,
        "spoilt": row.spoilt.map(Floor::code),
    })
}
