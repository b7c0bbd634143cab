//! Whatever may change a coefficient is evaluated rightly, or is an error at its line.

use crate::{assert_read, assert_refused, read};

const HEUN: &str = "; 1 | 1/2 1/2";
const HALVED: &str = "; 1/2 | 1/2 1/2";

#[test]
fn later_statements_count() {
    assert_read(&[
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nA = A/2;", HALVED),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nA = [0 0; 1/2 0];", HALVED),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nM = A/2; A = M;", HALVED),
        ("m", "A = [0 1; 0 0]'; b = [1/2 1/2]; A(2) = 1/2;", HALVED),
        (
            "m",
            "A = [0 0; 1 0]^1 * 0 + [0 0; 1 0] * [1/2 0; 0 1]; A = [0 0; 1 0] * [1/2 0; 0 1]; b = [1/2 1/2];",
            HALVED,
        ),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nfor i = 1:2, A(i,:) = A(i,:)/2; end", HALVED),
        ("py", "A = [[0, 0], [1, 0]]\nb = [0, .5]\nb[0] += 0.5", HEUN),
        ("py", "A = np.array([[0, 0], [1., 0]])\nb = [.5, .5]\nM = A\nM *= .5", HALVED),
        ("py", "A = [[0, 0], [1, 0]]\nb = [.5, .5]\nM = A\nM[1][0] = .5", HALVED),
        (
            "py",
            "A = np.array([[0, 0], [1., 0]])\nb = [.5, .5]\nM = A.copy()\nM[1, 0] = 7",
            "; 1 | 1/2 1/2",
        ),
        (
            "py",
            "def halve(M):\n    M[1][0] /= 2\nA = [[0, 0], [1, 0]]\nb = [.5, .5]\nhalve(A)",
            HALVED,
        ),
        (
            "py",
            "A = [[0, 0], [1, 0]]\nb = [.5, .5]\ndef halve():\n    A[1][0] /= 2\nhalve()",
            HALVED,
        ),
        (
            "py",
            "A = [[0, 0], [1, 0]]\nb = [.5, .5]\nif 0 < 3 < 2:\n    A[1][0] = 7\nif True: A[1][0] = .5",
            HALVED,
        ),
        ("py", "t = dict(A=[[0, 0], [1, 0]], b=[.5, .5])\nt['A'][1][0] = .5", HALVED),
        ("py", "A = [[0, 0], [1, 0]]\nb = [.5]\nb.append(.5)\n'''\nA[1][0] = 7\n'''", HEUN),
        ("jl", "A = [0 0; 1.0 0]; b = [0.5, 0.5]\nA ./= 2", HALVED),
        ("jl", "g = 1//2\nA = [0 0; g//2 0] .* 2; b = [1/2g/2, 1/2]", HALVED),
        (
            "c",
            "double A[2][2] = {{0}, {1}}, b[] = {.5, .5};\n#if 0\nA[1][0] = 7;\n#endif\n// no \\\nA[1][0] = 8;",
            HEUN,
        ),
        (
            "c",
            "void halve(double *x) { x[1] /= 2; }\nvoid f() { double A[2][2] = {{0}, {1}}, b[] = {.5, 1}; halve(b); }",
            HEUN,
        ),
        (
            "c",
            "#define H 1. - .5\ndouble A[2][2] = {{0}, {2 * H}}, b[] = {H, H};",
            "; 3/2 | 1/2 1/2",
        ),
        (
            "c",
            "void f(int m) { switch (m) {\ncase 1: A[1][0] = 1; b[0] = .5; b[1] = .5; break;\ncase 2: A[1][0] = .5; b[0] = .25; b[1] = .75;\ncase 3: A[1][0] = .25; b[0] = 0; b[1] = 1; } }",
            "; 1 | 1/2 1/2 and ; 1/4 | 0 1",
        ),
        ("c", "double A[2][2] = {{0}, {010 / 16.}}, b[] = {.5, .5};", HALVED),
        (
            "f90",
            "real(8) :: a(2,2) = reshape([0d0, 0d0, 1d0, 0d0], [2, 2]), b(2) = [.5d0, .5d0]",
            "0 1; 0 0 | 1/2 1/2",
        ),
        ("R", "A <- matrix(c(0, 0, 1, 0), 2)\nb <- c(.5, .5)", "0 1; 0 0 | 1/2 1/2"),
        ("m", "A = [0 0; 2^-1^2 0]; b = [1 -1/2] + [-1/2 1];", "; 1/4 | 1/2 1/2"),
        ("py", "A = [[0, 0], [2**-1**2, 0]]\nb = [1 -1/2, 1/2]", HALVED),
    ]);
}

