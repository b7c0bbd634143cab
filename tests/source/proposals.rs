//! Roles that are guessed or traced: where they come from, and what is said when they are unsure.

use kutta::evidence::Roles;

use crate::scan::{run, tree};
use crate::{assert_read, assert_refused, findings, tableaux, warnings};

const KUTTA: &str = "; 1/2; -1 2 | 1/6 2/3 1/6";

#[test]
fn names_that_the_sums_contradict_are_followed_with_a_warning() {
    let found = findings("m", "a = [0 0 0; 1/2 0 0; -1 2 0]; b = [0 1/2 1]; c = [1/6 2/3 1/6];");
    let doubt = found.warnings().iter().find(|warning| warning.code == "roles-in-doubt").unwrap();
    assert!(found.order() == 0 && doubt.message.contains(r#"{ A = "a", b = "c", c = "b" }"#));
    let two = findings("py", "A = [[0, 0], [1, 0]]\nu1 = [1, 0]\nu2 = [.5, .5]");
    assert!(warnings(&two).contains(&"roles-in-doubt") && two.shows_fault());
}

#[test]
fn the_sums_settle_conventions_and_supply_no_entry() {
    assert_read(&[
        ("m", "A = [0 1/2 -1; 0 0 2; 0 0 0]; b = [1 4 1]/6; c = [0 1/2 1];", KUTTA),
        ("jl", "a = [0, 17/32, 32/27]; b = [1/4, 8/9, 3/4]", "; 1/4; -2/9 8/9 | 1/4 0 3/4"),
        (
            "f90",
            "real(8) :: a(4) = [0d0, -.5d0, 0d0, 0d0], b(4) = [.5d0, 1d0, 0d0, 0d0]",
            "; 1/2 | 0 1",
        ),
        (
            "c",
            "a21 = .5; a31 = 0; a32 = .5; a41 = 0; a42 = 0; b1 = b4 = 1./6; b2 = b3 = 1./3; c4 = 1;",
            "; 1/2; 0 1/2; 0 | 1/6 1/3 1/3 1/6",
        ),
        // d is bᵀA⁻¹, and no embedded row.
        ("m", "A = [1/4 -1/4; 1/4 5/12]; b = [1/4 3/4]; d = [-1/2 3/2];", "radau-ia-2"),
    ]);
    assert_refused(&[(
        "py",
        "A = [[0, 0], [1, 0]]\nb = [.5, .5]\nc = [0, .3, .7]",
        "3 entries",
        3,
    )]);
}

#[test]
fn tables_of_one_name_are_stored_alike() {
    let table = |name: &str, rows: &str| {
        format!("class {name}:\n    A = {rows}\n    b = [1/6, 2/3, 1/6]\n    c = [0, .5, 1]\n")
    };
    let (by_rows, by_columns) =
        ("[[0, 0, 0], [.5, 0, 0], [-1, 2, 0]]", "[[0, .5, -1], [0, 0, 2], [0, 0, 0]]");
    let orders = |text: String| -> Vec<usize> {
        tableaux("py", &text).iter().map(|method| kutta::verify(method).unwrap().order()).collect()
    };
    assert_eq!(orders(table("X", by_columns) + &table("Y", by_columns)), [3, 3]);
    assert_eq!(orders(table("X", by_rows) + &table("Y", by_columns)), [3, 1]);
}

#[test]
fn a_stepper_decides_however_it_gets_its_table() {
    let step = |t: &str, entry: &str| {
        format!(
            "k = []
        for i in range(len({t}b)):
            k.append(f(y + h*sum({t}A{entry}*k[j] for j in range(i))))
        return y + h*sum({t}b[i]*k[i] for i in range(len({t}b)))\n"
        )
    };
    let (a, b) = ("[[0, 0], [.5, 0]]", "[0, 1]");
    for (entry, order) in [("[i][j]", 2), ("[j][i]", 1)] {
        let method = format!("    def step(self, f, y, h):\n        {}", step("self.", entry));
        for text in [
            format!(
                "A = {a}\nb = {b}\ndef step(f, y, h, A, b):\n        {}go = lambda: 0\ndef run(f, y, h):\n    return step(f, y, h, A, b)",
                step("", entry)
            ),
            format!(
                "T = Tab(A={a}, b={b})\ndef step(f, y, h, t):\n        {}def run(f, y, h):\n    return step(f, y, h, T)",
                step("t.", entry)
            ),
            format!(
                "class M:\n    def __init__(self):\n        self.A = {a}\n        self.b = {b}\n{method}"
            ),
            format!("class Base:\n{method}class M(Base):\n    A = {a}\n    b = {b}"),
        ] {
            let all = tableaux("py", &text);
            let found: Vec<_> =
                all.iter().map(|x| (kutta::verify(x).unwrap().order(), x.roles())).collect();
            assert_eq!(found, [(order, Roles::Traced)], "{text}");
        }
    }
}

#[test]
fn steps_that_reuse_storage_or_divide_an_interval() {
    assert_read(&[
        (
            "c",
            "void s(double h) { f(y, p); for (i = 0; i < n; i++) w[i] = y[i] + h*p[i];\nf(w, q); for (i = 0; i < n; i++) q[i] += p[i];\nfor (i = 0; i < n; i++) *(z + i) = y[i] + h/2*q[i]; clip(z); }",
            "; 1 | 1/2 1/2",
        ),
        (
            "py",
            "def s(f, y, span):\n    n = 2\n    h = span/n\n    k = f(y)\n    return y + h*f(y + h/2*k)",
            "; 1/2 | 0 1",
        ),
        (
            "py",
            "def s(f, y, h):\n    p = f(y)\n    q = f(y + h*p)\n    err = abs(h*(q - p)/2)\n    return y + h*(p + q)/2, err",
            "heun-2",
        ),
    ]);
    let frozen = "for t in times:\n    y = y + h*f(t, y + h/2*f(t, y))";
    assert!(findings("py", frozen).shows_fault());
}

#[test]
fn what_is_not_read_is_listed_and_fails_no_scan() {
    let cubes = "// Butcher tableaux\ndouble T[2][2][2] = {{{1./2, 1./3}, {1./6, 2./3}}};";
    let go = "// Runge-Kutta\nvar b = []float64{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}";
    let algebra = "# doprint, rknown\na = [[.5, 1], [2, 3]]\nb = [.25, .75]\nshow_off(a)";
    let good = "A = [[0, 0], [1, 0]]\nb = [.5, .5]";
    let folder =
        tree(&[("cubes.c", cubes), ("rk.go", go), ("algebra.py", algebra), ("good.py", good)]);
    let (code, _, err) = run(folder.path(), "scan .");
    assert!(code == 0 && err.contains("cubes.c:2") && err.contains("rk.go:2"), "{err}");
    assert!(err.contains("kutta.toml") && !err.contains("algebra"), "{err}");
}

#[test]
fn a_slip_hides_no_method_that_lacks_the_usual_names() {
    let step = "go <- function(f, t, y, tol) {\n w <- 0.8 * pace(tol)\n s1 <- f(t, y)\n \
        s2 <- f(t + w/2, y + w/2*s1)\n s3 <- f(t + 3*w/4, y + 3*w/4*s2)\n y + w*(2*s1 + 3*s2 + 4*s3)/9\n}";
    let whole = "def two():\n  butcher = [[0, 0, 0], [1, 1, 0], [0, 1/2, 1/2]]\n\
        def mid():\n  butcher = [[0, 0, 0], [1/2, 1/2, 0], [0, 0, 1]]";
    for (name, text, right, wrong) in [
        ("a.R", step, "3*s2", "5*s2"),
        ("a.R", step, "y + w/2", "y + w/7"),
        ("a.jl", "heun = Tableau([0 0; 1 0], [1//2 1//2], [0, 1])", "1//2]", "1//8]"),
        ("a.py", whole, "[0, 1/2, 1/2]", "[0, 4/2, 1/2]"),
    ] {
        let count = |text: &str| {
            run(tree(&[(name, text)]).path(), "scan . --format json").1.lines().count()
        };
        let before = count(text);
        assert!(before > 0 && count(&text.replace(right, wrong)) == before, "{wrong} in {text}");
    }
}

#[test]
fn a_table_whose_sums_are_spoilt_is_listed() {
    for table in [
        "A = [0 1/2 -3; 0 0 4; 0 0 0]; b = [1 4 1]/6; c = [0 1 2]/7;",
        "dp = [0 0 0; 1/2 0 0; -1 7 0]; w3 = [1 4 1]/6;",
    ] {
        let folder = tree(&[("a.m", &format!("% Runge-Kutta\n{table}"))]);
        let (_, out, err) = run(folder.path(), "scan .");
        assert!(
            out.is_empty() && err.contains("a.m:2:1") && err.contains("its sums"),
            "{out}{err}"
        );
    }
}

#[test]
fn weights_of_a_wrong_length_are_not_replaced_by_what_adds_up() {
    let source = "A = [[.75, 0], [-.5, .75]]\ntau = [.75, .25]\nb = [.5, .5, 0, 0]";
    let (code, out, err) = run(tree(&[("a.py", source)]).path(), "verify a.py");
    assert!(code == 2 && err.contains("b gives 4 stages"), "{out}{err}");
}

#[test]
fn dense_output_is_no_stack_of_weights() {
    let source = "a = [[0, 0, 0, 0], [.5, 0, 0, 0], [0, .5, 0, 0], [0, 0, 1, 0]]\n\
        bi = [[1, -3/2, 2/3], [0, 1, -2/3], [0, 1, -2/3], [0, -1/2, 2/3]]\nb = [1/6, 1/3, 1/3, 1/6]";
    let found = findings("py", source);
    assert!(found.order() == 4 && !found.shows_fault());
}

#[test]
fn numbered_constants_that_leave_most_rows_out_are_no_matrix() {
    let source = "double fix_a_1 = .4, fix_a_2 = .8, fix_b_31 = -.02, fix_b_51 = -.008, fix_b_52 = .04,\n\
        fix_b_71 = .002, fix_b_72 = -.01, fix_b_73 = .05, fix2_b = .03;";
    let (_, out, _) = run(tree(&[("a.c", source)]).path(), "scan .");
    assert_eq!(out, "");
}

#[test]
fn a_first_column_that_ends_in_a_weight_holds_no_nodes() {
    let found =
        findings("py", "butcher = [[0, 0, 0], [1/4, 1/4, 0], [1/3, 1/3, 1/3], [1/3, 1/3, 1/3]]");
    assert_eq!(found.order(), 2);
}

#[test]
fn jacobians_and_linear_systems_are_no_methods() {
    let jacobian = "# Runge-Kutta\nJ = [[-.04, 0, 0], [.04, 0, 0], [0, 0, 0]]\ny = [1, 0, 0]\nf = [-.04, .04, 0]";
    let system = "A_mat = [[-1.5, -2], [1, 0]]\nB_mat = [.5, 0]\nD_mat = [1]\nA1 = [[0, 1], [1, 0]]\nB1 = [.5, 0]";
    let (_, out, err) = run(tree(&[("j.py", jacobian), ("s.py", system)]).path(), "scan .");
    assert!(out.is_empty() && !err.contains(".py"), "{out}{err}");
}

#[test]
fn a_slip_does_not_hide_a_bordered_table_beside_a_sound_one() {
    let text = "# Runge-Kutta
def two():\n    tableau = [[0, 0, 0], [1, 1, 0], [0, 1/2, 1/2]]
def three():\n    tableau = [[0, 0, 0, 0], [1/3, 1/8, 0, 0], [2/3, 0, 2/3, 0], [0, 1/4, 0, 3/4]]";
    let all = kutta::parse_all(text, "m.py").unwrap();
    let has_fault = |found: kutta::Result<_>| kutta::verify(&found.unwrap()).unwrap().shows_fault();
    assert_eq!(all.into_iter().map(has_fault).collect::<Vec<_>>(), [false, true]);
}
