//! Known methods in any dress, their near misses, and relatives that are no typos.

use kutta::output::{Format, Notation, verification};
use kutta::{Family, Findings, Outcome};
use serde_json::{Value, json};

use crate::slips::{self, Random, Slip, Tally, as_json, plant, stages, without};
use crate::{exported, findings, json, suspects, tableau, warnings};

/// With no name, claim or nodes.
fn bare(method: &str) -> Value {
    without(&as_json(method), &["name", "source", "expect", "c"])
}

fn of(file: &Value) -> Findings {
    findings(&file.to_string())
}

fn assert_is(file: &Value, name: &str, variations: &[&str]) {
    let found = of(file);
    assert_eq!(
        (found.known_as(), found.closest(), found.shows_fault()),
        (Some(name), None, false),
        "{file}"
    );
    assert_eq!(json(&found)["known"]["variations"], json!(variations), "{name}");
}

fn assert_no_typo(text: &str) {
    let found = findings(text);
    assert_eq!(
        (found.closest(), suspects(&found), warnings(&found)),
        (None, vec![], vec![]),
        "{text}"
    );
}

/// Stage i of the result is stage `order[i]` of the file.
fn permuted(file: &Value, order: &[usize]) -> Value {
    let row = |row: &Value| {
        order.iter().map(|&j| row.get(j).cloned().unwrap_or(json!("0"))).collect::<Value>()
    };
    let mut file = file.clone();
    file["A"] = order.iter().map(|&i| row(&file["A"][i])).collect();
    for (_, vector) in
        file.as_object_mut().unwrap().iter_mut().filter(|(key, _)| key.starts_with('b'))
    {
        *vector = row(vector);
    }
    file
}

#[test]
fn each_method_of_the_catalogue_is_itself_and_no_other() {
    for name in kutta::catalogue() {
        let found = of(&bare(name));
        assert_eq!(
            (found.known_as(), found.closest(), suspects(&found)),
            (Some(name), None, vec![])
        );
    }
}

#[test]
fn the_printed_name_plays_no_part() {
    let mut file = bare("three-eighths");
    file["name"] = json!("Classical Runge-Kutta");
    assert_is(&file, "three-eighths", &[]);
}

#[test]
fn at_any_number_of_digits() {
    let methods = "dormand-prince-5-4 rk4 sdirk4 radau-iia-3 radau-iia-5 alexander-3 tsitouras-5-4 cooper-verner-8 gauss:4 lobatto-iiib:7";
    for (method, digits) in methods
        .split(' ')
        .flat_map(|method| [3, 4, 6, 9, 16, 17, 34, 100].map(|digits| (method, digits)))
    {
        let file: Value =
            serde_json::from_str(&exported(method, Notation::Json, Some(digits))).unwrap();
        let found = of(&without(&file, &["name", "expect", "c"]));
        assert_eq!(found.known_as(), Some(method), "{digits} digits");
        // Up to 4 digits are taken literally, and then the table does lack the order.
        assert_eq!(found.closest().is_some(), digits < 5, "{method} at {digits} digits");
    }
}

#[test]
fn every_family_by_its_entries_and_by_its_name() {
    for (family, m) in
        Family::ALL.iter().flat_map(|family| [2, 3, 5, 6, 12].map(|m| (family.name(), m)))
    {
        let name = format!("{family}:{m}");
        let by_name = findings(&name);
        let known = by_name.known_as().unwrap();
        let filed =
            if name == "lobatto-iiia:2" { "trapezoidal".into() } else { name.replace(':', "-") };
        assert_eq!(
            known,
            if kutta::catalogue().any(|name| name == filed) { &filed } else { &name }
        );
        assert_eq!(findings(&exported(&name, Notation::Toml, Some(25))).known_as(), Some(known));
    }
    assert_eq!(
        findings("nodes = ['1/2 - sqrt(3)/6', '1/2 + sqrt(3)/6']").known_as(),
        Some("gauss-2")
    );
    assert_eq!(findings("nodes = ['1/5', '4/5']").known_as(), None);
}

