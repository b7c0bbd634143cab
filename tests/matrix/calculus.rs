//! The discrete calculus, against the identities of the paper.

use kutta::numeric::calculus::{antiderivative, delta, derivative, post_process, sample};
use kutta::numeric::{Complex, DoubleDouble, Matrix, Real, Scalar, Schur};

use crate::support::{INVERTIBLE, assert_relative, assert_same_sequence, method, scrambled};

/// In the unit disc, with points where eigenvalues of δ(z) collide.
const POINTS: [Complex<f64>; 6] = [
    Complex::new(0.0, 0.0),
    Complex::new(0.0046, 0.0692),
    Complex::new(0.0718, 0.0),
    Complex::new(-0.9, 0.1),
    Complex::new(0.3, -0.8),
    Complex::new(0.99, 0.01),
];

#[test]
fn the_two_forms_of_delta_agree() {
    for name in INVERTIBLE {
        let method = method::<f64>(name);
        let (q, b, m) = (method.q(), method.b(), method.stages());
        for z in POINTS {
            let first = Matrix::from_fn(m, m, |i, j| q[(i, j)] + z / (1.0 - z) * b[j]);
            let product = &first * &delta(&method, &z).unwrap();
            assert!((&product - &Matrix::identity(m)).magnitude() < 1e-10, "{name} at {z}");
        }
    }
}

#[test]
fn the_spectrum_of_delta_solves_r_times_z_equals_one() {
    for name in INVERTIBLE {
        let method = method::<f64>(name);
        for z in &POINTS[1..] {
            for w in Schur::new(&delta(&method, z).unwrap()).unwrap().eigenvalues() {
                assert!(w.re > 0.0, "{name} at {z}");
                assert!(
                    (method.stability_function(&w).unwrap() * z - 1.0).norm() < 1e-8,
                    "{name} at {z}"
                );
            }
        }
    }
}

#[test]
fn delta_is_the_symbol_of_the_discrete_derivative() {
    let (k, z) = (0.25, Complex::new(0.3, 0.2));
    let transform = |sequence: &[Matrix<f64>]| {
        let horner = |sum: Matrix<_>, u: &Matrix<f64>| &sum.map(|x| x * z) + &u.to_complex();
        sequence.iter().rev().fold(Matrix::zeros(sequence[0].rows(), 2), horner)
    };
    for name in INVERTIBLE {
        let method = method::<f64>(name);
        let u = scrambled(50, method.stages(), 2);
        let expected = &delta(&method, &z).unwrap().map(|x| x / k) * &transform(&u);
        let got = transform(&derivative(&method, &k, &u).unwrap());
        assert!((&got - &expected).magnitude() < 1e-10, "{name}");
    }
}

#[test]
fn derivative_and_antiderivative_invert_each_other() {
    for name in INVERTIBLE {
        let (method, k) = (method::<f64>(name), 0.1);
        let u = scrambled(12, method.stages(), 3);
        let there_and_back = derivative(&method, &k, &antiderivative(&method, &k, &u)).unwrap();
        assert_same_sequence(&there_and_back, &u, name);
        let back_and_there = antiderivative(&method, &k, &derivative(&method, &k, &u).unwrap());
        assert_same_sequence(&back_and_there, &u, name);
    }
}

#[test]
fn lemma_2_7_holds_just_for_stiffly_accurate_methods() {
    let k = 0.2;
    for (name, holds) in [("radau-iia:3", true), ("sdirk4", true), ("gauss:2", false)] {
        let method = method::<f64>(name);
        let samples = sample(&method, &k, 5, |t| vec![t.sin()]);
        let increments = samples[4].map(|f| (f - f64::sin(4.0 * k)) / k);
        let local = &method.q().inverse().unwrap() * &increments;
        let distance = (&derivative(&method, &k, &samples).unwrap()[4] - &local).magnitude();
        assert_eq!(distance < 1e-11, holds, "{name}: {distance}");
    }
}

#[test]
fn the_discrete_antiderivative_has_the_orders_of_lemma_5_2() {
    for (name, p) in [("radau-iia:2", 3.0), ("radau-iia:3", 5.0), ("gauss:2", 4.0), ("sdirk4", 4.0)]
    {
        let method = method::<f64>(name);
        // For f = exp: the error at T = 1, its last increment, and the error at the stage level.
        let errors = |steps: usize| {
            let k = 1.0 / steps as f64;
            let integral =
                antiderivative(&method, &k, &sample(&method, &k, steps, |t| vec![t.exp()]));
            let values = post_process(&method, &integral).unwrap();
            let d = |n: usize| f64::exp_m1(n as f64 * k) - values[n][0];
            let exact = sample(&method, &k, steps, |t| vec![t.exp_m1()]);
            let stages = (&exact[steps - 1] - &integral[steps - 1]).combine_rows(method.b());
            [d(steps), d(steps) - d(steps - 1), k * stages[0]]
        };
        let (coarse, fine) = (errors(16), errors(32));
        for (i, expected) in [p, p + 1.0, p + 1.0].into_iter().enumerate() {
            let rate = (coarse[i] / fine[i]).log2();
            assert!((rate - expected).abs() < 0.15, "{name}: {rate} for {expected}");
        }
    }
}

#[test]
fn d0_is_the_least_real_part_of_a_pole() {
    // The poles are 2 ± i√2, 3 ± i√3 and 4.
    let d0 = ["radau-iia:2", "gauss:2", "sdirk4"].map(|name| method::<f64>(name).d0().unwrap());
    assert_relative(&d0, &[2.0, 3.0, 4.0], 1e-14);
}

#[test]
fn a_singular_method_has_no_discrete_derivative() {
    for name in ["lobatto-iiia:3", "lobatto-iiib:4", "rk4"] {
        let error = delta(&method::<f64>(name), &Complex::ZERO).unwrap_err();
        assert!(error.message().contains("singular"), "{name}");
    }
}

#[test]
fn coefficients_are_rounded_once() {
    let radau = method::<DoubleDouble>("radau-iia:3");
    let number = DoubleDouble::from_usize;
    let node = (number(4) - number(6).sqrt()) / number(10);
    assert!((radau.c()[0] - node).magnitude() < 1e-31);

    // Inverting in f64 would leave round-off in all of these.
    let radau = method::<f64>("radau-iia:12");
    let inverse = radau.inverse().unwrap();
    assert_eq!((inverse.r_infinity, radau.c()[11]), (0.0, 1.0));
    assert_eq!(inverse.weights, Matrix::<f64>::identity(12).row(11));
    assert_eq!(inverse.matrix[(11, 11)], (12.0 * 12.0 + 1.0) / 2.0);
    assert_eq!(method::<f64>("gauss:7").inverse().unwrap().r_infinity, -1.0);
}
