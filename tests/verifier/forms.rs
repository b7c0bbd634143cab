//! Pairs, dense output, low-storage forms and Rosenbrock methods: verdicts, slips, conversions, refusals.

use kutta::output::{Format, Notation, export, verification};
use kutta::{ErrorKind, Findings, Form, Outcome, Rates};
use serde_json::{Value, json};

use crate::slips::{Random, Slip, Tally, as_json, in_other_forms, plant, without};
use crate::{exported, findings, fraction, json, suspects, tableau, warnings};

fn of(file: &Value) -> Findings {
    findings(&file.to_string())
}

fn plain(name: &str) -> Value {
    without(&as_json(name), &["name", "source", "expect", "c", "constants"])
}

#[test]
fn equal_halves_and_a_zero_gamma_have_the_plain_order() {
    for name in ["euler", "kutta-3", "rk4", "dormand-prince-5-4", "butcher-6", "fehlberg-8-7"] {
        let (table, truth) = (plain(name), findings(name));
        let pair = of(&json!({"explicit": table, "implicit": table}));
        assert_eq!(
            (pair.order(), pair.embedded_order(), pair.order_is_decided()),
            (truth.order(), truth.embedded_order(), true),
            "{name}"
        );
        let zero = vec![json!([]); truth.tableau().stages()];
        let w = of(&json!({"rosenbrock": {"alpha": table["A"], "gamma": zero, "b": table["b"]}}));
        assert_eq!(
            (w.order(), w.w_order(), w.a_stable()),
            (truth.order(), Some(truth.order()), false),
            "{name}"
        );
    }
}

#[test]
fn the_witness_against_a_pair_is_a_coloured_tree() {
    // Heun's weights meet the nodes of the midpoint rule: ½·0 + ½·½ − ½.
    let found = findings(
        "explicit = { A = [[], [1]], b = ['1/2', '1/2'] }\nimplicit = { A = [[], [0, '1/2']], b = [0, 1] }",
    );
    let all = json(&found);
    assert_eq!(
        [&all["order"], &all["explicit_order"], &all["implicit_order"], &all["same_nodes"]],
        [&json!(1), &json!(2), &json!(2), &json!(false)]
    );
    assert_eq!(all["witnesses"]["order"]["message"], "tree [τᵢ]ₑ: bₑᵀcᵢ − 1/2 = -1/4");
    assert_eq!(
        [&all["a_stable"], &all["implicit"]["a_stable"], &all["explicit"]["order"]],
        [&Value::Null, &json!(true), &json!(2)]
    );
}

#[test]
fn wrong_nodes_leave_the_order_of_a_pair_decided() {
    let mut file = as_json("ars-2-3-3");
    file["explicit"]["c"] = json!([0, 0, 0]);
    let found = of(&file);
    assert_eq!(
        (found.outcome(), &json(&found)["nonautonomous_order"]),
        (Outcome::Refuted, &Value::Null)
    );
    assert!(kutta::output::summary(&[("pair", &found)], Format::Csv).contains("\npair,3,3,"));
}

#[test]
fn nothing_runs_on_one_half_in_silence() {
    for name in ["ark2", "rodas3"] {
        let found = findings(name);
        assert!(
            Rates::new(&found, &fraction("1/4"))
                .step
                .rate
                .unwrap_err()
                .contains("needs one Butcher tableau")
        );
        assert_eq!(
            kutta::numeric::Method::<f64>::new(found.tableau()).unwrap_err().kind(),
            ErrorKind::Unsupported
        );
        assert!(
            kutta::problems::matrix::study("wave", found.tableau(), &found, &Default::default())
                .is_err()
        );
        assert!(kutta::output::orders(&[&found], Format::Text).contains("does not apply"));
    }
    let claimed = |claim: &str| kutta::verify(&tableau("ark2").expect(claim).unwrap()).unwrap();
    assert!(
        claimed("l_stable=true").outcome() == Outcome::Undecided
            && claimed("l_stable=true").failures()[0].contains("implicit.l_stable")
    );
    assert_eq!(
        [claimed("implicit.l_stable=true").outcome(), claimed("explicit.l_stable=true").outcome()],
        [Outcome::Holds, Outcome::Refuted]
    );
    assert!(kutta::load("rk4#implicit").unwrap_err().message().contains("has no halves"));
    assert_eq!(findings("ark436l2sa#implicit").known_as(), Some("ark436l2sa-implicit"));
}

