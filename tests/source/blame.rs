//! What the diagnosis must not blame: digits that are dropped, weights by design, and sound entries.

use crate::{findings, warnings};

/// The two-stage Gauss method, whose first off-diagonal entry is given.
fn gauss(template: &str, entry: &str) -> String {
    template.replace("@", entry).replace("$", "0.538675134594812882254574390251")
}

#[test]
fn digits_that_the_program_drops_are_no_fault() {
    const AFTER_DOUBLE: &str = "-0.038675134594812882259974390251";
    const AFTER_SINGLE: &str = "-0.038675134994812882254574390251";
    let python = "A = [[.25, @], [$, .25]]\nb = [.5, .5] # Runge-Kutta";
    let precise = "A = [[.25, mpf('@')], [mpf('$'), .25]]\nb = [.5, .5] # Runge-Kutta";
    let c = |kind: &str, suffix: &str| {
        format!("{kind} A[2][2] = {{{{.25, @{suffix}}}, {{${suffix}, .25}}}}, b[] = {{.5, .5}};")
    };
    let fortran = "! Runge-Kutta\nreal(8) :: a(2,2), b(2)
        a(1,:) = [.25d0, @d0]\na(2,:) = [$d0, .25d0]\nb = .5d0";
    for (file, template, entry, is_fault) in [
        ("py", python, AFTER_DOUBLE, false),
        ("py", python, AFTER_SINGLE, true),
        ("py", precise, AFTER_DOUBLE, true),
        ("f90", fortran, AFTER_DOUBLE, false),
        ("c", &c("double", ""), AFTER_DOUBLE, false),
        ("c", &c("long double", "L"), AFTER_DOUBLE, true),
        ("c", &c("float", ""), AFTER_SINGLE, false),
        ("c", &c("float", "f"), AFTER_SINGLE, false),
        ("c", &c("float", "f"), "-0.038685134594812882254574390251", true),
        ("toml", "A = [[0.25, '@'], ['$', 0.25]]\nb = [0.5, 0.5]", AFTER_DOUBLE, true),
        (
            "json",
            r#"{"gauss": {"a": [[0.25, @], [$, 0.25]], "b": [0.5, 0.5]}}"#,
            AFTER_DOUBLE,
            true,
        ),
    ] {
        let text = gauss(template, entry);
        let found = findings(file, &text);
        assert_eq!(found.shows_fault(), is_fault, "{text}");
        assert!(is_fault || found.order() == 4, "{text}");
    }
}

#[test]
fn new_weights_that_add_up_to_one_are_no_slips() {
    let stages = "A = [[], ['1/4'], ['3/32', '9/32'], ['1932/2197', '-7200/2197', '7296/2197'],
        ['439/216', -8, '3680/513', '-845/4104'], ['-8/27', 2, '-3544/2565', '1859/4104', '-11/40']]";
    let with = |weights: &str| findings("toml", &format!("{stages}\nb = [{weights}]"));
    let designed = with("0.41, 0.32, 0.17, 0.06, 0.03, 0.01");
    assert!(designed.order() == 1 && !designed.shows_fault(), "{:?}", warnings(&designed));
    let exchanged = with("0, '25/216', '1408/2565', '2197/4104', '-1/5', 0");
    assert!(exchanged.order() == 1 && exchanged.closest().is_some());
}

#[test]
fn a_condition_that_holds_vouches_for_its_entries() {
    // Without Γ this has order 2. One digit of alpha would mend the row sum too, and spoil that.
    let text = "[rosenbrock]
        alpha = [[], ['0.4'], ['0.1372', '0.6628']]
        gamma = [['0.3'], ['0.1', '0.3'], ['0.2', '0.1', '0.3']]
        b = ['0.25', '0.25', '0.5']
        c = [0, '0.4', '0.7999']";
    let found = findings("toml", text);
    let entries: Vec<&str> = found.suspects().iter().map(|x| x.entry.as_str()).collect();
    assert_eq!(entries, ["rosenbrock.c[3]"]);
}
