//! A correct method is not blamed for a problem that misses a hypothesis, and a wrong claim still is.

use kutta::numeric::Sparse;
use kutta::problems::{Study, Verdict};

use crate::support::*;

fn heat_study(given: &str, method: &str, mu: &str) -> Study {
    let folder = Folder::new();
    study(
        &folder.write("p.toml", format!("mu = '{mu}'\n{}{given}", folder.write_heat(256))),
        method,
        |_| {},
    )
}

fn boundary(time: &str) -> String {
    format!("boundary = {{ time = '{time}', vector = [1, 2] }}")
}

fn example(name: &str) -> String {
    format!("{}/examples/bar/{name}.toml", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn a_fractional_power_is_seen_behind_any_other() {
    for (time, is_smooth) in [
        ("t^2 + t^2.5", false),
        ("1 + t^2.5", false),
        ("t^2 * exp(sqrt(t))", false),
        ("t^2 + t^3 * log(t)", false),
        ("sin(t^2) / (1 + t^1.5)", false),
        ("t^2 + t^9.5", true),
        ("t^2 * sqrt(1 + t)", true),
        ("t^2 + exp(-1/t) * sqrt(t)", true),
    ] {
        let study = heat_study(&solution(time, 256), "radau-iia:3", "1/4");
        assert_eq!(study.quantities[0].prediction.rate.is_ok(), is_smooth, "{time}");
        assert!(!study.falls_below(), "{study:#?}");
    }
}

#[test]
fn data_that_the_steps_do_not_resolve_give_no_verdict() {
    for time in [
        "t^8 / (1 + exp(-800 * (t - 0.5)))",
        "t^8 * (1 + 1e-3 * tanh(500 * (t - 0.41)))",
        "t^8 * (1 + 1e-4 * sin(1500 * t))",
        "max(0, t - 0.3)^2",
        "t^8 * (1 - t)^1.5",
    ] {
        for method in ["radau-iia:3", "sdirk4"] {
            let study = heat_study(&boundary(time), method, "1/4");
            assert!(!study.falls_below(), "{time}: {study:#?}");
        }
    }
    assert!(heat_study(&boundary("t^8 * cos(3*t)"), "radau-iia:3", "1").falls_below());
}

#[test]
fn flat_functions_are_continued_where_nodes_lie_outside() {
    // Crouzeix's method has the nodes 1.07 and −0.07.
    for time in [
        "exp(-1/t)",
        "exp(-1/(t*(1 - t)))",
        "exp(1/((2*t - 1)^2 - 1))",
        "exp(-1/t) / (exp(-1/t) + exp(-1/(1 - t)))",
        "1 / (1 + exp(1/t - 1/(1 - t)))",
        "exp(-1/max(0, 1 - 5*(t - 0.5)^2))",
        "exp(-200*(t - 0.5)^2)",
        "t^9 * log(t)",
    ] {
        let study = heat_study(&boundary(time), "crouzeix-3", "1/4");
        let step = &study.quantities[0];
        assert!(step.prediction.rate.is_ok() && !study.falls_below(), "{time}: {study:#?}");
        assert!(step.rows[3].error < step.rows[0].error / 10.0, "{time}: {study:#?}");
    }
}

#[test]
fn a_wave_needs_the_energy_norm() {
    let right = study(&example("wave"), "radau-iia:2", |_| {});
    assert_eq!(
        (right.quantities[3].verdict, warnings(&right)),
        (Verdict::Sharp, vec![]),
        "{right:#?}"
    );

    // u̇ = v and v̇ = uₓₓ, in the norm of L² × L².
    let (folder, n) = (Folder::new(), 512);
    let laplacian = tridiagonal(n + 1, [1.0, -2.0, 1.0].map(|x| x * (n * n) as f64));
    let entries = laplacian
        .entries()
        .map(|(i, j, &x)| (n + 1 + i, j, x))
        .chain((0..=n).map(|i| (i, n + 1 + i, 1.0)));
    folder.write_matrix("A.mtx", &Sparse::from_entries(2 * n + 2, 2 * n + 2, entries).unwrap());
    let ends = [0, n, n + 1, 2 * n + 1].into_iter().enumerate().map(|(i, j)| (i, j, 1.0));
    folder.write_matrix("B.mtx", &Sparse::from_entries(4, 2 * n + 2, ends).unwrap());
    let text = "mu = 0.5\noperator = 'A.mtx'\nconstraint = 'B.mtx'\n\
        boundary = [{ time = 't^8', vector = [1, 2, 0, 0] }, { time = '8*t^7', vector = [0, 0, 1, 2] }]";
    let wrong = study(&folder.write("p.toml", text), "sdirk4", |_| {});
    assert!(warnings(&wrong).contains(&"no-semigroup"));
    let says_why = |x: &kutta::problems::Convergence| {
        x.reason.as_ref().is_some_and(|x| x.contains("Assumption 1.1"))
    };
    assert!(wrong.quantities.iter().all(|x| x.verdict == Verdict::Unpredicted && says_why(x)));
}

#[test]
fn neumann_data_need_no_constraint() {
    let study = study(&example("neumann"), "sdirk4", |_| {});
    assert_eq!(
        (study.quantities[0].verdict, warnings(&study)),
        (Verdict::Sharp, vec![]),
        "{study:#?}"
    );
}

#[test]
fn a_coarse_grid_is_told_from_a_fine_one() {
    let is_coarse = |stencil: fn(f64) -> [f64; 3], cells: usize, keys: &str| {
        let folder = Folder::new();
        folder.write_matrix("A.mtx", &tridiagonal(cells + 1, stencil(cells as f64)));
        folder.write_matrix("B.mtx", &Sparse::from_entries(1, cells + 1, [(0, 0, 1.0)]).unwrap());
        let text = format!("operator = 'A.mtx'\n{keys}\n{}", solution("t^8", cells));
        warnings(&study(&folder.write("p.toml", text), "sdirk4", |_| {})).contains(&"coarse-grid")
    };
    let (upwind, inflow) = (|n: f64| [n, -n, 0.0], "mu = 0.5\nconstraint = 'B.mtx'");
    assert!(is_coarse(upwind, 16, inflow) && !is_coarse(upwind, 2048, inflow));
    let heat = |n: f64| [n * n, -2.0 * n * n, n * n];
    assert!(is_coarse(heat, 8, "mu = 0.25") && !is_coarse(heat, 256, "mu = 0.25"));
    // With so large a μ, no order reduction is predicted.
    assert!(!is_coarse(heat, 8, "mu = 9"));
}
