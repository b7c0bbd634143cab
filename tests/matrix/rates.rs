//! The model problems meet the reference errors and the predicted rates; and the controls.

use kutta::numeric::Precision;
use kutta::problems::matrix::{self, Options};
use kutta::problems::{Convergence, Row, Study, Verdict};

use crate::support::*;

const METHODS: [&str; 9] = [
    "radau-iia:2",
    "radau-iia:3",
    "gauss:2",
    "gauss:3",
    "lobatto-iiic:3",
    "sdirk4",
    "wso-dirk-4-3-3",
    "kvaerno-5-4",
    "lobatto-iiia:3",
];

/// The predictions for step, integrated, derivative, graph norm and energy, by the formulas. A
/// `+` marks one that is only a lower bound, and `-` that there is none.
fn assert_predictions(problem: &str, predictions: [&str; 9]) {
    let mut snapshot = String::new();
    for (method, predictions) in METHODS.into_iter().zip(predictions) {
        // These two have finer grids, whose round-off is too much for doubles.
        let is_fine = problem != "wave" && ["gauss:2", "lobatto-iiia:3"].contains(&method);
        let precision = if is_fine { Precision::DoubleDouble } else { Precision::F64 };
        let study = study(problem, method, |options| options.precision = precision);
        snapshot += &format!("{method}\n{}\n", stable_table(&study));
        assert_eq!(warnings(&study), [""; 0], "{method}");
        assert_eq!(study.quantities.len(), predictions.split(' ').count());
        for (quantity, expected) in study.quantities.iter().zip(predictions.split(' ')) {
            assert_rate(quantity, expected, method);
        }
    }
    assert_snapshot(problem, &snapshot);
}

fn assert_rate(quantity: &Convergence, expected: &str, method: &str) {
    let context = format!("{method}: {quantity:#?}");
    let Ok(rate) = &quantity.prediction.rate else {
        return assert_eq!((expected, quantity.verdict), ("-", Verdict::Unpredicted), "{context}");
    };
    assert_eq!(rate.to_string(), expected.trim_end_matches('+'), "{context}");
    let excess = quantity.observed.unwrap() - quantity.predicted().unwrap();
    assert!(excess >= -0.15 && (excess <= 0.15 || expected.ends_with('+')), "{context}");
    let verdict = if excess <= 0.15 { Verdict::Sharp } else { Verdict::Exceeds };
    assert_eq!(quantity.verdict, verdict, "{context}");
}

/// Errors and rates, each with only the digits that do not change if the errors move by their
/// round-off floors.
fn stable_table(study: &Study) -> String {
    let stable = |low: f64, high: f64, print: fn(f64, usize) -> String| {
        let agreed = (0..=2).rev().find(|&places| print(low, places) == print(high, places));
        agreed.map_or("?".to_owned(), |places| print(low, places))
    };
    let mut table = format!("{:12}", "steps");
    table.extend(study.quantities[0].rows.iter().map(|row| format!("{:<16}", row.steps)));
    table += "predicted\n";
    for quantity in &study.quantities {
        table += &format!("{:12}", quantity.name);
        for &Row { error, rate, floor, .. } in &quantity.rows {
            let error_text =
                stable(error - floor, error + floor, |x, places| format!("{x:.places$e}"));
            let blur = 2.0 * floor / error;
            let rate =
                rate.map(|r| stable(r - blur, r + blur, |x, places| format!("{x:.places$}")));
            table += &format!("{error_text:<9}{:<7}", rate.unwrap_or_default());
        }
        let predicted =
            quantity.prediction.rate.as_ref().map_or("-".to_owned(), ToString::to_string);
        table += &format!("{predicted:<6}{}\n", quantity.verdict);
    }
    table
}

#[test]
fn heat_dirichlet_meets_its_predictions() {
    assert_predictions(
        "heat-dirichlet",
        [
            "3 3 9/4 9/4 11/4",
            "17/4 5 13/4 13/4 15/4",
            "5/2 4 - - -",
            "17/4 21/4 - - -",
            "13/4 4 9/4 9/4 11/4",
            "9/4 13/4 5/4 5/4 7/4",
            "3 3 3 3 3",
            "13/4 17/4 9/4 9/4 11/4",
            "4 4 5/2 5/2 7/2",
        ],
    );
}

