//! The table is the one that the program holds, by the rules of its language.
//!
//! Each text starts from the midpoint rule, whose only entry of A it may change.

use crate::{assert_read, assert_refused, findings, json, read};

const PYTHON: &str = "A = [[0, 0], [.5, 0]]\nb = [0, 1]\n";
const NUMPY: &str = "A = np.array([[0, 0], [.5, 0]])\nb = np.array([0., 1])\n";
const C: &str = "double A[2][2] = {{0}, {.5}}, b[] = {0, 1};\n";
const CPP: &str =
    "std::vector<std::vector<double>> A = {{0, 0}, {.5, 0}};\nstd::vector<double> b = {0, 1};\n";
const JAVA: &str = "double[][] A = {{0, 0}, {.5, 0}}; double[] b = {0, 1};\n";
const JAVASCRIPT: &str = "const A = [[0, 0], [.5, 0]], b = [0, 1];\n";
const RUST: &str = "let mut a = [[0.0, 0.0], [0.5, 0.0]]; let mut b = [0.0, 1.0];\n";
const FORTRAN: &str = "real(8) :: A(2,2), b(2)\nA = 0; A(2,1) = .5d0; b = [0, 1]\n";
const JULIA: &str = "A = [0 0; .5 0]; b = [0.0, 1]\n";
const MATLAB: &str = "A = [0 0; .5 0]; b = [0 1];\n";
const R: &str = "A <- rbind(c(0, 0), c(.5, 0)); b <- c(0, 1)\n";

/// `@@` in a text stands for the midpoint rule, which else comes first.
fn program(start: &str, text: &str) -> String {
    if text.contains("@@") { text.replace("@@", start) } else { format!("{start}{text}") }
}

/// Each text must leave this entry in A.
#[track_caller]
fn assert_entries(file: &str, start: &str, cases: &[(&str, &str)]) {
    let texts: Vec<_> =
        cases.iter().map(|(text, a)| (program(start, text), format!("; {a} | 0 1"))).collect();
    assert_read(&texts.iter().map(|(text, table)| (file, &**text, &**table)).collect::<Vec<_>>());
}

/// Each text must be refused with these words, at this line.
#[track_caller]
fn assert_unknown(file: &str, start: &str, cases: &[(&str, &str, usize)]) {
    let texts: Vec<String> = cases.iter().map(|(text, ..)| program(start, text)).collect();
    let cases = texts.iter().zip(cases).map(|(text, &(_, says, line))| (file, &**text, says, line));
    assert_refused(&cases.collect::<Vec<_>>());
}

#[test]
fn objects_have_an_identity() {
    assert_entries(
        "py",
        PYTHON,
        &[
            ("row = A[1]\nrow[0] = 2", "2"),
            ("for row in A:\n    row[0] *= 4", "2"),
            ("work = A.copy()\nwork[1][0] = 2", "2"),
            ("work = list(A)\nwork[1] = [2, 0]", "1/2"),
            ("work = copy.deepcopy(A)\nwork[1][0] = 2", "1/2"),
            ("row = A[1][:]\nrow[0] = 2", "1/2"),
            ("A = [[0, 0]]\nrow = [1, 0]\nA.append(row)\nrow[0] = 2", "2"),
            ("def rebind(M):\n    M = [[0, 0], [2, 0]]\nrebind(A)", "1/2"),
            ("x = [1]\ny = [1]\nx = [2]\ny = [2]", "1/2"),
            ("x = [1]\ny = [1]\nx = [2]\ny = [2]\nA[1][0] = 2", "2"),
            ("parts = {'M': A}\nparts['M'][1][0] = 2", "2"),
        ],
    );
    assert_entries(
        "py",
        NUMPY,
        &[
            ("row = A[1]\nrow[0] = 2", "2"),
            ("column = A[:, 0]\ncolumn *= 4", "2"),
            ("picked = A[[0, 1]]\npicked[1, 0] = 2", "1/2"),
            ("A.T[0, 1] = 2", "2"),
            ("M = np.asarray(A)\nM[1, 0] = 2", "2"),
            ("M = A\nM = M * 4", "1/2"),
            ("b = w = np.zeros(2)\nw[1] = 1", "1/2"),
            ("A = np.matrix(A) * np.matrix([[4, 0], [7, 0]])", "2"),
            ("A = np.reshape([0, 2., 0, 0], (2, 2), 'F')", "2"),
        ],
    );
    assert_read(&[("py", "A = [[0] * 2] * 2\nA[1][0] = 1\nb = [.5, .5]", "1 0; 1 0 | 1/2 1/2")]);
    assert_entries(
        "java",
        JAVA,
        &[
            ("double[][] work = A.clone(); work[1][0] = 2;", "2"),
            ("double[] row = A[1].clone(); row[0] = 2;", "1/2"),
            ("for (double[] row : A) row[0] *= 4;", "2"),
        ],
    );
    assert_entries(
        "js",
        JAVASCRIPT,
        &[
            ("const work = [...A]; work[1][0] = 2;", "2"),
            ("const t = { A }; const { A: M } = t; M[1][0] = 2;", "2"),
            ("const row = A[1].slice(); row[0] = 2;", "1/2"),
        ],
    );
    assert_entries(
        "jl",
        JULIA,
        &[
            ("M = A\nM[2, 1] = 2", "2"),
            ("M = A\nM *= 4", "1/2"),
            ("M = A\nM .*= 4", "2"),
            ("M = A\n@. M = 4 * M", "2"),
            ("row = A[2, :]\nrow[1] = 2", "1/2"),
            ("row = @view A[2, :]\nrow[1] = 2", "2"),
            ("function scaled(M, h)\n    M = M * h\nend\nscaled(A, 4)", "1/2"),
        ],
    );
}

