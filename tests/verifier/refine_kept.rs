//! Whatever `refine` calls kept holds in the file that it writes, and all else is named.

use kutta::output::{Format, Notation, export, refinement};
use kutta::{ErrorKind, Options, RefineOptions, Refinement, Tableau};
use num_traits::Signed;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use serde_json::Value;

use crate::{exported, findings, fraction, json, naive, seeded, tableau, warnings};

fn measured(table: &Tableau) -> Value {
    json(&kutta::verify_with(table, &Options::default().all_measures()).unwrap())
}

fn through_a_file(table: &Tableau) -> Tableau {
    tableau(&export(table, Notation::Toml, None).unwrap())
}

fn refined(method: &str, options: RefineOptions<'_>) -> Refinement {
    kutta::refine(&tableau(method), &options).unwrap()
}

/// An ESDIRK 2(1) whose embedded stability function grows like `growth`·z.
fn esdirk(growth: &str) -> String {
    format!(
        "A = [[], ['a', 'g'], ['u', 'v', 'g']]\nb = ['u', 'v', 'g']\nb_hat = ['1 - y - z', 'y', 'z']
        [constants]\ng = '1/sqrt(10)'\na = 'sqrt(3)/5'\nz = '1/3 + sqrt(3)/200'
        v = '(1/2 - g)/(a + g)'\nu = '1 - v - g'\nlast = '(v*a/g - u)/g'
        y = '(1 - z + z*last - {growth})/(1 + a/g)'"
    )
}

#[test]
fn the_embedded_stability_is_kept() {
    let short = exported(&esdirk("0"), Notation::Toml, Some(8));
    for (method, key) in [(&short[..], "a_stable"), ("esdirk436l2sa2", "l_stable")] {
        let result = refined(method, RefineOptions::default().digits(36));
        assert_eq!(measured(&tableau(method))["measures"]["embedded"][key], true);
        assert_eq!(measured(&through_a_file(result.tableau()))["measures"]["embedded"][key], true);
        assert!(result.lost().is_empty() && result.proved().contains(&format!("embedded.{key}")));
    }
}

#[test]
fn a_quadrature_order_above_the_order_is_kept() {
    let result = refined("calvo-6-5", RefineOptions::default());
    assert_eq!(json(result.findings())["simplifying_b"], 7);
    assert!(result.lost().is_empty());
}

#[test]
fn a_pin_that_costs_the_embedded_stability_is_said_to() {
    let short = exported(&esdirk("0"), Notation::Toml, Some(8));
    let options = ["b_hat[2]", "b_hat[3]", "A[2,1]", "A[2,2]"]
        .into_iter()
        .fold(RefineOptions::default(), RefineOptions::keep);
    let result = refined(&short, options);
    assert!(result.lost().contains(&"embedded.a_stable".into()));
    assert!(!refinement(&result, Format::Text).contains("has kept"));
}

#[test]
fn the_measures_use_no_leniency_off_the_record() {
    let is_stable = |growth| {
        let table = tableau(&exported(&esdirk(growth), Notation::Toml, Some(37)));
        measured(&table)["measures"]["embedded"]["a_stable"] == true
    };
    assert_eq!(
        [is_stable("0"), is_stable("10^(-16)"), is_stable("10^(-30)")],
        [true, false, false]
    );
}

#[test]
fn a_small_node_is_no_lost_precision() {
    for node in ["sqrt(2)/10^5", "sqrt(5)/10^6", "-sqrt(7)/10^5"] {
        let exact =
            format!("A = [[], ['c']]\nb = ['1 - 1/(2*c)', '1/(2*c)']\nconstants.c = '{node}'");
        let found = findings(&exported(&exact, Notation::Toml, Some(16)));
        assert_eq!(
            (found.order(), found.stage_order(), warnings(&found)),
            (2, 1, vec![]),
            "{node}"
        );
    }
}

#[test]
fn a_refuted_claim_is_not_refined_away() {
    let table =
        "A = [['0.2718281828'], ['0.4563436344', '0.2718281828']]\nb = ['1/2', '1/2']\n[expect]\n";
    for claim in ["l_stable = true", "stage_order = 2", "symplectic = true", "order = 1"] {
        let error = kutta::refine(&tableau(&format!("{table}{claim}")), &RefineOptions::default())
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NoMethod);
        assert!(error.message().contains(claim.split(' ').next().unwrap()), "{error}");
    }
}