#[test]
fn heat_neumann_meets_its_predictions() {
    assert_predictions(
        "heat-neumann",
        [
            "3 3 11/4 11/4 3",
            "19/4 5 15/4 15/4 17/4",
            "7/2 4 - - 5/2",
            "19/4 23/4 - - 17/4",
            "15/4 4 11/4 11/4 13/4",
            "11/4 15/4 7/4 7/4 9/4",
            "3 3 3 3 3",
            "15/4 19/4 11/4 11/4 13/4",
            "4 4 7/2 7/2 4",
        ],
    );
}

#[test]
fn wave_meets_its_predictions() {
    assert_predictions(
        "wave",
        [
            "3 3 5/2 5/2",
            "9/2 5 7/2 7/2",
            "5/2+ 7/2+ - -",
            "7/2+ 9/2+ - -",
            "7/2 4 5/2 5/2",
            "5/2 7/2 3/2 3/2",
            "3 3 3 3",
            "7/2 9/2 5/2 5/2",
            "7/2+ 4 5/2+ 5/2+",
        ],
    );
}

#[test]
fn the_reference_errors_are_met() {
    for (problem, method, expected) in [
        ("heat-dirichlet", "radau-iia:3", [4.43687e-7, 9.28329e-9, 2.09381e-4]),
        ("heat-dirichlet", "sdirk4", [2.13155e-4, 1.08296e-6, 1.86427e-1]),
        ("wave", "radau-iia:3", [3.96692e-7, 1.05005e-8, 9.36122e-5]),
    ] {
        let study = study(problem, method, |o| o.steps = vec![32]);
        let got = ["step", "integrated", "graph_norm"].map(|name| errors(&study, name)[0]);
        assert_relative(&got, &expected, 1e-3);
    }
}

#[test]
fn derivative_and_graph_norm_errors_agree_just_under_stiff_accuracy() {
    for (method, agree) in
        [("radau-iia:3", true), ("sdirk4", true), ("tr-bdf2", true), ("radau-ia:3", false)]
    {
        let study = study("heat-neumann", method, |o| o.steps = vec![16]);
        let ratio = errors(&study, "derivative")[0] / errors(&study, "graph_norm")[0];
        assert_eq!((ratio - 1.0).abs() < 1e-6, agree, "{method}: {ratio}");
    }
}

#[test]
fn the_weak_stage_order_raises_the_rate_above_the_papers() {
    let study = study("heat-dirichlet", "wso-dirk-4-3-2", |_| {});
    let graph_norm = study.quantity("graph_norm").unwrap();
    assert_rate(graph_norm, "9/4", "wso-dirk-4-3-2");
    assert!(graph_norm.prediction.refined);
}

#[test]
fn a_coarse_grid_brings_the_classical_order_back() {
    for (problem, method, order) in [
        ("heat-dirichlet", "radau-iia:3", 5.0),
        ("heat-dirichlet", "sdirk4", 4.0),
        ("wave", "sdirk4", 4.0),
    ] {
        let study = study(problem, method, |o| o.cells = Some(3));
        assert!((observed(&study, "graph_norm") - order).abs() < 0.15, "{study:#?}");
        assert_eq!(study.quantity("step").unwrap().verdict, Verdict::Exceeds);
        assert_eq!(warnings(&study), ["coarse-grid"]);
    }
}

#[test]
fn the_suggested_grid_is_fine_enough() {
    for (problem, steps, cells) in [("heat-neumann", 512, 512), ("wave", 20, 512)] {
        let run = |cells| {
            study(problem, "radau-iia:1", |o| (o.steps, o.cells) = (vec![steps], Some(cells)))
        };
        assert!(run(cells / 2).warnings[0].message.contains(&format!("--grid {cells}")));
        assert_eq!(warnings(&run(cells)), [""; 0]);
    }
}

#[test]
fn a_damaged_tableau_falls_below_the_intact_rates() {
    // Radau IIA 2 with 1/120 moved along the first row: c and b are intact, but the stage order is 1.
    let damaged =
        kutta::parse("A = [['49/120', '-9/120'], ['3/4', '1/4']]\nb = ['3/4', '1/4']").unwrap();
    let intact = kutta::verify(&kutta::load("radau-iia:2").unwrap()).unwrap();
    let mut options = Options::default();
    options.steps = vec![64, 128, 256, 512];
    let study = matrix::study("heat-dirichlet", &damaged, &intact, &options).unwrap();
    assert!(
        study.quantities.iter().all(|quantity| quantity.verdict == Verdict::Below),
        "{study:#?}"
    );

    // It does meet the rates that it really has.
    let own = kutta::verify(&damaged).unwrap();
    assert!(!matrix::study("heat-dirichlet", &damaged, &own, &options).unwrap().falls_below());
}

