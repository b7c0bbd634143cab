//! Steppers that are run: their unused calls, their estimates, and the order of any of them.

use kutta::{Answer, ErrorKind, Outcome, ProbedOrder, Property, Rhs, Stepper};
use num_traits::ToPrimitive;

use crate::{findings, suspects, warnings};

type Estimate = fn(&[f64], &[f64]) -> Vec<f64>;

/// A tableau in doubles.
#[derive(Clone)]
struct Method {
    a: Vec<Vec<f64>>,
    b: Vec<f64>,
    c: Vec<f64>,
    b_hat: Vec<f64>,
}

fn moved(y: &[f64], h: f64, weights: &[f64], slopes: &[Vec<f64>]) -> Vec<f64> {
    let change = |n: usize| weights.iter().zip(slopes).map(|(w, k)| w * k[n]).sum::<f64>();
    (0..y.len()).map(|n| y[n] + h * change(n)).collect()
}

fn distance(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).fold(0.0, |most, (x, y)| (x - y).abs().max(most))
}

impl Method {
    fn load(name: &str) -> Self {
        let given = kutta::load(name).unwrap().coefficients(64);
        let floats = |row: &Vec<kutta::BigRational>| -> Vec<f64> {
            row.iter().map(|x| x.to_f64().unwrap()).collect()
        };
        let (a, b_hat) = (given.a.iter().map(floats).collect(), given.b_hat.as_ref().map(floats));
        Self { a, b: floats(&given.b), c: floats(&given.c), b_hat: b_hat.unwrap_or_default() }
    }

    /// Goes over the stages until no slope changes by more than `tolerance`; once if that is infinite.
    fn slopes(&self, f: &Rhs<f64>, (t, y, h): (f64, &[f64], f64), tolerance: f64) -> Vec<Vec<f64>> {
        let mut slopes = vec![vec![0.0; y.len()]; self.b.len()];
        for _ in 0..20 {
            let before = slopes.concat();
            for (i, (row, c)) in self.a.iter().zip(&self.c).enumerate() {
                slopes[i] = f(t + c * h, &moved(y, h, row, &slopes));
            }
            if distance(&before, &slopes.concat()) <= tolerance {
                break;
            }
        }
        slopes
    }

    fn order(&self, tolerance: f64) -> ProbedOrder {
        let step =
            |f, t, y: &[f64], h| moved(y, h, &self.b, &self.slopes(&f, (t, y, h), tolerance));
        kutta::probe_order(step).unwrap()
    }

    /// `estimate` makes one of the two solutions.
    fn pair(&self, tolerance: f64, estimate: Estimate) -> Stepper<'_> {
        Stepper::new(move |f, t, y: &[f64], h| {
            let slopes = self.slopes(&f, (t, y, h), tolerance);
            let [new, other] = [&self.b, &self.b_hat].map(|weights| moved(y, h, weights, &slopes));
            let estimate = estimate(&new, &other);
            (new, estimate)
        })
    }
}

const EXPLICIT: f64 = f64::INFINITY;

fn difference(x: &[f64], y: &[f64]) -> Vec<f64> {
    x.iter().zip(y).map(|(x, y)| x - y).collect()
}

fn decided(found: &ProbedOrder, property: Property) -> Option<usize> {
    match found.answer(property) {
        Answer::Count(order) => Some(order),
        _ => None,
    }
}

#[test]
fn the_probed_order_is_the_proved_one_for_the_whole_catalogue() {
    let families = ["gauss:1", "gauss:4", "radau-iia:4", "radau-ia:3", "lobatto-iiic:5"];
    let mut compared = 0;
    for name in kutta::catalogue().chain(families) {
        let proved = findings(name);
        if proved.order() <= 8 && proved.tableau().form().is_runge_kutta() {
            let found = Method::load(name).order(0.0);
            let orders =
                [Property::Order, Property::NonautonomousOrder].map(|x| decided(&found, x));
            assert_eq!(orders, [Some(proved.order()); 2], "{name}");
            compared += 1;
        }
    }
    assert!(compared > 60);
}

#[test]
fn order_ten_is_decided_and_a_higher_one_is_a_bound() {
    assert_eq!(decided(&Method::load("gauss:5").order(0.0), Property::Order), Some(10));
    let higher = Method::load("gauss:6").order(0.0).expect("order=12").unwrap();
    assert!(matches!(higher.answer(Property::Order), Answer::AtLeast(11)));
    assert_eq!(higher.outcome(), Outcome::Undecided);
}

