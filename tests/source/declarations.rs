//! `kutta.toml`: what a declaration can name, what a wrong one is told, and `scan --init`.

use std::fs;

use kutta::evidence::Roles;

use crate::scan::{run, tree};
use crate::{numbers, truth};

const HEUN: &str = "; 1 | 1/2 1/2";
const MIDPOINT: &str = "; 1/2 | 0 1";
const RALSTON: &str = "; 2/3 | 1/4 3/4";
const KUTTA: &str = "; 1/2; -1 2 | 1/6 2/3 1/6";

const PICK: &str = "
def pick(name, theta=None):
    if name == 'heun':
        M, w = [[0, 0], [1, 0]], [.5, .5]
    elif name == 'theta':
        M, w = [[0, 0], [theta, 0]], [1 - 1/(2*theta), 1/(2*theta)]
    return M, w
class Mid:
    def __init__(self):
        self.M, self.w = [[0, 0], [.5, 0]], [0, 1]
";

const FLAGS: &str = "
#if ORDER == 2
#define G 0.5
static const double w[] = {0, 1};
#else
#define G 1.0
static const double w[] = {.5, .5};
#endif
#define AT(i, j) (2*(i) + (j))
void load(int kind, double *m, double *v) {
  switch (kind) {
  case HEUN: m[AT(1, 0)] = 1; v[0] = v[1] = .5; break;
  case MID: m[AT(1, 0)] = .5; v[1] = 1; break;
  }
}
void named(const char *name, double x) {
  double m21, v1, v2;
  if (!strcmp(name, \"free\")) { m21 = x; v2 = 1/(2*x); v1 = 1 - v2; } else { m21 = v1 = 1; v2 = 0; }
}
";

/// The keys start in line 4.
fn declared(extension: &str, source: &str, keys: &str) -> kutta::Result<kutta::Tableau> {
    let (file, head) = (format!("m.{extension}"), "version = 1\n[[method]]");
    let folder =
        tree(&[(&file, source), ("kutta.toml", &format!("{head}\nfile = '{file}'\n{keys}"))]);
    kutta::load_file(folder.path().join("kutta.toml"))
}

#[test]
fn parts_are_expressions_lists_or_patterns() {
    let by_columns = "real(8) :: p(3,3) = reshape([0d0,0d0,0d0, 1d0,0d0,0d0, -2d0,4d0,0d0], [3,3])\ninteger :: q(3) = [1, 4, 1]";
    let fixed = "      SUBROUTINE COEF(X, P, Q)\n      REAL*8 X, P(2,2), Q(2)\n      P(2,1) = X\n      Q(2) = 1/(2*X)\n      Q(1) = 1 - Q(2)\n      END";
    for (extension, source, keys, method) in [
        ("f90", by_columns, "A = 'transpose(p)/2'\nb = 'q/6d0'", KUTTA),
        ("f90", by_columns, "stages = 3\nA = 'P({j}, {i})/2'\nb = 'q({i})/6d0'", KUTTA),
        ("f", fixed, "scope = 'coef'\ngiven.X = 1\nA = 'P'\nb = 'Q'", HEUN),
        (
            "jl",
            "p = [1//2, -1, 2]; q = [1, 4, 1]",
            "stages = 3\nonly = 'j < i'\nA = 'p[{(i-1)*(i-2)/2 + j}]'\nb = 'q/6'",
            KUTTA,
        ),
        (
            "js",
            "const p0201 = .5, q = 1",
            "stages = 2\nonly = 'j < i'\nA = 'p{i:02}{j:02}'\nb = [0, 'q']",
            MIDPOINT,
        ),
        ("m", "t.x = 2/3;", "A = [[], ['t.x']]\nb = [0.25, 0.75]", RALSTON),
        (
            "py",
            "q = [0, 5/9, 153/128]\nr = [1/3, 15/16, 8/15]",
            "williamson = { A = '[-x for x in q]', B = 'r' }",
            "williamson-3",
        ),
        ("py", PICK, "scope = 'Mid'\nA = 'self.M'\nb = 'self.w'", MIDPOINT),
        ("py", PICK, "scope = 'pick.heun'\nA = 'M'\nb = 'w'", HEUN),
        (
            "py",
            PICK,
            "scope = 'pick'\ngiven = { name = 'theta', theta = '2/3' }\nA = 'M'\nb = 'w'",
            RALSTON,
        ),
        ("py", PICK, "A = \"pick('heun')[0]\"\nb = \"pick('heun')[1]\"", HEUN),
        ("c", FLAGS, "given.ORDER = 2\nA = [[], ['G']]\nb = 'w'", MIDPOINT),
        ("c", FLAGS, "given.ORDER = 3\nA = [[], ['G']]\nb = 'w'", HEUN),
        (
            "c",
            FLAGS,
            "scope = 'load'\ngiven.kind = 'MID'\nstages = 2\nA = 'm[AT({i-1}, {j-1})]'\nb = 'v'",
            MIDPOINT,
        ),
        (
            "c",
            FLAGS,
            "scope = 'named'\ngiven = { name = 'free', x = 1 }\nA = [[], ['m21']]\nb = ['v1', 'v2']",
            HEUN,
        ),
        (
            "c",
            FLAGS,
            "scope = 'named'\ngiven.name = 'other'\nA = [[], ['m21']]\nb = ['v1', 'v2']",
            "; 1 | 1 0",
        ),
        (
            "cpp",
            "const double T::x = 2.0_rt/3, T::y = 1/(2*x);",
            "A = [[], ['T::x']]\nb = ['1 - T::y', 'T::y']",
            RALSTON,
        ),
        // It is taken at its word: a transposed matrix and an integer quotient stay what they are.
        (
            "c",
            "double m[2][2] = {{0, 1}, {0, 0}};",
            "A = 'm'\nb = ['1/2', '1./2']",
            "0 1; 0 0 | 0 1/2",
        ),
    ] {
        let found =
            declared(extension, source, keys).unwrap_or_else(|error| panic!("{keys}\n{error}"));
        assert_eq!(numbers(&found.coefficients(100)), numbers(&truth(method)), "{keys}");
        assert_eq!(found.roles(), Roles::Declared);
    }
}

#[test]
fn a_wrong_declaration_is_an_error_at_its_own_line() {
    let changed = "M = [[0, 0], [1, 0]]\nw = [.5, .5]\ndef tune(x):\n    w[0] = x";
    for (source, keys, says, line) in [
        (
            PICK,
            "scope = 'Mid'\nA = 'self.M'\nb = 'weights'",
            "has no `weights`; it has self.M, self.w",
            6,
        ),
        (PICK, "scope = 'pikc'\nA = 'M'\nb = 'w'", "did you mean `pick`", 4),
        (PICK, "scope = 'pick'\nA = 'M'\nb = 'w'", "depends on a condition", 4),
        (
            PICK,
            "scope = 'pick'\ngiven.name = 'theta'\nA = 'M'\nb = 'w'",
            "depends on `theta` in line 2",
            6,
        ),
        (PICK, "scope = 'pick'\ngiven.nmae = 'heun'\nA = 'M'\nb = 'w'", "has no `nmae`", 5),
        (PICK, "scope = 'Mid'\nA = 'self.M['\nb = 'self.w'", "no expression in Python", 5),
        (PICK, "scope = 'Mid'\nA = 'self.w'\nb = 'self.w'", "must be a matrix", 5),
        (PICK, "scope = 'Mid'\nA = 'self.M'", "b is missing", 2),
        (PICK, "scope = 'Mid'\nA = 'self.M[{i-1}][{j-1}]'\nb = 'self.w'", "needs `stages`", 5),
        (PICK, "stages = 3\nA = 'M[{i/2}]'\nb = 'w'", "is no integer", 5),
        (PICK, "stages = 3000\nA = 'M[{i}]'\nb = 'w'", "limit", 4),
        (
            PICK,
            "scope = 'Mid'\nstages = 3\nA = 'self.M[{i-1}][{j-1}]'\nb = 'self.w'",
            "out of range",
            6,
        ),
        (PICK, "expcet.order = 2", "did you mean `expect`", 4),
        (PICK, "allow = ['precison-loss']", "did you mean `precision-loss`", 4),
        (changed, "A = 'M'\nb = 'w'", "another scope, in line 4", 2),
        ("M = [[0, 0], [1, 0]]\nw = [.5, .5]\nshuffle(w)", "A = 'M'\nb = 'w'", "in line 3", 5),
    ] {
        let error = declared("py", source, keys).map(|_| ()).expect_err(keys);
        assert!(
            error.message().contains(says) && error.to_string().contains("kutta.toml:"),
            "{error}"
        );
        assert_eq!(error.position().map(|(line, _)| line), Some(line), "{error}");
    }
    for (text, says) in
        [("[[method]]\nfile = 'm.py'", "version = 1"), ("version = 2\nnew = 1", "not 2")]
    {
        let (code, _, err) = run(tree(&[("kutta.toml", text)]).path(), "scan .");
        assert!(code == 2 && err.contains(says), "{err}");
    }
}

const SOLVER: &str = "# Runge-Kutta methods
class Kutta:
    A = [[0, 0, 0], [1/2, 0, 0], [-1, 2, 0]]
    b = [1/6, 2/3, 1/6]
heun = Method([[0, 0], [1, 0]], [1/2, 1/2])
def midpoint(f, t, y, h):
    return y + h*f(t + h/2, y + h/2*f(t, y))
";

#[test]
fn after_init_a_slip_or_a_lost_table_fails_and_moving_code_does_not() {
    let folder = tree(&[("src/rk.py", SOLVER), (".git/HEAD", "")]);
    let (root, file) = (folder.path(), folder.path().join("src/rk.py"));
    assert_eq!(run(root, "scan --init").0, 0);
    let written = fs::read_to_string(root.join("kutta.toml")).unwrap();
    assert!(
        written.contains("scope = \"Kutta\"\nA = \"A\"\nb = \"b\"\nexpect = { order = 3 }"),
        "{written}"
    );
    let (class, rest) = SOLVER.split_at(SOLVER.find("heun").unwrap());
    for (text, code) in [
        (SOLVER.to_owned(), 0),
        (format!("import math\n\n{rest}\n\n{class}"), 0),
        // Each of these is a sound method of lower order, or no table at all.
        (SOLVER.replace("[-1, 2, 0]", "[0, 1, 0]"), 1),
        (SOLVER.replace("[1/2, 1/2]", "[1/4, 3/4]"), 1),
        (SOLVER.replace("y + h/2*f", "y + h*f").replace("t + h/2", "t + h"), 1),
        (SOLVER.replace("    b =", "    weights_of ="), 2),
        (SOLVER.replace("def midpoint", "def other"), 2),
    ] {
        fs::write(&file, &text).unwrap();
        let (found, out, err) = run(root, "scan src --format json");
        assert_eq!(found, code, "{text}\n{err}");
        assert!(code == 2 || out.lines().count() == 3, "{text}");
    }
    fs::remove_file(&file).unwrap();
    assert_eq!(run(root, "scan .").0, 2);
}

#[test]
fn init_keeps_what_the_user_wrote() {
    let own = "# Ours.\r\nversion = 1\r\n[[method]]\r\nname = 'third'\r\nfile = 'rk.py'\r\nscope = 'Kutta'\r\nA = 'A'\r\nb = 'b'";
    let folder = tree(&[("rk.py", SOLVER), ("kutta.toml", own)]);
    let read = || fs::read_to_string(folder.path().join("kutta.toml")).unwrap();
    assert_eq!(run(folder.path(), "scan --init .").0, 0);
    let once = read();
    assert!(once.starts_with(own) && once.matches("[[method]]\r\n").count() == 3, "{once}");
    assert_eq!((run(folder.path(), "scan --init .").0, read()), (0, once));
    assert!(run(folder.path(), "export kutta.toml#third").1.contains("name = \"third\""));
    for broken in ["version = 1\n[[method", "version = 1\nmethod = []"] {
        fs::write(folder.path().join("kutta.toml"), broken).unwrap();
        assert_eq!((run(folder.path(), "scan --init .").0, read()), (2, broken.into()));
    }
}

#[test]
fn init_blesses_no_fault() {
    let folder = tree(&[("rk.py", &SOLVER.replace("2/3", "3/3"))]);
    assert_eq!([run(folder.path(), "scan --init").0, run(folder.path(), "scan .").0], [0, 1]);
}

#[test]
fn what_is_ignored_or_allowed_passes_and_an_idle_entry_gets_a_note() {
    let wrong = "# Runge-Kutta\nA = [[0, 0], [1, 0]]\nb = [.5, .6]";
    let exchanged = "# Runge-Kutta\nA = [[0, 0], [.5, 0]]\nb = [0, .5]\nc = [0, 1]";
    let single = "double A[2][2] = {{0}, {0.1f}}, b[] = {-4, 5};";
    let settings = "version = 1
        [[method]]\nfile = 'odd.py'\nA = 'A'\nb = 'c'\nc = 'b'
        [[method]]\nfile = 'single.c'\nA = 'A'\nb = 'b'\nallow = ['single-precision']
        [[ignore]]\nfile = 'tests/**'\nreason = 'wrong on purpose'
        [[ignore]]\nfile = 'gone/**'";
    let folder = tree(&[("tests/a/wrong.py", wrong), ("odd.py", exchanged), ("single.c", single)]);
    assert_eq!(run(folder.path(), "scan .").0, 1);
    fs::write(folder.path().join("kutta.toml"), settings).unwrap();
    let (code, out, err) = run(folder.path(), "scan . --format json");
    assert!(code == 0 && out.lines().count() == 2, "{out}{err}");
    assert!(
        err.contains("kutta.toml:16") && err.matches("no longer matches").count() == 1,
        "{err}"
    );
    assert!(!run(folder.path(), "scan odd.py").2.contains("no longer"));
}

#[test]
fn a_declaration_does_not_hide_a_step_that_does_something_else() {
    let source = "A = [[0, 0], [.5, 0]]\nb = [0, 1]\ndef step(f, y, h):\n    k1 = f(y)\n    k2 = f(y + h*A[1][0]*k1)\n    return y + h*(b[1]*k1 + b[0]*k2)";
    let settings = "version = 1\n[[method]]\nfile = 'm.py'\nA = 'A'\nb = 'b'";
    let count = |source: &str| {
        run(tree(&[("m.py", source), ("kutta.toml", settings)]).path(), "scan . --format json")
            .1
            .lines()
            .count()
    };
    assert_eq!([count(source), count(&source.replace("b[1]*k1 + b[0]", "b[0]*k1 + b[1]"))], [2, 1]);
}

#[test]
fn the_example_project_passes() {
    let (code, out, err) = run(env!("CARGO_MANIFEST_DIR").as_ref(), "scan examples/orbit");
    assert!(code == 0 && !out.contains("guessed"), "{out}{err}");
}

#[test]
fn the_maintainers_page_quotes_real_output() {
    let page = include_str!("../../docs/scan.md");
    let blocks = |start: &'static str| {
        page.split(start).skip(1).map(|rest| rest.split("```").next().unwrap()).collect::<Vec<_>>()
    };
    let (scans, declarations) = (blocks("```console\n$ kutta scan .\n"), blocks("```toml\n"));
    let source = include_str!("../../examples/orbit/steppers.c");
    let folder = tree(&[("steppers.c", source)]);
    let scan_gives = |quoted: &str, expected: i32| {
        let (code, out, _) = run(folder.path(), "scan .");
        assert_eq!(code, expected);
        for line in quoted.lines().filter(|line| *line != "...") {
            assert!(out.lines().any(|real| real == line), "`{line}` is not in\n{out}");
        }
    };
    scan_gives(scans[0], 0);

    run(folder.path(), "scan --init");
    let file = folder.path().join("kutta.toml");
    let written = fs::read_to_string(&file).unwrap();
    assert!(written.ends_with(declarations[0]), "{written}");
    fs::write(&file, written + declarations[1]).unwrap();
    scan_gives(scans[1], 0);

    fs::write(folder.path().join("steppers.c"), source.replace("-1.0", "1.0")).unwrap();
    scan_gives(scans[2], 1);
}