#[test]
fn other_languages_copy() {
    assert_entries(
        "m",
        MATLAB,
        &[
            ("M = A; M(2,1) = 2;", "1/2"),
            ("tweak(A);\nfunction tweak(A)\nA(2,1) = 2;\nend", "1/2"),
            ("A(2,1) = both();\nfunction [x, y] = both()\nx = 2; y = 3;\nend", "2"),
        ],
    );
    assert_entries(
        "R",
        R,
        &[
            ("tweak <- function() { A[2, 1] <- 2 }\ntweak()", "1/2"),
            ("tweak <- function() { A[2, 1] <<- 2 }\ntweak()", "2"),
        ],
    );
    assert_entries(
        "cpp",
        CPP,
        &[
            ("auto M = A; M[1][0] = 2;", "1/2"),
            (
                "void tweak(std::vector<double> w) { w[0] = 2; }\nvoid f() { @@ tweak(A[1]); }",
                "1/2",
            ),
        ],
    );
    assert_entries("rs", RUST, &[("fn f() { @@ let mut m = a; m[1][0] = 2.0; }", "1/2")]);
}

#[test]
fn pointers_and_references_reach_their_targets() {
    assert_entries(
        "c",
        C,
        &[
            ("double *p = &A[1][0]; *p = 2;", "2"),
            ("double *p = &A[0][0]; p++; p[1] = 2;", "2"),
            ("struct view { double *w; }; struct view v = {A[1]}; v.w[0] = 2;", "2"),
        ],
    );
    assert_entries(
        "cpp",
        CPP,
        &[
            ("double g = 1; double &r = g; r = 2; A[1][0] = g;", "2"),
            ("for (auto &row : A) row[0] *= 4;", "2"),
            ("for (auto row : A) row[0] *= 4;", "1/2"),
            ("void set(double &x) { x = 2; }\nvoid f() { @@ set(A[1][0]); }", "2"),
        ],
    );
    assert_entries(
        "rs",
        RUST,
        &[
            ("fn f() { @@ let row = &mut a[1]; row[0] = 2.0; }", "2"),
            ("fn f() { @@ for row in a.iter_mut() { row[0] *= 4.0; } }", "2"),
            ("fn set(x: &mut f64) { *x = 2.0; }\nfn f() { @@ set(&mut a[1][0]); }", "2"),
        ],
    );
    let routine = |body: &str| {
        format!(
            "program p\n@@call put(A(:,1))\ncontains\nsubroutine put(w)\n{body}\nend subroutine\nend program"
        )
    };
    assert_entries(
        "f90",
        FORTRAN,
        &[
            (&routine("real(8) :: w(0:)\nw(1) = 2"), "2"),
            (&routine("real(8) :: w(:)\nw(2) = 2"), "2"),
            (
                "program p\n@@call put(A(2,1))\ncontains\nsubroutine put(x)\nreal(8), value :: x\nx = 2\nend subroutine\nend program",
                "1/2",
            ),
        ],
    );
}

