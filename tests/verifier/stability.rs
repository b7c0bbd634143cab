//! Borderline cases, where sampling or a tolerance would give the wrong answer.

use kutta::Structure;

use crate::{findings, fraction, json, warnings};

fn sdirk(gamma: &str) -> String {
    format!("A = [['g'], ['1 - 2*g', 'g']]\nb = ['1/2', '1/2']\n[constants]\ng = '{gamma}'")
}

#[test]
fn the_two_stage_sdirk_is_a_stable_exactly_from_one_quarter() {
    assert!(findings(&sdirk("1/4")).a_stable());
    assert!(!findings(&sdirk("1/4")).assumption_1_3());
    assert!(findings(&sdirk("1/4 + 1/10^80")).assumption_1_3());
    assert!(!findings(&sdirk("1/4 - 1/10^80")).a_stable());
    assert!(findings(&sdirk("1 + sqrt(2)/2")).l_stable());
    assert!(!findings(&sdirk("1 + sqrt(2)/2 + 1/10^80")).l_stable());
}

/// Three steps of the implicit midpoint rule; r is a product of Möbius maps.
fn composition([x, y, z]: [&str; 3]) -> String {
    format!("A = [['{x}/2'], ['{x}', '{y}/2'], ['{x}', '{y}', '{z}/2']]\nb = ['{x}', '{y}', '{z}']")
}

#[test]
fn unit_modulus_on_the_axis_does_not_hide_a_pole_on_the_left() {
    let found = findings(&composition(["1", "(-1/3)", "(1/3)"]));
    // The factors of −1/3 and 1/3 cancel, pole and all.
    assert!(found.a_stable() && found.assumption_1_2() && !found.spectrum_in_right_half_plane());
    assert_eq!(warnings(&found), ["hidden-pole"]);
    assert!(kutta::Rates::new(&found, &fraction("1/4")).step.rate.is_err());

    let found = findings(&composition(["(2/3)", "(-1/3)", "(2/3)"]));
    assert!(found.symplectic() && found.symmetric() && !found.a_stable());
    assert_eq!(json(&found)["witnesses"]["a_stable"]["re"], "-6");
}

#[test]
fn a_complex_eigenvalue_on_the_left_is_enclosed() {
    // Q has the eigenvalues −1 ± i.
    let found = findings("A = [[-1, 1], [-1, -1]]\nb = [1, 0]");
    let witness = &json(&found)["witnesses"]["spectrum_in_right_half_plane"];
    assert_eq!(
        (witness["re"].as_str(), witness["im"].as_str().map(|im| im.trim_start_matches('-'))),
        (Some("-1"), Some("1"))
    );
    assert!(!found.a_stable());
}

/// A method with r = N/D for cubics 1 + n₁z + …, 1 + d₁z + …. Q is a companion matrix in the
/// basis 1 = (1, 1, 1), Q1 = (0, 1, 1), Q²1 = (0, 0, 1), where b gives the Taylor coefficients.
fn realising([n1, n2, n3]: [&str; 3], [d1, d2, d3]: [&str; 3]) -> String {
    format!(
        "A = [[0, 'd3', '-d3'], [1, 'd3 + d2', '-d3 - d2'], [0, '1 + d3 + d2 + d1', '-d3 - d2 - d1']]\n\
         b = ['m0 - m1', 'm1 - m2', 'm2']\n[constants]\nd1 = '{d1}'\nd2 = '{d2}'\nd3 = '{d3}'\n\
         m0 = '{n1} - d1'\nm1 = '{n2} - d2 - d1*m0'\nm2 = '{n3} - d3 - d2*m0 - d1*m1'"
    )
}