#[test]
fn few_digits_still_give_the_orders() {
    for digits in [1, 3, 6] {
        let file =
            through_a_file(refined("ssp-5-3", RefineOptions::default().digits(digits)).tableau());
        let found = kutta::verify(&file).unwrap();
        found.assert_claims();
        assert_eq!(found.order(), 3);
    }
}

#[test]
fn digits_that_cannot_be_delivered_are_refused() {
    // Cancellation in the weights costs 60 digits.
    let exact = "A = [[], ['c']]\nb = ['1 - 1/(2*c)', '1/(2*c)']\nconstants.c = 'sqrt(2)/10^60'";
    match kutta::refine(&tableau(exact), &RefineOptions::default().digits(30)) {
        Ok(result) => {
            let values = result.tableau().coefficients(64);
            assert_eq!(naive::order_within(&values, 3, &fraction("1e-30")), 2);
        }
        Err(error) => assert!(error.message().contains("not refined to 30 digits"), "{error}"),
    }
}

#[test]
fn an_entry_that_cannot_stay_is_named_or_pinned() {
    // Only the first weight can make the sum 1, since the second is tied to the exact matrix.
    let table = "A = [[], ['sqrt(2)']]\nb = ['0.64644660941', '0.35355339059']";
    assert!(refined(table, RefineOptions::default()).moved().is_empty());
    let kind = |entry| {
        kutta::refine(&tableau(table), &RefineOptions::default().keep(entry)).unwrap_err().kind()
    };
    assert_eq!(
        [kind("b[1]"), kind("b"), kind("b[3]"), kind("d")],
        [ErrorKind::NoMethod, ErrorKind::NoMethod, ErrorKind::Invalid, ErrorKind::Invalid]
    );
}

#[test]
fn fractions_stay_in_a_method_whose_conditions_are_redundant() {
    // Three stages of order 4 have D(1), which makes one of the eight conditions follow from the others.
    let table = "A = [[3.20107949158e-01, '1/10', 3.73398105901e-01],
        [-2.84336410157e-01, 6.59192551037e-01, '-1/8'],
        ['2/5', -1.07655218592e-01, -1.56809083496e-01]]
        b = [4.87836576777e-01, 3.80354504477e-01, 1.31808918746e-01]";
    let result = refined(table, RefineOptions::default());
    assert!(result.proof().is_some() && result.moved().is_empty());
    let values = result.tableau().coefficients(64);
    let kept = [(0, 1), (1, 2), (2, 0)].map(|(i, j)| values.a[i][j].to_string());
    assert_eq!(kept, ["1/10", "-1/8", "2/5"]);
    assert_eq!(naive::order_within(&values, 5, &fraction("1e-40")), 4);
}

/// A short fraction, or a number that has to be rounded.
fn entry() -> impl Strategy<Value = String> {
    prop_oneof![
        (1..8, select(vec![4, 5, 8])).prop_map(|(p, q)| format!("{p}/{q}")),
        (1..400).prop_map(|p| format!("{p}/347")),
    ]
}

/// Three stages of order 2 or 3, in several structures, with weights that follow from the rest.
fn method() -> impl Strategy<Value = String> {
    let shapes = [
        "A = [[], ['p'], ['q', 'r']]\nb = ['1 - v - s', 'v', 's']\nb_hat = ['1 - t', 't', 0]
        constants.v = '(1/2 - s*(q + r))/p'",
        "A = [['p'], ['q', 'p'], ['1 - v - p', 'v', 'p']]\nb = ['1 - v - p', 'v', 'p']
        b_hat = ['1 - r - s', 'r', 's']\nconstants.v = '(1/2 - 2*p + p^2)/q'",
        "A = [[], ['p', 'p'], ['1 - v - p', 'v', 'p']]\nb = ['1 - v - p', 'v', 'p']
        b_hat = ['(1 - t)/2', '(1 - t)/2', 't']\nconstants.v = '(1/2 - p)/(2*p)'",
        "A = [['p', 'q', '-r'], [0, 'r', 0], ['s', 't', 'q']]\nb = ['v', '1 - v - t', 't']
        constants.v = '(1/2 - r - t*(s + t + q - r))/(p + q - 2*r)'",
        "A = [[], ['p'], ['q - w', 'w']]\nb = ['1 - v - u', 'v', 'u']\nconstants.v = '(3*q - 2)/(6*p*(q - p))'
        constants.u = '(2 - 3*p)/(6*q*(q - p))'\nconstants.w = '1/(6*u*p)'",
    ];
    (select(shapes.to_vec()), prop::array::uniform5(entry())).prop_map(|(shape, values)| {
        let constant = |(name, value)| format!("constants.{name} = '{value}'\n");
        "pqrst".chars().zip(values).map(constant).collect::<String>() + shape
    })
}