#[test]
fn integers_keep_their_type() {
    assert_entries(
        "cpp",
        C,
        &[
            ("auto p = 5, q = 2; A[1][0] = p / q;", "2"),
            ("typedef long count; count p = 5; A[1][0] = p / 2;", "2"),
            ("struct S { int p; }; S s = {2.5}; A[1][0] = s.p;", "2"),
            ("int cut(double x) { return x; }\nvoid f() { @@ A[1][0] = cut(2.5); }", "2"),
            ("double same(int p) { return p; }\nvoid f() { @@ A[1][0] = same(2.5); }", "2"),
            (
                "template <class T> T half(T x) { return x / 2; }\nvoid f() { @@ A[1][0] = half(5); }",
                "2",
            ),
        ],
    );
    assert_entries("java", JAVA, &[("int[] p = new int[1]; p[0] += 2.5; A[1][0] = p[0];", "2")]);
    assert_entries(
        "py",
        NUMPY,
        &[
            ("A = np.full((2, 2), 0)\nA[1, 0] = 2.5", "2"),
            ("A = np.zeros((2, 2), int)\nA[1, 0] = 2.5", "2"),
            ("A = 2 * np.diag([1], -1)\nA[1, 0] = 2.5", "2"),
            ("A = np.diag([4 / 2], -1)\nA[1, 0] = 2.5", "5/2"),
        ],
    );
    assert_entries(
        "f90",
        FORTRAN,
        &[
            ("program p\n@@mid = 2.5d0\nA(2,1) = mid\nend program", "2"),
            ("program p\nimplicit real(8) (k-m)\n@@mid = 2.5d0\nA(2,1) = mid\nend program", "5/2"),
            ("program p\nuse elsewhere\n@@mid = 2.5d0\nA(2,1) = mid\nend program", "5/2"),
        ],
    );
}

#[test]
fn scopes_counters_and_closures_follow_the_language() {
    assert_entries(
        "c",
        C,
        &[
            ("int n = 1; A[n++][0] = 2;", "2"),
            ("int n = 2; for (int n = 0; n < 3; n++) A[0][0] = 0; A[1][0] = n;", "2"),
            ("int n; for (n = 0; n < 2; n++) A[0][0] = 0; A[1][0] = n;", "2"),
            (
                "int next(void) { static int n = 0; return ++n; }\nvoid f() { @@ next(); A[1][0] = next(); }",
                "2",
            ),
        ],
    );
    assert_entries(
        "cpp",
        C,
        &[
            ("double g = 2;\nvoid f() { double g = 3; @@ A[1][0] = ::g; }", "2"),
            (
                "void f() { double g = 2; auto get = [=]() { return g; }; g = 3; @@ A[1][0] = get(); }",
                "2",
            ),
            (
                "void f() { double g = 3; auto get = [&]() { return g; }; g = 2; @@ A[1][0] = get(); }",
                "2",
            ),
        ],
    );
    assert_entries(
        "js",
        JAVASCRIPT,
        &[
            ("var g = 3; { var g = 2; } A[1][0] = g;", "2"),
            ("let g = 2; { let g = 3; } A[1][0] = g;", "2"),
        ],
    );
    assert_entries(
        "py",
        PYTHON,
        &[
            ("for k in range(3):\n    pass\nA[1][0] = k", "2"),
            ("g = 3\nget = lambda: g\ng = 2\nA[1][0] = get()", "2"),
            ("g = 2\ndef get(x=g):\n    return x\ng = 3\nA[1][0] = get()", "2"),
            (
                "g = 2\nclass M:\n    g = 3\n    def get():\n        return g\nA[1][0] = M.get()",
                "2",
            ),
        ],
    );
    assert_entries(
        "jl",
        JULIA,
        &[
            ("k = 2\nfor k in 1:3\n    A[1, 1] = 0\nend\nA[2, 1] = k", "2"),
            ("for k in 1:3\n    k == 3 && continue\n    A[2, 1] = k\nend", "2"),
            ("g = 2\nlet g = 3\nend\nA[2, 1] = g", "2"),
        ],
    );
    assert_entries("m", MATLAB, &[("g = 2; get = @() g; g = 3; A(2,1) = get();", "2")]);
    let modules = "module one\nreal(8), parameter :: g = 2\nend module\nmodule two\nreal(8), parameter :: g = 3, h = 1\nend module\n";
    assert_entries(
        "f90",
        FORTRAN,
        &[
            ("do k = 0, 1\nA(1,1) = 0\nend do\nA(2,1) = k", "2"),
            (
                &format!(
                    "{modules}program p\nuse one, only: g\nuse two, only: h\n@@A(2,1) = g\nend program"
                ),
                "2",
            ),
        ],
    );
}