#[test]
fn with_the_stages_in_any_order() {
    let mut random = Random(3);
    let gauss = serde_json::from_str(&exported("gauss:6", Notation::Json, Some(20))).unwrap();
    let names = [
        "dormand-prince-5-4",
        "ssp-10-4",
        "radau-iia-3",
        "fehlberg-8-7",
        "feagin-10-8",
        "esdirk436l2sa",
        "rk4",
    ];
    for (name, file) in names
        .map(|name| (name, bare(name)))
        .into_iter()
        .chain([("gauss:6", without(&gauss, &["c"]))])
    {
        let mut order: Vec<usize> = (0..stages(&file)).collect();
        (1..order.len()).for_each(|i| order.swap(i, random.below(i)));
        assert_is(&permuted(&file, &order), name, &["with its stages in another order"]);
    }
}

#[test]
fn a_slip_is_named_where_it_stands_after_a_permutation() {
    let mut file = permuted(&bare("radau-iia-3"), &[2, 0, 1]);
    file["A"][0][0] = json!("1/8");
    assert_eq!(suspects(&of(&file)), ["A[1,1] = 1/9"]);
}

#[test]
fn with_or_without_a_first_same_as_last_stage() {
    let shorter = permuted(&without(&bare("dormand-prince-5-4"), &["b_hat"]), &[0, 1, 2, 3, 4, 5]);
    assert_is(
        &shorter,
        "dormand-prince-5-4",
        &["without a stage that the step does not need", "without its embedded weights"],
    );
    let mut longer = bare("three-eighths");
    let b = longer["b"].clone();
    longer["A"].as_array_mut().unwrap().push(b);
    longer["b"].as_array_mut().unwrap().push(json!("0"));
    assert_is(&longer, "three-eighths", &["with a first-same-as-last stage added"]);
    longer["b_hat"] = json!(["1/12", "1/2", "1/4", "0", "1/6"]);
    assert_is(
        &longer,
        "three-eighths",
        &["with a first-same-as-last stage added", "with embedded weights added"],
    );
}

#[test]
fn with_other_embedded_weights_or_errors_of_either_sign() {
    let mut file = bare("bogacki-shampine-3-2");
    for own in [json!([0, 1, 0, 0]), json!([1, 0, 0, 0])] {
        file["b_hat"] = own;
        assert_is(&file, "bogacki-shampine-3-2", &["with other embedded weights"]);
    }
    let mut file = without(&file, &["b_hat"]);
    for errors in [["-5/72", "1/12", "1/9", "-1/8"], ["5/72", "-1/12", "-1/9", "1/8"]] {
        file["b_error"] = json!(errors);
        assert_is(&file, "bogacki-shampine-3-2", &[]);
    }
    file["b_error"][2] = json!("-1/6");
    assert_eq!(suspects(&of(&file)), ["b_error[3] = -1/9"]);
    let mut file = bare("fehlberg-4-5");
    (file["b"], file["b_hat"]) = (file["b_hat"].clone(), file["b"].clone());
    assert_is(&file, "fehlberg-4-5", &["stepping with its embedded weights"]);
}

