//! Nyström, splitting, composition and three-register methods, against twins that know no trees.
//!
//! The twins compute power series in h modulo a large prime, on one problem with scattered coefficients.

use kutta::evidence::Extent;
use kutta::output::Notation;
use kutta::{BigRational, Findings, Form, Nested, Options, Property, RefineOptions, Tableau};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::{exported, findings, fraction, json, suspects, tableau, warnings};

const PRIME: u128 = (1 << 61) - 1;
/// The powers of h that are kept.
const TERMS: usize = 10;

type Series = [u128; TERMS];

fn inverse(x: u128) -> u128 {
    BigInt::from(x).modpow(&(PRIME - 2).into(), &PRIME.into()).to_u128().unwrap()
}

fn residue(x: &BigRational) -> u128 {
    let [n, d] = [x.numer(), x.denom()].map(|x| x.mod_floor(&PRIME.into()).to_u128().unwrap());
    n * inverse(d) % PRIME
}

fn scattered(seed: usize) -> u128 {
    inverse(1_000_003 + 7919 * (seed as u128).pow(2))
}

/// x·h^power
fn monomial(x: u128, power: usize) -> Series {
    std::array::from_fn(|k| if k == power { x } else { 0 })
}

fn times(x: &Series, y: &Series) -> Series {
    std::array::from_fn(|k| (0..=k).map(|i| x[i] * y[k - i] % PRIME).sum::<u128>() % PRIME)
}

fn sum(terms: impl IntoIterator<Item = Series>) -> Series {
    terms.into_iter().fold([0; TERMS], |x, y| std::array::from_fn(|k| (x[k] + y[k]) % PRIME))
}

fn integral(x: &Series) -> Series {
    std::array::from_fn(|k| if k == 0 { 0 } else { x[k - 1] * inverse(k as u128) % PRIME })
}

/// The last power of h up to which all pairs agree.
fn agreement<'a>(pairs: impl Iterator<Item = (&'a Series, &'a Series)> + Clone) -> usize {
    (1..TERMS).take_while(|&k| pairs.clone().all(|(x, y)| x[k] == y[k])).count()
}

/// The rows of a part; a vector is one row.
fn part(method: &Tableau, name: &str) -> Option<Vec<Vec<u128>>> {
    fn rows(nested: &Nested) -> Vec<Vec<u128>> {
        match nested {
            Nested::Number(x) => vec![vec![residue(&fraction(&x.to_string()))]],
            Nested::List(items) if matches!(items[0], Nested::Number(_)) => {
                vec![items.iter().flat_map(rows).flatten().collect()]
            }
            Nested::List(items) => items.iter().flat_map(rows).collect(),
        }
    }
    let key = format!("{}.{name}", method.form().key());
    method.arrays().iter().find(|(own, _)| *own == key).map(|(_, nested)| rows(nested))
}

/// Each component is a sum of geometric series, so that no derivative vanishes.
fn force(arguments: &[Series]) -> [Series; 2] {
    let geometric = |seed: usize| {
        let weighted = |(k, x)| times(x, &monomial(scattered(10 * seed + k), 0));
        let ratio = sum(arguments.iter().enumerate().map(weighted));
        (0..TERMS).fold(monomial(1, 0), |x, _| sum([monomial(1, 0), times(&x, &ratio)]))
    };
    [0, 3].map(|first| sum((first..first + 3).map(geometric)))
}