const RK4: &str = "A = [[], ['1/2'], [0, '1/2'], [0, 0, 1]]\nb = ['1/6', '1/3', '1/3', '1/6']\n";

#[test]
fn dense_output_meets_the_step_in_value_and_in_slope() {
    let verdicts = |text: &str| {
        ["dense_order", "dense_continuous", "dense_smooth"]
            .map(|key| json(&findings(text))[key].to_string())
            .join(" ")
    };
    assert_eq!(
        verdicts(&format!("{RK4}b_dense = [['1/6'], ['1/3'], ['1/3'], ['1/6']]")),
        "1 true false"
    );
    assert_eq!(verdicts(&format!("{RK4}b_dense = [[1], [], [], []]")), "1 false false");
    // Its slope at the end is k₄, which is not f at the new point.
    assert_eq!(
        verdicts(&format!(
            "{RK4}b_dense = [[1, '-3/2', '2/3'], [0, 1, '-2/3'], [0, 1, '-2/3'], [0, '-1/2', '2/3']]"
        )),
        "3 true false"
    );
    // Hermite's cubic, with a fifth stage that only it uses.
    let hermite = "A = [[], ['1/2'], [0, '1/2'], [0, 0, 1], ['1/6', '1/3', '1/3', '1/6']]\nb = ['1/6', '1/3', '1/3', '1/6']\n\
                   b_dense = [[1, '-3/2', '2/3'], [0, 1, '-2/3'], [0, 1, '-2/3'], [0, '1/2', '-1/3'], [0, -1, 1]]";
    assert_eq!(
        (verdicts(hermite).as_str(), findings(hermite).known_as()),
        ("3 true true", Some("rk4"))
    );
    let slipped = findings(&hermite.replace("'1/2', '-1/3'", "'1/2', '-1/8'"));
    assert!(slipped.shows_fault() && suspects(&slipped) == ["b_dense[4,3] = -1/3"]);
}

#[test]
fn low_storage_forms_are_their_butcher_tableaux() {
    for (text, name) in [
        (
            "shu_osher = { alpha = [[1], ['3/4', '1/4'], ['1/3', 0, '2/3']], beta = [[1], [0, '1/4'], [0, 0, '2/3']] }",
            "ssp-3-3",
        ),
        ("van_der_houwen = { a = ['8/15', '5/12'], b = ['1/4', 0, '3/4'] }", "wray-3"),
        ("williamson = { A = ['-1/2'], B = ['1/2', 1] }", "midpoint"),
    ] {
        let (found, truth) = (findings(text), findings(name));
        assert_eq!(
            (found.known_as(), found.tableau().coefficients(64)),
            (Some(name), truth.tableau().coefficients(64))
        );
        assert_eq!((crate::verdicts(&found), found.is_exact()), (crate::verdicts(&truth), true));
        let back = truth.tableau().in_form(found.tableau().form()).unwrap();
        let key = found.tableau().form().key();
        let written = |text: String| {
            serde_json::from_str::<Value>(&text).unwrap()[key]
                .as_object()
                .unwrap()
                .values()
                .take(2)
                .cloned()
                .collect::<Vec<_>>()
        };
        assert_eq!(
            written(export(&back, Notation::Json, None).unwrap()),
            written(exported(text, Notation::Json, None))
        );
    }
}

#[test]
fn a_conversion_keeps_the_method_or_says_why_there_is_none() {
    for name in ["carpenter-kennedy-4", "kennedy-carpenter-lewis-4-3-5c", "ssp-6-3", "williamson-3"]
    {
        let (own, truth) = (tableau(name), findings(name));
        let butcher =
            tableau(&export(&own.in_form(Form::Butcher).unwrap(), Notation::Toml, None).unwrap());
        for converted in [butcher.in_form(own.form()).unwrap(), butcher] {
            let found = kutta::verify(&converted).unwrap();
            assert_eq!(
                (found.order(), found.known_as(), found.is_exact(), warnings(&found)),
                (truth.order(), Some(name), truth.is_exact(), vec![])
            );
        }
    }
    for (name, form, why) in [
        ("rk4", Form::Williamson, "force A[4,1] to be 1/2, and it is 0"),
        ("rk4", Form::VanDerHouwen, "force A[3,1] to be 1/6, and it is 0"),
        ("euler", Form::VanDerHouwen, "one stage"),
        ("sdirk4", Form::ShuOsher, "not explicit"),
        ("ark2", Form::Butcher, "METHOD#implicit"),
        ("rk4", Form::Rosenbrock, "cannot be written"),
    ] {
        let error = tableau(name).in_form(form).unwrap_err();
        assert!(error.message().contains(why), "{error}");
    }
}

