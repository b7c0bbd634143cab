//! The measures of `--all` against closed forms and the literature.

use kutta::Options;
use serde_json::{Value, json};

use crate::{fraction, tableau};

fn measures(method: &str) -> Value {
    crate::json(&kutta::verify_with(&tableau(method), &Options::default().all_measures()).unwrap())
        ["measures"]
        .take()
}

/// The enclosure is narrow, and meets `value` to the digits that are given of it.
fn assert_encloses(enclosure: &Value, value: &str) {
    let end = |key: &str| {
        fraction(enclosure[key].as_str().unwrap_or_else(|| panic!("{enclosure} for {value}")))
    };
    let unit = value
        .split_once('.')
        .map_or(fraction("0"), |(_, decimals)| fraction(&format!("1/10^{}", decimals.len())));
    assert!(
        end("low") - &unit <= fraction(value) && fraction(value) <= end("high") + &unit,
        "{enclosure} for {value}"
    );
    assert!(end("high") - end("low") < fraction("1e-8"), "{enclosure}");
}

#[test]
fn stability_intervals_of_the_taylor_polynomials() {
    for (method, real, imaginary) in [
        ("euler", "2", "0"),
        ("heun-2", "2", "0"),
        ("kutta-3", "2.5127453266", "1.7320508076"),
        ("rk4", "2.7852935634", "2.8284271247"),
    ] {
        assert_encloses(&measures(method)["real_stability_interval"], real);
        assert_encloses(&measures(method)["imaginary_stability_interval"], imaginary);
    }
    assert_eq!(measures("gauss:4")["imaginary_stability_interval"], "inf");
    // The Chebyshev polynomial T₂(1 + z/4) touches −1 at z = −4 and goes on to −8.
    assert_encloses(&measures("A = [[], ['1/8']]\nb = [0, 1]")["real_stability_interval"], "8");
}

#[test]
fn angles() {
    assert_encloses(&measures("sdirk4")["a_alpha_degrees"], "90");
    assert_eq!(measures("rk4")["a_alpha_degrees"], Value::Null);
    // Extrapolated implicit Euler, T₃₃: Hairer and Wanner, Solving ODEs II, table IV.9.2.
    let extrapolated = "A = [[1], [0, '1/2'], [0, '1/2', '1/2'], [0, 0, 0, '1/3'], [0, 0, 0, '1/3', '1/3'], [0, 0, 0, '1/3', '1/3', '1/3']]\n\
                        b = ['1/2', -2, -2, '3/2', '3/2', '3/2']";
    let angle = &measures(extrapolated)["a_alpha_degrees"];
    assert_encloses(angle, "89.85");
    // Weak poles at 45° from the negative axis leave rays on both sides of them stable.
    let pole_on_the_left = measures("A = [[-1, 1], [-1, -1]]\nb = ['-1/100', '2/100']");
    assert!(
        pole_on_the_left["a_alpha_degrees"]["value"]
            .as_f64()
            .is_some_and(|angle| 40.0 < angle && angle < 45.0)
    );
}

#[test]
fn ssp_coefficients() {
    // Gottlieb, Ketcheson and Shu, Strong Stability Preserving Runge-Kutta and Multistep Time Discretizations.
    for (method, value) in [
        ("euler", "1"),
        ("ssp-3-3", "1"),
        ("ssp-4-3", "2"),
        ("ssp-10-4", "6"),
        ("ssp-5-4", "1.508"),
        ("rk4", "0"),
        ("trapezoidal", "2"),
        ("qin-zhang-2", "4"),
        ("tr-bdf2", "2.4142135624"),
        ("gauss:3", "0"),
    ] {
        assert_encloses(&measures(method)["ssp_coefficient"], value);
    }
    assert_eq!(measures("implicit-euler")["ssp_coefficient"], "inf");
}

#[test]
fn principal_errors() {
    // The norms as the methods' authors print them.
    for (method, norm) in [
        ("rk4", "0.0145"),
        ("dormand-prince-5-4", "0.000399"),
        ("tsitouras-5-4", "0.000138"),
        ("prince-dormand-8-7", "0.00000451"),
    ] {
        assert_encloses(&measures(method)["principal_error"]["two_norm"], norm);
    }
    let midpoint = &measures("midpoint")["principal_error"];
    let listed =
        midpoint["coefficients"].as_array().unwrap().iter().map(|c| json!([c["tree"], c["exact"]]));
    assert_eq!(listed.collect::<Value>(), json!([["[[τ]]", "-1/6"], ["[τ^2]", "-1/24"]]));
    assert_encloses(&midpoint["max_norm"], "1/6");
    assert_eq!(
        measures("radau-iia:3")["principal_error"]["two_norm"],
        measures("radau-iia-3")["principal_error"]["two_norm"]
    );
    assert_eq!(measures("gauss:9")["principal_error"], "undecided");
}

#[test]
fn dispersion_and_dissipation() {
    for (method, dispersion, dissipation) in [
        ("euler", 2, json!(1)),
        ("heun-2", 2, json!(3)),
        ("kutta-3", 4, json!(3)),
        ("rk4", 4, json!(5)),
        ("gauss:3", 6, json!("inf")),
    ] {
        let found = measures(method);
        assert_eq!(
            (&found["dispersion_order"], &found["dissipation_order"]),
            (&json!(dispersion), &dissipation),
            "{method}"
        );
    }
    // Van der Houwen and Sommeijer: 1 + z + z²/2 + z³/6 + z⁴/30 has order 3 and dispersion order 6.
    assert_eq!(
        measures("A = [[], ['1/5'], [0, '1/3'], [0, 0, '1/2']]\nb = [0, 0, 0, 1]")["dispersion_order"],
        6
    );
}

#[test]
fn reducible_stages() {
    assert_eq!(measures("dormand-prince-5-4")["unused_stages"], json!([7]));
    assert_eq!(measures("rk4")["equal_stages"], json!([]));
    let doubled =
        "A = [[], [1], [1], [0, '1/3', '2/3'], [0, 1, 0]]\nb = ['1/2', 0, 0, '1/4', '1/4']";
    assert_eq!(measures(doubled)["equal_stages"], json!([[2, 3], [4, 5]]));
}

#[test]
fn the_embedded_method_has_its_own_stability() {
    // Hairer and Wanner note r(∞) = 10/3 for these weights.
    let embedded = &measures("sdirk4")["embedded"];
    assert_eq!((&embedded["a_stable"], &embedded["r_infinity"]), (&json!(false), &json!("10/3")));
    assert_encloses(&measures("heun-2")["embedded"]["real_stability_interval"], "2");
}