fn order_on_a_second_order_problem(method: &Tableau) -> usize {
    let [c, b, prime] = ["c", "b", "b_prime"].map(|x| part(method, x).unwrap().remove(0));
    let (a, a_prime) = (part(method, "A").unwrap(), part(method, "A_prime"));
    let start = [scattered(100), scattered(101)];
    // The changes of y and of v go to f, which keeps the geometric series formal.
    let f = |t: u128, y: [Series; 2], v: [Series; 2]| {
        let all = [monomial(t, 1), y[0], y[1], v[0], v[1]];
        force(&all[..if a_prime.is_some() { 5 } else { 3 }])
    };
    let combined = |row: &[u128], slopes: &[[Series; 2]], power| {
        [0, 1].map(|n| sum(row.iter().zip(slopes).map(|(&w, k)| times(&monomial(w, power), &k[n]))))
    };
    let drifted =
        |c: u128, y: [Series; 2]| [0, 1].map(|n| sum([y[n], monomial(c * start[n] % PRIME, 1)]));
    let (mut slopes, mut exact) = (vec![[[0; TERMS]; 2]; c.len()], [[[0; TERMS]; 2]; 2]);
    for _ in 0..TERMS {
        for i in 0..c.len() {
            let v = combined(a_prime.as_ref().map_or(&[][..], |rows| &rows[i]), &slopes, 1);
            slopes[i] = f(c[i], drifted(c[i], combined(&a[i], &slopes, 2)), v);
        }
        let v = f(1, exact[0], exact[1]).map(|x| integral(&x));
        exact = [drifted(1, v.map(|x| integral(&x))), v];
    }
    let computed = [drifted(1, combined(&b, &slopes, 2)), combined(&prime, &slopes, 1)];
    agreement(computed.iter().flatten().zip(exact.iter().flatten()))
}

const SIZE: usize = 5;
type Square = Vec<Series>;

fn product(x: &Square, y: &Square) -> Square {
    let entry =
        |k: usize| sum((0..SIZE).map(|j| times(&x[k - k % SIZE + j], &y[j * SIZE + k % SIZE])));
    (0..SIZE * SIZE).map(entry).collect()
}

/// exp Σ factor·Mₖ, for matrices that do not commute.
fn exponential(terms: &[(usize, Series)]) -> Square {
    let entry =
        |k: usize| sum(terms.iter().map(|(m, x)| times(x, &monomial(scattered(50 * m + k), 0))));
    let exponent: Square = (0..SIZE * SIZE).map(entry).collect();
    // Horner's rule.
    (1..=TERMS).rev().fold(vec![[0; TERMS]; SIZE * SIZE], |tail, n| {
        let scale = monomial(inverse(n as u128), 0);
        let one = |k: usize| monomial(u128::from(k.is_multiple_of(SIZE + 1)), 0);
        let entry = |(k, x): (usize, &Series)| sum([one(k), times(x, &scale)]);
        product(&exponent, &tail).iter().enumerate().map(entry).collect()
    })
}

fn order_on_matrices(method: &Tableau) -> usize {
    let vector = |name| part(method, name).unwrap().remove(0);
    let (flows, exact): (Vec<Square>, _) = if method.form() == Form::Splitting {
        let both = [vector("a"), vector("b")];
        let flow = |k: usize| exponential(&[(k % 2, monomial(both[k % 2][k / 2], 1))]);
        (
            (0..both.concat().len()).map(flow).collect(),
            exponential(&[0, 1].map(|m| (m, monomial(1, 1)))),
        )
    } else {
        // A symmetric method of order 2 is the flow of a series in odd powers of its step.
        let power = |w: u128, n: usize| monomial((0..n).fold(1, |x, _| x * w % PRIME), n);
        let step = |w| exponential(&[1, 3, 5, 7, 9].map(|n| (n, power(w, n))));
        (vector("weights").into_iter().map(step).collect(), exponential(&[(1, monomial(1, 1))]))
    };
    let computed = flows.into_iter().reduce(|x, y| product(&x, &y)).unwrap();
    agreement(computed.iter().zip(&exact))
}

const NYSTROM: [&str; 9] = [
    "dprkn-4-3",
    "dprkn-5-4",
    "dprkn-6-4",
    "dprkn-8-6",
    "nystrom-rkn-5",
    "nystrom-rkn-4-velocity",
    "fine-5-4",
    "newmark-average",
    "fox-goodwin",
];

#[test]
fn a_nystrom_method_has_the_order_that_it_shows_on_a_problem() {
    for name in NYSTROM {
        let (method, text) = (tableau(name), without_claims(name));
        assert_eq!(order_on_a_second_order_problem(&method), findings(name).order());
        // Each fraction in turn gets one more digit in its denominator.
        for (at, _) in
            text.match_indices('/').filter(|(at, _)| text.find("[nystrom]") < Some(*at)).step_by(3)
        {
            let spoilt = tableau(&format!("{}/1{}", &text[..at], &text[at + 1..]));
            let spoilt = kutta::verify_with(&spoilt, &Options::default().exact()).unwrap();
            let shown = order_on_a_second_order_problem(spoilt.tableau());
            assert_eq!(shown, spoilt.order(), "{name} at {at}");
        }
    }
}

