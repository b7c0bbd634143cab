//! The single-layer heat equation on the sphere.

use kutta::ErrorKind;
use kutta::numeric::{Complex, DoubleDouble, Precision, Real, Scalar};
use kutta::problems::heat_sphere::{HeatSphere, Reference, eigenvalue};
use kutta::problems::{Convergence, Floor, Verdict};

use crate::support::{assert_errors, method, snapshot, stable_table, verified, verified_text};

fn decimal<T: Real>(text: &str) -> T {
    let (whole, fraction) = text.split_once('.').unwrap();
    let ratio = format!("{whole}{fraction}/1{}", "0".repeat(fraction.len()));
    T::from_rational(&ratio.parse().unwrap())
}

/// The mode, s, and I_ν(s)K_ν(s) from mpmath at 50 digits.
#[rustfmt::skip]
const PRODUCTS: [(usize, [f64; 2], [&str; 2]); 10] = [
    (0, [9.5367431640625e-07, 0.0], ["0.99999904632628992326206148311986", "0.0"]),
    (2, [0.0009765625, 0.0009765625], ["0.19999999999997691751169400749767", "-0.00000003633045013303303137990964891711"]),
    (2, [3.0, -4.0], ["0.071615630040467183277601853293537", "0.07451788237377644010595771172953"]),
    (2, [4096.0, 4096.0], ["0.000061035161706967722746591809013239", "-0.00006103515079303130147145295403277"]),
    (7, [0.125, 40.0], ["0.00280141701172374416525511132405", "-0.022287466083004971169141612623511"]),
    (7, [0.125, 60.0], ["-0.0065348600787575717323438797777169", "-0.0085235003499166705405047833690668"]),
    (40, [0.5, 0.25], ["0.012344972906057479364432329308605", "-0.00000094125034891322358016202553282521"]),
    (40, [300.0, 200.0], ["0.0011554452210235505177808364792256", "-0.00076066359447469607171607639009643"]),
    (40, [1500.0, -900.0], ["0.00024510187491983915388288061393071", "0.00014698233889437624731249236364367"]),
    (1000, [64.0, 32.0], ["0.00049898192167525218840217177334322", "-0.0000010177671256092688127311684752773"]),
];

#[test]
fn eigenvalues_keep_their_digits_for_small_and_large_arguments() {
    fn check<T: Real>(tolerance: f64) {
        for (mode, s, [re, im]) in PRODUCTS {
            let found = eigenvalue(mode, &Complex::new(T::from_f64(s[0]), T::from_f64(s[1])));
            let exact = Complex::<T>::new(decimal(re), decimal(im));
            let error = (found - &exact).magnitude() / exact.magnitude();
            assert!(error < tolerance, "mode {mode} at {s:?}: {error:e}");
        }
    }
    check::<f64>(1e-14);
    check::<DoubleDouble>(1e-29);
    assert_eq!(eigenvalue(2, &Complex::new(1e-200, 0.0)).re, 0.2);
}

#[test]
fn mode_two_has_its_closed_form() {
    for s in [Complex::new(1.0, 0.0), Complex::new(2.0, 3.9), Complex::new(2.0, 4.1)] {
        let (plus, minus) = (s * s + 3.0 * s + 3.0, s * s - 3.0 * s + 3.0);
        let exact: Complex<f64> =
            plus * (minus - Scalar::exp(&(-2.0 * s)) * plus) / (2.0 * s.powi(5));
        assert!((eigenvalue(2, &s) / exact - 1.0).norm() < 1e-14);
    }
}

#[test]
fn the_laplace_inversion_meets_talbots_method() {
    // λ(2) and λ(4), from mpmath at 50 digits.
    for (mode, values) in [
        (0, ["311.06487612204986718076146200043", "13502.811335288020735211442874313"]),
        (2, ["486.70758722496813205937057703988", "30639.593427189589807551849873568"]),
        (9, ["1457.0224497702585927126524794973", "107533.04762423004835382553809989"]),
    ] {
        let exact = HeatSphere::new(mode, Reference::Laplace).unwrap().exact_density(2);
        for (found, value) in exact[1..].iter().zip(values.map(decimal::<DoubleDouble>)) {
            assert!((value - found).magnitude() < 1e-28 * value.magnitude(), "mode {mode}");
        }
    }
}

#[test]
fn the_final_density_meets_the_reference_to_twenty_digits() {
    let radau = method::<DoubleDouble>("radau-iia:3");
    let values = ["30639.765278041668679", "30639.607487276746926", "30639.594605595690946"];
    for (steps, value) in [16, 32, 64].into_iter().zip(values) {
        let found = HeatSphere::default().density(&radau, steps).unwrap()[steps];
        assert!((found - decimal::<DoubleDouble>(value)).magnitude() < 1e-15);
    }
}

