//! `refine` against naive fractions: what it writes must hold, and what is wrong must get no proof.

use kutta::output::{Format, Notation, export, refinement};
use kutta::{BigRational, Coefficients, ErrorKind, Proof, RefineOptions, Refinement};
use num_traits::{One, Signed, Zero};
use serde_json::Value;

use crate::{exported, findings, fraction, naive, tableau};

fn refined(method: &str, digits: u32) -> Refinement {
    kutta::refine(&tableau(method), &RefineOptions::default().digits(digits)).unwrap()
}

fn refusal(method: &str) -> String {
    let error = kutta::refine(&tableau(method), &RefineOptions::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NoMethod, "{error}");
    error.to_string()
}

fn json(refined: &Refinement) -> Value {
    serde_json::from_str(&refinement(refined, Format::Json)).unwrap()
}

/// As a user would have it: from the file.
fn as_written(table: &kutta::Tableau) -> String {
    export(table, Notation::Toml, None).unwrap()
}

fn embedded(method: &Coefficients) -> Option<Coefficients> {
    let mut other = method.clone();
    other.b = other.b_hat.take()?;
    Some(other)
}

#[test]
fn the_decimals_meet_the_naive_conditions_and_lie_within_the_distance() {
    for method in
        ["tsitouras-5-4", "wso-dirk-4-3-3", "esdirk436l2sa2", "carpenter-kennedy-4", "ssp-6-3"]
    {
        let (before, result) = (findings(method), refined(method, 100));
        let after = tableau(&as_written(result.tableau())).coefficients(64);
        let tiny = fraction("1e-100");
        assert_eq!(naive::order_within(&after, 6, &tiny), before.order(), "{method}");
        let of_embedded = embedded(&after).map(|own| naive::order_within(&own, 6, &tiny));
        assert_eq!(of_embedded, before.embedded_order(), "{method}");
        assert!(result.lost().is_empty(), "{method}");
        if before.tableau().form() == kutta::Form::Butcher {
            let old = before.tableau().coefficients(64);
            let entries = |x: &Coefficients| [x.a.concat(), x.b.clone()].concat();
            for (x, y) in entries(&old).iter().zip(entries(&after)) {
                assert!((x - &y).abs() <= *result.distance() && x.is_zero() == y.is_zero());
            }
            let last_digit = fraction(&format!("1e{}", 2 - before.digits().unwrap() as i32));
            assert!(*result.distance() < last_digit, "{method}");
        }
    }
}

#[test]
fn an_exact_table_holds_in_plain_fractions() {
    for (method, orders) in
        [("verner-6-5", (6, 5)), ("ark436l2sa-explicit", (4, 3)), ("ark324l2sa-explicit", (3, 2))]
    {
        let short = exported(method, Notation::Toml, Some(14));
        let file = as_written(refined(&short, 30).exact().unwrap());
        let exact = tableau(&file).coefficients(64);
        let found = (naive::order(&exact, 7), naive::order(&embedded(&exact).unwrap(), 7));
        assert_eq!(found, orders, "{method}");
        assert!(findings(&file).is_exact());
        findings(&file).assert_claims();
    }
}

#[test]
fn the_structure_and_the_stability_are_kept() {
    let result = refined("ark324l2sa-implicit", 60);
    let exact = findings(&as_written(result.exact().unwrap()));
    assert!(exact.is_exact() && exact.l_stable() && exact.stiffly_accurate());
    assert_eq!((exact.order(), exact.embedded_order(), exact.stage_order()), (3, Some(2), 2));
    // Kennedy and Carpenter's γ is the root of 6γ³ − 18γ² + 9γ − 1 that gives r(∞) = 0.
    let a = result.tableau().coefficients(64).a;
    let g = &a[1][1];
    let cubic = ((g * fraction("6") - fraction("18")) * g + fraction("9")) * g - BigRational::one();
    assert!(cubic.abs() < fraction("1e-60") && a[2][2] == *g && a[3][3] == *g);
    assert_eq!(refined("wso-dirk-4-3-3", 40).findings().weak_stage_order(), 3);
}

#[test]
fn a_rounded_known_method_becomes_itself() {
    for method in ["gauss:7", "radau-iia:3", "alexander-3", "dormand-prince-5-4", "ars-2-2-2"] {
        let result = refined(&exported(method, Notation::Toml, Some(12)), 30);
        let exact = findings(&as_written(result.exact().unwrap()));
        assert_eq!((exact.is_exact(), exact.known_as()), (true, findings(method).known_as()));
    }
}

#[test]
fn an_enclosure_decides_stability() {
    let stable = json(&refined("rodas4", 30));
    assert_eq!((&stable["proof"], &stable["l_stable"]), (&"enclosure".into(), &true.into()));
    let explicit = refined("ssp-6-3", 30);
    assert_eq!((explicit.proof(), explicit.exact().is_none()), (Some(Proof::Enclosure), true));
    assert_eq!(json(&explicit)["a_stable"], false);
    assert!(["order", "a_stable"].iter().all(|key| explicit.proved().contains(&key.to_string())));
}

#[test]
fn a_slip_is_not_polished_away() {
    let table = exported("kvaerno-5-4", Notation::Toml, Some(20));
    for wrong in ["0.47775532319799699833", "0.47675532319899699833", "0.47675532319799709833"] {
        assert!(table.contains("0.47675532319799699833"));
        assert!(refusal(&table.replace("0.47675532319799699833", wrong)).contains("not refined"));
    }
    assert!(refusal("ssp-5-4").contains("--tolerance"));
    let allowed = RefineOptions::default().tolerance(fraction("1e-9"));
    assert_eq!(kutta::refine(&tableau("ssp-5-4"), &allowed).unwrap().findings().order(), 4);
}

#[test]
fn a_near_solution_gets_no_proof() {
    // Order 2 with the weights 1 − w and w needs w·c = 1/2. The exact weights are given for c = 2/3,
    // and the exact embedded ones for a c that is a little larger: no c serves both.
    for gap in [30, 200, 900] {
        let table = format!(
            "A = [[], [0.66666666666666666667]]\nb = ['1/4', '3/4']\nb_hat = ['1 - w', 'w']\nconstants.w = '1/(4/3 + 10^(-{gap}))'"
        );
        let found = findings(&table);
        assert_eq!((found.order(), found.embedded_order()), (2, Some(2)));
        let proof = kutta::refine(&tableau(&table), &RefineOptions::default()).map(|x| x.proof());
        assert!(matches!(proof.map_err(|error| error.kind()), Ok(None) | Err(ErrorKind::NoMethod)));
    }
}

#[test]
fn limits_are_stated() {
    let kind = |method: &str, digits| {
        kutta::refine(&tableau(method), &RefineOptions::default().digits(digits))
            .unwrap_err()
            .kind()
    };
    assert_eq!([kind("rk4", 0), kind("rk4", 1001)], [ErrorKind::Invalid, ErrorKind::Limit]);
    assert_eq!(kind("feagin-12-10", 100), ErrorKind::Limit);
    assert!(refined("rk4", 20).distance().is_zero());
}
