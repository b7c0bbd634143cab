//! A user's own problems.

use kutta::numeric::{Precision, Sparse};
use kutta::problems::{Study, Verdict};

use crate::support::*;

fn verdicts(study: &Study) -> Vec<Verdict> {
    study.quantities.iter().map(|quantity| quantity.verdict).collect()
}

#[test]
fn a_file_can_restate_the_built_in_problem() {
    let folder = Folder::new();
    let text = format!("mu = 0.25\n{}{}", folder.write_heat(256), solution("t^8", 256));
    let own = study(&folder.write("heat.toml", text), "radau-iia:3", |_| {});
    let built_in = study("heat-dirichlet", "radau-iia:3", |_| {});
    for quantity in &built_in.quantities {
        assert_relative(&errors(&own, quantity.name), &errors(&built_in, quantity.name), 1e-9);
    }
    assert_eq!((own.problem.as_str(), verdicts(&own)), ("heat", vec![Verdict::Sharp; 5]));
}

#[test]
fn self_convergence_finds_the_errors_of_the_manufactured_solution() {
    let folder = Folder::new();
    let profile: Vec<f64> = (0..=256).map(|i| 1.0 + (f64::from(i) / 256.0).powi(2)).collect();
    let text = format!(
        "mu = '1/4'\n{}forcing = [{{ time = '8*t^7', vector = {profile:?} }}, {{ time = 't^8', vector = -2 }}]
         boundary = {{ time = 't^8', vector = [1, 2] }}",
        folder.write_heat(256)
    );
    let own = study(&folder.write("data.toml", text), "radau-iia:3", |o| o.steps = vec![16, 32]);
    let built_in = study("heat-dirichlet", "radau-iia:3", |o| o.steps = vec![16, 32]);
    for quantity in &built_in.quantities {
        assert_relative(&errors(&own, quantity.name), &errors(&built_in, quantity.name), 0.02);
    }
}

#[test]
fn the_l_shape_shows_the_predicted_rates() {
    for file in ["manufactured", "heated-wall"] {
        let path = format!("{}/examples/l-shape/{file}.toml", env!("CARGO_MANIFEST_DIR"));
        let study = study(&path, "radau-iia:3", |_| {});
        assert_eq!(verdicts(&study), [Verdict::Sharp; 5], "{study:#?}");
        assert_eq!(warnings(&study), [""; 0]);
    }
}

#[test]
fn finite_elements_show_the_predicted_rates() {
    let folder = Folder::new();
    folder.write_heat(256);
    folder.write_matrix("K.mtx", &tridiagonal(257, [-256.0, 512.0, -256.0]));
    folder.write_matrix("M.mtx", &tridiagonal(257, [1.0, 4.0, 1.0].map(|x| x / 1536.0)));
    let keys =
        "mu = '1/4'\nend_time = 2\nstiffness = 'K.mtx'\nmass = 'M.mtx'\nconstraint = 'B.mtx'\n";
    let path = folder.write("fem.toml", keys.to_owned() + &solution("t^8", 256));
    let study = study(&path, "lobatto-iiic:3", |_| {});
    assert_eq!(verdicts(&study), [Verdict::Sharp; 5], "{study:#?}");
}

#[test]
fn predictions_are_withdrawn_where_their_hypotheses_fail() {
    let folder = Folder::new();
    let keys = format!("mu = '1/4'\n{}", folder.write_heat(64));
    for (given, predicted) in [
        (solution("cos(t)", 64), [true, false, false, false, false]),
        (solution("sin(t)", 64), [true, true, false, false, true]),
        (solution("1 - cos(t)", 64), [true; 5]),
        (solution("t - sin(t)", 64), [true; 5]),
        (solution("exp(-1/t)", 64), [true; 5]),
        (solution("t^2.5", 64), [false; 5]),
        ("boundary = { time = 't^2', vector = 1 }".to_owned(), [false; 5]),
    ] {
        let study = study(&folder.write("p.toml", format!("{keys}{given}")), "radau-iia:2", |_| {});
        let got: Vec<_> = study.quantities.iter().map(|q| q.prediction.rate.is_ok()).collect();
        assert_eq!(got, predicted, "{given}");
        assert!(!study.falls_below(), "{study:#?}");
    }
}

/// The step errors of u̇ = Au + F with three unknowns and no constraint.
fn ode_errors(matrix: impl AsRef<[u8]>, time: &str) -> Vec<f64> {
    let folder = Folder::new();
    folder.write("A.mtx", matrix);
    let text =
        format!("mu = 9\noperator = 'A.mtx'\n[solution]\ntime = '{time}'\nvector = [1, 2, 4]");
    errors(&study(&folder.write("ode.toml", text), "rk4", |o| o.steps = vec![8]), "step")
}

const GENERAL: &str =
    "%%MatrixMarket matrix coordinate real general\n3 3 4\n1 1 -2\n2 1 1\n1 2 1\n3 3 -1\n";