/// How much of a verdict there is.
fn degree(verdict: &Value) -> u64 {
    verdict.as_u64().or(verdict.as_bool().map(u64::from)).unwrap_or(0)
}

fn check_verdicts(table: &Tableau, result: &Refinement) {
    let report: Value = serde_json::from_str(&refinement(result, Format::Json)).unwrap();
    let before = measured(table);
    let keys = "order embedded_order linear_order stage_order weak_stage_order stiffly_accurate a_stable \
                l_stable algebraically_stable symplectic symmetric assumption_1_2 assumption_1_3 \
                embedded.a_stable embedded.l_stable";
    for file in result.exact().into_iter().chain([result.tableau()]).map(through_a_file) {
        kutta::verify(&file).unwrap().assert_claims();
        let after = measured(&file);
        for key in keys.split_whitespace() {
            let path = format!("/{}", key.replace('.', "/"));
            let of = |all: &Value| {
                all.pointer(&path).or(all["measures"].pointer(&path)).map_or(0, degree)
            };
            assert!(of(&after) >= of(&before) || result.lost().contains(&key.into()), "{key}");
            assert!(of(&after) >= of(&report), "{key}");
        }
    }
}

fn check_entries(table: &Tableau, result: &Refinement, pinned: usize) {
    let (old, new) = (table.coefficients(64), through_a_file(result.tableau()).coefficients(64));
    assert!(
        naive::order_within(&new, 4, &fraction("1e-30")) >= kutta::verify(table).unwrap().order()
    );
    for (k, (x, y)) in old.a.concat().iter().zip(new.a.concat()).enumerate() {
        let is_named = result.moved().contains(&format!("A[{},{}]", k / 3 + 1, k % 3 + 1));
        let is_short = x.denom() <= &8.into();
        assert!((x - &y).abs() <= *result.distance());
        assert!(*x == y || (k != pinned && (is_named || !is_short)), "entry {k} has moved to {y}");
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn what_is_called_kept_holds_in_the_file(exact in method(), digits in 9..18_usize, pinned in 0..18_usize) {
        prop_assume!(kutta::parse(&exact).is_ok());
        let table = tableau(&exported(&exact, Notation::Toml, Some(digits)));
        let mut options = RefineOptions::default().digits(30);
        if pinned < 9 {
            options = options.keep(&format!("A[{},{}]", pinned / 3 + 1, pinned % 3 + 1));
        }
        match kutta::refine(&table, &options) {
            Ok(result) => {
                check_verdicts(&table, &result);
                check_entries(&table, &result, pinned);
            }
            // Only a pin can keep it from the method that the table was rounded from.
            Err(error) => prop_assert!(pinned < 9 && error.kind() == ErrorKind::NoMethod, "{error}"),
        }
    }

    #[test]
    fn no_table_makes_it_panic(
        name in select(vec!["ssp-5-3", "ars-2-2-2", "williamson-3", "ros3p", "gauss:2", "lobatto-iiia:3", "euler"]),
        digits in 2..25_usize,
        (place, odd) in (any::<Index>(), select(vec!["0", "1", "1e-40", "-1.2345678e30", "0.33333333", "1e-300"])),
        tolerance in prop::option::of(select(vec!["0", "1e-30", "1e-6", "0.3"])),
        asked in select(vec![1, 17, 200]),
    ) {
        let text = exported(name, Notation::Json, Some(digits));
        let mut pieces: Vec<&str> = text.split('"').collect();
        let numbers: Vec<usize> = (0..pieces.len()).filter(|&k| pieces[k].parse::<f64>().is_ok()).collect();
        pieces[*place.get(&numbers)] = odd;
        let unclaimed = pieces.join("\"").replace("\"expect\"", "\"left-out\"");
        let mut file: Value = serde_json::from_str(&unclaimed).unwrap();
        file.as_object_mut().unwrap().remove("left-out");
        let Ok(table) = kutta::parse(&file.to_string()) else { return Ok(()) };
        let options = tolerance.map(fraction).into_iter().fold(RefineOptions::default().digits(asked), RefineOptions::tolerance);
        match kutta::refine(&table, &options) {
            Ok(result) => kutta::verify(&through_a_file(result.tableau())).unwrap().assert_claims(),
            Err(error) => prop_assert!(matches!(error.kind(), ErrorKind::NoMethod | ErrorKind::Limit), "{error}"),
        }
    }
}