#[test]
fn touching_the_unit_circle_keeps_a_stability_and_loses_assumption_1_3() {
    // r = 1/(1 − 3z + 4z² − 4z³) has E = y²(1 − 4y²)², which is zero at y = 1/2.
    let found = findings(&realising(["0"; 3], ["-3", "4", "-4"]));
    assert!(found.l_stable() && !found.assumption_1_3());
    assert_eq!(json(&found)["witnesses"]["assumption_1_3"]["t_within"]["low"], "1/2");
    // A change of 10⁻⁶⁰ removes the double root or splits it.
    let [above, below] = ["+", "-"]
        .map(|sign| findings(&realising(["0"; 3], [&format!("-3 {sign} 1/10^60"), "4", "-4"])));
    assert!(below.assumption_1_3() && !above.a_stable());
}

#[test]
fn assumption_1_3_allows_minus_one_at_infinity_but_not_one() {
    let with_limit = |n3| findings(&realising(["-2", "2", n3], ["-4", "5", "-1"]));
    assert!(with_limit("1").assumption_1_3() && with_limit("-1").a_stable());
    assert_eq!(with_limit("1").r_infinity().unwrap().to_string(), "-1");
    assert!(!with_limit("-1").assumption_1_3());
}

#[test]
fn structure_is_found_in_any_order_of_the_stages() {
    for (method, structure) in [
        ("rk4", Structure::Explicit),
        ("A = [[0, 1], [0, 0]]\nb = ['1/2', '1/2']", Structure::Explicit),
        ("sdirk4", Structure::Sdirk),
        ("tr-bdf2", Structure::Esdirk),
        ("wso-dirk-4-3-2", Structure::Dirk),
        ("lobatto-iiib:2", Structure::Dirk),
        ("lobatto-iiia-3", Structure::FullyImplicit),
    ] {
        assert_eq!(findings(method).structure(), Some(structure), "{method}");
    }
}

/// Extrapolation of explicit Euler with 1, …, n steps has order n.
fn extrapolation(n: usize) -> String {
    let (mut a, mut b) = (vec![Vec::new()], vec![fraction("0")]);
    for steps in 1..=n {
        let others = (1..=n).filter(|&k| k != steps);
        let weight = others.fold(fraction(&format!("1/{steps}")), |w, k| {
            w * fraction(&format!("{steps}/({steps} - {k})"))
        });
        let mut row = vec!["0".to_owned(); a.len()];
        row[0] = format!("1/{steps}");
        b[0] += &weight;
        for _ in 1..steps {
            a.push(row.clone());
            b.push(weight.clone());
            row.push(format!("1/{steps}"));
        }
    }
    serde_json::json!({"A": a, "b": b.iter().map(ToString::to_string).collect::<Vec<_>>()})
        .to_string()
}

#[test]
fn trees_prove_an_order_that_the_simplifying_conditions_do_not() {
    let found = findings(&extrapolation(10));
    assert!(found.is_exact());
    assert_eq!((found.order(), found.stage_order()), (10, 1));
}

#[test]
fn an_order_beyond_the_trees_is_undecided_and_proves_no_claim() {
    let tableau = crate::tableau(&extrapolation(17)).expect("order=17").unwrap();
    let found = kutta::verify(&tableau).unwrap();
    assert_eq!(
        (found.order(), found.order_is_decided(), found.outcome()),
        (16, false, kutta::Outcome::Undecided)
    );
    assert_eq!(json(&found)["order"], serde_json::Value::Null);
}

/// The implicit midpoint rule, with its one stage split into twins of these weights.
#[test]
fn symmetry_is_decided_however_many_stages_are_twins() {
    let split = |weights: &[String]| {
        let row = weights.iter().map(|x| format!("'{x}/2',")).collect::<String>();
        let b = weights.iter().map(|x| format!("'{x}',")).collect::<String>();
        findings(&format!("A = [{}]\nb = [{b}]", format!("[{row}],").repeat(weights.len())))
    };
    assert!(split(&vec!["1/24".to_owned(); 24]).symmetric());
    // With 3/5 in place of 1/2 on the diagonal, no order of the stages helps.
    let row = format!("[{}],", "'1/40',".repeat(24));
    let skewed = findings(&format!("A = [{}]\nb = [{}]", row.repeat(24), "'1/24',".repeat(24)));
    assert!(!skewed.symmetric() && json(&skewed)["symmetric"] == false);
}