#[test]
fn matrix_market_files_are_read_as_programs_write_them() {
    let utf16: Vec<u8> =
        format!("\u{feff}{GENERAL}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let expected = ode_errors(GENERAL, "t^6");
    for same in [
        &b"%%MatrixMarket matrix coordinate integer symmetric\n%\n3 3 3\n1 1 -2\n2 1 1\n3 3 -1"[..],
        b"%%MatrixMarket MATRIX Coordinate Real Symmetric\r\n% caf\xe9\r\n\r\n 3 3 3\r\n1\t1 -2.0D+00\r\n1 2 +1.\r\n3 3 -1E0\r\n",
        b"%%MatrixMarket matrix coordinate real general\n3 3 6\n1 1 -1\n2 1 1\n1 2 1\n3 3 -1\n1 1 -1\n2 2 0\n",
        b"%%MatrixMarket matrix array real general\n3 3\n-2\n1\n0\n1\n0\n0\n0\n0\n-1\n",
        b"%%MatrixMarket matrix array real symmetric\n3 3\n-2\n1\n0\n0\n0\n-1\n",
        b"%%MatrixMarket matrix array real symmetric\n3 3\n-0.2+001\n10.-001\n0.123-400\n0\n0\n-1\n",
 &utf16, ] {
        assert_eq!(ode_errors(same, "t^6"), expected, "{}", String::from_utf8_lossy(same));
    }
    let rotation =
        ode_errors("%%MatrixMarket matrix coordinate real general\n3 3 2\n2 1 1\n1 2 -1", "t^6");
    assert_ne!(rotation, expected);
    for same in [
        "%%MatrixMarket matrix coordinate pattern skew-symmetric\n3 3 1\n2 1",
        "%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n0\n0",
        "%%MatrixMarket matrix array real general\n3 3\n0\n1\n0\n-1\n0\n0\n0\n0\n0",
    ] {
        assert_eq!(ode_errors(same, "t^6"), rotation, "{same}");
    }
}

#[test]
fn formulas_that_are_equal_give_equal_errors() {
    for (formula, same) in [
        ("-t**2^3 / 4", "(0 - 0.25) * t*t*t*t * t^4"),
        ("sin(2*pi*t)", "2 * sin(π*t) * cos(pi * t)"),
        ("(1 + t)^1.5", "sqrt(1 + t) * exp(log(t + 1))"),
        ("2^t - 1e-1 - t", "exp(t * ln(2)) - (t + 1/10)"),
        ("1 / (2 - t)", "(2 - t)^-1"),
        ("tanh(3t - 1) + sech(t)", "sinh(3*t - 1) / cosh(1 - 3*t) + 2 / (exp(t) + exp(-t))"),
        ("atan(tan(t))^5", "max(t, -1) * abs(-t)^3 * min(2, t)"),
        ("1 / (1 + exp(-3000 * (t - 0.47)))", "(1 + tanh(1500 * (t - 0.47))) / 2"),
    ] {
        assert_relative(&ode_errors(GENERAL, formula), &ode_errors(GENERAL, same), 1e-7);
    }
}

#[test]
fn a_manufactured_solution_is_differentiated_and_integrated_to_full_precision() {
    let folder = Folder::new();
    folder.write("A.mtx", GENERAL);
    let time =
        "sqrt(2 + t) * sin(t) / exp(t) + log(3 + cos(t))^1.5 + erf(2*t) + tanh(t) * atan(t / 2)";
    let text = format!("mu = 99\noperator = 'A.mtx'\nsolution = {{ time = '{time}', vector = 1 }}");
    let study = study(&folder.write("ode.toml", text), "radau-iia:12", |o| {
        (o.precision, o.steps) = (Precision::DoubleDouble, vec![32]);
    });
    assert!(study.quantities.iter().all(|quantity| quantity.rows[0].error < 1e-28), "{study:#?}");
}

#[test]
fn an_initial_value_decays_like_the_stability_function() {
    // Implicit Euler for u̇ = −u from u(0) = 3: one step against four.
    let folder = Folder::new();
    folder.write_matrix("A.mtx", &Sparse::from_entries(1, 1, [(0, 0, -1.0)]).unwrap());
    let path = folder.write("decay.toml", "mu = 9\noperator = 'A.mtx'\ninitial = [3]");
    let study = study(&path, "radau-iia:1", |o| o.steps = vec![1]);
    assert_relative(&errors(&study, "step"), &[3.0 * (0.5 - 0.8f64.powi(4))], 1e-14);
}

#[test]
fn a_stiffness_matrix_given_as_the_operator_is_noticed() {
    let folder = Folder::new();
    let keys = folder.write_heat(16).replace("operator", "stiffness");
    let path = folder.write("p.toml", format!("mu = 0\n{keys}{}", solution("t^8", 16)));
    let message = try_study(&path, "radau-iia:3", |_| {}).unwrap_err().to_string();
    assert!(message.contains("unstable") && message.contains("stiffness"), "{message}");
}
