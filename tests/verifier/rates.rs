//! Predicted rates against the values that the paper states, the sharp rates, and the choice by them.

use kutta::Quantity;
use kutta::output::{Format, Query, rates};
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

const SHARP: &str =
    "self_adjoint/integrated self_adjoint/step self_adjoint/energy self_adjoint/graph_norm";

/// `python/tests/test_sharp_rates.py` sets the formula against the modes themselves.
#[test]
fn a_family_member_has_the_sharp_rates_of_its_table_and_of_a_rounding() {
    for family in ["gauss", "radau-ia", "radau-iia", "lobatto-iiia", "lobatto-iiib", "lobatto-iiic"]
    {
        for stages in 2..=5 {
            let member = format!("{family}:{stages}");
            let rounded = crate::exported(&member, kutta::output::Notation::Toml, Some(14));
            for mu in ["0", "1/4", "3/4", "2"] {
                assert_eq!(
                    predicted(&rounded, mu, SHARP),
                    predicted(&member, mu, SHARP),
                    "{member}"
                );
            }
        }
    }
    assert_eq!(
        predicted("radau-iia:40", "1/4", SHARP),
        json!(["169/4", "165/4", "163/4", "161/4"])
    );
}

#[test]
fn a_sharp_rate_names_its_cause() {
    let cause = |method| predicted(method, "1/4", "self_adjoint/step_ell self_adjoint/step_theta");
    assert_eq!(cause("tr-bdf2"), json!([3, "0"]));
    assert_eq!(cause("dirk-8-6-16l"), json!([2, "1"]));
    assert_eq!(cause("gauss:2"), json!([3, "2"]));
}

#[test]
fn the_sharp_rates_have_hypotheses_of_their_own() {
    for (method, reason) in [
        ("rk4", "Q is singular"),
        ("lobatto-iiib:3", "Q is singular"),
        ("A = [[1, 0], [0, -1]]\nb = [1, 0]", "negative eigenvalue"),
        ("A = [['1/4']]\nb = [1]", "r(x) < −1"),
        ("A = [['1/8'], ['3/4', '1/8']]\nb = ['1/2', '1/2']", "r(x) ≥ 1"),
        ("rodas4", "Rosenbrock"),
    ] {
        let found = predicted(method, "1/4", "self_adjoint/step self_adjoint/step_reason");
        assert!(found[0].is_null() && found[1].as_str().unwrap().contains(reason), "{found}");
    }
    // Its r has a peak on the imaginary axis, which a self-adjoint operator never meets.
    let method = "A = [[0, -2], ['1/2', '1/2']]\nb = ['1/2', '1/2']";
    assert!(!findings(method).a_stable());
    assert_eq!(predicted(method, "1/4", "step self_adjoint/step"), json!([null, "1"]));
}

#[test]
fn an_explicit_first_stage_has_refined_rates_and_none_of_the_paper() {
    let keys = "step refined/step refined/integrated refined/graph_norm";
    assert_eq!(predicted("kvaerno-5-4", "1/2", keys), json!([null, "7/2", "9/2", "5/2"]));
    let text = rates(&[&findings("kvaerno-5-4")], &fraction("1/2"), Format::Text);
    assert_eq!(text.matches("Assumption 1.2 fails").count(), 1);
}

#[test]
fn no_bound_exceeds_the_true_rate() {
    for name in kutta::catalogue().filter(|name| !name.starts_with("feagin")) {
        let rates = kutta::Rates::new(&findings(name), &fraction("1/4"));
        for quantity in [Quantity::Integrated, Quantity::Step, Quantity::GraphNorm] {
            let [bound, sharp] = [rates.best(quantity), rates.self_adjoint(quantity)];
            assert!(bound.rate.as_ref().ok() <= sharp.rate.as_ref().ok(), "{name}");
        }
    }
}

