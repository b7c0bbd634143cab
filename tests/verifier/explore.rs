//! The sets of a free parameter, against the literature and against the verifier.

#[path = "../support/sdirks.rs"]
mod sdirks;

use kutta::{
    Answer, ErrorKind, Exploration, Findings, Interval, Outcome, Parametric, Property, Value,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::fraction;

const SDIRK: &str = "parameter = 'g'\nA = [['g'], ['1 - 2*g', 'g']]\nb = ['1/2', '1/2']\n";

fn explored(text: &str) -> Exploration {
    kutta::explore(&Parametric::parse(text).unwrap()).unwrap()
}

fn spelled(set: Option<Vec<Interval>>) -> String {
    set.unwrap().iter().map(Interval::to_string).collect::<Vec<_>>().join(" ")
}

fn member(found: &Exploration, value: &str) -> Findings {
    kutta::verify(&found.family().at(value).unwrap()).unwrap()
}

/// Hairer and Wanner, Solving ODEs II: A-stability in Table IV.6.3, and L-stability in Table IV.6.4.
#[test]
fn sdirks_have_the_ranges_of_hairer_and_wanner() {
    const FAR: f64 = f64::INFINITY;
    let tables: [(usize, bool, &[f64]); 15] = [
        (1, false, &[0.5, FAR]),
        (2, false, &[0.25, FAR]),
        (3, false, &[1.0 / 3.0, 1.06857902]),
        (4, false, &[0.39433757, 1.28057976]),
        (5, false, &[0.24650519, 0.36180340, 0.42078251, 0.47326839]),
        (6, false, &[0.28406464, 0.54090688]),
        (7, false, &[]),
        (8, false, &[0.21704974, 0.26471425]),
        (2, true, &[0.29289322, 1.70710678]),
        (3, true, &[0.18042531, 2.18560010]),
        (4, true, &[0.22364780, 0.57281606]),
        (5, true, &[0.24799464, 0.67604239]),
        (6, true, &[0.18391465, 0.33414237]),
        (7, true, &[0.20408345, 0.37886489]),
        (8, true, &[0.15665860, 0.20293486, 0.20519417, 0.23437316]),
    ];
    for (stages, damped, printed) in tables {
        let found = explored(&sdirks::sdirk(stages, damped));
        let property = if damped { Property::LStable } else { Property::AStable };
        let set = found.set(property).unwrap();
        assert_eq!(2 * set.len(), printed.len(), "{stages} stages");
        let ends =
            set.iter().flat_map(|x| [(&x.low, x.includes_low, 1), (&x.high, x.includes_high, -1)]);
        for ((end, is_included, inwards), &printed) in ends.zip(printed) {
            assert_eq!(end.is_none(), printed == FAR);
            let Some(end) = end else { continue };
            assert!(is_included && (end.to_f64() - printed).abs() < 1e-8, "{end} for {printed}");
            for side in [1, -1] {
                let beside = member(&found, &format!("{} + ({side})/10^15", end.approximate(70)));
                assert!(beside.is_exact());
                assert_eq!(beside.answer(property).to_string(), (side == inwards).to_string());
            }
        }
    }
}

#[test]
fn single_values_count() {
    let found = explored(SDIRK);
    assert_eq!(spelled(found.set(Property::Assumption13)), "(1/4, 1/2) (1/2, ∞)");
    assert_eq!(spelled(found.at_least(Property::Order, 3)), "{(3 - sqrt(3))/6} {(3 + sqrt(3))/6}");
    assert_eq!(found.stability_function().unwrap()[0], ["1", "-2*g + 1", "g^2 - 2*g + 1/2"]);
    let rates = found.rates(&fraction("1/4"));
    let best: Vec<_> = rates.iter().filter(|(_, x)| x.step.rate == Ok(fraction("9/4"))).collect();
    assert!(matches!(best[..], [(piece, _)] if piece.to_string() == "{(3 + sqrt(3))/6}"));

    // The second stage has a pole on the left, which cancels only where its weight is 0.
    let hidden = explored("parameter = 'g'\nA = [[1], [0, -1]]\nb = ['g^3 - 1', '2 - g^3']");
    assert_eq!(spelled(hidden.set(Property::AStable)), "{root_of(x^3 - 2, 1.25992)}");
    // A formula has no value where it divides by zero, even if the zero cancels.
    assert_eq!(
        spelled(Some(explored("parameter = 'g'\nA = [['g/g']]\nb = [1]").admissible())),
        "(-∞, 0) (0, ∞)"
    );
}

#[test]
fn other_forms_and_algebraic_coefficients() {
    let collocation = explored("parameter = 'c'\nnodes = ['c', 1]");
    assert_eq!(spelled(collocation.at_least(Property::Order, 3)), "{1/3}");
    let radical = explored("parameter = 'γ'\nA = [['γ/sqrt(2)']]\nb = [1]");
    assert_eq!(spelled(radical.set(Property::AStable)), "[sqrt(2)/2, ∞)");
    let ros2 = explored(
        "parameter = 'g'\n[rosenbrock]\nalpha = [[], [1]]\ngamma = [['g'], ['-2*g', 'g']]\nb = [0.5, 0.5]",
    );
    assert_eq!(spelled(ros2.at_least(Property::WOrder, 2)), "(-∞, ∞)");
    assert_eq!(spelled(ros2.set(Property::LStable)), "{(2 - sqrt(2))/2} {(2 + sqrt(2))/2}");
    assert!(ros2.set(Property::Assumption13).is_none());
    let pair = explored(
        "parameter = 'g'\nb = [0, 1]\nexplicit.A = [[], ['1/2']]\nimplicit.A = [[], [0, 'g']]\nexpect.implicit.a_stable = true",
    );
    assert_eq!(spelled(pair.at_least(Property::Order, 2)), "{1/2}");
    assert!(pair.claims()[0].fails_at.as_ref().unwrap().to_f64() < 0.5);
}

#[test]
fn claims_are_about_every_member() {
    let theta = "parameter = 't'\nA = [['t']]\nb = [1]\n";
    for (family, claim, outcome, fails_at) in [
        (SDIRK, "order = '2+'", Outcome::Holds, None),
        (SDIRK, "order = 2", Outcome::Refuted, Some("(3 - sqrt(3))/6")),
        (SDIRK, "symplectic = false", Outcome::Refuted, Some("1/4")),
        (SDIRK, "structure = 'sdirk'", Outcome::Refuted, Some("0")),
        (SDIRK, "known_as = 'null'", Outcome::Undecided, None),
        (theta, "r_infinity = '1 - 1/t'", Outcome::Holds, None),
        (theta, "l_stable = false", Outcome::Refuted, Some("1")),
    ] {
        let found = explored(&format!("{family}[expect]\n{claim}"));
        let value = found.claims()[0].fails_at.as_ref().map(Value::formula);
        assert_eq!((found.outcome(), value.as_deref()), (outcome, fails_at), "{claim}");
        assert!(fails_at.is_none_or(|value| member(&found, value).outcome() == Outcome::Refuted));
    }
    // The nodes are right at one value only.
    assert_eq!(explored(&format!("{theta}c = [0]")).outcome(), Outcome::Refuted);
}

#[test]
fn what_cannot_be_explored_is_refused() {
    let with =
        |entry: &str| format!("parameter = 'g'\nA = [['{entry}']]\nb = [1]\nconstants.k = '2*g'");
    for (text, cause) in [
        (with("sqrt(k)"), "g stands under a root"),
        (with("g^(1/3)"), "g stands under a root"),
        (with("2^g"), "in an exponent"),
        (with("cos(pi*g)"), "in an angle"),
        (with("root_of(x^2 - g, 1)"), "in root_of"),
        (with("g + h"), "only one parameter"),
        (with("1/(2*g - k)"), "division by zero"),
        (with("g^65"), "past a limit"),
        (SDIRK.replace("'g'\n", "['g', 'h']\n"), "only one parameter"),
        (format!("{SDIRK}constants.g = 1"), "is the free parameter"),
        (format!("{SDIRK}tolerance = 1e-9"), "cannot give a tolerance"),
        ("A = [[1]]\nb = [1]".into(), "no free parameter"),
    ] {
        let error =
            Parametric::parse(&text).and_then(|family| kutta::explore(&family)).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
    let missing = kutta::parse(SDIRK).unwrap_err();
    assert!(missing.kind() == ErrorKind::FreeParameter && missing.message().contains("--set g="));
    let family = Parametric::parse(&with("1/g")).unwrap();
    assert_eq!(family.at("g=0").unwrap_err().message(), "at g = 0: A[1,1]: division by zero");
    assert!(family.at("h=1").unwrap_err().message().contains("the parameter is g"));
}

#[test]
#[cfg(feature = "plots")]
fn the_picture_has_a_hollow_dot_where_a_value_is_left_out() {
    let svg = kutta::output::plots::parameter_bands(&explored(SDIRK), Some((0.0, 1.0))).unwrap();
    let band = svg.split("Assumption 1.3").nth(1).unwrap().split("<text").next().unwrap();
    let hollow = band.lines().filter(|line| line.contains("fill=\"#ffffff\""));
    let places: Vec<&str> = hollow.map(|line| line.split('"').nth(1).unwrap()).collect();
    assert_eq!(places[..3], ["160.0", "320.0", "320.0"]);
}

fn contains(set: &[Interval], value: &str) -> bool {
    let side =
        |end: &Value| format!("{value} - ({})", end.formula()).parse::<Value>().unwrap().to_f64();
    let is_beyond = |side: f64, is_included: bool| side > 0.0 || (side == 0.0 && is_included);
    set.iter().any(|x| {
        x.low.as_ref().is_none_or(|end| is_beyond(side(end), x.includes_low))
            && x.high.as_ref().is_none_or(|end| is_beyond(-side(end), x.includes_high))
    })
}

fn family() -> impl Strategy<Value = String> {
    const ENTRIES: [&str; 14] = [
        "0",
        "0",
        "1",
        "1/2",
        "1/4",
        "-1/3",
        "g",
        "g",
        "g",
        "1 - g",
        "1 - 2*g",
        "g^2",
        "1/(2*g)",
        "g/(1 + g)",
    ];
    let entries = proptest::collection::vec(proptest::sample::select(&ENTRIES[..]), 12);
    (1..=3_usize, 0..4, entries).prop_map(|(m, kind, entries)| {
        // Full, triangular, singly diagonal, and that with stiff accuracy.
        let entry = |i: usize, j: usize| match kind {
            _ if j > i && (kind > 0 || m == 3) => "0",
            2.. if i == j => "g",
            _ => entries[3 * i + j],
        };
        let mut a: Vec<Vec<String>> =
            (0..m).map(|i| (0..m).map(|j| entry(i, j).into()).collect()).collect();
        let mut b: Vec<String> = if kind == 3 {
            a[m - 1].clone()
        } else {
            entries[9..9 + m].iter().map(|&x| x.into()).collect()
        };
        b[0] = b[1..].iter().fold("1".into(), |rest, x| format!("{rest} - ({x})"));
        if kind == 3 && m > 1 {
            a[m - 1] = b.clone();
        }
        format!("parameter = 'g'\nA = {a:?}\nb = {b:?}")
    })
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(14), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn the_verifier_agrees_at_every_end_and_at_random(text in family(), numerators in proptest::collection::vec(-40..80, 8)) {
        let found = explored(&text);
        let flags = Exploration::FLAGS.iter().filter_map(|&x| Some((x, 1, found.set(x)?)));
        let counts = Exploration::COUNTS.iter().flat_map(|&x| (1..=4).map(move |count| (x, count)));
        let sets: Vec<_> = flags.chain(counts.filter_map(|(x, count)| Some((x, count, found.at_least(x, count)?)))).collect();
        let ends = sets.iter().flat_map(|(.., set)| set).flat_map(|x| [&x.low, &x.high]).flatten();
        let changes = found.lemma_changes();
        let special = ends.chain(changes.iter().map(|(value, _)| *value)).map(Value::formula);
        let values: std::collections::BTreeSet<String> = special.chain(numerators.iter().map(|p| format!("{p}/24"))).collect();
        let mut usual_tables = std::collections::BTreeSet::new();
        for value in values {
            prop_assert_eq!(found.family().at(&value).is_ok(), contains(&found.admissible(), &value));
            let member = found.family().at(&value).ok().map(|_| member(&found, &value));
            for (property, count, set) in &sets {
                let holds = member.as_ref().is_some_and(|member| match member.answer(*property) {
                    Answer::Count(own) => own >= *count,
                    answer => matches!(answer, Answer::Flag(true)),
                });
                prop_assert_eq!(holds, contains(set, &value), "{} {} at {}", property.key(), count, value);
            }
            let is_listed = changes.iter().any(|(own, _)| format!("{value} - ({})", own.formula()).parse::<Value>().unwrap().to_f64() == 0.0);
            let table = |member: &Findings| member.defects().iter().map(|x| (x.order(), x.lemma_applies)).collect::<Vec<_>>();
            usual_tables.extend(member.iter().filter(|_| !is_listed).map(table));
        }
        prop_assert!(usual_tables.len() <= 1);
    }
}
