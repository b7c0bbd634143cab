//! The lifting, the norm and ρₖ(T).

use kutta::numeric::{Sparse, System, rho};

use crate::support::{INVERTIBLE, assert_relative, heat, interval, method, tridiagonal};

#[test]
fn the_lifting_is_a_hyperbolic_sine() {
    // The grid function sinh(θi) solves u = Δu if 2(cosh θ − 1) = h².
    let theta = f64::acosh(1.0 + 0.5 / 256.0);
    let sinh = |i: u32| (theta * f64::from(i)).sinh() / (theta * 16.0).sinh();
    let expected: Vec<_> = (0..=16).map(|i| 3.0 * sinh(16 - i) + 2.0 * sinh(i)).collect();
    assert_relative(&heat(16).lift(&[3.0, 2.0]).unwrap(), &expected, 1e-12);
}

fn finite_elements(cells: usize, stencil: [f64; 3]) -> System<f64> {
    let mass = tridiagonal(cells + 1, [1.0, 4.0, 1.0].map(|x| x / (6 * cells) as f64));
    interval(cells, stencil).with_mass(&mass).unwrap()
}

#[test]
fn with_a_mass_matrix_the_norm_is_that_of_l2() {
    // The hat function on (0, 1) has ∫u² = 1/3.
    let system = finite_elements(4, [4.0, -8.0, 4.0]);
    let hat = system.mass().apply(&[0.0, 0.5, 1.0, 0.5, 0.0]);
    assert_relative(&[system.norm(&hat)], &[f64::sqrt(1.0 / 3.0)], 1e-14);
}

#[test]
fn rho_is_at_most_one_for_dissipative_operators() {
    let transport = [-0.5, 0.0, 0.5];
    let systems =
        [heat(12), interval(12, transport.map(|x| 24.0 * x)), finite_elements(12, transport)];
    for name in INVERTIBLE {
        for (system, k) in systems.iter().flat_map(|system| [(system, 0.01), (system, 1.0)]) {
            let rho = rho(system, &method(name), k, 20).unwrap();
            assert!((1.0..1.0 + 1e-12).contains(&rho), "{name} with k = {k}: {rho}");
        }
    }
}

fn unconstrained(size: usize, entries: &[(usize, usize, f64)]) -> System<f64> {
    let operator = Sparse::from_entries(size, size, entries.iter().copied()).unwrap();
    System::new(operator, Sparse::from_entries(0, size, []).unwrap()).unwrap()
}

#[test]
fn rho_sees_an_unstable_method() {
    // r(−3) = 11/8.
    let (rk4, expected) = (method("rk4"), 1.375f64.powi(10));
    let system = unconstrained(2, &[(0, 0, -1.0), (1, 1, -30.0)]);
    assert_relative(&[rho(&system, &rk4, 0.1, 10).unwrap()], &[expected], 1e-12);
}

#[test]
fn rho_sees_the_hump_of_a_non_normal_operator() {
    // ‖exp(tA)‖ = e^−t (5t + √(1 + 25t²)), whose maximum is at t = √24/5.
    let system = unconstrained(2, &[(0, 0, -1.0), (0, 1, 10.0), (1, 1, -1.0)]);
    let t = f64::sqrt(24.0) / 5.0;
    let got = rho(&system, &method("radau-iia:3"), t / 50.0, 400).unwrap();
    assert_relative(&[got], &[(-t).exp() * (5.0 * t + 5.0)], 1e-9);
}