#[test]
fn relatives_are_no_typos() {
    let values =
        ["1/10", "1/4", "1/3", "0.334", "2/5", "0.499", "1/2", "0.501", "2/3", "3/4", "9/10", "1"];
    let mut orders = Vec::new();
    let mut check = |text: String, order: usize| {
        // Some parameters divide by zero.
        if let Ok(found) = kutta::parse(&text).and_then(|tableau| kutta::verify(&tableau)) {
            assert!(found.order() >= order, "{text}");
            assert_no_typo(&text);
            orders.push(order);
        }
    };
    // The families are those of Butcher, Numerical Methods for ODEs, sections 320 to 322.
    for u in values {
        check(format!("A = [[], ['u']]\nb = ['1 - 1/(2*u)', '1/(2*u)']\nconstants.u = '{u}'"), 2);
        check(format!("A = [['u'], ['1 - 2*u', 'u']]\nb = ['1/2', '1/2']\nconstants.u = '{u}'"), 2);
        check(format!("A = [[], ['1 - u', 'u']]\nb = ['1 - u', 'u']\nconstants.u = '{u}'"), 1);
        check(format!("A = [['u']]\nb = [1]\nconstants.u = '{u}'"), 1);
        check(
            format!(
                "A = [[], ['2/3'], ['2/3 - 1/(4*u)', '1/(4*u)']]\nb = ['1/4', '3/4 - u', 'u']\nconstants.u = '{u}'"
            ),
            3,
        );
        check(
            format!(
                "A = [[], ['1/2'], ['1/2 - 1/(6*u)', '1/(6*u)'], [0, '1 - 3*u', '3*u']]\nb = ['1/6', '2/3 - u', 'u', '1/6']\nconstants.u = '{u}'"
            ),
            4,
        );
        for v in values {
            let constants = format!("constants.u = '{u}'\nconstants.v = '{v}'");
            check(
                format!(
                    "A = [[], ['u'], ['v - a', 'a']]\nb = ['1 - p - q', 'p', 'q']\n{constants}\n\
                constants.a = 'v*(v - u)/(u*(2 - 3*u))'\nconstants.p = '(3*v - 2)/(6*u*(v - u))'\nconstants.q = '(2 - 3*u)/(6*v*(v - u))'"
                ),
                3,
            );
            check(
                format!(
                    "A = [[], ['u'], ['v - a', 'a'], ['1 - d - e', 'd', 'e']]\nb = ['1 - p - q - r', 'p', 'q', 'r']\n{constants}\n\
                constants.w = '6*u*v - 4*(u + v) + 3'\nconstants.a = 'v*(v - u)/(2*u*(1 - 2*u))'\n\
                constants.d = '(1 - u)*(u + v - 1 - (2*v - 1)^2)/(2*u*(v - u)*w)'\nconstants.e = '(1 - 2*u)*(1 - u)*(1 - v)/(v*(v - u)*w)'\n\
                constants.p = '(2*v - 1)/(12*u*(v - u)*(1 - u))'\nconstants.q = '(1 - 2*u)/(12*v*(v - u)*(1 - v))'\nconstants.r = 'w/(12*(1 - u)*(1 - v))'"
                ),
                4,
            );
        }
    }
    assert!(orders.iter().filter(|&&order| order == 4).count() > 100);
    for file in slips::uncatalogued() {
        assert_no_typo(&without(&file, &["expect", "c"]).to_string());
        assert_eq!(of(&file).known_as(), None);
    }
}

/// The second node of this method is free, and only three entries depend on it.
fn relative_of_fehlberg() -> Value {
    let mut file = bare("fehlberg-8-7");
    (file["A"][1], file["A"][2]) = (json!(["1/18"]), json!(["0", "1/9"]));
    file
}

#[test]
fn a_close_relative_with_a_slip_is_told_only_of_the_slip() {
    let mut file = relative_of_fehlberg();
    assert_eq!(of(&file).order(), 8);
    assert_no_typo(&file.to_string());
    file["A"][6][4] = json!("-65/72");
    let found = of(&file);
    assert_eq!((found.closest(), suspects(&found)), (None, vec!["A[7,5] = -65/27".into()]));
}

#[test]
fn an_order_that_is_claimed_is_meant() {
    let wrong = "A = [[], ['1/2'], [0, '1/2'], [0, 1, 0]]\nb = ['1/6', '1/3', '1/3', '1/6']\n";
    assert_eq!(suspects(&findings(wrong)), ["A[4,2] = 0", "A[4,3] = 1"]);
    assert_no_typo(&format!("{wrong}expect.order = 3"));
}

