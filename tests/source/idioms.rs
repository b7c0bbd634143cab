//! The ways in which solvers hold their tables.

use crate::{assert_read, findings, json, warnings};

const HEUN: &str = "; 1 | 1/2 1/2";
const MIDPOINT: &str = "; 1/2 | 0 1";
const KUTTA: &str = "; 1/2; -1 2 | 1/6 2/3 1/6";
const BS: &str = "bogacki-shampine-3-2";
const SDIRK: &str = "alexander-2";

#[test]
fn c_and_its_relatives() {
    assert_read(&[
        (
            "c",
            "/* You may not use this file except in May 2020. */\n#include <math.h>\nstatic const double A[3][3] = {{0}, {.5}, {-1, 2}}, b[] = {1./6, 2./3, 1./6};\nint main(void) { return 0; }",
            KUTTA,
        ),
        (
            "c",
            "double A[3][3] = {0, 0, 0, .5, 0, 0, -1, 2, 0};\ndouble b[3] = {(double)1/6, (double)2/3, (double) 1 / (double) 6};",
            KUTTA,
        ),
        (
            "c",
            "double A[3][3] = {[1] = {.5}, [2] = {[0] = -1, [1] = 2}};\ndouble b[3] = {1./6, 2./3, 1./6};",
            KUTTA,
        ),
        (
            "c",
            "#define S 3\n#define MAX 10\ndouble A[MAX][MAX], b[MAX];\nvoid init(void) {\n  for (int i = 0; i < S; i++) b[i] = 1.0/6;\n  b[1] *= 4;\n  A[1][0] = .5; A[2][0] = -1; A[2][1] = 2;\n}",
            KUTTA,
        ),
        (
            "c",
            "const struct rk heun = {.stages = 2, .a = {{0, 0}, {1, 0}}, .b = {.5, .5}, .c = {0, 1}};",
            HEUN,
        ),
        ("c", "const struct butcher heun = {2, {{0, 0}, {1, 0}}, {.5, .5}, {0, 1}};", HEUN),
        (
            "c",
            "void f(void) {\n  gsl_matrix *A = gsl_matrix_calloc(2, 2);\n  double b[] = {.5, .5};\n  gsl_matrix_set(A, 1, 0, 1.0);\n}",
            HEUN,
        ),
        (
            "c",
            "#define G (1 - 1/sqrt(2.))\n#define TWICE(x) (2*(x))\nconst double A[2][2] = {{G, 0}, {1 - G, G}};\nconst double b[2] = {TWICE(.5) - G, G};",
            SDIRK,
        ),
        (
            "c",
            "#ifndef RK_H\n#define RK_H\n#ifdef __cplusplus\nextern \"C\" {\n#endif\nconst double A[2][2] = {{0, 0}, {1, 0}};\nconst double b[2] = {.5, .5};\n#ifdef __cplusplus\n}\n#endif\n#endif",
            HEUN,
        ),
        (
            "cpp",
            "template <class T> struct Heun {\n  static constexpr std::array<std::array<T, 2>, 2> A{{ {{0, 0}}, {{T(1), 0}} }};\n  static constexpr std::array<T, 2> b = {{static_cast<T>(1)/2, T{0.5}}};\n};",
            HEUN,
        ),
        ("cpp", "Heun::Heun() : Base(2), m_A{{0, 0}, {1, 0}}, m_b{0.5, 0.5} {}", HEUN),
        (
            "cpp",
            "Eigen::Matrix3d A;\nA << 0, 0, 0,\n  .5, 0, 0,\n  -1, 2, 0;\nEigen::VectorXd b(3);\nb << 1./6, 2./3, 1./6;",
            KUTTA,
        ),
        (
            "cpp",
            "Eigen::MatrixXd A = Eigen::MatrixXd::Zero(3, 3);\nA(1, 0) = .5; A(2, 0) = -1; A(2, 1) = 2;\nstd::vector<double> b;\nb.push_back(1./6); b.push_back(2./3); b.push_back(1./6);",
            KUTTA,
        ),
        (
            "cpp",
            "std::vector<std::vector<double>> A(2, std::vector<double>(2, 0.0));\nA[1][0] = 1;\nstd::vector<double> b(2, 0.5);",
            HEUN,
        ),
        (
            "cpp",
            "namespace rk {\nconstexpr double frac(int p, int q) { return double(p) / q; }\nconstexpr double a2[] = {frac(1, 2)}, a3[] = {-1, 2};\nconstexpr double b[] = {frac(1, 6), frac(2, 3), frac(1, 6)};\n}",
            KUTTA,
        ),
        (
            "java",
            "public class Kutta extends RungeKutta {\n  private static final double[][] STATIC_A = {{1.0 / 2.0}, {-1.0, 2.0}};\n  private static final double[] STATIC_B = {1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0};\n  private static final double[] STATIC_C = {0.5, 1.0};\n  public Kutta(final double step) { super(\"Kutta\", STATIC_C, STATIC_A, STATIC_B, step); }\n}",
            KUTTA,
        ),
        (
            "java",
            "class Kutta {\n  @Override\n  public double[] getC() { return new double[] {0.5, 1.0}; }\n  @Override\n  public double[][] getA() { return new double[][] {{0.5}, {-1.0, 2.0}}; }\n  public double[] getB() { return new double[] {1.0 / 6, 2.0 / 3, 1.0 / 6}; }\n}",
            KUTTA,
        ),
        ("js", "const A = [[0, 0], [1, 0]], b = [1/2, 1/2]\nconst c = [0, 1]\n", HEUN),
        (
            "rs",
            "impl Method for Heun {\n    const A: [[f64; 2]; 2] = [[0.0; 2], [1.0, 0.0]];\n    const B: &'static [f64] = &[0.5, 1_f64 / 2.0];\n}",
            HEUN,
        ),
        (
            "rs",
            "pub fn sdirk<T: Float>() -> Tableau<T> {\n    let g = 1.0 - 1.0 / 2.0_f64.sqrt();\n    let mut a = [[0.0; 2]; 2];\n    for i in 0..2 { a[i][i] = g; }\n    a[1][0] = 1.0 - g;\n    Tableau { a, b: vec![1.0 - g, g], order: 2 }\n}",
            SDIRK,
        ),
    ]);
}