#[test]
fn the_preprocessor_evaluates_what_it_knows() {
    let choice = |condition: &str| {
        format!(
            "#define N 3\n#if {condition}\n#define G 2\n#else\n#define G 3\n#endif\n@@A[1][0] = G;"
        )
    };
    assert_entries(
        "c",
        C,
        &[
            (&choice("N >= 2"), "2"),
            (&choice("N % 2 == 0 || !defined(N)"), "3"),
            (&choice("defined(FLAG) || (N - 1) * 2 == 4"), "2"),
            ("#ifdef OLD\n#define TWO\n#endif\n@@\n#ifdef TWO\nA[1][0] = 2;\n#endif", "1/2"),
            ("#define G 2\n#ifdef OLD\n#undef G\n#endif\n@@A[1][0] = G;", "2"),
        ],
    );
}

#[test]
fn what_is_not_on_the_list_makes_unknown_all_that_it_reaches() {
    assert_unknown(
        "py",
        PYTHON,
        &[
            ("overwrite(A)", "may change", 3),
            ("x = check_and_print(A)", "may change", 3),
            ("row = A[1]\nmystery([row])", "may change", 4),
            ("row = A[k]\nrow[0] = 2", "index", 3),
            ("M = A if flag else [[1]]\nM[1][0] = 2", "condition", 3),
            ("M = A\nwhile going():\n    M[1][0] /= 2", "loop", 4),
            ("def tweak():\n    A[1][0] /= 2\ntweak()\nlater(tweak)", "another scope", 4),
        ],
    );
    assert_unknown(
        "py",
        NUMPY,
        &[
            ("A = A.astype(np.float16)", "type", 3),
            ("b[b > 0] = 2", "index", 3),
            ("A.reshape(4)[2] = 2", "copy", 3),
        ],
    );
    assert_unknown(
        "c",
        C,
        &[
            ("goto done;\nA[1][0] = 2; done:;", "goto", 2),
            ("A[1][0] = abs(-.5);", "abs", 2),
            ("A[1][0] = 65536 * 65536;", "overflow", 2),
        ],
    );
    assert_unknown("cpp", C, &[("std::swap(b[0], b[1]);", "may change", 2)]);
    assert_unknown(
        "m",
        MATLAB,
        &[
            ("b([true true]) = [1 0];", "mask", 2),
            ("A(2,1) = int64(1)/2;", "not followed", 2),
            ("for k = [1; 2]\nA = A/2;\nend", "loop", 2),
        ],
    );
    assert_unknown(
        "f90",
        FORTRAN,
        &[
            (
                "program p\nreal(8) :: flat(4)\nequivalence (A, flat)\n@@end program",
                "equivalence",
                3,
            ),
            ("k = 0\n10 A(2,1) = A(2,1)/2\nk = k + 1\nif (k < 2) goto 10", "goto", 6),
        ],
    );
    let record = "const t = { A: [[0, 0], [.5, 0]], b: [0, 1] };\n";
    assert_unknown("js", record, &[("Object.assign(t, { b: [.5, .5] });", "may change", 2)]);
}

#[test]
fn a_call_that_gets_a_whole_method_receives_it_as_it_is() {
    let text = format!("{PYTHON}register(A, b)\nA[1][0] = 2\nregister(A, b)");
    assert_read(&[("py", &text, "; 1/2 | 0 1 and ; 2 | 0 1")]);
    let bordered = "T heun() { double data[] = {0, 0, 0, 1, 1, 0, 2, .5, .5}; return T(2, data); }";
    assert_read(&[("cpp", bordered, "; 1 | 1/2 1/2")]);
    let assumed =
        &json(&findings("py", &format!("{PYTHON}register(A, b)")))["read_from"]["A"]["assumed"];
    assert_eq!(assumed[0], "the calls of `register` leave the table alone");
}

#[test]
fn the_name_of_the_file_decides_nothing() {
    let text = "a = [[1, 2], [3, 4]]\nw = [.25, .75]";
    let count = |name: &str| read(name, text).iter().filter(|method| method.is_ok()).count();
    assert_eq!(count("kutta/runge_kutta.py"), count("tools/weights.py"));
}

