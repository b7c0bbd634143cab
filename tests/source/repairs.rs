//! What the compiler will do, and repairs in the file's own terms.

use kutta::Outcome;

use crate::{findings, warnings};

#[test]
fn a_repair_has_the_name_the_line_and_the_style_of_the_file() {
    let mut failures = Vec::new();
    for (file, text, expected) in [
        (
            "f90",
            "real(dp), parameter :: c2 = 1._dp/3._dp, c3 = 2._dp/3._dp, a21 = c2, &\n a32 = 2._dp/5._dp, b1 = .25_dp, b3 = .75_dp",
            "A[3,2] a32 2: 2._dp/5._dp -> 2._dp/3._dp",
        ),
        (
            "c",
            "B->A[1][0] = RC(1.0) / RC(2.0);\nB->c[1] = 1; B->b[0] = B->b[1] = .5;",
            "A[2,1] B->A[1][0] 1: RC(1.0) / RC(2.0) -> 1.0",
        ),
        (
            "c",
            "const double A[2][2] = {{0, 0}, {1, 0}},\n b[] = {0.5L, -0.5L};",
            "b[2] b[1] 2: -0.5L -> 0.5L",
        ),
        (
            "jl",
            "A = [0 0 0; 1//2 0 0; -1 2 0]\nb = [1//6, 2//3,\n convert(T, 1//7)]",
            "b[3] b[3] 3: 1//7 -> 1//6",
        ),
        ("f", "      A21 = 1.D0\n      B1 = 5.D-1\n      B2 = 5.D+1", "b[2] B2 3: 5.D+1 -> 5.D-1"),
        ("py", "A = [[0, 0], [2/3, 0]]\nb = [25, 0.75]", "b[1] b[0] 2: 25 -> 0.25"),
        (
            "py",
            "A = [[0, 0, 0], [.5, 0, 0], [-1, 2, 0]]\nb = [1.6666666666666667e-1, 6666666666666667e-1, 1.6666666666666667e-1]",
            "b[2] b[1] 2: 6666666666666667e-1 -> 6.666666666666667e-1",
        ),
        (
            "h",
            "#define A21 0.5\n#define C2 0.5\n#define B1 0.0\n#define B2 1.1",
            "b[2] B2 4: 1.1 -> 1.0",
        ),
        (
            "py",
            "k1 = f(t, y)\nk2 = f(t + h/2, y + h/3*k1)\ny = y + h*k2",
            "A[2,1] the factor of k1 2: 1/3 -> 1/2",
        ),
        (
            "tex",
            "\\begin{array}{c|cc} 0 \\\\\n \\frac{2}{3} & \\frac{2}{5} \\\\ \\hline & \\frac14 & \\frac34 \\end{array}",
            "A[2,1] A[2,1] 2: \\frac{2}{5} -> \\frac{2}{3}",
        ),
        ("csv", "0;\n0,5;0,6\n;0;1\n", "A[2,1] A[2,1] 2: 0,6 -> 0,5"),
        ("toml", "A = [[], ['1/2']]\nb = ['1/2', '1/2']\nc = [0, 1]", "A[2,1] A[2,1] 1: 1/2 -> 1"),
    ] {
        let found = findings(file, text);
        let first = found.suspects().first().map(|s| {
            format!("{} {} {}: {} -> {}", s.entry, s.name, s.line.unwrap(), s.written, s.suggestion)
        });
        failures.extend(
            (first.as_deref() != Some(expected)).then(|| format!("{text}\n  => {first:?}")),
        );
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_truncated_quotient_fails_the_run_and_gets_its_repair() {
    for (file, text, suggestion) in [
        ("c", "double A[2][2] = {{0}, {1}}, b[] = {1/2, .5};", "1.0/2.0"),
        (
            "java",
            "double step(double y, double h) { double k1 = f(y), k2 = f(y + h*k1); return y + 1/2*h*k1 + h*k2/2; }",
            "1.0/2.0",
        ),
        ("f90", "real(dp) :: a21 = 1, b1 = 2**(-1), b2 = .5_dp", "2.0_dp**(-1.0_dp)"),
        ("py", "A = [[0, 0], [1, 0]]\nb = [1//2, .5]", "1/2"),
        ("py", "A = [[0, 0], [1, 0]]\nb = np.array([0, 0])\nb[0] = .5\nb[1] = .5", "0.5"),
    ] {
        let found = findings(file, text);
        assert_eq!(
            (found.outcome(), found.order(), warnings(&found)),
            (Outcome::Refuted, 0, vec!["integer-division"]),
            "{text}"
        );
        assert_eq!(
            (found.suspects()[0].entry.as_str(), found.suspects()[0].suggestion.as_str()),
            ("b[1]", suggestion)
        );
    }
    for (file, text) in [
        ("c", "int s = 5/2; double one = 1, A[2][2] = {{0}, {4/4}}, b[] = {one/2, (double)1/2};"),
        ("c", "A[1][0] = 1; b[0] = A[1][0]/2; b[1] = .5;"),
        ("txt", "a[2,1] = 1, b[1] = 1/2, b[2] = 1/2"),
    ] {
        assert!(warnings(&findings(file, text)).is_empty(), "{text}");
    }
}

#[test]
fn single_precision_shows_only_where_it_is_widened_and_loses_digits() {
    for (file, text, loses) in [
        ("f90", "real(8), parameter :: a21 = 2./3., b1 = .25d0, b2 = .75d0", true),
        (
            "f",
            "      IMPLICIT REAL*8 (A-H)\n      A21 = 1D0\n      B1 = 0.3\n      B2 = 0.7D0",
            true,
        ),
        ("c", "double A[2][2] = {{0}, {2.f/3}}, b[] = {.25, .75};", true),
        ("f90", "real(8), parameter :: a21 = 2./3d0, b1 = .25, b2 = 3./4.", false),
        ("f90", "real, parameter :: a21 = 2./3., b1 = .25, b2 = .75", false),
        ("c", "float A[2][2] = {{0}, {2.f/3}}, b[] = {.25f, .75f};", false),
    ] {
        let found = findings(file, text);
        assert_eq!(
            (warnings(&found).contains(&"single-precision"), found.shows_fault(), found.outcome()),
            (loses, loses, Outcome::Holds),
            "{text}"
        );
    }
}

#[test]
fn a_declared_order_shows_that_the_step_takes_the_wrong_weights() {
    let found = findings(
        "py",
        "T = Tab(beta=[[1.]], c_sol=[1., 0], c_error=[-.5, .5])\nclass Heun(Solver):\n    order = 2\n    tableau = T",
    );
    assert_eq!(
        (warnings(&found), found.outcome()),
        (vec!["below-declared-order", "weights-swapped"], Outcome::Holds)
    );
    assert!(!findings("py", "A = [[0, 0], [1, 0]]\nb = [.5, .5]\norder = 1").shows_fault());
}
