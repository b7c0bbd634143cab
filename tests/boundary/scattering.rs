//! The scattering studies.

use std::sync::Mutex;

use kutta::ErrorKind;
use kutta::problems::bem::Polygon;
use kutta::problems::scattering::{Scattering, Side};
use kutta::problems::{Convergence, Floor, Study, Verdict};

use crate::support::{assert_errors, snapshot, stable_table, verified};

fn problem(polygon: &str, side: Side, degree: usize) -> Scattering {
    Scattering::new(Polygon::load(polygon).unwrap(), side, Scattering::PANEL_LENGTH, degree)
        .unwrap()
}

fn study(problem: &Scattering, spec: &str, steps: &[usize]) -> Study {
    let (tableau, findings) = verified(spec);
    problem.study(&tableau, &findings, steps, &|_| ()).unwrap()
}

fn table(problem: &Scattering, spec: &str, steps: &[usize]) -> Convergence {
    study(problem, spec, steps).quantity("trace").unwrap().clone()
}

fn assert_exceeds(table: &Convergence, predicted: f64, observed: std::ops::Range<f64>) {
    assert_eq!((table.predicted(), table.verdict), (Some(predicted), Verdict::Exceeds));
    assert!(observed.contains(&table.observed.unwrap()), "{table:?}");
}

#[test]
fn radau_methods_meet_the_reference_errors_on_the_hollow_square() {
    let hollow = problem("hollow-square", Side::Interior, 10);
    let three = table(&hollow, "radau-iia:3", &[64, 128, 256]);
    assert_errors(&three, &[3.09e-3, 1.11e-4, 3.68e-6], 0.01);
    assert_exceeds(&three, 4.5, 4.8..5.0);
    let five = table(&hollow, "radau-iia:5", &[16, 32, 64]);
    assert_errors(&five, &[1.92e-2, 1.65e-4, 9.14e-7], 0.01);
    assert_exceeds(&five, 6.5, 7.0..8.5);
    let tables = [stable_table("radau-iia:3", &three), stable_table("radau-iia:5", &five)];
    snapshot("scattering", &tables.join("\n"));
}

#[test]
fn exterior_scattering_converges_to_itself() {
    let square = problem("square", Side::Exterior, 4);
    let three = table(&square, "radau-iia:3", &[32, 64, 128]);
    assert_exceeds(&three, 4.5, 4.7..5.0);
    let five = table(&square, "radau-iia:5", &[16, 32, 64]);
    assert_exceeds(&five, 6.5, 7.5..8.3);
    let tables = [stable_table("radau-iia:3", &three), stable_table("radau-iia:5", &five)];
    snapshot("scattering_exterior", &tables.join("\n"));
}

#[test]
fn methods_that_are_not_stiffly_accurate_reach_their_rates() {
    let triangle =
        Polygon::new("triangle", vec![vec![[0.0, 0.0], [0.5, 0.0], [0.0, 0.5]]]).unwrap();
    for (spec, side) in [("gauss:3", Side::Exterior), ("radau-ia:3", Side::Interior)] {
        let table =
            table(&Scattering::new(triangle.clone(), side, 0.5, 8).unwrap(), spec, &[64, 128]);
        assert!(table.observed.unwrap() > table.predicted().unwrap() - 0.15, "{spec}: {table:?}");
        assert!(table.rows[1].error < 1e-3);
    }
}

#[test]
fn the_wave_is_delayed_to_meet_any_polygon() {
    let errors = [0.0, -100.0].map(|shift: f64| {
        let vertices = [[0.0, 0.0], [4.0, 3.0], [3.5, 3.5]].map(|x| x.map(|x| x + shift)).to_vec();
        let polygon = Polygon::new("sliver", vec![vertices]).unwrap();
        let problem = Scattering::new(polygon, Side::Interior, 1.0, 8).unwrap();
        assert_eq!(problem.final_time(), 15.0);
        table(&problem, "radau-iia:5", &[40]).rows[0].error
    });
    assert!(errors[0] < 1e-2 && (errors[1] / errors[0] - 1.0).abs() < 1e-6, "{errors:?}");
}

#[test]
fn rows_at_the_spatial_floor_are_left_out() {
    let study = study(&problem("hollow-square", Side::Interior, 4), "radau-iia:5", &[16, 32, 64]);
    let table = &study.quantities[0];
    let spoilt: Vec<_> = table.rows.iter().map(|row| row.spoilt).collect();
    assert_eq!(spoilt, [None, Some(Floor::Space), Some(Floor::Space)]);
    assert!((2.5e-4..3.5e-4).contains(&table.rows[2].error));
    assert_eq!(table.verdict, Verdict::Inconclusive);
    assert!(study.warnings[0].message.contains("3e-4, so try a higher --degree"));
}

#[test]
fn progress_ends_at_one() {
    let shares = Mutex::new(Vec::new());
    let record = |share| shares.lock().unwrap().push(share);
    let (tableau, findings) = verified("radau-iia:2");
    problem("square", Side::Exterior, 1).study(&tableau, &findings, &[3, 6], &record).unwrap();
    assert_eq!(shares.into_inner().unwrap().into_iter().reduce(f64::max), Some(1.0));
}

#[test]
fn what_cannot_run_is_refused_at_once() {
    let hollow = problem("hollow-square", Side::Interior, 12);
    let refusal = |spec, steps: &[usize]| {
        let (tableau, findings) = verified(spec);
        hollow.study(&tableau, &findings, steps, &|_| ()).unwrap_err()
    };
    assert!(refusal("lobatto-iiib:3", &[8]).message().contains("Assumption 1.2"));
    for (spec, steps) in [("radau-iia:2", &[8, 1_000_000]), ("gauss:2", &[8, 20_000])] {
        assert_eq!(refusal(spec, steps).kind(), ErrorKind::Limit);
    }
    let long = Polygon::new("long", vec![vec![[0.0, 0.0], [60.0, 0.0], [0.0, 5.0]]]).unwrap();
    assert_eq!(Scattering::new(long, Side::Exterior, 1.0, 1).unwrap_err().kind(), ErrorKind::Limit);
}