#[test]
fn splitting_and_composition_methods_have_the_orders_that_they_show_on_matrices() {
    for (text, order) in [
        ("lie-trotter", 1),
        ("verlet", 2),
        ("ruth-3", 3),
        ("[splitting]\na = ['7/24', '3/4', '-1/24']\nb = [1, '-2/3', '2/3']", 1),
        ("[splitting]\na = ['1/2', '1/3']\nb = [1]", 0),
        (
            "[splitting]\na = ['3/24', '7/24', '9/24', '-1/24', '-1/2', '-1/24', '9/24', '7/24', '3/24']\nb = ['1/4', '1/3', '5/12', '-1/2', '-1/2', '5/12', '1/3', '1/4']",
            4,
        ),
        ("[composition]\nweights = ['1/3', '2/3']", 2),
        ("[composition]\nweights = ['1/2', '2/3', '5/6', -1]", 3),
        (
            "[composition]\nweights = ['1/4', '1/3', '5/12', '-1/2', '-1/2', '5/12', '1/3', '1/4']",
            4,
        ),
    ] {
        assert_eq!(
            (findings(text).order(), order_on_matrices(&tableau(text))),
            (order, order),
            "{text}"
        );
    }
}

#[test]
fn three_registers_convert_to_what_their_loop_computes() {
    let method = tableau("parsani-9-4");
    let floats = |name: &str| -> Vec<f64> {
        let arrays = method.arrays().into_iter();
        let Some((_, Nested::List(items))) = { arrays }.find(|(key, _)| key.ends_with(name)) else {
            panic!()
        };
        let float = |x: &Nested| {
            if let Nested::Number(x) = x { x.to_string().parse().unwrap() } else { f64::NAN }
        };
        items.iter().map(float).collect()
    };
    let [first, second, third, delta, beta] =
        ["gamma1", "gamma2", "gamma3", "delta", "beta"].map(floats);
    let probed = kutta::probe(1, |f, t: f64, y, h| {
        let (mut s1, mut s2) = (y[0], 0.0);
        for i in 0..beta.len() {
            s2 += delta[i] * s1;
            s1 = first[i] * s1 + second[i] * s2 + third[i] * y[0] + beta[i] * h * f(t, &[s1])[0];
        }
        vec![s1]
    });
    let [own, probed] =
        [method, probed.unwrap()].map(|x| x.coefficients(64)).map(|x| [x.a.concat(), x.b].concat());
    assert!(own.iter().zip(probed).all(|(x, y)| (x - y).to_f64().unwrap().abs() < 1e-13));
}

#[test]
fn a_witness_says_whether_the_position_or_the_velocity_fails_first() {
    let witness = |b| {
        let text =
            format!("[nystrom]\nc = [0, 1]\nA = [[], ['1/2']]\nb = {b}\nb_prime = ['1/2', '1/2']");
        findings(&text).witness(Property::Order).unwrap().message
    };
    assert!(witness("['1/2', '1/2']").starts_with("in the position"));
    assert!(witness("['1/3', '1/6']").starts_with("in the velocity"));
}

const VERLET: &str =
    "[nystrom]\nc = [0, 1]\nA = [[], ['1/2']]\nb = ['1/2', 0]\nb_prime = ['1/2', '1/2']";

#[test]
fn symmetry_and_symplecticity_are_those_of_the_literature() {
    for (method, symmetric, symplectic) in [
        (VERLET, true, true),
        ("newmark-average", true, false),
        ("nystrom-rkn-4", false, false),
        ("[nystrom]\nc = ['1/2']\nA = [['1/4']]\nb = ['1/2']\nb_prime = [1]", true, true),
        ("ruth-3", false, true),
        ("[splitting]\na = ['1/4', '1/4', 0, '1/2']\nb = [0, '1/3', '2/3']", true, true),
        ("[splitting]\na = [1]\nb = [1]", false, true),
    ] {
        let found = findings(method);
        assert_eq!((found.symmetric(), found.symplectic()), (symmetric, symplectic), "{method}");
        assert!(!found.a_stable() && found.stability_function().is_none());
    }
    assert!(findings("[composition]\nweights = ['1/2', 3, -3, 0, '1/2']").symmetric());
    assert!(!findings("[composition]\nweights = ['1/3', '2/3']").symmetric());
}