#[test]
fn fortran() {
    assert_read(&[
        (
            "f90",
            "module m\n  real(dp), parameter :: A(3,3) = transpose(reshape((/ 0d0, 0d0, 0d0, & ! first\n    & .5d0, 0d0, 0d0, &\n    -1d0, 2d0, 0d0 /), (/3, 3/)))\n  real(dp), dimension(3), parameter :: B = [1, 4, 1] / 6._dp\nend module",
            KUTTA,
        ),
        (
            "f90",
            "real(8) :: a(2,2) = reshape([0d0, 0d0, 1d0, 0d0], [2, 2], order=[2, 1]), b(2) = 0.5d0",
            HEUN,
        ),
        (
            "f90",
            "subroutine set(rk, n)\n  select case (n)\n  case (2)\n    allocate(rk%a(2,2), rk%b(2))\n    rk%a = 0\n    rk%a(2,1) = 1d0\n    rk%b(:) = 0.5d0\n  case (3)\n    rk%a(2,1) = .5d0\n    rk%a(3,1:2) = [-1d0, 2d0]\n    rk%b = [1d0, 4d0, 1d0]/6\n  end select\nend subroutine",
            "; 1 | 1/2 1/2 and ; 1/2; -1 2 | 1/6 2/3 1/6",
        ),
        (
            "f",
            "      DOUBLE PRECISION A(3,3), B(3)\nC     A(2,1) = 7\n      DATA A /0.D0, .5D0, -1.D0, 2*0.D0, 2.D0, 3*0.D0/\n      B(1) = 1.D0/\n     1  6.D0\n      B(2) = 0.66666 66666 66666 66666 66666 66666 D0\n      B(3) = B(1)\n      END",
            KUTTA,
        ),
        (
            "f",
            "      DOUBLE PRECISION A(2,2), B1, B2\n      DATA (A(2,J), J=1,2) /1.D0, 0.D0/, B1, B2 /2*0.5D0/\n      END",
            HEUN,
        ),
        (
            "f",
            "      REAL*8 A(2,2), B(2)\n      DO 10 I = 1, 2\n      B(I) = 0.5D0                                                      RKS00100\n      DO 10 J = 1, 2\n   10 A(I,J) = 0.D0\n      A(2,1) = 1.D0\n      END",
            HEUN,
        ),
    ]);
}

