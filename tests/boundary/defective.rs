//! Convolution quadrature where δ(z) has no basis of eigenvectors.

use kutta::numeric::convolution::Quadrature;
use kutta::numeric::{Complex, DoubleDouble, Matrix, Method, Real, Scalar, Schur, calculus};

use crate::support::{gap, greatest, method, rough};

fn closest_eigenvalues(method: &Method<f64>, z: Complex<f64>) -> f64 {
    let lambda = Schur::new(&calculus::delta(method, &z).unwrap()).unwrap().eigenvalues();
    let pairs = (0..lambda.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
    pairs.map(|(i, j)| (lambda[i] - lambda[j]).norm()).fold(f64::MAX, f64::min)
}

/// The errors of 1/s, s and √s·√s, and the evaluations beyond one for each point and stage.
fn on_circle<T: Real>(method: &Method<T>, steps: usize, points: usize, radius: T) -> (f64, usize) {
    let (k, g) = (T::one(), rough(steps, method.stages(), 1));
    let quadrature = Quadrature::on_circle(method, k.clone(), steps, points, radius).unwrap();
    let derivative = calculus::derivative(method, &k, &g).unwrap();
    let half = quadrature.apply(Scalar::sqrt, &g).unwrap();
    let error = greatest([
        gap(
            &quadrature.apply(Complex::inv, &g).unwrap(),
            &calculus::antiderivative(method, &k, &g),
        ),
        gap(&quadrature.apply(Complex::clone, &g).unwrap(), &derivative),
        gap(&quadrature.apply(Scalar::sqrt, &half).unwrap(), &derivative),
    ]);
    (error, quadrature.frequencies().count() - (points / 2 + 1) * method.stages())
}

/// Eigenvalues collide at z = 1/r(λ) where r′(λ) = 0.
fn collisions<T: Real>() -> [(&'static str, T); 2] {
    let (root, number) = (T::from_f64(3.0).sqrt(), T::from_f64);
    [
        ("radau-iia:2", number(3.0) * &root - number(5.0)),
        ("gauss:2", number(7.0) - number(4.0) * root),
    ]
}

#[test]
fn a_circle_may_pass_through_a_real_collision() {
    for (spec, z) in collisions::<f64>() {
        assert!(closest_eigenvalues(&method(spec), z.into()) < 1e-6);
        for offset in [0.0, 1e-13, 1e-9, 1e-5, 1e-3] {
            let (error, _) = on_circle(&method(spec), 3, 32, z + offset);
            assert!(error < 2e-13, "{spec}, {offset:e} from the collision: {error:e}");
        }
        assert_eq!(on_circle(&method(spec), 3, 64, 0.5).1, 0, "far from it, nothing is spent");
    }
    for (spec, z) in collisions::<DoubleDouble>() {
        let (error, _) = on_circle(&method(spec), 3, 64, z);
        assert!(error < 1e-28, "{spec} in double-double: {error:e}");
    }
}

#[test]
fn a_circle_may_pass_a_complex_collision() {
    // For Radau IIA 3, r = N/D, and N′D − ND′ has a pair of complex roots.
    let radau = method("radau-iia:3");
    let n = |x: Complex<f64>| 60.0 + x * (24.0 + 3.0 * x);
    let d = |x: Complex<f64>| 60.0 - x * (36.0 - x * (9.0 - x));
    let slope = |x| (24.0 + 6.0 * x) * d(x) + n(x) * (36.0 - x * (18.0 - 3.0 * x));
    let newton = |x: Complex<f64>, _| x - slope(x) * 1e-7 / (slope(x + 1e-7) - slope(x));
    let lambda = (0..30).fold(Complex::new(3.0, 2.0), newton);
    let z = d(lambda) / n(lambda);
    assert!((z.re - 0.0046).abs() < 1e-4 && (z.im.abs() - 0.0692).abs() < 1e-4, "{z}");

    let miss = |points: &usize| {
        let index = z.arg() / std::f64::consts::TAU * *points as f64;
        (index - index.round()).abs() / *points as f64
    };
    let points = (16..2000).min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap();
    let (error, extra) = on_circle(&radau, 3, points, z.norm());
    assert!(error < 2e-13 && extra > 0, "{error:e}");
}

#[test]
fn a_circle_may_shrink_onto_the_jordan_block_of_an_sdirk() {
    for spec in ["crouzeix-3", "alexander-3", "sdirk4"] {
        for radius in [1e-3, 1e-8, 1e-30] {
            let (error, _) = on_circle(&method(spec), 1, 8, radius);
            assert!(error < 1e-10, "{spec}, radius {radius:e}: {error:e}");
        }
    }
}

/// Stages that b does not see keep their Jordan block, or their double eigenvalue, for every z.
#[test]
fn delta_may_be_defective_everywhere() {
    let rationals = |row: [&str; 3]| row.map(|text| text.parse().unwrap()).to_vec();
    for coupling in ["1", "0"] {
        let q = [["1", "0", "0"], ["0", "1/2", "0"], ["0", coupling, "1/2"]].map(rationals);
        let method = Method::<f64>::from_rationals(&q, &rationals(["1", "0", "0"])).unwrap();
        let weights = Quadrature::new(&method, 1.0, 10).unwrap().weights(Complex::inv).unwrap();
        // The weights of 1/s are Q, and then 1bᵀ for ever.
        let mut exact = vec![Matrix::from_fn(3, 3, |_, j| method.b()[j]); 10];
        exact[0] = method.q().clone();
        assert!(gap(&weights, &exact) < 1e-12);
    }
}
