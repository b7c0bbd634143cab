//! `scan`, `--strict` and `FILE#NAME` on the command line.

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use serde_json::Value;

pub const TWO: &str =
    "heun = dict(A=[[0, 0], [1, 0]], b=[.5, .5])\nmidpoint = dict(A=[[0, 0], [.5, 0]], b=[0, 1])\n";
pub const WRONG: &str = "/* Runge-Kutta */\ndouble A[2][2] = {{0}, {1}},\n  b[] = {.5, .6};";

pub fn run(folder: &Path, arguments: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_kutta"))
        .current_dir(folder)
        .args(arguments.split(' '))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

pub fn tree(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

#[test]
fn a_scan_lists_methods_and_nothing_else() {
    let folder = tree(&[
        ("src/two.py", TWO),
        (
            "src/linear.py",
            "A = np.array([[1., 2.], [3., 4.]])\nb = np.array([1., 0.])\nx = solve(A, b)",
        ),
        (
            "src/simplex.py",
            "# The simplex tableau, up to limexp\nA_ub = [[1.]]\nb_ub = [1.]\nc = [3.]",
        ),
        ("src/system.py", "A = [[0, 1.], [0, 0]]\nB = [.5, .5]\nC = [[2., 1.], [1., 3.]]"),
        ("src/motion.c", "void move(double dt) { x = x + dt*speed(x); }"),
        ("src/binary.c", "\0\0\u{1}"),
        ("data.csv", "1,2,3\n4,5,6\n7,8,9\n1,1,1\n"),
        ("package.json", "{\"nodes\": [1, 2], \"name\": \"x\"}"),
        ("Cargo.toml", "[package]\nname = 'x'"),
        ("notes.md", "You may 2 use | this"),
        ("build/wrong.c", WRONG),
        (".gitignore", "build/"),
    ]);
    let (code, out, err) = run(folder.path(), "scan . --format json");
    let place = |line: &str| {
        serde_json::from_str::<Value>(line)
            .map(|x| format!("{} {} {}", x["file"], x["line"], x["name"]))
            .unwrap()
    };
    assert_eq!(
        out.lines().map(place).collect::<Vec<_>>(),
        ["\"./src/two.py\" 1 \"heun\"", "\"./src/two.py\" 2 \"midpoint\""]
    );
    assert_eq!(code, 0, "{err}");
    let (code, out, _) = run(folder.path(), "scan build/wrong.c");
    assert!(
        code == 1 && out.contains("build/wrong.c:3") && out.contains("try b[1] = 0.5 in line 3"),
        "{out}"
    );
    assert_eq!(
        [run(folder.path(), "scan Cargo.toml").0, run(folder.path(), "scan nowhere").0],
        [2, 2]
    );
}

#[test]
fn a_table_that_cannot_be_read_fails_a_scan_but_another_form_does_not() {
    let rosenbrock = "# Runge-Kutta\nA = [[0, 0], [1, 0]]\nC = [[0, 0], [-.6, 0]]\nb = [.5, .5]";
    let folder = tree(&[
        ("a/two.py", TWO),
        ("a/ros.py", rosenbrock),
        ("b/rk.py", "A = [[0, 0], [g(), 0]]\nb = [.5, .5] # Runge-Kutta"),
    ]);
    let (code, _, err) = run(folder.path(), "scan a");
    assert!(code == 0 && err.contains("Rosenbrock"), "{err}");
    let (code, out, err) = run(folder.path(), "scan .");
    assert!(code == 2 && out.lines().count() == 2 && err.contains("rk.py:1:15"), "{err}");
}

#[test]
fn a_table_that_is_lost_in_a_call_is_not_lost_in_silence() {
    let text = "// Runge-Kutta\nfn f() { let a = [[0.0, 0.0], [1.0, 0.0]]; let b = [0.5, 0.5];\nlet a = lift(a); let b = lift(b); }";
    let (code, _, err) = run(tree(&[("m.rs", text)]).path(), "scan .");
    assert!(code == 2 && err.contains("m.rs:3:9"), "{err}");
}

#[test]
fn coefficients_under_the_names_of_their_authors_are_not_lost_in_silence() {
    let text = "# Dormand-Prince
dp = matrix(c(0, 0, 1/5, 0, 3/40, 9/40), nrow = 9, ncol = 2, byrow = TRUE)
b5 = c(1/6, 2/3, 1/6)";
    let (_, _, err) = run(tree(&[("m.R", text)]).path(), "scan .");
    assert!(err.contains("m.R:2:") && err.contains("may be the coefficients"), "{err}");
}

#[test]
fn one_method_of_a_file_is_chosen_by_name_or_number() {
    let folder = tree(&[("two.py", TWO), ("wrong.c", WRONG)]);
    for (arguments, code, says) in [
        ("verify two.py", 0, "midpoint"),
        ("export two.py#2", 0, "name = \"midpoint\""),
        ("export two.py#HEUN", 0, "name = \"heun\""),
        ("export two.py", 2, "#1 heun, #2 midpoint"),
        ("export two.py#3", 2, "1 to 2"),
        ("export two.py#huen", 2, "did you mean `heun`"),
        ("verify wrong.c", 0, "should be"),
        ("verify wrong.c --strict", 1, "should be"),
        ("verify two.py --strict", 0, "heun"),
    ] {
        let (found, out, err) = run(folder.path(), arguments);
        assert!(found == code && (out + &err).contains(says), "{arguments}: {err}");
    }
}

/// No word in these speaks of a method, so only the survey leads the machine to them.
#[test]
fn a_glance_finds_plain_methods_wherever_they_stand() {
    let programs = [
        ("py", "def f():\n    A = [[0, 0], [1, 0]]\n    b = [.5, .5]"),
        ("py", "A = [[0, 0], [1, 0]]\ndef f():\n    b = [.5, .5]"),
        ("py", "half = 1/2\nclass K:\n    def f(s):\n        s.A = [[0, 0], [half, 0]]\n        s.b = [0, 1]"),
        ("py", "def make(g):\n    return [[0, 0], [g, 0]]\ndef f():\n    A = make(.5)\n    b = [0, 1]"),
        ("py", "def f():\n    A = np.zeros((2, 2))\n    A[1, 0] = 1\n    b = np.ones(2) / 2"),
        ("py", "def f(g, y, h):\n    k1 = g(y)\n    return y + h*g(y + h/2*k1)"),
        ("c", "void f(void) { double a21 = .5, b1 = 0, b2 = 1; }"),
        ("c", "void f(double *y, double h) { g(y, p); for (int i = 0; i < n; i++) z[i] = y[i] + h/2*p[i];
            g(z, q); for (int i = 0; i < n; i++) y[i] += h*q[i]; }"),
        ("f90", "subroutine f\nreal(8) :: A(2,2), b(2)\nA = 0; A(2,1) = 1; b = .5d0\nend"),
        ("jl", "function f()\n  A = Float64[0 0; 1 0]\n  b = [1//2, 1//2]\nend"),
        ("jl", "function f(T)\n  a21 = convert(T, 1//2); b1 = convert(T, 0); b2 = convert(T, 1)\nend"),
        ("m", "function f\nA = zeros(2); A(2,1) = 1; b = [1 1]/2;\nend"),
    ];
    let folder = tempfile::tempdir().unwrap();
    for (extension, text) in programs {
        let file = folder.path().join(format!("code.{extension}"));
        fs::write(&file, text).unwrap();
        let order = |found: kutta::Result<_>| kutta::verify(&found.unwrap()).unwrap().order();
        let orders: Vec<usize> = kutta::scan_file(&file).unwrap().into_iter().map(order).collect();
        assert_eq!(orders, [2], "{text}");
    }
}
