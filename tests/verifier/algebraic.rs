//! Identities that only exact arithmetic can tell from near misses.

use crate::{findings, fraction, json};

#[test]
fn identities_between_dependent_roots_are_exact() {
    for (formula, value) in [
        ("sqrt(2)*sqrt(3) - sqrt(6)", "0"),
        ("sqrt(7 + 2*sqrt(6)) - sqrt(6)", "1"),
        ("sqrt(2 + sqrt(3)) - (sqrt(6) + sqrt(2))/2", "0"),
        ("1/(sqrt(3 + 2*sqrt(2)) + sqrt(2) - 1) * sqrt(8)", "1"),
        ("cbrt(2 + sqrt(5)) + cbrt(2 - sqrt(5))", "1"),
        ("cbrt(cbrt(2) - 1) - cbrt(1/9) + cbrt(2/9) - cbrt(4/9)", "0"),
        ("sqrt(2 + sqrt(2 + sqrt(2 + sqrt(2 + sqrt(2))))) - 2*cos(pi/64)", "0"),
        ("4^(1/4) * 2^(-1/2) + (-8)^(2/3)", "5"),
        ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", "1/2"),
        ("cos(pi/9) * cos(2*pi/9) * cos(4*pi/9)", "1/8"),
        ("cos(pi/5) - sqrt(5)/4", "1/4"),
        ("sin(pi/12)^2 + cos(-25*pi/12)^2", "1"),
        (
            "16*cos(2*pi/17) - sqrt(17) - sqrt(34 - 2*sqrt(17)) - 2*sqrt(17 + 3*sqrt(17) - sqrt(34 - 2*sqrt(17)) - 2*sqrt(34 + 2*sqrt(17)))",
            "-1",
        ),
        ("root_of(x^3 - 3*x + 1, 1.5) - 2*cos(2*pi/9)", "0"),
        (
            "root_of(x^3 - 4*x + 1, -2) + root_of(x^3 - 4*x + 1, 0.3) + root_of(x^3 - 4*x + 1, 2)",
            "0",
        ),
        ("root_of((x^2 - 2)^2 * (x^2 - 3), 1.4)^2", "2"),
        ("root_of(x^2 - sqrt(2)*x - 4, 3) / sqrt(2)", "2"),
    ] {
        assert_eq!(fraction(formula), fraction(value), "{formula}");
    }
}

#[test]
fn a_difference_far_below_any_float_is_not_zero() {
    // The weight misses 1 by some 10⁻²⁰¹.
    let near = findings("A = [[1]]\nb = ['sqrt(10^400 + 1) - 10^200 + 1']");
    assert!(near.is_exact());
    assert_eq!(near.order(), 0);
    assert!(kutta::rational("sqrt(10^400 + 1) - 10^200").is_err());
}

#[test]
fn hidden_rationals_are_written_as_fractions() {
    let midpoint = findings("A = [['(sqrt(7 + 2*sqrt(6)) - sqrt(6))/2']]\nb = [1]");
    assert_eq!(json(&midpoint)["r_infinity"], "-1");
    assert!(midpoint.symplectic());
}

#[test]
fn constants_come_in_any_order() {
    let text = "A = [['g']]\nb = ['2*g']\n[constants]\ng = 'h^2'\nh = 'cos(angle)'\nangle = 'pi/4'";
    assert_eq!(findings(text).order(), 2);
}