#[test]
fn methods_with_an_explicit_first_stage_have_their_rates() {
    for (method, order) in [("tr-bdf2", 2.0), ("lobatto-iiia:2", 2.0), ("lobatto-iiia:3", 4.0)] {
        let study = study("heat-dirichlet", method, |_| {});
        assert_eq!(study.quantities[0].predicted(), Some(order));
        assert!((observed(&study, "step") - order).abs() < 0.15, "{study:#?}");
    }
}

#[test]
fn no_correct_method_is_called_below() {
    for family in ["gauss", "radau-ia", "radau-iia", "lobatto-iiic"] {
        for (stages, problem) in (2..=9).flat_map(|m| [(m, "heat-dirichlet"), (m, "heat-neumann")])
        {
            for steps in [[1, 2, 3, 4], [8, 16, 32, 64]] {
                let study =
                    study(problem, &format!("{family}:{stages}"), |o| o.steps = steps.to_vec());
                assert!(!study.falls_below(), "{study:#?}");
            }
        }
    }
}

#[test]
fn a_resonance_that_delays_the_rate_is_not_held_against_the_method() {
    let study = study("wave", "lobatto-iiic:6", |o| o.steps = vec![16, 32, 64]);
    let step = study.quantity("step").unwrap();
    assert!((6.0..6.35).contains(&step.observed.unwrap()) && step.predicted() == Some(6.5));
    assert_eq!(step.verdict, Verdict::Inconclusive);
    assert!(step.reason.as_ref().unwrap().contains("damps"));
}

#[test]
fn a_slow_approach_to_the_rate_is_inconclusive_until_it_arrives() {
    let verdict = |steps: [usize; 3]| {
        let study = study("heat-dirichlet", "crouzeix-3", |o| o.steps = steps.to_vec());
        study.quantity("integrated").unwrap().verdict
    };
    assert_eq!(verdict([32, 64, 128]), Verdict::Inconclusive);
    assert_eq!(verdict([128, 256, 512]), Verdict::Sharp);
}

#[test]
fn steps_that_cannot_follow_the_solution_refute_nothing() {
    let study = study("heat-dirichlet", "gauss:2", |o| o.power = Some(1000));
    assert!(observed(&study, "integrated") < 2.5 && !study.falls_below(), "{study:#?}");
}

#[test]
fn a_grid_that_lacks_the_modes_which_set_the_rate_is_told_which_would_do() {
    let coarse = study("heat-dirichlet", "gauss:2", |options| options.cells = Some(256));
    assert!(observed(&coarse, "step") > 2.65);
    assert!(coarse.warnings.iter().any(|x| x.message.ends_with("try --grid 4096")), "{coarse:?}");
}

#[test]
fn only_a_self_adjoint_problem_gets_the_sharp_rates() {
    let (folder, cells) = (Folder::new(), 256);
    let keys = folder.write_heat(cells) + "mu = '1/4'\n" + &solution("t^8", cells);
    let problem = folder.write("problem.toml", keys);
    let with_drift = |drift: f64| {
        let scale = (cells * cells) as f64;
        let stencil = [scale - drift, -2.0 * scale, scale + drift];
        folder.write_matrix("A.mtx", &tridiagonal(cells + 1, stencil));
        let study = study(&problem, "gauss:3", |_| {});
        (study.quantities[0].predicted(), study.quantity("energy").is_some())
    };
    assert_eq!([with_drift(0.0), with_drift(1.0)], [(Some(4.25), true), (Some(3.25), false)]);
}

#[test]
fn the_energy_norm_of_one_mode_is_the_root_of_its_eigenvalue() {
    // sin πx is a mode of the grid, and so the error is a multiple of it.
    let (folder, cells) = (Folder::new(), 64);
    let angle = std::f64::consts::PI / cells as f64;
    let mode: Vec<f64> = (0..=cells).map(|i| (angle * i as f64).sin()).collect();
    let keys = format!("mu = 2\n[[solution]]\ntime = 't^8'\nvector = {mode:?}\n");
    let study = study(&folder.write("p.toml", folder.write_heat(cells) + &keys), "tr-bdf2", |_| {});
    let root = 2.0 * cells as f64 * (angle / 2.0).sin();
    let expected: Vec<f64> = errors(&study, "step").iter().map(|error| root * error).collect();
    assert_relative(&errors(&study, "energy"), &expected, 1e-8);
}