#[test]
fn the_uncertainty_is_that_of_the_numbers_as_written() {
    for (name, digits) in [
        "williamson-3",
        "ssp-9-3",
        "rodas4",
        "ros34pw2",
        "ars-3-4-3",
        "ark436l2sa",
        "owren-zennaro-4-3",
    ]
    .into_iter()
    .flat_map(|name| [(name, 8), (name, 13)])
    {
        let found = findings(&exported(name, Notation::Toml, Some(digits)));
        assert_eq!(
            (found.outcome(), found.known_as(), warnings(&found)),
            (Outcome::Holds, Some(name), vec![]),
            "{digits}"
        );
        assert!(
            found.digits().is_some_and(|held| (digits - 4..=digits + 1).contains(&(held as usize))),
            "{name}: {:?}",
            found.digits()
        );
    }
}

#[test]
fn both_forms_of_a_rosenbrock_method_are_one_method() {
    let transformed = "[rosenbrock]\ngamma = '1/2'\na = [[], [0], [2, 0], [2, 0, 1]]\nC = [[], [4], [1, -1], [1, -1, '-8/3']]\nm = [2, 0, 1, 1]\nm_error = [0, 0, 0, 1]";
    let (found, truth) = (json(&findings(transformed)), json(&findings("rodas3")));
    for key in ["known_as", "order", "embedded_order", "w_order", "l_stable", "stability_function"]
    {
        assert_eq!(found[key], truth[key], "{key}");
    }
    let slipped = findings(&(transformed.replace("-8/3", "-8/5") + "\n[expect]\norder = 3"));
    assert_eq!(
        (suspects(&slipped), slipped.closest()),
        (vec!["rosenbrock.C[4,3] = -8/3".into()], Some("rodas3"))
    );
}

#[test]
fn slips_are_named_in_the_form_that_was_written() {
    let (mut random, mut tally) = (Random(5), Tally::default());
    for file in in_other_forms() {
        plant(&without(&file, &["expect"]), Slip::Two, &mut random, &mut tally);
    }
    assert!(tally.planted >= 40 && 10 * tally.restored >= 8 * tally.planted, "{tally:#?}");
    // None of these is in the catalogue.
    for (text, right) in [
        (
            "williamson = { A = [0, '-17/32', '-32/27'], B = ['1/4', '8/9', '3/7'] }\nexpect.order = 3",
            "williamson.B[3] = 3/4",
        ),
        (
            "shu_osher = { alpha = [[1], [0, 1], [0, 0, 1], ['1/4', 0, 0, '3/7']], beta = [['1/3'], [0, '1/3'], [0, 0, '1/3'], [0, 0, 0, '1/4']] }",
            "shu_osher.alpha[4,3] = 3/4",
        ),
        (
            "explicit = { A = [[], ['2/5']], b = ['-1/4', '5/4'] }\nimplicit = { A = [[], ['1/5', '1/5']], b = ['-1/4', '5/7'] }\nexpect.order = 2",
            "implicit.b[2] = 5/4",
        ),
    ] {
        assert_eq!(suspects(&findings(text))[0], right);
    }
}

#[test]
fn every_notation_reads_back() {
    let keys = [
        "form",
        "stages",
        "order",
        "embedded_order",
        "w_order",
        "dense_order",
        "implicit_order",
        "l_stable",
        "known_as",
        "suspects",
    ];
    for name in [
        "ark2",
        "ark324l2sa",
        "williamson-3",
        "kennedy-carpenter-lewis-3-2-4c",
        "ssp-6-3",
        "rodas3",
        "rodas4",
        "owren-zennaro-3-2",
        "shu_osher = { alpha = [[1]], beta = [[1]] }",
    ] {
        let truth = json(&findings(name));
        use Notation::{C, Fortran, Json, Julia, Latex, Python, Rust, Toml};
        for (notation, file) in [
            (Toml, "toml"),
            (Json, "json"),
            (Latex, "tex"),
            (Rust, "rs"),
            (C, "c"),
            (Fortran, "f90"),
            (Julia, "jl"),
            (Python, "py"),
        ] {
            let read = kutta::parse_all(&exported(name, notation, None), &format!("method.{file}"))
                .unwrap();
            let found = json(&kutta::verify(read[0].as_ref().unwrap()).unwrap());
            assert_eq!(
                (read.len(), keys.map(|key| &found[key])),
                (1, keys.map(|key| &truth[key])),
                "{name} as {file}"
            );
        }
    }
}