fn table(problem: HeatSphere, spec: &str, steps: &[usize], precision: Precision) -> Convergence {
    let (tableau, findings) = verified(spec);
    problem
        .study(&tableau, &findings, steps, precision, &|_| ())
        .unwrap()
        .quantity("density")
        .unwrap()
        .clone()
}

fn assert_sharp(table: &Convergence, rate: f64) {
    assert_eq!((table.predicted(), table.verdict), (Some(rate), Verdict::Sharp));
    for row in &table.rows[1..] {
        assert!((row.rate.unwrap() - rate).abs() < 0.1, "{row:?}");
    }
}

#[test]
fn radau_methods_show_the_papers_rates() {
    let problem = HeatSphere::default();
    let three = table(problem, "radau-iia:3", &[16, 32, 64, 128, 256, 512], Precision::F64);
    assert_errors(&three, &[0.26839, 2.5099e-2, 2.2840e-3], 1e-4);
    assert_sharp(&three, 3.5);
    let five = table(problem, "radau-iia:5", &[8, 16, 32, 64, 128, 256], Precision::DoubleDouble);
    assert!((five.rows[1].error / 1.3224e-4 - 1.0).abs() < 1e-4);
    assert_sharp(&five, 5.5);
    let tables = [stable_table("radau-iia:3", &three), stable_table("radau-iia:5", &five)];
    snapshot("heat_sphere", &tables.join("\n"));
}

#[cfg(feature = "gmp")]
#[test]
fn double_double_agrees_with_any_number_of_bits() {
    let [short, long] = [Precision::DoubleDouble, Precision::Bits(200)]
        .map(|precision| table(HeatSphere::default(), "radau-iia:5", &[32, 64], precision));
    assert_errors(&short, &[long.rows[0].error, long.rows[1].error], 1e-12);
}

#[test]
fn the_quarter_step_reference_misses_its_own_share_of_the_error() {
    let [exact, quarter] = [Reference::Laplace, Reference::QuarterStep].map(|reference| {
        table(HeatSphere::new(2, reference).unwrap(), "radau-iia:3", &[32, 64], Precision::F64)
    });
    let share = 1.0 - 0.25f64.powf(3.5);
    assert_errors(&quarter, &[share * exact.rows[0].error, share * exact.rows[1].error], 1e-3);
    assert_sharp(&quarter, 3.5);
}

#[test]
fn rows_at_the_round_off_floor_are_left_out() {
    let five = table(HeatSphere::default(), "radau-iia:5", &[16, 32, 256, 512], Precision::F64);
    let spoilt: Vec<_> = five.rows.iter().map(|row| row.spoilt).collect();
    assert_eq!(spoilt, [None, None, Some(Floor::RoundOff), Some(Floor::RoundOff)]);
    assert_eq!(five.verdict, Verdict::Sharp);
}

#[test]
fn other_modes_get_steps_that_resolve_them() {
    let verdict = |mode, steps: Option<&[usize]>| {
        let problem = HeatSphere::new(mode, Reference::Laplace).unwrap();
        let defaults = problem.default_steps(&verified("radau-iia:3").1);
        table(problem, "radau-iia:3", steps.unwrap_or(&defaults), Precision::F64).verdict
    };
    assert_eq!([0, 1, 12].map(|mode| verdict(mode, None)), [Verdict::Sharp; 3]);
    assert_eq!(verdict(100, Some(&[16, 32, 64])), Verdict::Inconclusive);
    assert_eq!(HeatSphere::new(1001, Reference::Laplace).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_damaged_method_misses_the_rate_of_the_intact_one() {
    let (intact, findings) = verified("radau-iia:2");
    let damaged = verified_text(
        r#"A = [["1/2", "-1/6"], ["3/4", "1/4"]]
                                   b = ["3/4", "1/4"]"#,
    )
    .0;
    let steps = [128, 256, 512, 1024];
    let below = |tableau| {
        HeatSphere::default()
            .study(tableau, &findings, &steps, Precision::F64, &|_| ())
            .unwrap()
            .falls_below()
    };
    assert!(below(&damaged) && !below(&intact));
}

#[test]
fn methods_outside_the_theory_are_told_why() {
    let run = |(tableau, findings)| {
        HeatSphere::default().study(&tableau, &findings, &[32, 64], Precision::F64, &|_| ())
    };
    let refusal = |method| run(method).unwrap_err().to_string();
    assert!(refusal(verified("lobatto-iiia:3")).contains("singular"));
    assert!(refusal(verified_text("A = [[0.25]]\nb = [1]")).contains("not A-stable"));
    assert!(refusal(verified_text("A = [[1, 0], [0, -1]]\nb = [1, 0]")).contains("cancels"));
    for spec in ["gauss:2", "radau-iia:12"] {
        assert_eq!(run(verified(spec)).unwrap().quantities[0].verdict, Verdict::Unpredicted);
    }
}
