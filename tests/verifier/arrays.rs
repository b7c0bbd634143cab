//! Tables from memory and from steppers, and the findings as types.

use kutta::evidence::Extent;
use kutta::{
    Answer, Arrays, BigRational, Coefficient, ErrorKind, Findings, Float, Nested, Options,
    Property, Rhs, Tableau,
};
use num_traits::ToPrimitive;

use crate::{findings, fraction};

fn verified(tableau: kutta::Result<Tableau>) -> Findings {
    kutta::verify(&tableau.unwrap()).unwrap()
}

/// The same method in the same form, with each entry as `float` makes it.
fn in_floats(tableau: &Tableau, float: fn(f64) -> Coefficient) -> kutta::Result<Tableau> {
    fn rounded(nested: Nested, float: fn(f64) -> Coefficient) -> Nested {
        match nested {
            Nested::List(items) => {
                Nested::List(items.into_iter().map(|x| rounded(x, float)).collect())
            }
            Nested::Number(x) => {
                Nested::Number(float(x.to_string().parse::<kutta::Value>().unwrap().to_f64()))
            }
        }
    }
    let add =
        |arrays: Arrays, (key, part): (String, Nested)| arrays.with(&key, rounded(part, float));
    tableau.arrays().into_iter().fold(Arrays::new("floats"), add).tableau()
}

#[test]
fn floats_get_the_verdicts_of_the_exact_method_or_a_warning() {
    let methods = kutta::catalogue().map(|name| kutta::load(name).unwrap());
    let exact: Vec<Findings> = methods
        .filter(|x| x.stages() <= 7)
        .map(|x| verified(Ok(x)))
        .filter(Findings::is_exact)
        .collect();
    assert!(exact.len() > 80);
    let about_the_method = |property: &&Property| {
        !["name", "source", "evidence", "digits", "order_as_written", "r_infinity"]
            .contains(&property.key())
    };
    for truth in &exact {
        let doubles = verified(in_floats(truth.tableau(), Coefficient::from));
        let singles = verified(in_floats(truth.tableau(), |x| (x as f32).into()));
        let is_doubted = singles.rounding().is_some_and(|x| !x.doubtful.is_empty());
        for &property in Property::ALL.iter().filter(about_the_method) {
            let answer = |of: &Findings| of.answer(property).to_string();
            let place = format!("{} of {}", property.key(), truth.tableau().name());
            assert_eq!(answer(&doubles), answer(truth), "{place}");
            assert!(answer(&singles) == answer(truth) || is_doubted, "{place}");
        }
        assert_eq!(doubles.warnings(), truth.warnings());
    }
}

#[test]
fn fractions_are_exact_and_floats_are_what_the_machine_holds() {
    let third = num_rational::Ratio::new(1, 3);
    let theta =
        |x: Coefficient| verified(Arrays::new("θ").matrix("A", &[[x]]).vector("b", &[1]).tableau());
    assert_eq!(theta(third.into()).r_infinity().unwrap().as_rational(), Some(&fraction("-2")));
    let held = BigRational::from_float(0.1).unwrap();
    assert_eq!(theta(0.1.into()).tableau().coefficients(64).a, [[held]]);
    // The next double after 1/2 may be a rounding of it.
    let nearly = theta(0.5_f64.next_up().into());
    assert!(nearly.order() == 2 && !nearly.is_exact());
    assert_eq!(theta((0.5 + 1e-8).into()).order(), 1);
}

#[test]
fn unusable_arrays_are_errors_with_the_entry() {
    let with = |a: &[&[f64]], b: &[f64]| Arrays::new("").matrix("A", a).vector("b", b);
    for (arrays, cause) in [
        (with(&[&[f64::NAN]], &[1.0]), "A[1,1]: NaN is no finite number"),
        (with(&[&[0.0]], &[f64::INFINITY]), "b[1]: inf is no finite number"),
        (with(&[&[0.0, 0.0]], &[1.0]), "row 1 of A has 2 entries"),
        (with(&[&[0.5, 0.0], &[0.5, 0.5]], &[0.5; 3]), "A has a row too few for 3 stages"),
        (with(&[&[], &[0.5], &[1.0]], &[0.5; 3]), "A[3,2] is missing"),
        (with(&[&[0.0]], &[1.0]).vector("c", &[0, 1]), "c has 2 entries"),
        (with(&[&[0.0]], &[1.0]).vector("b", &[1]), "b is given twice"),
        (with(&[&[0.0]], &[1.0]).vector("williamson.B", &[1]), "A cannot be given together"),
        (with(&[&[0.0]], &[0.0; 300]), "past a limit"),
    ] {
        let message = arrays.tableau().unwrap_err().to_string();
        assert!(message.starts_with(cause), "{message}");
    }
}