#[test]
fn a_near_miss_lists_every_entry() {
    let mut file = bare("dormand-prince-5-4");
    file["A"][4] = json!(["-25360/2187", "64448/6561", "-212/729"]);
    file["b_hat"][6] = json!("1/4");
    let found = of(&file);
    let right = [
        "A[5,1] = 19372/6561",
        "A[5,2] = -25360/2187",
        "A[5,3] = 64448/6561",
        "A[5,4] = -212/729",
        "b_hat[7] = 1/40",
    ];
    assert_eq!(suspects(&found), right);
    assert_eq!(
        (found.known_as(), found.closest(), found.first_repair().len()),
        (None, Some("dormand-prince-5-4"), 5)
    );
    assert!(
        found.shows_fault()
            && found.outcome() == Outcome::Holds
            && warnings(&found) == ["near-miss"]
    );
    assert!(found.suspects()[0].effect.ends_with("verified to restore order 5, embedded order 4"));
}

#[test]
fn a_table_of_fractions_gets_decimals_in_place_of_a_long_formula() {
    let found = findings(
        "A = [['17/39'], ['11/39', '17/39'], ['29/24', '-29/45', '17/39']]\nb = ['29/24', '-29/45', '17/39']",
    );
    assert_eq!(
        (found.closest(), suspects(&found)[0].as_str()),
        (Some("alexander-3"), "b[1] = 1.2084966491760101")
    );
}

#[test]
fn a_family_member_gets_its_digits_back() {
    let sound: Value =
        serde_json::from_str(&exported("radau-iia:7", Notation::Json, Some(18))).unwrap();
    let mut file = without(&sound, &["c", "name"]);
    (file["A"][2][5], file["b"][0]) = (json!("0.25"), json!("0.125"));
    let found = of(&file);
    assert_eq!(found.closest(), Some("radau-iia:7"));
    assert_eq!(
        [&found.suspects()[0].value, &found.suspects()[1].value],
        [&sound["b"][0], &sound["A"][2][5]]
    );
}

#[test]
fn a_wrong_constant_is_named_as_the_file_names_it() {
    let sdirk = |gamma: &str, rest: &str| {
        findings(&format!(
            "A = [['γ'], ['1 - 2*γ', 'γ']]\nb = ['1/2', '1/2']\n{rest}\n[constants]\n'γ' = '{gamma}'"
        ))
    };
    // Every γ gives order 2, so it is L-stability that is lost here.
    let found = sdirk("0.29289322881345", "");
    assert_eq!(
        (suspects(&found), found.suspects()[0].line),
        (vec!["γ = 0.29289321881345".into()], Some(5))
    );
    assert!(found.suspects()[0].effect.contains("L-stability"));
    assert_eq!(suspects(&sdirk("(3 + sqrt(2))/6", "")), ["γ = (3 + sqrt(3))/6"]);
    assert_eq!(suspects(&sdirk("1/4 - 1/10^30", "")), ["γ = 1/4"]);
    let mut file = bare("lobatto-iiic-4");
    file["constants"]["s"] = json!("sqrt(6)");
    assert_eq!(suspects(&of(&file)), ["s = sqrt(5)"]);

    let code = "import numpy as np\nGAMMA = 1 - 1 / np.sqrt(3)\nA = [[GAMMA, 0], [1 - GAMMA, GAMMA]]\nb = [1 - GAMMA, GAMMA]\n";
    let found =
        kutta::verify(kutta::parse_all(code, "sdirk.py").unwrap()[0].as_ref().unwrap()).unwrap();
    let suspect = &found.suspects()[0];
    assert_eq!(
        (&*suspect.entry, &*suspect.suggestion, suspect.line),
        ("GAMMA", "1 - 1 / np.sqrt(2)", Some(2))
    );
}