#[test]
fn python() {
    assert_read(&[
        (
            "py",
            "from fractions import Fraction as Fr\nA = [[], [Fr(1, 2)], [-1, 2]]\nb = [Fr(n, 6) for n in (1, 4, 1)]",
            KUTTA,
        ),
        (
            "py",
            "import numpy as np\nA = np.zeros((3, 3))\nA[1, 0], A[2, :2] = .5, [-1, 2]\nb = np.array([1, 4, 1]) / 6\nc = A.sum(axis=1)",
            KUTTA,
        ),
        (
            "py",
            "METHODS = {\n  'heun': {'A': [[0, 0], [1, 0]], 'b': ['1/2', '1/2']},\n  'midpoint': dict(A=[[0, 0], [.5, 0]], b=[0, 1]),\n}",
            "; 1 | 1/2 1/2 and ; 1/2 | 0 1",
        ),
        (
            "py",
            "def tableau(name):\n    if name == 'heun':\n        A, b = [[0, 0], [1, 0]], [1, 1]\n    elif name == 'midpoint':\n        A, b = [[0, 0], [.5, 0]], [0, 2]\n    else:\n        raise ValueError(name)\n    b = np.array(b) / 2\n    return A, b",
            "; 1 | 1/2 1/2 and ; 1/2 | 0 1",
        ),
        (
            "py",
            "def rk2(alpha):\n    return Tableau(A=[[0, 0], [alpha, 0]], b=[1 - 1/(2*alpha), 1/(2*alpha)])\nheun = rk2(1)\nmidpoint = rk2(1/2)",
            "; 1 | 1/2 1/2 and ; 1/2 | 0 1",
        ),
        (
            "py",
            "A = [[0, 0], [1, 0]]\nb = [.5, .5]\nrun(A, b)\nA = [[0, 0], [.5, 0]]\nb = [0, 1]\nrun(A, b)",
            "; 1 | 1/2 1/2 and ; 1/2 | 0 1",
        ),
        ("py", "heun = RungeKutta([[0, 0], [1, 0]], [.5, .5], [0, 1])", HEUN),
        (
            "py",
            "def heun():\n    return np.array([[0, 0], [1., 0]]), np.array([.5, .5]), np.array([0, 1.])",
            HEUN,
        ),
        (
            "py",
            "class Base:\n    A = [[0, 0], [1, 0]]\n    b = [.5, .5]\nclass Euler(Base):\n    b = [1, 0]",
            "; 1 | 1/2 1/2 and ; 1 | 1 0",
        ),
        (
            "py",
            "class S:\n    @property\n    def A(self): return [[0, 0], [1, 0]]\n    @property\n    def b(self): return [.5] * 2",
            HEUN,
        ),
        (
            "py",
            "butcher = [[0, 0, 0, 0], [.5, .5, 0, 0], [1, -1, 2, 0], [0, 1/6, 2/3, 1/6]]",
            KUTTA,
        ),
        ("py", "g = 1 - 2**-.5\nA = np.diag([g, g]) + np.diag([1 - g], -1)\nb = A[-1]", SDIRK),
        ("py", "A = np.array([0, 0, 1., 0]).reshape(2, 2)\nb = np.ones(2) / 2", HEUN),
        ("py", "A = [[0, 0], [1, 0]]\nb = [[.5, .5], [1, 0]]", "heun-2"),
    ]);
}

