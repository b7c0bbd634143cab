//! Laws that every method obeys, on generated ones.

use kutta::{BigRational, Coefficients};
use num_traits::{One, Zero};
use proptest::prelude::*;
use proptest::sample::{Index, subsequence};
use serde_json::json;

use crate::catalogue::assert_lemma;
use crate::{findings, fraction, json, naive, seeded, tableau, verdicts};

fn file(a: &naive::Matrix, b: &[BigRational]) -> String {
    let texts = |row: &[BigRational]| row.iter().map(ToString::to_string).collect::<Vec<_>>();
    json!({"A": a.iter().map(|row| texts(row)).collect::<Vec<_>>(), "b": texts(b), "tolerance": 0})
        .to_string()
}

fn small() -> impl Strategy<Value = BigRational> {
    (-3..=6, 1..=4).prop_map(|(p, q): (i32, i32)| BigRational::new(p.into(), q.into()))
}

/// Consistent methods with random entries: full or triangular, stiffly accurate or not.
fn arbitrary() -> impl Strategy<Value = String> {
    (1..=4_usize, prop::collection::vec(small(), 20), any::<[bool; 2]>()).prop_map(
        |(m, x, [triangular, stiff])| {
            let entry = |i: usize, j: usize| {
                if triangular && j > i { BigRational::zero() } else { x[4 * i + j].clone() }
            };
            let mut a: naive::Matrix =
                (0..m).map(|i| (0..m).map(|j| entry(i, j)).collect()).collect();
            let mut b = x[16..16 + m].to_vec();
            b[0] = BigRational::one() - b[1..].iter().sum::<BigRational>();
            if stiff {
                a[m - 1] = b.clone();
            }
            file(&a, &b)
        },
    )
}

/// Collocation has a high order; a change that keeps the row sums and bᵀA lowers only some of it.
fn bent_collocation() -> impl Strategy<Value = String> {
    (subsequence((0..=6).collect::<Vec<i32>>(), 2..=4), small(), any::<bool>()).prop_map(
        |(sixths, bend, bent)| {
            let nodes: Vec<String> = sixths.iter().map(|k| format!("{k}/6")).collect();
            let Coefficients { mut a, b, .. } =
                tableau(&json!({"nodes": nodes}).to_string()).coefficients(0);
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter(|_| bent) {
                a[i][j] += &bend * &b[1 - i] * fraction(if i == j { "1" } else { "-1" });
            }
            file(&a, &b)
        },
    )
}

/// Kutta's family of order 4 with nodes 0, ½, ½, 1.
fn explicit() -> impl Strategy<Value = String> {
    small().prop_filter("a weight", |w| !w.is_zero()).prop_map(|w| {
        let text = json!({"A": [["1/2"], ["1/2 - 1/(6*w)", "1/(6*w)"], [0, "1 - 3*w", "3*w"]], "b": ["1/6", "2/3 - w", "w", "1/6"], "constants": {"w": w.to_string()}});
        text.to_string()
    })
}

fn method() -> impl Strategy<Value = String> {
    prop_oneof![3 => arbitrary(), 3 => bent_collocation(), 1 => explicit()]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn lemma_4_1_holds(text in method()) {
        let found = findings(&text);
        prop_assert_eq!(found.defects().len(), found.order() * (2 + usize::from(found.invertible())));
        assert_lemma(&found);
    }

    #[test]
    fn the_analysis_agrees_with_the_naive_definitions(text in method()) {
        let (found, entries) = (findings(&text), tableau(&text).coefficients(0));
        prop_assert_eq!(found.order(), naive::order(&entries, 7));
        prop_assert_eq!(found.invertible(), !naive::determinant(&entries.a).is_zero());
        prop_assert_eq!(found.algebraically_stable(), naive::algebraically_stable(&entries));
        for defect in found.defects().iter().filter(|defect| defect.beta >= 0) {
            let term = defect.leading_term.as_ref().map(|(order, x)| (*order, x.as_rational().unwrap().clone()));
            prop_assert_eq!(term, naive::leading_term(&entries, defect.ell, defect.beta as usize));
        }
    }

    #[test]
    fn stability_verdicts_survive_an_independent_evaluation(text in method()) {
        let (found, entries) = (findings(&text), tableau(&text).coefficients(0));
        let witness = &json(&found)["witnesses"]["a_stable"];
        if let Some(modulus) = witness["t"].as_str().and_then(|t| naive::modulus_squared(&entries, &fraction(t))) {
            prop_assert_eq!(&modulus - BigRational::one(), fraction(witness["excess"].as_str().unwrap()));
            prop_assert!(modulus > BigRational::one());
        }
        for t in ["1/50", "1/3", "1", "5/2", "7", "1000"].map(fraction) {
            let modulus = naive::modulus_squared(&entries, &t).unwrap_or_default();
            prop_assert!(!found.a_stable() || modulus <= BigRational::one());
            prop_assert!(!found.assumption_1_3() || modulus < BigRational::one());
        }
    }

    #[test]
    fn findings_survive_a_permutation_of_the_stages(text in method(), shuffled in Just(vec![0, 1, 2, 3]).prop_shuffle()) {
        let Coefficients { a, b, .. } = tableau(&text).coefficients(0);
        let sigma: Vec<usize> = shuffled.into_iter().filter(|&i| i < b.len()).collect();
        let permuted = |row: &[BigRational]| sigma.iter().map(|&j| row[j].clone()).collect::<Vec<_>>();
        let other = file(&sigma.iter().map(|&i| permuted(&a[i])).collect(), &permuted(&b));
        let [before, after] = [&text, &other].map(|text| {
            let found = findings(text);
            let (mut verdicts, all) = (verdicts(&found), json(&found));
            // It speaks of the last stage.
            verdicts["stiffly_accurate"].take();
            json!([verdicts, all["stability_function"], all["e_polynomial"], all["simplifying_d"]])
        });
        prop_assert_eq!(before, after);
    }

    #[test]
    fn a_perturbed_weight_is_always_caught(text in method(), place: Index, exponent in 0..300, negative: bool) {
        let order = findings(&text).order();
        let mut file: serde_json::Value = serde_json::from_str(&text).unwrap();
        let weight = place.get_mut(file["b"].as_array_mut().unwrap());
        *weight = json!(format!("{} {} 1/10^{exponent}", weight.as_str().unwrap(), if negative { '-' } else { '+' }));
        file["expect"] = json!({"order": order});
        let found = findings(&file.to_string());
        prop_assert_eq!((found.order(), found.outcome()), (0, kutta::Outcome::Refuted));
    }
}