#[test]
fn two_slips_in_a_nameless_method_are_both_named() {
    let (mut random, mut tally) = (Random(7), Tally::default());
    for file in slips::catalogue().iter().filter(|file| (3..14).contains(&stages(file))) {
        plant(&without(file, &["c", "expect"]), Slip::Two, &mut random, &mut tally);
    }
    assert!(tally.planted > 100 && 100 * tally.restored >= 95 * tally.planted, "{tally:#?}");
}

#[test]
fn the_report_starts_with_the_answer() {
    let start = |found: &Findings| {
        verification(&[found], Format::Text).lines().take(2).map(str::to_owned).collect::<Vec<_>>()
    };
    let sound =
        ["This is Dormand-Prince 5(4): explicit, 7 stages, order 5(4).", "Every claim is proved."];
    assert_eq!(start(&findings("dopri5")), sound);
    let mut file = bare("cash-karp-5-4");
    file["A"][3][1] = json!("9/10");
    assert_eq!(
        start(&of(&file)),
        [
            "This is nearly Cash-Karp 5(4); as written: explicit, 6 stages, order 1(1).",
            "Wrong: A[4,2] should be -9/10."
        ]
    );
    let claimed = kutta::verify(&tableau("gauss:5").expect("l_stable=true").unwrap()).unwrap();
    assert_eq!(start(&claimed)[1], "Wrong: l_stable = true is refuted: found false.");
    assert!(start(&findings("tsit5"))[0].contains("approximate"));
}

#[test]
fn which_method_it_is_can_be_claimed() {
    let outcome = |method: &str, claim: &str| {
        kutta::verify(&tableau(method).expect(claim).unwrap()).unwrap().outcome()
    };
    assert_eq!(outcome("dormand-prince-5-4", "known_as=DOPRI5"), Outcome::Holds);
    assert_eq!(outcome("radau-iia-3", "known_as=radau-iia:3"), Outcome::Holds);
    assert_eq!(outcome("three-eighths", "known_as=rk4"), Outcome::Refuted);
    assert!(tableau("rk4").expect("known_as=rk44").is_err());
}

#[test]
fn everyday_names() {
    for (typed, name) in [
        ("dopri5", "dormand-prince-5-4"),
        ("RADAU5", "radau-iia-3"),
        ("Tsit5", "tsitouras-5-4"),
        ("backward_euler", "implicit-euler"),
        ("cash_karp_5_4", "cash-karp-5-4"),
    ] {
        let found = findings(typed);
        assert_eq!((found.known_as(), warnings(&found)), (Some(name), vec![]));
    }
    let found = findings("rk45");
    assert!(
        warnings(&found) == ["ambiguous-name"]
            && found.warnings()[0].message.contains("fehlberg-4-5")
            && !found.shows_fault()
    );
    assert_eq!(tableau("radau-iia-5").stages(), 5);
    assert!(kutta::load("dopri55").unwrap_err().message().contains("`dopri5`"));

    let listed = kutta::output::list(&[], Format::Json).unwrap();
    let mut count = 0;
    for method in listed.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        for alias in method["aliases"].as_str().unwrap_or("").split_whitespace() {
            assert_eq!(tableau(alias).name(), method["description"], "{alias}");
            count += 1;
        }
    }
    let lines =
        include_str!("../../src/input/aliases.txt").lines().filter(|line| !line.starts_with('#'));
    let written =
        lines.filter_map(|line| line.split([':', '|']).nth(1)).flat_map(str::split_whitespace);
    assert_eq!(count, written.count());
}

#[test]
fn a_root_keeps_its_name_when_its_known_method_was_read_before() {
    // The implicit half is Alexander's method, whose file calls the same root `gamma`.
    assert_eq!(findings("alexander-3").order(), 3);
    let found = json(&findings("ars-3-4-3"));
    assert_eq!(found["implicit"]["known_as"], "alexander-3");
    assert_eq!(found["implicit"]["witnesses"]["order"]["residual"], "g^2/4");
}