#[test]
fn julia_matlab_r_and_mathematica() {
    assert_read(&[
        (
            "jl",
            "function tab(::Type{T}) where {T}\n    γ = 1 - 1/√2\n    A = T[γ 0; 1-γ γ]\n    b = A[end, :]\n    Tableau(; A, b)\nend",
            SDIRK,
        ),
        (
            "jl",
            "#= a21 = 7 #= nested =# =#\nconst a₂₁, a₃₁, a₃₂ = 1//2, -1, 2\nconst b₁ = b₃ = 1//6\nconst b₂ = 4b₁",
            KUTTA,
        ),
        ("jl", "A = SMatrix{2,2}(0, 1, 0, 0)\nb = @SVector [1/2, 1/2]\nb̂ = [1, 0]", "heun-2"),
        (
            "jl",
            "function sdirk()\n  γ = 1 - sqrt(2)/2\n  a21 = 1 - γ\n  c2 = 1\n  return Cache(γ, a21, c2)\nend",
            SDIRK,
        ),
        (
            "m",
            "function [A, b] = tableau(name)\nswitch name\n  case 'heun'\n    A = [0 0; 1 0]; b = [1 1]'/2;\n  case {'midpoint'}\n    A = [0, 0\n .5, 0]; b = [0 ...\n 1];\nend\nc = sum(A, 2);\nend",
            "; 1 | 1/2 1/2 and ; 1/2 | 0 1",
        ),
        (
            "m",
            "s = 3; rk.A = zeros(s); rk.A(2,1) = .5; rk.A(3,1:2) = [-1 +2];\nrk.b = [1/6, 2/3 1 - 5/6]; disp(rk)",
            KUTTA,
        ),
        ("m", "A = [0 0; 1 0];\nA(3,1:3) = [-1 2 0]; A(2,1) = 1/2;\nb = [1 4 1]./6;", KUTTA),
        ("R", "A <- rbind(c(0, 0), c(1, 0))\nb <- rep(1/2, 2)", HEUN),
        (
            "jl",
            "function sdirk()\n  γ = 1/4\n  a11 = 1/4; a21 = 3/4\n  c2 = 1\nend",
            "1/4 0; 3/4 1/4 | 3/4 1/4",
        ),
        (
            "R",
            "heun.tableau <- function() {\n  A <- matrix(0, nrow = 2, ncol = 2)\n  A[2, 1] <- 1\n  list(A = A, b = c(.5, .5))\n}",
            HEUN,
        ),
        (
            "wl",
            "(* Kutta (* 1901 *) *)\nKuttaCoefficients[3, prec_] := With[{amat = {{1/2}, {-1, 2}}, bvec = {1, 4, 1}/6, cvec = {1/2, 1}}, N[{amat, bvec, cvec}, prec]]",
            KUTTA,
        ),
        (
            "m",
            "g = 1 - 1/Sqrt[2];\na = {{g, 0}, {2 (1/2 - g/2), g}};\nb = {1 - g, a[[2, 2]]};",
            SDIRK,
        ),
        ("wl", "a[2, 1] = 5.`20*^-1; b[1] = 0; b[2] = 1;", MIDPOINT),
    ]);
}

#[test]
fn roles_come_from_sums_where_names_are_silent() {
    assert_read(&[
        ("m", "b = [0 0 0; 1/2 0 0; -1 2 0]; a = [0 1/2 1]; c = [1/6 2/3 1/6];", KUTTA),
        ("py", "alpha = [.5, 1]\nbeta = [[.5], [-1, 2]]\nc_sol = [1/6, 2/3, 1/6]", KUTTA),
        ("py", "A = [[.5], [0, .75]]\nB = [2/9, 1/3, 4/9]\nE = [5/72, -1/12, -1/9, 1/8]", BS),
        ("py", "A = [[.5], [0, .75]]\nB = [2/9, 1/3, 4/9]\nE = [-5/72, 1/12, 1/9, -1/8]", BS),
        (
            "jl",
            "a21 = 1//2; a32 = 3//4; a41 = 2//9; a42 = 1//3; a43 = 4//9; c1 = 1//2; c2 = 3//4\nbtilde1 = 7//24; btilde2 = 1//4; btilde3 = 1//3; btilde4 = 1//8",
            BS,
        ),
        ("R", "rk4 <- list(A = c(0, .5, .5, 1), b1 = c(1, 2, 2, 1)/6, c = c(0, .5, .5, 1))", "rk4"),
        (
            "jl",
            "a21 = 1//2; a31 = 1//4; a32 = 1//4; a42 = -1; a43 = 2; c4 = 1; c3 = 1//2; c2 = 1//2; b1 = 1//6; b3 = 2//3; b4 = 1//6",
            "; 1/2; 1/4 1/4; 0 -1 2 | 1/6 0 2/3 1/6",
        ),
        // Weights that are swapped stay swapped, and a slip does not hand the role to another.
        ("py", "A = [[0, 0], [1, 0]]\nb = [1, 0]\nb_hat = [.5, .5]", "; 1 | 1 0; 1/2 1/2"),
        (
            "py",
            "A = [[0, 0], [1, 0]]\nb = [.5, .6]\nb_hat = [1, 0]\nc = [0, 1]",
            "; 1 | 1/2 3/5; 1 0",
        ),
        (
            "m",
            "b = [0 0 0; 1/2 0 0; -1 2 0]; a = [0 1/2 1]; c = [1/6 2/3 1/7];",
            "; 1/2; -1 2 | 1/6 2/3 1/7",
        ),
    ]);
}

