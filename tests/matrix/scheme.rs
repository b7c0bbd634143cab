//! The time stepper, against the scheme as the paper writes it.

use kutta::numeric::calculus::{antiderivative, derivative, post_process, sample};
use kutta::numeric::{Matrix, Method, Sparse, Stepper, System};
use proptest::prelude::*;

use crate::support::*;

/// Equations (1.2) as one dense Kronecker system: the stages, and Muₙ₊₁ by the literal (1.2c).
fn naive_step(
    (system, method, k): (&System<f64>, &Method<f64>, f64),
    u: &[f64],
    (forcing, boundary): (&Matrix<f64>, &Matrix<f64>),
) -> (Matrix<f64>, Vec<f64>) {
    let (m, n, size, q) = (method.stages(), system.equations(), system.unknowns(), method.q());
    let mut matrix = Matrix::zeros(m * size, m * size);
    let (mut rhs, mass_u, q_f) = (Vec::new(), system.mass().apply(u), q * forcing);
    for i in 0..m {
        let at = i * size;
        system.mass().entries().for_each(|(r, c, x)| matrix[(at + r, at + c)] += x);
        system.constraint().entries().for_each(|(r, c, x)| matrix[(at + n + r, at + c)] += x);
        for (r, c, x) in system.operator().entries() {
            (0..m).for_each(|j| matrix[(at + r, j * size + c)] -= k * q[(i, j)] * x);
        }
        rhs.extend((0..n).map(|r| mass_u[r] + k * q_f[(i, r)]));
        rhs.extend(boundary.row(i));
    }
    let solution = matrix.lu().unwrap().solve(&rhs);
    let stages = Matrix::from_fn(m, size, |i, j| solution[i * size + j]);
    let image = system.operator().apply(&stages.combine_rows(method.b()));
    let load = forcing.combine_rows(method.b());
    (stages, (0..n).map(|r| mass_u[r] + k * (image[r] + load[r])).collect())
}

fn assert_matches_naive(system: &System<f64>, name: &str, k: f64) {
    let (method, n, size) = (method::<f64>(name), system.equations(), system.unknowns());
    let u = scrambled(1, 1, size)[0].row(0).to_vec();
    let forcing = scrambled(2, method.stages(), n).remove(1);
    let mut boundary = scrambled(3, method.stages(), size - n).remove(2);
    if method.inverse().is_err() {
        boundary.row_mut(0).copy_from_slice(&system.constraint().apply(&u));
    }
    let stepper = Stepper::new(system, &method, k).unwrap();
    let step = stepper.step(&u, &forcing, &boundary);
    let (stages, next) = naive_step((system, &method, k), &u, (&forcing, &boundary));
    let row = |x: Vec<f64>| Matrix::from_fn(1, n, |_, j| x[j]);
    let got = [stepper.stages(&u, &step), row(system.mass().apply(&step.value))];
    assert_same_sequence(&got, &[stages, row(next)], name);
}

/// Convection and diffusion with finite elements, a Robin condition and a condition on the mean.
fn awkward_system() -> System<f64> {
    let equations = |stencil: [f64; 3]| {
        let shifted = tridiagonal(8, stencil);
        let entries =
            shifted.entries().filter(|e| (1..7).contains(&e.0)).map(|(i, j, &x)| (i, j, x));
        Sparse::from_entries(8, 8, entries).unwrap()
    };
    let conditions = [(0, 0, 3.0), (0, 1, -2.0)].into_iter().chain((0..8).map(|j| (1, j, 0.125)));
    let constraint = Sparse::from_entries(2, 8, conditions).unwrap();
    let system = System::new(equations([40.0, -50.0, 10.0]), constraint).unwrap();
    system.with_mass(&equations([0.1, 0.6, 0.1])).unwrap()
}

#[test]
fn a_step_solves_the_kronecker_system() {
    for name in INVERTIBLE.into_iter().chain(["lobatto-iiia:3", "tr-bdf2", "radau-iia:9"]) {
        assert_matches_naive(&heat(9), name, 0.1);
        assert_matches_naive(&awkward_system(), name, 0.1);
        // So long a step that the diagonal is too small a pivot.
        assert_matches_naive(&interval(9, [-900.0, 0.0, 900.0]), name, 1.0);
    }
}

