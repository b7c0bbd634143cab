//! Round-off, rounded tables, extended precision and instability.

use kutta::ErrorKind;
use kutta::numeric::Precision;
use kutta::problems::{Floor, Study, Verdict};

use crate::support::*;

fn radau_5(precision: Precision) -> Study {
    study("heat-dirichlet", "radau-iia:5", |o| (o.precision, o.cells) = (precision, Some(512)))
}

#[test]
fn radau_iia_5_shows_its_rates_in_double_double() {
    let study = radau_5(Precision::DoubleDouble);
    for (quantity, rate) in
        [("step", 6.25), ("integrated", 7.25), ("derivative", 5.25), ("graph_norm", 5.25)]
    {
        assert!((observed(&study, quantity) - rate).abs() < 0.15, "{study:#?}");
        assert_eq!(study.quantity(quantity).unwrap().verdict, Verdict::Sharp);
    }
    assert_eq!(warnings(&study), [""; 0]);
    let text = kutta::output::convergence::render(&study, kutta::output::Format::Text);
    assert_snapshot("radau-iia-5-double-double", &text);
}

#[cfg(feature = "gmp")]
#[test]
fn double_double_agrees_with_mpfr() {
    let (double_double, mpfr) = (radau_5(Precision::DoubleDouble), radau_5(Precision::Bits(256)));
    for quantity in &mpfr.quantities {
        assert_relative(
            &errors(&double_double, quantity.name),
            &errors(&mpfr, quantity.name),
            1e-11,
        );
        assert!(quantity.rows.iter().all(|row| row.floor < 1e-65));
    }
}

#[test]
fn just_the_rows_that_round_off_spoils_are_marked() {
    let (plain, truth) = (radau_5(Precision::F64), radau_5(Precision::DoubleDouble));
    let mut spoilt = 0;
    for quantity in &plain.quantities {
        for (row, true_error) in quantity.rows.iter().zip(errors(&truth, quantity.name)) {
            if row.spoilt.is_some() {
                assert!(true_error < 25.0 * row.floor);
                spoilt += 1;
            } else {
                assert_relative(&[row.error], &[true_error], 0.05);
            }
        }
    }
    assert!((1..12).contains(&spoilt), "{plain:#?}");
    assert!(!plain.falls_below());
    assert!(plain.warnings[0].message.contains("--precision double-double"));
}

#[test]
fn the_graph_norm_floor_grows_like_epsilon_n_squared() {
    // Radau IIA 3 reproduces t³, so all that is left is round-off.
    for cells in [256, 4096] {
        let study = study("heat-dirichlet", "radau-iia:3", |o| {
            (o.steps, o.cells, o.power) = (vec![10], Some(cells), Some(3));
        });
        let row = study.quantity("graph_norm").unwrap().rows[0];
        let unit = f64::EPSILON * (cells * cells) as f64;
        assert!(row.error < 4.0 * unit && (0.3..3.0).contains(&(row.floor / row.error)), "{row:?}");
        assert_eq!(study.quantity("step").unwrap().verdict, Verdict::Inconclusive);
    }
}

#[test]
fn a_high_stage_order_gets_a_higher_power() {
    let study = study("heat-dirichlet", "radau-iia:8", |o| {
        (o.precision, o.steps) = (Precision::DoubleDouble, vec![16, 32]);
    });
    assert!((observed(&study, "step") - 9.25).abs() < 0.15, "{study:#?}");
}

#[test]
fn a_rounded_table_has_a_floor_that_precision_does_not_lower() {
    let table = "A = [['0.19681547722', '-0.06553542585', '0.02377097435'],
                      ['0.39442431474', '0.29207341167', '-0.04154875213'],
                      ['0.37640306270', '0.51248582619', '0.11111111111']]
                 b = ['0.37640306270', '0.51248582619', '0.11111111111']";
    let folder = Folder::new();
    let study = study("heat-dirichlet", &folder.write("radau.toml", table), |o| {
        o.precision = Precision::DoubleDouble;
    });
    assert_eq!(study.quantity("integrated").unwrap().rows[3].spoilt, Some(Floor::RoundedTable));
    assert_eq!(warnings(&study), ["rounded-table"]);
    assert_eq!(study.quantity("graph_norm").unwrap().verdict, Verdict::Sharp);
    assert!(!study.falls_below());
}

#[test]
fn an_unstable_run_is_an_error() {
    // The θ-method with θ = 1/4 has r(∞) = −3: first it only grows, and then it overflows.
    let folder = Folder::new();
    let theta = folder.write("theta.toml", "A = [['1/4']]\nb = [1]");
    for (steps, precision) in
        [(32, Precision::F64), (2000, Precision::F64), (2000, Precision::DoubleDouble)]
    {
        let error = try_study("heat-dirichlet", &theta, |o| {
            (o.steps, o.precision) = (vec![steps], precision)
        });
        let error = error.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Numerical);
        assert!(error.message().contains("unstable") && error.message().contains("not A-stable"));
    }
}
