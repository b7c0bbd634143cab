//! Input that is too large, too deep or too long to follow is refused, and never hangs.

use kutta::ErrorKind;

use crate::{findings, read};

#[test]
fn every_limit_says_so() {
    let table = "A = [[0, 0], [g, 0]]\nb = [.5, .5]\n";
    let sum = (0..5_000).map(|k| format!("g{k}")).collect::<Vec<_>>().join(" + ");
    let constants: String = (0..5_000).map(|k| format!("g{k} = 1\n")).collect();
    let row = format!("[{}],", format!("'{sum}',").repeat(20));
    let doubling: String =
        (1..40).map(|k| format!("#define M{k} (M{0} + M{0})\n", k - 1)).collect();
    for (file, text) in [
        ("txt", format!("0 |\n1 | 1\n--+--\n | {}\n", "0 ".repeat(600_000))),
        ("csv", format!("0,\n1,1\n{}\n", ",0".repeat(600_000))),
        ("py", format!("A = [[0, 0], [1, 0]]\nb = [{}]", "0.5, ".repeat(600_000))),
        (
            "toml",
            format!(
                "A = [{}]\nb = [{}]\n[constants]\n{constants}",
                row.repeat(20),
                "1, ".repeat(20)
            ),
        ),
        ("py", format!("g = {}1{}\n{table}", "(".repeat(9_999), ")".repeat(9_999))),
        ("py", format!("g = {}1\n{table}", "-".repeat(9_999))),
        ("py", format!("g = 1.5\n{}{table}", "g = g*g - g\n".repeat(999))),
        ("py", format!("g = [1]\n{}A = g\nb = [.5, .5]", "g = [g, g]\n".repeat(16))),
        ("py", "A = [[0, 0], [1, 0]]\nb = [.5] * 10**9".into()),
        ("c", format!("{}A[1][0] = 1; b[0] = 1;", "{".repeat(9_999))),
        ("m", format!("{}A = [0 0; 1 0]; b = [1 0];", "if x\n".repeat(9_999))),
        ("c", format!("#define M0 1.0\n{doubling}double A[1][1] = {{{{M39}}}}, b[1] = {{1}};")),
        ("tex", r"\def\x{\x\x}\begin{array}{c|c} 1 & \x \\ \hline & 1 \end{array}".into()),
    ] {
        let found = read(file, &text);
        let error = found[0].as_ref().map(|_| ()).expect_err(&text[..30]);
        assert!(
            error.kind() == ErrorKind::Limit && error.message().contains("limit"),
            "{}: {}",
            &text[..30],
            error.message()
        );
    }
}

#[test]
fn fragments_that_stop_short_are_errors() {
    for (file, text) in [
        ("f", "      REAL*"),
        ("c", "void f( {}"),
        ("rs", "let mut = 1;"),
        ("f", "      COMMON /RK/ A\n      END\n      SUBROUTINE S\n      COMMON /RK/ ,\n      END"),
        ("f90", "select case (n)\ncase\nend select"),
    ] {
        assert!(read(file, text).iter().all(Result::is_err), "{text}");
    }
}

#[test]
fn endless_work_beside_a_table_does_not_hide_it() {
    let work = "def f(n): return f(n + 1) + f(n + 2)\nx = f(0)\nw = np.zeros((9, 9))\nfor i in range(200):\n  for j in range(200):\n    for k in range(200):\n      w[0, 0] += 1\nwhile True: pass\n";
    assert_eq!(findings("py", &format!("A = [[0, 0], [1, 0]]\nb = [.5, .5]\n{work}")).order(), 2);
}
