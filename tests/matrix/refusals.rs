//! Bad input gets an error with its file, place and cause.

use kutta::ErrorKind;
use kutta::numeric::Precision;
use kutta::problems::matrix::Options;
use proptest::prelude::*;

use crate::support::*;

const BANNER: &str = "%%MatrixMarket matrix coordinate real general\n";
const PROBLEM: &str = "mu = '1/4'\noperator = 'A.mtx'\nconstraint = 'B.mtx'\n";
const SOLUTION: &str = "solution = { time = 't^8', vector = 1 }\n";

/// Runs a problem file beside the matrices of heat on 4 cells, and `extra` as X.mtx.
fn outcome(problem: &str, extra: &str) -> Result<(), String> {
    let folder = Folder::new();
    folder.write_heat(4);
    folder.write("X.mtx", extra);
    let study = try_study(&folder.write("p.toml", problem), "radau-iia:1", |o| o.steps = vec![2]);
    study.map(|_| ()).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_refused(problem: &str, extra: &str, place: &str, cause: &str) {
    let message = outcome(problem, extra).expect_err(cause);
    assert!(
        message.contains(place) && message.contains(cause),
        "{message}\nis not {place}: {cause}"
    );
}

#[test]
fn bad_problem_files_are_refused() {
    assert_eq!(outcome(&format!("version = 1\n{PROBLEM}{SOLUTION}"), ""), Ok(()));
    for (rest, place, cause) in [
        ("", "p.toml:", "give a `solution`"),
        ("mas = 'A.mtx'", "p.toml:4:1", "mass"),
        ("version = 2\nnew_key = 1", "p.toml:4:11", "version 1"),
        ("end_time = -1", "p.toml:4:12", "positive"),
        ("end_time = [", "p.toml:4:", ""),
        ("mass = 'none.mtx'", "p.toml:4:8", "none.mtx: cannot be read"),
        ("mass = '.'", "p.toml:4:8", "folder"),
        ("mass = 'M.mtx.gz'", "M.mtx.gz", "gunzip"),
        ("weight = nan", "p.toml:4:10", "finite"),
        ("mass = 'B.mtx'", "p.toml:4:8", "2×5"),
        ("mass = 'A.mtx'", "p.toml:4:8", "positive definite"),
        ("stiffness = 'A.mtx'", "p.toml:4:13", "not both"),
        ("solution = { time = 't' }", "p.toml:4:12", "`time` and `vector`"),
        ("solution = { time = 't', vector = [1, 2] }", "p.toml:4:35", "expected 5 numbers"),
        ("solution = { time = 't', vector = 'A.mtx' }", "p.toml:4:35", "expected a vector"),
        ("solution = { time = 't + sinn(t)', vector = 1 }", "p.toml:4:26", "sin"),
        ("solution = { time = 't 2', vector = 1 }", "p.toml:4:24", "operator is missing"),
        ("solution = { time = 't/T', vector = 1 }", "p.toml:4:24", "unknown name `T`"),
        ("solution = { time = 'max(t)', vector = 1 }", "p.toml:4:22", "two arguments"),
        ("mass = 'M.npz'", "M.npz", "mmwrite"),
        ("solution = { time = '(t', vector = 1 }", "p.toml:4:24", "closing bracket"),
        ("solution = { time = '1/(1 - t)', vector = 1 }", "p.toml:4:21", "at t = 1"),
        ("initial = 1\nsolution = { time = 't', vector = 1 }", "p.toml:4:11", "follows from"),
        ("boundary = { time = 'cos(t)', vector = 1 }", "p.toml:4:12", "Bu(0)"),
    ] {
        assert_refused(&format!("{PROBLEM}{rest}"), "", place, cause);
    }
    assert_refused(&format!("{PROBLEM}solution = []"), "", "", "the solution is zero");
    assert_refused("", "", "p.toml", "`mu` is missing");
    assert_refused("mu = -1", "", "p.toml:1:6", "negative");
    assert_refused("mu = 'a quarter'", "", "p.toml:1:6", "`mu`");
    assert_refused("A = [[1]]\nb = [1]", "", "p.toml", "--method");
    let nested = format!("{PROBLEM}solution = {{ time = '{}t', vector = 1 }}", "(".repeat(5000));
    assert_refused(&nested, "", "p.toml:4:", "limit");
}

#[test]
fn bad_matrices_are_refused() {
    let problem = PROBLEM.replace("B.mtx", "X.mtx") + SOLUTION;
    for (body, place, cause) in [
        ("", "X.mtx", "size is missing"),
        ("2 5\n", "X.mtx:2:1", "number of entries"),
        ("2 5 2\n1 1 1\n", "X.mtx:2:1", "2 entries are announced, but 1 follow"),
        ("2 5 1\n1 1 1\n2 5 1\n", "X.mtx:4:1", "more than the 1 entries"),
        ("2 5 2\n0 0 1\n1 4 1\n", "X.mtx:3:1", "not from 1 to 2"),
        ("2 5 2\n1 1 1\n2 5 nan\n", "X.mtx:4:5", "finite number"),
        ("2 5 2\n1 1 1,5\n2 5 1\n", "X.mtx:3:5", "finite number"),
        ("2 5 99999999999999\n", "X.mtx:2:1", "announced"),
        ("99999999999 5 0\n", "X.mtx:2:1", "limit"),
        ("1 4 1\n1 1 1\n", "p.toml:3:14", "the constraint has 4"),
        ("2 5 1\n1 1 1\n", "p.toml:3:14", "row 2 of the constraint is zero"),
        ("2 5 2\n1 1 1\n2 1 1\n", "p.toml:3:14", "fix unknown 1"),
        ("1 5 2\n1 1 1\n1 2 1\n", "p.toml:3:14", "several entries"),
    ] {
        assert_refused(&problem, &format!("{BANNER}{body}"), place, cause);
    }
    for (file, cause) in [
        ("", "%%MatrixMarket"),
        ("1 2 3 4 5\n", "%%MatrixMarket"),
        ("%%MatrixMarket matrix coordinate complex general\n1 1 0", "must be real"),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1", "one triangle"),
    ] {
        assert_refused(&problem, file, "X.mtx:1:", cause);
    }
    let skew = "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n1 1 3";
    assert_refused(&problem, skew, "X.mtx:3:1", "no diagonal");
}

#[test]
fn studies_past_a_limit_are_refused() {
    let too_much: [fn(&mut Options); 6] = [
        |o| o.steps = vec![usize::MAX],
        |o| o.steps = (1..100).collect(),
        |o| o.cells = Some(usize::MAX),
        |o| (o.cells, o.steps) = (Some(50_000), vec![1_000_000]),
        |o| o.power = Some(u32::MAX),
        |o| o.precision = Precision::Bits(1 << 20),
    ];
    for adjust in too_much {
        assert_eq!(try_study("wave", "gauss:2", adjust).unwrap_err().kind(), ErrorKind::Limit);
    }
    let too_little: [fn(&mut Options); 3] =
        [|o| o.steps = vec![], |o| o.steps = vec![0, 4], |o| o.cells = Some(1)];
    for adjust in too_little {
        assert_eq!(try_study("wave", "gauss:2", adjust).unwrap_err().kind(), ErrorKind::Invalid);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(100))]

    #[test]
    fn any_formula_runs_or_is_refused_at_its_line(formula in "(t|2|\\.|e|pi|é|sin|log|[-+*/^() ]){0,12}") {
        let problem = format!("{PROBLEM}solution = {{ time = '{formula}', vector = 1 }}");
        if let Err(message) = outcome(&problem, "") {
            prop_assert!(message.contains("p.toml:4:") || message.contains("unstable") || message.contains("is zero"), "{message}");
        }
    }

    #[test]
    fn any_matrix_runs_or_is_refused_by_name(
        kind in "(coordinate|array) (real|pattern) (general|symmetric|skew-symmetric)",
        body in "([0-5]( [0-5]){0,2}\n){0,6}",
    ) {
        let problem = PROBLEM.replace("B.mtx", "X.mtx") + SOLUTION;
        if let Err(message) = outcome(&problem, &format!("%%MatrixMarket matrix {kind}\n{body}")) {
            prop_assert!(message.contains("X.mtx"), "{message}");
        }
    }
}