#[test]
fn the_witness_has_the_error_coefficient() {
    // Simpson's rule gives 5/24 for the integral of t⁴.
    let witness = Method::load("rk4").order(EXPLICIT).witness(Property::Order).unwrap();
    assert_eq!(witness.tree.unwrap().to_string(), "[τ^4]");
    assert!((witness.value.unwrap().to_f64() - (5.0 / 24.0 - 0.2)).abs() < 1e-12);
}

#[test]
fn every_wrong_stage_time_gives_the_order_that_is_proved_for_it() {
    for (name, stage) in [("radau-iia:3", 1), ("dormand-prince-5-4", 1), ("heun-3", 1), ("rk4", 3)]
    {
        let mut method = Method::load(name);
        method.c[stage] += 0.125;
        let arrays = kutta::Arrays::new(name).matrix("A", &method.a).vector("b", &method.b);
        let proved = kutta::verify(&arrays.vector("c", &method.c).tableau().unwrap()).unwrap();
        let found = method.order(0.0);
        assert_eq!(found.order(), proved.order(), "{name}");
        let order = decided(&found, Property::NonautonomousOrder);
        assert_eq!(order, Some(proved.nonautonomous_order()), "{name}");
        assert_eq!(found.outcome(), Outcome::Refuted);
    }
}

#[test]
fn a_stage_time_that_forgets_t_or_h_is_a_failure_and_no_noise() {
    let times: [fn(f64, f64) -> f64; 2] = [|_, h| h / 2.0, |t, _| t + 0.5];
    for time in times {
        let found = kutta::probe_order(|f, t: f64, y, h| {
            moved(y, h, &[1.0], &[f(time(t, h), &moved(y, h, &[0.5], &[f(t, y)]))])
        });
        let found = found.unwrap();
        assert_eq!((found.order(), decided(&found, Property::NonautonomousOrder)), (2, Some(1)));
    }
}

#[test]
fn a_loose_iteration_is_never_called_a_lower_order() {
    let mut blurred = 0;
    for tolerance in [1e-8, 1e-4, 1e-2, 0.1, 0.5, 2.0] {
        for (name, order) in [("gauss:3", 6), ("radau-iia:3", 5), ("gauss:4", 8)] {
            let found = Method::load(name).order(tolerance);
            match decided(&found, Property::Order) {
                Some(found) => assert_eq!(found, order, "{name} at {tolerance}"),
                None => {
                    assert!(found.order() <= order && found.warnings()[0].code == "blurred");
                    blurred += 1;
                }
            }
        }
    }
    assert!(blurred > 0);
}

#[test]
fn singles_and_inconsistent_steps_get_their_orders() {
    let heun = |weight: f32| {
        let found = kutta::probe_order(|f, t: f32, y, h| {
            let k1 = f(t, y);
            let k2 = f(t + h, &y.iter().zip(&k1).map(|(y, k)| y + h * k).collect::<Vec<_>>());
            (0..y.len()).map(|n| y[n] + h * weight * (k1[n] + k2[n])).collect()
        });
        found.map(|found| (decided(&found, Property::Order), found.shows_fault())).unwrap()
    };
    assert_eq!([heun(0.5), heun(0.45)], [(Some(2), false), (Some(0), true)]);
}

#[test]
fn a_step_that_cannot_be_probed_says_why() {
    let error =
        |step: fn(Rhs<f64>, f64, &[f64], f64) -> Vec<f64>| kutta::probe_order(step).unwrap_err();
    assert!(error(|_, _, y, _| y.to_vec()).message().contains("never calls f"));
    assert!(error(|f, t, y, h| vec![y[0] + h * f(t, y)[0]]).message().contains("1 components"));
    let endless = error(|f, t, y, _| {
        loop {
            f(t, y);
        }
    });
    assert!(endless.kind() == ErrorKind::Unsupported && endless.message().contains("100000"));
}

