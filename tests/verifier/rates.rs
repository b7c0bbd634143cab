//! Predicted rates against the values that the paper states.

use kutta::output::{Format, rates};
use serde_json::{Value, json};

use crate::{findings, fraction};

fn predicted(method: &str, mu: &str, pointers: &str) -> Value {
    let all: Value =
        serde_json::from_str(&rates(&[&findings(method)], &fraction(mu), Format::Json)).unwrap();
    pointers
        .split(' ')
        .map(|pointer| all.pointer(&format!("/{pointer}")).unwrap().clone())
        .collect()
}

const ABSTRACT: &str = "step integrated derivative graph_norm";

#[test]
fn the_abstract_theorems() {
    assert_eq!(predicted("radau-iia:3", "1/4", ABSTRACT), json!(["17/4", "5", "13/4", "13/4"]));
    assert_eq!(predicted("radau-iia:3", "7", ABSTRACT), json!(["5", "5", "5", "5"]));
    assert_eq!(predicted("lobatto-iiic:3", "1/4", ABSTRACT), json!(["13/4", "4", "9/4", "9/4"]));
    assert_eq!(predicted("sdirk4", "3/4", ABSTRACT), json!(["11/4", "15/4", "7/4", "7/4"]));
    assert_eq!(predicted("gauss:2", "1/4", ABSTRACT), json!(["9/4", "13/4", null, null]));
}

#[test]
fn the_applications_in_each_case_of_their_tables() {
    let keys = "heat/l2 heat/h1 heat/density scattering/l2 scattering/h1";
    assert_eq!(predicted("radau-iia:3", "0", keys), json!(["17/4", "15/4", "7/2", "5", "9/2"]));
    assert_eq!(
        predicted("radau-iia:5", "0", keys),
        json!(["25/4", "23/4", "11/2", "15/2", "13/2"])
    );
    assert_eq!(predicted("radau-iia:2", "0", keys), json!(["3", "21/8", "39/16", "3", "3"]));
    assert_eq!(predicted("radau-iia:1", "0", keys), json!(["1", "1", "1", "1", "1"]));
}

#[test]
fn the_weak_stage_order_refines_the_rates() {
    assert_eq!(
        predicted("wso-dirk-4-3-2", "1/4", "graph_norm refined/graph_norm evidence"),
        json!(["5/4", "9/4", "approximate"])
    );
}

#[test]
fn a_failing_hypothesis_is_named() {
    for (method, key, reason) in [
        ("tr-bdf2", "step_reason", "singular"),
        ("A = [['1/4']]\nb = [1]", "step_reason", "not A-stable"),
        ("gauss:2", "heat/h1_reason", "not stiffly accurate"),
        ("A = [[1]]\nb = ['1/2']", "step_reason", "order is 0"),
    ] {
        assert!(predicted(method, "1/4", key)[0].as_str().unwrap().contains(reason), "{method}");
    }
}
