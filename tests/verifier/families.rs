//! The six families against the theorems on them (Hairer and Wanner, Solving ODEs II, IV.5).

use kutta::output::{Format, orders};
use kutta::{BigRational, Family, Options, Structure, Tableau};
use serde_json::{Value, json};

use crate::{findings, json, tableau, verdicts};

/// How far B, C and D, and the degrees of N and D, fall short of 2m, m, m, m and m.
fn shortfalls(family: Family) -> [usize; 5] {
    match family {
        Family::Gauss => [0, 0, 0, 0, 0],
        Family::RadauIa => [1, 1, 0, 1, 0],
        Family::RadauIia => [1, 0, 1, 1, 0],
        Family::LobattoIiia => [2, 0, 2, 1, 1],
        Family::LobattoIiib => [2, 2, 0, 1, 1],
        _ => [2, 1, 1, 2, 0],
    }
}

/// The numerator of the (k, j) Padé approximant of exp(sign·z).
fn pade(k: usize, j: usize, sign: i32) -> Value {
    let whole = |n: usize| BigRational::from_integer(n.into());
    let mut term = whole(1);
    let mut coefficients = vec![term.to_string()];
    for i in 0..k {
        term = term * whole(k - i) / whole((k + j - i) * (i + 1))
            * BigRational::from_integer(sign.into());
        coefficients.push(term.to_string());
    }
    json!(coefficients)
}

#[test]
fn each_family_has_its_known_properties() {
    for &family in Family::ALL {
        for m in (3..=12).chain([64]) {
            let findings = kutta::verify(&Tableau::family(family, m).unwrap()).unwrap();
            let ([b, c, d, k, j], all) = (shortfalls(family), json(&findings));
            assert!(findings.is_exact() && findings.order_is_decided());
            assert_eq!(
                [findings.order(), findings.linear_order(), findings.stage_order()],
                [2 * m - b, 2 * m - b, m - c]
            );
            assert_eq!(
                [&all["simplifying_b"], &all["simplifying_c"], &all["simplifying_d"]],
                [2 * m - b, m - c, m - d]
            );
            assert_eq!(all["stability_function"]["numerator"], pade(m - k, m - j, 1));
            assert_eq!(all["stability_function"]["denominator"], pade(m - j, m - k, -1));
            assert!(findings.a_stable());
            assert_eq!(
                [findings.l_stable(), findings.assumption_1_3(), !findings.symmetric()],
                [k > j; 3]
            );
            assert_eq!([findings.invertible(), findings.algebraically_stable()], [j == 0; 2]);
            assert_eq!(findings.symplectic(), family == Family::Gauss);
            let stiffly_accurate = [Family::RadauIia, Family::LobattoIiia, Family::LobattoIiic];
            assert_eq!(findings.stiffly_accurate(), stiffly_accurate.contains(&family));
            assert_eq!(findings.structure(), Some(Structure::FullyImplicit));
        }
    }
}

/// Everything that does not depend on the basis, down to each r_{ℓ,β}.
fn invariants(method: &str) -> Value {
    let findings =
        kutta::verify_with(&tableau(method), &Options::default().defect_functions()).unwrap();
    let table: Value = serde_json::from_str(&orders(&[&findings], Format::Json)).unwrap();
    let all = json(&findings);
    json!([
        verdicts(&findings),
        all["evidence"],
        all["stability_function"],
        all["e_polynomial"],
        all["witnesses"]["order"],
        table["rows"]
    ])
}

#[test]
fn a_family_and_the_same_method_in_radicals_agree() {
    for typed in [
        "gauss-2",
        "gauss-3",
        "radau-ia-2",
        "radau-ia-3",
        "radau-iia-2",
        "radau-iia-3",
        "lobatto-iiia-3",
        "lobatto-iiia-4",
        "lobatto-iiib-3",
        "lobatto-iiib-4",
        "lobatto-iiic-3",
        "lobatto-iiic-4",
    ] {
        let (family, stages) = typed.rsplit_once('-').unwrap();
        let member = format!("{family}:{stages}");
        assert_eq!(invariants(&member), invariants(typed), "{typed}");
        assert_eq!(tableau(&member).coefficients(40).a.len(), tableau(typed).stages());
    }
}

#[test]
fn collocation_on_a_familys_nodes_is_that_family() {
    let gauss = "nodes = ['1/2 - u', '1/2 - v', '1/2 + v', '1/2 + u']\n[constants]\n\
                 u = 'sqrt((15 + 2*sqrt(30))/35)/2'\nv = 'sqrt((15 - 2*sqrt(30))/35)/2'";
    assert_eq!(invariants(gauss), invariants("gauss:4"));
    let root =
        |near| format!("{{ root_of = '126*x^4 - 224*x^3 + 126*x^2 - 24*x + 1', near = {near} }}");
    let radau = format!("nodes = [{}, 1]", [0.06, 0.28, 0.58, 0.86].map(root).join(", "));
    assert_eq!(invariants(&radau), invariants("radau-iia:5"));
    assert_eq!(invariants("nodes = [0, 0.5, 1]"), invariants("lobatto-iiia:3"));
}

#[test]
fn two_stage_lobatto_iiib_is_analysed_with_its_row_sums() {
    let (found, entries) = (findings("lobatto-iiib:2"), tableau("lobatto-iiib:2").coefficients(10));
    assert_eq!(entries.c, ["1/2", "1/2"].map(crate::fraction));
    assert_eq!((found.order(), found.stage_order(), found.row_sums()), (2, 1, true));
}