#[test]
fn the_report_shows_how_the_file_was_read() {
    let found =
        findings("py", "# Heun\nstages = [[1.0]]\nweights = [.5, .5]\nP = [[3, -.5], [0, .7]]\n");
    let read_from = &json(&found)["read_from"];
    assert_eq!((&read_from["A"]["name"], &read_from["b"]["line"]), (&"stages".into(), &3.into()));
    assert_eq!(read_from["A"]["assumed"][0], "its empty first row is left out");
    assert_eq!(warnings(&found), ["unused-array"]);
    assert!(found.warnings()[0].message.contains("P (line 4)") && !found.shows_fault());
    assert_eq!(warnings(&findings("txt", "a[2,1] = 1\nb[1] = 1\nz[2] = 0.3\n")), ["unused-array"]);
}

#[test]
fn arrays_that_are_converted_or_stored_in_parts() {
    let heun = "; 1 | 1/2 1/2";
    let dirk = "1/4 0; 3/4 1/4 | 3/4 1/4";
    crate::assert_read(&[
        (
            "rs",
            "fn f() -> Self { let a = [[0.0, 0.0], [1.0, 0.0]]; let b = [0.25, 0.25];\nlet a = a.map(|row| row.map(|x| T::from_f64(x).unwrap())); let b = b.map(|x| 2.0 * x); Self { a, b } }",
            heun,
        ),
        (
            "rs",
            "impl Tableau for M { const A: &[&[f64]] = &[&[], &[Self::C[1]]]; const B: &[f64] = &[0.5, 0.5]; const C: &[f64] = &[0.0, 1.0]; }",
            heun,
        ),
        (
            "rs",
            "fn f() { let a = DMatrix::from_vec(2, 2, vec![0.25, 0.75, 0.0, 0.25]); let b = DVector::from_vec(vec![0.75, 0.25]); }",
            dirk,
        ),
        ("py", "T(a_lower=([.75],), a_diagonal=[.25, .25], b=[.75, .25])", dirk),
        ("py", "gamma = .25\nA = [[], [.75]]\nb = [.75, .25]\nc = [.25, 1]", dirk),
        ("py", "A = [[0, 0], [np.polyval([2, 0], .5), 0]]\nb = [.5, .5]", heun),
        (
            "cpp",
            "void f() { a = {{}, {.5}, {-1, 2}, {1./6, 2./3, 1./6}}; b = a.back(); b.push_back(0); }",
            "; 1/2; -1 2; 1/6 2/3 1/6 | 1/6 2/3 1/6 0",
        ),
        ("jl", "t = Tableau(:heun, [0 0; 1 0], [1//2 1//2; 1 0], [0, 1])", "heun-2"),
        (
            "m",
            "beta = [1/2 0 0; 0 1/2 0; 0 0 1; 0 0 0]; alpha = [1/2 1/2 1]; chi = [1 2 2 1]/6;",
            "rk4",
        ),
        ("py", "stages = [[0, 0, 0], [1, 1, 0]]\nweights = [[0, .5, .5], [0, 1, 0]]", "heun-2"),
        (
            "py",
            "stages = [[1/3, 5/12, -1/12], [1, 3/4, 1/4]]\nweights = [[0, 3/4, 1/4]]",
            "radau-iia-2",
        ),
        ("rs", "const A: &[f64] = &[1.0]; const B: &[f64] = &[0.5, 0.5, 1.0, 0.0];", "heun-2"),
        ("jl", "a = [0 0; 1 0]; b = [1/2, 1/2]\nTableau{T}(:Heun, a, b; R∞=0)", heun),
        ("c", "void broken( { }\ndouble A[2][2] = {{0}, {1}}, b[] = {.5, .5};", heun),
        (
            "f90",
            "real(wp), parameter :: m_c(2:*) = [.5_wp, 1._wp], m_b(*) = [1, 4, 1]/6._wp\nreal(wp), parameter :: m_a(1:*) = [m_c(2), -1._wp, 2._wp]",
            "kutta-3",
        ),
        (
            "c",
            "void keep(T *t, double *A, double *b) { memcpy(t->A, A, 32); memcpy(t->b, b, 16); }\nvoid heun(T *t) { double A[] = {0, 0, 1, 0}, b[] = {.5, .5}; keep(t, A, b); }",
            heun,
        ),
        (
            "cpp",
            "T t{{.5, 1}, {{.5}, {0, 1}}, {0, 1}, {.25, .5, .25}, {{0, 1, -1}, {0, 0, 1}, {}}};",
            "; 1/2; 0 1 | 0 1 0; 1/4 1/2 1/4",
        ),
        (
            "c",
            "double A[] = {0, 0, 1, 0}, b[] = {.5, .5}, A_inverse[] = {1, 2, 3, 4}, A_predictor[] = {0, 0, .9, 0};",
            heun,
        ),
        ("c", "double numbers[] = {0, 0, 0,  1, 1, 0,  2, .5, .5,  1, 1, 0};", "heun-2"),
        (
            "c",
            "double b[] = {.5, .5}, bt[] = {1, 0}, a[2*2] = {0};\nfor (int i = 1; i < 2; i++) a[2*i] = 1;",
            "heun-2",
        ),
        ("py", "A = [()]\nb = [1]", "0 | 1"),
        (
            "java",
            "class M { static final double E1 = -.5, E2 = .5;\ndouble[][] getA() { return new double[][] {{1}}; }\ndouble[] getB() { return new double[] {.5, .5}; } }",
            "heun-2",
        ),
        // Neither a row that is left over, nor another vector that adds up to 1, gets a role.
        (
            "py",
            "all = {}\nA = [[0, 0], [1, 0]]\nb = [.5, .5]\nbhat = [1, 0]\nall['heun'] = M(A, b, bhat=bhat)\nA = [[0, 0], [.5, 0]]\nb = [0, 1]\nall['midpoint'] = M(A, b)",
            "heun-2 and ; 1/2 | 0 1",
        ),
    ]);
    let slip = findings("py", "A = [[0, 0], [1, 0]]\nb = [.5, .6]\nmix = [.25, .75]");
    assert_eq!((slip.order(), &json(&slip)["read_from"]["b"]["name"]), (0, &"b".into()));
}