#[test]
fn what_is_not_followed_is_an_error_at_its_line() {
    assert_refused(&[
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nA = expm(A);", "not known", 2),
        ("m", "A = magic([0 0; 1 0]);\nb = [1/2 1/2];", "not known", 1),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nA = [1 1; 0 1] \\ A;", "not followed", 2),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nif flag\n  A(2,2) = 1;\nend", "condition", 2),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nwhile rand < .5, b = b/2; end", "loop", 2),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nA(k, 1) = 3;", "index", 2),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\neval('A = A/2');", "may change", 2),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2]; c = [0 1];\nc(k) = 3;", "index", 2),
        ("m", "A = [0 0; 1 0]; b = [1/2 1/2];\nA = A ? 2;", "not understood", 2),
        ("py", "A = [[0, 0], [g, 0]]\nb = [.5, .5]", "not defined", 1),
        ("py", "A = [[0, 0], [1, 0]]\nb = [.25, .75]\nb.reverse()", "may change", 3),
        (
            "py",
            "A = np.array([[0, 0], [1., 0]])\nb = [.5, .5]\nnp.fill_diagonal(A, 1)",
            "may change",
            3,
        ),
        (
            "py",
            "A = np.array([[0, 0], [1., 0]])\nb = [.5, .5]\nx = np.multiply(A, 2, out=A)",
            "may change",
            3,
        ),
        (
            "py",
            "A = [[0, 0], [1, 0]]\nb = [.5, .5]\ndef tune(x):\n    A[1][0] = x",
            "another scope",
            4,
        ),
        (
            "py",
            "class M:\n    def __init__(self):\n        self.A = [[0, 0], [1, 0]]\n        self.b = [.5, .5]\n    def tune(self):\n        self.b[0] = 1",
            "another scope",
            6,
        ),
        (
            "py",
            "A = [[0, 0], [1, 0]]\nb = [.5, .5]\ntry:\n    import x\nexcept ImportError:\n    b = [1, 0]",
            "condition",
            5,
        ),
        (
            "py",
            "A = [[0, 0], [1, 0]]\nb = [.5, .5]\nfor i in range(2):\n    if stop(i): break\n    b[i] = 0",
            "loop",
            3,
        ),
        ("py", "A = load('a.npy')\nA[1, 0] = 1\nb = [.5, .5]", "not known", 1),
        ("py", "A = [[0, 0], [1, 0]]\nb = [.5, .5, 0, .2]", "4 stages", 1),
        ("jl", "A = [0 0; 1.0 0]; b = [0.5, 0.5]\nx = rmul!(A, 2)", "may change", 2),
        ("jl", "A = [0 0; 1.0 0]; b = [0.5, 0.5]\nflag && (b[1] = 0)", "condition", 2),
        (
            "jl",
            "a21 = 1//2; a31 = -1\na32 = halve(4)\nb1 = 1//6; b2 = 2//3; b3 = 1//6",
            "not known",
            2,
        ),
        ("c", "double A[2][2] = {{0}, {1}}, b[] = {.5, .5};\nscale(b, 2);", "may change", 2),
        (
            "c",
            "double A[2][2] = {{0}, {1}}, b[] = {.5, .5};\n#ifdef FAST\nb[0] = 1;\n#endif",
            "condition",
            2,
        ),
        (
            "c",
            "double A[2][2] = {{0}, {1}}, b[] = {.5,\n#include \"rest.h\"\n};",
            "not understood",
            2,
        ),
        (
            "c",
            "double g = 1;\nvoid tune(double x) { g = x; }\nvoid f() { double A[2][2] = {{0}, {g}}, b[] = {.5, .5}; }",
            "another scope",
            2,
        ),
        (
            "rs",
            "fn f() { let a = [[0.0, 0.0], [1.0, 0.0]]; let mut b = [0.5, 0.5];\nb.swap(0, 1); }",
            "may change",
            2,
        ),
        (
            "f",
            "      A21 = 1.D0\n      B1 = .5D0\n      B2 = .5D0\n      IF (M.EQ.1) GOTO 10\n      A21 = .5D0\n   10 CONTINUE\n      END",
            "goto",
            4,
        ),
        (
            "f90",
            "real(8) :: a(2,2) = reshape([0d0, 1d0, 0d0, 0d0], [2, 2]), b(2) = .5d0\nread(*,*) b",
            "may change",
            2,
        ),
        ("R", "A <- rbind(c(0, 0), c(1, 0)); b <- c(.5, .5)\ndiag(A) <- 1", "not followed", 2),
        ("txt", "a[2,1] = 1/2√2\nb[2] = 1", "ambiguous", 1),
    ]);
}