#[test]
fn the_catalogue_has_every_form() {
    let forms: Vec<Form> = kutta::catalogue().map(|name| tableau(name).form()).collect();
    let count = |form| forms.iter().filter(|&&own| own == form).count();
    assert!(count(Form::Butcher) >= 130 && forms.len() - count(Form::Butcher) >= 40);
    assert!(
        [Form::Additive, Form::Williamson, Form::VanDerHouwen, Form::ShuOsher, Form::Rosenbrock]
            .iter()
            .all(|&form| count(form) >= 4)
    );
}

#[test]
fn the_page_shows_a_pair_beside_its_halves() {
    let mut file = as_json("ars-4-4-3");
    file["explicit"]["A"][2][0] = json!("11/81");
    let (found, rosenbrock) = (of(&file), findings("rodas3"));
    let page = kutta::output::report(&[&found, &rosenbrock], &fraction("1/4"), &[]).html;
    assert!(
        page.contains("implicit half</h3>")
            && page.contains("title=\"should be 11/18\"")
            && page.contains("W-order")
    );
    assert_eq!(page.matches("The lemma needs one Butcher tableau").count(), 2);
    assert!(verification(&[&found], Format::Csv).contains("implicit half\",L-stable,yes"));
}

#[test]
fn bad_shapes_are_refused_with_their_cause() {
    let half = "{ A = [[], [1]], b = [0, 1] }";
    for (text, cause) in [
        (format!("explicit = {half}"), "implicit.b is missing"),
        (
            format!("explicit = {half}\nimplicit = {{ A = [[1]], b = [1] }}"),
            "implicit.b has 1 entries, but explicit.b gives 2 stages",
        ),
        (
            format!("explicit = {half}\nimplicit = {half}\nb = [0, 1]"),
            "b cannot be given together with [explicit]",
        ),
        (
            format!("explicit = {half}\nwilliamson = {{ A = [0], B = [1] }}"),
            "williamson.A cannot be given together",
        ),
        ("williamson = { A = [1, 2], B = [1, 2] }".into(), "williamson.A[1] must be 0"),
        ("williamson = { A = [0], B = [] }".into(), "williamson.B is empty"),
        ("[williamson]\nA = [0]\nB = [1]\nD = [1]".into(), "unknown key `D`"),
        (
            "van_der_houwen = { a = [1, 2], b = [1, 2] }".into(),
            "van_der_houwen.a has 2 entries and needs 1",
        ),
        (
            "shu_osher = { alpha = [[1, 1], [1]], beta = [[1], [1]] }".into(),
            "shu_osher.alpha[1,1] must be 0",
        ),
        ("shu_osher = { alpha = [], beta = [] }".into(), "is empty"),
        (
            "rosenbrock = { alpha = [[1]], gamma = [[1]], b = [1] }".into(),
            "rosenbrock.alpha[1,1] must be 0",
        ),
        (
            "rosenbrock = { alpha = [[]], gamma = 1, b = [1] }".into(),
            "rosenbrock.gamma must be a list",
        ),
        (
            "rosenbrock = { a = [[]], C = [[]], gamma = 0, m = [1] }".into(),
            "rosenbrock.gamma must not be 0",
        ),
        (format!("{RK4}b_dense = [[1]]"), "b_dense has 1 rows"),
        (format!("A = [[]]\nb = [1]\nb_dense = [[{}]]", "1,".repeat(65)), "limit"),
        (
            "family = 'gauss'\nstages = 2\nb_dense = [[1], [0]]".into(),
            "cannot be given together with family",
        ),
        ("[multistep]\nalpha = [1]".into(), "does not check multistep methods"),
        ("[multistep]\nalpha = [1]".into(), "does not check multistep methods"),
    ] {
        let error =
            kutta::parse_all(&text, "method.toml").and_then(|mut all| all.remove(0)).unwrap_err();
        assert!(
            error.message().contains(cause) && error.position().is_some(),
            "{error}\nin\n{text}"
        );
    }
}