#[test]
fn plain_features_of_the_languages() {
    assert_read(&[
        ("jl", "A = [0 0; cospi(1/3) 0]; b = [0, sinpi(1/2)]", MIDPOINT),
        (
            "cpp",
            "struct T { std::array<std::array<double, 2>, 2> a{}; std::array<double, 2> b{}; };\nT f() { T t; t.a.at(1).at(0) = 1; t.b = {.5, .5}; return t; }",
            HEUN,
        ),
        (
            "cpp",
            "struct T { std::array<double, (2 * 3) / 2> a{{0, 1, 0}}; std::array<double, 2> b{{.5, .5}}; };",
            HEUN,
        ),
        (
            "c",
            "void f(int s, double *A, double *b, double *c) { switch (s) {\ncase 2: A[1 + s*0] = 1; A[1 + s*1] = 0; b[0] = b[1] = .5; c[0] = 0; c[1] = 1; } }",
            HEUN,
        ),
        (
            "rs",
            "fn f(on: C) { let a = M::from_vec(2, 2, vec![0., 1., 0., 0.], on); let b = V::from_vec(vec![0.5, 0.5], on); }",
            HEUN,
        ),
        ("js", "const a = [[], [1]], c = [null, 1], b = [.5, .5]", HEUN),
        (
            "py",
            "def stepper(t):\n    return lambda y: t\ndef heun():\n    return stepper(Table(a=[[1]], b=[.5, .5]))",
            HEUN,
        ),
    ]);
}

#[test]
fn the_code_cells_of_a_notebook_are_one_program() {
    let notebook = |language: &str, second: &str| {
        let cell =
            |kind: &str, source: &[&str]| serde_json::json!({"cell_type": kind, "source": source});
        let cells = [
            cell("code", &["%matplotlib inline\n", "A = [[0, 0], [1, 0]]"]),
            cell("markdown", &["A = 7"]),
            cell("code", &["b = [.5, .5]\n", second]),
        ];
        let file =
            serde_json::json!({"cells": cells, "metadata": {"kernelspec": {"language": language}}});
        serde_json::to_string_pretty(&file).unwrap()
    };
    let changed = notebook("python", "shuffle(b)");
    let line = changed.lines().position(|line| line.contains("shuffle")).unwrap() + 1;
    assert_read(&[("ipynb", &notebook("python", ""), HEUN)]);
    crate::assert_refused(&[("ipynb", &changed, "may change", line)]);
    for (file, text) in [("ipynb", notebook("haskell", "")), ("go", "A = [[0, 0], [1, 0]]".into())]
    {
        let found = crate::read(file, &text);
        assert!(found[0].as_ref().is_err_and(|error| error.message().contains("language")));
    }
}