fn interval(method: &str) -> f64 {
    match findings(method).oscillator_interval().unwrap() {
        Extent::Within(bracket) => bracket.low.to_f64().unwrap(),
        Extent::Infinite => f64::INFINITY,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_interval_on_an_oscillator_has_its_closed_form() {
    // Newmark's method is stable up to 1/√(1/4 − β).
    for (method, limit) in [
        (VERLET, 2.0),
        ("strang", 2.0),
        ("lie-trotter", 2.0),
        ("fox-goodwin", 6_f64.sqrt()),
        ("newmark-linear", 12_f64.sqrt()),
        ("[splitting]\na = ['1/4', '1/2', '1/4']\nb = ['1/2', '1/2']", 4.0),
        ("[nystrom]\nc = [0]\nA = [[0]]\nb = ['1/2']\nb_prime = [1]", 0.0),
    ] {
        assert!((interval(method) - limit).abs() < 1e-12, "{method}");
    }
    assert_eq!(interval("newmark-average"), f64::INFINITY);
    let rounded = exported("forest-ruth", Notation::Toml, Some(12));
    assert!((interval(&rounded) - interval("forest-ruth")).abs() < 1e-9);
}

#[test]
fn the_leading_error_of_strang_splitting_has_its_known_coefficients() {
    let found = kutta::verify_with(&tableau("strang"), &Options::default().all_measures()).unwrap();
    let error = found.principal_error().unwrap();
    let sizes = error.coefficients.iter().map(|x| x.exact.as_ref().unwrap().to_f64().abs() * 24.0);
    assert_eq!(
        (error.order, sizes.map(f64::round).collect::<Vec<_>>()),
        (3, vec![4.0, 2.0, 2.0, 1.0])
    );
}

fn without_claims(name: &str) -> String {
    exported(name, Notation::Toml, None).split("[expect]").next().unwrap().into()
}

#[test]
fn exchanged_drifts_and_kicks_get_a_warning() {
    let text = "[splitting]\na = ['0.134496199277431089', '-0.224819803079420806', '0.756320000515668291', '0.334003603286321425']
        b = ['0.515352837431122936', '-0.085782019412973646', '0.441583023616466524', '0.128846158365384185']";
    let found = findings(text);
    assert_eq!((found.nystrom_order(), warnings(&found)), (Some(3), vec!["drift-and-kick"]));
    assert!(warnings(&findings("mclachlan-atela-4")).is_empty());
}

#[test]
fn a_slip_is_named_in_the_form_that_was_written() {
    for (name, right, wrong, suspect) in [
        ("dprkn-4-3", "119/500", "191/500", "nystrom.A[3,2] = 119/500"),
        ("fine-4-3", "135/64", "135/46", "nystrom.A_prime[4,3] = 135/64"),
        ("ruth-3", "-1/24", "1/24", "splitting.a[3] = -1/24"),
    ] {
        assert_eq!(suspects(&findings(&without_claims(name).replace(right, wrong))), [suspect]);
    }
    // These two are near to no known method.
    let own =
        "[composition]\nweights = ['1/4', '1/3', '5/12', '-1/2', '-1/2', '5/12', '1/3', '1/5']";
    assert_eq!(suspects(&findings(own))[0], "composition.weights[8] = 1/4");
    let own = "[nystrom]\nc = [0, '1/3', '2/3', 1]\nA = [[], ['1/18'], [0, '2/7'], ['1/3', 0, '1/6']]
        b = ['13/120', '3/10', '3/40', '1/60']\nb_prime = ['1/8', '3/8', '3/8', '1/8']\n[expect]\norder = '4+'";
    assert_eq!(suspects(&findings(own))[0], "nystrom.A[3,2] = 2/9");
}

const SAMPLES: [&str; 5] = ["fine-4-3", "dprkn-4-3", "ruth-3", "yoshida-6", "parsani-5-3"];

#[test]
fn every_export_reads_back_as_the_same_method() {
    let notations = [
        (Notation::Json, "m.json"),
        (Notation::Latex, "m.tex"),
        (Notation::Rust, "m.rs"),
        (Notation::C, "m.c"),
        (Notation::Fortran, "m.f90"),
        (Notation::Julia, "m.jl"),
        (Notation::Python, "m.py"),
    ];
    for (name, (notation, file)) in SAMPLES.iter().flat_map(|name| notations.map(|x| (name, x))) {
        let read = kutta::parse_all(&exported(name, notation, None), file).unwrap().remove(0);
        let found = kutta::verify(&read.unwrap_or_else(|error| panic!("{name}: {error}"))).unwrap();
        assert_eq!(
            (found.known_as(), found.tableau().form()),
            (Some(*name), tableau(name).form()),
            "{file}"
        );
    }
}

#[test]
fn a_rounded_method_keeps_its_verdicts_and_can_be_refined() {
    let verdicts = |found: &Findings| {
        ["order", "embedded_order", "nystrom_order", "symmetric", "symplectic"]
            .map(|key| json(found)[key].clone())
    };
    for name in
        SAMPLES.into_iter().chain(["forest-ruth", "suzuki-4", "omelyan-4", "mclachlan-atela-4"])
    {
        let rounded = findings(&exported(name, Notation::Toml, Some(11)));
        assert_eq!(verdicts(&rounded), verdicts(&findings(name)), "{name}");
        let refined = kutta::refine(rounded.tableau(), &RefineOptions::default());
        let refined = refined.unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(verdicts(refined.findings()), verdicts(&rounded), "{name}");
    }
}

#[test]
fn a_family_of_compositions_has_order_four_at_the_triple_jump_alone() {
    let text = "parameter = 'w'\n[composition]\nweights = ['w', '1 - 2*w', 'w']";
    let found = kutta::explore(&kutta::Parametric::parse(text).unwrap()).unwrap();
    let [only] = &found.at_least(Property::Order, 4).unwrap()[..] else { panic!() };
    assert!((only.low.as_ref().unwrap().to_f64() - 1.0 / (2.0 - 2_f64.cbrt())).abs() < 1e-12);
    assert!(found.set(Property::AStable).is_none());
}

#[test]
fn parts_that_do_not_fit_are_refused_with_the_cause() {
    for (text, cause) in [
        ("[splitting]\na = [1]\nb = ['1/2', '1/2']", "splitting.a has 1 entries"),
        ("[nystrom]\nA = [[0]]\nb = [1]\nb_prime = [1]", "nystrom.c is missing"),
        (&format!("{VERLET}\nb_hat = ['1/2', 0]"), "b_prime_hat"),
        ("[ketcheson]\ngamma1 = [0]\ngamma2 = [1]\nbeta = [1]", "ketcheson.delta is missing"),
    ] {
        let error = kutta::parse(text).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn source_code_is_read_where_its_sums_are_plain_and_is_never_a_plain_tableau() {
    let read = |text: &str| kutta::parse_all(text, "m.py").unwrap().remove(0);
    let table = "c = [0, 1/2, 1]\nA = [[0, 0, 0], [1/8, 0, 0], [0, 1/2, 0]]\nb = [1/6, 1/3, 0]\n";
    let known =
        |text: &str| kutta::verify(&read(text).unwrap()).unwrap().known_as().map(str::to_owned);
    assert_eq!(known(&format!("{table}bp = [1/6, 2/3, 1/6]")).unwrap(), "nystrom-rkn-4");
    assert!(
        read(&format!("{table}w = [1/6, 2/3, 1/6]")).unwrap_err().message().contains("Nyström")
    );
    assert_eq!(known("a = [1/2, 1/2]\nb = [1, 0]").unwrap(), "strang");
    assert_eq!(known("# The symplectic Euler method\na = [1]\nb = [1]").unwrap(), "lie-trotter");
    let error = read("a = [7/24, 3/4, -1/24]\nb = [2/3, -2/3, 1]").unwrap_err();
    assert!(error.message().contains("either could go first"));
}