#[test]
fn verify_says_at_once_how_a_method_converges_on_heat() {
    let head = |name| {
        let text = kutta::output::verification(&[&findings(name)], Format::Text);
        text.split("\n\n").next().unwrap().to_owned()
    };
    assert!(head("dirk-8-6-16l").contains("order 8") && head("dirk-8-6-16l").contains("k^(9/4)"));
    assert!(!head("rk4").contains("heat"));
}

#[test]
fn each_piece_of_a_family_has_the_sharp_rates_of_its_members() {
    for text in [
        "A = [['g'], ['1 - 2*g', 'g']]\nb = ['1/2', '1/2']",
        "A = [['g'], ['1 - g', 'g']]\nb = ['1 - g', 'g']",
        "A = [[0], ['g', 'g'], ['(6*g - 1 - 4*g^2)/(4*g)', '(1 - 2*g)/(4*g)', 'g']]\nb = ['(6*g - 1 - 4*g^2)/(4*g)', '(1 - 2*g)/(4*g)', 'g']",
        "A = [['g', -2], ['1/2', '1/2']]\nb = ['1/2', '1/2']",
    ] {
        let family = kutta::Parametric::parse(&format!("parameter = 'g'\n{text}")).unwrap();
        let pieces = kutta::explore(&family).unwrap().self_adjoint_rates(&fraction("1/4"));
        let sharp = |rates: &kutta::Rates| {
            [Quantity::Step, Quantity::GraphNorm].map(|x| rates.self_adjoint(x).rate.clone().ok())
        };
        let of_member = |value: &str| {
            let findings = kutta::verify(&family.at(value).unwrap()).unwrap();
            sharp(&kutta::Rates::new(&findings, &fraction("1/4")))
        };
        for (piece, rates) in pieces.iter().filter(|(piece, _)| piece.includes_low) {
            assert_eq!(of_member(&piece.low.as_ref().unwrap().formula()), sharp(rates), "{piece}");
        }
        for g in (-100..200).map(|k| (f64::from(k) + 0.37) / 50.0) {
            let is_inside = |piece: &kutta::Interval| {
                piece.low.as_ref().is_none_or(|low| low.to_f64() < g)
                    && piece.high.as_ref().is_none_or(|high| g < high.to_f64())
            };
            let found =
                pieces.iter().find(|x| is_inside(&x.0)).map_or([None, None], |x| sharp(&x.1));
            assert_eq!(found, of_member(&format!("{g:.4}")), "{text} at {g}");
        }
    }
}

fn chosen(conditions: &str, keys: &str) -> kutta::Result<Vec<&'static str>> {
    Query::new(fraction("1/4")).filter(conditions)?.sort(keys).names()
}

#[test]
fn the_catalogue_is_filtered_and_sorted_by_any_key() {
    let found =
        chosen("L-stable = yes, structure=dirk|sdirk, self_adjoint.step>=4", "-order,stages");
    let expected = ["wso-dirk-12-5-4", "wso-dirk-12-5-5", "wso-dirk-6-4-3", "wso-dirk-7-4-4"];
    assert_eq!(found.unwrap(), expected);
    let found = chosen("r_infinity<=-1,self_adjoint.energy!=null,stages=2", "name");
    assert_eq!(found.unwrap(), ["trapezoidal"]);
}

#[test]
fn a_slip_in_a_query_is_an_error_and_no_empty_answer() {
    for (conditions, message) in [
        ("self_adjoint.stp>=4", "did you mean `self_adjoint.step`"),
        ("structure=sdrik", "did you mean `sdirk`"),
        ("l_stable=ture", "true or false"),
        ("order>=four", "needs a number"),
        ("l_stable", "a key, one of"),
    ] {
        assert!(
            chosen(conditions, "name").unwrap_err().message().contains(message),
            "{conditions}"
        );
    }
}

#[test]
fn the_list_fits_120_columns() {
    let text = kutta::output::list(kutta::problems::MODEL_PROBLEMS, Format::Text).unwrap();
    assert!(text.lines().all(|line| line.chars().count() <= 120));
}