#[test]
fn witnesses_and_measures_are_numbers() {
    let rk4 = kutta::verify_with(&kutta::load("rk4").unwrap(), &Options::default().all_measures())
        .unwrap();
    let witness = rk4.witness(Property::Order).unwrap();
    assert_eq!(
        (witness.tree.unwrap().children().len(), witness.value.unwrap().to_string()),
        (4, "1/120".into())
    );
    let growth = rk4.witness(Property::AStable).unwrap();
    let t = growth.t.unwrap();
    // |r(it)|² − 1 = t⁸/576 − t⁶/72
    assert_eq!(
        growth.value.unwrap().as_rational(),
        Some(&(t.pow(8) / fraction("576") - t.pow(6) / fraction("72")))
    );
    assert_eq!(
        rk4.stability_function().unwrap().numerator[4].as_rational(),
        Some(&fraction("1/24"))
    );
    let Extent::Within(reach) = &rk4.measures().unwrap().region.imaginary_interval else {
        panic!()
    };
    assert!(reach.low.pow(2) < fraction("8") && fraction("8") < reach.high.pow(2));

    let pair = findings("ark324l2sa");
    assert!(pair.stability_function().is_none() && pair.halves()[1].stability_function().is_some());
    assert!(matches!(pair.answer(Property::AStable), Answer::Inapplicable(_)));
    assert!(
        pair.checked_claims().iter().any(|claim| claim.key() == "order" && claim.claimed() == "3")
    );
}

/// A textbook step with the method's coefficients in this precision.
fn stepper<T: Float + num_traits::Float>(
    name: &str,
) -> impl Fn(Rhs<T>, T, &[T], T) -> Vec<T> + use<T> {
    let kutta::Coefficients { a, b, c, .. } = kutta::load(name).unwrap().coefficients(64);
    let float = |x: &BigRational| <T as num_traits::NumCast>::from(x.to_f64().unwrap()).unwrap();
    move |f, t, y, h| {
        let mut slopes: Vec<Vec<T>> = Vec::new();
        let moved = |row: &[BigRational], slopes: &[Vec<T>]| -> Vec<T> {
            let component =
                |n: usize| row.iter().zip(slopes).fold(y[n], |y, (a, k)| y + h * float(a) * k[n]);
            (0..y.len()).map(component).collect()
        };
        for (row, c) in a.iter().zip(&c) {
            slopes.push(f(t + float(c) * h, &moved(row, &slopes)));
        }
        moved(&b, &slopes)
    }
}

#[test]
fn a_probe_recovers_the_method_in_either_precision() {
    for name in ["euler", "rk4", "ssp-10-4", "cash-karp-5-4", "prince-dormand-8-7"] {
        let doubles = verified(kutta::probe(3, stepper::<f64>(name)));
        assert_eq!((doubles.known_as(), doubles.order()), (Some(name), findings(name).order()));
        let singles = verified(kutta::probe(1, stepper::<f32>(name)));
        assert!(
            singles.order() == doubles.order() && !singles.shows_fault() && !doubles.shows_fault(),
            "{name}"
        );
    }
}

#[test]
fn a_probe_sees_what_the_compiler_made_of_the_literals() {
    let ralston = |two_thirds: f64| {
        verified(kutta::probe(1, |f, t: f64, y, h| {
            let k1 = f(t, y)[0];
            let k2 = f(t + h * two_thirds, &[y[0] + h * two_thirds * k1])[0];
            vec![y[0] + h * (0.25 * k1 + 0.75 * k2)]
        }))
    };
    assert_eq!(ralston(f64::from(2 / std::hint::black_box(3))).order(), 1);
    assert_eq!(ralston(f64::from(2.0_f32 / 3.0)).warnings()[0].code, "single-precision");
    assert!(ralston(2.0 / 3.0).warnings().is_empty());
}

#[test]
fn a_probe_says_why_a_function_is_no_explicit_step() {
    type Step = Box<dyn FnMut(&dyn Fn(f64, f64) -> f64, f64, f64, f64) -> f64>;
    let mut last = 0.0;
    let steps: [(Step, &str); 10] = [
        (Box::new(|_, _, y, _| y), "never calls f"),
        (Box::new(|f, t, y, h| y + h * f(t, y).clamp(-5.0, 5.0)), "not linear in the values of f"),
        (Box::new(|f, t, y, h| y.abs() + h * f(t, y)), "not linear in y"),
        (Box::new(|f, t, y, h| 0.99999999 * y + h * f(t, y)), "does not keep y"),
        (
            Box::new(|f, t, y, h| y + h * f(t + 0.5, y + 0.5 * h * f(t, y))),
            "depend on h; the time of call 2",
        ),
        (Box::new(|f, t, y, h| y + h.exp_m1() * f(t, y)), "depend on h"),
        (Box::new(|f, _, y, h| y + h * f(0.0, y)), "depend on t"),
        (
            Box::new(|f, t, y, h| y + h * f(t, y) / (1.0 - h * (f(t, y + 1e-8) - f(t, y)) / 1e-8)),
            "Jacobian",
        ),
        (
            Box::new(move |f, t, y, h| {
                let slope = f(t, y);
                y + h * (1.5 * slope - 0.5 * std::mem::replace(&mut last, slope))
            }),
            "multistep",
        ),
        (
            Box::new(|f, t, y, h| {
                let mut iterates = std::iter::successors(Some((f64::NAN, y)), |&(_, z)| {
                    Some((z, y + h * f(t + h, z)))
                });
                iterates.find(|(old, new)| (old - new).abs() < 1e-12).unwrap().1
            }),
            "iterates",
        ),
    ];
    for (mut step, reason) in steps {
        let error =
            kutta::probe(1, |f, t: f64, y, h| vec![step(&|t, y| f(t, &[y])[0], t, y[0], h)])
                .unwrap_err();
        assert!(
            error.kind() == ErrorKind::Unsupported && error.message().contains(reason),
            "{error}"
        );
    }
    let by_component = kutta::probe(2, |f, t: f64, y, h| vec![y[0] + h * f(t, y)[0], y[1]]);
    assert!(by_component.unwrap_err().message().contains("each component"));
}
