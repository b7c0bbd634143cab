//! What `export` writes reads back, and its digits are right.

use kutta::output::Notation;
use num_traits::Signed;
use serde_json::Value;

use crate::{exported, findings, fraction, judged, tableau, verdicts};

#[test]
fn toml_json_and_latex_read_back_to_the_same_findings() {
    let others = [
        "radau-ia:2",
        "nodes = ['1/3', 'sqrt(1/2)']",
        "tolerance = 1e-3\nA = [[0.333]]\nb = [1.0001]\nb_error = [0.5]",
    ];
    for method in kutta::catalogue()
        .filter(|name| !["radau-iia-5", "feagin-14-12"].contains(name))
        .chain(others)
    {
        let before = judged(&findings(method));
        for notation in [Notation::Toml, Notation::Json, Notation::Latex] {
            let mut after = judged(&findings(&exported(method, notation, None)));
            if notation == Notation::Latex {
                after["claims"] = before["claims"].clone();
            }
            assert_eq!(after, before, "{method} as {notation:?}");
        }
    }
}

#[test]
fn a_family_without_radicals_is_named_or_rounded() {
    let truth = findings("lobatto-iiic:7");
    assert_eq!(
        judged(&findings(&exported("lobatto-iiic:7", Notation::Toml, None))),
        judged(&truth)
    );
    assert_eq!(
        verdicts(&findings(&exported("lobatto-iiic:7", Notation::Latex, None))),
        verdicts(&truth)
    );
}

#[test]
fn source_code_reads_back_too() {
    for method in ["dormand-prince-5-4", "radau-iia:5", "tr-bdf2", "implicit-euler", "gauss-2"] {
        for notation in
            [Notation::Rust, Notation::C, Notation::Fortran, Notation::Julia, Notation::Python]
        {
            for digits in [None, Some(150)] {
                let code = exported(method, notation, digits);
                assert_eq!(verdicts(&findings(&code)), verdicts(&findings(method)), "{code}");
            }
        }
    }
}

#[test]
fn digits_are_correctly_rounded() {
    let file = |method, digits| {
        serde_json::from_str::<Value>(&exported(method, Notation::Json, Some(digits))).unwrap()
    };
    // Abramowitz and Stegun, table 25.4: the weight 128/225 of the middle node, halved.
    assert_eq!(file("gauss:5", 12)["b"][2], "0.284444444444");
    assert_eq!(file("gauss:2", 1)["A"][0][0], "0.2");
    // In radicals: the outer node and its weight.
    let gauss = tableau(
        "nodes = ['1/2 - sqrt(5 + 2*sqrt(10/7))/6', '1/2 - sqrt(5 - 2*sqrt(10/7))/6', '1/2', '1/2 + sqrt(5 - 2*sqrt(10/7))/6', '1/2 + sqrt(5 + 2*sqrt(10/7))/6']",
    );
    let (truth, rounded) = (gauss.coefficients(400), file("gauss:5", 60));
    for (i, j) in (0..25).map(|k| (k / 5, k % 5)) {
        let text = rounded["A"][i][j].as_str().unwrap();
        let half_unit = fraction(&format!("1/2/10^{}", text.split_once('.').unwrap().1.len()));
        assert_eq!(text.trim_start_matches(['-', '0', '.']).len(), 60);
        assert!((fraction(text) - &truth.a[i][j]).abs() <= half_unit);
    }
}

#[test]
fn a_name_stays_text_in_every_notation() {
    let name = "*/ x\n\\end{array} \"\\\u{7f} ??/";
    let method = serde_json::json!({"name": name, "A": [[1]], "b": [1]}).to_string();
    for notation in [Notation::Toml, Notation::Json] {
        assert_eq!(tableau(&exported(&method, notation, None)).name(), name);
    }
    for notation in [
        Notation::Latex,
        Notation::Rust,
        Notation::C,
        Notation::Fortran,
        Notation::Julia,
        Notation::Python,
    ] {
        let text = exported(&method, notation, None);
        let (comment, rest) = text.split_once('\n').unwrap();
        assert!(comment.contains(" x ") && !rest.contains(" x "), "{text}");
        assert!(
            notation == Notation::Latex || !comment.trim_end_matches("*/").contains(['\\', '?']),
            "{text}"
        );
        assert_eq!(findings(&text).order(), 1);
    }
}

#[test]
fn doubles_in_source_code_are_the_nearest_ones() {
    use num_traits::ToPrimitive;
    for name in ["radau-iia:9", "gauss:8", "lobatto-iiic:7", "radau-iia-3", "crouzeix-3"] {
        let tableau = kutta::load(name).unwrap();
        let exact = tableau.coefficients(400);
        for notation in [Notation::Rust, Notation::C, Notation::Julia, Notation::Python] {
            let code = kutta::output::export(&tableau, notation, None).unwrap();
            let words = code.split([' ', ',', '[', ']', '{', '}', '\n']);
            let written: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
            for x in exact.a.iter().flatten().chain(&exact.c).filter(|x| x.denom().bits() > 64) {
                assert!(written.contains(&x.to_f64().unwrap()), "{name} in {notation:?}");
            }
        }
    }
}