#[test]
fn every_kind_of_estimate_gives_the_embedded_order() {
    let estimates: [Estimate; 5] = [
        difference,
        |y, other| difference(other, y),
        |y, other| difference(y, other).iter().map(|x| x.abs()).collect(),
        |y, other| vec![distance(y, other)],
        |_, other| other.to_vec(),
    ];
    for name in ["dormand-prince-5-4", "fehlberg-4-5", "bogacki-shampine-3-2"] {
        let (method, proved) = (Method::load(name), findings(name));
        for (k, estimate) in estimates.into_iter().enumerate() {
            let mut stepper = method.pair(EXPLICIT, estimate);
            let found = kutta::verify(&stepper.tableau(2).unwrap()).unwrap();
            assert_eq!(found.embedded_order(), proved.embedded_order(), "{name} {k}");
            assert!(found.known_as() == Some(name) && found.warnings().is_empty(), "{name} {k}");
            // Without its sign, an estimate does not show that the other solution is better.
            if proved.embedded_order() < Some(proved.order()) || [0, 1, 4].contains(&k) {
                let found = stepper.order(None).unwrap();
                assert_eq!(found.embedded_order(), proved.embedded_order(), "{name} {k}");
            }
        }
    }
}

#[test]
fn an_estimate_that_is_not_understood_is_not_dropped_in_silence() {
    let squared = |y: &[f64], other: &[f64]| vec![distance(y, other).powi(2)];
    let method = Method::load("bogacki-shampine-3-2");
    let found = kutta::verify(&method.pair(EXPLICIT, squared).tableau(1).unwrap()).unwrap();
    assert_eq!((found.embedded_order(), warnings(&found)), (None, vec!["unread-estimate"]));
}

#[test]
fn an_estimate_that_is_zero_on_linear_problems_gets_a_warning() {
    let text = "A = [[], ['1/2'], [-1, 2], [0, 1, 0]]\nb = ['1/6', '2/3', '1/6', 0]\nb_hat = ['1/3', '1/3', 0, '1/3']";
    assert_eq!(warnings(&findings(text)), ["blind-estimate"]);
    let given = |row: &[f64]| row.to_vec();
    let method = Method {
        a: [&[][..], &[0.5], &[-1.0, 2.0], &[0.0, 1.0]].map(given).into(),
        b: vec![1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0, 0.0],
        c: vec![0.0, 0.5, 1.0, 1.0],
        b_hat: vec![1.0 / 3.0, 1.0 / 3.0, 0.0, 1.0 / 3.0],
    };
    let mut stepper = method.pair(EXPLICIT, difference);
    assert_eq!(warnings(&kutta::verify(&stepper.tableau(1).unwrap()).unwrap()), ["blind-estimate"]);
    assert_eq!(stepper.order(None).unwrap().warnings()[0].code, "blind-estimate");
    let sound = Method::load("prince-dormand-8-7");
    assert!(sound.pair(EXPLICIT, difference).order(None).unwrap().warnings().is_empty());
}

#[test]
fn a_call_whose_value_is_thrown_away_is_no_stage() {
    let rk4 = Method::load("rk4");
    let wasteful = kutta::probe(1, |f, t: f64, y, h| {
        f(t + h, y);
        moved(y, h, &rk4.b, &rk4.slopes(&f, (t, y, h), EXPLICIT))
    });
    let found = kutta::verify(&wasteful.unwrap()).unwrap();
    assert_eq!((found.tableau().stages(), found.known_as()), (4, Some("rk4")));
    assert!(warnings(&found) == ["unused-call"] && !found.shows_fault());
}

#[test]
fn a_forgotten_stage_is_named() {
    let rk4 = Method { b: vec![1.0 / 6.0, 1.0 / 3.0, 1.0 / 3.0, 0.0], ..Method::load("rk4") };
    let step = |f, t, y: &[f64], h| moved(y, h, &rk4.b, &rk4.slopes(&f, (t, y, h), EXPLICIT));
    let found = kutta::verify(&kutta::probe(1, step).unwrap()).unwrap();
    assert!(suspects(&found)[0].starts_with("b[4] = "), "{:?}", suspects(&found));
}

#[test]
fn no_repair_makes_an_explicit_stepper_implicit() {
    // Three rounds of an iteration for backward Euler, which start with a slope at the wrong time.
    let step = |f: Rhs<f64>, t, y: &[f64], h| {
        (0..3).fold(y.to_vec(), |z, _| moved(y, h, &[1.0], &[f(t + h, &z)]))
    };
    let found = kutta::verify(&kutta::probe(1, step).unwrap()).unwrap();
    assert_eq!(suspects(&found), ["c[1] = 0"]);
}

#[test]
fn swapped_arguments_are_named() {
    let step = |f: Rhs<f64>, t: f64, y: &[f64], h: f64| {
        vec![y[0] + h * f(y[0] + h / 2.0 * f(y[0], &[t])[0], &[t + h / 2.0])[0]]
    };
    assert!(kutta::probe(1, step).unwrap_err().message().contains("f(y, t)"));
}
