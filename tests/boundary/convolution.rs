//! Convolution quadrature against the recurrences of the calculus, closed forms and the stepper.

use kutta::ErrorKind;
use kutta::numeric::convolution::Quadrature;
use kutta::numeric::{
    Complex, Computation, DoubleDouble, Matrix, Method, Precision, Real, Scalar, Sparse, Stepper,
    System, calculus,
};

use crate::support::{gap, greatest, method, rough};

type C = Complex<f64>;

/// Stiffly accurate or not, with r(∞) = 0, 1, −1 and in between, diagonalisable or not.
const METHODS: [&str; 8] = [
    "radau-iia:1",
    "radau-iia:3",
    "radau-ia:2",
    "gauss:2",
    "gauss:3",
    "lobatto-iiic:3",
    "crouzeix-3",
    "sdirk4",
];

/// How far s, 1/s and √s·√s are from the recurrences of Lemma 2.6.
struct CalculusGap(&'static str, usize);

impl Computation for CalculusGap {
    type Output = f64;

    fn run<T: Real>(self) -> kutta::Result<f64> {
        let (method, steps, k) = (method::<T>(self.0), self.1, T::from_f64(0.3));
        let g = rough(steps, method.stages(), 2);
        let quadrature = Quadrature::new(&method, k.clone(), steps)?;
        let derivative = calculus::derivative(&method, &k, &g)?;
        let integral = calculus::antiderivative(&method, &k, &g);
        let half = quadrature.apply(Scalar::sqrt, &g)?;
        Ok(greatest([
            gap(&quadrature.apply(Complex::clone, &g)?, &derivative),
            gap(&quadrature.apply(Complex::inv, &g)?, &integral),
            gap(&quadrature.solve(Complex::clone, &g)?, &integral),
            gap(&quadrature.apply(Scalar::sqrt, &half)?, &derivative),
        ]))
    }
}

#[test]
fn s_and_its_inverse_are_the_discrete_derivative_and_integral() {
    for spec in METHODS {
        for steps in [1, 2, 37] {
            let gap = Precision::F64.run(CalculusGap(spec, steps)).unwrap();
            assert!(gap < 1e-10, "{spec}, {steps} steps: {gap:e}");
        }
        let gap = Precision::DoubleDouble.run(CalculusGap(spec, 20)).unwrap();
        assert!(gap < 1e-22, "{spec} in double-double: {gap:e}");
    }
}

#[cfg(feature = "gmp")]
#[test]
fn scalar_symbols_work_with_any_number_of_bits() {
    for spec in ["radau-iia:3", "gauss:2", "sdirk4"] {
        let gap = Precision::Bits(256).run(CalculusGap(spec, 12)).unwrap();
        assert!(gap < 1e-57, "{spec}: {gap:e}");
    }
}

fn coupling(s: &C) -> Matrix<C> {
    Matrix::from_fn(2, 2, |i, j| [[s.sqrt() + 2.0, (-s).exp()], [(s + 1.0).inv(), s + 1.0]][i][j])
}

fn mixing(s: &C) -> Matrix<C> {
    Matrix::from_fn(3, 2, |i, j| (s + i as f64).powi(j as i32 - 1))
}

#[test]
fn products_of_symbols_are_compositions() {
    for spec in METHODS {
        let method = method(spec);
        let (quadrature, g) =
            (Quadrature::new(&method, 0.2, 24).unwrap(), rough(24, method.stages(), 2));
        let inner = quadrature.apply(coupling, &g).unwrap();
        let product = quadrature.apply(|s| &mixing(s) * &coupling(s), &g).unwrap();
        assert!(gap(&quadrature.apply(mixing, &inner).unwrap(), &product) < 1e-9, "{spec}");
        assert!(gap(&quadrature.solve(coupling, &inner).unwrap(), &g) < 1e-9, "{spec}");
    }
}

#[test]
fn a_fractional_integral_converges_to_its_closed_form() {
    // The half-integral of t⁶ is Γ(7)/Γ(15/2) t^(13/2). The rate is min(p, q + 1 + ½).
    let exact = 720.0 * 128.0 / (135_135.0 * std::f64::consts::PI.sqrt());
    for (spec, rate) in [("radau-iia:2", 3.0), ("radau-iia:3", 4.5), ("radau-ia:3", 3.5)] {
        let method = method::<f64>(spec);
        let error = |steps: usize| {
            let k = 1.0 / steps as f64;
            let g = calculus::sample(&method, &k, steps, |t| vec![t.powi(6)]);
            let stages = Quadrature::new(&method, k, steps).unwrap().apply(|s| s.powf(-0.5), &g);
            (calculus::post_process(&method, &stages.unwrap()).unwrap()[steps][0] - exact).abs()
        };
        let observed = (error(32) / error(64)).log2();
        assert!(error(64) < 1e-5 && (observed - rate).abs() < 0.25, "{spec}: rate {observed}");
    }
}

#[test]
fn the_weights_of_implicit_euler_are_binomial_coefficients() {
    let (k, steps) = (DoubleDouble::from_f64(0.25), 200);
    let quadrature = Quadrature::new(&method("radau-iia:1"), k, steps).unwrap();
    // √(k/(1 − z)) = √k Σ (2n)!/(2ⁿn!)² zⁿ.
    let mut exact = k.sqrt();
    for (n, weight) in quadrature.weights(|s| Scalar::sqrt(s).inv()).unwrap().iter().enumerate() {
        assert!((weight[(0, 0)] - exact).magnitude() < 1e-24, "weight {n}");
        exact *= DoubleDouble::from_usize(2 * n + 1) / DoubleDouble::from_usize(2 * n + 2);
    }
}

#[test]
fn the_transform_agrees_with_the_plain_sum_over_the_weights() {
    let (steps, stages) = (21, 3);
    let quadrature = Quadrature::new(&method("gauss:3"), 0.1, steps).unwrap();
    let (weights, g) = (quadrature.weights(mixing).unwrap(), rough(steps, stages, 2));
    let sum = |n: usize| {
        let terms: Vec<_> = (0..=n).map(|j| weights[n - j].apply(g[j].entries())).collect();
        Matrix::from_fn(stages, 3, |i, j| terms.iter().map(|term| term[3 * i + j]).sum())
    };
    let plain: Vec<_> = (0..steps).map(sum).collect();
    assert!(gap(&quadrature.apply(mixing, &g).unwrap(), &plain) < 1e-10);
}

/// u̇ = u_xx + F on 8 points, of which the first and the last are given by Ξ.
#[test]
fn the_resolvent_reproduces_the_time_stepper() {
    let (n, steps, k) = (8, 30, 0.05);
    let stencil = |i: usize| [(i, i - 1, 49.0), (i, i, -98.0), (i, i + 1, 49.0)];
    let operator = Sparse::from_entries(n, n, (1..n - 1).flat_map(stencil)).unwrap();
    let constraint = Sparse::from_entries(2, n, [(0, 0, 1.0), (1, n - 1, 1.0)]).unwrap();
    let system = System::new(operator, constraint).unwrap();
    let pencil = |s: &C| {
        Matrix::from_fn(n, n, |i, j| match i.abs_diff(j) {
            _ if i == 0 || i == n - 1 => C::from(f64::from(i == j)),
            0 => s + 98.0,
            1 => C::from(-49.0),
            _ => C::ZERO,
        })
    };
    for spec in METHODS {
        let method = method(spec);
        let (m, stepper) = (method.stages(), Stepper::new(&system, &method, k).unwrap());
        let data = rough(steps, m, n);
        let stages = Quadrature::new(&method, k, steps).unwrap().solve(pencil, &data).unwrap();
        let values = calculus::post_process(&method, &stages).unwrap();
        let mut u = vec![0.0; n];
        for (step, data) in data.iter().enumerate() {
            let forcing = Matrix::from_fn(m, n - 2, |i, j| data[(i, j + 1)]);
            u = stepper
                .step(&u, &forcing, &Matrix::from_fn(m, 2, |i, j| data[(i, j * (n - 1))]))
                .value;
            let gap = greatest(u.iter().zip(&values[step + 1]).map(|(x, y)| (x - y).abs()));
            assert!(gap < 1e-9, "{spec}, step {step}: {gap:e}");
        }
    }
}

#[test]
fn conjugate_symmetry_halves_the_evaluations() {
    let quadrature =
        Quadrature::on_circle(&method::<f64>("radau-iia:3"), 0.1, 64, 64, 0.8).unwrap();
    assert_eq!(quadrature.frequencies().count(), 3 * 33);
}

#[test]
fn unusable_methods_and_circles_are_refused() {
    let radau = method::<f64>("radau-iia:2");
    let refusal = |k, steps, points, radius| {
        Quadrature::on_circle(&radau, k, steps, points, radius).unwrap_err().to_string()
    };
    assert!(refusal(0.0, 4, 8, 0.5).contains("step size"));
    assert!(refusal(f64::NAN, 4, 8, 0.5).contains("step size"));
    assert!(refusal(0.1, 0, 8, 0.5).contains("one step"));
    assert!(refusal(0.1, 9, 8, 0.5).contains("points"));
    assert!(refusal(0.1, 4, 8, 1.0).contains("radius"));
    assert_eq!(Quadrature::new(&radau, 0.1, usize::MAX).unwrap_err().kind(), ErrorKind::Limit);

    let of_method = |method| Quadrature::<f64>::new(&method, 0.1, 40).unwrap_err().to_string();
    assert!(of_method(method("lobatto-iiia:3")).contains("singular"));
    let rational = |text: &str| text.parse().unwrap();
    for theta in ["1/4", "-1"] {
        let unstable = Method::from_rationals(&[vec![rational(theta)]], &[rational("1")]).unwrap();
        assert!(of_method(unstable).contains("not A-stable"), "θ = {theta}");
    }
}

#[test]
fn unusable_symbols_and_data_are_refused() {
    let quadrature = Quadrature::new(&method::<f64>("radau-iia:2"), 0.1, 8).unwrap();
    let g = rough(8, 2, 3);
    let refusal = |result: kutta::Result<_>| result.unwrap_err().to_string();
    assert!(refusal(quadrature.apply(C::clone, &g[1..])).contains("8 matrices"));
    assert!(refusal(quadrature.apply(C::clone, &rough(8, 3, 1))).contains("2 rows"));
    assert!(refusal(quadrature.apply(coupling, &g)).contains("does not fit"));
    assert!(refusal(quadrature.solve(mixing, &g)).contains("does not fit"));
    assert!(refusal(quadrature.solve(|_| C::ZERO, &g)).contains("no inverse"));
    assert!(refusal(quadrature.apply(|s| s / 0.0, &g)).contains("not finite"));
    assert!(refusal(quadrature.apply(|s| s * C::I, &g)).contains("not real"));
    let wavering = |s: &C| Matrix::<C>::identity(if s.im > 5.0 { 2 } else { 1 });
    assert!(refusal(quadrature.weights(wavering)).contains("differ in shape"));
}
