//! The rules that turn errors into a verdict.

use kutta::problems::{Convergence, Floor, Measurement, Verdict};
use kutta::{BigRational, Quantity, Rates};

/// Judges errors with the given rates against a prediction of 4.
fn judged(rates: &[f64], floor: f64) -> Convergence {
    judged_from(8, rates, floor)
}

fn judged_from(first: usize, rates: &[f64], floor: f64) -> Convergence {
    let findings = kutta::verify(&kutta::load("radau-iia:3").unwrap()).unwrap();
    let prediction = Rates::new(&findings, &BigRational::default()).best(Quantity::Step).clone();
    let measurement = |i: usize| {
        let error = 0.5f64.powf(rates[..i].iter().sum());
        Measurement::new(first << i, error).with_floor(Floor::RoundOff, floor)
    };
    Convergence::new("step", prediction, &(0..=rates.len()).map(measurement).collect::<Vec<_>>())
}

#[test]
fn the_last_rate_decides() {
    for (rates, verdict) in [
        (&[3.0, 3.86][..], Verdict::Sharp),
        (&[4.14], Verdict::Sharp),
        (&[4.0, 4.16], Verdict::Exceeds),
        (&[3.45, 3.45], Verdict::Below),
        (&[3.8; 9], Verdict::Below),
        (&[2.8, 2.95, 2.99], Verdict::Below),
        (&[3.0, 2.6, 2.4], Verdict::Below),
    ] {
        assert_eq!(judged(rates, 0.0).verdict, verdict, "{rates:?}");
    }
}

#[test]
fn an_unsettled_rate_is_not_called_below() {
    for rates in [&[][..], &[3.0], &[3.3, 3.6, 3.75], &[5.5, 3.2], &[3.8; 4]] {
        let table = judged(rates, 0.0);
        assert_eq!(table.verdict, Verdict::Inconclusive, "{rates:?}");
        assert!(table.reason.is_some());
    }
    assert_eq!(judged_from(2, &[3.0, 3.0], 0.0).verdict, Verdict::Inconclusive);
}

#[test]
fn spoilt_rows_stay_out_of_the_rate() {
    let rates = [4.0, 4.0, 1.0, 0.1, -0.2];
    assert_eq!(judged(&rates, 0.0).verdict, Verdict::Below);
    let table = judged(&rates, 1.5e-4);
    let spoilt: Vec<_> = table.rows.iter().map(|row| row.spoilt.is_some()).collect();
    assert_eq!(spoilt, [false, false, false, true, true, true]);
    assert_eq!(table.verdict, Verdict::Sharp);
}