#[test]
fn without_a_constraint_every_method_runs() {
    let none = Sparse::from_entries(0, 5, []).unwrap();
    let system = System::new(tridiagonal(5, [1.0, -2.0, 0.5]), none).unwrap();
    for name in ["rk4", "lobatto-iiib:3", "gauss:2"] {
        assert_matches_naive(&system, name, 0.1);
    }
}

proptest! {
    #[test]
    fn any_sparse_pattern_is_solved(
        entries in prop::collection::vec((0..12usize, 0..14usize, -9.0..9.0f64), 0..60),
    ) {
        // A skew part of any size, and a damping that keeps the stage equations solvable.
        let skew = entries.iter().filter(|e| e.1 < 12).map(|&(i, j, x)| (j, i, -x));
        let damping = (0..12).map(|i| (i, i, -1.0));
        let operator = Sparse::from_entries(12, 14, skew.chain(damping).chain(entries.clone()))?;
        let constraint = Sparse::from_entries(2, 14, [(0, 13, 2.0), (1, 12, 1.0), (1, 13, 1.0)])?;
        assert_matches_naive(&System::new(operator, constraint)?, "radau-iia:2", 5.0);
    }
}

#[test]
fn the_scheme_commutes_with_the_discrete_derivative_and_antiderivative() {
    let (system, k) = (awkward_system(), 0.05);
    for name in INVERTIBLE {
        let method = method::<f64>(name);
        let forcing =
            sample(&method, &k, 10, |t| (0..6).map(|i| (t * f64::from(i)).cos()).collect());
        let boundary = sample(&method, &k, 10, |t| vec![t.sin(), t * t]);
        let stepper = Stepper::new(&system, &method, k).unwrap();
        let run = |f: &[_], xi: &[_]| solve(&stepper, vec![0.0; 8], f, xi);
        let (stages, _) = run(&forcing, &boundary);

        // Proposition 3.7, with A⋆U = MV − F.
        let d = |sequence: &[_]| derivative(&method, &k, sequence).unwrap();
        let v = d(&stages);
        assert_same_sequence(&run(&d(&forcing), &d(&boundary)).0, &v, name);
        let on_stages = |a: &Sparse<f64>, x: &Matrix<f64>| {
            Matrix::from_fn(x.rows(), 6, |i, j| a.apply(x.row(i))[j])
        };
        let image = on_stages(system.operator(), &stages[9]);
        assert_same_sequence(&[image], &[&on_stages(system.mass(), &v[9]) - &forcing[9]], name);

        // Proposition 44.5, with its step values.
        let integral = |sequence: &[_]| antiderivative(&method, &k, sequence);
        let (x, x_values) = run(&integral(&forcing), &integral(&boundary));
        assert_same_sequence(&x, &integral(&stages), name);
        assert_relative(&x_values[10], &post_process(&method, &x).unwrap()[10], 1e-9);
    }
}

#[test]
fn where_the_scheme_is_not_defined_the_error_says_why() {
    let reason = |text: &str| {
        let tableau = kutta::load(text).or_else(|_| kutta::parse(text)).unwrap();
        let method = Method::new(&tableau).unwrap();
        Stepper::new(&heat(4), &method, 0.1).unwrap_err().to_string()
    };
    for (method, cause) in [
        ("rk4", "the method is explicit"),
        ("lobatto-iiib:3", "singular"),
        ("A = [[0], ['1/3', '1/3']]\nb = ['1/4', '3/4']", "not stiffly accurate"),
        ("A = [['1/2'], [1, 0]]\nb = [1, 0]", "stage 2 is explicit"),
    ] {
        let reason = reason(method);
        assert!(reason.contains("not defined") && reason.contains(cause), "{reason}");
    }
}

#[test]
fn a_step_on_a_pole_is_refused() {
    let none = Sparse::from_entries(0, 1, []).unwrap();
    let growth = System::new(Sparse::from_entries(1, 1, [(0, 0, 8.0)]).unwrap(), none).unwrap();
    let error = Stepper::new(&growth, &method("sdirk4"), 0.5).unwrap_err();
    assert!(error.message().contains("no unique solution"), "{error}");
}