#[test]
fn integers_that_may_wrap_around_are_unknown() {
    let table = "double A[2][2] = {{0}, {.5}}, b[] = {0, 1};\n";
    assert_unknown(
        "c",
        table,
        &[
            ("unsigned u = 1; A[1][0] = (u - 2) / 2.;", "wrap", 2),
            ("size_t u = 2; A[1][0] = -u / 4.;", "wrap", 2),
            ("unsigned char u = 257; A[1][0] = u / 2.;", "wrap", 2),
            ("uint16_t u = -1; A[1][0] = u / 2.;", "wrap", 2),
        ],
    );
    for code in [
        "unsigned u = 1; int k = u; A[1][0] = (k - 2) / -2.;",
        "short k = -1; A[1][0] = -k / 2.;",
        "int n = 1; int size = sizeof(n++); A[1][0] = n / 2.;",
    ] {
        assert_read(&[("c", &format!("{table}{code}"), "; 1/2 | 0 1")]);
    }
}

#[test]
fn an_argument_too_many_receives_the_result() {
    const CHANGES: &str = "this call may change it";
    assert_unknown(
        "py",
        NUMPY,
        &[
            ("x = np.multiply(A, 2, A)", CHANGES, 3),
            ("x = np.sqrt(A * A * 4, A)", CHANGES, 3),
            ("x = np.dot(A, b.copy(), b)", CHANGES, 3),
        ],
    );
    assert_entries("py", NUMPY, &[("x = np.multiply(A, 2)\ny = np.round(b, 3)", "1/2")]);
    assert_unknown(
        "cpp",
        C,
        &[
            ("auto end = std::copy(&x[0], &x[2], b);", CHANGES, 2),
            ("std::partial_sum(b, b + 2, b);", CHANGES, 2),
            ("file >> A[1][0];", "may read a new value", 2),
        ],
    );
    assert_entries("cpp", C, &[("std::cout << A[1][0];", "1/2")]);
}

#[test]
fn what_may_be_the_same_array_is_lost_with_a_write_to_the_other() {
    const EITHER: &str = "this may write to it or to a copy";
    assert_unknown(
        "py",
        NUMPY,
        &[
            ("M = np.real(A)\nM[1, 0] = 2", EITHER, 4),
            ("M = A.reshape(-1)\nM[2] = 2", EITHER, 4),
            ("M = A.astype(float, copy=False)\nM[1, 0] = 2", "not followed", 3),
            ("M = np.einsum('ij->ji', A)\nM[0, 1] = 2", "not followed", 3),
        ],
    );
    assert_entries("py", NUMPY, &[("A = np.float64(A)\nA[1, 0] = 2", "2")]);
    assert_unknown("jl", JULIA, &[("M = convert(Matrix{Float64}, A)\nM[2, 1] = 2", EITHER, 3)]);
    assert_unknown("py", PYTHON, &[("row = max(A)\nrow[0] = 2", "not followed", 3)]);
}

#[test]
fn a_call_that_is_not_followed_is_not_trusted_against_its_text() {
    const CHANGES: &str = "this call may change it";
    let class = "class Tuner:\n    def tune(self, M, w):\n        w[0] = 1\nTuner().tune(A, b)";
    assert_unknown("py", PYTHON, &[(class, CHANGES, 6), ("turn = b.reverse\nturn()", CHANGES, 4)]);
}

#[test]
fn loops_patterns_and_jumps_do_what_their_languages_say() {
    let reads_ahead = "x = [2, 3]\nfor k, a in enumerate(x):\n    x[1] = 4\nA[1][0] = a";
    assert_entries("py", PYTHON, &[(reads_ahead, "4")]);
    let captures = "g = 2\nmatch pair:\n    case (g, 1): pass\nA[1][0] = g";
    assert_unknown("py", PYTHON, &[(captures, "cannot be evaluated", 5)]);
    let doubles = "call twice((A(2,1)))\ncontains\nsubroutine twice(x)\nx = 2*x\nend subroutine";
    assert_entries("f90", FORTRAN, &[(doubles, "1/2")]);
    let jumps = "if (n - 1) 10, 20, 10\n10 A(2,1) = 2\n20 continue";
    assert_unknown("f90", FORTRAN, &[(jumps, "may skip", 3)]);
}

#[test]
fn a_pointer_in_a_block_is_no_second_method() {
    let pointer = "void f(void) {\n@@{ double (*rows)[2] = A; rows[1][0] = 3; }\nA[1][0] = 2;\n}";
    assert_entries("c", C, &[(pointer, "2")]);
}