#[test]
fn other_forms_are_named_and_not_passed() {
    assert_refused(&[
        (
            "c",
            "a21 = 1.544; a31 = .946; a32 = .255; c21 = -5.6; c31 = -2.4; c32 = -.2; gamma = .25;",
            "Rosenbrock",
            1,
        ),
        (
            "c",
            "a21 = 2.; a31 = 1.92; a32 = .24; c21 = -8.; c31 = 14.88; c32 = 2.4; b1 = 19./9; b2 = .5; b3 = .23;",
            "Rosenbrock",
            1,
        ),
        (
            "py",
            "A = [[0, 0, 0], [1/8, 0, 0], [0, 1/2, 0]]\nb = [1/6, 1/3, 0]\nc = [0, 1/2, 1]",
            "Nyström",
            1,
        ),
        (
            "jl",
            "γ1 = [0, .5, -.3]\nγ2 = [1, .2, .7]\nδ = [1, .4, .1, .2]\nβ = [.3, .6, .2] # Runge-Kutta",
            "low-storage",
            4,
        ),
        (
            "json",
            r#"{"A": [["0", "0"], ["phi_1", "0"]], "b": ["phi_1 - phi_2", "phi_2"], "tag": "exp"}"#,
            "exponential",
            1,
        ),
    ]);
}

#[test]
fn a_file_with_no_table_says_what_it_has() {
    assert_refused(&[
        (
            "py",
            "# You may not use this file.\nb = [.5, .25, .25]",
            "has b (line 2); the matrix A is missing",
            2,
        ),
        ("c", "double A[2][2] = {{0, 0}, {.3, 0}};", "the weights b are missing", 1),
    ]);
    let licence = read(
        "txt",
        "Copyright 2020.\nYou may not use this file except in\ncompliance with the Licence, version 2.",
    );
    assert!(licence[0].as_ref().unwrap_err().message().starts_with("no tableau found"));
}

#[test]
fn one_unreadable_method_does_not_stop_the_rest() {
    let text = "def one():\n    return T(A=[[0, 0], [f(), 0]], b=[.5, .5])\ndef two():\n    return T(A=[[0, 0], [.5, 0]], b=[0, 1])";
    let names: Vec<_> = read("py", text)
        .iter()
        .map(|method| {
            method.as_ref().map(|method| method.name().to_owned()).map_err(|error| error.position())
        })
        .collect();
    assert_eq!(names, [Err(Some((2, 26))), Ok("two".to_owned())]);
}
